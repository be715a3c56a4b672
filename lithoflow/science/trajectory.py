"""True vertical depth along a surveyed well. Depths are in m and angles in degrees."""

import numpy as np

from lithoflow.science.arrays import Array

# The hole above the first station counts as vertical if that moves TVD by no more than this, in m.
_VERTICAL_TOLERANCE = 1.0


class UnknownTieInError(ValueError):
    """The survey starts too deep and too inclined to take the hole above it as vertical."""


def true_vertical_depth(
    depth: Array,
    *,
    station_depth: Array,
    inclination: Array,
    azimuth: Array,
    tie_in_tvd: float | None = None,
) -> Array:
    """TVD at any measured depths, by minimum curvature: a circular arc between each two stations.

    Beyond the last station the well goes on straight. `tie_in_tvd` is the TVD of the first
    station. Without it the hole above is taken as vertical, which is refused (ValueError) if the
    first inclination, held from the surface, would change TVD by more than 1 m. Depths above the
    first station have a TVD only if that station's is within 1 m of its measured depth.
    """
    _check_survey(station_depth, inclination, azimuth)
    first = float(station_depth[0])
    if tie_in_tvd is None:
        tie_in_tvd = _vertical_tie_in(first, float(inclination[0]))

    # A last, straight leg of unit length serves every depth beyond the survey.
    tangent = _tangents(np.append(inclination, inclination[-1]), np.append(azimuth, azimuth[-1]))
    length = np.append(np.diff(station_depth), 1.0)
    dogleg = 2 * np.arcsin(np.minimum(np.linalg.norm(np.diff(tangent), axis=0) / 2, 1))
    if (dogleg > np.pi - 1e-6).any():
        raise ValueError(f"the survey turns right back after {station_depth[dogleg.argmax()]:g} m")
    start, end = tangent[2, :-1], tangent[2, 1:]
    descent = length * _descent(np.ones_like(length), dogleg, start, end)
    station_tvd = tie_in_tvd + np.append(0.0, np.cumsum(descent[:-1]))

    leg = np.maximum(np.searchsorted(station_depth, depth, side="right") - 1, 0)
    along = (depth - station_depth[leg]) / length[leg]
    tvd = station_tvd[leg] + length[leg] * _descent(along, dogleg[leg], start[leg], end[leg])
    return np.where(depth < first, _above_survey(depth, first, tie_in_tvd), tvd)


def descent(depth: Array, inclination: Array) -> Array:
    """The TVD gained from the first depth: the integral of cos(inclination), by trapezoids.

    It needs no azimuth, and suits samples that are close together, as those of a log are.
    """
    slope = np.cos(np.radians(inclination))
    return np.append(0.0, np.cumsum(np.diff(depth) * (slope[1:] + slope[:-1]) / 2))


def first_reached(level: Array, *, depth: Array, tvd: Array) -> Array:
    """The measured depth at which a path first gets down to each TVD; NaN if it never does.

    The path is straight between its points, and vertical above the first.
    """
    depth, tvd = np.r_[depth[0] - tvd[0] - 1, depth], np.r_[-1.0, tvd]
    after = np.searchsorted(np.maximum.accumulate(tvd), level).clip(1, len(tvd) - 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        along = (level - tvd[after - 1]) / (tvd[after] - tvd[after - 1])
    found = depth[after - 1] + along * (depth[after] - depth[after - 1])
    return np.where(level <= tvd.max(), found, np.nan)


def _check_survey(station_depth: Array, inclination: Array, azimuth: Array) -> None:
    if not 0 < len(station_depth) == len(inclination) == len(azimuth):
        raise ValueError("a survey needs stations, each with a depth, inclination and azimuth")
    if not np.isfinite([station_depth, inclination, azimuth]).all():
        raise ValueError("a survey station lacks its depth, inclination or azimuth")
    if (np.diff(station_depth) <= 0).any():
        raise ValueError("the depths of survey stations must increase")


def _vertical_tie_in(depth: float, inclination: float) -> float:
    if depth * (1 - np.cos(np.radians(inclination))) > _VERTICAL_TOLERANCE:
        raise UnknownTieInError(
            f"the survey starts at {depth:g} m, already inclined {inclination:g} degrees, so the "
            "TVD there is unknown; give that TVD, or the stations above"
        )
    return depth


def _above_survey(depth: Array, first: float, tie_in_tvd: float) -> Array:
    if abs(first - tie_in_tvd) > _VERTICAL_TOLERANCE:
        return np.full_like(depth, np.nan, dtype=float)
    return depth * (tie_in_tvd / first) if first > 0 else depth + (tie_in_tvd - first)


def _tangents(inclination: Array, azimuth: Array) -> Array:
    """Unit vectors along the hole, in rows of north, east and down."""
    tilt, heading = np.radians(inclination), np.radians(azimuth)
    return np.array([np.sin(tilt) * np.cos(heading), np.sin(tilt) * np.sin(heading), np.cos(tilt)])


def _descent(along: Array, dogleg: Array, start: Array, end: Array) -> Array:
    """Depth gained over the fraction `along` of an arc of unit length.

    `start` and `end` are the downward parts of its end tangents. This is the integral of the
    turning tangent, written with sin(x)/x so that a straight leg needs no special case.
    """
    turn = dogleg / (2 * np.pi)
    near, far = along * np.sinc(along * turn), (2 - along) * np.sinc((2 - along) * turn)
    descent: Array = near * (far * start + near * end) / (2 * np.sinc(2 * turn))
    return descent
