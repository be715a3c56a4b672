"""Capillary pressure curves: a row for each point, or a column for each plug."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lithoflow.errors import InputError, Note
from lithoflow.formats.datasets.core_columns import property_columns
from lithoflow.formats.datasets.special_core import plugs as plug_tables
from lithoflow.formats.datasets.special_core.plugs import WETTING, Plug, fractions
from lithoflow.formats.source import Source
from lithoflow.formats.tables import Column, Table, TableOptions, read_tables
from lithoflow.formats.tables.headers import header_key, split_header, words
from lithoflow.formats.tables.reader import read_headed
from lithoflow.formats.units import converts
from lithoflow.science.arrays import Array

_PRESSURE = (
    *("pchg", "pc hg", "mercury pressure", "injection pressure", "hg pressure", "pc"),
    *("capillary pressure", "pc lab", "inlet pressure", "inlet pc", "pressão capilar"),
)
_SATURATIONS = {
    "wetting": (
        *("inlet sw", "sw inlet", "inlet saturation", "end face saturation", "end face sw"),
        *WETTING,
        *("average sw", "sw average", "sw avg", "avg sw", "mean sw", "average saturation"),
        *("average water saturation", "average brine saturation"),
    ),
    "non_wetting": (
        *("shg", "hg saturation", "mercury saturation", "snw", "non wetting saturation"),
        *("non wetting phase saturation", "so", "sg", "oil saturation", "gas saturation"),
        "hg sat",
    ),
    "bulk_volume": ("bvocc", "bv occupied", "bulk volume occupied", "bv", "bvhg"),
}
_NAMES = ("plug", "pressure", "saturation", *_SATURATIONS, "closure_pressure")
_NAMES += ("porosity", "permeability", "rock_type")
# The words by which headers, titles and the name of a sheet tell each option.
_WORDS = {
    "method": {
        "mercury": r"mercury|mercurio|\b(?:pc|s|bv)?hg\b|\bmicp\b|\bhpmi\b",
        "porous_plate": r"porous (?:plate|diaphragm)|placa porosa",
        "centrifuge": r"centrifug",
    },
    "fluids": {
        "air_brine": r"\b(?:air|gas) (?:brine|water)\b",
        "oil_brine": r"\boil (?:brine|water)\b",
        "air_oil": r"\b(?:air|gas) oil\b",
    },
    "saturation_at": {"average": r"\b(?:average|avg|mean)\b", "inlet": r"\binlet\b|\bend face\b"},
}
_IMBIBITION = r"imbib|embebi|withdraw|extrusion"
_DRAINAGE = r"drain|drenagem|inject|intrusion"
_TOP_ROWS = 15
_MOST_SATURATION = 1.2  # closure adds to the pore volume
_MOST_BULK_VOLUME = 0.5


class Curve(NamedTuple):
    """One plug's drainage, by rising pressure in psi."""

    plug: str
    method: str
    fluids: str
    is_average: bool
    pressure: Array
    intruded: Array
    """The non-wetting phase, as a share of the pore volume or else of the bulk volume."""
    is_bulk_volume: bool
    closure_pressure: float


def read_curves(
    source: Source, options: TableOptions, given: Mapping[str, str | None], plugs: dict[str, Plug]
) -> tuple[list[Curve], list[Note]]:
    """A file's curves. What it says of plugs is added to ``plugs``.

    ``given`` has the user's method, fluids, saturation_at, holds, plug and sigma_cos_theta, or
    None for each.
    """
    curves: list[Curve] = []
    tables = read_tables(source, options, _is_wanted)
    notes = tables[0].notes
    for table in tables:
        table.check_names(*_NAMES)
        if _is_imbibition(_titles(table)):
            table.note("assumed", "imbibition is left out: only drainage is used.")
            continue
        if _has_header_in_rows(table):
            headed = read_headed(source, replace(options, sheet=table.sheet), _names_pressure)[0]
            curves += _curves(replace(headed, name=table.name), given, plugs)
            notes += headed.notes
            continue
        if not _pressure_column(table) and _lists_plugs(table):
            plug_tables.add_properties(table, plug_tables.rows_by_plug(table), plugs)
        else:
            curves += _curves(table, given, plugs)
    return curves, notes


