"""SW_HEIGHT in projects: closed forms, a planted column, and Volve."""

import numpy as np
import pytest
from pytest import approx

from lithoflow.demo.parts import saturation_height as planted
from lithoflow.errors import ProjectError
from tests.projects import PLANTED, Project, command

FLUIDS = {"sigma_cos_theta": "26 dyn/cm", "density_contrast": 0.25, "vertical": True}
GIVEN = {"a": planted.A, "b": planted.B, "swirr": planted.SWIRR, "free_water_level": 2400, **FLUIDS}
FITTED = {"function": "logs", "free_water_level": 2400, **FLUIDS}
CUDDY = {"method": "cuddy", "a": 0.1, "b": -0.5, "height_unit": "m", "vertical": True}


def column(folder, section, **wells):
    """Wells in the planted column, each by its top and the depth below which it is swept."""
    project = Project(folder).set("parameters", PLANTED)
    project.set("parameters", "saturation", "method", "archie")
    project.set("parameters", "saturation", "rsh", None)
    project.set("parameters", "permeability", {"formula": "10 ** (14 * PHIE - 1)"})
    for seed, (name, (top, swept_to)) in enumerate((wells or {"A": (2360, 2400)}).items()):
        tvdss = top + 0.5 * np.arange(120)
        project.add_curves(name, DEPTH=tvdss + 30, **planted.column_logs(tvdss, seed, swept_to))
        project.set("wells", name, "datum_elevation", 30)
        project.set("wells", name, "tops", {"Sand": top + 30})
    return project.set("zones", "Sand", "saturation_height", section)


def block(folder, **section):
    """100 m of porosity 0.2 without a resistivity, whose base is the free water level."""
    project = Project(folder)
    project.add_curves("A", DEPTH=1000.25 + 0.5 * np.arange(200), GR=20.0, RHOB=2.32)
    project.set("wells", "A", "datum_elevation", 0).set("wells", "A", "tops", {"Sand": 1000})
    project.set("parameters", "shale", {"gr_clean": 20, "gr_shale": 120})
    project.set("parameters", "pay", {"saturation": "SW_HEIGHT"})
    section = CUDDY | {"free_water_level": 1100} | section
    return project.set("zones", "Sand", "saturation_height", section)


def row(project, table, **where):
    project.ran()
    rows = project.results.table(table)
    for name, value in where.items():
        rows = rows[rows[name] == value]
    assert len(rows) == 1
    return rows.iloc[0]


def test_the_planted_function_matches_the_logs_without_a_warning(tmp_path):
    project = column(tmp_path, GIVEN)
    found = row(project, "height_differences")
    assert (found["COMPARED"], found["LEVEL"]) == approx((40, 2400), abs=0.5)
    assert found["RMS"] < 0.015
    assert not project.messages("warning")
    project.set("zones", "Sand", "saturation_height", "a", 0.5)
    assert {stage for _, stage in project.ran()} == {
        *("saturation_height", "saturation_height_comparison")
    }


def test_a_fit_recovers_the_planted_function_and_level_and_shows_the_swept_well(tmp_path):
    section = GIVEN | FITTED | {"a": 0.8, "free_water_level": "auto", "leave_out": ["S", "Z"]}
    project = column(tmp_path, section, A=(2350, 2400), B=(2370, 2400), S=(2350, 2365))
    fit = row(project, "height_fits", FUNCTION="leverett")
    assert fit[["A", "B", "SWIRR"]].tolist() == approx([0.4, -0.6, 0.1], abs=0.02)
    assert (fit["LEVEL"], fit["WELLS"]) == approx((2400, 2), abs=0.3)
    assert fit["LEFT_OUT_RMS"] < 0.02 < row(project, "height_fits", FUNCTION="given")["FIT_RMS"]
    assert row(project, "height_differences", WELL="S")["WETTER"] > 10
    swept, unknown = sorted(project.messages("warning").splitlines())
    assert "wetter on the logs" in swept
    assert "leave_out has Z," in unknown


def test_swept_rock_is_pay_by_height_with_a_warning(tmp_path):
    project = column(tmp_path, GIVEN, A=(2320, 2350), B=(2320, 2400))
    project.set("parameters", "pay", {"saturation": "SW_HEIGHT"})
    found = row(project, "messages", CODE="suspect_pay")
    assert (found["WELL"], found["PAY_AT_STAKE"] > 20) == ("A", True)
    assert row(project, "summary", WELL="A")["PAY"] > 55


