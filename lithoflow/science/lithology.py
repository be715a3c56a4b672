"""Crossplot coordinates that depend on the minerals and little on porosity.

Densities are in g/cm3, transit times in us/ft, and the neutron is a fraction on the limestone
scale. All assume liquid-filled pores: gas moves a point towards lighter minerals.
"""

import numpy as np

from lithoflow.science import porosity
from lithoflow.science.arrays import Array, Values
from lithoflow.science.end_points import END_POINTS

__all__ = [
    "apparent_matrix_density",
    "apparent_matrix_dt",
    "apparent_matrix_u",
    "m_value",
    "n_value",
]

SAME_POROSITY = 0.005
"""Neutron and density porosities this close mean limestone (Laranjeira 1991, section 3.1)."""

_CALCITE_DENSITY = END_POINTS["calcite"].responses["RHOB"]
_CALCITE_DT = END_POINTS["calcite"].responses["DT"]
_WATER_U = 0.398  # barns/cm3, fresh water


@np.errstate(all="ignore")
def m_value(rhob: Array, dt: Array, *, fluid_density: Values, fluid_dt: Values) -> Array:
    """``M = 0.01 (fluid_dt - DT) / (RHOB - fluid_density)`` (Laranjeira 1991, section 3.1)."""
    return np.where(rhob > fluid_density, 0.01 * (fluid_dt - dt) / (rhob - fluid_density), np.nan)


@np.errstate(all="ignore")
def n_value(rhob: Array, nphi: Array, *, fluid_density: Values) -> Array:
    """``N = (1 - NPHI) / (RHOB - fluid_density)`` (Laranjeira 1991, section 3.1)."""
    return np.where(rhob > fluid_density, (1 - nphi) / (rhob - fluid_density), np.nan)


def apparent_matrix_density(rhob: Array, nphi: Array, *, fluid_density: Values) -> Array:
    """The density left when the mean of the density and neutron porosities is taken out."""
    return _without_pores(rhob, fluid_density, _crossplot_porosity(rhob, nphi, fluid_density))


def apparent_matrix_dt(dt: Array, nphi: Array, *, fluid_dt: Values) -> Array:
    """The transit time left when the mean of the sonic and neutron porosities is taken out."""
    phis = porosity.wyllie(dt, matrix_dt=_CALCITE_DT, fluid_dt=fluid_dt)
    return _without_pores(dt, fluid_dt, (phis + nphi) / 2)


def apparent_matrix_u(pef: Array, rhob: Array, nphi: Array, *, fluid_density: Values) -> Array:
    """The photoelectric absorption of the grains, in barns/cm3, with fresh water in the pores."""
    pores = _crossplot_porosity(rhob, nphi, fluid_density)
    return _without_pores(pef * electron_density(rhob), _WATER_U, pores)


def neutron_excess(rhob: Array, nphi: Array) -> Array:
    """Neutron less density porosity on the limestone scale: negative with quartz or gas."""
    return nphi - porosity.density(rhob, matrix_density=_CALCITE_DENSITY, fluid_density=1.0)


def electron_density(rhob: Array) -> Array:
    """The index that the density tool measures. PEF times this is U, which mixes by volume."""
    return (rhob + 0.1883) / 1.0704


def _crossplot_porosity(rhob: Array, nphi: Array, fluid_density: Values) -> Array:
    phid = porosity.density(rhob, matrix_density=_CALCITE_DENSITY, fluid_density=fluid_density)
    return (phid + nphi) / 2


@np.errstate(all="ignore")
def _without_pores(log: Array, fluid: Values, pores: Array) -> Array:
    return np.where(pores < 1, (log - pores * fluid) / (1 - pores), np.nan)
