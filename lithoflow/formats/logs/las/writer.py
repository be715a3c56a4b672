"""Write LAS 2.0. The entries on depth come from the data, and the others from the input."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lithoflow.formats.logs.channels import Channel, Floats, Header

_UNITS = {"fraction": "V/V", "ohm.m": "OHMM", "flag": "", "text": ""}
_NULLS = (-999.25, -9999.25, -99999.25)
_DEPTH_UNITS = {"m": "M", "ft": "FT"}  # as the standard spells them
_ROUNDING = {"M": 0.0005, "FT": 0.0016}
"""How far rounding may have moved a depth from a multiple of the step: half a millimetre."""
_REQUIRED = {
    **{"COMP": "Company", "FLD": "Field", "LOC": "Location", "CTRY": "Country"},
    **{"SRVC": "Service company", "DATE": "Date of logging"},
}
_OF_THE_WELL = {
    **{"PROV": "Province", "CNTY": "County", "STAT": "State", "API": "API number"},
    **{"LIC": "Licence", "LATI": "Latitude", "LONG": "Longitude", "GDAT": "Geodetic datum"},
    **{"X": "Easting", "Y": "Northing", "HZCS": "Coordinate system", "UTM": "UTM zone"},
}
_DESCRIPTIONS = {
    **_OF_THE_WELL,
    "EKB": "Elevation of the kelly bushing",
    "EDF": "Elevation of the drill floor",
    "EGL": "Elevation of the ground",
    "EREF": "Elevation of the depth reference",
    "EPD": "Elevation of the permanent datum",
}
# What DLIS, LIS and some LAS files call the required entries.
_ALSO_CALLED = {"COMP": "CN", "FLD": "FN", "LOC": "FL", "CTRY": "NATI"}
# These describe the input file, and would be false of this one.
_OF_THE_FILE = {"VERS", "WRAP", "DLM", "STRT", "STOP", "STEP", "NULL", "WELL", "UWI", "STATUS"}


class Entry(NamedTuple):
    """A line of the header."""

    mnemonic: str
    unit: str
    value: str
    description: str


def write_las(
    well: str,
    channels: Sequence[Channel],
    parameters: Sequence[Entry],
    remarks: Sequence[str] = (),
    uwi: str = "",
    header: Header | None = None,
) -> bytes:
    """A file whose first channel is the depth. Text is coded, with the key under ~Parameter.

    ``header`` is that of the logs that the channels come from.
    """
    header = header or {}
    unit = _DEPTH_UNITS.get(channels[0].unit, channels[0].unit)
    names = _unique([channel.mnemonic for channel in channels])
    columns, key = [], []
    for name, channel in zip(names, channels, strict=True):
        values, meanings = _numbers(channel)
        columns.append(values)
        key += [Entry(f"{name}_{n}", "", text, f"{name} is {n}") for n, text in meanings.items()]
    depth, step = _on_multiples(columns[0], _ROUNDING.get(unit, 0))
    if (moved := np.abs(depth - columns[0]).max()) > 1e-6:
        remark = f"Depths are rounded to multiples of STEP, by at most {moved:.1g} {unit}."
        remarks = [*remarks, remark]
    columns[0] = depth
    null = next((n for n in _NULLS if not any((c == n).any() for c in columns)), _NULLS[-1])
    curves = [Entry(n, c.unit, "", c.description) for n, c in zip(names, channels, strict=True)]
    curves[0] = curves[0]._replace(unit=unit)
    identity = [
        Entry("WELL", "", well, "Well"),
        Entry("UWI", "", header.get("UWI", ("", ""))[0] or uwi, "Unique well ID"),
    ]
    of_the_well, of_the_logging = _kept(header)
    # Readers split a parameter at its first colon.
    own = [entry._replace(value=entry.value.replace(":", " =")) for entry in (*parameters, *key)]
    # A file that was itself exported holds the parameters of an earlier evaluation.
    taken = set(_unique([entry.mnemonic for entry in own]))
    of_the_logging = [entry for entry in of_the_logging if entry.mnemonic not in taken]
    lines = [
        "~Version",
        *_lines([Entry("VERS", "", "2.0", "CWLS LAS 2.0"), Entry("WRAP", "", "NO", "Unwrapped")]),
        "~Well",
        *_lines([*_depth_entries(depth, step, unit, null), *identity, *of_the_well]),
        "~Curve",
        *_lines(curves),
        "~Parameter",
        *_lines([*own, *of_the_logging]),
        "~Other",
        *(_one_line(remark).lstrip("~#") for remark in remarks),
        "~ASCII",
        *map(" ".join, zip(*(_texts(values, null) for values in columns), strict=True)),
    ]
    # A byte-order mark would hide ~Version from programs that expect ASCII.
    return ("\r\n".join(lines) + "\r\n").encode("utf-8", "replace")


def _numbers(channel: Channel) -> tuple[Floats, dict[int, str]]:
    if channel.values.dtype != object:
        return channel.values.astype(np.float64), {}
    codes = {text: n for n, text in enumerate(filter(None, dict.fromkeys(channel.values)), 1)}
    values = np.array([codes.get(text, np.nan) for text in channel.values], dtype=np.float64)
    return values, {code: text for text, code in codes.items()}


def _on_multiples(depth: Floats, rounding: float) -> tuple[Floats, float]:
    """The depths and their step, which is 0 if it varies.

    The standard wants depths that are multiples of the step. They are put there only if no more
    than ``rounding`` keeps them from it: a log is never shifted or resampled.
    """
    if len(depth) < 2:
        return depth, 0
    mean = float(depth[-1] - depth[0]) / (len(depth) - 1)
    for step in filter(None, dict.fromkeys(round(mean, digits) for digits in (6, 4))):
        multiples = (round(depth[0] / step) + np.arange(len(depth))) * step
        if np.abs(multiples - depth).max() <= min(rounding, abs(step) / 100):
            return multiples, step
    return depth, round(mean, 8) if np.ptp(np.diff(depth)) < 2.5e-6 else 0


def _depth_entries(depth: Floats, step: float, unit: str, null: float) -> list[Entry]:
    return [
        Entry("STRT", unit, f"{depth[0]:.10g}", "First depth"),
        Entry("STOP", unit, f"{depth[-1]:.10g}", "Last depth"),
        Entry("STEP", unit, f"{step:.10g}", "0 if it varies"),
        Entry("NULL", "", str(null), "Missing value"),
    ]


def _kept(header: Header) -> tuple[list[Entry], list[Entry]]:
    """The input's entries for ~Well, with all that the standard requires, and for ~Parameter."""
    # A name with a space is lithoflow's own note on a curve, and was in no file.
    left = {
        key: entry for key, entry in header.items() if key not in _OF_THE_FILE and " " not in key
    }
    well: list[Entry] = []
    parameters: list[Entry] = []
    for key, description in _REQUIRED.items():
        value, unit = left.pop(key, left.get(_ALSO_CALLED.get(key, ""), ("", "")))
        well.append(Entry(key, unit, value, description))
    for key, (value, unit) in left.items():
        entry = Entry(key, unit, value, _DESCRIPTIONS.get(key, "From the header of the logs"))
        # Only in ~Well does a value keep a colon, as in a time of day.
        (well if key in _OF_THE_WELL or ":" in value else parameters).append(entry)
    return well, parameters


