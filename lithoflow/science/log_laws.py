"""Published laws that give one log from another. Slowness is in us/ft and density in g/cm3."""

import numpy as np

from lithoflow.science import shear
from lithoflow.science.arrays import Array

_US_FT = 304_800.0  # slowness times velocity in m/s
_GARDNER = 0.23  # for ft/s
_FAUST = 1948.0  # for ft/s and ft
_FOOT = 0.3048


def gardner_density(dt: Array) -> Array:
    """``density = 0.23 V**0.25``, with V in ft/s (Gardner, Gardner and Gregory 1974).

    It is a mean of brine-filled sedimentary rocks, and does not hold in salt, coal or anhydrite.
    """
    return _GARDNER * (1e6 / dt) ** 0.25


def gardner_slowness(density: Array) -> Array:
    """The slowness at which `gardner_density` gives this density."""
    return 1e6 / (density / _GARDNER) ** 4


def faust_slowness(rt: Array, depth: Array) -> Array:
    """``V = 1948 (Z Rt)**(1 / 6)``, in ft/s, ft and ohm.ft (Faust 1953).

    `depth` is vertical, in m, and `rt` in ohm.m. Hydrocarbon makes the rock seem too fast.
    """
    return 1e6 / (_FAUST * (depth * rt / _FOOT**2) ** (1 / 6))


def shear_slowness(dt: Array, vsh: Array) -> Array:
    """That of brine-filled sandstone and shale (Greenberg and Castagna 1992)."""
    vs = shear.greenberg_castagna(_US_FT / dt, {"sandstone": 1 - vsh, "shale": vsh})
    return np.asarray(_US_FT / vs)
