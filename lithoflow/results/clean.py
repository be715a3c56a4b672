"""Freeing what no kept run needs. Only files whose names lithoflow gives are ever deleted."""

import re
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from typing import NamedTuple

from lithoflow.engine.registry import stages
from lithoflow.runner.publishing import sole_writer
from lithoflow.runner.well_run import state_name
from lithoflow.storage import publication as publications
from lithoflow.storage import runs
from lithoflow.storage.disk import TEMPORARY
from lithoflow.storage.store import CURVES, Store

_ARTIFACT = re.compile(r"artifacts/(\w+)/([0-9a-f]{32})\.(?:json|(\w+)\.parquet)")
_PUBLICATION = re.compile(r"publications/([0-9a-f]{32})\.json")
_STATE = re.compile(r"(wells/[0-9a-f]{32}|field)\.json")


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
        sizes, numbers = store.folder.sizes(), runs.numbers(store)
        dropped, kept = numbers[:-keep], numbers[-keep:]
        # In this order, a clean that is killed leaves nothing that refers to a missing file.
        unneeded = [f"{runs.record_name(number)}.json" for number in dropped]
        unneeded += _unneeded(store, list(sizes), dropped, kept)
        for file in () if dry_run else unneeded:
            store.folder.remove(file)
    freed = sum(sizes.get(file, 0) for file in unneeded)
    return Freed(dropped, kept, len(unneeded), freed, sum(sizes.values()) - freed)


def _unneeded(store: Store, files: list[str], dropped: list[int], kept: list[int]) -> list[str]:
    wells, shown = _listed(store, map(runs.record_name, kept), "results")
    departed = _listed(store, map(runs.record_name, dropped))[0] - wells
    states = [f"{state_name(well)}.json" for well in departed]
    needed: set[tuple[str, str]] = set()
    # A well's own record also holds what a run finished before it was stopped, or failed.
    for file in {file for file in files if _STATE.fullmatch(file)} - set(states):
        if state := store.record(file.removesuffix(".json")):
            shown.add(state["publication"])
            publication = publications.load(store, state["publication"])
            if publication is None or publication["status"] != "current":
                needed.update(state["last"].items())
    for publication in (publications.load(store, name) for name in shown):
        needed.update(
            (o["stage"], o["key"]) for o in (publication["origins"] if publication else ())
        )
    return [
        *states,
        *(f for f in files if (name := _PUBLICATION.fullmatch(f)) and name[1] not in shown),
        *sorted(file for file in files if _is_spare_artifact(store, file, needed)),
        *filter(TEMPORARY.fullmatch, files),
    ]


def _listed(
    store: Store, names: Iterable[str], *more: str
) -> tuple[set[str | None], set[str | None]]:
    """The wells and the publications in some records' listings."""
    wells: set[str | None] = set()
    shown: set[str | None] = set()
    for record in filter(None, map(store.record, [*names, *more])):
        wells.update(well for well, _, _ in record["listing"])
        shown.update(name for _, name, _ in record["listing"])
    return wells, shown


def _is_spare_artifact(store: Store, file: str, needed: set[tuple[str, str]]) -> bool:
    if not (match := _ARTIFACT.fullmatch(file)) or (match[1], match[2]) in needed:
        return False
    stage, key, part = match.groups()
    if part in (None, CURVES) or (stage in stages() and part in stages()[stage].tables):
        return True
    manifest = store.manifest(stage, key)
    return manifest is not None and part in manifest["stored"]
