"""The closed language of formulas and rules.

Python's parser reads the text, every node is checked against the short list below, and the
checked tree is walked by ``formula_values``. Nothing is passed to ``eval``.
"""

import ast
import re
import warnings
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any, Literal

import numpy as np

from lithoflow.parameters import slips
from lithoflow.parameters.curve_limits import check_comparison, check_sum
from lithoflow.parameters.document import suggestion
from lithoflow.parameters.formula_values import (
    ARITHMETIC,
    COMPARISONS,
    FUNCTIONS,
    WINDOWS,
    Lookup,
    as_condition,
    as_number,
)
from lithoflow.parameters.formula_values import both as both
from lithoflow.science.arrays import Mask

MAX_LENGTH = 2000
MAX_NESTING = 100

Kind = Literal["number", "condition", "text", "curve"]

_DEPTHS = {"DEPTH", "TVD", "TVDSS"}
_TEXTS = {"ZONE", "LITH"}
_LONGEST_WINDOW = 1000


@dataclass(frozen=True)
class Formula:
    """A checked expression over curves. Two spellings of one expression are equal."""

    text: str
    kind: Kind = field(compare=False)
    curves: tuple[str, ...] = field(compare=False)
    tree: ast.expr = field(compare=False, repr=False)
    doubts: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """Warnings on constants that may be in another unit than their curve."""

    @cached_property
    def needs(self) -> list[str]:
        """The curves that it cannot do without: all but those that it asks ``missing`` about."""
        calls = (node for node in ast.walk(self.tree) if isinstance(node, ast.Call))
        asked = {ast.unparse(call.args[0]) for call in calls if ast.unparse(call.func) == "missing"}
        return [name for name in self.curves if name not in asked]

    @property
    def zones(self) -> list[str]:
        """The names in quotes that it compares ZONE with."""
        return [
            node.value
            for comparison in ast.walk(self.tree)
            if isinstance(comparison, ast.Compare)
            and "ZONE" in map(ast.unparse, [comparison.left, *comparison.comparators])
            for node in ast.walk(comparison)
            if isinstance(node, ast.Constant) and isinstance(node.value, str)
        ]

    @cached_property
    def has_window(self) -> bool:
        """Whether its value at one depth depends on other depths."""
        calls = (node for node in ast.walk(self.tree) if isinstance(node, ast.Call))
        return any(ast.unparse(call.func) in WINDOWS for call in calls)

    def __str__(self) -> str:
        return self.text

    def evaluate(self, curve: Lookup, rows: Mask | slice | None = None) -> Any:
        """The value at each depth; NaN where an input is missing or the result is not finite.

        ``curve`` gives whole curves even if only some ``rows`` are wanted, so no window is cut.
        Raises ValueError if a curve holds text where a number belongs, or the reverse.
        """
        if rows is not None:
            if self.has_window:
                return self.evaluate(curve)[rows]
            return self.evaluate(lambda name: curve(name)[rows])
        with np.errstate(all="ignore"):
            values = (as_condition if self.kind == "condition" else as_number)(self.tree, curve)
        return np.where(np.isfinite(values), values, np.nan)


class _UnreadableError(ValueError):
    """A formula is outside the language in a way that a slip of typing may explain."""


def parse(text: str, *, metres_per_depth: float = 1.0, is_rule: bool = False) -> Formula:
    """Check ``text`` and return it as a formula, or raise ValueError with the cause.

    DEPTH, TVD, TVDSS and windows are in the unit in which the project's depths are typed. Whether
    a condition is expected, ``is_rule``, only sharpens the advice.
    """
    if len(text) > MAX_LENGTH:
        raise ValueError(f"a formula can have {MAX_LENGTH} characters at most.")
    try:
        tree, kind, checker = _checked(text)
    except _UnreadableError as error:
        if advice := slips.in_formula(text, _is_sound, is_rule=is_rule):
            raise ValueError(f"cannot read '{text}' as a formula. {' '.join(advice)}") from None
        raise ValueError(str(error)) from None
    if metres_per_depth != 1:
        tree = _ScaleDepths(metres_per_depth).visit(tree)
    curves = tuple(sorted(checker.curves))
    return Formula(ast.unparse(tree), kind, curves, tree, tuple(checker.doubts))


