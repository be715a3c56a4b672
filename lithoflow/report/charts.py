"""Building the figures that plotly.js draws."""

import html
from collections.abc import Iterable, Sequence
from math import isfinite
from typing import Any

import numpy as np

from lithoflow.report import colours
from lithoflow.report.blocks import Plot
from lithoflow.report.grids import symbol
from lithoflow.report.published import Values
from lithoflow.storage.columns import is_missing

Spec = dict[str, Any]
Series = Values | Sequence[Any]

_FEW = 24  # numbers, which Python rounds sooner than NumPy can start
_MOST_PLACES = 300
_POWERS = 10.0 ** np.arange(_MOST_PLACES + 1)


def plain(text: Any) -> str:
    """Text that the plotting library will not read as markup."""
    return html.escape(str(text), quote=False)


def listed(values: Series, digits: int = 5) -> list[Any]:
    """Values for JSON: numbers rounded, missing ones null, times and text as text."""
    array = _array(values)
    if array.dtype.kind in "OM":
        return [None if value is None else plain(value) for value in array.tolist()]
    if array.dtype.kind == "i":
        return list(array.tolist())
    if array.ndim == 1 and len(array) <= _FEW:
        return [float(f"{v:.{digits}g}") if isfinite(v) else None for v in array.tolist()]
    values_or_null: list[Any] = np.where(
        np.isfinite(array), rounded(array, digits), np.array(None)
    ).tolist()
    return values_or_null


@np.errstate(all="ignore")
def rounded(values: Values, digits: int) -> Values:
    """Numbers with a few significant digits, which are short as text."""
    places = digits - 1 - np.floor(np.log10(np.abs(values)))
    places = np.fmax(np.fmin(places, _MOST_PLACES), -_MOST_PLACES).astype(int)
    # Only whole powers of ten are exact.
    up, down = _POWERS[np.maximum(places, 0)], _POWERS[np.maximum(-places, 0)]
    return np.asarray(np.rint(values * up / down) * down / up)


def percentiles(values: Values, *percents: float) -> list[float]:
    """Those of the finite values; NaN if there are none. Ten times as quick as NumPy's own."""
    ordered = values[np.isfinite(values)]
    ordered.sort()
    if not (size := len(ordered)):
        return [np.nan] * len(percents)
    found = []
    for percent in percents:
        below, share = divmod(percent / 100 * (size - 1), 1)
        low, high = ordered[int(below)], ordered[min(int(below) + 1, size - 1)]
        found.append(float(low + share * (high - low)))
    return found


def _array(values: Series) -> Values:
    array = np.asarray(values)
    return array.astype(object) if array.dtype.kind == "U" else array


def axis(
    title: str, unit: str = "", span: Sequence[float] | None = None, *, log: bool = False
) -> Spec:
    """An axis. ``span`` runs from left to right, or from bottom to top."""
    spec: Spec = {"title": {"text": plain(f"{title} ({symbol(unit)})" if symbol(unit) else title)}}
    if span is not None:
        spec["range"] = listed(np.log10(span) if log else span, 8)
    if log:
        spec |= {
            "type": "log",
            "exponentformat": "none",
            "minor": {"showgrid": True, "dtick": "D1"},
        }
        if span is None or max(span) > 50 * min(span):
            spec |= {"dtick": 1, "tickformat": ",~g"}
    return spec


def depth_axis(unit: str) -> Spec:
    """Measured depth, running down."""
    return axis("Measured depth", unit) | {"autorange": "reversed", "tickformat": ",~f"}


def names_axis(title: str = "") -> Spec:
    """An axis of names, the first at the top."""
    return axis(title) | {"type": "category", "autorange": "reversed", "showgrid": False}


