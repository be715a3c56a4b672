"""The published results as LAS, CSV, xlsx, PDF or grids, with depths in the project's unit."""

import os
import warnings
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any, Literal, NamedTuple

import numpy as np

from lithoflow.errors import InputError
from lithoflow.formats.logs.channels import Channel, Header
from lithoflow.formats.logs.las.writer import Entry, write_las
from lithoflow.formats.names import is_identifier
from lithoflow.formats.tables.writer import MAX_SHEET_ROWS, to_csv, to_workbook
from lithoflow.project.jobs import prepare
from lithoflow.results.dataframes import read_results
from lithoflow.results.export_files import ExportFiles
from lithoflow.results.export_maps import grid_files
from lithoflow.results.export_pdf import Paper, Printer
from lithoflow.results.staleness import outdated
from lithoflow.runner.scheduler import Request, Scheduler
from lithoflow.storage import publication as publications
from lithoflow.storage.columns import FLAG, TEXT, from_parquet, is_missing
from lithoflow.storage.folder import Folder
from lithoflow.storage.lengths import in_depth_unit
from lithoflow.storage.results import STALE, Described, damaged
from lithoflow.storage.store import Damaged, Store
from lithoflow.storage.versions import NOT_RECORDED, in_words

Format = Literal["las", "csv", "xlsx", "pdf", "asc"]

_WELL_SHEETS = ("summary", "parameters", "versions")
_STALE_REMARK = "STALE: these results are from an earlier run, and are not up to date."
_ORIGINS = {"default": "assumed", "estimated": "estimated"}


@dataclass
class Export:
    """What was written, and which wells' results were stale or absent."""

    folder: str
    files: list[str] = field(default_factory=list)
    stale: list[str] = field(default_factory=list)
    absent: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def export(
    project: str | os.PathLike[str],
    kind: Format,
    wells: Sequence[str] = (),
    paper: Paper | None = None,
) -> Export:
    """Write ``export/<kind>`` in the results. ``wells`` are names or glob patterns."""
    with warnings.catch_warnings(action="ignore"):  # unfinished results are marked as stale
        results = read_results(project)
    prepared = prepare(project)
    chosen = Scheduler(prepared, Request(wells)).selected
    listing = _read(results.folder, "wells.parquet")[0]
    status = dict(zip(listing["WELL"], listing["STATUS"], strict=True))
    curves = dict(zip(listing["WELL"], listing["FILE"], strict=True))
    stale = outdated(prepared) | {well for well in status if status[well] == "stale"}
    names = sorted(str(well) for well in chosen if status.get(well, "none") != "none")

    def read(file: str) -> Described:
        described = _marked(_read(results.folder, file), {*chosen, None}, stale)
        unit = prepared.context.depth_unit
        return _rounded(in_depth_unit(described, unit, results.folder), unit)

    uwis = {job.name: next(filter(is_identifier, job.aliases), "") for job in prepared.wells}
    tables = {name: read(f"{name}.parquet") for name in results.tables}
    folder = results.folder / "export" / kind
    done = Export(folder.root, stale=[well for well in names if well in stale])
    done.absent = sorted({str(well) for well in chosen} - {*names})

    stems = {well: PurePosixPath(curves[well]).stem for well in names if curves[well]}
    is_log = kind in ("las", "pdf")
    files = {w: f"{s}.{kind}" if is_log else f"curves/{s}.{kind}" for w, s in stems.items()}
    if kind == "asc":
        files = {}
    headers = _headers(prepared.context.store, files) if is_log else {}
    field_files = _field_files(kind, tables)

    def contents() -> Iterator[tuple[str, bytes]]:
        for well, file in files.items():
            about = _About(well, well in stale, uwis[well], headers.get(well, {}))
            yield file, _well_file(kind, about, read(curves[well]), tables)
        yield from field_files.items()

    def drawings() -> Iterator[tuple[str, bytes]]:
        printer = Printer(prepared, paper or Paper(), done.warnings)
        for well, data in printer.logs({w: curves[w] for w in files}, done.stale, headers):
            yield files[well], data

    own = ExportFiles(folder)
    own.check([*files.values(), *field_files])
    done.files = own.write_all(drawings() if kind == "pdf" else contents())
    own.keep_only(set(own.written) if wells and kind != "asc" else set(done.files))
    return done


class _About(NamedTuple):
    """What a well's file says besides its results."""

    well: str
    stale: bool
    uwi: str
    header: Header


def _read(results: Folder, file: str) -> Described:
    try:
        return from_parquet(results.read(file))
    except (FileNotFoundError, ValueError, LookupError, TypeError):
        raise damaged(results, file) from None


