"""Logs kept as a table: a column for each curve, and perhaps one that names the well."""

import re
from dataclasses import replace
from functools import cache, lru_cache
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import InputError, counted
from lithoflow.formats.logs.arrays import array_of
from lithoflow.formats.logs.channels import Channel, Header, LogOptions, RawLogs
from lithoflow.formats.logs.mnemonics import DEPTH, STANDARDS, VERTICAL_DEPTHS
from lithoflow.formats.logs.recognition import all_names
from lithoflow.formats.names import well_key
from lithoflow.formats.source import Source
from lithoflow.formats.tables import Column, Table, TableOptions
from lithoflow.formats.tables.columnar import read_long_table
from lithoflow.formats.tables.depths import NAMES, reference_of, with_length
from lithoflow.formats.tables.grid import as_text, is_value
from lithoflow.formats.tables.headers import header_key, unit_after, words
from lithoflow.formats.tables.missing import is_missing_word
from lithoflow.formats.tables.numbers import parse_number
from lithoflow.formats.tables.reader import read_sheets, report_unread
from lithoflow.formats.tables.rows import blocks
from lithoflow.formats.tables.sheets import looks_like_well
from lithoflow.formats.tables.wells import (
    IDENTIFIER_HEADERS,
    WELL_HEADERS,
    check_blocks,
    well_names,
    wells_in,
)
from lithoflow.formats.units import converts

Rows = NDArray[np.intp] | slice

_INFINITE = {np.inf, -np.inf} | {
    sign + word for sign in ("", "+", "-") for word in ("inf", "Inf", "INF", "Infinity")
}
_DEPTHS = (*DEPTH.aliases.split(), *VERTICAL_DEPTHS)


@cache
def _units() -> dict[str, str]:
    """The standard unit of each mnemonic that we know."""
    of_curves = {alias: STANDARDS[name].unit for name in STANDARDS for alias in all_names(name)}
    return of_curves | dict.fromkeys((*_DEPTHS, *DEPTH.with_unit.split()), "m")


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
        bool(options.row_step) or any(name.upper() == "DEPTH" for name, _ in named),
    )
    return [
        replace(raw, notes=[*raw.notes], channels=[_as_element(c, options) for c in raw.channels])
        for raw in wells
    ]


def _as_element(channel: Channel, options: LogOptions) -> Channel:
    """In the header ``T2[0]`` of an array that is wanted, the brackets hold no unit."""
    found = options.arrays and re.match(r"\w+\[(\d+)\]", channel.description.upper())
    if not (found and array_of(found[0], options.arrays)):
        return channel
    unit = "" if channel.unit == found[1] else channel.unit
    return channel._replace(mnemonic=found[0], unit=unit, titles=())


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
    long = read_long_table(source, options)
    tables = blocks(long) if long else _sheets_of_logs(source, options, depth_named)
    return [raw for table in tables for raw in _read_table(source.name, table, depth_named)]


def _sheets_of_logs(source: Source, options: TableOptions, depth_named: bool) -> list[Table]:
    """A sheet is another well, another run, or other curves. Any other may be a second version."""
    sheets = read_sheets(source, options, lambda table: _has_logs(table, depth_named))
    curves = [header for sheet in sheets for header in sheet.headers[1:]]
    for sheet in sheets:
        # Sheets with different curves, such as Nuclear and Induction, are of one well.
        has_own_curves = len(set(curves)) == len(curves)
        if len(sheets) == 1 or (has_own_curves and not looks_like_well(sheet.sheet_well or "")):
            sheet.sheet_well = None
    kept: list[Table] = []
    for sheet in sheets:
        is_run = re.search(r"\b(?:run|suite|section|pass)", sheet.sheet or "", re.I)
        alike = (
            other
            for other in kept
            if wells_in([other]) == wells_in([sheet])
            and {*other.headers[1:]} & {*sheet.headers[1:]}
        )
        if not is_run and (first := next(alike, None)):
            report_unread(first, [sheet])
        else:
            kept.append(sheet)
    return [block for sheet in kept for block in blocks(sheet)]


def _has_logs(table: Table, depth_named: bool) -> bool:
    """Whether a sheet has a depth and a curve that we know, and is not of tops or plugs."""
    names = {name.upper() for name, _ in _named_columns(table, set())}
    has_depth = depth_named or not names.isdisjoint(_DEPTHS)
    curves = names.intersection(_units()).difference(_DEPTHS, all_names("DEVI"), all_names("HAZI"))
    return has_depth and bool(curves) and not re.search("core|plug|tops", table.sheet or "", re.I)


