"""Numbers that stand for missing, whether or not the file says so."""

import math
import re

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import counted
from lithoflow.formats.logs.channels import Channel, Floats, RawLogs, setting

USUAL_NULLS = (
    *(-999.25, -999.0, -999.99, -9999.0, -9999.25, -9999.99, -99999.0, -32767.0, -32768.0),
    *(-999.2, -999.3, -999.9, -9999.9),  # as written with one decimal
)
_UNSIGNED_NULLS = (999.25, 9999.25)
_HUGE = 1e29
_NEAR = 5.0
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
                guessed.setdefault(null if abs(null) < _HUGE else _HUGE, []).append(name)
            values[undeclared] = np.nan
        cleaned[name] = channel._replace(values=values)
    for null, names in guessed.items():
        where = f"read as missing in {', '.join(dict.fromkeys(names))}"
        if null == _HUGE:
            raw.note("assumed", f"numbers of size {_HUGE:g} and more were {where}.")
        else:
            confirm = setting("nulls", f"[{null:g}]")
            text = f"{null:g} is not the declared null, but was {where}. To confirm it, {confirm}."
            raw.note("assumed", text)
    return cleaned


def _blank_infinities(raw: RawLogs, name: str, values: Floats) -> None:
    infinite = np.isinf(values)
    if infinite.any():
        text = f"{name} has {counted(infinite.sum(), 'infinite value')}, read as missing."
        raw.note("warning", text, raw.line_of(int(infinite.argmax())))
        values[infinite] = np.nan


def null_depths(depth: Floats, declared: tuple[float, ...]) -> NDArray[np.bool_]:
    """Rows without a depth. A depth of 999.25 between 999 and 999.5 is a depth."""
    suspect = np.isin(depth, (*declared, *USUAL_NULLS))
    return (suspect & ~_on_trend(depth, suspect)) | ~(np.abs(depth) < _HUGE)


def _undeclared(values: Floats) -> NDArray[np.bool_]:
    size = np.abs(values)
    if not (size >= 999).any():
        return np.zeros(len(values), dtype=bool)
    # One reading of 999.25 can be real; the same reading twice in a row is not.
    unsigned = np.isin(values, _UNSIGNED_NULLS)
    if not (unsigned[1:] & unsigned[:-1]).any():
        unsigned[:] = False
    suspect = np.isin(values, USUAL_NULLS) | unsigned
    return (suspect & ~_on_trend(values, suspect)) | (size >= _HUGE)


def _on_trend(values: Floats, suspect: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Where a trusted neighbour is close by, as when an elevation passes through -999."""
    with np.errstate(invalid="ignore", over="ignore"):
        close = np.abs(np.diff(values)) <= _NEAR
    result = np.zeros(len(values), dtype=bool)
    result[1:] |= close & ~suspect[:-1]
    result[:-1] |= close & ~suspect[1:]
    return result
