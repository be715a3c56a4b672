"""The samples that go into the fits: a small table for each well, ready to be pooled."""

from collections.abc import Callable, Iterable, Iterator, Mapping

import numpy as np

from lithoflow.engine.well import Interval, Well
from lithoflow.formats.names import zone_key
from lithoflow.parameters.precedence import ZoneLithology
from lithoflow.parameters.values import Auto
from lithoflow.science.arrays import Mask, Values
from lithoflow.storage.columns import FLAG, TEXT, Column, Table
from lithoflow.tasks.evaluation.matrix_fit.settings import MatrixFitSettings
from lithoflow.tasks.evaluation.saturation import waters

Extract = Callable[[Interval[MatrixFitSettings]], Mapping[str, Values]]

CURVES = ("ZONE", "LITH", "RT", "TEMP", "GR", "BAD_HOLE")
"""What choosing samples reads."""
COLUMNS = {
    "ZONE": Column(TEXT, "Zone"),
    "LITH": Column(TEXT, "Lithology"),
    "WET": Column(FLAG, "In the water zone"),
    "*": Column("", "A curve or parameter, in its standard unit"),
}
_MOST_SAMPLES = 2000  # of one rock in one well; more add time and no precision


def for_matrix(interval: Interval[MatrixFitSettings]) -> Mapping[str, Values]:
    """What the matrix is fitted to."""
    logs = {log: interval[log] for log in ("RHOB", "DT")}
    return {**logs, "MATRIX_RT": interval.settings.matrix_rt}


def for_water_line(interval: Interval[MatrixFitSettings]) -> Mapping[str, Values]:
    """What m and a are fitted to. Rw and m are missing unless the user gives them."""
    settings = interval.settings
    has_rw = "salinity" in vars(settings) or _given(settings.rw)
    has_rw &= not isinstance(vars(settings).get("rw_temperature"), Auto)
    return {
        "PHIE": interval["PHIE"],
        "MATRIX_IS_FITTED": float("RHOMA" in interval),
        "RW": waters.formation_water(interval) if has_rw else np.nan,
        "M": interval.value("m") if _given(settings.m) else np.nan,
        "WET": interval.evaluate(settings.water_zone) if settings.water_zone else np.nan,
    }


def rocks(interval: Interval[MatrixFitSettings]) -> Iterator[tuple[ZoneLithology, Mask]]:
    """Each zone and lithology of an interval, and which of its depths that is."""
    for cell, rows in interval.well.rocks.items():
        if (here := rows[interval.rows]).any():
            yield cell, here


def chosen(interval: Interval[MatrixFitSettings], extract: Extract) -> Table:
    """The clean depths in good hole, thinned evenly where there are very many."""
    usable = (interval.evaluate(interval.settings.where) == 1) & (interval["RT"] > 0)
    usable &= interval["BAD_HOLE"] != 1
    columns = {name: interval[name] for name in ("ZONE", "LITH", "RT", "TEMP")}
    columns |= {name: np.broadcast_to(v, len(interval)) for name, v in extract(interval).items()}
    logs = [columns[name] for name in ("RHOB", "DT", "PHIE") if name in columns]
    usable &= np.isfinite(logs).any(axis=0)
    each = [np.flatnonzero(rows & usable) for _, rows in rocks(interval)]
    kept = np.concatenate([rows[:: 1 + len(rows) // (_MOST_SAMPLES + 1)] for rows in each])
    return {name: values[kept] for name, values in columns.items()}


def of_well(well: Well[MatrixFitSettings], extract: Extract) -> Table:
    """The samples of all a well's intervals."""
    return joined([chosen(interval, extract) for interval in well.intervals()])


def joined(tables: Iterable[Table]) -> Table:
    """Tables with the same columns, one below the other."""
    tables = list(tables)
    return {name: np.concatenate([t[name] for t in tables]) for name in next(iter(tables), ())}


def identity(zone: str | None, lithology: str | None) -> ZoneLithology:
    """A rock, however a well spells its zone."""
    return ZoneLithology(zone and zone_key(zone), lithology)


def by_rock(table: Table) -> dict[ZoneLithology, Table]:
    """The rows of each zone and lithology, under its ``identity``."""
    spelt: dict[tuple[str | None, str | None], list[int]] = {}
    for row, names in enumerate(zip(table.get("ZONE", ()), table.get("LITH", ()), strict=True)):
        spelt.setdefault(names, []).append(row)
    groups: dict[ZoneLithology, list[int]] = {}
    for names, rows in spelt.items():
        groups.setdefault(identity(*names), []).extend(rows)
    return {cell: {k: v[rows] for k, v in table.items()} for cell, rows in groups.items()}


def _given(value: object) -> bool:
    return value is not None and not isinstance(value, Auto)
