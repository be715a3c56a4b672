"""The parameters of the environment stage."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from lithoflow.parameters.files import TableFile
from lithoflow.parameters.formulas import Formula
from lithoflow.parameters.sections import Conflict, as_list
from lithoflow.parameters.values import Number, Quantity, number, option
from lithoflow.science.water import ION_MULTIPLIERS
from lithoflow.tasks.preparation.borehole_inputs import HoleSettings, require_ppm

Listed = BeforeValidator(as_list)
Log = Literal["GR", "NPHI", "RHOB", "PEF", "RT", "RMED", "RSHAL", "RXO"]
HoleEffects = Annotated[tuple[Literal["hole_size", "mud_weight"], ...], Listed]
ResistivityEffects = Annotated[tuple[Literal["borehole", "invasion"], ...], Listed]
NeutronEffect = Literal[
    "hole_size",
    "mudcake",
    "mud_weight",
    "temperature",
    "pressure",
    "mud_salinity",
    "formation_salinity",
]

MUD_RESISTIVITIES = ("rm", "rmf", "rmc")
MUD_CURVES = ("MUD_WEIGHT", "MUDCAKE", "RM", "RMF", "RMC", "SALINITY")
"""The stage's own curves that a chart's axes can use."""

_ION_NAMES = {name.casefold(): name for name in ION_MULTIPLIERS}


class ChartFile(TableFile):
    """A correction chart as a table."""

    curve: Log = Field(description="The log that it corrects.")
    axes: dict[str, Annotated[Number, Quantity()]] = Field(
        description="For each input column's header, the curve or formula to look up in it."
    )
    logarithmic: Annotated[tuple[str, ...], Listed] = option(
        (), "The axes to interpolate in logarithms."
    )

    @model_validator(mode="after")
    def _axes_are_known(self) -> Self:
        if not self.axes:
            raise ValueError("a chart needs axes, as in axes: {hole: CALI}.")
        if unknown := [name for name in self.logarithmic if name not in self.axes]:
            raise ValueError(f"'{unknown[0]}' in logarithmic is not one of the axes.")
        return self

    def curves(self) -> list[str]:
        """The curves that its axes name."""
        formulas = (axis for axis in self.axes.values() if isinstance(axis, Formula))
        return [name for formula in formulas for name in formula.curves]


def _resistivity(what: str) -> Any:
    return number(None, "ohm.m", 0.005, 1000, what)


def _sample_temperature(key: str, otherwise: str) -> Any:
    return number(None, "degC", -5, 400, f"At which {key} holds. {otherwise}")


def _neutron(default: float, per: str) -> Any:
    return number(default, "", -1, 1, f"The share of NPHI to add for each {per}.")


def _borehole(default: float, log: str) -> Any:
    return number(default, "", 0, 0.2, f"The mud's share of {log} for each inch of hole over 8.")


class EnvironmentSettings(HoleSettings):
    """The mud, the water and the corrections to make. No log is corrected unless it is named."""

    section = "environment"
    inherits = {"quality": ("bit_size",)}
    alternatives = ((("induction",), ("laterolog",)), (("salinity",), ("ions",)))
    interim = {"charts": MUD_CURVES}

    gamma_ray: HoleEffects = option((), "The effects to correct GR for.")
    neutron: Annotated[tuple[NeutronEffect, ...], Listed] = option((), "Likewise for NPHI.")
    density: HoleEffects = option((), "Likewise for RHOB.")
    induction: ResistivityEffects = option((), "Likewise for RT and RMED, if they are induction.")
    laterolog: ResistivityEffects = option((), "Likewise for RT and RSHAL, if they are laterologs.")
    micro_resistivity: Annotated[tuple[Literal["mudcake"], ...], Listed] = option(
        (), "Likewise for RXO."
    )
    charts: Annotated[tuple[ChartFile, ...], Listed] = option((), "Your own charts, as tables.")

    mud_weight: Number | None = number(None, "lb/gal", 6, 25, "By default, from the header.")
    rm: Number | None = _resistivity("Mud. By default, from the header.")
    rm_temperature: Number | None = _sample_temperature("rm", "TEMP if that is the value in place.")
    rmf: Number | None = _resistivity("Mud filtrate. By default, from the header or from rm.")
    rmf_temperature: Number | None = _sample_temperature("rmf", "By default, rm_temperature.")
    rmc: Number | None = _resistivity("Mudcake. By default, from the header or from rm.")
    rmc_temperature: Number | None = _sample_temperature("rmc", "By default, rm_temperature.")
    filtrate_factor: Number | None = number(
        None, "", 0.05, 2, "Km in Rmf = Km Rm^1.07. By default, from the mud weight."
    )
    mud_salinity: Number | None = number(
        None, "ppm", 0, 400_000, "NaCl in the mud. By default, from RMF."
    )
    pressure: Number | None = number(
        None, "MPa", 0, 300, "In the hole. By default, that of the mud column."
    )

    salinity: Number | None = number(None, "ppm", 0, 400_000, "NaCl in the formation water.")
    ions: dict[str, Annotated[float, Quantity("ppm", 0, 400_000)]] = option(
        {}, "A water analysis, in ppm of each ion, in place of salinity."
    )
    multipliers: dict[str, Annotated[float, Quantity("", -5, 5)]] = option(
        {}, "For an ion, the ppm of NaCl that one ppm of it equals."
    )
    ssp: Number | None = number(
        None, "mV", -250, 250, "Static SP: clean water sand less shale. It gives RW_SP.", auto=True
    )

    gamma_ray_tool_diameter: float = number(4, "in", 1, 12, "Of the gamma-ray tool.")
    gamma_ray_hole_size: Number = number(
        0.05, "", 0, 1, "The rise in GR's factor for each inch of hole over 8."
    )
    gamma_ray_mud_weight: Number = number(
        0.019, "", 0, 1, "Its rise for each lb/gal over fresh water and inch around the tool."
    )
    neutron_hole_size: Number = _neutron(-0.0147, "inch of hole over 8")
    neutron_mudcake: Number = _neutron(-0.02, "inch of mudcake")
    neutron_mud_weight: Number = _neutron(0.005, "lb/gal over fresh water")
    neutron_temperature: Number = _neutron(0.0025, "degC over 24")
    neutron_pressure: Number = _neutron(-0.0008, "MPa")
    neutron_mud_salinity: Number = _neutron(0.02, "100,000 ppm in the mud")
    neutron_formation_salinity: Number = _neutron(-0.06, "100,000 ppm in the formation water")
    density_hole_size: Number = number(
        0.002, "", -0.1, 0.1, "The share of RHOB less mud density to add for each inch over 8."
    )
    induction_deep: Number = _borehole(0.0001, "RT")
    induction_medium: Number = _borehole(0.0005, "RMED")
    induction_invasion: Number = number(
        0.35, "", 0, 0.95, "The invaded zone's share of RT, over its share of RMED."
    )
    laterolog_deep: Number = _borehole(0.01, "RT")
    laterolog_shallow: Number = _borehole(0.02, "RSHAL")
    laterolog_invasion: Number = number(
        0.41, "", 0, 0.95, "The invaded zone's share of RT, over its share of RSHAL."
    )
    flushed_share: Number | None = number(
        None, "", 0, 0.95, "The invaded zone's share of RT. If given, invasion is found from RXO."
    )
    micro_resistivity_mudcake: Number = number(
        0.3, "", 0, 5, "The mudcake's share of RXO for each inch of its thickness."
    )
    max_resistivity_factor: float = number(
        3, "", 1, 1000, "A resistivity that a correction changes more than this is left missing."
    )

    @field_validator("ions", "multipliers")
    @classmethod
    def _name_ions(cls, given: dict[str, float]) -> dict[str, float]:
        named = {_ion(name): value for name, value in given.items()}
        if len(named) < len(given):
            raise ValueError("an ion is listed twice.")
        return dict(sorted(named.items()))

    def defaults(self) -> Mapping[str, Any]:
        return dict.fromkeys(("rmf_temperature", "rmc_temperature"), self.rm_temperature)

    def check(self) -> None:
        if self.induction and self.laterolog:
            cause = "RT is from one tool: give induction or laterolog, not both."
            raise Conflict(cause, "induction", "laterolog")
        if self.density and "hole_size" not in self.density:
            raise Conflict("mud_weight acts on density through hole_size: name both.", "density")
        for key in MUD_RESISTIVITIES:
            if getattr(self, key) is not None and getattr(self, f"{key}_temperature") is None:
                cause = (
                    f"{key} needs {key}_temperature: the sample's, or TEMP for a value in place."
                )
                raise Conflict(cause, key)
        for key, value in self:
            if isinstance(value, Formula) and (own := set(value.curves) & {*MUD_CURVES, "RW_SP"}):
                raise Conflict(f"{key} cannot use {min(own)}, which this stage computes.", key)
        require_ppm(self, "salinity", "mud_salinity")
        self._check_analysis()

    def _check_analysis(self) -> None:
        if self.ions and self.salinity is not None:
            raise Conflict("give salinity or ions, not both.", "salinity", "ions")
        if unknown := [ion for ion in self.ions if ion not in ION_MULTIPLIERS | self.multipliers]:
            cause = f"the ion {unknown[0]} needs an entry in multipliers. Those built in are for "
            raise Conflict(f"{cause}{', '.join(ION_MULTIPLIERS)}.", "ions")
        for ion in self.multipliers:
            if self.ions and ion not in ION_MULTIPLIERS | self.ions:
                raise Conflict(f"multipliers has {ion}, which is not in ions.", "multipliers")


def _ion(written: str) -> str:
    """An ion's name without its charge: Ca++, CA2+ and ca are Ca."""
    bare = re.sub(r"[\s^]+\d?[-+=]+$|[-+=]+\d?$", "", written.strip())
    spellings = (bare.casefold(), bare.casefold().removesuffix("2"))
    return next((_ION_NAMES[name] for name in spellings if name in _ION_NAMES), bare)
