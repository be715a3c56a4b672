"""Read log files of any format into standard names and units."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from lithoflow.errors import InputError, Note, counted
from lithoflow.formats.logs.arrays import kept_whole
from lithoflow.formats.logs.channels import Curve, LogOptions, Logs, RawLogs
from lithoflow.formats.logs.dlis_lis.dlis import read_dlis
from lithoflow.formats.logs.dlis_lis.lis import read_lis
from lithoflow.formats.logs.dlis_lis.signatures import is_dlis, is_lis
from lithoflow.formats.logs.from_table import read_log_table
from lithoflow.formats.logs.las.reader import identify_las, read_las
from lithoflow.formats.logs.las.sections import is_las
from lithoflow.formats.logs.mnemonics import STANDARDS
from lithoflow.formats.logs.run_shifts import Placement, place
from lithoflow.formats.logs.splicing import Grid, depth_of, splice
from lithoflow.formats.logs.standardise import standardise
from lithoflow.formats.names import WellIndex, well_key
from lithoflow.formats.source import Source

__all__ = [
    "Curve",
    "LogInput",
    "LogOptions",
    "Logs",
    "format_of",
    "identify",
    "read_each_well",
    "read_log_file",
    "read_well",
    "standard_curves",
]

Identity = tuple[str, tuple[str, ...]]
"""A well's name, empty if the file gives none, and its UWI and API number."""

_DEFAULTS = LogOptions()
_MOST_NAMES = 8


class LogInput(NamedTuple):
    """A file, how to read it, and where its logs go."""

    source: Source
    options: LogOptions = _DEFAULTS
    placement: Placement = Placement()


def format_of(data: bytes) -> Literal["LAS", "DLIS", "LIS", "table"]:
    """What a file that starts with these bytes is read as."""
    if is_dlis(data):
        return "DLIS"
    if is_lis(data):
        return "LIS"
    packed = data.startswith((b"PK\x03\x04", b"PAR1"))
    return "LAS" if not packed and (is_las(data) or not data[:4096].strip()) else "table"


def identify(source: Source, options: LogOptions = _DEFAULTS) -> list[Identity]:
    """The wells in a file."""
    if format_of(source.data) == "LAS":
        return [identify_las(source, options)]
    return [(runs[0].well, runs[0].aliases) for runs in _by_well(_read(source, options)).values()]


def read_log_file(source: Source, options: LogOptions = _DEFAULTS) -> Logs:
    """The curves of a log file, with notes on whatever was assumed or is doubtful."""
    return read_well([LogInput(source, options)], Grid())


def read_each_well(source: Source, options: LogOptions = _DEFAULTS) -> list[Logs]:
    """As `read_log_file`, for a file that may hold several wells."""
    wells = _by_well(_read(source, options)).values()
    return [splice(_standardised(runs, options, runs), Grid()) for runs in wells]


def read_well(files: Sequence[LogInput], grid: Grid) -> Logs:
    """One well's logs from its files, which are in order of priority."""
    raws = [_of_one_well(_read(file.source, file.options), file) for file in files]
    everything = [raw for runs in raws for raw in runs]
    runs = [
        (run, file.placement)
        for file, own in zip(files, raws, strict=True)
        for run in _standardised(own, file.options, everything)
    ]
    return splice(kept_whole(place(runs), files[0].options.arrays), grid)


def standard_curves(logs: Logs) -> list[str]:
    """The standard curves that have values."""
    return [n for n in STANDARDS if n in logs.curves and not np.isnan(logs.curves[n].values).all()]


def _read(source: Source, options: LogOptions) -> list[RawLogs]:
    kind = format_of(source.data)
    if kind == "LAS":
        return [read_las(source, options)]
    return {"DLIS": read_dlis, "LIS": read_lis, "table": read_log_table}[kind](source, options)


def _by_well(runs: list[RawLogs]) -> dict[str, list[RawLogs]]:
    """Runs by their well's name. One with no name is of the well before it, or else after it."""
    wells: dict[str, list[RawLogs]] = {}
    names: dict[str, str] = {}
    name = next((raw.well for raw in runs if raw.well), "")
    for raw in runs:
        name = names.setdefault(well_key(raw.well), raw.well) if raw.well else name
        wells.setdefault(name, []).append(raw if raw.well == name else replace(raw, well=name))
    return wells


def _of_one_well(runs: list[RawLogs], file: LogInput) -> list[RawLogs]:
    wells, wanted = _by_well(runs), file.options.well
    if len(wells) == 1:
        (only,) = wells.values()
        return [replace(raw, well=wanted) for raw in only] if wanted else only
    name = wanted and WellIndex({n: runs[0].aliases for n, runs in wells.items()}).match(wanted)
    if name:
        return wells[name]
    names = ", ".join(list(wells)[:_MOST_NAMES])
    if len(wells) > _MOST_NAMES:
        names += ", ..."
    lack = f", and none is {wanted}" if wanted else ""
    raise InputError(
        f"this file holds {len(wells)} wells ({names}){lack}. Choose one with `well`.",
        file.source.name,
    )


def _amount_of_data(run: Logs) -> tuple[float, float]:
    """Curves times length: of the curves with a usual name, and then of all standard ones."""
    names, length = standard_curves(run), float(np.ptp(depth_of(run)))
    return length * sum(not run.curves[name].is_fallback for name in names), length * len(names)


def _standardised(runs: list[RawLogs], options: LogOptions, well: list[RawLogs]) -> list[Logs]:
    """A file's runs by priority: a main pass has more curves than the others, or is longer."""
    logs = [standardise(raw, options, well) for raw in runs]
    if len(logs) > 1:
        logs.sort(key=_amount_of_data, reverse=True)
        text = (
            f"{logs[0].file}: of {counted(len(logs), 'frame')}, this one comes first, having the "
            "most data. To choose, list the file for each frame that you want, with `data_section`."
        )
        logs[0].notes.append(Note("assumed", text))
    return logs
