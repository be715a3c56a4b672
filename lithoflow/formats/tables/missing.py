"""The numbers and words that mean missing in any column of values: of a table or of a log."""

import re

import numpy as np
from numpy.typing import NDArray

USUAL_NULLS = (
    *(-999.25, -999.0, -999.99, -9999.0, -9999.25, -9999.99, -99999.0, -32767.0, -32768.0),
    *(-999.2, -999.3, -999.9, -9999.9),  # as written with one decimal
)
HUGE = 1e29
"""A number of this size or more is missing too."""

_NEAR = 5.0
_WORDS = re.compile(
    r"""
    -* | [\N{EN DASH}\N{EM DASH}?] | \*+
    | n/?[ad] | n\.[ad]\. | none | \(?null\)? | err
    | \#n/[ad] | \#\w+(/0)?!                                  # errors of spreadsheets
    | [-+]?(nan(\(ind\))? | 1\.\#(ind|inf|io|qnan|snan)\d*)  # as C programs print them
    """,
    re.IGNORECASE | re.VERBOSE,
)


def is_missing_word(text: str) -> bool:
    """Whether a text that stands where a number should means missing, as an empty one does."""
    return _WORDS.fullmatch(text) is not None


def missing_numbers(
    values: NDArray[np.float64], more_nulls: tuple[float, ...] = ()
) -> NDArray[np.bool_]:
    """Where a column holds a huge number, one of the usual nulls or one of ``more_nulls``.

    A null is a real value if an ordinary neighbour is close to it, as when an elevation passes
    through -999.
    """
    null = np.isin(values, (*USUAL_NULLS, *more_nulls))
    if null.any():
        with np.errstate(invalid="ignore", over="ignore"):
            close = np.abs(np.diff(values)) <= _NEAR
        real = np.zeros(len(values), dtype=bool)
        real[1:] |= close & ~null[:-1]
        real[:-1] |= close & ~null[1:]
        null &= ~real
    return null | (np.abs(values) >= HUGE)
