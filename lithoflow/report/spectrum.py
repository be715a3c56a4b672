"""The T2 distribution as an image against depth. ``static/spectrum.js`` paints it."""

import numpy as np

from lithoflow.report.charts import listed
from lithoflow.report.logs import Scale, Track
from lithoflow.report.published import Values
from lithoflow.report.well import Well

_COLUMN = "T2 column {}"  # no log can have such a name
_MOST_COLUMNS = 32
_SHADES = (
    *("#f6fbe4", "#e8f5c8", "#d2edb8", "#b3e0b6", "#8fd2b9", "#6cc5be"),
    *("#4fb7c3", "#38a5c2", "#2a8fbe", "#2677b3", "#2760a8", "#2a4b9c"),
)


def drawn_curves(well: Well) -> dict[str, Values]:
    """The image's columns, as shades from 0 for none."""
    if not (bins := well.tables["nmr_bins"]):
        return {}
    starts, edges = _columns(well)
    values = np.column_stack([well.curves[name] for name in bins["CURVE"]])
    if bins.first("CUMULATIVE"):
        values = np.diff(values, axis=1, prepend=0)
    heights = np.add.reduceat(values, starts, axis=1) / np.diff(np.log(edges))
    heights[np.isnan(well.curves["NMR_PHI"])] = np.nan
    if not np.any(heights > 0):
        return {}
    # The root keeps a small peak of free fluid in sight beside a large one of clay.
    shares = np.sqrt(np.clip(heights / np.percentile(heights[heights > 0], 99), 0, 1))
    return {_COLUMN.format(n): shades for n, shades in enumerate(np.rint(shares * len(_SHADES)).T)}


def draw_distribution(track: Track, well: Well, scale: Scale) -> None:
    """Lay the image beneath a track's curves."""
    if scale.log and _COLUMN.format(0) in well.curves.columns:
        starts, edges = _columns(well)
        names = [_COLUMN.format(n) for n in range(len(starts))]
        shares = listed(np.log(edges / scale.left) / np.log(scale.right / scale.left), 4)
        track.items.append(
            {"kind": "spectrum", "curves": names, "edges": shares, "shades": _SHADES}
        )


def _columns(well: Well) -> tuple[Values, Values]:
    """The first bin of each column, and the columns' edges in ms. Narrow bins share a column."""
    bins = well.tables["nmr_bins"]
    starts = np.arange(0, len(bins), -(-len(bins) // _MOST_COLUMNS))
    return starts, np.append(bins["T2_LOW"][starts], bins["T2_HIGH"][-1])
