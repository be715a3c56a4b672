"""Rows that sum up other rows, such as a mean, and are no measurements."""

import re

from lithoflow.formats.tables.grid import Row, as_text, is_value
from lithoflow.formats.tables.headers import header_key
from lithoflow.formats.tables.table import Table

_MEAN = r"(?:means?|averages?|avg|ave|geomean|promedio|moyenne|mittel(?:wert)?|средн\w+|平均值?)"
_STATISTIC = (
    r"(?:(?:arith|geom|harm|weight|grand|sub|core|overall)[a-z]*\.?[ -]*\d*[ -]*)?"
    rf"(?:{_MEAN}|totals?|sum|soma|m[eé]dia|mediana?|min|max|m[ií]nim(?:um|o)|m[aá]xim(?:um|o)"
    r"|count|st(?:d|andard)?\.? ?dev(?:iation)?|std|desvio padr[aã]o|variance"
    r"|n(?:o\.?|umber) of \w+|p(?:10|50|90)(?= ?[:(]))\.?"
)
_LABEL = re.compile(
    rf"{_STATISTIC}(?:\s*(?:[:(]|of|for|core|all|values?|arith|geom|harm|porosity|perm).*|:)?"
    r"|.+ (?:mean|averages?|avg)[.:]?",
    re.I,
)
_PERCENTILE = re.compile(r"p(?:10|50|90)", re.I)
# A comment on a plug may begin alike, as 'average sorting' and 'total core loss' do.
_COMMENT = re.compile(
    rf"{_STATISTIC}(?: values?| (?:of|for) (?:the )?(?:core|all|plugs|samples|above|zone).*)?"
    rf"|(?:core|zone|well|interval) .*\b{_MEAN}\.?",
    re.I,
)
_COMMENT_HEADER = re.compile(r"(?:comment|remark|note|obs|descri|bemerk|stat|примеч).*|")


def summary_label(row: Row, *, follows_summary: bool) -> str | None:
    """The word, such as Mean, that stands before the numbers of a row.

    P50 may be the name of a plug, so it counts only below another summary.
    """
    for cell in row.cells[: 2 if all(map(is_value, row.cells[:2])) else 3]:
        text = as_text(cell)
        if text[:1].isalpha() and _LABEL.fullmatch(text):
            return text
        if follows_summary and _PERCENTILE.fullmatch(text):
            return text
        if text[:1].isdigit() and ("." in text or "," in text):
            break
    return None


def without_commented_summaries(table: Table) -> Table:
    """A table of measurements, less the rows that only a comment shows to be summaries."""
    labels = {
        row: text
        for column in table.columns
        if _COMMENT_HEADER.fullmatch(header_key(column.header))
        for row, text in enumerate(column.texts())
        if _COMMENT.fullmatch(text)
    }
    # Where every row is a mean, those are the measurements.
    if not labels or len(labels) == len(table.lines):
        return table
    for row, label in labels.items():
        report_summary(table, label, table.lines[row])
    return table.select([row for row in range(len(table.lines)) if row not in labels])


def report_summary(table: Table, label: str, line: int) -> None:
    """Say that a row is left out."""
    table.note("warning", f"skipped '{label}', a summary of other rows.", line)
