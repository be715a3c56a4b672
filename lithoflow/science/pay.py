"""The thickness that each log sample stands for in a zone, and means weighted by it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.science.arrays import Array, Mask

# A step this many times the usual one, both above and below it, is a gap in the log.
_GAP_RATIO = 5.0
_NEARBY_STEPS = 5


class Thickness(NamedTuple):
    """How a zone's thickness is shared out."""

    samples: Array
    """The share of each sample of the well; 0 outside the zone."""
    unsampled: float
    """What no sample stands for: gaps, and the parts of the zone beyond the log."""
    gross: float

    def total(self, where: Mask) -> float:
        """The thickness of the samples chosen, such as the net ones."""
        return self.split(where)[0]

    def split(self, has_data: Mask) -> tuple[float, float]:
        """The thickness with data and that without, which add up to `gross` exactly."""
        if not self.samples[has_data].any() and not np.isnan(self.gross):
            return 0.0, self.gross
        with_data = self.gross - (self.unsampled + float(self.samples[~has_data].sum()))
        return with_data, self.gross - with_data


def measured_thickness(depth: Array, *, top: float, base: float) -> Thickness:
    """Share the zone ``[top, base)`` among the samples in it. `depth` increases.

    A sample reaches halfway to each neighbour, or to the zone's boundary if that neighbour is in
    another zone. At a gap or an end of the log it reaches half its usual step.
    """
    inside, edges = _zone_edges(depth, top, base)
    return _share(inside, edges)


def vertical_thickness(
    depth: Array,
    tvd: Array,
    *,
    top: float,
    base: float,
    top_tvd: float | None = None,
    base_tvd: float | None = None,
) -> Thickness:
    """The shares of `measured_thickness` as vertical distance travelled, whether down or up.

    `top` and `base` are measured depths. Their TVD matters where they lie beyond the log or in a
    gap; without it the well is taken as straight there. All is NaN if TVD is missing in the zone.
    """
    inside, edges = _zone_edges(depth, top, base)
    known = np.isfinite(tvd)
    ends = np.array([top_tvd, base_tvd], dtype=float)
    given = np.isfinite(ends)
    nodes, first = np.unique(np.append(depth[known], edges[[0, -1]][given]), return_index=True)
    if len(nodes) < 2 or not known[inside].all():
        return Thickness(np.where(inside, np.nan, 0.0), np.nan, np.nan)
    travelled = np.append(
        0.0, np.cumsum(np.abs(np.diff(np.append(tvd[known], ends[given])[first])))
    )
    leg = np.clip(np.searchsorted(nodes, edges) - 1, 0, len(nodes) - 2)
    slope = np.diff(travelled) / np.diff(nodes)
    return _share(inside, travelled[leg] + slope[leg] * (edges - nodes[leg]))


def counted_once(shallow: Array, deep: Array) -> Array:
    """Each piece's share of the levels that it spans, where several pieces can span one level.

    A level that a well passes three times gives a third to each pass, so the shares add up to
    the thickness that is spanned at all.
    """
    levels, places = np.unique(np.concatenate([shallow, deep]), return_inverse=True)
    starts, ends = np.split(places, 2)
    size = len(levels)
    passes = np.cumsum(np.bincount(starts, minlength=size) - np.bincount(ends, minlength=size))
    shared = np.append(0.0, np.cumsum(np.diff(levels) / np.maximum(passes[:-1], 1)))
    return np.asarray(shared[ends] - shared[starts])


def stratigraphic_depth(
    tvd: Array, north: Array, east: Array, *, dip: float, azimuth: float
) -> Array:
    """Depth at right angles to plane beds, which dip by `dip` degrees towards `azimuth`.

    Its differences are true stratigraphic thickness; over ``cos(dip)``, true vertical thickness.
    """
    dip, azimuth = np.radians([dip, azimuth])
    down_dip = north * np.cos(azimuth) + east * np.sin(azimuth)
    return np.asarray(tvd * np.cos(dip) - down_dip * np.sin(dip))


