"""Published tables as tables for reading."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from math import isfinite
from typing import Any

import numpy as np

from lithoflow.report.blocks import Cell, Grid, Heading, well_link
from lithoflow.report.published import Frame
from lithoflow.storage.columns import FLAG, TEXT
from lithoflow.storage.lengths import IN_ROWS_UNIT

MOST_ROWS = 500
_SHORT_TEXT = 24  # characters that stay on one line
_UNITLESS = (FLAG, TEXT, "count", "")
_SYMBOLS = {"g/cm3": "g/cm³", "ohm.m": "Ω·m", "us/ft": "µs/ft", "degC": "°C", "fraction": "v/v"}


def symbol(unit: str) -> str:
    """A unit as it is printed."""
    return "" if unit in _UNITLESS else _SYMBOLS.get(unit, unit)


def figure(value: float, unit: str = "") -> str:
    """A number with the digits that its unit deserves."""
    places = {"m": 1, "ft": 1, "fraction": 3, "g/cm3": 3, "mGal": 3, "count": 0}.get(unit)
    if places is None and (abs(value) >= 1000 or value == 0):
        places = 0
    return f"{value:.4g}" if places is None else f"{round(value, places) + 0:,.{places}f}"


@lru_cache(4096, typed=True)  # many cells are 0, 1 or missing
def cell(value: Any, unit: str = "") -> Cell:
    """A value of any kind; a dash for None."""
    if value is None:
        return Cell("\N{EN DASH}", style="none" if unit == TEXT else "none number")
    if unit == FLAG:
        return Cell("yes" if value else "no", style="number")
    if isinstance(value, int | float):
        order = float(f"{value:.7g}") if isfinite(value) else None
        return Cell(figure(value, "count" if isinstance(value, int) else unit), order, "number")
    return Cell(str(value), style="name" if len(str(value)) <= _SHORT_TEXT else "")


def well_cell(name: str | None, stems: Mapping[str, str], tag: str = "") -> Cell:
    """A well's name, leading to its page."""
    link = well_link(stems[name]) if name and name in stems else ""
    return Cell(name or "The field", style="name", link=link, tag=tag)


def heading(frame: Frame, name: str, text: str = "") -> Heading:
    """The head of a published column."""
    unit, description = frame.meanings[name]
    printed = unit if unit == "fraction" else symbol(unit)  # not all fractions are of volume
    style = "" if unit == TEXT else "number"
    return Heading(text or name.replace("_", " "), printed, description, style)


def grid(
    title: str, frame: Frame, names: Sequence[str] | None = None, caption: str = ""
) -> Grid | None:
    """A published table, without its empty columns. By default all but WELL and STALE."""
    if not frame:
        return None
    if names is None:
        names = [name for name in frame.columns if name not in ("WELL", "STALE")]
    names = [name for name in names if frame.has(name)]
    if not names:
        return None
    if len(frame) > MOST_ROWS:
        caption += f" These are the first {MOST_ROWS} of {len(frame):,} rows."
    units = {name: frame.unit(name) for name in names}
    for name in names:
        # Small lengths, such as depth shifts, need more than one decimal.
        if units[name] in ("m", "ft") and np.nanmax(np.abs(frame[name])) < 10:
            units[name] = ""
    rows = []
    for stale, unit, *values in frame.where(slice(MOST_ROWS)).rows("STALE", "UNIT", *names):
        first, *rest = (
            cell(value, unit if unit and name in IN_ROWS_UNIT else units[name])
            for name, value in zip(names, values, strict=True)
        )
        rows.append([first._replace(tag="stale" if stale else ""), *rest])
    return Grid(title, [heading(frame, n) for n in names], rows, caption.strip(), frame.name)
