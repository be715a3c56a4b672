"""``lithoflow.stage``. It only marks a function; a project that names its file makes the stage."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

MARK = "lithoflow_outputs"


def stage(*, outputs: Mapping[str, str]) -> Callable[[F], F]:
    """Make a function a stage of the projects that name its file under ``stages``.

    The function's name is that of the stage, and of its section under ``parameters``. Its
    arguments in capitals are curves, and those after the star are parameters. It stays a plain
    function, which can be called and tested as before.

    Args:
        outputs: The name and unit of each curve that it returns, as in ``{"BRIT": "fraction"}``.
    """
    is_sound = isinstance(outputs, Mapping) and all(
        isinstance(text, str) for pair in outputs.items() for text in pair
    )
    if not (is_sound and outputs):
        raise TypeError("outputs takes each curve's name and unit, as in {'BRIT': 'fraction'}")

    def mark(function: F) -> F:
        setattr(function, MARK, dict(outputs))
        return function

    return mark
