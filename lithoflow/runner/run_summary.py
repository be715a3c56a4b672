"""The published results in brief, kept in the store so that showing them costs little."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from lithoflow.project.jobs import RunContext
from lithoflow.storage.columns import Table

_LEVELS = ("skipped", "warning", "assumed")


class WellOverview(NamedTuple):
    """A well's totals, in measured metres."""

    name: str
    status: str
    net: float | None
    pay: float | None
    warnings: int


class Overview(NamedTuple):
    """What someone needs to see first."""

    wells: list[WellOverview]
    messages: dict[str, dict[str, list[str]]]
    """By level, each text with the wells that it is about."""
    defaults: dict[str, list[str]]
    """By section, the assumed keys with their values."""
    estimates: dict[str, list[str]]


def overview(context: RunContext) -> Overview:
    """The overview of what is now published."""
    wells, *others = context.store.record("results")["overview"]
    return Overview([WellOverview(*well) for well in wells], *others)


def summarise(tables: Mapping[str, Table]) -> Overview:
    """The overview of the field's tables."""
    messages: dict[str, dict[str, list[str]]] = {}
    warnings: Counter[str] = Counter()
    for well, stage, level, text in _rows(tables["messages"], "WELL STAGE LEVEL TEXT"):
        if level == "warning":
            warnings[well] += 1
        if level in _LEVELS:
            text = f"{stage}: {text}" if stage else text
            messages.setdefault(level, {}).setdefault(text, []).append(well or "")
    totals: dict[tuple[str, str], float] = {}
    for name in ("NET", "PAY") if "summary" in tables else ():
        for well, length in _rows(tables["summary"], f"WELL {name}"):
            if not np.isnan(length):
                totals[well, name] = totals.get((well, name), 0) + length
    wells = [
        WellOverview(
            well, status, totals.get((well, "NET")), totals.get((well, "PAY")), warnings[well]
        )
        for well, status in _rows(tables["wells"], "WELL STATUS")
    ]
    for by_text in messages.values():
        # Those about the whole project come first.
        for text in [text for text, wells_of in by_text.items() if any(wells_of)]:
            by_text[text] = by_text.pop(text)
    parameters = tables["parameters"]
    return Overview(wells, messages, _keys(parameters, "default"), _keys(parameters, "estimated"))


def _keys(parameters: Table, wanted: str) -> dict[str, list[str]]:
    values: dict[str, dict[str, set[str]]] = {}
    for stage, key, value, origin in _rows(parameters, "SECTION PARAMETER VALUE ORIGIN"):
        if origin == wanted:
            values.setdefault(stage, {}).setdefault(key, set()).add(value)
    return {
        stage: [
            f"{key} {next(iter(found))}" if wanted == "default" and len(found) == 1 else key
            for key, found in keys.items()
        ]
        for stage, keys in values.items()
    }


def _rows(table: Table, names: str) -> Any:
    return zip(*(table[name].tolist() for name in names.split()), strict=True)
