"""Routine core analysis: a row for each plug, of one well or of several."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import InputError, Note
from lithoflow.formats.datasets.core_columns import (
    PROPERTIES,
    property_columns,
    sections,
    unread_columns,
    vertical_plugs,
)
from lithoflow.formats.source import Source
from lithoflow.formats.tables import Column, Measurements, Table, TableOptions, read_tables
from lithoflow.formats.tables.depths import find_depth, require_measured, with_row_unit
from lithoflow.formats.tables.headers import header_key
from lithoflow.formats.tables.reader import report_unread
from lithoflow.formats.tables.summaries import without_commented_summaries
from lithoflow.formats.tables.wells import (
    other_wells_error,
    rows_of_well,
    warn_of_unread_wells,
    well_column,
    wells_in,
)

__all__ = ["PROPERTIES", "Plugs", "core_wells", "is_core", "likely_unit", "read_plugs"]

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


_DEPTH = (
    *("depth", "md", "dept", "profundidade", "prof", "core depth", "plug depth", "sample depth"),
    *("measured depth", "origdepth", "driller depth", "drillers depth", "driller's depth"),
    *("top depth", "depth top", "top", "from", "depth from", "sample top", "topo"),
    *("profundidad", "profondeur", "teufe", "tiefe", "глубина", "深度"),
)
_BASE = ("base depth", "bottom depth", "depth base", "base", "bottom", "to", "depth to")
_LONGEST_SAMPLE = 2.0  # m; a longer interval is that of the core
_CORE = ("core no", "core number", "core", "core id", "core run", "testemunho")


class Plugs(NamedTuple):
    """Plugs in the order of their file, with depths in m and properties in their units."""

    depth: Array
    core: NDArray[np.object_]
    properties: dict[str, Measurements]
    notes: list[Note]
    listed_as: Sequence[str] = ()
    """What the file calls this well."""
    others: Sequence[str] = ()
    """The other wells in the file."""


def likely_unit(name: str, values: Array) -> str:
    """The unit of a property's values, where their file states none."""
    unit, known = PROPERTIES[name].unit, values[~np.isnan(values)]
    typical = np.median(known) if len(known) else 0
    if unit == "fraction" and typical > PROPERTIES[name].high:
        return "%"
    return "kg/m3" if unit == "g/cm3" and typical > 100 else unit


def read_plugs(
    source: Source, options: TableOptions, depth_unit: str, well: Sequence[str], *, shared: bool
) -> Plugs:
    """The plugs of the well with these names. A ``shared`` table must say whose each row is."""
    tables = read_tables(source, options, is_core)
    tables[0].check_names("well", "core", "depth", "orientation", *PROPERTIES)
    names = wells_in(tables)
    if shared and not names:
        raise InputError(
            "a core table for the field needs a column that names each plug's well. Give it as "
            "'columns: {well: 1}', or put `core:` under the well that the table is of.",
            tables[0].name,
        )
    parts, ours = rows_of_well(tables, well, shared=shared)
    if not parts and not shared:
        raise other_wells_error(tables, well)
    found: list[tuple[Table, Plugs]] = []
    for table in parts:
        plugs = _plugs(table, depth_unit)
        if same := next(
            (t for t, other in found if t.sheet != table.sheet and _repeats(plugs, other)), None
        ):
            report_unread(same, [table])
        else:
            found.append((table, plugs))
    others = sorted(set(names) - set(ours))
    joined = _joined([plugs for _, plugs in found])
    return joined._replace(notes=tables[0].notes, listed_as=ours, others=others)


def core_wells(source: Source, options: TableOptions) -> list[str]:
    """The wells that a table of plugs names."""
    return wells_in(read_tables(source, options, is_core))


def is_core(table: Table) -> bool:
    """Whether a table has depths, and a property that is measured on plugs."""
    has_depth = any(find_depth(table, "depth", _DEPTH, kind) for kind in ("MD", "TVD", "TVDSS"))
    return has_depth and bool(property_columns(table))


def _plugs(table: Table, depth_unit: str) -> Plugs:
    table, vertical = sections(without_commented_summaries(table))
    properties = _properties(table)
    if (vertical := vertical | vertical_plugs(table)).any():
        _move_vertical_plugs(properties, vertical)
    rows = np.asarray(~np.isnan(np.vstack([*properties.values()])).all(axis=0))
    depth = _depths(table, rows, depth_unit)
    core = table.find("core", *_CORE)
    if not well_column(table):
        warn_of_unread_wells(table, [core])
    properties = {name: Measurements(*(p[rows] for p in m)) for name, m in properties.items()}
    return Plugs(depth[rows], _core_names(table, core)[rows], properties, [])


