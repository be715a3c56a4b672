"""Directional surveys: measured depth, inclination and azimuth at each station."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import InputError, Note, listed
from lithoflow.formats.source import Source
from lithoflow.formats.tables import Column, Table, TableOptions, read_tables
from lithoflow.formats.tables.depths import find_depth, require_measured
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

Array = NDArray[np.float64]

_MD = (
    *("md", "measured depth", "meas depth", "md rkb", "depth md", "profundidade medida"),
    *("prof medida", "prof md", "pm", "depth", "dept", "profundidade", "prof"),
    *("survey depth", "station depth", "profundidad", "глубина", "井深", "测深"),
)
_INCLINATION = (
    *("inclination", "inclinação", "inc", "incl", "inclin", "deviation", "devi", "dev"),
    *("hole angle", "drift", "desvio", "angle", "ângulo", "inclinación", "зенитный угол", "зенит"),
    *("井斜", "井斜角", "hdev", "sdev"),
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
    columns = (
        require_measured(table, "md", _MD, position=1),
        _angle(table, "inclination", _INCLINATION, 2) or table.require("inclination"),
        _angle(table, "azimuth", _AZIMUTH, 3) or table.require("azimuth"),
    )
    if not well_column(table):
        warn_of_unread_wells(table, columns)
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
    rows = _going_down(columns[0], stations)
    md, inclination, azimuth = stations[rows].T.copy()
    unit = columns[0].unit or table.stated_unit("m", "md") or depth_unit
    datum = table.said.datum(unit)
    if datum is None and table.said.well in ((), table.general.well):
        datum = table.general.datum(unit)
    tvd = _own_tvd(table, unit)
    return Survey(md, inclination, azimuth, table.notes, datum, None if tvd is None else tvd[rows])


def survey_wells(source: Source, options: TableOptions) -> list[str]:
    """The wells that a file of surveys names."""
    return wells_in(read_tables(source, options, is_survey))


def is_survey(table: Table) -> bool:
    """Whether a table is headed as a survey. Tops and dipmeter picks have an azimuth of dip."""
    return bool(
        table.has_header
        and find_depth(table, "md", _MD, "MD")
        and _angle(table, "inclination", _INCLINATION)
        and _angle(table, "azimuth", _AZIMUTH)
    )


def _of_one_well(tables: list[Table], well: Sequence[str]) -> Table:
    if well or tables[0].options.well:
        parts, _ = rows_of_well(tables, well)
        if not parts:
            raise other_wells_error(tables, well)
    elif len(names := wells_in(parts := tables)) > 1:
        cause = f"this survey has several wells ({listed(names)}). Choose one with `well`."
        raise InputError(cause, tables[0].name)
    return first_sheet(sorted(parts, key=lambda part: "plan" in (part.sheet or "").lower()))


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
