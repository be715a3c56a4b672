"""The parts of a well that each have their own estimates, and a key's value in them.

A part is a zone. Rock that is in no zone is cut where its matrix changes, and whatever is over
450 m thick is cut into pieces of about 300 m.
"""

from collections.abc import Iterable
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from lithoflow.engine.remembering import remembered
from lithoflow.engine.well import Depths, Interval, Well
from lithoflow.parameters.sections import Section
from lithoflow.parameters.values import Auto
from lithoflow.science.arrays import Array, Values
from lithoflow.storage.columns import Table
from lithoflow.tasks.evaluation.estimates.settings import any_by_zone, is_by_zone, is_field_wide

Row = dict[str, Any]
Parts = tuple[list[str], NDArray[np.intp]]

# A stage asks for these many times over.
_VALUES: WeakKeyDictionary[Interval[Any], dict[str, Values]] = WeakKeyDictionary()


def reads(settings: Section, keys: Iterable[str]) -> list[str]:
    """The tables that a stage must read if it estimates the rock's keys by zone."""
    if not any_by_zone(settings, keys):
        return []
    return ["rock_samples", "field_rock"] if is_field_wide(settings) else ["rock_samples"]


def sections(settings: Section, keys: Iterable[str]) -> list[str]:
    """The sections that such a stage calls for."""
    return ["estimates"] if any_by_zone(settings, keys) else []


def rows_of(table: Table | None) -> list[Row]:
    """A small table, row by row."""
    columns = {name: values.tolist() for name, values in (table or {}).items()}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def parts_of(table: Table | None) -> dict[str, Row]:
    """Each part by name, from a table that may have a row for each of its stretches."""
    return {row["PART"]: row for row in rows_of(table)}


def located(well: Well[Any]) -> Parts:
    """The names of the parts, and for each depth its part's place among them."""
    return _located(well.table("rock_samples"), well["DEPTH"])


@remembered
def _located(table: Table | None, depth: Array) -> Parts:
    if table is None:
        return ["the well"], np.zeros(len(depth), np.intp)
    names = list(dict.fromkeys(stretches := table["PART"].tolist()))
    starts = np.searchsorted(depth, table["TOP"]).tolist()
    lengths = [end - start for start, end in zip(starts, [*starts[1:], len(depth)], strict=True)]
    return names, np.repeat([names.index(name) for name in stretches], lengths)


def part_name(depths: Depths[Any]) -> str:
    """The part for which a value is being estimated."""
    return str(depths.auto and depths.auto.zone)


def value(interval: Interval[Any], key: str, log: Array | None = None) -> Values:
    """A numeric parameter. One that is by zone is estimated in the parts where `log` has values."""
    if not is_by_zone(interval.settings, key):
        return interval.value(key)
    if log is not None:
        return _by_zone(interval, key, log)
    if key not in (known := _VALUES.setdefault(interval, {})):
        known[key] = _by_zone(interval, key, None)
    return known[key]


def _by_zone(interval: Interval[Any], key: str, log: Array | None) -> Values:
    well = interval.well
    names, places = located(well)
    here = places[interval.rows]
    values = np.full(len(names), np.nan)
    for place in np.bincount(here if log is None else here[~np.isnan(log)]).nonzero()[0].tolist():
        values[place] = well.estimated(key, Auto(names[place]), places == place)
    return well.adjusted(key, values[here], interval)
