"""Running wells side by side on this machine, without Prefect."""

from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, as_completed
from contextlib import suppress
from importlib import import_module

from lithoflow.errors import InputError
from lithoflow.processes import side_by_side
from lithoflow.runner.batch import WORKER_DIED, Batch, in_groups, outcome_after_crash
from lithoflow.runner.outcome import Outcome
from lithoflow.runner.walk import Assignment
from lithoflow.storage.versions import installed

Group = list[Assignment]


def dispatch(assignments: Sequence[Assignment], workers: int) -> Iterator[Outcome]:
    """Run assignments, and yield their outcomes as they finish."""
    groups = in_groups(assignments, workers)
    if min(workers, len(groups)) == 1:
        for group in groups:
            yield from _run(group)
        return
    load_libraries()
    while groups:
        unfinished = yield from _side_by_side(groups, workers)
        # A process that dies takes the pool with it. Alone, only the well to blame fails again.
        suspects, groups = unfinished[:workers], unfinished[workers:]
        for suspect in suspects:
            yield from _alone(suspect)


def load_libraries() -> None:
    """Load what every worker needs: once before they are forked, or while they have no work."""
    import_module("pyarrow.compute")
    import_module("pyarrow.parquet")
    installed()


def _alone(group: Group) -> Iterator[Outcome]:
    """Run a group in a process of its own. If that dies, each half is tried, and so on."""
    if not (yield from _side_by_side([group], 1)):
        return
    if len(group) == 1:
        yield outcome_after_crash(group[0], InputError(WORKER_DIED))
    else:
        yield from _alone(group[: len(group) // 2])
        yield from _alone(group[len(group) // 2 :])


def _side_by_side(groups: list[Group], workers: int) -> Generator[Outcome, None, list[Group]]:
    """Yields outcomes, and returns the groups that a process's death left unfinished."""
    unfinished = dict(enumerate(groups))
    with suppress(BrokenExecutor), side_by_side(_run, groups, min(workers, len(groups))) as started:
        places = {future: index for index, future in enumerate(started)}
        for future in as_completed(started):
            if not isinstance(future.exception(), BrokenExecutor):
                del unfinished[places[future]]
                yield from future.result()
    return list(unfinished.values())


def _run(group: Group) -> list[Outcome]:
    return Batch(group).finish()
