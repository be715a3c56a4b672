"""From a file to a table: which rows are titles, the header, units and data."""

from collections import Counter
from itertools import zip_longest

from lithoflow.errors import InputError, Note, located
from lithoflow.formats.source import Source
from lithoflow.formats.tables.delimited import read_text
from lithoflow.formats.tables.grid import (
    MAX_TITLE_ROWS,
    Grid,
    Row,
    as_text,
    check_extent,
    filled,
    is_value,
)
from lithoflow.formats.tables.headers import (
    clean_unit,
    header_key,
    looks_like_unit,
    names_depth,
    split_header,
)
from lithoflow.formats.tables.options import NO_OPTIONS, TableOptions
from lithoflow.formats.tables.table import Column, Table
from lithoflow.formats.tables.xlsx_parquet import read_parquet, read_workbook

_SUMMARIES = frozenset({"total", "sum", "soma", "mean", "average", "media"})
_CORNERS = frozenset({"well", "poco", "zone", "zona", "formation", "formacao", "depth", "sample"})


def read_table(source: Source, options: TableOptions = NO_OPTIONS) -> Table:
    """Read any table. Cells become numbers or times only when a `Column` is asked for them."""
    grid = _read_grid(source, options)
    if not grid.rows:
        raise InputError("this file holds no table: it has no rows.", source.name)
    header, units, body = _find_layout(grid)
    table = Table(source.name, options, grid.delimiter, header is not None, notes=grid.notes)
    if not body:
        raise InputError("this table has a header but no rows of data.", source.name)
    _report_skipped(table, grid, [row for row in (header, units) if row], body[0].line)
    rows = body if grid.has_header else _data_rows(table, body, header, units)
    width = _check_widths(table, rows, header)
    check_extent(width, width * len(rows), source.name)
    table.lines = [row.line for row in rows]
    top = [row.cells if row else [] for row in (header, units)]
    by_column = zip_longest(*top, *(row.cells for row in rows), fillvalue="")
    for number, (title, unit, *cells) in enumerate(by_column, 1):
        if title != "" or cells.count("") < len(cells):
            text = " ".join(as_text(title).split())
            name, in_header = split_header(text)
            stated = clean_unit(as_text(unit)) or in_header
            table.columns.append(Column(table, number, text, name, stated, cells))
    return table


def _read_grid(source: Source, options: TableOptions) -> Grid:
    if source.data.startswith(b"PK\x03\x04"):
        return read_workbook(source, options.sheet)
    if source.data.startswith(b"PAR1") and b"\0" in source.data[:4096]:
        return read_parquet(source)
    if source.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "this is an old .xls workbook, or one with a password. Save it as xlsx or CSV.",
            source.name,
        )
    return read_text(source, options)


def _has_values(row: Row) -> bool:
    return any(map(is_value, row.cells))


def _is_unit_row(row: Row) -> bool:
    cells = [as_text(cell) for cell in row.cells if clean_unit(as_text(cell))]
    if _has_values(row):
        return False
    units = [cell for cell in cells if looks_like_unit(cell) and cell != "MD"]
    return 2 * len(units) >= len(cells)


def _find_layout(grid: Grid) -> tuple[Row | None, Row | None, list[Row]]:
    """The header, the unit row and the rows below them."""
    rows = grid.rows
    if grid.has_header:
        return rows[0], grid.units, rows[1:]
    sample = rows[: 2 * MAX_TITLE_ROWS]
    counts = Counter(map(filled, [row for row in sample if _has_values(row)][::-1] or sample))
    usual = counts.most_common(1)[0][0]
    start = _find_header(rows[:MAX_TITLE_ROWS], usual)
    if start is not None:
        header, body = rows[start], rows[start + 1 :]
        if body and _is_unit_row(body[0]):
            return header, body[0], body[1:]
        return header, _commented_units(grid, header, body), body
    start = next((i for i, row in enumerate(rows) if _has_values(row) or filled(row) > 1), 0)
    return *_commented_header(grid, rows[start]), rows[start:]


