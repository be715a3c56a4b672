"""What every run does, with Prefect or without: lock the project, evaluate it, and publish."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from lithoflow.errors import InputError
from lithoflow.project.jobs import PreparedProject, prepare
from lithoflow.results import history
from lithoflow.runner import receipt
from lithoflow.runner.field_tables import FieldTables
from lithoflow.runner.outcome import Outcome
from lithoflow.runner.publishing import (
    begin,
    claim,
    files_of,
    finish,
    is_published,
    keep_edited_curves,
    publish,
    refresh_report,
    sole_writer,
    was_stopped,
)
from lithoflow.runner.run import Run as Run
from lithoflow.runner.run import place_of
from lithoflow.runner.scheduler import Dispatch, Progress, Request, Scheduler
from lithoflow.runner.walk import Assignment, describe
from lithoflow.storage.folder import is_url
from lithoflow.storage.runs import Listing
from lithoflow.storage.store import Damaged

_NOTHING_LOST = "The next run goes on from the stages that have finished."


def plan_run(prepared: PreparedProject, request: Request) -> Scheduler:
    """What a run would do, found without computing or writing anything."""
    scheduler = Scheduler(prepared, request)
    scheduler.run()
    return scheduler


def would_publish(scheduler: Scheduler) -> bool:
    """Whether a run would write results, as it does after going back to a cached parameter."""
    recorded = all(outcome.recorded for outcome in scheduler.outcomes.values())
    return not (recorded and is_published(scheduler.prepared.context, _listing(scheduler)))


@contextmanager
def exclusively(
    prepared: PreparedProject, request: Request, say: Callable[[str], None]
) -> Iterator[PreparedProject]:
    """Wait for any other run of a project, and yield the project as it then stands."""
    Scheduler(prepared, request)  # a wrong request is refused before anything is written
    try:
        with sole_writer(prepared.context.store, say) as waited:
            yield (
                prepare(prepared.path, unattended=prepared.context.unattended)
                if waited
                else prepared
            )
    except Damaged as error:
        raise InputError(f"{error}. Run again to recompute it.") from None
    except OSError as error:
        in_use = isinstance(error, PermissionError) and not is_url(str(error.filename))
        hint = " If it is open in another program, close it." if in_use else ""
        raise InputError(f"cannot write {describe(error)}{hint} {_NOTHING_LOST}") from None


def evaluate(
    prepared: PreparedProject,
    request: Request,
    compute: Dispatch,
    record: Dispatch,
    progress: Progress,
    planned: Scheduler | None = None,
) -> Run:
    """Run what is stale in every well, and publish. The caller holds the project's lock.

    Every well that has changed goes to ``compute``. With ``planned``, only those do in which that
    plan found work, and the others go to ``record``.
    """
    context = prepared.context
    notices: list[str] = []

    def marked(dispatch: Dispatch, assignments: Sequence[Assignment]) -> Iterator[Outcome]:
        begin(context)
        writers = [(a.job.curves_file, a.state) for a in assignments if a.publish]
        if stamps := {file: state["curves"][1:-1] for file, state in writers if file}:
            notices.extend(keep_edited_curves(context, stamps))
        return dispatch(assignments)

    claim(context, prepared.path, files_of(prepared))
    context.store.create()
    prepared.inputs.save()
    stopped = was_stopped(context)
    dispatches = partial(marked, compute), partial(marked, record)
    scheduler = Scheduler(prepared, request, *dispatches, progress, planned)
    scheduler.run()
    done = Run(scheduler.reports, place_of(context.results), notices)
    listing = _listing(scheduler)
    outdated = stopped or not is_published(context, listing)
    if (ran := sum(report.status == "ran" for report in done.stages)) or outdated:
        failed = list(dict.fromkeys(report.well or "" for report in done.failed))
        forced = {f"{stage}: forced": [""] for stage in request.force}
        tables = FieldTables(context, listing)
        history.record(context.store, listing, tables.versions, ran, failed, forced)
        before = (context.store.record("results") or {}).get("listing", [])
        if outdated:
            begin(context)
            done = replace(done, notices=[*notices, *publish(context, listing, tables)])
        done = replace(done, updated=_updated(done, before, listing, tables))
    finish(context)
    # An older report must not show a failed well as current, nor fall behind with nobody to see.
    if context.unattended or (outdated and done.failed):
        refresh_report(context, prepared.home, has_new_results=outdated)
    receipt.leave(scheduler)
    return done


def _updated(run: Run, before: Listing, after: Listing, tables: FieldTables) -> list[str]:
    """A well that was only marked as stale has a new publication, but no new results."""
    shown = {well: publication for well, publication, _ in before}
    changed = {well for well, publication, _ in after if publication != shown.get(well)}
    changed |= {report.well for report in run.stages if report.status == "ran"}
    wells = tables["wells"][0]
    statuses = zip(wells["WELL"], wells["STATUS"], strict=True)
    return [well for well, status in statuses if status == "current" and well in changed]


def _listing(scheduler: Scheduler) -> Listing:
    jobs = [*scheduler.prepared.wells, scheduler.prepared.field]
    shown = {well: outcome.state["publication"] for well, outcome in scheduler.outcomes.items()}
    return [(job.name, shown[job.name], job.curves_file) for job in jobs]
