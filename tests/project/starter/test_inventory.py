"""``init``: what it makes of a folder, and that a run then does what it announced."""

import errno
import gzip
import os
import shutil

import numpy as np
import pandas as pd
import pytest

import lithoflow
from lithoflow.project import folder_scan
from tests.project.folders import SURVEY, case, discover, las, logs_of, surveys_of, write, zipped
from tests.projects import Project, command

RESULTS = {"VSH": 0.2, "PHIE": 0.2, "SW": 0.3}


def init(folder, files=None):
    """What is on screen, and what the inventory says of each file."""
    finished = command("init", write(folder, files or {}))
    assert finished.status == 0, finished
    text = (folder / "lithoflow-inventory.txt").read_text().split("\n\n")
    blocks = [block.splitlines()[1:] for block in text if block.startswith(("Used", "Left out"))]
    return finished.out, dict(line.strip().split(": ", 1) for lines in blocks for line in lines)


def length(folder):
    return len((folder / "lithoflow.yaml").read_text().splitlines())


def test_every_file_of_a_messy_folder_is_accounted_for(tmp_path):
    core = "Depth (m),Porosity (%),Permeability (mD)\n1003.1,12,1\n1005.4,21,90\n1009,18,30\n"
    expected = {
        "Poços [2019]/A-1/run1.LAS": (las("A-1"), "logs of A-1"),
        "Poços [2019]/A-1/cpi.las": (las("A-1", GR=40, **RESULTS), "earlier interpretation"),
        "Poços [2019]/A-1/gyro": (SURVEY, "survey of A-1"),
        "Poços [2019]/A-1/planned.csv": (SURVEY, "a plan"),
        "Poços [2019]/A-1/core.csv": (core, "core analyses of A-1"),
        "Poços [2019]/B-1/b.las.gz": (gzip.compress(las("B-1").encode()), "logs of B-1"),
        "Poços [2019]/B-1/~$tops.xlsx": (b"\x05owner", "lock file"),
        "backup/copy of run1.las": (las("A-1") + "\n", "logs of A-1"),
        "backup/the first run of well A-1, again.las": (las("A-1"), "the same as"),
        "C-1.las": (las("C-1", GR=40, RHOB=2.3, **RESULTS), "logs of C-1; it also holds earlier"),
        "broken.las": ("", "logs of broken"),
        "picks": ("Well,Zone,MD (m)\nA-1,Sand,1005\nB-1,Sand,1006\n", "tops of A-1, B-1"),
        "Z-9_survey.csv": (SURVEY, "which of the wells"),
        "where.csv": ("Well,Latitude,Longitude\nA-1,54.1,-110.2\nB-1,54.2,-110.3\n", "locations"),
        "report.pdf": (b"%PDF-1.4", "a document"),
        "noise.bin": (bytes(range(256)), "holds no logs"),
        "cut.zip": (zipped({"a.las": las("D-1")})[:50], "cut short"),
    }
    shown, account = init(tmp_path, {name: content for name, (content, _) in expected.items()})
    assert set(account) == set(expected)
    assert {name: use for name, use in account.items() if expected[name][1] not in use} == {}
    assert len(shown.splitlines()) < 16
    assert "broken.las: this file is empty. That well will fail" in shown
    assert {report.well for report in Project(tmp_path).run().failed} == {"broken"}


def test_a_large_field_has_a_short_project_file_that_finds_later_files(tmp_path):
    def delivery(well):
        return {
            f"{well}/{well}_run1.las": las(well),
            f"{well}/{well}_run2.las": las(well, top=1020),
            f"{well}/{well}_CPI.las": las(well, **RESULTS),
            f"{well}/{well}_dev.csv": SURVEY,
            f"{well}/tops.csv": "Zone,MD (m)\nSand,1005\n",
        }

    shown, _ = init(tmp_path, {k: v for n in range(40) for k, v in delivery(f"W-{n}").items()})
    assert "80 log files of 40 wells" in shown
    assert length(tmp_path) < 60
    write(tmp_path, {**delivery("X-1"), "results/tops.csv": "Well,Zone,MD\nX-1,Wrong,1001\n"})
    assert logs_of(tmp_path)["X-1"] == ["X-1/X-1_run1.las", "X-1/X-1_run2.las"]
    assert surveys_of(tmp_path)["X-1"] == "X-1/X-1_dev.csv"
    assert discover(tmp_path).wells["X-1"].tops == (("Sand", 1005),)


def test_the_deeper_of_two_surveys_is_used_and_the_other_is_named(tmp_path):
    short = SURVEY[: SURVEY.index("900")]
    files = {"a.las": las("A-1"), "A-1_dev.csv": short, "A-1_survey.csv": SURVEY}
    assert "A-1_dev.csv is left out" in init(tmp_path, files)[0]
    assert surveys_of(tmp_path) == {"A-1": "A-1_survey.csv"}


