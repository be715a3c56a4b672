"""Bringing the field's tables in ``results/`` up to date."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager
from typing import Any

from lithoflow.engine.registry import published_tables
from lithoflow.project.jobs import PUBLISH, RunContext
from lithoflow.runner.run_summary import summarise
from lithoflow.storage import publication as publications
from lithoflow.storage import results
from lithoflow.storage.digests import DigestCache, digest_of
from lithoflow.storage.disk import TEMPORARY
from lithoflow.storage.lock import locked
from lithoflow.storage.publication import Publication
from lithoflow.storage.runs import Listing
from lithoflow.storage.store import Damaged, Store


def sole_writer(store: Store, say: Callable[[str], None]) -> AbstractContextManager[bool]:
    """Keep other runs out, and yield whether one had to be waited for."""
    return locked(store.folder, lambda: say("Waiting for another run of this project to end"))


def begin(context: RunContext) -> None:
    """Mark the results as being written."""
    context.results.write(results.UNFINISHED, b"")


def finish(context: RunContext) -> None:
    """Mark the results as whole."""
    context.results.remove(results.UNFINISHED)


def was_stopped(context: RunContext) -> bool:
    """Whether the last run ended while it was writing. What it left half written is deleted."""
    if not context.results.exists(results.UNFINISHED):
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
    digests = DigestCache(record["seen"])
    return all(
        digests.holds(context.results, file, digest) for file, digest in record["files"].items()
    )


def publish(context: RunContext, listing: Listing) -> None:
    """Write the field's tables, and remove the results that no longer belong."""
    curves: list[str] = []

    def published() -> Iterator[tuple[Publication, str | None]]:
        for _, name, file in listing:
            if (publication := publications.load(context.store, name)) is None:
                raise Damaged("the record of a well is missing or damaged")
            has_file = file is not None and "DEPTH" in publications.curves_of(publication)
            curves.extend([file] if file and has_file else [])
            yield publication, file if has_file else None

    digests = DigestCache()
    tables = results.field_tables(context.store, published(), published_tables())
    files = results.write_tables(context.results, tables, digests)
    results.remove_others(context.results, {*files, *curves})
    record = {
        "key": _key(context, listing),
        "listing": listing,
        "files": files,
        "seen": digests.entries,
        "overview": summarise({name: table for name, (table, _) in tables.items()}),
    }
    context.store.put_record("results", record)


def refresh_report(context: RunContext, name: str) -> None:
    """Bring the report up to date, if there is one."""
    if context.results.exists("report/index.html"):
        from lithoflow.report.site import build

        build(context.results, name, context.depth_unit)


def _key(context: RunContext, listing: Listing) -> str:
    return digest_of([context.code[PUBLISH], sorted(published_tables()), listing])
