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
    """M of the M-N plot, which depends on the minerals and little on porosity.

    Equation::

        M = 0.01 (fluid_dt - dt) / (rhob - fluid_density)

    It holds in liquid-filled rock. NaN unless the rock is denser than the fluid.

    Args:
        rhob: Bulk density, in g/cm3.
        dt: Compressional transit time, in us/ft.
        fluid_density: Density of the pore fluid, in g/cm3.
        fluid_dt: Transit time of the pore fluid, in us/ft.

    Returns:
        M, in hundreds of us/ft per g/cm3.

    Source: Laranjeira (1991), section 3.1.
    """
    return np.where(rhob > fluid_density, 0.01 * (fluid_dt - dt) / (rhob - fluid_density), np.nan)


@np.errstate(all="ignore")
def n_value(rhob: Array, nphi: Array, *, fluid_density: Values) -> Array:
    """N of the M-N plot, which depends on the minerals and little on porosity.

    Equation::

        N = (1 - nphi) / (rhob - fluid_density)

    It holds in liquid-filled rock. NaN unless the rock is denser than the fluid.

    Args:
        rhob: Bulk density, in g/cm3.
        nphi: Neutron porosity on the limestone scale, as a fraction.
        fluid_density: Density of the pore fluid, in g/cm3.

    Returns:
        N, in cm3/g.

    Source: Laranjeira (1991), section 3.1.
    """
    return np.where(rhob > fluid_density, (1 - nphi) / (rhob - fluid_density), np.nan)


def apparent_matrix_density(rhob: Array, nphi: Array, *, fluid_density: Values) -> Array:
    """The density that is left when the pores are taken out.

    Equation::

        phi = (nphi + (2.71 - rhob) / (2.71 - fluid_density)) / 2
        RHOMAA = (rhob - phi fluid_density) / (1 - phi)

    It holds in liquid-filled rock: gas moves it towards lighter minerals. NaN unless phi is below
    1.

    Args:
        rhob: Bulk density, in g/cm3.
        nphi: Neutron porosity on the limestone scale, as a fraction.
        fluid_density: Density of the pore fluid, in g/cm3.

    Returns:
        Apparent matrix density, in g/cm3.

    Source: Clavier and Rust (1976), for the MID plot; Generic, for the mean as its porosity.
    """
    return _without_pores(rhob, fluid_density, _crossplot_porosity(rhob, nphi, fluid_density))


def apparent_matrix_dt(dt: Array, nphi: Array, *, fluid_dt: Values) -> Array:
    """The transit time that is left when the pores are taken out.

    Equation::

        phi = (nphi + (dt - 47.6) / (fluid_dt - 47.6)) / 2
        DTMAA = (dt - phi fluid_dt) / (1 - phi)

    It holds in consolidated, liquid-filled rock. NaN unless phi is below 1.

    Args:
        dt: Compressional transit time, in us/ft.
        nphi: Neutron porosity on the limestone scale, as a fraction.
        fluid_dt: Transit time of the pore fluid, in us/ft.

    Returns:
        Apparent matrix transit time, in us/ft.

    Source: Clavier and Rust (1976), for the MID plot; Generic, for the mean as its porosity.
    """
    phis = porosity.wyllie(dt, matrix_dt=_CALCITE_DT, fluid_dt=fluid_dt)
    return _without_pores(dt, fluid_dt, (phis + nphi) / 2)


def apparent_matrix_u(pef: Array, rhob: Array, nphi: Array, *, fluid_density: Values) -> Array:
    """The photoelectric absorption of a volume of the grains.

    Equation::

        U = pef (rhob + 0.1883) / 1.0704
        UMAA = (U - 0.398 phi) / (1 - phi)

    Here phi is that of `apparent_matrix_density`. It holds with fresh water in the pores, and no
    barite in the mud. NaN unless phi is below 1.

    Args:
        pef: Photoelectric factor, in b/e.
        rhob: Bulk density, in g/cm3.
        nphi: Neutron porosity on the limestone scale, as a fraction.
        fluid_density: Density of the pore fluid, in g/cm3.

    Returns:
        Apparent matrix absorption, in barns/cm3.

    Source: Generic.
    """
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