def test_a_table_without_a_well_joins_the_well_that_it_is_named_after(tmp_path):
    sonic = "MD (m),DT\n" + "".join(f"{1000 + n},{80 + n}\n" for n in range(20))
    init(tmp_path, {"a.las": las("A-1"), "A-1_logs.csv": sonic, "A-2_logs.csv": sonic})
    assert logs_of(tmp_path) == {"A-1": ["a.las", "A-1_logs.csv"], "A-2_logs": ["A-2_logs.csv"]}


def test_an_archive_beside_its_unpacked_files_is_not_read_twice(tmp_path):
    files = {"logs/a.las": las("A-1"), "logs/b.las": las("B-1")}
    init(tmp_path, {**files, "all.zip": zipped({**files, "logs/c.las": las("C-1")})})
    assert logs_of(tmp_path) == {
        "A-1": ["logs/a.las"],
        "B-1": ["logs/b.las"],
        "C-1": ["all.zip/logs/c.las"],
    }


@pytest.mark.parametrize("name", ["~a", "${HOME}", "a: #b", "[1]", "*", "null", "a\\b", "é\u2028"])
def test_odd_names_of_files_and_folders_stay_text(tmp_path, name):
    tops = "Well,Zone,MD (m)\nA-1,Sand,1005\n"
    init(tmp_path, {f"{name}/a.las": las("A-1"), f"{name}.csv": tops})
    well = discover(tmp_path).wells["A-1"]
    assert ([file.file for file in well.logs], well.tops) == ([f"{name}/a.las"], (("Sand", 1005),))


def test_the_inventory_never_replaces_a_file(tmp_path):
    write(tmp_path, {"a.las": las("A-1"), "lithoflow-inventory.txt": "mine"})
    assert "lithoflow-inventory-2.txt" in command("init", tmp_path).out
    assert (tmp_path / "lithoflow-inventory.txt").read_text() == "mine"


def test_a_folder_that_cannot_be_listed_is_named_and_hides_no_other(tmp_path, monkeypatch):
    write(tmp_path, {f"{well}/a.las": las(well) for well in ("A-1", "B-1", "C-1")})
    scandir = os.scandir

    def refusing(path):
        if str(path).rstrip("/").endswith("B-1"):
            raise PermissionError(errno.EACCES, "Permission denied", path)
        return scandir(path)

    monkeypatch.setattr(os, "scandir", refusing)
    assert "B-1/ is left out: this folder cannot be listed" in init(tmp_path)[0]
    assert set(logs_of(tmp_path)) == {"A-1", "C-1"}


def test_one_name_with_two_uwis_is_two_wells_for_init_and_run(tmp_path):
    shown, _ = init(folder := case("same_name_two_uwis", tmp_path))
    assert "2 log files of 2 wells" in shown
    assert "spliced" not in shown
    assert len(logs_of(folder)) == 2


def test_one_bad_well_in_a_table_fails_alone(tmp_path):
    folder = case("one_bad_well_in_csv", tmp_path)
    assert "ELM-2" in init(folder)[0]
    project = Project(folder)
    assert {report.well for report in project.run().failed} == {"ELM-2"}
    assert len(project.results.curves("ELM-1")) == 4


def test_a_survey_is_known_by_its_columns(tmp_path):
    init(folder := case("survey_not_noticed", tmp_path))
    assert surveys_of(folder) == {"ELM-10": "ELM-10_SURV.csv"}


def test_a_survey_without_a_suffix_halves_the_column_of_a_60_degree_well(tmp_path):
    init(folder := case("survey_ignored", tmp_path))
    project = Project(folder)
    deviated = project.curves("A")
    assert np.diff(deviated["TVD"]) / np.diff(deviated["DEPTH"]) == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("name", "tops"),
    [
        ("tops_md_column", (("Heather", 3000), ("Hugin", 3030))),
        ("petrel_tops", (("Upper Shale", 1000), ("Main Sand", 1006))),
    ],
)
def test_init_finds_tops_as_they_are_exported(tmp_path, name, tops):
    (folder := case(name, tmp_path)).joinpath("lithoflow.yaml").unlink(missing_ok=True)
    init(folder)
    (well,) = discover(folder).wells.values()
    assert well.tops == tops


