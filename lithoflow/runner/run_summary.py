"""The overview of the published results, kept in the store so that showing it costs little."""

from typing import TYPE_CHECKING, NamedTuple

from lithoflow.report.overview import Overview, summarise

if TYPE_CHECKING:
    from lithoflow.project.jobs import RunContext
    from lithoflow.project.locations import Places

__all__ = ["overview", "published_overview", "summarise"]


def published_overview(context: "RunContext | Places") -> Overview:
    """The overview of what is now published."""
    return Overview.from_json(context.store.record("results")["overview"])


class WellOverview(NamedTuple):
    """A well's totals, in measured metres."""

    name: str
    status: str
    net: float | None
    pay: float | None
    warnings: int


class WellsAndMessages(NamedTuple):
    """What a flow run leaves as artifacts."""

    wells: list[WellOverview]
    messages: dict[str, dict[str, list[str]]]


def overview(context: "RunContext") -> WellsAndMessages:
    """Each well's totals, and the warnings with the wells that they are about."""
    found = published_overview(context)
    sums = {well.name: well.sums for well in found.wells}
    wells = [
        WellOverview(
            name,
            status,
            sums.get(name, {}).get("NET"),
            sums.get(name, {}).get("PAY"),
            found.warnings.get(name, 0),
        )
        for name, status in found.statuses.items()
    ]
    remarks = [*found.unevaluated, *found.ranked, *found.unranked]
    return WellsAndMessages(wells, {"warning": {f"{r.stage}: {r.text}": r.wells for r in remarks}})
