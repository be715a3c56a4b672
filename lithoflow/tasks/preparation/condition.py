"""condition: each depth's zone, vertical depth and temperature."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from lithoflow.engine.context import Interval, Well
from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.errors import InputError
from lithoflow.formats import units
from lithoflow.formats.datasets.surveys import read_survey
from lithoflow.parameters.files import TableFile
from lithoflow.parameters.formulas import Formula
from lithoflow.parameters.sections import Conflict, Section
from lithoflow.parameters.values import DEPTH, Number, number, option
from lithoflow.science import temperature, trajectory
from lithoflow.science.arrays import Array
from lithoflow.storage.columns import TEXT, Column

WHOLE_WELL = "All"
"""The one zone in the summary of a well that has no tops."""

_ELEVATION_ENTRIES = ("EREF", "EKB", "KB", "EDF")
_COLDEST, _HOTTEST = -10, 400  # degC
_SURVEY_SLACK = 30.0  # m; a survey usually stops about one stand short of the logs


class ConditionSettings(Section):
    """Formation temperature, and the well's tops, survey and datum."""

    section = "temperature"
    zonal = False
    essential = True
    alternatives = ((("at_tvdss",), ("at_tvd",)),)
    interim = {"value": ("TVD", "TVDSS")}
    well_keys = {key: key for key in ("tops", "survey", "tie_in_tvd", "datum_elevation")}
    field_keys = {"datum_elevation": "datum_elevation"}

    value: Number = number(
        20, "degC", _COLDEST, _HOTTEST, "Temperature at the reference depth, or a formula."
    )
    at_tvdss: float | None = number(None, DEPTH, -6000, 15000, "Reference depth below sea level.")
    at_tvd: float | None = number(None, DEPTH, 0, 15000, "Reference depth below the well's datum.")
    gradient: float = number(30, "degC/km", 0, 300, "0 if a value is given with no depth.")
    tops: tuple[tuple[str | None, float], ...] = option(
        (), "Each zone's top or [top, base] in measured depth, or a table."
    )
    survey: TableFile | None = option(None, "Measured depth, inclination and azimuth.")
    tie_in_tvd: float | None = number(None, DEPTH, 0, 15000, "TVD of the survey's first station.")
    datum_elevation: float | None = number(
        None, DEPTH, -500, 6000, "Height of the depth datum above sea level."
    )

    def defaults(self) -> Mapping[str, Any]:
        if self.at_tvdss is not None or self.at_tvd is not None:
            return {}
        return {"at_tvd": 0.0, **({"gradient": 0.0} if "value" in self.model_fields_set else {})}

    def check(self) -> None:
        given = self.model_fields_set
        if 0 < self.gradient < 1:
            cause = f"a gradient of {self.gradient:g} degC/km is too small. Write it with its unit."
            raise Conflict(cause, "gradient")
        if "value" not in given and (self.at_tvdss or self.at_tvd):
            raise Conflict("give the value at that depth.", "at_tvdss", "at_tvd")


class Condition(WellStage[ConditionSettings]):
    """Assigns zones from tops, TVD by minimum curvature, and formation temperature."""

    name = "condition"
    order = 20
    settings = ConditionSettings
    default = prepares = True
    outputs = {
        "ZONE": Column(TEXT, "Zone"),
        "TVD": Column("m", "True vertical depth below the depth datum"),
        "TVDSS": Column("m", "True vertical depth below sea level"),
        "TEMP": Column("degC", "Formation temperature"),
    }
    tables = {
        "tops": TableKind(
            "Each stretch of a zone in each well.",
            {
                "ZONE": Column(TEXT, "Zone"),
                "TOP": Column("m", "Measured depth of the top"),
                "BASE": Column("m", "Measured depth of the base, or of the end of the logs"),
                "TOP_TVD": Column("m", "True vertical depth of the top"),
                "BASE_TVD": Column("m", "True vertical depth of the base"),
            },
        )
    }

    def uses(self, settings: ConditionSettings) -> Iterable[str]:
        keys = ["value", "tops", "survey", "datum_elevation"]
        keys += ["tie_in_tvd"] if settings.survey else []
        linear = not isinstance(settings.value, Formula)
        return [*keys, "at_tvdss", "at_tvd", "gradient"] if linear else keys

    def optional(self, settings: ConditionSettings) -> Iterable[str]:
        names = []
        if not settings.survey:
            names.append("TVD_IN")
        if settings.datum_elevation is None:
            names.append("header")
        return names

    def compute(self, well: Well[ConditionSettings]) -> None:
        vertical = _trajectory(well)
        elevation = _datum_elevation(well)
        _write_zones(well, vertical)
        well.write("TVD", tvd := vertical(well["DEPTH"]))
        well.write("TVDSS", tvd - elevation)
        for interval in well.intervals():
            values = _temperature(interval, tvd, elevation)
            if (impossible := (values < _COLDEST) | (values > _HOTTEST)).any():
                interval.note(
                    "warning",
                    f"TEMP is left missing at {impossible.sum():,} depths, where it would be "
                    f"outside {_COLDEST} to {_HOTTEST} degC. Check its depth and gradient.",
                )
            interval.write("TEMP", np.where(impossible, np.nan, values))


