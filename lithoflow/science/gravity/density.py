"""The density of the rock between two gravity stations."""

from typing import NamedTuple

import numpy as np

from lithoflow.science import trajectory
from lithoflow.science.arrays import Array, Values

__all__ = ["free_air_gradient", "interval_density"]

G = 6.6743e-3
"""The gravitational constant (CODATA 2018), in mGal per m and g/cm3."""

SLAB = 4 * np.pi * G
"""The fall in gravity across a wide bed, in mGal per m and g/cm3."""

_ALONG_BEDDING = 0.01  # true thickness over length, below which a well crosses no rock


class Constants(NamedTuple):
    """The free-air gradient in mGal/m, and the effect of a slab."""

    free_air: float
    slab: float = SLAB


CLASSIC = Constants(3.680 / 11.926, 1 / 11.926)
"""Those of ``density = 3.680 - 11.926 dg/dz``."""


def free_air_gradient(*, latitude: float, height: float) -> float:
    """The normal increase of gravity downward, in free air.

    Equation::

        F = 0.308768 - 0.000440 sin(latitude)**2 - 1.442e-7 height

    It holds near the surface of the normal Earth, and leaves out any local anomaly of the gradient.

    Args:
        latitude: Latitude, in degrees.
        height: Height above sea level, in m.

    Returns:
        The gradient, in mGal/m.

    Source: Heiskanen and Moritz (1967); Gonçalves (1992), section 2.2.
    """
    return float(0.308768 - 0.000440 * np.sin(np.radians(latitude)) ** 2 - 1.442e-7 * height)


def true_thickness(positions: Array, *, dip: float, dip_azimuth: float) -> Array:
    """The thickness of beds between successive positions; negative going up through them.

    In a straight hole it is ``dMD (cos(inc) cos(dip) - sin(inc) sin(dip) cos(azi - dip_azimuth))``.
    """
    tilt, heading = np.radians(dip), np.radians(dip_azimuth)
    normal = [-np.sin(tilt) * np.cos(heading), -np.sin(tilt) * np.sin(heading), np.cos(tilt)]
    return np.asarray(np.diff(positions, axis=0) @ normal)


def sensitivity(
    positions: Array, *, dip: float = 0.0, dip_azimuth: float = 0.0, slab: float = SLAB
) -> Array:
    """The fall in gravity over each interval for each g/cm3: ``4 pi G H cos(dip)``.

    NaN where the well runs along the beds, and so says nothing of their density.
    """
    thickness = true_thickness(positions, dip=dip, dip_azimuth=dip_azimuth)
    crosses = np.abs(thickness) > _ALONG_BEDDING * np.linalg.norm(
        np.diff(positions, axis=0), axis=1
    )
    return np.where(crosses, slab * thickness * np.cos(np.radians(dip)), np.nan)


def interval_density(
    gravity: Array,
    tvd: Array,
    *,
    free_air: float,
    sensitivity: Array,
    slab: float = SLAB,
    surrounding: float = 0.0,
) -> Array:
    """The density of the rock between successive stations.

    Equation::

        rho = surrounding + ((free_air - slab surrounding) diff(tvd) - diff(gravity)) / sensitivity

    It holds for wide, plane beds. Under level ground only a bed's contrast with the surrounding
    density dips: the rest pulls as a level slab. In level beds that density cancels.

    Args:
        gravity: Gravity at each station, corrected for tide, drift and terrain, in mGal.
        tvd: Vertical depth of each station, in m.
        free_air: The `free_air_gradient`, in mGal/m.
        sensitivity: For each interval, ``slab H cos(dip)``, in mGal per g/cm3. H is the true
            thickness crossed, which in level beds is ``diff(tvd)``.
        slab: ``4 pi G``, in mGal/m per g/cm3.
        surrounding: Density of the rock around dipping beds, in g/cm3.

    Returns:
        The density of each interval, in g/cm3: one value fewer than there are stations.

    Source: Gonçalves (1992), equations 12 and 22, with the surrounding density added here.
    """
    expected = (free_air - slab * surrounding) * np.diff(tvd)
    return surrounding + (expected - np.diff(gravity)) / sensitivity


def density_covariance(
    gravity: Array, depth: Array, covariance: Array, *, depth_sd: float, sensitivity: Array
) -> Array:
    """The covariance of interval densities, from the stations' and from their depths' error.

    A station that is misplaced along the hole reads wrong by the gravity gradient times the
    distance. Neighbouring intervals share a station, so their errors are opposed.
    """
    misplaced = depth_sd * np.diff(gravity) / np.diff(depth)
    of_differences = np.diff(np.diff(covariance, axis=0), axis=1)
    rows = np.arange(len(misplaced))
    of_differences[rows, rows] += 2 * misplaced**2
    for pair in ((rows[:-1], rows[1:]), (rows[1:], rows[:-1])):
        of_differences[pair] -= misplaced[:-1] * misplaced[1:]
    of_differences /= np.outer(sensitivity, sensitivity)
    return of_differences


def station_spacing(
    precision: float, *, gravity_sd: float, depth_sd: float, gradient: float
) -> float:
    """The vertical spacing at which density has the standard error ``precision``.

    The errors are those of one station, and ``gradient`` is that of gravity down the well.
    """
    return float(2**0.5 * np.hypot(gravity_sd, gradient * depth_sd) / (SLAB * precision))


def saturation_change(
    density_change: Array, *, porosity: Values, water_density: float, hydrocarbon_density: float
) -> Array:
    """The rise in water saturation where water replaces hydrocarbon in unchanged pores."""
    return density_change / (porosity * (water_density - hydrocarbon_density))


def horizontal_offsets(
    depth: Array, *, station_depth: Array, inclination: Array, azimuth: Array
) -> Array:
    """Rows of north and east from a directional survey's first station, by minimum curvature."""
    tilt, heading = np.radians(inclination), np.radians(azimuth)
    north, east = np.sin(tilt) * np.cos(heading), np.sin(tilt) * np.sin(heading)
    # Progress along any axis is the vertical depth of the path turned so that this axis is down.
    offsets = [
        trajectory.true_vertical_depth(
            np.maximum(depth, station_depth[0]),
            station_depth=station_depth,
            inclination=np.degrees(np.arccos(axis)),
            azimuth=np.degrees(np.arctan2(np.cos(tilt), other)),
            tie_in_tvd=0.0,
        )
        for axis, other in ((north, east), (east, north))
    ]
    return np.column_stack(offsets)
