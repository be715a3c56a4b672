"""The whole field, level by level: wells run until they need a field-wide stage, then it runs."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase

from lithoflow.engine import graph
from lithoflow.engine.namespace import OF_WELL
from lithoflow.engine.registry import stages
from lithoflow.engine.status import StageReport
from lithoflow.errors import ProjectError
from lithoflow.formats.names import well_key
from lithoflow.parameters.document import suggestion
from lithoflow.project.jobs import Job, PreparedProject
from lithoflow.runner.walk import Assignment
from lithoflow.runner.well_run import Outcome, plan_well
from lithoflow.storage.publication import Message

Dispatch = Callable[[Sequence[Assignment]], Iterator[Outcome]]
"""Runs assignments side by side, and yields their outcomes as they finish."""

Progress = Callable[[int, int], None]
"""Told how many wells are done, and of how many."""


@dataclass(frozen=True)
class Request:
    """What a run is asked for, beyond bringing everything up to date."""

    wells: Sequence[str] = ()
    force: Sequence[str] = ()


@dataclass
class Scheduler:
    """One pass over a project. Without ``compute``, it is a plan."""

    prepared: PreparedProject
    request: Request
    compute: Dispatch | None = None
    record: Dispatch | None = None
    """For wells that have nothing to compute, only results to publish."""
    progress: Progress = lambda done, total: None
    outcomes: dict[str | None, Outcome] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.selected = _select(self.prepared.wells, self.request.wells)
        for name in self.request.force:
            if name not in stages():
                hint = suggestion(name, stages()) or f" The stages are {', '.join(stages())}."
                raise ProjectError(f"there is no stage '{name}' to force.{hint}")

    def run(self) -> None:
        """Take every job through every level."""
        jobs = [*self.prepared.wells, self.prepared.field]
        last = max((step.level for job in jobs for step in job.steps), default=0)
        for level in range(last + 1):
            self._settle([self._field_assignment(level, publish=level == last)])
            wells = [
                self._well_assignment(job, level, level == last) for job in self.prepared.wells
            ]
            self._settle(wells, self.progress)

    @property
    def reports(self) -> list[StageReport]:
        """Each stage of each well that was asked for, then those of the field."""
        return [
            report
            for job in [*self.prepared.wells, self.prepared.field]
            for report in self.outcomes[job.name].reports.values()
            if job.name is None or job.name in self.selected or self._was_needed(job, report)
        ]

    def _was_needed(self, job: Job, report: StageReport) -> bool:
        needed = report.status in ("ran", "failed")
        return needed or report.stage in self.outcomes[job.name].due

    def _settle(self, assignments: list[Assignment], progress: Progress | None = None) -> None:
        plans = [plan_well(assignment) for assignment in assignments]
        self.outcomes |= {outcome.well: outcome for outcome in plans}
        pairs = list(zip(assignments, plans, strict=True))
        due = [assignment for assignment, outcome in pairs if outcome.due]
        unrecorded = [a for a, o in pairs if a.publish and not o.due and not o.recorded]
        done, total = 0, len(due) + len(unrecorded)
        for dispatch, some in ((self.compute, due), (self.record, unrecorded)):
            if dispatch and some:
                if progress:
                    progress(done, total)
                for outcome in dispatch(some):
                    self.outcomes[outcome.well] = outcome
                    done += 1
                    if progress:
                        progress(done, total)

    def _assignment(self, job: Job, level: int, publish: bool) -> Assignment:
        earlier = self.outcomes.get(job.name)
        settled = {
            step: report
            for step, report in (earlier.reports.items() if earlier else ())
            if report.status == "failed" or (earlier and step in earlier.settled)
        }
        force = frozenset(self.request.force)
        return Assignment(self.prepared.context, job, level, publish, force=force, earlier=settled)

    def _well_assignment(self, job: Job, level: int, publish: bool) -> Assignment:
        shared = self.outcomes[None]
        assignment = replace(
            self._assignment(job, level, publish), given=shared.tables, unsettled=shared.unsettled
        )
        if job.name in self.selected:
            return assignment
        # A field-wide fit must not depend on which wells were asked for.
        needed = graph.upstream(job.steps, self.prepared.field.steps)
        return replace(assignment, only=frozenset(needed), force=frozenset())

    def _field_assignment(self, level: int, publish: bool) -> Assignment:
        job = self.prepared.field
        read = {name for step in job.steps for name in step.reads}
        wells = {name: outcome for name, outcome in self.outcomes.items() if name is not None}
        given = {
            f"{table}{OF_WELL}{name}": product
            for name, outcome in wells.items()
            for table, product in outcome.tables.items()
            if table in read
        }
        unsettled = {
            table: cause
            for outcome in wells.values()
            for table, cause in outcome.unsettled.items()
            if table in read and not cause.failed
        }
        job = replace(job, messages=[*job.messages, *_left_out(job, wells)])
        return replace(self._assignment(job, level, publish), given=given, unsettled=unsettled)


def _left_out(job: Job, wells: Mapping[str, Outcome]) -> Iterable[Message]:
    for step in job.steps:
        failed = [
            name
            for name, outcome in wells.items()
            if any(
                cause.failed and table in step.reads for table, cause in outcome.unsettled.items()
            )
        ]
        if failed:
            text = f"this leaves out {', '.join(failed)}, which failed."
            yield Message(None, step.name, "warning", text)


def _select(wells: Sequence[Job], patterns: Sequence[str]) -> set[str | None]:
    names = [str(job.name) for job in wells]
    selected: set[str | None] = set() if patterns else set(names)
    for pattern in patterns:
        found = [name for name in names if name == pattern] or [
            name
            for name in names
            if fnmatchcase(name.casefold(), pattern.casefold())
            or ("*" not in pattern and well_key(name) == well_key(pattern))
        ]
        if not found:
            raise ProjectError(f"no well matches '{pattern}'.{suggestion(pattern, names)}")
        selected.update(found)
    return selected
