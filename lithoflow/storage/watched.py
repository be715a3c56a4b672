"""A folder that remembers what was seen in it, so that one can tell later if all is the same."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NotRequired, TypedDict

from lithoflow.storage.digests import digest, digest_in_order, shows_edits
from lithoflow.storage.disk import Stamp
from lithoflow.storage.folder import Folder

_MOST_RECENT = 20  # files, which every check then reads


class Seen(TypedDict):
    """The answers that a folder gave."""

    stamps: dict[str, list[int] | None]
    """None where there was no such file."""
    listings: dict[str, str]
    """For each pattern, the digest of the names that it matched."""
    contents: NotRequired[dict[str, str | None]]
    """The digest of each file that was too recent for its stamp to show an edit, if it was read."""


@dataclass(frozen=True)
class Watched(Folder):
    """Whoever reads a file here must have taken its stamp first."""

    seen: Seen = field(default_factory=lambda: Seen(stamps={}, listings={}), compare=False)
    doubts: set[str] = field(default_factory=set, compare=False)
    """The files that could give another answer although their stamps are the same."""

    @property
    def is_sure(self) -> bool:
        """Whether ``is_as_seen`` would notice any change, and quickly."""
        recent = self.seen.get("contents", {})
        return not self.doubts and len(recent) <= _MOST_RECENT and all(recent.values())

    def stamp(self, name: str) -> Stamp:
        self.seen["stamps"].setdefault(name, None)
        with self._doubting(name):
            stamp = super().stamp(name)
        if not shows_edits(stamp):
            self.seen.setdefault("contents", {}).setdefault(name, None)
        if self.seen["stamps"][name] not in (None, list(stamp)):
            self.doubts.add(name)
        self.seen["stamps"][name] = list(stamp)
        return stamp

    def read(self, name: str) -> bytes:
        if name not in self.seen["stamps"]:
            self.doubts.add(name)
        with self._doubting(name):
            data = super().read(name)
        if name in (recent := self.seen.get("contents", {})):
            earlier, recent[name] = recent[name], digest(data)
            if earlier not in (None, recent[name]):
                self.doubts.add(name)
        return data

    def find(self, pattern: str) -> list[str]:
        with self._doubting(pattern):
            found = super().find(pattern)
        self.seen["listings"].setdefault(pattern, digest_in_order(found))
        return found

    @contextmanager
    def _doubting(self, name: str) -> Iterator[None]:
        try:
            yield
        except OSError:
            self.doubts.add(name)
            raise


def is_as_seen(folder: Folder, seen: Seen) -> bool:
    """Whether a folder gives the same answers again. Any fault counts as a change."""

    def stamp(name: str) -> list[int] | None:
        try:
            return list(folder.stamp(name))
        except FileNotFoundError:
            return None

    listings, contents = seen["listings"], seen.get("contents", {})
    try:
        return (
            all(stamp(name) == known for name, known in seen["stamps"].items())
            and all(digest_in_order(folder.find(each)) == listings[each] for each in listings)
            and all(digest(folder.read(name)) == known for name, known in contents.items())
        )
    except OSError:
        return False