def test_a_well_left_out_does_not_shape_its_own_score(tmp_path):
    # With a level of its own 30 m too deep, B disagrees with A, and neither predicts the other.
    project = column(tmp_path, FITTED, A=(2340, 2400), B=(2340, 2400))
    project.set("wells", "B", "zones", {"Sand": {"saturation_height": {"free_water_level": 2430}}})
    fit = row(project, "height_fits", FUNCTION="leverett")
    assert fit["LEFT_OUT_RMS"] > 1.2 * fit["FIT_RMS"]


def test_an_unconstrained_level_is_a_bound_that_widens_the_high_case(tmp_path):
    project = column(tmp_path, GIVEN | {"free_water_level": "auto"}, A=(2280, 2400))
    summary = row(project.set("parameters", "pay", {"pay": "SW_HEIGHT < 0.55"}), "summary")
    assert row(project, "height_fits", FUNCTION="given")["LEVEL_LOW"] == 2339.5
    assert "do not constrain it" in project.messages("warning")
    assert "gave 2339.5 m, and 2339.5 m to 2639.5 m" in project.messages("warning")
    assert summary["HC_COLUMN_LOW"] == summary["HC_COLUMN"] < 0.9 * summary["HC_COLUMN_HIGH"]


def test_a_bound_does_not_call_a_deeper_well_wet_in_the_scores(tmp_path):
    project = column(
        tmp_path, FITTED | {"free_water_level": "auto"}, A=(2270, 2400), B=(2290, 2400)
    )
    # A third of B is below A. To call that wet would be a bias of a quarter.
    assert abs(row(project, "height_scores", FUNCTION="leverett", LEFT_OUT="B")["BIAS"]) < 0.1
    assert "swept" not in project.messages("warning")


def test_wells_of_two_columns_make_a_fit_that_says_little(tmp_path):
    wells = {"A": (2330, 2400), "B": (2300, 2310), "C": (2320, 2400), "D": (2310, 2320)}
    project = column(tmp_path, GIVEN | {"free_water_level": "auto"}, **wells)
    project.ran()
    assert "the fit says little" in project.messages("warning")


def test_a_zone_spelt_in_two_ways_has_one_fit_whose_coefficients_why_shows(tmp_path):
    project = column(tmp_path, FITTED, A=(2350, 2400), B=(2370, 2400))
    project.set("wells", "B", "tops", {"SAND Fm.": 2400})
    fit = row(project, "height_fits", FUNCTION="leverett")
    assert fit["WELLS"] == 2
    said = command("why", "A", "SW_HEIGHT", tmp_path).out
    assert f"swirr {fit['SWIRR']:g}" in said
    assert "swirr: " not in said


def test_a_fit_stands_in_for_sw_with_its_error_in_the_range_and_can_be_pinned(tmp_path):
    section = FITTED | {"free_water_level": "auto"}
    project = column(tmp_path, section, A=(2350, 2400), B=(2350, 2392))
    project.set("parameters", "pay", {"saturation": "SW_HEIGHT"})
    before = row(project, "summary", WELL="A")
    assert before["HC_COLUMN_LOW"] < before["HC_COLUMN"] < before["HC_COLUMN_HIGH"]
    assert command("pin", tmp_path).status == 0
    assert "saturation_height.free_water_level" in (tmp_path / "pinned.csv").read_text()
    assert row(project, "summary", WELL="A")["HC_COLUMN"] == approx(before["HC_COLUMN"])


def test_monte_carlo_says_that_rw_does_not_reach_a_fit_and_varies_a_formula(tmp_path):
    project = column(tmp_path, None).set("parameters", "pay", {"saturation": "SW_HEIGHT"})
    project.set("zones", None).set("parameters", "saturation_height", FITTED)
    spreads = {"realisations": 10, "parameters": {"saturation.rw": {"relative_sd": 0.2}}}
    project.set("parameters", "uncertainty", spreads).ran()
    assert "no spread of log saturation reaches" in project.messages("warning")
    project.set("parameters", "saturation_height", GIVEN | {"swirr": "0.4 * PHIE"})
    spreads["parameters"] = {"saturation_height.swirr": {"relative_sd": 0.2}}
    found = row(project.set("parameters", "uncertainty", spreads), "uncertainty", QUANTITY="SW")
    assert found["P90"] < found["MAIN"] < found["P10"]


