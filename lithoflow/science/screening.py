"""Rock that looks porous and is not, and readings that cannot be believed.

Units are g/cm3, limestone neutron porosity as a fraction, us/ft, ohm.m, gAPI, b/e, inches and
metres. A log that is missing at a depth speaks neither for a rock nor against it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from lithoflow.science.arrays import Array, Mask, Values

_SHOULDER = 0.6  # m; about the vertical resolution of density and neutron

_INTERBED = 10.0  # m
_VOTE = 5.0  # m above and below

_ANY_TOOLS_LIMIT = 40_000.0  # ohm.m
_RESISTIVE = 10.0  # ohm.m
_BESIDE = 2.0  # m
_LOWEST_LIMIT = 950.0  # ohm.m; induction and propagation tools stop at 1,000 or 2,000

_USUAL_LIMITS = (1000, 1950, 2000, 5000, 9999, 10_000, 20_000)  # ohm.m

_FEWEST_PADDED = 10  # samples
_FEWEST_TURNS = 4  # a measured log turns up and down; a blocked or modelled one hardly does
_CHANCE = 1e-12
_GLANCE = 500  # samples
_SINGLE_PRECISION = 1e-6  # of a usual value, with room for higher ones
_LEAST_RISE = 10  # times the rounding; a quiet log can drift less in what looks a straight line

_FLANK = 0.3  # of the limit of bad hole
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
    Light, resistive rock between two near beds of halite is impure salt, unless it reads as gas.
    """
    rhob, nphi, dt, rt = logs.rhob, logs.nphi, logs.dt, logs.rt
    light = rhob < 2.2
    if not light.any():
        return light
    possible = ~((dt > 78) | (nphi > 0.15) | (rt < 10))
    by_sonic = (dt > 62) & ((nphi < 0.05) | ((dt < 73) & ((nphi < 0.1) | (rhob < 2.15))))
    by_pef = (logs.pef > 4) & (nphi < 0.04) & (rhob < 2.15) & ~(rt < 100)
    dry = ((nphi < 0.025) & (rt > 500)) | ((nphi < 0) & (rt > 200))
    near_halite = (np.abs(rhob - 2.05) < 0.07) & dry & ~(logs.gr > 30) & ~(logs.pef < 3)
    possible &= light
    sure = _in_majority(possible & (by_sonic | by_pef | near_halite), possible, logs.depth)
    if not sure.any():
        return sure
    above, below = _distances(sure, logs.depth)
    slow = (dt > 100) | ((dt > 90) & (nphi < 0.1))
    sure |= (above + below <= _INTERBED) & (rhob < 2.25) & ~(rt < 10) & ~slow
    return _with_shoulders(sure, (rhob < 2.6) & ~(nphi > 0.25) & ~(dt > 85), logs.depth)


def may_be_salt(logs: Readings) -> Mask:
    """Rock that reads like halite on all the logs that it has, though they are too few to tell."""
    rhob, nphi, dt = logs.rhob, logs.nphi, logs.dt
    resistive = logs.rt > 50
    if not resistive.any():
        return resistive
    against = (rhob < 1.95) | (rhob > 2.2) | (nphi > 0.05) | (np.abs(dt - 67) > 4)
    against |= (logs.gr > 20) | (logs.pef < 3)
    by_two = ~np.isnan(nphi) & ~(np.isnan(rhob) & np.isnan(dt))
    by_one = (logs.rt > 200) & ((rhob < 2.12) | ~np.isnan(dt))
    return np.asarray(resistive & ~against & (by_two | by_one))


def coal(logs: Readings) -> Mask:
    """Coal: lighter than any sand, rich in hydrogen, slow and resistive.

    Gas lowers the neutron, and mud in a washout conducts. The most porous chalk has the
    photoelectric factor of calcite. Thin or shaly coal can be as dense as bitumen sand, but its
    neutron reads more than its density porosity, which that of sand and chalk does not.
    """
    rhob, nphi, dt = logs.rhob, logs.nphi, logs.dt
    if not ((rhob < 2.05) | (nphi > 0.5)).any():
        return np.zeros(len(rhob), bool)
    pure = (rhob < 1.85) & (nphi > 0.42)
    lighter_than_sand = (rhob < 1.6) & ((nphi > 0.3) | (np.isnan(nphi) & (dt > 100)))
    impure = (rhob < 2.05) & (nphi > 0.45) & (nphi > (2.71 - rhob) / 1.71 + 0.02)
    impure = _in_majority(impure, rhob < 2.05, logs.depth)
    without_density = np.isnan(rhob) & (nphi > 0.5) & (dt > 115) & (logs.rt > 10)
    sure = pure | lighter_than_sand | impure | without_density
    sure &= (logs.rt > 3) & ~(dt < 85) & ~((logs.pef > 3) & (rhob > 1.7))
    partly = ((rhob < 2.2) & ~(nphi < 0.35)) | ((rhob < 2.05) & (nphi > 0.28))
    return _with_shoulders(sure, partly, logs.depth)


