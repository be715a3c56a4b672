"""Packs: the records of a group of wells, and their arrays, in a few files that never change.

A pack is ``<shelf>/<serial>-<digest>.jsonl``, where a shelf is a folder such as ``artifacts/pay``.
Its first line lists its keys and the digests of its Parquet files, and each further line is the
record of one key. It is written last and named by its own digest, so a pack is whole or absent.
"""

import re
from collections import OrderedDict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, TypedDict, TypeVar

from lithoflow.storage import records, stacks
from lithoflow.storage.digests import DigestCache, digest
from lithoflow.storage.disk import Stamp
from lithoflow.storage.folder import Folder
from lithoflow.storage.json_text import as_json, from_json
from lithoflow.storage.stacks import Address, Row, Stack

T = TypeVar("T")

PUBLICATIONS = "publications"
PACK_FILE = re.compile(
    r"(?P<pack>(artifacts/\w+|publications)/\d{6,}-[0-9a-f]{32})\.(jsonl|(curves|tables)\.parquet)"
)
_MOST_OPEN = 24


class Damaged(Exception):
    """Something stored is not as it was written. It has been dropped, so it will be recomputed."""


class Entry(TypedDict):
    """What the index knows of a pack."""

    keys: list[str]
    files: dict[str, list[Any]]  # the entries of a DigestCache


Changes = dict[str, Entry | None]
"""Packs that were written, and with None, those that were found damaged."""


@dataclass
class Contents:
    """What a pack holds."""

    records: dict[str, bytes] = field(default_factory=dict)
    """JSON, by key."""
    parts: dict[str, Stack] = field(default_factory=dict)

    def only(self, keys: set[str]) -> "Contents":
        """Without the other keys."""
        return Contents(
            {key: line for key, line in self.records.items() if key in keys},
            {
                part: {at: row for at, row in stack.items() if at[0] in keys}
                for part, stack in self.parts.items()
            },
        )

    def files(self, shelf: str, serial: int) -> tuple[str, dict[str, bytes | memoryview]]:
        """The name of the pack, and its files in the order in which to write them."""
        parts = {part: stacks.write(stack) for part, stack in self.parts.items() if stack}
        head = {"keys": list(self.records), "parts": {p: digest(d) for p, d in parts.items()}}
        lines = b"\n".join([as_json(head), *self.records.values(), b""])
        pack = f"{shelf}/{serial:06}-{digest(lines)}"
        files = {f"{pack}.{part}.parquet": data for part, data in parts.items()}
        return pack, {**files, f"{pack}.jsonl": lines}


class Index:
    """Which packs hold each key. It only saves reading them all, so losing it costs no result."""

    def __init__(self, entries: dict[str, Entry]) -> None:
        self.entries = entries
        self.next_serial = max(map(serial_of, entries), default=0) + 1
        self._shelves: dict[str, dict[str, tuple[str, ...]]] = {}

    def holding(self, shelf: str, key: str) -> tuple[str, ...]:
        """The packs that hold a key, the newest first."""
        if shelf not in self._shelves:
            by_key: dict[str, tuple[str, ...]] = {}
            for pack in sorted(pack for pack in self.entries if shelf_of(pack) == shelf):
                alone = (pack,)
                for each in self.entries[pack]["keys"]:
                    by_key[each] = alone + by_key.get(each, ())
            self._shelves[shelf] = by_key
        return self._shelves[shelf].get(key, ())


