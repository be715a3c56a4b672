"""The one screen with which a run ends."""

import os
from collections import Counter
from collections.abc import Sequence
from typing import Any

from lithoflow.cli.terminal import say, say_table
from lithoflow.engine.status import Status
from lithoflow.errors import counted, listed
from lithoflow.formats import units
from lithoflow.project.locations import Places
from lithoflow.report.overview import Overview, Remark, Totals, evaluated
from lithoflow.runner.run import Run
from lithoflow.runner.run_summary import published_overview, published_volumes

_MOST_WELLS = 6  # a larger field is shown by zone alone
_MOST_ZONES = 5
_MOST_WARNINGS = 8
_MOST_CAUSES = 4
_MOST_FAILURES = 10
_MOST_CHARACTERS = 600  # of a warning
_STATUSES: tuple[Status, ...] = ("ran", "cached", "skipped", "failed")


def show_run(home: Places, run: Run) -> None:
    """Which wells were evaluated, their pay, what is most worth checking, and where the rest is."""
    summary, unit = published_overview(home), home.depth_unit
    say(f"{home.name}: {evaluated(summary)}" if summary.statuses else home.name, "heading")
    _show_failures(run)
    failed = {report.well for report in run.failed}
    causes = [cause for cause in summary.unevaluated if not failed.issuperset(cause.wells)]
    _show_remarks("Not evaluated", causes, _MOST_CAUSES, unit)
    _show_pay(summary, unit)
    _show_volumes(published_volumes(home), unit)
    most = max(_MOST_WARNINGS // 2, _MOST_WARNINGS - len(summary.unranked))
    _show_remarks("Most worth checking, by the pay at stake", summary.ranked, most, unit)
    title = "Other warnings" if summary.ranked else "Warnings"
    _show_remarks(title, summary.unranked, _MOST_WARNINGS - len(summary.ranked[:most]), unit)
    if run.notices:
        say("\nEarlier results", "warning")
    for notice in run.notices:
        say(f"  {notice}")
    counts = Counter(report.status for report in run.stages)
    say(f"\nStages: {', '.join(f'{counts[status]:,} {status}' for status in _STATUSES)}.")
    say("What was assumed or estimated is in the report, and in parameters.csv and messages.csv.")
    say(f"Results: {nearby(str(run.results))}")


def _show_failures(run: Run) -> None:
    failures: dict[str, list[str]] = {}
    for report in run.failed:
        failures.setdefault(f"{report.stage}: {report.reason}", []).append(report.well or "")
    if failures:
        say("\nFailed (earlier results, if any, stay and are marked stale)", "error")
    for text, wells in list(failures.items())[:_MOST_FAILURES]:
        say(f"  {listed(wells)}, {text}" if any(wells) else f"  {text}")
    if rest := [well for wells in list(failures.values())[_MOST_FAILURES:] for well in wells]:
        say(f"  ... and {listed(rest, _MOST_FAILURES)}, in messages.csv")


def _show_remarks(title: str, remarks: Sequence[Remark], most: int, unit: str) -> None:
    if remarks:
        say(f"\n{title}", "warning")
    for remark in remarks[:most]:
        stake = f"{_length(remark.at_stake, unit)} {unit}" if remark.at_stake else ""
        say(f"  {stake:>9}  {_in_words(remark)}" if stake else f"  {_in_words(remark)}")
    if len(remarks) > most:
        say("  ... and more, in the report and in messages.csv")


def _in_words(remark: Remark) -> str:
    text = f"{remark.stage}: {remark.text}" if remark.stage else remark.text
    if len(text) > _MOST_CHARACTERS:
        text = f"{text[: _MOST_CHARACTERS // 2]} ... {text[-_MOST_CHARACTERS // 2 :]}"
    wells = remark.wells
    if not wells:
        return f"{text} There are more like it." if remark.varies else text
    if remark.varies and len(wells) > 1:
        return f"{counted(len(wells), 'well')}, such as {wells[0]}, {text}"
    more = " This well has more like it." if remark.varies else ""
    return f"{listed(wells)}, {text}{more}"


def _show_pay(summary: Overview, unit: str) -> None:
    if not summary.wells:
        return
    rows = list(summary.zones)
    if len(rows) > _MOST_ZONES + 1:
        rows, hidden = rows[:_MOST_ZONES], rows[_MOST_ZONES:]
        names = {name for zone in hidden for name in zone.sums}
        sums = {name: sum(zone.sums.get(name, 0) for zone in hidden) for name in names}
        rows.append(Totals(counted(len(hidden), "other zone"), sums, 0))
    if len(rows) > 1:
        rows.append(summary.field._replace(name="All zones"))
    wells = summary.wells if 1 < len(summary.wells) <= _MOST_WELLS else []
    has_range = any(_range(row, name, unit) for row in rows for name in ("PAY", "HC_COLUMN"))

    def figures(row: Totals) -> list[str]:
        cells = [_length(row.sums.get("NET"), unit)]
        for name in ("PAY", "HC_COLUMN"):
            cells.append(_length(row.sums.get(name), unit))
            if has_range:
                cells.append(_range(row, name, unit))
        return cells

    header = [f"Net ({unit})", f"Pay ({unit})", f"HC column ({unit})"]
    if has_range:
        header = [*header[:2], "low to high", header[2], "low to high"]
    lines = [[row.name, f"{row.wells:,}" if row.wells else "", *figures(row)] for row in rows]
    if wells:
        lines += [[""] * (len(header) + 2), ["Well", *[""] * (len(header) + 1)]]
    for well in wells:
        state = "stale" if summary.statuses[well.name] == "stale" else ""
        lines.append([well.name, state, *figures(well)])
    say()
    say_table(["Zone", "Wells", *header], lines, right=range(1, len(header) + 2))


def _show_volumes(volumes: Sequence[dict[str, Any]], unit: str) -> None:
    """In oilfield units, if depths are in feet."""
    lines = []
    for row in volumes:
        oilfield = ("OIL", "MMstb") if row["FLUID"] == "oil" else ("GAS", "Bscf")
        name, amount = oilfield if unit == "ft" else ("IN_PLACE", "million Sm3")
        places = 0 if row[name] >= 100 else 1 if row[name] >= 1 else 4
        main, low, high = (f"{row[name + case]:,.{places}f}" for case in ("", "_LOW", "_HIGH"))
        remark = f"{amount} of {row['FLUID']}{', stale' if row['STALE'] else ''}"
        lines.append([row["ZONE"], main, f"{low} to {high}", remark])
    if lines:
        say()
        say_table(["Zone", "In place", "low to high", "(a screening figure)"], lines, right=(1, 2))


def _range(row: Totals, name: str, unit: str) -> str:
    low, high = (_length(row.sums.get(f"{name}_{end}"), unit) for end in ("LOW", "HIGH"))
    return "" if low == high else f"{low} to {high}"


def _length(metres: float | None, unit: str) -> str:
    return "-" if metres is None else f"{units.convert(metres, 'm', unit):,.1f}"


def nearby(path: str) -> str:
    """A path from the current folder, if it is within it."""
    here = os.getcwd() + os.sep
    return path.removeprefix(here)
