"""The pages of a well's log, at a true scale and each with a header."""

from datetime import date
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lithoflow import __version__
from lithoflow.formats import units
from lithoflow.report.colours import GREY, INK, RED
from lithoflow.report.logs import Track
from lithoflow.report.pdf.pen import Pen
from lithoflow.report.pdf.tracks import GRID, STRONG_GRID, Painter, Span, heading_height
from lithoflow.report.topics import composite
from lithoflow.report.well import Well
from lithoflow.science.arrays import Array
from lithoflow.science.pay import sample_edges

MM = 72 / 25.4  # points
_A3 = 297 * MM, 420 * MM
_MARGIN, _HEADER, _FOOTER = 10 * MM, 24 * MM, 6 * MM
_DEPTH_COLUMN, _ZONE_COLUMN = 14 * MM, 7 * MM
_NARROWEST_TRACK = 16 * MM  # of width 1; the page grows to keep it
_FLAG_WIDTH = 0.25
_LEAST_HEADING, _LEAST_LOG, _LEAST_LABEL_STEP = 22 * MM, 200 * MM, 18 * MM
_STALE = "STALE: these results are from an earlier run, and are not up to date."


class Document(NamedTuple):
    """A PDF, and the texts that no font could print."""

    data: bytes
    unprintable: list[str]


def log_pdf(well: Well, field: str, scale: int, top: float, base: float) -> Document:
    """The composite log at 1:``scale``, between two measured depths in the project's unit."""
    tracks = [track for track in composite.tracks(composite.with_drawn_curves(well)) if track]
    shares = np.cumsum([0, *map(_share_of_width, tracks)])
    first = _MARGIN + _DEPTH_COLUMN + _ZONE_COLUMN
    width = max(_A3[0], first + shares[-1] * _NARROWEST_TRACK + _MARGIN)
    edges = first + shares / (shares[-1] or 1) * (width - _MARGIN - first)
    y = _MARGIN + _HEADER + max([_LEAST_HEADING, *map(heading_height, tracks)])
    height = max(_A3[1], y + _LEAST_LOG + _FOOTER + _MARGIN)

    points_per_unit = float(units.convert(1.0, well.depth_unit, "m")) * 1000 * MM / scale
    step = _round_step(_LEAST_LABEL_STEP / points_per_unit)
    per_page = int((height - y - _FOOTER - _MARGIN) / points_per_unit / step)
    cuts = np.arange(np.floor(top / step) + per_page, base / step - 1e-6, per_page) * step
    pages = list(pairwise([top, *cuts.tolist(), base]))

    depth = well.curves["DEPTH"]
    upper, lower = sample_edges(depth)
    samples = np.array([upper, depth, lower])
    pen = Pen(width, height, f"{well.name}, 1:{scale}", f"lithoflow {__version__}")
    facts = {
        "Field": field,
        "Scale": f"1:{scale}, when printed at 100 %",
        "Interval": f"{top:.1f} to {base:.1f} {well.depth_unit}",
        "Depth": _datum(well),
        "Drawn": f"{date.today()}, by lithoflow {__version__}",
    }
    for number, (start, end) in enumerate(pages, 1):
        above, below = np.searchsorted(depth, [start, end]).tolist()
        rows = slice(max(above - 1, 0), below + 1)
        span = Span(start, end, y, points_per_unit, rows, samples[:, rows])
        levels = {GRID: _multiples(span, step / 5), STRONG_GRID: _multiples(span, step)}
        _header(pen, well, facts, width, f"Page {number} of {len(pages)}")
        for track, (left, right) in zip(tracks, pairwise(edges), strict=True):
            painter = Painter(pen, track, left, right, span)
            painter.heading(_MARGIN + _HEADER)
            painter.body(levels)
        _depths(pen, well, span, levels[STRONG_GRID])
        _zones(pen, well, span, width - _MARGIN)
        if versions := well.tables.versions:
            text, room = f"Evaluated with {versions}.", width - 2 * _MARGIN
            pen.write(text, _MARGIN, height - _MARGIN, 6.5, colour=GREY, align=0, room=room)
        pen.canvas.showPage()
    return Document(pen.finish(), list(pen.unprintable))


