"""What the name of a sheet says: a well, or only what the sheet holds."""

import re

from lithoflow.formats.tables.grid import Row, as_text, filled
from lithoflow.formats.tables.table import Table

# Words for what a sheet holds, each perhaps with a number after it.
_CONTENTS = re.compile(
    r"(?<![^\W\d_])(?:"
    r"(?:sheet|plan(?:ilha)?|feuil|hoja|tabelle|ark|blad|foglio|лист|folha|table|tab|page|book|run"
    r"|core|testemunho|box|part|pass|rev|ver(?:sion)?|copy|day|phase|set|batch|section|suite"
    r"|(?<=[ _])v|^v(?=\d))[ _#.]*\d*"
    r"|(?:formation|fm|strat\w*|zones?|zonation|tops?|topos|picks?|markers?|surveys?|dev|deviation"
    r"|directional|trajectory|wellpath|path|cores|plugs?|samples?|rca|cca|ccal|scal|analys[ie]s"
    r"|routine|data|dados|logs?|curves|lab|results?|report|summary|export|import|final|actual"
    r"|definitive|old|new|raw|edited|all|input|output|main|repeat|md|tvd|tvdss|feet|metres|meters"
    r"|horizontal|vertical|dry|wet|saturated|brine|ambient|overburden|stress(?:ed)?|sidewall"
    r"|groups?|formations|members?|upper|lower|planned|logged|proposed|(?:as[ _-])?drilled|gyro|mwd"
    r"|interp\w*(?: [a-z]$)?|prognos\w+|revised|current|latest|draft|original|notes?|ft(?!-? ?\d)"
    r"|(?:oven[ _-])?dried"
    r"|conventional|porosity|permeability|density|neutron|sonic|resistivity|gamma|lwd|wireline)"
    r"(?: \(?\d\)?$)?"
    r"|wells?(?=[ _]+[^\W\d]|$)"
    r")(?![^\W\d_])"
    r"|(?<![\w/-])\d+ ?(?:psi|bar|mpa)\b|\((?:\d|m)\)$"
    r"|(?<![^ _])(?:19|20)\d\d(?:[-_.]?\d\d){0,2}(?![^ _])",
    re.I,
)
_WELL_LIKE = re.compile(r"(?=.*\d)(?=.*(?:[^\W\d_]|\d[-/_]\d|\d{10}))[\w/#'. -]{2,24}")
_BARE_NAME = re.compile(r"(?!.*\d{4})(?=.*[^\W\d]|.*/)[\w/]+(?:-[\w/]+)*-\d\w*(?: [A-Z]{1,2}\d?)?")
_QUARTER_OR_JOB = re.compile(r"q[1-4]|[^\W\d]+ \d{5,9}", re.I)
_NUMBERED = re.compile(r"\b(?:table|rev|report|version|sheet|page|core \w*-|box|run)", re.I)
_COVER_LABEL = re.compile(
    r"(?:well(?: name)?|operator|client|company|field|country|job|date|report|lab\w*)\b[^\d]*", re.I
)
_KINDS = {
    "tops": r"\b(?:tops?|picks?|markers?|formation|surface|horizon)\b",
    "survey": r"\b(?:survey|incl?|inclination|azim?|azimuth)\b",
    "core": r"\b(?:cores?|plugs?|porosity|permeability)\b",
    "logs": r"\b(?:logs?|gr|rhob|nphi)\b",
    "wells": r"\b(?:locations?|latitude|lat|easting|x)\b",
}


def looks_like_well(text: str) -> bool:
    """Whether a text has the form of a well's name, as ``B-2`` and ``15/9-19 A`` have."""
    return _WELL_LIKE.fullmatch(text) is not None


def names_a_well(title: str) -> bool:
    """Whether a title may be a well's, as ``B-2 plugs`` may and ``Core 2`` may not."""
    return looks_like_well(_without_contents(title))


def name_wells(tables: list[Table]) -> None:
    """Give each table the well that its sheet is named after, or that its first line is.

    Where several sheets are alike, whatever tells their names apart is a well. A sheet on its own
    must have a name like a well's.
    """
    names = [_without_contents(table.sheet or "") for table in tables]
    for table, name in zip(tables, names, strict=True):
        is_like_well = looks_like_well(name) and not _QUARTER_OR_JOB.fullmatch(name)
        if name and (is_like_well or len(set(names) - {""}) > 1):
            table.sheet_well = name
        elif not table.block_titles:
            table.sheet_well = _bare_name(table)


def well_subheadings(body: list[Row]) -> dict[int, str]:
    """The lines that hold only a well's name, in a table that is divided so from its first row."""
    if filled(body[0]) > 1:
        return {}
    named = [row for row in body if _BARE_NAME.fullmatch(as_text(row.cells[0]))]
    if len(named) < 2 or named[0] is not body[0] or any(filled(row) > 1 for row in named):
        return {}
    # Above rows with an empty first cell, the name is that of the column: a well or a plug.
    if any(row.cells[0] == "" for row in body):
        return {}
    return {row.line: as_text(row.cells[0]) for row in named}


def _without_contents(text: str) -> str:
    return " ".join(_CONTENTS.sub(" ", text).split()).strip(" _-.,():")


def _bare_name(table: Table) -> str | None:
    """The well in a first line such as ``B-2 formation tops``."""
    if not table.remarks or min(row.line for row in table.remarks) > table.lines[0]:
        return None
    title = table.said.lines[0]
    name = _without_contents(re.sub(r"\b(?:of|for)\b|\(.*\)", " ", title))
    return name if _BARE_NAME.fullmatch(name) and not _NUMBERED.search(title) else None


def is_cover(table: Table) -> bool:
    """Whether a sheet is a list of labels, such as Operator and Job, each with its value."""
    if len(table.columns) != 2:
        return False
    labels, values = ([column.header, *column.texts()] for column in table.columns)
    known = [v for label, v in zip(labels, values, strict=True) if _COVER_LABEL.fullmatch(label)]
    return len(known) > 1 or any(map(looks_like_well, known))


def is_other_kind(table: Table, wanted: Table) -> bool:
    """Whether a sheet's name or headers show it to hold something that ``wanted`` does not."""
    return bool(_kinds(table) - _kinds(wanted))


def _kinds(table: Table) -> set[str]:
    text = " ".join([table.sheet or "", *table.headers]).replace("_", " ")
    return {kind for kind, pattern in _KINDS.items() if re.search(pattern, text, re.I)}