@pytest.mark.slow
def test_volve_as_delivered_has_its_tops_and_the_operators_tvd(tmp_path, data):
    folder = tmp_path / "volve"
    shutil.copytree(data / "volve_field/delivery", folder, copy_function=shutil.copyfile)
    folder.chmod(0o700)
    init(folder)
    assert command("run", folder, "--direct").status == 0
    results = lithoflow.read_results(folder)
    operator = pd.read_csv(data / "volve_field/operator.csv").groupby("WELL")
    assert set(results.table("tops")["WELL"]) == set(surveys_of(folder)) == set(operator.groups)
    assert len(operator) == 8
    for well, theirs in operator:
        ours = results.curves(well)
        tvd = np.interp(theirs["DEPTH"], ours["DEPTH"], ours["TVD"])
        assert np.abs(tvd - theirs["TVD"]).max() < 2, well


@pytest.mark.slow
def test_athabasca_as_delivered_has_its_wells_and_their_tops(tmp_path, data):
    shutil.copyfile(data / "athabasca/athabasca.zip", tmp_path / "athabasca.zip")
    shown, account = init(tmp_path)
    assert "724 log files of 724 wells" in shown
    assert len(account) == 726
    assert length(tmp_path) < 100
    wells = discover(tmp_path).wells.values()
    assert len(wells) == 724
    assert sum(bool(well.tops) for well in wells) >= 718


def test_in_a_large_field_a_pattern_gives_the_main_files_priority(tmp_path):
    files = {f"W-{n}_a.las": las(f"W-{n}", GR=50) for n in range(31)}
    init(tmp_path, files | {f"W-{n}_main.las": las(f"W-{n}") for n in range(31)})
    assert logs_of(tmp_path)["W-7"] == ["W-7_main.las", "W-7_a.las"]
    assert length(tmp_path) < 60


def test_an_unreadable_file_in_a_wells_folder_fails_that_well(tmp_path):
    init(tmp_path, {"A-1/run1.las": las("A-1"), "A-1/run2.las": "", "B-1/run1.las": las("B-1")})
    assert logs_of(tmp_path) == {"A-1": ["A-1/run1.las", "A-1/run2.las"], "B-1": ["B-1/run1.las"]}


def test_plugs_at_an_even_step_with_a_gamma_ray_are_not_logs(tmp_path):
    rows = "".join(f"{1003 + n / 4},{40 + n},{12 + n},{n + 1}\n" for n in range(12))
    plugs = f"Depth (m),GR,Porosity (%),Permeability (mD)\n{rows}"
    _, account = init(tmp_path, {"a.las": las("A-1"), "A-1.csv": plugs})
    assert account["A-1.csv"] == "core analyses of A-1."


def test_a_workbook_can_be_logs_tops_and_a_survey(tmp_path):
    sheets = {
        "Logs": {"Well": "A-1", "MD (m)": range(1000, 1020), "GR": 40, "RHOB": 2.3, "RT": 9},
        "Tops": {"Well": "A-1", "Zone": ["Sand", "Shale"], "MD (m)": [1005, 1015]},
        "Survey": {"Well": "A-1", "MD (m)": [0, 600, 1200], "Inc": [0, 9, 30], "Azi": 90},
    }
    with pd.ExcelWriter(tmp_path / "all.xlsx") as book:
        for name, columns in sheets.items():
            pd.DataFrame(columns).to_excel(book, sheet_name=name, index=False)
    assert init(tmp_path)[1] == {"all.xlsx": "logs of A-1; survey of A-1; tops of A-1."}
    assert Project(tmp_path).curves("A-1")["ZONE"].iloc[-1] == "Shale"


def test_a_fault_of_a_reader_hides_no_other_file(tmp_path, monkeypatch):
    monkeypatch.setattr(folder_scan, "recognise", lambda source: 1 / 0)
    shown, _ = init(tmp_path, {"a.las": las("A-1"), "odd.csv": SURVEY})
    assert "1 log file of 1 well" in shown
    assert "odd.csv is left out: lithoflow failed to read it" in shown


def test_tops_that_another_file_outranks_are_named(tmp_path):
    files = {f"{well}.las": las(well) for well in ("A-1", "B-1", "C-1", "D-1")}
    files["new.csv"] = "Well,Zone,MD (m)\nA-1,Sand,1005\nB-1,Sand,1005\nC-1,Sand,1005\n"
    files["more.csv"] = "Well,Zone,MD (m)\nC-1,Sand,1009\nD-1,Sand,1009\n"
    assert "more.csv: its tops of C-1 are not used" in init(tmp_path, files)[0]
    assert [well.tops[0][1] for well in discover(tmp_path).wells.values()] == [1005] * 3 + [1009]


def test_tables_that_name_no_well_are_called_after_their_folder(tmp_path):
    rows = ("".join(f"{top + n},{40 + n}\n" for n in range(20)) for top in (1000, 1020))
    init(tmp_path, {f"J-3/run{n}.csv": f"MD (m),GR\n{text}" for n, text in enumerate(rows, 1)})
    assert logs_of(tmp_path) == {"J-3": ["J-3/run1.csv", "J-3/run2.csv"]}
