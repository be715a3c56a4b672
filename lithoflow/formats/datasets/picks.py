"""The picks in a table of tops, and the reading of one that has a row for each pick."""

import math
from dataclasses import replace

import numpy as np

from lithoflow.errors import InputError, listed
from lithoflow.formats.datasets.tops_columns import (
    BASE,
    DEPTH,
    REFERENCES,
    column_positions,
    depth_column,
    downward_sign,
    find_zone,
    is_elevation,
    is_height_of_datum,
    zone_texts,
)
from lithoflow.formats.datasets.wide_picks import (
    has_wells_across,
    has_zones_across,
    wells_across,
    zones_across,
)
from lithoflow.formats.datasets.zone_sequence import Pick
from lithoflow.formats.tables import Column, Table
from lithoflow.formats.tables.depths import (
    find_depth,
    own_reference,
    reference_of,
    with_depth_unit,
)
from lithoflow.formats.tables.headers import Reference, header_key
from lithoflow.formats.tables.wells import (
    check_blocks,
    warn_of_unread_wells,
    well_column,
    well_names,
)

_QUALIFIER = ("qlf", "qualificador")
_TYPE = ("type", "picktype", "surfacetype", "markertype")
_NOT_HORIZONS = ("fault", "contact", "fluid contact", "casing")


def read_picks(table: Table, depth_unit: str) -> list[Pick]:
    """The rows or cells of a table that give a depth to a name, in m."""
    table.check_names("well", "zone", "depth", "base", "qualifier")
    well = well_column(table, column_positions(table).get("well"))
    check_blocks(table, well)
    zone = find_zone(table)
    if table.has_header and well and not zone and has_zones_across(table, well):
        picks = zones_across(table, well, depth_unit)
    elif table.has_header and zone and not well and has_wells_across(table, zone):
        picks = wells_across(table, zone, depth_unit)
    else:
        picks = _long_picks(table, well, depth_unit)
    if not picks:
        raise InputError("no top in this table has a depth. Check 'columns'.", table.name)
    return picks


def _long_picks(table: Table, well: Column | None, depth_unit: str) -> list[Pick]:
    zone = find_zone(table) or table.require("zone")
    rest = table.without([zone]) if table.has_header else table
    depth = depth_column(rest) or table.require("depth")
    reference = reference_of(depth)
    depth = with_depth_unit(rest, depth)
    base = find_depth(rest, "base", BASE, reference, column_positions(table).get("base"))
    base = base or _base_like(rest, depth)
    qualifier = table.find("qualifier", *_QUALIFIER)
    if well is None:
        warn_of_unread_wells(table, [zone, depth, base, qualifier], zone)
    if base:
        base = replace(base, unit=base.unit or depth.unit)
        depth = replace(depth, unit=depth.unit or base.unit)
    names = well_names(table, well)
    tops = depth.numbers("m", assume=depth_unit)
    bases = base.numbers("m", assume=depth_unit) if base else np.full(len(tops), np.nan)
    sign = downward_sign(depth, tops, bases, names)
    rows = zip(
        names,
        zone_texts(zone),
        (sign * tops).tolist(),
        (sign * bases).tolist(),
        [text.upper() for text in qualifier.texts()] if qualifier else [""] * len(tops),
        table.lines,
        [reference] * len(tops),
        *(_beside(rest, depth, kind, depth_unit) for kind in ("TVD", "TVDSS")),
        strict=True,
    )
    picks = [Pick(*row) for row in rows]
    for row, pick in enumerate(picks):
        if not pick.name and not math.isnan(pick.depth):
            raise zone.error(row, "should name the zone. To end the zone above, write Base.")
        if base and pick.base < pick.depth:
            raise base.error(row, "is above the top of its zone. Correct one of the two.")
    picks = _without_faults(table, picks)
    if empty := [pick for pick in picks if math.isnan(pick.depth)]:
        text = (
            f"skipped {len(empty)} top(s) with no depth, the first being '{empty[0].name}'. The "
            "zone above each runs on to the next pick."
        )
        table.note("warning", text, empty[0].line)
    return [pick for pick in picks if not math.isnan(pick.depth)]


def _without_faults(table: Table, picks: list[Pick]) -> list[Pick]:
    """Petrel lists faults and contacts among its horizons, and says which is which."""
    column = next((c for c in table.columns if header_key(c.header) in _TYPE), None)
    types = [text.lower() for text in column.texts()] if column else [""] * len(picks)
    others = [pick for pick, kind in zip(picks, types, strict=True) if kind in _NOT_HORIZONS]
    if others:
        names = listed(list(dict.fromkeys(pick.name for pick in others)), 6)
        table.note("assumed", f"picks of faults and contacts are not zones: {names}.")
    return [pick for pick, kind in zip(picks, types, strict=True) if kind not in _NOT_HORIZONS]


def _base_like(table: Table, depth: Column) -> Column | None:
    """A plain ``Base`` is of the same kind as its top. One of another kind cannot be used."""
    for kind in REFERENCES:
        if base := find_depth(table, "base", BASE, kind):
            if own_reference(base) is None:
                return base
            table.note("warning", f"{base} is not used: it is another kind of depth than {depth}.")
    return None


def _beside(table: Table, depth: Column, kind: Reference, depth_unit: str) -> list[float | None]:
    """The vertical depths that stand beside measured ones. A fault in them stops nothing."""
    none: list[float | None] = [None] * len(table.lines)
    if reference_of(depth) != "MD" or not table.has_header:
        return none
    stated = [c for c in table.columns if own_reference(c) == kind and not is_height_of_datum(c)]
    quiet = replace(table, columns=stated, options=replace(table.options, columns={}, units={}))
    try:
        column = find_depth(quiet.select(range(len(none)), notes=[]), "depth", DEPTH, kind)
        if column is None:
            return none
        unit = column.unit or depth.unit or table.stated_unit("m", "depth") or depth_unit
        values = replace(column, unit=unit).numbers("m")
    except InputError:
        return none
    if kind == "TVDSS" and (is_elevation(column) or np.sum(values < 0) > np.sum(values > 0)):
        values = -values
    return [None if math.isnan(value) else value for value in values.tolist()]
