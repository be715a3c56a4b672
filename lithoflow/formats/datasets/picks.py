"""The picks in a table of tops, which has a row for each pick or a column for each zone."""

import math
import re
from dataclasses import replace

import numpy as np

from lithoflow.errors import InputError, listed
from lithoflow.formats.datasets.zone_sequence import Pick
from lithoflow.formats.tables import Column, Table
from lithoflow.formats.tables.depths import (
    find_depth,
    own_reference,
    reference_of,
    with_length,
    with_row_unit,
)
from lithoflow.formats.tables.grid import is_value
from lithoflow.formats.tables.headers import LENGTH, Reference, header_key, words
from lithoflow.formats.tables.missing import USUAL_NULLS, is_missing_word
from lithoflow.formats.tables.numbers import parse_number
from lithoflow.formats.tables.table import Array
from lithoflow.formats.tables.wells import (
    check_blocks,
    warn_of_unread_wells,
    well_column,
    well_names,
)
from lithoflow.formats.units import converts, is_unit

_ZONE = (
    *("zone", "zone name", "zona", "formation", "formation name", "formação", "surface"),
    *("surface name", "superfície", "horizon", "horizonte", "marker", "marker name", "marco"),
    *("top name", "pick name", "form", "fm", "strat unit", "lithostrat unit", "lsu name"),
    *("unidade", "layer", "camada", "member", "membro", "reservoir", "reservatório"),
    *("formation top", "formation tops", "fm name", "top names", "zones", "formations", "markers"),
    *("surfaces", "horizon name", "unit name", "strat unit name", "stratigraphy", "pick surface"),
    *("local name", "stratigraphic unit", "formación", "горизонт", "пласт", "层位", "地层"),
)
_VAGUE_ZONE = ("name", "nome", "unit", "pick", "picks", "tops", "top", "topo")
DEPTH = (
    *("top md", "md top", "topo md", "top depth md", "md", "measured depth", "depth md", "md rkb"),
    *("profundidade medida", "top depth", "depth top", "profundidade do topo", "prof topo"),
    *("profundidade topo", "lsu top depth", "top", "topo", "depth", "dept", "profundidade"),
    *("prof", "from", "de", "pick depth", "pick md", "depth from", "from depth", "tope", "pick"),
    *("profundidad", "глубина", "кровля", "顶深"),
)
_BASE = (
    *("base md", "md base", "bottom md", "base depth", "bottom depth", "depth base", "base"),
    *("profundidade da base", "profundidade base", "prof base", "lsu bottom depth", "bottom"),
    *("bot", "to", "até", "depth to", "to depth", "подошва", "底深"),
)
_QUALIFIER = ("qlf", "qualificador")
_TYPE = ("type", "picktype", "surfacetype", "markertype")
_NOT_HORIZONS = ("fault", "contact", "fluid contact", "casing")
_REFERENCES: tuple[Reference, ...] = ("MD", "TVD", "TVDSS")
# Headers, and words of headers, that stand beside the zones in a table with a row for each well.
_NOT_ZONE_KEYS = re.compile(
    r"x|y|z|e?r?kbe?|df|gl|rte?|twt|uwi|api|id|no|lat|lon|long|lng|ano|data|md|tvd|tvdss|depth"
    r"|profundidade|index|unnamed0|comments?|remarks?|notes?|field|campo|operator|status|sec|twp"
    r"|rge|section|township|range|block|slot|gross|net|pay|ntg|wd|bht|order|(surface|surf|bh)[xy]"
    r"|.*(easting|northing|latitude|longitude|elev|coord|datum|waterdepth|thick|espessura).*"
    r"|utm.*|cota.*|[xy](loc|pos|utm).*"
)
_NOT_ZONE_WORDS = frozenset(
    {"year", "yr", "date", "spud", "spudded", "drilled", "completed", "completion", "licence"}
    | {"license", "permit", "twt", "isopach", "isochore", "porosity", "count", "number"}
    | {"anno", "jahr", "baujahr", "annee", "год"}
)
_KIND_OF_DEPTH = re.compile(
    r"(?:[\s_]+|^)\(?(?:MD(?:R?KB|RT)?|(?:SS)?TVD[ _]?(?:SS|MSL|R?KB|RT)?|(?i:depth|subsea))\)?"
    r"(?=$|[\s_])"
)
_YEARS = (1859, 2100)


