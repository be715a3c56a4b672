"""A folder that remembers what was seen in it, so that one can tell later if all is the same."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypedDict

from lithoflow.storage.digests import digest_in_order, shows_edits
from lithoflow.storage.disk import Stamp
from lithoflow.storage.folder import Folder


class Seen(TypedDict):
    """The answers that a folder gave."""

    stamps: dict[str, list[int] | None]
    """None where there was no such file."""
    listings: dict[str, str]
    """For each pattern, the digest of the names that it matched."""


@dataclass(frozen=True)
class Watched(Folder):
    """Whoever reads a file here must have taken its stamp first."""

    seen: Seen = field(default_factory=lambda: Seen(stamps={}, listings={}), compare=False)
    doubts: set[str] = field(default_factory=set, compare=False)
    """The files that could give another answer although their stamps are the same."""

    def stamp(self, name: str) -> Stamp:
        self.seen["stamps"].setdefault(name, None)
        with self._doubting(name):
            stamp = super().stamp(name)
        if not shows_edits(stamp) or self.seen["stamps"][name] not in (None, list(stamp)):
            self.doubts.add(name)
        self.seen["stamps"][name] = list(stamp)
        return stamp

    def read(self, name: str) -> bytes:
        if name not in self.seen["stamps"]:
            self.doubts.add(name)
        with self._doubting(name):
            return super().read(name)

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

    try:
        return all(stamp(name) == known for name, known in seen["stamps"].items()) and all(
            digest_in_order(folder.find(pattern)) == known
            for pattern, known in seen["listings"].items()
        )
    except OSError:
        return False
