"""Constants in a formula that show a curve to be taken for another unit than its own.

``PHIE > 10`` would quietly give no net rock at all, and ``RHOB < 2400`` would make it all net. But
``DT < 300`` may be a guard against spikes, and ``RHOB < 100`` can be nothing else.
"""

import ast
import re
from collections.abc import Iterator
from math import inf
from typing import NamedTuple


class _Limit(NamedTuple):
    """Both ranges leave out their ends, which are the round numbers that guards use."""

    curves: str
    own: str
    other_unit: str
    factor: float
    doubtful: tuple[float, float]
    """Constants that the curve does not reach in its own unit, and may in the other."""
    absurd: tuple[float, float] = (0, 0)
    """Those of them that nobody would choose as a guard."""


_FRACTIONS = "NPHI|DPHI_LOG|VSH|PHI[DSNTE]|PHIFRAC|SW|SXO|BVW"
_DENSITY = _Limit("RHOB", "in g/cm3", "kg/m3", 1000, (500, 5000), (1000, 4000))
_LIMITS = (
    _Limit(_FRACTIONS, "a fraction", "%", 100, (1.5, inf), (1.5, inf)),
    _DENSITY,
    _Limit("DRHO", "in g/cm3", "kg/m3", 1000, (5, 500), (10, 500)),
    _Limit("DT", "in us/ft", "us/m", 1 / 0.3048, (240, 800)),
    _Limit("DTS", "in us/ft", "us/m", 1 / 0.3048, (1000, 3000)),
    _Limit("CALI|BS", "in inches", "mm", 25.4, (50, 900), (100, 500)),
)
_NULL = -99


def check_comparison(sides: list[ast.expr]) -> list[str]:
    """Warnings on constants that may be in another unit. Raises ValueError if one plainly is."""
    doubts = []
    for curve, limit, value in _compared(sides):
        # Only a correction has a sign. Elsewhere, a negative constant is there to keep out nulls.
        size = abs(value) if curve == "DRHO" and value != _NULL else value
        if limit.absurd[0] < size < limit.absurd[1]:
            raise ValueError(f"{curve} is {limit.own}: {_advice(limit, value)}.")
        if limit.doubtful[0] < size < limit.doubtful[1]:
            doubts.append(
                f"{curve} is {limit.own}, and seldom comes near {value:g}. If you mean "
                f"{limit.other_unit}, {_advice(limit, value)}."
            )
    return doubts


def check_sum(terms: list[ast.expr]) -> None:
    """Raise ValueError for the like of ``2650 - RHOB``. Other curves are added to any number."""
    for curve, limit, value in _compared(terms):
        if limit is _DENSITY and limit.absurd[0] <= value < limit.absurd[1]:
            raise ValueError(
                f"{curve} is {limit.own}: {_advice(limit, value)}. Do the same for every density "
                "in the formula."
            )


def _compared(nodes: list[ast.expr]) -> Iterator[tuple[str, _Limit, float]]:
    """Each curve that has a limit, with each constant beside it."""
    for curve in (node.id for node in nodes if isinstance(node, ast.Name)):
        for limit in _LIMITS:
            if re.fullmatch(limit.curves, curve):
                yield from ((curve, limit, value) for value in _constants(nodes))


def _constants(nodes: list[ast.expr]) -> Iterator[float]:
    for node in nodes:
        match node:
            case ast.Constant(int() | float() as value):
                yield value
            case ast.UnaryOp(ast.USub(), ast.Constant(int() | float() as value)):
                yield -value


def _advice(limit: _Limit, value: float) -> str:
    return f"write {value / limit.factor:.4g} for {value:g} {limit.other_unit}"
