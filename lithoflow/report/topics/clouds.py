"""A well's samples as points and bars coloured by zone, and the values picked on them."""

from collections.abc import Iterator

import numpy as np

from lithoflow.report import colours
from lithoflow.report.charts import Chart, Spec, percentiles
from lithoflow.report.published import Values
from lithoflow.report.well import Well

_MOST_POINTS = 2400  # in a plot, shared between the zones
_FEWEST_POINTS = 150  # of a zone
_MOST_LINES = 4  # of one kind, where all zones are shown together


def scatter(chart: Chart, well: Well, x: Values, y: Values, shown: Values | bool = True) -> None:
    """Add each zone's samples, evenly thinned."""
    known = np.isfinite(x + y) & shown
    zones = {zone: np.flatnonzero(inside & known) for zone, inside in well.zones.items()}
    most = max(_FEWEST_POINTS, _MOST_POINTS // max(sum(len(r) > 0 for r in zones.values()), 1))
    # The thickest zones go underneath.
    for zone, rows in sorted(zones.items(), key=lambda item: -len(item[1])):
        rows = rows[:: -(-len(rows) // most) or 1]
        style = {"only": [zone], "showlegend": False, "marker": {"opacity": 0.6}, "digits": 4}
        if len(rows):
            chart.points(zone, x[rows], y[rows], well.colours[zone], 3.5, **style)


def histogram(chart: Chart, well: Well, values: Values, edges: Values) -> None:
    """Add each zone's counts, stacked."""
    chart.layout |= {"barmode": "stack"}
    within = (values >= edges[0]) & (values <= edges[-1])
    bins = np.searchsorted(edges[1:-1], values, side="right")
    middles, width = (edges[:-1] + edges[1:]) / 2, float(0.95 * (edges[1] - edges[0]))
    for zone, inside in well.zones.items():
        counts = np.bincount(bins[inside & within])
        if len(some := np.flatnonzero(counts)):
            style = {"only": [zone], "showlegend": False, "marker": {"color": well.colours[zone]}}
            chart.data(zone, middles[some], counts[some], type="bar", width=width, **style)


def picked(
    well: Well, *values: Values, shown: Values | bool = True
) -> Iterator[tuple[tuple[float, ...], str, Spec]]:
    """Each distinct set of values in force, words on where, and how its trace is chosen.

    A value that varies within a zone is stood for by its median there, and the words say so.
    """
    known = np.isfinite(sum(values)) & shown
    zones: dict[tuple[tuple[float, ...], bool], list[str]] = {}
    for zone, inside in well.zones.items():
        if (rows := inside & known).any():
            spreads = [percentiles(v[rows], 0, 50, 100) for v in values]
            medians = tuple(float(f"{median:.4g}") for _, median, _ in spreads)
            varies = any(high - low > 1e-6 * max(abs(low), abs(high)) for low, _, high in spreads)
            zones.setdefault((medians, varies), []).append(zone)
    for (medians, varies), names in zones.items():
        words = []
        if len(zones) > 1:
            words.append(f"{names[0]} +{len(names) - 1}" if len(names) > 1 else names[0])
        if varies:
            words.append("median")
        where = f" ({', '.join(words)})" if words else ""
        colour = colours.darker(well.colours[names[0]]) if len(zones) > 1 else colours.INK
        meta = {"only": names, "alone": len(zones) > _MOST_LINES}
        yield medians, where, {"colour": colour, "meta": meta}
