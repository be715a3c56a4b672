"""Formation tops, from a table with a row for each pick or a column for each zone."""

import math
import re
from dataclasses import replace
from itertools import pairwise
from pathlib import PurePath

from lithoflow.errors import InputError, Note
from lithoflow.formats.datasets.zone_sequence import Pick, Top, zone_boundaries
from lithoflow.formats.logs.las.sections import is_las
from lithoflow.formats.logs.las.tops import has_tops, tops_table
from lithoflow.formats.source import Source
from lithoflow.formats.tables import Column, Table, TableOptions, read_table
from lithoflow.formats.tables.grid import is_value
from lithoflow.formats.tables.headers import header_key, unit_after, words
from lithoflow.formats.tables.options import NO_OPTIONS
from lithoflow.formats.tables.wells import (
    IDENTIFIER_HEADERS,
    WELL_HEADERS,
    check_blocks,
    well_names,
)
from lithoflow.formats.units import converts, is_unit

__all__ = ["Top", "looks_like_tops", "read_tops", "states_depth_unit"]

_ZONE = (
    *("zone", "zone name", "zona", "formation", "formation name", "formação", "surface"),
    *("surface name", "superfície", "horizon", "horizonte", "marker", "marker name", "marco"),
    *("top name", "pick name", "form", "fm", "strat unit", "lithostrat unit", "lsu name"),
    *("unidade", "layer", "camada", "member", "membro", "reservoir", "reservatório"),
)
_VAGUE_ZONE = ("name", "nome", "unit", "pick", "tops", "top", "topo")
_DEPTH = (
    *("top md", "md top", "topo md", "top depth md", "md", "measured depth", "depth md", "md rkb"),
    *("profundidade medida", "top depth", "depth top", "profundidade do topo", "prof topo"),
    *("profundidade topo", "lsu top depth", "top", "topo", "depth", "dept", "profundidade"),
    *("prof", "from", "de"),
)
_BASE = (
    *("base md", "md base", "bottom md", "base depth", "bottom depth", "depth base", "base"),
    *("profundidade da base", "profundidade base", "prof base", "lsu bottom depth", "bottom"),
    *("bot", "to", "até"),
)
_QUALIFIER = ("qlf", "qualificador")
# Words of the headers that stand beside the zones in a table with a row for each well.
_NOT_ZONES = re.compile(
    r"x|y|z|kb|rkb|kbe|df|gl|rt|tvd|tvdss|twt|uwi|api|id|lat|lon|long|year|ano|date|data|md|depth"
    r"|profundidade|index|unnamed0|comments?|remarks?|notes?|field|campo|operator|status"
    r"|.*(easting|northing|latitude|longitude|elevation|elevacao|coord|datum|waterdepth).*"
    r"|.*(thickness|espessura|tvd|tvdss)|utm.*|cota.*"
)
# Words of a file's name or of a header which say that the rows are boundaries.
_BOUNDARY_WORDS = frozenset(
    {"top", "tops", "topo", "topos", "base", "bottom", "pick", "picks", "marker", "markers"}
    | {"marco", "surface", "superficie", "horizon", "horizonte"}
)
# Words and units of what is measured at a point in a well.
_MEASURED = re.compile(
    r"press(ure|ao)?|mobili(ty|dade)|temp(eratur[ea])?|c?por|poro(sity|sidade)?|phi[et]?"
    r"|c?k[hv]|perm(eability|eabilidade)?|sw|satura(tion|cao)|densi(ty|dade)|salini(ty|dade)"
    r"|toc|gr|rhob|nphi|dt|vp|vs|samples?|amostra|plug|(pre)?test"
)
_MEASURED_UNITS = ("MPa", "degC", "g/cm3", "fraction", "ohm.m", "us/ft", "gAPI", "ppm", "mGal")
_MOST_REPEATS = 0.2  # the share of picks that may name the same zone as the pick above


def read_tops(
    source: Source, options: TableOptions, depth_unit: str
) -> tuple[list[Top], list[Note]]:
    """The boundaries of each well's zones, from the top down, one for each depth.

    ``depth_unit`` is used, and reported, where the file states none.
    """
    table = _read(source, options)
    return zone_boundaries(_picks(table, depth_unit), table), table.notes


def states_depth_unit(source: Source, options: TableOptions = NO_OPTIONS) -> bool:
    """Whether the file or the options fix the unit, so that `read_tops` assumes none."""
    table = _read(source, options)
    pairs = zip(_picks(table, "m"), _picks(table, "ft"), strict=True)
    return all(one.depth == other.depth for one, other in pairs)