def _checked(text: str) -> tuple[ast.expr, Kind, "_Checker"]:
    source = _respell(text)
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise _UnreadableError(f"cannot read '{text}' as a formula.") from None
    checker = _Checker(source.encode(errors="replace"))
    return tree, checker.kind(tree, 0), checker


def _is_sound(text: str) -> bool:
    try:
        _checked(text)
    except ValueError:
        return False
    return True


def _respell(text: str) -> str:
    """Accept ``^`` for a power and keywords in capitals, outside quotes."""

    def respell(match: re.Match[str]) -> str:
        word = match[0]
        return word if word[0] in "'\"" else "**" if word == "^" else word.lower()

    pattern = r"""'[^']*'|"[^"]*"|\^|\b(?:and|or|not|in)\b"""
    return re.sub(pattern, respell, text.replace("\n", " ").strip(), flags=re.IGNORECASE)


class _Checker:
    """Refuses whatever is outside the language, and normalises names and numbers in place."""

    def __init__(self, source: bytes) -> None:
        self.source = source
        self.curves: set[str] = set()
        self.doubts: list[str] = []

    def kind(self, node: ast.expr, nesting: int) -> Kind:
        if nesting > MAX_NESTING:
            raise ValueError(f"a formula can be nested {MAX_NESTING} deep at most.")
        nesting += 1
        match node:
            case ast.Constant(value=str()):
                return "text"
            case ast.Constant(value=int() | float() as value) if abs(value) < 1e300:
                node.value = int(value) if value == int(value) and value < 1e15 else float(value)
                return "number"
            case ast.Name():
                node.id = node.id.upper()
                self.curves.add(node.id)
                return "text" if node.id in _TEXTS else "curve"
            case ast.BinOp(left, op, right) if type(op) in ARITHMETIC:
                self.numbers([left, right], nesting)
                if isinstance(op, ast.Add | ast.Sub):
                    check_sum([left, right])
                return "number"
            case ast.UnaryOp(ast.USub() | ast.UAdd(), operand):
                self.numbers([operand], nesting)
                return "number"
            case ast.UnaryOp(ast.Not(), operand):
                return self.conditions([operand], nesting)
            case ast.BoolOp(_, values):
                return self.conditions(values, nesting)
            case ast.Compare():
                return self.comparison(node, nesting)
            case ast.Call(ast.Name() as function, arguments, []):
                return self.call(function, arguments, nesting)
            case ast.Tuple():
                raise _UnreadableError("a comma is out of place.")
        raise _UnreadableError(
            f"'{ast.unparse(node)}' is not allowed in a formula. Use curves, numbers, "
            f"+ - * / **, comparisons, and, or, not, and {', '.join(FUNCTIONS)}."
        )

    def numbers(self, nodes: list[ast.expr], nesting: int) -> None:
        for node in nodes:
            if self.kind(node, nesting) == "text":
                raise ValueError(f"{ast.unparse(node)} is text, and a number is needed here.")

    def conditions(self, nodes: list[ast.expr], nesting: int) -> Kind:
        for node in nodes:
            if self.kind(node, nesting) not in ("condition", "curve"):
                raise ValueError(f"'{ast.unparse(node)}' is not a condition, such as VSH < 0.5.")
        return "condition"

    def comparison(self, node: ast.Compare, nesting: int) -> Kind:
        for index, (op, right) in enumerate(zip(node.ops, node.comparators, strict=True)):
            if isinstance(op, ast.In | ast.NotIn) and isinstance(right, ast.Constant):
                node.comparators[index] = ast.Tuple([right])  # ('A') is a list of one name
        lefts = [node.left, *node.comparators]
        for left, op, right in zip(lefts, node.ops, node.comparators, strict=False):
            if isinstance(op, ast.In | ast.NotIn) and isinstance(right, ast.Tuple | ast.List):
                sides = [left, *right.elts]
            elif type(op) in COMPARISONS:
                sides = [left, right]
            else:
                raise ValueError("compare with < <= > >= == != or in ('A', 'B').")
            _check_quotes(sides)
            kinds = [self.kind(side, nesting) for side in sides]
            if "text" in kinds:
                _check_text_comparison(op, kinds)
            self.doubts += check_comparison(sides)
        return "condition"

    def call(self, function: ast.Name, arguments: list[ast.expr], nesting: int) -> Kind:
        name = function.id = function.id.lower()
        if name == "log":
            raise ValueError("log could mean either base. Write log10 or ln.")
        if name not in FUNCTIONS:
            hint = suggestion(name, FUNCTIONS) or f" There are {', '.join(FUNCTIONS)}."
            raise _UnreadableError(f"unknown function '{name}'.{hint}")
        fewest, most, _ = FUNCTIONS[name]
        if not fewest <= len(arguments) <= most:
            count = f"{fewest} or more" if most > fewest else str(fewest)
            raise _UnreadableError(f"{name} takes {count} value(s).")
        if len(arguments) > fewest:
            self.commas(arguments)
        if name == "missing":
            self.kind(arguments[0], nesting)
            return "condition"
        if name == "where":
            self.conditions(arguments[:1], nesting)
        self.numbers(arguments, nesting)
        if name in WINDOWS:
            self.window(name, arguments[1])
        if name in ("min", "max", "clip"):
            check_sum(arguments)
        return "number"

    def window(self, name: str, length: ast.expr) -> None:
        self.curves.add("DEPTH")
        match length:
            case ast.Constant(int() | float() as value) if 0 < value <= _LONGEST_WINDOW:
                return
        raise ValueError(
            f"{name} takes a curve and then the window's length, a positive number up to "
            f"{_LONGEST_WINDOW} in the project's depth unit, as in {name}(GR, 1.5)."
        )

    def commas(self, arguments: list[ast.expr]) -> None:
        """``min(PHIE, 2,5)`` has three values, where two were meant."""
        ends = [argument.end_col_offset or 0 for argument in arguments[:-1]]
        cut = [end for end in ends if re.fullmatch(rb"\d,\d", self.source[end - 1 : end + 2])]
        spaced = any(self.source[end : end + 2] == b", " for end in ends)
        constants = sum(isinstance(argument, ast.Constant) for argument in arguments)
        if cut and (spaced or constants > 1):
            whole = re.split(rb"[^\d.]", self.source[: cut[0]])[-1].decode()
            rest = re.split(rb"[^\d.]", self.source[cut[0] + 1 :])[0].decode()
            if "." not in whole + rest:
                raise ValueError(
                    f"'{whole},{rest}' looks like a number with a decimal comma. "
                    f"{slips.comma_advice(f'{whole},{rest}')} If they are two values, put a "
                    "space after the comma."
                )


