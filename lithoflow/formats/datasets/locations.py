"""Places on a map, from a table of wells, a log's header, a survey or a boundary."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from lithoflow.errors import InputError, Note
from lithoflow.formats.logs.channels import Header
from lithoflow.formats.logs.nulls import to_number
from lithoflow.formats.source import Source
from lithoflow.formats.tables import Column, Table, TableOptions, read_table, read_tables
from lithoflow.formats.tables.missing import USUAL_NULLS, is_missing_word
from lithoflow.formats.tables.wells import well_column, well_names, wells_in
from lithoflow.formats.units import converts

DEGREES = "deg"

_HEADERS = {
    "x": (
        *("surface x", "surf x", "x coord", "x coordinate", "utm x", "x utm", "utm e", "utm e/w"),
        *("utm east", "utm easting", "map easting", "surface easting", "easting", "este"),
    ),
    "y": (
        *("surface y", "surf y", "y coord", "y coordinate", "utm y", "y utm", "utm n", "utm n/s"),
        *("utm north", "utm northing", "map northing", "surface northing", "northing", "norte"),
    ),
    "longitude": ("surface longitude", "surf lon", "surf long", "lon", "long", "lng", "longitud"),
    "latitude": ("surface latitude", "surf lat", "lat", "latitud"),
}
_MNEMONICS = {
    "x": "X XCOORD XWELL X_COORD UTMX UTME EAST EASTING",
    "y": "Y YCOORD YWELL Y_COORD UTMY UTMN NORTH NORTHING",
    "longitude": "LONG LON LONGITUDE SLON",
    "latitude": "LATI LAT LATITUDE SLAT",
}
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_WORDS = re.compile(r"deg(?:rees?)?|min(?:utes?)?|sec(?:onds?)?|º|(?<=\d)[dm](?= ?\d)")
_DASHES = re.compile(r"[\u2010-\u2015\u2212\uff0d]")
_LEAST_ON_A_MAP = 50_000  # a survey's smaller northings are offsets from the wellhead


class Position(NamedTuple):
    """East and north, as written. The unit is DEGREES, a length, or empty if none is stated."""

    x: float
    y: float
    unit: str


class Located(NamedTuple):
    """A row of a table of locations."""

    well: str
    line: int
    position: Position


def read_locations(source: Source, options: TableOptions) -> tuple[list[Located], list[Note]]:
    """Each row's positions: one in degrees, one on a map, or both."""
    found, notes = [], []
    for table in read_tables(source, options, is_locations):
        table.check_names("well", *_HEADERS)
        names = well_names(table, well_column(table, 1) or table.require("well"))
        for positions in _positions(table, first_column=2):
            rows = zip(names, table.lines, positions, strict=True)
            found += [Located(name, line, at) for name, line, at in rows if name and is_place(at)]
        notes += table.notes
    return found, notes


def read_boundary(source: Source, options: TableOptions) -> tuple[list[Position], list[Note]]:
    """The corners of one polygon, in order."""
    table = read_table(source, options)
    table.check_names(*_HEADERS)
    corners = _positions(table, first_column=1)[0]
    for row, (line, corner) in enumerate(zip(table.lines, corners, strict=True)):
        if np.isnan(corner.x + corner.y):
            raise InputError("this corner lacks a coordinate. Fill or remove it.", table.name, line)
        if corner == corners[0] and 2 < row < len(corners) - 1:
            cause = "the boundary closes here, but more rows follow. Give one polygon to a file."
            raise InputError(cause, table.name, line)
    if len(set(corners)) < 3:
        raise InputError("a boundary needs three corners or more.", table.name)
    return corners, table.notes


def is_locations(table: Table) -> bool:
    """Whether a table has wells and coordinates, and few rows to a well."""
    if not (_pair(table, "x", "y") or _pair(table, "longitude", "latitude")):
        return False
    return bool(well_column(table)) and 2 * len(wells_in([table])) > len(table.lines)


def is_place(position: Position) -> bool:
    """Whether both coordinates are there. Zero for both stands for unknown."""
    return not np.isnan(position.x + position.y) and (position.x, position.y) != (0, 0)


