"""YAML read as text, lists and mappings that remember their lines.

Every scalar stays text, so a well ``007`` or a zone ``NO`` keeps its name. The schema decides
what is a number.
"""

import difflib
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import yaml

from lithoflow.errors import ProjectError
from lithoflow.parameters import slips

MAX_CHARACTERS = 20_000_000
MAX_NESTING = 32
MAX_VALUES = 2_000_000  # with every alias written out

_NOTHING = {"", "~", "null", "Null", "NULL"}
_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class Block(dict[str, Any]):
    """A mapping, with the line of each key."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: dict[str, int] = {}


class Items(list[Any]):
    """A list, with the line of each item."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[int] = []


def parse(text: str, file: str) -> Any:
    """The one document in ``text``; None if it is empty."""
    if len(text) > MAX_CHARACTERS:
        raise ProjectError(f"a project file can have {MAX_CHARACTERS:,} characters at most.", file)
    try:
        return _Builder(yaml.parse(text, Loader=_Loader), file).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        if slip := slips.in_yaml(text.split("\n"), line or 0):
            raise ProjectError(slip[0], file, slip[1]) from None
        raise ProjectError(
            f"this is not valid YAML: {error.problem}. Check the indentation, and put a value that "
            "has any of : { } [ ] * # in quotes.",
            file,
            line,
        ) from None
    except yaml.YAMLError as error:
        raise ProjectError(f"this is not valid YAML: {error}", file) from None


def line_of(data: Any, path: Sequence[str | int], default: int) -> int:
    """The line of the deepest entry that ``path`` reaches in ``data``."""
    for step in path:
        is_key = isinstance(data, Block) and step in data
        is_item = isinstance(data, Items) and isinstance(step, int) and step < len(data)
        if is_key or is_item:
            default, data = data.lines[step], data[step]
    return default


def suggestion(name: str, known: Iterable[str]) -> str:
    """`` Did you mean 'x'?`` for the nearest known name, or nothing if none is near."""
    by_case = {other.casefold(): other for other in known}
    swapped = [other for other in by_case if sorted(other) == sorted(name.casefold())]
    near = difflib.get_close_matches(name.casefold(), swapped or by_case, n=1)
    return f" Did you mean '{by_case[near[0]]}'?" if near else ""


def unknown_key(key: str, where: str, known: Sequence[str]) -> str:
    """What to tell someone who wrote ``key`` where only ``known`` are valid."""
    if key[:1].isdigit() or key.endswith(")"):
        hint = " Inside { } a comma ends a value: use a decimal point, and put formulas in quotes."
    else:
        hint = suggestion(key, known) or f" The valid keys are {', '.join(known)}."
    return f"unknown key '{key}' in {where}.{hint}"


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _is_plain(event: Any) -> bool:
    return isinstance(event, yaml.ScalarEvent) and not event.style


def _is_cut_number(first: Any, second: Any) -> bool:
    """Whether two scalars are the halves of one number with a comma in it."""
    if not (_is_plain(first) and _is_plain(second)):
        return False
    touch = _line(first) == _line(second) and second.start_mark.column == first.end_mark.column + 1
    return bool(touch and re.search(r"(?<![\w.])\d+$", first.value) and second.value[:1].isdigit())


def _cut_number(first: Any, second: Any) -> str:
    whole, rest = re.split(r"\D", first.value)[-1], re.split(r"\D", second.value)[0]
    number = f"{whole},{rest}"
    return (
        f"{number} has a decimal comma or a comma between thousands. {slips.comma_advice(number)}"
    )


def _slip_in_entry(before: Any, key: Any, value: Any, in_braces: bool) -> str | None:
    """A slip that YAML would read as something else. ``before`` is the previous entry's value."""
    if slip := slips.in_key(key.value):
        return slip
    if not _is_plain(value):
        return None
    if in_braces and not value.value and _is_plain(key):
        if _is_plain(before) and before.value.count("(") > before.value.count(")"):
            return "inside { } a comma ends a value. Put the formula in quotes."
        if _is_cut_number(before, key):
            return _cut_number(before, key)
        return slips.joined_entry(key.value, any_key=True)
    return slips.joined_entry(value.value) if _line(value) > _line(key) else None


class _Builder:
    """Builds values from parser events, so that limits hold before anything large is made."""

    def __init__(self, events: Iterator[Any], file: str) -> None:
        self.events = events
        self.file = file
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.count = 0

    def document(self) -> Any:
        documents: list[Any] = []
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                if documents:
                    raise self.error(event, "a second YAML document starts here. Remove the ---.")
                documents.append(self.value(next(self.events), 0))
        return documents[0] if documents else None

    def value(self, event: Any, nesting: int) -> Any:
        if nesting > MAX_NESTING:
            raise self.error(event, f"entries are nested more than {MAX_NESTING} deep.")
        if isinstance(event, yaml.AliasEvent):
            return self.alias(event)
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise self.error(event, "YAML tags (!...) are not used in a project file.")
        before = self.count
        self.add(event, 1)
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            if slip := slips.in_scalar(event.value, event.style):
                raise self.error(event, slip)
            value = None if not event.style and event.value in _NOTHING else event.value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self.items(nesting)
        else:
            value = self.block(nesting, bool(event.flow_style))
        if event.anchor:
            self.anchors[event.anchor] = value, self.count - before
        return value

    def alias(self, event: Any) -> Any:
        if event.anchor not in self.anchors:
            cause = f"*{event.anchor} names no earlier &{event.anchor}."
            raise self.error(event, f"{cause} Put a pattern of file names in quotes.")
        value, size = self.anchors[event.anchor]
        self.add(event, size)
        return value

    def items(self, nesting: int) -> Items:
        items, starts = Items(), []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            items.lines.append(_line(event))
            items.append(self.value(event, nesting + 1))
            starts.append(event)
        # As in [2009,5, 2029,5], where every other comma is a decimal mark.
        cut = [_is_cut_number(*pair) for pair in pairwise(starts)]
        if len(cut) > 2 and len(cut) % 2 and all(cut[::2]) and not any(cut[1::2]):
            raise self.error(starts[0], _cut_number(*starts[:2]))
        return items

    def block(self, nesting: int, in_braces: bool) -> Block:
        block, merged, before = Block(), [], None
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self.error(event, "a key must be plain text. Put it in quotes.")
            key, start = event.value, next(self.events)
            if slip := _slip_in_entry(before, event, start, in_braces):
                raise self.error(start if _is_plain(start) and start.value else event, slip)
            value, before = self.value(start, nesting + 1), start
            if key == "<<":
                merged += value if isinstance(value, Items) else [value]
                if not all(isinstance(other, Block) for other in merged):
                    raise self.error(event, "<< takes an alias of a mapping.")
            elif key in block:
                first = block.lines[key]
                raise self.error(event, f"duplicated key '{key}': it is also on line {first}.")
            else:
                block[key], block.lines[key] = value, _line(event)
        for other in merged:
            for key in [key for key in other if key not in block]:
                block[key], block.lines[key] = other[key], other.lines[key]
        return block

    def add(self, event: Any, values: int) -> None:
        self.count += values
        if self.count > MAX_VALUES:
            raise self.error(event, f"with its aliases, the file has over {MAX_VALUES:,} values.")

    def error(self, event: Any, cause: str) -> ProjectError:
        return ProjectError(cause, self.file, _line(event))
