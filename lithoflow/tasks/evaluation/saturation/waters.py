"""The resistivities of formation water and mud filtrate, at formation temperature."""

from math import log
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from lithoflow.engine.well import Interval, Well
from lithoflow.errors import Code
from lithoflow.parameters.values import Auto
from lithoflow.science import picks, water
from lithoflow.science.arrays import Values
from lithoflow.tasks.evaluation.estimates import zones
from lithoflow.tasks.evaluation.estimates.settings import is_by_zone
from lithoflow.tasks.evaluation.saturation.settings import SaturationSettings

_SLIPPED_SALINITY = 400  # ppm; the saltiest brine, with its thousands read as decimals
_NOTABLE_RATIO = 1.25  # of Rw, which moves SW by a tenth

# Every zone asks, and the answer takes a look at every zone.
_TEMPERATURES: WeakKeyDictionary[Well[Any], dict[Auto | None, float]] = WeakKeyDictionary()


def formation_water(interval: Interval[Any]) -> Values:
    """Rw at formation temperature."""
    if "salinity" in vars(interval.settings):
        _doubt_salinity(interval)
        return water.rw_from_salinity(interval.value("salinity"), temperature=interval["TEMP"])
    if is_by_zone(interval.settings, "rw"):
        logs = interval["RT"] + interval["PHIE"]
        rw, at = (zones.value(interval, key, logs) for key in ("rw", "rw_temperature"))
        if np.any(np.isnan(rw) & ~np.isnan(logs + interval["TEMP"])):
            text = "rw: auto found no clean, porous rock, so there is no saturation. Give rw."
            interval.note("warning", text, Code.NO_ESTIMATE)
        return water.arps(rw, from_temperature=at, to_temperature=interval["TEMP"])
    return in_place(interval, "rw")


def in_place(interval: Interval[Any], key: str) -> Values:
    """The resistivity ``rw`` or ``rmf``, at formation temperature."""
    if getattr(interval.settings, f"{key}_temperature") is None:
        interval.note("assumed", f"with no {key}_temperature, {key} is the value in place.")
        return interval.value(key)
    reference = interval.value(f"{key}_temperature")
    if key == "rw":
        _state_temperature(interval)
    if isinstance(auto := getattr(interval.settings, key), Auto):
        own, reference = reference, temperature_of_estimate(interval.well, auto)
        if np.any(np.abs(own - reference) > 0.5):
            text = f"rw_temperature has no effect: rw is estimated at {reference:.1f} degC."
            interval.note("warning", text)
    return water.arps(
        interval.value(key), from_temperature=reference, to_temperature=interval["TEMP"]
    )


def temperature_of_estimate(well: Well[SaturationSettings], auto: Auto | None) -> float:
    """The one temperature at which an estimate of Rw is made, and then used."""
    if auto not in (known := _TEMPERATURES.setdefault(well, {})):
        known[auto] = _widest_temperature(well, auto)
    return known[auto]


def _widest_temperature(well: Well[SaturationSettings], auto: Auto | None) -> float:
    within = (
        well.intervals_at(well["ZONE"] == auto.zone) if auto and auto.zone else well.intervals()
    )
    sharing = [each for each in within if vars(each.settings).get("rw") == auto]
    widest = max(sharing, key=lambda interval: interval.zone_lith.count(None))
    return picks.median(widest.value("rw_temperature"))


def _state_temperature(interval: Interval[Any]) -> None:
    """A zone's own rw takes the field's rw_temperature, which is easily overlooked."""
    rw, at = interval.settings.rw, interval.settings.rw_temperature
    outside = vars(interval.well.settings)
    is_inherited = outside.get("rw") != rw and outside.get("rw_temperature") == at
    if is_inherited and isinstance(rw, float) and isinstance(at, float):
        here = picks.median(interval["TEMP"])
        hot = water.arps(rw, from_temperature=at, to_temperature=here)
        field = outside.get("rw")
        is_slip = isinstance(field, float) and _seems_in_place(rw / field, float(hot) / rw)
        interval.note(
            "warning" if is_slip else "assumed",
            f"rw of {rw:g} is taken at the rw_temperature of {at:g} degC, and is {hot:.3g} at this "
            f"rock's {here:.0f} degC. If it is the value in place, add rw_temperature: TEMP.",
        )


def _seems_in_place(to_field: float, warming: float) -> bool:
    """Whether a zone's rw is more like the field's water in place than as that is stated."""
    is_nearer = abs(log(to_field / warming)) < abs(log(to_field))
    return is_nearer and abs(log(warming)) > log(_NOTABLE_RATIO)


def _doubt_salinity(interval: Interval[Any]) -> None:
    if isinstance(ppm := interval.settings.salinity, float) and ppm <= _SLIPPED_SALINITY:
        interval.note(
            "warning",
            f"salinity is {ppm:g} ppm, as fresh as drinking water, which hides any pay in brine. "
            f"If {ppm * 1000:,.0f} ppm is meant, write {ppm * 1000:.0f}, with no separator.",
        )
