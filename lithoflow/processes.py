"""Doing independent pieces of work side by side on this machine."""

import gc
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent import futures
from contextlib import contextmanager
from typing import Any, TypeVar

T = TypeVar("T")
R = TypeVar("R")

_inherited: list[Any] = []
"""In a worker: the function and its items, which it has from the fork and so are never pickled."""


def default_workers() -> int:
    """One for each core that this process may use, up to eight."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return min(cores or 1, 8)


def can_fork() -> bool:
    """Forking is safe only without other threads, and spawning would run a user's script again."""
    return sys.platform == "linux" and threading.active_count() == 1


@contextmanager
def without_collection() -> Iterator[None]:
    """Spare the search for garbage while making many objects that all stay in use."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def mapped(
    function: Callable[[T], R], items: Sequence[T], workers: int | None = None
) -> Iterator[R]:
    """``map``, in forked processes if that is safe and can help, or else in this one."""
    workers = min(workers or default_workers(), len(items))
    if workers < 2 or not can_fork():
        yield from map(function, items)
        return
    with side_by_side(function, items, workers) as started:
        yield from (future.result() for future in started)


@contextmanager
def side_by_side(
    function: Callable[[T], R], items: Sequence[T], workers: int
) -> Iterator[list["futures.Future[R]"]]:
    """Start a call for each item, in forked processes or else threads, and yield their futures."""
    pool: futures.Executor
    lifeline, held = os.pipe()
    if forks := can_fork():
        import multiprocessing

        fork = multiprocessing.get_context("fork")
        pool = futures.ProcessPoolExecutor(workers, fork, _begin, (lifeline, held, function, items))
    else:
        pool = futures.ThreadPoolExecutor(workers)
    try:
        yield [
            pool.submit(_call, index) if forks else pool.submit(function, item)
            for index, item in enumerate(items)
        ]
    finally:
        os.close(held)
        pool.shutdown(cancel_futures=True)
        os.close(lifeline)


def _begin(lifeline: int, held: int, *work: Any) -> None:
    """End this worker as soon as its parent lets go of the pipe, by choice or by being killed."""

    def watch() -> None:
        os.read(lifeline, 1)
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.close(held)
    gc.freeze()  # or each collection would visit, and so copy, all that the parent holds
    _inherited[:] = work
    threading.Thread(target=watch, daemon=True).start()


def _call(index: int) -> Any:
    function, items = _inherited
    return function(items[index])
