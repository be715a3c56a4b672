"""An ultrasonic trace: time against amplitude."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import InputError, Note
from lithoflow.formats import units
from lithoflow.formats.source import Source
from lithoflow.formats.tables import TableOptions, read_table

_TIME = ("t", "tempo", "microseconds", "us", "seconds", "second", "s", "ms", "ns")
_AMPLITUDE = ("volts", "volt", "voltage", "v", "mv", "signal", "trace", "ch1", "sinal")


class Trace(NamedTuple):
    """Increasing times in us, and amplitudes as written."""

    time: NDArray[np.float64]
    amplitude: NDArray[np.float64]
    notes: list[Note]


def read_trace(source: Source, options: TableOptions) -> Trace:
    """Read one trace. Oscilloscopes often head the time column with its unit alone."""
    table = read_table(source, options)
    table.check_names("time", "amplitude")
    clock = table.require("time", *_TIME, position=1)
    signal = table.require("amplitude", *_AMPLITUDE, position=2)
    if not clock.unit and units.converts(clock.name, "us"):
        time = units.convert(clock.numbers(), clock.name, "us")
    else:
        time = clock.numbers("us")
    amplitude = signal.numbers()
    for column, values in ((clock, time), (signal, amplitude)):
        for row in np.flatnonzero(np.isnan(values))[:1]:
            raise column.error(int(row), "leaves a gap in the trace. Fill or remove the row.")
    for row in np.flatnonzero(np.diff(time) <= 0)[:1]:
        raise clock.error(int(row) + 1, "is not later than the row before. A file holds one trace.")
    if len(time) < 2:
        raise InputError("a trace needs more than one row.", source.name)
    return Trace(time, amplitude, table.notes)
