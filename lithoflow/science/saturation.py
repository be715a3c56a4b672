"""Water saturation from resistivity.

Resistivities are in ohm.m at formation temperature. Results are fractions, not clipped: values
above 1 show that Rw is too high, and rock with nothing to conduct (no pores, no shale) gives
infinity. A negative porosity or shale volume, or a resistivity that is not positive, gives NaN.
With Rxo and Rmf in place of Rt and Rw, each law gives the flushed-zone saturation.
"""

from collections.abc import Callable

import numpy as np

from lithoflow.science.arrays import Array, Values

__all__ = [
    "apparent_water_resistivity",
    "archie",
    "dual_water",
    "indonesia",
    "juhasz_b",
    "modified_simandoux",
    "simandoux",
    "total_to_effective",
    "waxman_smits",
]

_MAX_ITERATIONS = 60
# Newton's method squares the error, so after a step this small only rounding is left.
_LAST_STEP = 1e-9


@np.errstate(all="ignore")
def archie(rt: Array, porosity: Array, *, rw: Values, a: Values, m: Values, n: Values) -> Array:
    """Water saturation of clean rock: ``Sw = (a Rw / (porosity**m Rt)) ** (1 / n)`` (Archie 1942).

    It is a fraction of whichever porosity is given, total or effective, and reads high in shaly
    rock.
    """
    return (1 / (_positive(rt) * _pore_conductivity(porosity, rw, a, m))) ** (1 / n)


@np.errstate(all="ignore")
def simandoux(
    rt: Array, phie: Array, vsh: Array, *, rw: Values, rsh: Values, a: Values, m: Values, n: Values
) -> Array:
    """Effective saturation from effective porosity, by the original law of Simandoux (1963).

    ``1/Rt = PHIE**m Sw**n / (a Rw) + VSH / Rsh`` (Purificação 2016, equation 4.18, with
    epsilon 1). NaN where the shale alone conducts more than the rock does: no saturation fits,
    and 0 would call such rock full of oil.
    """
    excess = _not_negative(1 / _positive(rt) - _not_negative(vsh) / _positive(rsh))
    return (excess / _pore_conductivity(phie, rw, a, m)) ** (1 / n)


@np.errstate(all="ignore")
def modified_simandoux(
    rt: Array, phie: Array, vsh: Array, *, rw: Values, rsh: Values, a: Values, m: Values, n: Values
) -> Array:
    """Effective saturation from effective porosity, by Bardon and Pied's (1969) Simandoux.

    ``1/Rt = PHIE**m Sw**n / (a Rw) + VSH Sw / Rsh``, which for n = 2 is equation 4.21 of
    Purificação (2016). There is no factor ``1 - VSH``. Without pores, ``Sw = Rsh / (VSH Rt)``.
    """
    pores = _pore_conductivity(phie, rw, a, m) * _positive(rt)
    shale = _not_negative(vsh) / _positive(rsh) * rt

    def misfit(log_sw: Array) -> tuple[Array, Array]:
        in_pores, in_shale = pores * np.exp(n * log_sw), shale * np.exp(log_sw)
        total = in_pores + in_shale
        return np.log(total), (n * in_pores + in_shale) / total

    return _newton(misfit, np.minimum(pores ** (-1 / _positive(n)), 1 / shale))


@np.errstate(all="ignore")
def indonesia(
    rt: Array, phie: Array, vsh: Array, *, rw: Values, rsh: Values, a: Values, m: Values, n: Values
) -> Array:
    """Effective saturation from effective porosity (Poupon and Leveaux 1971).

    ``1/sqrt(Rt) = (VSH**(1 - VSH/2) / sqrt(Rsh) + sqrt(PHIE**m / (a Rw))) Sw**(n/2)``.
    """
    shale = _not_negative(vsh) ** (1 - vsh / 2) / np.sqrt(_positive(rsh))
    wet: Array = (shale + np.sqrt(_pore_conductivity(phie, rw, a, m))) ** 2
    return (1 / (_positive(rt) * wet)) ** (1 / n)


@np.errstate(all="ignore")
def waxman_smits(
    rt: Array, phit: Array, *, qv: Values, b: Values, rw: Values, a: Values, m: Values, n: Values
) -> Array:
    """Total saturation from total porosity (Waxman and Smits 1968).

    ``1/Rt = PHIT**m Swt**n / a (1/Rw + B Qv / Swt)``. `qv` is the exchange capacity in meq per
    cm3 of pore space and `b` the counterion conductance (`juhasz_b`). `a`, `m` and `n` are the
    clay-corrected a*, m* and n*; NaN unless n > 1.
    """
    pores = _pore_conductivity(phit, rw, a, m) * _positive(rt)
    return _total_saturation(pores, _not_negative(b * qv) * rw, n)