def arithmetic_mean(values: Array, weights: Array) -> float:
    """The weighted mean of the values that are not missing; NaN if there are none.

    For permeability, it describes flow along the beds.
    """
    used = ~np.isnan(values) & (weights > 0)
    weights = weights[used]
    return float((values[used] * weights).sum() / weights.sum()) if len(weights) else np.nan


@np.errstate(all="ignore")
def geometric_mean(values: Array, weights: Array) -> float:
    """As `arithmetic_mean`, of the logarithms. One zero makes it 0, one negative value NaN."""
    if (values[weights > 0] < 0).any():
        return np.nan
    return float(np.exp(arithmetic_mean(np.log(values), weights)))


@np.errstate(all="ignore")
def harmonic_mean(values: Array, weights: Array) -> float:
    """As `geometric_mean`, of the reciprocals. For permeability, it describes flow across beds."""
    if (values[weights > 0] < 0).any():
        return np.nan
    return float(np.reciprocal(arithmetic_mean(1 / values, weights)))


def _share(inside: Mask, edges: Array) -> Thickness:
    pieces = np.diff(edges)
    samples = np.zeros(len(inside))
    samples[inside] = pieces[1::2]
    return Thickness(samples, float(pieces[::2].sum()), float(edges[-1] - edges[0]))


def _zone_edges(depth: Array, top: float, base: float) -> tuple[Mask, Array]:
    """The samples in a zone, and in order: its top, each one's upper and lower edge, its base."""
    if not top <= base:
        raise ValueError(f"a zone's top ({top:g}) must not be below its base ({base:g})")
    if not (np.diff(depth) > 0).all():
        raise ValueError("depths must increase")
    inside = (depth >= top) & (depth < base)
    if not inside.any():
        return inside, np.array([top, base], dtype=float)
    first, last = np.flatnonzero(inside)[[0, -1]]
    upper, lower = cut_to_zone(*sample_edges(depth), slice(first, last + 1), top=top, base=base)
    return inside, np.concatenate([[top], np.column_stack([upper, lower]).ravel(), [base]])


def cut_to_zone(
    upper: Array, lower: Array, rows: slice, *, top: float, base: float
) -> tuple[Array, Array]:
    """The `sample_edges` of a zone's `rows`. They meet its boundaries, unless a gap lies there."""
    tops, bases = np.maximum(upper[rows], top), np.minimum(lower[rows], base)
    if len(tops):
        if rows.start > 0 and lower[rows.start - 1] == upper[rows.start]:
            tops[0] = top
        if rows.stop < len(upper) and lower[rows.stop - 1] == upper[rows.stop]:
            bases[-1] = base
    return tops, bases


def sample_edges(depth: Array) -> tuple[Array, Array]:
    """The upper and lower edge of the rock that each sample stands for."""
    step = np.diff(depth)
    if not len(step):
        return depth, depth
    middle = depth[:-1] + step / 2
    upper, lower = np.append(np.nan, middle), np.append(middle, np.nan)
    gaps, step_above, step_below = _gaps(step)
    lower[gaps] = depth[gaps] + step_above / 2
    upper[gaps + 1] = depth[gaps + 1] - step_below / 2
    upper[0] = 2 * depth[0] - lower[0]
    lower[-1] = 2 * depth[-1] - upper[-1]
    return upper, lower


def _gaps(step: Array) -> tuple[NDArray[np.intp], Array, Array]:
    """Which steps are gaps, with the usual step above and below each.

    Comparing with both sides tells a gap from a change to coarser sampling.
    """
    long = np.flatnonzero(step > _GAP_RATIO * step.min())
    if not len(long):
        return long, step[long], step[long]
    padded = np.pad(step, _NEARBY_STEPS, constant_values=np.quantile(step, 0.5, method="lower"))
    windows = np.lib.stride_tricks.sliding_window_view(padded, _NEARBY_STEPS)
    above = np.median(windows[long], axis=1)
    below = np.median(windows[long + _NEARBY_STEPS + 1], axis=1)
    # The margin keeps rounding from deciding a step of exactly the ratio.
    gap = step[long] > (_GAP_RATIO + 1e-3) * np.maximum(above, below)
    return long[gap], above[gap], below[gap]
