"""Directional surveys: measured depth, inclination and azimuth at each station."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import InputError, Note, listed
from lithoflow.formats.datasets.locations import Position, of_station
from lithoflow.formats.source import Source
from lithoflow.formats.tables import Column, Table, TableOptions, read_tables
from lithoflow.formats.tables.depths import find_depth, own_reference, require_measured
from lithoflow.formats.tables.grid import is_value
from lithoflow.formats.tables.headers import header_key, words
from lithoflow.formats.tables.reader import first_sheet
from lithoflow.formats.tables.wells import (
    other_wells_error,
    rows_of_well,
    warn_of_unread_wells,
    well_column,
    wells_in,
)
from lithoflow.formats.units import convert, converts

Array = NDArray[np.float64]

_MD = (
    *("md", "measured depth", "meas depth", "md rkb", "depth md", "profundidade medida"),
    *("prof medida", "prof md", "pm", "depth", "dept", "profundidade", "prof"),
    *(
        "survey depth",
        "station depth",
        "profundidad",
        "teufe",
        "profondeur",
        "глубина",
        "井深",
        "测深",
    ),
)
_INCLINATION = (
    *("inclination", "inclinação", "inc", "incl", "inclin", "deviation", "devi", "dev"),
    *("hole angle", "drift", "desvio", "angle", "ângulo", "inclinación", "зенитный угол", "зенит"),
    *("井斜", "井斜角", "hdev", "sdev", "neigung", "inclinaison"),
)
_AZIMUTH = (
    *("azimuth", "azimute", "azi", "azim", "az", "azm", "hazi", "azim gn", "azim tn"),
    *("azimuth grid", "grid azimuth", "azimuth true", "true azimuth", "direction", "direção"),
    *("azimut", "азимут", "方位", "方位角", "bearing"),
)
# Words that may stand beside the name of an angle.
_BESIDE = frozenset(
    {"grid", "true", "mag", "magnetic", "north", "gn", "tn", "corrected", "corr", "hole", "well"}
    | {"borehole", "survey", "angle", "drift", "deg", "degrees", "measured", "g", "t"}
)
_SHALLOW, _UPRIGHT = 300.0, 3.0  # m, degrees
_INCOMPLETE = "leaves this station incomplete. Fill or remove the row."
_QUADRANT = re.compile(r"([NS]) ?(\d+(?:\.\d+)?)°? ?([EW])", re.I)


class Survey(NamedTuple):
    """Stations by increasing depth in m, with angles in degrees and azimuths from 0 to 360."""

    md: Array
    inclination: Array
    azimuth: Array
    notes: list[Note]
    datum: float | None = None
    """The height of the depth datum above sea level, if a title gives it."""
    tvd: Array | None = None
    """The file's own TVD of each station, if it has one."""
    has_azimuth: bool = True
    """If not, every azimuth is 0: the stations give TVD, but no position."""
    start: Position | None = None
    """The map coordinates of the first station, if the file has them."""

    @property
    def tie_in_tvd(self) -> float | None:
        """The file's TVD of the first station, where the hole above need not be vertical."""
        if self.tvd is None or (self.md[0] < _SHALLOW and self.inclination[0] < _UPRIGHT):
            return None
        return float(self.tvd[0]) if 0 < self.tvd[0] <= self.md[0] + 1 else None


def read_survey(
    source: Source, options: TableOptions, depth_unit: str, well: Sequence[str] = ()
) -> Survey:
    """The survey of the well with these names.

    ``depth_unit`` is used, and reported, where the file states none.
    """
    table = _of_one_well(read_tables(source, options, is_survey), well)
    table = _without_remarks(table)
    table.check_names("md", "inclination", "azimuth", "well")
    depth = require_measured(table, "md", _MD, position=1)
    tilt = _angle(table, "inclination", _INCLINATION, 2) or table.require("inclination")
    heading = _azimuth_column(table)
    if not well_column(table):
        warn_of_unread_wells(table, [depth, tilt, heading])
    stated = depth.unit or table.stated_unit("m", "md")
    if not stated:
        _warn_of_other_lengths(table, depth, depth_unit)
    md = depth.numbers("m", assume=depth_unit)
    inclination = tilt.numbers("deg", assume="deg")
    for column, values in ((depth, md), (tilt, inclination)):
        _refuse(column, np.isnan(values), _INCOMPLETE)
    _refuse(depth, md < 0, "is negative. Give the depth along the hole, from the rig floor.")
    _refuse(tilt, (inclination < 0) | (inclination > 180), "is not from 0 to 180 degrees.")
    if "dip" in words(tilt.header) and inclination[md.argmin()] > 45:
        text = (
            f"{tilt} is taken as the angle from vertical. If 90 is straight down, give 90 less it."
        )
        table.note("warning", text)
    azimuth = _azimuths(heading, inclination) if heading else np.zeros(len(md))
    stations = np.column_stack([md, inclination, azimuth])
    rows = _going_down(depth, stations)
    md, inclination, azimuth = stations[rows].T.copy()
    unit = stated or depth_unit
    datum = table.said.datum(unit)
    if datum is None and table.said.well in ((), table.general.well):
        datum = table.general.datum(unit)
    tvd = _own_tvd(table, unit)
    tvd = None if tvd is None else tvd[rows]
    start = of_station(table, int(rows[0]))
    return Survey(md, inclination, azimuth, table.notes, datum, tvd, heading is not None, start)