def looks_like_tops(source: Source) -> bool:
    """Whether a file found in a folder is a table of tops, and not of measurements."""
    if is_las(source.data):
        return has_tops(source)
    try:
        table = read_table(source)
        picks = _picks(table, "m")
        if table.has_header and _find_zone(table) is None:
            return bool(re.search("top|pick|marker|zon|forma", source.name.lower()))
        if table.has_header and _holds_measurements(table, picks):
            return False
    except InputError:
        return False
    if not table.has_header:
        return len(table.columns) <= 4 and not any(is_value(pick.name) for pick in picks)
    # Logs and cores may carry a zone column too, but repeat each name for many rows.
    return 2 * len({(pick.well, pick.name) for pick in picks}) > len(picks)


def _holds_measurements(table: Table, picks: list[Pick]) -> bool:
    """Whether the rows are points, such as pressure tests, each labelled with the zone it is in.

    Tops may have a zone's mean porosity beside them, so a table that calls itself tops is believed.
    """
    depth, zone = table.find("depth", *_DEPTH), _find_zone(table)
    if depth is None or zone is None:
        return False
    titles = f"{PurePath(table.name).stem} {zone.name} {depth.name}"
    if not _BOUNDARY_WORDS.isdisjoint(words(titles)):
        return False
    others = [
        column
        for column in table.columns
        if column.number not in (depth.number, zone.number)
        and _is_numeric(column)
        and not _NOT_ZONES.fullmatch(header_key(_without_unit(column).name))
    ]
    if any(map(_is_measured, others)):
        return True
    downward = sorted(picks, key=lambda pick: (pick.well or "", pick.depth))
    repeats = sum((a.well, a.name) == (b.well, b.name) for a, b in pairwise(downward))
    return bool(others) and repeats > _MOST_REPEATS * len(picks)


def _is_measured(column: Column) -> bool:
    if any(map(_MEASURED.fullmatch, words(column.name))):
        return True
    return any(converts(column.unit or "", unit) for unit in _MEASURED_UNITS)


def _read(source: Source, options: TableOptions) -> Table:
    return tops_table(source, options) if is_las(source.data) else read_table(source, options)


def _picks(table: Table, depth_unit: str) -> list[Pick]:
    table.check_names("well", "zone", "depth", "base", "qualifier")
    well = table.find(
        "well", *WELL_HEADERS, *IDENTIFIER_HEADERS, position=_positions(table).get("well")
    )
    check_blocks(table, well)
    zone = _find_zone(table)
    is_wide = table.has_header and not table.find("depth", *_DEPTH)
    if is_wide and well and not zone:
        picks = _zones_across(table, well, depth_unit)
    elif is_wide and zone and not well and len(_depth_columns(table, zone)) > 1:
        picks = _wells_across(table, zone, depth_unit)
    else:
        picks = _long_picks(table, well, depth_unit)
    if not picks:
        raise InputError("no top in this table has a depth. Check 'columns'.", table.name)
    return picks


def _is_numeric(column: Column) -> bool:
    cells = [cell for cell in column.cells if cell != ""]
    return 2 * sum(map(is_value, cells)) > len(cells)


def _positions(table: Table) -> dict[str, int]:
    """What the columns are where there is no header, going by which of them hold numbers."""
    if table.has_header:
        return {}
    shape = "".join("9" if _is_numeric(column) else "a" for column in table.columns)
    names = {
        "a9": "zone depth",
        "9a": "depth zone",
        "aa9": "well zone depth",
        "9a9": "well zone depth",
        "a9a": "well depth zone",
        "a99": "zone depth base",
        "99a": "depth base zone",
        "aa99": "well zone depth base",
        "9a99": "well zone depth base",
    }.get(shape, "")
    return {name: position for position, name in enumerate(names.split(), 1)}


def _find_zone(table: Table) -> Column | None:
    if zone := table.find("zone", *_ZONE, position=_positions(table).get("zone")):
        # Beside nothing but wells, a column of numbers called Reservoir is that zone's top.
        named = "zone" in table.options.columns or table.find("depth", *_DEPTH)
        return zone if named or not _is_numeric(zone) else None
    vague = (
        column for key in _VAGUE_ZONE for column in table.columns if words(column.name) == [key]
    )
    return next((column for column in vague if not _is_numeric(column)), None)


