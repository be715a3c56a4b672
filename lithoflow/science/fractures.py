"""Evidence of fractures in conventional logs (Laranjeira 1991, chapter 5).

Each indicator runs from 0, nothing unusual, to 1, a clear anomaly against the local background.
None is proof: thin beds, vugs, breakouts and bad hole give the same anomalies. Depths are in
metres and increase. Laranjeira (1991) reads these by eye, so the thresholds here are generic.
"""

from collections.abc import Sequence

import numpy as np

from lithoflow.science.arrays import Array, Mask
from lithoflow.science.estimates import MAD_TO_SD

_WINDOW_SAMPLES = 61  # a window is thinned to these, so its length costs nothing
_KNOTS_PER_WINDOW = 20
_NOTICED, _CLEAR = 2.0, 5.0  # standard deviations
_LEAST_ROTATION = 2.0  # degrees a metre
_STRONGEST_INDICATORS = 3


def ramp(values: Array, start: float, full: float) -> Array:
    """0 up to `start`, 1 from `full`, and linear between."""
    return np.clip((values - start) / (full - start), 0, 1)


def background(depth: Array, log: Array, *, window: float) -> tuple[Array, Array]:
    """The running median over `window`, and a robust standard deviation about it.

    Both are found at knots. A depth takes the higher of its two neighbouring medians, so that a
    step between thick beds is no rise.
    """
    known = np.isfinite(log)
    at, values = depth[known], log[known]
    if not len(at):
        return np.full(len(log), np.nan), np.full(len(log), np.nan)
    cells = (at - at[0]) // (window / _KNOTS_PER_WINDOW)
    knots = at[np.diff(cells, prepend=-1) > 0]
    first, last = np.searchsorted(at, knots - window / 2), np.searchsorted(at, knots + window / 2)
    shares = (np.arange(_WINDOW_SAMPLES) + 0.5) / _WINDOW_SAMPLES
    windows = values[first[:, None] + ((last - first)[:, None] * shares).astype(int)]
    medians = np.sort(windows)[:, _WINDOW_SAMPLES // 2]
    spreads = MAD_TO_SD * np.sort(np.abs(windows - medians[:, None]))[:, _WINDOW_SAMPLES // 2]
    above = np.clip(np.searchsorted(knots, depth, "right") - 1, 0, None)
    below = np.minimum(above + 1, len(knots) - 1)
    return np.maximum(medians[above], medians[below]), np.maximum(spreads[above], spreads[below])


def rise(depth: Array, log: Array, *, window: float, noise: float) -> Array:
    """How clearly a log stands above its background, whose spread is taken as at least `noise`."""
    level, spread = background(depth, log, window=window)
    return ramp((log - level) / np.maximum(spread, noise), _NOTICED, _CLEAR)


@np.errstate(all="ignore")
def ratio_rise(depth: Array, upper: Array, lower: Array, *, window: float, noise: float) -> Array:
    """`rise` of the logarithm of a ratio, so that `noise` is relative."""
    ratio = np.where((upper > 0) & (lower > 0), np.log(upper / lower), np.nan)
    return rise(depth, ratio, window=window, noise=noise)


@np.errstate(all="ignore")
def pad_contrast(depth: Array, pads: Sequence[Array], *, window: float) -> Array:
    """A dipmeter's pads disagree, once each is scaled to its own background."""
    scaled = np.array([pad / background(depth, pad, window=window)[0] for pad in pads])
    contrast = np.ptp(scaled, axis=0) / np.abs(scaled).mean(axis=0)
    return rise(depth, np.where(np.isfinite(contrast), contrast, np.nan), window=window, noise=0.05)


@np.errstate(all="ignore")
def stalled_rotation(depth: Array, azimuth: Array, *, window: float) -> Array:
    """The tool turns at under half its usual rate, over a metre. NaN where it does not turn."""
    known = np.isfinite(azimuth)
    if known.sum() < 2:
        return np.full(len(depth), np.nan)
    turned = np.unwrap(azimuth[known], period=360)
    ends = np.clip([depth - 0.5, depth + 0.5], depth[known][0], depth[known][-1])
    angles = np.interp(ends, depth[known], turned)
    rate = np.where(known, np.abs(angles[1] - angles[0]) / (ends[1] - ends[0]), np.nan)
    usual, _ = background(depth, rate, window=window)
    return np.where(usual > _LEAST_ROTATION, ramp(1 - rate / usual, 0.5, 0.9), np.nan)


def uranium(depth: Array, u: Array, others: Sequence[Array], *, window: float) -> Array:
    """Uranium rises, and so does its ratio to each of `others`, thorium and potassium.

    The ratios tell it from shale, in which all three rise.
    """
    evidence = rise(depth, u, window=window, noise=0.3)
    for other in (other for other in others if np.any(other > 0)):
        # Clean rock reads near zero, where a ratio is all noise.
        floor = float(np.median(other[other > 0]))
        ratio = ratio_rise(depth, u + 0.5, np.maximum(other, 0) + floor, window=window, noise=0.1)
        evidence = np.where(np.isnan(ratio), evidence, np.minimum(evidence, ratio))
    return evidence


def washout(caliper: Array, gauge: Array) -> Array:
    """How washed out the hole is: 0 within half an inch of gauge, and 1 at an inch and a half."""
    return ramp(caliper - gauge, 0.5, 1.5)


def widened(depth: Array, weight: Array, *, reach: float) -> Array:
    """The largest weight within `reach`, to a tenth: a tool's pad is longer than a sample."""
    first = np.searchsorted(depth, depth - reach)
    last = np.searchsorted(depth, depth + reach, "right")
    result = weight.copy()
    for level in np.linspace(0.1, 1, 10):
        counts = np.concatenate([[0], np.cumsum(weight >= level)])
        result = np.where(counts[last] > counts[first], np.fmax(result, level), result)
    return result


def score(indicators: Sequence[Array]) -> Array:
    """The mean of the three strongest independent indicators, so that one alone gives a third."""
    stack = np.array(indicators)
    strongest = (
        np.sort(np.nan_to_num(stack), axis=0)[-_STRONGEST_INDICATORS:].sum(axis=0)
        / _STRONGEST_INDICATORS
    )
    return np.where(np.isnan(stack).all(axis=0), np.nan, strongest)


def runs(depth: Array, flagged: Mask, *, gap: float) -> list[tuple[int, int]]:
    """The first and last sample of each run of flags. Runs less than `gap` apart are one."""
    rows = np.flatnonzero(flagged)
    if not len(rows):
        return []
    step = float(np.median(np.diff(depth))) if len(depth) > 1 else 0.0
    ends = np.flatnonzero(np.diff(depth[rows]) > max(gap, 1.5 * step))
    return list(zip(rows[[0, *(ends + 1)]].tolist(), rows[[*ends, -1]].tolist(), strict=True))
