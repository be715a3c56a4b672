"""Formation pressure tests: a row for each test, of one well or of several."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import listed
from lithoflow.formats.datasets.tops_columns import REFERENCES, is_elevation, is_height_of_datum
from lithoflow.formats.source import Source
from lithoflow.formats.tables import Column, Table, TableOptions, read_tables
from lithoflow.formats.tables.depths import find_depth, with_depth_unit, with_length, with_row_unit
from lithoflow.formats.tables.grid import is_value
from lithoflow.formats.tables.headers import Reference, words
from lithoflow.formats.tables.missing import is_missing_word
from lithoflow.formats.tables.wells import warn_of_unread_wells, well_column, wells_in
from lithoflow.formats.units import converts

Array = NDArray[np.float64]

ATMOSPHERE = 1.01325  # bar
_HIGHEST = 3000  # bar
_HIGHEST_RESERVOIR = 1500  # m above sea level
_KEYS = (
    *("well", "test", "depth", "md", "tvd", "tvdss", "datum", "pressure", "mobility"),
    *("remark", "zone", "fluid", "group"),
)
_DEPTH = ("depth", "dept", "test depth", "probe depth", "gauge depth", "profundidade", "prof")
_OF_FORMATION = (
    *("formation pressure", "formation press", "form pressure", "form press", "form pres"),
    *("fm pressure", "fm press", "reservoir pressure", "res pressure", "pore pressure"),
    *("final buildup pressure", "final buildup", "buildup pressure", "last read buildup"),
    *("final shut in pressure", "pretest pressure", "sandface pressure", "pform", "p formation"),
    *("fpress", "fpres", "pressão de formação", "pressão da formação", "pressão estática"),
)
_PRESSURE = (*_OF_FORMATION, "pressure", "press", "pres", "pressão", "presión", "p")
_MOBILITY = ("drawdown mobility", "dd mobility", "mobility", "mob", "mobilidade")
_DATUM = ("rkb", "kb", "rt", "rte", "kbe", "datum elevation", "datum")
_TEXTS = {
    "test": ("test no", "test number", "test id", "pretest", "pretest no", "station", "point"),
    "zone": ("zone", "formation", "reservoir", "sand"),
    "fluid": ("fluid type", "fluid", "fluido"),
    "group": ("group", "compartment", "pressure group"),
}
_REMARK_WORDS = re.compile(r"remark|comment|status|quality|result|test type|^notes?$|validity|^qc$")
_FAILURES = {
    "supercharged": r"super ?charg",
    "tight": r"tight|dry\b(?! gas)",
    "no seal": r"(?:no|lost|poor) seal|seal (?:fail|lost)|leak",
    "not stable": r"unstab|not stab|still building",
    "failed": r"invalid|not valid|bad\b|abort|fail|plugg|reject",
}
_DENIED = re.compile(
    r"(?i)\b(?:no|not|non|without)[ -](?:\w+ of )?(?!seal|stab|valid)\w+(?: charg\w+)?"
)
_FLUIDS = {
    "gas": r"g|(?:dry |wet )?gas|gás|(?:gas )?condensate",
    "oil": r"o|(?:light |heavy )?oil|óleo",
    "water": r"w|(?:formation )?water|brine|água",
}


def pressure_tables(source: Source, options: TableOptions) -> list[Table]:
    """The sheets and blocks of a file that hold tests."""
    tables = read_tables(source, options, _has_tests)
    tables[0].check_names(*_KEYS)
    return tables


def pressure_wells(source: Source, options: TableOptions) -> list[str]:
    """The wells that a table of tests names."""
    return wells_in(pressure_tables(source, options))


def is_pressures(table: Table) -> bool:
    """Whether a table is of formation tests. Plugs and mercury curves have pressures too."""
    if not _has_tests(table):
        return False
    if _named(table, "pressure", _OF_FORMATION) or _named(table, "mobility", _MOBILITY):
        return True
    others = r"poro|perm|phi|plug|sample|sat|hg|mercury|\bs[wo]\b|\bvp\b|mud|casing|\bgr\b|rhob"
    return not re.search(others, " ".join(words(" ".join(table.headers))))


def read_tests(table: Table, depth_unit: str) -> list[dict[str, Any]]:
    """One well's tests, with depths in m and absolute pressures in bar. Unknown is NaN or None."""
    column = _named(table, "pressure", _PRESSURE) or table.require("pressure")
    column = _with_pressure_unit(column)
    failures = _failures(table, column)
    pressure = _pressures(column, failures)
    depths = _depths(table, column, pressure, depth_unit)
    mobility, failures = _mobilities(table, failures)
    found = {key: table.find(key, *aliases) for key, aliases in _TEXTS.items()}
    if not well_column(table):
        warn_of_unread_wells(table, found.values())
    texts = {key: _texts(table, each) for key, each in found.items()}
    names = zip(texts["test"], table.lines, strict=True)
    columns: dict[str, Any] = {
        "TEST": [name or f"line {line}" for name, line in names],
        **depths,
        "PRESSURE": pressure,
        "MOBILITY": mobility,
        "ZONE": texts["zone"],
        "LABEL": _labels(table, texts["fluid"]),
        "GROUP": texts["group"],
        "REASON": failures,
    }
    has_depth = ~np.isnan([depths[kind] for kind in REFERENCES]).all(axis=0)
    for row in np.flatnonzero(~has_depth & ~np.isnan(pressure))[:1]:
        raise column.error(int(row), "has no depth. Give it one, or remove the row.")
    return [{key: each[row] for key, each in columns.items()} for row in np.flatnonzero(has_depth)]


