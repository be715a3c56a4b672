"""What can be changed in the workbench, and what each change does to the project file's text.

A change is a value. All its text is as a user would type it in the project file, so a depth
without a unit is in the project's ``depth_unit``.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from typing import Any, get_args, get_origin

import numpy as np
from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError

from lithoflow.errors import ProjectError
from lithoflow.formats.names import well_key, zone_key
from lithoflow.parameters.document import unknown_key
from lithoflow.parameters.files import File
from lithoflow.parameters.sections import Section, as_list
from lithoflow.parameters.splicing import Path, parsed, value_at, with_entry
from lithoflow.report.published import Values
from lithoflow.report.well import Well

Models = Mapping[str, type[Section]]
"""A project's sections, by name."""

_STRICT = ConfigDict(extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False)
_TOP_KEYS = ("move_top", "add_top", "remove_top")
_SAME_TOP = 0.01  # in the project's unit of depth


@dataclass(frozen=True)
class Parameter:
    """``section.key`` takes ``value``: ``"130"``, ``"2650 kg/m3"``, ``"auto"``, a rule, a method.

    A list is typed with commas. None removes the entry, so that a wider scope's value holds.
    The scope is this zone of this well, the well, the zone everywhere, or with neither, the field.
    """

    __pydantic_config__ = _STRICT

    section: str
    key: str
    value: str | None
    well: str | None = None
    zone: str | None = None

    def __str__(self) -> str:
        scope = " of ".join(filter(None, [self.zone, self.well])) or "the field"
        what = "is unset" if self.value is None else f"= {self.value}"
        return f"{self.section}.{self.key} {what} in {scope}"

    def path(self, data: Any, models: Models) -> Path:
        """Its place in a document, with names spelt as they are there.

        A key that two sections share, such as the shale point, is changed in the one that has it.
        """
        scope = _well_path(data, self.well) if self.well else []
        if self.zone is None:
            scope += ["parameters"]
        else:
            scope += ["zones", _spelling(value_at(data, [*scope, "zones"]), self.zone, zone_key)]
        lenders = models[self.section].inherits.items() if self.section in models else ()
        sharing = [
            other
            for other, keys in lenders
            if self.key in keys and self.key in models[other].inherits.get(self.section, ())
        ]
        paths = [[*scope, section, self.key] for section in (self.section, *sharing)]
        return next((path for path in paths if value_at(data, path) is not None), paths[0])

    def touched(self, data: Any, models: Models) -> str:
        """What a document says of this key, and of those that go with it, at this scope."""
        groups = models[self.section].alternatives if self.section in models else ()
        related = [[key for way in ways for key in way] for ways in groups]
        keys = next((keys for keys in related if self.key in keys), [self.key])
        *section, _ = self.path(data, models)
        return _in_words({key: value_at(data, [*section, key]) for key in keys})

    def typed(self, model: type[Section]) -> Any:
        """The value as the project file holds it."""
        known = model.model_fields.get(self.key)
        if self.value is not None and known and get_origin(known.annotation) is tuple:
            return [item.strip() for item in self.value.strip("[] ").split(",") if item.strip()]
        return self.value and self.value.strip()

    def written(self, text: str, file: str, models: Models) -> str:
        """The project file with this change. What it stands in place of at that scope goes."""
        if (model := models.get(self.section)) is None:
            raise ProjectError(unknown_key(self.section, "parameters", list(models)), file)
        if self.key in model.model_fields and not is_changeable(model, self.key):
            cause = f"{self.section}.{self.key} cannot be changed in the workbench. Use an editor."
            raise ProjectError(cause, file)
        *section, _ = path = self.path(data := parsed(text, file), models)
        if str(value_at(data, section)).lower() in ("off", "false", "no"):
            raise ProjectError(f"{self.section} is turned off here. Turn it on in an editor.", file)
        text = with_entry(text, path, self.typed(model), file)
        for key in self._displaced(model):
            text = with_entry(text, [*section, key], None, file)
        return text

    def supersedes(self, other: "Change", models: Models) -> bool:
        """Whether an earlier change leaves no trace once this one is made."""
        if not isinstance(other, Parameter) or self.section not in models:
            return False
        keys = [self.key, *self._displaced(models[self.section])]
        return other.key in keys and replace(other, key=self.key, value=self.value) == self

    def _displaced(self, model: type[Section]) -> Iterator[str]:
        """A salinity displaces Rw. An Rw that is no longer given takes its temperature with it."""
        for ways in model.alternatives:
            for own in (way for way in ways if way[0] == self.key):
                if self.value is not None:
                    others = (key for way in ways if way is not own for key in way)
                    yield from (key for key in others if is_changeable(model, key))
                if self.value is None or self.value.strip().lower() == "auto":
                    yield from own[1:]