def read_picks(table: Table, depth_unit: str) -> list[Pick]:
    """The rows or cells of a table that give a depth to a name, in m."""
    table.check_names("well", "zone", "depth", "base", "qualifier")
    well = well_column(table, _positions(table).get("well"))
    check_blocks(table, well)
    zone = find_zone(table)
    if table.has_header and well and not zone and _has_zones_across(table, well):
        picks = _zones_across(table, well, depth_unit)
    elif table.has_header and zone and not well and _has_wells_across(table, zone):
        picks = _wells_across(table, zone, depth_unit)
    else:
        picks = _long_picks(table, well, depth_unit)
    if not picks:
        raise InputError("no top in this table has a depth. Check 'columns'.", table.name)
    return picks


def depth_column(table: Table) -> Column | None:
    """The column of tops: in measured depth, if there is one."""
    position = _positions(table).get("depth")
    table = table.without(c for c in table.columns if _is_height_of_datum(c))
    found = (find_depth(table, "depth", DEPTH, kind, position) for kind in _REFERENCES)
    return next(filter(None, found), None)


def is_beside_zones(column: Column) -> bool:
    """Whether a header is that of a coordinate, a date or the like."""
    name = _without_unit(column).name or column.name
    if header_key(name) == "no" and name.isupper():
        return False
    return bool(_NOT_ZONE_KEYS.fullmatch(header_key(name)) or _NOT_ZONE_WORDS & {*words(name)})


def _is_height_of_datum(column: Column) -> bool:
    found = set(words(column.header))
    return bool(found & {"elev", "elevation"} and found & {"kb", "rkb", "rt", "df", "gl"})


def _positions(table: Table) -> dict[str, int]:
    """What the columns are where there is no header, going by which of them hold numbers."""
    if table.has_header:
        return {}
    shape = "".join("9" if column.is_numeric else "a" for column in table.columns)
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


def find_zone(table: Table) -> Column | None:
    """The column that names each row's zone."""
    if zone := table.find("zone", *_ZONE, position=_positions(table).get("zone")):
        # Beside nothing but wells, a column of numbers called Reservoir is that zone's top.
        is_named = not zone.is_numeric or "zone" in table.options.columns
        return zone if is_named or depth_column(table.without([zone])) else None
    vague = (
        column for key in _VAGUE_ZONE for column in table.columns if words(column.name) == [key]
    )
    return next((column for column in vague if not column.is_numeric), None)


