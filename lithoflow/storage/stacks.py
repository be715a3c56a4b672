"""Many curves or tables in one Parquet file, whatever their columns and lengths.

Writing a Parquet file costs more than evaluating a short well, so wells share one. Each row holds
one curve or table. COLUMNS lists the name, unit, description and type of each column, as JSON, and
VALUES has the columns one after another, as the bytes of little-endian doubles: numbers as they
are, times in microseconds since 1970, and texts as their places in LABELS, counted from 0. Missing
is NaN, or -1 for a text. Parquet's own lists take up to twice as long to write and to read.
"""

from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.storage.columns import Column, Table, encode_texts, from_arrow, text_array
from lithoflow.storage.digests import digest
from lithoflow.storage.json_text import as_json, from_json

_TYPES = {"f": "number", "i": "integer", "M": "time", "O": "text"}
_DOUBLE = np.dtype("<f8")
_TEXTS = ("KEY", "PRODUCT", "DIGEST", "COLUMNS", "LABELS")


class Row(NamedTuple):
    """A curve or a table."""

    columns: str
    labels: str
    """JSON: the distinct texts of each column of text, by its name."""
    values: NDArray[np.float64]

    @property
    def digest(self) -> str:
        """Stands for its columns' names, meanings and values."""
        return digest((self.columns + self.labels).encode() + self.values.tobytes())


Address = tuple[str, str, str]
"""The key of an artifact, and the name and digest of a curve or table in it."""
Stack = dict[Address, Row]


def as_row(table: Table, columns: Mapping[str, Column]) -> Row:
    """Columns of one length, as a stack holds them."""
    layout, labels, numbers = [], {}, []
    for name, values in table.items():
        kind = _TYPES[values.dtype.kind]
        if kind == "text":
            labels[name], values = encode_texts(values)
        elif kind == "time":
            values = np.where(np.isnat(values), np.nan, values.view(np.int64))
        layout.append((name, *columns[name], kind))
        numbers.append(values)
    block = np.asarray(numbers[0] if len(numbers) == 1 else numbers, np.float64)
    return Row(_written(tuple(layout)), as_json(labels).decode(), block.ravel())


def as_table(row: Row) -> tuple[Table, dict[str, Column]]:
    """The columns of a row, and their meanings. They share no memory with the stack."""
    meanings, kinds = _parsed(row.columns)
    block = row.values.reshape(len(meanings), len(row.values) // len(meanings)).copy()
    table: Table = dict(zip(meanings, block, strict=True))
    labels = from_json(row.labels) if "text" in kinds.values() else {}
    for name, kind in kinds.items():
        if kind == "text":
            table[name] = np.array([*labels[name], None], object)[table[name].astype(np.intp)]
        else:
            table[name] = table[name].astype(np.int64 if kind == "integer" else "datetime64[us]")
    return table, dict(meanings)


@lru_cache(maxsize=1024)
def _written(layout: tuple[tuple[str, ...], ...]) -> str:
    return as_json(layout).decode()


@lru_cache(maxsize=1024)
def _parsed(columns: str) -> tuple[dict[str, Column], dict[str, str]]:
    """The meaning of each column, and the type of each that is not a number."""
    layout = from_json(columns)
    meanings = {name: Column(unit, description) for name, unit, description, _ in layout}
    return meanings, {name: kind for name, _, _, kind in layout if kind != "number"}


def write(stack: Stack) -> memoryview:
    """A stack as a Parquet file."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    *texts, values = zip(*(at + row for at, row in stack.items()), strict=True)
    offsets = np.cumsum([0, *(each.nbytes for each in values)], dtype=np.int64)
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(np.concatenate(values, dtype=_DOUBLE))]
    blocks = pa.Array.from_buffers(pa.large_binary(), len(values), buffers)
    sink = pa.BufferOutputStream()
    pq.write_table(
        pa.Table.from_arrays([*map(text_array, texts), blocks], [*_TEXTS, "VALUES"]),
        sink,
        compression="none",  # log samples hardly compress
        use_dictionary=list(_TEXTS),
        write_statistics=False,
        write_batch_size=16,  # a page ends only with a batch, and cannot hold over 2 GB
    )
    return memoryview(sink.getvalue()).cast("B")


def read(data: bytes) -> Stack:
    """The stack in a Parquet file."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    file = pq.ParquetFile(pa.BufferReader(data), read_dictionary=_TEXTS, pre_buffer=False)
    table = file.read(use_threads=False)
    values: list[Any] = []
    for blocks in table["VALUES"].chunks:
        _, offsets, content = blocks.buffers()
        ends = np.frombuffer(offsets, np.int64, len(blocks) + 1, 8 * blocks.offset) // 8
        numbers = np.frombuffer(content, _DOUBLE, ends[-1])
        values += [numbers[start:end] for start, end in pairwise(ends.tolist())]
    rows = zip(*(from_arrow(table[name]).tolist() for name in _TEXTS), values, strict=True)
    return {row[:3]: Row._make(row[3:]) for row in rows}
