"""One job's steps, in order: find each in the store, or compute it.

Planning and running are the same walk. A plan is a walk that computes nothing.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lithoflow.engine import rerun_reasons
from lithoflow.engine.execution import Loader, execute
from lithoflow.engine.namespace import Cause, Namespace, lacking
from lithoflow.engine.registry import is_table
from lithoflow.engine.status import StageReport, Status
from lithoflow.engine.steps import Step
from lithoflow.engine.workspace import Call
from lithoflow.errors import InputError, TransientError
from lithoflow.formats.logs.recognition import standards_named, unused_curves_hint
from lithoflow.formats.source import Source
from lithoflow.parameters.document import suggestion
from lithoflow.parameters.files import File, TableFile
from lithoflow.project.input_files import InputFile
from lithoflow.project.jobs import Job, RunContext
from lithoflow.storage.digests import digest_in_order
from lithoflow.storage.folder import is_passing
from lithoflow.storage.states import State
from lithoflow.storage.store import Damaged, KeyParts, Manifest, Product, Store, products_of


@dataclass(slots=True)
class Assignment:
    """A job, and how far to take it."""

    context: RunContext
    job: Job
    level: int
    publish: bool
    state: State
    shared: frozenset[str] = frozenset()
    """Its tables that other jobs read."""
    given: Mapping[str, Product] = field(default_factory=dict)
    """Tables from elsewhere: the field's for a well, and the wells' for the field."""
    unsettled: Mapping[str, Cause] = field(default_factory=dict)
    force: frozenset[str] = frozenset()
    only: frozenset[str] | None = None
    """If given, the only stages that may be computed."""
    earlier: Mapping[str, StageReport] = field(default_factory=dict)
    """What this run settled at earlier levels."""

    @property
    def steps(self) -> list[Step]:
        """The job's steps, up to this level."""
        return [step for step in self.job.steps if step.level <= self.level]


class Done(NamedTuple):
    """A step whose result is in the store."""

    step: Step
    key: str
    manifest: Manifest
    inputs: dict[str, Product]


