"""A run as a Prefect flow run."""

from collections.abc import Callable
from typing import Any, NamedTuple

import httpx
from prefect import State, flow
from prefect.states import Completed, Failed

from lithoflow.engine.prefect_task import FIELD
from lithoflow.errors import InputError, listed
from lithoflow.flows import notifications
from lithoflow.flows.batches import Workers
from lithoflow.flows.evaluation import Run, evaluate
from lithoflow.flows.run_names import run_name
from lithoflow.flows.server import WAY_OUT
from lithoflow.flows.task_runs import TaskRuns
from lithoflow.flows.watch import ServerLost
from lithoflow.runner.executor import Executor
from lithoflow.runner.scheduler import Progress, Scheduler
from lithoflow.runner.walk import describe

_MOST_FAILED = 20


class Work(NamedTuple):
    """A planned run, and what is to carry it out."""

    planned: Scheduler
    executor: Executor
    workers: Callable[[], Workers]
    progress: Progress = lambda done, total: None
    check_server: Callable[[], None] = lambda: None
    """Raises if the Prefect server is lost."""

    @property
    def name(self) -> str:
        """What its flow run is called."""
        return run_name(self.planned)


def as_flow_run(work: Work) -> Run:
    """Evaluate a project in a flow run of its own, which within a user's flow is a subflow run."""
    prepared, request = work.planned.prepared, work.planned.request
    finished: list[Run] = []
    raised: list[Exception] = []

    def field(project: str, wells: list[str], force: list[str]) -> Any:
        """Run what is stale, and publish the results."""
        try:
            with notifications.heartbeats(), notifications.failure_announced(project):
                run = in_flow_run(work)
        except Exception as error:
            raised.append(error)
            return Failed(message=describe(error))
        finished.append(run)
        return concluded(work, run)

    # As text, the name would be read as a template.
    named = flow(name=notifications.FLOW, flow_run_name=lambda: work.name, persist_result=False)
    try:
        state = named(field)(prepared.path, [*request.wells], [*request.force], return_state=True)
        if not (finished or raised):
            state.result()
    except (ServerLost, httpx.HTTPError) as error:
        # If the run itself came to an end, only its record is at fault.
        if not (finished or raised):
            work.check_server()
            cause = f"The Prefect server did not take the run ({type(error).__name__})."
            raise InputError(f"{cause} Nothing was run. Try again, or {WAY_OUT}") from None
    if raised:
        raise raised[0]
    return finished[0]


def in_flow_run(work: Work) -> Run:
    """Evaluate a project within the current flow run."""
    planned, prepared = work.planned, work.planned.prepared
    compute = TaskRuns(prepared, work.workers, work.check_server, work.progress)
    record = work.executor.locally
    return evaluate(prepared, planned.request, compute, record, lambda done, total: None, planned)


def concluded(work: Work, run: Run) -> State[Any]:
    """Leave an account of a run, and return its state: failed, if any well has."""
    notifications.announce(work.planned.prepared, run)
    notifications.leave_artifacts(work.planned.prepared, run)
    if failed := list(dict.fromkeys(report.well or FIELD for report in run.failed)):
        return Failed(message=f"Failed: {listed(failed, _MOST_FAILED)}")
    ran = sum(report.status == "ran" for report in run.stages)
    return Completed(message=f"{ran:,} of {len(run.stages):,} stages ran. Results: {run.results}")
