"""What is known of the input files before any stage runs."""

import os
import time
from collections.abc import Callable, Iterable
from math import inf
from typing import Any, NamedTuple, TypeVar

from lithoflow.engine.code_digest import package_digest
from lithoflow.errors import InputError, ProjectError, TransientError
from lithoflow.formats.source import Source, check_size
from lithoflow.parameters.files import File, expand
from lithoflow.project.locations import NO_CREDENTIALS
from lithoflow.storage.digests import DigestCache, digest, digest_of
from lithoflow.storage.disk import Stamp
from lithoflow.storage.folder import Folder, holds_credentials, is_passing
from lithoflow.storage.store import Store

F = TypeVar("F", bound=File)

STILL_ARRIVING = "this file changed during the run. Run again once it is complete."
_CLOCKS_DIFFER_SECONDS = 300


class InputFile(NamedTuple):
    """An input file: what to call it, where it is from the project's folder, and its digest."""

    label: str
    path: str
    digest: str
    stamp: Stamp

    def read(self, folder: Folder, name: str) -> Source:
        """The content that the digest stands for, as a source called ``name``."""
        try:
            data = folder.read(self.path)
        except OSError as error:
            raise _unreadable(error, self.label) from None
        if digest(data) != self.digest:
            raise InputError(STILL_ARRIVING, self.label)
        return Source(name, data)

    def age(self) -> float:
        """Seconds since the file last changed, as far as its stamp can be believed."""
        times = self.stamp.modified_ns, self.stamp.changed_ns
        ages = [time.time() - nanoseconds / 1e9 for nanoseconds in times]
        return max(min((a for a in ages if a > -_CLOCKS_DIFFER_SECONDS), default=inf), 0)

    def is_unchanged(self, folder: Folder) -> bool:
        """Whether the file still has the content that it had when it was found."""
        try:
            same_stamp = folder.stamp(self.path) == self.stamp
            return same_stamp or digest(folder.read(self.path)) == self.digest
        except FileNotFoundError:
            return False


class Inputs:
    """Digests of input files, and small facts derived from them, remembered between runs."""

    def __init__(self, folder: Folder, store: Store) -> None:
        self.folder = folder
        self._store = store
        self._earlier = store.record("inputs") or {"seen": {}, "facts": {}}
        self._digests = DigestCache(self._earlier["seen"])
        self._memoised: dict[str, Any] = {}
        self._paths: dict[str, str] = {}
        self._located: dict[str, InputFile] = {}

    def matching(self, pattern: F) -> list[F]:
        """The files that a path with wildcards names, each with the same options."""
        try:
            found = self.folder.find(self._path(pattern))
        except OSError as error:
            raise ProjectError(f"cannot look for files: {error.strerror}.", pattern.file) from None
        if found == [expand(pattern.file)]:
            return [pattern]
        self._paths |= {path: path for path in found}
        return [pattern.model_copy(update={"file": path}) for path in found]

    def identity(self, file: File) -> str:
        """The same text for every way to write one file's path."""
        return os.path.normpath(self.folder.path(self._path(file)))

    def locate(self, file: File) -> InputFile:
        """Find a file and its digest. Raises InputError."""
        if file.file not in self._located:
            path = self._path(file)
            try:
                stamp = self.folder.stamp(path)
                check_size(stamp.size, file.file)
                content = self._digests.digest(self.folder, path)
            except FileNotFoundError:
                relative = self.folder.path(path) != path
                hint = " Paths start from the project file's folder." if relative else ""
                raise InputError(f"there is no such file.{hint}", file.file) from None
            except OSError as error:
                raise _unreadable(error, file.file) from None
            self._located[file.file] = InputFile(file.file, path, content, stamp)
        return self._located[file.file]

    def among(self, paths: Iterable[str]) -> list[str]:
        """The inputs found so far that are at any of ``paths``."""
        wanted = set(map(os.path.normpath, paths))
        files = self._located.values()
        return [f.label for f in files if os.path.normpath(self.folder.path(f.path)) in wanted]

    def stay_unchanged(self, seconds: float) -> bool:
        """Wait until every input is ``seconds`` old, and say whether none changed meanwhile."""
        recent = [file for file in self._located.values() if file.age() < seconds]
        time.sleep(max([0, *(seconds - file.age() for file in recent)]))
        return all(file.is_unchanged(self.folder) for file in recent)

    def memoised(self, about: list[Any], derive: Callable[[], Any]) -> Any:
        """What ``derive`` returns, as JSON holds it, remembered for as long as ``about`` holds."""
        key = digest_of([package_digest(), *about])
        if key not in self._memoised:
            earlier = self._earlier["facts"]
            self._memoised[key] = earlier[key] if key in earlier else derive()
        return self._memoised[key]

    def save(self) -> None:
        """Remember what was used this time."""
        if (record := {"seen": self._digests.entries, "facts": self._memoised}) != self._earlier:
            self._store.put_record("inputs", record)

    def _path(self, file: File) -> str:
        path = self._paths.get(file.file) or expand(file.file)
        if holds_credentials(path):
            raise ProjectError(NO_CREDENTIALS, f"{path.partition('://')[0]}://...")
        return path


def _unreadable(error: OSError, label: str) -> InputError:
    kind = TransientError if is_passing(error) else InputError
    return kind(f"cannot read this file: {error.strerror}.", label)
