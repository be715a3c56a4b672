"""One assignment from start to finish: walk the job's steps, then publish its curves."""

from dataclasses import dataclass, replace
from typing import Any, TypedDict

from lithoflow.engine.namespace import Cause
from lithoflow.engine.status import Perform, StageReport
from lithoflow.project.jobs import PUBLISH, RunContext
from lithoflow.runner.partial_files import unfinished_copies
from lithoflow.runner.provenance import publication_of
from lithoflow.runner.walk import Assignment, Walk, describe
from lithoflow.storage import publication as publications
from lithoflow.storage.digests import DigestCache, digest_of
from lithoflow.storage.publication import Publication
from lithoflow.storage.results import write_curves
from lithoflow.storage.store import Damaged, Product

WORKER_DIED = "the process that was working on it died, perhaps for lack of memory."


class State(TypedDict):
    """What the store remembers of a well between runs. Losing it costs no recomputation."""

    seen: dict[str, list[Any]]  # the entries of a DigestCache
    last: dict[str, str]
    publication: str | None
    curves: list[str]  # what the published curves file was written from, and its digest


@dataclass(frozen=True)
class Outcome:
    """What came of an assignment. It holds references, never arrays."""

    well: str | None
    reports: dict[str, StageReport]
    due: list[str]
    settled: list[str]
    """The stages that need not run again at later levels."""
    tables: dict[str, Product]
    unsettled: dict[str, Cause]
    publication: str | None
    recorded: bool
    """Whether the store's record of the well, and its curves in ``results/``, are up to date."""


def plan_well(assignment: Assignment) -> Outcome:
    """What an assignment would do. Computes and writes nothing."""
    context, file = assignment.context, assignment.job.curves_file
    state = read_state(context, assignment.job.name)
    walk = Walk(assignment, DigestCache(state["seen"]), state["last"])
    walk.run(None)
    if walk.due or not assignment.publish:
        return _outcome(walk, state["publication"], recorded=not walk.due)
    earlier = publications.load(context.store, state["publication"])
    publication = publication_of(walk, earlier)
    recorded = publication == earlier and _holds_curves(walk, file, publication, state)
    recorded &= (walk.digests.entries, walk.last) == (state["seen"], state["last"])
    return _outcome(walk, state["publication"], recorded=recorded)


def run_well(assignment: Assignment, perform: Perform | None) -> Outcome:
    """Compute what is stale. A stage's failure is in the outcome, and is never raised."""
    context, name = assignment.context, assignment.job.name
    state = read_state(context, name)
    for attempts_left in reversed(range(len(assignment.job.steps) + 1)):
        walk = Walk(assignment, DigestCache(state["seen"]), state["last"])
        try:
            walk.run(perform)
            if refused := {report.stage: report for report in unfinished_copies(walk)}:
                walk = Walk(_with_failures(assignment, refused), walk.digests, state["last"])
                walk.run(None)
            if assignment.publish:
                _publish(walk, state)
            state["seen"], state["last"] = walk.digests.entries, walk.last
            context.store.put_record(state_name(name), state)
            break
        except (Damaged, OSError) as error:
            # The store has dropped a damaged artifact by now, so the next walk recomputes it.
            if isinstance(error, OSError) or not attempts_left:
                return _unpublished(walk, error)
    return _outcome(walk, state["publication"], recorded=True)


def outcome_after_crash(assignment: Assignment, error: BaseException) -> Outcome:
    """The outcome of an assignment whose worker ended before it did."""
    stage = next(iter(plan_well(assignment).due), PUBLISH)
    failure = StageReport(assignment.job.name, stage, "failed", describe(error))
    outcome = run_well(_with_failures(assignment, {stage: failure}), None)
    return replace(outcome, reports={**outcome.reports, stage: failure})


def read_state(context: RunContext, well: str | None) -> State:
    """The store's record of a well, or of the field."""
    state: State | None = context.store.record(state_name(well))
    return state or State(seen={}, last={}, publication=None, curves=[])


def note_published(context: RunContext, well: str | None, publication: str | None) -> None:
    """Record that a well now shows a publication which no run has just made."""
    state = read_state(context, well)
    state["publication"], state["curves"] = publication, []
    context.store.put_record(state_name(well), state)


def state_name(well: str | None) -> str:
    """What the store calls its record of a well, or of the field."""
    return "field" if well is None else f"wells/{digest_of(well)}"


def _with_failures(assignment: Assignment, failures: dict[str, StageReport]) -> Assignment:
    return replace(assignment, earlier={**assignment.earlier, **failures}, only=frozenset())


def _unpublished(walk: Walk, error: Exception) -> Outcome:
    """A well whose results cannot be written keeps its earlier ones, marked as stale."""
    name = walk.job.name
    walk.reports[PUBLISH] = StageReport(name, PUBLISH, "failed", describe(error))
    state = read_state(walk.context, name)
    try:
        _publish(walk, state)
    except (Damaged, OSError):
        # Its curves file cannot be marked, but the field's tables still can.
        state["publication"] = publications.save(walk.context.store, _publication(walk, state))
    return _outcome(walk, state["publication"], recorded=False)


def _publication(walk: Walk, state: State) -> Publication:
    store = walk.context.store
    publication = publication_of(walk, publications.load(store, state["publication"]))
    if publication["status"] == "stale" and not publications.is_intact(store, publication):
        return publication_of(walk, None)
    return publication


def _publish(walk: Walk, state: State) -> None:
    context, file = walk.context, walk.job.curves_file
    publication = _publication(walk, state)
    if file and not _holds_curves(walk, file, publication, state):
        curves = walk.loader.curves(publications.curves_of(publication))
        written = write_curves(context.results, file, publication, curves, walk.digests)
        state["curves"] = [_curves_key(context, file, publication), written]
    state["publication"] = publications.save(context.store, publication)


def _holds_curves(walk: Walk, file: str | None, publication: Publication, state: State) -> bool:
    if file is None or "DEPTH" not in publications.curves_of(publication):
        return True
    key, written = state["curves"] or ["", ""]
    current = key == _curves_key(walk.context, file, publication)
    return current and walk.digests.holds(walk.context.results, file, written)


def _curves_key(context: RunContext, file: str, publication: Publication) -> str:
    curves = [[n, p.digest, *p.column] for n, p in publications.curves_of(publication).items()]
    return digest_of(
        [context.code[PUBLISH], file, publication["well"], publication["status"], curves]
    )


def _outcome(walk: Walk, publication: str | None, *, recorded: bool) -> Outcome:
    given, names = walk.assignment, walk.names
    tables = {n: p for n, p in names.products.items() if p.unit is None and n not in given.given}
    unsettled = {n: c for n, c in names.unsettled.items() if n not in given.unsettled}
    reached = [step.name for step in walk.job.steps if step.level <= given.level]
    settled = [
        name
        for name, report in walk.reports.items()
        if name in reached and report.status != "stale"
    ]
    return Outcome(
        walk.job.name, walk.reports, walk.due, settled, tables, unsettled, publication, recorded
    )
