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
    """Water saturation of clean rock.

    Equation::

        Sw = (a rw / (porosity**m rt)) ** (1 / n)

    It holds where only the pore water conducts, and reads high in shaly rock. Values above 1 show
    that Rw is too high.

    Args:
        rt: True resistivity, in ohm.m.
        porosity: Total or effective porosity, as a fraction.
        rw: Water resistivity at formation temperature, in ohm.m.
        a: Tortuosity factor, without unit.
        m: Cementation exponent, without unit.
        n: Saturation exponent, without unit.

    Returns:
        Water saturation, as a fraction of the porosity given. It is not clipped.

    Source: Archie (1942).
    """
    return (1 / (_positive(rt) * _pore_conductivity(porosity, rw, a, m))) ** (1 / n)


@np.errstate(all="ignore")
def simandoux(
    rt: Array, phie: Array, vsh: Array, *, rw: Values, rsh: Values, a: Values, m: Values, n: Values
) -> Array:
    """Water saturation of shaly sand, by Simandoux's original law.

    Equation::

        1 / rt = phie**m Sw**n / (a rw) + vsh / rsh

    The shale conducts alike at any saturation. NaN where it alone conducts more than the rock does:
    no saturation fits, and 0 would call such rock full of oil.

    Args:
        rt: True resistivity, in ohm.m.
        phie: Effective porosity, as a fraction.
        vsh: Shale volume, as a fraction.
        rw: Water resistivity at formation temperature, in ohm.m.
        rsh: Resistivity of shale, in ohm.m.
        a: Tortuosity factor, without unit.
        m: Cementation exponent, without unit.
        n: Saturation exponent, without unit.

    Returns:
        Water saturation, as a fraction of the effective porosity. It is not clipped.

    Source: Simandoux (1963); Purificação (2016), equation 4.18, with epsilon 1.
    """
    excess = _not_negative(1 / _positive(rt) - _not_negative(vsh) / _positive(rsh))
    return (excess / _pore_conductivity(phie, rw, a, m)) ** (1 / n)