def _read_table(file: str, table: Table, depth_named: bool) -> list[RawLogs]:
    identifier = _identifier_column(table)
    named = table.find("well", *WELL_HEADERS)
    well = named if named and any(named.cells) else identifier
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
    channels = [_channel(*_as_titled(name, column)) for name, column in curves]
    lines = np.array(table.lines)
    return [
        RawLogs(
            file,
            name,
            aliases,
            [channel._replace(values=channel.values[rows]) for channel in channels],
            header=_header(table),
            row_lines=lines[rows],
            notes=table.notes,
            is_table=True,
        )
        for name, aliases, rows in _wells(table, well, identifier)
    ]


def _identifier_column(table: Table) -> Column | None:
    column = table.find("uwi", *IDENTIFIER_HEADERS)
    texts = set(column.texts()) - {""} if column else set()
    # A gamma ray can be headed API too.
    return (
        column
        if texts and not any(re.fullmatch(r"-?\d{1,4}([.,]\d*)?", t) for t in texts)
        else None
    )


def _wells(
    table: Table, well: Column | None, identifier: Column | None
) -> list[tuple[str, tuple[str, ...], Rows]]:
    """Each well's name, aliases and rows. One name with two UWIs is two wells."""
    if well is None:
        return [(table.well[0] if table.well else "", table.well[1:], slice(None))]
    names = well_names(table, well)
    numbers = identifier.texts() if identifier else [""] * len(names)
    groups: dict[str, dict[str, list[int]]] = {}
    latest: dict[str, str] = {}
    start = 0
    for (name, number), run in groupby(zip(names, numbers, strict=True)):
        key, end = well_key(name or ""), start + len(list(run))
        latest[key] = well_key(number) or latest.get(key, "")
        groups.setdefault(key, {}).setdefault(latest[key], []).extend(range(start, end))
        start = end
    wells: list[tuple[str, tuple[str, ...], Rows]] = []
    for namesakes in groups.values():
        for rows in namesakes.values():
            name, number = names[rows[0]] or "", numbers[rows[0]]
            name = f"{name} ({number})" if len(namesakes) > 1 and number else name
            wells.append((name, (number,) if number not in ("", name) else (), np.array(rows)))
    return wells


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


def _as_titled(name: str, column: Column) -> tuple[str, Column]:
    """A curve with the unit that a title gives it. A depth that is vertical is named so."""
    if name.upper() in DEPTH.aliases.split():
        column = with_length(column)
        if (reference := reference_of(column)) != "MD":
            if column.key:
                text = (
                    f"{column} is {NAMES[reference]}, and is used as the depth, as 'columns' asks."
                )
                column.table.note("warning", text)
            else:
                name = reference
    if (
        not column.unit
        and (wanted := _units().get(name.upper()))
        and (name.upper() in _DEPTHS or name.lower() in " ".join(column.table.said.lines).lower())
    ):
        column = replace(column, unit=column.table.stated_unit(wanted, name))
    return name, column


def _header(table: Table) -> Header:
    """The datum that a title gives, as a LAS header would have it."""
    datum = table.said.datum(table.stated_unit("m")) if table.remarks else None
    return {} if datum is None else {"EREF": (f"{datum:g}", "m")}


def _mnemonic(column: Column) -> str:
    """Of a header with a mnemonic and a description on two rows, the mnemonic."""
    if column.group.upper() in _units() and column.name.upper() not in _units():
        return column.group.upper()
    return "_".join(words(column.name)).upper() or f"COLUMN_{column.number}"


def _split_unit(name: str, column: Column) -> tuple[str, str | None]:
    """``RHOB_kg_m3`` is RHOB in kg/m3, but ``RT_D`` and ``GR_M`` are names."""
    parts = name.split("_")
    for stem in ("_".join(parts[:count]) for count in range(len(parts) - 1, 0, -1)):
        unit = unit_after(stem, column.name) if stem in _units() else None
        # Our own suffix _IN marks an input curve, and would be taken for inches.
        if unit and unit != "IN" and converts(unit, _units()[stem]):
            return stem, unit
    return name, None


def _check_depth(table: Table, curves: list[tuple[str, Column]]) -> None:
    if not any(name.upper() in _DEPTHS for name, _ in curves):
        headers = ", ".join(f"'{header[:30]}'" for header in table.headers[:12])
        found = f"its headers are {headers}" if table.has_header else "it has no header"
        raise InputError(
            f"this is not a LAS file, and as a table it has no column of depth: {found}. Name "
            "the columns by header or number, as in `columns: {DEPTH: 1, GR: 2}`. If the rows "
            "have no depths, give their spacing, as in `ingest: {row_step: 0.1524 m}`.",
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
