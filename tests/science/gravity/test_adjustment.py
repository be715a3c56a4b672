"""Expected values are planted."""

import numpy as np
import pytest

from lithoflow.demo import synthetic_gravity as made
from lithoflow.science.gravity import adjustment, checks, density
from lithoflow.science.gravity.tide import longman

DEPTH = np.arange(500.0, 810, 10)
DENSITY = 2.4 + 0.2 * np.sin(DEPTH[1:] / 17)
TRUTH = made.gravity_in_beds(DEPTH, DENSITY)
SKIP = 0.0866  # mGal in 0.1 count


def survey(seed, stations=31, noise=0.005):
    station, time, reading = made.visit(TRUTH[:stations], seed, noise=noise)
    hours = (time - time[0]) / np.timedelta64(1, "h")
    return station, hours, reading + longman(time, latitude=made.LATITUDE, longitude=made.LONGITUDE)


def solve(station, hours, readings, run=None, robust=False, **drift):
    net = adjustment.network(station, station * 0 if run is None else run, hours, **drift)
    return net, adjustment.adjust(net, readings, np.full(len(hours), 0.01), robust=robust)


def coverage(stations, robust, surveys=200):
    """The share of 95 % bars that hold the truth, for station gravity and for density."""
    rng, hits, density_hits = np.random.default_rng(0), [], []
    depth, truth = DEPTH[:stations], TRUTH[:stations]
    fall = density.sensitivity(np.c_[0 * depth, 0 * depth, depth])
    for seed in range(surveys):
        station, hours, readings = survey(seed, stations, noise=0.02)  # twice what is expected
        _, fit = solve(station, hours, readings, robust=robust)
        error = fit.gravity - truth
        hits.append(abs(error - error.mean()) < 1.96 * np.sqrt(np.diag(fit.covariance)))
        recorded = depth + rng.normal(0, 0.1, stations)
        fall = density.sensitivity(np.c_[0 * depth, 0 * depth, recorded])
        found = density.interval_density(
            fit.gravity, recorded, free_air=made.FREE_AIR, sensitivity=fall
        )
        covariance = density.density_covariance(
            fit.gravity, recorded, fit.covariance, depth_sd=0.1, sensitivity=fall
        )
        density_hits.append(
            abs(found - DENSITY[: stations - 1]) < 1.96 * np.sqrt(np.diag(covariance))
        )
    return np.mean(hits), np.mean(density_hits)


@pytest.mark.parametrize(("stations", "robust"), [(31, False), (9, False), (31, True)])
def test_95_percent_bars_cover_the_truth(stations, robust):
    assert all(0.90 <= share <= 0.99 for share in coverage(stations, robust))


@pytest.mark.parametrize(
    ("model", "drift"),
    [
        ({}, lambda x: 0.3 * x),
        ({"degree": 3}, lambda x: 0.3 * x - 0.8 * x**2 + 0.4 * x**3),
        ({"piece": 5}, lambda x: 0.4 * abs(x - 0.5)),
    ],
)
def test_drift_is_recovered(model, drift):
    station, hours, readings = survey(1, noise=0)
    _, fit = solve(station, hours, readings + drift(hours / hours[-1]), **model)
    assert np.diff(fit.gravity) == pytest.approx(np.diff(TRUTH), abs=1e-8)


def test_runs_are_joined_through_a_shared_station_and_otherwise_not():
    station = np.array([0, 1, 0, 1, 2, 1, 3, 4, 3])
    run = np.repeat([0, 1, 2], 3)
    hours = np.arange(9.0)
    net, fit = solve(station, hours, TRUTH[station] + 7 * run + 0.01 * run * hours, run)
    assert list(net.group) == [0, 0, 0, 1, 1]
    assert fit.gravity[2] - fit.gravity[0] == pytest.approx(TRUTH[2] - TRUTH[0])


def test_without_repeats_drift_is_unresolved_and_errors_are_the_stated_ones():
    net, fit = solve(np.arange(2), np.arange(2.0), TRUTH[:2])
    assert net.unresolved == [0]
    assert np.array([1, -1]) @ fit.covariance @ [1, -1] == pytest.approx(2 * 0.01**2)


