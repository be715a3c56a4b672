"""The cells of each sheet of a workbook: xlsx, xlsb, xls or ods."""

import io
from datetime import date, datetime, time
from typing import Any

from lithoflow.errors import InputError, Note, listed, located
from lithoflow.formats.source import Source
from lithoflow.formats.tables.grid import (
    COMMENT,
    Cell,
    Grid,
    Percent,
    Row,
    Span,
    as_cell,
    check_extent,
    readable_as,
)
from lithoflow.formats.tables.xlsx import Package, Place, open_package

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    """Whether a file begins as a workbook does."""
    return data.startswith((_ZIP, _XLS))


def read_workbook(source: Source, sheet: str | int | None) -> tuple[list[Grid], list[Note]]:
    """The sheet asked for, or else each visible one that is not empty."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    zipped = source.data.startswith(_ZIP)
    kind = "an xlsx workbook" if zipped else "an old .xls workbook, or it has a password"
    with readable_as(kind, source.name):
        package = open_package(source) if zipped else Package(source.data, None, [])
        book = CalamineWorkbook.from_filelike(io.BytesIO(package.data))
        sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        names = [each.name for each in sheets]
        hidden = [each.name for each in sheets if each.visible != SheetVisibleEnum.Visible]
        if sheet is not None:
            names, hidden = [_chosen(names, sheet, source.name)], []
        grids = [
            _read_sheet(book.get_sheet_by_name(name), package, source.name)
            for name in names
            if name not in hidden
        ]
    notes = package.notes
    if hidden:
        text = f"hidden sheets are read only if 'sheet' names them: {listed(hidden)}."
        notes.append(Note("info", located(text, source.name)))
    return [grid for grid in grids if grid.rows], notes


def _chosen(names: list[str], wanted: str | int, file: str) -> str:
    key = str(wanted).strip().casefold()
    named = [name for name in names if name.strip().casefold() == key]
    if found := named or [name for place, name in enumerate(names, 1) if str(place) == key]:
        return found[0]
    titles = ", ".join(f"'{name}'" for name in names)
    raise InputError(f"there is no sheet '{wanted}'. Set 'sheet' to one of {titles}.", file)


def _read_sheet(sheet: Any, package: Package, file: str) -> Grid:
    last_row, last_column = sheet.end or (0, 0)
    check_extent(last_column + 1, (last_row + 1) * (last_column + 1), file)
    grid = Grid([], sheet=sheet.name, shows_formats=package.percents is not None)
    grid.ranges, grid.errors = sheet.merged_cell_ranges or [], package.errors.get(sheet.name, [])
    grid.merged = [
        Span(top + 1, left, right) for (top, left), (_, right) in grid.ranges if right > left
    ]
    records = sheet.to_python(skip_empty_area=False)
    _mark_percentages(records, (package.percents or {}).get(sheet.name, []))
    for line, record in enumerate(records, 1):
        cells = [value if isinstance(value, float) else _cell(value) for value in record]
        while cells and cells[-1] == "":
            cells.pop()
        if cells and (mark := COMMENT.match(str(cells[0]))):
            grid.comments.append(Row(line, [str(cells[0])[mark.end() :].strip(), *cells[1:]]))
        elif cells:
            grid.rows.append(Row(line, cells))
    return grid


def _mark_percentages(records: list[list[Any]], places: list[Place]) -> None:
    for row, column in places:
        cells = records[row] if row < len(records) else []
        if column < len(cells) and isinstance(cells[column], int | float):
            cells[column] = Percent(cells[column])


def _cell(value: object) -> Cell:
    """A spreadsheet keeps a date as its midnight."""
    return as_cell(datetime.combine(value, time()) if type(value) is date else value)
