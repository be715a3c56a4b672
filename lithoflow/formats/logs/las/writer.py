"""Write LAS 2.0, with a header that is derived from the data."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lithoflow.formats.logs.channels import Channel, Floats

_UNITS = {"fraction": "V/V", "ohm.m": "OHMM", "flag": "", "text": ""}
_NULLS = (-999.25, -9999.25, -99999.25)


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
) -> bytes:
    """A file whose first channel is the depth. Text is coded, with the key under ~Parameter."""
    names = _unique([channel.mnemonic for channel in channels])
    columns, key = [], []
    for name, channel in zip(names, channels, strict=True):
        values, meanings = _numbers(channel)
        columns.append(values)
        key += [Entry(f"{name}_{n}", "", text, f"{name} is {n}") for n, text in meanings.items()]
    null = next((n for n in _NULLS if not any((c == n).any() for c in columns)), _NULLS[-1])
    curves = [Entry(n, c.unit, "", c.description) for n, c in zip(names, channels, strict=True)]
    lines = [
        "~Version",
        *_lines([Entry("VERS", "", "2.0", "CWLS LAS 2.0"), Entry("WRAP", "", "NO", "Unwrapped")]),
        "~Well",
        *_lines(_well_entries(well, uwi, columns[0], channels[0].unit, null)),
        "~Curve",
        *_lines(curves),
        "~Parameter",
        # Readers split a parameter at its first colon.
        *_lines([e._replace(value=e.value.replace(":", " =")) for e in (*parameters, *key)]),
        "~Other",
        *(_one_line(remark).lstrip("~#") for remark in remarks),
        "~ASCII",
        *map(" ".join, zip(*(_texts(values, null) for values in columns), strict=True)),
    ]
    text = "\r\n".join(lines) + "\r\n"
    # Without a byte-order mark, other programs would take UTF-8 for a code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "replace")


def _numbers(channel: Channel) -> tuple[Floats, dict[int, str]]:
    if channel.values.dtype != object:
        return channel.values.astype(np.float64), {}
    codes = {text: n for n, text in enumerate(filter(None, dict.fromkeys(channel.values)), 1)}
    values = np.array([codes.get(text, np.nan) for text in channel.values], dtype=np.float64)
    return values, {code: text for text, code in codes.items()}


def _well_entries(well: str, uwi: str, depth: Floats, unit: str, null: float) -> list[Entry]:
    steps = np.diff(depth)
    regular = len(steps) and np.ptp(steps) < 2.5e-6
    blank = {"COMP": "Company", "FLD": "Field", "LOC": "Location", "CTRY": "Country"}
    blank |= {"SRVC": "Service company", "DATE": "Date"}
    return [
        Entry("STRT", unit, f"{depth[0]:.10g}", "First depth"),
        Entry("STOP", unit, f"{depth[-1]:.10g}", "Last depth"),
        Entry("STEP", unit, f"{round(steps.mean(), 8) if regular else 0:.10g}", "0 if it varies"),
        Entry("NULL", "", str(null), "Missing value"),
        Entry("WELL", "", well, "Well"),
        Entry("UWI", "", uwi, "Unique well ID"),
        *(Entry(mnemonic, "", "", description) for mnemonic, description in blank.items()),
    ]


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
