"""Which rows of a grid are its header, and what each column is called."""

from collections import Counter
from itertools import zip_longest
from typing import NamedTuple

from lithoflow.formats.tables.grid import MAX_TITLE_ROWS, Grid, Row, as_text, filled, is_value
from lithoflow.formats.tables.headers import (
    clean_unit,
    header_key,
    looks_like_unit,
    names_depth,
    split_header,
)
from lithoflow.formats.tables.missing import is_missing_word
from lithoflow.formats.tables.statements import Statements

_CORNERS = frozenset({"well", "poco", "zone", "zona", "formation", "formacao", "depth", "sample"})
# The second line of a header such as Sample No.
_SEQUELS = frozenset({"no", "nr", "number", "name", "id", "type", "top", "tops"})
_MOST_ROWS_BELOW = 3
_SAMPLE_ROWS = 20


class Layout(NamedTuple):
    """A grid's rows by their part. ``header`` is the widest row of the header."""

    header: Row | None
    names: list[Row]
    """Every row of the header that names columns, from the top."""
    units: Row | None
    body: list[Row]

    @property
    def head(self) -> list[Row]:
        """All the rows of the header."""
        return [*self.names, self.units] if self.units else self.names


class Heading(NamedTuple):
    """What stands above one column."""

    header: str = ""
    name: str = ""
    unit: str | None = None
    group: str = ""
    below: str = ""


def find_layout(grid: Grid) -> Layout:
    """The rows of the header, the unit row and the rows below them."""
    rows = grid.rows
    if grid.has_header:
        return Layout(rows[0], rows[:1], grid.units, rows[1:])
    sample = rows[: 2 * MAX_TITLE_ROWS]
    counts = Counter(map(filled, [row for row in sample if has_values(row)][::-1] or sample))
    usual = counts.most_common(1)[0][0]
    start = _find_header(rows[:MAX_TITLE_ROWS], usual)
    if start is None:
        start = next((i for i, row in enumerate(rows) if has_values(row) or filled(row) > 1), 0)
        header, units = _commented_header(grid, rows[start])
        return Layout(header, [header] if header else [], units, rows[start:])
    header, names, units, end = rows[start], [rows[start]], None, start + 1
    while end < min(len(rows), start + 1 + _MOST_ROWS_BELOW) and rows[end].cells != header.cells:
        if not units and _is_unit_row(rows[end]):
            units = rows[end]
        elif _continues_header(rows[end], rows[end + 1 : end + _SAMPLE_ROWS]):
            names.append(rows[end])
        else:
            break
        end += 1
    while start and len(names) < 3 and _groups_columns(rows[start - 1], names, grid):
        start -= 1
        names.insert(0, rows[start])
    body = rows[end:]
    return Layout(header, names, units or _commented_units(grid, header, body), body)


def headings(layout: Layout, grid: Grid) -> list[Heading]:
    """What each column is called. A merged cell counts for each column that it covers."""
    rows = layout.head
    texts = [[" ".join(as_text(cell).split()) for cell in row.cells] for row in rows]
    by_column = [list(parts) for parts in zip_longest(*texts, fillvalue="")]
    shared: set[int] = set()
    for level, row in enumerate(layout.names):
        has_parts = [
            any(
                p and (level + 1 < len(layout.names) or not _is_unit(p)) for p in parts[level + 1 :]
            )
            for parts in by_column
        ]
        merged = {
            c for s in grid.merged if s.line == row.line for c in range(s.first + 1, s.last + 1)
        }
        for column in range(1, len(by_column)):
            parts, left = by_column[column], by_column[column - 1]
            # Saved as text, a merged cell leaves its neighbours empty.
            covered = column in merged if merged else has_parts[column] and has_parts[column - 1]
            if covered and left[level] and not parts[level] and any(parts[level + 1 :]):
                parts[level] = left[level]
                shared |= {column - 1, column}
    if layout.units is None:
        return [_heading(parts, "", False) for parts in by_column]
    return [_heading(parts[:-1], parts[-1], n in shared) for n, parts in enumerate(by_column)]


