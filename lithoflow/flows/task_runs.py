"""A run's stages as Prefect task runs, joined by their real dependencies.

A few wells each get a task run for each stage. Many share one, so the number of task runs does not
grow with the field. Either way the task run lasts while its stage is computed by the workers.
"""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from functools import partial
from typing import Any

from prefect import State, get_run_logger
from prefect.states import Completed, Failed

from lithoflow.engine import prefect_task
from lithoflow.engine.prefect_task import FIELD, Work, as_task_run, state_of
from lithoflow.engine.status import StageReport
from lithoflow.errors import InputError, counted
from lithoflow.flows import stage_graph
from lithoflow.flows.batches import Workers
from lithoflow.flows.group import Group
from lithoflow.project.jobs import PUBLISH, Job, PreparedProject
from lithoflow.runner.outcome import Outcome
from lithoflow.runner.scheduler import Progress
from lithoflow.runner.walk import Assignment, describe

FEW_WELLS = 8
"""Up to so many stale wells, each has task runs of its own."""
MOST_FAILED_WELLS = 20
"""Of a group's failed wells, so many get a task run of their own. The log names them all."""

States = dict[str, State[Any]]


class TaskRuns:
    """Runs assignments in the current flow run. The scheduler calls it once for each level."""

    def __init__(
        self,
        prepared: PreparedProject,
        workers: Callable[[], Workers],
        check: Callable[[], None],
        progress: Progress,
    ) -> None:
        self._prepared, self._workers, self._progress = prepared, workers, progress
        self._check_server = check
        self._states: dict[str | None, States] = {}
        """For each well, the task runs that it has been in."""
        self._failures_shown = 0
        self._stopping = False
        self._lock = threading.Lock()

    def __call__(self, assignments: Sequence[Assignment]) -> Iterator[Outcome]:
        workers, groups = self._workers(), _grouped(assignments)
        stages = [self._stages_left(group) for group in groups]
        steps = sum(len(g) * (len(names) + 1) for g, names in zip(groups, stages, strict=True))
        advanced = self._counter(len(assignments), steps)
        rows = [
            partial(self._run_row, some, names, Group(some, workers, self._check, advanced))
            for some, names in zip(groups, stages, strict=True)
        ]
        if len(rows) == 1:
            return iter(rows[0]())
        with ThreadPoolExecutor(workers.count) as threads:
            try:
                futures = [threads.submit(copy_context().run, row) for row in rows]
                return iter([outcome for future in futures for outcome in future.result()])
            except BaseException:
                self._stopping = True
                raise

    def _check(self) -> None:
        if self._stopping:
            raise InputError("The run was stopped.")
        self._check_server()

    def _counter(self, wells: int, steps: int) -> Callable[[int], None]:
        """Shows the share of all stages that is done as that share of the wells."""
        done = 0

        def advanced(count: int) -> None:
            nonlocal done
            with self._lock:
                done = min(done + count, steps)
                self._progress(wells * done // steps, wells)

        advanced(0)
        return advanced

    def _stages_left(self, assignments: Sequence[Assignment]) -> list[str]:
        """The stages that are now within reach in some well, and have had no task run there."""
        left: set[str] = set()
        for each in assignments:
            later = {step.name for step in each.job.steps if step.level > each.level}
            shown = self._states.get(each.job.name, {})
            names = set(stage_graph.sequence(each.job)) - later - shown.keys()
            left |= names if each.only is None else names & each.only
        order = stage_graph.common_order(each.job for each in assignments) or []
        return [name for name in order if name in left]

    def _run_row(
        self, assignments: Sequence[Assignment], stages: list[str], group: Group
    ) -> list[Outcome]:
        jobs = [each.job for each in assignments]
        label = (jobs[0].name or FIELD) if len(jobs) == 1 else counted(len(jobs), "well")
        edges = stage_graph.upstream(self._readers(jobs), self._prepared.field)
        for stage in stages:
            after = self._task_runs_of(edges.get(stage, ()), jobs)
            reports: list[StageReport] = []
            state = self._task_run(label, stage, partial(_settle, group, stage, reports), after)
            for each in assignments:
                if not any(s.name == stage and s.level > each.level for s in each.job.steps):
                    self._states.setdefault(each.job.name, {})[stage] = state
            if len(jobs) > 1:
                self._show_failures(reports, after)
        if not assignments[0].publish or jobs[0].name is None:  # only wells have curves
            return group.finish()
        outcomes: list[Outcome] = []
        shown = list(dict.fromkeys(name for job in jobs for name in self._states.get(job.name, ())))
        after = self._task_runs_of(stage_graph.last_stages(edges, shown), jobs)
        self._task_run(label, PUBLISH, partial(_publish, group, outcomes), after)
        if len(jobs) > 1:
            self._show_failures([r for o in outcomes if (r := o.reports.get(PUBLISH))], after)
        return outcomes

    def _readers(self, jobs: Sequence[Job]) -> Sequence[Job]:
        """The field's stages read from every well."""
        return self._prepared.wells if jobs[0].name is None else jobs

    def _task_runs_of(self, stages: Sequence[str], jobs: Sequence[Job]) -> list[State[Any]]:
        """The task runs in which ``jobs``, or those that they read from, had these stages."""
        names = [None, *(job.name for job in self._readers(jobs))]
        rows = [self._states[name] for name in names if name in self._states]
        return list({id(row[s]): row[s] for row in rows for s in stages if s in row}.values())

    def _task_run(self, label: str, stage: str, work: Work, after: list[State[Any]]) -> State[Any]:
        """What stops the whole run fails the task run with a message, and is raised outside it."""
        raised: list[Exception] = []

        def guarded() -> State[Any]:
            try:
                return work()
            except Exception as error:
                raised.append(error)
                return Failed(message=describe(error))

        self._check()
        state = as_task_run(label, stage, guarded, after)
        if raised:
            raise raised[0]
        return state

    def _show_failures(self, reports: Sequence[StageReport], after: list[State[Any]]) -> None:
        for report in reports:
            if report.status == "failed" and self._failures_shown < MOST_FAILED_WELLS:
                self._failures_shown += 1
                as_task_run(str(report.well), report.stage, partial(state_of, [report]), after)


def _grouped(assignments: Sequence[Assignment]) -> list[Sequence[Assignment]]:
    if len(assignments) <= FEW_WELLS:
        return [[each] for each in assignments]
    if stage_graph.common_order(each.job for each in assignments) is not None:
        return [assignments]
    alike: dict[tuple[str, ...], list[Assignment]] = {}
    for each in assignments:
        alike.setdefault(tuple(stage_graph.sequence(each.job)), []).append(each)
    return list(alike.values())


def _settle(group: Group, stage: str, reports: list[StageReport]) -> State[Any]:
    if (settled := group.run_stage(stage, may_retry=prefect_task.may_retry())) is None:
        return prefect_task.interrupted("A file could not be read or written just now.")
    reports += settled
    return _logged(settled)


def _publish(group: Group, outcomes: list[Outcome]) -> State[Any]:
    outcomes += group.finish()
    if not any(PUBLISH in outcome.reports for outcome in outcomes):
        return Completed(message="The results are written.")
    return _logged(
        [o.reports.get(PUBLISH, StageReport(o.well, PUBLISH, "ran", "")) for o in outcomes]
    )


def _logged(reports: Sequence[StageReport]) -> State[Any]:
    """A stage's state. Each failure is a line of its log, in entries that the API can take."""
    lines = [
        f"{report.well or FIELD} failed in {report.stage}: {report.reason}"
        for report in reports
        if report.status == "failed"
    ]
    for start in range(0, len(lines), 100):
        get_run_logger().error("%s", "\n".join(lines[start : start + 100]))
    return state_of(reports)