def anhydrite(logs: Readings) -> Mask:
    """Anhydrite: denser than dolomite, and without hydrogen."""
    dense = (logs.rhob > 2.89) & (logs.rhob < 3.08)
    if not dense.any():
        return dense
    dry = (logs.nphi < 0.04) | (np.isnan(logs.nphi) & (logs.rhob > 2.92) & (logs.gr < 30))
    return dense & dry & ~(logs.dt > 60) & ~(logs.gr > 60)


def at_tool_limit(rt: Array, depth: Array, others: Sequence[Array]) -> Mask:
    """Where a resistivity is beyond any tool's range, or is cut off at its own highest value.

    A blocked log also repeats its highest value, but then the `others` do not vary there. Where
    the log climbs to its limit out of resistive rock on both sides, as in a rich oil sand, the
    limit is a true lower bound, and is believed.
    """
    found, highest = rt >= _ANY_TOOLS_LIMIT, at_highest(rt)
    if not len(rows := np.flatnonzero(highest[1:] & highest[:-1])):
        return found
    changes = (np.count_nonzero(np.abs(log[rows + 1] - log[rows]) > 0) for log in others)
    if max(changes, default=0) > max(len(rows) / 2, 2):
        found |= _jumped_to(highest, rt, depth)
    return found


def may_be_at_limit(rt: Array, depth: Array) -> Mask:
    """Where a resistivity jumps to a highest value at which tools stop, blocked log or not."""
    if (highest := np.fmax.reduce(rt)) not in _USUAL_LIMITS:
        return np.zeros(len(rt), bool)
    return _jumped_to(rt == highest, rt, depth)


def at_highest(rt: Array) -> Mask:
    """Where a resistivity has its highest value, if that is high enough to be a tool's limit."""
    return np.asarray(rt >= max(np.fmax.reduce(rt), _LOWEST_LIMIT))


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


