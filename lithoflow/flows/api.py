"""``run`` and ``plan``: what the commands of those names do."""

import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass

from lithoflow.engine.status import StageReport
from lithoflow.errors import ProjectError
from lithoflow.flows.evaluation import Run, evaluate, exclusively, plan_run, would_publish
from lithoflow.flows.server import in_users_flow, prefect_api, server_ahead, starting_early
from lithoflow.project.jobs import PreparedProject, prepare
from lithoflow.project.locations import places
from lithoflow.runner.executor import Executor
from lithoflow.runner.scheduler import Progress, Request, Scheduler

Project = str | os.PathLike[str]


@dataclass(frozen=True)
class Plan:
    """What a run would do. A stage's status is ``stale``, ``cached`` or ``skipped``."""

    stages: list[StageReport]

    @property
    def stale(self) -> list[StageReport]:
        """The stages that would run, or may."""
        return [report for report in self.stages if report.status == "stale"]


@dataclass(frozen=True)
class Observer:
    """Who is told how a run is going."""

    say: Callable[[str], None] = lambda text: None
    progress: Progress = lambda done, total: None


def plan(
    project: Project = ".", *, wells: str | Sequence[str] = (), force: str | Sequence[str] = ()
) -> Plan:
    """Say what ``run`` would do, and why. Writes nothing. Raises InputError for a wrong project."""
    return plan_prepared(prepare(project), Request(_several(wells), _several(force)))


def run(
    project: Project = ".",
    *,
    wells: str | Sequence[str] = (),
    force: str | Sequence[str] = (),
    direct: bool = False,
    workers: int | None = None,
    dask: str | None = None,
) -> Run:
    """Run what is stale and publish the results.

    ``project`` is a project file or its folder. ``wells`` limits the run to names or glob
    patterns, ``force`` names stages to run even if they are cached, and ``direct`` runs without
    Prefect. ``dask`` is the address of a Dask scheduler whose workers take the wells. A wrong
    project file raises InputError; a well's failure is in ``Run.failed``.
    """
    request = Request(_several(wells), _several(force))
    with server_ahead(places(project).store, direct):
        return run_prepared(prepare(project), request, direct=direct, workers=workers, dask=dask)


def plan_prepared(prepared: PreparedProject, request: Request) -> Plan:
    """``plan``, for a project that is already read."""
    return Plan(plan_run(prepared, request).reports)


def run_prepared(
    prepared: PreparedProject,
    request: Request,
    *,
    direct: bool = False,
    workers: int | None = None,
    dask: str | None = None,
    observer: Observer | None = None,
) -> Run:
    """``run``, for a project that is already read."""
    observer, executor = observer or Observer(), Executor.checked(workers, dask)
    if direct and dask:
        raise ProjectError("--dask runs through Prefect, so it cannot go with --direct.")
    with exclusively(prepared, request, observer.say) as prepared:
        planned = None if direct else plan_run(prepared, request)
        if planned is None or not (Plan(planned.reports).stale or would_publish(planned)):
            return evaluate(
                prepared, request, executor.locally, executor.locally, observer.progress, planned
            )
        return _through_prefect(planned, executor, observer)


def _through_prefect(planned: Scheduler, executor: Executor, observer: Observer) -> Run:
    from lithoflow.flows.workers import workers_for

    with ExitStack() as stack:
        if not (nested := in_users_flow()):
            stack.enter_context(starting_early())
        workers = stack.enter_context(workers_for(planned, executor))
        # A user's flow has a server and a console of its own, which are left as they are.
        api = None if nested else stack.enter_context(prefect_api(observer.say))

        from lithoflow.flows.prefect_flow import Work, as_flow_run

        work = Work(planned, executor, workers, observer.progress)
        done = as_flow_run(work._replace(check_server=api.watch.check) if api else work)
    if api and api.watch.lost:
        observer.say(
            f"{api.watch.server} has stopped answering. "
            "The results are published, but its record of this run has gaps."
        )
    return done


def _several(names: str | Sequence[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)
