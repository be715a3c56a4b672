"""The parameters of the uncertainty stage."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationError, ValidationInfo

from lithoflow.engine.registry import is_always_renamed, project_stages
from lithoflow.formats.logs.mnemonics import STANDARDS
from lithoflow.parameters.sections import Section
from lithoflow.parameters.values import DEPTH, Quantity, option
from lithoflow.tasks.evaluation.uncertainty.cutoffs import DEPTHS
from lithoflow.tasks.evaluation.uncertainty.distributions import CurveError, Distribution
from lithoflow.tasks.evaluation.uncertainty.targets import quantity_of

_VALUES = ("mean", "median", "low", "mode", "high")
_DIFFERENCES = ("sd", "noise")


def curve_quantity(name: str) -> Quantity:
    """The unit of a curve, as far as its name tells, and the range of a cut-off on it."""
    if name in DEPTHS:
        return Quantity(DEPTH)
    computed = (stage.outputs[name].unit for stage in project_stages() if name in stage.outputs)
    unit = STANDARDS[name].unit if name in STANDARDS else next(computed, "")
    return Quantity(unit, 0, 1) if unit == "fraction" else Quantity(unit)


def _input_curve(name: str) -> Quantity:
    is_added = any(stage.is_added and name in stage.outputs for stage in project_stages())
    if is_always_renamed(name) or name == "DEPTH" or is_added:
        raise ValueError("this is not an input log. Vary the logs and parameters behind it.")
    return curve_quantity(name)


def _in_units(quantity: Callable[[str], Quantity], spell: Callable[[str], str]) -> BeforeValidator:
    """Reads each entry's numbers in the unit, and against the range, of what its key names."""

    def read(data: Any, info: ValidationInfo) -> Any:
        if not isinstance(data, dict):
            return data
        depth_unit = (info.context or {}).get("depth_unit", "m")
        entries: dict[str, dict[str, Any]] = {}
        for name, entry in data.items():
            place: tuple[str, ...] = (name,)
            try:
                if spell(name) in entries:
                    raise ValueError("this is given twice.")
                target = quantity(spell(name))
                if not isinstance(entry, dict):
                    raise ValueError("a spread is needed here, as in {sd: 0.02}.")
                entries[spell(name)] = numbers = {}
                for key, text in entry.items():
                    place = (name, key)
                    numbers[key] = _number(key, text, target, depth_unit)
            except ValueError as error:
                raise ValidationError.from_exception_data(
                    name,
                    [
                        {
                            "type": "value_error",
                            "loc": place,
                            "input": entry,
                            "ctx": {"error": error},
                        }
                    ],
                ) from None
        return entries

    return BeforeValidator(read)


def _number(key: str, text: Any, target: Quantity, depth_unit: str) -> Any:
    if key in _VALUES:
        return replace(target, auto=False).read(text, depth_unit)
    if key not in _DIFFERENCES:
        return text
    if "%" in str(text) and target.unit != "fraction":
        raise ValueError("for a share of the value, write relative_sd.")
    unbounded = Quantity(target.unit, -math.inf, math.inf)
    value = unbounded.read(text, depth_unit)
    # A spread is a difference: 9 degF is 5 degC.
    unit = str(text).lstrip("+-.0123456789 ")
    zero = unbounded.read(f"0 {unit}") if unit and target.unit == "degC" else 0.0
    assert isinstance(value, float) and isinstance(zero, float)
    if not 0 <= value - zero <= target.high - target.low:
        raise ValueError(f"a spread is not negative, nor wider than the range, {target.range}.")
    return value - zero


class UncertaintySettings(Section):
    """What is uncertain, and how it is sampled."""

    section = "uncertainty"
    zonal = False

    realisations: Annotated[int, Field(ge=10, le=50_000)] = option(
        500, "How many times the evaluation is repeated, from 10 to 50,000."
    )
    seed: Annotated[int, Field(ge=0)] = option(0, "Another seed gives other draws.")
    parameters: Annotated[dict[str, Distribution], _in_units(quantity_of, str)] = option(
        {}, "For a parameter, named as saturation.rw is, its distribution."
    )
    cutoffs: Annotated[dict[str, Distribution], _in_units(curve_quantity, str.upper)] = option(
        {}, "For a curve in the rules of pay, the distribution of its cut-off."
    )
    curves: Annotated[dict[str, CurveError], _in_units(_input_curve, str.upper)] = option(
        {}, "For an input log, its error after any correction."
    )
