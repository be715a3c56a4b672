"""The parameters of the porosity stage."""

from collections.abc import Mapping
from typing import Any, Literal, TypeAlias

from lithoflow.parameters.document import suggestion
from lithoflow.parameters.sections import Conflict
from lithoflow.parameters.values import AUTO, Number, number, option
from lithoflow.science.end_points import END_POINTS
from lithoflow.tasks.evaluation import rock_settings
from lithoflow.tasks.evaluation.method_record import check_required
from lithoflow.tasks.evaluation.porosity.methods import LOGS, METHODS

MethodName: TypeAlias = Literal[tuple(METHODS)]  # type: ignore[valid-type]


class PorositySettings(rock_settings.RockSettings):
    """How porosity is computed."""

    section = "porosity"
    inherits = {"shale": rock_settings.SHARED_KEYS}
    interim = {"formula": tuple(LOGS)}

    method: MethodName = option("density", "Where PHIT and PHIE come from.")
    pair: tuple[str, ...] = option(
        (), "The two minerals of mineral_pair. By default, by Laranjeira's lithotype at each depth."
    )
    shale_correction: bool = option(
        False,
        "Whether PHIE leaves out the porosity of shale. By default it does for neutron_density, "
        "and when the method's shale point is given.",
    )
    sonic: Literal["wyllie", "raymer"] = option("wyllie", "The law for sonic porosity.")
    matrix_dt: Number = number(55.5, "us/ft", 30, 90, "Transit time of the matrix.", auto=True)
    fluid_dt: Number = number(189, "us/ft", 140, 1000, "Transit time of the fluid.")
    shale_dt: Number = number(AUTO, "us/ft", 45, 200, "DT in shale.")
    compaction: Number = number(1, "", 1, 3, "Wyllie's compaction factor.")
    formula: Number | None = number(
        None, "fraction", -10, 10, "PHIE, for the method formula. It can use PHID, PHIN and PHIS."
    )

    def defaults(self) -> Mapping[str, Any]:
        defaults, given = dict(super().defaults()), self.model_fields_set
        method = "formula" if self.formula is not None and "method" not in given else self.method
        has_point = not given.isdisjoint(METHODS[method].shale_points)
        matrix = defaults["matrix"]
        return defaults | {
            "method": method,
            "matrix_dt": rock_settings.MATRICES[matrix].matrix_dt if matrix else AUTO,
            "shale_correction": has_point or METHODS[method].corrected_by_default,
        }

    def check(self) -> None:
        check_required(self, self.method, METHODS[self.method])
        if self.pair and len(self.pair) != 2:
            raise Conflict("pair takes two minerals, as in [calcite, dolomite].", "pair")
        minerals = [name for name, point in END_POINTS.items() if point.kind != "fluid"]
        for name in (name for name in self.pair if name not in minerals):
            hint = suggestion(name, minerals) or f" Choose from {', '.join(minerals)}."
            raise Conflict(f"'{name}' is not a built-in mineral.{hint}", "pair")

    def shale_points(self) -> tuple[str, ...]:
        """The shale points in use."""
        points = METHODS[self.method].shale_points
        return points if points and self.shale_correction else ()
