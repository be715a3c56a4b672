"""Rock that looks porous and is not, and readings that cannot be believed.

Units are g/cm3, limestone neutron porosity as a fraction, us/ft, ohm.m, gAPI, b/e, inches and
metres. A log that is missing at a depth speaks neither for a rock nor against it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from lithoflow.science.arrays import Array, Mask

_SHOULDER = 0.6  # m; about the vertical resolution of density and neutron

_ANY_TOOLS_LIMIT = 40_000.0  # ohm.m
_LOWEST_LIMIT = 950.0  # ohm.m; induction and propagation tools stop at 1,000 or 2,000

_FEWEST_PADDED = 10  # samples
_FEWEST_TURNS = 4  # a measured log turns up and down; a blocked or modelled one hardly does
_CHANCE = 1e-12

_BLOCK = 3.0  # m of caliper that give one diameter
_REACH = 30  # blocks above and below in which the hole must return to gauge
_CLOSED = 4.5  # in; a caliper that reads less is taken as closed


class Readings(NamedTuple):
    """The logs by which rock is recognised."""

    depth: Array
    rhob: Array
    nphi: Array
    dt: Array
    rt: Array
    gr: Array
    pef: Array


def salt(logs: Readings) -> Mask:
    """Halite: as light as a sand of 37 % porosity, but fast, and without hydrogen or current.

    Gas sand can match its density and neutron, but is slow and has a low photoelectric factor.
    Without either of those logs, the readings must be very near halite's own.
    """
    rhob, nphi, dt, rt = logs.rhob, logs.nphi, logs.dt, logs.rt
    light = rhob < 2.2
    if not light.any():
        return light
    possible = ~((dt > 78) | (nphi > 0.15) | (rt < 10))
    by_sonic = (dt > 62) & ((nphi < 0.1) | ((rhob < 2.15) & (dt < 73)))
    by_pef = (logs.pef > 4) & (nphi < 0.04) & (rhob < 2.15) & ~(rt < 100)
    near_halite = (np.abs(rhob - 2.05) < 0.07) & (nphi < 0.025) & (rt > 200) & ~(logs.gr > 30)
    sure = light & possible & (by_sonic | by_pef | (near_halite & ~(logs.pef < 3)))
    return _with_shoulders(sure, (rhob < 2.55) & ~(nphi > 0.15) & ~(dt > 78), logs.depth)


def coal(logs: Readings) -> Mask:
    """Coal: lighter than any sand, rich in hydrogen, slow and resistive.

    Gas lowers the neutron, and mud in a washout conducts. Bitumen sand and porous chalk stay
    above 1.85 g/cm3.
    """
    rhob, nphi = logs.rhob, logs.nphi
    light = rhob < 1.85
    if not light.any():
        return light
    rich = (nphi > 0.42) | (np.isnan(nphi) & (rhob < 1.6) & (logs.dt > 100))
    sure = light & rich & (logs.rt > 3) & ~(logs.dt < 85)
    return _with_shoulders(sure, (rhob < 2.2) & ~(nphi < 0.35), logs.depth)


def anhydrite(logs: Readings) -> Mask:
    """Anhydrite: denser than dolomite, and without hydrogen."""
    dense = (logs.rhob > 2.89) & (logs.rhob < 3.08)
    if not dense.any():
        return dense
    dry = (logs.nphi < 0.04) | (np.isnan(logs.nphi) & (logs.rhob > 2.92) & (logs.gr < 30))
    return dense & dry & ~(logs.dt > 60) & ~(logs.gr > 60)


def at_tool_limit(rt: Array, others: Sequence[Array]) -> Mask:
    """Where a resistivity is beyond any tool's range, or is cut off at its own highest value.

    A blocked log also repeats its highest value, but then the `others` do not vary there.
    """
    highest = np.fmax.reduce(rt)
    found = rt >= _ANY_TOOLS_LIMIT
    if highest >= _LOWEST_LIMIT:
        rows = np.flatnonzero(rt == highest)
        rows = rows[:-1][np.diff(rows) == 1]
        if any(
            np.sum(np.abs(log[rows + 1] - log[rows]) > 0) > max(len(rows) / 2, 2) for log in others
        ):
            found |= rt == highest
    return found


def padded(log: Array, depth: Array, others: Sequence[Array], *, length: float) -> Mask:
    """Where a log that varies elsewhere holds one value over `length`, while `others` vary.

    A log that is blocked or constant throughout is not padded, nor is a run that the log's
    rounding could give by chance.
    """
    found = np.zeros(len(log), bool)
    repeats = log[1:] == log[:-1]
    if np.count_nonzero(repeats) < _FEWEST_PADDED - 1:
        return found
    starts, stops = runs(repeats)
    long = (stops - starts >= _FEWEST_PADDED - 1) & (depth[stops] - depth[starts] >= length)
    if not long.any():
        return found
    repeated = np.sum((stops - starts)[~long])
    changed = np.count_nonzero(np.abs(np.diff(log)) > 0)
    if _turns(log) < max(_FEWEST_TURNS, 3 * long.sum()):
        return found
    for start, stop in zip(starts[long], stops[long] + 1, strict=True):
        by_chance = (repeated / (repeated + changed)) ** (stop - start - 1) > _CHANCE
        if not by_chance and any(_turns(other[start:stop]) >= _FEWEST_TURNS for other in others):
            found[start:stop] = True
    return found


def gauge(caliper: Array, depth: Array) -> Array:
    """The bit size, as far as a caliper shows it: the size to which the hole returns on both sides.

    A wider section of the well is so not taken for a washout. Bits only get smaller with depth,
    so at the bottom of the log the hole above is enough.
    """
    size = max(int(_BLOCK * (len(depth) - 1) / max(depth[-1] - depth[0], _BLOCK)), 1)
    blocks = np.append(caliper, np.full(-len(caliper) % size, caliper[-1])).reshape(-1, size)
    diameters = np.sort(blocks, axis=1)[:, size // 2]
    diameters[~(diameters > _CLOSED)] = np.inf
    extended = np.concatenate([np.full(_REACH, np.inf), diameters, np.zeros(_REACH)])
    narrowest = sliding_window_view(extended, _REACH + 1).min(axis=1)
    found = np.maximum(narrowest[:-_REACH], narrowest[_REACH:])
    # The block in which the bit changes belongs to the wider section.
    found[1:] = np.maximum(found[1:], found[:-1])
    return np.repeat(np.where(np.isinf(found), np.nan, found), size)[: len(caliper)]


def runs(chosen: Mask) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The first index of each run of true values, and the index after its last."""
    edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False))
    return edges[::2], edges[1::2]


def _turns(log: Array) -> int:
    """How often a log changes from rising to falling, or back."""
    steps = np.diff(log)
    rising = steps[np.abs(steps) > 0] > 0
    return int(np.count_nonzero(rising[1:] != rising[:-1]))


def _with_shoulders(sure: Mask, alike: Mask, depth: Array) -> Mask:
    """A bed, and the samples beside it in which the tools still read partly the bed."""
    if not sure.any():
        return sure
    above = np.maximum.accumulate(np.where(sure, depth, -np.inf))
    below = np.minimum.accumulate(np.where(sure, depth, np.inf)[::-1])[::-1]
    return sure | (alike & (np.minimum(depth - above, below - depth) <= _SHOULDER))