def _has_tests(table: Table) -> bool:
    pressure = _named(table, "pressure", _PRESSURE)
    return bool(pressure) and any(_depth(table, kind) for kind in REFERENCES)


def _named(table: Table, key: str, aliases: Sequence[str]) -> Column | None:
    """As `Table.find`, but that ``key`` is no alias, and mobility's unit may follow its name."""
    if key == "mobility":
        plain = [replace(c, name=re.sub(r"(?i)\W*_?md.?cp$", "", c.name)) for c in table.columns]
        table = replace(table, columns=plain)
    column = table.find(key if key in table.options.columns else aliases[0], *aliases)
    return column and column.known_as(key)


def _texts(table: Table, column: Column | None) -> list[str | None]:
    if column is None:
        return [None] * len(table.lines)
    return [None if is_missing_word(text) else text.removesuffix(".0") for text in column.texts()]


def _kind(kinds: dict[str, str], text: str | None, form: str) -> str | None:
    found = (k for k, each in kinds.items() if re.search(form.format(each), text or "", re.I))
    return next(found, None)


def _labels(table: Table, texts: list[str | None]) -> list[str | None]:
    fluids = {text: _kind(_FLUIDS, text, r"^(?:{})$") for text in texts}
    if unread := [f"'{text}'" for text, fluid in fluids.items() if text and not fluid]:
        text = f"a fluid given as {listed(unread)} is taken as unknown. Write gas, oil or water."
        table.note("assumed", text)
    return [fluids[text] for text in texts]


def _failures(table: Table, pressure: Column) -> list[str | None]:
    """What the remarks, or a word in place of the pressure, say against each test."""
    remarks = [c for c in table.columns if _REMARK_WORDS.search(" ".join(words(c.header)))]
    if "remark" in table.options.columns:
        remarks = [table.require("remark")]
    texts = ("; ".join(row) for row in zip(*(c.texts() for c in [pressure, *remarks]), strict=True))
    return [_kind(_FAILURES, _DENIED.sub("", text), r"\b(?:{})") for text in texts]


def _is_pressure_unit(unit: str | None) -> bool:
    return bool(unit) and (converts(unit or "", "bar") or converts(unit or "", "barg"))


def _with_pressure_unit(column: Column) -> Column:
    table = column.table
    column = with_row_unit(table, with_row_unit(table, column, "bar"), "barg")
    if unit := column.unit or table.stated_unit("bar") or table.stated_unit("barg"):
        return replace(column, unit=unit)
    others = {other.unit: other for other in table.columns if _is_pressure_unit(other.unit)}
    if len(others) != 1:
        return column
    ((unit, other),) = others.items()
    table.note("assumed", f"{column} states no unit, so that of {other} is used. See 'units'.")
    return replace(column, unit=unit)


def _pressures(column: Column, failures: list[str | None]) -> Array:
    cells = zip(column.cells, failures, strict=True)
    column = replace(
        column, cells=["" if no and not is_value(cell) else cell for cell, no in cells]
    )
    unit = column.as_stated()[1] or ""
    if converts(unit, "barg"):
        pressure = column.numbers("barg") + ATMOSPHERE
        column.table.note("info", f"{column} is gauge pressure, so {ATMOSPHERE} bar is added.")
    else:
        pressure = column.numbers("bar")
        if not re.search(r"(?i)(?:psi|bar)\W*a|pa\W*a", unit):
            text = "is taken as absolute. If it is gauge, give its unit as psig, barg or kPag."
            column.table.note("assumed", f"{column} {text}")
    wrong = (pressure < ATMOSPHERE + 1e-6) | (pressure > _HIGHEST)
    for row in np.flatnonzero(wrong & np.equal(np.array(failures), np.array(None)))[:1]:
        way_out = "Correct it, list it in 'nulls', or set 'units: {pressure: ...}'."
        raise column.error(int(row), f"is not a possible formation pressure in {unit}. {way_out}")
    return np.where(wrong, np.nan, pressure)


