"""Correcting density porosity for hydrocarbon, together with Archie's saturation."""

from collections.abc import Iterator, Set
from typing import Any

import numpy as np

from lithoflow.engine.registry import is_computed, sources_of
from lithoflow.engine.well import Depths, Interval
from lithoflow.errors import Code
from lithoflow.parameters.formulas import Formula
from lithoflow.parameters.values import Auto, FromPlugs
from lithoflow.science import hydrocarbon, picks, porosity, saturation, water
from lithoflow.science.arrays import Array, Mask, Values
from lithoflow.science.estimates import Estimate
from lithoflow.tasks.evaluation import best_logs, rock_settings
from lithoflow.tasks.evaluation.estimates import water_values, zones
from lithoflow.tasks.evaluation.estimates.rock_stages import thicknesses
from lithoflow.tasks.evaluation.estimates.settings import is_by_zone, is_field_wide
from lithoflow.tasks.evaluation.porosity.doubts import place_of_beds
from lithoflow.tasks.evaluation.porosity.methods import METHODS, LogPorosities, Porosities
from lithoflow.tasks.evaluation.porosity.settings import PorositySettings
from lithoflow.tasks.evaluation.special_core import exponents
from lithoflow.tasks.preparation import screening

ARCHIE = {"a": 1.0, "m": 2.0, "n": 2.0}
_BEFORE_POROSITY = ("TVD", "TVDSS", "TEMP", "ZONE", "VSH", "RW_SP", "RMF")
_FLUSHING = 0.5  # Sxo = Sw**this: between no invasion, 1, and the full flushing of wireline, 0.2
_RESERVOIR_VSH, _SHALE_VSH = 0.4, 0.7  # the correction fades between these
_OIL_ERROR = 0.15  # g/cm3; it also stands for the depth of invasion
_HEAVY_OIL_ERROR = 0.05  # g/cm3
_LIGHT_FLUID = 0.8  # g/cm3
_WET, _NOT_PAY = 0.75, 0.5  # Sw, on the neutron's porosity
_LEAST_FALSE_GAS = 5.0  # m


def is_on(settings: PorositySettings) -> bool:
    """Whether these settings ask for the correction."""
    has_key = "hydrocarbon_density" in METHODS[settings.method].later_keys
    return has_key and vars(settings).get("hydrocarbon_density") is not None


def wants_water_legs(settings: PorositySettings) -> bool:
    """Whether Rw is to come from the zones' water legs, for saturation or for the correction."""
    if settings.salinity is None and is_by_zone(settings, "rw"):
        return True
    return is_on(settings) and not {"rw", "salinity"} & set(keys(settings))


def keys(settings: PorositySettings) -> Iterator[str]:
    """The keys that affect the correction. One that depends on porosity itself is left out."""
    yield from METHODS[settings.method].later_keys
    if not is_on(settings):
        return
    given = [key for key in (*ARCHIE, "rmf") if _is_known(getattr(settings, key))]
    if _is_known(settings.salinity):
        given.append("salinity")
    elif settings.salinity is None and _is_known(settings.rw):
        given.append("rw")
    yield from ("find_gas", *given)
    for key in {"rw", "rmf"}.intersection(given):
        if _is_known(getattr(settings, f"{key}_temperature")):
            yield f"{key}_temperature"


def optional(settings: PorositySettings) -> Iterator[str]:
    """What the correction, or the warning in its place, reads."""
    yield from (*screening.ROCKS.values(), *best_logs.reads("NPHI", "RHOB"))
    if is_on(settings):
        yield from ("VSH", "TEMP", "TVD", "RXO", "rock_samples", *best_logs.reads("RT"))
        yield from exponents.reads(settings, ARCHIE)
        yield from water_values.reads(settings) if wants_water_legs(settings) else ()


def beside_pins(settings: PorositySettings, pinned: Set[str]) -> Iterator[tuple[str, str]]:
    """What keeps the correction as it is. It uses no estimate that follows from porosity."""
    if not is_on(settings):
        return
    if "porosity.hydrocarbon_density" in pinned and isinstance(settings.hydrocarbon_density, Auto):
        yield "porosity.find_gas", str(settings.find_gas).lower()
    used = set(keys(settings))
    for key in ("a", "m"):
        if f"saturation.{key}" in pinned and key not in used:
            yield f"porosity.{key}", f"{ARCHIE[key]:g}"
    if "porosity.rw" in pinned:
        yield "porosity.rw_temperature", f"{water_values.STANDARD_TEMPERATURE:g}"


