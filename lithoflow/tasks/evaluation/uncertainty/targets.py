"""The numeric parameters that a name such as ``saturation.rw`` can stand for."""

from collections.abc import Callable, Iterator, Sequence
from fnmatch import fnmatchcase
from typing import Any, get_args, get_origin

from pydantic import BaseModel

from lithoflow.engine.registry import sections
from lithoflow.parameters.document import suggestion
from lithoflow.parameters.sections import Entry
from lithoflow.parameters.values import Quantity


def quantity_of(name: str) -> Quantity:
    """The unit and range of a parameter, or a ValueError that says why it has none."""
    known = dict(pair for model in sections() for pair in _within(model, model.section))
    for pattern, quantity in known.items():
        if quantity and fnmatchcase(name, pattern):
            return quantity
    if name in known:
        hint = " A cut-off's distribution goes under cutoffs." if name.startswith("pay.") else ""
        raise ValueError(f"this is not a number, so it cannot have a distribution.{hint}")
    numeric = [other for other, quantity in known.items() if quantity]
    in_full = [other for other in numeric if other.endswith(f".{name}")]
    hint = f" Did you mean '{in_full[-1]}'?" if in_full else suggestion(name, numeric)
    raise ValueError(f"there is no such parameter.{hint or ' Write it as saturation.rw.'}")


def value_at(holder: Any, path: Sequence[str]) -> Any:
    """What ``path`` leads to through entries, mappings and named items; None if it is not there."""
    for step in path:
        inner = vars(holder) if isinstance(holder, BaseModel) else holder
        if isinstance(inner, tuple):
            inner = {getattr(item, "name", None): item for item in inner}
        holder = inner.get(step) if isinstance(inner, dict) else None
    return holder


def changed_at(holder: Any, path: Sequence[str], change: Callable[[Any], Any]) -> Any:
    """A copy of ``holder`` in which the value at ``path`` is changed.

    An item of a list checks its own ranges, and raises ValidationError.
    """
    if not path:
        return change(holder)
    update = {path[0]: changed_at(value_at(holder, path[:1]), path[1:], change)}
    if isinstance(holder, tuple):
        item = update[path[0]]
        item = type(item).model_validate(dict(item))
        return tuple(item if other.name == path[0] else other for other in holder)
    if not isinstance(holder, BaseModel):
        return holder | update
    copy = holder.model_copy()
    vars(copy).update(update)  # so that the key does not come to count as set by the user
    return copy


def _within(annotation: Any, name: str) -> Iterator[tuple[str, Quantity | None]]:
    """Each name within a declared type, in which ``*`` is a key of the user's choosing."""
    if isinstance(annotation, Quantity):
        yield name, annotation
    elif annotation is float and name.startswith("minerals."):  # a number for each log
        yield name, Quantity()
    elif get_origin(annotation) is tuple:
        if "name" in getattr(item := get_args(annotation)[0], "model_fields", ()):
            yield from _within(item, f"{name}.*")
    elif get_origin(annotation) is dict:
        yield from _within(get_args(annotation)[1], f"{name}.*")
    elif isinstance(annotation, type) and issubclass(annotation, Entry):
        for key, field in annotation.model_fields.items():
            yield f"{name}.{key}", None
            for part in (field.annotation, *field.metadata):
                yield from _within(part, f"{name}.{key}")
    else:
        for argument in get_args(annotation):
            yield from _within(argument, name)
