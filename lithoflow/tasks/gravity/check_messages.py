"""The checks' findings in words, each with the edit that would mend it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lithoflow.science.arrays import Array
from lithoflow.science.gravity import checks
from lithoflow.science.gravity.adjustment import Network
from lithoflow.science.gravity.density import CLASSIC
from lithoflow.tasks.gravity.edits import Record
from lithoflow.tasks.gravity.geometry import Stations, densities, sensitivity
from lithoflow.tasks.gravity.settings import GravitySettings

_SKIP = 0.1  # counts; what a counter gains or loses when it slips


class Finding(NamedTuple):
    """A suspected fault, at a row of the record."""

    kind: str
    row: int
    size: float
    text: str


def in_repeats(record: Record, net: Network, observed: Array, errors: Array) -> Iterator[Finding]:
    """Skips, tares and blunders among the readings, which are ``observed`` in mGal."""
    for rivals in checks.faults_in_repeats(net.design, observed, errors):
        per_count = (
            mgal_per_count(record, observed)[rivals[0].place] if record.in_counts else np.nan
        )
        skips = [
            fault
            for fault in rivals
            if fault.kind == "step" and abs(abs(fault.size) - _SKIP * per_count) < 3 * fault.size_sd
        ]
        fault = (skips or rivals)[0]
        kind = "skip" if skips else "tare" if fault.kind == "step" else "blunder"
        text = _suggestion(record, kind, fault) + _rivals(record, rivals)
        yield Finding(kind, fault.place, fault.size, text)


def mgal_per_count(record: Record, mgal: Array) -> Array:
    """For each reading, its meter's mean slope over the survey; 1 where that cannot be told."""
    slopes, meter = np.ones(len(record)), record.meter
    for rows in (meter == number for number in np.unique(meter)):
        if np.ptp(record["value"][rows]):
            slopes[rows] = np.polyfit(record["value"][rows], mgal[rows], 1)[0]
    return slopes


def _suggestion(record: Record, kind: str, fault: checks.Fault) -> str:
    time, skip = record.clock(fault.place), np.copysign(_SKIP, fault.size)
    what, edit = {
        "blunder": (f"a reading seems off by {fault.size:+.3f} mGal", f"at: {time}, drop: true"),
        "skip": (f"the counter seems to skip {skip:+g} counts", f"since: {time}, add: {-skip:g}"),
        "tare": (f"readings seem to step by {fault.size:+.3f} mGal", f"since: {time}, tare: true"),
    }[kind]
    station = record["station"][fault.place]
    if "meter" in record.columns:
        edit = f"meter: {record['meter'][fault.place]}, {edit}"
    return f"{what} at {time} (station {station}). If so, add the edit {{{edit}, reason: ...}}."


def _rivals(record: Record, rivals: list[checks.Fault]) -> str:
    if len(rivals) == 1:
        return ""
    choices = []
    for kind, words in (("step", "a step"), ("blunder", "one wrong reading")):
        if rows := sorted(fault.place for fault in rivals if fault.kind == kind):
            first, last = record.clock(rows[0]), record.clock(rows[-1])
            when = first if len(rows) == 1 else f"any of {len(rows)} times from {first} to {last}"
            choices.append(f"{words} at {when}")
    return f" Check the field notes first: the repeats fit {', or '.join(choices)}."


def in_whole_survey(stations: Stations, settings: GravitySettings) -> str | None:
    """A doubt about the units, where most of the densities are unlikely."""
    values, _ = densities(settings, stations, CLASSIC)
    low, high = checks.WELL_DENSITIES
    if np.isnan(values).all() or low <= (median := np.nanmedian(values)) <= high:
        return None
    return (
        f"the median density is {median:.2f} g/cm3, and few wells are outside {low:g} to {high:g}. "
        "Check the units of depth, gravity and terrain, and that gravity is positive downward."
    )


def in_stations(record: Record, stations: Stations, settings: GravitySettings) -> Iterator[Finding]:
    """Stations and steps that give impossible densities."""
    values, covariance = densities(settings, stations, CLASSIC)
    sd, per_density = np.sqrt(np.diag(covariance)), sensitivity(settings, stations.positions)
    rows = record.by_station(np.arange(len(record)))
    low, high = checks.ROCK_DENSITIES
    if max(np.sum(values < low), np.sum(values > high)) > max(np.sum(~np.isnan(values)) / 2, 1):
        return  # the fault is the whole survey's, and no edit of a station would mend it
    for fault in checks.faults_in_densities(values, sd, per_density):
        row = int(rows[fault.place])
        name, depth = record["station"][row], record["recorded_depth"][row]
        where = f"station {name} ({depth:g} m)"
        if fault.kind == "blunder":
            text = f"{where} seems off by {fault.size:+.2f} mGal"
            remedy = f"Correct it, or add the edit {{station: {name}, drop: true, reason: ...}}."
        else:
            text = f"the datum seems to step by {fault.size:+.2f} mGal just above {where}"
            remedy = f"If so, add the edit {{below: {depth:g} m, tare: true, reason: ...}}."
        because = f"it gives a density outside {low:g} to {high:g} g/cm3"
        yield Finding(fault.kind, row, fault.size, f"{text}: {because}. {remedy}")
