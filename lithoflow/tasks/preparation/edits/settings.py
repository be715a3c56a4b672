"""A well's ``edits``, as they are written in the project file."""

import math
import re
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    PlainValidator,
    ValidationInfo,
    WrapValidator,
    model_validator,
)

from lithoflow.engine.registry import is_always_renamed
from lithoflow.errors import InputError
from lithoflow.formats import units
from lithoflow.formats.logs.mnemonics import READINGS, STANDARDS
from lithoflow.formats.tables.missing import USUAL_NULLS
from lithoflow.parameters import slips
from lithoflow.parameters.formulas import Formula
from lithoflow.parameters.sections import Entry, Section, as_list
from lithoflow.parameters.values import DEPTH, Quantity, number, option

MISSING, INTERPOLATE = "missing", "interpolate"

_ACTIONS = {
    "set": (["curve"], ["top", "base"]),
    "shift": (["curve"], ["top", "base"]),
    "ties": (["curve"], []),
    "move_top": (["depth"], ["near"]),
    "add_top": (["depth"], []),
    "remove_top": ([], ["near"]),
}
"""For each key that says what to do, the keys that it needs and those that it may have."""
_SHALLOWEST, _DEEPEST = -500, 20000
_MOST_STRETCH = 5
_Depth = Annotated[float, Quantity(DEPTH, _SHALLOWEST, _DEEPEST)]
_LIMITS = READINGS | {"DPHI_LOG": (-1.6, 1), "DRHO": (-2, 2), "CGR": READINGS["GR"]}
_LIMITS |= {name: STANDARDS[name].possible for name in ("CALI", "BS", "C1", "C2")}


def limits_of(curve: str) -> tuple[float, float]:
    """The least and the most that an edit can give a curve, in its standard unit."""
    return _LIMITS.get(curve, (-math.inf, math.inf))


def number_for(curve: str, unit: str, text: str) -> float:
    """A typed number in a curve's unit. Raises ValueError if the curve cannot have it."""
    value = Quantity(unit, *limits_of(curve)).read(text)
    assert isinstance(value, float)
    return value


def _depth_unit(info: ValidationInfo) -> str:
    return str((info.context or {}).get("depth_unit", "m"))


def _new_value(text: Any, info: ValidationInfo) -> Formula | str:
    """A number stays as it is typed, since only the log knows its unit."""
    if not isinstance(text, str):
        raise ValueError("give missing, interpolate, a number or a formula.")
    if text.strip().lower() in (MISSING, INTERPOLATE):
        return text.strip().lower()
    typed = re.fullmatch(rf"\s*({slips.NUMBER})\s*(.*?)\s*", text)
    if typed and float(typed[1]) in USUAL_NULLS and not typed[2]:
        raise ValueError(f"{text} would be taken as a reading. Write set: missing.")
    if typed and units.is_unit(typed[2]):
        return text.strip()
    if typed and re.fullmatch(r"[a-z][\w./]*", typed[2]):
        raise ValueError(f"'{typed[2]}' is not a known unit.")
    value = Quantity().read(text, _depth_unit(info), varies=True)
    return value if isinstance(value, Formula) else repr(value)


def _not_blank(text: str) -> str:
    if not text.strip():
        raise ValueError("this cannot be empty.")
    return " ".join(text.split())


_Text = Annotated[str, AfterValidator(_not_blank)]
_Curves = Annotated[
    tuple[Annotated[_Text, AfterValidator(str.upper)], ...], BeforeValidator(as_list)
]


