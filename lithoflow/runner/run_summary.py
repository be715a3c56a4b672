"""The overview of the published results, kept in the store so that showing it costs little."""

from typing import TYPE_CHECKING

from lithoflow.report.overview import Overview, summarise

if TYPE_CHECKING:
    from lithoflow.project.jobs import RunContext
    from lithoflow.project.locations import Places

__all__ = ["published_overview", "summarise"]


def published_overview(context: "RunContext | Places") -> Overview:
    """The overview of what is now published."""
    return Overview.from_json(context.store.record("results")["overview"])
