"""A value estimated from data, with the evidence behind it."""

from math import nan
from typing import NamedTuple

MAD_TO_SD = 1.4826
"""The standard deviation of normal noise, over its median absolute deviation."""


class Estimate(NamedTuple):
    """A value read from the logs where the user gave none."""

    value: float
    """NaN if no estimate was possible."""
    samples: int
    """How many samples it rests on."""
    doubt: str | None = None
    """Why it may be wrong, in words for the user."""
    low: float = nan
    """The lowest value that is plausible; NaN if the span is not known."""
    high: float = nan
    """The highest value that is plausible."""
    source: str | None = None
    """Where it comes from, such as the wells that it was borrowed from."""
