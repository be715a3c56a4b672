"""screening: salt, coal and anhydrite, and the readings that cannot be believed."""

from collections.abc import Iterable
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator

from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Depths, Interval, Well
from lithoflow.formats.logs.mnemonics import READINGS
from lithoflow.parameters.sections import as_list
from lithoflow.parameters.values import DEPTH, Number, number, option
from lithoflow.science import screening
from lithoflow.science.arrays import Array, Mask
from lithoflow.storage.columns import FLAG, Column
from lithoflow.tasks.preparation import borehole_inputs
from lithoflow.tasks.preparation.edits.record import is_replaced

Kind = Literal["salt", "coal", "anhydrite", "impossible", "tool_limit", "padded", "bad_hole"]

ROCKS = {"salt": "IS_SALT", "coal": "IS_COAL", "anhydrite": "IS_ANHYDRITE"}
"""The flag of each rock that is never net."""
CAUSES = {"impossible": 1, "tool_limit": 2, "padded": 3, "bad_hole": 4}
"""Why a reading is rejected, and the number that says so in the log's curve of REJECTED."""
REJECTED = {
    log: f"{log.removesuffix('_LOG')}_REJECTED"
    for log in ("GR", "RHOB", "DPHI_LOG", "NPHI", "DT", "RT")
}
"""For each log that is screened, the curve that is above 0 where it cannot be believed."""
SUSPICIONS = {"salt": 1, "bad_hole": 2, "tool_limit": 3}
"""What the logs suggest and cannot show, and its number in the curve SUSPECT."""

_POSSIBLE = READINGS | {"DPHI_LOG": (-1.6, 1.0)}  # that of RHOB, as a porosity
_DENSITIES = ("RHOB", "DPHI_LOG")
LEGEND = ", ".join(f"{code} {cause.replace('_', ' ')}" for cause, code in CAUSES.items())
_SLOW = 100.0  # us/ft
_IN_GAUGE = 1.0  # in
_SUSPECT_DRHO = 0.6  # of max_drho; the usual 0.15 g/cm3 by default


class ScreeningSettings(borehole_inputs.HoleSettings):
    """What is kept out of net and pay, whatever the cut-offs say."""

    section = "screening"
    inherits = {"environment": ("bit_size",), "quality": ("bit_size",)}

    count: Annotated[tuple[Kind, ...], BeforeValidator(as_list)] = option(
        (), "The kinds of rock and reading that are not screened out, and so count like any other."
    )
    max_washout: Number = number(
        4, "in", 0, 30, "CALI less bit size, above which density and neutron are rejected."
    )
    max_drho: Number = number(
        0.25, "g/cm3", 0, 2, "DRHO of either sign, beyond which density is rejected."
    )
    padded_length: float = number(
        5, DEPTH, 0.1, 10_000, "The shortest constant or straight ramp that is taken as padding."
    )


class Screening(WellStage[ScreeningSettings]):
    """Recognises salt, coal and anhydrite, and marks readings that cannot be believed."""

    name = "screening"
    order = 25
    settings = ScreeningSettings
    default = prepares = True
    outputs = {
        **{flag: Column(FLAG, f"The logs read as {rock}") for rock, flag in ROCKS.items()},
        **{
            name: Column("", f"Why {log} is not believed: {LEGEND}; 0 if it is")
            for log, name in REJECTED.items()
        },
        "SUSPECT": Column("", "What counts, but may be: 1 salt, 2 bad hole, 3 tool limit; else 0"),
    }

    def optional(self, settings: ScreeningSettings) -> Iterable[str]:
        return [*REJECTED, "PEF", "CALI", "DRHO", "replaced", *borehole_inputs.BIT_SIZE_SOURCES]

    def compute(self, well: Well[ScreeningSettings]) -> None:
        if not well.intervals():
            return
        logs = {name: well[name] for name in REJECTED if name in well}
        whole = _WholeWell(well, logs)
        for interval in well.intervals():
            counted = interval.settings.count
            for name, causes in whole.causes(interval).items():
                for cause, found in reversed(causes.items()):
                    if cause not in counted and found.any():
                        _mark(interval, REJECTED[name], found, CAUSES[cause], 0 * abs(logs[name]))
        readings = _readings(well)
        rocks = _rocks(well, readings)
        may_be_salt = screening.may_be_salt(readings) & ~rocks["salt"]
        may_be_limit = screening.may_be_at_limit(well["RT"], well["DEPTH"]) & ~whole.at_limit
        for interval in well.intervals():
            counted, blank = interval.settings.count, np.zeros(well.size)
            for rock, found in rocks.items():
                if rock not in counted and found[interval.rows].any():
                    _mark(interval, ROCKS[rock], found[interval.rows], 1, blank)
            suspects = {
                "bad_hole": whole.poor_hole(interval),
                "tool_limit": may_be_limit[interval.rows],
                "salt": may_be_salt[interval.rows],
            }
            for kind, found in suspects.items():
                if kind not in counted and found.any():
                    _mark(interval, "SUSPECT", found, SUSPICIONS[kind], blank)


def is_screened_rock(depths: Depths[Any] | Well[Any]) -> Mask:
    """Where the rock is salt, coal or anhydrite. The stage must read the curves of ROCKS."""
    return np.asarray(np.any([depths[flag] == 1 for flag in ROCKS.values()], axis=0))


def believed(depths: Depths[Any] | Well[Any], log: str) -> Array:
    """A log, missing where it is rejected. The stage must read the log's curve of REJECTED."""
    if REJECTED[log] not in depths:
        return depths[log]
    return np.where(depths[REJECTED[log]] > 0, np.nan, depths[log])


