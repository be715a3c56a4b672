"""The parameters of the fits."""

from collections.abc import Mapping
from typing import Any, Literal

from lithoflow.parameters.sections import Conflict, Entry, Section
from lithoflow.parameters.values import Number, Rule, number, option, rule

WATER_KEYS = ("rw", "rw_temperature", "salinity", "m")


class GomezRivero(Entry):
    """The constants of ``m = intercept - slope log10(a)``."""

    intercept: float = number(..., "", 0.5, 5, "B: the m at which a is 1.")
    slope: float = number(..., "", 0.1, 5, "A: the fall in m for ten times the a.")


class MatrixFitSettings(Section):
    """How the matrix, m and a are fitted."""

    section = "matrix_fit"
    inherits = {"saturation": WATER_KEYS}
    alternatives = ((("rw", "rw_temperature"), ("salinity",)),)

    scope: Literal["well", "field"] = option("well", "Fit each well alone, or pool their samples.")
    where: Rule = option(rule("missing(GR) or GR < 60"), "The depths that are clean enough to fit.")
    method: Literal["hingle", "log_rt", "inverse_rt"] = option(
        "hingle", "The extrapolation to no porosity that auto takes. All three are shown."
    )
    matrix_rt: float = number(5000, "ohm.m", 10, 1e6, "The RT at which log_rt reads the matrix.")
    a_method: Literal["pickett", "water_zone", "gomez_rivero"] = option(
        "pickett", "The a that auto takes. By default water_zone or gomez_rivero, if it is given."
    )
    water_zone: Rule | None = option(None, "The depths that are known to hold only water.")
    gomez_rivero: GomezRivero | None = option(None, "The relation between m and a in this rock.")
    rw: Number | None = number(None, "ohm.m", 0.002, 100, "Turns a Rw into a. Saturation's.")
    rw_temperature: Number | None = number(None, "degC", 0, 400, "At which rw holds. Saturation's.")
    salinity: Number | None = number(None, "ppm", 50, 400_000, "In place of rw. Saturation's.")
    m: Number | None = number(
        None, "", 1, 6, "For water_zone and gomez_rivero. Saturation's, or else the fitted one."
    )

    def defaults(self) -> Mapping[str, Any]:
        given = [key for key in ("water_zone", "gomez_rivero") if getattr(self, key) is not None]
        return {"a_method": given[0]} if given else {}

    def check(self) -> None:
        if self.a_method != "pickett" and getattr(self, self.a_method) is None:
            raise Conflict(f"this a_method needs the key '{self.a_method}'.", "a_method")
