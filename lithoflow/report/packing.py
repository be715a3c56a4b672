"""Making curves small enough for a page, without losing their spikes and gaps."""

import base64
import zlib

import numpy as np

from lithoflow.report.published import Values

MOST_DEPTHS = 30_000
_SLOTS = 3  # a thinned stretch keeps its lowest value, its highest, and a gap or its middle
_LONG_STEP = 5  # in usual steps; the summary bridges no more than this either
_DISPLAY_BITS = 14  # of mantissa, which is four significant digits


class Thinning:
    """The depths that a page holds, and any curve on them.

    A well of more than ``most`` depths is cut into equal stretches, each shown by three samples.
    """

    def __init__(self, depth: Values, most: int = MOST_DEPTHS) -> None:
        steps = np.diff(depth)
        # A missing sample in each jump of the depths stops a line from being drawn across it.
        usual = np.median(steps) if len(steps) else 0.0
        self._jumps = np.flatnonzero(steps > _LONG_STEP * usual) + 1
        depth = np.insert(depth, self._jumps, depth[self._jumps - 1] + usual)
        size = len(depth)
        self.stretch = 1 if size <= most else -(-size // (most // _SLOTS))
        self._kept = np.arange(size)
        if self.stretch > 1:
            slots = [0, self.stretch // 2, self.stretch - 1]
            self._kept = np.minimum(self._kept[:: self.stretch, None] + slots, size - 1).ravel()
        self.depth: Values = depth[self._kept]

    def sampled(self, values: Values) -> Values:
        """The values at the kept depths: for classes, and for volumes that must add up."""
        return self._with_jumps(values)[self._kept]

    def extremes(self, values: Values) -> Values:
        """Each stretch's lowest and highest value, and any gap in it, in their order."""
        values = self._with_jumps(values)
        if self.stretch == 1:
            return values
        rows = np.pad(values, (0, -len(values) % self.stretch), "edge").reshape(-1, self.stretch)
        missing = np.isnan(rows)
        picks = [
            np.where(missing, np.inf, rows).argmin(axis=1),
            np.where(missing, -np.inf, rows).argmax(axis=1),
            np.where(missing.any(axis=1), missing.argmax(axis=1), self.stretch // 2),
        ]
        return np.take_along_axis(rows, np.sort(np.stack(picks, axis=1)), axis=1).ravel()

    def _with_jumps(self, values: Values) -> Values:
        values = values.astype(float)
        return np.insert(values, self._jumps, np.nan) if len(self._jumps) else values


def pack(values: Values, *, exact: bool = False) -> str:
    """Numbers as text that ``static/curves.js`` reads: 32-bit floats by byte plane, deflated."""
    with np.errstate(over="ignore"):
        bits = np.where(np.isfinite(values), values, np.nan).astype("<f4").view("<u4")
    if not exact:
        dropped = 23 - _DISPLAY_BITS
        bits = ((bits + (1 << (dropped - 1))) >> dropped << dropped).astype("<u4")
    planes = bits.view(np.uint8).reshape(-1, 4).T.tobytes()
    return base64.b64encode(zlib.compress(planes, 3)).decode()
