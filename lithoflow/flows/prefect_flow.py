"""A run as a Prefect flow: a task for each stale well, with its stages as nested tasks."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack
from contextvars import ContextVar
from functools import cache
from typing import Any

from prefect import State, Task, flow
from prefect.cache_policies import NO_CACHE
from prefect.futures import as_completed
from prefect.states import Completed, Failed
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from lithoflow.engine.code_digest import package_digest
from lithoflow.engine.prefect_task import FIELD, as_task_run
from lithoflow.errors import InputError, ProjectError
from lithoflow.flows import notifications
from lithoflow.flows.evaluation import Run, evaluate
from lithoflow.project.jobs import PreparedProject, RunContext
from lithoflow.runner.executor import Executor
from lithoflow.runner.scheduler import Progress, Request
from lithoflow.runner.walk import Assignment
from lithoflow.runner.well_run import WORKER_DIED, Outcome, outcome_after_crash, run_well

# A flow is sent to Dask with every task, so it must not carry the whole project in a closure.
_body: ContextVar[Callable[[], State[Any]]] = ContextVar("body")


def as_flow_run(
    prepared: PreparedProject, request: Request, executor: Executor, progress: Progress
) -> Run:
    """Evaluate a project in a flow run of its own."""
    finished: list[Run] = []

    def body() -> State[Any]:
        with notifications.failure_announced(prepared.path):
            finished.append(run := in_flow_run(prepared, request, executor, progress))
        return final_state(run)

    token = _body.set(body)
    try:
        named = flow(
            name=notifications.FLOW, flow_run_name=_name(prepared.name), persist_result=False
        )
        state = named(_field)(prepared.path, [*request.wells], [*request.force], return_state=True)
    finally:
        _body.reset(token)
    if not finished:
        state.result()
    return finished[0]


def in_flow_run(
    prepared: PreparedProject, request: Request, executor: Executor, progress: Progress
) -> Run:
    """Evaluate a project within the current flow run, and leave an account of it there."""
    with ExitStack() as stack:
        runner = cache(lambda: stack.enter_context(_task_runner(prepared.context, executor)))
        run = evaluate(
            prepared, request, lambda some: _dispatch(runner(), some), executor.locally, progress
        )
    notifications.report(prepared, run)
    return run


def final_state(run: Run) -> State[Any]:
    """A flow run fails, after all wells have ended, if any has failed."""
    if failed := list(dict.fromkeys(report.well or FIELD for report in run.failed)):
        return Failed(message=f"Failed: {', '.join(failed)}")
    ran = sum(report.status == "ran" for report in run.stages)
    return Completed(message=f"{ran:,} of {len(run.stages):,} stages ran.")


def _field(project: str, wells: list[str], force: list[str]) -> Any:
    """Run what is stale, and publish the results."""
    return _body.get()()


def _name(name: str) -> Callable[[], str]:
    return lambda: name  # as text, it would be read as a template


def _task_runner(
    context: RunContext, executor: Executor
) -> AbstractContextManager[TaskRunner[Any]]:
    if executor.dask is None:
        return ThreadPoolTaskRunner[Any](max_workers=executor.threads)
    try:
        from lithoflow.flows.dask_cluster import cluster
    except ModuleNotFoundError:
        raise ProjectError("--dask needs the dask extra: pip install prefect-dask") from None
    return cluster(executor.dask, context)


def _dispatch(runner: TaskRunner[Any], assignments: Sequence[Assignment]) -> Iterator[Outcome]:
    futures: dict[Any, Assignment] = {
        runner.submit(_well, {"name": a.job.name or FIELD, "parcel": _Parcel(a)}): a
        for a in assignments
    }
    for future in as_completed(list(futures)):
        try:
            result = future.result(raise_on_failure=False)
        except Exception as error:  # Dask has given up on a well that kills its workers
            result = InputError(WORKER_DIED) if type(error).__name__ == "KilledWorker" else error
        if isinstance(result, WellFailed):
            yield result.outcome
        else:
            yield (
                result
                if isinstance(result, Outcome)
                else outcome_after_crash(futures[future], result)
            )


class _Parcel:
    """Keeps Prefect and Dask from searching an assignment for futures, and from rebuilding it."""

    def __init__(self, assignment: Assignment) -> None:
        self.assignment = assignment


class WellFailed(Exception):
    """Fails a well's task, and carries its outcome to the flow."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome)
        self.outcome = outcome

    def __str__(self) -> str:
        reports = self.outcome.reports.values()
        return "; ".join(f"{r.stage}: {r.reason}" for r in reports if r.status == "failed")

    __repr__ = __str__  # Prefect logs this


def _evaluate_well(name: str, parcel: _Parcel) -> Outcome:
    assignment = parcel.assignment
    if assignment.context.package != package_digest():  # a worker that joined after the run began
        raise InputError("it was sent to a Dask worker that has another version of lithoflow.")
    outcome = run_well(assignment, as_task_run)
    if any(report.status == "failed" for report in outcome.reports.values()):
        raise WellFailed(outcome)
    return outcome


# Not as a decorator: a function that keeps its own name is sent to Dask by name, not as code.
_well = Task(
    _evaluate_well, name="well", task_run_name="{name}", cache_policy=NO_CACHE, persist_result=False
)
