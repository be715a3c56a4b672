"""One writer at a time in a store. A holder that is killed does not keep the lock."""

import os
import random
import sys
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count

from lithoflow.storage.folder import Folder, is_url

POLL_SECONDS = 0.2
LEASE_SECONDS = 60.0
"""How long a lock in an object store outlives a holder that has stopped renewing it."""


@contextmanager
def locked(folder: Folder, waiting: Callable[[], None]) -> Iterator[bool]:
    """Hold the lock of a folder, and yield whether it had to be waited for."""
    attempt = _lease if is_url(folder.root) else _file_lock
    for number in count():
        with attempt(folder) as held:
            if held:
                yield number > 0
                return
        if not number:
            waiting()
        time.sleep(POLL_SECONDS * random.uniform(1, min(2 + number, 10)))


def check_held(folder: Folder) -> None:
    """Raise OSError if this process took the lock of a folder, and has since lost it."""


@contextmanager
def _file_lock(folder: Folder) -> Iterator[bool]:
    """The system's own lock. Importing filelock would take longer than planning ten wells."""
    os.makedirs(folder.root, exist_ok=True)
    with open(folder.path("lock"), "ab") as file:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            held = False
        else:
            held = True
        yield held


@contextmanager
def _lease(folder: Folder) -> Iterator[bool]:
    """Write a claim, then look for others. Of two that do so at once, one at least sees both."""
    claim, released = f"locks/{uuid.uuid4().hex}", threading.Event()

    def renew() -> None:
        while not released.wait(LEASE_SECONDS / 6):
            with suppress(OSError):
                folder.write(claim, b"")

    renewal = threading.Thread(target=renew, daemon=True)
    renewal.start()
    try:
        folder.write(claim, b"")
        now = folder.stamp(claim).modified_ns  # by the server's clock, which all machines share
        others = [other for other in folder.find("locks/*") if other != claim]
        yield not any(_is_alive(folder, other, now) for other in others)
    finally:
        released.set()
        renewal.join()
        with suppress(OSError):  # it then expires
            folder.remove(claim)


def _is_alive(folder: Folder, claim: str, now_ns: int) -> bool:
    with suppress(FileNotFoundError):
        if now_ns - folder.stamp(claim).modified_ns <= LEASE_SECONDS * 1e9:
            return True
        folder.remove(claim)
    return False
