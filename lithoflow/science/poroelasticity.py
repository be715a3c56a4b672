"""How a pore fluid stiffens rock: four models, each in both directions (Trovão 2015).

Moduli are in GPa, densities in g/cm3 and velocities in m/s. ``dry``, ``saturated``, ``mineral``
and ``fluid`` are bulk moduli. The rock is isotropic, and its pores are connected.
"""

from typing import NamedTuple

import numpy as np

from lithoflow.science import elastic
from lithoflow.science.arrays import Array, Values
from lithoflow.science.elastic import Moduli
from lithoflow.science.fluids import Fluid

__all__ = [
    "biot",
    "biot_dry",
    "brown_korringa",
    "brown_korringa_dry",
    "gassmann",
    "gassmann_dry",
    "muller_sahay",
    "muller_sahay_dry",
]

_MILLIDARCY = 9.869233e-16  # m2


def gassmann(dry: Values, *, mineral: Values, fluid: Values, porosity: Values) -> Values:
    """The bulk modulus of fluid-filled rock at low frequency.

    Equation::

        alpha = 1 - dry / mineral
        Ksat = dry + alpha**2 / (porosity / fluid + (alpha - porosity) / mineral)

    It holds in isotropic rock of one mineral with connected pores, where the pore pressure has time
    to even out. The fluid leaves the shear modulus as it is.

    Args:
        dry: Bulk modulus of the dry frame, in GPa.
        mineral: Bulk modulus of the grains, in GPa.
        fluid: Bulk modulus of the pore fluid, in GPa.
        porosity: Porosity, as a fraction.

    Returns:
        Bulk modulus of the saturated rock, in GPa.

    Source: Gassmann (1951); Trovão (2015), equation 2.8.
    """
    compliance = porosity / fluid + (1 - porosity) / mineral - dry / mineral**2
    return dry + (1 - dry / mineral) ** 2 / compliance


def gassmann_dry(saturated: Values, *, mineral: Values, fluid: Values, porosity: Values) -> Values:
    """`gassmann`, solved for the dry frame.

    Equation::

        c = porosity (mineral / fluid - 1)
        Kdry = (saturated (c + 1) - mineral) / (c + saturated / mineral - 1)

    It holds where `gassmann` does. Inconsistent data can give a negative modulus.

    Args:
        saturated: Bulk modulus of the saturated rock, in GPa.
        mineral: Bulk modulus of the grains, in GPa.
        fluid: Bulk modulus of the pore fluid, in GPa.
        porosity: Porosity, as a fraction.

    Returns:
        Bulk modulus of the dry frame, in GPa.

    Source: Gassmann (1951); Trovão (2015), equation 2.8.
    """
    contrast = porosity * (mineral / fluid - 1)
    return (saturated * (contrast + 1) - mineral) / (contrast + saturated / mineral - 1)


def brown_korringa(
    dry: Values, *, mineral: Values, fluid: Values, porosity: Values, pore: Values
) -> Values:
    """Gassmann's law for mixed minerals, whose pore space has a modulus of its own.

    Equation::

        alpha = 1 - dry / mineral
        Ksat = dry + alpha**2 / (porosity (1 / fluid - 1 / pore) + alpha / mineral)

    It holds at low frequency, in isotropic rock with connected pores. It is `gassmann` where `pore`
    equals `mineral`. As `pore` falls to `fluid` the result rises to `mineral`, past every bound.

    Args:
        dry: Bulk modulus of the dry frame, in GPa.
        mineral: Bulk modulus of the grains, in GPa.
        fluid: Bulk modulus of the pore fluid, in GPa.
        porosity: Porosity, as a fraction.
        pore: Bulk modulus of the pore space, in GPa.

    Returns:
        Bulk modulus of the saturated rock, in GPa.

    Source: Brown and Korringa (1975); Trovão (2015), equation 2.60.
    """
    alpha = 1 - dry / mineral
    return dry + alpha**2 / (porosity * (1 / fluid - 1 / pore) + alpha / mineral)


