"""The parameters of the saturation-height stages."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from lithoflow.parameters.sections import Conflict, Section, as_list
from lithoflow.parameters.values import AUTO, DEPTH, Auto, Number, Quantity, Rule, number, option
from lithoflow.tasks.evaluation.pay.settings import PaySettings

PRESSURES = "pressures"


class _LevelOrSource(Quantity):
    def read(self, text: Any, depth_unit: str = "m", *, varies: bool = False) -> Any:
        if text == PRESSURES:
            return text
        try:
            return super().read(text, depth_unit, varies=varies)
        except ValueError as error:
            raise ValueError(f"{error} It can also be auto or {PRESSURES}.") from None


class HeightSettings(Section):
    """How saturation follows from the height above the free water level."""

    section = "saturation_height"
    inherits = {"pay": ("net",)}

    method: Literal["leverett", "cuddy"] = option(
        "leverett", "Leverett's J, which needs PERM, or Cuddy's bulk volume of water."
    )
    function: Literal["given", "plugs", "logs"] = option(
        "given", "Where the coefficients come from. With logs, any given ones are scored too."
    )
    a: Number | None = number(None, "", 1e-6, 1e6, "The factor of a given function.")
    b: Number | None = number(None, "", -10, -0.001, "Its exponent, which is negative.")
    swirr: Number = number(0, "fraction", 0, 1, "Its irreducible saturation, for leverett.")
    height_unit: Literal["m", "ft"] | None = option(None, "The unit of its height, for cuddy.")
    sigma_cos_theta: Number | None = number(
        None, "mN/m", 0.01, 100, "Interfacial tension times the cosine of the contact angle."
    )
    density_contrast: Number | None = number(
        None, "g/cm3", 0.001, 1.4, "Water less hydrocarbon, in the reservoir."
    )
    free_water_level: Annotated[
        float | Auto | str | None, _LevelOrSource(DEPTH, -6000, 12000, auto=True)
    ] = Field(
        None,
        description="Its TVDSS, positive below sea level; auto to fit it to the logs; or "
        "pressures. A zone without one has no SW_HEIGHT.",
    )
    porosity: Literal["effective", "total"] = option(
        "effective", "The porosity that the function is written for. For plugs, total by default."
    )
    rock_type: str | None = option(None, "The plugs' rock type, if there are several.")
    sw_shift: float | Auto = number(
        0,
        "fraction",
        -1,
        1,
        "Added to SW_HEIGHT where that is below 1. With logs it is auto by default, which is 0 "
        "with the span of the fit's error.",
        auto=True,
    )
    group: str | None = option(
        None, "Zones and wells of one group share a fit. By default, each zone is a group."
    )
    net: Rule = option(
        PaySettings.model_fields["net"].default, "The rock that is fitted and compared: pay's net."
    )
    where: Rule | None = option(None, "A further condition on the rock that is fitted.")
    leave_out: Annotated[tuple[str, ...], BeforeValidator(as_list)] = option(
        (), "Wells that are not fitted, such as swept ones."
    )
    vertical: bool = option(False, "Whether wells without a survey are known to be vertical.")

    def defaults(self) -> Mapping[str, Any]:
        if self.function == "logs":
            return {"sw_shift": AUTO}
        return {"porosity": "total"} if self.function == "plugs" else {}

    def check(self) -> None:
        if self.free_water_level is None:
            return  # a zone without a level has no function, whatever keys it shares with others
        if self.function == "plugs" and self.method != "leverett":
            raise Conflict("the plugs give only the method leverett.", "function", "method")
        needed = {}
        if self.method == "leverett":
            needed["sigma_cos_theta"] = "about 26 mN/m for oil and 50 for gas"
            needed["density_contrast"] = "water less hydrocarbon, in g/cm3"
        if self.function == "given" or (self.function == "logs" and (self.a or self.b)):
            needed |= dict.fromkeys("ab", "give both a and b, or `function: logs` to fit them")
            if self.method == "cuddy":
                needed["height_unit"] = "m or ft, since a depends on it"
        for key, hint in needed.items():
            if getattr(self, key) is None:
                raise Conflict(f"{key} is needed: {hint}.", "method", "function")

    def is_fitted(self) -> bool:
        """Whether the function or the level is fitted to the logs."""
        level = self.free_water_level
        return level is not None and (self.function == "logs" or isinstance(level, Auto))

    def keys_of_function(self) -> Iterator[str]:
        """The keys that SW_HEIGHT uses, and the fit too."""
        yield from ("method", "function", "free_water_level", "porosity")
        if self.method == "leverett" or self.function == "logs":
            yield from ("sigma_cos_theta", "density_contrast")
        if self.function == "plugs":
            yield "rock_type"
        elif self.function == "given":
            yield from self.keys_of_given()
        if self.is_fitted():
            yield "group"

    def keys_of_given(self) -> Iterator[str]:
        """The keys of a function that is written in the project file, if there may be one."""
        if self.function != "plugs":
            yield from ("a", "b")
            if self.a is not None:
                yield "swirr" if self.method == "leverett" else "height_unit"