def survey_wells(source: Source, options: TableOptions) -> list[str]:
    """The wells that a file of surveys names."""
    return wells_in(read_tables(source, options, is_survey))


def is_survey(table: Table) -> bool:
    """Whether a table is headed as a survey. With no azimuth, it must hold only depths besides."""
    if not table.has_header or not (depth := find_depth(table, "md", _MD, "MD")):
        return False
    if not (tilt := _angle(table, "inclination", _INCLINATION)):
        return False
    others = table.without(filter(None, [depth, tilt, well_column(table)])).columns
    return bool(_angle(table, "azimuth", _AZIMUTH)) or all(map(own_reference, others))


def _azimuth_column(table: Table) -> Column | None:
    column = _angle(table, "azimuth", _AZIMUTH, 3)
    if column is None or not any(column.texts()):
        text = (
            "no azimuth is given, so the well is taken not to turn. It has a TVD, but no position."
        )
        table.note("assumed", text)
        return None
    bearings = [_QUADRANT.fullmatch(text) for text in column.texts()]
    cells = [_degrees(b) if b else cell for b, cell in zip(bearings, column.cells, strict=True)]
    return replace(column, cells=cells)


def _degrees(bearing: re.Match[str]) -> float:
    """The azimuth of a bearing such as ``S 30 W``."""
    from_north = float(bearing[2]) if bearing[1] in "Nn" else 180 - float(bearing[2])
    return from_north if bearing[3] in "Ee" else 360 - from_north


def _azimuths(column: Column, inclination: Array) -> Array:
    azimuth = column.numbers("deg", assume="deg")
    # A vertical hole has no direction, and reports often leave it blank.
    azimuth[np.isnan(azimuth) & (inclination == 0)] = 0.0
    _refuse(column, np.isnan(azimuth), _INCOMPLETE)
    _refuse(column, (azimuth < -180) | (azimuth > 360), "is not from -180 to 360 degrees.")
    return azimuth % 360


def _warn_of_other_lengths(table: Table, depth: Column, assumed: str) -> None:
    """Offsets in feet suggest depths in feet, but map coordinates often differ from them."""
    for column in table.columns:
        unit = column.unit or ""
        if converts(unit, "m") and convert(1.0, unit, "m") != convert(1.0, assumed, "m"):
            text = f"{depth} is read in {assumed}, but {column} is in {unit}."
            table.note("warning", f"{text} Put the depth's unit in its header.")
            return


def _of_one_well(tables: list[Table], well: Sequence[str]) -> Table:
    if well or tables[0].options.well:
        parts, _ = rows_of_well(tables, well)
        if not parts:
            raise other_wells_error(tables, well)
    elif len(names := wells_in(parts := tables)) > 1:
        cause = f"this survey has several wells ({listed(names)}). Choose one with `well`."
        raise InputError(cause, tables[0].name)
    return first_sheet(sorted(parts, key=_is_planned))


def _is_planned(table: Table) -> bool:
    return re.search("plan|propos|prognos|design", table.sheet or "", re.I) is not None


def _without_remarks(table: Table) -> Table:
    """Reports note casing shoes and targets on rows of their own, between the stations."""
    rows = list(zip(*(column.cells for column in table.columns), strict=True))
    lone = {
        row
        for row, cells in enumerate(rows)
        if cells.count("") == len(cells) - 1 > 0 and not any(map(is_value, cells))
    }
    if not lone or len(lone) == len(rows):
        return table
    table.note("info", f"skipped {len(lone)} remark(s) among the stations.", table.lines[min(lone)])
    return table.select([row for row in range(len(rows)) if row not in lone])


def _angle(
    table: Table, key: str, aliases: Sequence[str], position: int | None = None
) -> Column | None:
    """The column by its header, or else by that without words such as Grid. North is no matter."""
    table = replace(table, columns=[_without_north(column) for column in table.columns])
    if column := table.find(key, *aliases, position=position):
        return column
    for column in table.columns:
        kept = [word for word in words(f"{column.group} {column.name}") if word not in _BESIDE]
        if "".join(kept) in map(header_key, aliases):
            return column.known_as(key)
    return None


def _without_north(column: Column) -> Column:
    """The brackets of ``Azimuth (grid)`` hold no unit."""
    if header_key(column.unit or "") not in ("grid", "true", "mag", "magnetic", "gn", "tn"):
        return column
    return replace(column, name=f"{column.name} {column.unit}", unit=None)


def _own_tvd(table: Table, unit: str) -> Array | None:
    """A fault in a column that is only a check stops nothing."""
    quiet = replace(table, options=replace(table.options, columns={}, units={}))
    try:
        column = find_depth(
            quiet.select(range(len(table.lines)), notes=[]), "tvd", ("depth",), "TVD"
        )
        return replace(column, unit=column.unit or unit).numbers("m") if column else None
    except InputError:
        return None


def _refuse(column: Column, wrong: NDArray[np.bool_], problem: str) -> None:
    if wrong.any():
        raise column.error(int(wrong.argmax()), problem)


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
