"""A well's samples as points and bars coloured by zone, and the values picked on them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from statistics import NormalDist

import numpy as np

from lithoflow.report import colours
from lithoflow.report.charts import Chart, Spec, axis, listed, percentiles
from lithoflow.report.published import Values
from lithoflow.report.well import Well

_MOST_POINTS = 2400  # in a plot, shared between the zones
_FEWEST_POINTS = 150  # of a zone
_MOST_LINES = 4  # of one kind, where all zones are shown together
_PERCENTS = (0.1, 1, 5, 20, 50, 80, 95, 99, 99.9)
_BANDS = ("#440154", "#3b528b", "#21918c", "#5ec962", "#e3d41e")
_OUTLINES = (colours.INK, colours.RED, colours.PURPLE, colours.GREY)
DEVIATES = (-3.3, 3.3)
"""The ends of probability paper."""


@dataclass
class Cloud:
    """The samples of a plot. An overlay may put them on a grid of its own."""

    x: Values
    y: Values
    shown: Values
    caption: str
    colour: Values | None = None
    """Numbers or texts. Without them, the colours are the zones'."""
    colour_axis: Spec = field(default_factory=dict)


def scatter(chart: Chart, well: Well, cloud: Cloud) -> None:
    """Add each group's samples, evenly thinned."""
    shades = None
    if cloud.colour is not None and cloud.colour_axis:
        shades = _shades(cloud.colour, cloud.colour_axis)
        chart.layout["coloraxis"] = _colour_bar(cloud.colour_axis)
    groups = list(_groups(well, cloud, None if cloud.colour_axis else cloud.colour))
    most = max(_FEWEST_POINTS, _MOST_POINTS // max(len(groups), 1))
    # The thickest go underneath.
    for name, rows, colour, style in sorted(groups, key=lambda group: -len(group[1])):
        rows = rows[:: -(-len(rows) // most)]
        marker: Spec = {"opacity": 0.6}
        if shades is not None:
            marker = {"color": listed(shades[rows], 4), "coloraxis": "coloraxis"}
        x, y = cloud.x[rows], cloud.y[rows]
        chart.points(name, x, y, colour, 3.5, marker=marker, digits=4, **style)
    _key(chart, groups, cloud.colour is not None and shades is None)


def edges(chart: Chart, bins: int, marks: Sequence[float]) -> Values:
    """The edges of a histogram's bins. Its axis is widened to show the marks."""
    x = chart.layout["xaxis"]
    is_log = x.get("type") == "log"
    low, high = sorted(x["range"])
    for mark in np.log10(marks) if is_log else marks:
        margin = (high - low) / 20
        low, high = mark - margin if mark < low else low, mark + margin if mark >= high else high
    x["range"] = listed([low, high] if x["range"][0] < x["range"][1] else [high, low])
    return np.logspace(low, high, bins + 1) if is_log else np.linspace(low, high, bins + 1)


def histogram(chart: Chart, well: Well, cloud: Cloud, edges: Values) -> None:
    """Add each group's counts, stacked."""
    chart.layout |= {"barmode": "stack"}
    bins = _bins(cloud.x, edges)
    middles, widths = (edges[:-1] + edges[1:]) / 2, 0.95 * np.diff(edges)
    is_even = chart.layout["xaxis"].get("type") != "log"
    groups = list(_groups(well, cloud, _classes(cloud)))
    for name, rows, colour, style in groups:
        counts = np.bincount(bins[rows])[1:]
        if len(some := np.flatnonzero(counts)):
            width = float(widths[0]) if is_even else listed(widths[some], 3)
            bars = {"type": "bar", "width": width, "marker": {"color": colour}}
            chart.data(name, middles[some], counts[some], **bars, **style)
    _key(chart, groups, cloud.colour is not None)


def outline(chart: Chart, well: Well, name: str, values: Values, edges: Values) -> None:
    """Add another curve's counts as a line: of all zones together, and of each."""
    bins = _bins(values, edges)
    drawn = {trace["name"] for trace in chart.traces if trace.get("mode") == "lines"}
    line = {"color": _OUTLINES[len(drawn) % len(_OUTLINES)], "width": 1.5, "shape": "hvh"}
    step = float(edges[1] - edges[0])
    middles: Spec = {"x0": float(edges[0]) + step / 2, "dx": step}
    if chart.layout["xaxis"].get("type") == "log":
        middles = {"x": np.sqrt(edges[:-1] * edges[1:])}
    parts: list[tuple[Values, Spec]] = [(bins, {"only": []})]
    parts += [(bins[rows], {"only": [zone], "alone": True}) for zone, rows in well.zones.items()]
    for some, meta in parts:
        counts = np.bincount(some, minlength=len(edges))[1:]
        chart.add(name, y=counts, mode="lines", line=line, meta=meta, **middles)


def probability_paper(chart: Chart, well: Well, cloud: Cloud) -> None:
    """Add each group's values against the normal deviate of the share that lies below them."""
    deviate = np.vectorize(NormalDist().inv_cdf)
    ticks = deviate(np.array(_PERCENTS) / 100)
    labels = {"tickvals": listed(ticks), "ticktext": [f"{percent:g}" for percent in _PERCENTS]}
    x = axis("Samples below", "%", DEVIATES) | labels
    chart.layout |= {"xaxis": x, "yaxis": chart.layout["xaxis"]}
    groups = list(_groups(well, cloud, _classes(cloud)))
    for name, rows, colour, style in groups:
        shares = (np.unique(np.linspace(0, len(rows) - 1, 300).astype(int)) + 0.5) / len(rows)
        y = np.quantile(cloud.x[rows], shares, method="inverted_cdf")
        chart.points(name, deviate(shares), y, colour, 4, **style)
    _key(chart, groups, cloud.colour is not None)


Group = tuple[str, Values, str, Spec]
"""A name, its rows, its colour, and how its trace is chosen."""


def _groups(well: Well, cloud: Cloud, classes: Values | None) -> Iterator[Group]:
    """The samples of each zone, or of each class in each zone."""
    if classes is None:
        for zone, inside in well.zones.items():
            if len(found := (inside & cloud.shown).nonzero()[0]):
                yield zone, found, well.colours[zone], {"only": [zone], "showlegend": False}
        return
    names = list(dict.fromkeys(classes[cloud.shown].tolist()))
    key = colours.of_rocks(sorted(filter(None, names)))
    if cloud.colour_axis:
        key = dict(zip(_band_names(cloud.colour_axis), _BANDS, strict=True))
    for zone, inside in well.zones.items():
        style: Spec = {"only": [zone], "showlegend": False}
        for name in names:
            if len(found := np.flatnonzero(inside & cloud.shown & (classes == name))):
                yield name or "none", found, key.get(name, colours.FAINT), style


def _key(chart: Chart, groups: Sequence[Group], is_wanted: bool) -> None:
    """Name each class once in the legend, whichever zone is chosen."""
    if not is_wanted:
        return
    key = {name: colour for name, _, colour, _ in groups}
    ranks = {colour: rank for rank, colour in enumerate([*_BANDS, colours.FAINT])}
    for name, colour in sorted(key.items(), key=lambda item: ranks.get(item[1], 0)):
        chart.add(name, x=[None], y=[None], mode="markers", marker={"color": colour, "size": 9})


def _bins(values: Values, edges: Values) -> Values:
    """The bin of each value, from 1; 0 if it is in none."""
    within = (values >= edges[0]) & (values <= edges[-1])
    return np.asarray((np.searchsorted(edges[1:-1], values, side="right") + 1) * within)


@np.errstate(all="ignore")
def _shades(values: Values, scale: Spec) -> Values:
    return np.log10(values) if scale.get("type") == "log" else values


def _colour_bar(scale: Spec) -> Spec:
    low, high = sorted(scale["range"])
    bar = {"thickness": 10, "title": scale["title"] | {"side": "right"}}
    if scale.get("type") == "log":
        powers = np.arange(np.ceil(low), high + 0.01)
        bar |= {"tickvals": listed(powers), "ticktext": [f"{10**power:g}" for power in powers]}
    shades = [[step / (len(_BANDS) - 1), colour] for step, colour in enumerate(_BANDS)]
    return {"cmin": low, "cmax": high, "colorscale": shades, "colorbar": bar}


def _band_limits(scale: Spec) -> Values:
    limits = np.linspace(min(scale["range"]), max(scale["range"]), len(_BANDS) + 1)[1:-1]
    return 10**limits if scale.get("type") == "log" else limits


def _band_names(scale: Spec) -> list[str]:
    limits = [f"{limit:.4g}" for limit in _band_limits(scale)]
    return [f"{scale['title']['text']} below {limits[0]}", *(f"from {limit}" for limit in limits)]


def _classes(cloud: Cloud) -> Values | None:
    """Bars cannot be shaded sample by sample, so numbers are put in a few bands."""
    if cloud.colour is None or not cloud.colour_axis:
        return cloud.colour
    names = np.array([*_band_names(cloud.colour_axis), None], object)
    bands = np.searchsorted(_band_limits(cloud.colour_axis), cloud.colour, side="right")
    return np.asarray(names[np.where(np.isnan(cloud.colour), -1, bands)])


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
