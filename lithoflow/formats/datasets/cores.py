"""Routine core analysis: a row for each plug, of one well or of several."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import InputError, Note
from lithoflow.formats.names import WellIndex
from lithoflow.formats.source import Source
from lithoflow.formats.tables import Column, Measurements, Table, TableOptions, read_table
from lithoflow.formats.tables.headers import header_key
from lithoflow.formats.tables.wells import IDENTIFIER_HEADERS, WELL_HEADERS, well_names

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


class Property(NamedTuple):
    """Something measured on plugs."""

    unit: str
    low: float
    high: float
    aliases: tuple[str, ...]
    """Headers and mnemonics, the preferred one first."""


_POROSITY = (
    *("CORE_POR", "CPOR", "CORE_POROSITY", "CORE_PHI", "CPHI", "porosity", "porosidade", "por"),
    *(
        "phi",
        "poro",
        "helium porosity",
        "he porosity",
        "horizontal porosity",
        "porosidade horizontal",
    ),
)
_PERMEABILITY = (
    *("CORE_PERM", "CKH", "CKHG", "CKHA", "CKHL", "CPERM", "CORE_K", "CORE_PERMEABILITY", "kh"),
    *("horizontal permeability", "permeabilidade horizontal", "permeability", "permeabilidade"),
    *("perm", "k", "kair", "ka", "air permeability", "gas permeability", "kmax", "kl", "kinf"),
)
_VERTICAL = (
    *("CORE_KV", "CKV", "CKVG", "CKVA", "CKVL", "kv", "kvert", "vertical permeability"),
    "permeabilidade vertical",
)
_GRAIN = (
    *("CORE_GD", "CGD", "CORE_RHOG", "grain density", "gd", "rhog", "grain dens"),
    *("densidade de grãos", "densidade de grão", "densidade dos grãos"),
)
PROPERTIES = {
    "porosity": Property("fraction", 0, 0.8, _POROSITY),
    "permeability": Property("mD", 0, 1e6, _PERMEABILITY),
    "vertical_porosity": Property("fraction", 0, 0.8, ("CPORV", "porosidade vertical")),
    "vertical_permeability": Property("mD", 0, 1e6, _VERTICAL),
    "grain_density": Property("g/cm3", 1, 6, _GRAIN),
}

_DEPTH = (
    *("depth", "md", "dept", "profundidade", "prof", "core depth", "plug depth", "sample depth"),
    *("measured depth", "origdepth", "driller depth", "drillers depth"),
)
_CORE = ("core no", "core number", "core", "core id", "core run", "testemunho")
_ORIENTATION = ("orientation", "direction", "plug type", "orientação", "direção")
_IS_VERTICAL = dict.fromkeys(("v", "vert", "vertical"), True)
_IS_VERTICAL |= dict.fromkeys(("", "h", "hor", "horiz", "horizontal"), False)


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
    table = read_table(source, options)
    table.check_names("well", "core", "depth", "orientation", *PROPERTIES)
    names = _well_names(table, shared)
    index = WellIndex({well[0]: well[1:]})
    ours = [name for name in dict.fromkeys(names) if not name or index.match(name)]
    others = sorted(set(names) - set(ours))
    if not ours and not shared:
        cause = f"no row is of well {well[0]}: the table has {', '.join(others[:10])}."
        raise InputError(f"{cause} Correct the name, or name another table.", source.name)
    rows = np.isin(names, ours)
    properties = _properties(table, rows)
    measured = ~np.isnan([part for parts in properties.values() for part in parts]).all(axis=0)
    rows &= measured
    depth = _depths(table, rows, depth_unit)
    cores = _filled_down(table, table.find("core", *_CORE), names)
    cores = np.array([name.removesuffix(".0") for name in cores], object)
    properties = {name: Measurements(*(p[rows] for p in m)) for name, m in properties.items()}
    return Plugs(depth[rows], cores[rows], properties, table.notes, ours, others)


def _well_names(table: Table, shared: bool) -> NDArray[np.object_]:
    column = table.find("well", *WELL_HEADERS, *IDENTIFIER_HEADERS)
    if column is None and shared:
        raise InputError(
            "a core table for the field needs a column that names each plug's well. Give it as "
            "'columns: {well: 1}', or put `core:` under the well that the table is of.",
            table.name,
        )
    if column is None or not (shared or any(column.texts())):
        return np.full(len(table.lines), "", object)
    return np.array(well_names(table, column), object)


def _filled_down(
    table: Table, column: Column | None, within: NDArray[np.object_]
) -> NDArray[np.object_]:
    """A name is often written once, or in a merged cell, for all the rows that it covers."""
    if column is None:
        return np.full(len(table.lines), "", object)
    names = column.texts()
    for row in range(1, len(names)):
        if not names[row] and names[row - 1] and within[row] == within[row - 1]:
            names[row] = names[row - 1]
            table.note("assumed", f"rows with no {column.key} are given to the one above them.")
    return np.array(names, object)


def _depths(table: Table, rows: Mask, depth_unit: str) -> Array:
    column = table.require("depth", *_DEPTH)
    table.note("info", f"depth is '{column.header}'.")
    depth = column.numbers("m", assume=depth_unit)
    _refuse(column, rows & np.isnan(depth), "leaves this plug without a depth. Fill or remove it.")
    _refuse(column, rows & (depth < 0), "is negative. Give the depth along the hole.")
    return depth


def _properties(table: Table, rows: Mask) -> dict[str, Measurements]:
    columns = {name: table.find(name, *kind.aliases) for name, kind in PROPERTIES.items()}
    found = {name: column for name, column in columns.items() if column}
    if not found:
        table.require("porosity", *_POROSITY)
    read = ", ".join(f"{name} is '{column.header}'" for name, column in found.items())
    lacking = [name for name in ("porosity", "permeability") if name not in found]
    if lacking:
        read += f"; no column is known as {' or '.join(lacking)}. See 'columns'"
    table.note("assumed" if lacking else "info", f"{read}.")
    properties = {name: _measured(name, column, rows) for name, column in found.items()}
    if orientation := table.find("orientation", *_ORIENTATION):
        _move_vertical_plugs(properties, orientation)
    return properties


def _measured(name: str, column: Column, rows: Mask) -> Measurements:
    unit, low, high, _ = PROPERTIES[name]
    # Wells that share a table may not share a laboratory, so each is judged by its own rows.
    parts = column.measurements(unit, likely_unit(name, column.measurements().values[rows]))
    values = np.fmax.reduce(parts)
    _refuse(
        column,
        rows & ((values < low) | (values > high)),
        f"is not a possible {name.replace('_', ' ')} ({low:g} to {high:g} as {unit}). Correct it, "
        f"list it in 'nulls', or set 'units: {{{name}: ...}}'.",
    )
    return parts


def _move_vertical_plugs(properties: dict[str, Measurements], orientation: Column) -> None:
    words = [header_key(text) for text in orientation.texts()]
    unknown = np.array([word not in _IS_VERTICAL for word in words])
    _refuse(orientation, unknown, "is neither H nor V. Correct it, or rename the column.")
    vertical = np.array([_IS_VERTICAL[word] for word in words])
    for name in [name for name in ("porosity", "permeability") if name in properties]:
        own = np.array(properties[name])
        there = np.array(properties.get(f"vertical_{name}", np.full_like(own, np.nan)))
        moved = vertical & np.isnan(there).all(axis=0)
        properties[f"vertical_{name}"] = Measurements(*np.where(moved, own, there))
        properties[name] = Measurements(*np.where(vertical, np.nan, own))


def _refuse(column: Column, wrong: Mask, problem: str) -> None:
    if wrong.any():
        raise column.error(int(wrong.argmax()), problem)
