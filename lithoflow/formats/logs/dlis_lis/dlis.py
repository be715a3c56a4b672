"""Read a DLIS (RP66 version 1) file into raw channels, a run for each frame."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import Note
from lithoflow.formats.logs.channels import Channel, Header, LogOptions, RawLogs
from lithoflow.formats.logs.dlis_lis import frames
from lithoflow.formats.logs.dlis_lis.decoder import decode
from lithoflow.formats.logs.dlis_lis.frames import Frame, problem, text
from lithoflow.formats.source import Source

_BYTE = 15  # the representation code of an unsigned byte
_WIDEST_UNKNOWN = 64  # bytes a value


def read_dlis(source: Source, options: LogOptions) -> list[RawLogs]:
    """The frames of every logical file."""
    found, notes = decode(source, "DLIS", _frames)
    return frames.as_runs(source.name, found, options.data_section, notes)


def _frames(path: str, errors: Any) -> list[Frame]:
    from dlisio import dlis

    with dlis.load(path, errors) as files:
        headers = [(file, _header(file)) for file in files]
        return [_frame(file, frame, header) for file, header in headers for frame in file.frames]


def _header(file: Any) -> Header:
    header: Header = {}
    for origin in file.origins[:1]:
        for name, value in (("WELL", origin.well_name), ("UWI", origin.well_id)):
            frames.add_parameter(header, name, value, "")
    for parameter in file.parameters:
        try:
            values, unit = parameter.values, parameter.attic["VALUES"].units
        except (KeyError, ValueError, RuntimeError):
            continue
        # A parameter that changes with depth has no one value to stand for the run.
        if len(distinct := {text(value) for value in np.ravel(values)}) == 1 and "" not in distinct:
            frames.add_parameter(header, parameter.name, np.ravel(values)[0], unit)
    return header


def _frame(file: Any, frame: Any, header: Header) -> Frame:
    result = Frame(text(frame.name), [], header, frames.ABSENT, [])
    described = frame.channels
    names = [text(reference.id) for reference in frame.attic["CHANNELS"].value]
    unknown = [place for place, channel in enumerate(described) if not _is_decodable(channel)]
    try:
        rows = _rows(file, frame, described, unknown)
    except (RuntimeError, ValueError) as error:
        remark = f"this frame cannot be decoded, and was left out: {problem(str(error))}."
        return result._replace(remarks=[Note("warning", remark)])
    arrays = []
    for place, channel in enumerate(described):
        if place in unknown or not len(rows):
            continue
        if (values := frames.as_values(rows[str(place)])) is None:
            arrays.append(names[place])
            continue
        title = getattr(channel.long_name, "quantity", channel.long_name)
        result.channels.append(Channel(names[place], text(channel.units), text(title), values))
    undecodable = [names[place] for place in unknown]
    result.remarks.extend(frames.left_out(undecodable, "it cannot be decoded", doubtful=True))
    result.remarks.extend(frames.left_out(arrays, "not one plain value at each depth"))
    return result


def _is_decodable(channel: Any) -> bool:
    from dlisio.dlis import utils

    return channel is not None and channel.reprc in utils.fmt and bool(channel.dimension)


def _rows(file: Any, frame: Any, channels: list[Any], unknown: list[int]) -> NDArray[Any]:
    """A frame's rows. The width of one undecodable channel is what the others leave of a row."""
    if not unknown:
        return _read(file, frame, channels, 0)
    if len(unknown) > 1 or unknown == [0]:
        raise ValueError("its index, or more than one channel, is of no known type")
    count = math.prod(getattr(channels[unknown[0]], "dimension", None) or [1])
    records = len(file.fdata_index.get(frame.fingerprint, ()))
    for width in range(1, _WIDEST_UNKNOWN + 1):
        try:
            if len(rows := _read(file, frame, channels, width * count)) == records:
                return rows
        except RuntimeError:
            continue
    raise ValueError("one channel is of no known type or width")


def _read(file: Any, frame: Any, channels: list[Any], unknown_width: int) -> NDArray[Any]:
    from dlisio.dlis import utils

    # Columns go by position, since names repeat. Each row starts with its number.
    layout = "i"
    columns: list[tuple[str, Any]] = [("number", "i4")]
    for place, channel in enumerate(channels):
        known = _is_decodable(channel)
        layout += channel.fmtstr() if known else utils.fmt[_BYTE] * unknown_width
        columns.append((str(place), channel.dtype if known else np.dtype(("u1", (unknown_width,)))))
    rows: NDArray[Any] = utils.curves(file, frame, np.dtype(columns), "", layout, "")
    return rows
