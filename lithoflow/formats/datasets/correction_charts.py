"""A user's correction chart, typed as a table with a row for each point of a grid."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import InputError, Note
from lithoflow.formats import units
from lithoflow.formats.source import Source
from lithoflow.formats.tables import Column, Table, TableOptions, read_table

Array = NDArray[np.float64]


class Chart(NamedTuple):
    """Values on a grid, with the increasing points of each axis."""

    axes: list[Array]
    values: Array
    multiplies: bool
    """Whether the values multiply the log, or are added to it."""
    notes: list[Note]


def read_chart(
    source: Source, options: TableOptions, axes: Mapping[str, str], log_unit: str
) -> Chart:
    """Read a chart. ``axes`` gives each axis's header, and its unit if that is known."""
    table = read_table(source, options)
    table.check_names(*axes, "factor", "correction")
    points = [_numbers(table.require(name), unit) for name, unit in axes.items()]
    factor, correction = table.find("factor", "fator"), table.find("correction", "correção")
    if factor and not correction:
        values = _numbers(factor, "")
        if (values <= 0).any():
            raise factor.error(int(np.argmax(values <= 0)), "is not above 0, as a factor must be.")
    elif correction and not factor:
        if log_unit == "ohm.m":  # induction charts give a conductivity, which cannot be added
            raise InputError(
                "a resistivity chart needs a column factor, to multiply by.", table.name
            )
        values = _numbers(correction, log_unit)
    else:
        cause = (
            "a chart needs one column of results: factor, to multiply by, or correction, to add."
        )
        raise InputError(cause, table.name)
    ticks, grid = _grid(table, list(axes), points, values)
    return Chart(ticks, grid, factor is not None, table.notes)


def _numbers(column: Column, unit: str) -> Array:
    if units.is_unit(unit):
        # Charts of porosity are drawn in per cent as often as not, so that is never assumed.
        values = column.numbers(unit, assume=None if unit == "fraction" else unit)
    else:
        values = column.numbers()
        if column.unit:
            column.table.note("assumed", f"{column} is used as written, whatever its unit.")
    if (empty := np.isnan(values)).any():
        raise column.error(int(empty.argmax()), "leaves this point incomplete. Fill it.")
    return values


def _grid(
    table: Table, names: Sequence[str], points: Sequence[Array], values: Array
) -> tuple[list[Array], Array]:
    ticks = [np.unique(axis) for axis in points]
    for name, axis in zip(names, ticks, strict=True):
        if len(axis) < 2:
            raise InputError(f"a chart needs two or more values of {name}.", table.name)
    shape = [len(axis) for axis in ticks]
    if np.prod(shape, dtype=float) > len(values):
        counts = " and ".join(f"{n} values of {name}" for n, name in zip(shape, names, strict=True))
        cause = f"{counts} need a row for every combination, but there are {len(values)} rows."
        raise InputError(cause, table.name)
    grid = np.full(shape, np.nan)
    places = zip(*map(np.searchsorted, ticks, points), strict=True)
    for place, value, line in zip(places, values, table.lines, strict=True):
        if not np.isnan(grid[place]):
            raise InputError("this point is in the chart twice. Remove one.", table.name, line)
        grid[place] = value
    return ticks, grid
