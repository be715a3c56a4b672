"""From a file to tables: one for each sheet, and for each block that is titled with a well."""

from collections.abc import Callable
from dataclasses import replace

from lithoflow.errors import InputError, Note, listed, located
from lithoflow.formats.source import Source
from lithoflow.formats.tables.delimited import read_text
from lithoflow.formats.tables.grid import (
    MAX_TITLE_ROWS,
    Cell,
    Grid,
    Row,
    as_text,
    is_value,
)
from lithoflow.formats.tables.headers import looks_like_unit, split_header
from lithoflow.formats.tables.layout import has_values
from lithoflow.formats.tables.options import NO_OPTIONS, TableOptions
from lithoflow.formats.tables.parquet import read_parquet
from lithoflow.formats.tables.rows import blocks, to_table
from lithoflow.formats.tables.sheets import is_cover, is_other_kind, name_wells
from lithoflow.formats.tables.statements import Statements
from lithoflow.formats.tables.table import Table
from lithoflow.formats.tables.workbooks import is_workbook, read_workbook


def read_table(source: Source, options: TableOptions = NO_OPTIONS) -> Table:
    """Read any table. Cells become numbers or times only when a `Column` is asked for them.

    Of a workbook it is the first sheet with a header above numbers, and the others are reported.
    """
    first, *others = read_sheets(source, options, has_data)
    report_unread(first, others)
    return first


def read_tables(
    source: Source, options: TableOptions, holds: Callable[[Table], bool]
) -> list[Table]:
    """Each sheet that ``holds`` what is wanted, cut wherever a title names another well.

    The tables share their notes. If no sheet holds it, the likeliest is given, to be refused.
    """
    return [block for table in read_sheets(source, options, holds) for block in blocks(table)]


def read_sheets(
    source: Source, options: TableOptions, holds: Callable[[Table], bool]
) -> list[Table]:
    """As `read_tables`, with each sheet whole."""
    grids, notes = _read_grids(source, options)
    if len(grids) < 2:
        tables = [to_table(grids[0] if grids else Grid([]), source.name, options, notes)]
    else:
        tables = _sheets_that_hold(grids, source.name, options, holds, notes)
    if options.sheet is None:
        name_wells(tables)
    return tables


def read_headed(
    source: Source, options: TableOptions, is_name: Callable[[str], bool]
) -> list[Table]:
    """Each sheet in which some cell ``is_name``. That row is the header, and all below it data.

    This suits a table whose cells may be words, and so cannot be told from titles.
    """
    grids, notes = _read_grids(source, options)
    tables, unread = [], []
    for grid in grids:
        names = ([split_header(as_text(cell))[0] for cell in row.cells] for row in grid.rows)
        start = next((at for at, row in enumerate(names) if any(map(is_name, row))), None)
        if start is None:
            unread.append(f"'{grid.sheet}'")
            continue
        header, *body = grid.rows[start:]
        body = _as_shown(grid, body, header.line)
        below = (cell for row in body[:1] for cell in map(as_text, row.cells) if cell)
        units = body.pop(0) if body and all(map(looks_like_unit, below)) else grid.units
        name = f"{source.name}[{grid.sheet}]" if len(grids) > 1 else source.name
        headed = replace(grid, rows=[header, *body], has_header=True, units=units)
        table = to_table(headed, name, options, notes)
        table.remarks += grid.rows[:start]
        tables.append(table)
    if unread:
        text = f"sheets that hold something else are not read: {listed(unread, 8)}."
        notes.append(Note("assumed", located(text, source.name)))
    return tables


def _as_shown(grid: Grid, body: list[Row], header: int) -> list[Row]:
    """Rows in which neither a failed formula nor a part of a merged cell passes for empty."""
    rows: dict[int, dict[int, Cell]] = {row.line - 1: dict(enumerate(row.cells)) for row in body}
    comments = {row.line - 1 for row in grid.comments}
    for row, column in grid.errors:
        if row >= header and row not in comments:
            rows.setdefault(row, {})[column] = "#N/A"
    for (top, left), (bottom, right) in grid.ranges:
        # One that begins a row and runs across it is a title or a footnote.
        if (left or not right) and (cell := rows.get(top, {}).get(left, "")) != "":
            for row in rows.keys() & range(top, bottom + 1):
                rows[row] |= dict.fromkeys(range(left, right + 1), cell)
    return [
        Row(row + 1, [cells.get(column, "") for column in range(max(cells) + 1)])
        for row, cells in sorted(rows.items())
    ]


