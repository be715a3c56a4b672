"""A long table of text, split by Arrow a column at a time.

Only the first and last lines, and any that are unlike the rest, are read row by row. So titles,
comments and faults are found just as in a short table, and with the same line numbers.
"""

import re
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lithoflow.formats.source import Source
from lithoflow.formats.tables.cells import TextCells, as_indices, as_numpy, as_strings
from lithoflow.formats.tables.delimited import split_lines
from lithoflow.formats.tables.grid import MAX_LINE_LENGTH, MAX_TITLE_ROWS, check_extent
from lithoflow.formats.tables.options import TableOptions
from lithoflow.formats.tables.reader import is_parquet
from lithoflow.formats.tables.rows import to_table
from lithoflow.formats.tables.table import Column, Table
from lithoflow.formats.tables.workbooks import is_workbook
from lithoflow.formats.text import decode

Indices = NDArray[np.int64]

FEWEST_LINES = 200
_FIRST_ROWS, _LAST_ROWS = 12, 3
_ROW_OF_NUMBERS = re.compile(rb'(?:^|[\s,;|"])[-+]?[\d.,]*\d"?[\s,;|]+"?[-+]?\.?\d')
# After a line end: a comment, a title or a summary. One that is in fact data is still read.
_REMARK = re.compile(
    rb'\n(?![-\d])[ \t",;|]*+(?![-\d])(?:[#!]|//|(?i:well|bore|po\S{1,2}o|uwi|api)[ \w]{0,8}[:=]'
    rb"|(?i:well) [^\n,;|\t]*[,;|\t]*(?=\n)"
    rb"|(?i:total|sum|soma|mean|aver|avg|m\S{1,2}dia|min|max|count|std)|(?=\n))"
)


def read_long_table(source: Source, options: TableOptions) -> Table | None:
    """The table in a long text file, or None if it must be read row by row."""
    if is_workbook(source.data) or is_parquet(source.data):
        return None
    text, notes = decode(source, options.encoding)
    data = source.data if len(text) == len(source.data) and source.data.isascii() else text.encode()
    del text
    lines = _Lines(data)
    if len(lines) < FEWEST_LINES or np.diff(lines.offsets).max() > MAX_LINE_LENGTH:
        return None
    last = len(lines) - _LAST_ROWS
    ends = np.r_[: min(lines.first_rows_end, last), last : len(lines)]
    grid = split_lines(lines.numbered(ends), options, source.name)
    if grid.has_header or grid.delimiter is None or not grid.delimiter.isascii():
        return None
    delimiter = grid.delimiter
    check_extent(0, 0 if delimiter == " " else data.count(delimiter.encode()), source.name)
    cells, starts = lines.split(delimiter)
    check_extent(0, int(starts[-1]), source.name)
    counts = np.diff(starts)
    width = int(np.bincount(counts).argmax())
    odd = (counts != width) | lines.are_unusual()
    odd[ends] = True
    sample = np.flatnonzero(odd)
    if len(sample) > len(lines) / 2:
        return None
    if len(sample) > len(ends):
        stated = replace(options, delimiter=delimiter)
        grid = split_lines(lines.numbered(sample), stated, source.name)
    table = to_table(grid, source.name, options, notes)
    if table.short_lines:
        return table
    kept = np.array(table.lines) - 1
    is_row = np.ones(len(lines), bool)
    is_row[sample], is_row[kept] = False, True
    if (counts[kept] != width).any() or is_row[: kept[0]].any():
        return None
    return _with_all_rows(table, cells, starts, np.flatnonzero(is_row), width)


class _Lines:
    """The lines of a text in UTF-8, counted from 0."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        ends = np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n")) + 1
        self.offsets = np.r_[0, ends, len(data)] if not data.endswith(b"\n") else np.r_[0, ends]

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, line: int) -> bytes:
        return self.data[self.offsets[line] : self.offsets[line + 1]].removesuffix(b"\n")

    def numbered(self, lines: Indices) -> list[tuple[int, str]]:
        return [(line + 1, self[line].decode()) for line in lines.tolist()]

    @cached_property
    def first_rows_end(self) -> int:
        """The line after the first long run of rows, which is well below the header."""
        run, line = 0, 0
        while run < _FIRST_ROWS and line < min(len(self), 2 * MAX_TITLE_ROWS):
            is_row = _ROW_OF_NUMBERS.search(self[line]) and not _REMARK.match(b"\n" + self[line])
            run, line = run + 1 if is_row else 0, line + 1
        return line

    def split(self, delimiter: str) -> tuple[Any, Indices]:
        """Every cell, and where among them each line starts."""
        import pyarrow.compute as pc  # type: ignore[import-untyped, unused-ignore]

        lines = as_strings(self.data, self.offsets)
        if delimiter == " ":
            rows = pc.ascii_split_whitespace(pc.ascii_trim_whitespace(lines))
        else:
            rows = pc.split_pattern(lines, delimiter)
        cells = pc.utf8_trim(rows.values, ' \t\n\xa0"')
        return cells, as_numpy(rows.offsets, np.int32).astype(np.int64)

    def are_unusual(self) -> NDArray[np.bool_]:
        """The lines that may be remarks, repeat the header or leave a quotation open."""
        unusual = np.zeros(len(self), bool)
        places = [match.start() + 1 for match in _REMARK.finditer(self.data)]
        head = (self[line] for line in range(self.first_rows_end - _FIRST_ROWS))
        for line in {line for line in head if line.strip()}:
            places += [m.start() + 1 for m in re.finditer(b"\n" + re.escape(line), self.data)]
        unusual[np.searchsorted(self.offsets[:-1], places, side="right") - 1] = True
        if b'"' in self.data:
            quotes = np.flatnonzero(np.frombuffer(self.data, np.uint8) == ord('"'))
            unusual |= np.diff(np.searchsorted(quotes, self.offsets)) % 2 == 1
        return unusual


def _with_all_rows(
    table: Table, cells: Any, starts: Indices, rows: Indices, width: int
) -> Table | None:
    """The table with every row, if its first and last are split as they were row by row."""
    sampled = {column.number: column for column in table.columns}
    if max(sampled) > width:
        return None
    known = (starts[np.array(table.lines) - 1, None] + np.arange(width)).T
    in_sample = cells.take(as_indices(known.ravel())).to_pylist()
    size, firsts = len(table.lines), starts[rows]
    table.lines, table.columns = (rows + 1).tolist(), []
    for number in range(1, width + 1):
        column = sampled.get(number) or Column(table, number, "", "", None, [""] * size)
        if in_sample[(number - 1) * size : number * size] != column.cells:
            return None
        texts = TextCells(cells.take(as_indices(firsts + (number - 1))))
        if number in sampled or texts.texts().count("") < len(texts):
            table.columns.append(replace(column, cells=texts))
    return table
