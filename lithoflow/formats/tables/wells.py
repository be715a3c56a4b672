"""Which well each row of a table belongs to: by a column, a title or the name of its sheet."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from lithoflow.errors import InputError, listed
from lithoflow.formats.names import WellIndex
from lithoflow.formats.tables.grid import as_text
from lithoflow.formats.tables.headers import words
from lithoflow.formats.tables.sheets import looks_like_well, names_a_well
from lithoflow.formats.tables.table import Column, Table

WELL_HEADERS = (
    *("wellbore", "wellbore name", "well name", "well", "poço", "nome do poço", "nome poço"),
    *("well id", "well identifier", "borehole", "wlb name", "common well name", "well no"),
    *("well number", "well label", "wells", "borehole name", "borehole id", "hole id"),
    *("hole name", "bhid", "drillhole", "pozo", "puits", "brønn", "brønnbane", "bohrung", "pozzo"),
    *("sumur", "скважина", "скв", "井名", "井号", "井"),
)
IDENTIFIER_HEADERS = (
    *("uwi", "api", "api number", "api no", "uwi api", "api uwi", "api10", "api12", "api14"),
    *("uwid", "unique well identifier", "unique well id"),
)
_WELL_WORDS = frozenset({"well", "wellbore", "borehole", "poco", "pozo", "wlb", "uwi", "hole"})
_NAME_WORDS = frozenset(
    {"name", "names", "id", "no", "nr", "num", "number", "code", "label", "ref", "key", "short"}
    | {
        "legal",
        "official",
        "common",
        "lease",
        "alias",
        "nome",
        "nombre",
        "codigo",
        "de",
        "del",
        "do",
    }
)
_FILLER = re.compile(r"(?<=\w )(?:no|nr|n[º°])\.?(?= ?\d)|\bwell\b|\b(?:core|run) ?#?\d+$")
# West Kite 2 is not Kite 2.
_OTHER_FIELD = frozenset({"north", "south", "east", "west", "ne", "nw", "se", "sw", "deep"})


def well_column(table: Table, position: int | None = None) -> Column | None:
    """The column that names each row's well, if there is one with anything in it."""
    column = table.find("well", *WELL_HEADERS, *IDENTIFIER_HEADERS, position=position)
    column = column or next(filter(_is_headed_as_wells, table.columns), None)
    return column if column and any(cell != "" for cell in column.cells) else None


def _is_headed_as_wells(column: Column) -> bool:
    found = set(words(column.header))
    if found == {"hole"} and column.is_numeric:  # its size
        return False
    return bool(found & _WELL_WORDS) and found <= _WELL_WORDS | _NAME_WORDS


def check_blocks(table: Table, well: Column | None) -> None:
    """Refuse a table in titled blocks, probably one a well, if nothing tells them apart."""
    if well is None and table.block_titles:
        raise InputError(
            "a new block begins here, but no column says which well it is. Add a 'well' column, "
            "or title each block as in 'Well: A-1'.",
            table.name,
            table.block_titles[0].line,
        )


def well_names(table: Table, well: Column | None) -> list[str | None]:
    """A name is often written once, or in a merged cell, for all the rows of its well."""
    if well is None:
        return [table.well[0] if table.well else None] * len(table.lines)
    names: list[str | None] = []
    for name, run in groupby(well.texts()):
        if not name and not names:
            raise well.error(0, "should name the well.")
        if not name:
            table.note("assumed", "rows with no well are given to the well above them.")
        if re.fullmatch(r"\d[.,]\d+E\+\d+", name):
            problem = "is a UWI that a spreadsheet has rounded. Export it as text."
            raise well.error(len(names), problem)
        names += [name or names[-1]] * len(list(run))
    return names


def wells_in(tables: Iterable[Table]) -> list[str]:
    """The wells that some tables name, in their order."""
    names = (name for table in tables for name in well_names(table, well_column(table)))
    return [name for name in dict.fromkeys(names) if name]


def own_names(names: Iterable[str], well: Sequence[str], *, shared: bool = False) -> list[str]:
    """Those of a file's ``names`` that mean the well with this name and these aliases.

    Failing a proper match, one name may be a looser spelling: F-12 for 15/9-F-12, K-02 for Kite 2.
    That is not enough in a file that is ``shared`` by the field, where it could fit two wells.
    """
    names = list(names)
    for aliases in ((), well[1:]):
        index = WellIndex({well[0]: aliases})
        if found := [name for name in names if index.match(name)]:
            return found
    found = [name for name in names if any(_is_short_form(name, own) for own in well)]
    return found if len(found) == 1 and not shared else []