@np.errstate(all="ignore")
def modified_simandoux(
    rt: Array, phie: Array, vsh: Array, *, rw: Values, rsh: Values, a: Values, m: Values, n: Values
) -> Array:
    """Water saturation of shaly sand, by Bardon and Pied's form of Simandoux's law.

    Equation::

        1 / rt = phie**m Sw**n / (a rw) + vsh Sw / rsh

    It is solved for any positive n. Other software gives this name to a form with a factor
    ``1 - vsh``; there is none here. Without pores, ``Sw = rsh / (vsh rt)``.

    Args:
        rt: True resistivity, in ohm.m.
        phie: Effective porosity, as a fraction.
        vsh: Shale volume, as a fraction.
        rw: Water resistivity at formation temperature, in ohm.m.
        rsh: Resistivity of shale, in ohm.m.
        a: Tortuosity factor, without unit.
        m: Cementation exponent, without unit.
        n: Saturation exponent, without unit.

    Returns:
        Water saturation, as a fraction of the effective porosity. It is not clipped.

    Source: Bardon and Pied (1969); Purificação (2016), equations 4.19 and 4.21.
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
    """Water saturation of shaly sand, by the Indonesia equation.

    Equation::

        1 / sqrt(rt) = (vsh**(1 - vsh / 2) / sqrt(rsh) + sqrt(phie**m / (a rw))) Sw**(n / 2)

    It is empirical, and meant for very shaly sand with fresh water. Without shale it is `archie`.

    Args:
        rt: True resistivity, in ohm.m.
        phie: Effective porosity, as a fraction.
        vsh: Shale volume, as a fraction.
        rw: Water resistivity at formation temperature, in ohm.m.
        rsh: Resistivity of shale, in ohm.m.
        a: Tortuosity factor, without unit.
        m: Cementation exponent, without unit.
        n: Saturation exponent, without unit.

    Returns:
        Water saturation, as a fraction of the effective porosity. It is not clipped.

    Source: Poupon and Leveaux (1971).
    """
    shale = _not_negative(vsh) ** (1 - vsh / 2) / np.sqrt(_positive(rsh))
    wet: Array = (shale + np.sqrt(_pore_conductivity(phie, rw, a, m))) ** 2
    return (1 / (_positive(rt) * wet)) ** (1 / n)


@np.errstate(all="ignore")
def waxman_smits(
    rt: Array, phit: Array, *, qv: Values, b: Values, rw: Values, a: Values, m: Values, n: Values
) -> Array:
    """Total water saturation of shaly sand, from the exchange capacity of its clay.

    Equation::

        1 / rt = phit**m Swt**n / a (1 / rw + b qv / Swt)

    It holds for clay that is dispersed in the pores. `a`, `m` and `n` are the clay-corrected
    values, not Archie's. NaN unless n > 1.

    Args:
        rt: True resistivity, in ohm.m.
        phit: Total porosity, as a fraction.
        qv: Cation exchange capacity, in meq/cm3 of pore space.
        b: Counterion conductance, as from `juhasz_b`, in (S/m)/(meq/cm3).
        rw: Water resistivity at formation temperature, in ohm.m.
        a: Tortuosity factor, without unit.
        m: Cementation exponent, without unit.
        n: Saturation exponent, without unit.

    Returns:
        Water saturation, as a fraction of the total porosity. It is not clipped.

    Source: Waxman and Smits (1968).
    """
    pores = _pore_conductivity(phit, rw, a, m) * _positive(rt)
    return _total_saturation(pores, _not_negative(b * qv) * rw, n)


@np.errstate(all="ignore")
def juhasz_b(temperature: Values, *, rw: Values) -> Array:
    """The counterion conductance B that `waxman_smits` needs.

    Equation::

        B = (-1.28 + 0.225 T - 0.0004059 T**2) / (1 + rw**1.23 (0.045 T - 0.27))

    It is an empirical fit. NaN at 6 degC and below, where it changes sign.

    Args:
        temperature: Formation temperature T, in degC.
        rw: Water resistivity at formation temperature, in ohm.m.

    Returns:
        B, in (S/m)/(meq/cm3).

    Source: Juhász (1981).
    """
    t: Array = np.where(temperature > 6, temperature, np.nan)
    in_brine: Array = -1.28 + 0.225 * t - 0.0004059 * t**2
    freshness: Array = _positive(rw) ** 1.23 * (0.045 * t - 0.27)
    return in_brine / (1 + freshness)


@np.errstate(all="ignore")
def dual_water(
    rt: Array, phit: Array, *, swb: Values, rwb: Values, rw: Values, a: Values, m: Values, n: Values
) -> Array:
    """Total water saturation of shaly sand that holds free and clay-bound water.

    Equation::

        1 / rt = phit**m Swt**n / a (1 / rw + swb / Swt (1 / rwb - 1 / rw))

    It holds if the bound water is like that of the shale beds. NaN unless n > 1.

    Args:
        rt: True resistivity, in ohm.m.
        phit: Total porosity, as a fraction.
        swb: Clay-bound water, ``1 - PHIE / PHIT``, as a fraction of the total porosity.
        rwb: Its resistivity, the `apparent_water_resistivity` of shale, in ohm.m.
        rw: Water resistivity at formation temperature, in ohm.m.
        a: Tortuosity factor, without unit.
        m: Cementation exponent, without unit.
        n: Saturation exponent, without unit.

    Returns:
        Water saturation, as a fraction of the total porosity. It is not clipped.

    Source: Clavier, Coates and Dumanoir (1977).
    """
    pores = _pore_conductivity(phit, rw, a, m) * _positive(rt)
    return _total_saturation(pores, _not_negative(swb) * (rw / _positive(rwb) - 1), n)


@np.errstate(all="ignore")
def total_to_effective(swt: Array, phit: Array, phie: Array) -> Array:
    """The effective saturation that has the same hydrocarbon volume as a total one.

    Equation::

        Sw = 1 - (1 - swt) phit / phie

    It holds if all the hydrocarbon is in the effective pores. It is 1 where there are none, and
    negative where `swt` is below the bound-water saturation.

    Args:
        swt: Water saturation, as a fraction of the total porosity.
        phit: Total porosity, as a fraction.
        phie: Effective porosity, as a fraction.

    Returns:
        Water saturation, as a fraction of the effective porosity. It is not clipped.

    Source: Definition.
    """
    no_pores = (phie == 0) & ~np.isnan(swt + phit)
    return np.where(no_pores, 1.0, 1 - (1 - swt) * phit / _not_negative(phie))


@np.errstate(all="ignore")
def apparent_water_resistivity(rt: Array, porosity: Array, *, a: Values, m: Values) -> Array:
    """The water resistivity that would make the rock full of water.

    Equation::

        Rwa = rt porosity**m / a

    It is Rw in clean, water-bearing rock, and more where there is hydrocarbon.

    Args:
        rt: True resistivity, in ohm.m.
        porosity: Total or effective porosity, as a fraction.
        a: Tortuosity factor, without unit.
        m: Cementation exponent, without unit.

    Returns:
        Rwa at formation temperature, in ohm.m.

    Source: Archie (1942), with a saturation of 1.
    """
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
