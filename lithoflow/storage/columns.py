"""Arrays to Parquet and back. Missing is NaN or None in memory, and null in the file.

Arrays are built from their buffers because pyarrow's own converters import pandas, which
costs more than evaluating a well.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lithoflow.storage.digests import digest, digest_in_order

if TYPE_CHECKING:
    import pyarrow as pa

FLAG = "flag"
"""The unit of a column that is true or false: 1.0, 0.0 or NaN in memory, boolean in the file."""
TEXT = "text"

Table: TypeAlias = dict[str, NDArray[Any]]
"""Columns of one length: floats, integers, booleans, times, or objects that are text or None."""
Coded: TypeAlias = tuple[list[str], NDArray[np.int32]]
"""Distinct texts, and each row's index among them, -1 for None."""

_SHORT = 100  # up to this many texts, looking for runs costs more than it saves
_DTYPES = {
    **{"double": "f8", "bool": "f8", "int64": "i8", "int32": "i4"},
    **{"timestamp[us]": "M8[us]", "string": "O"},
}


class Column(NamedTuple):
    """What a curve, or a column of a table, means."""

    unit: str
    description: str


def as_column(values: Any, column: Column) -> NDArray[Any]:
    """``values`` as the kind of array that a Table holds."""
    if column.unit == TEXT:
        texts = np.array(values, dtype=object)
        texts[texts != texts] = None  # NaN is not equal to itself
        return texts
    array = np.asarray(values)
    if array.dtype.kind == "M":
        return array.astype("datetime64[us]")
    if array.dtype.kind in "iu" and column.unit != FLAG:
        return array.astype(np.int64)
    return np.ascontiguousarray(array, dtype=np.float64)


def is_missing(values: NDArray[Any]) -> NDArray[np.bool_]:
    """Where a column has no value."""
    missing = np.equal(values, np.array(None)) if values.dtype == object else np.isnan(values)
    return np.asarray(missing)


