"""What the tables of a gravity survey have in common."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import InputError
from lithoflow.formats.names import well_key
from lithoflow.formats.tables import Column, Table

Array = NDArray[np.float64]

STATION = ("station", "station name", "station id", "stn", "estação")
DEPTH = ("depth", "md", "measured depth", "dept", "profundidade", "prof")
TERRAIN = ("terrain", "terrain correction", "terreno")
MOST_TERRAIN = 100.0  # mGal; the pull of a slab nearly a kilometre thick


def keep_well(table: Table, names: Sequence[str]) -> None:
    """Cut a table that has a column of wells down to the rows of the well with these names."""
    column = table.find("well", "well name", "wellbore", "uwi", "poço")
    if column is None:
        return
    wells, keys = column.texts(), {well_key(name) for name in names}
    refuse(column, np.array(wells) == "", "names no well. Fill or remove the row.")
    rows = [row for row, well in enumerate(wells) if well_key(well) in keys]
    if not rows:
        present = ", ".join(list(dict.fromkeys(wells))[:10])
        raise InputError(f"no row is for well {names[0]}: the wells are {present}.", table.name)
    table.lines = [table.lines[row] for row in rows]
    table.columns = [replace(c, cells=[c.cells[row] for row in rows]) for c in table.columns]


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
