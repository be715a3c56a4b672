"""The cells of Excel workbooks and Parquet files."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date, time
from decimal import Decimal
from typing import Any

from lithoflow.errors import InputError, Note
from lithoflow.formats.source import Source
from lithoflow.formats.tables.grid import (
    COMMENT,
    MAX_UNPACKED_BYTES,
    Cell,
    Grid,
    Percent,
    Row,
    check_extent,
    is_value,
)

_UNCALCULATED = re.compile(
    rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)


def read_workbook(source: Source, sheet: str | int | None) -> Grid:
    """One sheet of an xlsx file: the one asked for, or the first visible one with a table."""
    import openpyxl

    with _readable_as("an xlsx workbook", source), warnings.catch_warnings():
        # openpyxl warns of styles and extensions that it drops, none of which hold values.
        warnings.simplefilter("ignore")
        notes = _inspect_archive(source)
        book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
        with closing(book):
            sheets = _wanted_sheets(book.worksheets, sheet, source.name)
            title, grid = _first_table(sheets, source.name)
    if len(sheets) > 1:
        text = f"read sheet '{title}' of {len(sheets)}. Set 'sheet' to choose."
        notes.append(Note("assumed", f"{source.name}: {text}"))
    grid.notes = notes
    return grid


def _first_table(sheets: list[Any], file: str) -> tuple[str, Grid]:
    """The first sheet with numbers in it, since a cover sheet has none; or else with anything."""
    first = "", Grid([])
    for sheet in sheets:
        grid = _read_sheet(sheet, file)
        if any(is_value(cell) for row in grid.rows for cell in row.cells):
            return sheet.title, grid
        if not first[1].rows:
            first = sheet.title, grid
    return first


def read_parquet(source: Source) -> Grid:
    """A Parquet file, whose rows are numbered as in a spreadsheet: the header is line 1."""
    import pyarrow.parquet  # type: ignore[import-untyped, unused-ignore]

    with _readable_as("a Parquet file", source):
        file = pyarrow.parquet.ParquetFile(io.BytesIO(source.data))
        shape = file.metadata
        check_extent(shape.num_columns, shape.num_columns * shape.num_rows, source.name)
        table = file.read(use_threads=False)
        records = zip(*(column.to_pylist() for column in table.columns), strict=True)
        rows = [Row(line, [*map(_cell, record)]) for line, record in enumerate(records, 2)]
        units = [(field.metadata or {}).get(b"unit", b"").decode() for field in table.schema]
        return Grid([Row(1, [*table.column_names]), *rows], has_header=True, units=Row(1, [*units]))


@contextmanager
def _readable_as(kind: str, source: Source) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    # Damaged files surface as zip, XML, key, value and Arrow errors, with no common base.
    except Exception as error:
        raise InputError(
            f"this cannot be read as {kind} ({error}). Save it again as xlsx or CSV.", source.name
        ) from error


def _inspect_archive(source: Source) -> list[Note]:
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"this workbook unpacks to over the limit of {MAX_UNPACKED_BYTES // 1024**3} GiB. "
                "Save the sheet that you need as CSV.",
                source.name,
            )
        for name in archive.namelist():
            if "worksheets/" in name and (formula := _UNCALCULATED.search(archive.read(name))):
                text = (
                    f"formulas such as the one in {formula[1].decode()} have no saved result and "
                    "are read as empty. Open the workbook in a spreadsheet program and save it."
                )
                return [Note("warning", f"{source.name}: {text}")]
    return []


def _wanted_sheets(sheets: list[Any], wanted: str | int | None, file: str) -> list[Any]:
    if wanted is None:
        return [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    key = str(wanted).strip().casefold()
    named = [sheet for sheet in sheets if sheet.title.strip().casefold() == key]
    if found := named or [sheet for place, sheet in enumerate(sheets, 1) if str(place) == key]:
        return found[:1]
    titles = ", ".join(f"'{sheet.title}'" for sheet in sheets)
    raise InputError(f"there is no sheet '{wanted}'. Set 'sheet' to one of {titles}.", file)


def _read_sheet(sheet: Any, file: str) -> Grid:
    # Some programs record a wrong size for the sheet, which would cut rows off.
    sheet.reset_dimensions()
    grid, count = Grid([]), 0
    for line, record in enumerate(sheet.iter_rows(), 1):
        cells = [_sheet_cell(cell) for cell in record]
        while cells and cells[-1] == "":
            cells.pop()
        count += len(record)
        check_extent(len(cells), count, file)
        if cells and (mark := COMMENT.match(str(cells[0]))):
            grid.comments.append(Row(line, [str(cells[0])[mark.end() :].strip(), *cells[1:]]))
        elif cells:
            grid.rows.append(Row(line, cells))
    return grid


def _sheet_cell(cell: Any) -> Cell:
    value = _cell(cell.value)
    if isinstance(value, str) or "%" not in (style := cell.number_format or ""):
        return value
    # A quoted or escaped sign is only a label, and does not scale the number.
    return Percent(value) if "%" in re.sub(r'"[^"]*"|\\.', "", style) else value


def _cell(value: object) -> Cell:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, int):
        return int(value)
    if isinstance(value, float | Decimal):
        return float(value)
    return value.isoformat() if isinstance(value, date | time) else str(value).strip()
