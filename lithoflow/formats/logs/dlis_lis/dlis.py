"""Read a DLIS (RP66 version 1) file into raw channels, a run for each frame."""

from typing import Any

import numpy as np

from lithoflow.errors import Note
from lithoflow.formats.logs.arrays import array_of
from lithoflow.formats.logs.channels import Channel, Header, LogOptions, RawLogs
from lithoflow.formats.logs.choices import tidy
from lithoflow.formats.logs.dlis_lis import frames
from lithoflow.formats.logs.dlis_lis.decoder import decode
from lithoflow.formats.logs.dlis_lis.frames import Frame, problem, text
from lithoflow.formats.logs.dlis_lis.internals import dlis_rows, is_decodable_dlis
from lithoflow.formats.source import Source


def read_dlis(source: Source, options: LogOptions) -> list[RawLogs]:
    """The frames of every logical file."""
    found, notes = decode(source, "DLIS", _frames, *options.arrays)
    return frames.as_runs(source.name, found, options.data_section, notes)


def _frames(path: str, errors: Any, *wanted: str) -> list[Frame]:
    from dlisio import dlis

    with dlis.load(path, errors) as files:
        headers = [(file, _header(file)) for file in files]
        return [
            _frame(file, frame, header, wanted) for file, header in headers for frame in file.frames
        ]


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


def _frame(file: Any, frame: Any, header: Header, wanted: tuple[str, ...]) -> Frame:
    result = Frame(text(frame.name), [], header, frames.ABSENT, [])
    described = frame.channels
    names = [text(reference.id) for reference in frame.attic["CHANNELS"].value]
    unknown = [place for place, channel in enumerate(described) if not is_decodable_dlis(channel)]
    try:
        rows = dlis_rows(file, frame, unknown) if unknown else frame.curves(strict=False)
    except (RuntimeError, ValueError) as error:
        remark = f"this frame cannot be decoded, and was left out: {problem(str(error))}."
        return result._replace(remarks=[Note("warning", remark)])
    # Columns go by position, since names repeat. The first holds the row's number.
    columns, arrays = (rows.dtype.names or ())[1:], []
    for place, channel in enumerate(described):
        if place in unknown or not len(rows):
            continue
        if not (found := _curves(names[place], rows[columns[place]], wanted)):
            arrays.append(names[place])
        title = getattr(channel.long_name, "quantity", channel.long_name)
        for name, values in found.items():
            result.channels.append(Channel(name, text(channel.units), text(title), values))
    undecodable = [names[place] for place in unknown]
    result.remarks.extend(frames.left_out(undecodable, "it cannot be decoded", doubtful=True))
    result.remarks.extend(frames.left_out(arrays, "not one plain value at each depth"))
    return result


def _curves(name: str, samples: Any, wanted: tuple[str, ...]) -> dict[str, Any]:
    """A channel's values by its name, or those of each element of an array that is wanted."""
    if (values := frames.as_values(samples)) is not None:
        return {name: values}
    is_row = samples[0].size == max(samples.shape[1:], default=0)
    if not (is_row and samples.dtype.kind in "iuf" and array_of(f"{tidy(name)}[1]", wanted)):
        return {}
    elements = samples.reshape(len(samples), -1).T
    return {f"{name}[{n}]": frames.as_values(element) for n, element in enumerate(elements)}