def own_water(depths: Depths[Any]) -> Estimate:
    """One zone's Rw for the correction. It has no span: that of saturation's stands for both."""
    terms = _archie_terms(depths.well.intervals_at(depths.rows)[0])
    a, m = (_typical(terms[key]) for key in ("a", "m"))
    (rw,) = water_values.of_parts(depths.well, [zones.part_name(depths)], a=a, m=m)
    return Estimate(rw, len(depths), low=rw, high=rw)


def _archie_terms(interval: Interval[Any]) -> dict[str, Values]:
    given = vars(interval.settings)
    return {key: interval.value(key) if key in given else ARCHIE[key] for key in ARCHIE}


def oil_density(depths: Depths[Any]) -> Estimate:
    """``hydrocarbon_density: auto`` in one zone. Gas is found depth by depth, by the neutron."""
    tvd = picks.median(depths["TVD" if "TVD" in depths else "DEPTH"])
    value = round(hydrocarbon.oil_density(tvd), 2)
    error = min(_HEAVY_OIL_ERROR + (1 - value) / 2, _OIL_ERROR)
    return Estimate(
        value, len(depths), None, value - error, value + error, f"usual for oil at {tvd:.0f} m"
    )


def corrected(
    interval: Interval[PorositySettings], logs: LogPorosities, wet: Porosities
) -> Porosities:
    """The porosities with the pores' real fluid. Only the effective pores hold hydrocarbon."""
    if "PHID" not in logs:
        return wet
    effective = np.asarray(wet.effective)
    by_density = np.where(np.isnan(logs["PHID"]) | _is_by_both(wet), np.nan, effective)
    water_density = interval.value("fluid_density")
    matrix_density = rock_settings.matrix_value(interval, "matrix_density")
    water_seen = _WaterSeen(interval)
    fluid = hydrocarbon.fluid_seen(
        by_density,
        water_seen,
        matrix_density=matrix_density,
        water_density=water_density,
        hydrocarbon_density=zones.value(interval, "hydrocarbon_density", by_density),
    )
    share = (matrix_density - water_density) / (matrix_density - fluid)
    source, false_gas = wet.source, np.zeros(len(interval), bool)
    if interval.settings.find_gas and "PHIN" in logs:
        if (crossed := _crossover(interval, logs)).any():
            with_gas = porosity.gaymard_poupon(np.maximum(logs["PHIN"], 0), logs["PHID"])
            if source is not None and "PHIS" in logs:
                false_gas = _false_gas(interval, logs, crossed, with_gas, water_seen)
            in_gas = with_gas / logs["PHID"]
            gas = crossed & ~false_gas & (in_gas < share) & ~np.isnan(by_density)
            share = np.where(gas, in_gas, share)
            if place := place_of_beds(interval, gas):
                text = f"neutron and density cross over {place}, so porosity there is that of gas."
                interval.note("assumed", f"{text} A density that reads too low does that too.")
            source = None if source is None else np.where(gas, "neutron_density", source)
        fluid = matrix_density - (matrix_density - water_density) / share
    interval.write("FLUID_SEEN", np.where(np.isnan(by_density) | false_gas, np.nan, fluid))
    excess = np.where(np.isfinite(by_density * share), by_density * (1 - share), 0)
    if source is not None and false_gas.any():
        excess = np.where(false_gas, wet.total - logs["PHIN"], excess)
        source = np.where(false_gas, "neutron", source)
    return Porosities(wet.total - excess, effective - excess, source)


def _false_gas(
    interval: Interval[Any],
    logs: LogPorosities,
    crossed: Mask,
    with_gas: Array,
    water_seen: "_WaterSeen",
) -> Mask:
    """Where neutron and density cross over because the density reads too low.

    Gas slows the sound, and leaves less water than the neutron sees. Vugs can hide the first and
    very light gas the second, so most of a zone's crossover must lack both. In dolomite, other
    grains are the likelier cause.
    """
    sw = water_seen.undisturbed(logs["PHIN"])
    refuted = crossed & (logs["PHIS"] < with_gas) & (sw > _WET) & (logs["PHIN"] > 0)
    refuted &= np.logical_not(rock_settings.is_dolomite(interval))
    if not refuted.any():
        return refuted
    places = zones.located(interval.well)[1][interval.rows]
    thickness = thicknesses(interval.well)[interval.rows]
    against, in_all = (np.bincount(places, thickness * rows) for rows in (refuted, crossed))
    in_zone = (against > in_all / 2) & (against >= _LEAST_FALSE_GAS)
    found = in_zone[places] & (logs["PHID"] > logs["PHIN"]) & (sw > _NOT_PAY)
    if place := place_of_beds(interval, found):
        interval.note(
            "warning",
            f"the density seems to read too low {place}: it crosses the neutron over, but neither "
            "the sonic nor RT shows gas. Porosity there is the neutron's. To keep the density, "
            "give hydrocarbon_density.",
            Code.GAS_CROSSOVER,
        )
    return np.asarray(found)


