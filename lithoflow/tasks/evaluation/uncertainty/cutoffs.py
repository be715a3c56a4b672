"""The cut-offs in a rule: its comparisons of a curve with a number."""

import ast
from collections.abc import Callable, Iterator
from copy import deepcopy
from itertools import pairwise
from typing import NamedTuple

from lithoflow.parameters.formulas import Formula

DEPTHS = ("DEPTH", "TVD", "TVDSS")
_SIGNS: dict[type, str] = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_MIRRORED = str.maketrans("<>", "><")


class Cutoff(NamedTuple):
    """A comparison, with the curve on the left. A depth is in metres."""

    curve: str
    sign: str
    value: float

    def __str__(self) -> str:
        return f"{self.curve} {self.sign} {self.value:g}"


def cutoffs_in(rule: Formula) -> list[Cutoff]:
    """The cut-offs, as they are written."""
    return [cutoff for cutoff, _, _ in _comparisons(rule.tree)]


def with_cutoffs(rule: Formula, value: Callable[[Cutoff], float]) -> Formula:
    """The rule with another value for each cut-off."""
    tree = deepcopy(rule.tree)
    for cutoff, constant, factor in list(_comparisons(tree)):
        if (new := value(cutoff)) != cutoff.value:
            constant.value = new / factor
    return Formula(ast.unparse(tree), rule.kind, rule.curves, tree)


def _comparisons(tree: ast.expr) -> Iterator[tuple[Cutoff, ast.Constant, float]]:
    """Each cut-off, with the number written for it and the factor between the two."""
    for node in (node for node in ast.walk(tree) if isinstance(node, ast.Compare)):
        for op, sides in zip(node.ops, pairwise([node.left, *node.comparators]), strict=True):
            sign = _SIGNS.get(type(op), "")
            for (left, right), way in ((sides, sign), (sides[::-1], sign.translate(_MIRRORED))):
                (curve, scale), (number, polarity) = _unscaled(left), _unsigned(right)
                match curve, number:
                    case ast.Name(name), ast.Constant(int() | float() as value) as constant if way:
                        factor = scale * polarity
                        yield Cutoff(name, way, value * factor), constant, factor


def _unscaled(node: ast.expr) -> tuple[ast.expr, float]:
    """In a project in feet, a rule holds TVD as ``TVD / 0.3048``."""
    match node:
        case ast.BinOp(ast.Name(name), ast.Div(), ast.Constant(float() as metres)) if (
            name in DEPTHS and metres
        ):
            return node.left, metres
    return node, 1.0


def _unsigned(node: ast.expr) -> tuple[ast.expr, float]:
    match node:
        case ast.UnaryOp(ast.USub(), operand):
            return operand, -1.0
    return node, 1.0
