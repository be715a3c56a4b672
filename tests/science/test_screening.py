"""Synthetic logs, with the usual readings of each rock."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from lithoflow.science import screening

NONE = np.nan
DEPTH = 1000 + 0.25 * np.arange(1600)


def noisy(level, spread, seed=0):
    return level + spread * np.random.default_rng(seed).standard_normal(len(DEPTH))


def between(top, base):
    return (top <= DEPTH) & (base > DEPTH)


@pytest.mark.parametrize(
    ("expected", "rhob", "nphi", "dt", "rt", "gr", "pef"),
    [
        pytest.param("salt", 2.04, -0.01, 67, 2000, 8, NONE, id="halite"),
        pytest.param("salt", 2.04, -0.01, NONE, 2000, 8, NONE, id="halite without sonic"),
        pytest.param("salt", 2.04, NONE, 67, NONE, 8, NONE, id="halite without neutron"),
        pytest.param("salt", 1.8, 0.06, 68, 300, 8, NONE, id="washed-out halite"),
        pytest.param("coal", 1.35, 0.55, 130, 200, 30, NONE, id="coal"),
        pytest.param("coal", 1.35, NONE, 130, 200, 30, NONE, id="coal without neutron"),
        pytest.param("coal", 1.95, 0.48, 115, 30, 45, NONE, id="shaly coal"),
        pytest.param("coal", 1.5, 0.38, 105, 50, 25, NONE, id="anthracite"),
        pytest.param("coal", NONE, 0.55, 130, 200, 30, NONE, id="coal without density"),
        pytest.param(None, 1.9, 0.47, 120, 20, 10, NONE, id="porous chalk without PEF"),
        pytest.param("anhydrite", 2.97, -0.01, 50, 5000, 8, 5, id="anhydrite"),
        pytest.param(None, 2.05, 0.01, 105, 400, 20, NONE, id="dry gas sand"),
        pytest.param(None, 2.05, 0.01, NONE, 400, 20, 1.8, id="dry gas sand by PEF"),
        pytest.param(None, 2.05, 0.06, NONE, 400, 20, NONE, id="gas sand without sonic"),
        pytest.param(None, 2.1, 0.02, NONE, 350, 15, NONE, id="clean gas sand without sonic"),
        pytest.param(None, 1.8, 0.15, 150, 50, 30, NONE, id="shallow gas sand"),
        pytest.param(None, 2.0, 0.43, 130, 300, 25, NONE, id="bitumen sand"),
        pytest.param(None, 1.83, 0.47, 125, 40, 10, 4.2, id="very porous chalk"),
        pytest.param(None, 1.6, 0.55, 120, 1, 90, NONE, id="washed-out shale"),
        pytest.param(None, 2.85, 0.03, 44, 2000, 15, 3.1, id="tight dolomite"),
        pytest.param(None, 2.95, 0.2, 60, 10, 60, NONE, id="siderite"),
    ],
)
def test_rock_is_recognised(expected, rhob, nphi, dt, rt, gr, pef):
    logs = screening.Readings(*np.array([[1000, rhob, nphi, dt, rt, gr, pef]]).T)
    found = [rock for rock in ("salt", "coal", "anhydrite") if getattr(screening, rock)(logs)[0]]
    assert found == ([expected] if expected else [])


def test_impure_salt_between_halite_is_salt_and_a_gas_sand_beneath_is_not():
    halite = between(1000, 1050) | between(1055, 1100)
    values = [np.where(halite, *pair) for pair in [(2.04, 2.05), (0, 0.18), (67, 88), (2000, 80)]]
    logs = screening.Readings(DEPTH, *values, 0 * DEPTH + 15, DEPTH * NONE)
    assert_array_equal(screening.salt(logs), between(1000, 1100))


def test_noise_does_not_make_salt_of_a_rich_gas_sand():
    logs = [noisy(2.05, 0.015), noisy(0.033, 0.012, seed=1), DEPTH * NONE, noisy(600, 30, seed=2)]
    assert not screening.salt(screening.Readings(DEPTH, *logs, noisy(25, 2), DEPTH * NONE)).any()


def test_noise_does_not_make_coal_of_a_rich_bitumen_sand():
    logs = [noisy(2.0, 0.015), noisy(0.435, 0.012, seed=1), noisy(135, 2), noisy(150, 5)]
    assert not screening.coal(screening.Readings(DEPTH, *logs, noisy(25, 2), DEPTH * NONE)).any()


def test_a_gas_sand_between_beds_of_salt_is_not_salt():
    halite = ~between(1050, 1058)
    values = [np.where(halite, *pair) for pair in [(2.04, 2.08), (0, 0.06), (67, 98), (2000, 200)]]
    logs = screening.Readings(DEPTH, *values, 0 * DEPTH + 15, DEPTH * NONE)
    assert_array_equal(screening.salt(logs), halite)


def test_bad_hole_takes_in_its_flanks():
    drho = np.array([0, 0.12, 0.35, 0.12, 0, 0, 0, 0.12])
    assert np.flatnonzero(screening.beyond(drho, 0.25, DEPTH[:8])).tolist() == [1, 2, 3]


@pytest.mark.parametrize(("top", "suspect"), [(1950, True), (9999, True), (1234, False)])
def test_a_blocked_resistivity_is_suspect_at_a_usual_limit(top, suspect):
    flat = between(1100, 1110)
    assert_array_equal(screening.may_be_at_limit(np.where(flat, top, 1.0), DEPTH), flat & suspect)


def test_padding_is_a_constant_in_a_log_that_varies_while_others_do():
    flat, others = between(1100, 1120), [noisy(60, 5, seed=1)]
    log = np.where(flat, 2.0, noisy(2.3, 0.02))
    assert_array_equal(screening.padded(log, DEPTH, others, length=5), flat)
    assert not screening.padded(log, DEPTH, others, length=25).any()
    assert not screening.padded(log, DEPTH, [np.where(flat, 60, others[0])], length=5).any()


@pytest.mark.parametrize(
    "log",
    [
        0 * DEPTH + 2.3,
        np.repeat(noisy(2.3, 0.1)[:40], 40),
        np.convolve(np.repeat(noisy(2.3, 0.1)[:40], 40), np.ones(5) / 5, "same").round(6),
        noisy(2.0, 0.035).round(1),
    ],
    ids=["constant", "blocked", "blocked and smoothed", "coarsely rounded"],
)
def test_sound_logs_are_not_padded(log):
    assert not screening.padded(log, DEPTH, [noisy(60, 5, seed=1)], length=5).any()


def test_a_jump_to_the_tools_limit_is_rejected_and_a_climb_in_oil_is_not():
    others, flat = [noisy(60, 5)], between(1100, 1110)
    for beside in (1, 30):
        rt = np.where(flat, 2000, noisy(beside, 0.05))
        assert_array_equal(screening.at_tool_limit(rt, DEPTH, others), flat)
    assert not screening.at_tool_limit(rt, DEPTH, [0 * DEPTH]).any()  # all logs are blocked
    climbing = np.minimum(30 + 10 ** (6 - abs(DEPTH - 1105)), 2000)
    assert not screening.at_tool_limit(climbing, DEPTH, others).any()


@pytest.mark.parametrize("change", [1020, 1201, 1390])
def test_a_wider_section_is_no_washout(change):
    caliper = np.where(change > DEPTH, 17.5, 12.25) + noisy(0.2, 0.05)
    washout = between(1300, 1320)
    caliper[washout] += 6
    caliper[-8:] = 4  # closed at the bottom
    assert_array_equal(caliper - screening.gauge(caliper, DEPTH) > 4, washout)


@pytest.mark.parametrize("decimals", [3, 12])
@pytest.mark.parametrize("precision", [np.float32, np.float64])
def test_a_gap_filled_with_a_straight_line_is_found(decimals, precision):
    gap, log = between(1100, 1120), noisy(2.3, 0.02)
    log[np.flatnonzero(gap)[-1] + 1] = 2.1
    log = np.interp(DEPTH, DEPTH[~gap], log[~gap]).round(decimals).astype(precision).astype(float)
    assert_array_equal(screening.ramped(log, DEPTH, length=5), gap)
    assert not screening.ramped(log, DEPTH, length=25).any()


@pytest.mark.parametrize(
    "log",
    [
        np.linspace(2, 2.6, len(DEPTH)),
        np.interp(DEPTH, DEPTH[::80], noisy(2.3, 0.1)[::80]),
        (2.3 + 0.3 * np.sin(DEPTH / 3)).round(2),
    ],
    ids=["a trend", "drawn in straight pieces", "smooth and coarsely rounded"],
)
def test_sound_logs_are_not_ramped(log):
    assert not screening.ramped(log, DEPTH, length=5).any()
