"""What ``auto`` comes to for each key of the saturation stage."""

import numpy as np

from lithoflow.engine.well import Depths
from lithoflow.parameters.values import AUTO, Auto, FromPlugs
from lithoflow.science import picks, saturation, water
from lithoflow.science.estimates import Estimate
from lithoflow.tasks.evaluation import rock_settings
from lithoflow.tasks.evaluation.estimates import water_values, zones
from lithoflow.tasks.evaluation.estimates.settings import is_by_zone
from lithoflow.tasks.evaluation.matrix_fit import lookup
from lithoflow.tasks.evaluation.saturation import fractured, waters
from lithoflow.tasks.evaluation.saturation.methods import METHODS
from lithoflow.tasks.evaluation.saturation.settings import SaturationSettings
from lithoflow.tasks.evaluation.special_core import exponents

Scope = Depths[SaturationSettings]

_NOTABLE_RATIO = 1.5


def estimate(key: str, depths: Scope) -> Estimate:
    """The value of a key, from the depths that its ``auto`` covers."""
    if isinstance(vars(lookup.settings_of(depths)).get(key), FromPlugs):
        return exponents.estimate(key, depths)
    if key in ("m", "matrix_m"):
        return _cementation(key, depths)
    if key == "a":
        return _tortuosity(depths)
    if key.startswith("ppw_"):
        return fractured.estimate_ppw(key, depths)
    if is_by_zone(lookup.settings_of(depths), key):
        return _of_zone(key, depths)
    rt, phie, vsh = depths["RT"], depths["PHIE"], depths["VSH"]
    if key == "rw_temperature":
        known = depths["TEMP"][~np.isnan(rt + phie + vsh + depths["TEMP"])]
        return _exact(picks.median(known), len(known))
    a, m = depths.value("a"), depths.value("m")
    if key == "rw":
        reference = waters.temperature_of_estimate(depths.well, depths.auto)
        rt = water.arps(rt, from_temperature=depths["TEMP"], to_temperature=reference)
        for name in dict.fromkeys(each.settings.method for each in depths.well.intervals()):
            if variable_m := METHODS[name].variable_m:
                variable = variable_m(depths)
                m = np.where(np.isnan(variable), m, variable)
        return picks.water_resistivity(rt, phie, vsh, a=a, m=m)
    if key == "rwb":
        rt = saturation.apparent_water_resistivity(rt, depths["PHIT"], a=a, m=m)
    point = picks.shale_point(rt, vsh)
    # VSH between picked GR limits reaches 1 even where there is no shale.
    no_shale = rock_settings.gamma_ray_limit(depths, "gr_shale").doubt if "GR" in depths else None
    return point._replace(doubt=point.doubt or no_shale)


def _of_zone(key: str, depths: Scope) -> Estimate:
    """One zone's Rw for the a and m in force, or the temperature at which it is stated."""
    if key == "rw_temperature":
        return _exact(round(picks.median(depths["TEMP"]), 1), len(depths))
    if is_by_zone(lookup.settings_of(depths), "rw_temperature"):
        at = depths.well.estimated("rw_temperature", depths.auto or AUTO, np.asarray(depths.rows))
    else:
        at = _typical("rw_temperature", depths)
    found = water_values.of_part(depths.well, zones.part_name(depths))
    return found.restated(a=_typical("a", depths), m=_typical("m", depths), temperature=at)


def _typical(key: str, depths: Scope) -> float:
    given = getattr(lookup.settings_of(depths), key)
    return given if isinstance(given, float) else picks.median(depths.value(key))


def _exact(value: float, samples: int) -> Estimate:
    return Estimate(value, samples, low=value, high=value)


def _cementation(key: str, depths: Scope) -> Estimate:
    """Pickett's m, doubted if the user's a then puts the line off the water."""
    row, doubt = lookup.lookup("m", depths)
    given, (line, a_doubt) = lookup.settings_of(depths).a, lookup.lookup("a", depths)
    if row and line and not (doubt or a_doubt) and isinstance(given, float) and key == "m":
        a = _for_m(line, row["VALUE"])
        if max(a / given, given / a) > _NOTABLE_RATIO:
            doubt = f"this m goes with an a of {a:.2g}, not {given:g}: set a to auto too"
    return lookup.estimate(row, doubt, 2.0)


def _tortuosity(depths: Scope) -> Estimate:
    """The fitted a, restated for the m in force."""
    row, doubt = lookup.lookup("a", depths)
    found, m = lookup.estimate(row, doubt, 1.0), lookup.settings_of(depths).m
    if row is None:
        return found
    if isinstance(m, Auto):
        m = _cementation("m", depths).value
    elif not isinstance(m, float):
        m = picks.median(depths.value("m"))
    factor = _for_m(row, m) / found.value
    return found._replace(value=_for_m(row, m), low=found.low * factor, high=found.high * factor)


def _for_m(row: lookup.Row, m: float) -> float:
    """The a with which a line of slope m passes through the middle of the same water samples."""
    pivot = row["POROSITY"]
    return float(row["VALUE"] * (1 if np.isnan(pivot) else pivot ** (m - row["M"])))
