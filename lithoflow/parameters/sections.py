"""Parameter models, and how what users type is checked against them."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any, ClassVar, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator
from pydantic_core import ErrorDetails

from lithoflow.errors import ProjectError
from lithoflow.parameters.document import line_of, suggestion, unknown_key
from lithoflow.parameters.values import Quantity

_MOST_HOMES = 3
# Types of pydantic's errors.
_OF_COUNTS = ("int_parsing", "int_from_float", "greater_than_equal", "less_than_equal")
_KINDS = {
    "int_parsing": "a whole number in plain digits",
    "float_parsing": "a number with a decimal point and no separator",
    "bool_parsing": "true or false",
    "string_type": "one name or word",
}


class Entry(BaseModel):
    """A mapping in the project file, with fixed keys."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, allow_inf_nan=False)

    @field_validator("*")
    @classmethod
    def _sort_keys(cls, value: Any) -> Any:
        # The order of keys is not in a cache key, so no result may depend on it.
        return dict(sorted(value.items())) if isinstance(value, dict) else value


class Section(Entry):
    """The parameters under one name in ``parameters``. Every key has a default."""

    section: ClassVar[str]
    zonal: ClassVar[bool] = True
    """Whether zones and lithologies can have their own values."""
    essential: ClassVar[bool] = False
    """Whether it is an error to turn the section ``off``."""
    is_added: ClassVar[bool] = False
    """Whether it belongs to one project."""
    alternatives: ClassVar[Sequence[Sequence[Sequence[str]]]] = ()
    """Ways to say one thing, each a list of keys: a later choice of one way drops the others."""
    inherits: ClassVar[Mapping[str, Sequence[str]]] = {}
    """For another section's name, the keys that count as set here when they are set there."""
    interim: ClassVar[Mapping[str, Sequence[str]]] = {}
    """For a key, the stage's own curves that are ready by the time its formula is evaluated."""
    well_keys: ClassVar[Mapping[str, str]] = {}
    """Keys written directly under a well, such as ``survey``, and the field that each sets."""
    field_keys: ClassVar[Mapping[str, str]] = {}
    """Likewise, for keys at the top of the project file."""

    def defaults(self) -> Mapping[str, Any]:
        """Defaults that depend on other keys. They apply to keys that the user did not set."""
        return {}

    def check(self) -> None:
        """Raise Conflict if the keys, as they stand after precedence, do not fit together."""

    @classmethod
    @cache
    def sections_read(cls) -> frozenset[str]:
        """Its own name, and those of the sections that lend it keys."""
        return frozenset([cls.section, *cls.inherits])

    @classmethod
    def rivals(cls, key: str) -> list[str]:
        """The keys that choose another way to say what ``key`` is part of."""
        groups = (ways for ways in cls.alternatives if any(key in way for way in ways))
        return [way[0] for ways in groups for way in ways if key not in way]

    @classmethod
    @cache
    def quantity(cls, key: str) -> Quantity | None:
        """The unit and range of ``key``, if it is numeric."""
        return next((m for m in cls.model_fields[key].metadata if isinstance(m, Quantity)), None)


class Conflict(ValueError):
    """Parameters that are each valid do not fit together. ``keys`` locate it in the file."""

    def __init__(self, cause: str, *keys: str) -> None:
        super().__init__(cause)
        self.keys = keys


E = TypeVar("E", bound=Entry)


def validate(model: type[E], data: Any, where: str, file: str, line: int, depth_unit: str) -> E:
    """``data`` as a ``model``, or a ProjectError at the line of its first fault."""
    try:
        return model.model_validate(data, context={"depth_unit": depth_unit})
    except ValidationError as failure:
        # Of a union's alternatives, the one that got furthest is the one that the user meant.
        errors = failure.errors(include_url=False)
        first = min(line_of(data, error["loc"][:1], line) for error in errors)
        errors = [error for error in errors if line_of(data, error["loc"][:1], line) == first]
        error = max(errors, key=lambda e: (len(_path(data, e["loc"])), e["type"] == "value_error"))
        cause = _explain(model, error, [where, *_path(data, error["loc"])])
        raise ProjectError(cause, file, line_of(data, error["loc"], line)) from None


