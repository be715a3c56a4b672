"""The built-in corrections, tool by tool. An effect that is not named stays at its reference."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lithoflow.science import environment
from lithoflow.science.arrays import Array, Mask, Values
from lithoflow.science.environment import REFERENCE
from lithoflow.tasks.preparation.environment.conditions import Conditions
from lithoflow.tasks.preparation.environment.settings import EnvironmentSettings

Logs = dict[str, Array]


class _Pair(NamedTuple):
    """A deep resistivity tool, with the shallower reading that comes with RT."""

    companion: str
    companion_key: str
    remove: Callable[..., Array]


_PAIRS = {
    "induction": _Pair("RMED", "induction_medium", environment.without_parallel),
    "laterolog": _Pair("RSHAL", "laterolog_shallow", environment.without_series),
}
_MAIN_LOGS = {
    "gamma_ray": "GR",
    "neutron": "NPHI",
    "density": "RHOB",
    "micro_resistivity": "RXO",
    "induction": "RT",
    "laterolog": "RT",
}
_SOURCES = {
    "hole_size": "CALI or bit_size",
    "mudcake": "CALI and bit_size",
    "mud_weight": "mud_weight",
    "temperature": "TEMP",
    "pressure": "pressure, or mud_weight and TVD",
    "mud_salinity": "mud_salinity or rmf",
    "formation_salinity": "salinity or ions",
}
_SALINITY_STEP = 100_000  # ppm, the unit of the neutron's salinity coefficients


def keys(settings: EnvironmentSettings) -> Iterator[str]:
    """The coefficients and conditions that the chosen corrections use."""
    yield from _MAIN_LOGS
    if settings.gamma_ray:
        yield from ("gamma_ray_tool_diameter", "gamma_ray_hole_size", "gamma_ray_mud_weight")
    yield from (f"neutron_{effect}" for effect in settings.neutron)
    yield from (key for key in ("pressure", "mud_salinity") if key in settings.neutron)
    if settings.density:
        yield "density_hole_size"
    if settings.micro_resistivity:
        yield from ("micro_resistivity_mudcake", "max_resistivity_factor")
    for tool, pair in _PAIRS.items():
        if "borehole" in getattr(settings, tool):
            yield from (f"{tool}_deep", pair.companion_key, "max_resistivity_factor")
        if "invasion" in getattr(settings, tool):
            yield from ("flushed_share", "max_resistivity_factor")
            yield from [f"{tool}_invasion"] * (settings.flushed_share is None)


def written(settings: EnvironmentSettings) -> list[str]:
    """The logs that the chosen corrections change."""
    logs = [log for tool, log in _MAIN_LOGS.items() if getattr(settings, tool)]
    return logs + [p.companion for t, p in _PAIRS.items() if "borehole" in getattr(settings, t)]


def read(settings: EnvironmentSettings) -> Iterator[str]:
    """Those, and the logs that show invasion."""
    yield from written(settings)
    for tool, pair in _PAIRS.items():
        if "invasion" in getattr(settings, tool):
            yield pair.companion if settings.flushed_share is None else "RXO"


def correct(here: Conditions) -> Logs:
    """The corrected logs, of those that the well has."""
    logs: Logs = {}
    for tool, name in _MAIN_LOGS.items():
        if not getattr(here.settings, tool):
            continue
        if name not in here.interval:
            here.interval.well.note("info", f"there is no {name} for the {tool} correction.")
        elif tool in _PAIRS:
            logs |= _deep_resistivity(here, tool, logs)
        else:
            logs[name] = _SINGLE_LOGS[tool](here)
    return logs


def _gamma_ray(here: Conditions) -> Array:
    value, effects = here.interval.value, here.settings.gamma_ray
    return environment.gamma_ray(
        here.interval["GR"],
        hole_size=_condition(here, "GR", "hole_size", effects),
        mud_weight=_condition(here, "GR", "mud_weight", effects),
        tool_diameter=value("gamma_ray_tool_diameter"),
        per_inch=value("gamma_ray_hole_size"),
        per_weight=value("gamma_ray_mud_weight"),
    )


def _neutron(here: Conditions) -> Array:
    terms = []
    for effect in sorted(set(here.settings.neutron)):
        departure = _condition(here, "NPHI", effect, [effect]) - REFERENCE[effect]
        step = _SALINITY_STEP if effect.endswith("salinity") else 1
        terms.append((here.interval.value(f"neutron_{effect}"), departure / step))
    return environment.neutron(here.interval["NPHI"], terms=terms)


def _density(here: Conditions) -> Array:
    return environment.density(
        here.interval["RHOB"],
        hole_size=_condition(here, "RHOB", "hole_size", here.settings.density),
        mud_weight=_condition(here, "RHOB", "mud_weight", here.settings.density),
        per_inch=here.interval.value("density_hole_size"),
    )


def _micro_resistivity(here: Conditions) -> Array:
    rxo, share = here.interval["RXO"], here.interval.value("micro_resistivity_mudcake")
    corrected = environment.without_series(rxo, other=here.rmc, share=share * here.mudcake)
    unknown = _unknown(here, "RXO", "mudcake", here.mudcake + here.rmc, "CALI, bit_size and rmc")
    return _bounded(here, "RXO", "mudcake", rxo, corrected, unknown)


_SINGLE_LOGS = {
    "gamma_ray": _gamma_ray,
    "neutron": _neutron,
    "density": _density,
    "micro_resistivity": _micro_resistivity,
}


def _deep_resistivity(here: Conditions, tool: str, earlier: Logs) -> Logs:
    """The borehole first, since invasion is judged from readings that are free of it."""
    pair, effects, interval = _PAIRS[tool], getattr(here.settings, tool), here.interval
    logs: Logs = {}
    if "borehole" in effects:
        for name, key in (("RT", f"{tool}_deep"), (pair.companion, pair.companion_key)):
            if name in interval:
                logs[name] = _without_borehole(here, pair, name, interval.value(key))
    if "invasion" in effects:
        by_rxo = here.settings.flushed_share is not None
        name, key = ("RXO", "flushed_share") if by_rxo else (pair.companion, f"{tool}_invasion")
        rt, other = ((earlier | logs).get(log, interval[log]) for log in ("RT", name))
        corrected = pair.remove(rt, other=other, share=interval.value(key))
        unknown = _unknown(here, "RT", "invasion", other, name)
        logs["RT"] = _bounded(here, "RT", "invasion", rt, corrected, unknown)
    return logs


def _without_borehole(here: Conditions, pair: _Pair, name: str, per_inch: Values) -> Array:
    log = here.interval[name]
    share = per_inch * np.maximum(here.hole_size - REFERENCE["hole_size"], 0)
    corrected = pair.remove(log, other=here.rm, share=share)
    unknown = _unknown(here, name, "borehole", here.hole_size + here.rm, "rm, and CALI or bit_size")
    return _bounded(here, name, "borehole", log, corrected, unknown)


def _condition(here: Conditions, log: str, effect: str, chosen: Sequence[str]) -> Values:
    if effect not in chosen:
        return REFERENCE[effect]
    values: Array = getattr(here, effect)
    unknown = _unknown(here, log, effect, values, _SOURCES[effect])
    return np.where(unknown, REFERENCE[effect], values)


def _unknown(here: Conditions, log: str, effect: str, values: Array, needs: str) -> Mask:
    """Where a correction lacks its input. The user is told that the log stays as it is there."""
    unknown, logged = np.isnan(values), ~np.isnan(here.interval[log])
    if count := int(np.sum(unknown & logged)):
        where = f"at {count:,} of {logged.sum():,} depths"
        here.interval.note(
            "warning", f"{log} is not corrected for {effect} {where}: it needs {needs}."
        )
    return unknown


def _bounded(
    here: Conditions, log: str, effect: str, before: Array, after: Array, unknown: Mask
) -> Array:
    """Near the point where it has no solution a correction runs away, and would make false pay."""
    limit = here.settings.max_resistivity_factor
    sound = (after <= before * limit) & (after >= before / limit)
    if count := int(np.sum(~sound & ~unknown & ~np.isnan(before))):
        here.interval.note(
            "warning",
            f"{log} is left missing at {count:,} depths where the {effect} correction has no "
            f"solution within max_resistivity_factor ({limit:g}) of the reading.",
        )
    return np.where(unknown, before, np.where(sound, after, np.nan))
