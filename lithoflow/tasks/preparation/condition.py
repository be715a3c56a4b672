"""condition: each depth's zone, vertical depth and temperature."""

from collections.abc import Iterable

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Interval, Well
from lithoflow.errors import InputError
from lithoflow.formats.datasets.surveys import Survey
from lithoflow.parameters.formulas import Formula
from lithoflow.science import temperature
from lithoflow.science.arrays import Array
from lithoflow.science.gravity.density import horizontal_offsets
from lithoflow.storage.columns import FLAG, TEXT, Column
from lithoflow.tasks.preparation.condition_settings import (
    COLDEST,
    HOTTEST,
    WHEN_SET,
    ConditionSettings,
    supplied,
    supplied_settings,
)
from lithoflow.tasks.preparation.datum import datum_elevation
from lithoflow.tasks.preparation.edits.record import EDITS
from lithoflow.tasks.preparation.header_temperature import header_temperature
from lithoflow.tasks.preparation.top_edits import edited_tops
from lithoflow.tasks.preparation.well_path import along_survey, survey_of, without_survey
from lithoflow.tasks.preparation.zones import WHOLE_WELL, measured_tops, write_zones

__all__ = ["WHOLE_WELL", "Condition", "ConditionSettings", "supplied_settings"]

_PATH_STEP = 5.0  # m
_SHALLOW, _UPRIGHT = 100.0, 5.0  # m, degrees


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
        ),
        "edits": EDITS,
        "well_path": TableKind(
            "Where a surveyed well is, from its first station.",
            {
                "DEPTH": Column("m", "Measured depth"),
                "NORTH": Column("m", "Distance to the north"),
                "EAST": Column("m", "Distance to the east"),
            },
            published=False,
        ),
        "survey_start": TableKind(
            "A survey's first station, if it has map coordinates or is not below the wellhead.",
            {
                "X": Column("", "Easting"),
                "Y": Column("", "Northing"),
                "UNIT": Column(TEXT, "Their unit, if it is stated"),
                "TIED_IN": Column(FLAG, "Whether the hole has left the vertical above it"),
            },
            published=False,
        ),
    }

    def uses(self, settings: ConditionSettings) -> Iterable[str]:
        keys = ["value", "tops", "survey", "datum_elevation"]
        keys += ["tie_in_tvd"] if settings.survey else []
        keys += ["edits"] if settings.edits else []
        keys += [key for key in WHEN_SET if key in settings.model_fields_set]
        linear = not isinstance(settings.value, Formula)
        return [*keys, "at_tvdss", "at_tvd", "gradient"] if linear else keys

    def optional(self, settings: ConditionSettings) -> Iterable[str]:
        yield from ["header"] if settings.survey else ["header", "TVD_IN", "DEVI"]
        if settings.edits:
            yield "edits"

    def writes(self, settings: ConditionSettings) -> Iterable[str]:
        return [name for name in super().writes(settings) if name != "edits" or settings.edits]

    def compute(self, well: Well[ConditionSettings]) -> None:
        survey = survey_of(well)
        elevation = datum_elevation(well, survey)
        path = along_survey(well, survey) if survey else without_survey(well, elevation)
        vertical = path or np.array
        tops = measured_tops(well, path, elevation)
        if edits := supplied(well, "edits", ()):
            tops = edited_tops(well, tops, edits)
        write_zones(well, tops, vertical)
        if survey and survey.has_azimuth:
            _write_path(well, survey)
        well.write("TVD", tvd := vertical(well["DEPTH"]))
        well.write("TVDSS", tvd - elevation)
        for interval in well.intervals():
            values = _temperature(interval, tvd, elevation)
            if (impossible := (values < COLDEST) | (values > HOTTEST)).any():
                interval.note(
                    "warning",
                    f"TEMP is left missing at {impossible.sum():,} depths, where it would be "
                    f"outside {COLDEST} to {HOTTEST} degC. Check its depth and gradient.",
                )
            interval.write("TEMP", np.where(impossible, np.nan, values))


def _write_path(well: Well[ConditionSettings], survey: Survey) -> None:
    depth = np.arange(0, max(well["DEPTH"][-1], survey.md[-1]) + 2 * _PATH_STEP, _PATH_STEP)
    north, east = horizontal_offsets(
        depth, station_depth=survey.md, inclination=survey.inclination, azimuth=survey.azimuth
    ).T
    well.write_table("well_path", {"DEPTH": depth, "NORTH": north, "EAST": east})
    is_tied_in = survey.md[0] > _SHALLOW and survey.inclination[0] > _UPRIGHT
    if survey.start or is_tied_in:
        x, y, unit = survey.start or (np.nan, np.nan, "")
        well.write_table("survey_start", [{"X": x, "Y": y, "UNIT": unit, "TIED_IN": is_tied_in}])


def _temperature(interval: Interval[ConditionSettings], tvd: Array, elevation: float) -> Array:
    settings = interval.settings
    if isinstance(settings.value, Formula):
        return np.asarray(interval.value("value"))
    is_given = not settings.model_fields_set.isdisjoint({"value", "gradient"})
    in_force = supplied(interval.well, "from_header", False) and not is_given
    if in_force and (found := header_temperature(interval.well, tvd)) is not None:
        return found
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
