"""One track on one page. ``static/tracks.js`` paints the same items on the screen."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lithoflow.report.charts import Spec
from lithoflow.report.logs import Track
from lithoflow.report.pdf.pen import Pen
from lithoflow.report.published import Values
from lithoflow.science.arrays import Array, Mask

GRID, STRONG_GRID = "#1d273320", "#1d273360"
_UNKNOWN = "#eceef1"
_TITLE_LINE, _KEY_LINE, _SCALE_LINE = 14, 9, 18
_NARROWEST_HEADING = 30  # in which a title can lie flat
_INSET = 0.8  # what is off scale runs just inside the edge, where it is still seen


class Span(NamedTuple):
    """The depths of a page, and where they are on it."""

    top: float
    base: float
    y: float
    points_per_unit: float
    rows: slice
    """The samples on the page, and one beyond each end."""
    samples: Array
    """For each of those: its upper edge, its depth and its lower edge."""

    def down(self, depth: Array | float) -> Array:
        """The position of a depth."""
        return np.asarray(self.y + (depth - self.top) * self.points_per_unit)

    def runs(self, chosen: Mask) -> Iterator[slice]:
        """Each stretch of chosen samples that has no gap."""
        upper, _, lower = self.samples
        joined = chosen[:-1] & chosen[1:] & (upper[1:] <= lower[:-1])
        starts, ends = chosen & ~np.append(False, joined), chosen & ~np.append(joined, False)
        return map(slice, np.flatnonzero(starts), np.flatnonzero(ends) + 1)


def heading_height(track: Track) -> float:
    """The room that a track's title, key and scales need."""
    return _TITLE_LINE + _KEY_LINE * len(_key(track)) + _SCALE_LINE * len(_scales(track)) + 4