class Walk:
    """The state of one pass through a job's steps."""

    def __init__(self, assignment: Assignment, store: Store, *, computes: bool) -> None:
        self.assignment, self.store, self.computes = assignment, store, computes
        self.context, self.job = assignment.context, assignment.job
        self.ahead = assignment.steps
        self.last = dict(assignment.state["last"])
        """Each stage's most recent key, against which reasons are given."""
        self.names = Namespace(assignment.given, assignment.unsettled, self.job.steps)
        self.loader = Loader(store)
        self.done: dict[str, Done] = {}
        self.reports: dict[str, StageReport] = {}
        self.open: dict[str, Cause] = {}
        """The stages that have no result yet, or never will."""
        self.due: list[str] = []
        """The stages that this assignment has yet to compute."""
        self.passing = False
        """Whether a stage failed for a reason that may pass, such as an outage."""
        if self.job.problem:
            self._stop_at(*self.job.problem)

    def run(self) -> "Walk":
        """Settle every step."""
        while self.ahead:
            self.advance()
        return self

    def advance(self) -> None:
        """Settle the next step. Its failure is reported. Only Damaged is raised."""
        step = self.ahead.pop(0)
        earlier, only = self.assignment.earlier.get(step.name), self.assignment.only
        ours = only is None or step.name in only
        if earlier and earlier.status == "failed":
            report = earlier
        elif self.computes and ours:
            report = self._attempt(step)
        else:
            report = self._settle(step, compute=False)
        if report.status == "stale" and ours:
            self.due.append(step.name)
        if report.status in ("stale", "failed"):
            self._leave_open(step, Cause(step.name, report.status == "failed"))
        self.reports[step.name] = earlier if earlier and report.status == "cached" else report

    def free_arrays(self) -> None:
        """Keep only references. What is needed again is read from the store."""
        self.loader = Loader(self.store)

    def named(self, step: Step, text: str) -> str:
        """A stored text, with files called what the project now calls them."""
        if "{file " not in text:
            return text
        labels = {str(number): file.file for number, file in enumerate(step.files, 1)}
        return re.sub(r"\{file (\d+)\}", lambda match: labels.get(match[1], match[0]), text)

    def _stop_at(self, stage: str, error: InputError) -> None:
        if stage in self.assignment.earlier:
            self.reports[stage] = self.assignment.earlier[stage]
        elif self.computes and self.assignment.only is None:
            self.reports[stage] = self._failure(stage, error)
        else:
            self.reports[stage] = StageReport(self.job.name, stage, "stale", str(error))
            self.due += [stage] if self.assignment.only is None else []
        self.open[stage] = Cause(stage, failed=True)
        for step in self.job.steps:
            self._leave_open(step, self.open[stage])
            skipped = StageReport(self.job.name, step.name, "skipped", f"{stage} failed")
            self.reports.setdefault(step.name, skipped)
        self.ahead = []

    def _attempt(self, step: Step) -> StageReport:
        try:
            return self._settle(step, compute=True)
        except Damaged:
            raise
        except Exception as error:
            return self._failure(step.name, error)

    def _failure(self, stage: str, error: Exception) -> StageReport:
        self.passing |= isinstance(error, TransientError) or is_passing(error)
        return StageReport(self.job.name, stage, "failed", describe(error))

    def _leave_open(self, step: Step, cause: Cause) -> None:
        self.open[step.name] = cause
        self.names.postpone(step, cause)

    def _settle(self, step: Step, compute: bool) -> StageReport:
        def report(status: Status, reason: str) -> StageReport:
            return StageReport(self.job.name, step.name, status, reason)

        inputs, awaited = self.names.inputs(step), self.names.awaited(step)
        for stage in step.replays:
            if stage in self.open and self.open[stage] not in awaited.values():
                awaited[f"the result of {stage}"] = self.open[stage]
        if failed := next((cause for cause in awaited.values() if cause.failed), None):
            self._leave_open(step, failed)
            return report("skipped", f"{failed.stage} failed")
        if reason := self._lack(step, {**inputs, **awaited}):
            return report("skipped", reason)
        files = [self.job.files[file.file] for file in step.files]
        for error in (file for file in files if isinstance(file, InputError)):
            if compute:
                raise error
            return report("stale", str(error))
        parts = self._parts(step, inputs, [f.digest for f in files if isinstance(f, InputFile)])
        if awaited:
            return report("stale", self._reason(step, parts, awaited))
        key = digest_in_order({**parts, "parameters": step.parameters_digest})
        forced = step.name in self.assignment.force and step.name not in self.assignment.earlier
        manifest = None if forced else self.store.find(step.name, key)
        outcome = report("cached", "up to date")
        if manifest is None:
            outcome = report("ran", "forced" if forced else self._reason(step, parts, {}))
            if not compute:
                return outcome._replace(status="stale")
            manifest = self._compute(step, key, parts, inputs)
        self.last[step.name] = key
        self.done[step.name] = Done(step, key, manifest, inputs)
        self.names.add(step, products_of(step.name, key, manifest))
        skipped = manifest["skipped"]
        return report("skipped", self.named(step, skipped)) if skipped else outcome

    def _lack(self, step: Step, available: Mapping[str, Any]) -> str | None:
        """Why no cell of a step can be computed, if that is so."""
        needs = [[*step.essentials, *choice.needs] for choice in step.choices.values() if choice]
        absent = min((lacking(names, available) for names in needs), key=len)
        if not absent:
            return None
        if all(name in self.names.products for name in absent):
            return f"{', '.join(absent)} has no {'rows' if is_table(absent[0]) else 'values'}"
        hint = self._hint(step, absent[0])
        return f"there is no {', '.join(absent)}" + (f".{hint}" if hint else "")

    def _hint(self, step: Step, absent: str) -> str:
        """A sentence on what might serve for a curve that is not there, or nothing."""
        products = self.names.products
        curves = {n: p.column for n, p in products.items() if p.unit is not None and not p.empty}
        if hint := unused_curves_hint(absent, curves):
            return hint
        is_typed = any(absent in str(value) for value in step.parameters.values())
        if not (is_typed or step.stage.is_added):
            return ""
        # A known mnemonic is no slip, and one that is spelt like it is another measurement.
        if standards := standards_named(absent):
            return next((f" Did you mean '{name}'?" for name in standards if name in curves), "")
        return suggestion(absent, [*(name for name in products if name != absent), "auto"])

    def _parts(self, step: Step, inputs: Mapping[str, Product], files: list[str]) -> KeyParts:
        context: dict[str, Any] = {}
        if any(isinstance(file, TableFile) for file in step.files):
            context["depth_unit"] = self.context.depth_unit
        if step.stage.named:
            context["well"] = [self.job.name, *self.job.aliases]
        context |= {name: self.done[name].key for name in step.replays if name in self.done}
        return KeyParts(
            code=self.context.code[step.name],
            parameters=step.parameters,
            inputs={name: product.digest for name, product in inputs.items()},
            files=files,
            context=context,
        )

    def _reason(self, step: Step, parts: KeyParts, awaited: Mapping[str, Cause]) -> str:
        if step.name not in self.last:
            return "it has not run before"
        old = self.store.manifest(step.name, self.last[step.name])
        labels = [file.file for file in step.files]
        found = []
        if old:
            cells = step.cells
            found = rerun_reasons.changes(old["parts"], parts, labels, cells, inputs=not awaited)
        for cause in dict.fromkeys(awaited.values()):
            names = [name for name, other in awaited.items() if other == cause]
            found.append(f"{cause.stage} may change {', '.join(names)}")
        return "; ".join(found) or "its stored result is missing or damaged"

    def _compute(
        self, step: Step, key: str, parts: KeyParts, inputs: dict[str, Product]
    ) -> Manifest:
        call = self._call(step, inputs, parts)
        for done in self.done.values():
            if done.step.name in step.replays and not done.manifest["skipped"]:
                call.replays.append(self._call(done.step, done.inputs, done.manifest["parts"]))
                call.replays[-1].estimates = done.manifest["estimates"]
        try:
            output = execute(call)
        except InputError as error:
            file = error.file and self.named(step, error.file)
            raise type(error)(self.named(step, error.cause), file, error.line) from None
        manifest = self.store.put(step.name, key, parts, output)
        self.loader.keep(products_of(step.name, key, manifest), output)
        return manifest

    def _call(self, step: Step, inputs: dict[str, Product], parts: KeyParts) -> Call:
        def read(file: File) -> Source:
            # Stored notes must not hold paths, so a stage knows its files by number.
            found = self.job.files[file.file]
            assert isinstance(found, InputFile)
            return found.read(self.context.folder, f"{{file {step.files.index(file) + 1}}}")

        curves = self.loader.curves(inputs)
        columns = {name: inputs[name].column for name in curves}
        return Call(step, curves, columns, self.loader.tables(inputs), parts["context"], read)


def describe(error: BaseException) -> str:
    """A failure in one line. A fault of lithoflow's own says so, and where it arose."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    trace = error.__traceback__
    while trace and trace.tb_next:
        trace = trace.tb_next
    place = f" in {trace.tb_frame.f_globals.get('__name__')}:{trace.tb_lineno}" if trace else ""
    return f"internal error{place}: {type(error).__name__}: {error}"
