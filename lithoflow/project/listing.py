"""Wildcards among paths that are known already: those of an archive, or that ``init`` found."""

from collections import defaultdict
from collections.abc import Iterable

from lithoflow.storage.patterns import Kind, Tree


class Listing:
    """Paths that patterns are matched against, by the same rules as the files of a folder."""

    def __init__(self, paths: Iterable[str]) -> None:
        self._kinds: dict[str, Kind] = {}
        self._entries: dict[str, dict[str, Kind]] = defaultdict(dict)
        for path in paths:
            self._add(path, "file")
        self._tree = Tree(self._kinds.get, lambda folder: self._entries.get(folder, {}))

    def _add(self, path: str, kind: Kind) -> None:
        folder, slash, name = path.rpartition("/")
        self._kinds[path] = self._entries[folder + slash][name] = kind
        if slash and folder not in self._kinds:
            self._add(folder, "folder")

    def find(self, pattern: str) -> list[str]:
        """The paths that match, sorted."""
        return sorted(self._tree.find(pattern))
