"""Rows of cells as a file holds them, before anything is known of headers, and their limits."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, time
from decimal import Decimal
from typing import NamedTuple

from lithoflow.errors import InputError, Note

MAX_COLUMNS = 5_000
MAX_CELLS = 50_000_000
MAX_LINE_LENGTH = 100_000
MAX_UNPACKED_BYTES = 1024**3
MAX_TITLE_ROWS = 500

# Spreadsheets and Parquet hold true numbers, which have no decimal mark to doubt.
Cell = str | float

# Neither the well '#1' nor Excel's '#N/A' begins a comment.
COMMENT = re.compile(r'\s*"?(?:#(?!\d|N/[AD]|DIV/|VAL|REF!|NUM!|NAME\?)|!|//)[#!]*')
_VALUE = re.compile(
    r"[<>≤≥=\s]*[-+\u2212(]?[.,]?\d[\d.,'\s]*(?:[eEdD][-+]?\d+)?\)?(?:\s?(?:%|°|m|ft))?"
    r"|\d{4}-\d\d-\d\d.*|\d\d?[-/.]\w{1,3}[-/.]\d{4}.*|\d\d?:\d\d.*"
)


class Percent(float):
    """A fraction that a spreadsheet shows as a percentage."""


class Row(NamedTuple):
    line: int
    cells: list[Cell]


class Span(NamedTuple):
    """Cells of one line that are merged, from the first column to the last, counted from 0."""

    line: int
    first: int
    last: int


@dataclass
class Grid:
    """The rows that are not empty, with comments kept apart because one may be the header."""

    rows: list[Row]
    comments: list[Row] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    delimiter: str | None = None
    has_header: bool = False
    units: Row | None = None
    sheet: str | None = None
    merged: list[Span] = field(default_factory=list)
    ranges: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)
    """The first and last cell of everything merged, each as row and column from 0."""
    errors: list[tuple[int, int]] = field(default_factory=list)
    """The row and column, from 0, of each failed formula. Its cell is empty."""
    shows_formats: bool = True
    """False for a workbook in which 17% cannot be told from 0.17."""


def is_value(cell: Cell) -> bool:
    """Whether a cell looks like a number or a time, and so not like a header."""
    return not isinstance(cell, str) or bool(_VALUE.fullmatch(cell))


def filled(row: Row) -> int:
    """How many cells of a row are not empty."""
    return len(row.cells) - row.cells.count("")


def as_text(cell: Cell) -> str:
    """A cell as its author typed it: a UWI that a spreadsheet keeps as a number has no ``.0``."""
    return cell if isinstance(cell, str) else str(cell).removesuffix(".0")


def as_cell(value: object) -> Cell:
    """A value of a workbook or a Parquet file as a cell."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, int):
        return int(value)
    if isinstance(value, float | Decimal):
        return float(value)
    return value.isoformat() if isinstance(value, date | time) else str(value).strip()


@contextmanager
def readable_as(kind: str, file: str) -> Iterator[None]:
    """Turn whatever a library raises on a damaged file into an InputError."""
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    # Zip, XML, key and Arrow errors have no common base, and a panic in Rust is no Exception.
    except BaseException as error:
        raise InputError(
            f"this cannot be read as {kind} ({error}). Save it again as xlsx or CSV.", file
        ) from error


def check_extent(columns: int, cells: int, file: str) -> None:
    """Refuse a table that is too large to be well data."""
    if columns > MAX_COLUMNS or cells > MAX_CELLS:
        raise InputError(
            f"this table is over the limit of {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells. "
            "Export fewer columns or rows.",
            file,
        )
