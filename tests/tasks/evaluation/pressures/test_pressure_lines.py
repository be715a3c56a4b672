"""Lines, steps and contacts against planted truths and closed forms."""

import numpy as np
import pytest
from scipy import stats

from lithoflow.science import pressures
from tests.tasks.evaluation.pressures.planted_pressures import KINDS, G, interpreted, outcomes, rows

DEPTH = np.arange(2000.0, 2100, 10)
NOISE = np.array([2, -3, 1, 0, -2, 3, -1, 2, -2, 0]) / 100


def column(density, depth=DEPTH, at=2045):
    return 210 + G * density * (depth - at) + NOISE[: len(depth)]


def test_one_line_is_scipys_regression_with_the_usual_scatter_as_one_more_test():
    (line,) = pressures.fit_lines("A", [(DEPTH, column(0.7))], [0])
    peer = stats.linregress(DEPTH, column(0.7))
    spread = np.sum((DEPTH - DEPTH.mean()) ** 2)
    assert line.gradient == pytest.approx(peer.slope)
    assert line.gradient_error**2 == pytest.approx((8 * peer.stderr**2 + 0.05**2 / spread) / 9)


@pytest.mark.parametrize(("density", "fluid"), [(0.2, "gas"), (0.7, "oil"), (1.05, "water")])
def test_one_fluid_is_one_line_with_no_contact(density, fluid):
    (group,), found = interpreted({"A": rows("A", DEPTH, column(density))})
    assert (group.fluid, group.doubt, found) == (fluid, None, [])
    assert group.line.gradient / G == pytest.approx(density, abs=0.005)


def test_three_tests_are_a_line_and_two_are_doubted():
    groups = [interpreted({"A": rows("A", DEPTH[:n], column(0.7)[:n])})[0][0] for n in (3, 2)]
    assert groups[0].doubt is None
    assert "two tests" in groups[1].doubt


def test_repeats_at_one_depth_are_no_line():
    tests = rows("A", [2000, 2000, 2000.05], [210, 210.01, 210.5])
    assert interpreted({"A": tests}) == ([], [])
    assert {test["REASON"] for test in tests} == {"too few tests for a line"}


@pytest.mark.parametrize("density", [-0.3, 0.0, 1.8])
def test_impossible_fluid_is_doubted(density):
    (group,), _ = interpreted({"A": rows("A", DEPTH, column(density))})
    assert "no fluid there" in group.doubt


def test_a_step_in_oil_is_not_read_as_water():
    pressure = column(0.7) + 2 * (DEPTH > 2045)
    assert np.polyfit(DEPTH, pressure, 1)[0] / G == pytest.approx(1.0, abs=0.02)
    groups, found = interpreted({"A": rows("A", DEPTH, pressure)})
    assert ([group.fluid for group in groups], found) == (["oil", "oil"], [])
    assert pressures.step(groups[0].lines, groups[1].lines, 0).value == pytest.approx(2, abs=0.05)


def test_three_fluids_have_two_contacts():
    depth = np.arange(2000.0, 2200, 10)
    pressure = np.interp(depth, [2000, 2055, 2125, 2200], 210 + G * np.cumsum([0, 11, 49, 78.75]))
    _, found = interpreted({"A": rows("A", depth, pressure + np.tile(NOISE, 2))})
    planted = {"gas_oil": 2055, "free_water_level": 2125}
    assert {row["KIND"]: row["TVDSS"] for row in found} == pytest.approx(planted, abs=1)
    assert not any(row["EXTRAPOLATED"] or row["DOUBT"] for row in found)


def test_a_contact_in_a_wide_gap_is_doubted():
    oil, water = column(0.7, at=2150), column(1.05, DEPTH + 200, 2150)
    _, (row,) = interpreted({"A": rows("A", [*DEPTH, *(DEPTH + 200)], [*oil, *water])})
    assert "110 m with no usable test" in row["DOUBT"]
    assert f"move it by {1 / (0.35 * G):.0f} m" in row["DOUBT"]


@pytest.mark.parametrize(("base", "doubt"), [(2115, "rim from 2090 to 2115 m"), (2095, None)])
def test_an_untested_oil_rim_is_named_if_it_could_be_thick(base, doubt):
    water = column(1.05, DEPTH - 2000 + base, base) + 0.7 * G * (base - 2090)
    tests = rows("A", [*DEPTH, *(DEPTH - 2000 + base)], [*column(0.2, at=2090), *water])
    labelled = [test | {"LABEL": "gas" if n < 10 else "water"} for n, test in enumerate(tests)]
    _, (row,) = interpreted({"A": labelled})
    assert doubt in row["DOUBT"] if doubt else row["DOUBT"] is None


def test_three_tests_picked_from_four_are_doubted():
    pressure = column(0.7)[:4] + np.array([0, 4, 0, 0])
    (group,), _ = interpreted({"A": rows("A", DEPTH[:4], pressure)})
    assert "by chance" in group.doubt


def test_a_line_through_widely_scattered_tests_is_doubted():
    (group,), _ = interpreted({"A": rows("A", DEPTH, column(0.7) + 15 * NOISE)})
    assert "scatter" in group.doubt


def test_oil_in_one_well_and_water_in_another_is_an_extrapolation():
    oil, water = column(0.7, at=2150), column(1.05, DEPTH + 200, 2150)
    _, (row,) = interpreted({"A": rows("A", DEPTH, oil), "B": rows("B", DEPTH + 200, water)})
    assert row["EXTRAPOLATED"]
    assert row["TVDSS"] == pytest.approx(2150, abs=2)
    # Two wells' errors of 0.3 bar, over the difference of the gradients.
    width = 2 * 1.28 * np.hypot(0.3, 0.3) / (0.35 * G)
    assert row["TVDSS_HIGH"] - row["TVDSS_LOW"] == pytest.approx(width, rel=0.1)


def test_lines_that_cross_above_tested_oil_give_no_contact():
    oil, water = column(0.7, at=2010), column(1.05, DEPTH + 200, 2010)
    assert interpreted({"A": rows("A", [*DEPTH, *(DEPTH + 200)], [*oil, *water])})[1] == []


def test_wells_are_joined_only_where_their_pressures_agree():
    offsets = {"A": 0, "B": 0.2, "C": -5}
    groups, _ = interpreted({w: rows(w, DEPTH, column(0.7) + by) for w, by in offsets.items()})
    assert [group.wells for group in groups] == [["A", "B"], ["C"]]


def test_a_well_that_climbs_into_another_compartment():
    depth = np.r_[DEPTH[:5], DEPTH[4::-1] + 3]
    tests = rows("A", depth, column(0.7, depth) - 4 * (np.arange(10) > 4))
    tests = [test | {"MD": 2500 + 50 * number} for number, test in enumerate(tests)]
    groups, _ = interpreted({"A": tests})
    assert [(group.fluid, group.line.tests) for group in groups] == [("oil", 5)] * 2


@pytest.mark.slow
def test_intervals_hold_the_planted_level_70_to_90_percent_of_the_time():
    """`python planted_pressures.py` gives each kind's figure, from more fields."""
    found = np.vstack(
        [outcomes(kind, range(at * 20, at * 20 + 20)) for at, kind in enumerate(KINDS.values())]
    )
    assert len(found) > 0.9 * 20 * len(KINDS)
    assert 0.7 <= found[:, 0].mean() <= 0.9
