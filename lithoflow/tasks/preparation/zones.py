"""Each depth's zone, from tops in measured or in vertical depth."""

import numpy as np
from numpy.typing import NDArray

from lithoflow.engine.well import Well
from lithoflow.errors import InputError, listed
from lithoflow.formats.tables.depths import NAMES
from lithoflow.science import trajectory
from lithoflow.science.arrays import Array
from lithoflow.tasks.preparation.condition_settings import ConditionSettings, supplied
from lithoflow.tasks.preparation.well_path import Vertical

Tops = tuple[tuple[str | None, float], ...]

WHOLE_WELL = "All"
"""The one zone in the summary of a well that has no tops."""

_STEP = 0.25  # m; an arc is straight to within a millimetre over it
_BELOW_LOGS = 1000.0  # m


def measured_tops(
    well: Well[ConditionSettings], vertical: Vertical | None, elevation: float
) -> Tops:
    """The tops in measured depth. ``vertical`` is None for a well that is only assumed so."""
    tops, reference = well.settings.tops, supplied(well, "tops_in", "MD")
    if reference == "MD" or not tops:
        return tops
    what = f"the tops are in {NAMES[reference]}"
    if reference == "TVDSS" and np.isnan(elevation):
        raise InputError(
            f"{what}, and measured depth is needed. Give the well its `datum_elevation` and, "
            "unless it is vertical, its `survey`; or give the tops in measured depth."
        )
    tvd = np.array([depth for _, depth in tops]) + (elevation if reference == "TVDSS" else 0)
    if tvd[0] < -1:
        raise InputError(f"{what}, which puts {tops[0][0]} above the datum. Check sign and unit.")
    if vertical is None:
        text = f"{what}, and with no survey they are converted as for a vertical well."
        well.note("warning", f"{text} If it is not, give it a survey.")
        depths = tvd
    else:
        well.note("assumed", f"{what}, and are converted to measured depth along the well's path.")
        depths = _along_path(well, tops, tvd, vertical)
    if unreached := [z for (z, _), md in zip(tops, depths, strict=True) if z and np.isnan(md)]:
        well.note("info", f"the well does not reach the tops of {listed(unreached)}.")
    if np.isnan(depths).all():
        raise InputError(f"{what}, and the well reaches none of them. Check their unit and datum.")
    return tuple(
        (z, float(md)) for (z, _), md in zip(tops, depths, strict=True) if not np.isnan(md)
    )


def _along_path(well: Well[ConditionSettings], tops: Tops, tvd: Array, vertical: Vertical) -> Array:
    """Where the path first reaches each TVD. A well that comes back up to one is refused."""
    end = well["DEPTH"][-1]
    md = np.arange(0, end + _BELOW_LOGS, _STEP)
    path = vertical(md)
    md, path = md[~np.isnan(path)], path[~np.isnan(path)]
    logged, deepest = path[md <= end], np.maximum.accumulate(path[md <= end])
    for (zone, _), level in zip(tops, tvd, strict=True):
        if (back := (deepest > level) & (logged < level)).any():
            raise InputError(
                f"the tops are vertical depths, and the well rises through that of "
                f"{zone or 'a base'} again at {md[back.argmax()]:.0f} m, so they do not tell which "
                "zone it is in. Give the tops in measured depth."
            )
    if len(md) and (tvd < path[0]).any():
        text = f"the path above {md[0]:.0f} m is not known, so tops there are placed as if"
        well.note("assumed", f"{text} it were vertical.")
    return trajectory.first_reached(tvd, depth=md, tvd=path).round(4)


def write_zones(well: Well[ConditionSettings], tops: Tops, vertical: Vertical) -> None:
    """Write the curve ZONE and the table of tops, given the tops in measured depth."""
    depth = well["DEPTH"]
    half_steps = np.diff(depth)[[0, -1]] / 2 if len(depth) > 1 else np.zeros(2)
    start, end = depth[0] - half_steps[0], depth[-1] + half_steps[1]
    names = np.array([None, *(zone for zone, _ in tops)], object)
    depths = np.array([_snapped(top, depth) for _, top in tops])
    well.write("ZONE", zones := zones_at(depth, tops))
    if not tops:
        well.note("assumed", f"there are no tops, so the summary has one zone, {WHOLE_WELL}.")
        names, depths = np.array([None, WHOLE_WELL], object), np.array([start])
    elif not zones.astype(bool).any():
        well.note(
            "warning",
            f"no zone reaches the logs ({depth[0]:.1f} to {depth[-1]:.1f} m): the tops are from "
            f"{depths[0]:.1f} to {depths[-1]:.1f} m. Check their unit.",
        )
    elif names[-1] is not None and depths[-1] < start:
        well.note(
            "warning",
            f"every top is above the logs, which start at {depth[0]:.1f} m, so all of them are in "
            f"{names[-1]}. Check the unit of the tops.",
        )
    named = names[1:].astype(bool)
    top, base = depths[named], np.append(depths[1:], end if end > depths[-1] else np.nan)[named]
    table = {"ZONE": names[1:][named], "TOP": top, "BASE": base}
    well.write_table("tops", {**table, "TOP_TVD": vertical(top), "BASE_TVD": vertical(base)})


def zones_at(depth: Array, tops: Tops) -> NDArray[np.object_]:
    """The zone of each depth, or None."""
    names = np.array([None, *(zone for zone, _ in tops)], object)
    return names[np.searchsorted([_snapped(top, depth) for _, top in tops], depth, side="right")]


def _snapped(top: float, depth: Array) -> float:
    """A top typed in feet must not miss its own sample by a rounding error."""
    nearest = depth[min(int(np.searchsorted(depth, top - 1e-6)), len(depth) - 1)]
    return float(nearest) if abs(nearest - top) <= 1e-6 else top
