"""Edits of curves and tops. Expected values are worked by hand on straight logs."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from lithoflow.errors import ProjectError
from tests.projects import Project, command, planted_project

nan = np.nan
GR = [10, 20, 30, 40, 50, 60, 70, 80]


@pytest.fixture
def project(tmp_path):
    project = Project(tmp_path)
    rt, rhob = [1, 1, 7, 7, 1000, 9, 9, 9], [2.2, 2.3, 1.5, nan, 2.6, 2.4, 2.3, 2.2]
    codes = [1, 1, 1, 5, 5, 5, 2, 2]
    project.add_curves("A", DEPTH=np.arange(1000, 1008), GR=GR, RT=rt, RHOB=rhob, CODE=codes)
    project.set("parameters", dict.fromkeys(("shale", "porosity", "saturation", "pay"), "off"))
    return project.set("wells", "A", "tops", {"Upper": 1000, "Middle": 1003, "Lower": 1006})


def edit(project, *edits):
    return project.set("wells", "A", "edits", [{"reason": "seen", **each} for each in edits])


def test_intervals_are_set_and_the_raw_curve_and_the_reasons_are_kept(project):
    where = {"top": 1002, "base": 1003}
    curves = edit(
        project,
        {"curve": ["rhob", "RT"], **where, "set": "interpolate", "reason": "washout"},
        {"curve": "GR", "base": 1001, "set": "missing"},
        {"curve": "RHOB", "top": 1007, "set": "2450 kg/m3"},
        {"curve": "GR", **where, "set": "RT / 2"},
    ).curves("A")
    assert_allclose(curves["RHOB"], [2.2, 2.3, 2.4, 2.5, 2.6, 2.4, 2.3, 2.45])
    assert_allclose(curves["RT"][1:5], [1, 10, 100, 1000])
    assert_allclose(curves["GR"], [nan, nan, 5, 50, 50, 60, 70, 80])
    assert_allclose(curves["GR_RAW"], GR)
    table = project.results.table("edits")
    assert list(table["CURVE"]) == ["RHOB", "RT", "GR", "RHOB", "GR"]
    assert list(table["SAMPLES"]) == [2, 2, 2, 1, 2]
    assert list(table.loc[0, ["TOP", "BASE", "REASON"]]) == [1002, 1003, "washout"]
    said = "RHOB: interpolated from 1002 m to 1003 m, in 2 samples: washout"
    assert said in command("why", "A", "RHOB", project.folder).out
    assert not project.messages("warning")


@pytest.mark.parametrize(
    ("how", "expected"),
    [
        ({"shift": 1}, [nan, 10, 20, 30, 40, 50, 60, 70]),
        ({"shift": -0.5}, [15, 25, 35, 45, 55, 65, 75, nan]),
        ({"shift": 2, "top": 1001, "base": 1003}, [10, nan, nan, 20, 30, 40, 70, 80]),
        ({"ties": [[1001, 1001], [1003, 1005]]}, [10, 20, 25, 30, 35, 40, 50, 60]),
    ],
)
def test_shift_and_stretch(project, how, expected):
    curves = edit(project, {"curve": ["GR", "CODE"], **how}).curves("A")
    assert_allclose(curves["GR"], expected)
    assert set(curves["CODE"].dropna()) <= {1, 2, 5}


def test_depths_are_in_feet_in_a_project_in_feet(project):
    project.set("depth_unit", "ft").set("wells", "A", "tops", {"Upper": 3280, "Lower": 3300})
    missing = {"curve": "RT", "top": 3287, "base": 3291, "set": "missing"}  # 1001.9 to 1003.1 m
    shift, top = {"curve": "GR", "shift": 1}, {"move_top": "Lower", "depth": 3295}
    curves = edit(project, missing, shift, top).curves("A")
    assert list(np.flatnonzero(curves["RT"].isna())) == [2, 3]
    assert curves["GR"][1] == pytest.approx(20 - 3.048)
    assert list(curves["ZONE"]).index("Lower") == 5
    assert "moved from 3300 ft to 3295 ft" in project.messages("info")


def test_tops_are_moved_added_and_removed_and_listed_after_the_curves(project):
    curves = edit(
        project,
        {"move_top": "MIDDLE", "depth": 1002},
        {"add_top": "New", "depth": 1004},
        {"remove_top": "Lower"},
        {"curve": "GR", "top": 1007, "set": 5},
    ).curves("A")
    assert list(curves["ZONE"]) == ["Upper"] * 2 + ["Middle"] * 2 + ["New"] * 4
    assert list(project.results.table("edits")["SAMPLES"]) == [1, 1, 2, 2]
    assert "top of Lower removed" in command("why", "A", "ZONE", project.folder).out


def test_added_zone_takes_its_own_its_groups_and_a_tables_parameters(project):
    (project.folder / "p.csv").write_text("WELL,ZONE,shale.gr_shale\nA,New 2,400\n")
    project.set("parameter_tables", "p.csv").set("zone_groups", {"New": "New*"})
    project.set("parameters", "shale", {"gr_clean": 0, "gr_shale": 100})
    project.set("zones", "New", "shale", "gr_shale", 200)
    project.set("wells", "A", "zones", "New 3", "shale", "gr_shale", 800)
    added = [{"add_top": f"New {n}", "depth": at} for n, at in [(1, 1004), (2, 1005), (3, 1007)]]
    assert_allclose(edit(project, *added).curves("A")["VSH"][3:], [0.4, 0.25, 0.15, 0.7, 0.1])
    assert not project.messages("warning")


def test_edit_is_in_measured_depth_though_the_tops_are_vertical(project):
    (project.folder / "tops.csv").write_text("zone,TVDSS\nUpper,900\nLower,903\n")
    project.set("wells", "A", "tops", "tops.csv").set("wells", "A", "datum_elevation", 100)
    curves = edit(project, {"move_top": "Lower", "depth": 1005}).curves("A")
    assert list(curves["ZONE"]) == ["Upper"] * 5 + ["Lower"] * 3


def test_one_of_a_zones_two_tops_is_chosen_with_near(project):
    again, move = {"add_top": "Upper", "depth": 1005}, {"move_top": "Upper", "depth": 1004}
    assert "Say which" in edit(project, again, move).run().failed[0].reason
    curves = edit(project, again, move | {"near": 1005}).curves("A")
    assert list(curves["ZONE"][2:6]) == ["Upper", "Middle", "Upper", "Upper"]


@pytest.mark.parametrize(
    ("given", "text"),
    [
        ({"curve": "GR", "top": 3101, "base": 3104, "set": "missing"}, "changes no sample"),
        ({"curve": "GR", "top": 1002.2, "base": 1002.4, "shift": 0.7}, "changes no sample"),
        ({"add_top": "Deep", "depth": 3000}, "top outside the logs"),
        ({"move_top": "Lower", "depth": 3300}, "top outside the logs"),
        ({"curve": "GR", "set": "RHOB * 20"}, "has no value at 1 depth"),
        ({"curve": "RHOB", "set": "GR"}, "is outside 1 to 5.3"),
        ({"curve": "RHOB", "top": 1002, "base": 1002, "set": "interpolate"}, "none nearer"),
        ({"curve": "GR", "shift": 6}, "loses 6 of its 8"),
    ],
)
def test_doubtful_edit_is_a_warning(project, given, text):
    edit(project, given).ran()
    assert text in project.messages("warning")


@pytest.mark.parametrize(
    ("given", "text"),
    [
        ({"curve": "RHOZ", "set": "missing"}, "no curve RHOZ, or it is empty. Did you mean 'RHOB'"),
        ({"curve": "GR", "set": "DT"}, "no curve DT"),
        ({"curve": "GR", "top": 1005, "set": "interpolate"}, "no reading below"),
        ({"curve": "CODE", "set": "3 m"}, "takes no unit"),
        ({"curve": "GR", "ties": [[3100, 3101]]}, "outside the logs"),
        ({"remove_top": "Midle"}, "Did you mean 'Middle'"),
        ({"move_top": "Middle", "depth": 1006.5}, "would reach the top of Lower"),
        ({"add_top": "New", "depth": 1003}, "Middle is at that depth"),
    ],
)
def test_edit_that_cannot_be_made_fails_the_well_with_its_line(project, given, text):
    (failed,) = edit(project, given).run().failed
    lines = project.file.read_text().splitlines()
    line = next(number for number, each in enumerate(lines, 1) if each.strip() == "edits:") + 1
    assert text in failed.reason
    assert f"line {line} " in failed.reason


@pytest.mark.parametrize(
    ("given", "text"),
    [
        ({"curve": "GR", "set": "missing", "reason": " "}, "cannot be empty"),
        ({"curve": "GR", "set": 5, "shift": 1}, "exactly one of"),
        ({"curve": "RHOB", "set": 2450}, "Did you mean 2450 kg/m3"),
        ({"curve": "DPHI_LOG", "set": 25}, "Did you mean 25 %"),
        ({"curve": "CALI", "set": 216}, "216.0 is impossible"),
        ({"curve": "RHOB", "set": "2.3 furlongs"}, "not a known unit"),
        ({"curve": "SP", "set": -999.25}, "set: missing"),
        ({"curve": "PHIE", "set": 0.1}, "PHIE is computed after"),
        ({"curve": "GR", "set": 5, "top": 9, "base": 8}, "base must not be above"),
        ({"curve": "GR", "ties": [1000, 1001]}, "pairs of depths"),
        ({"curve": "GR", "ties": [[1000, 1003], [1002, 1001]]}, "deeper than the one before"),
        ({"move_top": "Upper", "top": 1001}, "needs the key 'depth'"),
    ],
)
def test_malformed_edit_stops_the_run(project, given, text):
    with pytest.raises(ProjectError, match=text):
        edit(project, given).run()


@pytest.mark.parametrize(
    ("value", "is_believed"),
    [("interpolate", True), (2.3, True), ("2.7 - NPHI", True), ("RHOB + 0.01", False)],
)
def test_replaced_density_is_neither_padding_nor_bad_hole(tmp_path, value, is_believed):
    project = planted_project(tmp_path, names="A")
    depth = project.wells["A"].logs["DEPTH"]
    top, base = float(depth[100]), float(depth[200])
    where = {"top": top - 0.01, "base": base + 0.01}
    edit(project, {"curve": "RHOB", **where, "set": value}, {"curve": "CALI", **where, "set": 20})
    project.set("parameters", "quality", {"bit_size": 8.5, "exclude": "flat"})
    curves = project.curves("A")[105:195]
    assert curves["RHOB"].notna().all()
    assert (curves["NPHI_REJECTED"] == 4).all()
    assert np.all(curves.get("RHOB_REJECTED", 0) == (0 if is_believed else 4))


def test_new_reason_reruns_only_the_edits(tmp_path):
    project, given = planted_project(tmp_path), {"curve": "RT", "shift": 0.5}
    edit(project, given).ran()
    assert edit(project, given | {"reason": "cable stretch"}).ran() == {("A", "edits")}


def test_sound_edits_of_tops_that_change_no_sample_are_not_doubted(project):
    project.set("wells", "A", "tops", "Deep", 1500)
    edit(project, {"move_top": "Middle", "depth": 1002.8}, {"remove_top": "Deep"}).ran()
    assert not project.messages("warning")


def test_piece_that_is_moved_off_a_long_log_is_missed(project):
    project.add_curves("A", DEPTH=np.arange(1000, 1100), GR=np.arange(100))
    edit(project, {"curve": "GR", "top": 1090, "base": 1093, "shift": 30}).ran()
    assert "loses 4 of its 4" in project.messages("warning")


@pytest.fixture
def delivered(project):
    """A density and the porosity that was computed from it, which alone reaches the last depth."""
    rhob, dphi = [2.32, 1.66, 2.32, nan], [0.2, 0.6, 0.2, 0.1]
    project.add_curves("A", DEPTH=np.arange(1000, 1004), RHOB=rhob, DPHI=dphi, RT=5, ILD=6)
    return project


def test_delivered_porosity_does_not_bring_back_a_blanked_density(delivered):
    curves = edit(delivered, {"curve": "RHOB", "top": 1001, "set": "missing"}).curves("A")
    assert_allclose(curves["DPHI_LOG"], [0.2, nan, nan, 0.1])
    assert list(delivered.results.table("edits")["CURVE"]) == ["RHOB", "DPHI_LOG"]


@pytest.mark.parametrize(
    ("curve", "text"), [("DPHI_LOG", "Edit RHOB too"), ("DPHI", "Add DPHI_LOG"), ("ILD", "Add RT")]
)
def test_edit_that_the_evaluation_would_not_see_is_a_warning(delivered, curve, text):
    edit(delivered, {"curve": curve, "set": 0.15}).ran()
    assert text in delivered.messages("warning")


def test_despiking_leaves_a_replaced_value(project):
    project.set("parameters", "quality", {"despike": "GR"})
    curves = edit(project, {"curve": "GR", "top": 1004, "base": 1004, "set": 400}).curves("A")
    assert curves["GR"][4] == 400


def test_base_without_a_top_is_no_warning_once_an_edit_adds_it(tmp_path):
    project = Project(tmp_path)
    project.add_curves("A", DEPTH=range(1000, 1040), GR=range(20, 60))
    picks = "Upper Top,1000\nUpper Base,1010\nSand Base,1030\n"
    (tmp_path / "tops.csv").write_text(f"zone,depth (m)\n{picks}")
    project.set("wells", "A", "tops", "tops.csv").ran()
    assert "a base with no top" in project.messages("warning")
    project.set(
        "wells", "A", "edits", [{"add_top": "Sand", "depth": 1010, "reason": "missed"}]
    ).ran()
    assert "a base with no top" not in project.messages("warning")