def _depths(column: Column, depth_unit: str) -> list[float]:
    depths = column.numbers("m", assume=depth_unit)
    if (depths < 0).any():
        raise column.error(
            int((depths < 0).argmax()), "is negative. Give measured depths, not elevations."
        )
    return [float(depth) for depth in depths]


def _long_picks(table: Table, well: Column | None, depth_unit: str) -> list[Pick]:
    positions = _positions(table)
    zone = _find_zone(table) or table.require("zone")
    aliases = [alias for alias in _DEPTH if header_key(alias) != header_key(zone.name)]
    depth = table.require("depth", *aliases, position=positions.get("depth"))
    if header_key(zone.name) != "unit":
        depth = _with_row_unit(depth)
    base = table.find("base", *_BASE, position=positions.get("base"))
    qualifier = table.find("qualifier", *_QUALIFIER)
    blank = [""] * len(table.lines)
    bases = [math.nan] * len(blank)
    if base:
        bases = _depths(replace(base, unit=base.unit or depth.unit), depth_unit)
        depth = replace(depth, unit=depth.unit or base.unit)
    rows = zip(
        well_names(table, well),
        zone.texts(),
        _depths(depth, depth_unit),
        bases,
        [text.upper() for text in qualifier.texts()] if qualifier else blank,
        table.lines,
        strict=True,
    )
    picks = [Pick(*row) for row in rows]
    for row, pick in enumerate(picks):
        if not pick.name and not math.isnan(pick.depth):
            raise zone.error(row, "should name the zone.")
        if base and pick.base < pick.depth:
            raise base.error(row, "is above the top of its zone. Correct one of the two.")
    if empty := [pick for pick in picks if math.isnan(pick.depth)]:
        text = (
            f"skipped {len(empty)} top(s) with no depth, the first being '{empty[0].name}'. The "
            "zone above each runs on to the next pick."
        )
        table.note("warning", text, empty[0].line)
    return [pick for pick in picks if not math.isnan(pick.depth)]


def _with_row_unit(depth: Column) -> Column:
    """Databases export the unit as a column of its own."""
    column = depth.table.find("depth unit", "depth uom", "md unit", "uom", "unit", "units")
    units = [text.lower() for text in column.texts()] if column and not depth.unit else []
    if not column or not units or not all(map(is_unit, units)):
        return depth
    for row, unit in enumerate(units):
        if unit != units[0]:
            raise column.error(row, f"differs from '{units[0]}' above. Use one unit in a file.")
    return replace(depth, unit=units[0])


def _depth_columns(table: Table, names: Column) -> list[Column]:
    """The columns of a wide table that hold tops, each headed by a zone or a well."""
    others = [_without_unit(column) for column in table.columns if column.number != names.number]
    kept = [
        column
        for column in others
        if column.name
        and not _NOT_ZONES.fullmatch(header_key(column.name))
        and any(map(is_value, column.cells))
    ]
    if ignored := [str(column) for column in others if column not in kept]:
        table.note("info", f"not read as tops: {', '.join(ignored)}.")
    return [column.known_as("depth") for column in kept]


def _zones_across(table: Table, well: Column, depth_unit: str) -> list[Pick]:
    names = well_names(table, well)
    if len(set(names)) < len(names):
        # Several rows for a well mean a row for each pick, under headers that we do not know.
        return _long_picks(table, well, depth_unit)
    return [
        Pick(name, column.name, depth, math.nan, "", line)
        for column in _depth_columns(table, well)
        for name, depth, line in zip(names, _depths(column, depth_unit), table.lines, strict=True)
        if not math.isnan(depth)
    ]


def _wells_across(table: Table, zone: Column, depth_unit: str) -> list[Pick]:
    names = zone.texts()
    if "" in names:
        raise zone.error(names.index(""), "should name the zone.")
    return [
        Pick(column.name, name, depth, math.nan, "", line)
        for column in _depth_columns(table, zone)
        for name, depth, line in zip(names, _depths(column, depth_unit), table.lines, strict=True)
        if not math.isnan(depth)
    ]


def _without_unit(column: Column) -> Column:
    """``Hugin_m`` and ``Hugin MD`` are the zone Hugin, but ``Sand M`` and ``Sand_F`` are sands."""
    name = re.sub(r"[\s_]+\(?MD\)?(?=$|_)", "", column.name)
    stem = re.sub(r"(_m|[\s_](ft|FT))$", "", name)
    unit = None if column.unit == "MD" else column.unit
    return replace(column, name=stem, unit=unit or unit_after(stem, name))
