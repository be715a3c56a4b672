"""quality: flags on samples that may not describe the rock, and what is done about them."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Annotated, Any, Literal, NamedTuple, get_args

import numpy as np
from pydantic import BeforeValidator, field_validator

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Interval, Well
from lithoflow.formats.logs.mnemonics import READINGS
from lithoflow.parameters.sections import Conflict, as_list
from lithoflow.parameters.values import DEPTH, Number, Quantity, number, option
from lithoflow.science import quality
from lithoflow.science.arrays import Array, Mask
from lithoflow.storage.columns import FLAG, TEXT, Column
from lithoflow.tasks.preparation import borehole_inputs
from lithoflow.tasks.preparation.edits.record import is_replaced

Flag = Literal["bad_hole", "impossible", "flat", "spike"]
Log = Literal["GR", "SP", "RHOB", "PEF", "NPHI", "DT", "DTS", "RT", "RMED", "RSHAL", "RXO"]
Logs = Annotated[tuple[Log, ...], BeforeValidator(as_list)]


class _Checks(NamedTuple):
    unit: str
    spike_height: float
    logarithmic: bool = False


_RESISTIVITY = _Checks("ohm.m", 0.5, logarithmic=True)
_CHECKS: dict[Log, _Checks] = {
    "GR": _Checks("gAPI", 30),
    "SP": _Checks("mV", 15),
    "RHOB": _Checks("g/cm3", 0.15),
    "PEF": _Checks("b/e", 2),
    "NPHI": _Checks("fraction", 0.1),
    "DT": _Checks("us/ft", 15),
    "DTS": _Checks("us/ft", 30),
    "RT": _RESISTIVITY,
    "RMED": _RESISTIVITY,
    "RSHAL": _RESISTIVITY,
    "RXO": _RESISTIVITY,
}
# Limits and heights beyond these are in kg/m3 or per cent, and would flag all or nothing.
_WIDEST = {"RHOB": (0, 10), "NPHI": (-1, 1.5)}
_COUNTS = {
    "SAMPLES": "Samples that were checked",
    "BAD_HOLE": "Samples in bad hole",
    "IMPOSSIBLE": "Samples outside the possible range",
    "FLAT": "Samples in flat runs",
    "SPIKE": "Samples in spikes",
    "DESPIKED": "Samples replaced by the running median",
    "EXCLUDED": "Samples made missing",
}


def _standard(log: Any, value: Any) -> Any:
    """A log's value or values, typed with or without a unit, in its standard unit."""
    if isinstance(value, list | tuple):
        return [_standard(log, each) for each in value]
    if log not in _CHECKS:
        return value
    low, high = _WIDEST.get(log, (-np.inf, np.inf))
    try:
        return Quantity(_CHECKS[log].unit, low, high).read(value)
    except ValueError as error:
        raise ValueError(f"for {log}, {error}") from None


