"""Our curves and flags against the reference's, zone by zone."""

import numpy as np

from lithoflow.science.arrays import Array, Mask
from lithoflow.storage.columns import TEXT, Column, Table
from lithoflow.tasks.evaluation.pay.geometry import Geometry
from lithoflow.tasks.evaluation.pay.zones import Zones

DIFFERENCES = {
    "ZONE": Column(TEXT, "Zone"),
    "CURVE": Column(TEXT, "The curve that is compared"),
    "UNIT": Column(TEXT, "Of BIAS and RMS: fraction, or decades for PERM"),
    "COMPARED": Column("m", "Measured thickness at which both sides have the curve"),
    "BIAS": Column("", "Mean of ours less the reference's, weighted by thickness"),
    "RMS": Column("", "Root mean square of that difference"),
}
TOTALS = {
    "ZONE": Column(TEXT, "Zone"),
    "GROSS": Column("m", "Measured thickness of the zone"),
    "NET_COMPARED": Column("m", "Measured thickness that both sides class as net or not"),
    "NET": Column("m", "Our net rock within NET_COMPARED"),
    "REFERENCE_NET": Column("m", "The reference's net rock within NET_COMPARED"),
    "PAY_COMPARED": Column("m", "Measured thickness that both sides class as pay or not"),
    "PAY": Column("m", "Our pay within PAY_COMPARED"),
    "REFERENCE_PAY": Column("m", "The reference's pay within PAY_COMPARED"),
    "HC_COLUMN": Column("m", "Our hydrocarbon column within PAY_COMPARED"),
    "REFERENCE_HC_COLUMN": Column("m", "The reference's hydrocarbon column within PAY_COMPARED"),
    "PAY_LEFT_OUT": Column("m", "Our pay where the reference cannot tell"),
    "REFERENCE_PAY_LEFT_OUT": Column("m", "The reference's pay where we cannot tell"),
}


def differences(zones: Zones, errors: Table, chosen: Mask) -> list[dict[str, object]]:
    """A row for each zone and curve that both sides have, from ours less theirs at each depth."""
    rows: list[tuple[int, tuple[object, ...]]] = []
    for name, error in errors.items():
        known = chosen & np.isfinite(error)
        error, thickness = np.where(known, error, 0), zones.thickness(known)
        bias, square = (zones.sum(zones.measured * error**power) / thickness for power in (1, 2))
        unit = "decades" if name == "PERM" else "fraction"
        rows += [
            (at, (zone, name, unit, thickness[at], bias[at], np.sqrt(square[at])))
            for at, zone in enumerate(zones.names)
            if thickness[at] > 0
        ]
    rows.sort(key=lambda row: row[0])
    return [dict(zip(DIFFERENCES, row, strict=True)) for _, row in rows]


def totals(geometry: Geometry, ours: Table, theirs: Table) -> Table:
    """A row for each zone in which the reference has net or pay, or can rule them out."""
    zones = geometry.zones
    found = {"ZONE": np.array(zones.names, object), "GROSS": zones.gross}
    both = {flag: ~np.isnan(ours[flag] + theirs[flag]) for flag in ("NET", "PAY")}
    found |= {f"{flag}_COMPARED": zones.thickness(rows) for flag, rows in both.items()}
    vertical = geometry.vertical.samples(both["PAY"])

    def total(values: Array, flag: str, side: Table) -> Array:
        counted = both[flag] & (side[flag] == 1) & (zones.measured > 0)
        sums = zones.sum(np.where(counted, values, 0))
        return np.where(found[f"{flag}_COMPARED"] > 0, sums, np.nan)

    for prefix, side in (("", ours), ("REFERENCE_", theirs)):
        found |= {prefix + flag: total(zones.measured, flag, side) for flag in both}
        column = vertical * side["PHIE"] * (1 - side["SW"])
        found[f"{prefix}HC_COLUMN"] = total(column, "PAY", side)
        found[f"{prefix}PAY_LEFT_OUT"] = zones.thickness((side["PAY"] == 1) & ~both["PAY"])
    covered = zones.thickness(~np.isnan(theirs["NET"]) | ~np.isnan(theirs["PAY"])) > 0
    return {name: found[name][covered] for name in TOTALS}
