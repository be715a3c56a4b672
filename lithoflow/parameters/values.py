"""The kinds of value that a parameter can take: numbers with units, formulas, rules, ``auto``."""

import math
import re
from dataclasses import dataclass, replace
from typing import Annotated, Any, TypeAlias, get_args

from pydantic import Field
from pydantic_core import core_schema

from lithoflow.formats import units
from lithoflow.parameters import formulas, slips
from lithoflow.parameters.formulas import Formula

DEPTH = "depth"
"""The unit of a depth or thickness: typed in the project's ``depth_unit``, held in metres."""

_NUMBER = re.compile(rf"\s*({slips.NUMBER})\s*(.*?)\s*", re.DOTALL)


@dataclass(frozen=True)
class Auto:
    """To be estimated from the logs: over the zone or lithology where it is written, if any."""

    zone: str | None = None
    lithology: str | None = None

    def __str__(self) -> str:
        scope = ", ".join(name for name in (self.zone, self.lithology) if name is not None)
        return f"auto within {scope}" if scope else "auto"


@dataclass(frozen=True)
class FromPlugs(Auto):
    """To be fitted to laboratory plugs, and not to the logs."""

    def __str__(self) -> str:
        return super().__str__().replace("auto", "plugs", 1)


AUTO = Auto()

Number: TypeAlias = float | Formula | Auto
"""A parameter that can vary with depth. Annotate with ``float`` where it cannot."""


@dataclass(frozen=True)
class Quantity:
    """The unit and the possible range of a numeric parameter. It validates what users type."""

    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    auto: bool = False
    plugs: bool = False

    def __get_pydantic_core_schema__(self, source: Any, _: Any) -> core_schema.CoreSchema:
        varies = Formula in get_args(source)
        return core_schema.with_info_plain_validator_function(
            lambda text, info: self.read(text, _depth_unit(info), varies=varies)
        )

    @property
    def held_unit(self) -> str:
        """The unit in which stages receive the value."""
        return "m" if self.unit == DEPTH else self.unit

    @property
    def range(self) -> str:
        """The possible values, in words."""
        unit = "" if self.unit in ("", "fraction") else f" {self.held_unit}"
        return f"{self.low:g} to {self.high:g}{unit}"

    def read(self, text: Any, depth_unit: str = "m", *, varies: bool = False) -> Number:
        """What ``text`` means, or a ValueError that says why it cannot be used."""
        if isinstance(text, int | float):
            return self._possible(float(text), str(text))
        if not isinstance(text, str) or not text.strip():
            raise ValueError("a number is needed here.")
        if text.strip().lower() == "auto":
            if not self.auto:
                raise ValueError("this cannot be estimated, so it cannot be auto. Give a number.")
            return AUTO
        if self.plugs and text.strip().lower() == "plugs":
            return FromPlugs()
        bare_unit = depth_unit if self.unit == DEPTH else self.unit
        typed = _NUMBER.fullmatch(text)
        is_plain = typed is not None and (not typed[2] or units.is_unit(typed[2]))
        if not is_plain and (slip := slips.in_number(text, self._holds)):
            raise ValueError(slip)
        # 14PHIE is a product without its sign, and 2.65 furlongs has a unit that is not known.
        has_curve = varies and re.search(r"[A-Z]{2}|[*^(]", text)
        if typed and (is_plain or (typed[2][0].isalpha() and not has_curve)):
            return self._possible(self._convert(float(typed[1]), typed[2] or bare_unit), text)
        formula = _formula(text, depth_unit)
        if formula.kind in ("condition", "text"):
            raise ValueError(f"'{text}' is not a number.")
        if not formula.curves:
            constant = float(formula.evaluate(lambda name: math.nan))
            return self._possible(self._convert(constant, bare_unit), text)
        if not varies:
            raise ValueError(f"a number is needed here, not '{text}'.")
        return formula

    def _holds(self, value: float) -> bool:
        return self.low <= value <= self.high

    def _convert(self, value: float, unit: str) -> float:
        if unit == self.held_unit:
            return value
        if not self.unit:
            raise ValueError(f"this is a plain number, and takes no unit such as '{unit}'.")
        # Rounding makes 2650 kg/m3 the same parameter as 2.65 g/cm3.
        return float(f"{units.convert(value, unit, self.held_unit):.14g}")

    def _possible(self, value: float, text: str) -> float:
        if math.isfinite(value) and self._holds(value):
            return value + 0.0  # -0.0 is 0.0
        hint = ""
        for unit, other, factor in (("g/cm3", "kg/m3", 1000), ("fraction", "%", 100)):
            if self.unit == unit and self._holds(value / factor):
                hint = f" Did you mean {value:g} {other}?"
        raise ValueError(f"{text.strip()} is impossible: the range is {self.range}.{hint}")


def number(
    default: Any,
    unit: str,
    low: float,
    high: float,
    description: str,
    *,
    auto: bool = False,
    plugs: bool = False,
) -> Any:
    """Declare a numeric parameter. ``auto`` is allowed if it is the default, or if asked for."""
    default = float(default) if isinstance(default, int) else default
    field = option(default, description)
    field.metadata.append(Quantity(unit, low, high, auto or default is AUTO, plugs))
    return field


def option(default: Any, description: str) -> Any:
    """Declare a parameter that its annotation validates: a choice, a rule, a file, a list."""
    return Field(default, description=description)


class _Condition:
    def __get_pydantic_core_schema__(self, _source: Any, _: Any) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(
            lambda text, info: rule(text, _depth_unit(info))
        )


def rule(text: Any, depth_unit: str = "m") -> Formula:
    """``text`` as a condition over curves."""
    formula = _formula(text, depth_unit, is_rule=True) if isinstance(text, str) else None
    if formula is None or formula.kind not in ("condition", "curve"):
        raise ValueError("a condition is needed here, such as VSH < 0.5 and PHIE > 0.1.")
    return replace(formula, kind="condition")


Rule: TypeAlias = Annotated[Formula, _Condition()]
"""A parameter that is true, false or unknown at each depth."""


def _formula(text: str, depth_unit: str, *, is_rule: bool = False) -> Formula:
    metres = float(units.convert(1.0, depth_unit, "m"))
    return formulas.parse(text, metres_per_depth=metres, is_rule=is_rule)


def _depth_unit(info: core_schema.ValidationInfo[Any]) -> str:
    return str((info.context or {}).get("depth_unit", "m"))
