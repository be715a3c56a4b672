"""A run in memory: the same rounds, walks and keys, but only as far as one well needs them."""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from lithoflow.engine import graph
from lithoflow.engine.registry import published_tables, stages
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
from lithoflow.storage.columns import repeated
from lithoflow.storage.lengths import in_depth_unit
from lithoflow.storage.publication import Publication
from lithoflow.storage.states import States
from lithoflow.storage.store import Store
from lithoflow.workbench.overlay import Overlay

_MOST_OUTCOMES = 20_000


class Memory:
    """What the trials of one project share. One thread at a time works on it."""

    def __init__(self, store: Store) -> None:
        self.store = Overlay(store)
        self.states = States(self.store)
        self.outcomes: dict[str, Outcome] = {}
        """What wells have handed to the field, by the fingerprint of their assignment."""
        self.lock = threading.RLock()

    def walk(self, assignment: Assignment) -> Walk:
        """Find or compute each step. The curves are at hand until the next walk."""
        self.store.trim()
        return Walk(replace(assignment, earlier={}), self.store, computes=True).run()


class Trial(Scheduler):
    """One text of the project file, evaluated on demand. Its methods can raise Damaged."""

    def __init__(self, prepared: PreparedProject, memory: Memory) -> None:
        super().__init__(prepared, Request())
        self.memory, self.states = memory, memory.states
        self._last: dict[str | None, Assignment] = {}
        self._of_field: list[Publication] = []

    def assignments(self, progress: Progress) -> dict[str | None, Assignment]:
        """Each well's last round, once the field-wide stages that wells read have been settled."""
        if self._last:
            return self._last
        # On a copy, so that a trial which is cancelled, or asked by two threads, is not half done.
        rounds = Trial(self.prepared, self.memory)
        self._of_field, self._last = rounds._run_rounds(progress)
        return self._last

    def well(self, name: str, plots: Plots, progress: Progress) -> Well:
        """All that a run would publish of a well, as the report has it."""
        assignment, unit = self.assignments(progress)[name], self.prepared.context.depth_unit
        with self.memory.lock:
            publication = publication_of(self.memory.walk(assignment), None)
            products = publications.curves_of(publication)
            curves = self.memory.store.curves(products)
            file = assignment.job.curves_file if curves else None
            shown = [(publication, file), *((each, None) for each in self._of_field)]
            joined = results.field_tables(self.memory.store, shown, published_tables())
        columns = {curve: product.column for curve, product in products.items()}
        tables = Tables()
        for table, described in joined.items():
            frame = Frame(*described, table)
            if own := frame.where(np.flatnonzero(frame["WELL"] == name)):
                converted = in_depth_unit((own.columns, described[1]), unit, columns)
                tables[table] = Frame(*converted, table)
        if curves:
            first = {curve: curves[curve] for curve in ("DEPTH", "ZONE") if curve in curves}
            curves = {"WELL": repeated(name, len(curves["DEPTH"])), **first, **curves}
        added = tuple(curve for curve, p in products.items() if p.stage not in stages())
        described = in_depth_unit((curves, {"WELL": results.WELL, **columns}), unit, columns)
        logs = Frame(*described, added=added)
        return Well(
            name, file_stems([name])[name], publication["status"], unit, logs, tables, plots
        )

    def summary(self, assignment: Assignment) -> tuple[Frame, str | None]:
        """A well's net, pay and column by zone; and the cause, if one of its stages fails."""
        with self.memory.lock:
            walk = self.memory.walk(assignment)
            if walk.open:
                return Frame(), publication_of(walk, None)["messages"][0][3]
            if (product := walk.names.products.get("summary")) is None:
                return Frame(), None
            table = self.memory.store.table(product)
        return Frame(*in_depth_unit(table, self.prepared.context.depth_unit, {})), None

    def _run_rounds(
        self, progress: Progress
    ) -> tuple[list[Publication], dict[str | None, Assignment]]:
        wells, field = self.prepared.wells, self.prepared.field.steps
        read: set[str] = set()
        for steps in {tuple(job.steps) for job in wells}:
            read |= graph.further_up(graph.edges([*steps, *field]), [s.name for s in steps])
        needed = [step for step in field if step.name in read]
        upstream = cache(lambda steps: frozenset(graph.upstream(steps, needed)))
        last = max([0, *(step.level for job in wells for step in job.steps)])
        for level in range(last + 1):
            assignment = self._field_assignment(level, publish=False)
            with self.memory.lock:
                job = replace(assignment.job, steps=needed)
                walk = self.memory.walk(replace(assignment, job=job))
                self.outcomes[None] = outcome_of(walk, assignment.state, recorded=False)
            if any(step.level > level for step in needed):
                for done, assignment in enumerate(self._well_assignments(level, publish=False)):
                    progress(done, len(wells))
                    self.outcomes[assignment.job.name] = self._for_field(assignment, upstream)
        assignments = self._well_assignments(last, publish=True)
        return [publication_of(walk, None)], {each.job.name: each for each in assignments}

    def _for_field(
        self, assignment: Assignment, upstream: Callable[[tuple[Step, ...]], frozenset[str]]
    ) -> Outcome:
        """What a well hands to the field. Only the steps behind that are looked at."""
        job, known = assignment.job, self.memory.outcomes
        only = upstream(tuple(job.steps))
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
