"""Three wells log the same rock, of 20 to 120 gAPI, with planted miscalibrations."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lithoflow
from tests.projects import Project, command

DEPTH = 1000 + 0.5 * np.arange(120)
TRUE_GR = np.tile(np.repeat([20.0, 60, 120], 10), 4)
CALIBRATIONS = {"A": (0.8, -5), "B": (1, 0), "C": (1.25, 10)}
TARGET = (None, "normalisation_target")


@pytest.fixture
def project(tmp_path):
    project = Project(tmp_path)
    for name, (gain, offset) in CALIBRATIONS.items():
        project.add_curves(name, DEPTH=DEPTH, GR=gain * TRUE_GR + offset)
    shale = {"gr_clean": 20, "gr_shale": 120}
    off = dict.fromkeys(("porosity", "saturation", "pay"), "off")
    return project.set("parameters", {"normalisation": "on", "shale": shale, **off})


def normalise(project, **settings):
    return project.set("parameters", "normalisation", settings)


def recalibrate_c(project, gain):
    project.add_curves("C", DEPTH=DEPTH, GR=gain * TRUE_GR)


def stale(project, **options):
    return {(r.well, r.stage) for r in lithoflow.plan(project.folder, **options).stale}


def test_every_well_takes_the_median_wells_scale(project):
    for name, (gain, offset) in CALIBRATIONS.items():
        curves = project.curves(name)
        assert_allclose(curves["GR"], TRUE_GR)
        assert_allclose(curves["GR_RAW"], gain * TRUE_GR + offset)
        assert_allclose(curves["VSH"], (TRUE_GR - 20) / 100, atol=1e-12)
    assert_allclose(project.results.table("normalisation")["GAIN"], [1.25, 1, 0.8])


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"reference_wells": "c"}, 1.25 * TRUE_GR + 10),
        ({"target_low": 10, "target_high": 60}, TRUE_GR / 2),
        ({"method": "shift"}, 0.8 * TRUE_GR + 14),
        ({"method": "scale"}, (0.8 * TRUE_GR - 5) * 70 / 51),
    ],
)
def test_targets_and_methods_in_closed_form(project, settings, expected):
    assert_allclose(normalise(project, **settings).curves("A")["GR"], expected)


def test_only_the_reference_rock_is_measured(project):
    project.add_curves("C", DEPTH=DEPTH, GR=np.where(DEPTH < 1030, TRUE_GR, 300))
    curves = normalise(project, where="DEPTH < 1030").curves("C")
    assert_allclose(curves["GR"], curves["GR_RAW"])


def test_the_plan_is_what_runs_and_then_all_is_cached(project):
    planned = stale(project)
    assert TARGET in planned
    assert project.ran() == planned
    assert stale(project) == project.ran() == set()


def test_a_change_that_leaves_the_target_alone_leaves_other_wells_cached(project):
    project.ran()
    recalibrate_c(project, 1.4)
    assert ("A", "normalisation") in stale(project)  # it may change; a plan cannot know
    assert {step for step in project.ran() if step[0] != "C"} == {TARGET}


def test_one_well_alone_gets_the_numbers_of_a_full_run(project):
    planned = stale(project, wells="A")
    ran = project.ran(wells="A")
    assert ran == planned
    assert {stage for well, stage in ran if well == "B"} == {
        "ingest",
        "condition",
        "screening",
        "normalisation_range",
    }
    assert_allclose(project.results.curves("A")["GR"], TRUE_GR)
    assert {well for well, _ in project.ran()} == {"B", "C"}


def test_wells_left_behind_by_a_new_target_are_marked_stale(project):
    project.ran()
    normalise(project, reference_wells="C").ran(wells="A")
    table = project.results.table("normalisation")
    assert dict(zip(table["WELL"], table["STALE"], strict=True)) == {
        "A": False,
        "B": True,
        "C": True,
    }


def test_a_failed_well_is_left_out_with_a_warning_until_it_is_mended(project):
    file = project.folder / project.data["wells"]["C"]["logs"]
    text = file.read_text()
    file.write_text(text + "1 2 3 4\n5\n")
    assert [(r.well, r.stage) for r in project.run().failed] == [("C", "ingest")]
    assert "leaves out C" in project.messages("warning")
    assert_allclose(project.results.curves("A")["GR"], 0.9 * TRUE_GR - 2.5)
    file.write_text(text)
    assert_allclose(project.curves("A")["GR"], TRUE_GR)
    assert "leaves out" not in project.messages("warning")


def test_an_unknown_reference_well_stops_what_depends_on_it(project):
    run = normalise(project, reference_wells="D").run()
    assert [(r.well, r.stage) for r in run.failed] == [TARGET]
    assert "reference well 'D'" in run.failed[0].reason
    assert {r.status for r in run.stages if r.stage == "shale"} == {"skipped"}


def test_a_fixed_target_makes_wells_independent(project):
    ran = normalise(project, target_low=20, target_high=120).ran(wells="A")
    assert {well for well, _ in ran} == {"A"}


def test_it_can_be_on_in_some_wells_only(project):
    project.set("parameters", "normalisation", None)
    for name in "AB":
        project.set("wells", name, "parameters", {"normalisation": "on"})
    assert_allclose(project.curves("A")["GR"], 0.9 * TRUE_GR - 2.5)
    assert "GR_RAW" not in project.results.curves("C")


@pytest.mark.parametrize("gr", [np.where(DEPTH < 1010, TRUE_GR, np.nan), 60 + TRUE_GR / 100])
def test_too_little_to_measure_leaves_a_well_as_it_is_with_a_warning(project, gr):
    project.add_curves("C", DEPTH=DEPTH, GR=gr)
    assert_allclose(project.curves("C")["GR"], gr)
    assert "GR is not normalised" in project.messages("warning")


def test_why_reaches_the_field_wide_stage(project):
    project.ran()
    finished = command("why", "A", "GR", project.folder)
    assert "normalisation_target" in finished.out, finished


def test_half_a_target_is_refused(project):
    with pytest.raises(lithoflow.InputError, match="both target_low and target_high"):
        normalise(project, target_low=20).run()


def test_percentiles_written_as_fractions_are_refused(project):
    with pytest.raises(lithoflow.InputError, match="from 0 to 100"):
        normalise(project, low_percentile=0.05, high_percentile=0.95).run()
