import numpy as np
from numpy.testing import assert_allclose

from lithoflow.science import water


def test_arps_halves_resistivity_when_the_offset_temperature_doubles():
    found = water.arps(0.1, from_temperature=20, to_temperature=np.array([61.5, -30, np.nan]))
    assert_allclose(found, [0.05, np.nan, np.nan])


def test_salinity_against_the_law_by_hand_within_laranjeiras_range():
    rw = water.rw_from_salinity(10_000, temperature=(np.array([210, 235]) - 32) / 1.8)
    assert_allclose(rw, [0.213, 0.191], atol=5e-4)


def test_salinity_from_rw_inverts_the_law():
    salinity = np.array([500, 30_000, 250_000.0])
    rw = water.rw_from_salinity(salinity, temperature=90)
    assert_allclose(water.salinity_from_rw(rw, temperature=90), salinity)
    assert np.isnan(water.salinity_from_rw(0.01, temperature=water.CHART_TEMPERATURE))


def test_nacl_equivalent_against_laranjeiras_table_1():
    ions = {"Na": 4840, "K": 50, "Mg": 30, "Ca": 90, "Cl": 4220, "Br": 50, "I": 50}
    ions |= {"HCO3": 1100, "SO4": 3240}
    assert sum(ions.values()) == water.ION_MULTIPLIER_SOLIDS
    assert_allclose(water.nacl_equivalent(ions, multipliers=water.ION_MULTIPLIERS), 11_323)


def test_filtrate_and_mudcake_against_overton_and_lipson_by_hand():
    rmf = water.filtrate_resistivity(3.5, factor=water.filtrate_factor(12))
    assert_allclose([rmf, water.mudcake_resistivity(3.5, rmf=rmf)], [2.23, 5.08], atol=0.005)
    assert_allclose(water.filtrate_factor(np.array([9, 15, np.nan])), [0.847, 0.396, np.nan])


def test_rw_from_sp_on_each_branch_by_hand():
    # At 75 degF K is 70.975 mV, so this SP divides Rmfe by ten.
    rmf = np.array([2.0, 0.5, 0.08])
    rw = water.rw_from_sp(-70.975, rmf=rmf, temperature=water.CHART_TEMPERATURE)
    assert_allclose(rw, [0.17388, 0.062824, 0.038202], rtol=1e-4)


def test_rw_from_sp_when_hot_by_hand():
    # At 200 degF: K 87.6, Arps ratio 0.395259, Rmfe 0.85, Rwe 0.085, Rw 0.098377 at 75 degF.
    rw = water.rw_from_sp(-87.6, rmf=0.395259, temperature=(200 - 32) / 1.8)
    assert_allclose(rw, 0.098377 * 0.395259, rtol=1e-4)


def test_no_rw_from_a_filtrate_saltier_than_any_brine():
    assert np.isnan(water.rw_from_sp(-20.0, rmf=0.02, temperature=water.CHART_TEMPERATURE))


def test_static_sp_finds_the_planted_deflection_and_doubts_a_drifting_baseline():
    shale = np.tile(np.repeat([0, 0.5, 1.0], 20), 10)
    gr, sp = 20 + 100 * shale, 15 - 60 * (1 - shale)
    assert water.static_sp(sp, gr)[:3] == (-60, 400, None)
    assert "varies" in water.static_sp(sp + np.linspace(0, 40, len(sp)), gr).doubt
    assert np.isnan(water.static_sp(sp, 20 + 10 * shale).value)


def test_the_methods_pages_salinity_for_laranjeiras_well_y():
    # By hand: Rmf 0.195 at 75 degF, K 92.3, Rwe 0.953, Rw 2.04.
    hot = (235 - 32) / 1.8
    rmf = water.arps(0.18, from_temperature=(82 - 32) / 1.8, to_temperature=hot)
    rw = water.rw_from_sp(70.0, rmf=rmf, temperature=hot)
    assert_allclose(water.salinity_from_rw(rw, temperature=hot), 2600, atol=50)