def _repeats(plugs: Plugs, earlier: Plugs) -> bool:
    """Whether a sheet has the same plugs again, as when they were measured under stress."""
    for name in plugs.properties.keys() & earlier.properties.keys():
        ours, theirs = (p.depth[~np.isnan(p.properties[name].values)] for p in (plugs, earlier))
        if 2 * np.isin(ours, theirs).sum() > len(ours):
            return True
    return False


def _joined(parts: list[Plugs]) -> Plugs:
    properties = {}
    for name in (name for name in PROPERTIES if any(name in part.properties for part in parts)):
        each = [part.properties.get(name, np.full((3, len(part.depth)), np.nan)) for part in parts]
        properties[name] = Measurements(*np.hstack(each))
    depth = np.concatenate([np.empty(0), *(part.depth for part in parts)])
    cores = np.concatenate([np.empty(0, object), *(part.core for part in parts)])
    return Plugs(depth, cores, properties, [])


def _core_names(table: Table, column: Column | None) -> NDArray[np.object_]:
    """A name is often written once, in a merged cell or as the sheet's name, for all its rows."""
    if column is None:
        named = re.search(
            r"(?:core|testemunho)[ _#.]*(?:no\.? ?)?(\d+\w?)\b", table.sheet or "", re.I
        )
        return np.full(len(table.lines), named[1] if named else "", object)
    names = [name.removesuffix(".0") for name in column.texts()]
    for row in range(1, len(names)):
        if not names[row] and names[row - 1]:
            names[row] = names[row - 1]
            table.note("assumed", "rows with no core are given to the one above them.")
    return np.array(names, object)


def _depths(table: Table, rows: Mask, depth_unit: str) -> Array:
    column = require_measured(table, "depth", _DEPTH)
    table.note("info", f"depth is '{column.header}'.")
    depth = column.numbers("m", assume=depth_unit)
    _refuse(column, rows & np.isnan(depth), "leaves this plug without a depth. Fill or remove it.")
    _refuse(column, rows & (depth < 0), "is negative. Give the depth along the hole.")
    if re.search("top|from", column.header, re.I) and (
        base := find_depth(table, "base", _BASE, "MD")
    ):
        bases = replace(base, unit=base.unit or column.unit).numbers("m", assume=depth_unit)
        if (has_base := (bases > depth) & (bases < depth + _LONGEST_SAMPLE)).any():
            table.note("assumed", "a sample with a top and a base is placed at its middle.")
        return np.where(has_base, (depth + bases) / 2, depth)
    return depth


def _properties(table: Table) -> dict[str, Measurements]:
    found = property_columns(table)
    if not found:
        table.require("porosity")
    read = ", ".join(f"{name} is '{column.header}'" for name, column in found.items())
    lacking = [name for name in ("porosity", "permeability") if name not in found]
    if lacking:
        read += f"; no column is known as {' or '.join(lacking)}. See 'columns'"
    table.note("assumed" if lacking else "info", f"{read}.")
    for name in lacking:
        for column in unread_columns(table, name)[:1]:
            way_out = (
                f"If it is that of horizontal plugs, set 'columns: {{{name}: {column.number}}}'."
            )
            table.note("warning", f"{column} is not read, so there is no {name}. {way_out}")
    for column in table.without(found.values()).columns:
        if column.is_numeric and header_key(column.header) in ("horizontal", "vertical"):
            table.note("warning", f"{column} is not read: it does not say what was measured.")
    return {name: _measured(name, column) for name, column in found.items()}


def _measured(name: str, column: Column) -> Measurements:
    unit, low, high, _ = PROPERTIES[name]
    column = with_row_unit(column.table, column, unit)
    # Wells that share a table may not share a laboratory, so each is judged by its own rows.
    parts = column.measurements(unit, likely_unit(name, column.measurements().values))
    values = np.fmax.reduce(parts)
    _refuse(
        column,
        (values < low) | (values > high),
        f"is not a possible {name.replace('_', ' ')} ({low:g} to {high:g} as {unit}). Correct it, "
        f"list it in 'nulls', or set 'units: {{{name}: ...}}'.",
    )
    return parts


def _move_vertical_plugs(properties: dict[str, Measurements], vertical: Mask) -> None:
    for name in [name for name in ("porosity", "permeability") if name in properties]:
        own = np.array(properties[name])
        there = np.array(properties.get(f"vertical_{name}", np.full_like(own, np.nan)))
        moved = vertical & np.isnan(there).all(axis=0)
        properties[f"vertical_{name}"] = Measurements(*np.where(moved, own, there))
        properties[name] = Measurements(*np.where(vertical, np.nan, own))


def _refuse(column: Column, wrong: Mask, problem: str) -> None:
    if wrong.any():
        raise column.error(int(wrong.argmax()), problem)
