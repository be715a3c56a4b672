"""The saturation stage."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Depths, Interval, Well
from lithoflow.errors import Level
from lithoflow.parameters.formulas import Formula
from lithoflow.parameters.values import Auto
from lithoflow.science import saturation
from lithoflow.science.arrays import Array
from lithoflow.science.estimates import Estimate
from lithoflow.storage.columns import Column
from lithoflow.tasks.evaluation.estimates import water_values
from lithoflow.tasks.evaluation.estimates.settings import is_by_zone, scope_key
from lithoflow.tasks.evaluation.matrix_fit import lookup
from lithoflow.tasks.evaluation.method_record import outputs_of, sections_of
from lithoflow.tasks.evaluation.saturation import estimates, fractured, waters
from lithoflow.tasks.evaluation.saturation.methods import METHODS
from lithoflow.tasks.evaluation.saturation.settings import SaturationSettings
from lithoflow.tasks.evaluation.special_core import exponents

_PICKED = ("rw", "rw_temperature", "rsh", "rwb")
_SHALY, _TIGHT = 0.5, 0.05

SIDE_BY_SIDE = {method: f"SW_{method.upper()}" for method in METHODS}
"""The curve of each method, when several are compared."""


class Saturation(WellStage[SaturationSettings]):
    """Computes water saturation, and with a flushed-zone log, movable hydrocarbon."""

    name = "saturation"
    order = 80
    settings = SaturationSettings
    claims = ("SW_IRREDUCIBLE",)
    default = True
    fitted = ("a", "m", "n", "matrix_m")
    outputs = {
        "RW": Column("ohm.m", "Formation water resistivity at formation temperature"),
        "RWA": Column("ohm.m", "Apparent water resistivity"),
        "SW": Column("fraction", "Water saturation of the effective porosity"),
        "BVW": Column("fraction", "Bulk volume of water, PHIE times SW"),
        "SXO": Column("fraction", "Water saturation of the flushed zone"),
        "MOVABLE": Column("fraction", "Movable hydrocarbon saturation, SXO less SW"),
        **outputs_of(METHODS.values()),
        **{name: Column("fraction", f"SW by {method}") for method, name in SIDE_BY_SIDE.items()},
    }

    def uses(self, settings: SaturationSettings) -> Iterable[str]:
        return _keys(settings, settings.methods())

    def needs(self, settings: SaturationSettings) -> Iterable[str]:
        return _curves(settings, settings.method)

    def optional(self, settings: SaturationSettings) -> Iterable[str]:
        # A method that is only compared must not hold up the one that counts.
        yield from (curve for method in settings.compare for curve in _curves(settings, method))
        used = list(self.uses(settings))
        if _has_flushed_zone(settings):
            yield "RXO"
        yield from (curve for method in settings.methods() for curve in METHODS[method].optional)
        if _is_picked(settings, used):
            yield "GR"
        yield from (*lookup.reads(settings, used), *exponents.reads(settings, used))
        if "rw" in used and is_by_zone(settings, "rw"):
            yield from water_values.reads(settings)

    def writes(self, settings: SaturationSettings) -> Iterable[str]:
        methods = settings.methods()
        yield from ("RW", "RWA", "SW", "BVW", "SXO", "MOVABLE")
        yield from outputs_of(record for name, record in METHODS.items() if name in methods)
        if settings.compare:
            yield from (SIDE_BY_SIDE[method] for method in methods)

    def calls_for(self, settings: SaturationSettings) -> Iterable[str]:
        yield from lookup.sections(settings, self.uses(settings))
        yield from sections_of(METHODS[name] for name in settings.methods())

    def estimate(self, key: str, depths: Depths[SaturationSettings]) -> Estimate:
        return estimates.estimate(key, depths)

    def compute(self, well: Well[SaturationSettings]) -> None:
        # First everywhere, as a window in a formula may read RW in another zone.
        for interval in well.intervals():
            if any(map(interval.settings.uses_rw, _computable(interval))):
                interval.write("RW", waters.formation_water(interval))
        for interval in well.intervals():
            settings, rt, phie = interval.settings, interval["RT"], interval["PHIE"]
            interval.write("SW", sw := _saturation(interval, settings.method, "SW"))
            a, m = interval.value("a"), interval.value("m")
            interval.write("RWA", saturation.apparent_water_resistivity(rt, phie, a=a, m=m))
            interval.write("BVW", phie * sw)
            if _has_flushed_zone(settings):
                _write_flushed_zone(interval, sw)
            if settings.compare:
                _write_comparisons(interval, sw)
        lookup.report(well)


def _keys(settings: SaturationSettings, methods: Sequence[str]) -> Iterator[str]:
    yield from ("method", "compare", "a", "m", "porosity_cutoff", "rt_cutoff")
    if any(METHODS[method].is_resistivity_law for method in methods):
        yield "n"
    if METHODS[settings.method].is_resistivity_law:
        yield "rmf"
    yield from scope_key(settings)
    yield from (key for method in methods for key in METHODS[method].keys)
    if any(map(settings.uses_rw, methods)):
        by_salinity = vars(settings).get("salinity") is not None
        yield from ["salinity"] if by_salinity else ["rw", "rw_temperature"]
    if _has_flushed_zone(settings):
        yield "rmf_temperature"


def _has_flushed_zone(settings: SaturationSettings) -> bool:
    return METHODS[settings.method].is_resistivity_law and settings.rmf is not None


def _is_picked(settings: SaturationSettings, keys: Iterable[str]) -> bool:
    return any(isinstance(getattr(settings, key), Auto) for key in keys if key in _PICKED)


def _curves(settings: SaturationSettings, method: str) -> Iterator[str]:
    """What a method cannot do without."""
    used = {key: getattr(settings, key) for key in _keys(settings, [method])}
    if METHODS[method].is_resistivity_law or _is_picked(settings, used):
        yield "RT"
    yield from ("PHIE", *METHODS[method].needs)
    if isinstance(formula := used.get("formula"), Formula):
        yield from (curve for curve in formula.needs if curve != "RW")
    if _is_picked(settings, used):
        yield "VSH"
    corrections = [used.get(key) for key in ("salinity", "rw_temperature", "rmf_temperature")]
    b_from_temperature = "b" in used and used["b"] is None
    if b_from_temperature or any(value is not None for value in corrections):
        yield "TEMP"


def _absent(interval: Interval[SaturationSettings], method: str) -> list[str]:
    return list(dict.fromkeys(c for c in _curves(interval.settings, method) if c not in interval))


def _computable(interval: Interval[SaturationSettings]) -> list[str]:
    first, *others = interval.settings.methods()
    return [first, *(method for method in others if not _absent(interval, method))]


def _saturation(interval: Interval[SaturationSettings], method: str, name: str) -> Array:
    """One method's saturation, within its range and after the cut-offs."""
    record, rt = METHODS[method], interval["RT"]
    if record.without_rw:
        sw, water = record.without_rw(interval)
    else:
        has_rw = interval.settings.uses_rw(method)
        water = interval.well.output.curves["RW"][interval.rows] if has_rw else 0.0
        sw = record.law(interval, rt, water)
    if record.write_outputs:
        record.write_outputs(interval)
    sw = interval.clip(name, _after_cut_offs(interval, sw), 0, 1)
    if (unsolved := np.isnan(sw) & ~np.isnan(rt + interval["PHIE"] + water)).any():
        level: Level = "warning"
        if record.no_solution:
            # Half of any shale resists more than rsh, as tight rock does. No pay is lost there.
            barren = (interval["VSH"] > _SHALY) | (interval["PHIE"] < _TIGHT)
            level = "warning" if (unsolved & ~barren).any() else "info"
        interval.note(level, _unsolved(name, method, unsolved.sum()))
    return sw