def _mobilities(table: Table, failures: list[str | None]) -> tuple[Array, list[str | None]]:
    """In mD/cP, the only unit in use. A limit stands for a value, and a word for none."""
    if (column := _named(table, "mobility", _MOBILITY)) is None:
        return np.full(len(failures), np.nan), failures
    cells = [cell if is_value(cell) or str(cell)[:1] in "<>" else "" for cell in column.cells]
    values, below, above = replace(column, cells=cells).measurements()
    said = (_kind(_FAILURES, text, r"^(?:{})") for text in column.texts())
    mobility = np.fmax.reduce([values, np.nextafter(below, 0), above])
    return mobility, [first or second for first, second in zip(failures, said, strict=True)]


def _depth(table: Table, kind: Reference) -> Column | None:
    key, chosen = kind.lower(), table.options.columns
    if key in chosen:
        return with_length(table.require(key))
    table = table.without(c for c in table.columns if is_height_of_datum(c))
    if "depth" in chosen:
        return find_depth(table, "depth", _DEPTH, kind)
    column = find_depth(table, key, (key, *_DEPTH), kind)
    return column and column.known_as("depth").known_as(key)


def _depths(table: Table, of_pressure: Column, pressure: Array, unit: str) -> dict[str, Array]:
    columns = {kind: column for kind in REFERENCES if (column := _depth(table, kind))}
    if not columns:
        table.require("depth")
    stated = next((column.unit for column in columns.values() if column.unit), None)
    depths: dict[str, Array] = {kind: np.full(len(pressure), np.nan) for kind in REFERENCES}
    for kind, found in columns.items():
        column = with_depth_unit(table, found)
        own = column.as_stated()[1] or stated or table.stated_unit("m")
        if not own and ("psi" in (of_pressure.unit or "").lower()) != (unit == "ft"):
            text = f"{column} states no unit, so {unit} is used, but pressures are in "
            text += f"{of_pressure.unit}. Every density depends on it: set 'units: {{depth: ...}}'."
            table.note("warning", text)
        depths[kind] = column.numbers("m", assume=own or unit)
        if kind == "TVDSS":
            depths[kind] *= _downward(column, depths[kind], pressure)
        for row in np.flatnonzero(depths[kind] < 0)[:1] if kind != "TVDSS" else ():
            raise column.error(int(row), "is negative. If it is subsea, put TVDSS in the header.")
    datum = _datum(table, stated or table.stated_unit("m") or unit)
    subsea = np.where(np.isnan(depths["TVDSS"]), depths["TVD"] - datum, depths["TVDSS"])
    return depths | {"TVDSS": subsea}


def _datum(table: Table, unit: str) -> Array | float:
    """The height of the rig's datum, from a column or a title."""
    column = _named(table, "datum", _DATUM)
    column = column or next(filter(is_height_of_datum, table.columns), None)
    if column and any(map(is_value, column.cells)) and "gl" not in words(column.header):
        heights = column.numbers("m", assume=unit)
        return float(np.nanmax(heights)) if np.nanmax(heights) == np.nanmin(heights) else heights
    return np.nan if (stated := table.said.datum(unit)) is None else stated


def _downward(column: Column, values: Array, pressure: Array) -> int:
    """1 for depths and -1 for heights. Near sea level, only the rise of pressure can tell."""
    if np.isnan(values).all():
        return 1
    typical = np.nanmedian(values)
    sign = -1 if typical < 0 or is_elevation(column) else 1
    known = ~np.isnan(values + pressure)
    downward = pressure[known][np.argsort(sign * values[known])]
    # Scatter can reverse many neighbours, and depletion the two ends, but seldom both.
    falls = np.sign(np.diff(downward)).sum() < 0 and downward[-1] < downward[0]
    if abs(typical) < _HIGHEST_RESERVOIR and falls and not is_elevation(column):
        sign = -sign
        text = f"these tests are taken to lie {'above' if sign * typical < 0 else 'below'} sea "
        column.table.note("warning", f"{text}level, as pressure then rises downward in {column}.")
    elif sign < 0:
        column.table.note("assumed", f"{column} holds heights, negative below sea level.")
    return sign
