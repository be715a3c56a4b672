"""What the tables of a gravity survey have in common."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from lithoflow.formats.source import Source
from lithoflow.formats.tables import Column, Table, TableOptions, read_tables
from lithoflow.formats.tables.reader import first_sheet, has_data
from lithoflow.formats.tables.wells import other_wells_error, rows_of_well, well_column

Array = NDArray[np.float64]

STATION = ("station", "station name", "station id", "stn", "estação")
DEPTH = ("depth", "md", "measured depth", "dept", "profundidade", "prof")
TERRAIN = ("terrain", "terrain correction", "terreno")
MOST_TERRAIN = 100.0  # mGal; the pull of a slab nearly a kilometre thick


def read_well_table(source: Source, options: TableOptions, well: Sequence[str]) -> Table:
    """The rows or the sheet of the well with these names, in a table that may serve several."""
    tables = read_tables(source, options, has_data)
    for column in filter(None, map(well_column, tables)):
        refuse(column, np.array(column.texts()) == "", "names no well. Fill or remove the row.")
    parts, _ = rows_of_well(tables, well)
    if not parts:
        raise other_wells_error(tables, well)
    return first_sheet(parts)


def filled(table: Table, key: str, *aliases: str) -> Column | None:
    """An optional column, unless it is wholly empty."""
    column = table.find(key, *aliases)
    return column if column and any(column.texts()) else None


def labels(column: Column) -> NDArray[np.object_]:
    """A column of names, none missing. A spreadsheet's 12.0 is 12."""
    names = np.array([re.sub(r"^(\d+)[.,]0$", r"\1", text) for text in column.texts()], object)
    refuse(column, names == "", "needs a name. Fill or remove the row.")
    return names


def complete(column: Column, unit: str | None = None, assume: str | None = None) -> Array:
    """A column's numbers, of which none may be missing."""
    values = column.numbers(unit, assume)
    refuse(column, np.isnan(values), "needs a value. Fill or remove the row.")
    return values


def small_gravity(column: Column, most: float) -> Array:
    """A correction or an error in mGal, which is often written in uGal without saying so."""
    values = complete(column, "mGal", "mGal")
    remedy = f"If it is in uGal, write 'units: {{{column.key}: uGal}}'."
    refuse(column, np.abs(values) > most, f"is more than {most:g} mGal. {remedy}")
    return values


def refuse(column: Column, wrong: NDArray[np.bool_], problem: str) -> None:
    """Raise an InputError at the first cell that is ``wrong``."""
    if wrong.any():
        raise column.error(int(wrong.argmax()), problem)
