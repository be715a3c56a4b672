"""Which well a file is of, going by its path."""

import pytest

from lithoflow.project.file_names import WellFinder

LOGS = {
    "15/9-F-1": ["15_9-F-1/input.las"],
    "15/9-F-15": ["15_9-F-15/input.dlis"],
    "15/9-F-15 A": ["15_9-F-15_A/input.dlis"],
    "15/9-19 A": ["19A_logs.las"],
    "ELM-10": ["batch/a.las"],
    "DEV-2": ["batch/b.las"],
    "Smith 1": ["batch/c.las"],
}
FIELD = WellFinder({**dict.fromkeys(LOGS, ()), "Smith 1": ["42-303-34774"]}, LOGS)


@pytest.mark.parametrize(
    ("path", "well"),
    [
        ("paths/F-15 A_ACTUAL", "15/9-F-15 A"),
        ("paths/F-15_ACTUAL", "15/9-F-15"),
        ("NO_15_9-F-1.dev", "15/9-F-1"),
        ("STAT1990__30-1__15-9-19_A__DEV__1.ASC", "15/9-19 A"),
        ("19A_core.csv.gz", "15/9-19 A"),
        ("ELM-10_SURV.csv", "ELM-10"),
        ("Final survey ELM10.xlsx", "ELM-10"),
        ("ELM-10 survey 2019-03-01.txt", "ELM-10"),
        ("DEV-2_dev.txt", "DEV-2"),
        ("42303347740000_dirsurvey.csv", "Smith 1"),
        ("15_9-F-1/deviation/WELLPATH_COMPUTED_1.ASC", "15/9-F-1"),
        ("15_9-F-15_A/baker gyro.txt", "15/9-F-15 A"),
        # Those of other wells, of sidetracks and of plans are of none.
        ("paths/F-15 B_ACTUAL", None),
        ("15_9-F-15/F-15 B_ACTUAL", None),
        ("15_9-F-15/ST2/survey.csv", None),
        ("ELM-10_survey_ST1.csv", None),
        ("ELM-10-2_survey.csv", None),
        ("NORTH ELM-10_survey.csv", None),
        ("ELM-1_survey.csv", None),
        ("15_9-F-1/planned.txt", None),
        ("16_1-F-1.dev", None),
        ("batch/survey.csv", None),
    ],
)
def test_a_files_path_names_its_well(path, well):
    assert FIELD.of_file(path) == well


@pytest.mark.parametrize(
    ("only", "path", "is_its"),
    [
        ("A-1", "survey.csv", True),
        ("A-1", "halliburton.txt", True),
        ("A-1", "A-2_survey.csv", False),
        ("A-1", "survey_2.csv", False),
        ("Alpha", "Beta_survey.csv", False),
    ],
)
def test_the_only_well_takes_a_file_that_cannot_be_anothers(only, path, is_its):
    assert WellFinder({only: []}, {only: ["x.las"]}).of_file(path) == (only if is_its else None)


def test_a_name_without_its_block_must_fit_one_well():
    logs = {"15/9-F-1": [], "16/1-F-1": []}
    assert WellFinder(logs, logs).of_file("F-1.dev") is None
