"""Each core's shift to log depth, as given or by correlation."""

from typing import Any

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.well import Well
from lithoflow.parameters.document import suggestion
from lithoflow.parameters.values import Auto
from lithoflow.science import cores
from lithoflow.science.arrays import Array
from lithoflow.storage.columns import TEXT, Column, Table
from lithoflow.tasks.evaluation.core.settings import CoreSettings

POROSITY_LOGS = {"RHOB": -1, "NPHI": 1, "DT": 1}
"""Each with the sign of its change with porosity."""

SHIFTS = TableKind(
    "The shift of each core to log depth.",
    {
        "CORE": Column(TEXT, "Core"),
        "TOP": Column("m", "Core depth of the first plug"),
        "BASE": Column("m", "Core depth of the last plug"),
        "PLUGS": Column("count", "Plugs"),
        "SHIFT": Column("m", "What was added to core depth"),
        "ORIGIN": Column(TEXT, "given; correlation; or none, if the core was left where it is"),
        "CURVE": Column(TEXT, "The log with which plug porosity is correlated"),
        "CORRELATION": Column("", "At SHIFT; positive where the log follows porosity as it should"),
        "BEST_SHIFT": Column("m", "The shift with the highest correlation"),
        "BEST_CORRELATION": Column("", "The correlation there"),
        "CONFIDENCE": Column(
            "fraction", "Resamples whose best shift is within 0.3 m of BEST_SHIFT"
        ),
    },
)

_DOUBTFUL, _SURE = 0.6, 0.9
_NOTABLE = 0.5  # m


def shift_cores(well: Well[CoreSettings], plugs: Table) -> Array:
    """Publish each core's shift, and return the log depth of each plug."""
    names = list(dict.fromkeys(plugs["CORE"]))
    for name in [name for name in well.settings.shifts if name not in names]:
        hint = suggestion(name, names) or f" The cores are {', '.join(names)}."
        well.note("warning", f"there is no core '{name}', so its shift is not used.{hint}")
    depth, rows = plugs["CORE_DEPTH"].copy(), []
    for name in names:
        own = plugs["CORE"] == name
        rows.append(_shift(well, name, depth[own], plugs["POROSITY"][own]))
        depth[own] += rows[-1]["SHIFT"]
    well.write_table("core_shifts", [{key: row.get(key) for key in SHIFTS.columns} for row in rows])
    if found := [row for row in rows if row["ORIGIN"] == "correlation"]:
        each = "core {CORE} by {SHIFT:+.2f} m (confidence {CONFIDENCE:.2f})"
        well.note("info", f"correlation shifts {', '.join(each.format(**r) for r in found)}.")
    return depth


def _shift(well: Well[CoreSettings], name: str, depth: Array, porosity: Array) -> dict[str, Any]:
    row = {"CORE": name, "TOP": depth.min(), "BASE": depth.max(), "PLUGS": len(depth)}
    wanted = [well.settings.shift_curve] if well.settings.shift_curve else list(POROSITY_LOGS)
    reach = well.settings.max_shift
    span = np.searchsorted(well["DEPTH"], [depth.min() - reach, depth.max() + reach])
    log = next((log for log in wanted if not np.isnan(well[log][slice(*span)]).all()), None)
    if log is None:
        best = cores.Shift(np.nan, np.nan, np.nan, f"there is no {' or '.join(wanted)} beside it")
        return row | _decide(well, name, best)
    match = (depth, porosity, well["DEPTH"], POROSITY_LOGS[log] * well[log])
    best = cores.depth_shift(*match, max_shift=reach)
    row |= _decide(well, name, best)
    return row | {
        "CURVE": log,
        "CORRELATION": cores.correlation_at(*match, shift=row["SHIFT"]),
        "BEST_SHIFT": best.value,
        "BEST_CORRELATION": best.correlation,
        "CONFIDENCE": best.confidence,
    }


def _decide(well: Well[CoreSettings], name: str, best: cores.Shift) -> dict[str, Any]:
    asked = well.settings.shifts.get(name, well.settings.shift)
    way_out = f"Give its shift, as in `core: {{shifts: {{{name}: 0.5}}}}`."
    if isinstance(asked, Auto):
        if best.doubt:
            well.note("warning", f"core {name} is not shifted: {best.doubt}. {way_out}")
            return {"SHIFT": 0.0, "ORIGIN": "none"}
        if best.confidence < _DOUBTFUL:
            text = f"the shift of core {name}, {best.value:+.2f} m, is doubtful"
            well.note("warning", f"{text}: others match nearly as well. {way_out}")
        return {"SHIFT": best.value, "ORIGIN": "correlation"}
    if asked is not None:
        return {"SHIFT": asked, "ORIGIN": "given"}
    well.note("assumed", "with no shift, the plugs' depths are taken as log depths.")
    if not best.doubt and best.confidence >= _SURE and abs(best.value) > _NOTABLE:
        text = f"core {name} would match the logs best if shifted by {best.value:+.2f} m."
        well.note("warning", f"{text} Set core's shift to auto, or to 0 to leave it.")
    return {"SHIFT": 0.0, "ORIGIN": "none"}
