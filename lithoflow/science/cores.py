"""Putting core plugs beside logs: reading a log at a plug, and finding a core's depth shift."""

from typing import NamedTuple

import numpy as np

from lithoflow.science.alignment import nearest, resample, usual_step
from lithoflow.science.arrays import Array

FEWEST_PLUGS = 8
AGREEMENT = 0.3
"""Two shifts agree within this many metres, which is about what a density log resolves."""

_GAP_RATIO = 5.0  # a step this many times the usual one is a gap in the log
_SHIFT_STEP = 0.02  # m
_MOST_PLUGS = 2000  # more add time, and nothing to the estimate
_RESAMPLES = 200
# Dozens of distinct shifts are tried, so the customary t of 2 is often reached by chance.
_SIGNIFICANT_T = 3.5
NEIGHBOURS = 0.3
"""The most metres between a vertical plug and the horizontal one that it is paired with."""


class Shift(NamedTuple):
    """The shift in m that, added to a core's depths, best matches it to a log."""

    value: float
    correlation: float
    confidence: float
    """The share of bootstrap resamples of the plugs whose own best shift agrees."""
    doubt: str | None = None
    """Why the shift should not be used, if so."""


def log_at(depth: Array, log: Array, at: Array) -> Array:
    """A log interpolated to other depths; NaN beyond it, in a gap, or beside a missing sample."""
    gap = _GAP_RATIO * usual_step(depth)
    return resample(depth, log, at.ravel(), max_gap=gap).reshape(at.shape)


def correlation_at(
    plug_depth: Array, porosity: Array, depth: Array, log: Array, *, shift: float
) -> float:
    """Pearson's correlation of the plugs' porosity with a log, once they are shifted."""
    readings = log_at(depth, log, plug_depth + shift)[:, None]
    return float(_correlations(np.ones((1, len(porosity))), porosity, readings)[0, 0])


def depth_shift(
    plug_depth: Array, porosity: Array, depth: Array, log: Array, *, max_shift: float
) -> Shift:
    """The shift, within `max_shift` m, at which plug porosity correlates best with a log.

    The log must rise with porosity: give the negative of a density log. Plugs are few, and match
    a log far less well than another log does, so the match is judged by its significance.
    """
    used = np.flatnonzero(~np.isnan(porosity))
    used = used[:: len(used) // _MOST_PLUGS + 1]
    reach = int(np.ceil(max_shift / _SHIFT_STEP))
    shifts = np.round(_SHIFT_STEP * np.arange(-reach, reach + 1), 2)
    readings = log_at(depth, log, plug_depth[used, None] + shifts)
    counts = np.sum(~np.isnan(readings), axis=0)
    if counts.max() < FEWEST_PLUGS:
        doubt = f"{counts.max()} plugs have both porosity and the log, of {FEWEST_PLUGS} needed"
        return Shift(np.nan, np.nan, np.nan, doubt)
    # A shift that pushes plugs off the log could win on the few that are left.
    tried = counts >= max(FEWEST_PLUGS, 0.7 * counts.max())
    shifts, readings, counts = shifts[tried], readings[:, tried], counts[tried]
    size = len(used)
    resamples = np.random.default_rng(0).multinomial(size, np.full(size, 1 / size), _RESAMPLES)
    found = _correlations(np.vstack([np.ones(size), resamples]), porosity[used], readings)
    if np.isnan(found[0]).all():
        return Shift(np.nan, np.nan, np.nan, "the porosity or the log does not vary")
    best, *others = np.argmax(np.nan_to_num(found, nan=-1), axis=1)
    r = float(found[0, best])
    confidence = float(np.mean(np.abs(shifts[others] - shifts[best]) <= AGREEMENT + 1e-9))
    shift = Shift(float(shifts[best]), r, confidence)
    if r * np.sqrt(counts[best] - 2) < _SIGNIFICANT_T * np.sqrt(max(1 - r**2, 0)):
        return shift._replace(doubt=f"its best correlation, {r:.2f}, could be chance")
    if best in (0, len(shifts) - 1):
        return shift._replace(doubt="it matches best at the end of the search, so perhaps beyond")
    return shift


def paired(depth: Array, values: Array, at: Array, *, within: float) -> Array:
    """For each of `at`, the value of the nearest plug that has one, if it is `within` reach."""
    known = np.flatnonzero(~np.isnan(values))
    if not len(known):
        return np.full(len(at), np.nan)
    known = known[np.argsort(depth[known], kind="stable")]
    partner = known[nearest(depth[known], at)]
    return np.where(np.abs(depth[partner] - at) <= within, values[partner], np.nan)


def grain_density(rhob: Array, porosity: Array, *, fluid_density: Array | float) -> Array:
    """The grain density behind a bulk density: ``(rhob - porosity fluid) / (1 - porosity)``."""
    return (rhob - porosity * fluid_density) / (1 - porosity)


@np.errstate(all="ignore")
def _correlations(weights: Array, values: Array, readings: Array) -> Array:
    """For each row of weights and column of readings, their correlation with the values."""
    known = ~np.isnan(readings + values[:, None])
    x, y = np.where(known, values[:, None], 0), np.where(known, readings, 0)
    count = weights @ known
    mean_x, mean_y = weights @ x / count, weights @ y / count
    var_x, var_y = weights @ x**2 / count - mean_x**2, weights @ y**2 / count - mean_y**2
    varies = (var_x > 1e-12 * mean_x**2) & (var_y > 1e-12 * mean_y**2) & (count > 2)
    covariance = weights @ (x * y) / count - mean_x * mean_y
    return np.where(varies, covariance / np.sqrt(var_x * var_y), np.nan)
