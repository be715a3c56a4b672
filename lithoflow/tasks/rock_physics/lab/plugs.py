"""From what was measured on a plug to its properties."""

from dataclasses import dataclass

import numpy as np

from lithoflow.errors import InputError
from lithoflow.formats.datasets.lab import Plug
from lithoflow.science import fluids, laboratory, poroelasticity
from lithoflow.science.arrays import Values
from lithoflow.science.fluids import Fluid
from lithoflow.tasks.plug_remarks import Remarks
from lithoflow.tasks.rock_physics.lab.settings import LabSettings

_GAS_VISCOSITY = 0.1  # cP; laboratory gases are near 0.02, and liquids above 0.2
_DENSITY_SLACK = 0.05  # g/cm3
_USUAL_GRAINS = (2.4, 3.1)  # g/cm3


@dataclass(frozen=True)
class Properties:
    """A plug's row of ``lab_plugs``. What is not known is NaN."""

    length: float
    diameter: float
    porosity: float
    grain_density: float
    dry_density: float
    saturated_density: float
    clay: float
    sw: float
    perm: float
    tortuosity: float
    biot_frequency: float


def pore_fluid(settings: LabSettings, sw: Values, mixing: fluids.Mixing = "uniform") -> Fluid:
    """The laboratory's water and gas, mixed."""
    water = Fluid(settings.water_modulus, settings.water_density)
    gas = Fluid(settings.gas_modulus, settings.gas_density)
    return fluids.mix(water, gas, sw, mixing=mixing, exponent=settings.brie_exponent)


def derive(plug: Plug, settings: LabSettings, remarks: Remarks) -> Properties:
    """Fill in what the tables leave out. A value that they give is never replaced."""

    def given(key: str, *otherwise: Values) -> float:
        values = (plug.properties.get(key, np.nan), *otherwise)
        return next((float(value) for value in values if not np.isnan(value)), np.nan)

    volume = laboratory.bulk_volume(given("length"), given("diameter"))
    grain = given("grain_density", given("mass") / given("grain_volume"))
    dry = given("dry_density", given("mass") / volume)
    porosity = given("porosity", 1 - given("grain_volume") / volume, 1 - dry / grain)
    if porosity <= 0 or porosity > 0.8 or grain < 1 or grain > 6 or dry < 0.3 or dry > 6:
        raise InputError(
            f"plug {plug.name} comes to a porosity of {porosity:.3g}, a grain density of "
            f"{grain:.3g} and a dry density of {dry:.3g} g/cm3, which no rock has. Check its "
            "dimensions, mass and grain volume, and their units."
        )
    sw = given("sw", 1.0)
    in_pores = porosity * pore_fluid(settings, sw).density
    dry = given("dry_density", dry, grain * (1 - porosity), given("saturated_density") - in_pores)
    saturated = given("saturated_density", dry + in_pores)
    misfits = np.array([saturated - in_pores - dry, grain * (1 - porosity) - dry])
    if (np.abs(misfits) > _DENSITY_SLACK).any():
        text = f"densities, porosity and saturation disagree by more than {_DENSITY_SLACK} g/cm3."
        remarks.add("warning", text, plug.name)
    grain = given("grain_density", grain, dry / (1 - porosity))
    if grain < _USUAL_GRAINS[0] or grain > _USUAL_GRAINS[1]:
        text = "the grain density is outside {} to {} g/cm3. Check porosity, densities and units."
        remarks.add("warning", text.format(*_USUAL_GRAINS), plug.name)
    perm = given("permeability", _darcy(plug, remarks))
    factor = given("formation_factor", given("ro") / given("rw"))
    tortuosity = given("tortuosity", poroelasticity.tortuosity(porosity, factor))
    frequency = poroelasticity.biot_frequency(
        porosity, perm, viscosity=settings.water_viscosity, fluid_density=settings.water_density
    )
    return Properties(
        length=given("length"),
        diameter=given("diameter"),
        porosity=porosity,
        grain_density=grain,
        dry_density=dry,
        saturated_density=saturated,
        clay=given("clay"),
        sw=sw,
        perm=perm,
        tortuosity=_usable(tortuosity, porosity, plug, remarks),
        biot_frequency=float(frequency),
    )


def _usable(tortuosity: float, porosity: float, plug: Plug, remarks: Remarks) -> float:
    if tortuosity < 1:
        text = "a tortuosity below 1 is impossible, so Biot's model is left out."
        remarks.add("warning", text, plug.name)
        return np.nan
    if np.isnan(tortuosity) and porosity > 0 and plug.readings:
        text = "with no tortuosity or resistivity, tortuosity is 1 / porosity (Archie's m = 2)."
        remarks.add("assumed", text, plug.name)
        return 1 / porosity
    return tortuosity


def _darcy(plug: Plug, remarks: Remarks) -> float:
    """The mean permeability of the plug's flow tests."""
    size = {key: plug.properties.get(key, np.nan) for key in ("length", "diameter")}
    found = []
    for flow in plug.flows:
        rate: Values = flow["flow_rate"]
        if flow["viscosity"] < _GAS_VISCOSITY:
            outlet = flow.get("outlet_pressure", laboratory.ATMOSPHERE)
            rate = laboratory.mean_gas_rate(rate, flow["pressure_drop"], outlet_pressure=outlet)
            where = "the outlet" if "outlet_pressure" in flow else "an outlet at 1 atm"
            text = f"the viscosity is a gas's, so flow_rate is taken at {where}, with no slip."
            remarks.add("assumed", text, plug.name)
        perm = laboratory.darcy(rate, flow["pressure_drop"], viscosity=flow["viscosity"], **size)
        found.append(float(perm))
    if np.isnan(found).any():
        remarks.add("warning", "Darcy's law needs a length and a diameter.", plug.name)
    return float(np.mean(found)) if found else np.nan
