"""Formation tops, from a table, the sheets of a workbook or a LAS 3.0 file."""

import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import PurePath
from statistics import median

from lithoflow.errors import InputError, Note
from lithoflow.formats.datasets.picks import read_picks
from lithoflow.formats.datasets.tops_columns import depth_column, find_zone
from lithoflow.formats.datasets.wide_picks import is_beside_zones
from lithoflow.formats.datasets.zone_sequence import Pick, Top, zone_boundaries
from lithoflow.formats.logs.las.sections import is_las
from lithoflow.formats.logs.las.tops import has_tops, tops_table
from lithoflow.formats.source import Source
from lithoflow.formats.tables import Column, Table, TableOptions, read_tables
from lithoflow.formats.tables.grid import is_value
from lithoflow.formats.tables.headers import words
from lithoflow.formats.tables.options import NO_OPTIONS
from lithoflow.formats.tables.reader import report_unread
from lithoflow.formats.tables.wells import are_only_sheets, other_wells_error, own_names
from lithoflow.formats.units import converts

__all__ = [
    "Top",
    "are_tops",
    "first_unnamed_sheet",
    "is_refused",
    "looks_like_tops",
    "read_tops",
    "states_depth_unit",
]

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
_COVER = re.compile(r":|\b(?:job|date|client|company|operator|field|report|version)\b", re.I)
_SAME_DATUM = 0.5  # m


def read_tops(
    source: Source, options: TableOptions, depth_unit: str
) -> tuple[list[Top], list[Note]]:
    """The boundaries of each well's zones, from the top down, one for each depth.

    ``depth_unit`` is used, and reported, where the file states none.
    """
    tables = _read(source, options)
    found = _once_for_each_well([(table, read_picks(table, depth_unit)) for table in tables])
    if options.well:
        names = {pick.well for _, picks in found for pick in picks if pick.well}
        if names and not (ours := own_names(names, [options.well])):
            raise other_wells_error(tables, [options.well])
        found = [
            (table, [pick._replace(well=None) for pick in picks if not names or pick.well in ours])
            for table, picks in found
        ]
    tops = []
    for (table, picks), own in zip(found, zone_boundaries(found), strict=True):
        datums = _datums(table, picks, depth_unit)
        tops += [top._replace(datum=datums[top.well]) for top in own]
    return tops, tables[0].notes


def first_unnamed_sheet(
    source: Source, options: TableOptions, names: Sequence[str], well: Sequence[str]
) -> str | None:
    """The first of a file's ``names`` of wells, if they are only sheets such as Smith and Jones."""
    tables = _read(source, options)
    if not are_only_sheets(tables, names, well):
        return None
    return next(table.sheet_well for table in tables if table.sheet_well in names)


def states_depth_unit(source: Source, options: TableOptions = NO_OPTIONS) -> bool:
    """Whether the file or the options fix the unit, so that `read_tops` assumes none."""
    return all(
        one.depth == other.depth
        for table in _read(source, options)
        for one, other in zip(read_picks(table, "m"), read_picks(table, "ft"), strict=True)
    )


def looks_like_tops(source: Source) -> bool:
    """Whether a file found in a folder is a table of tops, and not of measurements."""
    if _is_las(source):
        return has_tops(source)
    try:
        return any(map(are_tops, read_tables(source, NO_OPTIONS, are_tops)))
    except InputError:
        return False


def are_tops(table: Table) -> bool:
    """Whether a table that nobody has said to be tops reads as such."""
    try:
        picks = read_picks(table, "m")
        if table.has_header and find_zone(table) is None:
            return _are_zones_across(table, picks)
        if table.has_header and _holds_measurements(table, picks):
            return False
    except InputError:
        return False
    if not table.has_header:
        return len(table.columns) <= 4 and not any(is_value(pick.name) for pick in picks)
    # Logs and cores may carry a zone column too, but repeat each name for many rows.
    return 2 * len({(pick.well, pick.name) for pick in picks}) > len(picks)


def is_refused(table: Table) -> bool:
    """Whether a table cannot be read as tops."""
    try:
        read_picks(table, "m")
    except InputError:
        return True
    return False