def _path(data: Any, location: Sequence[str | int]) -> list[str]:
    """The steps of pydantic's error location that the user wrote."""
    path = []
    for step in location:
        if isinstance(data, dict) and step in data:
            path.append(str(step))
            data = data[step]
        elif isinstance(data, list) and isinstance(step, int) and step < len(data):
            path.append(str(step + 1))
            data = data[step]
    return path


def _explain(model: type[Entry], error: ErrorDetails, path: list[str]) -> str:
    where = ".".join(step for step in path if step)
    given, context = error["input"], error.get("ctx", {})
    match error["type"]:
        case "extra_forbidden":
            known = _keys_at(model, error["loc"][:-1])
            return misplaced_key(path[-1], where.removesuffix(f".{path[-1]}"), known)
        case "missing":
            return f"{where} needs the key '{error['loc'][-1]}'."
        case "value_error":
            return f"{where}: {context['error']}"
        case "literal_error":
            choices = str(context["expected"]).replace(" or ", ", ").replace("'", "").split(", ")
            hint = suggestion(str(given), choices) or f" Choose from {', '.join(choices)}."
            return f"{where}: '{given}' is not a choice.{hint}"
        case "model_type" | "dict_type":
            return f"{where} takes keys and values, as in {{key: value}}."
        case "tuple_type" | "list_type":
            return f"{where} takes a list, as in [first, second]."
    if given is None:
        return f"{where} has no value."
    if error["type"] in _OF_COUNTS and (limits := _limits_at(model, error["loc"])):
        return f"{where} is a whole number {limits}, written in plain digits; '{given}' is not."
    if error["type"] in _KINDS:
        return f"{where} takes {_KINDS[error['type']]}, not '{given}'."
    return f"{where}: {error['msg'][0].lower()}{error['msg'][1:]}."


def misplaced_key(key: str, where: str, known: Sequence[str]) -> str:
    """As `unknown_key`, and for a key of some other section, which section that is."""
    homes = sorted({model.section for model in _sections(Section) if key in model.model_fields})
    if not homes or len(homes) > _MOST_HOMES:
        return unknown_key(key, where, known)
    near = suggestion(key, known)
    return f"unknown key '{key}' in {where}.{near} '{key}' is a key of {' and '.join(homes)}."


def _sections(parent: type[Section]) -> Iterator[type[Section]]:
    for model in parent.__subclasses__():
        if hasattr(model, "section") and not model.is_added:
            yield model
        yield from _sections(model)


def _limits_at(model: type[Entry], location: Sequence[str | int]) -> str:
    """The limits of a whole number, in words."""
    fields = (m.model_fields.get(str(location[-1])) for m in _models_at(model, location[:-1]))
    rules = [
        rule for field in fields if field and field.annotation is int for rule in field.metadata
    ]
    low = [f"from {rule.ge:,}" for rule in rules if hasattr(rule, "ge")]
    return " ".join(low + [f"to {rule.le:,}" for rule in rules if hasattr(rule, "le")])


def _keys_at(model: type[Entry], location: Sequence[str | int]) -> list[str]:
    return list(dict.fromkeys(key for m in _models_at(model, location) for key in m.model_fields))


def _models_at(model: type[Entry], location: Sequence[str | int]) -> list[type[Entry]]:
    models = [model]
    for step in location:
        fields = [m.model_fields[str(step)] for m in models if step in m.model_fields]
        models = [inner for field in fields for inner in _entries(field.annotation)] or models
    return models


def _entries(annotation: Any) -> Iterator[type[Entry]]:
    if isinstance(annotation, type) and issubclass(annotation, Entry):
        yield annotation
    for argument in get_args(annotation):
        yield from _entries(argument)


def as_list(value: Any) -> Any:
    """A validator that lets users write one item without brackets."""
    return value if isinstance(value, list | tuple) else [value]
