"""The parameters in force in a well, and where each came from."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lithoflow.errors import counted
from lithoflow.report.blocks import Cell, Grid, Heading, Section
from lithoflow.report.grids import symbol
from lithoflow.report.published import Frame, number
from lithoflow.report.well import is_whole

TABLES = ("parameters",)
_HEADINGS = ("Section", "Parameter", "In force in", "Value", "Origin", "From")
_CAPTION = "The later of these wins: default, field, zone, well, the well's zone."


class _Row(NamedTuple):
    """A row of ``parameters``."""

    stage: str
    zone: str | None
    lith: str | None
    section: str
    parameter: str
    value: str | None
    unit: str
    origin: str
    samples: float | None
    doubt: str | None
    low: float | None
    high: float | None
    source: str | None


def section(table: Frame) -> Section:
    """A row for each value. Zones that share it, and its origin, share the row."""
    stages: dict[str, list[_Row]] = {}
    for row in map(_Row._make, table.rows(*map(str.upper, _Row._fields))):
        stages.setdefault(row.stage, []).append(row)
    # Stages that share a section list its keys alike.
    distinct = dict.fromkeys(row for stage in stages.values() for row in _rows(tuple(stage)))
    width = len(_HEADINGS) if table.has("SAMPLES") or table.has("SOURCE") else len(_HEADINGS) - 1
    headings, rows = list(map(Heading, _HEADINGS[:width])), [row[:width] for row in distinct]
    return Section("Parameters", Grid("", headings, rows, _CAPTION, "parameters", fold=60))


@lru_cache(256)  # most wells share most of their parameters
def _rows(stage: tuple[_Row, ...]) -> list[tuple[Cell, ...]]:
    whole = {(row.zone, row.lith) for row in stage if is_whole([row.origin])}
    keys: dict[tuple[str, str], dict[_Row, list[tuple[str | None, str | None]]]] = {}
    for row in stage:
        alike = keys.setdefault((row.section, row.parameter), {})
        alike.setdefault(row._replace(zone=None, lith=None), []).append((row.zone, row.lith))
    return [
        (
            Cell(row.section),
            Cell(row.parameter),
            Cell(
                "all zones"
                if {*places} >= {(None, None), *whole}
                else ", ".join(_place(*place) for place in places)
            ),
            Cell(
                _value(row.value, symbol(row.unit), estimated=row.origin == "estimated"),
                style="value",
            ),
            Cell("", tag=row.origin),
            Cell(_basis(row), tag="doubtful" if row.doubt else ""),
        )
        for alike in keys.values()
        for row, places in alike.items()
    ]


def _basis(row: _Row) -> str:
    parts = [row.source, counted(row.samples, "sample") if row.samples else None]
    if row.low is not None and row.high is not None:
        parts.append(f"plausibly {row.low:.4g} to {row.high:.4g}")
    return "; ".join(filter(None, [*parts, row.doubt]))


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
