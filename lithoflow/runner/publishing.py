"""Bringing the field's tables in ``results/`` up to date."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from lithoflow.engine.registry import published_tables
from lithoflow.errors import ProjectError, listed
from lithoflow.project.jobs import PUBLISH, PreparedProject, RunContext
from lithoflow.project.locations import Places, check_field, check_owner, claim_store, owner_name
from lithoflow.runner.field_tables import SUMMARISED, FieldTables
from lithoflow.runner.run_summary import in_brief, summarise
from lithoflow.storage import publication as publications
from lithoflow.storage import results
from lithoflow.storage.digests import DigestCache, digest_of
from lithoflow.storage.disk import TEMPORARY
from lithoflow.storage.lock import check_held, extend, locked
from lithoflow.storage.ownership import REPLACED, Occupied, read_ledger
from lithoflow.storage.result_files import ResultFiles, check_new_store
from lithoflow.storage.runs import Listing
from lithoflow.storage.store import FOLDER, Store


def sole_writer(store: Store, say: Callable[[str], None]) -> AbstractContextManager[bool]:
    """Keep other runs out, and yield whether one had to be waited for."""
    if Path(store.folder.root).name != FOLDER and store.record("store") is None:
        check_new_store(store.folder)
    return locked(store.folder, lambda: say("Waiting for another run of this project to end"))


def claim(context: RunContext, project: str | Path, files: Iterable[str | None]) -> None:
    """Make the results a project file's own, unless one of ``files`` is taken. Hold the lock."""
    extend(context.store.folder, context.results)
    own = _own(context)
    check_owner(Path(project), context.results, own.project)
    names = list(filter(None, files))
    check_field(context.results, context.store, set(own.written), set(names))
    try:
        own.check(names)
        _is_marked(context)
    except Occupied as error:
        raise ProjectError(f"{error.strerror}.", error.filename) from None
    own.project = owner_name(Path(project), context.results)
    own.save()
    claim_store(Path(project), context.store)


def keep_edited_curves(context: RunContext, stamps: Mapping[str, list[Any]]) -> list[str]:
    """Copy edited curves files to the store, and return what to tell. ``stamps`` are as written."""
    own = _own(context)

    def is_touched(file: str) -> bool:
        try:
            return file in own.written and list(context.results.stamp(file)) != stamps[file]
        except (FileNotFoundError, NotADirectoryError):
            return False

    own.keep_edits(filter(is_touched, stamps))
    return own.notices


def files_of(prepared: PreparedProject) -> list[str | None]:
    """The files that a run of a project may write in its results."""
    jobs = [*prepared.wells, prepared.field]
    written = {name for job in jobs for step in job.steps for name in step.writes}
    return [*_table_files(written), *(job.curves_file for job in prepared.wells)]


def files_of_listing(store: Store, listing: Listing) -> list[str | None]:
    """The files that publishing an earlier run writes."""
    shown = filter(None, (publications.load(store, name) for _, name, _ in listing))
    written = {name for publication in shown for name in publications.tables_of(publication)}
    return [*_table_files(written), *(file for _, _, file in listing)]


def begin(context: RunContext) -> None:
    """Mark the results as being written."""
    check_held(context.store.folder)
    _is_marked(context)
    context.results.write(results.UNFINISHED, b"")


def finish(context: RunContext) -> None:
    """Mark the results as whole."""
    check_held(context.store.folder)
    if _is_marked(context):
        context.results.remove(results.UNFINISHED)


def was_stopped(context: RunContext) -> bool:
    """Whether the last run ended while it was writing. What it left half written is deleted."""
    if not _is_marked(context):
        return False
    for file in [*context.results.find(".*.partial"), *context.results.find("curves/.*.partial")]:
        if TEMPORARY.fullmatch(file):
            context.results.remove(file)
    return True


def is_published(context: RunContext, listing: Listing) -> bool:
    """Whether the tables in ``results/`` are those of ``listing``, and untouched."""
    record: Mapping[str, Any] | None = context.store.record("results")
    if record is None or record["key"] != _key(context, listing):
        return False
    ledger = read_ledger(context.results)
    if ledger is None or not ledger["written"].keys() >= record["files"].keys():
        return False
    digests = DigestCache(record["seen"])
    return all(
        digests.holds(context.results, file, digest) for file, digest in record["files"].items()
    )


