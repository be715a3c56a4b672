"""The parameters in force in a well, and where each came from."""

from collections.abc import Iterator

import numpy as np

from lithoflow.errors import counted
from lithoflow.report.blocks import Cell, Grid, Heading, Section
from lithoflow.report.grids import symbol
from lithoflow.report.published import Frame, number
from lithoflow.report.well import is_whole

TABLES = ("parameters",)
_HEADINGS = ("Section", "Parameter", "In force in", "Value", "Origin", "Estimated from")
_CAPTION = "The later of these wins: default, field, zone, well, the well's zone."


def section(table: Frame) -> Section:
    """A row for each value. Zones that share it, and its origin, share the row."""
    # Stages that share a section list its keys alike.
    distinct = dict.fromkeys(
        row for stage in table.groups("STAGE").values() for row in _rows(stage)
    )
    width = len(_HEADINGS) if table.has("SAMPLES") else len(_HEADINGS) - 1
    headings, rows = list(map(Heading, _HEADINGS[:width])), [row[:width] for row in distinct]
    return Section("Parameters", Grid("", headings, rows, _CAPTION, "parameters", fold=60))


def _rows(stage: Frame) -> Iterator[tuple[Cell, ...]]:
    cells = {cell for cell, rows in stage.groups("ZONE", "LITH").items() if is_whole(rows)}
    for (name, key), values in stage.groups("SECTION", "PARAMETER").items():
        alike = values.groups("VALUE", "UNIT", "ORIGIN", "SAMPLES", "DOUBT")
        for (value, unit, origin, samples, doubt), places in alike.items():
            everywhere = {*places.rows("ZONE", "LITH")} >= {(None, None), *cells}
            where = ", ".join(_place(*place) for place in places.rows("ZONE", "LITH"))
            basis = [counted(int(samples), "sample")] if samples else []
            if doubt:
                basis.append(doubt)
            yield (
                Cell(name),
                Cell(key),
                Cell("all zones" if everywhere else where),
                Cell(_value(value, symbol(unit), estimated=origin == "estimated"), style="value"),
                Cell("", tag=origin),
                Cell("; ".join(basis), tag="doubtful" if doubt else ""),
            )


def _value(text: str | None, unit: str, *, estimated: bool) -> str:
    if text is None:
        return "not found"
    if np.isnan(value := number(text)):
        return f"{text} (in {unit})" if unit else text
    return f"{value:.{4 if estimated else 10}g} {unit}".strip()


def _place(zone: str | None, lithology: str | None) -> str:
    if zone and lithology:
        return f"{lithology} in {zone}"
    return zone or lithology or "other zones"
