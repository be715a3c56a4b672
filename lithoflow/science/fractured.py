"""Saturation in fractured carbonates, after Laranjeira (1991), chapter 4."""

import numpy as np

from lithoflow.science.arrays import Array, Values
from lithoflow.science.estimates import Estimate

__all__ = ["fracture_porosity", "ppw_parameter", "ppw_saturation", "rasmus_m"]

_FEW_SAMPLES = 30
_BREAK = 3.0  # standard deviations above the water's median
_LEAST_SHARE = 0.05
# Cutting a normal population in two explains 0.64 of its variance, and a uniform one 0.75.
_BIMODAL = 0.8


def fracture_porosity(phit: Array, phis: Array) -> Array:
    """The pores that the sonic log misses: vugs as well as fractures.

    Equation::

        PHIFRAC = phit - phis

    It holds in clean rock. NaN where the sonic porosity is the larger, as the sonic then does not
    see the matrix alone. A negative sonic porosity counts as 0.

    Args:
        phit: Total porosity, as a fraction.
        phis: Sonic porosity, as a fraction.

    Returns:
        Fracture porosity, as a fraction of the rock.

    Source: Laranjeira (1991), sections 3.3 and 4.1.
    """
    difference = phit - np.maximum(phis, 0)
    return np.where(difference > -1e-9, np.maximum(difference, 0), np.nan)


@np.errstate(all="ignore")
def rasmus_m(phit: Array, phifrac: Array, *, matrix_m: Values) -> Array:
    """The cementation exponent of rock whose matrix and fractures conduct in parallel.

    Equation::

        m = log((phit - phifrac)**matrix_m (1 - phifrac) + phifrac) / log(phit)

    It holds in clean rock. It is `matrix_m` without fractures, and 1 without matrix porosity. NaN
    unless the total porosity is between 0 and 1.

    Args:
        phit: Total porosity, as a fraction.
        phifrac: The `fracture_porosity`, as a fraction.
        matrix_m: Cementation exponent of the unfractured rock, without unit.

    Returns:
        The cementation exponent, without unit.

    Source: Rasmus (1983); Laranjeira (1991), equation 2.
    """
    conductivity = np.maximum(phit - phifrac, 0) ** matrix_m * (1 - phifrac) + phifrac
    return np.where((phit > 0) & (phit < 1), np.log(conductivity) / np.log(phit), np.nan)


@np.errstate(all="ignore")
def ppw_parameter(rt: Array, phis: Array, *, a: Values, m: Values) -> Array:
    """Porter, Pickett and Whitman's P, scaled to a resistivity.

    Equation::

        P = rt phis**m / a

    Their ``rt (DT - matrix_dt)**m`` is divided here by ``a (fluid_dt - matrix_dt)**m``. In one rock
    that is a constant, which cancels in the saturation. Between rocks of different a and m, it
    makes P comparable. It holds in clean rock. A negative porosity counts as 0. NaN unless the
    resistivity is positive.

    Args:
        rt: True resistivity, in ohm.m.
        phis: Sonic porosity, as a fraction.
        a: Tortuosity factor, without unit.
        m: Cementation exponent, without unit.

    Returns:
        P, in ohm.m.

    Source: Porter, Pickett and Whitman (1969); Laranjeira (1991), section 4.2.
    """
    return np.where(rt > 0, rt * np.maximum(phis, 0) ** m / a, np.nan)


@np.errstate(all="ignore")
def ppw_saturation(p: Array, *, water_p: Values, n: Values) -> Array:
    """Water saturation from Porter, Pickett and Whitman's P, which needs no Rw.

    Equation::

        Sw = (p / water_p) ** (-1 / n)

    It holds in clean rock, over depths that share one water resistivity.

    Args:
        p: The `ppw_parameter`, in ohm.m.
        water_p: Its median in water-bearing rock, in ohm.m.
        n: Saturation exponent, without unit.

    Returns:
        Water saturation, as a fraction of the pores. It is not clipped.

    Source: Porter, Pickett and Whitman (1969); Laranjeira (1991), section 4.2.
    """
    return (p / water_p) ** (-1 / n)


def ppw_break(p: Array) -> Estimate:
    """The P at which the normal probability plot of its root leaves the water's straight line.

    The line is found from its lower half, which hydrocarbon cannot reach, and grown upward until
    it takes in no more samples. With no break, this is the largest P.
    """
    roots = np.sort(np.sqrt(p[np.isfinite(p)]))
    if len(roots) < _FEW_SAMPLES:
        return Estimate(np.nan, len(roots), f"too few samples: only {len(roots)}")
    wet = len(roots) // 4
    while True:
        median = roots[wet // 2]
        limit = median + _BREAK * max(median - roots[int(0.159 * wet)], 0.01 * median)
        if (reached := int(np.searchsorted(roots, limit, "right"))) <= wet:
            break
        wet = reached
    if wet > (1 - _LEAST_SHARE) * len(roots):
        doubt = "the plot has no break, so all is taken as water; so would an even oil column be"
        return Estimate(float(roots[-1] ** 2 * (1 + 1e-12)), len(roots), doubt)
    return Estimate(float(limit**2), len(roots))


def two_populations(porosity: Array) -> tuple[float, float] | None:
    """The mean of each mode, if porosity is bimodal: that alone can break the plot of P."""
    values = np.sort(porosity[np.isfinite(porosity)])
    if len(values) < _FEW_SAMPLES or values[0] == values[-1]:
        return None
    counts = np.arange(1, len(values))
    lower = np.cumsum(values)[:-1] / counts
    upper = (values.sum() - lower * counts) / counts[::-1]
    share = counts / len(values)
    explained = share * (1 - share) * (upper - lower) ** 2 / values.var()
    both_large = np.minimum(share, 1 - share) >= _LEAST_SHARE
    cut = np.argmax(np.where(both_large, explained, 0))
    return (float(lower[cut]), float(upper[cut])) if explained[cut] > _BIMODAL else None
