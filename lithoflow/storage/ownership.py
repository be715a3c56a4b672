"""Writing in a folder where users keep files too: only what lithoflow wrote is replaced or deleted.

Results, the report and exports each have a ledger in their own folder, so it moves and is deleted
with them. It holds names and digests and nothing else, so equal results have equal ledgers.
"""

import errno
import json
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from typing import Any

from lithoflow.storage.digests import DigestCache, digest, digest_of
from lithoflow.storage.folder import Folder

LEDGER = ".lithoflow-files.json"
REPLACED = "replaced"
"""The folder of the store that keeps a result which was changed before it was written again."""

Files = Mapping[str, bytes | memoryview]


class Occupied(FileExistsError):
    """A file that lithoflow cannot show to be its own is where one has to be written."""

    def __init__(self, path: str, changed: bool = False) -> None:
        cause = "was changed since lithoflow wrote it" if changed else "is not lithoflow's"
        text = f"this file {cause}, and would be written over. Move it, or change `results:`"
        super().__init__(errno.EEXIST, text, path)
        self.changed = changed

    def __reduce__(self) -> tuple[Any, ...]:
        return Occupied, (self.filename, self.changed)  # to cross from a worker process


def read_ledger(folder: Folder) -> dict[str, Any] | None:
    """The ledger of a folder; None if it is missing or damaged."""
    with suppress(FileNotFoundError, NotADirectoryError, ValueError, LookupError, TypeError):
        record = json.loads(folder.read(LEDGER))
        if record["checksum"] == digest_of(record["content"]):
            return dict(record["content"])
    return None


