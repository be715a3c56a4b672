"""The parameters of a gravity survey, which all its stages share."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from lithoflow.parameters.files import TableFile
from lithoflow.parameters.sections import Conflict, Section, as_list
from lithoflow.parameters.values import DEPTH, number, option
from lithoflow.tasks.gravity.nested_settings import (
    Body,
    Grid,
    Meter,
    PlannedStations,
    RepeatSurvey,
    Survey,
    TieStation,
    ZoneName,
    is_tie,
)

PATH_KEYS = ("survey", "tie_in_tvd", "datum_elevation")


class GravitySettings(Section):
    """Borehole gravity. These apply to the wells that have a `gravity` survey, or `stations`."""

    section = "gravity"
    zonal = False
    well_keys = {"gravity": "readings", "gravity_repeat": "repeat_readings"}
    inherits = {"temperature": PATH_KEYS}
    alternatives = (
        (("scale_factor",), ("tie",)),
        (("terrain",), ("hammer",), ("elevation_grid",)),
        (("constants",), ("free_air_gradient",)),
    )

    readings: Survey | None = option(None, "The meter's readings, or reduced stations.")
    repeat_readings: RepeatSurvey | None = option(None, "A later survey of the same stations.")
    latitude: float | None = number(None, "deg", -90, 90, "Of the well; north is positive.")
    longitude: float | None = number(None, "deg", -180, 360, "Of the well; east is positive.")
    ground_elevation: float | None = number(None, DEPTH, -500, 6000, "Of the ground at the well.")
    datum_elevation: float | None = number(None, DEPTH, -500, 6000, "By default, the well's.")
    survey: TableFile | None = option(None, "The directional survey; by default, the well's.")
    tie_in_tvd: float | None = number(None, DEPTH, 0, 15000, "By default, the well's.")

    time_zone: ZoneName | None = option(None, "Of times that state none: UTC-3, America/Maceio.")
    calibration: TableFile | None = option(None, "The meter's table of counts and mGal.")
    scale_factor: float = number(1, "", 0.9, 1.1, "What readings in mGal are multiplied by.")
    tie: tuple[TieStation, ...] = option((), "Two known stations that give the scale factor.")
    meters: dict[str, Meter] = option(
        {}, "By name, for readings with a meter column. They replace the three keys above."
    )
    settling: Literal["none", "last", "mean", "exponential"] = option(
        "none", "How the samples of one visit give its final reading; none if each row is final."
    )
    settling_samples: float = number(3, "", 1, 1e6, "How many of the last samples mean takes.")
    settling_gap: float = number(0.2, "h", 0.001, 24, "A longer pause starts a new series.")
    tide: Literal["longman", "supplied", "none"] = option(
        "longman", "Computed, taken from the readings' tide column, or left out."
    )
    terrain: TableFile | None = option(None, "The terrain correction of each station.")
    hammer: TableFile | None = option(None, "The zone and elevation of Hammer's compartments.")
    elevation_grid: Grid | None = option(None, "East, north and elevation of a grid's nodes.")
    terrain_density: float = number(2.67, "g/cm3", 0.9, 3.5, "Of the hills around the well.")
    drift: Literal["none", "linear", "polynomial", "piecewise"] = option(
        "linear", "The meter's drift within each run of readings."
    )
    drift_degree: Literal["2", "3", "4"] = option("2", "Of a polynomial drift.")
    drift_interval: float = number(2, "h", 0.25, 1000, "About how long each piece of drift lasts.")
    run_gap: float = number(3, "h", 0.1, 1e5, "A longer pause between readings starts a new run.")
    robust: bool = option(False, "Give less weight to readings that disagree with the rest.")
    reading_sd: float = number(
        0.01, "mGal", 0.0001, 1, "Standard error of a reading, where repeats cannot tell."
    )

    constants: Literal["local", "classic"] = option(
        "local",
        "The free-air gradient for the place, or 3.680 - 11.926 dg/dz, as with no latitude.",
    )
    free_air_gradient: float | None = number(None, "", 0.25, 0.37, "A stated one, in mGal/m.")
    depth_sd: float = number(0.02, DEPTH, 0, 5, "Standard error of a station's depth.")
    dip: float = number(0, "deg", 0, 80, "Of the beds.")
    dip_azimuth: float | None = number(None, "deg", 0, 360, "The direction in which they go down.")
    surrounding_density: float | None = number(
        None, "g/cm3", 0, 3.5, "Mean of the rock around dipping beds; only the contrast dips."
    )

    porosity: float | None = number(
        None, "fraction", 0.01, 0.6, "For the change in saturation; by default, the logs' PHIE."
    )
    water_density: float = number(1, "g/cm3", 0.9, 1.4, "Of the formation water.")
    hydrocarbon_density: float | None = number(None, "g/cm3", 0, 1.1, "Of what water replaces.")

    bodies: Annotated[tuple[Body, ...], BeforeValidator(as_list)] = option((), "The model.")
    background_density: float | None = number(
        None, "g/cm3", 1, 3.5, "Of the rock without the bodies; by default, the density log."
    )
    stations: PlannedStations | None = option(None, "Where to model, if not at a survey's own.")
    precision: float | None = number(
        None, "g/cm3", 0.0001, 1, "A wanted standard error, for which to find the station spacing."
    )

    def defaults(self) -> Mapping[str, Any]:
        return {"constants": "classic"} if self.latitude is None else {}

    def check(self) -> None:
        if self.tie and not is_tie(self.tie):
            raise Conflict("a tie is two stations with different readings.", "tie")
        if self.hydrocarbon_density and self.hydrocarbon_density >= self.water_density:
            cause = "hydrocarbon_density must be below water_density."
            raise Conflict(cause, "hydrocarbon_density", "water_density")
        if self.repeat_readings and not self.readings:
            raise Conflict("gravity_repeat needs the first survey, as gravity.", "repeat_readings")
        if self.readings:
            self._check_place()
        if self.readings and self.dip:
            self._require("dip", "dip", "surrounding_density")
        if (self.readings or self.stations) and self.dip and self.survey:
            self._require("in a deviated well, dip", "dip", "dip_azimuth")

    @property
    def surveys(self) -> list[Survey]:
        """The first survey and any repeat."""
        return [survey for survey in (self.readings, self.repeat_readings) if survey]

    def _check_place(self) -> None:
        if self.tide == "longman" and not all(survey.reduced for survey in self.surveys):
            self._require("Longman's tide", "readings", "latitude", "longitude")
        if self.constants == "local":
            self._require("the local free-air gradient", "constants", "latitude")
        for key in ("hammer", "elevation_grid"):
            if getattr(self, key):
                self._require(key, key, "ground_elevation", "datum_elevation")

    def _require(self, purpose: str, at: str, *keys: str) -> None:
        if absent := [key for key in keys if getattr(self, key) is None]:
            raise Conflict(f"{purpose} needs {' and '.join(absent)} among these parameters.", at)