def _find_header(rows: list[Row], usual: int) -> int | None:
    """The widest row of words that no row of data comes before.

    Titles can be as wide (``Field, Volve``), so a word for depth settles a tie.
    """
    ranks, widest_data = [], 0
    for index, row in enumerate(rows):
        width = filled(row)
        if _has_values(row):
            widest_data = max(widest_data, width)
        elif 2 * width > usual:
            depth = any(names_depth(as_text(cell)) for cell in row.cells)
            if width > widest_data or (depth and _follows_titles(rows, index)):
                ranks.append((not _is_unit_row(row), width, depth, -index))
    if ranks:
        return -max(ranks)[-1]
    # Zones, wells and pressures can be numbers, and head columns.
    corners = (i for i, row in enumerate(rows) if header_key(as_text(row.cells[0])) in _CORNERS)
    return next((index for index in corners if filled(rows[index]) >= max(usual, 3)), None)


def _follows_titles(rows: list[Row], index: int) -> bool:
    """A row such as ``Top Hugin, eroded`` among the data is no header; ``Zone, Depth`` is."""
    below = next((row for row in rows[index + 1 :] if _has_values(row)), None)
    pairs = zip(rows[index].cells, below.cells if below else [], strict=False)
    return any(names_depth(as_text(title)) and is_value(cell) for title, cell in pairs)


def _commented_header(grid: Grid, first: Row) -> tuple[Row | None, Row | None]:
    above = [row for row in grid.comments if row.line < first.line and filled(row)][-2:]
    fitting = [row for row in above if len(row.cells) == len(first.cells) and not _has_values(row)]
    if len(fitting) == 2 and _is_unit_row(fitting[1]):
        return fitting[0], fitting[1]
    return (fitting[-1] if fitting and fitting[-1] is above[-1] else None), None


def _commented_units(grid: Grid, header: Row, body: list[Row]) -> Row | None:
    between = (row for row in grid.comments if body and header.line < row.line < body[0].line)
    fitting = (row for row in between if len(row.cells) == len(header.cells))
    return next(filter(_is_unit_row, fitting), None)


def _report_skipped(table: Table, grid: Grid, used: list[Row], first: int) -> None:
    table.titles = [row for row in grid.rows if row.line < first and row not in used]
    if table.titles:
        table.note("info", f"skipped {len(table.titles)} title row(s).", table.titles[0].line)
    if among := [row for row in grid.comments if row.line > first]:
        table.note("info", f"skipped {len(among)} comment row(s) among the data.", among[0].line)


def _data_rows(table: Table, body: list[Row], header: Row | None, units: Row | None) -> list[Row]:
    """The body without repeated headers, the titles above those, and a footer."""
    wide = max(map(filled, body[:MAX_TITLE_ROWS])) > 1
    rows: list[Row] = []

    def drop_titles() -> list[Row]:
        dropped = []
        while wide and rows and filled(rows[-1]) == 1 and not _has_values(rows[-1]):
            dropped.append(rows.pop())
        return dropped

    for row in body:
        if header and row.cells == header.cells:
            table.block_titles += drop_titles()
        elif not (units and row.cells == units.cells):
            rows.append(row)
    for row in drop_titles():
        text = "".join(map(as_text, row.cells))
        table.note("warning", f"skipped '{text}', a lone cell below the table.", row.line)
    while rows and header_key(as_text(rows[-1].cells[0])) in _SUMMARIES:
        row = rows.pop()
        table.note("warning", f"skipped '{row.cells[0]}', a summary below the table.", row.line)
    if not rows:
        raise InputError("this table has a header but no rows of data.", table.name)
    return rows


def _extent(row: Row) -> int:
    count = len(row.cells)
    while count and row.cells[count - 1] == "":
        count -= 1
    return count


def _check_widths(table: Table, rows: list[Row], header: Row | None) -> int:
    """In text, one delimiter too many or too few moves values into the wrong columns."""
    lengths = Counter(len(row.cells) for row in rows)
    if table.delimiter is None:
        return max(lengths)
    usual = lengths.most_common(1)[0][0]
    width = len(header.cells) if header else usual
    if header and usual < width:
        width = max(usual, _extent(header))
    for row in rows:
        if len(row.cells) > width and _extent(row) > width:
            raise InputError(
                f"this row has {_extent(row)} values, but the table has {width} columns. Quote "
                "cells that hold the delimiter, or set 'delimiter'.",
                table.name,
                row.line,
            )
    needed = _extent(header) if header else min(width, max(map(_extent, rows)))
    if short := [row for row in rows if len(row.cells) < needed]:
        table.short_lines = [row.line for row in short]
        text = (
            f"{len(short)} row(s) have fewer than {needed} cells, and their last columns are read "
            "as empty. Check that no cell is missing before those."
        )
        table.notes.append(Note("warning", located(text, table.name, short[0].line)))
    return width
