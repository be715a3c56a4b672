"""From a grid to a table: which of its rows are data, and which titles, summaries or footers."""

import re
from bisect import bisect_left
from collections import Counter
from itertools import pairwise, zip_longest

from lithoflow.errors import InputError, Note, located
from lithoflow.formats.tables.grid import (
    MAX_TITLE_ROWS,
    Cell,
    Grid,
    Row,
    as_text,
    check_extent,
    filled,
    is_value,
)
from lithoflow.formats.tables.headers import header_key, split_header
from lithoflow.formats.tables.layout import Heading, Layout, find_layout, has_values, headings
from lithoflow.formats.tables.options import TableOptions
from lithoflow.formats.tables.sheets import well_subheadings
from lithoflow.formats.tables.statements import Statements
from lithoflow.formats.tables.summaries import report_summary, summary_label
from lithoflow.formats.tables.table import Column, Table

_WELL_LABELS = ("well", "wellname", "wellid", "wellno", "wellbore", "wellborename", "uwi", "poco")
_FOOTNOTE = re.compile(r"\*|notes?\b|n\.?b\b|nota\b", re.I)


def to_table(grid: Grid, name: str, options: TableOptions, notes: list[Note]) -> Table:
    """The table in a grid, with what was skipped around it added to ``notes``."""
    if not grid.rows:
        raise InputError("this file holds no table: it has no rows.", name)
    layout = find_layout(grid)
    table = Table(name, options, grid.delimiter, layout.header is not None, notes=notes)
    table.sheet, table.shows_formats = grid.sheet, grid.shows_formats
    if not layout.body:
        raise InputError("this table has a header but no rows of data.", name)
    _set_titles_aside(table, grid, layout)
    rows = layout.body if grid.has_header else _data_rows(table, layout)
    width = _check_widths(table, rows, max(layout.names, key=_extent, default=None))
    check_extent(width, width * len(rows), name)
    table.lines = [row.line for row in rows]
    above = headings(layout, grid)
    by_column = zip_longest([""] * len(above), *(row.cells for row in rows), fillvalue="")
    for number, (_, *cells) in enumerate(by_column, 1):
        header, title, unit, group, below = above[number - 1] if number <= len(above) else Heading()
        if header or cells.count("") < len(cells):
            column = Column(table, number, header, title, unit, cells, group=group, below=below)
            table.columns.append(column)
    return table


def blocks(table: Table) -> list[Table]:
    """A table's rows under each title that names a well."""
    remarks = sorted(table.remarks)
    starts = [bisect_left(table.lines, row.line) for row in remarks]
    between: dict[int, list[Row]] = {}
    for start, row in zip(starts, remarks, strict=True):
        between.setdefault(start, []).append(row)
    count = len(table.lines)
    cuts = [at for at, rows in between.items() if 0 < at < count and Statements.of(rows).well]
    if not cuts:
        return [table]
    parts = []
    for start, end in pairwise([0, *cuts, count]):
        part = table.select(range(start, end))
        part.remarks = [row for at, rows in between.items() if start <= at < end for row in rows]
        part.general = Statements.of(between.get(0, []) + between.get(count, []))
        part.block_titles = [
            t for t in table.block_titles if part.lines[0] < t.line < part.lines[-1]
        ]
        parts.append(part)
    return parts


def _set_titles_aside(table: Table, grid: Grid, layout: Layout) -> None:
    first = layout.body[0].line
    above = grid.rows[: len(grid.rows) - len(layout.body)]
    titles = [row for row in above if row not in layout.head]
    if len(titles) >= MAX_TITLE_ROWS and layout.header is None:
        raise InputError(
            f"there is no header in the first {MAX_TITLE_ROWS} rows, which is the limit for title "
            "rows. Remove some, or begin them with #.",
            table.name,
            first,
        )
    if titles:
        table.note("info", f"{len(titles)} row(s) above the table are titles.", titles[0].line)
    if among := [row for row in grid.comments if row.line > first]:
        table.note("info", f"skipped {len(among)} comment row(s) among the data.", among[0].line)
    # A row of data that was commented out states nothing.
    comments = [
        row
        for row in grid.comments
        if row not in layout.head and (row.line < first or sum(map(is_value, row.cells)) < 2)
    ]
    if grid.delimiter == " ":
        comments = [Row(row.line, [" ".join(map(as_text, row.cells))]) for row in comments]
    table.remarks = titles + comments


def _data_rows(table: Table, layout: Layout) -> list[Row]:
    """The body without repeated headers, the titles above those, summaries and a footer."""
    wide = max(map(filled, layout.body[:MAX_TITLE_ROWS])) > 1
    head = [row.cells for row in layout.head]
    rows: list[Row] = []

    def drop_titles() -> list[Row]:
        dropped = []
        while wide and rows and _is_title(rows[-1]):
            dropped.append(rows.pop())
        table.remarks += dropped
        return dropped

    label, wells = None, well_subheadings(layout.body) if wide else {}
    for row in layout.body:
        if row.cells in head:
            table.block_titles += drop_titles()
        elif head and _is_other_header(row, head[0]):
            raise InputError(
                "the header is repeated here with another unit. Give each part a file or a sheet "
                "of its own.",
                table.name,
                row.line,
            )
        elif row.line in wells:
            table.remarks.append(Row(row.line, [f"Well: {wells[row.line]}"]))
        elif wide and _is_title(row) and Statements.of([row]).well:
            table.remarks.append(row)
        elif label := summary_label(row, follows_summary=label is not None):
            report_summary(table, label, row.line)
        else:
            rows.append(row)
    for row in drop_titles():
        text = " ".join(as_text(cell) for cell in row.cells if cell != "")
        if _FOOTNOTE.match(text):
            table.note("info", f"'{text}' is a footnote.", row.line)
        else:
            table.note("warning", f"skipped '{text}', a lone cell below the table.", row.line)
    if not rows:
        raise InputError("this table has a header but no rows of data.", table.name)
    return rows


def _is_other_header(row: Row, header: list[Cell]) -> bool:
    if len(row.cells) != len(header) or is_value(row.cells[-1]) or has_values(row):
        return False
    names = ([split_header(as_text(cell))[0] for cell in cells] for cells in (row.cells, header))
    return next(names) == next(names)


def _is_title(row: Row) -> bool:
    """A lone text, or a label and its value."""
    if (count := filled(row)) > 2:
        return False
    first = next((cell for cell in row.cells if cell != ""), "")
    if count == 1:
        return not is_value(first)
    is_label = header_key(as_text(first)) in _WELL_LABELS
    return is_label or as_text(first).endswith(":")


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
