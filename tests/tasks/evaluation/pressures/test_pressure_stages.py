"""Pressures in projects: planted truths, and the published tests of Volve and quick-pp."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest

from lithoflow.demo.synthetic import DATUM_ELEVATION
from tests.projects import Project, command, planted_project

OIL, WATER = 0.07, 0.102  # bar/m


def pretests(tvdss, level, **columns):
    below = np.asarray(tvdss) - level
    pressure = WATER * level + below * np.where(below < 0, OIL, WATER)
    return pd.DataFrame({**columns, "Formation pressure (bara)": pressure.round(3)})


def unlogged(folder, **settings):
    depth = np.arange(2000, 2100, 10)
    table = pretests(depth, 2045, Well="X-1", Test=range(1, 11), **{"TVDSS (m)": depth})
    table.iloc[1, -1] += 2
    table["Mobility"] = [50, 3, 0.2, *[50] * 7]
    project = Project(folder).set("pressures", "p.csv")
    table.to_csv(project.folder / "p.csv", index=False)
    return project.set("parameters", "pressures", settings or None)


def table(project, name):
    project.ran()
    return project.results.table(name)


@pytest.mark.slow
def test_tests_on_measured_depth_in_a_deviated_well(tmp_path):
    project = planted_project(tmp_path, ["B"])
    well = project.add_synthetic("15/9-A-1", 3, samples=1200, inclination=50, noise=0)
    well.write_survey(tmp_path / "survey.csv")
    project.set("wells", "15/9-A-1", "survey", "survey.csv").set("pressures", "p*.csv")
    depth, tvdss = well.logs["DEPTH"], well.truth["TVDSS"]
    md = np.linspace(well.tops["Main Sand"] + 1, well.tops["Middle Shale"] - 1, 12)
    level = np.interp(well.contact, depth, tvdss)
    tests = pretests(np.interp(md, depth, tvdss), level, Well="A-1", **{"Depth (ft)": md / 0.3048})
    tests[::2].to_csv(tmp_path / "p1.csv", index=False)
    tests[1::2].to_csv(tmp_path / "p2.csv", index=False)
    (contact,) = table(project, "contacts").itertuples()
    assert (contact.KIND, contact.ZONE) == ("free_water_level", "Main Sand")
    assert pytest.approx(level, abs=0.1) == contact.TVDSS
    assert project.results.table("pressure_tests")["WELL"].tolist() == ["15/9-A-1"] * 12
    limits = project.results.table("fluid_limits").set_index(["WELL", "ZONE"])
    assert ("B", "Main Sand") in limits.index
    assert limits.loc[("15/9-A-1", "Main Sand"), "OIL_DOWN_TO"] < level
    assert "pressure" not in project.messages("warning")
    ran = project.set("parameters", "saturation", "n", 2.1).ran()
    assert not {stage for _, stage in ran} & {"pressures", "pressure_depths"}
    assert command("report", tmp_path).status == 0
    assert "Excess pressure" in (tmp_path / "results/report/pressures.html").read_text()


def test_water_gradient_in_logged_oil_is_doubted(tmp_path):
    project = planted_project(tmp_path, [])
    well = project.add_synthetic("A", 3, samples=1200, oil_fraction=2)
    md = well.logs["DEPTH"][well.truth["SW"] < 0.3][::40]
    pretests(md - DATUM_ELEVATION, 1000, MD=md).to_csv(tmp_path / "p.csv", index=False)
    project.set("wells", "A", "pressures", "p.csv").ran()
    assert "imply water, but SW is" in project.messages("warning")


def test_tight_and_supercharged_tests_are_left_out_with_the_reason(tmp_path):
    project = unlogged(tmp_path)
    reasons = table(project, "pressure_tests").set_index("TEST")["REASON"].dropna()
    assert reasons.str.split(":").str[0].to_dict() == {"2": "supercharged", "3": "tight"}
    assert project.results.table("contacts")["TVDSS"].tolist() == pytest.approx([2045], abs=0.05)
    assert not project.messages("warning")


def test_users_groups_and_exclusions_hold(tmp_path):
    groups = {"All": {"wells": "X-1", "top": 1990, "fluid": "gas"}}
    project = unlogged(tmp_path, groups=groups, exclude={"tests": [2, 99]})
    (group,) = table(project, "pressure_groups").itertuples()
    assert (group.GROUP, group.FLUID, group.TESTS) == ("All", "gas", 8)
    assert "is unlikely for gas" in project.messages("warning")
    assert "exclude finds no test 99" in project.messages("warning")


def test_a_group_of_single_tests_in_several_wells(tmp_path):
    depth = [2000, 2100, 2200]
    tests = pretests(depth, 1000, Well=["A-1", "A-2", "A-3"], Group="Aquifer", TVDSS=depth)
    tests.to_csv(tmp_path / "p.csv", index=False)
    (group,) = table(Project(tmp_path).set("pressures", "p.csv"), "pressure_groups").itertuples()
    assert ("water", pytest.approx(WATER)) == (group.FLUID, group.GRADIENT)


def test_unlogged_well_needs_a_datum_for_tests_on_tvd(tmp_path):
    tvd = np.arange(2030, 2130, 10)
    pretests(tvd - 30, 2045, TVD=tvd).to_csv(tmp_path / "p.csv", index=False)
    project = Project(tmp_path).set("wells", "X", "pressures", "p.csv")
    assert table(project, "contacts").empty
    assert "10 pressure tests left out (no TVDSS)" in project.messages("warning")
    project.set("wells", "X", "datum_elevation", 30)
    assert table(project, "contacts")["TVDSS"].tolist() == pytest.approx([2045], abs=0.05)


def test_the_projects_datum_serves_a_well_that_it_does_not_list(tmp_path):
    tvd = np.arange(2030, 2130, 10)
    pretests(tvd - 30, 2045, Well="X-1", TVD=tvd).to_csv(tmp_path / "p.csv", index=False)
    project = Project(tmp_path).set("pressures", "p.csv").set("datum_elevation", 30)
    assert table(project, "contacts")["TVDSS"].tolist() == pytest.approx([2045], abs=0.05)
    assert not project.messages("warning")


def test_the_logs_contradict_a_high_level_even_if_pay_rests_on_it(tmp_path):
    project = planted_project(tmp_path, ["A"]).set("wells", "A", "pressures", "p.csv")
    well = project.wells["A"]
    md = np.linspace(well.tops["Main Sand"] + 1, well.tops["Middle Shale"] - 1, 12)
    level = md[2] + 0.5 - DATUM_ELEVATION
    pretests(md - DATUM_ELEVATION, level, MD=md).to_csv(tmp_path / "p.csv", index=False)
    height = {"method": "cuddy", "a": 0.03, "b": -0.3, "height_unit": "m"}
    project.set("parameters", "saturation_height", height | {"free_water_level": "pressures"})
    project.set("parameters", "pay", "saturation", "SW_HEIGHT")
    assert table(project, "fluid_limits")["OIL_DOWN_TO"].max() > level + 4
    assert "below the free water level of 'oil 1'" in project.messages("warning")


def test_fluid_limits_need_no_pressures_and_pass_over_thin_beds(tmp_path):
    project = Project(tmp_path).set("datum_elevation", 25)
    rt = np.full(60, 1.0)
    rt[:20] = rt[40] = 50
    rt[20:25] = 5
    project.add_curves("A", DEPTH=1000 + 0.5 * np.arange(60), RT=rt)
    project.set("parameters", "fluid_limits", {"hydrocarbon": "RT > 20", "water": "RT < 2"})
    (row,) = table(project, "fluid_limits").itertuples()
    assert (row.OIL_DOWN_TO, row.WATER_UP_TO, row.WATER_ABOVE) == (984.5, 987.5, False)


def test_init_finds_pressures_and_takes_them_for_no_tops(tmp_path):
    project = planted_project(tmp_path, ["A-1"])
    project.file.unlink()
    depth = [2400, 2410, 2420]
    tests = pretests(depth, 2500, Well="B-7", Zone=["X", "Y", "Z"], MD=depth)
    tests.to_csv(tmp_path / "mdt.csv", index=False)
    assert "Formation pressures are from mdt.csv" in command("init", tmp_path).out
    assert "\npressures: mdt.csv\n" in project.file.read_text()
    assert "\ntops:" not in project.file.read_text()


def test_volve_gradients_and_steps(tmp_path, data):
    """The operator's reports give 0.0704 bar/m, and steps of about 0.5 and 2.9 bar."""
    shutil.copyfile(data / "pressures/volve_pretests.csv", tmp_path / "p.csv")
    project = Project(tmp_path).set("pressures", "p.csv")
    lines = table(project, "pressure_lines").query("WELL in ('F-1 B', 'F-1 C')")
    assert lines["GRADIENT"].tolist() == pytest.approx([0.0704] * 4, abs=0.003)
    steps = project.results.table("pressure_steps").dropna().set_index("WELL")["STEP"]
    assert steps.to_dict() == pytest.approx({"F-1 B": 0.5, "F-1 C": 2.9}, abs=0.1)
    assert project.results.table("contacts").empty


def test_three_fluids_gas_and_water_without_their_labels(tmp_path, data):
    labelled = pd.read_csv(data / "pressures/three_fluids.csv").dropna(subset="TVDSS")
    labelled.drop(columns="FLUID_TYPE").to_csv(tmp_path / "p.csv", index=False)
    project = Project(tmp_path).set("pressures", "p.csv").set("depth_unit", "ft")
    found = table(project, "pressure_tests")["FLUID"]
    for fluid, least in (("Gas", 22), ("Water", 10)):
        assert (found[labelled["FLUID_TYPE"] == fluid] == fluid.lower()).sum() >= least
    (contact,) = project.results.table("contacts").itertuples()
    assert 4942 < contact.TVDSS / 0.3048 < 4989  # the lowest labelled gas, the highest water
    top, base = re.search(r"rim .*\((\d+) to (\d+) ft", project.messages("warning")).groups()
    assert int(top) < 4947 < 4965 < int(base)  # the labelled oil
