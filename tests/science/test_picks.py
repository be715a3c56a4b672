"""Expected values are those planted in synthetic wells."""

import numpy as np
import pytest

from lithoflow.demo import synthetic
from lithoflow.science import picks, water

WELL = synthetic.synthetic_well("A", 3)


def rw_of(well):
    rt = water.arps(well.logs["RT"], from_temperature=well.truth["TEMP"], to_temperature=20)
    return picks.water_resistivity(rt, well.truth["PHIE"], well.truth["VSH"], a=1, m=2)


def rw_of_rock(rwa, vsh=0.0):
    porosity = np.full(len(rwa), 0.2)
    return picks.water_resistivity(rwa / 0.04, porosity, vsh + 0 * porosity, a=1, m=2)


def test_gr_limits_ignore_spikes_and_missing_samples():
    gr = WELL.logs["GR"].copy()
    gr[::200], gr[1::200], gr[2::200] = 900, 0, np.nan
    assert picks.gr_clean(gr)[:3] == (pytest.approx(synthetic.GR_CLEAN, rel=0.05), 1990, None)
    assert picks.gr_shale(gr)[:3] == (pytest.approx(synthetic.GR_SHALE, rel=0.05), 1990, None)


@pytest.mark.parametrize(
    ("pick", "gr", "doubt"),
    [
        (picks.gr_shale, np.linspace(8, 45, 99), "no shale"),
        (picks.gr_shale, np.linspace(90, 110, 99), "no contrast"),
        (picks.gr_clean, np.linspace(20, 30, 99), "no contrast"),
        (picks.gr_clean, np.linspace(80, 160, 99), "no clean rock"),
        (picks.gr_clean, np.linspace(20, 120, 9), "too few"),
        (picks.gr_shale, np.full(99, np.nan), "too few"),
    ],
)
def test_doubtful_gr_limits_say_why(pick, gr, doubt):
    assert doubt in pick(gr).doubt


def test_shale_point_finds_rsh():
    rsh = picks.shale_point(WELL.logs["RT"], WELL.truth["VSH"])
    assert (rsh.value, rsh.doubt)[:3] == (pytest.approx(synthetic.RSH, rel=0.01), None)


def test_a_thin_shale_is_not_diluted_by_sand():
    vsh = np.repeat([0.0, 1.0], [970, 30])
    assert picks.shale_point(50 - 48 * vsh, vsh)[:3] == (2, 30, None)


def test_shale_point_without_shale_or_data_is_doubted():
    assert "no shale" in picks.shale_point(np.ones(99), np.linspace(0, 0.3, 99)).doubt
    assert np.isnan(picks.shale_point(np.full(9, np.nan), np.ones(9)).value)


@pytest.mark.parametrize("seed", range(8))
def test_rw_is_found_in_a_water_leg_and_doubted_in_an_all_oil_well(seed):
    rw = rw_of(synthetic.synthetic_well("A", seed))
    assert (rw.value, rw.doubt)[:3] == (pytest.approx(synthetic.RW, rel=0.03), None)
    assert "water leg" in rw_of(synthetic.synthetic_well("A", seed, oil_fraction=3)).doubt


def test_rw_is_unbiased_on_a_noisy_spiky_water_leg():
    rwa = np.repeat([1.0, 0.05], 1500) * np.random.default_rng(0).lognormal(0, 0.25, 3000)
    rwa[::97] /= 100
    rw = rw_of_rock(rwa)
    assert (rw.value, rw.doubt)[:3] == (pytest.approx(0.05, rel=0.03), None)


def test_uniform_rock_without_shale_could_be_oil_or_water():
    assert "no sure water leg" in rw_of_rock(np.full(300, 0.3)).doubt


def test_a_shaly_water_leg_is_preferred_to_clean_oil_sand_and_doubted():
    rw = rw_of_rock(np.repeat([2.0, 0.05], 200), vsh=np.repeat([0.0, 0.3], 200))
    assert rw.value == pytest.approx(0.05)
    assert "shaly rock" in rw.doubt


def test_rw_from_few_samples_or_none():
    assert "too few" in rw_of_rock(np.full(3, 0.05)).doubt
    assert np.isnan(rw_of_rock(np.full(99, 0.05), vsh=0.9).value)