def decades(values: Values, least: Sequence[float] = ()) -> tuple[float, float]:
    """Whole powers of ten around nearly all the positive values, and around ``least``."""
    positive = values[np.isfinite(values) & (values > 0)]
    ends = [*(percentiles(positive, 0.5, 99.5) if len(positive) else [1.0]), *least]
    low, high = np.floor(np.log10(min(ends))), np.ceil(np.log10(max(ends)))
    return float(10**low), float(10 ** max(high, low + 1))


class Chart:
    """A figure being built. A trace given ``only`` shows under those choices of its gallery."""

    def __init__(self, x: Spec, y: Spec, **layout: Any) -> None:
        self.traces: list[Spec] = []
        self.layout: Spec = {"xaxis": x, "yaxis": y, **layout}
        self.has_data = False

    def add(
        self, name: str, only: Iterable[str] | None = None, digits: int = 7, **trace: Any
    ) -> None:
        """Add any trace. One with a name is in the legend."""
        for key in trace.keys() & {"x", "y", "z", "text", "hovertext"}:
            trace[key] = listed(trace[key], digits)
        meta = {} if only is None else {"meta": {"only": list(only)}}
        self.traces.append({"name": plain(name), "showlegend": bool(name), **meta, **trace})

    def data(self, name: str, x: Series, y: Series, **trace: Any) -> None:
        """Add a trace that makes the figure worth showing, unless it has no values."""
        known = [~is_missing(_array(values)) for values in (x, y)]
        if "z" in trace or np.any(known[0] & known[1]):
            self.has_data = True
            self.add(name, x=x, y=y, **trace)
            self.traces[-1].setdefault("meta", {})["data"] = True

    def points(
        self, name: str, x: Series, y: Series, colour: str, size: float = 7, **trace: Any
    ) -> None:
        """Add data as markers."""
        marker = {"color": colour, "size": size, "opacity": 0.8, **trace.pop("marker", {})}
        self.data(name, x, y, mode="markers", marker=marker, **trace)

    def curve(
        self, name: str, x: Series, y: Series, colour: str, dash: str = "solid", **trace: Any
    ) -> None:
        """Add data as a line."""
        line = {"color": colour, "width": 1.8, "dash": dash}
        self.data(name, x, y, **{"mode": "lines", "line": line, **trace})

    def guide(
        self,
        name: str,
        x: Series,
        y: Series,
        colour: str = colours.INK,
        dash: str = "solid",
        **trace: Any,
    ) -> None:
        """Add a line to read the data against."""
        line = {"color": colour, "width": 1.5, "dash": dash}
        self.add(name, **{"x": x, "y": y, "mode": "lines", "line": line, **trace})

    def upright(
        self, name: str, x: float, colour: str = colours.INK, dash: str = "dash", **trace: Any
    ) -> None:
        """Mark a value of x with a line of the figure's full height."""
        unit_height = {"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True}
        self.layout["yaxis2"] = unit_height
        self.guide(name, [x, x], [0, 1], colour, dash, yaxis="y2", hoverinfo="name+x", **trace)

    def diagonal(self, *values: Values) -> None:
        """Add the line on which x equals y, as far as the values reach."""
        every = np.concatenate(values)
        ends = [np.nanmin(every), np.nanmax(every)]
        self.guide("Equal", ends, ends, colours.GREY, "dash")

    def marks(
        self, labels: Sequence[str], x: Series, y: Series, at: Sequence[str], **trace: Any
    ) -> None:
        """Add labelled reference points."""
        marker = {"color": colours.INK, "size": 8, "symbol": "diamond"}
        spec = {"mode": "markers+text", "marker": marker, "textposition": at, **trace}
        self.add("", x=x, y=y, text=labels, **spec)

    def plot(self, title: str, caption: str = "") -> Plot | None:
        """The finished figure; None if it has no data."""
        figure = {"data": self.traces, "layout": self.layout}
        return Plot(title, caption, figure) if self.has_data else None


def error_bars(sizes: Series, colour: str = colours.GREY) -> Spec:
    """Bars of ``sizes`` either side."""
    return {"array": listed(sizes), "color": colour, "thickness": 1, "width": 2}
