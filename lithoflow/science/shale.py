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
    """The gamma-ray index, which is the linear shale volume.

    Equation::

        index = (gr - gr_clean) / (gr_shale - gr_clean)

    It holds where shale is the only radioactive part of the rock: radioactive sands read as shale.
    NaN unless shale reads above clean rock.

    Args:
        gr: Gamma ray, in gAPI.
        gr_clean: Gamma ray of clean rock, in gAPI.
        gr_shale: Gamma ray of shale, in gAPI.

    Returns:
        Shale volume, as a fraction of the rock.

    Source: Purificação (2016), equation 4.9.
    """
    return np.where(gr_shale > gr_clean, (gr - gr_clean) / (gr_shale - gr_clean), np.nan)


@np.errstate(all="ignore")
def clavier(index: Array) -> Array:
    """Shale volume by Clavier's law.

    Equation::

        VSH = 1.7 - sqrt(3.38 - (index + 0.7)**2)

    It holds for an index of 0 to 1. Outside that range the result is the index itself.

    Args:
        index: The `gamma_ray_index`, as a fraction.

    Returns:
        Shale volume, as a fraction of the rock.

    Source: Clavier, Hoyle and Meunier (1971); Purificação (2016), equation 4.10.
    """
    return _within_limits(index, 1.7 - np.sqrt(3.38 - (index + 0.7) ** 2))


@np.errstate(all="ignore")
def larionov_older(index: Array) -> Array:
    """Shale volume by Larionov's law for pre-Tertiary rock.

    Equation::

        VSH = 0.33 (2**(2 index) - 1)

    It holds for an index of 0 to 1, and gives 0.99 at 1. Outside that range the result is the index
    itself.

    Args:
        index: The `gamma_ray_index`, as a fraction.

    Returns:
        Shale volume, as a fraction of the rock.

    Source: Larionov (1969); Purificação (2016), equation 4.11.
    """
    return _within_limits(index, 0.33 * (np.exp2(2 * index) - 1))


@np.errstate(all="ignore")
def larionov_tertiary(index: Array) -> Array:
    """Shale volume by Larionov's law for Tertiary rock.

    Equation::

        VSH = 0.083 (2**(3.7 index) - 1)

    It holds for an index of 0 to 1, and gives 0.996 at 1. Outside that range the result is the
    index itself.

    Args:
        index: The `gamma_ray_index`, as a fraction.

    Returns:
        Shale volume, as a fraction of the rock.

    Source: Larionov (1969).
    """
    return _within_limits(index, 0.083 * (np.exp2(3.7 * index) - 1))


@np.errstate(all="ignore")
def stieber(index: Array) -> Array:
    """Shale volume by Stieber's law.

    Equation::

        VSH = index / (3 - 2 index)

    It holds for an index of 0 to 1. Outside that range the result is the index itself.

    Args:
        index: The `gamma_ray_index`, as a fraction.

    Returns:
        Shale volume, as a fraction of the rock.

    Source: Stieber (1970).
    """
    return _within_limits(index, index / (3 - 2 * index))


@np.errstate(all="ignore")
def neutron_density(nphi: Array, phid: Array, *, nphi_shale: Values, phid_shale: Values) -> Array:
    """Shale volume from the separation of the neutron and density porosities.

    Equation::

        VSH = (nphi - phid) / (nphi_shale - phid_shale)

    It holds in liquid-filled rock, with all four porosities on the scale of the same matrix. Gas
    makes the result low or negative. NaN unless the neutron reads above the density porosity in
    shale.

    Args:
        nphi: Neutron porosity, as a fraction.
        phid: Density porosity, as a fraction.
        nphi_shale: Neutron porosity of shale, as a fraction.
        phid_shale: Density porosity of shale, as a fraction.

    Returns:
        Shale volume, as a fraction of the rock.

    Source: Purificação (2016), equation 4.12.
    """
    return np.where(nphi_shale > phid_shale, (nphi - phid) / (nphi_shale - phid_shale), np.nan)


def minimum(first: Array, *others: Array, neutron_density: Array | None = None) -> Array:
    """The least of several shale volumes, since each tends to read high.

    Equation::

        VSH = min(first, *others, neutron_density)

    The neutron-density volume is left out where it is negative, which shows light hydrocarbon and
    says nothing of shale. NaN where any volume is missing.

    Args:
        first: A shale volume, as a fraction.
        *others: More shale volumes, each as a fraction.
        neutron_density: The volume from the function of that name, if any, as a fraction.

    Returns:
        Shale volume, as a fraction of the rock.

    Source: Purificação (2016), section 4.6.2.
    """
    least: Array = functools.reduce(np.minimum, others, first)
    if neutron_density is None:
        return least
    return np.where(neutron_density < 0, least, np.minimum(least, neutron_density))


def _within_limits(index: Array, volume: Array) -> Array:
    return np.where((index > 0) & (index <= 1), volume, index)
