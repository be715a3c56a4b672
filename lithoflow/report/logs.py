"""Tracks of curves against depth, and the data file from which a page draws them."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from lithoflow.parameters.plots import Ends
from lithoflow.report import colours
from lithoflow.report.charts import Spec, decades, listed, percentiles
from lithoflow.report.grids import symbol
from lithoflow.report.packing import MOST_DEPTHS, Thinning, pack
from lithoflow.report.published import Frame, Values
from lithoflow.report.well import Well

LEFT, RIGHT = "<left>", "<right>"
"""The edges of a track, to shade against."""
_MOST_VALUES = 1_000_000  # in a well's data file, which keeps it near 2 MB


class Scale(NamedTuple):
    """The values at the two edges of a track."""

    left: float
    right: float
    log: bool = False


class Track:
    """A column of a log. What has no data is not added, and a track with nothing is false."""

    def __init__(self, curves: Frame, title: str, width: float = 1.0) -> None:
        self.curves, self.title, self.width = curves, title, width
        self.items: list[Spec] = []

    def __bool__(self) -> bool:
        return bool(self.items)

    def line(
        self, name: str, scale: Scale, colour: str, *, dash: bool = False, label: str = ""
    ) -> None:
        """Add a curve."""
        if self.curves.has(name):
            unit = symbol(self.curves.unit(name))
            style = {"colour": colour, "dash": dash, "label": label or name, "unit": unit}
            self.items.append({"kind": "line", "curves": [name], **scale._asdict(), **style})

    def shade(self, left: str, right: str, scales: Sequence[Scale], colour: str) -> None:
        """Shade where one curve or edge lies to the left of another."""
        names = [name for name in (left, right) if name not in (LEFT, RIGHT)]
        if self.curves.has(*names):
            sides = [
                {"edge": int(name == RIGHT)} if name not in names else {"curve": name}
                for name in (left, right)
            ]
            sides = [side | scale._asdict() for side, scale in zip(sides, scales, strict=True)]
            self.items.append({"kind": "shade", "curves": names, "sides": sides, "colour": colour})

    def points(self, label: str, unit: str, depth: Values, values: Values, scale: Scale) -> None:
        """Add samples that have depths of their own."""
        known = np.isfinite(depth + values)
        if known.any():
            data = {"depths": listed(depth[known], 7), "values": listed(values[known], 4)}
            style = {"label": label, "unit": symbol(unit), "colour": colours.RED}
            self.items.append({"kind": "points", "curves": [], **data, **scale._asdict(), **style})

    def stack(self, labels: Mapping[str, str]) -> None:
        """Add volumes, each to the right of the one before."""
        if names := [name for name in labels if self.curves.has(name)]:
            key = colours.of_rocks(labels[name] for name in names)
            self.items.append({"kind": "stack", "curves": names, "key": list(key.items())})

    def classes(self, name: str, palette: Mapping[str, str] | None = None) -> None:
        """Add a curve of text, by default in the colours of rocks."""
        if self.curves.has(name):
            texts = _classes(self.curves[name])
            key = colours.assign(texts, palette) if palette else colours.of_rocks(texts)
            self.items.append({"kind": "classes", "curves": [name], "key": list(key.items())})

    def flag(self, name: str, colour: str) -> None:
        """Add a curve that is true or false."""
        if self.curves.has(name):
            self.items.append({"kind": "flag", "curves": [name], "colour": colour})


def round_scale(*curves: Values) -> Scale:
    """A linear scale with round ends that holds nearly all the values."""
    low, high = percentiles(np.concatenate(curves), 0.5, 99.5)
    if np.isnan(low):
        low, high = 0.0, 1.0
    step = 10 ** np.floor(np.log10(max(high - low, abs(high) / 100, 1e-6) / 2))
    left, right = np.floor(low / step) * step, (np.floor(high / step) + 1) * step
    return Scale(*listed([left, right]))


def scale_of(values: Values, ends: Ends, log: bool, holds: float = 98) -> Scale:
    """A declared scale. Of an end's choices, the first holds that percentage of the values."""
    first, last = ends
    if not first:
        return Scale(*decades(values), log=True) if log else round_scale(values)
    if len(first) == len(last) == 1:
        return Scale(first[0], last[0], log)
    low, high = percentiles(values, 100 - holds, holds)
    lower, upper = (first, last) if first[0] < last[0] else (last, first)
    bottom = next((end for end in lower if not low < end), lower[-1])
    top = next((end for end in upper if not high > end), upper[-1])
    return Scale(bottom, top, log) if lower is first else Scale(top, bottom, log)


def log_data(
    well: Well, views: Mapping[str, Sequence[Track]], pack: Callable[..., Any] = pack
) -> dict[str, Any]:
    """Each view's tracks, and the curves that they draw, thinned and packed."""
    items = [item for tracks in views.values() for track in tracks for item in track.items]
    kinds = {name: item["kind"] for item in items for name in item["curves"]}
    kinds |= {name: "depth" for name in ("TVD", "TVDSS") if well.curves.has(name)}
    thinning = Thinning(well.curves["DEPTH"], min(MOST_DEPTHS, _MOST_VALUES // max(len(kinds), 1)))

    def packed(name: str) -> Any:
        values, kind = well.curves[name], kinds[name]
        if kind == "classes":
            codes = {text: code for code, text in enumerate(_classes(values))}
            values = np.array([codes.get(text, np.nan) for text in values.tolist()])
        thin = (
            thinning.sampled
            if kind in ("classes", "stack", "spectrum", "depth")
            else thinning.extremes
        )
        return pack(thin(values), exact=kind == "depth")

    tops = well.tables["tops"].by("TOP").rows("ZONE", "TOP", "BASE", "TOP_TVD", "BASE_TVD")
    return {
        "well": well.name,
        "stale": well.status == "stale",
        "unit": well.depth_unit,
        "thinned": thinning.stretch > 1,
        "curves": {n: packed(n) for n in kinds} | {"DEPTH": pack(thinning.depth, exact=True)},
        "zones": [
            {"name": zone, "colour": well.colours[zone], "DEPTH": ends[:2], "TVD": ends[2:]}
            for zone, *ends in tops
        ],
        "views": {
            view: [{"title": t.title, "width": t.width, "items": t.items} for t in tracks if t]
            for view, tracks in views.items()
        },
    }


def _classes(texts: Values) -> list[str]:
    return sorted(set(texts.tolist()) - {None})
