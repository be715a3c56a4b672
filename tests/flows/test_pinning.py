"""Pinning changes no result, and nothing else then does."""

import pandas as pd
import pytest
import yaml

from lithoflow.project.template_parameters import PARAMETERS
from lithoflow.results.pins import pins_of
from tests.projects import Project, command, planted_project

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


def with_m_from_porosity(project):
    return project.set("parameters", "saturation", "m", "1.8 + PHIE")


def with_m_from_a_log(project):
    return project.set("parameters", "saturation", "m", "1.8 + GR / 200")


def fitted(project):
    project.set("parameters", "porosity", {"matrix_density": "auto", "hydrocarbon_density": 0.8})
    return project.set("parameters", "saturation", "m", "auto")


def with_porositys_own_water(project):
    return project.set("parameters", "porosity", "rw", 0.4)


@pytest.mark.parametrize(
    "setup",
    [
        *(as_written, by_well, with_own_values, with_the_wells_own_auto),
        *(
            in_feet_without_tops,
            with_m_from_porosity,
            with_m_from_a_log,
            fitted,
            with_porositys_own_water,
        ),
    ],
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


@pytest.mark.parametrize("setup", [as_written, with_m_from_porosity])
def test_new_well_moves_no_pinned_one_and_borrows_as_it_would_have(project, tmp_path, setup):
    setup(project)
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


def test_zone_with_its_groups_name_hides_no_value_of_another_member(project):
    project.set("zone_groups", {"Main Sand": "Middle Shale"})
    before = numbers(project.set("zones", "Middle Shale", "saturation", "rw", 0.09))
    assert "saturation.rw is still auto" in pinned(project)
    pd.testing.assert_frame_equal(numbers(project), before, rtol=1e-10)


def test_change_to_rock_that_is_not_net_is_noticed(project, monkeypatch):
    def with_a_slip(prepared):
        pins = pins_of(prepared)
        for place in (place for place in pins.cells if place.zone == "Middle Shale"):
            pins.cells[place]["saturation.rw"] = "0.01"
        return pins

    monkeypatch.setattr("lithoflow.flows.pinning.pins_of", with_a_slip)
    done = command("pin", project.set("zones", "Middle Shale", "pay", "net", "VSH < 0").folder)
    assert (done.status, "changed the figures of A, B" in done.out + done.err) == (1, True)


@pytest.fixture
def by_hand(tmp_path):
    """A well with one row of pins."""
    project = planted_project(tmp_path / "field", "A", samples=120)
    (project.folder / "pinned.csv").write_text(
        "WELL,saturation.rw,saturation.rw_temperature,porosity.matrix_density,PINNED\n"
        "A,0.05,90,2.66,today\n"
    )
    project.set("parameters", "saturation", {"rw": "auto"})
    project.set("parameters", "porosity", {"matrix_density": "auto"})
    return project.set("parameter_tables", ["pinned.csv"])


@pytest.mark.parametrize(
    "entry",
    [
        ("parameters", "saturation", "rw", 0.3),
        ("zones", "Main Sand", "saturation", "rw", 0.3),
        ("zones", "Sands", "saturation", "salinity", 9000),
        ("zones", "Main Sand", "shale", "matrix_density", 2.8),
    ],
)
def test_value_that_a_pin_hides_is_warned_of(by_hand, entry):
    by_hand.set("zone_groups", {"Sands": "* Sand"}).ran()
    assert "pins it" not in by_hand.messages("warning")
    by_hand.set(*entry).ran()
    assert by_hand.messages("warning").count(f"{entry[-2]} has no effect where pinned.csv") == 1


def test_pin_turns_no_stage_back_on(by_hand):
    curves = by_hand.set("zones", "Main Sand", "saturation", "off").curves("A")
    assert curves["SW"].isna().equals(curves["ZONE"] == "Main Sand")


@pytest.mark.parametrize("where", [["parameters"], ["zones", "Main Sand"]])
def test_users_rw_is_not_taken_at_the_pinned_temperature(by_hand, where):
    found = by_hand.set("wells", "A", *where, "saturation", "rw", 0.3).curves("A")
    expected = by_hand.set("parameter_tables", None).curves("A")
    rw = (curves.query("ZONE == 'Main Sand'")["RW"] for curves in (found, expected))
    pd.testing.assert_series_equal(*rw)


def test_project_with_a_failed_well_is_not_pinned(project):
    (project.folder / "well1.las").write_text("not a log")
    done = command("pin", project.folder)
    assert (done.status, "A failed" in done.err) == (1, True)
    assert not (project.folder / "pinned.csv").exists()
