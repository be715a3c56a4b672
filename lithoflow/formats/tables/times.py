"""Dates and times as people write them."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime

from lithoflow.errors import InputError
from lithoflow.formats.tables.options import DateOrder

_MONTHS = {
    name: number
    for names in (
        "jan feb mar apr may jun jul aug sep oct nov dec",
        "jan fev mar abr mai jun jul ago set out nov dez",
    )
    for number, name in enumerate(names.split(), 1)
}
_DATE = re.compile(
    r"(\d{1,4}|[^\W\d]{3,9})[-/., ]+(\d\d?|[^\W\d]{3,9})[-/., ]+(\d{1,4})(?:[t, ]+(.+))?"
)
_CLOCK = re.compile(r"(\d\d?)[:h](\d\d(?::\d\d(?:[.,]\d+)?)?)\s*([ap]m)?\s*(z|utc|[-+][\d:]+)?")


def read_times(
    texts: Sequence[str], stated: DateOrder | None, error: Callable[[int, str], InputError]
) -> list[datetime | None]:
    """A column's times, in the one order of day and month that fits. ``error`` refuses a row."""
    orders: list[DateOrder] = [stated] if stated else ["dmy", "mdy"]
    readings = [[parse_time(text, order) for text in texts] for order in orders]
    best = min(readings, key=lambda times: times.count(None))
    for row, text in enumerate(texts):
        if text and best[row] is None:
            raise error(
                row, "is not a date like the others. Write 1990-11-12 14:30, or set 'date_order'."
            )
    for other in readings:
        if other != best and other.count(None) == best.count(None):
            row = next(row for row, time in enumerate(other) if time != best[row])
            raise error(row, "may have the day or the month first. Set 'date_order' to dmy or mdy.")
    return best


def parse_time(text: str, order: DateOrder) -> datetime | None:
    """The time in a cell, or None. ``order`` matters only where the cell leaves it open."""
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        parts = _DATE.fullmatch(text.lower().replace(" de ", " "))
    if not parts:
        return None
    try:
        return datetime.fromisoformat(_iso_date(parts.groups()[:3], order) + _iso_clock(parts[4]))
    except (ValueError, KeyError):
        return None


def _iso_date(fields: Sequence[str], order: DateOrder) -> str:
    if fields[0].isalpha():
        order = "mdy"
    elif len(fields[0]) == 4:
        order = "ymd"
    elif fields[1].isalpha() and order == "mdy":
        order = "dmy"
    year, month, day = (fields[order.index(letter)] for letter in "ymd")
    if len(year) == 2:
        year = str(datetime.strptime(year, "%y").year)
    return f"{year}-{_MONTHS[month[:3]] if month.isalpha() else int(month):02}-{int(day):02}"


def _iso_clock(text: str | None) -> str:
    if text is None:
        return ""
    parts = _CLOCK.fullmatch(text)
    if not parts:
        raise ValueError(text)
    hour = int(parts[1])
    if parts[3]:
        hour = hour % 12 + (12 if parts[3] == "pm" else 0)
    zone = "Z" if parts[4] in ("z", "utc") else parts[4] or ""
    return f"T{hour:02}:{parts[2]}{zone}"
