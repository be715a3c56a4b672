"""One final reading from the series of samples that each visit to a station gives."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lithoflow.science.arrays import Array, Mask
from lithoflow.science.gravity import settling
from lithoflow.storage.columns import Table
from lithoflow.tasks.gravity.geometry import GravityWell
from lithoflow.tasks.gravity.settings import GravitySettings

_SAME_VISIT = 0.05  # h; a meter is not moved and levelled again in less


def final_readings(well: GravityWell, file: str, samples: Table) -> tuple[Table, Table]:
    """A row for each series; and each sample's series, minutes, and offset from the final reading.

    The rows gain ``series``, a number, and ``unsettled``, how far the meter may yet have had to go.
    """
    settings = well.settings
    minutes = (samples["time"] - samples["time"][0]) / np.timedelta64(1, "m")
    starts = _starts(samples, minutes, settings.settling_gap)
    series = np.cumsum(starts) - 1
    visits = np.split(np.arange(len(series)), np.flatnonzero(starts)[1:])
    found = [_final(settings, minutes[rows], samples["value"][rows]) for rows in visits]
    place, value, unsettled = (np.array(column) for column in zip(*found, strict=True))
    text = f"{len(series):,} samples give {len(visits):,} readings (settling: {settings.settling})."
    well.note("info", f"{file}: {text}")
    short = sum(len(np.unique(minutes[rows])) < settling.LEAST_SAMPLES for rows in visits)
    if short and settings.settling == "exponential":
        text = f"{short} series have too few times for an exponential, and give their last sample."
        well.note("assumed", f"{file}: {text}")
    readings = {key: column[np.flatnonzero(starts) + place] for key, column in samples.items()}
    readings |= {"value": value, "series": np.arange(len(visits)), "unsettled": unsettled}
    return readings, {
        "series": series,
        "minutes": minutes - minutes[starts][series],
        "offset": samples["value"] - value[series],
    }


def doubt_series(well: GravityWell, file: str, readings: Table) -> None:
    """Warn if what are taken as final readings are mostly samples of a few visits."""
    minutes = (readings["time"] - readings["time"][0]) / np.timedelta64(1, "m")
    visits = _starts(readings, minutes, _SAME_VISIT).sum()
    if len(minutes) >= settling.LEAST_SAMPLES * visits:
        text = f"{len(minutes):,} readings are from only {visits:,} visits, and each counts alike."
        way_out = "If the meter was still settling, check settling and settling_gap."
        well.note("warning", f"{file}: {text} {way_out}")


def _starts(samples: Table, minutes: Array, gap_hours: float) -> Mask:
    """The first sample of each visit."""
    starts = np.diff(minutes, prepend=-np.inf) > 60 * gap_hours
    for key in samples.keys() & {"depth", "station", "meter", "run"}:
        starts[1:] |= samples[key][1:] != samples[key][:-1]
    return starts


def _final(settings: GravitySettings, minutes: Array, values: Array) -> tuple[int, float, float]:
    """The sample that gives the reading its time, the reading, and how unsettled it is."""
    limit, levels_off = settling.asymptote(minutes, values)
    # A median of three removes a stray sample, and leaves a steady rise or fall as it is.
    smooth = np.median(sliding_window_view(np.pad(values, 1, "edge"), 3), axis=1)
    likely, _ = settling.asymptote(minutes, smooth)
    if settings.settling == "exponential":
        left = 0.0 if levels_off else limit - values[-1]
        return len(values) - 1, limit, max(left, likely - limit, key=abs)
    count = min(int(settings.settling_samples), len(values)) if settings.settling == "mean" else 1
    final = float(values[-count:].mean())
    return len(values) - 1 - count // 2, final, max(limit - final, likely - final, key=abs)
