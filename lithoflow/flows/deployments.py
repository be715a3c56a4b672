"""The flow that deployments run: on a schedule, or on demand with stages to force."""

import logging
from contextlib import suppress
from enum import StrEnum
from typing import Annotated, Any

from prefect import flow, get_client, get_run_logger
from prefect.exceptions import FailedRun
from prefect.runtime import flow_run
from prefect.states import Failed
from pydantic import Field

from lithoflow.engine.registry import stages
from lithoflow.errors import InputError, ProjectError
from lithoflow.flows import notifications
from lithoflow.flows.evaluation import exclusively, plan_run
from lithoflow.flows.prefect_flow import Work, concluded, in_flow_run
from lithoflow.flows.workers import workers_for
from lithoflow.project.jobs import PreparedProject, prepare
from lithoflow.project.locations import places
from lithoflow.runner.executor import Executor
from lithoflow.runner.scheduler import Request

QUIET_SECONDS = 10.0
_LOOKS = 3

Stage = StrEnum("Stage", list(stages()))  # type: ignore[misc]


def _run_name() -> str:
    project = str(flow_run.parameters.get("project"))
    with suppress(InputError):
        return places(project).name
    return project


@flow(name=notifications.FLOW, flow_run_name=_run_name, persist_result=False)
def evaluate_field(
    project: str,
    wells: list[str] | None = None,
    force: list[Stage] | None = None,
    workers: Annotated[int | None, Field(ge=1)] = None,
    dask: str | None = None,
    quiet_seconds: Annotated[float, Field(ge=0, le=3600)] = QUIET_SECONDS,
) -> Any:
    """Run what is stale in a lithoflow project, and publish the results.

    Args:
        project: The project file or its folder, as a full path on the machine that runs it.
        wells: Only these wells, as names or patterns. By default, all.
        force: Stages to run even if they are cached.
        workers: Wells at a time. By default, one for each core.
        dask: The address of a Dask scheduler whose workers take the wells.
        quiet_seconds: How long a new file must have been at rest before it is read.
    """
    _hide_traceback(flow_run.id)
    request = Request(wells or (), [str(stage) for stage in force or ()])
    try:
        with notifications.heartbeats(), notifications.failure_announced(project):
            executor, prepared = Executor.checked(workers, dask), _at_rest(project, quiet_seconds)
            with exclusively(prepared, request, get_run_logger().info) as prepared:
                planned = plan_run(prepared, request)
                with workers_for(planned, executor) as started:
                    _rename(work := Work(planned, executor, started))
                    run = in_flow_run(work)
            return concluded(work, run)
    except InputError as error:
        return Failed(message=str(error))


def _hide_traceback(run_id: str | None) -> None:
    """Prefect logs a run's failed state a second time, as "unexpected", with a traceback."""

    def is_news(record: logging.LogRecord) -> bool:
        is_ours = getattr(record, "flow_run_id", None) == run_id
        return not (is_ours and record.exc_info and isinstance(record.exc_info[1], FailedRun))

    logging.getLogger("prefect.flow_runs").addFilter(is_news)


def _rename(work: Work) -> None:
    """Prefect names a run before it starts, when what has changed is not yet known."""
    with get_client(sync_client=True) as client:
        client.update_flow_run(flow_run.id, name=work.name)


def _at_rest(project: str, seconds: float) -> PreparedProject:
    """The project, once its files have stopped changing. One that does not fails its well."""
    if not project.strip():
        raise ProjectError("no project is set. Give LITHOFLOW_PROJECT to `prefect deploy`.")
    for _ in range(_LOOKS):
        if (prepared := prepare(project, unattended=True)).inputs.stay_unchanged(seconds):
            break
    return prepared