@dataclass(frozen=True)
class Painter:
    """Paints a track between two edges."""

    pen: Pen
    track: Track
    left: float
    right: float
    span: Span

    def heading(self, top: float) -> None:
        """The title, the key and each curve's scale, between ``top`` and the log."""
        pen, base, title = self.pen, self.span.y, self.track.title
        left, middle, right = self.left + 2, (self.left + self.right) / 2, self.right - 2
        pen.box(self.left, self.right, top, base)
        if right - left < _NARROWEST_HEADING and not (_key(self.track) or _scales(self.track)):
            pen.write(
                title, middle, base - 4, align=0, bold=True, upright=True, room=base - top - 8
            )
            return
        pen.write(title, middle, top + 8, 8, bold=True, room=right - left)
        for number, (label, colour) in enumerate(_key(self.track)):
            y = top + _TITLE_LINE + number * _KEY_LINE
            pen.box(left, left + 6, y + 1, y + 7, colour)
            pen.box(left, left + 6, y + 1, y + 7)
            pen.write(label, left + 8, y + 4, 6.5, align=0, room=right - left - 8)
        for number, item in enumerate(reversed(_scales(self.track))):
            y, colour = base - 10 - number * _SCALE_LINE, item["colour"]
            pen.write(item["label"], middle, y - 4, colour=colour, bold=True, room=right - left)
            for text, align in (
                (f"{item['left']:g}", 0),
                (item["unit"], 0.5),
                (f"{item['right']:g}", 1),
            ):
                x, room = left + align * (right - left), (right - left) / 3.1
                pen.write(text, x, y + 4.5, 6.5, colour=colour, align=align, room=room)
            if item["kind"] == "points":
                for share in (0.08, 0.92):
                    pen.dot(float(self._across(share)), y - 3, colour)
            else:
                pen.line([left, right], [y, y], colour, 0.6, item["dash"])

    def body(self, levels: dict[str, Array]) -> None:
        """Areas, then the grid with ``levels`` in each colour, then curves and points."""
        edges = self.left, self.right, self.span.y, float(self.span.down(self.span.base))
        self.pen.clip(*edges)
        areas = {
            "shade": self._shade,
            "stack": self._stack,
            "classes": self._classes,
            "flag": self._flag,
            "spectrum": self._spectrum,
        }
        for item in self.track.items:
            if item["kind"] in areas:
                areas[item["kind"]](item)
        if scales := _scales(self.track):
            self._grid(scales[0], levels)
        for kind, paint in (("line", self._line), ("points", self._points)):
            for item in self.track.items:
                if item["kind"] == kind:
                    paint(item)
        self.pen.canvas.restoreState()
        self.pen.box(*edges)

    def _values(self, name: str) -> Values:
        return self.track.curves[name][self.span.rows]

    def _across(self, share: Array | float) -> Array:
        return np.asarray(self.left + (self.right - self.left) * np.clip(share, 0, 1))

    def _grid(self, scale: Spec, levels: dict[str, Array]) -> None:
        shares, strong = np.arange(1, 10) / 10, np.arange(1, 10) == 5
        if scale["log"]:
            low, high = sorted(np.log10([scale["left"], scale["right"]]))
            values = np.outer(10 ** np.arange(np.floor(low), high), np.arange(1, 10)).ravel()
            shares, strong = _share(values, scale), np.arange(len(values)) % 9 == 0
        ends = self.span.down(np.array([self.span.top, self.span.base]))
        for x, is_strong in zip(self._across(shares), strong, strict=True):
            self.pen.line([x, x], ends, STRONG_GRID if is_strong else GRID, 0.3)
        for colour, depths in levels.items():
            for y in self.span.down(depths):
                self.pen.line([self.left, self.right], [y, y], colour, 0.3)

    def _line(self, item: Spec) -> None:
        x = self._across(_share(self._values(item["curves"][0]), item))
        x = np.clip(x, self.left + _INSET, self.right - _INSET)
        y = self.span.down(self.span.samples)
        for run in self.span.runs(~np.isnan(x)):
            if run.stop - run.start > 1:
                self.pen.line(x[run], y[1, run], item["colour"], 0.55, item["dash"])
            else:
                self.pen.line(x[run].repeat(3), y[:, run.start], item["colour"], 0.55)

    def _points(self, item: Spec) -> None:
        depths, shares = np.array(item["depths"]), _share(np.array(item["values"]), item)
        shown = (depths >= self.span.top) & (depths <= self.span.base)
        for x, y in zip(self._across(shares[shown]), self.span.down(depths[shown]), strict=True):
            self.pen.dot(x, y, item["colour"])

    def _between(self, left: Array, right: Array, colour: str) -> None:
        """Fill where one share of the width is less than another."""
        upper, depth, lower = self.span.down(self.span.samples)
        left, right = self._across(left), self._across(np.maximum(left, right))
        for run in self.span.runs(~np.isnan(right)):
            y = np.r_[upper[run.start], depth[run], lower[run.stop - 1]]
            there, back = (np.pad(side[run], 1, "edge") for side in (left, right))
            if (back > there).any():
                self.pen.area(np.append(there, back[::-1]), np.append(y, y[::-1]), colour)

    def _shade(self, item: Spec) -> None:
        left, right = (
            _share(self._values(side["curve"]), side)
            if "curve" in side
            else np.full(self.span.samples.shape[1], float(side["edge"]))
            for side in item["sides"]
        )
        self._between(left, right, item["colour"])

    def _stack(self, item: Spec) -> None:
        filled = np.zeros(self.span.samples.shape[1])
        for name, (_, colour) in zip(item["curves"], item["key"], strict=False):
            volume = np.maximum(self._values(name), 0)
            self._between(filled, filled + volume, colour)
            filled = filled + np.nan_to_num(volume)

    def _blocks(self, chosen: Mask, colour: str) -> None:
        upper, _, lower = self.span.down(self.span.samples)
        for run in self.span.runs(chosen):
            self.pen.box(self.left, self.right, upper[run.start], lower[run.stop - 1], colour)

    def _classes(self, item: Spec) -> None:
        for label, colour in item["key"]:
            self._blocks(self._values(item["curves"][0]) == label, colour)

    def _spectrum(self, item: Spec) -> None:
        upper, _, lower = self.span.down(self.span.samples)
        edges = pairwise(self._across(np.array(item["edges"])))
        for name, (left, right) in zip(item["curves"], edges, strict=True):
            # Each shade is laid over the paler ones, so that no seams show between samples.
            for level, colour in enumerate(item["shades"], 1):
                for run in self.span.runs(self._values(name) >= level):
                    self.pen.box(left, right, upper[run.start], lower[run.stop - 1], colour)

    def _flag(self, item: Spec) -> None:
        """Grey is unknown, which is not the same as false."""
        self.pen.box(
            self.left, self.right, self.span.y, float(self.span.down(self.span.base)), _UNKNOWN
        )
        values = self._values(item["curves"][0])
        self._blocks(values <= 0, "#ffffff")
        self._blocks(values > 0, item["colour"])


def _share(values: Values, scale: Spec) -> Array:
    """From values to their positions across a track, 0 to 1."""
    left, right = scale["left"], scale["right"]
    if scale["log"]:
        return np.asarray(np.log(np.maximum(values, 1e-30) / left) / np.log(right / left))
    return np.asarray((values - left) / (right - left))


def _scales(track: Track) -> list[Spec]:
    return [item for item in track.items if item.get("label")]


def _key(track: Track) -> list[tuple[str, str]]:
    return [entry for item in track.items for entry in item.get("key", ())]
