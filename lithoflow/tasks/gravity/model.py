"""gravity_model: what bodies do to gravity and density down a well, and what a survey can see."""

from collections.abc import Iterable, Sequence

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.science.arrays import Array
from lithoflow.science.gravity import density
from lithoflow.storage.columns import TEXT, Column
from lithoflow.tasks.gravity import bodies, geometry
from lithoflow.tasks.gravity.density import INTERVALS, constants, density_keys
from lithoflow.tasks.gravity.geometry import GravityWell, Stations
from lithoflow.tasks.gravity.nested_settings import Body
from lithoflow.tasks.gravity.settings import PATH_KEYS, GravitySettings

_TYPICAL_DENSITY = 2.4  # g/cm3; it sets only how much a depth error matters

_PROFILE = {
    "DEPTH": Column("m", "Measured depth of the station"),
    "TVD": Column("m", "True vertical depth below the depth datum"),
    "GRAVITY": Column("mGal", "Downward pull of all the bodies"),
    "DENSITY_ANOMALY": Column("g/cm3", "What they add to the density from the station above"),
    "DENSITY": Column("g/cm3", "Apparent density: that, plus any background_density"),
}
_ANOMALIES = {
    **INTERVALS,
    "CORRECTED": Column("g/cm3", "DENSITY less the effect of the known bodies"),
    "BACKGROUND": Column("g/cm3", "background_density, or the log less the known bodies in it"),
    "ANOMALY": Column("g/cm3", "CORRECTED less BACKGROUND"),
    "ANOMALY_SD": Column("g/cm3", "Its standard error"),
    "FITTED": Column("g/cm3", "The anomaly of the fitted bodies"),
}
_FIT = {
    "BODY": Column(TEXT, "The body's name, or its shape and number"),
    "PARAMETER": Column(TEXT, "contrast or distance"),
    "VALUE": Column("", "The best value, in UNIT"),
    "SD": Column("", "Its standard error, given the body's shape and size"),
    "UNIT": Column(TEXT, "Unit of VALUE and SD"),
    "MISFIT": Column("", "Chi-squared per degree of freedom; near 1 for a model that fits"),
}
_SPACING = {
    "PRECISION": Column("g/cm3", "The wanted standard error of density"),
    "GRAVITY_SD": Column("mGal", "Of one station: the survey's own, or else reading_sd"),
    "SPACING": Column("m", "The least vertical distance between stations that gives it"),
}


class GravityModel(WellStage[GravitySettings]):
    """Models bodies, removes the known ones from the densities, fits others, and plans spacing."""

    name = "gravity_model"
    order = 148
    settings = GravitySettings
    on_logs = False
    tables = {
        "gravity_profile": TableKind("The bodies' gravity down the well.", _PROFILE),
        "gravity_anomalies": TableKind("What the known bodies leave unexplained.", _ANOMALIES),
        "gravity_fit": TableKind("The fitted contrasts and distances.", _FIT),
        "gravity_spacing": TableKind("The station spacing that a precision needs.", _SPACING),
    }

    def applies(self, settings: GravitySettings) -> bool:
        has_stations = settings.readings or settings.stations
        return bool(has_stations and (settings.bodies or settings.precision))

    def uses(self, settings: GravitySettings) -> Iterable[str]:
        keys = ["bodies", "background_density", "stations", "precision", "reading_sd"]
        keys += density_keys(settings)
        if settings.stations:
            keys += PATH_KEYS
        return keys

    def needs(self, settings: GravitySettings) -> Iterable[str]:
        return geometry.STATION_TABLES if settings.readings else ()

    def optional(self, settings: GravitySettings) -> Iterable[str]:
        names = list(geometry.STATION_TABLES)
        if settings.bodies and settings.background_density is None:
            names.append("gravity_comparison")
        return names

    def compute(self, well: GravityWell) -> None:
        observed = geometry.stations_of(well) if well.table("gravity_stations") else None
        model: Sequence[Body] = well.settings.bodies
        if model and observed:
            model = _interpret(well, observed)
        elif any(body.fit for body in model):
            well.note("warning", "there is no survey to fit, so the bodies are taken as given.")
        if model and (planned := well.settings.stations):
            depth = np.arange(planned.top, planned.base + 1e-6, planned.spacing)
            _write_profile(well, model, depth, geometry.locate(well, depth))
        elif model and observed:
            _write_profile(well, model, observed.depth, observed.positions)
        if well.settings.precision:
            _write_spacing(well, well.settings.precision, observed)


