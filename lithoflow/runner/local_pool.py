"""Running wells side by side on this machine, without Prefect."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import (
    BrokenExecutor,
    Executor,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
    as_completed,
)
from contextlib import contextmanager, suppress

from lithoflow.engine.status import StageReport
from lithoflow.errors import InputError
from lithoflow.runner.walk import Assignment
from lithoflow.runner.well_run import WORKER_DIED, Outcome, outcome_after_crash, run_well


def default_workers() -> int:
    """One for each core that this process may use, up to eight."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return min(cores or 1, 8)


def dispatch(assignments: Sequence[Assignment], workers: int) -> Iterator[Outcome]:
    """Run assignments, and yield their outcomes as they finish."""
    if min(workers, len(assignments)) == 1:
        yield from map(_run_well, assignments)
        return
    while assignments:
        unfinished = yield from _side_by_side(assignments, workers)
        # A process that dies takes the pool with it. Alone, only the well to blame fails again.
        suspects, assignments = unfinished[:workers], unfinished[workers:]
        for suspect in suspects:
            if (yield from _side_by_side([suspect], 1)):
                yield outcome_after_crash(suspect, InputError(WORKER_DIED))


def _side_by_side(
    assignments: Sequence[Assignment], workers: int
) -> Generator[Outcome, None, list[Assignment]]:
    """Yields outcomes, and returns the assignments that a process's death left unfinished."""
    unfinished = dict(enumerate(assignments))
    with _pool(min(workers, len(assignments))) as pool, suppress(BrokenExecutor):
        futures = {pool.submit(_run_well, each): index for index, each in unfinished.items()}
        for future in as_completed(futures):
            if not isinstance(error := future.exception(), BrokenExecutor):
                assignment = unfinished.pop(futures[future])
                yield future.result() if error is None else outcome_after_crash(assignment, error)
    return list(unfinished.values())


@contextmanager
def _pool(workers: int) -> Iterator[Executor]:
    pool: Executor
    lifeline, held = os.pipe()
    # Forking is safe only without other threads, and spawning would run a user's script again.
    if sys.platform != "linux" or threading.active_count() > 1:
        pool = ThreadPoolExecutor(workers)
    else:
        fork = multiprocessing.get_context("fork")
        pool = ProcessPoolExecutor(workers, fork, _end_with_parent, (lifeline, held))
    try:
        yield pool
    finally:
        os.close(held)
        pool.shutdown(cancel_futures=True)
        os.close(lifeline)


def _end_with_parent(lifeline: int, held: int) -> None:
    """End this worker as soon as its parent lets go of the pipe, by choice or by being killed."""

    def watch() -> None:
        os.read(lifeline, 1)
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.close(held)
    threading.Thread(target=watch, daemon=True).start()


def _run_well(assignment: Assignment) -> Outcome:
    return run_well(assignment, _call)


def _call(well: str | None, stage: str, settle: Callable[[], StageReport]) -> StageReport:
    return settle()
