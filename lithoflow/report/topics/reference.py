"""Our results beside an earlier interpretation."""

import numpy as np

from lithoflow.report.blocks import Cell, Grid, Heading, Section
from lithoflow.report.field import Field
from lithoflow.report.grids import cell, heading
from lithoflow.report.published import Frame, Tables

TABLES = ("reference_summary", "reference_curves")
_TOTALS = {
    **{"NET_COMPARED": "Compared for net", "NET": "Net", "REFERENCE_NET": "Reference net"},
    **{"PAY_COMPARED": "Compared for pay", "PAY": "Pay", "REFERENCE_PAY": "Reference pay"},
    **{"HC_COLUMN": "HC column", "REFERENCE_HC_COLUMN": "Reference HC column"},
    **{"PAY_LEFT_OUT": "Pay left out", "REFERENCE_PAY_LEFT_OUT": "Reference pay left out"},
}
_OF_TOTALS = (
    "Only rock that both sides can judge is counted, so these can be less than the summary's "
    "figures. Pay left out is one side's, where the other cannot tell, in zones that the "
    "reference reaches."
)
_OF_CURVES = "Bias is ours less the reference's, weighted by thickness. PERM is in decades."


def section(tables: Tables, field: Field | None = None) -> Section:
    """A row for each zone of one well, or with ``field`` for each well; and one for all."""
    by, whole = ("WELL", "All wells") if field else ("ZONE", "All zones")
    first = Heading(by.capitalize())

    def parts(frame: Frame) -> list[tuple[Cell, Frame]]:
        groups = frame.groups(by).items()
        rows = [(field.cell(key) if field else Cell(key, style="name"), own) for key, own in groups]
        total = frame.where(frame["STALE"] != 1) if field else frame
        return [*rows, (Cell(whole, style="name strong"), total)] if len(rows) > 1 else rows

    totals, curves = (tables[name] for name in TABLES)
    grids = []
    if totals:
        headings = [first, *(heading(totals, name, label) for name, label in _TOTALS.items())]
        rows = [[label, *(_sum(own, name) for name in _TOTALS)] for label, own in parts(totals)]
        grids.append(Grid("Net and pay", headings, rows, _OF_TOTALS, totals.name))
    if curves:
        names = list(curves.indices("CURVE"))
        headings = [first]
        for name in names:
            headings.append(heading(curves, "COMPARED", f"{name} compared"))
            headings += [heading(curves, key, f"{name} {key.lower()}") for key in ("BIAS", "RMS")]
        rows = [
            [label, *(c for name in names for c in _errors(own.where(own["CURVE"] == name)))]
            for label, own in parts(curves)
        ]
        grids.append(Grid("Curves", headings, rows, _OF_CURVES, curves.name))
    return Section("Against the reference", *grids)


def _sum(rows: Frame, name: str) -> Cell:
    return cell(float(np.nansum(rows[name])) if rows.has(name) else None, rows.unit(name))


def _errors(rows: Frame) -> list[Cell]:
    if not rows:
        return [cell(None)] * 3
    bias, square = np.average([rows["BIAS"], rows["RMS"] ** 2], 1, rows["COMPARED"]).tolist()
    return [_sum(rows, "COMPARED"), cell(bias, "fraction"), cell(square**0.5, "fraction")]
