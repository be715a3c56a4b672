"""What the name of a sheet says: a well, or only what the sheet holds."""

import re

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
    r"|conventional|porosity|permeability|density|neutron|sonic|resistivity|gamma|lwd|wireline)"
    r"(?: \(?\d\)?$)?"
    r"|wells?(?=[ _]+[^\W\d]|$)"
    r")(?![^\W\d_])"
    r"|(?<![\w/-])\d+ ?(?:psi|bar|mpa)\b|\(\d\)$"
    r"|(?<![^ _])(?:19|20)\d\d(?:[-_.]?\d\d){0,2}(?![^ _])",
    re.I,
)
_WELL_LIKE = re.compile(r"(?=.*\d)(?=.*(?:[^\W\d_]|\d[-/_]\d|\d{10}))[\w/#'. -]{2,24}")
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


def name_wells(tables: list[Table]) -> None:
    """Give each table the well that its sheet is named after.

    Where several sheets are alike, whatever tells their names apart is a well. A sheet on its own
    must have a name like a well's.
    """
    names = [" ".join(_CONTENTS.sub(" ", t.sheet or "").split()).strip(" _-.,()") for t in tables]
    for table, name in zip(tables, names, strict=True):
        if name and (looks_like_well(name) or len(set(names) - {""}) > 1):
            table.sheet_well = name


def is_other_kind(table: Table, wanted: Table) -> bool:
    """Whether a sheet's name or headers show it to hold something that ``wanted`` does not."""
    return bool(_kinds(table) - _kinds(wanted))


def _kinds(table: Table) -> set[str]:
    text = " ".join([table.sheet or "", *table.headers]).replace("_", " ")
    return {kind for kind, pattern in _KINDS.items() if re.search(pattern, text, re.I)}
