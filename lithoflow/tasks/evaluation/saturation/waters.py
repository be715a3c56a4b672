"""The resistivities of formation water and mud filtrate, at formation temperature."""

from typing import Any

import numpy as np

from lithoflow.engine.context import Interval, Well
from lithoflow.parameters.values import Auto
from lithoflow.science import picks, water
from lithoflow.science.arrays import Values
from lithoflow.tasks.evaluation.estimates import zones
from lithoflow.tasks.evaluation.estimates.settings import is_by_zone
from lithoflow.tasks.evaluation.saturation.settings import SaturationSettings


def formation_water(interval: Interval[Any]) -> Values:
    """Rw at formation temperature."""
    if "salinity" in vars(interval.settings):
        return water.rw_from_salinity(interval.value("salinity"), temperature=interval["TEMP"])
    if is_by_zone(interval.settings, "rw"):
        logs = interval["RT"] + interval["PHIE"]
        rw, at = (zones.value(interval, key, logs) for key in ("rw", "rw_temperature"))
        return water.arps(rw, from_temperature=at, to_temperature=interval["TEMP"])
    return in_place(interval, "rw")


def in_place(interval: Interval[Any], key: str) -> Values:
    """The resistivity ``rw`` or ``rmf``, at formation temperature."""
    if getattr(interval.settings, f"{key}_temperature") is None:
        interval.note("assumed", f"with no {key}_temperature, {key} is the value in place.")
        return interval.value(key)
    reference = interval.value(f"{key}_temperature")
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
    sharing = [each for each in well.intervals() if vars(each.settings).get("rw") == auto]
    widest = max(sharing, key=lambda interval: interval.zone_lith.count(None))
    return picks.median(widest.value("rw_temperature"))