def _share_of_width(track: Track) -> float:
    return _FLAG_WIDTH if all(item["kind"] == "flag" for item in track.items) else track.width


def _round_step(least: float) -> float:
    decade = 10 ** np.floor(np.log10(least))
    return float(next(times * decade for times in (1, 2, 5, 10) if times * decade >= least))


def _multiples(span: Span, step: float) -> Array:
    return np.arange(np.ceil(span.top / step - 1e-6), span.base / step + 1e-6) * step


def _datum(well: Well) -> str:
    heights, unit = well.curves["TVD"] - well.curves["TVDSS"], well.depth_unit
    if np.isnan(heights).all():
        return f"measured, in {unit}, from a datum of unknown height"
    return f"measured, in {unit}, from {np.nanmedian(heights):.1f} {unit} above sea level"


def _header(pen: Pen, well: Well, facts: dict[str, str], width: float, page: str) -> None:
    room = width - 2 * _MARGIN
    pen.write(well.name, _MARGIN, _MARGIN + 8, 18, align=0, bold=True, room=0.85 * room)
    pen.write(page, width - _MARGIN, _MARGIN + 8, 9, align=1)
    if well.status == "stale":
        pen.write(_STALE, _MARGIN, _MARGIN + 58, 10, colour=RED, align=0, bold=True)
    starts = _MARGIN + room * np.array([0, 0.17, 0.36, 0.52, 0.81, 1])
    for (label, text), (x, end) in zip(facts.items(), pairwise(starts), strict=True):
        pen.write(label, x, _MARGIN + 30, colour=GREY, align=0)
        pen.write(text, x, _MARGIN + 41, 9, align=0, room=end - x - 6)


def _depths(pen: Pen, well: Well, span: Span, labelled: Array) -> None:
    left, right, middle = _MARGIN, _MARGIN + _DEPTH_COLUMN, _MARGIN + _DEPTH_COLUMN / 2
    base = float(span.down(span.base))
    pen.box(left, right, _MARGIN + _HEADER, span.y)
    pen.box(left, right, span.y, base)
    pen.write(f"MD ({well.depth_unit})", middle, _MARGIN + _HEADER + 8, 8, bold=True)
    if well.curves.has("TVDSS"):
        pen.write("TVDSS", middle, _MARGIN + _HEADER + 18, 6.5, colour=GREY)
    subsea = np.interp(labelled, well.curves["DEPTH"], well.curves["TVDSS"], np.nan, np.nan)
    for depth, below_sea, y in zip(labelled, subsea, span.down(labelled), strict=True):
        pen.line([right - 3, right], [y, y], INK)
        if y > base - 12:
            continue  # there is no room for the label
        y = max(y, span.y + 4)
        pen.write(f"{depth + 0:g}", middle, y, 8, bold=True)
        if not np.isnan(below_sea):
            pen.write(f"{below_sea:.1f}", middle, y + 8, 6.5, colour=GREY)


def _zones(pen: Pen, well: Well, span: Span, end: float) -> None:
    left = _MARGIN + _DEPTH_COLUMN
    right, middle = left + _ZONE_COLUMN, left + _ZONE_COLUMN / 2
    pen.box(left, right, _MARGIN + _HEADER, span.y)
    pen.write("Zone", middle, span.y - 4, align=0, bold=True, upright=True)
    for zone, top, base in well.tables["tops"].rows("ZONE", "TOP", "BASE"):
        if base is None or base <= span.top or top >= span.base:
            continue
        upper, lower = span.down(np.clip([top, base], span.top, span.base))
        pen.box(left, right, upper, lower, f"{well.colours[zone]}70")
        pen.write(zone, middle, (upper + lower) / 2, 8, bold=True, upright=True, room=lower - upper)
        if top >= span.top:
            pen.line([left, end], [upper, upper], INK, 0.8)
            pen.write(f"{zone}, {top:.1f}", right + 2, upper + 5, align=0, bold=True)
    pen.box(left, right, span.y, float(span.down(span.base)))
