"""The tables that no topic claims, so that a new stage is seen as soon as it publishes one."""

from lithoflow.report.blocks import Section
from lithoflow.report.grids import grid
from lithoflow.report.published import Tables


def section(tables: Tables, *, name_wells: bool) -> Section:
    """Each table as it was published, under its own name."""
    hidden = {"STALE"} if name_wells else {"STALE", "WELL"}
    grids = [
        grid(
            name.replace("_", " ").capitalize(), rows, [c for c in rows.columns if c not in hidden]
        )
        for name, rows in sorted(tables.items())
    ]
    return Section("Other tables", *grids)