def brown_korringa_dry(
    saturated: Values, *, mineral: Values, fluid: Values, porosity: Values, pore: Values
) -> Values:
    """`brown_korringa`, solved for the dry frame.

    Equation::

        r = saturated / (mineral - saturated) - 1 / (mineral porosity (1 / fluid - 1 / pore))
        Kdry = mineral r / (1 + r)

    It holds where `brown_korringa` does, and is singular where `pore` equals `fluid`.

    Args:
        saturated: Bulk modulus of the saturated rock, in GPa.
        mineral: Bulk modulus of the grains, in GPa.
        fluid: Bulk modulus of the pore fluid, in GPa.
        porosity: Porosity, as a fraction.
        pore: Bulk modulus of the pore space, in GPa.

    Returns:
        Bulk modulus of the dry frame, in GPa.

    Source: Brown and Korringa (1975); Trovão (2015), equation 2.60.
    """
    ratio = saturated / (mineral - saturated) - 1 / (mineral * porosity * (1 / fluid - 1 / pore))
    return mineral * ratio / (1 + ratio)


def pore_modulus(dry: Values, *, mineral: Values, porosity: Values, n: Values) -> Values:
    """The pore modulus that Müller and Sahay's ``n`` implies, of either sign.

    It is equation 2.56 of Trovão (2015).
    """
    return mineral / (1 + (1 - n) * ((1 - porosity) * mineral / dry - 1) / porosity)


def muller_sahay(
    dry: Values, *, mineral: Values, fluid: Values, porosity: Values, n: Values
) -> Values:
    """The bulk modulus of rock in which pore pressure acts `n` times as strongly on the pore walls.

    Equation::

        alpha = 1 - dry / mineral
        w = n (alpha - porosity)
        Ksat = dry + alpha (porosity + w) / (porosity / fluid + w / mineral)

    It holds in isotropic rock with connected pores, for `n` from 0 to ``mineral / fluid``, which
    gives the Voigt bound. At 1 it is `gassmann`.

    Args:
        dry: Bulk modulus of the dry frame, in GPa.
        mineral: Bulk modulus of the grains, in GPa.
        fluid: Bulk modulus of the pore fluid, in GPa.
        porosity: Porosity, as a fraction.
        n: Effective-pressure coefficient of the porosity, without unit.

    Returns:
        Bulk modulus of the saturated rock, in GPa.

    Source: Müller and Sahay (2013); Trovão (2015), equations 2.36 to 2.38.
    """
    alpha = 1 - dry / mineral
    walls = n * (alpha - porosity)
    return dry + alpha * (porosity + walls) / (porosity / fluid + walls / mineral)


def muller_sahay_dry(
    saturated: Values, *, mineral: Values, fluid: Values, porosity: Values, n: Values
) -> Values:
    """`muller_sahay`, solved for the dry frame.

    Equation::

        s = 1 - saturated / mineral
        c = mineral / fluid
        Kdry = mineral (1 - s porosity (c - n) / (porosity (c - 1) - s n))

    It holds where `muller_sahay` does, except at ``n = c``, where the frame has no effect.

    Args:
        saturated: Bulk modulus of the saturated rock, in GPa.
        mineral: Bulk modulus of the grains, in GPa.
        fluid: Bulk modulus of the pore fluid, in GPa.
        porosity: Porosity, as a fraction.
        n: Effective-pressure coefficient of the porosity, without unit.

    Returns:
        Bulk modulus of the dry frame, in GPa.

    Source: Müller and Sahay (2013); Trovão (2015), equations 2.36 to 2.38.
    """
    softening, contrast = 1 - saturated / mineral, mineral / fluid
    alpha = softening * porosity * (contrast - n) / (porosity * (contrast - 1) - softening * n)
    return mineral * (1 - alpha)


class BiotWaves(NamedTuple):
    """The velocities of the three waves of a porous solid."""

    fast: Array
    slow: Array
    shear: Array


