"""One final reading from the series of samples that each visit to a station gives."""

import numpy as np

from lithoflow.science.arrays import Array
from lithoflow.science.gravity import settling
from lithoflow.storage.columns import Table
from lithoflow.tasks.gravity.geometry import GravityWell
from lithoflow.tasks.gravity.settings import GravitySettings


def final_readings(well: GravityWell, file: str, samples: Table) -> tuple[Table, Table]:
    """A row for each series; and each sample's series, minutes, and offset from the final reading.

    The rows gain ``series``, a number, and ``unsettled``, how far the meter may yet have had to go.
    """
    settings = well.settings
    minutes = (samples["time"] - samples["time"][0]) / np.timedelta64(1, "m")
    starts = np.diff(minutes, prepend=-np.inf) > 60 * settings.settling_gap
    for key in samples.keys() & {"depth", "station", "meter", "run"}:
        starts[1:] |= samples[key][1:] != samples[key][:-1]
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


def _final(settings: GravitySettings, minutes: Array, values: Array) -> tuple[int, float, float]:
    """The sample that gives the reading its time, the reading, and how unsettled it is."""
    limit, levels_off = settling.asymptote(minutes, values)
    if settings.settling == "exponential":
        return len(values) - 1, limit, 0.0 if levels_off else limit - values[-1]
    count = min(int(settings.settling_samples), len(values)) if settings.settling == "mean" else 1
    final = float(values[-count:].mean())
    return len(values) - 1 - count // 2, final, limit - final
