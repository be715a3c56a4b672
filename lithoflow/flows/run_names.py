"""A flow run's name, which says what changed."""

from collections.abc import Iterable
from textwrap import shorten

from lithoflow.errors import counted
from lithoflow.runner.outcome import Outcome

_MOST_NAMED = 2
_MOST_CHARACTERS = 120


def run_name(project: str, planned: Iterable[Outcome]) -> str:
    """Such as ``Volve: saturation in 8 wells (n 2.0 -> 2.2)``, or ``Volve: new well F-12``."""
    new: list[str] = []
    changed: dict[str, dict[str, str]] = {}
    field: list[str] = []
    for outcome in planned:
        # The first stale stage is the cause; the rest follow from it.
        if first := next((r for r in outcome.reports.values() if r.status == "stale"), None):
            if outcome.well is None:
                field.append(f"{first.stage} ({first.reason})")
            elif outcome.state["publication"] is None:
                new.append(outcome.well)
            else:
                changed.setdefault(first.stage, {})[outcome.well] = first.reason
    parts = [_new(new)] if new else []
    parts += [_change(stage, reasons) for stage, reasons in changed.items()]
    what = "; ".join(parts or field) or "nothing to compute"
    return f"{project}: {shorten(what, _MOST_CHARACTERS, placeholder=' ...')}"


def _new(wells: list[str]) -> str:
    if len(wells) > _MOST_NAMED:
        return counted(len(wells), "new well")
    return f"new well{'s' if len(wells) > 1 else ''} {', '.join(wells)}"


def _change(stage: str, reasons: dict[str, str]) -> str:
    wells = ", ".join(reasons) if len(reasons) <= _MOST_NAMED else counted(len(reasons), "well")
    reason, *others = set(reasons.values())
    return f"{stage} in {wells}" + ("" if others else f" ({reason})")
