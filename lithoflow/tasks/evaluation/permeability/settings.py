"""The parameters of the permeability stages."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, TypeAlias

import numpy as np
from pydantic import BeforeValidator, PlainValidator, ValidationInfo

from lithoflow.formats import units
from lithoflow.parameters import formulas
from lithoflow.parameters.formulas import Formula
from lithoflow.parameters.sections import Conflict, Section, as_list
from lithoflow.parameters.values import Number, Rule, number, option
from lithoflow.tasks.evaluation.method_record import check_required
from lithoflow.tasks.evaluation.permeability.methods import COMPARED, METHODS, Fitted

MethodName: TypeAlias = Literal[tuple(METHODS)]  # type: ignore[valid-type]
ComparedName: TypeAlias = Literal[tuple(COMPARED)]  # type: ignore[valid-type]

_MOST_PREDICTORS = 12


def _predictor(text: Any, info: ValidationInfo) -> Formula:
    if isinstance(text, str):
        metres = units.convert(1.0, (info.context or {}).get("depth_unit", "m"), "m")
        formula = formulas.parse(text, metres_per_depth=metres)
        if formula.curves and formula.kind != "text":
            return formula
    raise ValueError("a numeric curve or a formula is needed here, such as GR or log10(RT).")


Listed = BeforeValidator(as_list)


class PermeabilitySettings(Section):
    """How permeability is computed."""

    section = "permeability"

    method: MethodName = option(
        "auto", "Where PERM comes from. By default, formula if there is one."
    )
    compare: Annotated[tuple[ComparedName, ...], Listed] = option(
        (), "Further methods, each written as PERM_BY_<METHOD>. Fitted ones need the method auto."
    )
    formula: Number | None = number(None, "mD", 0, np.inf, "PERM, for the method formula.")
    swirr: Number | None = number(
        None, "fraction", 0.001, 1, "Irreducible water saturation, for timur, tixier and coates."
    )
    fzi: Number | None = number(None, "", 0, 1000, "Flow zone indicator in micrometres, for fzi.")
    predictors: Annotated[tuple[Annotated[Formula, PlainValidator(_predictor)], ...], Listed] = (
        option(
            (),
            "Curves or formulas, for multiple and stepwise. By default, those of GR, RHOB, NPHI, "
            "DT and log10(RT) that the plugs have.",
        )
    )
    scale: Literal["logarithmic", "raw"] = option(
        "logarithmic", "Whether porosity_shale, multiple and stepwise fit log10 K or K."
    )
    by: Annotated[tuple[Literal["well", "zone", "lithology"], ...], Listed] = option(
        (), "What gets a model of its own."
    )
    wells: Annotated[tuple[str, ...], Listed] = option(
        (), "The wells whose plugs are fitted. By default, all."
    )
    where: Rule | None = option(None, "Which plugs are fitted, as a condition on the logs.")
    validation: Literal["auto", "blocks", "wells"] = option(
        "auto", "What is left out in turn. auto is wells if three or more have plugs."
    )

    def is_fitted(self) -> bool:
        """Whether the method is fitted to plugs."""
        return isinstance(METHODS[self.method], Fitted)

    def defaults(self) -> Mapping[str, Any]:
        return {"method": "auto" if self.formula is None else "formula"}

    def check(self) -> None:
        check_required(self, self.method, METHODS[self.method])
        for name in self.compare:
            check_required(self, name, METHODS[name])
            if isinstance(METHODS[name], Fitted) and self.method not in ("auto", name):
                cause = f"{name} is fitted, so comparing it needs the method auto, which fits all."
                raise Conflict(cause, "compare", "method")
        if len(self.predictors) > _MOST_PREDICTORS:
            raise Conflict(f"there can be {_MOST_PREDICTORS} predictors at most.", "predictors")
        if self.validation == "wells" and "well" in self.by:
            raise Conflict("a well's own model has no other well to leave out.", "validation", "by")
