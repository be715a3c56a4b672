"""The whole field, level by level: wells run until they need a field-wide stage, then it runs."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase

from lithoflow.engine import graph
from lithoflow.engine.namespace import OF_WELL, Cause
from lithoflow.engine.registry import is_table, stages
from lithoflow.engine.status import StageReport
from lithoflow.engine.steps import Step
from lithoflow.errors import ProjectError
from lithoflow.formats.names import well_key
from lithoflow.parameters.document import suggestion
from lithoflow.project.jobs import Job, PreparedProject
from lithoflow.runner.outcome import Outcome, planned, unchanged
from lithoflow.runner.walk import Assignment
from lithoflow.storage.publication import Message
from lithoflow.storage.states import States
from lithoflow.storage.store import Product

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
    """For wells in which ``plan`` found nothing to compute, though something has changed."""
    progress: Progress = lambda done, total: None
    plan: "Scheduler | None" = None
    outcomes: dict[str | None, Outcome] = field(default_factory=dict)
    last_round: list[Assignment] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.selected = _select(self.prepared.wells, self.request.wells)
        known = [*stages(), *(stage.name for stage in self.prepared.added)]
        for name in self.request.force:
            if name not in known:
                hint = suggestion(name, known) or f" The stages are {', '.join(known)}."
                raise ProjectError(f"there is no stage '{name}' to force.{hint}")

    def run(self) -> None:
        """Take every job through every level. Unless this is a plan, remember how each ended."""
        store = self.prepared.context.store
        store.packs.survey()
        self.states = States(store)
        levels = {step.level for job in self.prepared.wells for step in job.steps}
        last = max([0, *levels, *(step.level for step in self.prepared.field.steps)])
        for level in range(last + 1):
            self.last_round = [self._field_assignment(level, publish=level == last)]
            self._settle(self.last_round)
            if level in levels or level == last:
                wells = self._well_assignments(level, publish=level == last)
                self._settle(wells, self.progress)
                self.last_round += wells
        if self.compute:
            self.states.save({well: outcome.state for well, outcome in self.outcomes.items()})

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
        changed = []
        for assignment in assignments:
            if outcome := unchanged(assignment):
                self.outcomes[outcome.well] = outcome
            elif self.compute:
                changed.append(assignment)
            else:
                self.outcomes[assignment.job.name] = planned(assignment)
        if not changed:
            return
        tell = progress or (lambda done, total: None)
        tell(0, len(changed))
        for done, outcome in enumerate(self._dispatched(changed), 1):
            self.outcomes[outcome.well] = outcome
            self.prepared.context.store.packs.changes |= outcome.packs
            tell(done, len(changed))

    def _dispatched(self, assignments: list[Assignment]) -> Iterator[Outcome]:
        due = [assignment for assignment in assignments if self._may_compute(assignment)]
        others = [assignment for assignment in assignments if not self._may_compute(assignment)]
        for dispatch, some in ((self.compute, due), (self.record, others)):
            if dispatch and some:
                self.prepared.context.store.packs.save_index()
                yield from dispatch(some)

    def _may_compute(self, assignment: Assignment) -> bool:
        if self.plan is None:
            return True
        due = self.plan.outcomes[assignment.job.name].due
        if assignment.job.problem:
            return bool(due) and not assignment.earlier
        return any(s.name in due for s in assignment.job.steps if s.level == assignment.level)

    def _assignment(
        self,
        job: Job,
        level: int,
        publish: bool,
        shared: frozenset[str],
        given: Mapping[str, Product],
        unsettled: Mapping[str, Cause],
    ) -> Assignment:
        earlier = self.outcomes.get(job.name)
        reports = earlier.reports.items() if earlier else ()
        return Assignment(
            self.prepared.context,
            job,
            level,
            publish,
            earlier.state if earlier else self.states[job.name],
            shared,
            given,
            unsettled,
            earlier={stage: report for stage, report in reports if report.status != "stale"},
            force=frozenset(self.request.force),
        )

    def _well_assignments(self, level: int, publish: bool) -> list[Assignment]:
        of_field, steps = self.outcomes[None], self.prepared.field.steps
        shared = frozenset(name for step in steps for name in step.reads) - _tables(steps)
        given, unsettled = of_field.tables, of_field.unsettled
        assignments = []
        for job in self.prepared.wells:
            whole = self._assignment(job, level, publish, shared, given, unsettled)
            if job.name in self.selected:
                assignments.append(whole)
            else:  # a field-wide fit must not depend on which wells were asked for
                needed = frozenset(graph.upstream(job.steps, steps))
                assignments.append(replace(whole, only=needed, force=frozenset()))
        return assignments

    def _field_assignment(self, level: int, publish: bool) -> Assignment:
        job = self.prepared.field
        read = {name for step in job.steps for name in step.reads}
        wells = {name: outcome for name, outcome in self.outcomes.items() if name is not None}
        given = {
            f"{table}{OF_WELL}{name}": product
            for name, outcome in wells.items()
            for table, product in outcome.tables.items()
        }
        unsettled = {
            table: cause
            for outcome in wells.values()
            for table, cause in outcome.unsettled.items()
            if table in read and not cause.failed
        }
        job = replace(job, messages=[*job.messages, *_left_out(job, wells)])
        return self._assignment(job, level, publish, _tables(job.steps), given, unsettled)


def _tables(steps: Sequence[Step]) -> frozenset[str]:
    return frozenset(name for step in steps for name in step.writes if is_table(name))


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
            text += " Other wells' results may differ until that is mended."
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
