"""Reading round a channel that dlisio cannot decode, which its public functions cannot do.

Every reliance on dlisio's inner workings is here, and is why its version is bounded.
"""

import math
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lithoflow.formats.logs.dlis_lis.frames import text
from lithoflow.formats.units import convert, spelling

_DLIS_CODES = range(1, 28)  # the representation codes of RP66
_DLIS_BYTE = 15
_WIDEST_UNKNOWN = 64  # bytes a value

# Bytes in a value, by LIS representation code. Code 65 is text of any length.
_LIS_SIZES = {49: 2, 50: 4, 56: 1, 66: 1, 68: 4, 70: 4, 73: 4, 79: 2}
_LIS_TEXT, _LIS_BYTE = 65, 66


def is_decodable_dlis(channel: Any) -> bool:
    """Whether a DLIS channel is described, and of a known type."""
    return channel is not None and channel.reprc in _DLIS_CODES and bool(channel.dimension)


def dlis_rows(file: Any, frame: Any, unknown: list[int]) -> NDArray[Any]:
    """A frame's rows. The width of one undecodable channel is what the others leave of a row."""
    if len(unknown) > 1 or unknown == [0]:
        raise ValueError("its index, or more than one channel, is of no known type")
    count = math.prod(getattr(frame.channels[unknown[0]], "dimension", None) or [1])
    records = len(file.fdata_index.get(frame.fingerprint, ()))
    for width in range(1, _WIDEST_UNKNOWN + 1):
        try:
            if len(rows := _read_dlis(file, frame, width * count)) == records:
                return rows
        except RuntimeError:
            continue
    raise ValueError("one channel is of no known type or width")


def _read_dlis(file: Any, frame: Any, unknown_width: int) -> NDArray[Any]:
    from dlisio.dlis import utils

    # Columns go by position, since names repeat. Each row starts with its number.
    layout = "i"
    columns: list[tuple[str, Any]] = [("number", "i4")]
    for place, channel in enumerate(frame.channels):
        known = is_decodable_dlis(channel)
        layout += channel.fmtstr() if known else utils.fmt[_DLIS_BYTE] * unknown_width
        columns.append((str(place), channel.dtype if known else np.dtype(("u1", (unknown_width,)))))
    rows: NDArray[Any] = utils.curves(file, frame, np.dtype(columns), "", layout, "")
    return rows


class ReadableLis:
    """A specification whose channels are named by position, and skipped if undecodable."""

    def __init__(self, original: Any) -> None:
        self._original = original
        self.specs = [
            SimpleNamespace(
                mnemonic=str(place),
                samples=spec.samples if is_decodable_lis(spec) else 1,
                reprc=spec.reprc if is_decodable_lis(spec) else _LIS_BYTE,
                # A negative size is how LIS says that a channel is to be skipped.
                reserved_size=abs(spec.reserved_size) * (1 if is_decodable_lis(spec) else -1),
            )
            for place, spec in enumerate(original.specs)
        ]

    def __getattr__(self, name: str) -> Any:
        return getattr(self._original, name)

    def directional_spacing(self) -> float:
        """The step in the unit of the depth, which dlisio takes it to be in."""
        spacing, unit = self._original.directional_spacing(), text(self.spacing_units)
        same = not unit or spelling(unit) == spelling(text(self.depth_units))
        return float(spacing if same else convert(float(spacing), unit, text(self.depth_units)))


def is_decodable_lis(spec: Any) -> bool:
    """Whether a LIS channel is of a known type, which fills its place in a frame."""
    size = 1 if spec.reprc == _LIS_TEXT else _LIS_SIZES.get(spec.reprc)
    if size is None or spec.samples < 1:
        return False
    return bool(spec.reserved_size > 0 and spec.reserved_size % (size * spec.samples) == 0)
