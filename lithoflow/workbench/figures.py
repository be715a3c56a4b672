"""Figures for many wells: what most needs checking, and what pending changes do to pay."""

from typing import NamedTuple

import numpy as np

from lithoflow.errors import InputError
from lithoflow.project.jobs import PreparedProject
from lithoflow.report.overview import totals
from lithoflow.report.published import Frame, Tables, read_tables
from lithoflow.runner.outcome import fingerprint
from lithoflow.runner.scheduler import Progress
from lithoflow.workbench.trial import Trial

FIGURES = ("NET", "PAY", "HC_COLUMN")
Figures = dict[str, float | None]
"""Each of FIGURES, in the project's depth unit; None where it is not known."""


class ListedWell(NamedTuple):
    """A well as the last run left it."""

    name: str
    status: str
    """current, stale, or none if it has no results."""
    pay: float | None
    at_stake: float | None
    """The most pay that depends on one of its warnings."""
    warnings: int
    reason: str | None
    """Its error, or else the warning that matters most."""


class WellImpact(NamedTuple):
    """A well whose figures the pending changes move."""

    name: str
    before: Figures
    after: Figures
    zones: dict[str, tuple[Figures, Figures]]
    """Before and after, in the zones that move."""
    failure: str | None
    """Why it would have no new results, if the changes make it fail."""


def listed_wells(prepared: PreparedProject) -> list[ListedWell]:
    """Wells that failed, then by the pay at stake in their warnings, then by pay."""
    try:
        tables = read_tables(prepared.context.results, prepared.context.depth_unit)
    except InputError:  # it has not run, or a run will write its results again
        tables = Tables()
    statuses = dict(tables["wells"].rows("WELL", "STATUS"))
    sums = totals(tables["summary"].columns, "WELL") if tables["summary"] else []
    pay = {well.name: well.sums.get("PAY") for well in sums}
    doubts: dict[str, list[tuple[bool, float, str]]] = {}
    for well, level, stake, text in tables["messages"].rows(
        "WELL", "LEVEL", "PAY_AT_STAKE", "TEXT"
    ):
        if level in ("error", "warning"):
            doubts.setdefault(well, []).append((level == "error", stake or 0, text))
    ranked = []
    for name in (str(job.name) for job in prepared.wells):
        own = doubts.get(name, [])
        failed, stake, text = max(own, key=lambda doubt: doubt[:2], default=(False, 0, None))
        status = statuses.get(name, "none")
        well = ListedWell(name, status, pay.get(name), stake or None, len(own), text)
        ranked.append(((failed, stake, bool(own), well.pay or 0), well))
    return [well for _, well in sorted(ranked, key=lambda each: each[0], reverse=True)]


def impact(saved: Trial, pending: Trial, progress: Progress) -> list[WellImpact]:
    """The wells whose figures differ between two trials, the largest change in pay first."""
    before, after = saved.settled(progress).wells, pending.settled(progress).wells
    touched = [name for name in after if fingerprint(after[name]) != fingerprint(before[name])]
    moved = []
    for done, name in enumerate(touched):
        progress(done, len(touched))
        (old, failed), (new, fails) = saved.summary(before[name]), pending.summary(after[name])
        olds, news = old.groups("ZONE"), new.groups("ZONE")
        zones = {z: (_sums(olds.get(z)), _sums(news.get(z))) for z in {**olds, **news}}
        zones = {zone: pair for zone, pair in zones.items() if pair[0] != pair[1]}
        if zones or (fails and not failed):
            moved.append(WellImpact(str(name), _sums(old), _sums(new), zones, fails))
    progress(len(touched), len(touched))
    return sorted(moved, key=lambda w: -abs((w.after["PAY"] or 0) - (w.before["PAY"] or 0)))


def _sums(rows: Frame | None) -> Figures:
    return {n: float(np.nansum(rows[n])) if rows and rows.has(n) else None for n in FIGURES}