def warn_of_gas(
    interval: Interval[PorositySettings], logs: LogPorosities, found: Porosities
) -> None:
    """Say where density porosity is too high because the pores hold gas."""
    if not METHODS[interval.settings.method].later_keys or not {"PHID", "PHIN"} <= logs.keys():
        return
    allowed_for = (interval.value("fluid_density") < _LIGHT_FLUID) | _is_by_both(found)
    if place := place_of_beds(interval, _crossover(interval, logs) & ~allowed_for):
        interval.note(
            "warning",
            f"neutron and density cross over as in gas {place}, where density porosity is too "
            "high. Set porosity's hydrocarbon_density: auto, or check the matrix.",
            Code.GAS_CROSSOVER,
        )


def _is_by_both(found: Porosities) -> Mask:
    """Where porosity is from neutron and density, which allows for hydrocarbon already."""
    return np.asarray(found.source == "neutron_density")


def _crossover(interval: Interval[Any], logs: LogPorosities) -> Mask:
    crossed = logs["PHID"] - logs["PHIN"] > hydrocarbon.GAS_CROSSOVER
    if not crossed.any():
        return crossed
    believed = ~np.isnan(best_logs.believed(interval, "NPHI") + best_logs.reading(interval, "RHOB"))
    return np.asarray(crossed & believed & ~screening.is_screened_rock(interval))


def _is_known(value: Any) -> bool:
    """Whether a value can be had before porosity is."""
    if isinstance(value, Formula):
        curves = sources_of(value.curves)
        return all(name in _BEFORE_POROSITY or not is_computed(name) for name in curves)
    return isinstance(value, float | FromPlugs)


def _typical(values: Values) -> float:
    return values if isinstance(values, float) else picks.median(values)


class _WaterSeen:
    """The water saturation within reach of the density tool, for a porosity."""

    def __init__(self, interval: Interval[PorositySettings]) -> None:
        self.interval, self.given = interval, vars(interval.settings)
        self.terms = _archie_terms(interval)
        self.rt = best_logs.believed(interval, "RT")
        self.rw = self._formation_water()
        self.rmf = self._in_place("rmf") if "rmf" in self.given and "RXO" in interval else None
        fading = (interval["VSH"] - _RESERVOIR_VSH) / (_SHALE_VSH - _RESERVOIR_VSH)
        self.shale = np.minimum(np.fmax(fading, 0), 1)

    def __call__(self, porosity: Array) -> Array:
        seen = self.undisturbed(porosity) ** _FLUSHING
        if self.rmf is not None:
            sxo = saturation.archie(self.interval["RXO"], porosity, rw=self.rmf, **self.terms)
            seen = np.where(np.isnan(sxo), seen, sxo)
        return np.asarray(seen + (1 - seen) * self.shale)

    def undisturbed(self, porosity: Array) -> Array:
        """The water saturation beyond the filtrate."""
        return saturation.archie(self.rt, porosity, rw=self.rw, **self.terms)

    def _formation_water(self) -> Values:
        interval = self.interval
        if "salinity" in self.given:
            return water.rw_from_salinity(interval.value("salinity"), temperature=interval["TEMP"])
        if "rw" in self.given:
            return self._in_place("rw")
        names, places = zones.located(interval.well)
        standard = water_values.STANDARD_TEMPERATURE
        a, m = self.given.get("a"), self.given.get("m")
        if is_field_wide(interval.settings) and isinstance(a, float) and isinstance(m, float):
            rw = water_values.of_parts(interval.well, names, a=a, m=m)
        else:  # it differs from saturation's, so it is an estimate of its own, which can be pinned
            rw = np.full(len(names), np.nan)
            for place in np.unique(places[interval.rows][~np.isnan(self.rt)]).tolist():
                rw[place] = interval.well.estimated("rw", Auto(names[place]), places == place)
        return water.arps(
            rw[places[interval.rows]], from_temperature=standard, to_temperature=interval["TEMP"]
        )

    def _in_place(self, key: str) -> Values:
        value, at = self.interval.value(key), f"{key}_temperature"
        if at not in self.given:
            return value
        return water.arps(
            value, from_temperature=self.interval.value(at), to_temperature=self.interval["TEMP"]
        )