def _long_picks(table: Table, well: Column | None, depth_unit: str) -> list[Pick]:
    zone = find_zone(table) or table.require("zone")
    rest = table.without([zone]) if table.has_header else table
    depth = depth_column(rest) or table.require("depth")
    reference = reference_of(depth)
    depth = with_row_unit(rest, depth)
    base = find_depth(rest, "base", _BASE, reference, _positions(table).get("base"))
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
    sign = _downward(depth, tops, bases, names)
    rows = zip(
        names,
        _zone_texts(zone),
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
    for kind in _REFERENCES:
        if base := find_depth(table, "base", _BASE, kind):
            if own_reference(base) is None:
                return base
            table.note("warning", f"{base} is not used: it is another kind of depth than {depth}.")
    return None


def _zone_texts(zone: Column) -> list[str]:
    """A null in place of a name, as Techlog writes for a gap, ends the zone above."""
    nulls = {str(null).casefold() for null in zone.table.options.nulls}
    names = zone.texts()
    for name in set(names) - {""}:
        number = parse_number(name, ".") or parse_number(name, ",")
        is_word = is_missing_word(name) and name not in ("NA", "ND", "Na", "Nd")
        is_word = is_word or name.casefold() in (*nulls, "undef", "undefined", "<null>")
        if is_word or (number and number.value in USUAL_NULLS):
            text = f"'{name}' is not a zone's name: the zone above ends there, and none begins."
            zone.table.note("assumed", text, zone.table.lines[names.index(name)])
            names = ["base" if other == name else other for other in names]
    return names


def _beside(table: Table, depth: Column, kind: Reference, depth_unit: str) -> list[float | None]:
    """The vertical depths that stand beside measured ones. A fault in them stops nothing."""
    none: list[float | None] = [None] * len(table.lines)
    if reference_of(depth) != "MD" or not table.has_header:
        return none
    stated = [c for c in table.columns if own_reference(c) == kind and not _is_height_of_datum(c)]
    quiet = replace(table, columns=stated, options=replace(table.options, columns={}, units={}))
    try:
        column = find_depth(quiet.select(range(len(none)), notes=[]), "depth", DEPTH, kind)
        if column is None:
            return none
        unit = column.unit or depth.unit or table.stated_unit("m", "depth") or depth_unit
        values = replace(column, unit=unit).numbers("m")
    except InputError:
        return none
    if kind == "TVDSS" and (_is_elevation(column) or np.sum(values < 0) > np.sum(values > 0)):
        values = -values
    return [None if math.isnan(value) else value for value in values.tolist()]


def _is_elevation(column: Column) -> bool:
    return not {"z", "elev", "elevation", "cota", "asl", "amsl"}.isdisjoint(words(column.header))


def _downward(column: Column, tops: Array, bases: Array, wells: list[str | None]) -> int:
    """1 if the values grow with depth, and -1 if they are heights above sea level."""
    if reference_of(column) != "TVDSS":
        if (tops < 0).any():
            problem = "is negative. Give measured depths, or put TVDSS in the header."
            raise column.error(int((tops < 0).argmax()), problem)
        return 1
    same_well = np.array(wells[1:]) == np.array(wells[:-1])
    return _sign_of_subsea(column, tops, np.r_[np.diff(tops)[same_well], bases - tops])


def _sign_of_subsea(column: Column, values: Array, steps: Array) -> int:
    """Both signs are in use. Most tops are below sea level, and most lists go downward."""
    falls, rises = np.sum(steps < 0), np.sum(steps > 0)
    negative = np.sum(values < 0) > np.sum(values > 0)
    by_order = 0 if falls == rises else -1 if falls > rises else 1
    sign = -1 if negative or _is_elevation(column) else 1
    if by_order == -sign and not _is_elevation(column):
        meaning = "depths below" if by_order > 0 else "heights above"
        text = (
            f"the values of {column} are taken as {meaning} sea level, as the tops are then "
            "listed downward. If they are not, list them from the top down."
        )
        column.table.note("warning", text)
        return by_order
    if sign < 0:
        column.table.note("assumed", "the tops are heights, negative below sea level.")
    return sign


def _has_zones_across(table: Table, well: Column) -> bool:
    """Several rows for a well mean a row for each pick, under headers that we do not know."""
    names = well_names(table, well)
    if len(set(names)) < len(names) or "depth" in table.options.columns:
        return False
    return not table.without(c for c in table.columns if c.group).find("depth", *DEPTH)


def _has_wells_across(table: Table, zone: Column) -> bool:
    if "depth" in table.options.columns:
        return False
    if len({c.group for c in table.columns if _is_named_by_group(c)}) > 1:
        return True
    return not depth_column(table.without([zone])) and len(_depth_columns(table, zone)) > 1


def _is_named_by_group(column: Column) -> bool:
    """Whether the first row of a header names a zone or a well, and the last says only ``MD``."""
    is_plain = header_key(column.name) in map(header_key, (*DEPTH, *_BASE))
    says_depth = is_plain or not _KIND_OF_DEPTH.sub("", column.name)
    group = replace(column, header=column.group, below="")
    is_name = header_key(column.group) not in map(header_key, (*DEPTH, *_BASE))
    return bool(column.group and says_depth and is_name and not own_reference(group))


def _depth_columns(table: Table, names: Column) -> list[Column]:
    """The columns of a wide table that hold tops, each named for a zone or a well."""
    others = table.without([names]).columns
    usable = [
        _without_unit(column)
        for column in others
        if _without_unit(column).name
        and not is_beside_zones(column)
        and any(is_value(cell) and not _is_date(cell) for cell in column.cells)
        and _is_length(column)
    ]
    # A zone may have a column for each kind of depth.
    kind = min((reference_of(column) for column in usable), key=_REFERENCES.index, default="MD")
    kept = [column for column in usable if reference_of(column) == kind]
    if ignored := [str(column) for column in table.without([names, *kept]).columns]:
        table.note("info", f"not read as tops: {', '.join(ignored)}.")
    for column in table.without([names, *kept]).columns:
        twin = _without_unit(column).name in (other.name for other in kept)
        if column.number in (other.number for other in usable) and not twin:
            table.note("warning", f"{column} is not used: the other tops are in {kind}.")
    return [column.known_as("depth") for column in kept]


def _is_length(column: Column) -> bool:
    unit = with_length(column).unit or ""
    return converts(unit, "m") or not is_unit(unit)


def _is_date(cell: object) -> bool:
    return bool(re.match(r"\d{4}-\d\d-\d\d|\d\d?[-/.]\w{1,3}[-/.]\d{4}", str(cell)))


def _zones_across(table: Table, well: Column, depth_unit: str) -> list[Pick]:
    names, columns = well_names(table, well), _depth_columns(table, well)
    depths = _wide_depths(columns, depth_unit, axis=0)
    _warn_of_years(columns)
    return [
        Pick(name, column.name, depth, math.nan, "", line, reference_of(column))
        for column, values in zip(columns, depths.tolist(), strict=True)
        for name, depth, line in zip(names, values, table.lines, strict=True)
        if not math.isnan(depth)
    ]


def _wells_across(table: Table, zone: Column, depth_unit: str) -> list[Pick]:
    names, columns = _zone_texts(zone), _depth_columns(table, zone)
    if "" in names:
        raise zone.error(names.index(""), "should name the zone.")
    depths = _wide_depths(columns, depth_unit, axis=1)
    picks = []
    for column, values in zip(columns, depths.tolist(), strict=True):
        well, is_base = column.name.removesuffix(" Base"), column.name.endswith(" Base")
        picks += [
            Pick(
                well,
                f"{name} Base" if is_base else name,
                depth,
                math.nan,
                "",
                line,
                reference_of(column),
            )
            for name, depth, line in zip(names, values, table.lines, strict=True)
            if not math.isnan(depth)
        ]
    return picks


def _wide_depths(columns: list[Column], depth_unit: str, axis: int) -> Array:
    """A row of depths for each column. The zones of a well follow each other along ``axis``."""
    depths = np.array([column.numbers("m", assume=depth_unit) for column in columns])
    if columns and reference_of(columns[0]) == "TVDSS":
        return depths * _sign_of_subsea(columns[0], depths, np.diff(depths, axis=axis))
    for column, values in zip(columns, depths, strict=True):
        _downward(column, values, values, [])
    return depths


def _warn_of_years(columns: list[Column]) -> None:
    """Whole numbers that could all be years, and that are out of order with the other columns."""
    values = np.array([column.numbers() for column in columns])
    for place, (column, own) in enumerate(zip(columns, values, strict=True)):
        known = own[~np.isnan(own)]
        could_be = ((known % 1 == 0) & (known >= _YEARS[0]) & (known <= _YEARS[1])).all()
        out_of_order = (values[:place] > own).any() or (values[place + 1 :] < own).any()
        if could_be and out_of_order and len(known):
            text = f"{column} is read as a top, but may hold years. If so, remove that column."
            column.table.note("warning", text)


def _without_unit(column: Column) -> Column:
    """``Hugin_m`` and ``Hugin MD`` are the zone Hugin, but ``Sand M`` and ``Sand_F`` are sands."""
    name = column.name
    if _is_named_by_group(column):
        is_base = header_key(_KIND_OF_DEPTH.sub("", name)) in map(header_key, _BASE)
        name = f"{column.group} Base" if is_base else column.group
    name = _KIND_OF_DEPTH.sub("", name).strip()
    suffix = re.search(rf"_m$|[\s_](?!m$|M$)(?i:{LENGTH})$", name)
    # The rest of a name says nothing of its kind of depth: Hugin SS is a sandstone.
    kind = " ".join(_KIND_OF_DEPTH.findall(column.header))
    unit = with_length(column).unit if column.unit else suffix and suffix[0][1:]
    said = f"{column.below} {column.unit or ''} {kind}"
    stem = name[: suffix.start()] if suffix else name
    return replace(column, name=stem, unit=unit, group="", kind_of_depth=said)
