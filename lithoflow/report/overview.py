"""The results in brief: what a run ends with on screen, and the report opens with."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from lithoflow.errors import counted
from lithoflow.storage.columns import Table

SUMS = ("NET", "PAY", "PAY_LOW", "PAY_HIGH", "HC_COLUMN", "HC_COLUMN_LOW", "HC_COLUMN_HIGH")
MOST_CHECKS = 6
"""Up to this many warnings are told one by one. Beyond it, those of one kind are told once."""
_MOST_KEPT = 40
_PARTICULARS = re.compile(r"\S*[\d/\\]\S*|\S+\.[A-Za-z]{3,4}\b|'[^']*'|\([^)]*\)")


class Totals(NamedTuple):
    """The sums of a well, a zone or the field. Those that no row has are left out."""

    name: str
    sums: dict[str, float]
    wells: int
    """How many wells have a figure for pay in it."""


class Remark(NamedTuple):
    """A kind of message: its most important instance, and every well that has one."""

    stage: str | None
    text: str
    wells: list[str]
    """The first is the well of ``text``. Empty for a message about the whole project."""
    at_stake: float | None = None
    """The pay that depends on it, in all of those wells."""
    varies: bool = False
    """Whether other instances differ from ``text``, as in their depths."""


class Overview(NamedTuple):
    """What someone needs to see first. Lengths are in the unit of the tables."""

    statuses: dict[str, str]
    wells: list[Totals]
    zones: list[Totals]
    """Those with the most pay first. Only wells that are up to date count."""
    field: Totals
    unlogged: int
    """The wells that are up to date and have no logs, such as those with gravity alone."""
    unevaluated: list[Remark]
    """Why other wells have no figure for pay."""
    ranked: list[Remark]
    """The warnings whose pay at stake is known, the largest first."""
    unranked: list[Remark]
    """The other warnings, and stages skipped in wells that were evaluated."""
    warnings: dict[str, int]
    """How many warnings each well has. Those of the whole project are under an empty name."""

    @classmethod
    def from_json(cls, stored: list[Any]) -> "Overview":
        """An overview as JSON has held it."""
        statuses, wells, zones, field, unlogged, *remarks, warnings = stored
        unevaluated, ranked, unranked = ([Remark(*each) for each in some] for some in remarks)
        wells, zones = ([Totals(*each) for each in some] for some in (wells, zones))
        return cls(
            statuses,
            wells,
            zones,
            Totals(*field),
            unlogged,
            unevaluated,
            ranked,
            unranked,
            warnings,
        )


class _Message(NamedTuple):
    well: str | None
    stage: str | None
    level: str
    text: str
    code: str | None
    at_stake: float


def summarise(tables: Mapping[str, Table]) -> Overview:
    """The overview of the field's tables."""
    statuses = dict(_rows(tables["wells"], "WELL", "STATUS"))
    summary = tables.get("summary") or {name: np.empty(0) for name in ("WELL", "ZONE", "STALE")}
    current = {name: values[summary["STALE"] == 0] for name, values in summary.items()}
    wells = totals(summary, "WELL")
    zones = sorted(totals(current, "ZONE"), key=lambda zone: _importance(zone.sums))
    evaluated = {w.name for w in wells if w.wells and statuses[w.name] == "current"}
    sums = {name: [zone.sums[name] for zone in zones if name in zone.sums] for name in SUMS}
    field = Totals("", {name: sum(some) for name, some in sums.items() if some}, len(evaluated))

    size = len(tables["messages"]["LEVEL"])
    absent = {"CODE": np.full(size, None), "PAY_AT_STAKE": np.full(size, np.nan)}  # in release 1
    table = {**absent, **tables["messages"]}
    table = {name: values[table["LEVEL"] != "info"] for name, values in table.items()}
    columns = ("WELL", "STAGE", "LEVEL", "TEXT", "CODE", "PAY_AT_STAKE")
    messages = [_Message(*row) for row in _rows(table, *columns) if row[2] != "assumed"]
    unlogged = {
        well
        for well, status, file in _rows(tables["wells"], "WELL", "STATUS", "FILE")
        if status == "current" and file is None
    }
    others = [well for well in statuses if well not in evaluated and well not in unlogged]
    causes = _causes({well: statuses[well] for well in others}, messages)
    doubts = [
        message
        for message in messages
        if (message.level == "warning" and message is not causes.get(message.well))
        or (message.level == "skipped" and message.well not in causes)
    ]
    pay = {well.name: well.sums.get("PAY", 0) for well in wells}
    return Overview(
        statuses,
        wells,
        zones,
        field,
        len(unlogged),
        _unevaluated(causes.values()),
        _ranked([message for message in doubts if message.at_stake > 0]),
        _unranked([message for message in doubts if not message.at_stake > 0], pay),
        dict(Counter(message.well or "" for message in messages if message.level == "warning")),
    )