def ramped(log: Array, depth: Array, *, length: float) -> Mask:
    """Where a rough log runs in a straight line over `length`, as in a gap that was filled.

    The ends of the line are readings. A log that is drawn in straight pieces throughout is not
    ramped, nor is a run that the log's smoothness could give by chance.
    """
    found = np.zeros(len(log), bool)
    bends = np.abs(np.diff(log, 2))
    # A few samples overstate the rounding, and show at little cost that most logs have no ramp.
    straight = bends <= _rounding(log[:: len(log) // _GLANCE + 1])
    for span in (1, 2, 4):
        straight = straight[span:] & straight[:-span]
    if not straight.any():
        return found
    rounding = _rounding(log)
    starts, stops = runs(bends <= rounding)
    lasts = stops + 1
    long = (lasts - starts >= _FEWEST_PADDED) & (depth[lasts] - depth[starts] >= length)
    if not long.any() or _turns(log) < max(_FEWEST_TURNS, 3 * long.sum()):
        return found
    elsewhere = np.sum((stops - starts)[~long])
    chance = elsewhere / (elsewhere + np.count_nonzero(bends > rounding))
    for first, last in zip(starts[long], lasts[long], strict=True):
        run = log[first : last + 1]
        is_line = np.abs(run - np.linspace(run[0], run[-1], len(run))).max() <= rounding
        slopes = abs(run[-1] - run[0]) > _LEAST_RISE * rounding
        found[first + 1 : last] |= is_line and slopes and chance ** (len(run) - 2) <= _CHANCE
    return found


def gauge(caliper: Array, depth: Array) -> Array:
    """The bit size, as far as a caliper shows it: the size to which the hole returns on both sides.

    A wider section of the well is so not taken for a washout. Bits only get smaller with depth,
    so at the bottom of the log the hole above is enough.
    """
    diameters, size = _diameters(caliper, depth)
    extended = np.concatenate([np.full(_REACH, np.inf), diameters, np.zeros(_REACH)])
    narrowest = sliding_window_view(extended, _REACH + 1).min(axis=1)
    found = np.maximum(narrowest[:-_REACH], narrowest[_REACH:])
    # The block in which the bit changes belongs to the wider section.
    found[1:] = np.maximum(found[1:], found[:-1])
    return np.repeat(np.where(np.isinf(found), np.nan, found), size)[: len(caliper)]


def beyond(excess: Array, limit: Values, depth: Array) -> Mask:
    """Where a sign of bad hole is over its limit, with the flanks on which it rises to that."""
    excess = np.round(excess, 9)
    return _with_shoulders(excess > limit, excess > _FLANK * limit, depth)


def narrowest_above(caliper: Array, depth: Array) -> Array:
    """The smallest size that the hole has had so far, which only a tight spot puts below gauge."""
    diameters, size = _diameters(caliper, depth)
    # The block in which the bit changes belongs to the wider section.
    above = np.minimum.accumulate(np.append(np.inf, diameters[:-1]))
    return np.repeat(above, size)[: len(caliper)]


def runs(chosen: Mask) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The first index of each run of true values, and the index after its last."""
    edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False))
    return edges[::2], edges[1::2]


def _diameters(caliper: Array, depth: Array) -> tuple[Array, int]:
    """The hole's size in each block, infinite if unknown; and the number of samples in a block."""
    size = max(int(_BLOCK * (len(depth) - 1) / max(depth[-1] - depth[0], _BLOCK)), 1)
    blocks = np.append(caliper, np.full(-len(caliper) % size, caliper[-1])).reshape(-1, size)
    diameters = np.sort(blocks, axis=1)[:, size // 2]
    return np.where(diameters > _CLOSED, diameters, np.inf), size


def _in_majority(chosen: Mask, among: Mask, depth: Array) -> Mask:
    """The chosen samples, except those that noise may have picked out of the others nearby."""
    if not chosen.any():
        return chosen
    lead = np.append(0, np.cumsum(2 * chosen.astype(int) - among))
    first, last = np.searchsorted(depth, [depth - _VOTE, depth + _VOTE])
    return np.asarray(chosen & (lead[last] >= lead[first]))


def _jumped_to(highest: Mask, rt: Array, depth: Array) -> Mask:
    found = np.zeros(len(rt), bool)
    for start, stop in zip(*runs(highest), strict=True):
        found[start:stop] = not _is_climbed_to(rt, depth, start, stop)
    return found


def _is_climbed_to(rt: Array, depth: Array, start: int, stop: int) -> bool:
    first, last = np.searchsorted(depth, [depth[start] - _BESIDE, depth[stop - 1] + _BESIDE])
    sides = [side[side < rt[start]] for side in (rt[first:start][::-1], rt[stop:last])]
    if not all(len(side) and np.median(side) >= _RESISTIVE for side in sides):
        return False
    return any(side[0] > min(2 * np.median(side), rt[start] / 10) for side in sides)


def _rounding(log: Array) -> float:
    """The most by which a log's rounding bends a straight line; infinite if that is unknown."""
    levels = np.unique(log[np.isfinite(log)])
    if len(levels) < 2:
        return np.inf
    return float(1.5 * np.diff(levels).min() + _SINGLE_PRECISION * abs(levels[len(levels) // 2]))


def _turns(log: Array) -> int:
    """How often a log changes from rising to falling, or back."""
    steps = np.diff(log)
    rising = steps[np.abs(steps) > 0] > 0
    return int(np.count_nonzero(rising[1:] != rising[:-1]))


def _with_shoulders(sure: Mask, alike: Mask, depth: Array) -> Mask:
    """A bed, and the samples beside it in which the tools still read partly the bed."""
    if not sure.any():
        return sure
    return sure | (alike & (np.minimum(*_distances(sure, depth)) <= _SHOULDER))


def _distances(chosen: Mask, depth: Array) -> tuple[Array, Array]:
    """How far it is up, and down, to the nearest chosen sample."""
    above = np.maximum.accumulate(np.where(chosen, depth, -np.inf))
    below = np.minimum.accumulate(np.where(chosen, depth, np.inf)[::-1])[::-1]
    return depth - above, below - depth
