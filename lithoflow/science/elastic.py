"""Elastic moduli of isotropic rock, and of mixtures.

Moduli are in GPa, densities in g/cm3 and velocities in m/s.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from lithoflow.science.arrays import Array, Values

__all__ = [
    "Moduli",
    "dynamic_moduli",
    "hashin_shtrikman",
    "hill",
    "poisson",
    "reuss",
    "velocity",
    "voigt",
    "young",
]

Average = Literal["hill", "voigt", "reuss", "hashin_shtrikman"]


class Moduli(NamedTuple):
    """Resistance to a change of volume, and to a change of shape.

    Attributes:
        bulk: Bulk modulus, in GPa.
        shear: Shear modulus, in GPa.
    """

    bulk: Values
    shear: Values


def modulus(speed: Values, density: Values) -> Array:
    """The modulus that carries a wave at this speed: ``density * speed**2``."""
    return np.asarray(density * (speed / 1000) ** 2)


def velocity(stiffness: Values, density: Values) -> Array:
    """The speed of the wave that a modulus carries.

    Equation::

        V = 1000 sqrt(stiffness / density)

    In isotropic rock the modulus is ``K + 4/3 G`` for the compressional wave, and G for the shear
    wave. NaN where the root is not real.

    Args:
        stiffness: The modulus, in GPa.
        density: Bulk density, in g/cm3.

    Returns:
        Velocity, in m/s.

    Source: Trovão (2015), equations 2.10 and 2.11.
    """
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.asarray(1000 * np.sqrt(np.divide(stiffness, density)))


def dynamic_moduli(vp: Values, vs: Values, density: Values) -> Moduli:
    """The bulk and shear moduli that the velocities imply.

    Equation::

        G = density (vs / 1000)**2
        K = density (vp / 1000)**2 - 4/3 G

    It holds in isotropic rock, at the small strain of a wave. K is negative if Vp/Vs is below
    1.155.

    Args:
        vp: Compressional velocity, in m/s.
        vs: Shear velocity, in m/s.
        density: Bulk density, in g/cm3.

    Returns:
        The bulk modulus K and the shear modulus G, in GPa.

    Source: Trovão (2015), equations 2.1 and 2.5.
    """
    shear = modulus(vs, density)
    return Moduli(modulus(vp, density) - 4 / 3 * shear, shear)


def young(moduli: Moduli) -> Values:
    """Young's modulus.

    Equation::

        E = 9 K G / (3 K + G)

    It holds in isotropic rock. From dynamic moduli it is dynamic too, and not that of a load test.

    Args:
        moduli: The bulk modulus K and the shear modulus G, in GPa.

    Returns:
        Young's modulus, in GPa.

    Source: Trovão (2015), equation 2.3, written in moduli.
    """
    return 9 * moduli.bulk * moduli.shear / (3 * moduli.bulk + moduli.shear)


def poisson(vp: Values, vs: Values) -> Values:
    """The dynamic Poisson's ratio.

    Equation::

        ratio = (vp**2 - 2 vs**2) / (2 (vp**2 - vs**2))

    It holds in isotropic rock, and is negative if Vp/Vs is between 1 and 1.414.

    Args:
        vp: Compressional velocity, in m/s.
        vs: Shear velocity, in m/s.

    Returns:
        Poisson's ratio, without unit.

    Source: Trovão (2015), equation 2.4.
    """
    return (vp**2 - 2 * vs**2) / (2 * (vp**2 - vs**2))


def voigt(fractions: Sequence[Values], moduli: Sequence[Values]) -> Array:
    """The arithmetic mean of the moduli: no mixture is stiffer.

    Equation::

        M = sum(fractions[i] moduli[i])

    It is exact where all phases have the same strain.

    Args:
        fractions: The volume of each phase, as a fraction. They sum to 1.
        moduli: The bulk or the shear modulus of each phase, in GPa.

    Returns:
        The modulus of the mixture, in GPa.

    Source: Voigt (1928).
    """
    return np.asarray(sum(f * m for f, m in zip(fractions, moduli, strict=True)))


def reuss(fractions: Sequence[Values], moduli: Sequence[Values]) -> Array:
    """The harmonic mean of the moduli: no mixture is softer.

    Equation::

        M = 1 / sum(fractions[i] / moduli[i])

    It is exact where all phases have the same stress, as in finely mixed fluids. A phase that is
    absent may have no stiffness.

    Args:
        fractions: The volume of each phase, as a fraction. They sum to 1.
        moduli: The bulk or the shear modulus of each phase, in GPa.

    Returns:
        The modulus of the mixture, in GPa.

    Source: Reuss (1929).
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        pairs = zip(fractions, moduli, strict=True)
        return np.asarray(1 / sum(np.where(f == 0, 0, np.divide(f, m)) for f, m in pairs))


def hill(fractions: Sequence[Values], moduli: Sequence[Values]) -> Array:
    """The mean of the `voigt` and `reuss` bounds.

    Equation::

        M = (voigt + reuss) / 2

    It is an estimate, good where the phases are about equally stiff, as most minerals are.

    Args:
        fractions: The volume of each phase, as a fraction. They sum to 1.
        moduli: The bulk or the shear modulus of each phase, in GPa.

    Returns:
        The modulus of the mixture, in GPa.

    Source: Hill (1952).
    """
    return (voigt(fractions, moduli) + reuss(fractions, moduli)) / 2


def hashin_shtrikman(
    fractions: Sequence[Values], phases: Sequence[Moduli]
) -> tuple[Moduli, Moduli]:
    """The narrowest bounds on the moduli of a mixture of unknown geometry.

    Equation::

        K = 1 / sum(fractions[i] / (K[i] + 4/3 Gx)) - 4/3 Gx
        G = 1 / sum(fractions[i] / (G[i] + z)) - z
        z = Gx / 6 (9 Kx + 8 Gx) / (Kx + 2 Gx)

    Kx and Gx are the least moduli among the phases present for the lower bound, and the greatest
    for the upper. It holds for an isotropic mixture of any number of isotropic phases.

    Args:
        fractions: The volume of each phase, as a fraction. They sum to 1.
        phases: The bulk modulus K and the shear modulus G of each phase, in GPa.

    Returns:
        The lower bounds and the upper bounds, in GPa.

    Source: Hashin and Shtrikman.
    """

    def shifted(moduli: Sequence[Values], shift: Values) -> Array:
        return reuss(fractions, [m + shift for m in moduli]) - shift

    def bound(extreme: np.ufunc) -> Moduli:
        bulk, shear = (
            extreme.reduce(
                np.broadcast_arrays(
                    *(np.where(f > 0, m, np.nan) for f, m in zip(fractions, moduli, strict=True))
                )
            )
            for moduli in (bulks, shears)
        )
        shift = shear / 6 * (9 * bulk + 8 * shear) / (bulk + 2 * shear)
        return Moduli(shifted(bulks, 4 / 3 * shear), shifted(shears, shift))

    bulks, shears = zip(*phases, strict=True)
    return bound(np.fmin), bound(np.fmax)


def mixed_bulk(fractions: Sequence[Values], phases: Sequence[Moduli], average: Average) -> Values:
    """The bulk modulus of mixed minerals. For Hashin-Shtrikman it is the mean of the bounds."""
    if average == "hashin_shtrikman":
        lower, upper = hashin_shtrikman(fractions, phases)
        return (lower.bulk + upper.bulk) / 2
    mean = {"voigt": voigt, "reuss": reuss, "hill": hill}[average]
    return mean(fractions, [phase.bulk for phase in phases])
