"""Files on a local or shared disk."""

import contextlib
import os
import re
import stat
from functools import cache
from pathlib import PurePath
from typing import BinaryIO, NamedTuple

from lithoflow.storage.patterns import Kind, Tree

TEMPORARY = re.compile(r"(.*/)?\.[0-9a-f]{32}\.partial")
"""The name of a file that is being written, or whose writer was killed."""


class Stamp(NamedTuple):
    """What changes whenever a file's content does, short of a fault of the disk."""

    size: int
    inode: int
    modified_ns: int
    changed_ns: int


def read(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read()


def write(path: str, data: bytes | memoryview) -> None:
    """Write to a temporary name, then rename."""
    temporary = _beside(path)
    try:
        with _create(temporary) as file:
            file.write(data)
        os.replace(temporary, path)
    except BaseException as error:
        with contextlib.suppress(OSError):
            os.remove(temporary)
        if isinstance(error, OSError):
            error.filename, error.filename2 = path, None
        raise


def rewrite(path: str, data: bytes, expected: bytes | None = None) -> bool:
    """Replace a user's file at one stroke, keeping its mode and any links that lead to it.

    If it does not hold ``expected`` at the last moment, it is left alone, and this gives False.
    """
    path = os.path.realpath(path)
    status = os.stat(path)
    temporary = _beside(path)
    try:
        with open(temporary, "wb") as file:
            if hasattr(os, "chown"):
                with contextlib.suppress(OSError):  # a team shares its files through their group
                    os.chown(temporary, -1, status.st_gid)
            os.chmod(temporary, stat.S_IMODE(status.st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if expected is not None and read(path) != expected:
            return False
        os.replace(temporary, path)
        return True
    except OSError as error:
        error.filename, error.filename2 = path, None
        raise
    finally:
        with contextlib.suppress(OSError):
            os.remove(temporary)


def _beside(path: str) -> str:
    return os.path.join(os.path.dirname(path), f".{os.urandom(16).hex()}.partial")


def _create(path: str) -> BinaryIO:
    try:
        return open(path, "wb")
    except FileNotFoundError:
        os.makedirs(os.path.dirname(path), exist_ok=True)
        return open(path, "wb")


def remove(path: str) -> None:
    with contextlib.suppress(FileNotFoundError):
        os.remove(path)


def stamp(path: str) -> Stamp:
    status = os.stat(path)
    return Stamp(status.st_size, status.st_ino, status.st_mtime_ns, status.st_ctime_ns)


def sizes(path: str) -> dict[str, int]:
    found: dict[str, int] = {}
    for entry in _entries(path):
        if entry.is_dir(follow_symlinks=False):
            found |= {f"{entry.name}/{name}": size for name, size in sizes(entry.path).items()}
        elif not entry.is_dir():
            with contextlib.suppress(FileNotFoundError):
                found[entry.name] = entry.stat(follow_symlinks=False).st_size
    return found


def find(root: str, pattern: str) -> list[str]:
    @cache
    def entries(folder: str) -> dict[str, Kind]:
        kinds = {e.name: _kind_of_entry(e) for e in _entries(os.path.join(root, folder))}
        return {name: kind for name, kind in kinds.items() if kind}

    tree = Tree(lambda name: _kind(os.path.join(root, name)), entries)
    return tree.find(pattern.replace(os.sep, "/"))


def _entries(folder: str) -> list[os.DirEntry[str]]:
    try:
        with os.scandir(folder) as entries:
            return list(entries)
    except (FileNotFoundError, NotADirectoryError):
        return []


def _kind(path: str) -> Kind | None:
    try:
        mode = os.stat(path).st_mode
    except (FileNotFoundError, NotADirectoryError):
        return "broken link" if os.path.islink(path) else None
    return "folder" if stat.S_ISDIR(mode) else "file" if stat.S_ISREG(mode) else None


def _kind_of_entry(entry: os.DirEntry[str]) -> Kind | None:
    """None for a pipe or a device, and for a link back to a folder on the way to it."""
    if not entry.is_symlink():
        return "folder" if entry.is_dir() else "file" if entry.is_file() else None
    try:
        kind = _kind(entry.path)
    except OSError:  # it matters only if the pattern matches it
        return "broken link"
    if kind == "folder":
        target = os.path.realpath(entry.path)
        if any(os.path.realpath(parent) == target for parent in PurePath(entry.path).parents):
            return None
    return kind
