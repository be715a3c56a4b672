"""Pinning changes no result, and nothing else then does."""

import pandas as pd
import pytest
import yaml

from lithoflow.project.template_parameters import PARAMETERS
from tests.projects import Project, command

RANGES = ["PAY_LOW", "PAY_HIGH", "HC_COLUMN_LOW", "HC_COLUMN_HIGH"]


@pytest.fixture
def project(tmp_path):
    project = Project(tmp_path / "field", yaml.safe_load(PARAMETERS))
    for seed, name in enumerate("AB"):
        project.add_synthetic(name, seed)
    zones = project.data["wells"]["B"]["tops"]
    return project.set("wells", "B", "tops", next(iter(zones)), None)  # rock outside zones


def pinned(project):
    done = command("pin", project.folder)
    assert done.status == 0, done
    project.data = yaml.safe_load(project.file.read_text())
    return done.out


def numbers(project, wells="AB"):
    return pd.concat([project.curves(well) for well in wells]).sort_index(axis=1)


def as_written(project):
    return project


def by_well(project):
    return project.set("parameters", "estimates", None).set(
        "parameters", "shale", "method", "minimum"
    )


def with_own_values(project):
    zone = list(project.wells["A"].tops)[1]
    return project.set("zones", zone, {"saturation": {"rw": 0.09}, "shale": {"gr_clean": 31}})


def in_feet_without_tops(project):
    return (
        project.set("wells", "A", "tops", None)
        .set("wells", "B", "tops", None)
        .set("depth_unit", "ft")
    )


def with_the_wells_own_auto(project):
    return project.set("wells", "A", "tops", None).set(
        "wells", "A", "parameters", "shale", "gr_clean", "auto"
    )


def fitted(project):
    project.set("parameters", "porosity", {"matrix_density": "auto", "hydrocarbon_density": 0.8})
    return project.set("parameters", "saturation", "m", "auto")


@pytest.mark.parametrize(
    "setup",
    [as_written, by_well, with_own_values, with_the_wells_own_auto, in_feet_without_tops, fitted],
)
def test_pinning_changes_no_curve_and_leaves_no_estimate(project, setup):
    before, summary = numbers(setup(project)), project.results.summary
    assert "estimated" in set(project.results.table("parameters")["ORIGIN"])
    pinned(project)
    after = numbers(project)
    assert set(before) - set(after) <= {"RHOMA"} if setup is fitted else set(before) == set(after)
    pd.testing.assert_frame_equal(after, before[after.columns], rtol=1e-10)
    pd.testing.assert_frame_equal(
        project.results.summary.drop(columns=RANGES), summary.drop(columns=RANGES), rtol=1e-10
    )
    assert project.results.table("parameters").query("ORIGIN == 'estimated'")["VALUE"].isna().all()
    assert "pinned.csv" not in project.messages("warning")


def test_new_well_moves_no_pinned_one_and_borrows_as_it_would_have(project, tmp_path):
    loose = Project(tmp_path / "loose", project.data)
    before = numbers(project)
    pinned(project)
    for each in (project, loose):
        each.wells = {"A": None, "B": None}
        each.data = yaml.safe_load(yaml.safe_dump(each.data))
        each.add_synthetic("C", 7)
    for name in ("well1.las", "well2.las"):
        (loose.folder / name).write_bytes((project.folder / name).read_bytes())
    pd.testing.assert_frame_equal(numbers(project), before, rtol=1e-10)
    pd.testing.assert_series_equal(project.curves("C")["RW"], loose.curves("C")["RW"])
    first = (project.folder / "pinned.csv").read_bytes()
    pinned(project)
    assert (project.folder / "pinned.csv").read_bytes() == first
    assert set(pd.read_csv(project.folder / "pinned-2.csv")["WELL"].dropna()) == {"C"}
    assert "nothing to pin" in pinned(project)


def test_only_one_line_of_the_project_file_changes(project):
    text = "# mine\r\n" + project.file.read_text().replace("\n", "  # é\r\n")
    project.file.write_bytes(text.encode("utf-8-sig"))
    command("pin", project.folder)
    after = project.file.read_bytes().replace(b"parameter_tables: pinned.csv\r\n", b"", 1)
    assert after == text.encode("utf-8-sig") != project.file.read_bytes()


def test_value_that_a_pin_hides_is_warned_of(project):
    pinned(project)
    project.set("parameters", "saturation", "rw", 0.3).ran()
    assert "rw has no effect where pinned.csv pins it" in project.messages("warning")


def test_project_with_a_failed_well_is_not_pinned(project):
    (project.folder / "well1.las").write_text("not a log")
    done = command("pin", project.folder)
    assert (done.status, "A failed" in done.err) == (1, True)
    assert not (project.folder / "pinned.csv").exists()