@dataclass(frozen=True)
class Top:
    """A well's top of ``zone`` moves to a measured ``depth``.

    If the well enters the zone more than once, ``near`` is the depth at which that top now is.
    """

    __pydantic_config__ = _STRICT

    well: str
    zone: str
    depth: float
    near: float | None = None
    reason: str = "picked in the workbench"

    def __str__(self) -> str:
        return f"the top of {self.zone} in {self.well} moves to {self.depth:.7g}"

    def path(self, data: Any) -> Path:
        """The place of the well's edits in a document."""
        return [*_well_path(data, self.well), "edits"]

    def written(self, text: str, file: str, models: Models) -> str:
        """The project file with one more edit, or with its last edit of a top corrected."""
        path = self.path(data := parsed(text, file))
        edits, depth = as_list(value_at(data, path) or []), f"{self.depth:.7g}"
        of_tops = [at for at, edit in enumerate(edits) if edit.keys() & _TOP_KEYS]
        # An earlier one stays, since the edits after it may need the room that it made.
        if of_tops and self._continues(edits[of_tops[-1]]):
            place = of_tops[-1:] if isinstance(value_at(data, path), list) else []
            return with_entry(text, [*path, *place, "depth"], depth, file)
        near = {} if self.near is None else {"near": f"{self.near:.7g}"}
        edit = {"move_top": self.zone, "depth": depth, **near, "reason": self.reason}
        return _with_edit(text, path, edit, file)

    def touched(self, data: Any, models: Models) -> str:
        """What a document says of this top."""
        edits = as_list(value_at(data, self.path(data)) or [])
        zone = zone_key(self.zone)
        own = (e for e in edits if any(zone_key(e.get(key) or "") == zone for key in _TOP_KEYS))
        tops = value_at(data, [*_well_path(data, self.well), "tops"])
        picked = tops.items() if isinstance(tops, dict) else ()
        said = [{name: top} for name, top in picked if zone_key(name) == zone]
        return "; ".join(_in_words({**each, "reason": None}) for each in [*said, *own])

    def _continues(self, edit: Mapping[str, Any]) -> bool:
        if zone_key(edit.get("move_top") or edit.get("add_top") or "") != zone_key(self.zone):
            return False
        if self.near is None:
            return True
        is_bare = re.fullmatch(r"-?\d+\.?\d*", edit["depth"])
        return bool(is_bare) and abs(float(edit["depth"]) - self.near) < _SAME_TOP


@dataclass(frozen=True)
class Edit:
    """One more of a well's ``edits``, with the keys that the project file has for one.

    For example ``{"curve": "RHOB", "top": "3101", "base": "3104", "set": "missing", "reason":
    "washout"}``, or ``{"add_top": "Hugin", "depth": "3120", "reason": "..."}``.
    """

    __pydantic_config__ = _STRICT

    well: str
    entry: Mapping[str, str | list[str]] = field(hash=False)

    def __str__(self) -> str:
        return f"an edit of {self.well}, {_in_words(self.entry)}"

    def touched(self, data: Any, models: Models) -> str:
        """This edit, if a document has it already. It goes after any others, and replaces none."""
        is_there = self.entry in as_list(value_at(data, self.path(data)))
        return _in_words(self.entry) if is_there else ""

    def path(self, data: Any) -> Path:
        """The place of the well's edits in a document."""
        return [*_well_path(data, self.well), "edits"]

    def written(self, text: str, file: str, models: Models) -> str:
        """The project file with this edit after the well's others."""
        return _with_edit(text, self.path(parsed(text, file)), dict(self.entry), file)


Change = Parameter | Top | Edit
_KINDS: dict[str, type[Change]] = {"parameter": Parameter, "top": Top, "edit": Edit}