def of_station(table: Table, row: int) -> Position | None:
    """Where one station of a survey is, if the survey has map coordinates. Faults stop nothing."""
    with suppress(InputError):
        if pair := _pair(table.select([row], notes=[]), "x", "y"):
            (at,) = _on_map(*pair)
            return at if min(abs(at.x), abs(at.y)) > _LEAST_ON_A_MAP and is_place(at) else None
    return None


def in_header(header: Header) -> list[Position]:
    """The positions that a log's header gives."""
    x, y, longitude, latitude = (
        next((header[name] for name in names.split() if name in header), ("", ""))
        for names in _MNEMONICS.values()
    )
    east, north = (to_number(text.replace(",", ".")) or np.nan for text, _ in (x, y))
    found = [Position(degrees(longitude[0]), degrees(latitude[0]), DEGREES)]
    if {east, north}.isdisjoint(USUAL_NULLS) and max(abs(east), abs(north)) > 360:
        found.insert(0, Position(east, north, x[1] if converts(x[1], "m") else ""))
    return list(filter(is_place, found))


def degrees(text: str) -> float:
    """An angle such as ``-97.44`` or ``97° 26' 33" W``; NaN if it is none."""
    text = _WORDS.sub(" ", _DASHES.sub("-", text.lower())).strip()
    text = re.sub(r"(?<=\d)s(?= ?[nsew]$)", " ", text)  # seconds, and not south
    parts = [float(part.replace(",", ".")) for part in _NUMBER.findall(text)]
    side = "".join(re.findall("[a-z]", text))
    is_side = side in ("", "n", "s", "e", "w", "north", "south", "east", "west")
    if not (is_side and 1 <= len(parts) <= 3 and parts[0] <= 360):
        return np.nan
    if any(part > 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        return np.nan
    is_negative = text.startswith(("-", "(")) or text.endswith("-")
    sign = -1 if is_negative or side.startswith(("s", "w")) else 1
    return sign * sum(part / 60.0**place for place, part in enumerate(parts))


def _pair(table: Table, east: str, north: str) -> tuple[Column, Column] | None:
    x, y = (table.find(key, *_HEADERS[key]) for key in (east, north))
    return (x, y) if x and y else None


def _positions(table: Table, first_column: int) -> list[list[Position]]:
    """The rows' positions on a map, and those in degrees, as far as the table has each."""
    on_map, in_degrees = _pair(table, "x", "y"), _pair(table, "longitude", "latitude")
    if not (on_map or in_degrees):
        on_map = (
            table.require("x", *_HEADERS["x"], position=first_column),
            table.require("y", *_HEADERS["y"], position=first_column + 1),
        )
    found = [_on_map(*on_map)] if on_map else []
    if in_degrees:
        longitude, latitude = in_degrees
        angles = zip(_angles(longitude), _angles(latitude), strict=True)
        found.append([Position(x, y, DEGREES) for x, y in angles])
    return found


def _on_map(east: Column, north: Column) -> list[Position]:
    unit = east.unit or north.unit or ""
    if converts(unit, "m"):
        x, y = (column.numbers(unit, assume=unit) for column in (east, north))
    else:
        x, y, unit = east.numbers(), north.numbers(), ""
        if not (np.abs([x, y]) > 180).any() and np.nansum(np.abs([x, y])):
            text = f"{east} and {north} are so small that they are taken as longitude and "
            text += "latitude. Name them so in `columns`, or give their `units`."
            east.table.note("warning", text)
            unit = DEGREES
    return [Position(*pair, unit) for pair in zip(x.tolist(), y.tolist(), strict=True)]


def _angles(column: Column) -> Sequence[float]:
    texts = column.texts()
    angles = [np.nan if text in column.table.options.nulls else degrees(text) for text in texts]
    for row in np.flatnonzero(np.isnan(angles)).tolist():
        text = texts[row]
        is_null = text in column.table.options.nulls or to_number(text) in USUAL_NULLS
        if text and not (is_null or is_missing_word(text)):
            raise column.error(row, "is not an angle such as -97.44 or 97 26 33 W.")
    is_west = re.search(r"\bw(est)?\b", column.header, re.I)
    is_south = re.search(r"\bs(outh)?\b", column.header, re.I)
    is_signed = re.search(r"\b(e|east|n|north)\b", column.header, re.I)
    return [-abs(a) for a in angles] if (is_west or is_south) and not is_signed else angles
