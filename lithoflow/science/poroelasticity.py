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
    """The saturated modulus at low frequency (Gassmann 1951; the study's equation 2.8)."""
    compliance = porosity / fluid + (1 - porosity) / mineral - dry / mineral**2
    return dry + (1 - dry / mineral) ** 2 / compliance


def gassmann_dry(saturated: Values, *, mineral: Values, fluid: Values, porosity: Values) -> Values:
    """`gassmann`, solved for the dry modulus. Inconsistent data give a negative one."""
    contrast = porosity * (mineral / fluid - 1)
    return (saturated * (contrast + 1) - mineral) / (contrast + saturated / mineral - 1)


def brown_korringa(
    dry: Values, *, mineral: Values, fluid: Values, porosity: Values, pore: Values
) -> Values:
    """Gassmann for mixed minerals, whose pore space has a modulus of its own (equation 2.60).

    As ``pore`` falls to ``fluid`` the result rises to ``mineral``, past every bound.
    """
    alpha = 1 - dry / mineral
    return dry + alpha**2 / (porosity * (1 / fluid - 1 / pore) + alpha / mineral)


def brown_korringa_dry(
    saturated: Values, *, mineral: Values, fluid: Values, porosity: Values, pore: Values
) -> Values:
    """`brown_korringa`, solved for the dry modulus."""
    ratio = saturated / (mineral - saturated) - 1 / (mineral * porosity * (1 / fluid - 1 / pore))
    return mineral * ratio / (1 + ratio)


def pore_modulus(dry: Values, *, mineral: Values, porosity: Values, n: Values) -> Values:
    """The pore modulus that Müller and Sahay's ``n`` implies (equation 2.56), of either sign."""
    return mineral / (1 + (1 - n) * ((1 - porosity) * mineral / dry - 1) / porosity)


def muller_sahay(
    dry: Values, *, mineral: Values, fluid: Values, porosity: Values, n: Values
) -> Values:
    """The saturated modulus where pore pressure acts ``n`` times as strongly on the pore walls.

    Equations 2.36 to 2.38. ``n`` runs from 0 to ``mineral / fluid``, which gives the Voigt bound.
    At 1 this is Gassmann.
    """
    alpha = 1 - dry / mineral
    walls = n * (alpha - porosity)
    return dry + alpha * (porosity + walls) / (porosity / fluid + walls / mineral)


def muller_sahay_dry(
    saturated: Values, *, mineral: Values, fluid: Values, porosity: Values, n: Values
) -> Values:
    """`muller_sahay`, solved for the dry modulus."""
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
    """Biot's (1956) velocities at high frequency. ``density`` is that of the saturated rock.

    Equations 2.17 to 2.27, with the fluid's motion taken relative to the frame. As tortuosity
    grows the fluid is locked to the frame, and this becomes Gassmann.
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
    """`biot`, solved for the dry moduli. The bulk one is NaN if Vp could only be the slow wave."""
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
    """``F porosity``, where F is the wet rock's resistivity over the water's (equation 2.28)."""
    return formation_factor * porosity
