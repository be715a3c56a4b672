"""The hole, the mud and the water at each depth, from the project, the logs and the header."""

from functools import cached_property

import numpy as np

from lithoflow.engine.well import Interval
from lithoflow.science import environment, water
from lithoflow.science.arrays import Array, Mask
from lithoflow.tasks.preparation import borehole_inputs
from lithoflow.tasks.preparation.environment.settings import EnvironmentSettings

_MUD_WEIGHT_ENTRIES = ("DFD", "MUDD", "MW", "MWT", "MUDW", "MDEN")
# For each resistivity, its entries in a header and those of its sample's temperature.
_SAMPLE_ENTRIES = {
    "rm": (("RM", "RMS"), ("RMT", "MST", "EMT")),
    "rmf": (("RMF", "RMFS"), ("RMFT", "MFST", "MFT", "RMT", "MST", "EMT")),
    "rmc": (("RMC", "RMCS"), ("RMCT", "MCST", "MCT", "RMT", "MST", "EMT")),
}
_THICKEST_MUDCAKE = 1.0  # in
_FITTED_RM = (0.1, 10.0)  # ohm.m at 75 degF
_FRESHEST_SP_WATER = 2.0  # ohm.m at 75 degF; above it the fit of Rw to Rwe runs away


class Conditions:
    """Each is NaN where it is unknown, and is worked out, and reported, only if it is used."""

    def __init__(self, interval: Interval[EnvironmentSettings]) -> None:
        self.interval = interval
        self.settings = interval.settings
        self.temperature: Array = interval["TEMP"]

    @cached_property
    def hole_size(self) -> Array:
        """The caliper, or the bit size where there is none."""
        caliper = self.interval["CALI"]
        if not np.isnan(caliper).any():
            return caliper
        size = np.where(np.isnan(caliper), self._bit_size, caliper)
        if count := int(np.sum(np.isnan(caliper) & ~np.isnan(size))):
            text = f"the hole is taken to be the bit size at {count:,} depths that have no CALI."
            self.interval.note("assumed", text)
        return size

    @cached_property
    def mudcake(self) -> Array:
        """Its thickness. A hole far under gauge is a closed caliper, or the wrong bit size."""
        thickness = environment.mudcake_thickness(self.interval["CALI"], bit_size=self._bit_size)
        too_thick = thickness > _THICKEST_MUDCAKE
        if count := int(too_thick.sum()):
            text = (
                f"MUDCAKE is left missing at {count:,} depths where it would be over "
                f"{_THICKEST_MUDCAKE:g} in. Check CALI and bit_size."
            )
            self.interval.note("warning", text)
        return np.where(too_thick, np.nan, thickness)

    @cached_property
    def mud_weight(self) -> Array:
        """In lb/gal."""
        if self.settings.mud_weight is not None:
            return self._given("mud_weight")
        return borehole_inputs.from_header(self.interval, "mud_weight", _MUD_WEIGHT_ENTRIES)

    @cached_property
    def pressure(self) -> Array:
        """In the hole."""
        if self.settings.pressure is not None:
            return self._given("pressure")
        return environment.hydrostatic_pressure(self.interval["TVD"], mud_weight=self.mud_weight)

    @cached_property
    def rm(self) -> Array:
        """Mud resistivity at formation temperature."""
        return self._measured("rm")

    @cached_property
    def rmf(self) -> Array:
        """Filtrate resistivity at formation temperature."""
        measured = self._measured("rmf")
        if not (wanted := np.isnan(measured) & ~np.isnan(self.rm)).any():
            return measured
        rm = self._at_chart_temperature(self.rm)
        rmf = water.filtrate_resistivity(rm, factor=self._filtrate_factor(wanted))
        if np.any(wanted & ((rm < _FITTED_RM[0]) | (rm > _FITTED_RM[1]))):
            text = "RMF is estimated from an Rm outside 0.1 to 10 ohm.m at 75 degF. Give rmf."
            self.interval.note("warning", text)
        rmf = water.arps(
            rmf, from_temperature=water.CHART_TEMPERATURE, to_temperature=self.temperature
        )
        return self._or_estimate("RMF", measured, rmf)

    @cached_property
    def rmc(self) -> Array:
        """Mudcake resistivity at formation temperature."""
        estimate = water.mudcake_resistivity(self.rm, rmf=self.rmf)
        return self._or_estimate("RMC", self._measured("rmc"), estimate)

    @cached_property
    def mud_salinity(self) -> Array:
        """In ppm of NaCl."""
        if self.settings.mud_salinity is not None:
            return self._given("mud_salinity")
        salinity = water.salinity_from_rw(self.rmf, temperature=self.temperature)
        if not np.isnan(salinity).all():
            self.interval.note("assumed", "mud_salinity is that of NaCl brine as resistive as RMF.")
        return salinity

    @cached_property
    def formation_salinity(self) -> Array:
        """In ppm of NaCl."""
        if not self.settings.ions:
            return self._given("salinity")
        self._report_multipliers()
        multipliers = water.ION_MULTIPLIERS | self.settings.multipliers
        salinity = water.nacl_equivalent(self.settings.ions, multipliers=multipliers)
        return np.full(len(self.interval), salinity)

    def rw_from_sp(self) -> Array:
        """Formation water resistivity at formation temperature."""
        ssp = self._given("ssp")
        rw = water.rw_from_sp(ssp, rmf=self.rmf, temperature=self.temperature)
        if count := int(np.sum(np.isnan(rw) & ~np.isnan(ssp))):
            text = f"RW_SP is missing at {count:,} depths without a usable RMF. Give rmf or rm."
            self.interval.note("warning", text)
        if np.any(self._at_chart_temperature(rw) > _FRESHEST_SP_WATER):
            text = "RW_SP is above 2 ohm.m at 75 degF: the SP is unreliable in water this fresh."
            self.interval.note("warning", text)
        return rw

    @cached_property
    def _bit_size(self) -> Array:
        return borehole_inputs.bit_size(self.interval)

    def _given(self, key: str) -> Array:
        value = np.nan if getattr(self.settings, key) is None else self.interval.value(key)
        return np.full(len(self.interval), value)

    def _at_chart_temperature(self, resistivity: Array) -> Array:
        return water.arps(
            resistivity, from_temperature=self.temperature, to_temperature=water.CHART_TEMPERATURE
        )

    def _measured(self, key: str) -> Array:
        at = f"{key}_temperature"
        # The header's filtrate and cake are of the header's mud, not of one that replaces it.
        if getattr(self.settings, key) is not None or self.settings.rm is not None:
            value, temperature = self._given(key), self._given(at)
        else:
            value, temperature = self._sample_in_header(key, at)
        return water.arps(value, from_temperature=temperature, to_temperature=self.temperature)

    def _sample_in_header(self, key: str, at: str) -> tuple[Array, Array]:
        entries, temperature_entries = _SAMPLE_ENTRIES[key]
        value = borehole_inputs.from_header(self.interval, key, entries)
        if np.isnan(value).all() or getattr(self.settings, at) is not None:
            return value, self._given(at)
        temperature = borehole_inputs.from_header(self.interval, at, temperature_entries)
        if np.any(np.isnan(temperature) & ~np.isnan(value)):
            text = f"the header's {key} is not used: it has no temperature. Give {at}."
            self.interval.note("warning", text)
        return value, temperature

    def _filtrate_factor(self, wanted: Mask) -> Array:
        if self.settings.filtrate_factor is not None:
            return self._given("filtrate_factor")
        weight = self.mud_weight[wanted]
        if np.isnan(weight).any():
            self.interval.note("warning", "RMF cannot be estimated from Rm without mud_weight.")
        if np.any((weight < min(water.FILTRATE_FACTORS)) | (weight > max(water.FILTRATE_FACTORS))):
            text = "the mud is outside 10 to 18 lb/gal, so filtrate_factor is that of the nearer."
            self.interval.note("assumed", text)
        return water.filtrate_factor(self.mud_weight)

    def _or_estimate(self, name: str, measured: Array, estimate: Array) -> Array:
        if np.any(np.isnan(measured) & ~np.isnan(estimate)):
            text = f"{name} is estimated from Rm, as for a water-based mud (Overton and Lipson)."
            self.interval.note("assumed", text)
        return np.where(np.isnan(measured), estimate, measured)

    def _report_multipliers(self) -> None:
        ions, solids = self.settings.ions, sum(self.settings.ions.values())
        assumed = [ion for ion in ions if ion not in ("Na", "Cl", *self.settings.multipliers)]
        if not assumed:
            return
        listed = ", ".join(f"{ion} {water.ION_MULTIPLIERS[ion]:g}" for ion in assumed)
        text = (
            f"the multipliers {listed} are for {water.ION_MULTIPLIER_SOLIDS:,.0f} ppm of solids, "
            f"and this water has {solids:,.0f}. The key multipliers replaces them."
        )
        alike = 0.5 <= solids / water.ION_MULTIPLIER_SOLIDS <= 2
        self.interval.note("assumed" if alike else "warning", text)
