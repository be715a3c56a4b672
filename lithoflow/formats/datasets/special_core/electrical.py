"""Formation factors and resistivity indices of plugs, or the resistivities that give them."""

from dataclasses import dataclass, field

import numpy as np

from lithoflow.errors import InputError, Note
from lithoflow.formats.datasets.core_columns import property_columns
from lithoflow.formats.datasets.special_core import plugs as plug_tables
from lithoflow.formats.datasets.special_core.plugs import WETTING, Plug, one_value, within
from lithoflow.formats.source import Source
from lithoflow.formats.tables import Column, Table, TableOptions, read_tables
from lithoflow.science.arrays import Array

_ALIASES = {
    "formation_factor": ("ff", "frf", "formation resistivity factor", "f", "fator de formação"),
    "resistivity_index": ("ri", "ir", "i", "índice de resistividade"),
    "ro": ("r0", "saturated resistivity"),
    "rw": ("brine resistivity", "water resistivity"),
    "rt": (),
}


@dataclass
class Measured:
    """Each plug's properties, formation factor, and pairs of Sw and resistivity index."""

    plugs: dict[str, Plug] = field(default_factory=dict)
    factors: dict[str, float] = field(default_factory=dict)
    indices: dict[str, list[tuple[float, float]]] = field(default_factory=dict)


def read_electrical(source: Source, options: TableOptions, measured: Measured) -> list[Note]:
    """Add a file's measurements to those of other files, by the plugs' names."""
    tables = read_tables(source, options, lambda t: bool(_columns(t) or property_columns(t)))
    for table in tables:
        table.check_names("plug", "porosity", "permeability", "rock_type", "sw", *_ALIASES)
        _read(table, measured)
    return tables[0].notes


def has_measurements(table: Table) -> bool:
    """Whether a table lists plugs with a formation factor, a resistivity index or an Ro."""
    return bool(_columns(table).keys() - {"rw", "rt"} and plug_tables.plug_column(table))


def _columns(table: Table) -> dict[str, Column]:
    return {key: found for key, names in _ALIASES.items() if (found := table.find(key, *names))}


def _read(table: Table, measured: Measured) -> None:
    columns, rows = _columns(table), plug_tables.rows_by_plug(table)
    plug_tables.add_properties(table, rows, measured.plugs)
    if factors := _ratio(columns, rows, "formation_factor", "ro", "rw"):
        within(*factors, 1, 1e6)
        for name, own in rows.items():
            known = measured.factors.get(name, np.nan)
            measured.factors[name] = one_value(*factors, name, own, known)
    if indices := _ratio(columns, rows, "resistivity_index", "rt", "ro"):
        index = within(*indices, 0.8, 1e6)
        saturations = table.require("sw", *WETTING)
        sw = within(saturations, plug_tables.fractions(saturations, 1.02), 1e-3, 1.02)
        for name, own in rows.items():
            pairs = [(sw[row], index[row]) for row in own if sw[row] * index[row] > 0]
            measured.indices.setdefault(name, []).extend(pairs)
    if not (factors or indices) and (columns or not property_columns(table)):
        cause = "there is no formation factor (or Ro and Rw) and no resistivity index (or Rt and "
        cause += "Ro). Name the column, as in 'columns: {formation_factor: HEADER}'."
        raise InputError(cause, table.name)


def _ratio(
    columns: dict[str, Column], rows: dict[str, list[int]], key: str, above: str, below: str
) -> tuple[Column, Array] | None:
    """A ratio as it is given, or from two resistivities. The lower may be on one row of a plug."""
    if key in columns:
        return columns[key], columns[key].numbers()
    if above not in columns or below not in columns:
        return None
    top, bottom = (columns[name].numbers("ohm.m", "ohm.m") for name in (above, below))
    within(columns[below], bottom, 1e-4, 1e7)
    for name, own in rows.items():
        bottom[own] = one_value(columns[below], bottom, name, own)
    return columns[above], top / bottom
