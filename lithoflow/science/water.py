"""Resistivity of formation water and mud, in ohm.m, at temperatures in degC."""

from collections.abc import Mapping

import numpy as np

from lithoflow.science.arrays import Array, Values
from lithoflow.science.estimates import Estimate

__all__ = [
    "arps",
    "filtrate_resistivity",
    "mudcake_resistivity",
    "rw_from_salinity",
    "rw_from_sp",
    "salinity_from_rw",
]

CHART_TEMPERATURE = (75 - 32) / 1.8
"""75 degF, at which the empirical laws are stated."""

ION_MULTIPLIERS = {
    **{"Na": 1.0, "K": 0.9, "Mg": 2.0, "Ca": 1.3},
    **{"Cl": 1.0, "Br": 0.44, "I": 0.28, "HCO3": 0.35, "SO4": 0.5},
}
"""Laranjeira (1991), Table 1. They hold near `ION_MULTIPLIER_SOLIDS`."""
ION_MULTIPLIER_SOLIDS = 13_670.0  # ppm

FILTRATE_FACTORS = {10: 0.847, 11: 0.708, 12: 0.584, 13: 0.488, 14: 0.412, 16: 0.380, 18: 0.350}
"""Overton and Lipson's Km, by mud weight in lb/gal."""

_ARPS_OFFSET = 21.5  # degC
_FEWEST_SP_SAMPLES = 10
_LEAST_GR_CONTRAST = 30.0  # gAPI
_MOST_BASELINE_DRIFT = 15.0  # mV


@np.errstate(all="ignore")
def arps(resistivity: Values, *, from_temperature: Values, to_temperature: Values) -> Array:
    """A brine's resistivity at another temperature: ``R2 = R1 (T1 + 21.5) / (T2 + 21.5)`` (Arps).

    NaN at -21.5 degC and below, where the law has no meaning.
    """
    before = np.add(from_temperature, _ARPS_OFFSET)
    after = np.add(to_temperature, _ARPS_OFFSET)
    return np.where((before > 0) & (after > 0), resistivity * (before / after), np.nan)


@np.errstate(all="ignore")
def rw_from_salinity(salinity: Values, *, temperature: Values) -> Array:
    """Resistivity of a NaCl solution of `salinity` ppm by weight (Bateman and Konen 1977).

    ``0.0123 + 3647.5 / salinity**0.955`` at 75 degF, taken to `temperature` by `arps`.
    """
    rw = 0.0123 + 3647.5 / np.power(salinity, 0.955)
    return arps(rw, from_temperature=CHART_TEMPERATURE, to_temperature=temperature)


@np.errstate(all="ignore")
def salinity_from_rw(rw: Values, *, temperature: Values) -> Array:
    """The inverse of `rw_from_salinity`. NaN for a brine too conductive for that law."""
    excess = arps(rw, from_temperature=temperature, to_temperature=CHART_TEMPERATURE) - 0.0123
    return np.where(excess > 0, (3647.5 / excess) ** (1 / 0.955), np.nan)


def nacl_equivalent(ions: Mapping[str, float], *, multipliers: Mapping[str, float]) -> float:
    """The ppm of NaCl that conducts as these ions do: each one's ppm times its multiplier."""
    return sum(ppm * multipliers[ion] for ion, ppm in ions.items())


def filtrate_factor(mud_weight: Values) -> Array:
    """Km for a mud weight in lb/gal. Beyond 10 to 18 it keeps its value at the nearer end."""
    return np.asarray(
        np.interp(mud_weight, list(FILTRATE_FACTORS), list(FILTRATE_FACTORS.values()))
    )


def filtrate_resistivity(rm: Values, *, factor: Values) -> Array:
    """``Rmf = Km Rm**1.07`` (Overton and Lipson), at 75 degF, for Rm of 0.1 to 10."""
    return np.asarray(factor * np.power(rm, 1.07))


def mudcake_resistivity(rm: Values, *, rmf: Values) -> Array:
    """``Rmc = 0.69 Rmf (Rm / Rmf)**2.65`` (Overton and Lipson), at any one temperature."""
    return np.asarray(0.69 * rmf * np.divide(rm, rmf) ** 2.65)


@np.errstate(all="ignore")
def rw_from_sp(ssp: Values, *, rmf: Values, temperature: Values) -> Array:
    """Rw from the static SP in mV, which is negative where the water is saltier than the filtrate.

    ``Rwe = Rmfe 10**(SSP / K)`` with ``K = 61 + 0.133 T(degF)``. Equivalent and true
    resistivities are related at 75 degF by Bateman and Konen's fits, whose branches do not meet.
    `rmf` and the result are at `temperature`. NaN if no brine is that conductive.
    """
    cool = arps(rmf, from_temperature=temperature, to_temperature=CHART_TEMPERATURE)
    rmfe = np.where(cool > 0.1, 0.85 * cool, (146 * cool - 5) / (337 * cool + 77))
    rwe = rmfe * 10 ** (ssp / (61 + 0.133 * (1.8 * temperature + 32)))
    rw = np.where(rwe > 0.12, 10 ** (0.69 * rwe - 0.24) - 0.58, (77 * rwe + 5) / (146 - 337 * rwe))
    rw = np.where(rwe > 0, rw, np.nan)
    return arps(rw, from_temperature=CHART_TEMPERATURE, to_temperature=temperature)


def static_sp(sp: Array, gr: Array) -> Estimate:
    """The median SP of the cleanest tenth of the rock, less that of the shaliest tenth."""
    known = ~np.isnan(sp + gr)
    sp, gr = sp[known], gr[known]
    if len(gr) < 10 * _FEWEST_SP_SAMPLES:
        return Estimate(np.nan, len(gr), "too few depths have both SP and GR")
    clean_gr, shale_gr = np.percentile(gr, [10, 90])
    if shale_gr - clean_gr < _LEAST_GR_CONTRAST:
        return Estimate(np.nan, len(gr), "GR does not show both clean rock and shale")
    clean, shale = sp[gr <= clean_gr], sp[gr >= shale_gr]
    drift = max(np.ptp(np.percentile(readings, [10, 90])) for readings in (clean, shale))
    doubt = f"SP varies by {drift:.0f} mV within clean rock or shale"
    value = float(np.median(clean) - np.median(shale))
    return Estimate(value, len(clean) + len(shale), doubt if drift > _MOST_BASELINE_DRIFT else None)
