"""One writer at a time in a store. A holder that is killed does not keep the lock."""

import errno
import os
import random
import re
import sys
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count

from lithoflow.storage.folder import GUARDS, Folder, is_url

POLL_SECONDS = 0.2
LEASE_SECONDS = 60.0
"""How long a lock in an object store outlives a holder that has stopped renewing it."""

_CLAIM = re.compile(r"locks/[0-9a-f]{32}")
_REVOKED = b"revoked"
_LOST = (
    "this run lost its lock, since it was paused or cut off for over a minute. It has stopped, "
    "so as not to write over a later run"
)
_HELD: list["_Claim"] = []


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
    if claim := _latest(folder):
        claim.check()


def extend(folder: Folder, other: Folder) -> None:
    """Let the lock that is held of ``folder`` also stand for the files of ``other``."""
    if claim := _latest(folder):
        claim.covered.add(other.path(""))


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


class _Claim:
    """A file that says who holds the lock of a folder at a URL, for as long as it is renewed."""

    def __init__(self, folder: Folder) -> None:
        self.folder, self.name = folder, f"locks/{uuid.uuid4().hex}"
        self.covered = {folder.path("")}
        self._renewed = _clocks()
        self._is_lost = False
        self._renewing = threading.Lock()

    def check(self) -> None:
        """Renew the claim. Raises OSError if another run has ended it; it is never taken back."""
        with self._renewing:
            began = _clocks()
            # Where writes have no condition, a pause within the renewal could undo a revocation.
            if self._is_lost or not self._renew() or _since(began) > LEASE_SECONDS:
                self._is_lost = True
                raise OSError(errno.ENOLCK, _LOST, self.folder.root)
            self._renewed = began

    def guard(self, path: str) -> None:
        """Check before a file changes, unless the claim is too fresh to have expired."""
        if not self._is_lost and _since(self._renewed) < LEASE_SECONDS / 3:
            return
        is_covered = path.startswith(tuple(self.covered))
        is_claim = path.startswith(self.folder.path("locks/"))
        if is_covered and not is_claim and _latest(self.folder) is self:
            self.check()

    def _renew(self) -> bool:
        for _ in range(3):  # a write whose answer was lost changes the stamp too
            try:
                stamp = self.folder.stamp(self.name)
            except FileNotFoundError:
                return False
            if stamp.size == len(_REVOKED):
                return False
            if self.folder.rewrite(self.name, uuid.uuid4().hex.encode(), stamp):
                return True
        return False


@contextmanager
def _lease(folder: Folder) -> Iterator[bool]:
    """Write a claim, then look for others. Of two that do so at once, one at least sees both."""
    claim = _Claim(folder)
    try:
        folder.write(claim.name, b"")
        now = folder.stamp(claim.name).modified_ns  # by the server's clock, which all share
        others = set(filter(_CLAIM.fullmatch, folder.find("locks/*"))) - {claim.name}
        if any(_is_alive(folder, other, now) for other in others):
            yield False
        else:
            with _holding(claim):
                yield True
    finally:
        with suppress(OSError):  # it then expires
            folder.remove(claim.name)


@contextmanager
def _holding(claim: _Claim) -> Iterator[None]:
    released = threading.Event()

    def renew() -> None:
        while not released.wait(LEASE_SECONDS / 6):
            with suppress(OSError):  # the next write finds out
                claim.check()

    renewal = threading.Thread(target=renew, daemon=True)
    renewal.start()
    _HELD.append(claim)
    GUARDS.append(claim.guard)
    try:
        yield
    finally:
        GUARDS.remove(claim.guard)
        _HELD.remove(claim)
        released.set()
        renewal.join()


def _is_alive(folder: Folder, claim: str, now_ns: int) -> bool:
    """Whether a claim holds. One that has expired is ended, unless it is renewed first."""
    try:
        stamp = folder.stamp(claim)
    except FileNotFoundError:
        return False
    if stamp.size != len(_REVOKED):
        is_fresh = now_ns - stamp.modified_ns <= LEASE_SECONDS * 1e9
        if is_fresh or not folder.rewrite(claim, _REVOKED, stamp):
            return True
    folder.remove(claim)
    return False


def _latest(folder: Folder) -> _Claim | None:
    return next((claim for claim in _HELD[::-1] if claim.folder == folder), None)


def _clocks() -> tuple[float, float]:
    """One clock stops while the machine sleeps, and the other can be set back."""
    return time.monotonic(), time.time()


def _since(then: tuple[float, float]) -> float:
    return max(now - earlier for now, earlier in zip(_clocks(), then, strict=True))
