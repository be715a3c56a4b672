"""Wells that go through their stages together, in batches. A well that fails does so alone."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import Any

from lithoflow.engine.status import StageReport
from lithoflow.flows.batches import Call, Handle, Resident, Workers
from lithoflow.runner.batch import in_groups, outcome_after_crash
from lithoflow.runner.outcome import Outcome
from lithoflow.runner.walk import Assignment

_LOOK_SECONDS = 0.2
_own_store = threading.Lock()
"""Groups run in threads, and the run's own view of the store is for one at a time."""


class Group:
    """The wells of one row of task runs."""

    def __init__(
        self,
        assignments: Sequence[Assignment],
        workers: Workers,
        check: Callable[[], None],
        advanced: Callable[[int], None],
    ) -> None:
        """``check`` raises if the run must stop. ``advanced`` hears of wells that did a stage."""
        self._workers, self._check, self._advanced = workers, check, advanced
        self._batches = [Handle(some) for some in in_groups(assignments, workers.count)]
        self._stages: list[str] = []
        self._settled: dict[Handle, list[StageReport]] = {}
        """The reports of the current stage."""
        self._ran: dict[str | None, list[StageReport]] = {}
        self._crashed: list[Outcome] = []

    def run_stage(self, stage: str, *, may_retry: bool) -> list[StageReport] | None:
        """Settle a stage in each well. With None, a fault may pass: call it again."""
        if stage not in self._stages:
            self._stages.append(stage)
            self._settled = {}
        waiting = [batch for batch in self._batches if batch not in self._settled]
        for batch, (reports, may_pass) in self._each(waiting, Resident.advance):
            for report in reports:
                if report.status == "ran":
                    self._ran.setdefault(report.well, []).append(report)
            if may_pass and may_retry:
                self._workers.release(batch)
            else:
                self._settled[batch] = reports
        if len(self._settled) < len(self._batches):
            return None
        reports = [report for batch in self._batches for report in self._settled[batch]]
        reports += [o.reports[stage] for o in self._crashed if stage in o.reports]
        return [self._as_first_seen(report) for report in reports]

    def finish(self) -> list[Outcome]:
        """Write each well's results."""
        outcomes: list[Outcome] = []
        for batch, some in self._each(list(self._batches), Resident.finish):
            self._workers.release(batch)
            outcomes += some
        return [
            replace(o, reports={name: self._as_first_seen(r) for name, r in o.reports.items()})
            for o in [*outcomes, *self._crashed]
        ]

    def _as_first_seen(self, report: StageReport) -> StageReport:
        """A batch that was started afresh finds cached what this very run computed."""
        ran = self._ran.get(report.well, ()) if report.status == "cached" else ()
        return next((first for first in ran if first.stage == report.stage), report)

    def _each(self, batches: Sequence[Handle], call: Call) -> Iterator[tuple[Handle, Any]]:
        """Yield each batch's answer. One that kills its worker is tried again well by well."""
        running: dict[Future[Any], Handle] = {}
        ended: SimpleQueue[Future[Any]] = SimpleQueue()

        def submit(some: Sequence[Handle]) -> None:
            for batch in some:
                running[future := self._workers.submit(batch, call, tuple(self._stages))] = batch
                future.add_done_callback(ended.put)

        submit(batches)
        while running:
            self._check()
            self._workers.check()
            try:
                batch = running.pop(future := ended.get(timeout=_LOOK_SECONDS))
            except Empty:
                continue
            if isinstance(error := future.exception(), OSError):
                raise error  # the store cannot be written, which no well is to blame for
            if error:
                submit(self._in_place_of(batch, error))
            else:
                self._advanced(len(batch.assignments))
                yield batch, future.result()

    def _in_place_of(self, batch: Handle, error: BaseException) -> list[Handle]:
        self._workers.release(batch)
        alone = [] if batch.suspect else [Handle([a], suspect=True) for a in batch.assignments]
        if batch.suspect:
            with _own_store:
                self._crashed.append(outcome_after_crash(batch.assignments[0], error))
        place = self._batches.index(batch)
        self._batches[place : place + 1] = alone
        return alone
