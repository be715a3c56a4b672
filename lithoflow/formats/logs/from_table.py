"""Logs kept as a table: a column for each curve, and perhaps one that names the well."""

import re
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import InputError, counted
from lithoflow.formats.logs.channels import Channel, LogOptions, RawLogs
from lithoflow.formats.logs.mnemonics import DEPTH, STANDARDS, VERTICAL_DEPTHS
from lithoflow.formats.names import well_key
from lithoflow.formats.source import Source
from lithoflow.formats.tables import Column, Table, TableOptions, read_table
from lithoflow.formats.tables.grid import as_text, is_value
from lithoflow.formats.tables.headers import header_key, unit_after, words
from lithoflow.formats.tables.missing import is_missing_word
from lithoflow.formats.tables.numbers import parse_number
from lithoflow.formats.tables.wells import (
    IDENTIFIER_HEADERS,
    WELL_HEADERS,
    check_blocks,
    well_names,
)
from lithoflow.formats.units import converts

_INFINITE = {np.inf, -np.inf} | {
    sign + word for sign in ("", "+", "-") for word in ("inf", "Inf", "INF", "Infinity")
}
_UNIT_OF = dict.fromkeys(VERTICAL_DEPTHS, "m") | {
    alias: standard.unit
    for standard in (DEPTH, *STANDARDS.values())
    for alias in f"{standard.aliases} {standard.with_unit}".split()
}


def read_log_table(source: Source, options: LogOptions) -> list[RawLogs]:
    """The channels of each well in a table."""
    named = (*options.curves.items(), *((n, a) for n, m in options.mnemonics.items() for a in m))
    wells = _read_wells(
        source,
        options.sheet,
        options.encoding,
        options.delimiter,
        options.decimal,
        tuple(options.columns.items()),
        tuple(options.nulls),
        any(name.upper() == "DEPTH" for name, _ in named),
    )
    return [replace(raw, notes=[*raw.notes]) for raw in wells]


# Each well of a table for the whole field asks for the same table in turn.
@lru_cache(maxsize=1)
def _read_wells(
    source: Source,
    sheet: str | None,
    encoding: str | None,
    delimiter: str | None,
    decimal: Any,
    columns: tuple[tuple[str, str | int], ...],
    nulls: tuple[str | float, ...],
    depth_named: bool,
) -> list[RawLogs]:
    chosen = {"well" if key.lower() == "well" else key: value for key, value in columns}
    options = TableOptions(sheet, encoding, delimiter, decimal, columns=chosen, nulls=nulls)
    table = read_table(source, options)
    identifier = _identifier_column(table)
    named = table.find("well", *WELL_HEADERS)
    well = named if named and any(named.texts()) else identifier
    check_blocks(table, well)
    curves = _named_columns(table, {column.number for column in (named, identifier) if column})
    if not depth_named:
        _check_depth(table, curves)
    if table.short_lines:
        raise InputError(
            "this row has fewer cells than the table has columns, so its values may be under the "
            "wrong curves. Give it an empty cell for each missing value, or remove it.",
            table.name,
            table.short_lines[0],
        )
    channels = [_channel(name, column) for name, column in curves]
    lines = np.array(table.lines)
    return [
        RawLogs(
            source.name,
            name,
            aliases,
            [channel._replace(values=channel.values[rows]) for channel in channels],
            row_lines=lines[rows],
            notes=table.notes,
            is_table=True,
        )
        for name, aliases, rows in _wells(table, well, identifier)
    ]


def _identifier_column(table: Table) -> Column | None:
    column = table.find("uwi", *IDENTIFIER_HEADERS)
    texts = [text for text in column.texts() if text] if column else []
    # A gamma ray can be headed API too.
    return (
        column
        if texts and not any(re.fullmatch(r"-?\d{1,4}([.,]\d*)?", t) for t in texts)
        else None
    )


def _wells(
    table: Table, well: Column | None, identifier: Column | None
) -> list[tuple[str, tuple[str, ...], list[int]]]:
    """Each well's name, aliases and rows. One name with two UWIs is two wells."""
    names = [name or "" for name in well_names(table, well)]
    numbers = identifier.texts() if identifier else [""] * len(names)
    keys = {text: well_key(text) for text in {*names, *numbers}}
    groups: dict[str, dict[str, list[int]]] = {}
    latest: dict[str, str] = {}
    for row, (name, number) in enumerate(zip(names, numbers, strict=True)):
        latest[keys[name]] = keys[number] or latest.get(keys[name], "")
        groups.setdefault(keys[name], {}).setdefault(latest[keys[name]], []).append(row)
    wells: list[tuple[str, tuple[str, ...], list[int]]] = []
    for namesakes in groups.values():
        for rows in namesakes.values():
            name, number = names[rows[0]] or _well_in_titles(table), numbers[rows[0]]
            name = f"{name} ({number})" if len(namesakes) > 1 and number else name
            wells.append((name, (number,) if number not in ("", name) else (), rows))
    return wells


