"""The digest of each stage's code, as a project's keys hold it."""

from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, suppress
from typing import Any

from lithoflow.engine.added_stages import AddedStage, FunctionStage
from lithoflow.engine.code_digest import code_digests
from lithoflow.engine.execution import execute
from lithoflow.engine.registry import stages
from lithoflow.engine.steps import Step
from lithoflow.engine.user_digest import user_digest
from lithoflow.engine.workspace import Call
from lithoflow.formats.source import Source
from lithoflow.processes import can_fork, side_by_side
from lithoflow.project.input_files import Inputs
from lithoflow.report.overview import summarise
from lithoflow.storage import results
from lithoflow.storage.digests import digest_of
from lithoflow.storage.store import PUBLISH

_known: dict[str, str] = {}
"""The digests that this process has taken."""


def code_roots(stage: str | AddedStage) -> list[Any]:
    """Where a stage's code starts: its class, what runs it, and the classes that it is handed."""
    if stage == PUBLISH:
        return [results.write_curves, results.field_tables, results.write_tables, summarise]
    return [type(stages()[stage] if isinstance(stage, str) else stage), execute, Call, Step, Source]


def current_code(names: Sequence[str] = ()) -> dict[str, str]:
    """The digest of the code of each stage named, and of that which writes results."""
    names = [*names, PUBLISH]
    _known.update(code_digests({name: _symbols(name) for name in names if name not in _known}))
    return {name: _known[name] for name in names}


@contextmanager
def code_ahead(
    sections: Collection[str], inputs: Inputs
) -> Iterator[Callable[[Sequence[str]], dict[str, str]]]:
    """Yield ``current_code``. In a new project, another process starts on it now.

    It takes the stages that ``sections`` make likely, while this one finds the wells.
    """
    if _known or not (inputs.are_new and can_fork()):
        yield current_code
        return
    likely = [n for n, s in stages().items() if s.default or s.settings.section in sections]
    with side_by_side(current_code, [likely], 1) as (started,):

        def code(names: Sequence[str]) -> dict[str, str]:
            with suppress(BrokenExecutor):
                _known.update(started.result())
            return current_code(names)

        yield code


def added_code(stage: AddedStage, inputs: Inputs) -> str:
    """The digest of what runs an added stage, and of what its function reaches."""
    roots = {"": _symbols(stage)}
    ours: str = inputs.memoised(["code", type(stage).__name__], lambda: code_digests(roots)[""])
    if not isinstance(stage, FunctionStage):
        return ours
    code, root = stage.code, (stage.code.main, stage.member)
    theirs = inputs.memoised([code.digest, root], lambda: user_digest(root, code.modules))
    return digest_of([ours, theirs, [column.unit for column in stage.outputs.values()]])


def _symbols(stage: str | AddedStage) -> list[tuple[str, str]]:
    return [(root.__module__, root.__name__) for root in code_roots(stage)]