class _WholeWell:
    """What is found along the whole well, so that a zone's edge does not cut it."""

    def __init__(self, well: Well[ScreeningSettings], logs: dict[str, Array]) -> None:
        self.logs, self.depth = logs, well["DEPTH"]
        self.caliper = well["CALI"]
        sizes = np.append(self.caliper, well["BS"])
        self.spread = np.fmax.reduce(sizes) - np.fmin.reduce(sizes) if "CALI" in well else np.nan
        self.at_limit = screening.at_tool_limit(well["RT"], self.depth, self._others("RT"))
        self._padded: dict[tuple[str, float], Mask] = {}

    def causes(self, interval: Interval[ScreeningSettings]) -> dict[str, dict[str, Mask]]:
        """For each log, where each cause holds. The first that holds is the one given."""
        washed_out = self._washed_out(interval)
        off_wall = screening.beyond(
            np.abs(interval["DRHO"]), interval.value("max_drho"), interval["DEPTH"]
        )
        found = {}
        for name in self.logs:
            log, (low, high) = interval[name], _POSSIBLE[name]
            found[name] = causes = {"impossible": (log < low) | (log > high)}
            if name == "RT":
                causes["tool_limit"] = self.at_limit[interval.rows]
            causes["padded"] = self._padding(name, interval.settings.padded_length)[interval.rows]
            if name in _DENSITIES:
                causes["bad_hole"] = (washed_out | off_wall) & ~np.isnan(log)
            elif name == "NPHI":
                causes["bad_hole"] = washed_out & ~np.isnan(log)
            if interval.well.table("replaced") is not None:
                # What an edit put there is not the tool's, however straight it is or bad the hole.
                measured = ~is_replaced(interval.well, name)[interval.rows]
                causes |= {c: rows & measured for c, rows in causes.items() if c != "impossible"}
        return found

    def poor_hole(self, interval: Interval[ScreeningSettings]) -> Mask:
        """Where DRHO nears its limit, or a washout may be too long to tell from a wider bit."""
        found = np.abs(interval["DRHO"]) > _SUSPECT_DRHO * interval.value("max_drho")
        limit = interval.value("max_washout")
        if interval.settings.bit_size is None and np.any(self.spread > limit):
            bit = np.fmax(self.narrowest[interval.rows], interval["BS"])
            found |= interval["CALI"] - bit > limit
        return np.asarray(found)

    @cached_property
    def narrowest(self) -> Array:
        """The smallest size of the hole above each depth."""
        return screening.narrowest_above(self.caliper, self.depth)

    @cached_property
    def gauge(self) -> Array:
        """The bit size that the caliper shows."""
        return screening.gauge(self.caliper, self.depth)

    def _others(self, name: str) -> list[Array]:
        return [log for other, log in self.logs.items() if other != name]

    def _padding(self, name: str, length: float) -> Mask:
        if (name, length) not in self._padded:
            log = self.logs[name]
            found = screening.padded(log, self.depth, self._others(name), length=length)
            if name == "RT" and found.any():
                found &= ~screening.at_highest(log)  # that is judged as the tool's limit
            self._padded[name, length] = found | screening.ramped(log, self.depth, length=length)
        return self._padded[name, length]

    def _washed_out(self, interval: Interval[ScreeningSettings]) -> Mask:
        limit, is_given = interval.value("max_washout"), interval.settings.bit_size is not None
        if not is_given and not np.any(self.spread + _IN_GAUGE > limit):
            return np.zeros(len(interval), bool)  # the hole is much the same size throughout
        caliper, bit = interval["CALI"], borehole_inputs.bit_size(interval, quietly=True)
        if not is_given:
            # A file often states only the last bit, which holds from where the hole has that size.
            reached = np.logical_or.accumulate(np.abs(caliper - bit) < _IN_GAUGE)
            bit = np.where(reached, bit, np.fmax(bit, self.gauge[interval.rows]))
        return screening.beyond(caliper - bit, limit, interval["DEPTH"])


def _mark(
    interval: Interval[ScreeningSettings], name: str, found: Mask, value: float, blank: Array
) -> None:
    """Most wells are sound, so a curve comes into being with its first mark."""
    curves = interval.well.output.curves
    if name not in curves:
        interval.well.write(name, blank.copy())
    interval.write(name, np.where(found, value, curves[name][interval.rows]))


def _rocks(well: Well[ScreeningSettings], readings: screening.Readings) -> dict[str, Mask]:
    salt, coal = screening.salt(readings), screening.coal(readings)
    if coal.any():
        # Mud in a washout is as light as coal, so there only the sonic can tell.
        for codes in (well.output.curves.get(REJECTED[log], 0) for log in _DENSITIES):
            coal &= (codes != CAUSES["bad_hole"]) | (readings.dt > _SLOW)
    return {"salt": salt, "coal": coal & ~salt, "anhydrite": screening.anhydrite(readings)}


def _readings(well: Well[ScreeningSettings]) -> screening.Readings:
    """The logs without what is no reading at all. Salt and coal wash out, so bad hole stays."""

    def measured(name: str) -> Array:
        if (codes := well.output.curves.get(REJECTED[name])) is None:
            return well[name]
        no_reading = (codes == CAUSES["impossible"]) | (codes == CAUSES["padded"])
        return np.where(no_reading, np.nan, well[name])

    rhob = measured("RHOB")
    if "DPHI_LOG" in well:
        # Halfway between sandstone and limestone, which is within 0.03 g/cm3 of either.
        rhob = np.where(np.isnan(rhob), 2.68 - 1.68 * measured("DPHI_LOG"), rhob)
    nphi, dt, rt, gr = (measured(name) for name in ("NPHI", "DT", "RT", "GR"))
    return screening.Readings(well["DEPTH"], rhob, nphi, dt, rt, gr, well["PEF"])
