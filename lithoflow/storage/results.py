"""Writing ``results/``: each well's curves, and the tables of the whole field."""

import codecs
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import InputError
from lithoflow.formats.tables.writer import as_cell
from lithoflow.storage import publication as publications
from lithoflow.storage.columns import (
    FLAG,
    TEXT,
    Coded,
    Column,
    Table,
    as_column,
    decoded,
    encode_texts,
    is_missing,
    repeated,
    to_parquet,
)
from lithoflow.storage.digests import DigestCache
from lithoflow.storage.folder import Folder
from lithoflow.storage.publication import Message, Parameter, Publication
from lithoflow.storage.result_files import SIGNATURE, ResultFiles, check_curves_file
from lithoflow.storage.store import Store

_CSV_ROWS = 10_000  # formatted at once, which bounds the memory that a large table takes
FOLDER = "results"
_FORMAT = 1
ADDED_CURVES = "lithoflow.added_curves"
UNFINISHED = "UNFINISHED"
"""An empty file that is there while a run writes results, and stays if the run is stopped."""

Described = tuple[Table, dict[str, Column]]
_NEEDS_QUOTES = re.compile(r'[",\r\n]')

WELL = Column(TEXT, "Well")
STALE = Column(FLAG, "True if the row is from an earlier run and is no longer up to date")
_STAGE = Column(TEXT, "Stage")
RECORD_TABLES = {
    "wells": {
        "WELL": WELL,
        "STATUS": Column(TEXT, "current; stale if the results are an earlier run's; or none"),
        "FILE": Column(TEXT, "The well's curves, within the results folder"),
    },
    "parameters": {
        "WELL": WELL,
        "STAGE": _STAGE,
        "SECTION": Column(TEXT, "Section of the project file"),
        "ZONE": Column(TEXT, "Zone; null for all depths that have no row of their own"),
        "LITH": Column(TEXT, "Lithology; null for all that have no row of their own"),
        "PARAMETER": Column(TEXT, "Key in the project file"),
        "VALUE": Column(TEXT, "Value in force"),
        "UNIT": Column(TEXT, "Unit of the value"),
        "ORIGIN": Column(TEXT, "default, estimated, or where it is set: field, zone, well, ..."),
        "SAMPLES": Column("count", "Samples behind an estimate"),
        "DOUBT": Column(TEXT, "Why an estimate may be wrong"),
        "STALE": STALE,
        "LOW": Column("", "Lowest plausible value of an estimate, in UNIT"),
        "HIGH": Column("", "Highest plausible value of an estimate, in UNIT"),
        "SOURCE": Column(TEXT, "Where an estimate comes from, or the cell of a parameter table"),
    },
    "messages": {
        "WELL": WELL,
        "STAGE": _STAGE,
        "LEVEL": Column(TEXT, "error, warning, skipped, assumed or info"),
        "TEXT": Column(TEXT, "What happened"),
        "CODE": Column(TEXT, "A fixed name for this kind of message; null if it has none"),
        "PAY_AT_STAKE": Column("m", "Measured thickness of pay that depends on it, if known"),
    },
    "versions": {
        "WELL": WELL,
        "PACKAGE": Column(TEXT, "lithoflow, or a library that it computes with"),
        "VERSION": Column(TEXT, "A version that computed the well's results, or some of them"),
    },
}


def curves_file(stem: str) -> str:
    """Where a well's curves go, within the results folder."""
    return f"curves/{stem}.parquet"


def write_curves(
    results: Folder,
    file: str,
    publication: Publication,
    curves: Table,
    digests: DigestCache,
    built_in: Collection[str],
) -> str:
    """Write a well's curves and return the file's digest.

    The file lists the curves of any stage that is not ``built_in``, for the report to draw.
    """
    size = len(curves["DEPTH"])
    first = {name: curves[name] for name in ("DEPTH", "ZONE") if name in curves}
    table: Table = {"WELL": repeated(publication["well"], size)}
    table |= first | curves
    products = publications.curves_of(publication)
    columns = {name: product.column for name, product in products.items()}
    if publication["status"] == "stale":
        table["STALE"] = np.ones(size)
    added = [name for name, product in products.items() if product.stage not in built_in]
    metadata = _signature(file) | ({ADDED_CURVES: " ".join(added)} if added else {})
    data = to_parquet(table, {"WELL": WELL, "STALE": STALE, **columns}, metadata)
    check_curves_file(results, file, digests)
    return digests.write(results, file, data)


def field_tables(
    store: Store, published: Iterable[tuple[Publication, str | None]], names: Collection[str]
) -> dict[str, Described]:
    """The tables called ``names``, joined across publications, each given with its curves file."""
    parts: dict[str, list[Described]] = {}
    rows: dict[str, list[Sequence[Any]]] = {name: [] for name in RECORD_TABLES}
    for publication, file in published:
        well, stale = publication["well"], publication["status"] == "stale"
        rows["wells"] += [(well, publication["status"], file)] if well is not None else []
        rows["parameters"] += [
            (well, *row[:-3], stale, *row[-3:])
            for row in (Parameter(*row) for row in publication["parameters"])
        ]
        rows["messages"] += [Message(*row) for row in publication["messages"]]
        rows["versions"] += [(well, *pair) for pair in publications.versions_of(publication)]
        for name, product in publications.tables_of(publication).items():
            if name in names:
                parts.setdefault(name, []).append(_marked(store.table(product), well, stale))
    tables = {name: joined(found) for name, found in parts.items()}
    for name, columns in RECORD_TABLES.items():
        cells = zip(*rows[name], strict=True) if rows[name] else [()] * len(columns)
        filled = zip(columns.items(), cells, strict=True)
        tables[name] = {key: as_column(values, column) for (key, column), values in filled}, columns
    return tables


