"""A process that works on batches for ``local_workers``. It never loads Prefect.

Requests and answers are pickles in two pipes. It ends as soon as the first closes, even in the
middle of a stage, so it never outlives the run.
"""

import gc
import os
import pickle
import queue
import signal
import threading
from collections.abc import Sequence
from typing import Any, BinaryIO, NamedTuple, NoReturn

from lithoflow.errors import InputError
from lithoflow.flows.batches import Call, Resident
from lithoflow.runner.local_pool import load_libraries
from lithoflow.runner.walk import describe


class Request(NamedTuple):
    """A call on the batch of some number."""

    number: int
    packed: tuple[str, bytes] | None
    """The batch itself, unless the worker has it."""
    call: Call
    stages: Sequence[str]
    released: Sequence[int]
    """Other batches, which are no longer needed."""


def send(pipe: BinaryIO, message: Any) -> None:
    """Write one message."""
    pipe.write(pickle.dumps(message))
    pipe.flush()


def receive(pipe: BinaryIO) -> Any:
    """Read one message, which only the run or its own worker can have written."""
    return pickle.load(pipe)  # noqa: S301


def serve(requests: BinaryIO, answers: BinaryIO) -> NoReturn:
    """Answer each request with its result, or with an error."""
    waiting: queue.SimpleQueue[Request] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                waiting.put(receive(requests))
        finally:
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=listen, daemon=True).start()
    load_libraries()
    batches: dict[int, Resident] = {}
    while True:
        request = waiting.get()
        for number in request.released:
            batches.pop(number, None)
        try:
            if request.packed:
                batches[request.number] = Resident(*request.packed)
            answer = request.call(batches[request.number], request.stages)
        except OSError as error:
            answer = OSError(error.errno, error.strerror, error.filename)
        except Exception as error:
            answer = InputError(describe(error))
        send(answers, answer)


def main() -> NoReturn:
    """Serve on standard input and output, which are first put out of a stage's reach."""
    requests, answers = open(os.dup(0), "rb"), open(os.dup(1), "wb")  # noqa: SIM115
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    gc.set_threshold(50_000, 20, 20)  # batches hold many objects, and few cycles
    serve(requests, answers)
