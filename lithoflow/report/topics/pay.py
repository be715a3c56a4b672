"""Thicknesses and means by well and zone."""

from dataclasses import replace

import numpy as np

from lithoflow.report.blocks import Cell, Grid, Heading
from lithoflow.report.field import Field
from lithoflow.report.grids import cell, heading
from lithoflow.report.published import Tables
from lithoflow.report.topics.uncertainty import CONVENTION
from lithoflow.report.well import Well

TABLES = ("summary", "group_summary")
_THICKNESSES = {"TOP": "Top", "BASE": "Base", "GROSS": "Gross", "NET": "Net", "PAY": "Pay"}
_MEANS = {
    **{"PAY_TVD": "Vertical pay", "PAY_TST": "Stratigraphic pay", "NTG": "Net/gross"},
    **{"PHIE": "PHIE", "SW": "SW", "VSH": "VSH", "PERM": "PERM", "HC_COLUMN": "HC column"},
}
_NOT_COUNTED = {
    **{"NO_DATA": "No data", "PAY_NO_DATA": "Pay unknown"},
    **{"SALT": "Salt", "COAL": "Coal", "ANHYDRITE": "Anhydrite", "IMPOSSIBLE": "Impossible"},
    **{"TOOL_LIMIT": "Tool limit", "PADDED": "Padded", "BAD_HOLE": "Bad hole"},
}
_CAPTION = "Depths and thicknesses are along the hole unless named vertical. Means are of net rock."


def of_field(field: Field) -> Grid:
    """A row for each well and zone."""
    headings, rows = _table(field.tables)
    wells = map(field.cell, field.tables["summary"]["WELL"])
    rows = [[well, *row] for well, row in zip(wells, rows, strict=True)]
    return Grid("", [Heading("Well"), *headings], rows, _caption(field.tables), "summary", fold=40)


def of_well(well: Well) -> Grid:
    """A row for each zone."""
    headings, rows = _table(well.tables)
    tag = "stale" if well.status == "stale" else ""
    rows = [[zone._replace(tag=tag), *rest] for zone, *rest in rows]
    return Grid("", headings, rows, _caption(well.tables))


def of_groups(tables: Tables, field: Field | None = None) -> Grid | None:
    """A row for each group of zones: in one well, or with ``field`` in each."""
    if not (groups := tables["group_summary"]):
        return None
    as_zones = replace(groups, columns=groups.columns | {"ZONE": groups["GROUP"]})
    (_, *headings), rows = _table(Tables(summary=as_zones))
    headings = [Heading("Group"), *headings, Heading("Zones")]
    rows = [[*row, Cell(zones)] for row, zones in zip(rows, groups["ZONES"], strict=True)]
    if field:
        headings.insert(0, Heading("Well"))
        rows = [[field.cell(well), *row] for well, row in zip(groups["WELL"], rows, strict=True)]
    caption = "The rock of the zones above, summed again by group. It is in the totals only once."
    return Grid("Groups of zones", headings, rows, caption, groups.name, fold=40)


def _caption(tables: Tables) -> str:
    return f"{_CAPTION} {CONVENTION}" if tables["uncertainty"] else _CAPTION


def _table(tables: Tables) -> tuple[list[Heading], list[list[Cell]]]:
    summary = tables["summary"]
    if not summary:
        return [], []

    def column(name: str, label: str) -> tuple[Heading, list[Cell]]:
        unit = summary.unit(name)
        cells = [cell(value, unit) for (value,) in summary.rows(name)]
        if name == "PAY":
            cells = [c._replace(style="number strong") if c.order else c for c in cells]
        return heading(summary, name, label), cells

    def span(name: str) -> list[tuple[Heading, list[Cell]]]:
        ends = {f"{name}_LOW": "Low case", f"{name}_HIGH": "High case"}
        if not np.any(summary[f"{name}_LOW"] < summary[f"{name}_HIGH"]):
            return []
        return [column(end, label) for end, label in ends.items()]

    columns = [
        (Heading("Zone"), [Cell(zone, style="name") for zone in summary["ZONE"]]),
        *(column(name, label) for name, label in _THICKNESSES.items()),
        *span("PAY"),
        *([column("PAY_PREDICTED", "Predicted pay")] if any(summary["PAY_PREDICTED"] > 0) else []),
        *_ranges(tables),
        *(column(name, label) for name, label in _MEANS.items() if summary.has(name)),
        *span("HC_COLUMN"),
        *(column(n, label) for n, label in _NOT_COUNTED.items() if (summary[n] > 0).any()),
    ]
    headings, cells = zip(*columns, strict=True)
    return list(headings), [list(row) for row in zip(*cells, strict=True)]


def _ranges(tables: Tables) -> list[tuple[Heading, list[Cell]]]:
    """The low, middle and high pay of each row of the summary."""
    if not (ranges := tables["uncertainty"]):
        return []
    ranges = ranges.where(ranges["QUANTITY"] == "PAY")
    unit, columns = tables["summary"].unit("PAY"), []
    for case in ("P90", "P50", "P10") if ranges else ():
        values = {(well, zone): value for well, zone, value in ranges.rows("WELL", "ZONE", case)}
        cells = [cell(values.get(key), unit) for key in tables["summary"].rows("WELL", "ZONE")]
        columns.append((Heading(f"Pay {case}", unit, CONVENTION, "number"), cells))
    return columns
