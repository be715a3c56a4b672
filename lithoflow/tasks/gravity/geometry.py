"""Where the stations are, and how gravity between them turns into density."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lithoflow.engine.well import Well
from lithoflow.errors import InputError
from lithoflow.formats.datasets.surveys import read_survey
from lithoflow.science import trajectory
from lithoflow.science.arrays import Array, Mask
from lithoflow.science.gravity import density
from lithoflow.science.gravity.adjustment import Labels
from lithoflow.storage.columns import Column, Table
from lithoflow.tasks.gravity.settings import GravitySettings

GravityWell: TypeAlias = Well[GravitySettings]

DENSITY_KEYS = ("dip", "dip_azimuth", "surrounding_density", "depth_sd")
"""What ``densities`` reads."""
SAME_STATION = 0.25
"""In m. Visits that are farther apart than this would average different rock."""
STATION_TABLES = ("gravity_stations", "gravity_covariance")
INTERVAL = {
    "TOP": Column("m", "Measured depth of the upper station"),
    "BASE": Column("m", "Measured depth of the lower station"),
}


class Stations(NamedTuple):
    """One survey's stations, downward."""

    depth: Array
    positions: Array
    gravity: Array
    covariance: Array
    group: Labels

    @property
    def tied(self) -> Mask:
        """For each interval, whether the difference in gravity across it is known."""
        return np.asarray(np.diff(self.group) == 0)

    def only(self, chosen: NDArray[np.intp]) -> "Stations":
        """Some of the stations."""
        depth, positions, gravity, covariance, group = self
        pairs = covariance[np.ix_(chosen, chosen)]
        return Stations(depth[chosen], positions[chosen], gravity[chosen], pairs, group[chosen])


def stations_of(well: GravityWell, survey: int = 1) -> Stations:
    """A survey as the reduction left it."""
    table, pairs = (rows_of(well.table(name) or {}, survey) for name in STATION_TABLES)
    count = len(table["DEPTH"])
    positions = np.c_[np.nan_to_num(table["NORTH"]), np.nan_to_num(table["EAST"]), table["TVD"]]
    covariance = pairs["COVARIANCE"].reshape(count, count)
    return Stations(table["DEPTH"], positions, table["GRAVITY"], covariance, table["GROUP"])


def rows_of(table: Table, survey: int) -> Table:
    """The rows of one survey."""
    return {key: values[table["SURVEY"] == survey] for key, values in table.items()}


def locate(well: GravityWell, depth: Array, tvd: Array | None = None) -> Array:
    """North, east and TVD at measured depths. With only a stated ``tvd``, the first two are NaN."""
    file = well.settings.survey
    if file is None and tvd is not None:
        well.note("assumed", "there is no directional survey, so TVD is the gravity table's own.")
        return np.column_stack([np.full((len(depth), 2), np.nan), tvd])
    if file is None:
        well.note("assumed", "there is no directional survey, so the well is taken as vertical.")
        return np.column_stack([np.zeros((len(depth), 2)), depth])
    source = well.open(file)
    survey = read_survey(source, file.options(), well.depth_unit, well.names)
    well.pass_on(survey.notes)
    md, tie_in = survey.md, well.settings.tie_in_tvd
    path = {"station_depth": md, "inclination": survey.inclination, "azimuth": survey.azimuth}
    try:
        down = trajectory.true_vertical_depth(
            depth, **path, tie_in_tvd=survey.tie_in_tvd if tie_in is None else tie_in
        )
    except ValueError as error:
        raise InputError(f"{error}.", source.name) from None
    if np.isnan(down).any():
        cause = f"this starts below the gravity station at {depth[0]:g} m. Add the hole above."
        raise InputError(cause, source.name)
    if depth[-1] > md[-1]:
        beyond = f"the stations go {depth[-1] - md[-1]:.1f} m past the directional survey"
        well.note("assumed", f"{beyond}; the well is taken as straight there.")
    if survey.inclination.any() and not survey.has_azimuth:
        if well.settings.dip:
            raise InputError("in a deviated well, dip needs the survey's azimuths.", source.name)
        return np.column_stack([np.full((len(depth), 2), np.nan), down])
    return np.column_stack([density.horizontal_offsets(depth, **path), down])


def sensitivity(settings: GravitySettings, positions: Array, slab: float = density.SLAB) -> Array:
    """The fall in gravity over each interval for each g/cm3, in the well's beds."""
    heading = settings.dip_azimuth or 0.0
    return density.sensitivity(positions, dip=settings.dip, dip_azimuth=heading, slab=slab)


def densities(
    settings: GravitySettings, stations: Stations, constants: density.Constants
) -> tuple[Array, Array]:
    """Each interval's density and their covariance; NaN where there is none."""
    depth, positions, gravity, covariance, _ = stations
    fall = np.where(stations.tied, sensitivity(settings, positions, constants.slab), np.nan)
    return (
        density.interval_density(
            gravity,
            positions[:, 2],
            free_air=constants.free_air,
            sensitivity=fall,
            slab=constants.slab,
            surrounding=settings.surrounding_density or 0.0,
        ),
        density.density_covariance(
            gravity, depth, covariance, depth_sd=settings.depth_sd, sensitivity=fall
        ),
    )


def height(settings: GravitySettings) -> float:
    """The wellhead's height above sea level. A kilometre changes densities by 0.002 g/cm3."""
    heights = (settings.ground_elevation, settings.datum_elevation)
    return next((value for value in heights if value is not None), 0.0)