def has_curves(table: Table) -> bool:
    """Whether a table's own words say that it holds curves. Cores and tests have pressures too."""
    if _pressure_column(table):
        # With one row for each plug, Pc is the confining pressure.
        if (plugs := plug_tables.plug_column(table)) and len(set(plugs.texts())) == len(
            table.lines
        ):
            return False
    elif not _has_header_in_rows(table):
        return False
    first = (text for column in table.columns[:2] for text in column.texts()[:_TOP_ROWS])
    texts = [*table.headers, *first, *_titles(table)]
    is_named = {"pc", "capillary", "capilar"} & set(words(" ".join(texts)))
    return bool(is_named or _spoken_of("method", texts))


def _titles(table: Table) -> list[str]:
    return [*table.said.with_asides.lines, table.sheet or ""]


def _is_imbibition(texts: list[str]) -> bool:
    """A workbook's sheets often share a title, so the last text, a sheet's name, comes first."""
    for text in (texts[-1].lower(), " ".join(texts).lower()):
        if re.search(_DRAINAGE, text):
            return False
        if re.search(_IMBIBITION, text):
            return True
    return False


def _is_wanted(table: Table) -> bool:
    return bool(_pressure_column(table)) or _lists_plugs(table) or _has_header_in_rows(table)


def _names_pressure(name: str) -> bool:
    return header_key(name) in map(header_key, (*_PRESSURE, "pressure"))


def _has_header_in_rows(table: Table) -> bool:
    """A header passes for data if plugs have numbers for names, or their properties above it."""
    first = (text for column in table.columns[:2] for text in column.texts()[:_TOP_ROWS])
    return any(_names_pressure(split_header(text)[0]) for text in first)


def _pressure_column(table: Table) -> Column | None:
    """By its header, or else the only one that speaks of capillary pressure."""
    alike = [c for c in table.columns if {"pc", "capillary"} & set(words(c.name))]
    only = alike[0].known_as("pressure") if len(alike) == 1 else None
    return table.find("pressure", *_PRESSURE) or only


def _lists_plugs(table: Table) -> bool:
    has_points = _saturation_column(table, None)
    return bool(plug_tables.plug_column(table) and property_columns(table) and not has_points)


def _saturation_column(table: Table, holds: str | None) -> Column | None:
    """Its key says what it holds. One that the user chose comes first."""
    kinds = {**({holds: _SATURATIONS[holds]} if holds else _SATURATIONS), "saturation": ("sat",)}
    keys = sorted(kinds, key=lambda key: key not in table.options.columns)
    column = next(filter(None, (table.find(key, *kinds[key]) for key in keys)), None)
    return column and replace(column, unit=table.options.units.get("saturation", column.unit))


