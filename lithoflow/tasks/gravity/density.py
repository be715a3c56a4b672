"""gravity_density: the density between each two neighbouring stations."""

from collections.abc import Iterable

import numpy as np

from lithoflow.engine.declaration import Skip, TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.science.gravity import density
from lithoflow.storage.columns import Column
from lithoflow.tasks.gravity import geometry
from lithoflow.tasks.gravity.geometry import GravityWell, Stations
from lithoflow.tasks.gravity.settings import GravitySettings

INTERVALS = {
    **geometry.INTERVAL,
    "DENSITY": Column("g/cm3", "Density from gravity"),
    "DENSITY_SD": Column("g/cm3", "Its standard error, from those of gravity and depth"),
}


class GravityDensity(WellStage[GravitySettings]):
    """Turns the difference in gravity between neighbouring stations into density."""

    name = "gravity_density"
    order = 142
    settings = GravitySettings
    on_logs = False
    tables = {"gravity_intervals": TableKind("Density between gravity stations.", INTERVALS)}

    def applies(self, settings: GravitySettings) -> bool:
        return settings.readings is not None

    def uses(self, settings: GravitySettings) -> Iterable[str]:
        return density_keys(settings)

    def needs(self, settings: GravitySettings) -> Iterable[str]:
        return geometry.STATION_TABLES

    def compute(self, well: GravityWell) -> None:
        stations, used = geometry.stations_of(well), constants(well.settings)
        well.note("info", f"the free-air gradient is {used.free_air:.5f} mGal/m.")
        values, covariance = geometry.densities(well.settings, stations, used)
        known = ~np.isnan(values)
        _report_gaps(well, stations, ~stations.tied, "no reading ties them together")
        _report_gaps(well, stations, stations.tied & ~known, "the well runs along the beds")
        if not known.any():
            raise Skip("no two neighbouring stations give a density")
        deviated = np.diff(stations.positions[:, 2]) < 0.999 * np.diff(stations.depth) - 0.1
        if well.settings.dip and deviated.any() and not stations.positions[:, :2].any():
            text = "the well deviates in an unknown direction, so dip is only partly allowed for."
            well.note("warning", f"{text} Give the well's survey.")
        columns = stations.depth[:-1], stations.depth[1:], values, np.sqrt(np.diag(covariance))
        table = {key: column[known] for key, column in zip(INTERVALS, columns, strict=True)}
        well.write_table("gravity_intervals", table)


def density_keys(settings: GravitySettings) -> list[str]:
    """The keys that a density depends on."""
    keys = [*geometry.DENSITY_KEYS, "constants", "free_air_gradient"]
    if settings.constants == "local" and settings.free_air_gradient is None:
        keys += ["latitude", "ground_elevation", "datum_elevation"]
    return keys


def constants(settings: GravitySettings) -> density.Constants:
    """The free-air gradient and slab effect in force."""
    if settings.free_air_gradient is not None:
        return density.Constants(settings.free_air_gradient)
    if settings.constants == "classic" or settings.latitude is None:
        return density.CLASSIC
    height = geometry.height(settings)
    return density.Constants(density.free_air_gradient(latitude=settings.latitude, height=height))


def _report_gaps(well: GravityWell, stations: Stations, gaps: Iterable[bool], why: str) -> None:
    ends = zip(stations.depth, stations.depth[1:], gaps, strict=False)
    if places := ", ".join(f"{top:g} and {base:g} m" for top, base, gap in ends if gap):
        well.note("info", f"there is no density between the stations at {places}: {why}.")
