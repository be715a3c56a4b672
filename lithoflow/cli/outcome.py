"""The short account with which a run ends."""

import os
from collections import Counter
from textwrap import fill

from lithoflow.cli.terminal import say, say_table
from lithoflow.engine.status import Status
from lithoflow.errors import counted, listed
from lithoflow.flows.evaluation import Run
from lithoflow.formats import units
from lithoflow.project.jobs import PreparedProject
from lithoflow.runner.run_summary import Overview, WellOverview, overview

_MOST_WELLS = 20
_MOST_MESSAGES = 8
_TAGS = {"stale": "stale", "none": "no results"}
_STATUSES: tuple[Status, ...] = ("ran", "cached", "skipped", "failed")


def show_outcome(prepared: PreparedProject, run: Run) -> None:
    """Wells and their pay, what went wrong or was assumed, and where the results are."""
    summary = overview(prepared.context)
    say(prepared.name, "heading")
    _show_wells(summary.wells, run, prepared.context.depth_unit)
    failures: dict[str, list[str]] = {}
    for report in run.failed:
        failures.setdefault(f"{report.stage}: {report.reason}", []).append(report.well or "")
    _show_messages("Failed", failures, "error", most=len(failures))
    _show_messages("Skipped", summary.messages.get("skipped", {}), "warning")
    _show_messages("Warnings", summary.messages.get("warning", {}), "warning")
    _show_assumptions(summary)
    counts = Counter(report.status for report in run.stages)
    say(f"\nStages: {', '.join(f'{counts[status]:,} {status}' for status in _STATUSES)}.")
    say(f"Results: {nearby(str(run.results))}")


def _show_wells(wells: list[WellOverview], run: Run, unit: str) -> None:
    if not wells:
        return
    counts = Counter((report.well, report.status) for report in run.stages)

    def row(name: str, group: list[WellOverview]) -> list[str]:
        def length(values: list[float | None]) -> str:
            known = [value for value in values if value is not None]
            return f"{units.convert(sum(known), 'm', unit):,.1f}" if known else "-"

        current = group if len(group) == 1 else [w for w in group if w.status == "current"]
        return [
            name,
            length([well.net for well in current]),
            length([well.pay for well in current]),
            *(str(sum(counts[well.name, status] for well in group)) for status in _STATUSES),
            str(sum(well.warnings for well in group)),
            _TAGS.get(group[0].status, "") if len(group) == 1 else "",
        ]

    shown = wells
    if len(wells) > _MOST_WELLS:
        notable = sorted(wells, key=lambda w: (w.status == "current", not counts[w.name, "ran"]))
        shown = notable[: _MOST_WELLS // 2]
    rows = [row(well.name, [well]) for well in shown]
    if len(shown) < len(wells):
        rows.append(["...", *[""] * 8])
    if len(wells) > 1:
        rows.append(row(f"All {len(wells):,} wells", wells))
    header = ["Well", f"Net ({unit})", f"Pay ({unit})", *map(str.title, _STATUSES), "Warnings", ""]
    say_table(header, rows, right=range(1, 8))


def _show_messages(
    title: str, messages: dict[str, list[str]], style: str, most: int = _MOST_MESSAGES
) -> None:
    if messages:
        say(f"\n{title}", style)
    for text, wells in list(messages.items())[:most]:
        say(f"  {listed(wells)}, {text}" if any(wells) else f"  {text}")
    if len(messages) > most:
        say(f"  ... and {len(messages) - most:,} more, in messages.csv")


def _show_assumptions(summary: Overview) -> None:
    lines = [
        f"{title}: " + "; ".join(f"{stage} ({', '.join(keys)})" for stage, keys in stages.items())
        for title, stages in (("Assumed", summary.defaults), ("Estimated", summary.estimates))
        if stages
    ]
    if guesses := summary.messages.get("assumed"):
        lines.append(f"{counted(len(guesses), 'other assumption')}, in messages.csv")
    if lines:
        say("\nNot set by you (every value is in parameters.csv)", "heading")
    for line in lines:
        say(fill(line, 100, initial_indent="  ", subsequent_indent="    "))


def nearby(path: str) -> str:
    """A path from the current folder, if it is within it."""
    here = os.getcwd() + os.sep
    return path.removeprefix(here)
