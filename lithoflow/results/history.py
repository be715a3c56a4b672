"""Earlier runs: recording them, finding them, and publishing one again."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime

from lithoflow.engine.registry import stages
from lithoflow.errors import InputError, ProjectError
from lithoflow.project.jobs import RunContext
from lithoflow.project.locations import Places
from lithoflow.project.stage_code import current_code
from lithoflow.results.diff import input_changes
from lithoflow.runner.field_tables import FieldTables
from lithoflow.runner.publishing import (
    begin,
    claim,
    files_of_listing,
    finish,
    keep_edited_curves,
    publish,
    refresh_report,
    sole_writer,
)
from lithoflow.storage import publication as publications
from lithoflow.storage import runs
from lithoflow.storage.digests import DigestCache
from lithoflow.storage.results import write_curves
from lithoflow.storage.runs import Changes, Listing, RunRecord
from lithoflow.storage.states import States
from lithoflow.storage.store import Store
from lithoflow.storage.versions import Versions


def record(
    store: Store,
    listing: Listing,
    versions: Versions,
    ran: int = 0,
    failed: Sequence[str] = (),
    asked: Changes | None = None,
) -> None:
    """Add a run to the history, unless it computed nothing and shows what the last one did."""
    last = max(runs.numbers(store), default=0)
    before = runs.load(store, last)
    if before and before["listing"] == listing and not ran:
        return
    changes = input_changes(store, before["listing"] if before else [], listing)
    run = RunRecord(
        number=last + 1,
        time=datetime.now(UTC).isoformat(timespec="seconds"),
        ran=ran,
        failed=list(failed),
        changes={**(asked or {}), **changes},
        listing=listing,
        versions=versions,
    )
    runs.save(store, run)


def history(store: Store) -> list[RunRecord]:
    """The runs that the store holds, oldest first."""
    return [run for number in runs.numbers(store) if (run := runs.load(store, number))]


def find_run(store: Store, number: int) -> RunRecord:
    """A run by its number. Raises ProjectError."""
    if (run := runs.load(store, number)) is None:
        raise ProjectError(f"there is no run {number}. `lithoflow history` lists those kept.")
    return run


def two_runs(store: Store, chosen: Sequence[int]) -> tuple[RunRecord, RunRecord]:
    """The runs to compare: both as chosen, one and the latest, or the latest two."""
    latest = runs.numbers(store)[-2:]
    pair = [*chosen, *latest[-1:]][:2] if chosen else latest
    if len(pair) < 2:
        there = "is only one run" if latest else "are no runs yet"
        raise ProjectError(f"there {there}, so there is nothing to compare.")
    if pair[0] == pair[1]:
        find_run(store, pair[0])
        raise ProjectError(f"run {pair[0]} would be compared with itself. Name an earlier one.")
    return find_run(store, pair[0]), find_run(store, pair[1])


def publish_again(home: Places, number: int, say: Callable[[str], None]) -> None:
    """Make the results those of an earlier run. If any of it is gone, nothing is changed."""
    store = home.store
    find_run(store, number)
    context = RunContext(home.folder, store, home.results, home.depth_unit, current_code())
    with sole_writer(store, say):
        store.packs.survey()
        run = find_run(store, number)
        if gone := [well or "the field" for well, name, _ in run["listing"] if _gone(store, name)]:
            raise InputError(
                f"run {number} cannot be published: stored results of {', '.join(gone[:5])} are "
                "missing or damaged. Put its parameters back in the project file, and run."
            )
        claim(context, home.file, files_of_listing(store, run["listing"]))
        store.create()
        tables = FieldTables(context, run["listing"])
        begin(context)
        for notice in keep_edited_curves(context, {f: [] for _, _, f in run["listing"] if f}):
            say(notice)
        States(store).show({well: name for well, name, _ in run["listing"]})
        for _, name, file in run["listing"]:
            publication = publications.load(store, name)
            if publication and file and "DEPTH" in (curves := publications.curves_of(publication)):
                write_curves(
                    context.results,
                    file,
                    publication,
                    store.curves(curves),
                    DigestCache(),
                    stages(),
                )
        asked = {f"published run {number} again": [""]}
        record(store, run["listing"], tables.versions, failed=run["failed"], asked=asked)
        for notice in publish(context, run["listing"], tables):
            say(notice)
        finish(context)
        refresh_report(context, home)


def _gone(store: Store, name: str | None) -> bool:
    publication = publications.load(store, name)
    return publication is None or not publications.is_intact(store, publication)
