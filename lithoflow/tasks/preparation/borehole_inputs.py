"""What the quality and environment stages both know of the hole: its header and bit size."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

import numpy as np

from lithoflow.engine.well import Interval
from lithoflow.formats import units
from lithoflow.formats.tables.missing import USUAL_NULLS
from lithoflow.parameters.sections import Conflict, Section
from lithoflow.parameters.values import Number, Quantity, number
from lithoflow.science.arrays import Array, Mask
from lithoflow.storage.columns import Table

BIT_SIZE_SOURCES = ("BS", "header", "run_headers")
"""What a stage must read for `bit_size` to look beyond the project file."""

_ROUNDING = 1e-6  # m
_LEAST_SALINITY = 50  # ppm


class HoleSettings(Section):
    """The key that quality and environment share."""

    bit_size: Number | None = number(
        None, "in", 2, 42, "By default, the curve BS, or else the log file's header."
    )


H = TypeVar("H", bound=HoleSettings)


def require_ppm(settings: Section, *keys: str) -> None:
    """Refuse a salinity so small that it must be a fraction, a per cent or parts per thousand."""
    for key in keys:
        if isinstance(value := getattr(settings, key), float) and 0 < value < _LEAST_SALINITY:
            cause = f"{key} is in ppm, so {value:g} is no brine: sea water is 35000, and fresh 0."
            raise Conflict(cause, key)


def bit_size(interval: Interval[H], *, quietly: bool = False) -> Array:
    """The bit size in inches: from the project, the curve BS or the header. NaN if unknown."""
    if interval.settings.bit_size is not None:
        return np.full(len(interval), interval.value("bit_size"))
    logged = np.where(interval["BS"] > 0, interval["BS"], np.nan)
    if not np.isnan(logged).any():
        return logged
    stated = from_header(interval, "bit_size", ("BS", "BIT", "BITSIZE"), quietly=quietly)
    return np.where(np.isnan(logged), stated, logged)


def from_header(
    interval: Interval[Any], key: str, mnemonics: Sequence[str], *, quietly: bool = False
) -> Array:
    """What the header of each depth's run gives for a numeric key; NaN where it gives nothing."""
    values = np.full(len(interval), np.nan)
    for source, rows, header in _runs(interval):
        entries = (row for name in mnemonics for row in np.flatnonzero(header["MNEMONIC"] == name))
        for row in entries:
            text, unit = header["VALUE"][row], header["UNIT"][row] or ""
            entry = f"{header['MNEMONIC'][row]} of {source}, {text} {unit}".strip()
            try:
                value = _header_value(text, unit, interval.settings.quantity(key))
            except ValueError as error:
                if not quietly:
                    interval.well.note("warning", f"{entry}, is not used: {error}. Give {key}.")
                continue
            if value is not None:
                if not quietly:
                    interval.well.note("assumed", f"{key} is {entry}.")
                values[rows] = value
                break
    return values


def _runs(interval: Interval[Any]) -> Iterator[tuple[str, Mask, Table]]:
    """Each run's name, the depths at which it comes first, and its header."""
    remaining = np.ones(len(interval), bool)
    if (runs := interval.well.table("run_headers")) is None:
        if header := interval.well.table("header"):
            yield "the log file", remaining, header
        return
    for run in np.unique(runs["RUN"]):
        header = {name: column[runs["RUN"] == run] for name, column in runs.items()}
        top, base = header["TOP"][0] - _ROUNDING, header["BASE"][0] + _ROUNDING
        rows = remaining & (interval["DEPTH"] >= top) & (interval["DEPTH"] <= base)
        remaining = remaining & ~rows
        if rows.any():
            yield f"run {run:g}", rows, header


def _header_value(text: str, unit: str, quantity: Quantity) -> float | None:
    """None for a blank entry, and a ValueError for one that cannot be believed."""
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        raise ValueError("it is not a number") from None
    if value == 0 or value in USUAL_NULLS:
        return None
    if not units.converts(unit, quantity.unit):
        raise ValueError(f"it cannot be brought to {quantity.unit}" if unit else "it has no unit")
    value = float(units.convert(value, unit, quantity.unit))
    if not quantity.low <= value <= quantity.high:
        raise ValueError(f"the possible range is {quantity.range}")
    return value
