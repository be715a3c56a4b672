"""A Dask cluster as the workers of a run, once they have shown that they are fit for it."""

import logging
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager, suppress
from operator import getitem
from typing import Any
from uuid import uuid4

from distributed import Client, KilledWorker

from lithoflow.errors import InputError, ProjectError
from lithoflow.flows.batches import Call, Handle
from lithoflow.flows.dask_worker import called, opened, worker_problem
from lithoflow.flows.watch import Watch
from lithoflow.project.jobs import RunContext
from lithoflow.runner.batch import WORKER_DIED

WAIT_SECONDS = 60
_CLOSE_SECONDS = 5
_MOST_WORKERS = 5


class DaskWorkers:
    """A batch is a chain of Dask tasks, so it stays on its worker, and is redone if that dies."""

    def __init__(self, client: Any, watch: Watch) -> None:
        self.count = sum(client.nthreads().values())
        self._client, self._watch = client, watch

    def submit(self, batch: Handle, call: Call, stages: Sequence[str]) -> Future[Any]:
        self.check()
        name = stages[-1] if call.__name__ == "advance" else call.__name__
        # If the scheduler has just gone, the future stays open until the watch says so.
        result: Future[Any] = Future()
        try:
            if batch.place is None:
                batch.place = self._task("open", opened, *batch.packed())
            batch.place = self._task(name, called, batch.place, call, "\n".join(stages))
            answer = self._task("answer", getitem, batch.place, 1)
        except Exception:
            if self._client.status == "running":
                raise
        else:
            answer.add_done_callback(lambda done: self._pass_on(done, result))
        return result

    def release(self, batch: Handle) -> None:
        batch.place = None

    def check(self) -> None:
        # A client that has lost its connection has lost every task with it.
        self._watch.lost |= self._client.status != "running"
        self._watch.check()

    def _task(self, name: str, function: Any, *arguments: Any) -> Any:
        return self._client.submit(function, *arguments, key=f"{name}-{uuid4().hex}")

    def _pass_on(self, done: Any, result: Future[Any]) -> None:
        try:
            result.set_result(done.result())
        except KilledWorker:
            result.set_exception(InputError(WORKER_DIED))
        except BaseException as error:
            if done.status == "error":
                result.set_exception(error)
            else:
                self._watch.lost = True


@contextmanager
def cluster(address: str, context: RunContext) -> Iterator[DaskWorkers]:
    """Connect to a scheduler. Raises ProjectError if its workers could not run the wells."""
    with ExitStack() as stack:
        stack.enter_context(_without_tracebacks())
        try:
            client: Any = Client(address, set_as_default=False)  # type: ignore[no-untyped-call]
        except (OSError, ValueError):
            raise ProjectError(f"no Dask scheduler answers at {address}.") from None
        stack.callback(_close, client)
        watch = Watch(f"The Dask scheduler at {address}")
        stack.enter_context(watch.asking(client.nthreads))
        try:
            client.wait_for_workers(1, timeout=WAIT_SECONDS)
            _check_workers(client, context)
            workers = DaskWorkers(client, watch)
        except TimeoutError:
            raise ProjectError(f"the Dask scheduler at {address} has no workers.") from None
        except (OSError, AttributeError):  # the second is how a closed client fails
            raise ProjectError(f"no Dask scheduler answers at {address}.") from None
        yield workers


def _close(client: Any) -> None:
    with suppress(OSError):
        client.close(timeout=_CLOSE_SECONDS)


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """Dask logs a lost connection with its traceback, many times over. The run says it once."""
    loggers = [logging.getLogger(f"distributed.{name}") for name in ("client", "batched", "core")]

    def plain(record: logging.LogRecord) -> bool:
        return record.exc_info is None and record.levelno < logging.ERROR

    with ExitStack() as stack:
        for logger in loggers:
            logger.addFilter(plain)
            stack.callback(logger.removeFilter, plain)
        yield


def _check_workers(client: Any, context: RunContext) -> None:
    store = context.store.folder.root
    answers = client.run(worker_problem, context.package, store, on_error="return")
    refused = [
        f"\n  {worker} " + (cause if isinstance(cause, str) else _foreign(cause))
        for worker, cause in sorted(answers.items())
        if cause is not None
    ]
    if refused:
        count = f"{len(refused)} of {len(answers)} Dask workers cannot be used"
        raise ProjectError(f"{count}:{''.join(refused[:_MOST_WORKERS])}")


def _foreign(error: BaseException) -> str:
    return f"has no lithoflow, or another version ({type(error).__name__}). Install this one there."
