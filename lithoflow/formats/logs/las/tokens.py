"""Split a data section into values, and know the line of each.

The work is done on whole arrays by numpy and pyarrow, which release the interpreter lock. Arrays
pass between them as buffers, because pyarrow's own converters import pandas.
"""

import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.formats.logs.channels import Floats

Indices = NDArray[np.intp]

_QUOTED = re.compile(rb""""[^"\n]*"|(?<![^\s,;])'[^'\n]*'(?![^\s,;])""")
_RUN_TOGETHER = re.compile(rb"\.\d*(?:[eE][-+]?\d+)?(?=-\.?\d)|\d(?=-\d*\.\d)")
_DATE = rb"\d{1,4}[-/.](?:\d\d?|[A-Za-z]{3})[-/.]\d{1,4}"
_TIME = rb"\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]M)?"
_DATE_AND_TIME = re.compile(rb"(?<!\S)(?:%b +%b|%b(?: +%b)?)(?!\S)" % (_DATE, _TIME, _TIME, _DATE))
_BLANKS = "".join(map(chr, range(33)))


class Tokens(NamedTuple):
    """Where each value starts in ``data``, and how many values each line with any has."""

    data: bytes
    starts: Indices
    counts: Indices
    lines: Indices
    delimiter: str

    def texts(self) -> Any:
        """The values as an Arrow array of strings."""
        import pyarrow as pa  # type: ignore[import-untyped, unused-ignore]
        import pyarrow.compute as pc  # type: ignore[import-untyped, unused-ignore]

        offsets = np.append(self.starts, len(self.data)).astype(np.int64, copy=False)
        buffers = [None, pa.py_buffer(offsets), pa.py_buffer(self.data)]
        padded = pa.Array.from_buffers(pa.large_string(), len(self.starts), buffers)
        return pc.ascii_trim(padded, _BLANKS + "\"'" + self.delimiter)


def split(
    data: bytes,
    ends: Indices,
    delimiter: str = "",
    *,
    run_together: bool = False,
    dates: bool = False,
) -> Tokens:
    """Split at ``delimiter``, or at white space. ``ends`` holds the position of each line's end."""
    codes = np.frombuffer(data, np.uint8)
    breaks = codes == ord(delimiter) if delimiter else codes <= 32
    if b'"' in data or b"'" in data:
        for quoted in _QUOTED.finditer(data):
            breaks[quoted.start() : quoted.end()] = False
    if dates:
        for moment in _DATE_AND_TIME.finditer(data):
            breaks[moment.start() : moment.end()] = False
    begins = np.zeros(len(codes), dtype=bool)
    if delimiter:
        begins[1:] = breaks[:-1]
        line_starts = np.append(0, ends[:-1] + 1)
        begins[line_starts[np.logical_or.reduceat(codes > 32, line_starts)]] = True
        _drop_empty_lines(begins, codes, breaks, line_starts)
    else:
        np.greater(breaks[:-1], breaks[1:], out=begins[1:])
        begins[0] = not breaks[0]
    if run_together:
        begins[[match.end() for match in _RUN_TOGETHER.finditer(data)]] = True
    starts = np.flatnonzero(begins)
    counts = np.searchsorted(starts, ends, "right")
    counts[1:] -= counts[:-1].copy()
    lines = np.flatnonzero(counts)
    return Tokens(data, starts, counts[lines], lines, delimiter)


def _drop_empty_lines(
    begins: NDArray[np.bool_], codes: NDArray[np.uint8], breaks: NDArray[np.bool_], starts: Indices
) -> None:
    """A line of delimiters alone, as spreadsheets leave at the end, holds no values."""
    filled = np.logical_or.reduceat((codes > 32) & ~breaks, starts)
    if not filled.all():
        begins &= np.repeat(filled, np.diff(starts, append=len(codes)))


def as_floats(texts: Any) -> Floats | None:
    """An Arrow array of strings as numbers, or None if any of them is not a plain number."""
    import pyarrow as pa

    try:
        numbers = texts.cast(pa.float64())
    except pa.ArrowInvalid:
        return None
    return np.frombuffer(numbers.buffers()[1], np.float64, len(numbers), numbers.offset * 8)


def every(texts: Any, first: int, step: int, count: int) -> Any:
    """``count`` strings of an Arrow array, ``step`` apart: one column of the rows."""
    import pyarrow as pa

    positions = first + step * np.arange(count, dtype=np.int64)
    return texts.take(pa.Array.from_buffers(pa.int64(), count, [None, pa.py_buffer(positions)]))
