"""Faults are planted in a clean oil sand, 0.5 m to a sample."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.projects import Project, command

SIZE = 100
WASHOUT, ROUGH, STUCK, SPIKE, IMPOSSIBLE = range(10, 20), [25], range(40, 50), [60], range(70, 74)


def logs():
    wiggle = np.resize([0, 0.001], SIZE)
    curves = {"DEPTH": 1000 + 0.5 * np.arange(SIZE), "GR": 20 + wiggle, "RHOB": 2.3 + wiggle}
    curves |= {"RT": 100 + wiggle, "CALI": 8.5 + wiggle, "DRHO": 0.01 + wiggle}
    curves["CALI"][WASHOUT] = 12
    curves["DRHO"][ROUGH] = -0.3
    curves["GR"][STUCK] = 21
    curves["RT"][SPIKE] = 2000
    curves["RHOB"][IMPOSSIBLE] = 0.9
    return curves


def project_of(folder, curves, **quality):
    project = Project(folder)
    project.add_curves("A", **curves)
    project.set("parameters", {"shale": {"gr_clean": 20, "gr_shale": 120}})
    project.set("parameters", "saturation", {"rw": 0.05})
    project.set("parameters", "screening", "off")
    return project.set("parameters", "quality", {"bit_size": 8.5, **quality})


def summary(project):
    project.ran()
    return project.results.table("summary").iloc[0]


def test_flags_mark_the_planted_faults_which_count_without_screening(tmp_path):
    project = project_of(tmp_path, logs())
    curves = project.curves("A")
    planted = {"BAD_HOLE": [*WASHOUT, *ROUGH], "FLAT": STUCK, "SPIKE": SPIKE}
    for flag, rows in (planted | {"IMPOSSIBLE": IMPOSSIBLE}).items():
        assert_array_equal(np.flatnonzero(curves[flag]), rows)
    assert not curves.filter(like="_RAW").size
    assert summary(project)["NO_DATA"] == 0
    assert "GR 21, RHOB 15, RT 12" in project.messages("warning")
    rhob = project.results.table("quality").set_index("CURVE").loc["RHOB"]
    assert list(rhob[["SAMPLES", "BAD_HOLE", "IMPOSSIBLE", "EXCLUDED"]]) == [SIZE, 11, 4, 0]


@pytest.mark.parametrize(
    ("flag", "no_data", "pay_no_data"),
    [("bad_hole", 5.5, 5.5), ("flat", 5, 5), ("impossible", 2, 2), ("spike", 0, 0.5)],
)
def test_excluded_samples_show_as_no_data(tmp_path, flag, no_data, pay_no_data):
    row = summary(project_of(tmp_path, logs(), exclude=flag))
    expected = [no_data, 50 - no_data, pay_no_data, 50 - pay_no_data]
    assert_allclose(list(row[["NO_DATA", "NET", "PAY_NO_DATA", "PAY"]]), expected)


def test_bad_hole_spoils_only_the_logs_that_are_named(tmp_path):
    project = project_of(tmp_path, logs(), exclude="bad_hole")
    assert project.curves("A")["VSH"][WASHOUT].isna().all()
    project.set("parameters", "quality", "bad_hole_logs", "RHOB")
    curves = project.curves("A")
    assert curves["VSH"][WASHOUT].notna().all()
    assert curves["PHIE"][WASHOUT].isna().all()
    assert summary(project)["NO_DATA"] == 5.5


def test_a_despiked_sample_is_mended_and_so_not_excluded(tmp_path):
    curves = project_of(tmp_path, logs(), despike="RT", exclude="spike").curves("A")
    assert_allclose(curves["RT"], 100, atol=0.002)
    assert_allclose(curves["RT_RAW"], logs()["RT"])


def test_a_zone_has_its_own_limits_and_does_not_cut_a_flat_run(tmp_path):
    project = project_of(tmp_path, logs(), exclude="impossible")
    project.set("wells", "A", "tops", {"Upper": 1000, "Lower": 1022.5})
    project.set("zones", "Lower", "quality", {"limits": {"RHOB": [0.5, 3]}})
    curves = project.curves("A")
    assert curves["RHOB"].notna().all()
    assert_array_equal(np.flatnonzero(curves["FLAT"]), STUCK)


def test_limits_take_units_and_losing_most_of_a_log_is_a_warning(tmp_path):
    limits = {"RHOB": ["800 kg/m3", "2000 kg/m3"]}
    project = project_of(tmp_path, logs(), limits=limits, exclude="impossible")
    assert_array_equal(np.flatnonzero(project.curves("A")["RHOB"].notna()), IMPOSSIBLE)
    assert "96% of RHOB is excluded" in project.messages("warning")


def test_bit_size_from_a_curve_or_else_a_warning(tmp_path):
    project = project_of(tmp_path / "curve", logs() | {"BS": np.repeat([12.25, 8.5], [15, 85])})
    curves = project.set("parameters", "quality", "bit_size", None).curves("A")
    assert_array_equal(np.flatnonzero(curves["BAD_HOLE"]), [*range(15, 20), *ROUGH])

    project = project_of(tmp_path / "none", logs()).set("parameters", "quality", "bit_size", None)
    assert_array_equal(np.flatnonzero(project.curves("A")["BAD_HOLE"]), ROUGH)
    assert "Give bit_size" in project.messages("warning")


def test_a_bit_size_that_the_caliper_contradicts_is_doubted(tmp_path):
    project = project_of(tmp_path, logs(), bit_size=17.5)
    project.ran()
    assert "Check bit_size" in project.messages("warning")


def test_bad_hole_is_unknown_without_caliper_and_drho(tmp_path):
    project = project_of(tmp_path, {name: logs()[name] for name in ("DEPTH", "GR")})
    assert project.curves("A")["BAD_HOLE"].isna().all()


@pytest.mark.parametrize(
    ("quality", "words"),
    [
        ({"exclude": "badhole"}, "Did you mean 'bad_hole'"),
        ({"limits": {"RHOB": [3, 2]}}, "[lowest, highest]"),
        ({"limits": {"RHOZ": [2, 3]}}, "Did you mean 'RHOB'"),
        ({"spike_heights": {"GR": 0}}, "above 0"),
        ({"limits": {"NPHI": [0, 60]}}, "Did you mean 60 %?"),
        ({"limits": {"RHOB": [1800, 3000]}}, "Did you mean 1800 kg/m3?"),
        ({"spike_heights": {"NPHI": 10}}, "Did you mean 10 %?"),
        ({"spike_width": 1.5}, "whole number"),
    ],
)
def test_wrong_settings_are_refused(tmp_path, quality, words):
    finished = command("plan", project_of(tmp_path, logs(), **quality).folder)
    assert finished.status == 2
    assert words in finished.err
