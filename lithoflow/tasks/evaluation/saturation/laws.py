"""Each saturation method, given an interval's curves and parameters."""

from typing import Any

import numpy as np

from lithoflow.engine.context import Interval, Well
from lithoflow.parameters.values import Auto
from lithoflow.science import picks, saturation, water
from lithoflow.science.arrays import Array, Values
from lithoflow.tasks.evaluation.saturation import fractured
from lithoflow.tasks.evaluation.saturation.settings import SHALY, SaturationSettings


def formation_water(interval: Interval[Any]) -> Values:
    """Rw at formation temperature."""
    if "salinity" in vars(interval.settings):
        return water.rw_from_salinity(interval.value("salinity"), temperature=interval["TEMP"])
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
    widest = max(sharing, key=lambda interval: interval.cell.count(None))
    return picks.median(widest.value("rw_temperature"))


def effective_saturation(
    interval: Interval[SaturationSettings], method: str, rt: Array, rw: Values
) -> Array:
    """The water saturation of the effective porosity, not clipped.

    PPW is Archie's law with statistics in place of Rw, so given a resistivity it is Archie's.
    """
    phie = interval["PHIE"]
    archie = {"rw": rw, **{key: interval.value(key) for key in "amn"}}
    if method == "rasmus":
        archie["m"] = fractured.rasmus_m(interval)
    if method in ("archie", "rasmus", "ppw"):
        return saturation.archie(rt, phie, **archie)
    if method in SHALY:
        law = {
            "simandoux": saturation.simandoux,
            "modified_simandoux": saturation.modified_simandoux,
            "indonesia": saturation.indonesia,
        }[method]
        return law(rt, phie, interval["VSH"], rsh=interval.value("rsh"), **archie)
    phit = interval["PHIT"]
    if method == "waxman_smits":
        given = interval.settings.b is not None
        b = interval.value("b") if given else saturation.juhasz_b(interval["TEMP"], rw=rw)
        total = saturation.waxman_smits(rt, phit, qv=interval.value("qv"), b=b, **archie)
    else:
        bound = np.where(phit == 0, 0.0, 1 - phie / phit)
        if not np.any(bound > 0):
            text = (
                "PHIE is PHIT, so dual_water sees no bound water. Set porosity's shale_correction."
            )
            interval.note("warning", text)
        total = saturation.dual_water(rt, phit, swb=bound, rwb=interval.value("rwb"), **archie)
    return saturation.total_to_effective(total, phit, phie)
