"""A table of parameters: a row for each well or zone, and a column for each ``section.key``."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from lithoflow.errors import InputError, Note
from lithoflow.formats.source import Source
from lithoflow.formats.tables import Column, Table, TableOptions
from lithoflow.formats.tables.depths import require_measured
from lithoflow.formats.tables.grid import Cell, Percent, as_text
from lithoflow.formats.tables.headers import header_key
from lithoflow.formats.tables.missing import USUAL_NULLS, is_missing_word
from lithoflow.formats.tables.numbers import parse_number
from lithoflow.formats.tables.reader import read_headed
from lithoflow.formats.tables.rows import blocks
from lithoflow.formats.tables.sheets import names_a_well

PINNED = "PINNED"
"""The column in which ``pin`` dates its rows."""

_PLACES = {
    "well": ("well name", "wellbore", "uwi", "poco"),
    "zone": ("zone name", "formation", "zona"),
    "lith": ("lithology",),
    "top": (),
    "pinned": (),
}
_REMARK = re.compile(r"(comment|remark|note|reason|source|author|date|obs).*")
_BLANK = re.compile(r"[-\N{EN DASH}\N{EM DASH}]*|n/?a", re.IGNORECASE)
_KEY = re.compile(r"[a-z_]\w*\.[a-z_]\w*", re.IGNORECASE)


class Value(NamedTuple):
    """A filled cell."""

    column: str
    text: str
    """As it would be typed in the project file."""
    unit: str | None
    """The column's, if the cell is no number and so could not be given it."""


class ParameterRow(NamedTuple):
    """The values for one place. An empty name stands for all."""

    table: str
    line: int
    well: str
    zone: str
    lithology: str
    top: str
    is_pinned: bool
    values: list[Value]
    sheet: str
    absent: list[str]
    """Which of WELL and ZONE its table does not state, so that the sheet's name might."""


def read_parameter_table(
    source: Source, options: TableOptions
) -> tuple[list[ParameterRow], list[Note]]:
    """The rows of every sheet that has such columns. Raises InputError."""
    tables = read_headed(source, options, lambda text: bool(_KEY.fullmatch(text)))
    if not tables:
        raise InputError(
            "no column is named for a parameter. Head each with its section and key, as in "
            "saturation.rw, beside WELL and ZONE.",
            source.name,
        )
    parts = [part for table in tables for part in blocks(table)]
    return [row for table in parts for row in _rows(table)], tables[0].notes


def _rows(table: Table) -> Iterator[ParameterRow]:
    keyed = [column for column in table.columns if _KEY.fullmatch(column.name)]
    rest = table.without(keyed)
    places = {name: rest.find(name, *aliases) for name, aliases in _PLACES.items()}
    for column in rest.without(filter(None, places.values())).columns:
        if not _REMARK.fullmatch(header_key(column.header)):
            raise InputError(
                f"{column} is not understood. A parameter's column is headed with its section and "
                "key, as in saturation.rw, and one of remarks with NOTE.",
                table.name,
            )
    names = [column.name.lower() for column in keyed]
    if repeated := next((name for name in names if names.count(name) > 1), None):
        raise InputError(f"two columns are headed {repeated}. Remove one.", table.name)
    table.check_names(*_PLACES, *names)
    blank, numbers = [""] * len(table.lines), _numbers_of(table)
    texts = {name: _unguarded(column) if column else blank for name, column in places.items()}
    tops = _values(_top(rest), numbers) if places["top"] else [None] * len(blank)
    cells = [_values(column.known_as(column.name.lower()), numbers) for column in keyed]
    title = table.options.well or next(iter(table.well), "")
    absent = [] if places["well"] or title else ["WELL"]
    absent += [] if places["zone"] else ["ZONE"]
    if "WELL" in absent and names_a_well(table.sheet or ""):
        raise InputError(sheet_doubt(table.sheet or "", "WELL"), table.name)
    if not (title or places["pinned"]):
        _warn_of_wells_named_once(table, texts["well"])
    for row, line in enumerate(table.lines):
        if values := [value for column in cells if (value := column[row])]:
            well, zone, lithology = (texts[name][row] for name in ("well", "zone", "lith"))
            if header_key(well or zone) in _PLACES and _KEY.match(values[0].text):
                cause = "a second header begins here. Give each table a file or a sheet of its own."
                raise InputError(cause, table.name, line)
            top = found.text if (found := tops[row]) else ""
            place = (well or title, zone, lithology, top)
            is_pinned = bool(texts["pinned"][row])
            yield ParameterRow(
                table.name, line, *place, is_pinned, values, table.sheet or "", absent
            )


def sheet_doubt(sheet: str, column: str) -> str:
    """What to say of a sheet whose name may be meant in place of a column."""
    return (
        f"the sheet '{sheet}' may be for one {column.lower()} or for all. Add a column {column}, "
        "and leave it empty if it is for all."
    )


def _top(table: Table) -> Column:
    """The column TOP, with any unit that a title gives it."""
    column = require_measured(table, "top", ())
    return replace(column, unit=column.unit or table.stated_unit("m", "top"))


def _warn_of_wells_named_once(table: Table, wells: list[str]) -> None:
    """In other tables an empty cell means the well above."""
    named = [row for row, well in enumerate(wells) if well]
    if gaps := [row + 1 for row in named[:-1] if not wells[row + 1]]:
        text = (
            f"this row names no well, so it is for all wells and not only {wells[gaps[0] - 1]}. "
            "Name the well in every row, or move the rows for all wells to the top."
        )
        table.note("warning", text, table.lines[gaps[0]])


def _unguarded(column: Column) -> list[str]:
    """Its texts, without the quote that keeps a spreadsheet from running one."""
    return [re.sub(r"^'(?=[-+=@])", "", text) for text in column.texts()]


def _numbers_of(table: Table) -> dict[int, Column]:
    """Each column with only its numbers. Formulas and remarks have marks of their own."""
    numbers = replace(table)
    numbers.columns = [
        replace(column, table=numbers, cells=[c if _is_number(c) else "" for c in column.cells])
        for column in table.columns
    ]
    return {column.number: column for column in numbers.columns}


def _is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(parse_number(cell, ".") or parse_number(cell, ","))


def _values(column: Column, numbers: dict[int, Column]) -> list[Value | None]:
    name, mark = str(column.key), numbers[column.number].decimal_mark()
    values: list[Value | None] = []
    for row, (cell, text) in enumerate(zip(column.cells, _unguarded(column), strict=True)):
        if _BLANK.fullmatch(text) or text in column.table.options.nulls:
            values.append(None)
            continue
        # A failed formula must not let another value stand in.
        if is_missing_word(text) or ((n := parse_number(text, mark)) and n.value in USUAL_NULLS):
            raise column.error(row, "is no value. Correct it, or clear it.")
        if isinstance(cell, Percent):
            number, unit = f"{100 * cell:.15g}", "%"
        elif not isinstance(cell, str):
            number, unit = text, ""
        elif (reading := parse_number(text, mark)) and not reading.limit:
            number, unit = as_text(reading.value), reading.unit
        else:
            values.append(Value(name, text, column.unit))
            continue
        values.append(Value(name, f"{number} {unit or column.unit or ''}".strip(), None))
    return values