def _heading(parts: list[str], below: str, shared: bool) -> Heading:
    parts = list(dict.fromkeys(filter(None, parts)))
    has_unit = any(split_header(part)[1] for part in parts)
    if not _is_unit(below) and (shared or has_unit or header_key(below) in _SEQUELS):
        parts, below = [*parts, below], ""
    names, unit = [], None
    for place, part in enumerate(parts):
        # A zone may be called M or B, so a unit on its own needs brackets or a name above it.
        if len(parts) > 1 and _is_unit(part) and (place or part.startswith(("(", "["))):
            unit = clean_unit(part) or unit
        else:
            name, own = split_header(part)
            names.append(name)
            unit = own or unit
    *groups, name = names or [""]
    return Heading(" ".join(parts), name, clean_unit(below) or unit, " ".join(groups), below)


def has_values(row: Row) -> bool:
    """Whether any cell of a row is a number or a time."""
    return any(map(is_value, row.cells))


def _is_unit(text: str) -> bool:
    return clean_unit(text) is None or (looks_like_unit(text) and text not in ("MD", "H", "V"))


def _is_unit_row(row: Row) -> bool:
    if has_values(row):
        return False
    cells = [as_text(cell) for cell in row.cells if clean_unit(as_text(cell))]
    return 2 * sum(map(_is_unit, cells)) >= len(cells)


def _continues_header(row: Row, below: list[Row]) -> bool:
    """Whether a row has words above columns of numbers, and no entry in a column of names."""
    data = [other.cells for other in below if has_values(other)]
    if has_values(row) or not data or (filled(row) == 1 and row.cells[0] != ""):
        return False
    above_numbers = False
    for column, cell in enumerate(map(as_text, row.cells)):
        if is_missing_word(cell) or header_key(cell) in _SEQUELS:
            continue
        held = [cells[column] for cells in data if column < len(cells) and cells[column] != ""]
        if held and not any(map(is_value, held)):
            return False
        above_numbers = True
    # In a table with one row for each well, the first may be a name above numbered wells.
    return above_numbers and not any(is_missing_word(str(c)) and c != "" for c in row.cells)


def _groups_columns(row: Row, names: list[Row], grid: Grid) -> bool:
    """Whether the row above a header belongs to it, and is not a title."""
    cells = {column: as_text(cell) for column, cell in enumerate(row.cells) if cell != ""}
    if names[0].line - row.line > 1 or any(text.endswith(":") for text in cells.values()):
        return False
    named = {c for lower in names for c, cell in enumerate(lower.cells) if cell != ""}
    if (
        not named
        or max(cells, default=0) > max(named)
        or (len(cells) == 1 and min(cells) <= min(named))
    ):
        return False
    own = [split_header(as_text(cell))[0] for cell in names[0].cells if cell != ""]
    repeats = len(set(own)) < len(own)
    if repeats and len(cells) > 1 and len(names) == 1:
        return True
    if has_values(row) or Statements.of([row]).well:
        return False
    under = (as_text(cell) for c, cell in enumerate(names[0].cells) if c in cells)
    if any(text.startswith(("(", "[")) and _is_unit(text) for text in under):
        return True
    merged = any(span.line == row.line for span in grid.merged)
    over_gap = not named.issuperset(cells)
    return merged or over_gap or min(cells) > min(named) or len(cells) == len(named) > 2


def _find_header(rows: list[Row], usual: int) -> int | None:
    """The widest row of words that no row of data comes before.

    Titles can be as wide (``Field, Volve``), so a word for depth settles a tie.
    """
    ranks, widest_data = [], 0
    for index, row in enumerate(rows):
        width = filled(row)
        if has_values(row):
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
    below = next((row for row in rows[index + 1 :] if has_values(row)), None)
    pairs = zip(rows[index].cells, below.cells if below else [], strict=False)
    return any(names_depth(as_text(title)) and is_value(cell) for title, cell in pairs)


def _commented_header(grid: Grid, first: Row) -> tuple[Row | None, Row | None]:
    above = [row for row in grid.comments if row.line < first.line and filled(row)][-2:]
    fitting = [row for row in above if len(row.cells) == len(first.cells) and not has_values(row)]
    if len(fitting) == 2 and _is_unit_row(fitting[1]):
        return fitting[0], fitting[1]
    return (fitting[-1] if fitting and fitting[-1] is above[-1] else None), None


def _commented_units(grid: Grid, header: Row, body: list[Row]) -> Row | None:
    between = (row for row in grid.comments if body and header.line < row.line < body[0].line)
    fitting = (row for row in between if len(row.cells) == len(header.cells))
    return next(filter(_is_unit_row, fitting), None)
