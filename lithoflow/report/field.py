"""All that is published of the field."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from lithoflow.report.blocks import Cell
from lithoflow.report.grids import well_cell
from lithoflow.report.overview import Overview, summarise
from lithoflow.report.published import Tables

Coverage = Mapping[str, float]
"""For each curve of a well, the share of its depths that have a value."""


@dataclass(frozen=True)
class Field:
    """Every table, and for each well the stem of its files and the coverage of its curves."""

    name: str
    depth_unit: str
    tables: Tables
    stems: Mapping[str, str]
    coverage: Mapping[str, Coverage]

    @cached_property
    def statuses(self) -> dict[str, str]:
        """Each well's: current, stale or none."""
        return dict(self.tables["wells"].rows("WELL", "STATUS"))

    @cached_property
    def overview(self) -> Overview:
        """The results in brief, as a run shows them."""
        return summarise({name: table.columns for name, table in self.tables.items()})

    def cell(self, well: str | None) -> Cell:
        """A well's name for a table: linked, and marked if its results are not up to date."""
        tag = {"stale": "stale", "none": "no results"}.get(self.statuses.get(well or "", ""), "")
        return well_cell(well, self.stems, tag)
