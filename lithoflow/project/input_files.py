"""What is known of the input files before any stage runs."""

import os
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from math import inf
from typing import Any, NamedTuple, TypeVar
from unicodedata import normalize

from lithoflow.engine.code_digest import package_digest
from lithoflow.errors import InputError, ProjectError, TransientError
from lithoflow.formats.archives import Archive, is_archive, is_clutter, splits
from lithoflow.formats.source import Source, check_size
from lithoflow.parameters.files import File, expand
from lithoflow.project.listing import Listing
from lithoflow.project.locations import NO_CREDENTIALS
from lithoflow.project.memory import Memory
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
    member: str | None = None
    """Its path within the archive, if ``path`` and ``stamp`` are those of one."""

    def read(self, folder: Folder, name: str) -> Source:
        """The content that the digest stands for, unpacked, as a source called ``name``."""
        try:
            data = self.content(folder)
        except OSError as error:
            raise _unreadable(error, self.label) from None
        if digest(data) != self.digest:
            raise InputError(STILL_ARRIVING, self.label)
        return Source.unpacked(name, data)

    def content(self, folder: Folder) -> bytes:
        """The bytes as they are now. Raises OSError or InputError."""
        if self.member is None:
            return folder.read(self.path)
        archive = open_archive(folder, self.path, self.stamp)
        return Source.in_archive(archive, self.member, self.label).data

    def age(self) -> float:
        """Seconds since the file last changed, as far as its stamp can be believed."""
        times = self.stamp.modified_ns, self.stamp.changed_ns
        ages = [time.time() - nanoseconds / 1e9 for nanoseconds in times]
        return max(min((a for a in ages if a > -_CLOCKS_DIFFER_SECONDS), default=inf), 0)

    def is_unchanged(self, folder: Folder) -> bool:
        """Whether the file still has the content that it had when it was found."""
        try:
            now = self._replace(stamp=folder.stamp(self.path))
            return now.stamp == self.stamp or digest(now.content(folder)) == self.digest
        except (FileNotFoundError, InputError):
            return False


@lru_cache(maxsize=2)
def open_archive(folder: Folder, path: str, stamp: Stamp) -> Archive:
    """An archive, read once in each process for as long as it keeps its stamp."""
    return Archive(folder.read(path), path)


@dataclass(frozen=True)
class _InHand(Folder):
    """One file that has been read already, so that taking its digest does not read it again."""

    state: Stamp
    data: bytes

    def stamp(self, name: str) -> Stamp:
        return self.state

    def read(self, name: str) -> bytes:
        return self.data


