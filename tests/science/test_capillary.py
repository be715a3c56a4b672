import numpy as np
import pandas as pd
import pytest

from lithoflow.science import capillary, electrical
from lithoflow.science.capillary import PoreSystem

PRESSURE = np.geomspace(1, 50_000, 80)


def hyperbola(entry, g, volume):
    above = np.log10(np.maximum(PRESSURE / entry, 1 + 1e-9))
    return volume * np.exp(-g / above)


def test_thomeer_permeability_is_clerkes_146_md():
    found = capillary.thomeer_permeability(entry=8.262, g=0.25, bulk_volume=0.203)
    assert found == pytest.approx(146, abs=0.5)


def test_thomeer_permeability_on_the_arab_d_plugs(data):
    plugs = pd.read_excel(data / "capillary/arab_d_thomeer.xlsx", engine="openpyxl")
    plugs = plugs[plugs.PERMEABILITY > 0.1]
    volume = plugs["BV1%"] / 100
    found = capillary.thomeer_permeability(entry=plugs.PD1, g=plugs.G1, bulk_volume=volume)
    assert len(plugs) == 358
    assert capillary.rms(np.log10(found / plugs.PERMEABILITY)) == pytest.approx(0.61, abs=0.005)


def test_washburns_radius_at_one_psi_of_mercury_is_107_micrometres():
    assert capillary.throat_radius(1.0, sigma_cos_theta=367) == pytest.approx(106.5, abs=0.3)


@pytest.mark.parametrize(
    "planted",
    [[(20, 0.3, 1.0)], [(300, 0.8, 1.3)], [(5, 0.4, 0.6), (400, 0.15, 0.45)]],
)
def test_planted_pore_systems_are_counted_and_recovered(planted):
    noise = np.random.default_rng(1).normal(0, 0.003, len(PRESSURE))
    found = capillary.fit_thomeer(PRESSURE, sum(hyperbola(*each) for each in planted) + noise)
    assert found == [pytest.approx(PoreSystem(*each), rel=0.08) for each in planted]


def test_noise_is_not_a_second_pore_system():
    for seed in range(5):
        noise = np.random.default_rng(seed).normal(0, 0.03, len(PRESSURE))
        assert len(capillary.fit_thomeer(PRESSURE, hyperbola(20, 0.3, 1) + noise)) == 1


def test_a_small_second_peak_is_a_pore_system_and_a_misshapen_single_one_is_not():
    x = np.log10(PRESSURE)
    single = 1 / (1 + np.exp(-5 * (x - 2)))  # symmetric, as no hyperbola is
    assert len(capillary.fit_thomeer(PRESSURE, single)) == 1
    assert len(capillary.fit_thomeer(PRESSURE, single, 2)) == 2
    _, second = capillary.fit_thomeer(PRESSURE, 0.9 * single + hyperbola(4000, 0.1, 0.1))
    assert second.entry > 1000


@pytest.mark.parametrize("ratio", [0.5, 0.7, 0.9999])
def test_a_centrifuges_correction_is_exact_for_a_curve_of_steps(ratio):
    pressure, sw = np.array([1.0, 2, 5, 10, 30]), np.array([1, 0.8, 0.45, 0.3, 0.2])
    radius = np.linspace(ratio, 1, 200_001)
    along = pressure[:, None] * (1 - radius**2) / (1 - ratio**2) * (1 - 1e-9)
    average = sw[np.searchsorted(pressure, along)].mean(axis=1)
    found = capillary.inlet_saturation(pressure, average, radius_ratio=ratio)[1]
    assert found == pytest.approx(sw[1:], abs=1e-4)


def test_closure_is_a_planted_plateau_and_nothing_else():
    surface = 0.04 * (1 - np.exp(-PRESSURE))
    pores = hyperbola(30, 0.3, 1)
    assert capillary.closure(PRESSURE, surface + pores) == pytest.approx(0.04, abs=1e-3)
    assert capillary.closure(PRESSURE, pores) == 0
    assert capillary.closure(PRESSURE, hyperbola(0.7, 0.4, 1)) == 0


def test_archies_intervals_hold_the_truth_four_times_in_five():
    random, held = np.random.default_rng(2), []
    for _ in range(500):
        porosity = random.uniform(0.08, 0.3, 5)
        factor = 0.8 * porosity**-2.1 * random.lognormal(0, 0.1, 5)
        a, m = electrical.tortuosity_and_cementation(porosity, factor)
        alone = electrical.cementation(porosity, factor, a=0.8)
        held.append([f.low < true < f.high for f, true in ((a, 0.8), (m, 2.1), (alone, 2.1))])
    assert np.mean(held, axis=0) == pytest.approx(0.8, abs=0.05)
