"""Which column of a core analysis holds which property, and which plugs are vertical."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.formats.tables import Column, Table
from lithoflow.formats.tables.headers import header_key, words
from lithoflow.formats.units import is_unit


class Property(NamedTuple):
    """Something measured on plugs."""

    unit: str
    low: float
    high: float
    aliases: tuple[str, ...]
    """Headers and mnemonics, the preferred one first."""


_POROSITY = (
    *("CORE_POR", "CPOR", "CORE_POROSITY", "CORE_PHI", "CPHI", "porosity", "porosidade", "por"),
    *("phi", "poro", "helium porosity", "he porosity", "horizontal porosity"),
    *("porosidade horizontal", "porosidad", "porosité", "porosität", "пористость", "孔隙度"),
)
_PERMEABILITY = (
    *("CORE_PERM", "CKH", "CKHG", "CKHA", "CKHL", "CPERM", "CORE_K", "CORE_PERMEABILITY", "kh"),
    *("horizontal permeability", "permeabilidade horizontal", "permeability", "permeabilidade"),
    *("perm", "k", "kair", "ka", "air permeability", "gas permeability", "kmax", "kl", "kinf"),
    *("permeabilidad", "perméabilité", "permeabilität", "проницаемость", "渗透率"),
)
_VERTICAL = (
    *("CORE_KV", "CKV", "CKVG", "CKVA", "CKVL", "kv", "kvert", "vertical permeability"),
    "permeabilidade vertical",
)
_GRAIN = (
    *("CORE_GD", "CGD", "CORE_RHOG", "grain density", "gd", "rhog", "grain dens"),
    *("densidade de grãos", "densidade de grão", "densidade dos grãos"),
)
PROPERTIES = {
    "porosity": Property("fraction", 0, 0.8, _POROSITY),
    "permeability": Property("mD", 0, 1e6, _PERMEABILITY),
    "vertical_porosity": Property("fraction", 0, 0.8, ("CPORV", "porosidade vertical")),
    "vertical_permeability": Property("mD", 0, 1e6, _VERTICAL),
    "grain_density": Property("g/cm3", 1, 6, _GRAIN),
}

_ORIENTATION = (
    *("orientation", "direction", "plug type", "orientação", "direção", "plug orientation"),
    *("sample orientation", "plug direction", "orient", "h v", "dir"),
)
_SAMPLE = (
    *("sample", "sample no", "sample number", "sample id", "plug", "plug no", "plug number"),
    *("plug id", "amostra", "plugue", "no", "id"),
)
_IS_VERTICAL = dict.fromkeys(("v", "vert", "vertical"), True)
_IS_VERTICAL |= dict.fromkeys(("", "h", "hor", "horiz", "horizontal"), False)
_VERTICAL_SAMPLE = re.compile(r"(?:.*[\d _-]\(?v(?:ert(?:ical)?)?\)?|v[ _-]?\d+)", re.I)
_VERTICAL_REMARK = re.compile(
    r"^vert(?:ical|\.)?$|^\d+[ -]?v$|^(?!.*\bnot?\b).*\bvert(?:ical|\.)? (?:plug|sample)", re.I
)
_SECTION = re.compile(r"(horizontal|vertical)(?: (?:plug|sample)s?)?:?", re.I)
# Words of a header that tell how a property was measured. Permeability to liquid comes second.
_HOW = frozenset(
    {"plug", "plugs", "core", "sample", "samples", "to", "by", "ao", "air", "ar", "gas", "n2"}
    | {"nitrogen", "helium", "he", "boyle", "boyles", "s", "law", "routine", "ambient", "measured"}
    | {"absolute", "abs", "total", "max", "uncorrected", "of", "the", *_IS_VERTICAL}
)
_CORRECTED = frozenset({"klinkenberg", "klink", "corrected", "corr", "liquid", "equivalent"})
_MENTIONS = {"porosity": r"por|phi", "permeability": r"perm.*|k[ahl]?|kair|poro?perm"}


def property_columns(table: Table) -> dict[str, Column]:
    """The column of each property that a table has."""
    columns = [_without_words_for_unit(column) for column in table.columns]
    table = replace(table, columns=columns)
    upright = [column for column in columns if _is_headed_vertical(column)]
    level, vertical = table.without(upright), replace(table, columns=upright)
    found = {}
    for name, kind in PROPERTIES.items():
        plain = name.removeprefix("vertical_")
        if name in table.options.columns:
            column = table.find(name, *kind.aliases)
        elif plain != name:
            column = _by_header(table, name, kind.aliases, exactly=True)
            column = column or _by_header(vertical, name, PROPERTIES[plain].aliases)
        else:
            column = _by_header(level, name, kind.aliases)
        if column:
            found[name] = column
    return found


def unread_columns(table: Table, name: str) -> list[Column]:
    """The columns whose headers speak of porosity, or of permeability, in words we do not know."""
    pattern = re.compile(rf"{name[:4]}\w*|{_MENTIONS[name]}")
    return [
        column
        for column in table.without(property_columns(table).values()).columns
        if column.is_numeric
        and (
            any(map(pattern.fullmatch, words(column.header)))
            or (name == "permeability" and column.unit == "mD")
        )
    ]


def _without_words_for_unit(column: Column) -> Column:
    """The brackets of ``Permeability (horizontal)`` and ``Porosity (He)`` hold no unit."""
    said = words(column.unit or "")
    if not said or is_unit(column.unit or "") or not _HOW.union(_CORRECTED).issuperset(said):
        return column
    return replace(column, name=f"{column.name} {column.unit}", unit=None)


def _is_headed_vertical(column: Column) -> bool:
    said = words(f"{column.group} {column.name}")
    return any(_IS_VERTICAL.get(word) for word in said) and "horizontal" not in said


def _by_header(
    table: Table, key: str, aliases: tuple[str, ...], *, exactly: bool = False
) -> Column | None:
    """By all of its header, then by the last row of it, then without the words for the method."""
    whole = [replace(c, name=f"{c.group} {c.name}".strip(), group="") for c in table.columns]
    attempts = [whole, [replace(column, group="") for column in table.columns]]
    for dropped in () if exactly else (_HOW, _HOW | _CORRECTED):
        names = (" ".join(w for w in words(c.name) if w not in dropped) for c in whole)
        attempts.append([replace(c, name=name) for c, name in zip(whole, names, strict=True)])
    found = (replace(table, columns=columns).find(key, *aliases) for columns in attempts)
    return next(filter(None, found), None)


def sections(table: Table) -> tuple[Table, NDArray[np.bool_]]:
    """A table without subheadings such as ``Vertical plugs``, and which rows are under that one."""
    rows, vertical, is_vertical = [], [], False
    for row, cells in enumerate(zip(*(column.texts() for column in table.columns), strict=True)):
        if heading := _SECTION.fullmatch("".join(cells)):
            is_vertical = heading[1].lower() == "vertical"
        else:
            rows.append(row)
            vertical.append(is_vertical)
    return table.select(rows), np.array(vertical, bool)


def vertical_plugs(table: Table) -> NDArray[np.bool_]:
    """Which rows are vertical plugs: by a column, their numbers, the sheet's name or a title."""
    marked = (c for c in table.columns if {*map(header_key, c.texts())} >= {"v", "h"})
    if column := table.find("orientation", *_ORIENTATION) or next(marked, None):
        said = [header_key(text) for text in column.texts()]
        for row in (row for row, word in enumerate(said) if word not in _IS_VERTICAL):
            raise column.error(row, "is neither H nor V. Correct it, or rename the column.")
        return np.array([_IS_VERTICAL[word] for word in said])
    titles = " ".join(table.said.plain.lines).lower()
    about = re.findall(r"(?:horizontal|vertical)(?= and| plugs| samples| perm)", titles)
    if {*about, *words(table.sheet or "")} & {"horizontal", "vertical"} == {"vertical"}:
        table.note("assumed", "these are vertical plugs, going by the sheet's name or the title.")
        return np.ones(len(table.lines), bool)
    vertical = np.zeros(len(table.lines), bool)
    for column in table.columns:
        if header_key(f"{column.group} {column.name}") in map(header_key, _SAMPLE):
            vertical |= [bool(_VERTICAL_SAMPLE.fullmatch(text)) for text in column.texts()]
        else:
            vertical |= [bool(_VERTICAL_REMARK.search(text)) for text in column.texts()]
    if vertical.any():
        text = "plugs with a V in their number, or remarked as vertical, are taken as vertical."
        table.note("assumed", text, table.lines[int(vertical.argmax())])
    return vertical
