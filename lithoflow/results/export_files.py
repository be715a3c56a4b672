"""Which files in a folder of exports are lithoflow's own."""

import json
from collections.abc import Iterable
from contextlib import suppress

from lithoflow.storage.digests import digest
from lithoflow.storage.ownership import OwnFiles

_LIST_OF_RELEASE_1 = ".written.json"
_BATCH_BYTES = 64 * 1024**2


class ExportFiles(OwnFiles):
    """Users go on working in exported files, so one that has changed is never replaced."""

    def adopt(self) -> dict[str, str]:
        """The files that release 1 listed, as they now are, and that list."""
        with suppress(ValueError, TypeError):
            listed = {_LIST_OF_RELEASE_1, *json.loads(self.read(_LIST_OF_RELEASE_1) or b"")}
            names = listed & self.folder.sizes().keys()
            return {name: digest(self.folder.read(name)) for name in names}
        return {}

    def write_all(self, files: Iterable[tuple[str, bytes]]) -> list[str]:
        """Write files in batches, since the ledger is saved before each, and list them."""
        names = []
        batch: dict[str, bytes] = {}
        size = 0
        for name, data in files:
            batch[name] = data
            names.append(name)
            if (size := size + len(data)) > _BATCH_BYTES:
                self.write(batch)
                batch, size = {}, 0
        self.write(batch)
        return names