class Packs:
    """Reads a store's packs, and writes new ones.

    The process that leads a command checks every pack, once. Its workers are ``trusting``: they
    take the index as it was saved, and report their ``changes``.
    """

    def __init__(self, folder: Folder, *, trusting: bool = False) -> None:
        self.folder, self.trusting = folder, trusting
        self.changes: Changes = {}
        self._index: Index | None = None
        self._saved: dict[str, Entry] | None = None
        self._written: dict[tuple[str, str], str] = {}  # the pack, by shelf and key
        self._unwritten: dict[str, Contents] = {}  # by shelf
        self._open: OrderedDict[str, Any] = OrderedDict()  # by file

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_index": None, "_saved": None, "_open": OrderedDict()}

    @property
    def index(self) -> Index:
        """The sound packs, without ``changes``."""
        if self._index is None:
            self._index = _saved_index(self.folder) if self.trusting else self.survey()
        return self._index

    def survey(self) -> Index:
        """Find the sound packs. Only files that are new, or whose stamps changed, are read."""
        self._saved = records.read(self.folder, "index") or {}
        files = [
            *self.folder.find("artifacts/*/*.jsonl"),
            *self.folder.find("publications/*.jsonl"),
        ]
        packs = (match["pack"] for match in map(PACK_FILE.fullmatch, files) if match)
        checked = {pack: self._checked(pack, self._saved.get(pack)) for pack in packs}
        self._index = Index({pack: entry for pack, entry in checked.items() if entry})
        self.changes, self._written, self._unwritten = {}, {}, {}
        self.close()
        return self._index

    def save_index(self) -> None:
        """Enter ``changes`` in the index, and write it for workers and later runs."""
        if self.changes:
            entries = {**self.index.entries, **self.changes}
            self._index = Index({pack: entry for pack, entry in entries.items() if entry})
            self.changes, self._written = {}, {}
        if self.index.entries != self._saved:
            records.write(self.folder, "index", self.index.entries)
            self._saved = self.index.entries

    def holds(self, shelf: str, key: str) -> bool:
        """Whether there is a record of a key."""
        return any(self.holding(shelf, key))

    def holding(self, shelf: str, key: str) -> Iterator[str]:
        """The packs that hold a key, the newest first."""
        written = self._written.get((shelf, key))
        packs = self.index.holding(shelf, key)
        for pack in (written, *packs) if written else packs:
            if self.changes.get(pack, True):
                yield pack

    def record(self, shelf: str, key: str) -> Any:
        """The newest sound record of a key; None if there is none."""
        if shelf in self._unwritten and (line := self._unwritten[shelf].records.get(key)):
            return from_json(line)
        return next(filter(None, (self.record_in(p, key) for p in self.holding(shelf, key))), None)

    def record_in(self, pack: str, key: str) -> Any:
        """The record of a key in one pack; None if the pack is damaged."""
        line = self._lines(pack).get(key)
        return line and from_json(line)

    def row(self, shelf: str, part: str, address: Address) -> Row | None:
        """A curve or table; None if no sound pack has it with this digest."""
        for pack in self.holding(shelf, address[0]):
            if row := self._stack(pack, part).get(address):
                return row
        return None

    def contents(self, pack: str) -> Contents:
        """All that a pack holds. Raises Damaged."""
        parts = {part: self._stack(pack, part) for part in ("curves", "tables")}
        contents = Contents(self._lines(pack), parts)
        if pack in self.changes:
            raise Damaged(f"{pack} in the store is damaged")
        return contents

    def unwritten(self, shelf: str) -> Contents:
        """What the next pack of a shelf will hold."""
        return self._unwritten.setdefault(shelf, Contents())

    def flush(self) -> None:
        """Write the unwritten packs. If that fails, they are lost."""
        unwritten, self._unwritten = self._unwritten, {}
        for shelf, contents in unwritten.items():
            pack, files = contents.files(shelf, self.index.next_serial)
            digests = DigestCache()
            for name, data in files.items():
                digests.write(self.folder, name, data)
            self.changes[pack] = Entry(keys=list(contents.records), files=digests.entries)
            self._written |= {(shelf, key): pack for key in contents.records}
            for part, stack in contents.parts.items():
                self._keep_open(f"{pack}.{part}.parquet", stack)

    def close(self) -> None:
        """Free what has been read."""
        self._open.clear()

    def _checked(self, pack: str, known: Entry | None) -> Entry | None:
        """A pack's entry, if all its files are as they were written."""
        digests = DigestCache(known["files"] if known else None)
        try:
            if digests.digest(self.folder, f"{pack}.jsonl", ours=True) != pack[-32:]:
                return None
            if known:
                keys, wanted = known["keys"], {n: e[-1] for n, e in known["files"].items()}
            else:
                head = from_json(self.folder.read(f"{pack}.jsonl").partition(b"\n")[0])
                keys, wanted = (
                    head["keys"],
                    {f"{pack}.{p}.parquet": d for p, d in head["parts"].items()},
                )
            sound = all(digests.digest(self.folder, n, ours=True) == d for n, d in wanted.items())
        except records.ABSENT:
            return None
        return Entry(keys=keys, files=digests.entries) if sound else None

    def _lines(self, pack: str) -> dict[str, bytes]:
        def by_key(data: bytes) -> dict[str, bytes]:
            head, *lines, _ = data.split(b"\n")
            return dict(zip(from_json(head)["keys"], lines, strict=True))

        return self._read(pack, f"{pack}.jsonl", by_key) or {}

    def _stack(self, pack: str, part: str) -> Stack:
        return self._read(pack, f"{pack}.{part}.parquet", stacks.read) or {}

    def _read(self, pack: str, file: str, parse: Callable[[bytes], T]) -> T | None:
        """A file of a pack, checked against its digest. If that fails, the pack is dropped."""
        if file in self._open:
            self._open.move_to_end(file)
        else:
            entry = self.changes[pack] if pack in self.changes else self.index.entries[pack]
            if entry is None or file not in entry["files"]:
                return None
            try:
                data = self.folder.read(file)
            except FileNotFoundError:
                data = b""
            if digest(data) != entry["files"][file][-1]:
                self.folder.remove(f"{pack}.jsonl")
                self.changes[pack] = None
                return None
            self._keep_open(file, parse(data))
        parsed: T = self._open[file]
        return parsed

    def _keep_open(self, file: str, parsed: Any) -> None:
        self._open[file] = parsed
        if len(self._open) > _MOST_OPEN:
            self._open.popitem(last=False)


def shelf_of(pack: str) -> str:
    """The folder of a pack."""
    return pack.rpartition("/")[0]


def serial_of(pack: str) -> int:
    """A pack's place in time. Those of one round of a run share it."""
    return int(pack.rpartition("/")[2].partition("-")[0])


def _saved_index(folder: Folder) -> Index:
    try:
        return _index_with(folder, folder.stamp("index.json"))
    except FileNotFoundError:
        return Index({})


@lru_cache(maxsize=1)
def _index_with(folder: Folder, stamp: Stamp) -> Index:
    """A worker reads the index once, however many groups of wells it takes."""
    return Index(records.read(folder, "index") or {})
