"""Every failure and warning, and the values that nobody chose."""

from collections.abc import Sequence

import numpy as np

from lithoflow.report.blocks import Cell, Grid, Heading, Section
from lithoflow.report.field import Field
from lithoflow.report.grids import cell, symbol
from lithoflow.report.published import number
from lithoflow.report.well import Well

TABLES = ("messages",)
_LEVELS = ("error", "warning", "skipped", "assumed", "info")
_MOST_NAMES = 40  # in a tooltip


def of_well(well: Well) -> Section:
    """Every message about a well, the gravest first, and among warnings the largest stake."""
    table = well.tables["messages"]
    messages = sorted(
        table.rows("LEVEL", "STAGE", "TEXT", "PAY_AT_STAKE"),
        key=lambda message: (_severity(message), -(message[-1] or 0)),
    )
    headings = list(map(Heading, ["Level", "Stage", "Message"]))
    rows = [[_level(level), cell(stage, "text"), Cell(text)] for level, stage, text, _ in messages]
    if table.has("PAY_AT_STAKE"):
        headings.append(Heading("Pay at stake", well.depth_unit, style="number"))
        for row, (*_, at_stake) in zip(rows, messages, strict=True):
            row.append(cell(at_stake, well.depth_unit))
    return Section("Messages", Grid("", headings, rows))


def of_field(field: Field) -> Section:
    """Messages and unchosen values, each once, with the wells that share it."""
    return Section("Messages and assumptions", _messages(field), _unchosen(field))


def _messages(field: Field) -> Grid:
    wells: dict[tuple[str, ...], list[str | None]] = {}
    for well, *message in field.tables["messages"].rows("WELL", "LEVEL", "STAGE", "TEXT"):
        if message[0] != "info" or well is None:  # a well's own page has the rest
            wells.setdefault(tuple(message), []).append(well)
    rows = [
        [
            _level(level),
            wells_cell(field, wells[level, stage, text]),
            cell(stage, "text"),
            Cell(text),
        ]
        for level, stage, text in sorted(wells, key=_severity)
    ]
    headings = list(map(Heading, ["Level", "Wells", "Stage", "Message"]))
    return Grid("Failures, warnings and assumptions", headings, rows, file="messages", fold=8)


def _unchosen(field: Field) -> Grid:
    table = field.tables["parameters"]
    table = table.where((table["ORIGIN"] == "default") | (table["ORIGIN"] == "estimated"))
    found: dict[tuple[str, str, tuple[str | None, ...]], list[str]] = {}
    groups = table.groups("ORIGIN", "SECTION", "PARAMETER", "UNIT")
    for (origin, section, key, unit), rows in groups.items():
        text = f"{key} {_spread(rows['VALUE'].tolist())} {symbol(unit)}".strip()
        doubts = " (doubtful in places)" if rows.has("DOUBT") else ""
        found.setdefault((origin, section, tuple(dict.fromkeys(rows["WELL"]))), []).append(
            text + doubts
        )
    # Those that touch the most wells come first.
    lines = [
        [Cell("", tag=origin), wells_cell(field, wells), Cell(section), Cell("; ".join(texts))]
        for (origin, section, wells), texts in sorted(found.items(), key=lambda i: -len(i[0][2]))
    ]
    headings = list(map(Heading, ["Origin", "Wells", "Section", "Values"]))
    caption = "Each well's page has the values in force in each of its zones."
    title = "Parameters that the project does not set"
    return Grid(title, headings, lines, caption, "parameters", fold=8)


def _spread(values: Sequence[str | None]) -> str:
    distinct = sorted({value for value in values if value is not None})
    numbers = np.array([number(value) for value in distinct])
    if distinct and not np.isnan(numbers).any():
        return " to ".join(dict.fromkeys(f"{end:.5g}" for end in (numbers.min(), numbers.max())))
    return " or ".join(distinct) or "not found"


def wells_cell(field: Field, names: Sequence[str | None]) -> Cell:
    """One well as a link, or several in brief. No well is the field."""
    names = list(dict.fromkeys(names)) or [None]
    if len(names) == 1:
        return field.cell(names[0])
    wells = [name for name in names if name]
    if len(wells) == len(field.stems):
        return Cell(f"All {len(wells):,}", style="name")
    hint = ", ".join(wells[:_MOST_NAMES])
    if len(wells) > _MOST_NAMES:
        hint += ", …"
    return Cell(f"{wells[0]} and {len(names) - 1:,} more", style="name", hint=hint)


def _level(level: str) -> Cell:
    return Cell("", _severity([level]), tag=level)


def _severity(message: Sequence[str]) -> int:
    return _LEVELS.index(message[0]) if message[0] in _LEVELS else len(_LEVELS)
