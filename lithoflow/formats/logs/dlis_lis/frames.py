"""What DLIS and LIS have in common: frames of channels, and a header of parameters."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import InputError, Note, listed
from lithoflow.formats.logs.channels import Channel, Header, RawLogs, setting
from lithoflow.formats.logs.las.header import Item, well_identity
from lithoflow.formats.logs.mnemonics import DEPTH
from lithoflow.formats.tables.missing import USUAL_NULLS
from lithoflow.formats.units import converts

ABSENT = -999.25
# Schlumberger writes -50000 ft for an elevation or depth that was not entered.
_NOT_ENTERED = (ABSENT, -50000.0, -15240.0)
_MOST_NAMES = 8


class Frame(NamedTuple):
    """Channels recorded against one index, which comes first."""

    name: str
    channels: list[Channel]
    header: Header
    null: float
    remarks: list[Note]


def text(value: object) -> str:
    """A name, unit or parameter as plain text."""
    if isinstance(value, bytes):
        value = value.decode("latin1")
    if isinstance(value, float | np.floating):
        return f"{value:.7g}"
    return "" if value is None else str(value).replace("\0", " ").strip()


def add_parameter(header: Header, name: object, value: object, unit: object) -> None:
    """Keep the first real value of a parameter."""
    if isinstance(value, float | np.floating) and np.isclose(value, _NOT_ENTERED).any():
        return
    if text(name) and text(value):
        header.setdefault(text(name).upper(), (text(value), text(unit)))


def as_values(values: NDArray[Any]) -> NDArray[Any] | None:
    """A channel as float64 or text; None if it has more than one plain value at a depth."""
    values = values.reshape(len(values)) if values.size == len(values) else values
    if values.ndim > 1:
        return None
    if values.dtype.kind in "iubf":
        with np.errstate(invalid="ignore"):
            numbers = values.astype(np.float64)
        if values.dtype == np.float32:
            for null in USUAL_NULLS:
                numbers[values == np.float32(null)] = null
        return numbers
    if all(isinstance(value, str | bytes) for value in values):
        return np.array([text(value) or None for value in values], dtype=object)
    return None


def left_out(names: list[str], why: str, *, doubtful: bool = False) -> list[Note]:
    """A remark on channels that were not read, if there are any."""
    remark = f"left out {listed(names, _MOST_NAMES)}: {why}."
    return [Note("warning" if doubtful else "info", remark)] if names else []


def identity(header: Header) -> tuple[str, tuple[str, ...]]:
    """The well's name and other identifiers."""
    return well_identity([Item(key, unit, value, "", 0) for key, (value, unit) in header.items()])


def as_runs(file: str, frames: list[Frame], wanted: int | None, notes: list[Note]) -> list[RawLogs]:
    """The frames that hold logs against depth, or the one that is wanted, counted from 1."""
    if wanted is not None and not 1 <= wanted <= len(frames):
        cause = f"this file has no frame {wanted}; {setting('data_section', '1')}"
        raise InputError(f"{cause}, or up to {len(frames)}.", file)
    runs = []
    for number, frame in enumerate(frames, 1):
        label = f"{file}, frame {number} ({frame.name})" if frames[1:] else file
        raw = RawLogs(label, *identity(frame.header), frame.channels, frame.header, (frame.null,))
        for remark in frame.remarks:
            raw.note(remark.level, remark.text, code=remark.code)
        if wanted not in (None, number):
            continue
        if frame.channels and (wanted or not frames[1:] or _against_depth(frame.channels[0])):
            runs.append(raw)
        else:
            if frame.channels:
                raw.note("info", "this frame is not against depth, and was left out.")
            notes = notes + raw.notes
    if not runs:
        reasons = "".join(f" {note.text}" for note in notes[:3])
        raise InputError(f"this file has no log data against depth.{reasons}", file)
    runs[0].notes[:0] = notes
    return runs


def _against_depth(index: Channel) -> bool:
    return converts(index.unit, "m") or index.mnemonic.upper() in DEPTH.aliases.split()


def problem(message: str) -> str:
    """The gist of one of dlisio's messages, which run to several lines."""
    line = next(iter(message.strip().splitlines()), "no cause is known")
    return line.removeprefix("Problem:").strip(" .")[:200]
