"""Which wells each file held when it was last read, for when it cannot be read."""

import re
from functools import cached_property
from typing import Any

from lithoflow.formats.names import is_identifier
from lithoflow.storage import publication as publications
from lithoflow.storage.store import Store

LOGS = "logs"
_NAMESAKE = re.compile(r"(.+) \((.+)\)")


class Memory:
    """Wells by kind of input and path. It outlasts upgrades, and runs in which a file is absent."""

    def __init__(self, earlier: dict[str, dict[str, Any]], store: Store) -> None:
        self.entries = {kind: dict(paths) for kind, paths in earlier.items()}
        self._store = store

    def keep(self, kind: str, path: str, wells: Any) -> None:
        """Note the wells of a file that has just been read."""
        self.entries.setdefault(kind, {})[path] = wells

    def recall(self, kind: str, path: str) -> Any:
        """What was last kept for a path, or None. For logs, each well's name and aliases."""
        wells = self.entries.get(kind, {}).get(path)
        return self._published.get(path) if wells is None and kind == LOGS else wells

    def paths(self) -> set[str]:
        """Every path that is remembered."""
        return {path for paths in self.entries.values() for path in paths} or set(self._published)

    @cached_property
    def _published(self) -> dict[str, list[Any]]:
        """The log files behind the results: release 1 kept no other record of them."""
        wells: dict[str, list[Any]] = {}
        for well, name, _ in (self._store.record("results") or {}).get("listing", ()):
            publication = publications.load(self._store, name)
            for origin in publication["origins"] if publication else ():
                for path in origin["files"] if origin["stage"] == "ingest" else ():
                    wells.setdefault(path, []).append(_identity(well))
        return wells


def _identity(well: str) -> list[Any]:
    """Wells whose headers have one name are told apart as ``NAME (UWI)``."""
    namesake = _NAMESAKE.fullmatch(well)
    return [namesake[1], [namesake[2]]] if namesake and is_identifier(namesake[2]) else [well, []]
