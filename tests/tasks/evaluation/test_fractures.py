import numpy as np
import pytest

from lithoflow.demo.carbonate import FRACTURES, WASHOUT
from lithoflow.science import fractures
from tests.carbonates import PLANTED_MATRIX, add_carbonate, carbonate_project
from tests.projects import Project, command

DEPTH = np.arange(0, 100, 0.1)
PLANTED = (DEPTH >= 50) & (DEPTH < 53)


def log(level, anomaly=0.0):
    rng = np.random.default_rng(int(1000 * abs(level)))
    return level * (1 + 0.002 * rng.normal(size=len(DEPTH))) + anomaly * PLANTED


@pytest.mark.parametrize(
    ("without", "quality"), [((), "off"), ((), "on"), (("BS", "C1", "P1AZ", "URAN"), "off")]
)
def test_planted_fractures_are_found_and_the_washout_is_not(tmp_path, without, quality):
    project = carbonate_project(tmp_path, fractures="on", quality=quality)
    well = add_carbonate(project, "A", without=without)
    curves = project.set("zones", PLANTED_MATRIX).curves("A")
    found = project.results.table("fracture_intervals")
    np.testing.assert_allclose(found[["TOP", "BASE"]], FRACTURES, atol=0.3)
    washout = curves[well.washed_out]
    assert washout.FRAC_SCORE.max() == 0
    assert washout[["FRAC_PEF", "FRAC_DRHO", "FRAC_FLUSHED"]].mean().min() > 0.9  # it mimics them
    assert found.INDICATORS.str.contains("flushed").all()


def test_without_a_caliper_the_user_is_told_that_a_washout_can_pass(tmp_path):
    project = carbonate_project(tmp_path, fractures={"exclude": "pef"})
    add_carbonate(project, "A", without=["C1", "C2"])
    project.ran()
    assert "a washout can pass for a fracture" in project.messages("warning")
    assert project.results.table("fracture_intervals").TOP.between(WASHOUT[0] - 1, WASHOUT[1]).any()
    used = project.results.table("fracture_indicators").set_index("INDICATOR").CURVES
    assert used[["oval", "pef"]].isna().all()
    assert used["uranium"] == "URAN, THOR, POTA"


def test_each_indicator_responds_to_its_own_anomaly(tmp_path):
    logs = {"FC1": log(100, 80), "FC2": log(120), "FC3": log(90, 70), "FC4": log(101)}
    logs |= {"RHOB": log(2.68, -0.15), "NPHI": log(0.018, 0.09), "DT": log(50), "DTS": log(95, 20)}
    logs |= {"AMPP": log(40, -25), "SHEAR": log(60, -40), "GR": log(20), "GR_TRACER": log(21, 40)}
    project = Project(tmp_path).set("parameters", "porosity", {"matrix": "limestone"})
    project.add_curves("A", DEPTH=DEPTH, **logs)
    curves = project.set("parameters", "fractures", {"curves": {"s_amplitude": "shear"}}).curves(
        "A"
    )
    for name in ("PADS", "DENSITY", "M", "VPVS", "P_AMPLITUDE", "S_AMPLITUDE", "TRACER"):
        np.testing.assert_array_equal(curves[f"FRAC_{name}"] > 0.5, PLANTED, err_msg=name)


def test_uranium_in_shale_is_no_evidence():
    evidence = fractures.uranium(DEPTH, log(1, 3), [log(1.5, 10), log(0.3, 2.5)], window=30)
    assert evidence.max() == 0


def test_a_step_between_thick_beds_is_no_anomaly():
    for step in (5, -5):
        assert (
            fractures.rise(
                DEPTH, log(10) + np.where(DEPTH > 41.3, step, 0), window=30, noise=0.1
            ).max()
            == 0
        )


def test_a_tool_that_never_turns_says_nothing():
    assert np.isnan(fractures.stalled_rotation(DEPTH, log(120), window=30)).all()


def test_one_indicator_alone_flags_nothing(tmp_path):
    project = Project(tmp_path).set("parameters", "fractures", "on")
    project.add_curves("A", DEPTH=DEPTH, RT=log(100), RXO=log(80, -70))
    assert project.curves("A").FRAC_SCORE.max() == pytest.approx(1 / 3)
    assert "the score cannot reach score_cutoff" in project.messages("warning")


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"exclude": "ovall"}, "Did you mean 'oval'"), ({"curves": {"oval": "C1"}}, "like [C1, C2]")],
)
def test_wrong_settings_are_refused(tmp_path, settings, message):
    add_carbonate(carbonate_project(tmp_path, fractures=settings), "A")
    finished = command("plan", tmp_path)
    assert finished.status == 2
    assert message in " ".join(finished.err.split())