def biot(
    dry: Moduli,
    fluid: Fluid,
    *,
    density: Values,
    mineral: Values,
    porosity: Values,
    tortuosity: Values,
) -> BiotWaves:
    """The velocities of the three waves of fluid-filled rock at high frequency.

    Equation::

        alpha = 1 - Kdry / mineral
        H = Kdry + 4/3 G
        S = porosity / Kfl + (alpha - porosity) / mineral
        q = tortuosity rho_fl / porosity
        a = (density q - rho_fl**2) S
        b = (H S + alpha**2) q + density - 2 alpha rho_fl
        a V**4 - b V**2 + H = 0
        Vs**2 = G / (density - porosity rho_fl / tortuosity)

    The two roots V, in km/s as Vs is, are the fast and slow compressional waves. It holds in
    isotropic rock far above Biot's frequency, which is tens of kHz at one darcy and higher in
    tighter rock. As tortuosity grows the fluid is locked to the frame, and this becomes `gassmann`.

    Args:
        dry: The dry frame's bulk and shear moduli, Kdry and G, in GPa.
        fluid: The fluid's bulk modulus Kfl, in GPa, and density rho_fl, in g/cm3.
        density: Bulk density of the saturated rock, in g/cm3.
        mineral: Bulk modulus of the grains, in GPa.
        porosity: Porosity, as a fraction.
        tortuosity: Tortuosity of the pores, without unit; at least 1.

    Returns:
        The velocities `fast`, `slow` and `shear`, in m/s.

    Source: Biot (1956); Trovão (2015), equations 2.17 to 2.27, with the fluid's motion taken
    relative to the frame.
    """
    a, b, c = _dispersion(dry, fluid, density, mineral, porosity, tortuosity)
    with np.errstate(invalid="ignore"):
        spread = np.sqrt(b**2 - 4 * a * c)
    return BiotWaves(
        elastic.velocity(b + spread, 2 * a),
        elastic.velocity(2 * c, b + spread),
        elastic.velocity(dry.shear, density - porosity * fluid.density / tortuosity),
    )


def biot_dry(
    vp: Values,
    vs: Values,
    fluid: Fluid,
    *,
    density: Values,
    mineral: Values,
    porosity: Values,
    tortuosity: Values,
) -> Moduli:
    """`biot`, solved for the dry frame.

    Equation::

        G = (density - porosity rho_fl / tortuosity) (vs / 1000)**2
        Kdry = mineral f(0) / (f(0) - f(mineral))

    Here f(Kdry) is the left side of the quartic in `biot` at ``V = vp / 1000``, which is linear in
    Kdry. It holds where `biot` does. Kdry is NaN if `vp` could only be the slow wave.

    Args:
        vp: Compressional velocity, in m/s.
        vs: Shear velocity, in m/s.
        fluid: The fluid's bulk modulus, in GPa, and density rho_fl, in g/cm3.
        density: Bulk density of the saturated rock, in g/cm3.
        mineral: Bulk modulus of the grains, in GPa.
        porosity: Porosity, as a fraction.
        tortuosity: Tortuosity of the pores, without unit; at least 1.

    Returns:
        The dry frame's bulk and shear moduli, in GPa.

    Source: Biot (1956); Trovão (2015), equations 2.17 to 2.27.
    """
    shear = elastic.modulus(vs, density - porosity * fluid.density / tortuosity)
    square = (vp / 1000) ** 2

    def terms(bulk: Values) -> tuple[Values, Values, Values]:
        return _dispersion(Moduli(bulk, shear), fluid, density, mineral, porosity, tortuosity)

    # At a given velocity the relation is linear in the dry modulus, so two trials solve it.
    soft, stiff = (a * square**2 - b * square + c for a, b, c in map(terms, (0.0, mineral)))
    bulk = mineral * soft / (soft - stiff)
    a, b, _ = terms(bulk)
    return Moduli(np.where(2 * a * square >= b, bulk, np.nan), shear)


def _dispersion(
    dry: Moduli,
    fluid: Fluid,
    density: Values,
    mineral: Values,
    porosity: Values,
    tortuosity: Values,
) -> tuple[Values, Values, Values]:
    """The terms of ``a V**4 - b V**2 + c = 0``, whose roots are the P velocities in km/s."""
    alpha, frame = 1 - dry.bulk / mineral, dry.bulk + 4 / 3 * dry.shear
    storage = porosity / fluid.bulk + (alpha - porosity) / mineral
    inertia = tortuosity * fluid.density / porosity
    return (
        (density * inertia - fluid.density**2) * storage,
        (frame * storage + alpha**2) * inertia + density - 2 * alpha * fluid.density,
        frame,
    )


def biot_frequency(
    porosity: Values, permeability: Values, *, viscosity: Values, fluid_density: Values
) -> Values:
    """``porosity viscosity / (2 pi fluid_density permeability)`` in Hz, from mD and cP.

    Far above it Biot's high-frequency limit holds, and far below it Gassmann's.
    """
    kinematic = 1e-6 * viscosity / fluid_density  # m2/s
    return porosity * kinematic / (2 * np.pi * permeability * _MILLIDARCY)


def tortuosity(porosity: Values, formation_factor: Values) -> Values:
    """``F porosity``, with F the formation factor (Trovão 2015, equation 2.28)."""
    return formation_factor * porosity
