"""A well's zones as they are measured: along the hole, vertically, and across dipping beds."""

from typing import NamedTuple

import numpy as np

from lithoflow.engine.well import Well
from lithoflow.errors import Code
from lithoflow.science import pay
from lithoflow.science.arrays import Array
from lithoflow.tasks.evaluation.pay.settings import PaySettings
from lithoflow.tasks.evaluation.pay.zones import Levels, Zones

_VERTICAL = 1e-3  # of measured depth: a well within 2.5 degrees of the vertical loses less


class Geometry(NamedTuple):
    """The ways in which a well's zones are measured."""

    zones: Zones
    vertical: Levels
    stratigraphic: Levels | None
    """None if no zone has a dip."""
    dips: Array
    """Each zone's, in degrees."""


def geometry_of(well: Well[PaySettings]) -> Geometry:
    """Measure the zones of the table of tops."""
    tops, depth, tvd = well.table("tops") or {}, well["DEPTH"], well["TVD"]
    zones = Zones(depth, tops)
    settings = _settings_by_zone(well, zones)
    ends = np.column_stack([tops["TOP"], tops["BASE"]])
    ends_tvd = np.column_stack([tops["TOP_TVD"], tops["BASE_TVD"]])
    if np.array_equal(tvd, depth) and np.array_equal(ends, ends_tvd, equal_nan=True):
        vertical = Levels.measured(zones)
    else:
        vertical = Levels(zones)
        for zone, own in enumerate(settings):
            vertical.add(zone, tvd, ends_tvd, once=own.vertical == "once")
    dips = np.array([np.nan if own.dip is None else own.dip for own in settings])
    if np.isnan(dips).all():
        return Geometry(zones, vertical, None, dips)
    stratigraphic = Levels(zones)
    offsets = _offsets(well, np.append(depth, ends))
    for zone, own in enumerate(settings):
        if own.dip is None:
            continue
        north, east = offsets
        if own.dip == 0 or vertical.gross[zone] >= (1 - _VERTICAL) * zones.gross[zone]:
            # The direction of neither the well nor the dip matters.
            if own.dip_azimuth is None or np.isnan(north).all():
                north, east = np.zeros_like(offsets)
        elif own.dip_azimuth is None or np.isnan(north).all():
            lack = "`dip_azimuth` under pay" if own.dip_azimuth is None else "a survey"
            text = f"the well is deviated, so thickness across dipping beds needs {lack}."
            well.note("warning", text, Code.NO_WELL_PATH)
            continue
        level = pay.stratigraphic_depth(
            np.append(tvd, ends_tvd), north, east, dip=own.dip, azimuth=own.dip_azimuth or 0.0
        )
        at_ends = level[len(depth) :].reshape(-1, 2)
        stratigraphic.add(zone, level[: len(depth)], at_ends, once=own.vertical == "once")
    return Geometry(zones, vertical, stratigraphic, dips)


def _settings_by_zone(well: Well[PaySettings], zones: Zones) -> list[PaySettings]:
    found = (
        well.intervals_at(stretches[0].rows) if stretches else [] for stretches in zones.stretches
    )
    return [intervals[-1].settings if intervals else well.settings for intervals in found]


def _offsets(well: Well[PaySettings], depth: Array) -> Array:
    """How far north and east the well is at some depths; NaN without a survey."""
    if (path := well.table("well_path")) is None:
        return np.full((2, len(depth)), np.nan)
    beyond = {"left": np.nan, "right": np.nan}
    return np.array([np.interp(depth, path["DEPTH"], path[n], **beyond) for n in ("NORTH", "EAST")])