def evaluated(overview: Overview) -> str:
    """How many wells have a figure for pay, in words."""
    logged = len(overview.statuses) - overview.unlogged
    parts = [f"{overview.field.wells:,} of {counted(logged, 'well')} evaluated"] if logged else []
    if overview.unlogged:
        parts.append(f"{counted(overview.unlogged, 'well')} without logs")
    return ", and ".join(parts)


def _rows(table: Table, *names: str) -> Iterator[tuple[Any, ...]]:
    return zip(*(table[name].tolist() for name in names), strict=True)


def totals(summary: Table, by: str) -> list[Totals]:
    """The sums of the summary's rows for each WELL or ZONE."""
    numbers: dict[str, int] = {}
    groups = np.array([numbers.setdefault(n, len(numbers)) for n in summary[by].tolist()], int)
    sums: list[dict[str, float]] = [{} for _ in numbers]
    counts = np.zeros(len(numbers), int)
    for name in (name for name in SUMS if name in summary):
        values = summary[name]
        if name.endswith(("_LOW", "_HIGH")):  # a row without a range counts as its figure
            values = np.where(np.isnan(values), summary[name.rpartition("_")[0]], values)
        known = ~np.isnan(values)
        rows = np.bincount(groups[known], minlength=len(numbers))
        summed = np.bincount(groups[known], values[known], len(numbers)).tolist()
        for group in np.flatnonzero(rows).tolist():
            sums[group][name] = summed[group]
        if name == "PAY":
            counts = np.minimum(rows, 1) if by == "WELL" else rows
    return [Totals(*each) for each in zip(numbers, sums, counts.tolist(), strict=True)]


def _importance(sums: Mapping[str, float]) -> list[float]:
    return [-sums.get(name, 0) for name in ("PAY", "PAY_HIGH", "NET")]


def _causes(wells: Mapping[str, str], messages: Iterable[_Message]) -> dict[str | None, _Message]:
    """For wells with their statuses, the message that best says why each has no figure for pay."""

    def rank(message: _Message) -> int | None:
        if wells[message.well or ""] != "current":
            return 0  # its first message says what it is waiting for
        if message.level == "skipped" and message.stage in ("shale", "porosity", "saturation"):
            return 1
        return 2 if message.stage == "pay" else None

    unexplained = "no zone has a figure for pay."
    best = {well: (3, _Message(well, None, "info", unexplained, None, np.nan)) for well in wells}
    for message in messages:
        if message.well in best:
            place = rank(message)
            if place is not None and place < best[message.well][0]:
                best[message.well] = place, message
    return {well: message for well, (_, message) in best.items()}


def _unevaluated(causes: Iterable[_Message]) -> list[Remark]:
    remarks = _by_kind([cause._replace(at_stake=np.nan) for cause in causes])
    return sorted(remarks, key=lambda remark: -len(remark.wells))


def _ranked(messages: list[_Message]) -> list[Remark]:
    remarks = _by_kind(sorted(messages, key=lambda message: -message.at_stake))
    return sorted(remarks, key=lambda remark: -(remark.at_stake or 0))[:_MOST_KEPT]


def _unranked(messages: list[_Message], pay: Mapping[str, float]) -> list[Remark]:
    """First the project's, then those on edits and references, then by the wells' pay."""
    remarks = _by_kind(sorted(messages, key=lambda message: -pay.get(message.well or "", 0)))
    remarks.sort(key=lambda r: -sum(pay.get(well, 0) for well in r.wells))
    remarks.sort(key=lambda r: (bool(r.wells), r.stage not in ("edits", "reference")))
    return remarks[:_MOST_KEPT]


def _by_kind(messages: list[_Message]) -> list[Remark]:
    """Messages with the same words, or if there are many, those that differ only in particulars."""
    texts = {message.text for message in messages}
    few = len(texts) <= MOST_CHECKS
    wording = {
        text: text if few else " ".join(_PARTICULARS.sub("", text).split()) for text in texts
    }
    kinds: dict[tuple[str | None, str, bool], list[_Message]] = {}
    for message in messages:
        kind = wording[message.text] if few else message.code or wording[message.text]
        kinds.setdefault((message.stage, kind, message.well is None), []).append(message)
    return [_remark(alike) for alike in kinds.values()]


def _remark(alike: list[_Message]) -> Remark:
    first = alike[0]
    text = f"skipped, {first.text}" if first.level == "skipped" else first.text
    wells = list(dict.fromkeys(message.well for message in alike if message.well is not None))
    # Two doubts in one well are often about the same rock, so only the larger counts.
    largest: dict[str | None, float] = {}
    for message in (message for message in alike if message.at_stake > 0):
        largest[message.well] = max(message.at_stake, largest.get(message.well, 0))
    at_stake = sum(largest.values()) or None
    return Remark(first.stage, text, wells, at_stake, any(m.text != first.text for m in alike))
