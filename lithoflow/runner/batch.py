"""A group of wells that go through their stages side by side, and share their packs."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from lithoflow.engine.status import StageReport
from lithoflow.project.input_files import InputFile
from lithoflow.project.jobs import PUBLISH
from lithoflow.runner import curves_file
from lithoflow.runner.outcome import Outcome, outcome_of
from lithoflow.runner.partial_files import unfinished_copies
from lithoflow.runner.provenance import publication_of
from lithoflow.runner.walk import Assignment, Walk, describe
from lithoflow.storage import publication as publications
from lithoflow.storage.folder import is_passing
from lithoflow.storage.publication import Publication
from lithoflow.storage.states import State
from lithoflow.storage.store import Damaged

WORKER_DIED = "the process that was working on it died, perhaps for lack of memory."
MOST_WELLS = 64
MOST_BYTES = 4_000_000
"""Of a group's input files. All its curves are in memory at once."""


def in_groups(assignments: Sequence[Assignment], workers: int) -> list[list[Assignment]]:
    """Assignments in order, in groups that are small enough to keep all workers busy."""
    most = min(MOST_WELLS, max(1, len(assignments) // (2 * workers)))
    groups: list[list[Assignment]] = []
    room = 0
    for assignment in assignments:
        size = sum(f.stamp.size for f in assignment.job.files.values() if isinstance(f, InputFile))
        if not groups or len(groups[-1]) == most or size > room:
            groups.append([])
            room = MOST_BYTES
        groups[-1].append(assignment)
        room -= size
    return groups


class Batch:
    """Takes assignments through their stages. A well fails alone, and that is never raised."""

    def __init__(self, assignments: Sequence[Assignment]) -> None:
        self.store = assignments[0].context.store.for_worker()
        self.walks = [Walk(assignment, self.store, computes=True) for assignment in assignments]
        self.passing = False
        """Whether the last stage failed in some well for a reason that may pass."""
        self._recoveries: Counter[int] = Counter()

    def run_stage(self, stage: str) -> list[StageReport]:
        """Settle a stage in each well that has it. Afterwards only references are held."""
        self.passing = False
        self._settle(stage)
        for walk in self.walks:
            walk.free_arrays()
            if stage in walk.reports and walk.reports[stage].status == "failed":
                self.passing |= walk.passing
        self.store.packs.close()
        return [walk.reports[stage] for walk in self.walks if stage in walk.reports]

    def finish(self) -> list[Outcome]:
        """Settle the remaining stages, and publish each well's curves.

        Raises OSError if the store cannot record that.
        """
        self._settle()
        outcomes = [self._conclude(index) for index in range(len(self.walks))]
        self.store.packs.flush()
        outcomes[0].packs = self.store.packs.changes
        return outcomes

    def _settle(self, until: str | None = None) -> None:
        """Take one step in every well, then store what they gave, and so on."""

        def is_behind(walk: Walk) -> bool:
            return any(until in (None, step.name) for step in walk.ahead)

        while behind := [index for index, walk in enumerate(self.walks) if is_behind(walk)]:
            taken = {index: self.walks[index].ahead[0].name for index in behind}
            for index, stage in taken.items():
                try:
                    self.walks[index].advance()
                except Damaged as error:
                    self._recover(index, stage, error)
            try:
                self.store.packs.flush()
            except OSError as error:
                self.passing |= is_passing(error)
                for index, stage in taken.items():
                    done = self.walks[index].done.get(stage)
                    if done and not self.store.find(stage, done.key):
                        self._restart(index, _failure(self.walks[index], stage, error))

    def _recover(self, index: int, stage: str, error: Damaged) -> None:
        """Start a well again, to recompute what the store has dropped. If it cannot, it fails."""
        walk = self.walks[index]
        self._recoveries[index] += 1
        if self._recoveries[index] > len(walk.job.steps):
            self._restart(index, _failure(walk, stage, error))
        else:
            self._restart(index)

    def _restart(self, index: int, *failures: StageReport) -> None:
        walk = self.walks[index]
        kept = [report for report in walk.reports.values() if report.status in ("ran", "failed")]
        earlier = {**walk.assignment.earlier, **{r.stage: r for r in [*kept, *failures]}}
        self.walks[index] = Walk(
            replace(walk.assignment, earlier=earlier), self.store, computes=True
        )

    def _conclude(self, index: int) -> Outcome:
        walk = self.walks[index]
        try:
            if refused := list(unfinished_copies(walk)):
                walk = Walk(_with_failures(walk.assignment, refused), self.store, computes=False)
                self.walks[index] = walk.run()
            if PUBLISH in walk.assignment.earlier:
                return _unpublished(walk, walk.assignment.earlier[PUBLISH])
            state = _publish(walk) if walk.assignment.publish else walk.assignment.state
            return outcome_of(walk, state, recorded=True)
        except Damaged as error:
            self._recover(index, PUBLISH, error)
            self._settle()
            return self._conclude(index)
        except Exception as error:
            return _unpublished(walk, _failure(walk, PUBLISH, error))
        finally:
            walk.free_arrays()


def outcome_after_crash(assignment: Assignment, error: BaseException) -> Outcome:
    """The outcome of an assignment whose worker ended before it did. Only the run calls this."""
    store = assignment.context.store
    store.packs.survey()  # for the stages that the worker finished
    store.packs.save_index()
    walk = Walk(assignment, store, computes=False).run()
    failure = _failure(walk, next(iter(walk.due), PUBLISH), error)
    (outcome,) = Batch([_with_failures(assignment, [failure])]).finish()
    outcome.reports[failure.stage] = failure
    return outcome


def _failure(walk: Walk, stage: str, error: BaseException) -> StageReport:
    cause = f"{error}. Run again." if isinstance(error, Damaged) else describe(error)
    return StageReport(walk.job.name, stage, "failed", cause)


def _with_failures(assignment: Assignment, failures: list[StageReport]) -> Assignment:
    earlier = {**assignment.earlier, **{failure.stage: failure for failure in failures}}
    return replace(assignment, earlier=earlier, only=frozenset())


def _publication(walk: Walk) -> Publication:
    earlier = None
    if walk.open or PUBLISH in walk.reports:
        earlier = publications.load(walk.store, walk.assignment.state["publication"])
    if earlier and not publications.is_intact(walk.store, earlier):
        earlier = None
    return publication_of(walk, earlier)


def _publish(walk: Walk) -> State:
    publication, state = _publication(walk), walk.assignment.state
    curves = curves_file.update(walk, publication, state)
    return {**state, "curves": curves, "publication": publications.save(walk.store, publication)}


def _unpublished(walk: Walk, failure: StageReport) -> Outcome:
    """A well whose results cannot be written keeps its earlier ones, marked as stale."""
    walk.reports[PUBLISH] = failure
    state = walk.assignment.state
    if walk.assignment.publish:
        publication = _publication(walk)
        state = {**state, "publication": publications.save(walk.store, publication)}
        # If its curves file cannot be marked, the field's tables still can.
        with suppress(Damaged, OSError):
            state["curves"] = curves_file.update(walk, publication, state)
    return outcome_of(walk, state, recorded=False)
