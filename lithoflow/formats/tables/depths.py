"""Columns of depth: whether each is measured along the hole or straight down, and its unit."""

import re
from collections.abc import Sequence
from dataclasses import replace

from lithoflow.errors import InputError
from lithoflow.formats.tables.headers import (
    LENGTH,
    Reference,
    header_key,
    is_along_hole,
    length_in,
    reference_in,
    words,
)
from lithoflow.formats.tables.table import Column, Table
from lithoflow.formats.units import converts

_QUALIFIERS = re.compile(
    rf"{LENGTH}|{LENGTH}?(?:(?:md|ahd?|(?:ss)?tvd)?(?:ss|b?msl|b?r?kb|b?rt|b?df|lat)?|subsea|asl"
    r"|amsl|bsl)|true|vertical|measured|medida|below|mean|sea|level|sub|elev|elevation|cota|z|in"
)
_KINDS_IN_ROWS = ("md", "tvd", "tvdss", "sstvd", "tvdmsl", "tvdkb", "tvdrkb", "subsea", "msl")
_UNIT_WORDS = frozenset({"unit", "units", "uom", "unidade", "unidad"})
NAMES: dict[Reference, str] = {
    "MD": "measured depth",
    "TVD": "true vertical depth (TVD)",
    "TVDSS": "depth from sea level (TVDSS)",
}


def own_reference(column: Column) -> Reference | None:
    """What kind of depth the header of a column says that it holds."""
    if column.kind_of_depth is not None:
        return reference_in(column.kind_of_depth)
    return reference_in(f"{column.header} {column.below}")


def reference_of(column: Column) -> Reference:
    """What kind of depth a column holds: by its header, or else by the titles, or else MD."""
    table = column.table
    own = own_reference(column)
    said_of_it = column.kind_of_depth or f"{column.header} {column.below}"
    if own == "TVDSS" and is_along_hole(said_of_it):
        raise InputError(
            f"{column} is measured along the hole from sea level. Add the height of the rig's "
            "datum to it, so that it is measured as the logs are.",
            table.name,
        )
    if own := own or _reference_in_rows(table):
        return own
    said = table.said.plain.references
    if not said and table.sheet:
        said = {found for found in [reference_in(table.sheet, in_prose=True)] if found}
    is_plain = bool(said)
    said = said or table.general.plain.references
    vertical: Reference = "TVDSS" if "TVDSS" in said else "TVD"
    if not said:
        mentioned = table.said.with_asides.references | table.general.with_asides.references
        for kind in sorted(mentioned - {"MD", *map(own_reference, table.columns)}, key=str)[-1:]:
            text = f"a remark speaks of {kind}, but {column} is taken as MD."
            table.note("warning", f"{text} Put one or the other in its header.")
    # A title about TVD is about the column that is headed so, if there is one.
    if said <= {"MD"} or any(own_reference(c) in said - {"MD"} for c in table.columns):
        return "MD"
    if "MD" in said and not any(own_reference(other) == "MD" for other in table.columns):
        text = f"the titles speak of both MD and {vertical}, and {column} is taken as MD."
        table.note("warning", f"{text} Put one or the other in its header.")
        return "MD"
    if not is_plain:
        text = f"another sheet speaks of {vertical}, so {column} is taken as that."
        table.note("warning", f"{text} Put MD or {vertical} in its header.")
    return vertical


def _reference_in_rows(table: Table) -> Reference | None:
    """Databases export the kind of depth as a column of its own."""
    for column in table.columns:
        first = column.cells[0]
        if isinstance(first, str) and first and header_key(first) in _KINDS_IN_ROWS:
            kinds = [reference_in(text) for text in column.texts()]
            for row in (row for row, kind in enumerate(kinds) if kind != kinds[0]):
                raise column.error(row, f"differs from '{first}' above. Use one kind of depth.")
            return kinds[0]
    return None


def stem(text: str) -> str:
    """A header without the words for its unit and its kind of depth: ``top`` of ``Top (m TVD)``."""
    return " ".join(word for word in words(text) if not _QUALIFIERS.fullmatch(word))


def with_length(column: Column) -> Column:
    """A column of depth with its unit freed from what follows it, as in ``m TVDSS``."""
    if column.unit and converts(column.unit, "m"):
        return column
    if column.unit and stem(column.unit):
        return column
    return replace(column, unit=length_in(f"{column.header} {column.below}"))


def with_row_unit(table: Table, column: Column, wanted: str = "m") -> Column:
    """Databases export the unit as a column of its own."""
    if column.unit:
        return column
    names = f"{column.header} {column.key or ''} {'depth md' if wanted == 'm' else ''}"
    subjects = {word[:3] for word in words(names)}
    for other in table.columns:
        said = set(words(other.header))
        about = {word[:3] for word in said - _UNIT_WORDS - {"of", "measure"}}
        # A column headed Unit alone may hold rock units, such as D.
        if said.isdisjoint(_UNIT_WORDS) or not about <= subjects or not (about or wanted == "m"):
            continue
        units = {row: text.lower() for row, text in enumerate(other.texts()) if text}
        if units and all(converts(unit, wanted) for unit in units.values()):
            first = next(iter(units.values()))
            for row in (row for row, unit in units.items() if unit != first):
                raise other.error(row, f"differs from '{first}' above. Use one unit in a file.")
            return replace(column, unit=first)
    return column


def with_depth_unit(table: Table, depth: Column) -> Column:
    """A depth with its unit from a column of units, a title or the TVD beside it."""
    depth = with_row_unit(table, depth)
    if depth.unit or table.stated_unit("m", depth.key or ""):
        return depth
    for other in table.columns:
        is_vertical = "tvd" in header_key(other.header)
        if is_vertical and (unit := with_length(other).unit) and converts(unit, "m"):
            table.note("assumed", f"{depth} states no unit, so that of {other} is used.")
            return replace(depth, unit=unit)
    return depth


def find_depth(
    table: Table,
    key: str,
    aliases: Sequence[str],
    reference: Reference,
    position: int | None = None,
) -> Column | None:
    """As `Table.find`, among the columns that hold one kind of depth, whatever their wording."""
    if key in table.options.columns or not table.has_header:
        column = table.find(key, *aliases, position=position)
        return with_length(column) if column and reference_of(column) == reference else None
    others = [c for c in table.columns if own_reference(c) not in (None, reference)]
    rest = table.without(others)
    stated = table.without(c for c in table.columns if own_reference(c) != reference)
    plain = [replace(c, name=stem(c.header) or "depth", group="") for c in stated.columns]
    for candidates in (stated, replace(stated, columns=plain), rest):
        found = candidates.find(key, *aliases)
        if found and reference_of(found) == reference:
            return with_length(found)
    return None


def require_measured(
    table: Table, key: str, aliases: Sequence[str], position: int | None = None
) -> Column:
    """The column of measured depth. One of vertical depth is never taken for it."""
    if column := find_depth(table, key, aliases, "MD", position):
        return with_depth_unit(table, column)
    for reference in ("TVD", "TVDSS"):
        if column := find_depth(table, key, aliases, reference, position):
            raise InputError(
                f"{column} is {NAMES[reference]}, but measured depth is needed. Export the table "
                "with the depth along the hole.",
                table.name,
            )
    return table.require(key)
