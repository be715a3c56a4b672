"""The parameters of the minerals stage, and the model that they describe."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, field_validator, model_validator

from lithoflow.formats.logs.mnemonics import STANDARDS
from lithoflow.parameters.document import suggestion
from lithoflow.parameters.sections import Conflict, Entry, Section, as_list
from lithoflow.parameters.values import Quantity, option
from lithoflow.science.end_points import END_POINTS, LOGS, NAMORADO, UNCERTAINTIES, EndPoint, Kind
from lithoflow.science.inversion import MAX_COMPONENTS

# Wide enough for any mineral or gas, and narrow enough to catch a wrong unit.
_RANGES = {"RHOB": (0, 8), "NPHI": (-0.2, 1.5), "DT": (0, 1000), "PEF": (0, 2000)}


def _by_log(given: Any) -> Any:
    """Numbers for logs, in the logs' standard units."""
    if not isinstance(given, dict):
        return given
    values = {}
    for name, text in given.items():
        if (log := name.upper()) in values:
            raise ValueError(f"{log} is given twice.")
        unit = STANDARDS[log].unit if log in STANDARDS else ""
        try:
            values[log] = Quantity(unit, *_RANGES.get(log, ())).read(text)
        except ValueError as error:
            raise ValueError(f"{log}: {error}") from None
    return values


ByLog = Annotated[dict[str, float], BeforeValidator(_by_log)]
Log = Annotated[str, AfterValidator(str.upper)]


class Component(Entry):
    """A built-in name alone, or a name with end points that replace or add to the built-in ones."""

    name: str = option(..., "Its volume is the curve V_ and this name.")
    kind: Kind | None = option(
        None, "Fluids sum to porosity and clays to VSH. Needed unless it is built in."
    )
    end_points: ByLog = option({}, "What each log reads in this component alone.")

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, data: Any) -> Any:
        return {"name": data} if isinstance(data, str) else data

    @field_validator("name")
    @classmethod
    def _can_name_a_curve(cls, name: str) -> str:
        if not re.fullmatch(r"[a-z][a-z0-9_]*(?<!_in)", name.lower()):
            raise ValueError(f"'{name}' cannot name a curve. Use letters, digits and _.")
        return name.lower()

    def over(self, known: Mapping[str, EndPoint]) -> EndPoint:
        """This component, with what it leaves unsaid taken from the one of its name."""
        if self.name not in known and not self.end_points:
            hint = suggestion(self.name, known) or f" The built-in ones are {', '.join(known)}."
            cause = f"'{self.name}' is not built in, so it needs end_points.{hint}"
            raise Conflict(cause, "components")
        if self.name not in known and not self.kind:
            cause = f"'{self.name}' is not built in, so it needs a kind: mineral, clay or fluid."
            raise Conflict(cause + suggestion(self.name, known), "components")
        base = known.get(self.name, EndPoint("mineral", {}, "the project file"))
        responses = {**base.responses, **self.end_points}
        return base._replace(kind=self.kind or base.kind, responses=responses)


class MineralsSettings(Section):
    """The components of the rock, and the logs that are inverted for their volumes."""

    section = "minerals"

    method: Literal["constrained", "nnls"] = option(
        "constrained", "Weighted with a sum of exactly 1, or Borges and Martins's unweighted form."
    )
    preset: Literal["namorado"] | None = option(None, "A published model.")
    components: Annotated[tuple[Component, ...], BeforeValidator(as_list)] = option(
        (), "Minerals and fluids. With a preset, they change or add to its own."
    )
    logs: Annotated[tuple[Log, ...], BeforeValidator(as_list)] = option(
        (), "By default, every log for which all components have an end point."
    )
    uncertainties: ByLog = option(
        {}, "Each log's standard deviation. RHOB, NPHI, DT, GR and PEF have defaults."
    )

    def model(self) -> dict[str, EndPoint]:
        """The components by name."""
        preset = NAMORADO if self.preset else {}
        known = {**END_POINTS, **preset}
        return {**preset, **{each.name: each.over(known) for each in self.components}}

    def inverted(self) -> list[str]:
        """The logs of the model."""
        own = sorted({log for each in self.components for log in each.end_points} - set(LOGS))
        points = self.model().values()
        shared = [log for log in LOGS if all(log in point.responses for point in points)]
        return list(dict.fromkeys(self.logs or [*shared, *own]))

    def deviations(self) -> dict[str, float]:
        """The uncertainty of each log that has one."""
        return UNCERTAINTIES | self.uncertainties

    def check(self) -> None:
        names = [each.name for each in self.components]
        if twice := [name for name in names if names.count(name) > 1]:
            raise Conflict(f"the component {twice[0]} is listed twice.", "components")
        if not 2 <= len(self.model()) <= MAX_COMPONENTS:
            cause = f"give a preset, or 2 to {MAX_COMPONENTS} components, as in [calcite, water]."
            raise Conflict(cause, "components")
        if not (logs := self.inverted()):
            raise Conflict("no log has an end point in every component.", "components")
        if "PEF" in logs and "RHOB" not in logs:
            raise Conflict("PEF mixes by mass, so it needs RHOB among the logs.", "logs")
        for log in logs:
            self._check_log(log)
        if idle := [log for log in self.uncertainties if log not in (*logs, *LOGS)]:
            cause = f"{idle[0]} has an uncertainty but is not inverted.{suggestion(idle[0], logs)}"
            raise Conflict(cause, "uncertainties")

    def _check_log(self, log: str) -> None:
        if without := [name for name, point in self.model().items() if log not in point.responses]:
            cause = f"{log} has no end point in {', '.join(without)}. Give one, or set logs."
            raise Conflict(cause + suggestion(log, set(LOGS) - {log}), "logs", "components")
        if self.deviations().get(log, 0) <= 0:
            cause = f"{log} needs an uncertainty above 0, as in uncertainties: {{{log}: 0.5}}."
            raise Conflict(cause, "uncertainties", "components")
