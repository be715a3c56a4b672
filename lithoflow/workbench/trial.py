"""A run in memory: the same rounds, walks and keys, but only as far as one well needs them."""

import threading
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from lithoflow.engine import graph
from lithoflow.engine.registry import published_tables, stages
from lithoflow.engine.status import StageReport
from lithoflow.engine.steps import Step
from lithoflow.formats.names import file_stems
from lithoflow.parameters.plots import Plots
from lithoflow.project.jobs import PreparedProject
from lithoflow.report.published import Frame, Tables
from lithoflow.report.well import Well
from lithoflow.runner.outcome import Outcome, fingerprint, outcome_of, unchanged
from lithoflow.runner.provenance import publication_of
from lithoflow.runner.scheduler import Progress, Request, Scheduler
from lithoflow.runner.walk import Assignment, Walk
from lithoflow.storage import publication as publications
from lithoflow.storage import results
from lithoflow.storage.columns import Table, repeated
from lithoflow.storage.lengths import in_depth_unit
from lithoflow.storage.publication import Message, Publication
from lithoflow.storage.states import States
from lithoflow.storage.store import KeyParts, Product, Store
from lithoflow.workbench.overlay import Overlay

_MOST_OUTCOMES = 20_000
_PAY, _UNCERTAINTY = "pay", "uncertainty"
_CASES = ("PAY_LOW", "PAY_HIGH", "HC_COLUMN_LOW", "HC_COLUMN_HIGH")


class Memory:
    """What the trials of one project share. Whoever walks, or reads the store, holds the lock."""

    def __init__(self, store: Store) -> None:
        self.store = Overlay(store)
        self.states = States(self.store)
        self.outcomes: dict[str, Outcome] = {}
        """What wells have handed to the field, by the fingerprint of their assignment."""
        self.lock = threading.RLock()

    def walk(self, assignment: Assignment, kind: type[Walk] = Walk) -> Walk:
        """Find or compute each step. The curves are at hand until the next walk."""
        self.store.trim()
        return kind(replace(assignment, earlier={}), self.store, computes=True).run()


class Trial:
    """One text of the project file, evaluated on demand. Its methods can raise Damaged."""

    def __init__(self, prepared: PreparedProject, memory: Memory) -> None:
        self.prepared, self.memory = prepared, memory
        self._settled: _Settled | None = None

    def settled(self, progress: Progress) -> "_Settled":
        """The field, once the field-wide stages that wells read have run."""
        self._settled = self._settled or _Rounds(self.prepared, self.memory).settle(progress)
        return self._settled

    def well(self, name: str, plots: Plots, progress: Progress, brief: bool) -> tuple[Well, bool]:
        """What a run would publish of a well, as the report has it; and whether that is all."""
        field, wells = self.settled(progress)
        store, unit = self.memory.store, self.prepared.context.depth_unit
        with self.memory.lock:
            walk = self.memory.walk(wells[name], _BriefWalk if brief else Walk)
            publication = publication_of(walk, None)
            products = publications.curves_of(publication)
            curves = store.curves(products)
            shown = [(publication, walk.job.curves_file if curves else None), (field, None)]
            joined = results.field_tables(store, shown, published_tables())
        columns = {curve: product.column for curve, product in products.items()}
        lacks_cases = isinstance(walk, _BriefWalk) and walk.lacks_cases
        tables = Tables()
        for table, (cells, meanings) in joined.items():
            if len(rows := np.flatnonzero(Frame(cells)["WELL"] == name)):
                own = {n: v[rows] for n, v in cells.items() if not (lacks_cases and n in _CASES)}
                tables[table] = Frame(*in_depth_unit((own, meanings), unit, columns), table)
        if curves:
            first: Table = {curve: curves[curve] for curve in ("DEPTH", "ZONE") if curve in curves}
            curves = {"WELL": repeated(name, len(curves["DEPTH"])), **first, **curves}
        added = tuple(curve for curve, p in products.items() if p.stage not in stages())
        described = in_depth_unit((curves, {"WELL": results.WELL, **columns}), unit, columns)
        stem, logs = file_stems([name])[name], Frame(*described, added=added)
        is_whole = not lacks_cases and len(walk.reports) >= len(walk.job.steps)
        return Well(name, stem, publication["status"], unit, logs, tables, plots), is_whole

    def summary(self, assignment: Assignment) -> tuple[Frame, str | None]:
        """A well's net, pay and column by zone; and the cause, if one of its stages fails."""
        with self.memory.lock:
            walk = self.memory.walk(assignment, _BriefWalk)
            if walk.open:
                return Frame(), Message(*publication_of(walk, None)["messages"][0]).text
            if (product := walk.names.products.get("summary")) is None:
                return Frame(), None
            table = self.memory.store.table(product)
        return Frame(*in_depth_unit(table, self.prepared.context.depth_unit, {})), None


