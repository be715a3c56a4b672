"""Freeing what no kept run needs. Only files whose names lithoflow gives are ever deleted."""

from collections.abc import Callable, Iterator
from contextlib import nullcontext
from typing import NamedTuple

from lithoflow.engine.registry import stages
from lithoflow.project.jobs import PUBLISH
from lithoflow.runner.publishing import sole_writer
from lithoflow.storage import format_1, runs
from lithoflow.storage import publication as publications
from lithoflow.storage.disk import TEMPORARY
from lithoflow.storage.lock import check_held
from lithoflow.storage.packs import PACK_FILE, PUBLICATIONS, serial_of, shelf_of
from lithoflow.storage.states import States
from lithoflow.storage.store import CURVES, Store


class Freed(NamedTuple):
    """What was deleted, or would be."""

    runs: list[int]
    kept_runs: list[int]
    files: int
    bytes: int
    kept_bytes: int


def clean(store: Store, keep: int, dry_run: bool, say: Callable[[str], None]) -> Freed:
    """Keep the latest ``keep`` runs and what is published. Waits for a run that is under way."""
    if not store.folder.exists("store.json"):
        return Freed([], [], 0, 0, 0)
    with nullcontext() if dry_run else sole_writer(store, say):
        store.packs.survey()
        sizes, numbers = store.folder.sizes(), runs.numbers(store)
        dropped, kept = numbers[:-keep], numbers[-keep:]
        needs = _Needs(store, kept)
        # In this order, a clean that is killed leaves nothing that refers to a missing file.
        written = {}
        for name, data in needs.smaller_packs():
            written[name] = len(data)
            if not dry_run:
                store.folder.write(name, data)
        unneeded = [f"{runs.record_name(number)}.json" for number in dropped]
        unneeded += sorted(name for name in sizes if name not in written and needs.spares(name))
        if not dry_run:
            check_held(store.folder)
            for name in unneeded:
                store.folder.remove(name)
            store.packs.survey()
            store.packs.save_index()
    freed = sum(sizes.get(name, 0) for name in unneeded) - sum(written.values())
    return Freed(dropped, kept, len(unneeded), freed, sum(sizes.values()) - freed)


class _Needs:
    """What the kept runs, the published results and the wells' unfinished work refer to."""

    def __init__(self, store: Store, kept: list[int]) -> None:
        self.store = store
        self.packs: dict[str, set[str]] = {}
        """The keys that are needed of each pack."""
        self.loose: set[tuple[str, str]] = set()
        """The stage and key of each artifact that is needed in format 1."""
        published = store.record("results") or {"listing": []}
        records = [published, *filter(None, (runs.load(store, number) for number in kept))]
        listed = [entry for record in records for entry in record["listing"]]
        self.publications = {name for _, name, _ in listed if name}
        self.wells = {well for well, _, _ in listed}
        states = States(store)
        for state in (states[well] for well in self.wells):
            self.publications.update(filter(None, [state["publication"]]))
            publication = publications.load(store, state["publication"])
            if publication is None or publication["status"] != "current":
                for stage, key in state["last"].items():  # what it finished before it failed
                    self._add(stage, key, set())
        for name in self.publications:
            if pack := next(store.packs.holding(PUBLICATIONS, name), None):
                self.packs.setdefault(pack, set()).add(name)
            if publication := publications.load(store, name):
                for (stage, key), digests in publications.artifacts_of(publication).items():
                    self._add(stage, key, digests)
        for key in published.get("sections", ()):
            self._add(PUBLISH, key, set())
        self._has_states = store.record("wells") is not None

    def _add(self, stage: str, key: str, digests: set[str]) -> None:
        if pack := self.store.pack_of(stage, key, digests):
            self.packs.setdefault(pack, set()).add(key)
        else:
            self.loose.add((stage, key))

    def smaller_packs(self) -> Iterator[tuple[str, bytes | memoryview]]:
        """The files of new packs, which hold just what is needed of those that are partly so."""
        for pack, keys in self.packs.items():
            if not self._is_whole(pack):
                contents = self.store.packs.contents(pack).only(keys)
                yield from contents.files(shelf_of(pack), serial_of(pack))[1].items()

    def spares(self, file: str) -> bool:
        """Whether a file is one of lithoflow's that can go."""
        if match := PACK_FILE.fullmatch(file):
            return not self._is_whole(match["pack"])
        if match := format_1.PUBLICATION_FILE.fullmatch(file):
            return match[1] not in self.publications
        if match := format_1.ARTIFACT_FILE.fullmatch(file):
            return (match[1], match[2]) not in self.loose and self._is_part(*match.groups())
        if format_1.STATE_FILE.fullmatch(file):
            return self._has_states
        return bool(TEMPORARY.fullmatch(file))

    def _is_whole(self, pack: str) -> bool:
        entries = self.store.packs.index.entries
        return pack in self.packs and len(self.packs[pack]) == len(entries[pack]["keys"])

    def _is_part(self, stage: str, key: str, part: str | None) -> bool:
        if part in (None, CURVES) or (stage in stages() and part in stages()[stage].tables):
            return True
        manifest = format_1.manifest(self.store.folder, stage, key)
        return manifest is not None and part in manifest["stored"]
