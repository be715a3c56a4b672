"""Digests of content, and a memory of them that saves reading unchanged files."""

import json
import os
import time
from collections.abc import Sequence
from typing import Any

import xxhash

from lithoflow.storage.folder import Folder
from lithoflow.storage.json_text import as_json

# A file written again within one tick of its file system's clock keeps its stamp, so a digest
# is remembered only for a file older than the coarsest tick in use.
_SETTLED_NS = 2_000_000_000
# On Windows ctime is the time of creation, so a stamp would miss an edit that keeps mtime.
_STAMPS_SHOW_EDITS = os.name != "nt"

_sorted_json = json.JSONEncoder(sort_keys=True, separators=(",", ":"), check_circular=False).encode


def digest(data: bytes | memoryview) -> str:
    """128 bits that stand for ``data``."""
    return xxhash.xxh3_128_hexdigest(data)


def digest_of(value: Any) -> str:
    """The digest of anything that JSON can hold, whatever the order of its keys."""
    return digest(_sorted_json(value).encode())


def digest_in_order(value: Any) -> str:
    """A quicker digest, for a value whose keys, if it has any, always come in the same order."""
    return digest(as_json(value))


def shows_edits(stamp: Sequence[int]) -> bool:
    """Whether a file's stamp is sure to change if the file is edited from now on."""
    return _STAMPS_SHOW_EDITS and time.time_ns() - max(stamp[2:]) > _SETTLED_NS


class DigestCache:
    """Digests of files, remembered by size, inode, mtime and ctime."""

    def __init__(self, earlier: dict[str, list[Any]] | None = None) -> None:
        self._earlier = earlier or {}
        self.entries: dict[str, list[Any]] = {}

    def digest(self, folder: Folder, name: str, *, ours: bool = False) -> str:
        """The digest of a file. Raises OSError.

        A file that is ``ours`` is only ever replaced by renaming, which its inode shows.
        """
        stamp = list(folder.stamp(name))
        entry = self.entries.get(name) or self._earlier.get(name)
        if entry is None or entry[:-1] != stamp:
            entry = [*stamp, digest(folder.read(name))]
            if not (ours or shows_edits(stamp)):
                return str(entry[-1])
        self.entries[name] = entry
        return str(entry[-1])

    def holds(self, folder: Folder, name: str, expected: str) -> bool:
        """Whether a file that lithoflow wrote is still as it was written."""
        try:
            return self.digest(folder, name, ours=True) == expected
        except OSError:
            return False

    def write(self, folder: Folder, name: str, data: bytes | memoryview) -> str:
        """Write a file and return its digest."""
        folder.write(name, data)
        self.entries[name] = [*folder.stamp(name), content := digest(data)]
        return content
