"""Finding files by a pattern with wildcards, on disk or at a URL.

``glob`` and fsspec pass over a folder that they cannot list, and its wells would seem to have left
the field. Here every such fault is raised.
"""

import errno
import fnmatch
import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal
from unicodedata import normalize

Kind = Literal["file", "folder", "broken link"]

_WILDCARD = re.compile(r"[*?]")
_FILE_SUFFIX = re.compile(r".*\.[A-Za-z]\w{1,6}")
_OF_THE_SYSTEM = ("lost+found", "System Volume Information", "$RECYCLE.BIN")


@dataclass(frozen=True)
class Tree:
    """A file system, asked by paths that start as the pattern does. Folders end in a slash."""

    kind: Callable[[str], Kind | None]
    """What is at a path; None if there is nothing."""
    entries: Callable[[str], Mapping[str, Kind]]
    """What a folder holds; nothing if there is no such folder."""

    def find(self, pattern: str) -> list[str]:
        """The files that match. A link that leads nowhere is among them, so reading it fails."""
        if not _WILDCARD.search(pattern) and self.kind(pattern) == "file":
            return [pattern]
        return list(dict.fromkeys(self._below("", pattern.split("/"))))

    def _below(self, folder: str, parts: Sequence[str]) -> Iterator[str]:
        part, rest = parts[0], parts[1:]
        if part == "**":
            yield from self._below(folder, rest or ["*"])
            part, rest = "*", parts
        for name, kind in self._matching(folder, part, is_last=not rest).items():
            if not rest:
                if kind != "folder":
                    yield folder + name
            elif kind == "folder":
                yield from self._below(f"{folder}{name}/", rest)
            elif kind == "broken link" and not _FILE_SUFFIX.fullmatch(name):
                raise OSError(errno.ENOLINK, "this link leads nowhere", folder + name)

    def _matching(self, folder: str, part: str, *, is_last: bool) -> Mapping[str, Kind]:
        if not _WILDCARD.search(part) and "[" not in part:
            # A folder that is named outright need not be one that may be listed.
            if part.isascii() and not is_last:
                return {part: "folder"}
            if kind := self.kind(folder + part):
                return {part: kind}
            if part.isascii():
                return {}
        matches = _expression(part, is_last).match
        return {
            name: kind
            for name, kind in self.entries(folder).items()
            if matches(name if name.isascii() else normalize("NFC", name))
            and (part.startswith(".") or not name.startswith("."))
            and name not in _OF_THE_SYSTEM
        }


@lru_cache(maxsize=256)
def _expression(part: str, is_last: bool) -> re.Pattern[str]:
    """Brackets stand for a class of characters, and also for themselves, as in ``Logs [2019]``."""
    part = normalize("NFC", part)
    plain = fnmatch.translate(part.replace("[", "[[]"))
    if is_last and _WILDCARD.search(part):
        plain = f"(?i:{plain})"
    readings = [plain, fnmatch.translate(part)] if "[" in part else [plain]
    return re.compile("|".join(readings), re.IGNORECASE if os.name == "nt" else 0)