def _unique(names: Sequence[str]) -> list[str]:
    """Mnemonics without the characters that give a line its structure, and all different."""
    taken: dict[str, None] = {}
    for name in names:
        unique = plain = re.sub(r"[^\w+/-]+", "_", name.upper())
        number = 1
        while unique in taken:
            number += 1
            unique = f"{plain}_{number}"
        taken[unique] = None
    return list(taken)


def _one_line(text: str) -> str:
    return re.sub(r"[\s\x00-\x1f]+", " ", text).strip()


def _lines(entries: Sequence[Entry]) -> Iterator[str]:
    units = [re.sub(r"[\s:]", "", _UNITS.get(entry.unit, entry.unit)) for entry in entries]
    # In NAME..1IN, other readers take the first point for part of the name.
    units = [re.sub(r"^\.(?=\d)", "0.", unit).lstrip(".") for unit in units]
    names = _unique([entry.mnemonic for entry in entries])
    labels = [f"{name}.{unit}" for name, unit in zip(names, units, strict=True)]
    width = max(map(len, labels), default=0)
    for label, entry in zip(labels, entries, strict=True):
        description = _one_line(entry.description.replace(":", ";"))
        yield f" {label:{width}}  {_one_line(entry.value):<12} : {description}"


def _texts(values: Floats, null: float) -> list[str]:
    texts = [f"{value:.10g}" for value in np.where(np.isfinite(values), values, null).tolist()]
    width = max(map(len, texts))
    return [text.rjust(width) for text in texts]