class Edit(Entry):
    """One change to some curves or to one top. Depths are measured depths."""

    curve: _Curves = option((), "The curve, or a list of them.")
    top: float | None = number(None, DEPTH, _SHALLOWEST, _DEEPEST, "By default, the log's start.")
    base: float | None = number(None, DEPTH, _SHALLOWEST, _DEEPEST, "By default, the log's end.")
    set: Annotated[Formula | str, PlainValidator(_new_value)] | None = option(
        None, "missing, interpolate, a number or a formula."
    )
    shift: float | None = number(None, DEPTH, -1000, 1000, "Added to the curve's depths.")
    ties: tuple[Annotated[tuple[_Depth, ...], BeforeValidator(as_list)], ...] | None = option(
        None, "Pairs of depths: where a feature is, and where it belongs."
    )
    move_top: _Text | None = option(None, "The zone whose top moves to depth.")
    add_top: _Text | None = option(None, "The zone that gets a top at depth.")
    remove_top: _Text | None = option(None, "The zone whose rock joins the zone above.")
    depth: float | None = number(None, DEPTH, _SHALLOWEST, _DEEPEST, "Of a moved or added top.")
    near: float | None = number(
        None, DEPTH, _SHALLOWEST, _DEEPEST, "If the well enters the zone twice, which top is meant."
    )
    reason: _Text = option(..., "Why. It is published with the results.")

    @property
    def zone(self) -> str | None:
        """The zone, in an edit of a top."""
        return self.move_top or self.add_top or self.remove_top

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        given = [key for key in Edit.model_fields if getattr(self, key) not in (None, ())]
        if len(actions := [key for key in given if key in _ACTIONS]) != 1:
            raise ValueError(f"an edit takes exactly one of {', '.join(_ACTIONS)}.")
        needed, allowed = _ACTIONS[action := actions[0]]
        for key in needed:
            if key not in given:
                raise ValueError(f"{action} needs the key '{key}'.")
        for key in given:
            if key not in (action, *needed, *allowed, "reason"):
                raise ValueError(f"{action} does not take the key '{key}'.")
        if self.top is not None and self.base is not None and self.base < self.top:
            raise ValueError("base must not be above top.")
        if self.ties is not None:
            _check_ties(self.ties)
        self._check_curves()
        return self

    def _check_curves(self) -> None:
        if "DEPTH" in self.curve:
            raise ValueError("DEPTH cannot be edited. To move all of a file, give it a shift.")
        read = self.set.curves if isinstance(self.set, Formula) else ()
        for name in filter(is_always_renamed, [*self.curve, *read]):
            raise ValueError(
                f"{name} is computed after the edits, which know only the logs as they are read. "
                f"A log of that name is called {name}_IN."
            )
        if isinstance(self.set, str) and self.set not in (MISSING, INTERPOLATE):
            for name in (name for name in self.curve if name in STANDARDS):
                number_for(name, STANDARDS[name].unit, self.set)


def _check_ties(ties: tuple[tuple[float, ...], ...]) -> None:
    if not ties or any(len(tie) != 2 for tie in ties):
        raise ValueError("ties are pairs of depths, as in [[3100, 3100.5], [3150, 3149.8]].")
    for (old, new), (next_old, next_new) in pairwise(ties):
        if next_old <= old or next_new <= new:
            raise ValueError("each tie must be deeper than the one before, in both its depths.")
        if not 1 / _MOST_STRETCH <= (next_new - new) / (next_old - old) <= _MOST_STRETCH:
            raise ValueError(f"these ties stretch or squeeze the log over {_MOST_STRETCH} times.")


class WrittenEdit(Edit):
    """An edit that can speak of itself as it was written."""

    depth_unit: str = "m"
    _line: int = 0  # private, so that moving it in the file reruns nothing

    def length(self, metres: float) -> str:
        """A depth or length in the project's unit."""
        return f"{units.convert(metres, 'm', self.depth_unit):.7g} {self.depth_unit}"

    def error(self, cause: str) -> InputError:
        """A fault that only the well's data show."""
        return InputError(f"the edit on line {self._line} of the project file: {cause}")


def _as_written(data: Any, check: Any, info: ValidationInfo) -> WrittenEdit:
    edit = WrittenEdit.model_construct(**vars(check(data)), depth_unit=_depth_unit(info))
    edit._line = min(getattr(data, "lines", {}).values(), default=0)
    return edit


Edits = Annotated[tuple[Annotated[Edit, WrapValidator(_as_written)], ...], BeforeValidator(as_list)]


def of_curves(edits: tuple[Edit, ...]) -> tuple[WrittenEdit, ...]:
    """The edits of curves."""
    return tuple(edit for edit in edits if isinstance(edit, WrittenEdit) and edit.curve)


def of_tops(edits: tuple[Edit, ...]) -> tuple[WrittenEdit, ...]:
    """The edits of tops."""
    return tuple(edit for edit in edits if isinstance(edit, WrittenEdit) and edit.zone)


class EditSettings(Section):
    """Changes to a well's logs and tops, made before anything else."""

    section = "edits"
    zonal = False
    essential = True
    well_keys = {"edits": "edits"}

    edits: Edits = option((), "The changes, which are made in this order.")
