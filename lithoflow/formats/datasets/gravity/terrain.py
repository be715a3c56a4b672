"""Terrain around a well: corrections by station, Hammer's compartments, or a grid."""

from collections.abc import Mapping, Sequence

import numpy as np

from lithoflow.errors import InputError
from lithoflow.formats.datasets.gravity.columns import (
    DEPTH,
    MOST_TERRAIN,
    STATION,
    TERRAIN,
    Array,
    complete,
    labels,
    refuse,
    small_gravity,
)
from lithoflow.formats.tables import Column, Table

_ELEVATION = ("elevation", "elev", "altitude", "cota", "z")


def corrections(table: Table, names: Sequence[str] | None, depths: Array, depth_unit: str) -> Array:
    """The correction in mGal of each station, found by its name or else its recorded depth."""
    table.check_names("well", "station", "depth", "terrain")
    values = small_gravity(table.require("terrain", *TERRAIN), MOST_TERRAIN)
    if names and (station := table.find("station", *STATION)):
        matches = np.array(names)[:, None] == labels(station)
    else:
        listed = complete(table.require("depth", *DEPTH), "m", depth_unit)
        matches = np.abs(depths[:, None] - listed) < 0.005
    for depth, rows in zip(depths, matches, strict=True):
        if (count := len(set(values[rows]))) != 1:
            cause = f"the station at {depth:g} m has {count} corrections here, and needs one."
            raise InputError(cause, table.name)
    return np.asarray(values[matches.argmax(axis=1)])


def compartments(table: Table, counts: Mapping[str, int], unit: str) -> tuple[list[str], Array]:
    """The zone and the elevation in m of each compartment. ``counts`` is how many a zone has."""
    table.check_names("well", "zone", "elevation")
    column = table.require("zone", "zona", "setor")
    zones = [zone.upper() for zone in column.texts()]
    known = f"{min(counts)} to {max(counts)}"
    refuse(column, ~np.isin(zones, list(counts)), f"is not one of Hammer's zones, {known}.")
    for zone in dict.fromkeys(zones):
        if zones.count(zone) != counts[zone]:
            problem = f"has {zones.count(zone)} rows, and needs {counts[zone]}: one a compartment."
            raise column.error(zones.index(zone), problem)
    return zones, _elevations(table.require("elevation", *_ELEVATION), unit)


def grid(table: Table, unit: str) -> tuple[Array, Array]:
    """Rows of north, east and elevation in m, and the size of a cell north and east."""
    table.check_names("north", "east", "elevation")
    north = complete(table.require("north", "northing", "y", position=2), "m", unit)
    east = complete(table.require("east", "easting", "x", position=1), "m", unit)
    elevation = _elevations(table.require("elevation", *_ELEVATION, position=3), unit)
    cells = np.column_stack([north, east, elevation])
    steps = [np.diff(np.unique(axis)) for axis in cells.T[:2]]
    even = all(len(step) and np.ptp(step) < 0.02 * step.mean() for step in steps)
    nodes = (len(steps[0]) + 1) * (len(steps[1]) + 1)
    if not even or not nodes == len(cells) == len(np.unique(cells[:, :2], axis=0)):
        cause = "this is not a full, even grid. Give one row for every node of a rectangle."
        raise InputError(cause, table.name)
    size = np.array([step.mean() for step in steps])
    if size.min() < 0.1:
        cause = f"the nodes are {size.min():.2g} m apart. Give map coordinates, not degrees."
        raise InputError(cause, table.name)
    return cells, size


def _elevations(column: Column, unit: str) -> Array:
    values = complete(column, "m", unit)
    # Elevation models also mark their voids with numbers that are no usual null, such as 32767.
    void = (values < -11000) | (values > 9000)
    refuse(column, void, "is no elevation on Earth. Fill the void, or check the unit.")
    return values
