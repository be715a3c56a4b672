"""What these tables share: the plugs' names, their properties, and fractions of any spelling."""

import re
from dataclasses import dataclass, replace

import numpy as np

from lithoflow.formats.datasets.core_columns import property_columns
from lithoflow.formats.tables import Column, Table
from lithoflow.formats.tables.grid import as_text
from lithoflow.formats.tables.headers import split_header
from lithoflow.formats.tables.missing import is_missing_word
from lithoflow.formats.tables.options import NO_OPTIONS
from lithoflow.formats.tables.wells import well_column
from lithoflow.science.arrays import Array

WETTING: tuple[str, ...] = ("sw", "water saturation", "brine saturation", "wetting saturation")
WETTING += ("wetting phase saturation", "saturação de água")

_PLUG: tuple[str, ...] = (
    "plug",
    "sample",
    "plug id",
    "sample id",
    "plug no",
    "sample no",
    "plug number",
)
_PLUG += ("sample number", "sample name", "amostra", "plugue")
_ROCK_TYPE = ("rock type", "rrt", "prt", "facies", "lithofacies", "lithology", "zone", "formation")
_OF_VOLUME = re.compile(r"[\s,]*(?:of )?(?:pv|bv|vp|vb|(?:pore|bulk) (?:volume|space))\.?$", re.I)
_SAME = 0.02  # relative, for a value that is repeated with other rounding


@dataclass
class Plug:
    """What is known of a plug, from any table."""

    rock_type: str | None = None
    porosity: float = np.nan
    permeability: float = np.nan


def plug_column(table: Table) -> Column | None:
    """The column of the plugs' names."""
    return table.find("plug", *_PLUG)


def rows_by_plug(table: Table, only_name: str | None = None) -> dict[str, list[int]]:
    """Each plug's rows. A name holds down to the next, and has its well's if there are several."""
    if only_name and not plug_column(table):
        return {only_name: list(range(len(table.lines)))}
    column = table.require("plug", *_PLUG)
    names = _filled_down(column)
    if names and not names[0]:
        raise column.error(0, "names no plug. Give the name on a plug's first row.")
    if (wells := well_column(table)) and len(set(wells.texts()) - {""}) > 1:
        names = [f"{well} {name}" for well, name in zip(_filled_down(wells), names, strict=True)]
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(names):
        rows.setdefault(name, []).append(row)
    return rows


def rows_above(table: Table, columns: list[Column]) -> Table:
    """The labelled rows above some columns, as a table that has a row for each of these."""
    turned = replace(table, columns=[], lines=table.lines[:1] * len(columns), options=NO_OPTIONS)
    last = max((column.number for column in columns), default=0)
    for row in (row for row in table.remarks if len(row.cells) >= last > 0):
        label = as_text(row.cells[0])
        cells = [row.cells[column.number - 1] for column in columns]
        if any(cell != "" for cell in cells):
            turned.columns.append(Column(turned, row.line, label, *split_header(label), cells))
    return turned


def add_properties(table: Table, rows: dict[str, list[int]], plugs: dict[str, Plug]) -> None:
    """Add a table's porosities, permeabilities and rock types to ``plugs``."""
    columns, found = property_columns(table), {}
    if column := columns.get("porosity"):
        found["porosity"] = fractions(column, 0.8)
    if column := columns.get("permeability"):
        found["permeability"] = within(column, column.measurements("mD", "mD").values, 0, 1e6)
    kinds = column.texts() if (column := table.find("rock_type", *_ROCK_TYPE)) else None
    blanks = {"", *table.options.nulls, *filter(is_missing_word, set(kinds or ()))}
    for name, own in rows.items():
        plug = plugs.setdefault(name, Plug())
        if kinds and not plug.rock_type:
            plug.rock_type = next((kinds[row] for row in own if kinds[row] not in blanks), None)
        for key, values in found.items():
            setattr(plug, key, one_value(columns[key], values, name, own, getattr(plug, key)))


def one_value(
    column: Column, values: Array, plug: str, rows: list[int], known: float = np.nan
) -> float:
    """The first positive value among a plug's rows, with a warning if a later one differs."""
    for row in rows:
        if np.isnan(known) and values[row] > 0:
            known = float(values[row])
        elif abs(values[row] - known) > _SAME * known:
            text = f"plug {plug} has a {column.key} of {values[row]:g} here and {known:g} before, "
            text += "which is used. If these are two plugs, give them two names."
            column.table.note("warning", text, column.table.lines[row])
            break
    return known


def fractions(column: Column, most: float, *, beside: tuple[Column, ...] = ()) -> Array:
    """Values as fractions. With no unit, their size and that of those ``beside`` decides."""
    column = replace(column, unit=_OF_VOLUME.sub("", column.unit or "") or None)
    written = np.concatenate([each.numbers() for each in beside or (column,)])
    is_percent = np.count_nonzero(written > most) > 0.2 * np.count_nonzero(written > 0)
    return within(
        column, column.numbers("fraction", "%" if is_percent else "fraction"), -0.02, most
    )


def within(column: Column, values: Array, low: float, high: float) -> Array:
    """The values, or an error at the first that is impossible."""
    for row in np.flatnonzero((values < low) | (values > high))[:1]:
        cause = f"is impossible for {column.key or 'a saturation'}. Correct it, or its unit."
        raise column.error(int(row), cause)
    return values


def _filled_down(column: Column) -> list[str]:
    names = column.texts()
    for row in range(1, len(names)):
        names[row] = names[row] or names[row - 1]
    return names
