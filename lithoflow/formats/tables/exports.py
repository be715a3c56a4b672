"""Text exports that list their columns one to a line, as Petrel's well tops and points do."""

import re

from lithoflow.errors import InputError
from lithoflow.formats.tables.aligned import Line
from lithoflow.formats.tables.grid import MAX_TITLE_ROWS, Row

_TYPE = re.compile(r"^(?:float|double|int|integer|string|bool|boolean|date|datetime)\s*,\s*", re.I)
_CELL = re.compile(r'"([^"]*)"|(\S+)')


def listed_header_rows(lines: list[Line], file: str) -> list[Row] | None:
    """The header and the rows, if the names stand between ``BEGIN HEADER`` and ``END HEADER``."""
    marks = [line.text.strip().upper() for line in lines[:MAX_TITLE_ROWS]]
    if "BEGIN HEADER" not in marks or "END HEADER" not in marks:
        return None
    start, end = marks.index("BEGIN HEADER"), marks.index("END HEADER")
    names = [_TYPE.sub("", line.text.strip()).strip('"') for line in lines[start + 1 : end]]
    rows = [Row(lines[end].number, [*names])]
    for number, text in lines[end + 1 :]:
        cells = [(quoted or bare).strip() for quoted, bare in _CELL.findall(text)]
        if len(cells) != len(names):
            raise InputError(
                f"this row has {len(cells)} values, but the header lists {len(names)} columns. "
                "Quote names that hold spaces, and write -999 where a value is missing.",
                file,
                number,
            )
        rows.append(Row(number, [*cells]))
    return rows
