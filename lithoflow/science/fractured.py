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
    """``PHIT - PHIS``: the pores that the sonic misses, vugs as well as fractures.

    NaN where PHIS is the larger, as the sonic then does not see the matrix alone. A negative PHIS
    counts as 0.
    """
    difference = phit - np.maximum(phis, 0)
    return np.where(difference > -1e-9, np.maximum(difference, 0), np.nan)


@np.errstate(all="ignore")
def rasmus_m(phit: Array, phifrac: Array, *, matrix_m: Values) -> Array:
    """``m = log(PHIS**matrix_m (1 - PHIFRAC) + PHIFRAC) / log(PHIT)`` (Rasmus 1983).

    Matrix and fractures conduct in parallel, and PHIS is ``PHIT - PHIFRAC``. This is Laranjeira's
    equation 2. It is `matrix_m` without fractures, and 1 without matrix porosity.
    """
    conductivity = np.maximum(phit - phifrac, 0) ** matrix_m * (1 - phifrac) + phifrac
    return np.where((phit > 0) & (phit < 1), np.log(conductivity) / np.log(phit), np.nan)


@np.errstate(all="ignore")
def ppw_parameter(rt: Array, phis: Array, *, a: Values, m: Values) -> Array:
    """Porter, Pickett and Whitman's ``P = Rt (DT - matrix_dt)**m``, scaled to ohm.m.

    It is divided by ``a (fluid_dt - matrix_dt)**m``. In one rock that is a constant, which cancels
    in the saturation. Between rocks of different a and m, it makes P comparable.
    """
    return np.where(rt > 0, rt * np.maximum(phis, 0) ** m / a, np.nan)


@np.errstate(all="ignore")
def ppw_saturation(p: Array, *, water_p: Values, n: Values) -> Array:
    """``Sw = (P / water_p) ** (-1 / n)``, with `water_p` the median P of water. Not clipped."""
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
    cut = np.argmax(explained * (np.minimum(share, 1 - share) >= _LEAST_SHARE))
    return (float(lower[cut]), float(upper[cut])) if explained[cut] > _BIMODAL else None
