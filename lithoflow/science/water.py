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
    """A brine's resistivity at another temperature.

    Equation::

        R = resistivity (from_temperature + 21.5) / (to_temperature + 21.5)

    It is an empirical law for NaCl solutions. NaN at -21.5 degC and below, where it has no meaning.

    Args:
        resistivity: The known resistivity, in ohm.m.
        from_temperature: The temperature at which it is known, in degC.
        to_temperature: The temperature at which it is wanted, in degC.

    Returns:
        Resistivity at `to_temperature`, in ohm.m.

    Source: Arps.
    """
    before = np.add(from_temperature, _ARPS_OFFSET)
    after = np.add(to_temperature, _ARPS_OFFSET)
    return np.where((before > 0) & (after > 0), resistivity * (before / after), np.nan)


@np.errstate(all="ignore")
def rw_from_salinity(salinity: Values, *, temperature: Values) -> Array:
    """The resistivity of a NaCl solution.

    Equation::

        Rw = 0.0123 + 3647.5 / salinity**0.955

    That holds at 75 degF, and `arps` takes it to `temperature`. For other salts, give the
    equivalent in NaCl.

    Args:
        salinity: NaCl by weight, in ppm.
        temperature: Temperature of the water, in degC.

    Returns:
        Rw at `temperature`, in ohm.m.

    Source: Bateman and Konen (1977).
    """
    rw = 0.0123 + 3647.5 / np.power(salinity, 0.955)
    return arps(rw, from_temperature=CHART_TEMPERATURE, to_temperature=temperature)


@np.errstate(all="ignore")
def salinity_from_rw(rw: Values, *, temperature: Values) -> Array:
    """The NaCl salinity of a water: the inverse of `rw_from_salinity`.

    Equation::

        salinity = (3647.5 / (Rw75 - 0.0123)) ** (1 / 0.955)

    Rw75 is `rw` taken to 75 degF by `arps`. NaN for a brine too conductive for the law.

    Args:
        rw: Water resistivity at `temperature`, in ohm.m.
        temperature: Temperature of the water, in degC.

    Returns:
        NaCl by weight, in ppm.

    Source: Bateman and Konen (1977).
    """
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
    """The resistivity of mud filtrate, from that of the mud.

    Equation::

        Rmf = factor rm**1.07

    It holds at 75 degF, for water-based mud of 0.1 to 10 ohm.m.

    Args:
        rm: Mud resistivity at 75 degF, in ohm.m.
        factor: Km, without unit: 0.847, 0.708, 0.584, 0.488, 0.412, 0.380 and 0.350 for mud of 10,
            11, 12, 13, 14, 16 and 18 lb/gal.

    Returns:
        Rmf at 75 degF, in ohm.m.

    Source: Overton and Lipson.
    """
    return np.asarray(factor * np.power(rm, 1.07))


def mudcake_resistivity(rm: Values, *, rmf: Values) -> Array:
    """The resistivity of mudcake, from those of the mud and its filtrate.

    Equation::

        Rmc = 0.69 rmf (rm / rmf)**2.65

    It holds for water-based mud, with all three at any one temperature. It is less certain than
    `filtrate_resistivity`.

    Args:
        rm: Mud resistivity, in ohm.m.
        rmf: Filtrate resistivity, in ohm.m.

    Returns:
        Rmc, in ohm.m.

    Source: Overton and Lipson.
    """
    return np.asarray(0.69 * rmf * np.divide(rm, rmf) ** 2.65)


@np.errstate(all="ignore")
def rw_from_sp(ssp: Values, *, rmf: Values, temperature: Values) -> Array:
    """Water resistivity from the static spontaneous potential.

    Equation::

        Rmfe = 0.85 Rmf if Rmf > 0.1, else (146 Rmf - 5) / (337 Rmf + 77)
        Rwe = Rmfe 10**(ssp / (61 + 0.133 T))
        Rw = 10**(0.69 Rwe - 0.24) - 0.58 if Rwe > 0.12, else (77 Rwe + 5) / (146 - 337 Rwe)

    T is the temperature in degF. These resistivities are at 75 degF; `arps` takes them there and
    back. It holds in thick, clean, water-bearing beds with NaCl water. The branches of the fits do
    not meet. NaN if no brine is that conductive.

    Args:
        ssp: Static SP, in mV; negative where the water is saltier than the filtrate.
        rmf: Filtrate resistivity at `temperature`, in ohm.m.
        temperature: Formation temperature, in degC.

    Returns:
        Rw at `temperature`, in ohm.m.

    Source: Bateman and Konen (1977).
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
