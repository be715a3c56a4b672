"""Sparing a stage that is run again in memory from reading the same tables anew."""

from collections.abc import Callable
from operator import is_
from typing import Any, TypeVar

T = TypeVar("T")

_KEPT = 6  # enough for the stages that one well's low and high cases run by turns


def remembered(function: Callable[..., T]) -> Callable[..., T]:
    """Give a recent result again if the arguments are the very same objects.

    That is sound for the curves and tables that a stage reads, since they never change.
    """
    recent: list[tuple[tuple[Any, ...], T]] = []

    def remembering(*arguments: Any) -> T:
        for known, result in recent:
            if all(map(is_, arguments, known)):
                return result
        result = function(*arguments)
        recent[:] = [(arguments, result), *recent[: _KEPT - 1]]
        return result

    return remembering