def _interpret(well: GravityWell, stations: Stations) -> Sequence[Body]:
    """Write the anomalies and any fit. Returns the bodies as fitted."""
    settings, positions = well.settings, stations.positions
    values, covariance = geometry.densities(settings, stations, constants(settings))
    model: Sequence[Body] = settings.bodies
    known = [body for body in model if not body.fit]
    corrected = values - bodies.density_anomaly(well, known, positions)
    background, variance = _background(well, stations)
    if settings.background_density is None:
        background -= bodies.seen_by_log(known, positions)
    # Half of a log's variance is taken as a bias that all intervals share.
    combined = covariance + (np.diag(variance) + np.sqrt(np.outer(variance, variance))) / 2
    anomaly = corrected - background
    fitted = np.full(len(values), np.nan)
    if len(known) < len(model):
        model, rows = bodies.fit(well, positions, anomaly, combined)
        fitted = bodies.beyond_background(well, [body for body in model if body.fit], positions)
        well.write_table("gravity_fit", rows)
    sd, anomaly_sd = np.sqrt([np.diag(covariance), np.diag(combined)])
    top, base = stations.depth[:-1], stations.depth[1:]
    columns = np.array([top, base, values, sd, corrected, background, anomaly, anomaly_sd, fitted])
    rows_with_density = columns[:, ~np.isnan(values)]
    well.write_table("gravity_anomalies", dict(zip(_ANOMALIES, rows_with_density, strict=True)))
    return model


def _background(well: GravityWell, stations: Stations) -> Array:
    """Each interval's density apart from the bodies, and its variance."""
    found = np.full((2, len(stations.depth) - 1), np.nan)
    if well.settings.background_density is not None:
        found[0], found[1] = well.settings.background_density, 0
    elif log := well.table("gravity_comparison"):
        well.note("assumed", "the background is the density log.")
        variance = log["DIFFERENCE_SD"] ** 2 - log["DENSITY_SD"] ** 2
        found[:, np.searchsorted(stations.depth, log["TOP"])] = log["LOG_DENSITY"], variance
    else:
        well.note("info", "with no background_density or density log, there is no anomaly.")
    return found


def _write_profile(
    well: GravityWell, model: Sequence[Body], depth: Array, positions: Array
) -> None:
    anomaly = np.r_[np.nan, bodies.density_anomaly(well, model, positions)]
    apparent = anomaly + (well.settings.background_density or np.nan)
    columns = depth, positions[:, 2], bodies.pull(model, positions), anomaly, apparent
    well.write_table("gravity_profile", dict(zip(_PROFILE, columns, strict=True)))


def _write_spacing(well: GravityWell, precision: float, observed: Stations | None) -> None:
    settings, error = well.settings, well.settings.reading_sd
    if observed and observed.tied.any():
        of_differences = np.diag(np.diff(np.diff(observed.covariance, axis=0), axis=1))
        error = float(np.sqrt(np.median(of_differences[observed.tied]) / 2))
    rock = settings.background_density or _TYPICAL_DENSITY
    gradient = constants(settings).free_air - density.SLAB * rock
    spacing = density.station_spacing(
        precision, gravity_sd=error, depth_sd=settings.depth_sd, gradient=gradient
    )
    spacing /= np.cos(np.radians(settings.dip)) ** 2
    well.write_table(
        "gravity_spacing", [dict(zip(_SPACING, (precision, error, spacing), strict=True))]
    )
    well.note(
        "info",
        f"with stations good to {error:.4f} mGal, a precision of {precision:g} g/cm3 needs them "
        f"{spacing:.1f} m apart.",
    )
