"""Running means and medians in formulas."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from lithoflow.parameters.formulas import parse
from tests.projects import Project

nan = np.nan


def value(text, depth, log, **options):
    curves = {"DEPTH": np.array(depth, float), "A": np.array(log, float)}
    return parse(text, **options).evaluate(curves.__getitem__)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("running_mean(A, 3)", [2.5, 7 / 3, 3, nan, 7, 7]),
        ("running_mean(A, 2)", [2, 2.75, 8 / 3, nan, 20 / 3, 22 / 3]),  # half of each neighbour
        ("running_median(A, 3)", [2.5, 2, 3, nan, 7, 7]),
        ("running_mean(A > 3, 3)", [0.5, 1 / 3, 0.5, nan, 1, 1]),
        ("running_median(A, 0.1)", [1, 4, 2, nan, 6, 8]),
    ],
)
def test_values_worked_by_hand(text, expected):
    assert_allclose(value(text, range(6), [1, 4, 2, nan, 6, 8]), expected)


def test_dense_samples_do_not_outvote_sparse_ones():
    depth = np.r_[np.arange(0, 10), np.arange(10, 20, 0.1)]
    log = np.where(depth < 10, 0, 1)  # the bed starts at 9.5
    assert value("running_mean(A, 6)", depth, log)[9] == pytest.approx(2.5 / 6)
    assert value("running_median(A, 6)", depth, log)[9] == 0


def test_window_does_not_reach_over_a_gap_and_a_constant_stays_exact():
    depth, log = [0, 1, 2, 3, 50, 51, 52, 53], [0.1] * 4 + [0.7] * 4
    assert_array_equal(value("running_mean(A, 5)", depth, log), log)


def test_length_is_in_feet_in_a_project_in_feet():
    found = value("running_mean(A, 3)", np.arange(3) * 0.3048, [1, 4, 2], metres_per_depth=0.3048)
    assert_allclose(found, [2.5, 7 / 3, 3])


@pytest.mark.parametrize("length", ["0", "-1", "GR", "5000"])
def test_length_must_be_a_possible_number(length):
    with pytest.raises(ValueError, match="the window's length"):
        parse(f"running_mean(A, {length})")


def test_no_window_is_cut_at_a_zone_that_has_its_own_parameters(tmp_path):
    project = Project(tmp_path)
    rhob, gr = [2.65, 2.65, 2.32, 2.32, 2.32, 2.32], [90, 90, 0, 0, 0, 0]
    project.add_curves("A", DEPTH=np.arange(1000, 1006), GR=gr, RHOB=rhob, RT=[10] * 6)
    project.set("wells", "A", "tops", {"Upper": 1000, "Lower": 1002})
    parameters = {
        "shale": {"formula": "running_mean(GR, 3) / 90"},
        "porosity": {"formula": "running_mean(PHID, 3)", "matrix_density": 2.65},
        "saturation": {"formula": "running_mean(RW, 3)", "rw": 0.3},
        "pay": {"net": "running_mean(GR, 3) < 70", "pay": "running_mean(NET, 3) > 0.5"},
    }
    project.set("parameters", parameters)
    own = {"shale": {"formula": "running_mean(GR / 90, 3)"}, "porosity": {"fluid_density": 1.1}}
    own |= {"saturation": {"rw": 0.6}, "pay": {"net": "running_mean(GR, 3) < 10"}}
    curves = project.set("zones", "Lower", own).curves("A")
    assert_allclose(curves["VSH"], [1, 2 / 3, 1 / 3, 0, 0, 0], atol=1e-12)
    assert_allclose(curves["PHIE"][:4], np.array([0, 1, 2, 3]) * 0.33 / 1.55 / 3, atol=1e-12)
    assert_allclose(curves["SW"], [0.3, 0.4, 0.5, 0.6, 0.6, 0.6])
    assert list(curves["NET"]) == [False, True, False, True, True, True]
    assert list(curves["PAY"]) == [False, False, False, True, True, True]
