"""The record of each run that changed something: which publications it showed, and why."""

import re
from typing import TypedDict

from lithoflow.storage.store import Store
from lithoflow.storage.versions import NOT_RECORDED, Versions

Listing = list[tuple[str | None, str | None, str | None]]
"""For each well and the field: its name, the name of its publication, and its curves file."""

Changes = dict[str, list[str]]
"""What differs, in words, with the wells in which it does. The field is an empty name."""


class RunRecord(TypedDict):
    """A run, from which its results can be written again."""

    number: int
    time: str
    ran: int
    failed: list[str]
    changes: Changes
    listing: Listing
    versions: Versions
    """Those that computed what the run published, whether in this run or an earlier one."""


def numbers(store: Store) -> list[int]:
    """The runs that the store holds, oldest first."""
    names = (re.fullmatch(r"runs/(\d{6,})\.json", name) for name in store.folder.find("runs/*"))
    return sorted(int(name[1]) for name in names if name)


def load(store: Store, number: int) -> RunRecord | None:
    """A run; None if its record is missing or damaged."""
    run: RunRecord | None = store.record(record_name(number))
    if run:
        run["listing"] = [(well, publication, file) for well, publication, file in run["listing"]]
        run.setdefault("versions", NOT_RECORDED)
    return run


def save(store: Store, run: RunRecord) -> None:
    """Write the record of a run."""
    store.put_record(record_name(run["number"]), run)


def record_name(number: int) -> str:
    """What the store calls a run."""
    return f"runs/{number:06}"
