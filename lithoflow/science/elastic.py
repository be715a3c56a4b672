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
    """Resistance to a change of volume, and to a change of shape."""

    bulk: Values
    shear: Values


def modulus(speed: Values, density: Values) -> Array:
    """The modulus that carries a wave at this speed: ``density * speed**2``."""
    return np.asarray(density * (speed / 1000) ** 2)


def velocity(stiffness: Values, density: Values) -> Array:
    """``sqrt(stiffness / density)``; NaN where that is not real."""
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.asarray(1000 * np.sqrt(np.divide(stiffness, density)))


def dynamic_moduli(vp: Values, vs: Values, density: Values) -> Moduli:
    """``G = rho Vs**2`` and ``K = rho Vp**2 - 4/3 G``. K is negative if Vp/Vs is below 1.155."""
    shear = modulus(vs, density)
    return Moduli(modulus(vp, density) - 4 / 3 * shear, shear)


def young(moduli: Moduli) -> Values:
    """Young's modulus: ``9 K G / (3 K + G)``."""
    return 9 * moduli.bulk * moduli.shear / (3 * moduli.bulk + moduli.shear)


def poisson(vp: Values, vs: Values) -> Values:
    """Poisson's ratio: ``(Vp**2 - 2 Vs**2) / (2 (Vp**2 - Vs**2))``."""
    return (vp**2 - 2 * vs**2) / (2 * (vp**2 - vs**2))


def voigt(fractions: Sequence[Values], moduli: Sequence[Values]) -> Array:
    """The arithmetic mean: no mixture is stiffer. The fractions sum to 1."""
    return np.asarray(sum(f * m for f, m in zip(fractions, moduli, strict=True)))


def reuss(fractions: Sequence[Values], moduli: Sequence[Values]) -> Array:
    """The harmonic mean: no mixture is softer. A phase that is absent may have no stiffness."""
    with np.errstate(divide="ignore", invalid="ignore"):
        pairs = zip(fractions, moduli, strict=True)
        return np.asarray(1 / sum(np.where(f == 0, 0, np.divide(f, m)) for f, m in pairs))


def hill(fractions: Sequence[Values], moduli: Sequence[Values]) -> Array:
    """The mean of the Voigt and Reuss bounds."""
    return (voigt(fractions, moduli) + reuss(fractions, moduli)) / 2


def hashin_shtrikman(
    fractions: Sequence[Values], phases: Sequence[Moduli]
) -> tuple[Moduli, Moduli]:
    """The lower and upper bounds of an isotropic mixture of any number of phases.

    Each is a harmonic mean of moduli shifted by those of the softest or stiffest phase present.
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
