"""The parameters of the shale stage."""

from collections.abc import Mapping
from typing import Any, Literal, TypeAlias

from lithoflow.parameters.sections import Conflict
from lithoflow.parameters.values import AUTO, Number, number, option
from lithoflow.tasks.evaluation import rock_settings
from lithoflow.tasks.evaluation.method_record import check_required
from lithoflow.tasks.evaluation.shale.methods import INDICATORS, METHODS, ShaleMethod

MethodName: TypeAlias = Literal[tuple(METHODS)]  # type: ignore[valid-type]
IndicatorName: TypeAlias = Literal[tuple(INDICATORS)]  # type: ignore[valid-type]


class ShaleSettings(rock_settings.RockSettings):
    """How shale volume is computed."""

    section = "shale"
    inherits = {"estimates": ("scope",), "porosity": rock_settings.SHARED_KEYS}

    method: MethodName = option(
        "linear", "The indicator to use; best is linear, and falls back where there is no GR."
    )
    methods: tuple[IndicatorName, ...] = option(
        ("clavier", "larionov_older", "neutron_density"), "The indicators that minimum compares."
    )
    gr_clean: Number = number(AUTO, "gAPI", 0, 500, "GR of clean rock.")
    gr_shale: Number = number(AUTO, "gAPI", 5, 2000, "GR of shale.")
    sp_clean: Number = number(AUTO, "mV", -2000, 2000, "SP of clean rock.")
    sp_shale: Number = number(AUTO, "mV", -2000, 2000, "SP of shale.")
    formula: Number | None = number(None, "fraction", -10, 10, "VSH, for the method formula.")

    def defaults(self) -> Mapping[str, Any]:
        method = "formula" if self.formula is not None else "linear"
        return {**super().defaults(), "method": method}

    def check(self) -> None:
        rock_settings.require_above(self, "gr_shale", "gr_clean")
        check_required(self, self.method, METHODS[self.method])
        if self.method == "minimum" and len(set(self.methods)) < 2:
            raise Conflict("minimum needs two or more methods.", "methods")

    def records(self) -> list[ShaleMethod]:
        """The record of the method, then those of any indicators that it combines."""
        method = METHODS[self.method]
        if "methods" not in method.keys:
            return [method]
        return [method, *(each for name, each in INDICATORS.items() if name in self.methods)]
