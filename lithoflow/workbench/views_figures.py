"""Net, pay and column as the page lists them: by well, by zone, and before and after."""

from collections.abc import Mapping, Sequence

import numpy as np

from lithoflow.errors import counted
from lithoflow.report.charts import Spec
from lithoflow.report.grids import cell, figure
from lithoflow.report.published import Frame
from lithoflow.report.well import NO_ZONE, Well
from lithoflow.workbench.figures import FIGURES, Figures, ListedWell, WellImpact
from lithoflow.workbench.session import Preview


def wells(listed: Sequence[ListedWell], unit: str) -> Spec:
    """Each well, with a word on why it stands where it does."""

    def note(well: ListedWell) -> str:
        if well.status != "current":
            return "stale" if well.status == "stale" else "no results"
        if well.at_stake:
            return f"{figure(well.at_stake, unit)} {unit} at stake"
        return counted(well.warnings, "warning") if well.warnings else ""

    return {"wells": [{"name": w.name, "note": note(w), "reason": w.reason or ""} for w in listed]}


def zones(preview: Preview, wanted: str | None) -> Spec:
    """A well's figures by zone, and the zone to show: that wanted, or else that with most pay."""
    well, unit = preview.after, preview.after.depth_unit
    before, after = (each.tables["summary"] for each in preview)
    olds, news = (_by_zone(summary) for summary in (before, after))
    names = [name for name in well.zones if name != NO_ZONE] or [NO_ZONE]
    has_zones = names != [NO_ZONE]
    if has_zones and NO_ZONE in well.zones:
        names.append(NO_ZONE)
    if not has_zones:  # the summary has one row, for the whole well
        olds, news = {NO_ZONE: _sums(before)}, {NO_ZONE: _sums(after)}
    names += [name for name in olds if name not in names and olds[name]["NET"]]
    richest = max(names, key=lambda name: [news.get(name, {}).get(f) or 0 for f in FIGURES[::-1]])
    return {
        "zone": wanted if wanted in names else richest,
        "scopes": ["well", "field", *(["well_zone", "zone"] if has_zones else [])],
        "unit": unit,
        "zones": [
            _row(name, olds.get(name, {}), news.get(name, {}), unit)
            | {"colour": well.colours.get(name, "")}
            for name in names
        ],
        "total": _row("All zones", _sums(before), _sums(after), unit),
    }


def warnings(well: Well) -> Spec:
    """Those with the most pay at stake first."""
    messages = well.tables["messages"].rows("LEVEL", "PAY_AT_STAKE", "TEXT")
    doubts = [(stake or 0, text) for level, stake, text in messages if level == "warning"]
    return {"warnings": [text for _, text in sorted(doubts, key=lambda doubt: -doubt[0])]}


def new_warning(before: Well, after: Well) -> str:
    """The first warning, or reason to skip a stage, that a change has brought."""
    old, new = ([*w.tables["messages"].rows("LEVEL", "STAGE", "TEXT")] for w in (before, after))
    added = (message for message in new if message not in old)
    texts = (f"{stage}: {text}" for level, stage, text in added if level in ("warning", "skipped"))
    return next(texts, "")


def impact(moved: Sequence[WellImpact], count: int, unit: str) -> Spec:
    """The wells whose figures move, of ``count`` in all."""
    before, after = (
        {name: sum(each[name] or 0 for each in side) for name in FIGURES}
        for side in ([well.before for well in moved], [well.after for well in moved])
    )
    rest = count - len(moved)
    return {
        "unit": unit,
        "wells": [_row(w.name, w.before, w.after, unit) | {"note": w.failure} for w in moved],
        "total": _row("These wells", before, after, unit),
        "remark": f"No figure changes in {counted(rest, 'well')} of {count:,}." if rest else "",
    }


def _by_zone(summary: Frame) -> dict[str, Figures]:
    return {zone: _sums(rows) for zone, rows in summary.groups("ZONE").items()}


def _sums(rows: Frame) -> Figures:
    return {name: float(np.nansum(rows[name])) if rows.has(name) else None for name in FIGURES}


def _row(
    name: str, before: Mapping[str, float | None], after: Mapping[str, float | None], unit: str
) -> Spec:
    figures = {}
    for key in FIGURES:
        old, new = before.get(key), after.get(key)
        texts = {"before": cell(old, unit).text, "after": cell(new, unit).text, "change": ""}
        if texts["before"] != texts["after"]:
            texts["change"] = f"{round(new or 0, 1) - round(old or 0, 1):+,.1f}"
        figures[key] = texts
    return {"name": name, "figures": figures}