def _well_in_titles(table: Table) -> str:
    """The name in a title row such as ``Well: A-7``."""
    for row in table.titles:
        text = ":".join(as_text(cell) for cell in row.cells if cell != "")
        label, *rest = (part.strip() for part in re.split(r"[:=][\s:=]*", text))
        if len(rest) == 1 and header_key(label) in map(header_key, WELL_HEADERS):
            return rest[0]
    return ""


def _named_columns(table: Table, skipped: set[int]) -> list[tuple[str, Column]]:
    """A mnemonic for each column: the user's, or its header's words without any unit."""
    chosen = [table.require(key) for key in table.options.columns if key != "well"]
    renamed = {column.number: column for column in chosen}
    plain = {_mnemonic(column) for column in table.columns}
    named: list[tuple[str, Column]] = []
    for column in (column for column in table.columns if column.number not in skipped):
        name = _mnemonic(column)
        stem, unit = _split_unit(name, column)
        if column.number in renamed:
            column = renamed[column.number]
            name = str(column.key)
        elif stem not in plain and all(stem != taken for taken, _ in named):
            name = stem
        if column.number not in renamed and name in (str(c.key).upper() for c in chosen):
            name += "_IN"
        named.append((name, replace(column, unit=column.unit or unit)))
    return named


def _mnemonic(column: Column) -> str:
    return "_".join(words(column.name)).upper() or f"COLUMN_{column.number}"


def _split_unit(name: str, column: Column) -> tuple[str, str | None]:
    """``RHOB_kg_m3`` is RHOB in kg/m3, but ``RT_D`` and ``GR_M`` are names."""
    parts = name.split("_")
    for stem in ("_".join(parts[:count]) for count in range(len(parts) - 1, 0, -1)):
        unit = unit_after(stem, column.name) if stem in _UNIT_OF else None
        # Our own suffix _IN marks an input curve, and would be taken for inches.
        if unit and unit != "IN" and converts(unit, _UNIT_OF[stem]):
            return stem, unit
    return name, None


def _check_depth(table: Table, curves: list[tuple[str, Column]]) -> None:
    depths = (*DEPTH.aliases.split(), *VERTICAL_DEPTHS)
    if not any(name.upper() in depths for name, _ in curves):
        headers = ", ".join(f"'{header[:30]}'" for header in table.headers[:12])
        found = f"its headers are {headers}" if table.has_header else "it has no header"
        raise InputError(
            f"this is not a LAS file, and as a table it has no column of depth: {found}. Name "
            "the columns by header or number, as in `columns: {DEPTH: 1, GR: 2}`.",
            table.name,
        )


def _channel(name: str, column: Column) -> Channel:
    unit = column.unit
    try:
        (values, below, above), unit = column.as_stated()
    except InputError:
        if rows := [row for row, cell in enumerate(column.cells) if cell in _INFINITE]:
            text = f"{column} has {counted(len(rows), 'infinite value')}, read as missing."
            column.table.note("warning", text, column.table.lines[rows[0]])
            cells = ["" if cell in _INFINITE else cell for cell in column.cells]
            return _channel(name, replace(column, cells=cells))
        values = _texts(column)
    else:
        if (limits := ~np.isnan(below) | ~np.isnan(above)).any():
            text = f"{column} has {counted(limits.sum(), 'limit')} (< or >), read as missing."
            column.table.note("warning", text, column.table.lines[int(limits.argmax())])
    titles = (header_key(column.header), header_key(column.name))
    return Channel(name, unit or "", column.header, values, titles=titles)


def _texts(column: Column) -> NDArray[Any]:
    """Cells as text. Among numbers, only the cells that are at fault stay other than numbers."""
    nulls = {as_text(null).casefold() for null in column.table.options.nulls}
    texts = ["" if text.casefold() in nulls else text for text in column.texts()]
    if 2 * sum(map(is_value, texts)) > sum(not is_missing_word(text) for text in texts):
        mark = column.decimal_mark()
        for row, cell in enumerate(column.cells):
            if is_missing_word(texts[row]):
                texts[row] = ""
            elif isinstance(cell, str) and is_value(cell):
                reading = parse_number(cell, mark)
                if reading and not reading.limit and not reading.unit:
                    texts[row] = repr(reading.value)
                elif not reading and parse_number(cell, "," if mark == "." else "."):
                    raise column.error(row, f"does not fit the decimal mark '{mark}'. Correct it.")
    return np.array([text or None for text in texts], dtype=object)