def test_plugs_and_pressures_give_the_planted_column_and_its_pay(tmp_path):
    project = column(tmp_path, {"function": "plugs", "free_water_level": "pressures", **FLUIDS})
    psi = np.geomspace(5, 1000, 30)
    lines = ["plug,porosity (v/v),permeability (mD),mercury pressure (psi),Sw (v/v)"]
    for plug, k in enumerate((30, 100, 300)):
        j = 0.2166 * psi * np.sqrt(k / 0.2) / 367
        sw = 0.1 + 0.9 * np.minimum(1, 0.4 * j**-0.6)
        lines += [f"P{plug},0.2,{k},{p},{s}" for p, s in zip(psi, sw, strict=True)]
    (tmp_path / "plugs.csv").write_text("\n".join(lines))
    tests = [
        (z, 250 + 0.0981 * (z - 2400) * (0.8 + 0.25 * (z > 2400))) for z in range(2362, 2420, 4)
    ]
    rows = "".join(f"A,{z},{p:.3f}\n" for z, p in tests)
    (tmp_path / "tests.csv").write_text(f"well,TVDSS (m),pressure (bar)\n{rows}")
    project.set("capillary", "plugs.csv").set("pressures", "tests.csv")
    found = row(project.set("parameters", "pay", {"saturation": "SW_HEIGHT"}), "height_differences")
    assert found["LEVEL"] == approx(2400, abs=0.2)
    assert found["RMS"] < 0.02
    summary = row(project, "summary")
    assert summary["HC_COLUMN_LOW"] < summary["HC_COLUMN"] < summary["HC_COLUMN_HIGH"]
    assert "misses its own plugs" not in project.messages("warning")
    (tmp_path / "plugs.csv").write_text("\n".join(lines).replace("0.2,30,", "0.2,30000,"))
    project.ran()
    assert "misses its own plugs" in project.messages("warning")

    assert "another compartment" not in project.messages("warning")
    rows += "".join(f"B,{z},{p - 20:.3f}\n" for z, p in tests[:8])
    (tmp_path / "tests.csv").write_text(f"well,TVDSS (m),pressure (bar)\n{rows}")
    project.ran()
    assert "the oil of B is in another compartment" in project.messages("warning")


def test_summary_groups_and_monte_carlo_follow_sw_height(tmp_path):
    project = block(tmp_path).set("zone_groups", {"Reservoir": ["Sand"]})
    spread = {"saturation_height.free_water_level": {"sd": 10}}
    project.set("parameters", "uncertainty", {"realisations": 40, "parameters": spread})
    summary = row(project, "summary")
    # Sw = 0.5 / sqrt(H) is 0.55 at 0.83 m, and the column is the integral of 0.2 - 0.1 / sqrt(H).
    assert summary[["PAY", "HC_COLUMN", "SW"]].tolist() == approx([99, 18, 0.0975], abs=0.002)
    assert row(project, "group_summary")["HC_COLUMN"] == summary["HC_COLUMN"]
    assert row(project, "uncertainty", QUANTITY="PAY")["P90"] == approx(99 - 12.8, abs=1.5)
    assert project.results.curves("A")["SW_HEIGHT_P10"].iloc[-10] == 1


def test_an_estimate_behind_sw_height_reaches_the_low_case(tmp_path):
    project = block(tmp_path, a=0.4)
    project.add_synthetic("A", 1)
    project.set("wells", "A", "datum_elevation", 30).set("parameters", "shale", None)
    project.set("zones", {"Main Sand": project.data["zones"]["Sand"]})
    project.set("zones", "Main Sand", "saturation_height", "free_water_level", 2500)
    project.set("parameters", "porosity", {"shale_density": 2.45})
    project.set("parameters", "saturation", {"rw": "auto"})
    project.ran()
    stakes = project.results.table("messages").query("STAGE == 'pay'")["TEXT"].str.cat()
    summary = row(project, "summary", ZONE="Main Sand")
    assert summary["HC_COLUMN_LOW"] < summary["HC_COLUMN"]
    assert "depends on rw" not in stakes
    # The zone without a function has unknown pay, and not none.
    assert np.isnan(row(project, "summary", ZONE="Lower Sand")["PAY"])
    assert "pay is unknown in Lower Sand, for lack of SW_HEIGHT" in project.messages("warning")


def test_a_project_in_feet_gives_the_same_curve(tmp_path):
    metres = block(tmp_path / "m").curves("A")["SW_HEIGHT"]
    feet = {"free_water_level": 1100 / 0.3048, "a": 0.1 / 0.3048**0.5, "height_unit": "ft"}
    project = block(tmp_path / "ft", **feet).set("depth_unit", "ft")
    project.set("wells", "A", "tops", {"Sand": "1000 m"})
    assert project.curves("A")["SW_HEIGHT"].to_numpy() == approx(metres.to_numpy())


def test_a_function_of_total_porosity_keeps_its_hydrocarbon_volume(tmp_path):
    project = block(tmp_path, porosity="total", a=0.5)
    project.set("parameters", "shale", "gr_clean", 0)
    top = project.set("parameters", "porosity", {"shale_density": 2.45}).curves("A").iloc[0]
    assert top["PHIE"] < top["PHIT"] - 0.01
    assert top["PHIE"] * (1 - top["SW_HEIGHT"]) == approx(top["PHIT"] - 0.5 / 99.75**0.5)
    assert not project.messages("warning")
    project.set("zones", "Sand", "saturation_height", "a", 0.1).ran()
    assert "more hydrocarbon than PHIE can hold" in project.messages("warning")