def publish(context: RunContext, listing: Listing, tables: FieldTables) -> list[str]:
    """Write the field's tables, remove results that no longer belong, and return what to tell."""
    own, earlier = _own(context), context.store.record("results") or {}
    departed = _departed(own, listing)
    digests = DigestCache(earlier.get("seen"))
    contents = {name: [context.code[PUBLISH], tables.digest(name)] for name in tables.products}
    files: dict[str, str] = {}
    for name, content in earlier.get("contents", {}).items():
        pair = {file: earlier["files"][file] for file in _files_of_table(name)}
        if content == contents.get(name) and _are_untouched(own, pair, digests):
            files |= pair
    changed = [name for name in contents if f"{name}.csv" not in files]
    check_held(context.store.folder)
    files |= results.write_tables(own, changed, tables.__getitem__, digests)
    check_held(context.store.folder)
    curves = filter(None, tables["wells"][0]["FILE"])
    own.keep_only({*files, *curves}, ("*.parquet", "curves/*.parquet"))
    record = {
        "key": _key(context, listing),
        "listing": listing,
        "sections": tables.keys,
        "contents": contents,
        "files": files,
        "seen": digests.entries,
        "versions": tables.versions,
        "overview": summarise({name: tables[name][0] for name in SUMMARISED if name in contents}),
        "volumes": in_brief(tables["volumes"][0]) if "volumes" in contents else [],
    }
    context.store.put_record("results", record)
    return [*departed, *own.notices]


def refresh_report(context: RunContext, home: Places, *, has_new_results: bool = True) -> None:
    """Bring the report up to date, if there is one, and its results or its plots have changed."""
    if context.results.exists(index := "report/index.html"):
        from lithoflow.parameters.plots import built_in, read_plots
        from lithoflow.report.rendering import is_ours
        from lithoflow.report.site import build, has_plots

        try:
            plots = read_plots(home.document, str(home.file))
        except ProjectError:  # an earlier run can be published while the project file is wrong
            plots = built_in()
        has_ledger = read_ledger(context.results / "report") is not None
        if not (has_ledger or is_ours("index.html", context.results.read(index))):
            return
        if has_new_results or not has_plots(context.results, plots):
            spare = context.store.folder / REPLACED
            build(context.results, home.name, context.depth_unit, spare, plots=plots)


def _table_files(written: set[str]) -> list[str]:
    tables = [*sorted(written.intersection(published_tables())), *results.RECORD_TABLES]
    return [file for table in tables for file in _files_of_table(table)]


def _files_of_table(name: str) -> list[str]:
    return [f"{name}.csv", f"{name}.parquet"]


def _are_untouched(own: ResultFiles, files: Mapping[str, str], digests: DigestCache) -> bool:
    return all(
        file in own.written and digests.holds(own.folder, file, content)
        for file, content in files.items()
    )


def _own(context: RunContext) -> ResultFiles:
    return ResultFiles(context.results, context.store.folder / REPLACED)


def _is_marked(context: RunContext) -> bool:
    """Whether the results are marked as being written. Raises Occupied for a user's namesake."""
    try:
        size = context.results.stamp(results.UNFINISHED).size
    except (FileNotFoundError, NotADirectoryError):
        return False
    if size:
        raise Occupied(context.results.path(results.UNFINISHED))
    return True


def _departed(own: ResultFiles, listing: Listing) -> list[str]:
    """A notice of the wells that the results show, and the project no longer has."""
    gone = sorted(set(own.wells()) - {well for well, _, _ in listing})
    if not gone:
        return []
    verb, whose = ("is", "its") if len(gone) == 1 else ("are", "their")
    return [f"{listed(gone, 10)} {verb} no longer in the project, so {whose} results were removed."]


def _key(context: RunContext, listing: Listing) -> str:
    return digest_of([context.code[PUBLISH], sorted(published_tables()), listing])
