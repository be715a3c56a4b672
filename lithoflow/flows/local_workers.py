"""Worker processes on this machine. Each keeps the batches that it began, until it dies."""

import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO, NamedTuple

from lithoflow.errors import InputError
from lithoflow.flows import worker_process
from lithoflow.flows.batches import Call, Handle
from lithoflow.processes import can_fork
from lithoflow.runner.batch import WORKER_DIED


class _Order(NamedTuple):
    batch: Handle
    call: Call
    stages: Sequence[str]
    future: Future[Any]


class _Process:
    """One worker, and the orders that only it can take."""

    def __init__(self) -> None:
        self.orders: deque[_Order] = deque()
        self.released: deque[int] = deque()
        self.alive = True
        self._child: subprocess.Popen[bytes] | None = None
        self._requests: BinaryIO
        self._answers: BinaryIO
        self._requests, self._answers = self._fork() if can_fork() else self._spawn()

    def _fork(self) -> tuple[BinaryIO, BinaryIO]:
        (their_input, requests), (answers, their_output) = os.pipe(), os.pipe()
        self._pid = os.fork()
        if not self._pid:
            try:
                gc.freeze()
                os.close(requests)
                os.close(answers)
                worker_process.serve(os.fdopen(their_input, "rb"), os.fdopen(their_output, "wb"))
            finally:
                os._exit(1)
        os.close(their_input)
        os.close(their_output)
        return os.fdopen(requests, "wb"), os.fdopen(answers, "rb")

    def _spawn(self) -> tuple[Any, Any]:
        """Not by multiprocessing, which would run a user's script again."""
        paths = os.pathsep.join(map(os.path.abspath, sys.path))
        self._child = subprocess.Popen(
            [sys.executable, "-c", f"from {worker_process.__name__} import main; main()"],
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ}
            | {"PYTHONPATH": paths, "PYTHONSAFEPATH": "1"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,  # spared Ctrl-C, which the run acts on
        )
        return self._child.stdin, self._child.stdout

    def answer(self, order: _Order) -> Any:
        """The result of an order, or an InputError."""
        batch = order.batch
        packed = None if batch.place is self else batch.packed()
        released = [self.released.popleft() for _ in range(len(self.released))]
        request = worker_process.Request(id(batch), packed, order.call, order.stages, released)
        batch.place = self
        try:
            worker_process.send(self._requests, request)
            return worker_process.receive(self._answers)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.alive = False
            return InputError(WORKER_DIED)

    def kill(self) -> None:
        if self._child:
            self._child.kill()
        else:
            os.kill(self._pid, signal.SIGKILL)

    def close(self) -> None:
        """Wait until it is gone: a forked worker holds the project's lock too."""
        self.kill()
        if self._child:
            self._child.wait()
        else:
            os.waitpid(self._pid, 0)
        for pipe in (self._requests, self._answers):
            with suppress(OSError):
                pipe.close()


class LocalWorkers:
    """Hands a new batch to whichever process is free, and a begun one to the one that has it."""

    def __init__(self, count: int) -> None:
        self.count = count
        self._processes = [_Process() for _ in range(count)]
        self._unplaced: deque[_Order] = deque()
        self._changed = threading.Condition()
        self._closed = False
        self._threads = [
            threading.Thread(target=self._feed, args=[slot], daemon=True) for slot in range(count)
        ]
        for thread in self._threads:
            thread.start()

    def submit(self, batch: Handle, call: Call, stages: Sequence[str]) -> Future[Any]:
        order = _Order(batch, call, stages, Future())
        with self._changed:
            placed = batch.place in self._processes
            (batch.place.orders if placed else self._unplaced).append(order)
            self._changed.notify_all()
        return order.future

    def release(self, batch: Handle) -> None:
        if batch.place:
            batch.place.released.append(id(batch))
        batch.place = None

    def check(self) -> None:
        """A process that dies is replaced, so an answer always comes."""

    def close(self) -> None:
        """End the processes, whatever they are doing."""
        with self._changed:
            self._closed = True
            self._changed.notify_all()
            for process in self._processes:
                process.kill()
        for thread in self._threads:
            thread.join()
        for process in self._processes:
            process.close()

    def _feed(self, slot: int) -> None:
        while order := self._next_order(slot):
            try:
                answer = self._living(slot).answer(order)
            except Exception as error:  # such as too little memory to start a process
                answer = error
            if isinstance(answer, Exception):
                order.future.set_exception(answer)
            else:
                order.future.set_result(answer)

    def _next_order(self, slot: int) -> _Order | None:
        own = self._processes[slot].orders
        with self._changed:
            self._changed.wait_for(lambda: self._closed or own or self._unplaced)
            return None if self._closed else (own or self._unplaced).popleft()

    def _living(self, slot: int) -> _Process:
        with self._changed:
            if not (self._processes[slot].alive or self._closed):
                dead, self._processes[slot] = self._processes[slot], _Process()
                dead.close()
                self._unplaced += dead.orders
                self._changed.notify_all()
            return self._processes[slot]


@contextmanager
def local_workers(count: int) -> Iterator[LocalWorkers]:
    """Start some workers. That is quickest before Prefect is imported, which starts threads."""
    workers = LocalWorkers(count)
    try:
        yield workers
    finally:
        workers.close()