class _BriefWalk(Walk):
    """A walk without what evaluates the well over again: low and high cases, and uncertainty.

    That is most of the work, and moves no other curve or figure.
    """

    lacks_cases = False

    def run(self) -> Walk:
        if any(step.name == _UNCERTAINTY for step in self.ahead):
            follows = graph.edges(self.ahead)
            behind = {name: {name} | graph.further_up(follows, [name]) for name in follows}
            self.ahead = [step for step in self.ahead if _UNCERTAINTY not in behind[step.name]]
        return super().run()

    def _attempt(self, step: Step) -> StageReport:
        if step.name == _PAY and any(done.manifest["estimates"] for done in self.done.values()):
            if (report := self._settle(step, compute=False)).status != "stale":
                return report
            self.lacks_cases = True
        return super()._attempt(step)

    def _parts(self, step: Step, inputs: Mapping[str, Product], files: list[str]) -> KeyParts:
        parts = super()._parts(step, inputs, files)
        if step.name == _PAY and self.lacks_cases:
            parts["context"]["brief"] = True
        return parts


class _Settled(NamedTuple):
    field: Publication
    wells: dict[str | None, Assignment]
    """Each well's last round."""


class _Rounds(Scheduler):
    """The rounds before the last, in which wells go only as far as the field needs them."""

    def __init__(self, prepared: PreparedProject, memory: Memory) -> None:
        super().__init__(prepared, Request())
        self.memory, self.states = memory, memory.states
        field, read = prepared.field.steps, set[str]()
        for steps in {_shape(job.steps): job.steps for job in prepared.wells}.values():
            read |= graph.further_up(graph.edges([*steps, *field]), [s.name for s in steps])
        self._needed = [step for step in field if step.name in read]
        self._upstream: dict[Any, frozenset[str]] = {}

    def settle(self, progress: Progress) -> _Settled:
        wells = self.prepared.wells
        last = max([0, *(step.level for job in wells for step in job.steps)])
        for level in range(last + 1):
            assignment = self._field_assignment(level, publish=False)
            with self.memory.lock:
                job = replace(assignment.job, steps=self._needed)
                walk = self.memory.walk(replace(assignment, job=job))
            self.outcomes[None] = outcome_of(walk, assignment.state, recorded=False)
            if any(step.level > level for step in self._needed):
                for done, assignment in enumerate(self._well_assignments(level, publish=False)):
                    progress(done, len(wells))
                    self.outcomes[assignment.job.name] = self._for_field(assignment)
        assignments = self._well_assignments(last, publish=True)
        return _Settled(publication_of(walk, None), {each.job.name: each for each in assignments})

    def _for_field(self, assignment: Assignment) -> Outcome:
        job, known = assignment.job, self.memory.outcomes
        if (shape := _shape(job.steps)) not in self._upstream:
            self._upstream[shape] = frozenset(graph.upstream(job.steps, self._needed))
        only = self._upstream[shape]
        steps = [step for step in job.steps if step.name in only]
        key = fingerprint(replace(assignment, job=replace(job, steps=steps)))
        with self.memory.lock:
            if len(known) > _MOST_OUTCOMES:
                known.clear()
            if key not in known:
                whole = replace(assignment, state=self.states[job.name], earlier={})
                known[key] = unchanged(whole) or outcome_of(
                    self.memory.walk(replace(whole, only=only)), whole.state, recorded=False
                )
            return known[key]


def _shape(steps: list[Step]) -> tuple[Any, ...]:
    """Wells of one shape have one graph."""
    return tuple((step.name, step.reads, step.writes, step.replays) for step in steps)
