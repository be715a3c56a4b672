"""Numbers as people write them: decimal commas, thousands, limits and units."""

import re
from collections.abc import Iterable, Sequence
from itertools import filterfalse
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.formats.tables.grid import Cell, Percent
from lithoflow.formats.tables.options import Decimal
from lithoflow.formats.units import is_unit

_PARTS = re.compile(
    r"(?P<limit>[<>≤≥]=?)?\s*(?P<sign>[-+\u2212\u2013]?)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,'\u2019]|\s(?=[0-9]))*)"
    r"(?:[eEdD](?P<power>[-+]?[0-9]+))?\s*(?P<unit>.*)"
)
# East Asian keyboards type digits and signs as wide as their own characters.
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_SHAPES: dict[Decimal, re.Pattern[str]] = {
    ".": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[,'\u2019\s]\d{3})+)(?:\.\d*)?"),
    ",": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[.'\u2019\s]\d{3})+)(?:,\d*)?"),
}


class Reading(NamedTuple):
    """A cell's number, the ``<`` or ``>`` before it, and the unit after it."""

    value: float
    limit: str
    unit: str


def parse_number(text: str, decimal: Decimal) -> Reading | None:
    """The number in a cell, or None if it is not one with this decimal mark."""
    parts = _PARTS.fullmatch(text if text.isascii() else text.translate(_FULL_WIDTH))
    if not parts or not _SHAPES[decimal].fullmatch(parts["digits"]):
        return None
    if parts["unit"] and not is_unit(parts["unit"]):
        return None
    digits = re.sub(f"[^0-9{decimal}]", "", parts["digits"]).replace(",", ".")
    value = float(f"{digits}e{parts['power'] or 0}")
    limit = (parts["limit"] or "").replace("≤", "<").replace("≥", ">")[:1]
    return Reading(value if parts["sign"] in "+" else -value, limit, parts["unit"])


def plain_numbers(cells: Sequence[Cell], decimal: Decimal) -> NDArray[np.float64] | None:
    """The quick way, for a column with nothing but ordinary numbers and empty cells."""
    if Percent in set(map(type, cells)):
        return None
    text = "\0".join(map(str, cells))
    if "_" in text or (decimal == "," and "." in text.replace("-999.25", "")):
        return None
    if decimal == ",":
        cells = text.replace(",", ".").split("\0")
    try:
        return np.array([np.nan if cell == "" else float(cell) for cell in cells])
    except ValueError:
        return None


def first_mark(cells: Iterable[Cell]) -> Decimal | None:
    """The decimal mark of the first cell that can be read in one way only."""
    for cell in filterfalse(_EITHER_WAY.fullmatch, (c for c in cells if isinstance(c, str))):
        if "." not in cell and "," not in cell:
            continue
        parts = _PARTS.fullmatch(cell)
        # Programs write -999.25 with a point whatever the file's own mark.
        if parts and not is_two_way(cell) and not cell.startswith("-999"):
            fits = [mark for mark in _SHAPES if parse_number(cell, mark)]
            if fits:
                return fits[0] if len(fits) == 1 else "." if "." in cell else ","
    return None


def is_two_way(cell: Cell) -> bool:
    """Whether a cell such as ``1,234`` is one number with a decimal point and another without."""
    parts = _PARTS.fullmatch(cell) if isinstance(cell, str) else None
    return bool(parts and not parts["power"] and _EITHER_WAY.fullmatch(parts["digits"]))
