"""The parameters of the lab stage."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from lithoflow.formats.datasets.lab import State, Wave
from lithoflow.parameters.document import suggestion
from lithoflow.parameters.files import TableFile
from lithoflow.parameters.sections import Conflict, as_list
from lithoflow.parameters.values import number, option
from lithoflow.tasks.rock_physics.elastic_settings import ElasticSettings, no_moduli


class Waveform(TableFile):
    """One trace, and the measurement that it belongs to."""

    plug: str = option(..., "The plug's name.")
    state: State = option(..., "Whether it was dry or saturated.")
    pressure: float = number(..., "MPa", 0, 500, "Effective pressure.")
    wave: Wave = option("p", "Which wave; s2 is the second shear polarisation.")
    after: float | None = number(None, "us", 0, 1e4, "Ignore the trace up to here.")
    before: float | None = number(None, "us", 0, 1e4, "Ignore the trace from here on.")


class LabSettings(ElasticSettings):
    """The plugs, and what they were measured with."""

    section = "lab"
    zonal = False
    field_keys = {"plugs": "plugs", "waveforms": "waveforms"}

    plugs: Annotated[tuple[TableFile, ...], BeforeValidator(as_list)] = option(
        (), "Tables of plugs and their velocities or arrival times, joined by the plug's name."
    )
    waveforms: Annotated[tuple[Waveform, ...], BeforeValidator(as_list)] = option(
        (), "Traces on which to pick the first arrival."
    )
    minerals: Annotated[tuple[str, ...], BeforeValidator(as_list)] = option(
        ("quartz", "calcite", "dolomite"), "The candidates, for plugs that do not name their own."
    )
    p_delay: float | None = number(None, "us", 0, 1000, "System delay of the P wave.")
    s_delay: float | None = number(None, "us", 0, 1000, "System delay of the S wave.")
    s2_delay: float | None = number(
        None, "us", 0, 1000, "System delay of the second S wave. By default, s_delay."
    )
    water_modulus: float = number(2.25, "GPa", 0.1, 10, "Bulk modulus of the saturating liquid.")
    water_density: float = number(1.0, "g/cm3", 0.4, 2, "Its density.")
    water_viscosity: float = number(1.0, "cP", 0.05, 1e5, "Its viscosity, for Biot's frequency.")
    gas_modulus: float = number(
        1.42e-4, "GPa", 1e-5, 1, "Bulk modulus of what fills the other pores. By default, air."
    )
    gas_density: float = number(0.0012, "g/cm3", 1e-5, 1, "Its density.")
    pore_modulus: float | None = number(
        None, "GPa", 0.01, 1e4, "For Brown-Korringa. By default, from Müller-Sahay's n."
    )
    n_values: Annotated[
        tuple[Annotated[float, Field(ge=0, le=1e4)], ...], BeforeValidator(as_list)
    ] = option((0, 0.5, 1, 2, 4), "Müller-Sahay's n for which Vp is drawn against pressure.")

    def defaults(self) -> Mapping[str, Any]:
        return {"s2_delay": self.s_delay}

    def check(self) -> None:
        if not self.plugs and not self.waveforms:
            raise Conflict("there is nothing to read. Add 'plugs: plugs.csv' at the top level.")
        if not self.minerals:
            raise Conflict("minerals needs at least one candidate.", "minerals")
        known = self.known_minerals()
        for name in self.minerals:
            if name.lower() not in known:
                raise Conflict(no_moduli(name) + suggestion(name, known), "minerals")
        if self.gas_modulus >= self.water_modulus:
            raise Conflict("gas_modulus must be below water_modulus.", "gas_modulus")

    def delay(self, wave: Wave) -> float | None:
        """The time that a wave spends in the transducers."""
        return {"p": self.p_delay, "s": self.s_delay, "s2": self.s2_delay}[wave]
