"""Rows as CSV or xlsx, in which a spreadsheet will run nothing."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

MAX_SHEET_ROWS = 1_048_576

Rows = Iterable[Sequence[Any]]
"""A header, then rows of text, numbers, truth values, times, and None for missing."""

_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def as_cell(value: object) -> str:
    """``value`` as text. Text that a spreadsheet would take for a formula gets a leading quote."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.10g}"
    text = str(value)
    runs = text.lstrip().startswith(("=", "+", "-", "@")) and not _PLAIN_NUMBER.fullmatch(text)
    return f"'{text}" if runs else text


def to_csv(rows: Rows) -> bytes:
    """A CSV file with a decimal point."""
    text = io.StringIO()
    csv.writer(text).writerows(["" if v is None else as_cell(v) for v in row] for row in rows)
    # Excel needs a byte-order mark to see UTF-8, and other programs are better off without.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig", "replace")


def to_workbook(sheets: Mapping[str, Rows]) -> bytes:
    """An xlsx file with a sheet of each name."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return None if isinstance(value, float) and not math.isfinite(value) else value
        # openpyxl would store text that begins with = as a formula.
        text = WriteOnlyCell(sheet, _CONTROL.sub(" ", value))
        text.data_type = "s"
        return text

    book, file = Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name[:31])
        sheet.freeze_panes = "A2"
        for row in rows:
            sheet.append([cell(value) for value in row])
    book.save(file)
    return file.getvalue()
