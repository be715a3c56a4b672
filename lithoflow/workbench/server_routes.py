"""What the page can ask for and do. Each route is a POST of JSON to ``api/`` and its name."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import isnan
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from lithoflow.errors import InputError, counted
from lithoflow.report.charts import Spec
from lithoflow.report.published import number
from lithoflow.report.well import Well
from lithoflow.runner.scheduler import Progress
from lithoflow.workbench import views_figures, views_log, views_parameters, views_picks, views_plots
from lithoflow.workbench.changes import Change, Edit, Parameter, Top
from lithoflow.workbench.session import Preview, Workbench

_MOST_OTHERS = 12  # wells on one plot; the page has the same limit


class _Body(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class _Place(_Body):
    """What is shown, and how widely a change made there holds."""

    well: str
    zone: str | None = None
    scope: Literal["well_zone", "well", "zone", "field"] = "well_zone"

    def parameters(self, shown: Well, values: views_picks.Typed) -> list[Parameter]:
        values = views_picks.with_temperature(shown, self.zone, values, self.scope)
        well = self.well if self.scope in ("well_zone", "well") else None
        zone = self.zone if self.scope in ("well_zone", "zone") else None
        return [Parameter(*key, value, well, zone) for key, value in values.items()]


class _Log(_Place):
    every: bool = False
    held: set[str] = set()


class _Figure(_Place):
    title: str | None = None
    all_zones: bool = False


class _Plot(_Figure):
    others: list[str] = Field([], max_length=_MOST_OTHERS)
    selection: list[tuple[float, float]] = []


class _Outline(_Figure):
    x: list[float] = Field(min_length=2)
    y: list[float] | None = None


class _Pick(_Place):
    name: str
    points: list[dict[str, float]]


class _Typed(_Place):
    section: str
    key: str
    text: str


class _Top(_Body):
    well: str
    zone: str
    start: float
    depth: float


class _Edit(_Body):
    well: str
    curve: str = ""
    top: str
    base: str
    action: Literal["missing", "interpolate", "set", "shift", "add_top"]
    value: str = ""
    reason: str


class _Version(_Body):
    version: int


class _Drop(_Version):
    index: int


class Routes:
    """The routes of one workbench. They are called from several threads."""

    def __init__(self, bench: Workbench) -> None:
        self.bench = bench
        self.is_ending = self.stops_run = False
        self._saving = threading.Lock()
        self._progress: dict[object, tuple[int, int]] = {}

    @property
    def is_saving(self) -> bool:
        """Whether a save, or its run, is under way."""
        return self._saving.locked()

    def by_name(self) -> dict[str, Callable[..., Spec]]:
        """Every route."""
        views = self.wells, self.log, self.parameters, self.warnings, self.plot, self.select
        changes = self.pick, self.type, self.top, self.edit, self.undo, self.redo, self.drop
        others = self.status, self.diff, self.impact, self.save
        return {route.__name__: route for route in (*views, *changes, *others)}

    def status(self) -> Spec:
        """Follow outside edits, and say how far any long work has come."""
        bench, is_saving = self.bench, self.is_saving
        progress = next(iter(self._progress.copy().values()), None)
        if not (is_saving or progress):
            bench.refresh()
        faults = [
            f"Dropped, since {c.text.removesuffix('.')}: {c.change}." for c in bench.conflicts
        ]
        if bench.problem:
            faults.insert(0, f"{bench.problem} The page shows the project as it was before.")
        fault = "\n".join(faults)
        return {"version": bench.version, "fault": fault, "progress": progress, "saving": is_saving}

    def wells(self) -> Spec:
        """Those that most need checking first."""
        return views_figures.wells(self.bench.wells(), self._unit)

    def log(self, asked: _Log) -> Spec:
        """A well's log with its picks, and its pay by zone."""
        bench = self.bench
        history = {"version": bench.version, "changes": len(bench.pending)}
        history |= {"undo": bench.can_undo, "redo": bench.can_redo}
        preview = self._preview(asked.well)
        return {
            "history": history,
            "plots": views_plots.titles(preview.after),
            **views_figures.zones(preview, asked.zone),
            **views_log.log(preview, asked.held, every=asked.every),
        }

    def parameters(self, asked: _Place) -> Spec:
        """Those in force in a zone of a well, and remarks on the pending changes."""
        rows = views_parameters.rows(self._preview(asked.well), asked.zone, self.bench.models)
        return {"parameters": rows, "remarks": self._remarks()}

    def warnings(self, asked: _Place) -> Spec:
        """A well's warnings. They need its low and high cases, which take longer than its log."""
        return views_figures.warnings(self._well(asked.well, brief=False))

    def plot(self, asked: _Plot) -> Spec:
        """A crossplot or histogram, with its picks."""
        others = (self._well(name) for name in asked.others if name != asked.well)
        shown = views_plots.Shown(self._well(asked.well), asked.title, asked.zone, asked.all_zones)
        return views_plots.figure(shown, others, asked.selection)

    def select(self, asked: _Outline) -> Spec:
        """The depths of the samples within an outline on a plot."""
        shown = views_plots.Shown(self._well(asked.well), asked.title, asked.zone, asked.all_zones)
        return views_plots.outlined(shown, asked.x, asked.y)

    def pick(self, asked: _Pick) -> Spec:
        """A line or a point was dragged."""
        shown = self._well(asked.well)
        values = views_picks.moved(shown, asked.zone, asked.name, asked.points)
        return self._apply(*asked.parameters(shown, values))

    def type(self, asked: _Typed) -> Spec:
        """A value was typed. An empty one removes the entry.

        A misspelt word is read as a curve that the well lacks, which only a warning tells.
        """
        values = {(asked.section, asked.key): asked.text.strip() or None}
        answer = self._apply(*asked.parameters(shown := self._well(asked.well), values))
        if asked.text.strip() and isnan(number(asked.text)):
            answer["warning"] = views_figures.new_warning(shown, self._well(asked.well))
        return answer

    def top(self, asked: _Top) -> Spec:
        """A top was dragged."""
        is_repeated = sum(self._well(asked.well).tables["tops"]["ZONE"] == asked.zone) > 1
        near = asked.start if is_repeated else None
        return self._apply(Top(asked.well, asked.zone, round(asked.depth, 1), near))

    def edit(self, asked: _Edit) -> Spec:
        """An interval of a curve was edited, or a zone is to begin at its top."""
        if asked.action == "add_top":
            top = {"add_top": asked.value, "depth": asked.top, "reason": asked.reason}
            return self._apply(Edit(asked.well, top))
        has_value = asked.action in ("set", "shift")
        action = {str(asked.action): asked.value} if has_value else {"set": asked.action}
        where = {"curve": asked.curve, "top": asked.top, "base": asked.base}
        return self._apply(Edit(asked.well, {**where, **action, "reason": asked.reason}))

    def undo(self) -> Spec:
        """Take back a step."""
        self.bench.undo()
        return {"version": self.bench.version}

    def redo(self) -> Spec:
        """Take it again."""
        self.bench.redo()
        return {"version": self.bench.version}

    def drop(self, asked: _Drop) -> Spec:
        """Discard one of the changes that the review listed."""
        changes = self.bench.pending[asked.index :][:1]
        if changes and asked.version == self.bench.version:
            self.bench.discard(*changes)
        return {"version": self.bench.version}

    def diff(self) -> Spec:
        """What saving would write. Only this version can then be saved."""
        bench = self.bench
        bench.refresh()
        version, changes = bench.version, [str(change) for change in bench.pending]
        lines, remarks = bench.diff(), self._remarks()
        return {"version": version, "changes": changes, "lines": lines, "remarks": remarks}

    def impact(self) -> Spec:
        """What saving would do to every well."""
        with self._following() as progress:
            moved = self.bench.impact(progress)
        return views_figures.impact(moved, len(self.bench.prepared.wells), self._unit)

    def save(self, asked: _Version) -> Spec:
        """Write the project file, and run what is stale."""
        with self._saving, self._following(can_stop=False) as progress:
            run = self.bench.save(progress, version=asked.version)
        notice = f"Saved in {self.bench.file.name}. The results are up to date."
        if run.failed:
            notice = (
                f"Saved, but {counted(len(run.failed), 'stage')} failed. See the list of wells."
            )
        return {"version": self.bench.version, "notice": notice, "failed": bool(run.failed)}

    @property
    def _unit(self) -> str:
        return self.bench.prepared.context.depth_unit

    def _remarks(self) -> list[Spec]:
        """Each once, the latest first. An Rw that was set with its temperature needs none."""
        pending = (change for change in self.bench.pending if isinstance(change, Parameter))
        stated = {(c.well, c.zone, "rw", "implied") for c in pending if c.key == "rw_temperature"}
        remarks: dict[object, Spec] = {}
        for change, kind, text in self.bench.remarks():
            if (change.well, change.zone, change.key, kind) not in stated:
                remark = {"kind": kind, "text": f"{change}: {text}"}
                remarks.setdefault((change.well, change.zone, text), remark)
        return list(reversed(remarks.values()))

    def _apply(self, *changes: Change) -> Spec:
        self.bench.apply(*changes)
        return {"version": self.bench.version}

    def _preview(self, name: str) -> Preview:
        return Preview(self._well(name, saved=True), self._well(name))

    def _well(self, name: str, *, saved: bool = False, brief: bool = True) -> Well:
        with self._following() as progress:
            return self.bench.well(name, progress, saved=saved, brief=brief)

    @contextmanager
    def _following(self, *, can_stop: bool = True) -> Iterator[Progress]:
        """Keeps some work's progress for ``status``, and stops it once nobody waits for it."""
        work, pending = object(), self.bench.pending

        def progress(done: int, total: int) -> None:
            if self.stops_run:
                raise InputError("Ctrl-C was pressed. `lithoflow run` will finish it.")
            if can_stop and (self.is_ending or self.bench.pending != pending):
                raise Overtaken("this was overtaken by a later change.")
            self._progress[work] = done, total

        try:
            yield progress
        finally:
            self._progress.pop(work, None)


class Overtaken(InputError):
    """Work was given up, because its answer would be out of date."""