def _trajectory(well: Well[ConditionSettings]) -> Callable[[Array], Array]:
    """TVD as a function of measured depth."""
    if well.settings.survey is None:
        return _trajectory_without_survey(well)
    source = well.open(well.settings.survey)
    survey = read_survey(source, well.settings.survey.options(), well.depth_unit)
    well.pass_on(survey.notes)
    vertical = partial(
        trajectory.true_vertical_depth,
        station_depth=survey.md,
        inclination=survey.inclination,
        azimuth=survey.azimuth,
        tie_in_tvd=well.settings.tie_in_tvd,
    )
    try:
        vertical(survey.md[:1])
    except trajectory.UnknownTieInError as error:
        cause = f"{error}. The well's key for that TVD is tie_in_tvd."
        raise InputError(cause, source.name) from None
    except ValueError as error:
        raise InputError(f"{error}.", source.name) from None
    if (beyond := well["DEPTH"][-1] - survey.md[-1]) > 0:
        well.note(
            "warning" if beyond > _SURVEY_SLACK else "assumed",
            f"the logs go {beyond:.1f} m past the survey; the well is taken as straight there.",
        )
    return vertical


def _trajectory_without_survey(well: Well[ConditionSettings]) -> Callable[[Array], Array]:
    if "TVD_IN" in well and well.curves()["TVD_IN"].unit == "m":
        known = ~np.isnan(well["TVD_IN"])
        depth, tvd = well["DEPTH"][known], well["TVD_IN"][known]
        within = (tvd >= 0).all() and tvd.any() and (tvd <= depth + 1).all()
        if within and (np.abs(np.diff(tvd)) <= np.diff(depth) + 0.1).all():
            if beyond := np.sum((well["DEPTH"] < depth[0] - 1) | (well["DEPTH"] > depth[-1] + 1)):
                text = f"TVD and TEMP are missing at {beyond:,} depths that the file's TVD lacks."
                well.note("warning", f"{text} Give the well a survey.")
            well.note("assumed", "there is no survey, so TVD is the log file's own curve.")
            # Zones reach a little past the samples at each end.
            ends = np.array([depth[0] - 1, depth[-1] + 1])
            slopes = np.gradient(tvd, depth)[[0, -1]] if len(depth) > 1 else np.ones(2)
            nodes = (
                np.r_[ends[0], depth, ends[1]],
                np.r_[tvd[0] - slopes[0], tvd, tvd[-1] + slopes[1]],
            )
            return lambda at: np.interp(at, *nodes, left=np.nan, right=np.nan)
        well.note("warning", "the log file's TVD is not a possible path, so it is not used.")
    well.note("assumed", "there is no survey, so the well is taken as vertical.")
    return np.array


def _datum_elevation(well: Well[ConditionSettings]) -> float:
    if well.settings.datum_elevation is not None:
        return well.settings.datum_elevation
    header = well.table("header")
    entries = {
        name: (value, unit) for name, value, unit in zip(*(header or {}).values(), strict=True)
    }
    for name in _ELEVATION_ENTRIES:
        value, unit = entries.get(name, ("", ""))
        with suppress(ValueError):
            elevation = float(units.convert(float(value), unit, "m"))
            if elevation != 0 and -300 < elevation < 6000:  # 0 and -999.25 stand for unknown
                well.note("assumed", f"datum_elevation is {name} of the log file, {value} {unit}.")
                return elevation
    text = "there is no datum_elevation, nor an elevation with a unit in the log file"
    well.note("info", f"{text}, so TVDSS is missing.")
    return np.nan


def _write_zones(well: Well[ConditionSettings], vertical: Callable[[Array], Array]) -> None:
    depth, tops = well["DEPTH"], well.settings.tops
    half_steps = np.diff(depth)[[0, -1]] / 2 if len(depth) > 1 else np.zeros(2)
    start, end = depth[0] - half_steps[0], depth[-1] + half_steps[1]
    names = np.array([None, *(zone for zone, _ in tops)], object)
    # A top typed in feet must not miss its own sample by a rounding error.
    depths = np.array([_snapped(top, depth) for _, top in tops])
    zones = names[np.searchsorted(depths, depth, side="right")]
    well.write("ZONE", zones)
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


def _snapped(top: float, depth: Array) -> float:
    nearest = depth[min(int(np.searchsorted(depth, top - 1e-6)), len(depth) - 1)]
    return float(nearest) if abs(nearest - top) <= 1e-6 else top


def _temperature(interval: Interval[ConditionSettings], tvd: Array, elevation: float) -> Array:
    settings = interval.settings
    if isinstance(settings.value, Formula):
        return np.asarray(interval.value("value"))
    at_depth = settings.at_tvd or 0.0
    if settings.at_tvdss is not None:
        if np.isnan(elevation):
            text = (
                "temperature is given at_tvdss, and with no datum_elevation that is taken as TVD."
            )
            interval.note("warning", text)
        at_depth = settings.at_tvdss + float(np.nan_to_num(elevation))
        if at_depth < 0:
            raise InputError(
                f"temperature's at_tvdss of {settings.at_tvdss:g} m is above the well's datum. "
                "Depths below sea level are positive."
            )
    return temperature.linear(
        tvd,
        temperature=interval.value("value"),
        at_depth=at_depth,
        gradient=interval.value("gradient"),
    )