@np.errstate(all="ignore")
def juhasz_b(temperature: Values, *, rw: Values) -> Array:
    """Waxman and Smits's B in (S/m) / (meq/cm3), at `temperature` in degC (Juhász 1981).

    ``(-1.28 + 0.225 T - 0.0004059 T**2) / (1 + Rw**1.23 (0.045 T - 0.27))``, with Rw at that
    temperature. NaN at 6 degC and below, where the fit changes sign.
    """
    t: Array = np.where(temperature > 6, temperature, np.nan)
    in_brine: Array = -1.28 + 0.225 * t - 0.0004059 * t**2
    freshness: Array = _positive(rw) ** 1.23 * (0.045 * t - 0.27)
    return in_brine / (1 + freshness)


@np.errstate(all="ignore")
def dual_water(
    rt: Array, phit: Array, *, swb: Values, rwb: Values, rw: Values, a: Values, m: Values, n: Values
) -> Array:
    """Total saturation from total porosity (Clavier, Coates and Dumanoir 1977).

    ``1/Rt = PHIT**m Swt**n / a (1/Rw + Swb / Swt (1/Rwb - 1/Rw))``. `swb` is the share of the
    pores that holds clay-bound water, ``1 - PHIE / PHIT``, and `rwb` that water's resistivity:
    the `apparent_water_resistivity` of shale. NaN unless n > 1.
    """
    pores = _pore_conductivity(phit, rw, a, m) * _positive(rt)
    return _total_saturation(pores, _not_negative(swb) * (rw / _positive(rwb) - 1), n)


@np.errstate(all="ignore")
def total_to_effective(swt: Array, phit: Array, phie: Array) -> Array:
    """Effective saturation with the same hydrocarbon volume: ``1 - (1 - Swt) PHIT / PHIE``.

    It is 1 where there is no effective porosity to hold hydrocarbon, and negative where Swt is
    below the bound-water saturation.
    """
    no_pores = (phie == 0) & ~np.isnan(swt + phit)
    return np.where(no_pores, 1.0, 1 - (1 - swt) * phit / _not_negative(phie))


@np.errstate(all="ignore")
def apparent_water_resistivity(rt: Array, porosity: Array, *, a: Values, m: Values) -> Array:
    """``Rwa = Rt porosity**m / a``: Rw in clean water-bearing rock, more with hydrocarbon."""
    return _positive(rt) * _not_negative(porosity) ** m / a


def _positive(values: Values) -> Array:
    return np.where(values > 0, values, np.nan)


def _not_negative(values: Values) -> Array:
    return np.where(values >= 0, np.abs(values), np.nan)


def _pore_conductivity(porosity: Array, rw: Values, a: Values, m: Values) -> Array:
    """Conductivity of the clean rock when full of water."""
    return _not_negative(porosity) ** m / (a * _positive(rw))


def _total_saturation(pores: Array, clay: Array, n: Values) -> Array:
    """The root of ``pores S**(n - 1) (S + clay) = 1``.

    `clay` is negative where bound water is fresher than free water. The root then lies above
    ``-clay``, so the unknown is the distance from that floor.
    """
    power = _positive(n - 1)
    floor, rest = np.maximum(-clay, 0), np.maximum(clay, 0)

    def misfit(log_distance: Array) -> tuple[Array, Array]:
        distance = np.exp(log_distance)
        sw, with_clay = distance + floor, distance + rest
        return np.log(pores * sw**power * with_clay), distance * (power / sw + 1 / with_clay)

    return floor + _newton(misfit, pores ** (-1 / (power + 1)))


def _newton(misfit: Callable[[Array], tuple[Array, Array]], start: Array) -> Array:
    """The positive root of `misfit`, which gives its value and slope at the log of the unknown.

    Each misfit here is convex and increasing in that log, and `start` is at or above the root, so
    the steps cannot overshoot. A depth stops on its own, so it never depends on the others.
    """
    log_root = np.log(start)
    moving = np.isfinite(log_root)
    for _ in range(_MAX_ITERATIONS):
        value, slope = misfit(log_root)
        step = np.where(moving, value / slope, 0.0)
        log_root = log_root - step
        moving = np.abs(step) > _LAST_STEP
        if not moving.any():
            break
    return np.where(moving, np.nan, np.exp(log_root))
