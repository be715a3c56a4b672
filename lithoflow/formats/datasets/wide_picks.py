"""The picks in a table with a column for each zone, or for each well."""

import math
import re
from dataclasses import replace

import numpy as np

from lithoflow.formats.datasets.tops_columns import (
    BASE,
    DEPTH,
    REFERENCES,
    depth_column,
    downward_sign,
    sign_of_subsea,
    zone_texts,
)
from lithoflow.formats.datasets.zone_sequence import Pick
from lithoflow.formats.tables import Column, Table
from lithoflow.formats.tables.depths import (
    own_reference,
    reference_of,
    with_length,
)
from lithoflow.formats.tables.grid import is_value
from lithoflow.formats.tables.headers import LENGTH, header_key, words
from lithoflow.formats.tables.table import Array
from lithoflow.formats.tables.wells import (
    well_names,
)
from lithoflow.formats.units import converts, is_unit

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


def is_beside_zones(column: Column) -> bool:
    """Whether a header is that of a coordinate, a date or the like."""
    name = _without_unit(column).name or column.name
    if header_key(name) == "no" and name.isupper():
        return False
    return bool(_NOT_ZONE_KEYS.fullmatch(header_key(name)) or _NOT_ZONE_WORDS & {*words(name)})


def has_zones_across(table: Table, well: Column) -> bool:
    """Several rows for a well mean a row for each pick, under headers that we do not know."""
    names = well_names(table, well)
    if len(set(names)) < len(names) or "depth" in table.options.columns:
        return False
    return not table.without(c for c in table.columns if c.group).find("depth", *DEPTH)


def has_wells_across(table: Table, zone: Column) -> bool:
    """Whether the columns beside the zones are wells."""
    if "depth" in table.options.columns:
        return False
    if len({c.group for c in table.columns if _is_named_by_group(c)}) > 1:
        return True
    return not depth_column(table.without([zone])) and len(_depth_columns(table, zone)) > 1


def _is_named_by_group(column: Column) -> bool:
    """Whether the first row of a header names a zone or a well, and the last says only ``MD``."""
    is_plain = header_key(column.name) in map(header_key, (*DEPTH, *BASE))
    says_depth = is_plain or not _KIND_OF_DEPTH.sub("", column.name)
    group = replace(column, header=column.group, below="")
    is_name = header_key(column.group) not in map(header_key, (*DEPTH, *BASE))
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
    kind = min((reference_of(column) for column in usable), key=REFERENCES.index, default="MD")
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


def zones_across(table: Table, well: Column, depth_unit: str) -> list[Pick]:
    """The picks of a table with a row for each well."""
    names, columns = well_names(table, well), _depth_columns(table, well)
    depths = _wide_depths(columns, depth_unit, axis=0)
    _warn_of_years(columns)
    return [
        Pick(name, column.name, depth, math.nan, "", line, reference_of(column))
        for column, values in zip(columns, depths.tolist(), strict=True)
        for name, depth, line in zip(names, values, table.lines, strict=True)
        if not math.isnan(depth)
    ]


def wells_across(table: Table, zone: Column, depth_unit: str) -> list[Pick]:
    """The picks of a table with a row for each zone."""
    names, columns = zone_texts(zone), _depth_columns(table, zone)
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
        return depths * sign_of_subsea(columns[0], depths, np.diff(depths, axis=axis))
    for column, values in zip(columns, depths, strict=True):
        downward_sign(column, values, values, [])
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
        is_base = header_key(_KIND_OF_DEPTH.sub("", name)) in map(header_key, BASE)
        name = f"{column.group} Base" if is_base else column.group
    name = _KIND_OF_DEPTH.sub("", name).strip()
    suffix = re.search(rf"_m$|[\s_](?!m$|M$)(?i:{LENGTH})$", name)
    # The rest of a name says nothing of its kind of depth: Hugin SS is a sandstone.
    kind = " ".join(_KIND_OF_DEPTH.findall(column.header))
    unit = with_length(column).unit if column.unit else suffix and suffix[0][1:]
    said = f"{column.below} {column.unit or ''} {kind}"
    stem = name[: suffix.start()] if suffix else name
    return replace(column, name=stem, unit=unit, group="", kind_of_depth=said)
