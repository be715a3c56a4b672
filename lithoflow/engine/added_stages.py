"""The stages that a project adds: its own functions, and its curves by formula."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
from pydantic import create_model

from lithoflow.engine.stage import WellStage
from lithoflow.engine.user_code import UserCode
from lithoflow.engine.well import Interval, Well
from lithoflow.errors import InputError, counted
from lithoflow.parameters.curves import Expression, section_of
from lithoflow.parameters.sections import Conflict, Section
from lithoflow.parameters.values import Number, number, option
from lithoflow.science.arrays import Array, Mask
from lithoflow.storage.columns import FLAG, Column, is_missing

Kind = Literal["number", "int", "bool", "str", "formula"]


class Key(NamedTuple):
    """A parameter of an added stage."""

    name: str
    kind: Kind
    default: Any = None
    is_required: bool = False


class AddedSection(Section):
    """Parameters whose model is made as a project is read."""

    is_added = True
    declared: ClassVar[tuple[Key, ...]]

    def check(self) -> None:
        for key in self.declared:
            if key.is_required and getattr(self, key.name) is None:
                raise Conflict(f"{key.name} has no default, so it needs a value.", key.name)

    def __reduce__(self) -> Any:
        """A worker cannot import the model, so it makes the same one."""
        return _blank, (self.section, self.declared), self.__getstate__()


@cache
def _model(section: str, keys: tuple[Key, ...]) -> type[AddedSection]:
    types = {"int": int, "bool": bool, "str": str, "formula": Expression}
    fields: dict[str, Any] = {
        key.name: (Number, number(key.default, "", -np.inf, np.inf, ""))
        if key.kind == "number"
        else (types[key.kind], option(key.default, ""))
        for key in keys
    }
    model: type[AddedSection] = create_model(section, __base__=AddedSection, **fields)
    model.section, model.declared = section, keys
    return model


def _blank(section: str, keys: tuple[Key, ...]) -> AddedSection:
    return _model(section, keys).model_construct()


@dataclass(eq=False, kw_only=True)
class AddedStage(WellStage[Any]):
    """A stage of one project. It is plain data, so it goes to workers with its steps."""

    order = 99
    is_added = True

    name: str
    section: str
    keys: tuple[Key, ...]
    outputs: Mapping[str, Column] = field()
    file: str
    line: int
    """Where it is defined."""
    warnings: tuple[str, ...] = ()

    @property
    def settings(self) -> type[AddedSection]:  # type: ignore[override]
        """The model of its parameters."""
        return _model(self.section, self.keys)

    def write(self, interval: Interval[Any], curve: str, values: Array) -> None:
        """Write a curve, unless it is a flag that the results could not hold."""
        if (
            self.outputs[curve].unit == FLAG
            and not np.isin(values[~np.isnan(values)], (0, 1)).all()
        ):
            raise self.error(f"{curve} is a flag, but has values other than 0 and 1.")
        interval.write(curve, values)

    def error(self, cause: str) -> InputError:
        """An error at its definition."""
        return InputError(cause, self.file, self.line)


class FormulaCurve(AddedStage):
    """A curve under ``curves``."""

    def __init__(self, curve: str, column: Column, file: str, line: int) -> None:
        # As parameters, the unit and the description are in the key.
        labels = (Key(key, "str", text or None) for key, text in column._asdict().items())
        super().__init__(
            name=f"curve_{curve}",
            section=section_of(curve),
            keys=(Key("formula", "formula", is_required=True), *labels),
            outputs={curve: column._replace(description=column.description or curve)},
            file=file,
            line=line,
        )

    def compute(self, well: Well[Any]) -> None:
        (curve,) = self.outputs
        for interval in well.intervals():
            self.write(interval, curve, interval.evaluate(interval.settings.formula))


@dataclass(eq=False, kw_only=True)
class FunctionStage(AddedStage):
    """A function with ``@lithoflow.stage``."""

    code: UserCode
    member: str
    """Its name in the code's main module."""
    curves: dict[str, bool]
    """The curves that it takes, and whether it needs each."""
    default: bool = True

    def needs(self, settings: Any) -> Iterable[str]:
        return [name for name, is_needed in self.curves.items() if is_needed]

    def optional(self, settings: Any) -> Iterable[str]:
        return [name for name, is_needed in self.curves.items() if not is_needed]

    def compute(self, well: Well[Any]) -> None:
        if absent := [name for name in self.optional(None) if name not in well]:
            well.note("info", f"there is no {', '.join(absent)}, so its default holds.")
        lacking = np.zeros(well.size, bool)
        for name in self.needs(None):
            lacking |= is_missing(well[name])
        for interval in well.intervals():
            # It always sees whole curves, so a filter or a maximum does not stop at a zone's edge.
            whole = Interval(well, slice(None), interval.zone_lith, interval.settings)
            curves = {name: well[name].copy() for name in self.curves if name in well}
            parameters = {key.name: _argument(whole, key) for key in self.keys}
            unknown = lacking.copy()
            for value in parameters.values():
                if isinstance(value, np.ndarray):
                    unknown |= np.isnan(value)
            with self.code.blamed(InputError, self.file, self.line):
                result = getattr(self.code.load(), self.member)(**curves, **parameters)
            for curve, returned in self._by_curve(result).items():
                values = self._checked(curve, returned, unknown)
                self.write(interval, curve, values[interval.rows])
        for curve, values in well.output.curves.items():
            if count := np.count_nonzero(lacking & ~np.isnan(values)):
                where = f"{counted(count, 'depth')} where a curve that it needs is missing"
                well.note("info", f"{curve} has a value at {where}.")

    def _by_curve(self, result: Any) -> Mapping[str, Any]:
        if hasattr(result, "columns"):  # a DataFrame
            result = {name: result[name] for name in result.columns}
        elif not isinstance(result, Mapping):
            several = isinstance(result, tuple) and len(result) == len(self.outputs)
            result = dict(zip(self.outputs, result if several else [result], strict=False))
        if result.keys() != self.outputs.keys():
            raise self.error(
                f"{self.name} must return {', '.join(self.outputs)} and nothing else: "
                "in that order, or in a dict by name."
            )
        return result  # type: ignore[no-any-return]

    def _checked(self, curve: str, returned: Any, unknown: Mask) -> Array:
        if not getattr(getattr(returned, "index", None), "is_monotonic_increasing", True):
            raise self.error(
                f"{self.name} returned {curve} with its index out of order, so its values would be "
                "at the wrong depths. Add .sort_index(), or .to_numpy() if the order is right."
            )
        try:
            values: Any = np.ma.asarray(returned)
        except (TypeError, ValueError):  # rows of different lengths
            values = np.array(None)
        if values.dtype.kind not in "biuf":
            what = getattr(returned, "dtype", type(returned).__name__)
            what = {"U": "text"}.get(values.dtype.kind, "nothing" if returned is None else what)
            raise self.error(f"{self.name} returned {what} for {curve}, and must return numbers.")
        if values.shape != unknown.shape:
            what = counted(values.size, "value") if values.ndim < 2 else f"the shape {values.shape}"
            raise self.error(
                f"{self.name} returned {what} for {curve}, and must return one for each of the "
                f"well's {len(unknown):,} depths."
            )
        numbers = np.array(values.astype(float).filled(np.nan))
        # Truth values and integers cannot hold NaN: NaN > 1 is False, though nobody knows.
        return numbers if values.dtype.kind == "f" else np.where(unknown, np.nan, numbers)


def _argument(interval: Interval[Any], key: Key) -> Any:
    value = getattr(interval.settings, key.name)
    if key.kind != "number" or value is None:
        return value
    value = interval.value(key.name)
    # With `window=5`, the number may be used to count.
    is_whole = isinstance(key.default, int) and isinstance(value, float) and value.is_integer()
    return int(value) if is_whole else value
