"""A gravity meter's readings, and its calibration table."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import InputError, Note
from lithoflow.formats.datasets.gravity.columns import (
    DEPTH,
    MOST_TERRAIN,
    STATION,
    TERRAIN,
    Array,
    complete,
    filled,
    labels,
    read_well_table,
    refuse,
    small_gravity,
)
from lithoflow.formats.source import Source
from lithoflow.formats.tables import Column, Table, TableOptions, read_table
from lithoflow.formats.tables.headers import header_key

_COUNTER = ("counter", "counts", "counter reading", "dial", "contador")
_GRAVITY = ("gravity", "grav", "reading", "g", "leitura", "gravidade")
_METER = ("meter", "gravimeter", "instrument", "gravímetro")
_TIDE = ("tide", "tide correction", "maré")
_COUNT_UNITS = frozenset({"counts", "count", "cu", "uc", "counterunits"})
_MOST_TIDE, _MOST_ERROR = 0.4, 1.0  # mGal, as for a tie's tide and for reading_sd


@dataclass
class Readings:
    """A survey's rows as recorded."""

    in_counts: bool
    columns: dict[str, NDArray[np.generic]]
    """line, depth (m), value, and those present of station, run, meter, time (UTC), tvd (m),
    and tide, terrain and error (mGal)."""
    notes: list[Note]


def read_readings(
    source: Source,
    options: TableOptions,
    *,
    depth_unit: str,
    well: Sequence[str],
    timed: bool,
    zone: tzinfo | None,
    by_meter: bool = False,
) -> Readings:
    """Read meter readings, or if not ``timed`` stations that are already reduced."""
    table = read_well_table(source, options, well)
    table.check_names(
        *("well", "station", "depth", "tvd", "time", "date", "counter", "gravity"),
        *("run", "meter", "tide", "terrain", "error"),
    )
    depth = table.require("depth", *DEPTH)
    in_counts, values = _values(table)
    columns: dict[str, NDArray[np.generic]] = {"line": np.array(table.lines), "value": values}
    columns["depth"] = depths = complete(depth, "m", depth_unit)
    refuse(depth, depths < 0, "is negative. Give the depth along the hole.")
    if tvd := filled(table, "tvd", "true vertical depth"):
        columns["tvd"] = complete(tvd, "m", depth.unit or depth_unit)
    if timed:
        columns["time"] = _times(table, zone)
    for key, aliases in (("station", STATION), ("run", ("corrida",))):
        if column := filled(table, key, *aliases):
            columns[key] = labels(column)
    if timed and (meter := filled(table, "meter", *_METER)):
        if by_meter:
            columns["meter"] = labels(meter)
        elif len(set(meter.texts()) - {""}) > 1:
            text = f"{meter} names several meters, which are taken as one."
            table.note("warning", f"{text} List them as meters, under gravity.")
    for key, headers, most in (("tide", _TIDE, _MOST_TIDE), ("terrain", TERRAIN, MOST_TERRAIN)):
        if column := filled(table, key, *headers):
            columns[key] = small_gravity(column, most)
    if column := filled(table, "error", "sd", "standard error", "gravity sd", "erro"):
        columns["error"] = errors = small_gravity(column, _MOST_ERROR)
        refuse(column, errors <= 0, "is not above zero, as a standard error must be.")
    return Readings(in_counts, columns, table.notes)


def in_utc(time: datetime, zone: tzinfo | None) -> np.datetime64:
    """A time in UTC. Raises ValueError, with the rest of a sentence, if that is not known."""
    if time.tzinfo is None:
        if zone is None:
            raise ValueError(
                "has no time zone, which the tide depends on. Write it as in "
                "1990-11-12 14:30-03:00, or set time_zone under gravity."
            )
        time = time.replace(tzinfo=zone)
        if time.utcoffset() != time.replace(fold=1).utcoffset():
            raise ValueError("falls in a change of the clocks. Write it with its offset from UTC.")
    return np.datetime64(time.astimezone(UTC).replace(tzinfo=None), "us")


def read_calibration(
    source: Source, options: TableOptions
) -> tuple[Array, Array, Array, list[Note]]:
    """Counts, their mGal, and factors. A missing factor is the slope to the next row."""
    table = read_table(source, options)
    table.check_names("counter", "gravity", "factor")
    counter = table.require("counter", *_COUNTER, position=1)
    gravity = table.require("gravity", "mgal", "value", "value in mgal", "valor", position=2)
    counts = complete(counter)
    mgal = complete(gravity, "mGal" if gravity.unit else None)
    if len(counts) < 2:
        raise InputError("a calibration table needs two rows or more.", table.name)
    for column, values in ((counter, counts), (gravity, mgal)):
        refuse(column, np.diff(values, prepend=-np.inf) <= 0, "is not above the row before.")
    slopes = np.append(np.diff(mgal) / np.diff(counts), np.nan)
    if factor := table.find(
        "factor", "interval factor", "factor for interval", "fator", position=3
    ):
        stated = factor.numbers()
        refuse(factor, abs(stated / slopes - 1) > 0.01, "does not lead to the next row's mGal.")
        slopes = np.where(np.isnan(stated), slopes, stated)
    return counts, mgal, slopes, table.notes


def _values(table: Table) -> tuple[bool, Array]:
    """Whether the readings are in counts, and the readings."""
    if "gravity" not in table.options.columns and (counter := table.find("counter", *_COUNTER)):
        if other := table.find("gravity", *_GRAVITY):
            table.note("assumed", f"{counter} is used, and not {other}. See 'columns'.")
        return True, complete(counter)
    column = table.require("gravity", *_GRAVITY)
    if header_key(column.unit or "") in _COUNT_UNITS:
        return True, complete(column)
    if column.unit is None:  # counts taken for mGal would give wrong but believable densities
        cause = f"{column} states no unit. Give it as 'units: {{gravity: mGal}}', or as counts."
        raise InputError(cause, table.name)
    return False, complete(column, "mGal")


def _times(table: Table, zone: tzinfo | None) -> NDArray[np.datetime64]:
    date = table.find("date", "data")
    clock = table.find("time", "date time", "timestamp", "hora", "data hora")
    column = date or clock
    if column is None:
        raise InputError(
            "no column for time. Name it in 'columns', or write 'reduced: true' beside the file "
            "if these stations are already corrected for tide and drift.",
            table.name,
        )
    times = column.times(clock if date else None)
    if all(time and time.time() == datetime.min.time() for time in times):
        raise column.error(0, "has no time of day. Name that column in 'columns: {time: ...}'.")
    # A header such as "Time (UTC)" states the zone.
    in_header = any(c and header_key(c.unit or "") in ("utc", "gmt") for c in (date, clock))
    zone = UTC if in_header else zone
    return np.array([_time(column, row, time, zone) for row, time in enumerate(times)])


def _time(column: Column, row: int, time: datetime | None, zone: tzinfo | None) -> np.datetime64:
    if time is None:
        raise column.error(row, "needs a time. Fill or remove the row.")
    try:
        return in_utc(time, zone)
    except ValueError as error:
        raise column.error(row, str(error)) from None
