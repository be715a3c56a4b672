"""Expected thicknesses are worked by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from lithoflow.science import pay


def test_irregular_samples_reach_halfway_and_stop_at_the_zone():
    zone = pay.measured_thickness(np.array([9, 10, 10.5, 12, 13]), top=9.2, base=13)
    assert_allclose(zone.samples, [0, 1.05, 1, 1.75, 0])
    assert zone.unsampled == 0


def test_a_gap_and_the_zone_beyond_the_log_have_no_data():
    depth = np.r_[10:20, 50:60].astype(float)
    zone = pay.measured_thickness(depth, top=0, base=70)
    assert_allclose(zone.samples, 1)
    assert zone.split(depth != 12) == (19, 51)


def test_a_boundary_inside_a_gap_is_not_reached():
    zone = pay.measured_thickness(np.r_[10:20, 50:60].astype(float), top=30, base=55)
    assert (zone.samples.sum(), zone.unsampled) == (5.5, 19.5)


def test_a_change_to_coarser_sampling_is_not_a_gap():
    assert pay.measured_thickness(np.r_[0:10:0.1, 10:30.0], top=1, base=28).unsampled == 0


@pytest.mark.parametrize("depth", [[], [5.0], [1.0, 2.0]])
def test_a_zone_without_a_sampled_interval_is_all_without_data(depth):
    zone = pay.measured_thickness(np.array(depth), top=4, base=6)
    assert zone.split(np.ones(len(depth), dtype=bool)) == (0, 2)


def test_the_parts_add_up_to_gross_exactly():
    rng = np.random.default_rng(1)
    for _ in range(200):
        depth = 1000 + np.cumsum(rng.lognormal(-2, 1.5, 80))
        top, base = np.sort(rng.uniform(995, 1040, 2))
        zone = pay.measured_thickness(depth, top=top, base=base)
        has_data = rng.random(80) < rng.random()
        with_data, without = zone.split(has_data)
        assert with_data + without == zone.gross == base - top
        assert min(with_data, without, zone.samples.min()) >= 0
        assert with_data == pytest.approx(zone.samples[has_data].sum())


def test_a_straight_well_at_60_degrees_halves_every_thickness():
    depth = np.r_[10:20, 50:60].astype(float)
    zone = pay.vertical_thickness(depth, depth / 2, top=0, base=70)
    assert_allclose(zone.samples, 0.5)
    assert_allclose([zone.unsampled, zone.gross], [25, 35])


def test_a_well_that_turns_upward_adds_both_legs():
    depth = np.arange(21.0)
    assert pay.vertical_thickness(depth, 100 - abs(depth - 10), top=2, base=15).gross == 13


def test_a_boundary_beyond_the_log_takes_its_given_tvd():
    depth = np.arange(10.0, 20)
    assert pay.vertical_thickness(depth, depth, top=12, base=40, base_tvd=30).gross == 18


def test_missing_tvd_gives_missing_thickness():
    zone = pay.vertical_thickness(np.arange(4.0), np.array([np.nan, 1, 2, 3]), top=0, base=3)
    assert np.isnan([zone.gross, zone.total(np.ones(4, dtype=bool))]).all()


@pytest.mark.parametrize(
    ("mean", "expected", "with_zero"),
    [(pay.arithmetic_mean, 4.75, 8), (pay.geometric_mean, 2, 0), (pay.harmonic_mean, 64 / 49, 0)],
)
def test_means_are_weighted_and_ignore_missing_values(mean, expected, with_zero):
    assert mean(np.array([1, 16, np.nan, 0]), np.array([3, 1, 9, 0])) == pytest.approx(expected)
    assert mean(np.array([0.0, 16]), np.ones(2)) == with_zero
    assert np.isnan(mean(np.array([np.nan]), np.ones(1)))


def test_levels_that_several_pieces_span_are_shared_among_them():
    shares = pay.counted_once(np.array([0.0, 2, 2, 9, 3]), np.array([4.0, 6, 3, 10, 3]))
    assert_allclose(shares, [2 + 1 / 3 + 1 / 2, 1 / 3 + 1 / 2 + 2, 1 / 3, 1, 0])
