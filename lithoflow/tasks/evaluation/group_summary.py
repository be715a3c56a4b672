"""The summary of each group of zones."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from lithoflow.engine.declaration import BEHIND_PAY, TableKind
from lithoflow.engine.execution import execute
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Well
from lithoflow.parameters.zone_groups import ZoneGroups
from lithoflow.storage.columns import TEXT, Column
from lithoflow.tasks.evaluation.pay.summary import SUMMARY

_COLUMNS = {
    "GROUP": Column(TEXT, "Group of zones"),
    "ZONES": Column(TEXT, "Those of its zones that the well has"),
    **{name: column for name, column in SUMMARY.items() if name != "ZONE"},
}


class GroupSummary(WellStage[ZoneGroups]):
    """Sums net and pay over each group of zones, as pay does over a zone."""

    name = "zone_groups"
    order = 105
    settings = ZoneGroups
    tables = {"group_summary": TableKind("Thicknesses and means of each group of zones.", _COLUMNS)}

    def needs(self, settings: ZoneGroups) -> Iterable[str]:
        return ["summary"]

    def replays(self, settings: ZoneGroups) -> Iterable[str]:
        return [*BEHIND_PAY, "saturation_height", "pay"]

    def compute(self, well: Well[ZoneGroups]) -> None:
        by_zone = well.table("summary") or {}
        groups = {zone: found[0] for zone in by_zone["ZONE"] if (found := well.settings.of(zone))}
        if not groups:
            return
        pay = next(call for call in well.replays if call.step.name == "pay")
        behind = [call for call in well.replays if call.step.name in pay.step.replays]
        tops = pay.tables["tops"]
        renamed = np.array([groups.get(zone, zone) for zone in tops["ZONE"]], object)
        tables = pay.tables | {"tops": tops | {"ZONE": renamed}}
        summary = execute(replace(pay, tables=tables, replays=behind)).tables["summary"][0]
        rows = []
        for place, group in enumerate(summary["ZONE"]):
            inside = np.array([groups.get(zone) == group for zone in by_zone["ZONE"]])
            if inside.any():
                row = {"GROUP": group, "ZONES": ", ".join(by_zone["ZONE"][inside])}
                row |= {name: summary[name][place] for name in summary if name != "ZONE"}
                # Each zone can have a dip of its own.
                across = (name for name in SUMMARY if name.endswith(("_TVT", "_TST")))
                rows.append(row | {name: by_zone[name][inside].sum() for name in across})
        well.write_table("group_summary", rows)