def from_json(data: Any) -> Change:
    """The change whose ``kind`` is parameter, top or edit, with its fields. Raises ProjectError."""
    if not isinstance(data, dict) or str(data.get("kind")) not in _KINDS:
        raise ProjectError(f"a change needs a kind: {', '.join(_KINDS)}.")
    fields = {key: value for key, value in data.items() if key != "kind"}
    try:
        return _reader(data["kind"]).validate_python(fields)
    except ValidationError as error:
        first = error.errors()[0]
        raise ProjectError(f"{'.'.join(map(str, first['loc']))}: {first['msg']}.") from None


def to_json(change: Change) -> dict[str, Any]:
    """What ``from_json`` reads."""
    return {"kind": type(change).__name__.lower(), **asdict(change)}


def water_line(
    shown: Well, rows: Values, a_rw: float, m: float, well: str | None, zone: str | None
) -> list[Parameter]:
    """The changes for a water line drawn on Pickett's plot of some ``rows`` of a well.

    The line gives a Rw in the rock as it lies. So Rw is stated at the median temperature of those
    rows, and is corrected from there to other depths and wells.
    """

    def median(values: Values) -> float:
        known = values[rows][np.isfinite(values[rows])]
        return float(np.median(known)) if len(known) else np.nan

    a, temperature = median(shown.parameter("saturation", "a")), median(shown.curves["TEMP"])
    if np.isnan(a + temperature):
        raise ProjectError("these depths have no temperature or no single a, so type rw instead.")
    values = {"rw": f"{a_rw / a:.4g}", "rw_temperature": f"{temperature:.1f}", "m": f"{m:.3g}"}
    return [Parameter("saturation", key, value, well, zone) for key, value in values.items()]


def merged(pending: Sequence[Change], change: Change, models: Models) -> tuple[Change, ...]:
    """The pending changes with one more, and without any that it supersedes."""
    if isinstance(change, Parameter):
        pending = [old for old in pending if not change.supersedes(old, models)]
    elif isinstance(change, Top) and pending and isinstance(last := pending[-1], Top):
        is_same = change.near is None or abs(change.near - last.depth) < _SAME_TOP
        if is_same and (last.well, last.zone) == (change.well, change.zone):
            return (*pending[:-1], replace(change, near=last.near))
    return (*pending, change)


def clash(change: Change, old: Any, new: Any, models: Models) -> str:
    """Why a change cannot simply be made again: what it changes was also edited outside."""
    if old.get("depth_unit", "m") != new.get("depth_unit", "m"):
        return "depth_unit was changed in the project file."
    before, after = change.touched(old, models), change.touched(new, models)
    if before == after:
        return ""
    return f"the project file now has {after or 'nothing'} there."


@cache
def is_changeable(model: type[Section], key: str) -> bool:
    """Whether the workbench may set a key: it must not name a file, nor be one of the inputs."""
    inputs = {*model.well_keys.values(), *model.field_keys.values()}
    return key not in inputs and not _has_files(model.model_fields[key].annotation)


def _has_files(annotation: Any) -> bool:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        inner = (each.annotation for each in annotation.model_fields.values())
        return issubclass(annotation, File) or any(map(_has_files, inner))
    return any(map(_has_files, get_args(annotation)))


@cache
def _reader(kind: str) -> TypeAdapter[Change]:
    return TypeAdapter(_KINDS[kind])


def _in_words(entries: Mapping[str, Any]) -> str:
    given = {key: as_list(value) for key, value in entries.items() if value is not None}
    return ", ".join(f"{key}: {' '.join(map(str, value))}" for key, value in given.items())


def _well_path(data: Any, well: str) -> list[str]:
    return ["wells", _spelling(value_at(data, ["wells"]), well, well_key)]


def _spelling(entries: Any, name: str, identity: Callable[[str], str]) -> str:
    if not entries or name in entries:
        return name
    return next((str(own) for own in entries if identity(own) == identity(name)), name)


def _with_edit(text: str, path: Path, edit: dict[str, Any], file: str) -> str:
    edits = value_at(parsed(text, file), path) or []
    if isinstance(edits, list):
        return with_entry(text, [*path, len(edits)], edit, file)
    return with_entry(with_entry(text, path, None, file), path, [edits, edit], file)
