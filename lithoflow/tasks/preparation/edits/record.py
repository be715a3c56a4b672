"""What is kept of each edit: a row of the table ``edits``, and a message."""

from typing import Any

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.well import Well
from lithoflow.errors import counted
from lithoflow.science.arrays import Mask
from lithoflow.storage.columns import TEXT, Column
from lithoflow.tasks.preparation.edits.settings import WrittenEdit

EDITS = TableKind(
    "Each edit of a curve, in the order made, and then each edit of a top.",
    {
        "CURVE": Column(TEXT, "The curve; ZONE for a top"),
        "EDIT": Column(TEXT, "What was done"),
        "TOP": Column("m", "Measured depth of the first sample that it changed"),
        "BASE": Column("m", "Measured depth of the last"),
        "SAMPLES": Column("count", "Samples that it changed"),
        "REASON": Column(TEXT, "The reason given"),
    },
)
REPLACED = TableKind(
    "The samples that an edit has given a value which owes nothing to their own reading.",
    {"CURVE": Column(TEXT, "Curve"), "ROW": Column("count", "The sample's place, from 0")},
    published=False,
)


def record(well: Well[Any], curve: str, done: str, reason: str, changed: Mask) -> dict[str, Any]:
    """Tell of an edit, and return its row."""
    depth = well["DEPTH"][changed]
    well.note("info", f"{curve}: {done}, in {counted(len(depth), 'sample')}: {reason}")
    top, base = depth[[0, -1]] if len(depth) else (np.nan, np.nan)
    return dict(zip(EDITS.columns, (curve, done, top, base, len(depth), reason), strict=True))


def doubt_depths(well: Well[Any], edit: WrittenEdit, fault: str, row: dict[str, Any]) -> None:
    """Warn of an edit that seems to be at the wrong depths."""
    start, end = map(edit.length, well["DEPTH"][[0, -1]])
    text = f"{fault}: {row['EDIT']} ({edit.reason})."
    well.note("warning", f"{text} The logs are from {start} to {end}. Check its depths.")


def is_replaced(well: Well[Any], curve: str, by: str = "replaced") -> Mask:
    """Where a log is the user's and not the tool's, or with ``filled``, is a prediction.

    The stage must read the table ``by``.
    """
    found = np.zeros(well.size, bool)
    if (table := well.table(by)) is not None:
        found[table["ROW"][table["CURVE"] == curve].astype(int)] = True
    return found
