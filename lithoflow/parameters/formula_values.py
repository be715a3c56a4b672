"""The value of a checked formula at each depth.

A condition is 1 (true), 0 (false) or NaN (unknown), so that missing data stay missing:
``false and unknown`` is false, ``true and unknown`` is unknown.
"""

import ast
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from lithoflow.formats.names import zone_key
from lithoflow.science import windows

Lookup = Callable[[str], Any]

ARITHMETIC: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
}
COMPARISONS: dict[type, Callable[..., Any]] = {
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
    ast.Eq: np.equal,
    ast.NotEq: np.not_equal,
}


def both(first: Any, second: Any) -> Any:
    """``and`` for conditions that may be unknown."""
    return np.where((first == 0) | (second == 0), 0.0, np.sign(np.abs(first * second)))


def _either(first: Any, second: Any) -> Any:
    return _negate(both(_negate(first), _negate(second)))


def _negate(condition: Any) -> Any:
    return 1.0 - np.sign(np.abs(condition))


def _missing(values: Any) -> Any:
    values = np.asarray(values)
    return np.equal(values, np.array(None)) if values.dtype.kind in "OU" else np.isnan(values)


def _where(condition: Any, then: Any, otherwise: Any) -> Any:
    return np.where(np.isnan(condition), np.nan, np.where(condition != 0, then, otherwise))


WINDOWS = {"running_mean": windows.running_mean, "running_median": windows.running_median}
# name: (fewest arguments, most, function)
FUNCTIONS: dict[str, tuple[int, int, Callable[..., Any]]] = {
    "log10": (1, 1, np.log10),
    "ln": (1, 1, np.log),
    "exp": (1, 1, np.exp),
    "sqrt": (1, 1, np.sqrt),
    "abs": (1, 1, np.abs),
    "min": (2, 20, lambda *values: reduce(np.minimum, values)),
    "max": (2, 20, lambda *values: reduce(np.maximum, values)),
    "clip": (3, 3, np.clip),
    "where": (3, 3, _where),
    "missing": (1, 1, lambda values: _missing(values).astype(float)),
    **{name: (2, 2, function) for name, function in WINDOWS.items()},
}


def _is_text(values: Any) -> bool:
    return np.asarray(values).dtype.kind in "OU"


def _plain_names(texts: Any) -> Any:
    """Names as zones are matched everywhere else, so that 'Hugin' is also 'HUGIN FM'."""
    keys = {text: text and zone_key(text) for text in set(texts.flat)}
    return np.asarray(np.frompyfunc(keys.get, 1, 1)(texts), dtype=object)


def as_number(node: ast.expr, curve: Lookup) -> Any:
    """The value of a node. Raises ValueError if it is text."""
    values = _value(node, curve)
    if _is_text(values):
        raise ValueError(f"{ast.unparse(node)} is text, and a number is needed here.")
    return values


def as_condition(node: ast.expr, curve: Lookup) -> Any:
    """The value of a node. Raises ValueError if it is a curve that is not a flag."""
    values = as_number(node, curve)
    if isinstance(node, ast.Name) and np.any((values != 0) & (values != 1) & ~np.isnan(values)):
        raise ValueError(f"{node.id} is not a flag of 0 and 1. Compare it, as in {node.id} < 0.5.")
    return values


def _value(node: ast.expr, curve: Lookup) -> Any:
    match node:
        case ast.Constant(value=int() | float() as number):
            return np.float64(number)
        case ast.Constant(value=text):
            return np.array(text, dtype=object)
        case ast.Name(name):
            return curve(name)
        case ast.BinOp(left, op, right):
            first, second = as_number(left, curve), as_number(right, curve)
            # Adding 0 * each operand keeps NaN ** 0 and 1 ** NaN missing.
            unknown = 0 * first + 0 * second if isinstance(op, ast.Pow) else 0
            return ARITHMETIC[type(op)](first, second) + unknown
        case ast.UnaryOp(op, operand):
            if isinstance(op, ast.Not):
                return _negate(as_condition(operand, curve))
            values = as_number(operand, curve)
            return -values if isinstance(op, ast.USub) else values
        case ast.BoolOp(op, operands):
            join = both if isinstance(op, ast.And) else _either
            return reduce(join, (as_condition(operand, curve) for operand in operands))
        case ast.Compare(left, ops, rights):
            pairs = zip([left, *rights], ops, rights, strict=False)
            return reduce(both, (_compare(*pair, curve) for pair in pairs))
        case ast.Call(ast.Name(name), [log, length]) if name in WINDOWS:
            values, depth = np.broadcast_arrays(as_number(log, curve), curve("DEPTH"))
            return WINDOWS[name](values, depth, length=as_number(length, curve))
        case ast.Call(ast.Name(name), arguments):
            read = _value if name == "missing" else as_number
            return FUNCTIONS[name][2](*(read(argument, curve) for argument in arguments))
    raise AssertionError(f"unchecked node {ast.dump(node)}")


def _compare(left: ast.expr, op: ast.cmpop, right: ast.expr, curve: Lookup) -> Any:
    if isinstance(right, ast.Tuple | ast.List):
        found = reduce(_either, (_compare(left, ast.Eq(), e, curve) for e in right.elts), 0.0)
        return found if isinstance(op, ast.In) else _negate(found)
    first, second = _value(left, curve), _value(right, curve)
    if _is_text(first) != _is_text(second):
        raise ValueError(f"cannot compare text with a number in {ast.unparse(left)}.")
    unknown = _missing(first) | _missing(second)
    if _is_text(first):
        first, second = _plain_names(first), _plain_names(second)
    return np.where(unknown, np.nan, COMPARISONS[type(op)](first, second).astype(float))
