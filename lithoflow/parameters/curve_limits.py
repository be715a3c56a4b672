"""Constants in a formula that show a curve to be taken for another unit than its own.

``PHIE > 10`` would quietly give no net rock at all, and ``RHOB < 2400`` would make it all net.
"""

import ast
import re
from typing import NamedTuple


class _Limit(NamedTuple):
    curves: str
    own: str
    most: float
    """No constant above this makes sense in the curve's own unit."""
    other_unit: str
    factor: float


_DENSITY = _Limit("RHOB", "in g/cm3", 10, "kg/m3", 1000)
_LIMITS = (
    _Limit("NPHI|DPHI_LOG|VSH|PHI[DSNTE]|PHIFRAC|SW|SXO|BVW", "a fraction", 1.5, "%", 100),
    _DENSITY,
    _Limit("DRHO", "in g/cm3", 5, "kg/m3", 1000),
    _Limit("DT", "in us/ft", 240, "us/m", 1 / 0.3048),
    _Limit("DTS", "in us/ft", 1000, "us/m", 1 / 0.3048),
    _Limit("CALI|BS", "in inches", 50, "mm", 25.4),
)
_DENSITIES_IN_KG = (1000, 5000)


def check_comparison(sides: list[ast.expr]) -> None:
    """Raise ValueError if a curve is compared with a constant that it cannot come near."""
    for curve in (side.id for side in sides if isinstance(side, ast.Name)):
        for limit in (limit for limit in _LIMITS if re.fullmatch(limit.curves, curve)):
            for value in _constants(sides):
                if abs(value) > limit.most and not _is_null(value):
                    raise ValueError(_advice(curve, limit, value))


def check_sum(terms: list[ast.expr]) -> None:
    """Raise ValueError for the like of ``2650 - RHOB``. Other curves are added to any number."""
    if any(isinstance(term, ast.Name) and term.id == _DENSITY.curves for term in terms):
        for value in _constants(terms):
            if _DENSITIES_IN_KG[0] <= value <= _DENSITIES_IN_KG[1]:
                advice = _advice(_DENSITY.curves, _DENSITY, value)
                raise ValueError(f"{advice} Do the same for every density in the formula.")


def _constants(nodes: list[ast.expr]) -> list[float]:
    values = []
    for node in nodes:
        match node:
            case ast.Constant(int() | float() as value):
                values.append(value)
            case ast.UnaryOp(ast.USub(), ast.Constant(int() | float() as value)):
                values.append(-value)
    return values


def _is_null(value: float) -> bool:
    """``RHOB > -999`` is a harmless habit from programs that keep their nulls."""
    return value <= -99


def _advice(curve: str, limit: _Limit, value: float) -> str:
    if abs(value) / limit.factor > limit.most:
        return f"{curve} is {limit.own}, and never comes near {value:g}."
    meant = f"{value / limit.factor:.4g} for {value:g} {limit.other_unit}"
    return f"{curve} is {limit.own}: write {meant}."
