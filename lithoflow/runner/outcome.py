"""What came of an assignment, and what would come of one, found without computing anything."""

from dataclasses import dataclass, field

from lithoflow.engine.namespace import Cause
from lithoflow.engine.status import StageReport
from lithoflow.project.input_files import InputFile
from lithoflow.runner import curves_file
from lithoflow.runner.provenance import publication_of
from lithoflow.runner.walk import Assignment, Walk
from lithoflow.storage import publication as publications
from lithoflow.storage.digests import digest_in_order
from lithoflow.storage.packs import Changes
from lithoflow.storage.states import LAST_ROUND, Round, State
from lithoflow.storage.store import Product


@dataclass(slots=True)
class Outcome:
    """What came of an assignment. It holds references, never arrays."""

    well: str | None
    reports: dict[str, StageReport]
    due: list[str]
    tables: dict[str, Product]
    """Those that other jobs read."""
    unsettled: dict[str, Cause]
    state: State
    recorded: bool
    """Whether the well's publication, and its curves in ``results/``, are up to date."""
    packs: Changes = field(default_factory=dict)
    """What the well's group did to the store. One outcome of each group carries it."""


def unchanged(assignment: Assignment) -> Outcome | None:
    """The outcome of a job that is just as the last run left it. This reads no pack."""
    job, state = assignment.job, assignment.state
    known = state["rounds"].get(_round_name(assignment))
    if known is None or assignment.force or known["fingerprint"] != fingerprint(assignment):
        return None
    if assignment.publish and state["curves"]:
        if (curves := curves_file.if_untouched(assignment.context, job, state["curves"])) is None:
            return None
        state = {**state, "curves": curves}
    reports = {
        s.name: StageReport(job.name, s.name, "cached", "up to date") for s in assignment.steps
    }
    for stage, reason in known["skipped"].items():
        reports[stage] = StageReport(job.name, stage, "skipped", reason)
    reports |= assignment.earlier
    tables = {product.name: product for product in map(Product._make, known["tables"])}
    return Outcome(job.name, reports, [], tables, {}, state, recorded=True)


def planned(assignment: Assignment) -> Outcome:
    """What an assignment would do. Computes and writes nothing."""
    context, state = assignment.context, assignment.state
    walk = Walk(assignment, context.store, computes=False).run()
    recorded = not walk.due
    if recorded and assignment.publish:
        earlier = publications.load(context.store, state["publication"])
        publication = publication_of(walk, earlier)
        recorded = publication == earlier
        recorded &= curves_file.if_current(context, walk.job, publication, state) is not None
    return outcome_of(walk, state, recorded=recorded)


def outcome_of(walk: Walk, state: State, *, recorded: bool) -> Outcome:
    """The outcome of a finished walk. If nothing is left to do, its state remembers that."""
    assignment, names = walk.assignment, walk.names
    tables = {n: p for n, p in names.products.items() if n in assignment.shared}
    unsettled = {n: c for n, c in names.unsettled.items() if n not in assignment.unsettled}
    rounds = {n: known for n, known in state["rounds"].items() if n != _round_name(assignment)}
    if recorded and not walk.open:
        rounds[_round_name(assignment)] = Round(
            fingerprint=fingerprint(assignment),
            skipped={r.stage: r.reason for r in walk.reports.values() if r.status == "skipped"},
            tables=[list(product) for product in tables.values()],
        )
    state = {**state, "last": walk.last, "rounds": rounds}
    return Outcome(walk.job.name, walk.reports, walk.due, tables, unsettled, state, recorded)


def _round_name(assignment: Assignment) -> str:
    return LAST_ROUND if assignment.publish else str(assignment.level)


def fingerprint(assignment: Assignment) -> str:
    """A digest of all that a walk and its publication depend on, apart from the store."""
    context, job, steps = assignment.context, assignment.job, assignment.steps
    files = [job.files[file.file] for step in steps for file in step.files]
    return digest_in_order(
        [
            *(context.package, context.depth_unit, job.name, job.aliases, job.curves_file),
            [(step.digest, context.code[step.name]) for step in steps],
            [file.digest if isinstance(file, InputFile) else None for file in files],
            [(name, product.digest) for name, product in assignment.given.items()],
            *(sorted(assignment.unsettled), sorted(assignment.shared)),
            *(job.messages if assignment.publish else [], job.problem is None),
        ]
    )