def _check_text_comparison(op: ast.cmpop, kinds: list[Kind]) -> None:
    ordered = not isinstance(op, ast.Eq | ast.NotEq | ast.In | ast.NotIn)
    if ordered or "number" in kinds or "condition" in kinds:
        raise ValueError("text is compared with a name in quotes, as in ZONE == 'Hugin'.")


def _check_quotes(sides: list[ast.expr]) -> None:
    """``ZONE == Hugin`` would look for a curve HUGIN."""
    names = [side.id for side in sides if isinstance(side, ast.Name)]
    unquoted = [name for name in names[1:] if name.istitle() and not name.isupper()]
    if unquoted and names[0].upper() in _TEXTS:
        raise ValueError(
            f"put the name in quotes: '{unquoted[0]}'. If it is a curve, write it in capitals."
        )


@lru_cache(maxsize=256)
def as_typed(text: str, metres_per_depth: float) -> str:
    """What to type for a formula whose ``text`` is this. That has its depths in metres."""
    if metres_per_depth != 1:
        text = ast.unparse(_UnscaleDepths(1 / metres_per_depth).visit(ast.parse(text)))
    # Python brackets the third term of a rule, and those after it.
    return re.sub(r"\b(and|or) \((\w+ [<>]=? [-\d.]+)\)(?=$|\)| and | or )", r"\1 \2", text)


class _ScaleDepths(ast.NodeTransformer):
    def __init__(self, metres: float) -> None:
        self.metres = metres

    def visit_Name(self, node: ast.Name) -> ast.expr:
        scaled = ast.BinOp(node, ast.Div(), ast.Constant(self.metres))
        return scaled if node.id in _DEPTHS else node

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        match node:
            case ast.Call(ast.Name(name), [_, ast.Constant(int() | float() as length)]) if (
                name in WINDOWS
            ):
                node.args[1] = ast.Constant(round(length * self.metres, 10))
        return node


class _UnscaleDepths(_ScaleDepths):
    def visit_Name(self, node: ast.Name) -> ast.expr:
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        is_scaled = isinstance(node.left, ast.Name) and node.left.id in _DEPTHS
        return node.left if is_scaled else self.generic_visit(node)
