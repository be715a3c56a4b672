"""The parameters of the saturation stage."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import BeforeValidator

from lithoflow.parameters.formulas import Formula
from lithoflow.parameters.sections import Conflict, Section, as_list
from lithoflow.parameters.values import AUTO, Auto, FromPlugs, Number, number, option
from lithoflow.tasks.evaluation.estimates.settings import Scope, inherited_scope
from lithoflow.tasks.evaluation.saturation.methods import METHODS

MethodName: TypeAlias = Literal[tuple(METHODS)]  # type: ignore[valid-type]


class SaturationSettings(Section):
    """How water saturation is computed."""

    section = "saturation"
    inherits = {"estimates": ("scope",)}
    alternatives = ((("rw", "rw_temperature"), ("salinity",)),)
    interim = {"formula": ("RW",)}

    method: MethodName = option("archie", "The saturation equation.")
    compare: Annotated[tuple[MethodName, ...], BeforeValidator(as_list)] = option(
        (), "More methods. Each, and the method itself, is then written as SW_ and its name."
    )
    rw: Number = number(AUTO, "ohm.m", 0.002, 100, "Resistivity of the formation water.")
    rw_temperature: Number | None = number(
        None, "degC", 0, 400, "At which rw holds. Without it, rw is the value in place.", auto=True
    )
    salinity: Number | None = number(None, "ppm", 50, 400_000, "NaCl, in place of rw.")
    a: Number = number(1, "", 0.05, 10, "Tortuosity factor.", auto=True, plugs=True)
    m: Number = number(2, "", 1, 6, "Cementation exponent.", auto=True, plugs=True)
    n: Number = number(2, "", 1, 10, "Saturation exponent.", plugs=True)
    rsh: Number = number(AUTO, "ohm.m", 0.05, 5000, "RT in shale, for Simandoux and Indonesia.")
    qv: Number | None = number(None, "meq/cm3", 0, 50, "Exchange capacity, for waxman_smits.")
    b: Number | None = number(
        None, "", 0, 100, "Waxman and Smits's B in (S/m)/(meq/cm3). By default, Juhász's."
    )
    rwb: Number = number(AUTO, "ohm.m", 0.002, 20, "Bound water in place, for dual_water.")
    rmf: Number | None = number(None, "ohm.m", 0.002, 100, "Mud filtrate. With RXO, it gives SXO.")
    rmf_temperature: Number | None = number(
        None, "degC", 0, 400, "At which rmf holds. Without it, rmf is the value in place."
    )
    matrix_m: Number | None = number(
        None, "", 1, 6, "m of the unfractured matrix, for rasmus. By default, m.", auto=True
    )
    fracture_cutoff: Number = number(
        0, "fraction", 0, 0.2, "For rasmus, PHIFRAC up to this is noise, and leaves m as matrix_m."
    )
    ppw_break: Number = number(AUTO, "ohm.m", 1e-6, 1e6, "For ppw, the largest PPW_P of water.")
    ppw_water: Number = number(AUTO, "ohm.m", 1e-6, 1e6, "For ppw, the median PPW_P of water.")
    formula: Number | None = number(
        None, "fraction", -math.inf, math.inf, "SW, for the method formula. It can use RW."
    )
    porosity_cutoff: Number | None = number(
        None, "fraction", 0, 0.5, "SW is 1 where PHIE is below this. Laranjeira's is 4 %."
    )
    rt_cutoff: Number | None = number(
        None, "ohm.m", 1, 1e6, "SW is 1 where RT is above this. Laranjeira's is 250."
    )
    scope: Scope = inherited_scope()

    def methods(self) -> list[str]:
        """The method, then those that it is compared with."""
        return list(dict.fromkeys([self.method, *self.compare]))

    def uses_rw(self, method: str) -> bool:
        """Whether a method needs the resistivity of the formation water."""
        if not METHODS[method].is_resistivity_law:
            formula = self.formula if "formula" in METHODS[method].keys else None
            return isinstance(formula, Formula) and "RW" in formula.curves
        return METHODS[method].without_rw is None

    def defaults(self) -> Mapping[str, Any]:
        defaults: dict[str, Any] = {}
        if self.formula is not None and "formula" not in self.compare:
            defaults["method"] = "formula"
        if isinstance(self.rw, Auto):
            # An estimate is stated at the temperature of the rock that it came from.
            defaults["rw_temperature"] = self.rw
        if isinstance(self.ppw_break, Auto):
            defaults["ppw_water"] = self.ppw_break  # from the same depths
        return defaults

    def check(self) -> None:
        for name in self.methods():
            for key in METHODS[name].required:
                if getattr(self, key) is None:
                    cause = f"{name} needs {key}, as a number or a formula."
                    raise Conflict(cause, "method", "compare")
        for key, other in (("a", "m"), ("m", "a")):
            is_fixed = isinstance(getattr(self, other), float | FromPlugs)
            if isinstance(getattr(self, key), FromPlugs) and not is_fixed:
                cause = f"a and m hold as a pair, so with {key}: plugs, {other} must be plugs too, "
                raise Conflict(f"{cause}or a number.", key, other)
        if isinstance(self.formula, float) and not 0 <= self.formula <= 1:
            cause = f"a saturation is a fraction, so it cannot be {self.formula:g}."
            raise Conflict(cause, "formula")
        for name in self.methods():
            if METHODS[name].needs_n_above_one and self.n == 1:
                raise Conflict(f"{name} needs n above 1.", "n", "method")
        for key, curve in (("rw", "RW_SP"), ("rmf", "RMF")):
            value, at = getattr(self, key), f"{key}_temperature"
            in_place = isinstance(value, Formula) and curve in value.curves
            if in_place and isinstance(getattr(self, at), float):
                cause = f"{curve} is at formation temperature already."
                raise Conflict(f"{cause} Remove {at}, or set it to TEMP.", key, at)
