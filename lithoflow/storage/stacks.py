"""Many curves or tables in one Parquet file, whatever their columns and lengths.

Writing a Parquet file costs more than evaluating a short well, so wells share one. Each row holds
one whole column, as a list of doubles: numbers as they are, times in microseconds since 1970, and
texts as their places in LABELS, counted from 0. Missing is NaN, or -1 for a text.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.storage.columns import Column, Table, encode_texts, from_arrow, text_array
from lithoflow.storage.json_text import as_json, from_json

_TYPES = {"f": "number", "i": "integer", "M": "time", "O": "text"}
_TEXTS = ("KEY", "PRODUCT", "DIGEST", "COLUMN", "UNIT", "DESCRIPTION", "TYPE", "LABELS")


class Row(NamedTuple):
    """A curve, or one column of a table."""

    column: str
    unit: str
    description: str
    type: str
    labels: str
    values: NDArray[np.float64]


Address = tuple[str, str, str]
"""The key of an artifact, and the name and digest of a curve or table in it."""
Stack = dict[Address, list[Row]]


def as_row(name: str, values: NDArray[Any], column: Column) -> Row:
    """A column as a stack holds it."""
    kind, labels = _TYPES[values.dtype.kind], ""
    if kind == "text":
        names, values = encode_texts(values)
        labels = as_json(names).decode()
    elif kind == "time":
        values = np.where(np.isnat(values), np.nan, values.view(np.int64))
    return Row(name, column.unit, column.description, kind, labels, np.asarray(values, np.float64))


def as_table(rows: list[Row]) -> tuple[Table, dict[str, Column]]:
    """The columns of some rows, and their meanings. They share no memory with the stack."""
    table = {row.column: _values(row) for row in rows}
    return table, {row.column: Column(row.unit, row.description) for row in rows}


def write(stack: Stack) -> memoryview:
    """A stack as a Parquet file."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    *texts, values = zip(*(at + row for at, rows in stack.items() for row in rows), strict=True)
    offsets = np.cumsum([0, *map(len, values)], dtype=np.int64)
    numbers = pa.Array.from_buffers(
        pa.float64(), int(offsets[-1]), [None, pa.py_buffer(np.concatenate(values))]
    )
    kind = pa.large_list(pa.field("item", pa.float64(), nullable=False))
    lists = pa.Array.from_buffers(
        kind, len(values), [None, pa.py_buffer(offsets)], children=[numbers]
    )
    fields = [*(pa.field(name, pa.string()) for name in _TEXTS), pa.field("VALUES", kind, False)]
    sink = pa.BufferOutputStream()
    pq.write_table(
        pa.Table.from_arrays([*map(text_array, texts), lists], schema=pa.schema(fields)),
        sink,
        compression="none",  # log samples hardly compress
        use_dictionary=list(_TEXTS),
        write_statistics=False,
        write_batch_size=65_536,
    )
    return memoryview(sink.getvalue()).cast("B")


def read(data: bytes) -> Stack:
    """The stack in a Parquet file."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    file = pq.ParquetFile(pa.BufferReader(data), read_dictionary=_TEXTS, pre_buffer=False)
    table = file.read(use_threads=False)
    values = []
    for lists in table["VALUES"].chunks:
        numbers, ends = from_arrow(lists.values), from_arrow(lists.offsets).tolist()
        values += [numbers[start:end] for start, end in pairwise(ends)]
    stack: Stack = {}
    for row in zip(*(from_arrow(table[name]).tolist() for name in _TEXTS), values, strict=True):
        stack.setdefault(row[:3], []).append(Row._make(row[3:]))
    return stack


def _values(row: Row) -> NDArray[Any]:
    match row.type:
        case "text":
            return np.array([*from_json(row.labels), None], object)[row.values.astype(np.intp)]
        case "integer":
            return row.values.astype(np.int64)
        case "time":
            return row.values.astype("datetime64[us]")
    return row.values.copy()
