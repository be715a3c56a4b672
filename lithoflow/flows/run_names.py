"""A flow run's name, which says what changed."""

from collections.abc import Collection
from textwrap import shorten

from lithoflow.engine.status import StageReport
from lithoflow.errors import counted
from lithoflow.runner.scheduler import Scheduler

_MOST_NAMED = 2
_MOST_CHARACTERS = 120


def run_name(planned: Scheduler) -> str:
    """Such as ``Volve: saturation in 8 wells (n 2.0 -> 2.2)``, or ``Volve: new well F-12``."""
    # A well's first stale stage is the cause; the rest follow from it.
    causes: dict[str | None, StageReport] = {}
    for report in planned.reports:
        if report.status == "stale":
            causes.setdefault(report.well, report)
    new: list[str] = []
    changed: dict[str, dict[str, str]] = {}
    field: list[str] = []
    for well, first in causes.items():
        if well is None:
            field.append(f"{first.stage} ({first.reason})")
        elif planned.outcomes[well].state["publication"] is None:
            new.append(well)
        else:
            changed.setdefault(first.stage, {})[well] = first.reason
    parts = [_new(new)] if new else []
    parts += [_change(stage, reasons) for stage, reasons in changed.items()]
    what = "; ".join(parts or field) or _without_computing(planned)
    return f"{planned.prepared.name}: {shorten(what, _MOST_CHARACTERS, placeholder=' ...')}"


def _without_computing(planned: Scheduler) -> str:
    wells = [well for well, outcome in planned.outcomes.items() if well and not outcome.recorded]
    return f"cached results of {_named(wells)}" if wells else "nothing to compute"


def _named(wells: Collection[str]) -> str:
    return ", ".join(wells) if len(wells) <= _MOST_NAMED else counted(len(wells), "well")


def _new(wells: list[str]) -> str:
    if len(wells) > _MOST_NAMED:
        return counted(len(wells), "new well")
    return f"new well{'s' if len(wells) > 1 else ''} {', '.join(wells)}"


def _change(stage: str, reasons: dict[str, str]) -> str:
    reason, *others = set(reasons.values())
    return f"{stage} in {_named(reasons)}" + ("" if others else f" ({reason})")