def test_a_swirr_in_percent_leaves_pay_unknown_and_not_nil(tmp_path):
    project = column(tmp_path, GIVEN | {"swirr": "45 - 10.5 * log10(PERM)"})
    assert np.isnan(
        row(project.set("parameters", "pay", {"saturation": "SW_HEIGHT"}), "summary").PAY
    )
    assert "It must give a fraction" in project.messages("warning")


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"vertical": False}, "takes the well as vertical"),
        ({"free_water_level": 3609}, "Check its unit"),
        ({"free_water_level": "pressures"}, "the pressures give 0 free water levels"),
        ({"method": "leverett", **FLUIDS}, "there is no PERM"),
    ],
)
def test_doubts_are_warnings(tmp_path, change, said):
    project = block(tmp_path, **change)
    project.ran()
    assert said in project.messages("warning")


def test_without_a_datum_pay_is_unknown(tmp_path):
    project = block(tmp_path).set("wells", "A", "datum_elevation", None)
    assert np.isnan(row(project, "summary")["PAY"])
    assert "Give the well its `datum_elevation`" in project.messages("warning")


def test_a_level_of_the_wrong_sign_is_refused(tmp_path):
    (failed,) = block(tmp_path, free_water_level=-1100).run().failed
    assert "Depths below sea level are positive" in failed.reason


def test_cuddy_needs_the_unit_of_its_height(tmp_path):
    project = block(tmp_path).set("zones", "Sand", "saturation_height", "height_unit", None)
    with pytest.raises(ProjectError, match="height_unit is needed"):
        project.run()


def volve(folder, data, inputs, **section):
    """The operator's curves, with Statoil's function for the Hugin."""
    delivery = data / "volve_field/delivery"
    project = Project(folder, inputs | {"surveys": str(delivery / "wellpaths/*")})
    project.set("tops", {"file": str(delivery / "well_picks.dat"), "units": {"depth": "m"}})
    taken = {"shale": "VSH_IN", "porosity": "PHIF", "permeability": "KLOGH", "saturation": "SW_IN"}
    project.set("parameters", {s: {"method": "formula", "formula": c} for s, c in taken.items()})
    statoil = {"a": 2.222, "b": -1.111, "swirr": "0.45 - 0.105 * log10(PERM)"}
    statoil |= {"sigma_cos_theta": 2, "density_contrast": 0.345, "free_water_level": 3120}
    return project.set("zones", "Hugin", "saturation_height", statoil | section)


def test_statoils_function_matches_the_operators_sw_in_19a(tmp_path, data):
    wells = {"15/9-19 A": {"logs": str(data / "volve/19A_logs.las")}}
    project = volve(tmp_path, data, {"wells": wells}, net="SAND_FLAG == 1")
    found = row(project, "height_differences")
    assert found["COMPARED"] > 75
    assert found["RMS"] < 0.09
    cutoffs = "VSH < 0.5 and PHIE > 0.1"
    for net, rms in [(cutoffs, 0.169), (f"{cutoffs} and PERM > 1", 0.078)]:
        project.set("zones", "Hugin", "saturation_height", "net", net)
        assert row(project, "height_differences")["RMS"] == approx(rms, abs=0.002)


@pytest.mark.slow
def test_volve_scores_on_wells_left_out_are_those_of_the_manual(tmp_path, data):
    units = {"DEPTH": "m", "TVD": "m", "KLOGH": "mD"} | dict.fromkeys(("PHIF", "VSH", "SW"), "v/v")
    logs = {"file": str(data / "volve_field/operator.csv"), "units": units}
    project = volve(tmp_path, data, {"logs": logs}, function="logs", net="VSH < 0.5 and PHIE > 0.1")
    for wells, expected in [
        ([], [0.279, 0.268, 0.265, 0.279]),
        (["15/9-F-15 A", "15/9-F-1 C"], [0.211, 0.082, 0.086, 0.100]),
    ]:
        project.set("zones", "Hugin", "saturation_height", "leave_out", wells).ran()
        assert ("the fit says little" in project.messages("warning")) == (not wells)
        scores = project.results.table("height_fits")["LEFT_OUT_RMS"]
        assert scores.tolist() == approx(expected, abs=0.002)
    found = row(project, "height_scores", FUNCTION="given", LEFT_OUT="15/9-19 A")
    assert found["RMS"] == approx(0.160, abs=0.002)
