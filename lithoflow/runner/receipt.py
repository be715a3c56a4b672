"""Seeing that a whole project is unchanged, without reading it or loading its stages.

A run that leaves nothing to do stores a receipt: the code and the project file that it had, and
the stamp of every input, pack and result. While all of that holds, another run would do nothing.
"""

from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from lithoflow.engine.status import StageReport
from lithoflow.project.locations import Places
from lithoflow.project.project_digest import project_digest
from lithoflow.runner.run import Run, place_of
from lithoflow.storage.digests import DigestCache
from lithoflow.storage.ownership import LEDGER
from lithoflow.storage.results import UNFINISHED
from lithoflow.storage.states import LAST_ROUND
from lithoflow.storage.watched import Seen, is_as_seen

if TYPE_CHECKING:
    from lithoflow.runner.scheduler import Scheduler

_RECORDS = ("store.json", "index.json", "wells.json", "results.json")


def idle_run(home: Places) -> Run | None:
    """What a run of the whole project would report, if it is known to have nothing to do."""
    try:
        receipt = home.store.record("receipt")
        if receipt is None or receipt["project"] != project_digest(home.file):
            return None
    except OSError:
        return None  # the run itself will say what is wrong
    folders = {"inputs": home.folder, "store": home.store.folder, "results": home.results}
    if not all(is_as_seen(folder, receipt[name]) for name, folder in folders.items()):
        return None
    endings = receipt["endings"]
    stages = [
        StageReport(well, *report)
        for well, ending in receipt["wells"]
        for report in endings[ending]
    ]
    return Run(stages, place_of(home.results))


def leave(scheduler: "Scheduler") -> None:
    """Store the receipt of a run that has published its results, unless it left work to do."""
    prepared, context = scheduler.prepared, scheduler.prepared.context
    jobs = [*prepared.wells, prepared.field]
    outcomes = [scheduler.outcomes[job.name] for job in jobs]
    is_complete = all(LAST_ROUND in outcome.state["rounds"] for outcome in outcomes)
    if not (prepared.watched.is_sure and is_complete and scheduler.states.are_current()):
        return
    with suppress(OSError):  # without it, the next run only takes longer
        results = _tables(prepared.home)
        for job, outcome in zip(jobs, outcomes, strict=True):
            if job.curves_file and (known := outcome.state["curves"]):
                results[job.curves_file] = known[1:-1]
        stored = {name: list(context.store.folder.stamp(name)) for name in _RECORDS}
        for pack in context.store.packs.index.entries.values():
            stored |= {name: known[:-1] for name, known in pack["files"].items()}
        endings: dict[Any, int] = {}  # most wells end alike
        wells = [
            (outcome.well, endings.setdefault(_ending(outcome.reports.values()), len(endings)))
            for outcome in outcomes
        ]
        receipt = {
            "project": prepared.digest,
            "inputs": prepared.watched.seen,
            "store": Seen(stamps={**stored}, listings={}),
            "results": Seen(stamps=results, listings={}),
            "endings": list(endings),
            "wells": wells,
        }
        context.store.put_record("receipt", receipt)


def _tables(home: Places) -> dict[str, list[int] | None]:
    """The stamps that the tables have while they are as they were written."""
    record = home.store.record("results")
    digests = DigestCache(record["seen"])
    stamps = {UNFINISHED: None, LEDGER: list(home.results.stamp(LEDGER))}
    for name, content in record["files"].items():
        is_sound = digests.holds(home.results, name, content)
        stamps[name] = digests.entries[name][:-1] if is_sound else []
    return stamps


def _ending(reports: Iterable[StageReport]) -> tuple[tuple[str, str, str], ...]:
    """What the next run would say of a well's stages."""
    return tuple(
        (r.stage, r.status, r.reason)
        if r.status == "skipped"
        else (r.stage, "cached", "up to date")
        for r in reports
    )
