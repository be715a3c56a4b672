"""Thicknesses and depths, as messages give them."""

import numpy as np

from lithoflow.errors import listed
from lithoflow.science.arrays import Array, Mask
from lithoflow.science.screening import runs

LEAST_STAKE = 0.5
"""The metres of pay below which a doubt is only the rounding of bed boundaries."""

_ONE_PLACE = 3.0  # m; beds nearer than this are named together
_MOST_PLACES = 3
_THINNEST_BED = 2.0  # m


def beds(chosen: Mask, thickness: Array) -> Mask:
    """The chosen samples that lie in beds, and not at the edges of beds."""
    starts, stops = runs(chosen)
    above = np.append(0, np.cumsum(thickness))
    found = chosen.copy()
    found[chosen] = np.repeat(above[stops] - above[starts] >= _THINNEST_BED, stops - starts)
    return found


def metres(thickness: float) -> str:
    """``0.4 m`` or ``1,204 m``."""
    return f"{thickness:,.0f} m" if thickness >= 99.95 else f"{max(thickness, 0.1):.1f} m"


def depths(depth: Array, chosen: Mask) -> str:
    """Where some samples lie: the places that hold most of them, from the top down."""
    starts, stops = runs(chosen)
    apart = depth[starts[1:]] - depth[stops[:-1] - 1] > _ONE_PLACE
    first, last = np.flatnonzero(np.append(True, apart)), np.flatnonzero(np.append(apart, True))
    sizes = np.add.reduceat(stops - starts, first)
    named = np.sort(np.argsort(-sizes, kind="stable")[:_MOST_PLACES])
    ends = zip(depth[starts[first[named]]], depth[stops[last[named]] - 1], strict=True)
    places = [f"{top:.1f}" + (f"-{base:.1f}" if base > top else "") for top, base in ends]
    more = f" and {len(first) - len(named):,} more" if len(first) > len(named) else ""
    return f"{listed(places, _MOST_PLACES)} m{more}"
