"""gravity_change: what changed between two surveys of a well."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from lithoflow.engine.declaration import Skip, TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.science.arrays import Array
from lithoflow.science.gravity import density, logs
from lithoflow.storage.columns import Column
from lithoflow.tasks.gravity import geometry
from lithoflow.tasks.gravity.density import constants, density_keys
from lithoflow.tasks.gravity.geometry import SAME_STATION, GravityWell, Stations
from lithoflow.tasks.gravity.settings import GravitySettings

_LEAST_POROSITY = 0.01
_SAME_TERRAIN = 0.002  # mGal; the rounding of two tables
_PLACE = ("DEPTH", "TVD", "TERRAIN")

_CHANGE = {
    **geometry.INTERVAL,
    "DENSITY": Column("g/cm3", "Density in the first survey"),
    "DENSITY_CHANGE": Column("g/cm3", "The repeat survey's density less the first's"),
    "DENSITY_CHANGE_SD": Column("g/cm3", "Its standard error"),
    "POROSITY": Column("fraction", "The porosity given, or else the mean PHIE"),
    "SW_CHANGE": Column("fraction", "The rise in water saturation, not clipped"),
    "SW_CHANGE_SD": Column("fraction", "Its standard error, from DENSITY_CHANGE_SD alone"),
}


class GravityChange(WellStage[GravitySettings]):
    """Gives the change in density and water saturation between two gravity surveys."""

    name = "gravity_change"
    order = 146
    settings = GravitySettings
    on_logs = False
    tables = {"gravity_change": TableKind("The change between two gravity surveys.", _CHANGE)}

    def applies(self, settings: GravitySettings) -> bool:
        return settings.repeat_readings is not None

    def uses(self, settings: GravitySettings) -> Iterable[str]:
        return [*density_keys(settings), "porosity", "water_density", "hydrocarbon_density"]

    def needs(self, settings: GravitySettings) -> Iterable[str]:
        return geometry.STATION_TABLES

    def optional(self, settings: GravitySettings) -> Iterable[str]:
        return ["DEPTH", "PHIE"] if settings.porosity is None else []

    def compute(self, well: GravityWell) -> None:
        first, second = _common_stations(well)
        (before, early), (after, late) = (
            geometry.densities(well.settings, stations, constants(well.settings))
            for stations in (first, second)
        )
        known = ~np.isnan(after - before)
        if not known.any():
            raise Skip("no interval has a density in both surveys")
        top, base = first.depth[:-1][known], first.depth[1:][known]
        change = np.array([after - before, np.sqrt(np.diag(early + late))])[:, known]
        porosity = _porosity(well, top, base)
        columns = top, base, before[known], *change, porosity, *_saturation(well, change, porosity)
        well.write_table("gravity_change", dict(zip(_CHANGE, columns, strict=True)))


def _common_stations(well: GravityWell) -> tuple[Stations, Stations]:
    first, second = geometry.stations_of(well, 1), geometry.stations_of(well, 2)
    apart = np.abs(first.depth[:, None] - second.depth)
    nearest = apart.argmin(axis=1)
    mutual = apart.argmin(axis=0)[nearest] == np.arange(len(nearest))
    rows = np.flatnonzero(mutual & (apart.min(axis=1) <= SAME_STATION))
    if len(rows) < 2:
        raise Skip(f"the surveys do not share two stations, to within {SAME_STATION} m")
    if alone := sum(apart.shape) - 2 * len(rows):
        well.note("info", f"{alone} station(s) are in only one of the surveys, and are left out.")
    _check_alike(well, rows, nearest[rows])
    return first.only(rows), second.only(nearest[rows])


def _check_alike(well: GravityWell, *shared: NDArray[np.intp]) -> None:
    """Warn where the surveys were corrected differently, which would pass for a change."""
    table = well.table("gravity_stations") or {}
    first, second = (
        {key: np.nan_to_num(geometry.rows_of(table, number)[key][rows]) for key in _PLACE}
        for number, rows in enumerate(shared, 1)
    )
    depth, tvd, terrain = (np.diff(second[key] - first[key]) for key in _PLACE)
    for what, differs in (
        ("TVD", np.abs(tvd) > np.abs(depth) + well.settings.depth_sd + 0.01),
        ("terrain correction", np.abs(terrain) > _SAME_TERRAIN),
    ):
        if differs.any():
            text = f"the surveys differ in their {what}, which then shows as a change in density."
            well.note("warning", f"{text} Give both the same.")


def _porosity(well: GravityWell, top: Array, base: Array) -> Array:
    if well.settings.porosity is not None:
        return np.full(len(top), well.settings.porosity)
    if "PHIE" in well:
        return logs.interval_means(well["PHIE"], logs.shares(well["DEPTH"], top, base))
    well.note("warning", "there is no PHIE, so the change in saturation needs porosity.")
    return np.full(len(top), np.nan)


def _saturation(well: GravityWell, change: Array, porosity: Array) -> Array:
    if well.settings.hydrocarbon_density is None:
        well.note("warning", "the change in saturation needs hydrocarbon_density.")
        return change * np.nan
    rise, sd = saturation = density.saturation_change(
        change,
        porosity=np.where(porosity >= _LEAST_POROSITY, porosity, np.nan),
        water_density=well.settings.water_density,
        hydrocarbon_density=well.settings.hydrocarbon_density,
    )
    if impossible := int(np.sum(np.abs(rise) > 1 + 3 * sd)):
        text = f"in {impossible} interval(s) saturation changes by more than the pores can hold."
        well.note("warning", f"{text} Check the porosity, the fluids and both scale factors.")
    return saturation
