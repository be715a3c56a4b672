"""The tide of the Moon and the Sun, after Longman (1959)."""

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray

from lithoflow.science.arrays import Array, Values

__all__ = ["longman"]

_EPOCH = np.datetime64("1899-12-31T12:00")
_ELASTIC_EARTH = 1.1575  # 1 + h - 3k/2, with Love numbers h = 0.612 and k = 0.303
_MOON_GM, _SUN_GM = 6.673e-11 * 7.3537e22, 6.673e-11 * 1.993e30  # m3/s2
_MOON_DISTANCE, _SUN_DISTANCE, _EQUATORIAL_RADIUS = 3.84402e8, 1.495e11, 6.378270e6  # m
_MOON_ECCENTRICITY = 0.05490
_MOTION_RATIO = 0.074804  # the Sun's mean motion over the Moon's
_MOON_TILT, _OBLIQUITY = np.radians(5.145), np.radians(23.452)

# Mean longitudes in degrees, as polynomials in Julian centuries since the epoch.
_MOON = (270.436589, 481267.890569, 0.00198)
_MOON_PERIGEE = (334.329561, 4069.034031, -0.010319)
_MOON_NODE = (259.182533, -1934.142397, 0.002106)
_SUN = (279.696678, 36000.768925, 0.000303)
_SUN_PERIGEE = (281.220833, 1.719175, 0.000453)


def longman(
    time: NDArray[np.datetime64], *, latitude: Values, longitude: Values, height: Values = 0.0
) -> Array:
    """The tide correction: the upward pull of the Moon and the Sun on an elastic Earth.

    Equation::

        moon = GM r / d**3 (3 c**2 - 1) + 1.5 GM r**2 / d**4 (5 c**3 - 3 c)
        sun = GM r / d**3 (3 c**2 - 1)
        correction = 1.1575 (moon + sun)

    For each body, GM is its gravitational parameter, d its distance and c the cosine of its zenith
    angle; r is the station's distance from the Earth's centre. The loading of ocean tides, up to
    about 0.01 mGal near a coast, is left out.

    Args:
        time: The time of each reading, in UTC.
        latitude: Latitude, in degrees north.
        longitude: Longitude, in degrees east.
        height: Height above sea level, in m.

    Returns:
        The correction to add to each reading, in mGal.

    Source: Longman (1959).
    """
    days = np.asarray((time - _EPOCH) / np.timedelta64(1, "D"), float)
    centuries, north = days / 36525, np.radians(latitude)
    # The epoch is a noon, so the fraction of the day gives the mean Sun's hour angle.
    meridian = 2 * np.pi * (days % 1) + np.radians(longitude) + _angle(_SUN, centuries)
    radius = _EQUATORIAL_RADIUS / np.sqrt(1 + 0.006738 * np.sin(north) ** 2) + height
    cosine, distance = _moon(centuries, north, meridian)
    pull = _MOON_GM * radius / distance**3 * (3 * cosine**2 - 1)
    pull += 1.5 * _MOON_GM * radius**2 / distance**4 * (5 * cosine**3 - 3 * cosine)
    cosine, distance = _sun(centuries, north, meridian)
    pull += _SUN_GM * radius / distance**3 * (3 * cosine**2 - 1)
    return np.asarray(1e5 * _ELASTIC_EARTH * pull)


def _angle(terms: tuple[float, ...], centuries: Array) -> Array:
    return np.asarray(np.radians(polyval(centuries, terms)))


def _moon(centuries: Array, latitude: Values, meridian: Array) -> tuple[Array, Array]:
    """The cosine of the Moon's zenith angle, and its distance."""
    mean, node = _angle(_MOON, centuries), _angle(_MOON_NODE, centuries)
    anomaly = mean - _angle(_MOON_PERIGEE, centuries)
    variation = 2 * (mean - _angle(_SUN, centuries))
    evection = variation - anomaly
    e, m = _MOON_ECCENTRICITY, _MOTION_RATIO
    tilt = np.arccos(
        np.cos(_OBLIQUITY) * np.cos(_MOON_TILT)
        - np.sin(_OBLIQUITY) * np.sin(_MOON_TILT) * np.cos(node)
    )
    crossing = np.arcsin(np.sin(_MOON_TILT) * np.sin(node) / np.sin(tilt))
    to_node = np.arctan2(
        np.sin(_OBLIQUITY) * np.sin(node) / np.sin(tilt),
        np.cos(node) * np.cos(crossing) + np.sin(node) * np.sin(crossing) * np.cos(_OBLIQUITY),
    )
    in_orbit = mean - node + to_node + 2 * e * np.sin(anomaly) + 1.25 * e**2 * np.sin(2 * anomaly)
    in_orbit += 15 / 4 * m * e * np.sin(evection) + 11 / 8 * m**2 * np.sin(variation)
    swing = e * np.cos(anomaly) + e**2 * np.cos(2 * anomaly)
    swing += 15 / 8 * m * e * np.cos(evection) + m**2 * np.cos(variation)
    distance = _MOON_DISTANCE / (1 + swing / (1 - e**2))
    return _zenith_cosine(latitude, tilt, in_orbit, meridian - crossing), distance


def _sun(centuries: Array, latitude: Values, meridian: Array) -> tuple[Array, Array]:
    """The cosine of the Sun's zenith angle, and its distance."""
    mean, e = _angle(_SUN, centuries), 0.01675104 - 0.0000418 * centuries
    anomaly = mean - _angle(_SUN_PERIGEE, centuries)
    distance = _SUN_DISTANCE / (1 + e * np.cos(anomaly) / (1 - e**2))
    return _zenith_cosine(latitude, _OBLIQUITY, mean + 2 * e * np.sin(anomaly), meridian), distance


def _zenith_cosine(latitude: Values, tilt: Values, in_orbit: Array, meridian: Array) -> Array:
    along = np.cos(tilt / 2) ** 2 * np.cos(in_orbit - meridian)
    along += np.sin(tilt / 2) ** 2 * np.cos(in_orbit + meridian)
    return np.asarray(np.sin(latitude) * np.sin(tilt) * np.sin(in_orbit) + np.cos(latitude) * along)
