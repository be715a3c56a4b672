"""The report's crossplots and histograms, with other wells, a selection and picks."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import cycle
from typing import NamedTuple

import numpy as np

from lithoflow.errors import counted
from lithoflow.parameters.plots import Crossplot, Figure, Histogram
from lithoflow.report import colours
from lithoflow.report.charts import Chart, Spec
from lithoflow.report.published import Values
from lithoflow.report.topics import clouds, picks
from lithoflow.report.topics.clouds import Cloud
from lithoflow.report.well import Well
from lithoflow.workbench import views_picks

_FIRST = ("Gamma ray", "Density and neutron", "Pickett", "Net", "Pay")
_SELECTED = "#ff8a00"  # as in workbench.css
_MOST_POINTS = 1500  # of the selection, and of all other wells together
_FEWEST_POINTS = 250  # of another well


class Shown(NamedTuple):
    """The plot that the page shows."""

    well: Well
    title: str | None
    zone: str | None
    all_zones: bool

    def rows(self, well: Well, cloud: Cloud) -> Values:
        """Which samples of a well are on it."""
        return (
            cloud.shown if self.all_zones else cloud.shown & well.zones.get(self.zone or "", False)
        )


def titles(well: Well) -> list[str]:
    """The plots whose curves the well has, those with picks first."""
    plots = _plots(well)
    ordered = dict.fromkeys([*(title for title in _FIRST if title in plots), *plots])
    return [title for title in ordered if well.has(plots[title].required)]


def figure(shown: Shown, others: Iterable[Well], selection: Sequence[tuple[float, float]]) -> Spec:
    """A plot as plotly.js takes it, with the curves on its axes and the picks that lie on them."""
    well, title, zone, all_zones = shown
    plot, values = _plots(well).get(title or ""), picks.lookup(well)
    view = {"well": well.name, "title": title, "zone": None if all_zones else zone}
    if not (plot and (cloud := picks.cloud_of(well, plot, values))):
        return view | {"figure": None, "advice": "", "caption": ""}
    if (rows := shown.rows(well, cloud)).any():  # one zone has room for more of its samples
        cloud.shown = rows
    chart = picks.draw(well, plot, cloud, values)
    own, chart.traces = chart.traces, []
    drawn, remark = _add_wells(chart, shown, plot, others)
    chart.traces = [*own, *chart.traces] if isinstance(plot, Histogram) else [*chart.traces, *own]
    if selection and _is_plain(plot):
        limits = np.sort(np.ravel(selection))
        is_selected = np.searchsorted(limits, well.curves["DEPTH"]) % 2 == 1
        if np.any(rows & is_selected):
            _add_selection(chart, plot, cloud, rows & is_selected)
        else:
            remark = "No selected sample is on this plot. Try All zones."
    for trace in chart.traces:  # only classes need a legend, and their traces have no point
        trace["showlegend"] = trace.get("x") == [None]
    axes = [str(axis.curve) for axis in plot.axes()] if _is_plain(plot) else []
    on_axes = [pick for pick in views_picks.of_zone(well, zone) if {*pick.points[0]} <= {*axes}]
    if plot.overlay:  # cut-offs have plots of their own
        on_axes = [pick for pick in on_axes if not pick.key.startswith("pay.")]
    advice = [*dict.fromkeys(pick.advice for pick in on_axes)]
    if axes:
        advice.append(f"Drag {'around' if axes[1:] else 'across'} samples to see them on the log.")
    return view | {
        "figure": {"data": chart.traces, "layout": chart.layout},
        "axes": axes,
        "colours": drawn,
        "picks": [pick.spec(well, zone) for pick in on_axes],
        "advice": remark or " ".join(advice) or cloud.caption,
        "caption": cloud.caption,
    }


def outlined(shown: Shown, x: Sequence[float], y: Sequence[float] | None) -> Spec:
    """The depths of all samples within a polygon, or without ``y`` within a range of x."""
    well, plot = shown.well, _plots(shown.well).get(shown.title or "")
    if not (plot and (cloud := picks.cloud_of(well, plot, picks.lookup(well)))):
        return {"selection": [], "words": ""}
    rows = shown.rows(well, cloud) & (cloud.x >= min(x)) & (cloud.x <= max(x))
    if y and isinstance(plot, Crossplot):
        xs, ys = _as_drawn(plot.x.log, cloud.x[rows], x), _as_drawn(plot.y.log, cloud.y[rows], y)
        rows[rows] = _is_inside(xs[0], ys[0], list(zip(xs[1], ys[1], strict=False)))
    selection = views_picks.stretches(well.curves["DEPTH"], rows)
    words = f"{counted(rows.sum(), 'sample')} in {counted(len(selection), 'interval')}"
    return {"selection": selection, "words": words}


def _plots(well: Well) -> dict[str, Figure]:
    return {**_of_cutoffs(), **well.plots.histograms, **well.plots.crossplots}


@cache
def _of_cutoffs() -> dict[str, Figure]:
    porosity = {"curve": "PHIE", "scale": [0, [0.2, 0.3, 0.4, 0.6]]}
    return {
        title: Crossplot.model_validate({"x": {"curve": x, "scale": [0, 1.02]}, "y": porosity})
        for title, x in {"Net": "VSH", "Pay": "SW"}.items()
    }


def _is_plain(plot: Figure) -> bool:
    """Whether a sample lies at the values of its curves. Two plots have grids of their own."""
    return plot.overlay != "hingle" and not (isinstance(plot, Histogram) and plot.probability)


def _add_wells(
    chart: Chart, shown: Shown, plot: Figure, others: Iterable[Well]
) -> tuple[list[tuple[str, str]], str]:
    """Add other wells. Gives the colour of each, and a remark on those that are left out."""
    samples, absent = {}, []
    for well in others:
        cloud = picks.cloud_of(well, plot, picks.lookup(well)) if _is_plain(plot) else None
        if cloud and (rows := shown.rows(well, cloud)).any():
            samples[well.name] = cloud.x[rows], cloud.y[rows]
        else:
            absent.append(well.name)
    taken = shown.well.colours.get(shown.zone or "")
    spare = cycle(
        colour for colour in colours.SERIES if colour not in (taken, colours.SERIES[1])
    )  # nor the selection's orange
    drawn = list(zip(samples, spare, strict=False))
    for name, colour in drawn:
        x, y = samples[name]
        if isinstance(plot, Histogram):
            _add_counts(chart, plot, name, x, line={"color": colour, "width": 1.5, "shape": "hvh"})
        else:
            step = -(-len(x) // max(_FEWEST_POINTS, _MOST_POINTS // len(samples)))
            chart.points(name, x[::step], y[::step], colour, 3, marker={"opacity": 0.5}, digits=4)
    return drawn, f"No samples here from {', '.join(absent)}." if absent else ""


def _add_selection(chart: Chart, plot: Figure, cloud: Cloud, rows: Values) -> None:
    x, y = cloud.x[rows], cloud.y[rows]
    if isinstance(plot, Histogram):
        line = {"color": _SELECTED, "width": 1, "shape": "hvh"}
        _add_counts(chart, plot, "Selected", x, line=line, fill="tozeroy", fillcolor=_SELECTED)
    else:
        step = -(-len(x) // _MOST_POINTS)
        marker = {"opacity": 1, "line": {"width": 0.5, "color": colours.INK}}
        chart.points("Selected", x[::step], y[::step], _SELECTED, 5, marker=marker, digits=4)


def _add_counts(chart: Chart, plot: Histogram, name: str, values: Values, **style: object) -> None:
    edges = clouds.edges(chart, plot.bins, [])
    chart.data(
        name, (edges[:-1] + edges[1:]) / 2, np.histogram(values, edges)[0], mode="lines", **style
    )


@np.errstate(all="ignore")
def _as_drawn(is_log: bool, *values: Values | Sequence[float]) -> list[Values]:
    return [np.log10(each) if is_log else np.asarray(each) for each in values]


@np.errstate(all="ignore")
def _is_inside(x: Values, y: Values, corners: Sequence[tuple[float, float]]) -> Values:
    """A point is inside a polygon if a ray from it crosses an odd number of sides."""
    inside = np.zeros(len(x), bool)
    for (x0, y0), (x1, y1) in zip(corners, [*corners[1:], corners[0]], strict=True):
        inside ^= ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
    return inside