class Inputs:
    """Digests of input files, and small facts derived from them, remembered between runs."""

    def __init__(self, folder: Folder, store: Store, exports: Folder | None = None) -> None:
        self.folder = folder
        self._exports = exports
        self._store = store
        self._earlier = store.record("inputs") or {"seen": {}, "facts": {}}
        self.are_new = not self._earlier["facts"]
        self.memory = Memory(self._earlier.get("wells", {}), store)
        self._digests = DigestCache(self._earlier["seen"])
        self._memoised: dict[str, Any] = {}
        self._paths: set[str] = set()
        self._located: dict[str, InputFile | InputError] = {}
        self._stored: dict[str, InputFile] = {}
        self._listings: dict[str, list[str]] = {}
        self._archives: dict[str, Listing] = {}
        self._last_read = "", b""
        self._ignored: list[str] = []

    def ignore(self, patterns: Iterable[File]) -> None:
        """Have wildcards pass over these files and folders."""
        self._ignored = [self._path(file).removeprefix("./").rstrip("/") for file in patterns]

    def matching(self, pattern: F, preferred: tuple[str, ...] = ()) -> list[F]:
        """The files that a path with wildcards names, each with the same options.

        An archive stands for its files with a ``preferred`` ending, or failing that for all.
        A folder, written with a slash at its end, stands for its files with such an ending.
        """
        path = self._path(pattern)
        is_folder = bool(preferred) and path.endswith("/")
        if is_folder:
            path = f"{path.removeprefix('./')}*"
        archives, inner = self._archives_in(path)
        found = [file for archive in archives for file in self._members(archive, inner)]
        for file in () if archives else self.find(path):
            members = self._members(file, "**") if is_archive(file) and not is_folder else [file]
            found += [m for m in members if m.lower().endswith(preferred)] or members
        if is_folder:  # an archive that cannot be read stays, so that it fails
            found = [f for f in found if f.lower().endswith(preferred) or f in archives]
        if len(found) == 1 and normalize("NFC", found[0]) == normalize("NFC", path):
            return [pattern]
        found = self._without_ignored([file for file in found if not is_clutter(file)])
        if not self._is_export(path):
            found = [file for file in found if not self._is_export(file)]
        self._paths.update(found)
        return [pattern.model_copy(update={"file": file}) for file in found]

    def find(self, pattern: str) -> list[str]:
        """The files on storage that match a pattern. Raises ProjectError."""
        if pattern not in self._listings:
            try:
                self._listings[pattern] = self.folder.find(pattern)
            except OSError as error:
                cause = f"cannot look for files in {error.filename}: {error.strerror}."
                raise ProjectError(cause, pattern) from None
        return self._listings[pattern]

    def not_taken(self, paths: list[str], named: Iterable[File]) -> list[str]:
        """Those of these paths that are not ``named``, ignored, or read so far."""
        if not paths:
            return []
        files = {*map(self._path, named), *(file.path for file in self._stored.values())}
        files.update(archive for file in [*files] for archive, _ in splits(file))
        taken = {self._identity(file) for file in files}
        return [path for path in self._without_ignored(paths) if self._identity(path) not in taken]

    def identity(self, file: File) -> str:
        """The same text for every way to write one file's path."""
        return self._identity(self._path(file))

    def locate(self, file: File) -> InputFile:
        """Find a file and its digest. Raises InputError, the same each time."""
        if file.file not in self._located:
            path = self._path(file)
            try:
                self._located[file.file] = self._locate(path, file.file)
            except ProjectError:
                raise
            except InputError as error:
                self._located[file.file] = type(error)(error.cause, file.file)
        if isinstance(found := self._located[file.file], InputError):
            raise found
        return found

    def read(self, file: InputFile) -> Source:
        """A file's content, which is still at hand if it has just been located."""
        content, data = self._last_read
        if content == file.digest:
            return Source.unpacked(file.label, data)
        return file.read(self.folder, file.label)

    def among(self, paths: Iterable[str]) -> list[str]:
        """The inputs found so far that are at any of ``paths``."""
        wanted = set(map(os.path.normpath, paths))
        names = {os.path.basename(path) for path in wanted}
        files = (f for f in self._stored.values() if os.path.basename(f.path) in names)
        return [f.label for f in files if self._identity(f.path) in wanted]

    def stay_unchanged(self, seconds: float) -> bool:
        """Wait until every input is ``seconds`` old, and say whether none changed meanwhile."""
        recent = [file for file in self._stored.values() if file.age() < seconds]
        time.sleep(max([0, *(seconds - file.age() for file in recent)]))
        return all(file.is_unchanged(self.folder) for file in recent)

    def memoised(self, about: list[Any], derive: Callable[[], Any]) -> Any:
        """What ``derive`` returns, as JSON holds it, remembered for as long as ``about`` holds."""
        return self.fact(digest_of(about), "", derive)

    def fact(self, subject: str, question: str, derive: Callable[[], Any]) -> Any:
        """As `memoised`, but quicker: for a file's digest, and what is asked of many files."""
        key = digest(f"{package_digest()}{subject}{question}".encode())
        if key not in self._memoised:
            earlier = self._earlier["facts"]
            self._memoised[key] = earlier[key] if key in earlier else derive()
        return self._memoised[key]

    def save(self) -> None:
        """Remember what was used this time."""
        seen, wells = self._digests.entries, self.memory.entries
        if (record := {"seen": seen, "facts": self._memoised, "wells": wells}) != self._earlier:
            self._store.put_record("inputs", record)

    def _identity(self, path: str) -> str:
        return os.path.normpath(self.folder.path(path))

    def _path(self, file: File) -> str:
        if file.file in self._paths:
            return file.file
        if holds_credentials(path := expand(file.file)):
            raise ProjectError(NO_CREDENTIALS, f"{path.partition('://')[0]}://...")
        return path

    def _is_export(self, path: str) -> bool:
        """A wide pattern would take the project's own exports for more logs of its wells."""
        if self._exports is None or os.path.basename(self._exports.root) not in path:
            return False
        start = os.path.normpath(self._exports.root) + os.sep
        return os.path.normpath(self.folder.path(path)).startswith(start)

    def _without_ignored(self, files: list[str]) -> list[str]:
        if not self._ignored:
            return files
        listing = Listing(file.removeprefix("./") for file in files)
        patterns = (each for pattern in self._ignored for each in (pattern, f"{pattern}/**"))
        ignored = {file for pattern in patterns for file in listing.find(pattern)}
        return [file for file in files if file.removeprefix("./") not in ignored]

    def _archives_in(self, path: str) -> tuple[list[str], str]:
        """The archives that a path leads through, and the rest of it."""
        for archive, inner in splits(path):
            if found := self.find(archive):
                return found, inner
        return [], ""

    def _members(self, archive: str, pattern: str) -> list[str]:
        """An archive that cannot be read stands for the files that it had, which then fail."""
        start = f"{archive}/"
        try:
            found = self._contents(self._on_storage(archive, archive)).find(pattern)
        except InputError:
            before = (path[len(start) :] for path in self.memory.paths() if path.startswith(start))
            if not (found := Listing(before).find(pattern)):
                return [archive if "*" in pattern else start + pattern]
        return [start + name for name in found]

    def _contents(self, archive: InputFile) -> Listing:
        if archive.path not in self._archives:
            names = self.fact(archive.digest, "files", lambda: self._archive(archive).files)
            self._archives[archive.path] = Listing(names)
        return self._archives[archive.path]

    def _archive(self, file: InputFile) -> Archive:
        try:
            return open_archive(self.folder, file.path, file.stamp)
        except OSError as error:
            raise _unreadable(error, file.label) from None

    def _locate(self, path: str, label: str) -> InputFile:
        archives, member = self._archives_in(path)
        if not (archives or is_archive(path)):
            return self._on_storage(path, label)
        archive = archives[0] if archives else path
        file = self._on_storage(archive, archive)
        if not member:
            member = self.fact(file.digest, "only", lambda: self._archive(file).only_file(label))
        elif not member.isascii():
            member = next(iter(self._contents(file).find(member)), member)

        def unpack() -> str:
            data = Source.in_archive(self._archive(file), member, label).data
            self._last_read = digest(data), data
            return self._last_read[0]

        content = self.fact(file.digest, f"digest of {member}", unpack)
        return InputFile(label, file.path, content, file.stamp, member)

    def _on_storage(self, path: str, label: str) -> InputFile:
        if label in self._stored:
            return self._stored[label]
        try:
            stamp = self.folder.stamp(path)
            check_size(stamp.size, label)
            content = self._digest(path, stamp)
        except FileNotFoundError:
            # An accent can be stored as a character of its own, as macOS does.
            for spelling in () if path.isascii() else self.find(path):
                if spelling != path and normalize("NFC", spelling) == normalize("NFC", path):
                    return self._on_storage(spelling, label)
            relative = self.folder.path(path) != path
            hint = " Paths start from the project file's folder." if relative else ""
            raise InputError(f"there is no such file.{hint}", label) from None
        except OSError as error:
            raise _unreadable(error, label) from None
        self._stored[label] = InputFile(label, path, content, stamp)
        return self._stored[label]

    def _digest(self, path: str, stamp: Stamp) -> str:
        entry = self._earlier["seen"].get(path)
        if entry and entry[:-1] == list(stamp):
            self._digests.entries[path] = entry
            return str(entry[-1])
        if is_archive(path):
            open_archive.cache_clear()  # one that is written twice in a tick keeps its stamp
        data = self.folder.read(path)
        self._last_read = self._digests.digest(_InHand(self.folder.root, stamp, data), path), data
        return self._last_read[0]


def _unreadable(error: OSError, label: str) -> InputError:
    kind = TransientError if is_passing(error) else InputError
    return kind(f"cannot read this file: {error.strerror}.", label)
