"""Published tables, which are in metres, with their lengths in the project's depth unit.

A column's unit is its own, or is given row by row: in the column UNIT, or as that of the curve
named in the column CURVE. Formulas and other text stay in metres, as they are evaluated.
"""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lithoflow.formats.units import convert
from lithoflow.storage.columns import TEXT, Column, Table, from_parquet
from lithoflow.storage.folder import Folder
from lithoflow.storage.results import Described, damaged

IN_ROWS_UNIT = {
    *("VALUE", "SD", "MAIN", "P90", "P50", "P10", "MEAN", "AT_LOW", "AT_HIGH", "SWING"),
    *("MEDIAN_CHANGE", "LARGEST_CHANGE", "LOW", "HIGH"),
    *("MAP_VALUE", "ERROR_OF_MAP", "ERROR_OF_MEAN"),
}
"""The columns that are in the row's UNIT, in a table that has that column."""
_PURE_NUMBERS = {"RANK", "MISFIT", "M"}
"""The columns of such tables that have no unit at all."""
_IN_CURVES_UNIT = {"CUTOFF", "END_POINT", "UNCERTAINTY"}
"""The columns that are in the unit of the row's CURVE."""


def in_depth_unit(
    described: Described, unit: str, results: Folder | Mapping[str, Column]
) -> Described:
    """A table of ``results``, or a well's curves, with every length in ``unit``.

    For one well's table that is not published, ``results`` is the meaning of that well's curves.
    """
    if unit == "m":
        return described
    table, columns = dict(described[0]), dict(described[1])
    for name in table:
        if columns[name].unit == "m":
            table[name] = _converted(table[name], unit)
            columns[name] = columns[name]._replace(unit=unit)
    unitless = {name for name in table if columns[name].unit == ""}
    if "UNIT" in table:
        table |= _by_rows_unit(table, columns, unitless, unit)
    elif {"WELL", "CURVE"} <= table.keys() and (names := unitless & _IN_CURVES_UNIT):
        table |= _in_rows(table, names, _names_a_length_curve(table, results), unit)
    return table, columns


def _converted(metres: NDArray[Any], unit: str) -> NDArray[np.float64]:
    return np.asarray(convert(metres, "m", unit), dtype=np.float64)


def _in_rows(table: Table, names: set[str], rows: NDArray[np.bool_], unit: str) -> Table:
    return {name: np.where(rows, _converted(table[name], unit), table[name]) for name in names}


def _by_rows_unit(
    table: Table, columns: Mapping[str, Column], unitless: set[str], unit: str
) -> Table:
    """The columns that change, in a table whose rows each have a UNIT."""
    if unitless - IN_ROWS_UNIT - _PURE_NUMBERS:
        # An unknown column may or may not be in UNIT. Left in metres, the rows are still true.
        return {}
    rows = table["UNIT"] == "m"
    changed: Table = {}
    if "VALUE" in table and columns["VALUE"].unit == TEXT:
        values = table["VALUE"].copy()
        for row in np.flatnonzero(rows):
            try:
                values[row] = f"{convert(float(values[row]), 'm', unit):.7g}"
            except TypeError:  # an estimate that was not found
                continue
            except ValueError:  # a formula
                rows[row] = False
        changed["VALUE"] = values
    changed |= _in_rows(table, unitless & IN_ROWS_UNIT, rows, unit)
    return {**changed, "UNIT": np.where(rows, unit, table["UNIT"])}


def _names_a_length_curve(
    table: Table, results: Folder | Mapping[str, Column]
) -> NDArray[np.bool_]:
    """The rows whose CURVE is in metres in their WELL."""
    if not isinstance(results, Folder):
        return np.array([n in results and results[n].unit == "m" for n in table["CURVE"]], bool)
    wells = from_parquet(results.read("wells.parquet"))[0]
    files = dict(zip(wells["WELL"], wells["FILE"], strict=True))

    @cache
    def length_curves(well: str | None) -> set[str]:
        if not (file := files.get(well)):
            return set()
        try:
            columns = from_parquet(results.read(file))[1]
        except (OSError, ValueError):
            raise damaged(results, file) from None
        return {name for name, column in columns.items() if column.unit == "m"}

    pairs = zip(table["WELL"], table["CURVE"], strict=True)
    return np.array([curve in length_curves(well) for well, curve in pairs], dtype=bool)
