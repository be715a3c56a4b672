"""Shale volume, as a fraction of the rock.

The curved gamma-ray laws hold for an index of 0 to 1. Outside that range, where some have a
pole or no value, they return the index itself, so a reading beyond the limits stays beyond them.
"""

import functools

import numpy as np

from lithoflow.science.arrays import Array, Values

__all__ = [
    "clavier",
    "gamma_ray_index",
    "larionov_older",
    "larionov_tertiary",
    "minimum",
    "neutron_density",
    "stieber",
]


@np.errstate(all="ignore")
def gamma_ray_index(gr: Array, *, gr_clean: Values, gr_shale: Values) -> Array:
    """The linear shale volume: ``(GR - GRclean) / (GRshale - GRclean)``.

    NaN unless shale reads above clean rock. Radioactive sands read as shale.
    """
    return np.where(gr_shale > gr_clean, (gr - gr_clean) / (gr_shale - gr_clean), np.nan)


@np.errstate(all="ignore")
def clavier(index: Array) -> Array:
    """``1.7 - sqrt(3.38 - (index + 0.7)**2)`` (Clavier; Purificação 2016, equation 4.10)."""
    return _within_limits(index, 1.7 - np.sqrt(3.38 - (index + 0.7) ** 2))


@np.errstate(all="ignore")
def larionov_older(index: Array) -> Array:
    """``0.33 (2**(2 index) - 1)``, for pre-Tertiary rock (Larionov 1969); 0.99 at index 1."""
    return _within_limits(index, 0.33 * (np.exp2(2 * index) - 1))


@np.errstate(all="ignore")
def larionov_tertiary(index: Array) -> Array:
    """``0.083 (2**(3.7 index) - 1)``, for Tertiary rock (Larionov 1969); 0.996 at index 1."""
    return _within_limits(index, 0.083 * (np.exp2(3.7 * index) - 1))


@np.errstate(all="ignore")
def stieber(index: Array) -> Array:
    """``index / (3 - 2 index)`` (Stieber 1970)."""
    return _within_limits(index, index / (3 - 2 * index))


@np.errstate(all="ignore")
def neutron_density(nphi: Array, phid: Array, *, nphi_shale: Values, phid_shale: Values) -> Array:
    """``(NPHI - PHID) / (NPHIshale - PHIDshale)`` (Purificação 2016, equation 4.12).

    All four porosities are fractions on the scale of the same matrix. Gas makes the result low
    or negative. NaN unless the neutron reads above the density porosity in shale.
    """
    return np.where(nphi_shale > phid_shale, (nphi - phid) / (nphi_shale - phid_shale), np.nan)


def minimum(first: Array, *others: Array, neutron_density: Array | None = None) -> Array:
    """The least of several shale volumes, since each tends to read high.

    The `neutron_density` volume is left out where it is negative, which shows light hydrocarbon
    and says nothing of shale (Purificação 2016, section 4.6.2). NaN where any volume is missing.
    """
    least: Array = functools.reduce(np.minimum, others, first)
    if neutron_density is None:
        return least
    return np.where(neutron_density < 0, least, np.minimum(least, neutron_density))


def _within_limits(index: Array, volume: Array) -> Array:
    return np.where((index > 0) & (index <= 1), volume, index)