def joined(parts: Sequence[Described]) -> Described:
    """Tables one below the other. A column that some of them lack is missing there."""
    columns: dict[str, Column] = {}
    for _, meanings in parts:
        columns |= meanings
    if "STALE" in columns and any(meanings.keys() != columns.keys() for _, meanings in parts):
        columns["STALE"] = columns.pop("STALE")
    sizes = [len(next(iter(table.values()))) for table, _ in parts]

    def values(name: str) -> NDArray[Any]:
        pieces = [(t.get(name), size) for (t, _), size in zip(parts, sizes, strict=True) if size]
        kinds = {piece.dtype.kind for piece, _ in pieces if piece is not None}
        if columns[name].unit == TEXT:
            blank = np.array([None])
        else:
            blank = np.array(["NaT"], "M8[us]") if "M" in kinds else np.array([np.nan])
        if not pieces:
            return parts[0][0].get(name, blank[:0])
        if "M" in kinds:  # where no well of a section has a time, it is missing as a number
            pieces = [(p if p is None or p.dtype.kind == "M" else None, n) for p, n in pieces]
        return np.concatenate([blank.repeat(n) if p is None else p for p, n in pieces])

    return {name: values(name) for name in columns}, columns


def write_tables(
    results: ResultFiles,
    names: Iterable[str],
    read: Callable[[str], Described],
    digests: DigestCache,
) -> dict[str, str]:
    """Read one table at a time, write it as Parquet and CSV, and return the files' digests."""
    files: dict[str, bytes | memoryview] = {}
    # Readers start from the table of wells, so it goes last.
    for name in sorted(names, key=lambda name: name == "wells"):
        table, columns = read(name)
        files[f"{name}.parquet"] = to_parquet(table, columns, _signature(f"{name}.parquet"))
        files[f"{name}.csv"] = _to_csv(table, columns)
    return results.write(files, digests)


def damaged(results: Folder, file: str) -> InputError:
    """The error for a result that cannot be read."""
    cause = "this result is missing or damaged. `lithoflow run` writes it again."
    return InputError(cause, results.path(file))


def _signature(file: str) -> dict[str, str]:
    """Marks a file as ours. It holds the file's name, so a user's renamed copy is not."""
    return {"lithoflow.format": str(_FORMAT), SIGNATURE: file}


def _marked(stored: Described, well: str | None, stale: bool) -> Described:
    """A stored table, with the well and the staleness of each row."""
    table, meanings = stored
    size = len(next(iter(table.values()), ()))
    named = {} if well is None else {"WELL": repeated(well, size)}
    table = {**named, **table, "STALE": np.full(size, float(stale))}
    meanings = {"WELL": WELL, "STALE": STALE, **meanings}
    return table, {name: meanings[name] for name in table}


def _to_csv(table: Table, columns: Mapping[str, Column]) -> memoryview:
    """What ``to_csv`` gives, a column at a time, which is ten times as quick."""
    data = bytearray((",".join(map(_text_cell, table)) + "\r\n").encode(errors="replace"))
    for start in range(0, len(next(iter(table.values()))), _CSV_ROWS):
        rows = slice(start, start + _CSV_ROWS)
        data += _lines([_cells(values[rows], columns[name]) for name, values in table.items()])
    if not data.isascii():
        data[:0] = codecs.BOM_UTF8
    return memoryview(data)


def _lines(columns: Sequence[Coded]) -> memoryview:
    """Columns of cells as lines. Arrow lays them end to end, each with the mark that follows it."""
    marks = [*"," * (len(columns) - 1), "\r\n"]
    cells: list[str] = []
    places = np.empty((len(columns[0][1]), len(columns)), np.int32)
    for index, ((texts, codes), mark) in enumerate(zip(columns, marks, strict=True)):
        places[:, index] = codes + len(cells) + 1  # so that a missing cell is the mark alone
        cells += [mark, *(text + mark for text in texts)]
    _, ends, data = decoded(cells, places.ravel()).buffers()
    return memoryview(data).cast("B")[: np.frombuffer(ends, np.int32)[places.size]]


def _cells(values: NDArray[Any], column: Column) -> Coded:
    """Each distinct value is formatted once. Adding 0 keeps -0 from standing for 0."""
    if values.dtype == object:
        texts, codes = encode_texts(values)
        distinct = list(map(_text_cell, texts))
    else:
        known = ~is_missing(values)
        codes = np.full(len(values), -1, np.int32)
        numbers, codes[known] = np.unique(values[known] + 0, return_inverse=True)
        distinct = list(map(as_cell, (numbers != 0 if column.unit == FLAG else numbers).tolist()))
    return distinct, codes


def _text_cell(text: str) -> str:
    cell = as_cell(text)
    return '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell
