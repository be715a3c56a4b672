"""A folder, on disk or at a URL, whose files appear whole or not at all."""

import errno
import os
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, TypeVar

from lithoflow.storage import disk
from lithoflow.storage.disk import Stamp

T = TypeVar("T")

RETRY_SECONDS = (0.2, 1.0, 4.0)
_PASSING = {
    *(errno.EIO, errno.EAGAIN, errno.EBUSY, errno.ESTALE, errno.ETIMEDOUT),
    *(errno.ECONNRESET, errno.ECONNABORTED, errno.ECONNREFUSED),
    *(errno.ENETDOWN, errno.ENETRESET, errno.ENETUNREACH, errno.EHOSTDOWN, errno.EHOSTUNREACH),
}
_PASSING_ON_WINDOWS = {32, 33, 59, 64}  # in use by another process; the network dropped
# Windows also denies access to replace or delete a file that another program has open.
_DENIED_ON_WINDOWS = 5
_URL = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+://")

GUARDS: list[Callable[[str], None]] = []
"""Each is told the path of a file that is about to change, and raises OSError to forbid that."""


class _Files(Protocol):
    def read(self, path: str) -> bytes: ...
    def write(self, path: str, data: bytes | memoryview) -> None: ...
    def remove(self, path: str) -> None: ...
    def stamp(self, path: str) -> Stamp: ...
    def sizes(self, path: str) -> dict[str, int]: ...
    def find(self, root: str, pattern: str) -> list[str]: ...


@dataclass(frozen=True)
class Folder:
    """Files by their paths from ``root``. All of lithoflow's project I/O goes through here.

    A fault that may pass is tried again after each of ``RETRY_SECONDS``, then raised as OSError.
    """

    root: str

    def __truediv__(self, name: str) -> "Folder":
        return Folder(self.path(name))

    def path(self, name: str) -> str:
        """Where ``name`` is. An absolute name or a URL stays as it is."""
        if is_url(name):
            return name
        if is_url(self.root):
            return f"{self.root.rstrip('/')}/{name}"
        return os.path.join(self.root, name)

    def read(self, name: str) -> bytes:
        """The content of a file."""
        return self._at(name, lambda files, path: files.read(path))

    def write(self, name: str, data: bytes | memoryview) -> None:
        """Write a file, or replace it, in one step."""
        self._at(name, lambda files, path: files.write(path, data), changes=True)

    def remove(self, name: str) -> None:
        """Delete a file, if it is there."""
        self._at(name, lambda files, path: files.remove(path), changes=True)

    def rewrite(self, name: str, data: bytes, expected: Stamp) -> bool:
        """Write a file at a URL only if it still has a stamp, and say whether it was written."""
        from lithoflow.storage import remote

        return self._at(name, lambda _, path: remote.rewrite(path, data, expected))

    def stamp(self, name: str) -> Stamp:
        """The state of a file."""
        return self._at(name, lambda files, path: files.stamp(path))

    def exists(self, name: str) -> bool:
        """Whether there is something of this name."""
        try:
            self.stamp(name)
        except (FileNotFoundError, NotADirectoryError):
            return False
        return True

    def sizes(self) -> dict[str, int]:
        """The size of every file at any depth. Links to folders are not followed."""
        return self._at("", lambda files, path: files.sizes(path))

    def find(self, pattern: str) -> list[str]:
        """The files that match a glob pattern in any letter case of its last part, sorted.

        A folder that cannot be listed raises OSError. One that is not there holds no files.
        """
        return sorted(self._at(pattern, lambda files, _: files.find(self.root, pattern)))

    def _at(self, name: str, action: Callable[[_Files, str], T], *, changes: bool = False) -> T:
        path = self.path(name)
        files: _Files = disk
        if is_url(path):
            from lithoflow.storage import remote

            files = remote

        def attempt() -> T:
            for guard in tuple(GUARDS) if changes else ():
                guard(path)
            return action(files, path)

        for seconds in RETRY_SECONDS:
            try:
                return attempt()
            except OSError as error:
                in_use = changes and getattr(error, "winerror", None) == _DENIED_ON_WINDOWS
                if not (in_use or is_passing(error)):
                    raise
            time.sleep(seconds)
        return attempt()


def is_url(path: str) -> bool:
    """Whether ``path`` is for fsspec."""
    return "://" in path and bool(_URL.match(path))


def holds_credentials(path: str) -> bool:
    """Whether a URL has a password or a signed query in it."""
    return is_url(path) and bool(re.search(r"^[^/]*//[^/@]*:[^@]*@|\?.*=", path))


def is_passing(error: BaseException) -> bool:
    """Whether a fault is of the disk or network, and the same attempt may succeed later."""
    return isinstance(error, OSError) and (
        error.errno in _PASSING or getattr(error, "winerror", None) in _PASSING_ON_WINDOWS
    )
