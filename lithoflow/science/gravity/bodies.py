"""The downward pull of simple bodies of 1 g/cm3, at positions outside or inside them.

Positions are measured from the body's vertical axis, at the level from which its depths count.
"""

import numpy as np

from lithoflow.science.arrays import Array
from lithoflow.science.gravity.density import G

__all__ = ["cylinder", "layer", "prism", "sphere"]

_RAYS = 256


def layer(positions: Array, *, top: float, base: float) -> Array:
    """A level, endless layer: ``2 pi G`` times the thickness below less the thickness above."""
    return np.asarray(2 * np.pi * G * (top + base - 2 * np.clip(positions[:, 2], top, base)))


def sphere(positions: Array, *, depth: float, radius: float) -> Array:
    """``G M dz / r**3``, where only the mass nearer to the centre than the station counts."""
    distance = np.linalg.norm(positions - [0, 0, depth], axis=1)
    share = (radius / np.maximum(distance, radius)) ** 3
    return np.asarray(4 / 3 * np.pi * G * share * (depth - positions[:, 2]))


def cylinder(positions: Array, *, top: float, base: float, radius: float) -> Array:
    """A vertical cylinder. On its axis, ``2 pi G (sqrt(R**2 + z**2) - |z|)`` from base to top."""
    offset, z = np.hypot(positions[:, :1], positions[:, 1:2]), positions[:, 2:]
    return G * (_disc(offset, top - z, radius) - _disc(offset, base - z, radius))


def prism(positions: Array, *, top: float, base: float, length: float, width: float) -> Array:
    """An upright box, ``length`` along the first axis. Raises ImportError without choclo."""
    from choclo.prism import gravity_u

    box = (-length / 2, length / 2, -width / 2, width / 2, -float(base), -float(top))
    upward = [gravity_u(x, y, -z, *box, 1000.0) for x, y, z in positions.astype(float)]
    return np.asarray(-1e5 * np.array(upward))


def seen_from(positions: Array, *, distance: float, azimuth: float) -> Array:
    """Positions from the axis of a body at that distance and bearing: along it, across, down."""
    cos, sin = np.cos(np.radians(azimuth)), np.sin(np.radians(azimuth))
    north, east, down = positions.T
    return np.column_stack([north * cos + east * sin - distance, east * cos - north * sin, down])


def _disc(offset: Array, height: Array, radius: float) -> Array:
    """The integral of 1/distance over a disc, turned into one around its rim."""
    # The rays crowd toward the nearest point of the rim, where the integrand changes fastest.
    even = (np.arange(_RAYS) + 0.5) * np.pi / _RAYS
    angle, step = even - np.sin(even), (1 - np.cos(even)) * np.pi / _RAYS
    to_rim = (radius - offset) ** 2 + 4 * radius * offset * np.sin(angle / 2) ** 2
    outward = radius * (radius - offset * np.cos(angle))
    return np.asarray(2 * (outward / (np.sqrt(to_rim + height**2) + np.abs(height))) @ step)
