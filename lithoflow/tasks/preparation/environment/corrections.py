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
            if settings.flushed_share is None:
                yield f"{tool}_invasion"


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


def correct(conditions: Conditions) -> Logs:
    """The corrected logs, of those that the well has."""
    logs: Logs = {}
    for tool, name in _MAIN_LOGS.items():
        if not getattr(conditions.settings, tool):
            continue
        if name not in conditions.interval:
            conditions.interval.well.note("info", f"there is no {name} for the {tool} correction.")
        elif tool in _PAIRS:
            logs |= _deep_resistivity(conditions, tool, logs)
        else:
            logs[name] = _SINGLE_LOGS[tool](conditions)
    return logs


def _gamma_ray(conditions: Conditions) -> Array:
    value, effects = conditions.interval.value, conditions.settings.gamma_ray
    return environment.gamma_ray(
        conditions.interval["GR"],
        hole_size=_condition(conditions, "GR", "hole_size", effects),
        mud_weight=_condition(conditions, "GR", "mud_weight", effects),
        tool_diameter=value("gamma_ray_tool_diameter"),
        per_inch=value("gamma_ray_hole_size"),
        per_weight=value("gamma_ray_mud_weight"),
    )


def _neutron(conditions: Conditions) -> Array:
    terms = []
    for effect in sorted(set(conditions.settings.neutron)):
        departure = _condition(conditions, "NPHI", effect, [effect]) - REFERENCE[effect]
        step = _SALINITY_STEP if effect.endswith("salinity") else 1
        terms.append((conditions.interval.value(f"neutron_{effect}"), departure / step))
    return environment.neutron(conditions.interval["NPHI"], terms=terms)


def _density(conditions: Conditions) -> Array:
    return environment.density(
        conditions.interval["RHOB"],
        hole_size=_condition(conditions, "RHOB", "hole_size", conditions.settings.density),
        mud_weight=_condition(conditions, "RHOB", "mud_weight", conditions.settings.density),
        per_inch=conditions.interval.value("density_hole_size"),
    )


def _micro_resistivity(conditions: Conditions) -> Array:
    rxo, share = conditions.interval["RXO"], conditions.interval.value("micro_resistivity_mudcake")
    corrected = environment.without_series(
        rxo, other=conditions.rmc, share=share * conditions.mudcake
    )
    unknown = _unknown(
        conditions, "RXO", "mudcake", conditions.mudcake + conditions.rmc, "CALI, bit_size and rmc"
    )
    return _bounded(conditions, "RXO", "mudcake", rxo, corrected, unknown)


_SINGLE_LOGS = {
    "gamma_ray": _gamma_ray,
    "neutron": _neutron,
    "density": _density,
    "micro_resistivity": _micro_resistivity,
}


def _deep_resistivity(conditions: Conditions, tool: str, earlier: Logs) -> Logs:
    """The borehole first, since invasion is judged from readings that are free of it."""
    pair, effects, interval = _PAIRS[tool], getattr(conditions.settings, tool), conditions.interval
    logs: Logs = {}
    if "borehole" in effects:
        for name, key in (("RT", f"{tool}_deep"), (pair.companion, pair.companion_key)):
            if name in interval:
                logs[name] = _without_borehole(conditions, pair, name, interval.value(key))
    if "invasion" in effects:
        by_rxo = conditions.settings.flushed_share is not None
        name, key = ("RXO", "flushed_share") if by_rxo else (pair.companion, f"{tool}_invasion")
        rt, other = ((earlier | logs).get(log, interval[log]) for log in ("RT", name))
        corrected = pair.remove(rt, other=other, share=interval.value(key))
        unknown = _unknown(conditions, "RT", "invasion", other, name)
        logs["RT"] = _bounded(conditions, "RT", "invasion", rt, corrected, unknown)
    return logs


def _without_borehole(conditions: Conditions, pair: _Pair, name: str, per_inch: Values) -> Array:
    log = conditions.interval[name]
    share = per_inch * np.maximum(conditions.hole_size - REFERENCE["hole_size"], 0)
    corrected = pair.remove(log, other=conditions.rm, share=share)
    unknown = _unknown(
        conditions,
        name,
        "borehole",
        conditions.hole_size + conditions.rm,
        "rm, and CALI or bit_size",
    )
    return _bounded(conditions, name, "borehole", log, corrected, unknown)


def _condition(conditions: Conditions, log: str, effect: str, chosen: Sequence[str]) -> Values:
    if effect not in chosen:
        return REFERENCE[effect]
    values: Array = getattr(conditions, effect)
    unknown = _unknown(conditions, log, effect, values, _SOURCES[effect])
    return np.where(unknown, REFERENCE[effect], values)


def _unknown(conditions: Conditions, log: str, effect: str, values: Array, needs: str) -> Mask:
    """Where a correction lacks its input. The user is told that the log stays as it is there."""
    unknown, logged = np.isnan(values), ~np.isnan(conditions.interval[log])
    if count := int(np.sum(unknown & logged)):
        where = f"at {count:,} of {logged.sum():,} depths"
        conditions.interval.note(
            "warning", f"{log} is not corrected for {effect} {where}: it needs {needs}."
        )
    return unknown


def _bounded(
    conditions: Conditions, log: str, effect: str, before: Array, after: Array, unknown: Mask
) -> Array:
    """Near the point where it has no solution a correction runs away, and would make false pay."""
    limit = conditions.settings.max_resistivity_factor
    sound = (after <= before * limit) & (after >= before / limit)
    if count := int(np.sum(~sound & ~unknown & ~np.isnan(before))):
        conditions.interval.note(
            "warning",
            f"{log} is left missing at {count:,} depths where the {effect} correction has no "
            f"solution within max_resistivity_factor ({limit:g}) of the reading.",
        )
    return np.where(unknown, before, np.where(sound, after, np.nan))