class OwnFiles:
    """The files that lithoflow has written in a folder.

    A file is its own if it is signed, or has a digest that the ledger holds. A digest is entered
    before its file is written, so a kill leaves no file unaccounted for. A file that was written
    and has since changed is never deleted. It is replaced only if a copy can be kept in ``spare``.
    """

    def __init__(self, folder: Folder, spare: Folder | None = None) -> None:
        self.folder, self.spare = folder, spare
        self._saved = read_ledger(folder)
        ledger = self._saved or {"project": None, "written": self.adopt(), "intended": {}}
        self.project: str | None = ledger["project"]
        """The project file that the folder belongs to, if that is known."""
        self.written: dict[str, str] = dict(ledger["written"])
        """Each file's digest, which is empty if the file is signed."""
        self._intended: dict[str, list[str]] = dict(ledger["intended"])
        self._folded = {name.casefold() for name in self.written}
        self.notices: list[str] = []

    def is_signed(self, name: str, data: bytes | memoryview) -> bool:
        """Whether a file's content says that lithoflow wrote it under this name."""
        return False

    def is_foreign(self, name: str, data: bytes) -> bool:
        """Whether a file is plainly another program's, and so no damaged one of ours."""
        return False

    def adopt(self) -> dict[str, str]:
        """What ``written`` would hold, for a folder that has no ledger, such as release 1 left."""
        return {}

    def read(self, name: str) -> bytes | None:
        """The content of a file, whoever wrote it; None if there is none."""
        try:
            return self.folder.read(name)
        except (FileNotFoundError, NotADirectoryError):
            return None

    def check(self, names: Iterable[str]) -> None:
        """Raise Occupied if a name not yet written is taken. This lists each folder once."""
        new: dict[str, list[str]] = {}
        for name in names:
            if name not in self.written:
                new.setdefault(name.rpartition("/")[0], []).append(name)
        for parent, some in new.items():
            there = {name.casefold() for name in (self.folder / parent).find("*")}
            for name in some:
                if name.rpartition("/")[2].casefold() in there:
                    self._changed(name)

    def write(self, files: Files, digests: DigestCache | None = None) -> dict[str, str]:
        """Write files in order and return their digests. If one is Occupied, none is written."""
        contents = {name: digest(data) for name, data in files.items()}
        changed = {name: self._changed(name, content) for name, content in contents.items()}
        for name, earlier in changed.items():
            if earlier is not None:
                self._keep_copy(name, earlier)
        unsigned = {name for name, data in files.items() if not self.is_signed(name, data)}
        for name in unsigned:
            self._intended[name] = sorted({*self._intended.get(name, ()), contents[name]})
        if unsigned:
            self.save()
        for name, data in files.items():
            if digests:
                digests.write(self.folder, name, data)
            else:
                self.folder.write(name, data)
            self.written[name] = contents[name] if name in unsigned else ""
            self._intended.pop(name, None)
        return contents

    def keep_edits(self, names: Iterable[str]) -> None:
        """Copy those of our files that have changed to ``spare``, before others write them."""
        for name in names:
            with suppress(Occupied):  # whoever writes it refuses
                if name in self.written and (data := self._changed(name)):
                    self._keep_copy(name, data)

    def keep_only(self, names: Collection[str], patterns: Iterable[str] = ()) -> None:
        """Delete our other files, and save. ``patterns`` say where signed ones may be."""
        found = (name for pattern in patterns for name in self.folder.find(pattern))
        namesakes = {name.casefold(): name for name in names}
        for name in sorted({*self.written, *self._intended, *found}.difference(names)):
            data = self.read(name)
            if data is None or not self._is_ours(name, data):
                continue
            # Where the file system ignores case, this may be a wanted file in an earlier spelling.
            if not self._is_same_file(name, namesakes.get(name.casefold())):
                self.folder.remove(name)
        self.written = {name: self.written.get(name, "") for name in names}
        for name in self._intended.keys() & self.written.keys():  # left by a writer that was killed
            if (content := digest(self.read(name) or b"")) in self._intended[name]:
                self.written[name] = content
        self._intended = {}
        self.save()

    def save(self) -> None:
        """Write the ledger, if it has changed."""
        if self._ledger() == self._saved:
            return
        # Exports and reports take no lock, so another may have entered files meanwhile.
        if (now := read_ledger(self.folder)) and now != self._saved:
            before = self._saved or {"written": {}, "intended": {}}
            self.written |= dict(now["written"].items() - before["written"].items())
            others = now["intended"].keys() - before["intended"].keys()
            self._intended = {name: now["intended"][name] for name in others} | self._intended
        ledger = self._ledger()
        record = {"format": 1, "checksum": digest_of(ledger), "content": ledger}
        self.folder.write(LEDGER, json.dumps(record, sort_keys=True).encode())
        self._saved = ledger

    def _ledger(self) -> dict[str, Any]:
        files = {"written": dict(self.written), "intended": dict(self._intended)}
        return {"project": self.project, **files}

    def _changed(self, name: str, wanted: str | None = None) -> bytes | None:
        """The content of a file of ours that is no longer as it was written. Raises Occupied."""
        data = self.read(name)
        if data is None or self._is_ours(name, data) or digest(data) == wanted:
            return None
        was_ours = name in self.written or name.casefold() in self._folded
        if not was_ours or self.is_foreign(name, data):
            raise Occupied(self.folder.path(name))
        if not data:
            return None
        if self.spare is None:
            raise Occupied(self.folder.path(name), changed=True)
        return data

    def _is_ours(self, name: str, data: bytes) -> bool:
        known = [self.written.get(name), *self._intended.get(name, ())]
        return digest(data) in known or self.is_signed(name, data)

    def _is_same_file(self, name: str, other: str | None) -> bool:
        with suppress(FileNotFoundError):
            return other is not None and self.folder.stamp(name) == self.folder.stamp(other)
        return False

    def _keep_copy(self, name: str, data: bytes) -> None:
        assert self.spare
        self.spare.write(copy := f"{digest(data)[:8]}/{name}", data)
        self.notices.append(
            f"{self.folder.path(name)} was changed or damaged, and has been written again. "
            f"What it held is in {self.spare.path(copy)}."
        )