def _curves(
    table: Table, given: Mapping[str, str | None], plugs: dict[str, Plug]
) -> Iterator[Curve]:
    pressures = _pressure_column(table) or table.require("pressure")
    others = _other_columns(table, pressures)
    # In a header of two rows, one names the plugs and the other says the same of each.
    above = plug_tables.rows_above(table, others)
    if names := plug_tables.plug_column(above):
        others = [replace(c, group=name) for c, name in zip(others, names.texts(), strict=True)]
    by_group = names or (len(others) > 1 and len({column.name for column in others}) == 1)
    by_name = len(others) > 1 and others[0].group and len({c.group for c in others}) == 1
    is_wide = (by_group or by_name) and not plug_tables.plug_column(table)
    saturations = None if is_wide else _saturation_column(table, given["holds"])
    headers = [pressures, *([saturations] if saturations else others)]
    method = _stated("method", given, table, headers)
    fluids = _fluids(method, given, table, headers)
    is_average = (
        method == "centrifuge" and _stated("saturation_at", given, table, headers[1:]) == "average"
    )
    pressure = _psi(pressures, method)
    if saturations or plug_tables.plug_column(table):
        saturations = saturations or table.require("saturation")
        rows = plug_tables.rows_by_plug(table, given["plug"] or table.sheet or "1")
        plug_tables.add_properties(table, rows, plugs)
        columns = dict.fromkeys(rows, saturations)
    else:
        columns = {c.group if by_group else c.name: c.known_as("saturation") for c in others}
        if not others or len(columns) < len(others):
            cause = "each plug needs one column of saturations, under a name of its own."
            raise InputError(cause, table.name)
        plug_tables.add_properties(above, {name: [at] for at, name in enumerate(columns)}, plugs)
        rows = {name: list(range(len(pressure))) for name in columns}
    distinct = tuple(dict.fromkeys(columns.values()))
    holds = given["holds"] or _holds(distinct, pressure)
    most = _MOST_BULK_VOLUME if holds == "bulk_volume" else _MOST_SATURATION
    values = {column: fractions(column, most, beside=distinct) for column in distinct}
    closures = table.find("closure_pressure")
    picked = closures.numbers("psi", pressures.unit or "psi") if closures else pressure
    for name, column in columns.items():
        plugs.setdefault(name, Plug())
        intruded = 1 - values[column] if holds == "wetting" else values[column]
        kept = _drainage(name, pressures, pressure, [r for r in rows[name] if intruded[r] > -1])
        for row in [r for r in rows[name] if intruded[r] > -1 and np.isnan(pressure[r])][:1]:
            table.note("assumed", "a point with no pressure is left out.", table.lines[row])
        if len(kept) and intruded[kept[-1]] < intruded[kept[0]] - 0.05:
            cause = f"means that plug {name} takes up water as pressure rises. Check the column, "
            raise column.error(kept[-1], f"{cause}which is read as {holds}, or set 'holds'.")
        if len(kept) and kept[0] > kept[-1] and intruded[kept[0]] > 0.1 * intruded[kept[-1]]:
            text = f"plug {name} is read as drainage, though its pressures fall and it does not "
            table.note("warning", f"{text}end full of the wetting phase. If imbibition, remove it.")
        closure = plug_tables.one_value(closures, picked, name, rows[name]) if closures else np.nan
        points = pressure[kept], intruded[kept]
        yield Curve(name, method, fluids, is_average, *points, holds == "bulk_volume", closure)


def _other_columns(table: Table, pressures: Column) -> list[Column]:
    """The columns that may each be a plug's."""
    others = [c for c in table.without([pressures]).columns if c.is_numeric and c.name]
    for column in [c for c in others if _is_imbibition([c.header])]:
        table.note("assumed", f"{column} is left out: only drainage is used.")
        others.remove(column)
    if len(others) > 1 and len({column.group or column.name for column in others}) == 1:
        return [_named_by_unit(column) for column in others]
    return others


def _named_by_unit(column: Column) -> Column:
    """Below Sw, a plug's name such as C or M passes for a unit."""
    if column.group or not column.unit or converts(column.unit, "fraction"):
        return column
    if not (column.below == column.unit or column.header.endswith(f" {column.unit}")):
        return column
    unit = split_header(column.header.removesuffix(f" {column.unit}"))[1]
    return replace(column, group=column.name, name=column.unit, unit=unit)


def _fluids(
    method: str, given: Mapping[str, str | None], table: Table, headers: list[Column]
) -> str:
    """A laboratory may have converted mercury's pressures to other fluids."""
    header = headers[0].header
    if "reservoir" in words(header) and not given["sigma_cos_theta"]:
        cause = f"{headers[0]} is for the reservoir's fluids. Beside 'file', give the "
        raise InputError(f"{cause}'sigma_cos_theta' that it was converted to.", table.name)
    if method != "mercury" or given["fluids"] or _spoken_of("fluids", [header]):
        return _stated("fluids", given, table, headers)
    if not _spoken_of("method", [header]) and (other := _spoken_of("fluids", _titles(table))):
        cause = f"the titles speak of {other[0]}, so the pressures may have been converted. Beside "
        cause += f"'file', write 'fluids: {other[0]}' if so, or else 'fluids: air_mercury'."
        raise InputError(cause, table.name)
    return "air_mercury"


