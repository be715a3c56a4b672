"""Noticing that a server has gone. Its own client would wait for minutes, or for ever."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import copy_context

from lithoflow.errors import InputError

SILENT_SECONDS = 20.0
"""A server that gives no answer for this long is lost. A quick restart is shorter."""
_LOOKS = 10


class ServerLost(InputError):
    """A Prefect server or a Dask scheduler has stopped answering."""


class Watch:
    """Whether a server still answers. Once lost, it stays lost."""

    def __init__(self, server: str) -> None:
        self.server = server
        self.lost = False

    def check(self, *_: object) -> None:
        """Raise ServerLost if it is."""
        if self.lost:
            raise ServerLost(
                f"{self.server} has stopped answering. "
                "The next run goes on from the stages that have finished."
            )

    @contextmanager
    def asking(self, ask: Callable[[], object]) -> Iterator[None]:
        """Keep calling ``ask``, which raises or hangs if the server does not answer."""
        ended, answered = threading.Event(), threading.Event()
        pause = SILENT_SECONDS / _LOOKS

        def ask_once() -> None:
            with suppress(Exception):
                ask()
                answered.set()

        def look() -> None:
            # It counts looks, not seconds: a pause of this process is no fault of the server.
            silent = 0
            while not (ended.wait(pause) or self.lost):
                silent = 0 if answered.is_set() else silent + 1
                answered.clear()
                if silent >= _LOOKS:
                    self.lost = True
                else:
                    in_background(ask_once)

        in_background(look)
        try:
            yield
        finally:
            ended.set()


def in_background(work: Callable[[], None]) -> threading.Thread:
    """Start a thread that has this context, with Prefect's settings, and never holds up exit."""
    thread = threading.Thread(target=copy_context().run, args=[work], daemon=True)
    thread.start()
    return thread
