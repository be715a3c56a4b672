"""The columns of a table of tops: which names the zones, and which way its depths run."""

import numpy as np

from lithoflow.formats.tables import Column, Table
from lithoflow.formats.tables.depths import (
    find_depth,
    reference_of,
)
from lithoflow.formats.tables.headers import Reference, words
from lithoflow.formats.tables.missing import USUAL_NULLS, is_missing_word
from lithoflow.formats.tables.numbers import parse_number
from lithoflow.formats.tables.table import Array

_ZONE = (
    *("zone", "zone name", "zona", "formation", "formation name", "formação", "surface"),
    *("surface name", "superfície", "horizon", "horizonte", "marker", "marker name", "marco"),
    *("top name", "pick name", "form", "fm", "strat unit", "lithostrat unit", "lsu name"),
    *("unidade", "layer", "camada", "member", "membro", "reservoir", "reservatório"),
    *("formation top", "formation tops", "fm name", "top names", "zones", "formations", "markers"),
    *("surfaces", "horizon name", "unit name", "strat unit name", "stratigraphy", "pick surface"),
    *(
        "local name",
        "stratigraphic unit",
        "formación",
        "formasjon",
        "horizont",
        "горизонт",
        "пласт",
        "层位",
        "地层",
    ),
)
_VAGUE_ZONE = ("name", "nome", "unit", "pick", "picks", "tops", "top", "topo")
DEPTH = (
    *("top md", "md top", "topo md", "top depth md", "md", "measured depth", "depth md", "md rkb"),
    *("profundidade medida", "top depth", "depth top", "profundidade do topo", "prof topo"),
    *("profundidade topo", "lsu top depth", "top", "topo", "depth", "dept", "profundidade"),
    *("prof", "from", "de", "pick depth", "pick md", "depth from", "from depth", "tope", "pick"),
    *("profundidad", "teufe", "tiefe", "profondeur", "toit", "dybde", "глубина", "кровля", "顶深"),
)
BASE = (
    *("base md", "md base", "bottom md", "base depth", "bottom depth", "depth base", "base"),
    *("profundidade da base", "profundidade base", "prof base", "lsu bottom depth", "bottom"),
    *("bot", "to", "até", "depth to", "to depth", "подошва", "底深"),
)
REFERENCES: tuple[Reference, ...] = ("MD", "TVD", "TVDSS")


def depth_column(table: Table) -> Column | None:
    """The column of tops: in measured depth, if there is one."""
    position = column_positions(table).get("depth")
    table = table.without(c for c in table.columns if is_height_of_datum(c))
    found = (find_depth(table, "depth", DEPTH, kind, position) for kind in REFERENCES)
    return next(filter(None, found), None)


def is_height_of_datum(column: Column) -> bool:
    """Whether a column is the rig's elevation, and no pick."""
    found = set(words(column.header))
    return bool(found & {"elev", "elevation"} and found & {"kb", "rkb", "rt", "df", "gl"})


def column_positions(table: Table) -> dict[str, int]:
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
    if zone := table.find("zone", *_ZONE, position=column_positions(table).get("zone")):
        # Beside nothing but wells, a column of numbers called Reservoir is that zone's top.
        is_named = not zone.is_numeric or "zone" in table.options.columns
        return zone if is_named or depth_column(table.without([zone])) else None
    vague = (
        column for key in _VAGUE_ZONE for column in table.columns if words(column.name) == [key]
    )
    return next((column for column in vague if not column.is_numeric), None)


def zone_texts(zone: Column) -> list[str]:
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


def is_elevation(column: Column) -> bool:
    """Whether a header says that its values grow upward."""
    upward = {"z", "elev", "elevation", "cota", "asl", "amsl", "отметка", "海拔"}
    return not upward.isdisjoint(words(column.header))


def downward_sign(column: Column, tops: Array, bases: Array, wells: list[str | None]) -> int:
    """1 if the values grow with depth, and -1 if they are heights above sea level."""
    if reference_of(column) != "TVDSS":
        if (tops < 0).any():
            problem = "is negative. Give measured depths, or put TVDSS in the header."
            raise column.error(int((tops < 0).argmax()), problem)
        return 1
    same_well = np.array(wells[1:]) == np.array(wells[:-1])
    return sign_of_subsea(column, tops, np.r_[np.diff(tops)[same_well], bases - tops])


def sign_of_subsea(column: Column, values: Array, steps: Array) -> int:
    """Both signs are in use. Most tops are below sea level, and most lists go downward."""
    falls, rises = np.sum(steps < 0), np.sum(steps > 0)
    negative = np.sum(values < 0) > np.sum(values > 0)
    by_order = 0 if falls == rises else -1 if falls > rises else 1
    sign = -1 if negative or is_elevation(column) else 1
    if by_order == -sign and not is_elevation(column):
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