def _stated(key: str, given: Mapping[str, str | None], table: Table, headers: list[Column]) -> str:
    """An option that moves every result, and so is never guessed."""
    if choice := given[key]:
        return choice
    own = table.find(f"{key} column", key, *(["test", "test type"] if key == "method" else []))
    places = [own.texts() if own else [], [column.header for column in headers], _titles(table)]
    for texts in places:
        found = _spoken_of(key, texts)
        if len(found) == 1:
            table.note("info", f"{key} is {found[0]}, going by the table's own words.")
            return found[0]
        if found:
            cause = f"the table speaks of {' and '.join(found)}. Give each its own sheet, or set"
            raise InputError(f"{cause} '{key}' beside 'file'.", table.name)
    choices = " or ".join(f"'{key}: {choice}'" for choice in _WORDS[key])
    what = "whether saturations are the plug's average or the inlet's"
    what = what if key == "saturation_at" else f"the test's {key}"
    raise InputError(f"the table does not say {what}. Beside 'file', write {choices}.", table.name)


def _spoken_of(key: str, texts: list[str]) -> list[str]:
    text = " ".join(words(" ".join(dict.fromkeys(texts))))
    return [choice for choice, pattern in _WORDS[key].items() if re.search(pattern, text)]


def _psi(column: Column, method: str) -> Array:
    """Capillary pressure is a difference, so a gauge's reading needs no atmosphere added."""
    table = column.table
    unit = re.sub(r"(?i)^(psi|bar|kpa) ?g$", r"\1", column.unit or "")
    if not unit and method == "mercury" and not table.stated_unit("psi", "pressure"):
        text = (
            f"{column} states no unit, so psi is used. Confirm it with 'units: {{pressure: psi}}'."
        )
        table.note("warning", text)
        unit = "psi"
    return plug_tables.within(column, replace(column, unit=unit).numbers("psi"), -1e4, 1e5)


def _holds(columns: tuple[Column, ...], pressure: Array) -> str:
    """By the header, or else by the trend: in drainage the wetting phase falls."""
    table = columns[0].table
    if columns[0].key in _SATURATIONS:
        return str(columns[0].key)
    values = np.array([column.numbers() for column in columns])
    trend = np.nansum(np.diff(values) * np.sign(np.diff(pressure)))
    largest = np.nanmax(values, initial=0)
    if trend > 0 and largest / (100 if largest > _MOST_SATURATION else 1) < _MOST_BULK_VOLUME:
        cause = "the values could be saturations or bulk volumes. Beside 'file', write "
        raise InputError(f"{cause}'holds: non_wetting' or 'holds: bulk_volume'.", table.name)
    holds = "non_wetting" if trend > 0 else "wetting"
    table.note("assumed", f"by their trend, the values are {holds} saturations. See 'holds'.")
    return holds


def _drainage(plug: str, column: Column, pressure: Array, rows: list[int]) -> list[int]:
    """The rows up to a plug's highest pressure. A list from the top down is turned round."""
    rows = [row for row in rows if not np.isnan(pressure[row])]
    if not rows:
        return []
    if np.all(np.diff(pressure[rows]) <= 0) and pressure[rows[-1]] >= 0:
        rows = rows[::-1]
    end = int(np.argmax(pressure[rows])) + 1
    if end < len(rows):
        text = "points after a plug's highest pressure are left out: only drainage is used."
        column.table.note("assumed", text)
    steps = np.diff(pressure[rows[:end]], append=np.inf)
    for at in np.flatnonzero(steps < 0)[:1]:
        cause = f"is below the pressure before it. If plug {plug} has two curves, name them apart."
        raise column.error(rows[at + 1], cause)
    # Of readings at one pressure, the last is the nearest to equilibrium.
    return [row for row, step in zip(rows, steps, strict=False) if step and pressure[row] > 0]