def _is_short_form(one: str, other: str) -> bool:
    short, full = sorted((_parts(one), _parts(other)), key=len)
    left_out, rest = full[: len(full) - len(short)], full[len(full) - len(short) :]
    if len(short) < 2 or all(map(str.isdigit, short)) or not _OTHER_FIELD.isdisjoint(left_out):
        return False
    if short[1:] != rest[1:]:
        return False
    initials, word = sorted((short[0], rest[0]), key=len)
    is_abbreviated = not left_out and word.isalpha() and len(word) > max(3, len(initials) + 1)
    return initials == word or (is_abbreviated and word.startswith(initials))


def _parts(name: str) -> list[str]:
    """The words and numbers of a name, without leading zeros and words such as No."""
    parts = re.findall(r"\d+|[^\W\d_]+|'", _FILLER.sub(" ", name.casefold()))
    return [part.lstrip("0") or "0" for part in parts]


def rows_of_well(
    tables: Sequence[Table], well: Sequence[str], *, shared: bool = False
) -> tuple[list[Table], list[str]]:
    """The tables cut to one well's rows, and what they call it. The option ``well`` outranks it.

    Rows that name no well are taken only if none names this one.
    """
    chosen = tables[0].options.well
    well = [chosen] if chosen else well
    columns = [well_column(table) for table in tables]
    for table, column in zip(tables, columns, strict=True):
        titles = (as_text(cell) for row in table.block_titles for cell in row.cells)
        if any(map(names_a_well, titles)):
            check_blocks(table, column)
    names = [well_names(table, column) for table, column in zip(tables, columns, strict=True)]
    listed_names = [name for name in dict.fromkeys(n for each in names for n in each) if name]
    ours = own_names(listed_names, well, shared=shared)
    for table, column in zip(tables, columns, strict=True):
        if not column and table.well[1:] and own_names(table.well[1:], well):
            ours.append(table.well[0])
        # A column of numbers, or of UWIs that the logs lack, under a title with the well's name.
        if column and len(listed_names) == 1 and not ours and own_names(table.said.well, well):
            ours = [name for name in listed_names if name.isdigit()]
    if not ours and not shared and not chosen and are_only_sheets(tables, listed_names, well):
        text = (
            f"no sheet is named after {well[0]}, so {listed(listed_names)} are not taken as wells."
        )
        tables[0].note("warning", f"{text} Set 'sheet' to choose.")
        return list(tables), []
    wanted: set[str | None] = {*ours} if ours or shared else {None}
    parts = [
        table.select(rows)
        for table, each in zip(tables, names, strict=True)
        if (rows := [row for row, name in enumerate(each) if name in wanted])
    ]
    unnamed = [table for table, each in zip(tables, names, strict=True) if None in each]
    if ours and unnamed:
        unnamed[0].note("warning", "these rows name no well, as others do, so they are not used.")
    return parts, ours


def are_only_sheets(tables: Sequence[Table], names: Sequence[str], well: Sequence[str]) -> bool:
    """Where wells are numbered, sheets such as Brent and Dunlin are not wells."""
    sheets = {table.sheet_well for table in tables}
    are_words = bool(names) and all(name in sheets and not re.search(r"\d", name) for name in names)
    return are_words and re.search(r"\d", well[0]) is not None


def other_wells_error(tables: Sequence[Table], well: Sequence[str]) -> InputError:
    """The refusal of tables that have nothing of this well."""
    names, wanted = wells_in(tables), tables[0].options.well or well[0]
    return InputError(
        f"no row is of well {wanted}: the table has {listed(names, 10)}. Name another file or, "
        "only if one of those is this well by another name, give it as `well:` beside `file:`.",
        tables[0].name,
    )


def warn_of_unread_wells(
    table: Table, used: Iterable[Column | None], zone: Column | None = None
) -> None:
    """Warn of a column, under a header that we do not know, whose cells behave as wells do.

    They come in runs, and either look like the names of wells or have each ``zone`` once.
    """
    zones = zone.texts() if zone else []
    for column in table.without(filter(None, used)).columns:
        if column.is_numeric:
            continue
        texts = column.texts()
        runs = [name for name, _ in groupby(filter(None, texts))]
        look_so = len(runs) < len(texts) and all(map(looks_like_well, runs))
        part_zones = len(set(zones)) < len(zones) == len(set(zip(texts, zones, strict=False)))
        if 1 < len(runs) == len(set(runs)) and (look_so or part_zones):
            text = (
                f"{column} may name wells ({listed(runs)}), but all its rows are taken for one "
                f"well. If it does, set 'columns: {{well: {column.number}}}'."
            )
            table.note("warning", text)
