"""The numbers in a column's cells, once its decimal mark is known."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import InputError
from lithoflow.formats.tables.cells import TextCells
from lithoflow.formats.tables.grid import Cell, Percent, as_text
from lithoflow.formats.tables.missing import HUGE, USUAL_NULLS, is_missing_word, missing_numbers
from lithoflow.formats.tables.numbers import Reading, parse_number, plain_numbers
from lithoflow.formats.tables.options import Decimal

_LEAST_NULL = min(map(abs, USUAL_NULLS))


def read_values(
    cells: Sequence[Cell],
    decimal: Decimal,
    stated_nulls: Iterable[Cell],
    error: Callable[[int, str], InputError],
) -> tuple[NDArray[np.float64], dict[int, Reading]]:
    """Every value, and apart from them the rows that have a limit or a unit of their own.

    ``error`` makes the refusal of a cell, from its row and the rest of the sentence.
    """
    nulls = [as_text(null).strip().casefold() for null in stated_nulls]
    if isinstance(cells, TextCells):
        values = cells.numbers(decimal, nulls)
    else:
        values = plain_numbers(cells, decimal)
    marked = {}
    if values is None:
        values = np.full(len(cells), np.nan)
        for row, cell in enumerate(cells):
            if isinstance(cell, str) and (is_missing_word(cell) or cell.casefold() in nulls):
                continue
            try:
                reading = _reading(cell, decimal)
            except ValueError as problem:
                raise error(row, str(problem)) from None
            values[row] = reading.value
            if reading.limit or reading.unit:
                marked[row] = reading
    for row in np.flatnonzero(np.isinf(values))[:1]:
        raise error(int(row), "is not a finite number. Correct or clear it.")
    for null in nulls:
        if stated := parse_number(null, ".") or parse_number(null, ","):
            values[values == stated.value] = np.nan
    return values, marked


def blank_undeclared_nulls(values: NDArray[np.float64]) -> list[str]:
    """Make the usual nulls NaN, in place, and name those that were there."""
    if not (np.abs(values) >= _LEAST_NULL).any():
        return []
    missing = missing_numbers(values)
    found = sorted(set(values[missing].tolist()))
    values[missing] = np.nan
    return [f"{n:g}" if abs(n) < HUGE else f"a number of size {HUGE:g} or more" for n in found]


def _reading(cell: Cell, decimal: Decimal) -> Reading:
    if isinstance(cell, Percent):
        return Reading(100 * cell, "", "%")
    if not isinstance(cell, str):
        return Reading(cell, "", "")
    if reading := parse_number(cell, decimal):
        return reading
    other = parse_number(cell, "," if decimal == "." else ".")
    if other and other.value in USUAL_NULLS:
        return other
    if other:
        raise ValueError(
            f"does not fit the decimal mark '{decimal}'. Correct it, or set 'decimal'."
        )
    raise ValueError("is not a number. Correct it, or list it in 'nulls' if it is missing.")
