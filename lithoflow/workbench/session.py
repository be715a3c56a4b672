"""A project that is open in the workbench: its pending changes, their preview, and saving them.

Typical use::

    bench = Workbench("field")
    bench.apply(Parameter("shale", "gr_shale", "130", well="A-1", zone="Hugin"))
    bench.well("A-1", brief=True)  # to redraw at once; several times as quick with estimates
    before, after = bench.preview("A-1")  # each a report.well.Well, and whole
    bench.remarks(), bench.diff(), bench.impact()
    bench.save()

Every method may be called from any thread. What is refused raises InputError, whose text is that
of the command line, and changes nothing. A ``progress`` is told how many wells are done and of how
many, in several passes. To cancel a preview or the impact, raise any exception from it.
"""

import difflib
import os
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial, reduce
from typing import NamedTuple, TypeVar

from lithoflow.engine.registry import adding, sections
from lithoflow.errors import InputError, ProjectError
from lithoflow.flows.api import Observer, Project, run_prepared
from lithoflow.parameters.document import suggestion
from lithoflow.parameters.editing import decoded
from lithoflow.parameters.plots import read_plots
from lithoflow.parameters.project import read_document
from lithoflow.processes import without_collection
from lithoflow.project.jobs import PreparedProject, prepare, revised
from lithoflow.project.locations import project_file
from lithoflow.report.well import Well
from lithoflow.runner.run import Run
from lithoflow.runner.scheduler import Progress, Request
from lithoflow.runner.walk import describe
from lithoflow.storage import disk
from lithoflow.storage.store import Damaged
from lithoflow.workbench import figures
from lithoflow.workbench.changes import Change, Parameter, clash, merged
from lithoflow.workbench.overlay import MOST_BYTES
from lithoflow.workbench.remarks import Remark, remarks_on
from lithoflow.workbench.trial import Memory, Trial
from lithoflow.workbench.watch import Watch

T = TypeVar("T")
Changes = tuple[Change, ...]

_MOST_WELLS = 4  # that a draft keeps ready to show


class ChangedOutside(ProjectError):
    """The project file is no longer the one that was shown, so nothing was saved."""


class Preview(NamedTuple):
    """A well as a run would publish it, without and with the pending changes."""

    before: Well
    after: Well


class Conflict(NamedTuple):
    """A change that is no longer pending, because of an edit outside. It can be applied again."""

    change: Change
    text: str


def _quiet(done: int, total: int) -> None:
    """Nobody follows the progress."""


@dataclass
class _Draft:
    """A text of the project file."""

    changes: Changes
    data: bytes
    trial: Trial
    wells: dict[str, tuple[Well, bool]] = field(default_factory=dict)
    """Those that were last shown, and whether each is whole."""

    @property
    def prepared(self) -> PreparedProject:
        return self.trial.prepared


