"""A well's file of curves in ``results/``: written only if it is not as it should be.

A state remembers the file as what it was written from, then its stamp, then its digest.
"""

from typing import Any

from lithoflow.engine.registry import stages
from lithoflow.project.jobs import PUBLISH, Job, RunContext
from lithoflow.runner.walk import Walk
from lithoflow.storage import publication as publications
from lithoflow.storage.digests import DigestCache, digest_in_order
from lithoflow.storage.publication import Publication
from lithoflow.storage.results import write_curves
from lithoflow.storage.states import State


def update(walk: Walk, publication: Publication, state: State) -> list[Any]:
    """Bring the file up to date, and return what to remember of it."""
    context, file = walk.context, walk.job.curves_file
    if (known := if_current(context, walk.job, publication, state)) is not None:
        return known
    assert file
    digests = DigestCache()
    if state["curves"]:
        digests.entries[file] = state["curves"][1:]
    curves = walk.loader.curves(publications.curves_of(publication))
    write_curves(context.results, file, publication, curves, digests, stages())
    return [_source(context, file, publication), *digests.entries[file]]


def if_current(
    context: RunContext, job: Job, publication: Publication, state: State
) -> list[Any] | None:
    """What to remember of the file, if it shows ``publication``. Empty if there is none to show."""
    if job.curves_file is None or not publications.has_curves(publication):
        return []
    known = state["curves"]
    if not known or known[0] != _source(context, job.curves_file, publication):
        return None
    return if_untouched(context, job, known)


def if_untouched(context: RunContext, job: Job, known: list[Any]) -> list[Any] | None:
    """What to remember of the file, if its content is as it was written."""
    assert job.curves_file
    digests = DigestCache({job.curves_file: known[1:]})
    if not digests.holds(context.results, job.curves_file, known[-1]):
        return None
    return [known[0], *digests.entries[job.curves_file]]


def _source(context: RunContext, file: str, publication: Publication) -> str:
    curves = [
        [n, p.digest, p.unit, p.description] for n, p in publications.curves_of(publication).items()
    ]
    return digest_in_order(
        [context.code[PUBLISH], file, publication["well"], publication["status"], curves]
    )
