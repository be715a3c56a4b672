"""The overview of the published results, kept in the store so that showing it costs little."""

from typing import TYPE_CHECKING, Any

from lithoflow.report.overview import Overview, summarise
from lithoflow.storage.columns import Table

if TYPE_CHECKING:
    from lithoflow.project.jobs import RunContext
    from lithoflow.project.locations import Places

__all__ = ["in_brief", "published_overview", "published_volumes", "summarise"]


def published_overview(context: "RunContext | Places") -> Overview:
    """The overview of what is now published."""
    return Overview.from_json(context.store.record("results")["overview"])


def in_brief(volumes: Table) -> list[dict[str, Any]]:
    """The rows of the table ``volumes`` that have a figure, without their missing values."""
    rows = zip(*(values.tolist() for values in volumes.values()), strict=True)
    known = [{k: v for k, v in zip(volumes, row, strict=True) if v == v} for row in rows]
    return [row for row in known if "IN_PLACE" in row]


def published_volumes(context: "RunContext | Places") -> list[dict[str, Any]]:
    """The volumes that are now published, in brief."""
    return list(context.store.record("results").get("volumes", []))