def _headers(store: Store, wells: Collection[str]) -> dict[str, Header]:
    """The header of the logs behind each published well, if the store still has it."""
    headers = {}
    for well, name, _ in (store.record("results") or {}).get("listing", ()):
        publication = publications.load(store, name) if well in wells else None
        if publication and (product := publications.tables_of(publication).get("header")):
            with suppress(Damaged):
                table = store.table(product)[0]
                rows = zip(table["MNEMONIC"], table["VALUE"], table["UNIT"], strict=True)
                headers[well] = {key: (value, unit or "") for key, value, unit in rows}
    return headers


def _field_files(kind: Format, tables: dict[str, Described]) -> dict[str, bytes]:
    if kind == "csv":
        return {f"{name}.csv": to_csv(_rows(table)) for name, table in tables.items()}
    if kind == "xlsx":
        order = sorted(tables, key=lambda name: name != "summary")
        return {"field.xlsx": _workbook({name: tables[name] for name in order}, "the field")}
    return grid_files(tables) if kind == "asc" else {}


def _well_file(
    kind: Format, about: _About, curves: Described, tables: dict[str, Described]
) -> bytes:
    well, stale, uwi, header = about
    if kind == "csv":
        return to_csv(_rows(curves))
    own: dict[str, Described] = {
        name: _of(tables[name], {well}) for name in _WELL_SHEETS if name in tables
    }
    if kind == "xlsx":
        return _workbook({"curves": curves, **own}, well)
    table, columns = curves
    channels = [
        Channel("DEPT" if name == "DEPTH" else name, *columns[name], values)
        for name, values in table.items()
        if name not in ("WELL", "STALE")
    ]
    state = Entry("STATUS", "", "STALE" if stale else "current", "Whether this is up to date")
    remarks = [f"Evaluated with {_versions(own)}."]
    if stale:
        remarks.append(_STALE_REMARK)
    parameters = [state, *_parameters(own["parameters"])]
    return write_las(well, channels, parameters, remarks, uwi, header)


def _versions(tables: dict[str, Described]) -> str:
    if "versions" not in tables:
        return in_words(NOT_RECORDED)
    table = tables["versions"][0]
    return in_words(zip(table["PACKAGE"], table["VERSION"], strict=True))


def _parameters(described: Described) -> Iterator[Entry]:
    table = described[0]
    for row in (dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)):
        name = "_".join(filter(None, (row[key] for key in ("STAGE", "PARAMETER", "ZONE", "LITH"))))
        where = "".join(f" in {row[key]}" for key in ("ZONE", "LITH") if row[key])
        origin = _ORIGINS.get(row["ORIGIN"], f"set for the {row['ORIGIN']}")
        description = f"{row['SECTION']} {row['PARAMETER']}{where}, {origin}"
        yield Entry(name, row["UNIT"] or "", row["VALUE"] or "", description)


def _of(described: Described, wells: Collection[str | None]) -> Described:
    table, columns = described
    if "WELL" not in table:
        return described
    rows = np.array([well in wells for well in table["WELL"]], dtype=bool)
    return {name: values[rows] for name, values in table.items()}, columns


def _marked(described: Described, wells: set[str | None], stale: set[str | None]) -> Described:
    """The rows of some wells, each with STALE as it is now, not as it was when published."""
    table, columns = _of(described, wells)
    size = len(next(iter(table.values())))
    now = np.array([well in stale for well in table.get("WELL", [None] * size)], dtype=float)
    return {**table, "STALE": np.fmax(now, table.get("STALE", 0))}, {**columns, "STALE": STALE}


def _rounded(described: Described, unit: str) -> Described:
    """Lengths without the last digits, which conversion disturbs."""
    table, columns = described
    lengths = (name for name in table if columns[name].unit == unit)
    return table | {name: np.round(table[name].astype(float), 6) for name in lengths}, columns


def _rows(described: Described) -> Iterator[Sequence[Any]]:
    table, columns = described

    def cells(name: str) -> list[Any]:
        values = table[name] != 0 if columns[name].unit == FLAG else table[name]
        values = values.astype(object)
        values[is_missing(table[name])] = None
        return list(values)

    units = {name: columns[name].unit for name in table}
    yield [name if unit in ("", FLAG, TEXT) else f"{name} ({unit})" for name, unit in units.items()]
    yield from zip(*map(cells, table), strict=True)


def _workbook(tables: dict[str, Described], whose: str) -> bytes:
    for name, (table, _) in tables.items():
        if len(table["STALE"]) >= MAX_SHEET_ROWS:
            raise InputError(f"the {name} of {whose} have more rows than a sheet holds. Use csv.")
    return to_workbook({name: _rows(table) for name, table in tables.items()})