def _after_cut_offs(interval: Interval[SaturationSettings], sw: Array) -> Array:
    if interval.settings.porosity_cutoff is None and interval.settings.rt_cutoff is None:
        return sw
    tight = fractured.cut_off(interval)
    interval.note("info", f"the cut-offs make {tight.sum():,} depths water.")
    return np.where(tight, 1.0, sw)


def _write_comparisons(interval: Interval[SaturationSettings], sw: Array) -> None:
    first, *others = interval.settings.methods()
    interval.write(SIDE_BY_SIDE[first], sw)
    for method in others:
        name = SIDE_BY_SIDE[method]
        if absent := _absent(interval, method):
            interval.note("warning", f"there is no {name}, as there is no {', '.join(absent)}.")
        else:
            interval.write(name, _saturation(interval, method, name))


def _write_flushed_zone(interval: Interval[SaturationSettings], sw: Array) -> None:
    if "RXO" not in interval:
        interval.note("warning", "rmf is given, but without RXO there is no SXO.")
        return
    rmf = waters.in_place(interval, "rmf")
    sxo = METHODS[interval.settings.method].law(interval, interval["RXO"], rmf)
    interval.write("SXO", sxo := interval.clip("SXO", _after_cut_offs(interval, sxo), 0, 1))
    interval.write("MOVABLE", interval.clip("MOVABLE", sxo - sw, 0, 1))


def _unsolved(name: str, method: str, count: int) -> str:
    cause = "a curve or parameter that it uses is missing"
    if no_solution := METHODS[method].no_solution:
        cause += f", or {no_solution}"
    return f"{name} is missing at {count:,} depths that have RT and PHIE: {cause}."
