"""Directional surveys: measured depth, inclination and azimuth at each station."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import InputError, Note
from lithoflow.formats.source import Source
from lithoflow.formats.tables import Column, Table, TableOptions, read_table

Array = NDArray[np.float64]

_MD = (
    *("md", "measured depth", "meas depth", "md rkb", "depth md", "profundidade medida"),
    *("prof medida", "prof md", "pm", "depth", "dept", "profundidade", "prof"),
)
_INCLINATION = (
    *("inclination", "inclinação", "inc", "incl", "inclin", "deviation", "devi", "dev"),
    *("hole angle", "drift", "desvio", "angle", "ângulo"),
)
_AZIMUTH = (
    *("azimuth", "azimute", "azi", "azim", "az", "azm", "hazi", "azim gn", "azim tn"),
    *("azimuth grid", "grid azimuth", "azimuth true", "true azimuth", "direction", "direção"),
)


class Survey(NamedTuple):
    """Stations by increasing depth in m, with angles in degrees and azimuths from 0 to 360."""

    md: Array
    inclination: Array
    azimuth: Array
    notes: list[Note]


def read_survey(source: Source, options: TableOptions, depth_unit: str) -> Survey:
    """Read a survey. ``depth_unit`` is used, and reported, where the file states none."""
    table = read_table(source, options)
    table.check_names("md", "inclination", "azimuth")
    columns = (
        table.require("md", *_MD, position=1),
        table.require("inclination", *_INCLINATION, position=2),
        table.require("azimuth", *_AZIMUTH, position=3),
    )
    md = columns[0].numbers("m", assume=depth_unit)
    inclination, azimuth = (column.numbers("deg", assume="deg") for column in columns[1:])
    # A vertical hole has no direction, and reports often leave it blank.
    azimuth[np.isnan(azimuth) & (inclination == 0)] = 0.0
    stations = np.column_stack([md, inclination, azimuth])
    for column, values in zip(columns, stations.T, strict=True):
        _refuse(column, np.isnan(values), "leaves this station incomplete. Fill or remove the row.")
    _refuse(columns[0], md < 0, "is negative. Give the depth along the hole, from the rig floor.")
    _refuse(columns[1], (inclination < 0) | (inclination > 180), "is not from 0 to 180 degrees.")
    _refuse(columns[2], (azimuth < -180) | (azimuth > 360), "is not from -180 to 360 degrees.")
    stations[:, 2] %= 360
    _check_single_well(table)
    md, inclination, azimuth = stations[_going_down(columns[0], stations)].T.copy()
    return Survey(md, inclination, azimuth, table.notes)


def _refuse(column: Column, wrong: NDArray[np.bool_], problem: str) -> None:
    if wrong.any():
        raise column.error(int(wrong.argmax()), problem)


def _check_single_well(table: Table) -> None:
    well = table.find("well", "well name", "wellbore", "uwi", "poço")
    if well and len(names := sorted(set(well.texts()) - {""})) > 1:
        raise InputError(
            f"this survey has several wells ('{names[0]}', '{names[1]}'). Give each its own file.",
            table.name,
        )


def _going_down(depth: Column, stations: Array) -> NDArray[np.intp]:
    """The rows to keep, from the top down. Any other disorder is likely a mistyped depth."""
    steps = np.diff(stations, axis=0)
    repeated = np.r_[False, (steps == 0).all(axis=1)]
    upward = len(stations) > 2 and (steps[:, 0] <= 0).all()
    backward = np.r_[False, steps[:, 0] == 0 if upward else steps[:, 0] <= 0]
    _refuse(depth, backward & ~repeated, "is not deeper than the station before. Correct the row.")
    if repeated.any():
        line = depth.table.lines[int(repeated.argmax())]
        depth.table.note("info", f"skipped {repeated.sum()} repeated station(s).", line)
    return np.flatnonzero(~repeated)[:: -1 if upward else 1]