class QualitySettings(borehole_inputs.HoleSettings):
    """Which samples are flagged, and whether they count."""

    section = "quality"
    inherits = {"environment": ("bit_size",)}

    max_washout: Number = number(2, "in", 0, 30, "CALI less bit size, above which the hole is bad.")
    max_drho: Number = number(
        0.15, "g/cm3", 0, 2, "DRHO of either sign, beyond which the hole is bad."
    )
    limits: dict[Log, tuple[float, float]] = option(
        {}, "For a log, its lowest and highest possible values."
    )
    flat_length: float = number(
        3, DEPTH, 0.1, 10_000, "The shortest run of one value that is flat."
    )
    spike_width: float = number(2, "", 1, 20, "The most samples in a spike.")
    spike_heights: dict[Log, float] = option(
        {}, "For a log, the least height of a spike; for resistivity, in decades."
    )
    despike: Logs = option((), "The logs whose spikes are replaced by the running median.")
    exclude: Annotated[tuple[Flag, ...], BeforeValidator(as_list)] = option(
        (), "The flags whose samples are made missing. The others count."
    )
    bad_hole_logs: Logs = option(get_args(Log), "The logs that bad hole spoils.")

    @field_validator("limits", "spike_heights", mode="before")
    @classmethod
    def _in_standard_units(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {log: _standard(log, value) for log, value in given.items()}

    def check(self) -> None:
        if self.spike_width % 1:
            raise Conflict("spike_width is a whole number of samples.", "spike_width")
        for name, (low, high) in self.limits.items():
            if low >= high:
                raise Conflict(f"the limits of {name} must be [lowest, highest].", "limits")
        if any(height <= 0 for height in self.spike_heights.values()):
            raise Conflict("a spike's height must be above 0.", "spike_heights")


class Quality(WellStage[QualitySettings]):
    """Flags bad hole, impossible values, flat runs and spikes, and can leave them out."""

    name = "quality"
    order = 24
    settings = QualitySettings
    prepares = True
    outputs = {
        "BAD_HOLE": Column(FLAG, "Washed-out hole, or a large density correction"),
        "IMPOSSIBLE": Column(FLAG, "A log is outside its possible range"),
        "FLAT": Column(FLAG, "A log repeats one value"),
        "SPIKE": Column(FLAG, "A log has a spike"),
    }
    tables = {
        "quality": TableKind(
            "How many samples of each log are flagged, and what was done with them.",
            {"CURVE": Column(TEXT, "Log")} | {k: Column("count", v) for k, v in _COUNTS.items()},
        )
    }

    def optional(self, settings: QualitySettings) -> Iterable[str]:
        return [*_CHECKS, "CALI", "DRHO", "replaced", *borehole_inputs.BIT_SIZE_SOURCES]

    def writes(self, settings: QualitySettings) -> Iterable[str]:
        return [*self.outputs, *self.tables, *(_CHECKS if settings.exclude else settings.despike)]

    def compute(self, well: Well[QualitySettings]) -> None:
        counts: dict[str, Counter[str]] = defaultdict(Counter)
        for interval in well.intervals():
            interval.write("BAD_HOLE", bad_hole := _bad_hole(interval))
            logs = [name for name in _CHECKS if name in interval]
            findings = [_examine(interval, name, bad_hole == 1) for name in logs]
            logged = np.any([found["SAMPLES"] for found in findings], axis=0)
            for flag in ("IMPOSSIBLE", "FLAT", "SPIKE"):
                raised = np.any([found[flag] for found in findings], axis=0)
                interval.write(flag, np.where(logged, raised, np.nan))
            for name, found in zip(logs, findings, strict=True):
                counts[name].update({key: int(rows.sum()) for key, rows in found.items()})
        rows = [{"CURVE": name} | {key: n[key] for key in _COUNTS} for name, n in counts.items()]
        well.write_table("quality", rows)
        _report(well, counts)


def _bad_hole(interval: Interval[QualitySettings]) -> Array:
    enlargement = np.full(len(interval), np.nan)
    if "CALI" in interval:
        enlargement = interval["CALI"] - borehole_inputs.bit_size(interval)
        _check_gauge(interval, enlargement)
    elif "DRHO" not in interval:
        interval.note("warning", "bad hole cannot be found: there is neither CALI nor DRHO.")
    limits = {key: interval.value(key) for key in ("max_washout", "max_drho")}
    return quality.bad_hole(enlargement, interval["DRHO"], **limits)


def _check_gauge(interval: Interval[QualitySettings], enlargement: Array) -> None:
    known = ~np.isnan(enlargement)
    if count := int(np.sum(~known & ~np.isnan(interval["CALI"]))):
        text = f"washouts cannot be found at {count:,} depths that have no bit size. Give bit_size."
        interval.note("warning", text)
    off_gauge = np.abs(enlargement) > interval.value("max_washout")
    if off_gauge.sum() > known.sum() / 2:
        text = "CALI is more than max_washout from the bit size at most depths. Check bit_size."
        interval.note("warning", text)


def _examine(interval: Interval[QualitySettings], name: Log, bad_hole: Mask) -> dict[str, Mask]:
    """Flag one log's samples, and rewrite it if the settings call for that."""
    settings, log = interval.settings, interval[name]
    low, high = settings.limits.get(name, READINGS[name])
    # Runs and spikes are found in the whole well, so that a zone's edge does not cut them.
    flat = quality.flat_runs(
        interval.well[name], interval.well["DEPTH"], length=settings.flat_length
    )
    measured = ~is_replaced(interval.well, name)[interval.rows]
    spike, smooth = _spikes(interval, name)
    spike = spike & measured
    found = {
        "BAD_HOLE": bad_hole & measured & ~np.isnan(log) & (name in settings.bad_hole_logs),
        "IMPOSSIBLE": (log < low) | (log > high),
        "FLAT": flat[interval.rows] & measured,
        "SPIKE": spike,
    }
    despiked = spike & (name in settings.despike) & (smooth >= low) & (smooth <= high)
    # Despiking mends a sample, even an impossible one, but it cannot mend the hole.
    faults = {key: rows if key == "BAD_HOLE" else rows & ~despiked for key, rows in found.items()}
    excluded = np.zeros(len(log), bool)
    for flag in settings.exclude:
        excluded |= faults[flag.upper()]
    if (despiked | excluded).any():
        interval.write(name, np.where(excluded, np.nan, np.where(despiked, smooth, log)))
    return found | {
        "SAMPLES": ~np.isnan(log),
        "DESPIKED": despiked & ~excluded,
        "EXCLUDED": excluded,
        "counted": np.any(list(faults.values()), axis=0) & ~excluded,
    }


def _spikes(interval: Interval[QualitySettings], name: Log) -> tuple[Mask, Array]:
    log, checks = interval.well[name], _CHECKS[name]
    spike, median = quality.spikes(
        np.log10(np.maximum(log, 1e-9)) if checks.logarithmic else log,
        height=interval.settings.spike_heights.get(name, checks.spike_height),
        width=int(interval.settings.spike_width),
    )
    return spike[interval.rows], (10**median if checks.logarithmic else median)[interval.rows]


def _report(well: Well[QualitySettings], counts: dict[str, Counter[str]]) -> None:
    def listed(key: str) -> str:
        return ", ".join(f"{name} {count[key]:,}" for name, count in counts.items() if count[key])

    if counted := listed("counted"):
        well.note(
            "warning",
            f"flagged samples count, unless exclude or screening drops them: {counted}.",
        )
    if excluded := listed("EXCLUDED"):
        well.note("info", f"flagged samples were made missing: {excluded}.")
    for name, count in counts.items():
        if count["EXCLUDED"] > count["SAMPLES"] / 2:
            share = count["EXCLUDED"] / count["SAMPLES"]
            well.note("warning", f"{share:.0%} of {name} is excluded. See results/quality.csv.")
    if despiked := listed("DESPIKED"):
        well.note("info", f"spikes were replaced by the running median: {despiked}.")