def is_empty(values: NDArray[Any]) -> bool:
    """Whether a column has no value at all."""
    if len(values) and (middle := values[len(values) // 2]) is not None and middle == middle:
        return False
    return bool(is_missing(values).all())


def content_digest(values: NDArray[Any]) -> str:
    """The digest of a column's values."""
    if values.dtype == object:
        names, codes = encode_texts(values)
        return digest_in_order([names, digest(codes.data)])
    return digest(values.tobytes())


def to_parquet(
    table: Table, columns: Mapping[str, Column], metadata: Mapping[str, str] | None = None
) -> memoryview:
    """A Parquet file in which every column carries its unit and description."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    arrays = [_to_arrow(values, columns[name]) for name, values in table.items()]
    fields = [_field(name, a.type, columns[name]) for name, a in zip(table, arrays, strict=True)]
    texts = [name for name, values in table.items() if values.dtype == object]
    sink = pa.BufferOutputStream()
    pq.write_table(
        pa.Table.from_arrays(arrays, schema=pa.schema(fields, metadata=metadata)),
        sink,
        compression="none",  # log samples hardly compress
        use_dictionary=texts,
        write_statistics=False,
        write_batch_size=65_536,
    )
    return memoryview(sink.getvalue()).cast("B")


def from_parquet(
    data: bytes, names: Iterable[str] | None = None
) -> tuple[Table, dict[str, Column]]:
    """The columns of a file that ``to_parquet`` wrote, and their meanings."""
    return _described(read_arrow(data, names))


def read_arrow(data: bytes, names: Iterable[str] | None = None) -> Any:
    """A Parquet file as an Arrow table. Arrow's threads could still hold it when Python exits."""
    return _open(data).read(None if names is None else list(names), use_threads=False)


def repeated(text: str | None, count: int) -> NDArray[Any]:
    """A column of one text. Unlike ``np.full``, this does not make a copy for each row."""
    return np.array([text], object).repeat(count)


@lru_cache(maxsize=1024)
def _field(name: str, kind: Any, column: Column) -> Any:
    import pyarrow as pa

    return pa.field(name, kind, metadata=column._asdict())


def _described(read: Any) -> tuple[Table, dict[str, Column]]:
    table = {name: from_arrow(array) for name, array in zip(read.column_names, read, strict=True)}
    meanings = (field.metadata for field in read.schema)
    columns = [Column(each[b"unit"].decode(), each[b"description"].decode()) for each in meanings]
    return table, dict(zip(read.column_names, columns, strict=True))


def file_metadata(data: bytes) -> dict[str, str]:
    """The file-level metadata of a Parquet file; nothing if it is not one."""
    try:
        metadata = _open(data).schema_arrow.metadata or {}
    except (OSError, ValueError):
        return {}
    return {k.decode(errors="replace"): v.decode(errors="replace") for k, v in metadata.items()}


def _open(data: bytes) -> Any:
    import pyarrow as pa
    import pyarrow.parquet as pq

    return pq.ParquetFile(pa.BufferReader(data), pre_buffer=False)


def encode_texts(texts: NDArray[Any] | Sequence[Any]) -> Coded:
    """Texts as codes. Quick where they run."""
    if isinstance(texts, np.ndarray):
        if len(texts) > _SHORT:
            starts, counts = _runs(texts)
            names, codes = encode_texts(texts[starts].tolist())
            return names, codes.repeat(counts)
        texts = texts.tolist()
    distinct = [text for text in dict.fromkeys(texts) if text is not None]
    places = {None: -1, **{text: place for place, text in enumerate(distinct)}}
    return list(map(str, distinct)), np.array(list(map(places.get, texts)), np.int32)


def _runs(values: NDArray[Any]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Where each run of equal values starts, and its length."""
    is_bound = np.ones(len(values) + 1, bool)
    is_bound[1:-1] = values[1:] != values[:-1]
    (bounds,) = is_bound.nonzero()
    return bounds[:-1], bounds[1:] - bounds[:-1]


def text_array(texts: NDArray[Any] | Sequence[Any]) -> "pa.Array[Any]":
    """Texts, and None for missing, as Arrow holds them."""
    strings: pa.Array[Any] = decoded(*encode_texts(texts))
    return strings


def decoded(distinct: Sequence[str], codes: NDArray[np.int32]) -> Any:
    """The Arrow array of the texts that ``codes`` stand for."""
    import pyarrow as pa

    pieces = [text.encode(errors="replace") for text in distinct]
    offsets = np.array([0, *accumulate(map(len, pieces))], np.int32)
    strings = _array(pa.string(), len(pieces), None, offsets, b"".join(pieces))
    return strings.take(_array(pa.int32(), len(codes), codes < 0, codes))


def _array(kind: Any, size: int, missing: NDArray[np.bool_] | None, *buffers: Any) -> Any:
    import pyarrow as pa

    nulls = 0 if missing is None else np.count_nonzero(missing)
    valid = None
    if missing is not None and nulls:
        valid = pa.py_buffer(np.packbits(~missing, bitorder="little"))
    return pa.Array.from_buffers(kind, size, [valid, *map(pa.py_buffer, buffers)], int(nulls))


def _to_arrow(values: NDArray[Any], column: Column) -> Any:
    import pyarrow as pa

    if values.dtype == object:
        return text_array(values)
    missing = np.isnan(values)
    if column.unit == FLAG:
        return _array(pa.bool_(), len(values), missing, np.packbits(values != 0, bitorder="little"))
    if values.dtype.kind == "M":
        return _array(pa.timestamp("us"), len(values), missing, values.astype(np.int64))
    kind = pa.float64() if values.dtype.kind == "f" else pa.int64()
    return _array(kind, len(values), missing, np.ascontiguousarray(values))


def from_arrow(array: Any) -> NDArray[Any]:
    """An Arrow array, whole or in chunks, as a Table holds it."""
    import pyarrow as pa

    if not len(array):
        return np.empty(0, _DTYPES[str(array.type)])
    if isinstance(array, pa.ChunkedArray):
        if array.num_chunks > 1:
            return np.concatenate([from_arrow(chunk) for chunk in array.chunks if len(chunk)])
        array = array.chunk(0)
    names = None
    if array.type == pa.string():
        array = array.dictionary_encode()
    if isinstance(array, pa.DictionaryArray):
        names, array = np.array([*array.dictionary.to_pylist(), None], object), array.indices
    rows = slice(array.offset, array.offset + len(array))

    def bits(buffer: Any) -> NDArray[np.bool_]:
        return np.unpackbits(np.frombuffer(buffer, np.uint8), bitorder="little")[rows].view(bool)

    valid, data = array.buffers()
    if array.type == pa.bool_():
        values: NDArray[Any] = bits(data).astype(float)
    else:
        values = np.frombuffer(data, _DTYPES[str(array.type)], rows.stop)[rows]
    if array.null_count:
        missing: Any = {"f": np.nan, "i": -1, "M": np.datetime64("NaT")}[values.dtype.kind]
        values = np.where(bits(valid), values, missing)
    return values if names is None else names[values]
