"""Blanking the nulls of a log, whether or not its file declares them."""

import math
import re

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import Code, counted
from lithoflow.formats.logs.channels import Channel, Floats, RawLogs, setting
from lithoflow.formats.tables.missing import HUGE, USUAL_NULLS, missing_numbers

_UNSIGNED_NULLS = (999.25, 9999.25)
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([ed][-+]?\d+)?", re.I | re.A)


def to_number(text: str) -> float | None:
    """The finite number that ``text`` spells, with an E or a Fortran D exponent, or None."""
    if not _NUMBER.fullmatch(text):
        return None
    number = float(text.lower().replace("d", "e"))
    return number if math.isfinite(number) else None


def without_nulls(
    raw: RawLogs, channels: dict[str, Channel], declared: tuple[float, ...]
) -> dict[str, Channel]:
    """The channels with NaN, or None in text, for every null value and infinity."""
    cleaned = {}
    guessed: dict[float, list[str]] = {}
    for name, channel in channels.items():
        if channel.values.dtype == object:
            nulls = (*declared, *USUAL_NULLS)
            texts = [None if to_number(text or "") in nulls else text for text in channel.values]
            values = np.array(texts, dtype=object)
        else:
            values = np.where(np.isin(channel.values, declared), np.nan, channel.values)
            _blank_infinities(raw, name, values)
            undeclared = _undeclared(values)
            for null in {*values[undeclared].tolist()}:
                guessed.setdefault(null if abs(null) < HUGE else HUGE, []).append(name)
            values[undeclared] = np.nan
        cleaned[name] = channel._replace(values=values)
    for null, names in guessed.items():
        where = f"read as missing in {', '.join(dict.fromkeys(names))}"
        if null == HUGE:
            text = f"numbers of size {HUGE:g} and more were {where}."
        else:
            confirm = setting("nulls", f"[{null:g}]")
            text = f"{null:g} is not the declared null, but was {where}. To confirm it, {confirm}."
        raw.note("assumed", text, code=Code.UNDECLARED_NULL)
    return cleaned


def _blank_infinities(raw: RawLogs, name: str, values: Floats) -> None:
    infinite = np.isinf(values)
    if infinite.any():
        text = f"{name} has {counted(infinite.sum(), 'infinite value')}, read as missing."
        raw.note("warning", text, raw.line_of(int(infinite.argmax())))
        values[infinite] = np.nan


def null_depths(depth: Floats, declared: tuple[float, ...]) -> NDArray[np.bool_]:
    """Rows without a depth. A depth of 999.25 between 999 and 999.5 is a depth."""
    return missing_numbers(depth, declared) | np.isnan(depth)


def _undeclared(values: Floats) -> NDArray[np.bool_]:
    if not (np.abs(values) >= 999).any():
        return np.zeros(len(values), dtype=bool)
    # In a log, one reading of 999.25 can be real; the same reading twice in a row is not.
    unsigned = np.isin(values, _UNSIGNED_NULLS)
    repeated = (unsigned[1:] & unsigned[:-1]).any()
    return missing_numbers(values, _UNSIGNED_NULLS if repeated else ())