def test_weights_follow_the_errors():
    net = adjustment.network(np.array([0, 1, 1]), np.zeros(3, int), np.arange(3.0), degree=0)
    fit = adjustment.adjust(net, np.array([0, 1.0, 2.0]), np.array([1, 1, 2.0]))
    assert np.diff(fit.gravity) == pytest.approx((1 + 2 / 4) / (1 + 1 / 4))


def test_robust_fit_resists_a_blunder_and_the_check_names_it():
    station, hours, readings = survey(2)
    readings[row := np.flatnonzero(station == 12)[1]] += 0.5
    (net, plain), (_, robust) = (solve(station, hours, readings, robust=r) for r in (False, True))
    assert np.ptp(robust.gravity - TRUTH) < 0.04 < 0.12 < np.ptp(plain.gravity - TRUTH)
    ((fault,),) = checks.faults_in_repeats(net.design, readings, np.full(len(hours), 0.01))
    assert (fault.kind, fault.place) == ("blunder", row)
    assert fault.size == pytest.approx(0.5, abs=0.02)


def step_at(row, station, hours, readings):
    """The readings at which a skip that was planted at ``row`` is said to be."""
    design = adjustment.network(station, station * 0, hours).design
    skipped = readings + SKIP * (np.arange(len(hours)) >= row)
    rivals = checks.faults_in_repeats(design, skipped, np.full(len(hours), 0.01))[0]
    return [f.place for f in rivals if f.kind == "step" and abs(f.size - SKIP) < 0.03]


def test_in_loops_a_skip_is_located_to_the_readings_between_two_repeats():
    for row in range(1, 47):
        places = step_at(row, *survey(row))
        assert row in places
        assert len(places) <= 4  # a loop's stations are read once, so nothing tells them apart


def test_in_three_passes_a_skip_is_located_to_the_reading():
    station, hours = np.tile(np.arange(12), 3), np.arange(36) / 5
    for row in range(1, 36):
        noise = np.random.default_rng(row).normal(0, 0.005, 36)
        assert step_at(row, station, hours, TRUTH[station] + 0.01 * hours + noise) == [row]


def false_alarms(surveys=200):
    alarms = 0
    for seed in range(surveys):
        station, hours, readings = survey(seed)
        design = adjustment.network(station, station * 0, hours).design
        alarms += bool(checks.faults_in_repeats(design, readings, np.full(len(hours), 0.01)))
    return alarms / surveys


def test_sound_surveys_seldom_raise_an_alarm():
    assert false_alarms() <= 0.03


def test_reduced_gravity_removes_each_groups_own_line():
    depth, bend = np.tile([1.0, 2, 3], 2), np.tile([0.1, -0.2, 0.1], 2)
    group = np.repeat([0, 1], 3)
    reduced = checks.reduced_gravity(depth, (1 + group) * depth + 9 * group + bend, group)
    assert reduced == pytest.approx(bend)


def test_the_adjustment_and_its_checks_equal_dense_least_squares():
    station, hours, readings = survey(5)
    run, errors = (hours > 5).astype(int), np.random.default_rng(0).uniform(0.004, 0.01, 47)
    readings += 0.2 * (np.arange(47) >= 30)
    net = adjustment.network(station, run, hours)
    fit = adjustment.adjust(net, readings, errors)
    full = np.c_[np.eye(31)[station], run, hours * run, hours * (1 - run)] / errors[:, None]
    inverse = np.linalg.pinv(full)
    assert np.diff(fit.gravity) == pytest.approx(np.diff((inverse @ (readings / errors))[:31]))
    centred = inverse[:31] - inverse[:31].mean(axis=0)
    expected = centred @ centred.T
    assert fit.covariance / fit.covariance[0, 0] == pytest.approx(expected / expected[0, 0])
    (rivals,) = checks.faults_in_repeats(net.design, readings, errors)
    for fault in rivals:
        shape = np.eye(47)[fault.place] if fault.kind == "blunder" else np.tri(47)[:, fault.place]
        size = np.linalg.lstsq(np.c_[full, shape / errors], readings / errors)[0][-1]
        assert fault.size == pytest.approx(size)
