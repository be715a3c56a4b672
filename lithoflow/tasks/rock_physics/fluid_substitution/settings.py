"""The parameters of the fluid_substitution stage."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from lithoflow.parameters import formulas
from lithoflow.parameters.document import suggestion
from lithoflow.parameters.sections import Conflict, Entry, as_list
from lithoflow.parameters.values import Number, number, option
from lithoflow.science.fluids import Mixing
from lithoflow.science.substitution import Model
from lithoflow.tasks.evaluation import rock_settings
from lithoflow.tasks.preparation.borehole_inputs import require_ppm
from lithoflow.tasks.rock_physics.elastic_settings import ElasticSettings

_BUILT_IN = ("brine", "oil", "gas")
_MATRIX_KEYS = ("matrix", "matrix_density")
_RESIDUAL_WATER = 0.2
_FASTEST_FLUID = 2600  # m/s; brine stays below 2,000, and cold bitumen is faster


class GivenFluid(Entry):
    """A fluid as it is in the reservoir."""

    modulus: float = number(..., "GPa", 1e-5, 10, "Its adiabatic bulk modulus.")
    density: float = number(..., "g/cm3", 1e-4, 2.5, "Its density.")
    phase: Literal["gas", "liquid"] | None = option(None, "Brie's mixing applies only to a gas.")

    @model_validator(mode="after")
    def _is_a_fluid(self) -> Self:
        if (speed := 1000 * (self.modulus / self.density) ** 0.5) > _FASTEST_FLUID:
            cause = f"this modulus and density give {speed:,.0f} m/s, too fast for a fluid."
            raise ValueError(f"{cause} Without units, they are in GPa and g/cm3.")
        return self


class Scenario(Entry):
    """What is put in the pores."""

    fluid: str = option(..., "brine alone, or what is beside it: oil, gas or one of `fluids`.")
    sw: Number | None = number(
        None, "fraction", 0, 1, f"Water saturation. By default {_RESIDUAL_WATER}, and 1 for brine."
    )

    @model_validator(mode="before")
    @classmethod
    def _from_fluid(cls, data: Any) -> Any:
        return {"fluid": data} if isinstance(data, str) else data

    @model_validator(mode="after")
    def _brine_is_alone(self) -> Self:
        if self.fluid == "brine" and self.sw not in (None, 1):
            raise ValueError("with an sw below 1, the fluid is the hydrocarbon: oil or gas.")
        return self

    @property
    def saturation(self) -> Number:
        """``sw``, or its default."""
        if self.sw is not None:
            return self.sw
        return 1.0 if self.fluid == "brine" else _RESIDUAL_WATER


def _named(data: Any) -> Any:
    """Scenarios by name. A list of fluids names each after its fluid."""
    if not isinstance(data, dict):
        if not all(isinstance(fluid, str) for fluid in as_list(data)):
            raise ValueError("give each a name, as in {fizz: {fluid: gas, sw: 0.9}}.")
        data = {fluid: fluid for fluid in as_list(data)}
    for name in data:
        # The name ends those of curves, where _IN marks an input.
        if not re.fullmatch(r"[a-z0-9_]+", name) or f"_{name}".endswith("_in"):
            raise ValueError(
                f"'{name}' cannot be part of a curve's name. Use lower-case letters, digits and "
                "_, and do not end with the word 'in'."
            )
    return data


def matrix_of(**keys: Any) -> rock_settings.Matrix | None:
    """The matrix that porosity takes with these keys; None if it follows a fitted density."""
    matrix: rock_settings.Matrix | None = rock_settings.RockSettings.model_construct(
        **keys
    ).defaults()["matrix"]
    return matrix


class SubstitutionSettings(ElasticSettings):
    """The fluids in place, the scenarios that replace them, and the model."""

    section = "fluid_substitution"
    inherits = {"shale": _MATRIX_KEYS, "porosity": _MATRIX_KEYS}
    alternatives = ((("pressure",), ("pressure_gradient",)),)

    scenarios: Annotated[dict[str, Scenario], BeforeValidator(_named)] = option(
        {fluid: Scenario.model_construct(fluid=fluid) for fluid in ("brine", "gas", "oil")},
        "Each scenario by name, or a list of fluids.",
    )
    method: Model = option("gassmann", "The model.")
    fluids: dict[str, GivenFluid] = option(
        {}, "Fluids by name, besides or in place of Batzle and Wang's brine, oil and gas."
    )
    hydrocarbon: str = option("oil", "What is in place beside brine: oil, gas or one of `fluids`.")
    sw: Number = number(
        formulas.parse("SW"), "fraction", 0, 1, "The saturation that the logs see, such as SXO."
    )
    porosity: Number = number(
        formulas.parse("PHIE"), "fraction", 0, 1, "The pores whose fluid is replaced."
    )
    mixing: Mixing = option("uniform", "How water and hydrocarbon are mixed.")
    pressure: Number | None = number(None, "MPa", 0.1, 250, "Pore pressure.")
    pressure_gradient: float = number(
        10.1, "MPa/km", 3, 30, "Pore pressure by TVD, if pressure is not given."
    )
    salinity: Number | None = number(
        None, "ppm", 0, 350_000, "NaCl in the brine. By default from RW, or else sea water's."
    )
    oil_density: Number = number(0.85, "g/cm3", 0.6, 1.05, "Of stock-tank oil.")
    gas_oil_ratio: Number = number(100, "", 0, 1000, "Gas in solution, in m3/m3; 0 for dead oil.")
    gas_gravity: Number = number(0.6, "", 0.55, 1.8, "The gas's density over that of air.")
    matrix: Literal[rock_settings.Matrix, "auto"] | None = option(
        "sandstone", "The solid beside shale, without mineral volumes. By default, porosity's."
    )
    matrix_density: Number = number(2.65, "g/cm3", 1.8, 5.5, "Only chooses matrix, as in porosity.")
    tortuosity: Number | None = number(
        None, "", 1, 1e4, "For biot: F times porosity. By default, 1 / porosity."
    )
    pore_modulus: Number | None = number(None, "GPa", 0.01, 1e4, "For brown_korringa.")
    n: Number | None = number(None, "", 0, 1e4, "For muller_sahay, as fitted by lab.")
    max_shale: Number = number(0.5, "fraction", 0, 1, "Rock with more shale is not substituted.")
    min_porosity: Number = number(0.05, "fraction", 0.001, 1, "Nor is rock with less porosity.")
    keep_logs: bool = option(
        False, "Whether shaly and tight rock keeps its logs in each scenario, or has no values."
    )

    def defaults(self) -> Mapping[str, Any]:
        given = {key: getattr(self, key) for key in _MATRIX_KEYS if key in self.model_fields_set}
        return {"matrix": matrix_of(**given)}

    def check(self) -> None:
        if not self.scenarios:
            raise Conflict("scenarios needs at least one, such as [brine].", "scenarios")
        require_ppm(self, "salinity")
        self._check_fluids()
        if self.method == "brown_korringa" and self.pore_modulus is None:
            raise Conflict("brown_korringa needs pore_modulus, in GPa.", "method")
        if self.method == "muller_sahay" and self.n is None:
            raise Conflict("muller_sahay needs n. The lab stage fits it to plugs.", "method")

    def _check_fluids(self) -> None:
        if self.hydrocarbon == "brine":
            raise Conflict("for rock that holds only brine, write 'sw: 1'.", "hydrocarbon")
        for name in sorted(self.fluids.keys() - self.fluids_in_use()):
            meant = "brine" if name.lower() == "water" else name.lower()
            if meant in self.computed_fluids():
                cause = f"the fluid '{name}' is not used. To replace the computed {meant}, call it"
                raise Conflict(f"{cause} '{meant}'.", "fluids")
        known = [*_BUILT_IN, *self.fluids]
        for name in sorted(self.fluids_in_use()):
            if name not in known:
                raise Conflict(
                    f"'{name}' is not a choice. Use brine, oil or gas, or give it as in "
                    f"'fluids: {{{name}: {{modulus: 0.08 GPa, density: 0.65 g/cm3}}}}'."
                    + suggestion(name, known),
                    "hydrocarbon" if name == self.hydrocarbon else "scenarios",
                )
            if self.mixing == "brie" and name not in _BUILT_IN and not self.fluids[name].phase:
                raise Conflict(
                    f"brie needs the phase of {name}: gas or liquid.", "fluids", "mixing"
                )

    def fluids_in_use(self) -> set[str]:
        """Those in place or in a scenario."""
        return {"brine", self.hydrocarbon, *(s.fluid for s in self.scenarios.values())}

    def computed_fluids(self) -> set[str]:
        """Those in use that are not given, and so follow from temperature and pressure."""
        return self.fluids_in_use() - self.fluids.keys()

    def is_gas(self, fluid: str) -> bool:
        """By its stated phase, or else by its name."""
        phase = self.fluids[fluid].phase if fluid in self.fluids else None
        return (phase or fluid) == "gas"
