"""What substitution changes in each zone, and what it left out."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.well import Well
from lithoflow.science.arrays import Mask, Values
from lithoflow.science.substitution import Rock
from lithoflow.storage.columns import TEXT, Column, is_missing
from lithoflow.tasks.preparation.condition import WHOLE_WELL
from lithoflow.tasks.rock_physics.fluid_substitution.settings import SubstitutionSettings

QUANTITIES = {
    "VP": Column("m/s", "P velocity"),
    "VS": Column("m/s", "S velocity"),
    "RHOB": Column("g/cm3", "Bulk density"),
    "AI": Column("m/s.g/cm3", "Acoustic impedance"),
    "VPVS": Column("", "Vp/Vs"),
}
FLAGS = ("shaly", "tight", "no data", "impossible")
"""The values of FS_FLAG. The first that applies is the one given."""

TABLE = TableKind(
    "Each scenario in each zone: means over the samples that were substituted, and counts.",
    {
        "ZONE": Column(TEXT, "Zone"),
        "SCENARIO": Column(TEXT, "Scenario"),
        "SUBSTITUTED": Column("count", "Samples in the means"),
        "SHALY": Column("count", "Samples above max_shale"),
        "TIGHT": Column("count", "Samples below min_porosity"),
        "NO_DATA": Column("count", "Samples that lack an input"),
        "IMPOSSIBLE": Column("count", "Samples whose dry modulus, or the outcome, is impossible"),
        "ESTIMATED": Column("count", "Substituted samples whose S velocity is estimated"),
        **{key: Column(c.unit, f"{c.description}, mean") for key, c in QUANTITIES.items()},
        **{
            f"{key}_CHANGE": Column("fraction", f"Mean {key} over that in place, less 1")
            for key in QUANTITIES
        },
    },
)


def quantities(rock: Rock) -> dict[str, Values]:
    """The curves of one scenario."""
    vp, vs, density = rock
    return {"VP": vp, "VS": vs, "RHOB": density, "AI": vp * density, "VPVS": vp / vs}


def write(well: Well[SubstitutionSettings], scenarios: Mapping[str, Mask]) -> None:
    """Write the table, given the depths that each scenario covers, and report the flags."""
    flag = well.output.curves["FS_FLAG"]
    flagged = {name: flag == name for name in FLAGS}
    zones = {zone: well["ZONE"] == zone for zone in dict.fromkeys(well["ZONE"]) if zone}
    unflagged = is_missing(flag)
    rows = [
        {"ZONE": zone, "SCENARIO": name, **_row(well, name, within & covered, flagged, unflagged)}
        for zone, within in (zones or {WHOLE_WELL: np.ones(well.size, bool)}).items()
        for name, covered in sorted(scenarios.items())
        if (within & covered).any()
    ]
    well.write_table(
        "fluid_substitution", [{key: r.get(key) for key in TABLE.columns} for r in rows]
    )
    _report(well, scenarios, flagged, unflagged)


def _row(
    well: Well[SubstitutionSettings],
    scenario: str,
    rows: Mask,
    flagged: Mapping[str, Mask],
    unflagged: Mask,
) -> dict[str, Any]:
    curves = well.output.curves
    done = rows & unflagged & ~np.isnan(curves[f"FS_VP_{scenario.upper()}"])
    row: dict[str, Any] = {
        name.upper().replace(" ", "_"): np.sum(mask & rows) for name, mask in flagged.items()
    }
    row["IMPOSSIBLE"] += np.sum(rows & unflagged & ~done)
    row |= {"SUBSTITUTED": done.sum(), "ESTIMATED": np.sum(curves["FS_ESTIMATED"][done] == 1)}
    for key in QUANTITIES if done.any() else ():
        before = well["RHOB"] if key == "RHOB" else curves[f"FS_{key}"]
        row[key] = curves[f"FS_{key}_{scenario.upper()}"][done].mean()
        row[f"{key}_CHANGE"] = row[key] / before[done].mean() - 1
    return row


def _report(
    well: Well[SubstitutionSettings],
    scenarios: Mapping[str, Mask],
    flagged: Mapping[str, Mask],
    unflagged: Mask,
) -> None:
    curves = well.output.curves
    counts = {name: int(mask.sum()) for name, mask in flagged.items()}
    impossible = counts.pop("impossible")
    if left_out := ", ".join(f"{count:,} {name}" for name, count in counts.items() if count):
        well.note("info", f"samples that are not substituted (see FS_FLAG): {left_out}.")
    if impossible:
        well.note(
            "warning",
            f"{impossible:,} samples have an impossible dry modulus, so are not substituted. "
            "Check porosity, minerals, the fluids in place and the logs there (FS_FLAG, FS_KDRY).",
        )
    if estimated := int(np.sum(curves["FS_ESTIMATED"] == 1)):
        text = f"Vs is estimated by Greenberg-Castagna at {estimated:,} depths that have no DTS."
        well.note("assumed", text)
    for name, covered in scenarios.items():
        missing = np.isnan(curves[f"FS_VP_{name.upper()}"][covered & unflagged])
        if not missing.size:
            well.note("warning", f"scenario {name} has no sample that can be substituted.")
        elif count := int(missing.sum()):
            text = (
                f"scenario {name} has no possible result at {count:,} depths that are not flagged."
            )
            well.note("warning", text)
