"""Read a LIS 79 file into raw channels, a run for each data format specification."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import Note
from lithoflow.formats.logs.channels import Channel, Header, LogOptions, RawLogs
from lithoflow.formats.logs.dlis_lis import frames
from lithoflow.formats.logs.dlis_lis.decoder import decode
from lithoflow.formats.logs.dlis_lis.frames import Frame, text
from lithoflow.formats.logs.dlis_lis.internals import ReadableLis, is_decodable_lis
from lithoflow.formats.source import Source

_HALF_FLOAT = 49  # a representation code


def read_lis(source: Source, options: LogOptions) -> list[RawLogs]:
    """The log sets of every logical file."""
    found, notes = decode(source, "LIS", _frames)
    return frames.as_runs(source.name, found, options.data_section, notes)


def _frames(path: str, errors: Any) -> list[Frame]:
    from dlisio import lis

    with lis.load(path, errors) as files:
        found = [_frame(file, spec) for file in files for spec in file.data_format_specs()]
    # Writers repeat each specification for safety, and the copy has no rows.
    return [frame for frame in found if frame.channels]


def _header(file: Any) -> Header:
    header: Header = {}
    for record in file.wellsite_data():
        name = None
        constants = record.isstructured() and text(record.table_name()) == "CONS"
        for part in record.components():
            if not record.isstructured():
                frames.add_parameter(header, part.mnemonic, part.component, part.units)
            elif constants and text(part.mnemonic) == "MNEM":
                name = part.component
            elif constants and text(part.mnemonic) == "VALU":
                frames.add_parameter(header, name, part.component, part.units)
    return header


def _frame(file: Any, original: Any) -> Frame:
    from dlisio import lis

    readable, name = ReadableLis(original), text(getattr(file.header(), "file_name", ""))
    frame = Frame(name, [], _header(file), float(original.absent_value), [])
    rates = {1, *(spec.samples for spec in readable.specs)}
    rows = {rate: lis.curves(file, readable, sample_rate=rate) for rate in rates}
    if not len(rows[1]):
        return frame
    if original.depth_mode == 1:
        depth = rows[1][original.default_index_mnem].astype(np.float64)
        frame.channels.append(Channel("DEPT", text(original.depth_units), "", depth))
    undecodable, arrays, fast = [], [], []
    for place, spec in enumerate(original.specs):
        mnemonic = text(spec.mnemonic)
        if not is_decodable_lis(spec):
            if spec.reserved_size > 0:
                undecodable.append(mnemonic)
        elif (values := _values(rows[spec.samples][str(place)], spec, frame.null)) is None:
            arrays.append(mnemonic)
        else:
            frame.channels.append(Channel(mnemonic, text(spec.units), "", values))
            if spec.samples > 1:
                fast.append(mnemonic)
    frame.remarks.extend(frames.left_out(undecodable, "it cannot be decoded", doubtful=True))
    frame.remarks.extend(frames.left_out(arrays, "not one plain value at each depth"))
    if fast:
        remark = f"only the samples at the frames' own depths were kept of {', '.join(fast)}."
        frame.remarks.append(Note("info", remark))
    return frame


def _values(samples: NDArray[Any], spec: Any, null: float) -> NDArray[Any] | None:
    # Of a channel's several samples in a frame, the last is at the frame's depth.
    values = frames.as_values(samples[spec.samples - 1 :: spec.samples])
    if values is not None and spec.reprc == _HALF_FLOAT:
        # Twelve bits of mantissa cannot hold -999.25.
        values[np.isclose(values, null, rtol=2**-11, atol=0)] = null
    return values
