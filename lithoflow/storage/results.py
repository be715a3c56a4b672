"""Writing ``results/``: each well's curves, and the tables of the whole field."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from lithoflow.errors import InputError
from lithoflow.formats.tables.writer import to_csv
from lithoflow.storage import publication as publications
from lithoflow.storage.columns import (
    FLAG,
    TEXT,
    Column,
    Table,
    as_column,
    is_missing,
    repeated,
    to_parquet,
)
from lithoflow.storage.digests import DigestCache
from lithoflow.storage.folder import Folder
from lithoflow.storage.publication import Message, Parameter, Publication
from lithoflow.storage.result_files import SIGNATURE, ResultFiles, check_curves_file
from lithoflow.storage.store import FORMAT, Product, Store

FOLDER = "results"
UNFINISHED = "UNFINISHED"
"""An empty file that is there while a run writes results, and stays if the run is stopped."""

Described = tuple[Table, dict[str, Column]]
_Source = tuple[Product, str | None, bool]  # a table, its well, and whether it is stale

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
        "SOURCE": Column(TEXT, "Where an estimate comes from"),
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
    results: Folder, file: str, publication: Publication, curves: Table, digests: DigestCache
) -> str:
    """Write a well's curves and return the file's digest."""
    size = len(curves["DEPTH"])
    first = {name: curves[name] for name in ("DEPTH", "ZONE") if name in curves}
    table: Table = {"WELL": repeated(publication["well"], size)}
    table |= first | curves
    columns = {name: p.column for name, p in publications.curves_of(publication).items()}
    if publication["status"] == "stale":
        table["STALE"] = np.ones(size)
    data = to_parquet(table, {"WELL": WELL, "STALE": STALE, **columns}, _signature(file))
    check_curves_file(results, file, digests)
    return digests.write(results, file, data)


def field_tables(
    store: Store, published: Iterable[tuple[Publication, str | None]], names: Collection[str]
) -> dict[str, Described]:
    """The tables called ``names``, joined across publications, each given with its curves file."""
    parts: dict[str, list[_Source]] = {}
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
                parts.setdefault(name, []).append((product, well, stale))
    tables = {name: _concatenate(list(_marked(store, found))) for name, found in parts.items()}
    for name, columns in RECORD_TABLES.items():
        table = {
            key: as_column([row[index] for row in rows[name]], column)
            for index, (key, column) in enumerate(columns.items())
        }
        tables[name] = table, columns
    return tables


def write_tables(
    results: ResultFiles, tables: Mapping[str, Described], digests: DigestCache
) -> dict[str, str]:
    """Write each table as Parquet and CSV, and return the files' digests."""
    files: dict[str, bytes | memoryview] = {}
    # Readers start from the table of wells, so it goes last.
    for name, (table, columns) in sorted(tables.items(), key=lambda item: item[0] == "wells"):
        files[f"{name}.parquet"] = to_parquet(table, columns, _signature(f"{name}.parquet"))
        files[f"{name}.csv"] = _to_csv(table, columns)
    return results.write(files, digests)


def damaged(results: Folder, file: str) -> InputError:
    """The error for a result that cannot be read."""
    cause = "this result is missing or damaged. `lithoflow run` writes it again."
    return InputError(cause, results.path(file))


def _signature(file: str) -> dict[str, str]:
    """Marks a file as ours. It holds the file's name, so a user's renamed copy is not."""
    return {"lithoflow.format": str(FORMAT), SIGNATURE: file}


def _marked(store: Store, sources: list[_Source]) -> Iterator[Described]:
    """Stored tables, with the well and the staleness of each row."""
    products, wells, stale = zip(*sources, strict=True)
    done = 0
    for table, columns, counts in store.tables(products):
        these = slice(done, done := done + len(counts))
        named = {} if wells[0] is None else {"WELL": np.array(wells[these], object).repeat(counts)}
        table = {**named, **table, "STALE": np.array(stale[these], float).repeat(counts)}
        yield table, {"WELL": WELL, "STALE": STALE, **columns}


def _concatenate(parts: list[Described]) -> Described:
    columns = {name: meanings[name] for table, meanings in parts for name in table}
    columns["STALE"] = columns.pop("STALE")
    filled = [table for table, _ in parts if len(table["STALE"])] or [parts[0][0]]

    def values(name: str, table: Table) -> Any:
        if name in table:
            return table[name]
        like = next((other[name] for other in filled if name in other), np.empty(0))
        blank = {"O": None, "M": np.datetime64("NaT", "us")}.get(like.dtype.kind, np.nan)
        return np.full(len(table["STALE"]), blank)

    return {name: np.concatenate([values(name, t) for t in filled]) for name in columns}, columns


def _to_csv(table: Table, columns: Mapping[str, Column]) -> bytes:
    def cells(name: str) -> Iterator[Any]:
        flag = columns[name].unit == FLAG
        values = zip(table[name].tolist(), is_missing(table[name]).tolist(), strict=True)
        return (None if missing else bool(v) if flag else v for v, missing in values)

    return to_csv(chain([list(table)], zip(*map(cells, table), strict=True)))
