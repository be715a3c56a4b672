"""Blanking the nulls of a log, whether or not its file declares them."""

import math
import re

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import Code, Level, counted
from lithoflow.formats.logs.channels import Channel, Floats, RawLogs, setting
from lithoflow.formats.tables.missing import HUGE, USUAL_NULLS, missing_numbers

_SMALLEST_NULL = 999
_UNSIGNED_NULLS = (999.25, 9999.25)
_MOST_NULL_WORDS = 3
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([ed][-+]?\d+)?", re.I | re.A)


def to_number(text: str) -> float | None:
    """The finite number that ``text`` spells, with an E or a Fortran D exponent, or None."""
    if not _NUMBER.fullmatch(text):
        return None
    number = float(text.lower().replace("d", "e"))
    return number if math.isfinite(number) else None


def first_word(channel: Channel) -> tuple[int, str] | None:
    """The row and the text of the first value of a text channel that is no number."""
    texts = enumerate(channel.values)
    return next(((row, text) for row, text in texts if text and to_number(text) is None), None)


def count_numbers(channel: Channel) -> int:
    """How many of a channel's values are numbers."""
    if channel.values.dtype == object:
        return sum(to_number(text) is not None for text in channel.values if text)
    return len(channel.values) - int(np.count_nonzero(np.isnan(channel.values)))


def as_numbers(raw: RawLogs, channel: Channel, *, is_depth: bool = False) -> Channel:
    """A channel that must hold numbers, or an error at its first word."""
    if channel.values.dtype != object:
        return channel
    if word := first_word(channel):
        row, text = word
        cause = f"{channel.mnemonic} has '{text[:40]}', which is not a number."
        words = {text for text in channel.values if text and to_number(text) is None}
        # Made nulls one by one, numbers in a strange form would leave a log with holes.
        if len(words) > _MOST_NULL_WORDS:
            cause += f" Nor are {len(words) - 1:,} other values: export them as plain numbers."
        elif is_depth and any(letter.isdigit() for letter in text):
            cause += " Correct it."
        else:
            cause += f" Correct it or, if it means missing, {setting('nulls', f'[{text[:40]!r}]')}."
        raise raw.error(cause, raw.line_of(row))
    numbers = [to_number(text) if text else None for text in channel.values]
    return channel._replace(values=np.array(numbers, dtype=np.float64))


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
            values = channel.values.astype(np.float64)
            for null in declared:
                values[values == null] = np.nan
            if (np.abs(values) >= _SMALLEST_NULL).any():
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


def level_of_loss(lost: NDArray[np.bool_]) -> Level:
    """A sample or two of a whole log, read as missing, cannot move pay."""
    count = np.count_nonzero(lost)
    return "info" if count <= 2 and count <= len(lost) / 100 else "warning"


def _blank_infinities(raw: RawLogs, name: str, values: Floats) -> None:
    infinite = np.isinf(values)
    if infinite.any():
        text = f"{name} has {counted(infinite.sum(), 'infinite value')}, read as missing."
        raw.note(level_of_loss(infinite), text, raw.line_of(int(infinite.argmax())))
        values[infinite] = np.nan


def null_depths(depth: Floats, declared: tuple[float, ...]) -> NDArray[np.bool_]:
    """Rows without a depth. A depth of 999.25 between 999 and 999.5 is a depth."""
    if len(depth) and depth.min() > max((*declared, *USUAL_NULLS)) and depth.max() < HUGE:
        return np.zeros(len(depth), dtype=bool)
    return missing_numbers(depth, declared) | np.isnan(depth)


def _undeclared(values: Floats) -> NDArray[np.bool_]:
    # In a log, one reading of 999.25 can be real; the same reading twice in a row is not.
    unsigned = np.isin(values, _UNSIGNED_NULLS)
    repeated = (unsigned[1:] & unsigned[:-1]).any()
    return missing_numbers(values, _UNSIGNED_NULLS if repeated else ())
