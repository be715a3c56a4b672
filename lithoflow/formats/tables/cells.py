"""A long column of text, kept in Arrow so that it becomes numbers without a step for each cell.

Arrays pass between NumPy and Arrow as buffers, because Arrow's own converters import pandas.
"""

from collections.abc import Iterator, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from lithoflow.formats.tables.grid import Cell
from lithoflow.formats.tables.missing import is_missing_word

_FIRST = 16
_AT_ONCE = 4096
# A mark that is not followed by just three digits, and so cannot stand between thousands.
_TELLING = r"[.,](\d{0,2}|\d{4,})($|\D)|(^|\D)(0|\d{4,})?[.,]\d"


class TextCells(Sequence[Cell]):
    """The cells of an Arrow array of large strings."""

    def __init__(self, array: Any) -> None:
        self.array = array

    def __len__(self) -> int:
        return len(self.array)

    @overload
    def __getitem__(self, row: int) -> Cell: ...
    @overload
    def __getitem__(self, row: slice) -> Sequence[Cell]: ...
    def __getitem__(self, row: int | slice) -> Cell | Sequence[Cell]:
        if isinstance(row, slice):
            return list(self.array[row].to_pylist())
        return str(self.array[row].as_py())

    def __iter__(self) -> Iterator[Cell]:
        yield from self[:_FIRST]
        for start in range(_FIRST, len(self), _AT_ONCE):
            yield from self[start : start + _AT_ONCE]

    def texts(self) -> list[str]:
        """Each cell with single spaces in it. A column of names has few that differ."""
        coded = self.array.dictionary_encode()
        names = np.array([" ".join(text.split()) for text in coded.dictionary.to_pylist()], object)
        return list(names[as_numpy(coded.indices, np.int32)].tolist())

    def signs(self) -> list[str]:
        """Which of the point and the comma occur."""
        written = self._bytes()
        return [sign for sign in ".," if sign.encode() in written]

    def telling(self) -> Iterator[Cell]:
        """The cells that may show which mark is decimal."""
        import pyarrow.compute as pc  # type: ignore[import-untyped, unused-ignore]

        yield from self[:_FIRST]
        distinct = self.array.unique()
        yield from TextCells(distinct.filter(pc.match_substring_regex(distinct, _TELLING)))

    def numbers(self, decimal: str, nulls: Sequence[str]) -> NDArray[np.float64] | None:
        """The values, or None if any cell is neither a plain number nor missing."""
        import pyarrow as pa  # type: ignore[import-untyped, unused-ignore]

        written, offsets = self._bytes(), self._offsets()
        if decimal == ",":
            if written.count(b".") > written.count(b"-999.25"):
                return None
            written = written.replace(b",", b".")
        last = np.frombuffer(b" " + written, np.uint8)[offsets[1:]]
        plain = (offsets[1:] > offsets[:-1]) & (last >= ord(".")) & (last <= ord("9"))
        texts = as_strings(written, offsets) if decimal == "," else self.array
        if not plain.all():
            others = self.array.take(as_indices(np.flatnonzero(~plain))).unique().to_pylist()
            if not all(is_missing_word(text) or text.casefold() in nulls for text in others):
                return None
            texts = texts.take(as_indices(np.flatnonzero(plain)))
        values = np.full(len(self), np.nan)
        try:
            values[plain] = as_numpy(texts.cast(pa.float64()), np.float64)
        except pa.ArrowInvalid:
            return None
        return values

    def _offsets(self) -> NDArray[np.int64]:
        return np.frombuffer(self.array.buffers()[1], np.int64, len(self) + 1)

    def _bytes(self) -> bytes:
        return bytes(memoryview(self.array.buffers()[2] or b"")[: self._offsets()[-1]])


def take(cells: Sequence[Cell], rows: Sequence[int]) -> Sequence[Cell]:
    """The cells in these rows."""
    if isinstance(cells, TextCells):
        return TextCells(cells.array.take(as_indices(np.array(rows))))
    return [cells[row] for row in rows]


def as_strings(data: bytes, offsets: NDArray[np.int64]) -> Any:
    """An Arrow array of the pieces of ``data`` between each offset and the next."""
    import pyarrow as pa

    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.large_string(), len(offsets) - 1, buffers)


def as_indices(rows: NDArray[Any]) -> Any:
    """Row numbers as an Arrow array."""
    import pyarrow as pa

    return pa.Array.from_buffers(pa.int64(), len(rows), [None, pa.py_buffer(rows.astype(np.int64))])


def as_numpy(array: Any, kind: type[np.generic]) -> NDArray[Any]:
    """An Arrow array of numbers, with none missing."""
    size = np.dtype(kind).itemsize
    return np.frombuffer(array.buffers()[1] or b"", kind, len(array), array.offset * size)
