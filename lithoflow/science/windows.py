"""Running means and medians over a length of hole, on depths that may be uneven or have gaps.

The window is centred on each sample. Each sample counts by the length of its rock that lies in the
window. Missing samples are left out, and the result is missing wherever the log itself is.
"""

from collections.abc import Callable

import numpy as np

from lithoflow.science.arrays import Array
from lithoflow.science.pay import sample_edges

_AT_ONCE = 500_000  # values, which keeps the memory small however long the window


def running_mean(log: Array, depth: Array, *, length: float) -> Array:
    """The mean of a log over ``length``, which is in the unit of the increasing ``depth``."""
    return _running(_mean, log, depth, length)


def running_median(log: Array, depth: Array, *, length: float) -> Array:
    """The value that the log is below over half of ``length``, and above over the other half."""
    return _running(_median, log, depth, length)


def _running(
    average: Callable[[Array, Array], Array], log: Array, depth: Array, length: float
) -> Array:
    known = np.isfinite(log)
    result = np.where(known, log, np.nan)
    if np.count_nonzero(known) < 2:
        return result
    upper, lower = (edge[known] for edge in sample_edges(depth))
    values, tops, bases = log[known], depth[known] - length / 2, depth[known] + length / 2
    first, stop = np.searchsorted(lower, tops, side="right"), np.searchsorted(upper, bases)
    width = max(int((stop - first).max()), 1)
    step, parts = _AT_ONCE // width + 1, []
    for rows in (slice(start, start + step) for start in range(0, len(values), step)):
        reach = first[rows, None] + np.arange(width)
        at = np.minimum(reach, stop[rows, None] - 1)
        within = np.minimum(lower[at], bases[rows, None]) - np.maximum(upper[at], tops[rows, None])
        parts.append(average(values[at], np.where(reach == at, within, 0)))
    result[known] = np.concatenate(parts)
    return result


def _mean(values: Array, weights: Array) -> Array:
    # Taken from the first value, so that a constant comes out exactly and still meets a cut-off.
    return np.asarray(values[:, 0] + np.average(values - values[:, :1], axis=1, weights=weights))


def _median(values: Array, weights: Array) -> Array:
    order = np.argsort(values, axis=1)
    values = np.take_along_axis(values, order, axis=1)
    passed = np.take_along_axis(weights, order, axis=1).cumsum(axis=1)
    share, rows = passed / passed[:, -1:], np.arange(len(values))
    low, high = (values[rows, (share > 0.5 + slack).argmax(axis=1)] for slack in (-1e-9, 1e-9))
    return np.asarray((low + high) / 2)
