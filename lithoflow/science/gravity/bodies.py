"""The downward pull of simple bodies of 1 g/cm3, at positions outside or inside them.

Positions are measured from the body's vertical axis, at the level from which its depths count.
"""

import numpy as np

from lithoflow.science.arrays import Array
from lithoflow.science.gravity.density import G

__all__ = ["cylinder", "layer", "prism", "sphere"]

_RAYS = 256


def layer(positions: Array, *, top: float, base: float) -> Array:
    """The pull of a level, endless layer.

    Equation::

        g = 2 pi G (top + base - 2 clip(z, top, base))

    That is the thickness below the station less the thickness above. It holds inside the layer too.

    Args:
        positions: A row for each station, in m: two level offsets from the body's axis, and depth
            z.
        top: Depth of the top, in m.
        base: Depth of the base, in m.

    Returns:
        The downward pull at each station, in mGal per g/cm3 of density contrast.

    Source: Gonçalves (1992), equations 8 to 10.
    """
    return np.asarray(2 * np.pi * G * (top + base - 2 * np.clip(positions[:, 2], top, base)))


def sphere(positions: Array, *, depth: float, radius: float) -> Array:
    """The pull of a uniform sphere.

    Equation::

        g = 4/3 pi G (radius / max(r, radius))**3 (depth - z)

    Here r is the distance to the centre. It holds inside the sphere too, where only the mass nearer
    to the centre than the station counts.

    Args:
        positions: A row for each station, in m: two level offsets from the body's axis, and depth
            z.
        depth: Depth of the centre, in m.
        radius: Radius, in m.

    Returns:
        The downward pull at each station, in mGal per g/cm3 of density contrast.

    Source: Gonçalves (1992), equation 6, integrated over a sphere.
    """
    distance = np.linalg.norm(positions - [0, 0, depth], axis=1)
    share = (radius / np.maximum(distance, radius)) ** 3
    return np.asarray(4 / 3 * np.pi * G * share * (depth - positions[:, 2]))


def cylinder(positions: Array, *, top: float, base: float, radius: float) -> Array:
    """The pull of a uniform, vertical cylinder.

    Equation::

        g = G (D(top - z) - D(base - z))
        D(h) = 2 pi (sqrt(radius**2 + h**2) - abs(h)), on the axis

    D(h) is the integral of 1/distance over a disc h below the station. Off the axis it is summed
    numerically around the rim. It holds inside the cylinder too.

    Args:
        positions: A row for each station, in m: two level offsets from the body's axis, and depth
            z.
        top: Depth of the top, in m.
        base: Depth of the base, in m.
        radius: Radius, in m.

    Returns:
        The downward pull at each station, in mGal per g/cm3 of density contrast.

    Source: Gonçalves (1992), equation 7, with z squared under the root.
    """
    offset, z = np.hypot(positions[:, :1], positions[:, 1:2]), positions[:, 2:]
    return G * (_disc(offset, top - z, radius) - _disc(offset, base - z, radius))


def prism(positions: Array, *, top: float, base: float, length: float, width: float) -> Array:
    """The pull of a uniform, upright box.

    Equation::

        g = G integral((depth - z) / r**3 dV)

    Here r is the distance to each part of the box. The integral is choclo's closed form, which
    holds inside the box too. Without choclo installed, this raises ImportError.

    Args:
        positions: A row for each station, in m: two level offsets from the body's axis, and depth
            z.
        top: Depth of the top, in m.
        base: Depth of the base, in m.
        length: Size along the first axis, in m.
        width: Size along the second axis, in m.

    Returns:
        The downward pull at each station, in mGal per g/cm3 of density contrast.

    Source: choclo.
    """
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