def _are_zones_across(table: Table, picks: list[Pick]) -> bool:
    """Any list of wells has numbers beside them. Tops say so, or go down from left to right."""
    if re.search("top|pick|marker|zon|forma", " ".join([table.name, *table.said.lines]).lower()):
        return True
    if any(map(_is_measured, table.columns)):
        return False
    wells: dict[str | None, list[float]] = {}
    for pick in picks:
        wells.setdefault(pick.well, []).append(pick.depth)
    downward = all(
        depths == sorted(depths) and 10 < depths[0] < 12_000 for depths in wells.values()
    )
    return (
        downward
        and len({pick.name for pick in picks}) > 2
        and max(map(max, wells.values())) < 15_000
    )


def _holds_measurements(table: Table, picks: list[Pick]) -> bool:
    """Whether the rows are points, such as pressure tests, each labelled with the zone it is in.

    Tops may have a zone's mean porosity beside them, so a table that calls itself tops is believed.
    """
    depth, zone = depth_column(table), find_zone(table)
    if depth is None or zone is None:
        return False
    titles = f"{PurePath(table.name).stem} {table.sheet or ''} {zone.name} {depth.name}"
    if not _BOUNDARY_WORDS.isdisjoint(words(titles)):
        return False
    others = [
        column
        for column in table.columns
        if column.number not in (depth.number, zone.number)
        and column.is_numeric
        and (_is_measured(column) or not is_beside_zones(column))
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


def _is_las(source: Source) -> bool:
    """A zone called ``~A sand`` at the start of a row does not make a table a LAS file."""
    has_header = re.search(
        rb"(?i)~ ?(?:v(?:ers|\s)|w(?:ell|\s))", source.data[:65536].replace(b"\0", b"")
    )
    return is_las(source.data) and (has_header is not None or has_tops(source))


def _read(source: Source, options: TableOptions) -> list[Table]:
    if _is_las(source):
        return [tops_table(source, options)]
    return read_tables(source, options, _may_be_tops)


def _may_be_tops(table: Table) -> bool:
    """A sheet with the headers of tops is one, even if a row of it will be refused."""
    if not table.has_header:
        return are_tops(table) and not _COVER.search(" ".join(table.columns[0].texts()))
    if table.options.columns or not (zone := find_zone(table)):
        return are_tops(table) or bool(table.options.columns and find_zone(table))
    if not depth_column(table.without([zone])):
        return are_tops(table)
    return is_refused(table) or not _holds_measurements(table, read_picks(table, "m"))


def _once_for_each_well(
    found: Sequence[tuple[Table, list[Pick]]],
) -> list[tuple[Table, list[Pick]]]:
    """Two sheets of tops for one well are two opinions or two ranks. The first in MD is used."""
    sheets: dict[str | None, Table] = {}
    kept = []
    named = [(table, picks) for table, picks in found if picks[0].well]
    for table, picks in found if named else ():
        if not picks[0].well:
            table.note("warning", "these tops name no well, as others do, so they are not used.")
    found = named or found
    for table, picks in sorted(found, key=lambda each: each[1][0].reference != "MD"):
        wells = dict.fromkeys(pick.well for pick in picks)
        taken = [well for well in wells if sheets.setdefault(well, table).sheet != table.sheet]
        if taken:
            report_unread(sheets[taken[0]], [table])
        kept.append((table, [pick for pick in picks if pick.well not in taken]))
    return kept


def _datums(table: Table, picks: list[Pick], depth_unit: str) -> dict[str | None, float | None]:
    """The height of each well's datum: from a title, or from its TVD less its TVDSS."""
    heights: dict[str | None, list[float]] = {pick.well: [] for pick in picks}
    if len(heights) == 1 and (stated := table.said.datum(table.stated_unit("m") or depth_unit)):
        return dict.fromkeys(heights, stated)
    for pick in picks:
        if pick.tvd is not None and pick.tvdss is not None:
            heights[pick.well].append(pick.tvd - pick.tvdss)
    return {
        well: round(median(each), 3) or None
        if each and max(each) - min(each) < _SAME_DATUM
        else None
        for well, each in heights.items()
    }