class Workbench:
    """An open project. Only ``save`` and ``run`` write anything."""

    def __init__(self, project: Project) -> None:
        """Read the project, but no well's curves. Raises InputError."""
        self.file = project_file(project)
        self.version = 0
        """Rises whenever what is shown may have changed."""
        self.problem: str | None = None
        """Why the file, as it was edited outside, is refused. The last sound one is shown."""
        self.conflicts: list[Conflict] = []
        """Those since the last change or save."""
        self._listed: list[figures.ListedWell] = []
        self._watch = Watch(self.file)
        self._lock = threading.RLock()
        self._undo: list[Changes] = []
        self._redo: list[Changes] = []
        with without_collection():
            self._open()
        self._draft = self._saved

    @property
    def prepared(self) -> PreparedProject:
        """The project with the pending changes: its ``name``, ``context.depth_unit``, and so on."""
        return self._draft.prepared

    @property
    def pending(self) -> Changes:
        """The changes that are not saved, in order. ``str`` puts each in words."""
        return self._draft.changes

    @property
    def can_undo(self) -> bool:
        """Whether there is a step to take back."""
        return bool(self._undo)

    @property
    def can_redo(self) -> bool:
        """Whether a step has just been taken back."""
        return bool(self._redo)

    def wells(self) -> list[figures.ListedWell]:
        """Every well as it was last published, those that most need checking first."""
        with self._lock:
            self._listed = self._listed or figures.listed_wells(self._saved.prepared)
            return self._listed

    def apply(self, *changes: Change) -> None:
        """Add some changes, as one step to undo."""
        with self._lock:
            self._step_to(self._soundly(lambda: self._checked(changes)))

    def discard(self, *changes: Change) -> None:
        """Drop these pending changes, or all of them, as one step to undo."""
        with self._lock:
            self._step_to(self._drafted([c for c in self.pending if changes and c not in changes]))

    def undo(self) -> None:
        """Take back the last step, if there is one."""
        self._move(self._undo, self._redo)

    def redo(self) -> None:
        """Take again the step that was last taken back, if there is one."""
        self._move(self._redo, self._undo)

    def well(
        self, name: str, progress: Progress = _quiet, *, saved: bool = False, brief: bool = False
    ) -> Well:
        """A well with the pending changes, or as ``saved``, with lengths in the depth unit.

        Its tables include ``summary``, ``tops``, ``parameters`` (with the evidence of estimates)
        and ``messages``. If a stage fails, its status is ``none`` and it has only messages.

        A ``brief`` one may lack the low and high cases, the warnings of pay at stake on estimates,
        and what ``uncertainty`` gives. All that it has is exact. See ``is_whole``.
        """

        def evaluate() -> Well:
            return self._well(self._saved if saved else self._draft, name, progress, brief)

        return self._soundly(evaluate)

    def is_whole(self, name: str) -> bool:
        """Whether all of a well is at hand. If not, ask again without ``brief`` after drawing."""
        return self._draft.wells.get(name, (None, False))[1]

    def preview(self, name: str, progress: Progress = _quiet) -> Preview:
        """A well before and after. Other wells are computed as far as its estimates need them."""
        return Preview(self.well(name, progress, saved=True), self.well(name, progress))

    def remarks(self) -> list[Remark]:
        """Where pending changes are hidden or unused, and what else they bring about."""
        with self._lock:
            projects = self._saved.prepared, self.prepared
            parameters = [change for change in self.pending if isinstance(change, Parameter)]
            with adding(self.prepared.added):
                return [
                    r for c in parameters for r in remarks_on(c, self.models[c.section], *projects)
                ]

    def diff(self) -> list[str]:
        """The lines that saving would change, as a unified diff without its two headings."""
        with self._lock:
            drafts = (self._saved, self._draft) if self.pending else ()
        texts = [decoded(draft.data, str(self.file))[0].splitlines() for draft in drafts]
        return list(difflib.unified_diff(texts[0], texts[1], n=2, lineterm=""))[2:] if texts else []

    def impact(self, progress: Progress = _quiet) -> list[figures.WellImpact]:
        """Net, pay and column before and after, in every well where the changes move them."""

        def compare() -> list[figures.WellImpact]:
            with self._lock:
                trials = self._saved.trial, self._draft.trial
            return figures.impact(*trials, progress)

        return self._soundly(compare)

    def refresh(self) -> bool:
        """Follow any outside change to the project file, inputs or results; say if there was one.

        Pending changes are made again on the new text, or become ``conflicts``. This is cheap.
        """
        with self._lock:
            if not self._watch.has_changed():
                return False
            self._reopen()
            return True

    def save(self, progress: Progress = _quiet, *, version: int | None = None) -> Run:
        """Write the pending changes, then ``run``.

        Raises ChangedOutside if the file or an input was edited meanwhile, or if ``version`` is no
        longer that of the workbench. The changes are then still pending, on the new text.
        """
        with self._lock:
            self._watch.look_again()
            is_outdated = self.refresh() or version not in (None, self.version)
            if self.problem or is_outdated or not self._write():
                self.refresh()
                cause = "this has changed meanwhile, so nothing was saved. Check the changes again."
                raise ChangedOutside(
                    self.problem or cause, None if self.problem else str(self.file)
                )
            self._undo, self._redo, self.conflicts = [], [], []
            self._draft = self._saved
            self._reopen()
        try:
            return self.run(progress)
        except InputError as error:
            raise InputError(f"The project file is saved, but its run stopped: {error}") from None

    def run(self, progress: Progress = _quiet) -> Run:
        """Run what is stale in the saved project and publish it, as ``lithoflow run --direct``."""
        try:
            observer = Observer(progress=progress)
            return run_prepared(prepare(self.file), Request(), direct=True, observer=observer)
        finally:
            with self._lock:
                self._reopen()

    def _open(self) -> None:
        data, prepared = self._watch.read()
        self._saved = _Draft((), data, Trial(prepared, Memory(prepared.context.store)))
        self._listed = []
        self.plots = read_plots(prepared.home.document, str(self.file))
        with adding(prepared.added):
            self.models = {model.section: model for model in sections()}
            """Each section's keys, with their units, ranges and descriptions."""

    def _reopen(self) -> None:
        """Read the project again, and carry the pending changes over to it."""
        old, pending = self._saved, self.pending
        self.version += 1
        try:
            self._open()
        except InputError as error:
            self.problem = str(error)
            return
        self.problem, self._draft = None, self._saved
        if old.data != self._saved.data:
            self._undo, self._redo = [], []
        documents = old.prepared.home.document, self._saved.prepared.home.document
        causes = [clash(change, *documents, self.models) for change in pending]
        kept = [change for change, cause in zip(pending, causes, strict=True) if not cause]
        self.conflicts += [Conflict(*each) for each in zip(pending, causes, strict=True) if each[1]]
        try:
            self._draft = self._drafted(kept)
        except InputError:
            for change in kept:
                try:
                    self._draft = self._drafted([*self.pending, change])
                except InputError as error:
                    self.conflicts.append(Conflict(change, str(error)))
        if self.pending and not self._undo:
            self._undo = [self.pending[:count] for count in range(len(self.pending))]

    def _write(self) -> bool:
        if self._draft.data == self._saved.data:
            return self._watch.content() == self._saved.data
        if self.file.exists() and not os.access(self.file, os.W_OK):
            raise ProjectError("this file is read-only, so nothing was saved.", str(self.file))
        try:
            return disk.rewrite(str(self.file), self._draft.data, expected=self._saved.data)
        except OSError as error:
            raise ProjectError(f"nothing was saved: {describe(error)}") from None

    def _drafted(self, changes: Sequence[Change]) -> _Draft:
        if not changes:
            return self._saved
        saved, file = self._saved.prepared, str(self.file)
        text, encoding = decoded(self._saved.data, file)
        kept = []
        for change in changes:
            if change.well is not None:
                _check_well(saved, change.well)
            text, before = change.written(text, file, self.models), text
            if text != before or not _is_removal(change):  # it may only have undone a pending one
                kept.append(change)
        prepared = revised(saved, read_document(text, file))
        if _logs(prepared) != _logs(saved):
            cause = "naming this well under `wells` would change which logs are whose. List it "
            raise ProjectError(f"{cause}there with its `logs`, in an editor.", file)
        trial = Trial(prepared, self._saved.trial.memory)
        return _Draft(tuple(kept), encoding.encode(text), trial)

    def _checked(self, changes: Sequence[Change]) -> _Draft:
        """With more changes. Only the data show some edits wrong, as a top that passes another."""
        draft = self._drafted(reduce(partial(merged, models=self.models), changes, self.pending))
        if draft.data == self._draft.data and changes and all(map(_is_removal, changes)):
            cause = f"{changes[0]} already. Its value comes from another scope, a parameter table "
            raise ProjectError(f"{cause}or a default.", str(self.file))
        for name in {change.well for change in changes if not isinstance(change, Parameter)}:
            tried = self._well(draft, name, _quiet, brief=True)
            if tried.status != "current" and self.well(name, brief=True).status == "current":
                raise ProjectError(tried.tables["messages"].first("TEXT"))
        return draft

    def _step_to(self, draft: _Draft) -> None:
        if draft.changes != self.pending:
            self._undo.append(self.pending)
            self._draft, self._redo, self.conflicts = draft, [], []
            self.version += 1
            if draft.trial.memory.store.table_bytes > MOST_BYTES:
                self._reopen()

    def _move(self, source: list[Changes], target: list[Changes]) -> None:
        with self._lock:
            if source:
                draft = self._drafted(source[-1])
                target.append(self.pending)
                self._draft = draft
                self.version += 1
                source.pop()

    def _well(self, draft: _Draft, name: str, progress: Progress, brief: bool) -> Well:
        _check_well(draft.prepared, name)
        known = draft.wells.get(name)
        if known is None or not (brief or known[1]):
            known = draft.trial.well(name, self.plots, progress, brief)
            draft.wells = dict([*draft.wells.items(), (name, known)][-_MOST_WELLS:])
        return known[0]

    def _soundly(self, work: Callable[[], T]) -> T:
        """If the store was cleaned or damaged meanwhile, look at it afresh."""
        try:
            return work()
        except Damaged:
            with self._lock:
                self._reopen()
        try:
            return work()
        except Damaged as error:
            raise InputError(f"{error}. Run the project to recompute it.") from None


def _check_well(prepared: PreparedProject, name: str) -> None:
    if name not in (names := [str(job.name) for job in prepared.wells]):
        raise ProjectError(f"there is no well '{name}'.{suggestion(name, names)}")


def _is_removal(change: Change) -> bool:
    return isinstance(change, Parameter) and change.value is None


def _logs(prepared: PreparedProject) -> dict[str | None, set[str]]:
    return {
        job.name: {file.file for step in job.steps if step.name == "ingest" for file in step.files}
        for job in prepared.wells
    }
