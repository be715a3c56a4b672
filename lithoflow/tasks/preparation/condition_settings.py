"""The section ``temperature``, which also holds a well's tops, survey and datum."""

import re
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import AfterValidator, ValidationInfo, field_validator

from lithoflow.engine.well import Well
from lithoflow.errors import InputError
from lithoflow.formats.datasets.zone_sequence import Top
from lithoflow.formats.tables.headers import Reference
from lithoflow.parameters.files import TableFile
from lithoflow.parameters.sections import Conflict, Section
from lithoflow.parameters.values import DEPTH, Number, number, option
from lithoflow.tasks.preparation.edits.settings import Edits, of_tops

COLDEST, HOTTEST = -10, 400  # degC
WHEN_SET = ("from_header", "tops_in", "tops_tvd", "tops_tvdss", "tops_datum", "survey_well")
"""Keys that most wells lack, and that count as parameters only where they are set."""
Pairs = tuple[tuple[float, float], ...]


class ConditionSettings(Section):
    """Formation temperature, and the well's tops, survey and datum."""

    section = "temperature"
    zonal = False
    essential = True
    alternatives = ((("at_tvdss",), ("at_tvd",)),)
    interim = {"value": ("TVD", "TVDSS")}
    well_keys = {key: key for key in ("tops", "survey", "tie_in_tvd", "datum_elevation", "edits")}
    field_keys = {"datum_elevation": "datum_elevation"}

    value: Number = number(
        20, "degC", COLDEST, HOTTEST, "Temperature at the reference depth, or a formula."
    )
    at_tvdss: float | None = number(None, DEPTH, -6000, 15000, "Reference depth below sea level.")
    at_tvd: float | None = number(None, DEPTH, 0, 15000, "Reference depth below the well's datum.")
    gradient: float = number(30, "degC/km", 0, 300, "0 if a value is given with no depth.")
    from_header: bool = option(
        False, "With no value or gradient, use the bottom-hole temperature in each log's header."
    )
    tops: tuple[tuple[str | None, float], ...] = option(
        (), "Each zone's top or [top, base] in measured depth, or a table."
    )
    tops_in: Reference = option("MD", "The kind of depth of the tops. A table states its own.")
    tops_tvd: Pairs = option((), "From the table of tops: pairs of measured depth and TVD.")
    tops_tvdss: Pairs = option((), "From the table of tops: pairs of measured depth and TVDSS.")
    tops_datum: float | None = option(None, "From the table of tops: the datum's height, in m.")
    edits: Annotated[Edits, AfterValidator(of_tops)] = option((), "The well's edits of tops.")
    survey_well: tuple[str, ...] = option((), "From the logs: the names to look for in the survey.")
    survey: TableFile | None = option(None, "Measured depth, inclination and azimuth.")
    tie_in_tvd: float | None = number(None, DEPTH, 0, 15000, "TVD of the survey's first station.")
    datum_elevation: float | None = number(
        None, DEPTH, -500, 6000, "Height of the depth datum above sea level."
    )

    @field_validator("gradient", mode="before")
    @classmethod
    def _has_unit_in_feet(cls, typed: Any, info: ValidationInfo) -> Any:
        """Those who work in feet mean degF/100ft by 1.5, which is also possible as degC/km."""
        is_bare = re.fullmatch(r"[\d.\s]*[1-9][\d.\s]*", str(typed))
        if is_bare and (info.context or {}).get("depth_unit") == "ft":
            raise ValueError(
                f"in a project in feet a gradient needs its unit. Write {typed} degF/100ft or "
                f"{typed} degC/km, whichever you mean."
            )
        return typed

    def defaults(self) -> Mapping[str, Any]:
        if self.at_tvdss is not None or self.at_tvd is not None:
            return {}
        return {"at_tvd": 0.0, **({"gradient": 0.0} if "value" in self.model_fields_set else {})}

    def check(self) -> None:
        given = self.model_fields_set
        if 0 < self.gradient < 1:
            cause = f"a gradient of {self.gradient:g} degC/km is too small. Write it with its unit."
            raise Conflict(cause, "gradient")
        if "value" not in given and (self.at_tvdss or self.at_tvd):
            raise Conflict("give the value at that depth.", "at_tvdss", "at_tvd")


def supplied_settings(
    tops: Sequence[Top], names: Sequence[str], has_survey: bool
) -> dict[str, Any]:
    """What a well's names and its table of tops add to its settings. Raises InputError."""
    references = sorted({top.reference for top in tops})
    if len(references) > 1:
        raise InputError(
            f"the tops of {names[0]} are partly in {' and partly in '.join(references)}."
        )
    supplied = {
        "tops_in": references[0] if references != ["MD"] and references else None,
        "tops_tvd": tuple(sorted({(t.depth, t.tvd) for t in tops if t.tvd is not None})),
        "tops_tvdss": tuple(
            sorted({(t.depth, t.tvdss) for t in tops if t.tvdss is not None and t.tvd is None})
        ),
        "tops_datum": next((top.datum for top in tops if top.datum is not None), None),
        "survey_well": tuple(dict.fromkeys(names)) if has_survey else (),
    }
    return {key: value for key, value in supplied.items() if value}


def supplied(well: Well[ConditionSettings], key: str, default: Any) -> Any:
    """A key that is among the stage's parameters only where it is set."""
    return vars(well.settings).get(key, default)