def first_sheet(parts: list[Table]) -> Table:
    """The first sheet of one well's tables, with the others reported.

    A printed report repeats its titles on every page, so the blocks of a sheet are joined.
    """
    pages = [part for part in parts if part.sheet == parts[0].sheet]
    table = replace(pages[0], lines=[line for page in pages for line in page.lines])
    table.columns = [
        replace(each[0], table=table, cells=[cell for column in each for cell in column.cells])
        for each in zip(*(page.columns for page in pages), strict=True)
    ]
    report_unread(table, [part for part in parts if part.sheet != table.sheet])
    return table


def report_unread(used: Table, others: list[Table]) -> None:
    """Warn of sheets that are like the one in use, but cannot be joined to it."""
    if others:
        names = listed([f"'{table.sheet}'" for table in others], 8)
        used.note("warning", f"this sheet is read, but not {names}. Set 'sheet' to choose.")


def _read_grids(source: Source, options: TableOptions) -> tuple[list[Grid], list[Note]]:
    if is_workbook(source.data):
        return read_workbook(source, options.sheet)
    grid = read_parquet(source) if is_parquet(source.data) else read_text(source, options)
    return [grid], grid.notes


def is_parquet(data: bytes) -> bool:
    """Whether a file begins as Parquet does."""
    return data.startswith(b"PAR1") and b"\0" in data[:4096]


def has_data(table: Table) -> bool:
    """Whether a sheet has a header above numbers, as a cover sheet has not."""
    numbers = any(is_value(cell) for column in table.columns for cell in column.cells)
    return table.has_header and numbers and len(table.columns) > 1


def _sheets_that_hold(
    grids: list[Grid],
    file: str,
    options: TableOptions,
    holds: Callable[[Table], bool],
    notes: list[Note],
) -> list[Table]:
    read: list[Table] = []
    for grid in grids:
        try:
            read.append(to_table(grid, f"{file}[{grid.sheet}]", options, []))
        except InputError:
            if any(map(has_values, grid.rows)) and len(grid.rows) > 1:
                raise
    if not read:
        return [to_table(grids[0], file, options, notes)]
    numeric = [table for table in read if any(is_value(c) for x in table.columns for c in x.cells)]
    wanted = [table for table in read if _holds(table, holds)]
    wanted = wanted or [*filter(has_data, read), *numeric, *read][:1]
    for table in wanted:
        notes += table.notes
        table.notes = notes
    left = [table for table in read if table not in wanted]
    with_data = [table for table in left if has_data(table) and not is_cover(table)]
    doubtful = [table for table in with_data if not is_other_kind(table, wanted[0])]
    if doubtful:
        names = listed([f"'{table.sheet}'" for table in doubtful], 8)
        text = f"sheets with other headers are not read: {names}. Correct those, or set 'sheet'."
        notes.append(Note("warning", located(text, file)))
    if rest := [f"'{table.sheet}'" for table in left if table not in doubtful]:
        text = f"sheets that hold something else are not read: {listed(rest, 8)}. See 'sheet'."
        notes.append(Note("assumed", located(text, file)))
    # A cover sheet speaks for the others, where they say nothing themselves.
    tabular = {table.sheet for table in (*wanted, *with_data)}
    covers = [grid for grid in grids if grid.sheet not in tabular]
    general = Statements.of(row for grid in covers for row in grid.rows[:MAX_TITLE_ROWS])
    for table in wanted:
        table.general = replace(general, on_other_sheet=True)
    return wanted


def _holds(table: Table, holds: Callable[[Table], bool]) -> bool:
    """A sheet with a column that is in doubt is of the right kind, and is refused later."""
    try:
        return holds(table.select(range(len(table.lines)), notes=[]))
    except InputError as error:
        return "could be column" in error.cause
