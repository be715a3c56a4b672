"""Saturation from height, against closed forms and planted truths."""

import numpy as np
import pytest
from pytest import approx

from lithoflow.science import height_fits, saturation_height
from lithoflow.science.height_fits import Function, Rock


def test_j_against_its_constant_in_field_units():
    # J = 0.2166 Pc sqrt(k / porosity) / (sigma cos theta), in psi, mD and dyn/cm.
    j = saturation_height.leverett_j(10 / 14.50377, 100.0, 0.25, sigma_cos_theta=26)
    assert j == approx(0.2166 * 10 * 20 / 26, rel=1e-4)


def test_ten_metres_of_water_are_0_98_bar():
    assert saturation_height.capillary_pressure(10.0, density_contrast=1) == approx(0.980665)
    assert saturation_height.height_of_pressure(0.980665, density_contrast=0.5) == approx(20)


def test_rock_is_wet_up_to_its_entry_height_and_missing_stays_missing():
    x = np.array([-1, 0, 0.1, 4, np.nan])
    leverett = saturation_height.leverett(x, a=0.5, b=-1, swirr=0.2)
    assert leverett == approx([1, 1, 1, 0.3, np.nan], nan_ok=True)
    cuddy = saturation_height.cuddy(x, 0.2, a=0.1, b=-0.5)
    assert cuddy == approx([1, 1, 1, 0.25, np.nan], nan_ok=True)


def test_a_horizontal_stretch_counts_by_its_height():
    tvdss = np.r_[np.arange(1000, 1010, 0.1), np.full(5000, 1010.1)]
    chosen, thickness = height_fits.one_for_each_level(tvdss, 200)
    assert (np.sum(tvdss[chosen] > 1010), len(chosen) * thickness) == (1, 10.25)


def planted(base, seed=0):
    """Cuddy's 0.1 H^-0.4 above a level at 2,000 m, with an error in each bed of 3 m."""
    rng = np.random.default_rng(seed)
    tvdss = np.arange(base - 90, base, 0.5)
    porosity, blank = rng.uniform(0.15, 0.3, len(tvdss)), np.full(len(tvdss), np.nan)
    sw = np.minimum(0.1 * np.maximum(2000 - tvdss, 1e-9) ** -0.4 / porosity, 1)
    sw = np.clip(sw + rng.normal(0, 0.02, 30).repeat(6), 0, 1)
    return Rock(tvdss, blank, porosity, porosity, blank), sw, np.full(len(sw), 0.5)


def test_function_and_level_are_recovered_together():
    function, level = height_fits.fit(*planted(2020), "cuddy", interval=True)
    assert function[:2] == approx((0.1, -0.4), rel=0.1)
    assert level.value == approx(2000, abs=0.5)
    assert 1998 < level.low <= level.value <= level.high < 2002


@pytest.mark.parametrize("method", ["cuddy", Function(0.1, -0.4)])
def test_a_level_far_below_the_wells_is_only_a_bound(method):
    _, level = height_fits.fit(*planted(1900), method, interval=True)
    assert level == approx((1899.5, 1899.5, np.nan), nan_ok=True)


def test_wet_wells_bound_the_level_from_below():
    _, level = height_fits.fit(*planted(2200), Function(0.1, -0.4), interval=True)
    assert level == approx((2110, np.nan, 2110), nan_ok=True)
