"""Whether the published results are still what the project would give."""

from collections.abc import Iterator, Sequence

from lithoflow.project.jobs import PreparedProject
from lithoflow.runner.scheduler import Request, Scheduler
from lithoflow.runner.walk import Assignment, Walk
from lithoflow.runner.well_run import Outcome, plan_well, read_state
from lithoflow.storage import publication as publications
from lithoflow.storage.digests import DigestCache


def outdated(prepared: PreparedProject) -> set[str | None]:
    """The wells whose results a run would change, with None for the field. Writes nothing."""
    found: set[str | None] = set()

    def compare(assignments: Sequence[Assignment]) -> Iterator[Outcome]:
        # Going back to an earlier value leaves nothing to compute, but other results to publish.
        for assignment in assignments:
            state = read_state(prepared.context, assignment.job.name)
            walk = Walk(assignment, DigestCache(state["seen"]), state["last"])
            walk.run(None)
            shown = publications.load(prepared.context.store, state["publication"])
            keys = {origin["key"] for origin in shown["origins"]} if shown else set()
            if keys != {done.key for done in walk.done.values()}:
                found.add(assignment.job.name)
            yield plan_well(assignment)

    scheduler = Scheduler(prepared, Request(), record=compare)
    scheduler.run()
    return found | {report.well for report in scheduler.reports if report.status == "stale"}
