"""Finding water in a zone's apparent water resistivity, and what many such legs agree on."""

from typing import NamedTuple

import numpy as np

from lithoflow.science.arrays import Array, Mask

SAME_WATER = 1.8
"""Rwa within this factor of Rw is water: by Archie's law its saturation is above 0.74."""
SURELY_WATER = 1.4
"""Rwa further above Rw than this may be the foot of a transition zone, and does not set Rw."""
LEAST_LEG = 5.0  # m

_THINNEST = 2.0  # m
_BAND = 0.2  # in ln Rwa: the half-width of a water leg, as 10 % of error in porosity gives
_CLIMBS = 6
_SUPPORT = 20.0  # m
_SUPPORTING_SHARE = 0.1


class Level(NamedTuple):
    """The lowest Rwa that a zone holds."""

    rwa: float
    thickness: float
    samples: Mask
    is_flat: bool
    """In water, Rwa piles up at its minimum; in hydrocarbon it only tails off."""


class Pool(NamedTuple):
    """The water that several legs agree on."""

    rwa: float
    low: float
    high: float
    legs: Mask


def lowest_level(rwa: Array, thickness: Array) -> Level | None:
    """The lowest level that 5 m of samples hold, or half of them if there is less than 10 m.

    A thinner streak of conductive rock is passed over. None if there is under 2 m in all.
    """
    if (total := float(thickness.sum())) < _THINNEST:
        return None
    log = np.log(rwa)
    order = np.argsort(log)
    ordered, below = log[order], np.concatenate([[0.0], np.cumsum(thickness[order])])
    ends = np.searchsorted(ordered, ordered + 2 * _BAND, side="right")
    held = below[ends] - below[:-1]
    first = int(np.argmax(held >= min(LEAST_LEG, total / 2, held.max())))
    last = ends[first]
    # Climb from the cluster's lower edge to its middle, where noise biases neither way.
    for _ in range(_CLIMBS + 1):
        level = ordered[(first + last - 1) // 2]
        first, last, beyond = np.searchsorted(ordered, level + _BAND * np.array([-1, 1, 3]))
    at_level, just_above = below[last] - below[first], below[beyond] - below[last]
    samples = np.abs(log - level) <= _BAND
    return Level(float(np.exp(level)), float(at_level), samples, bool(at_level > just_above))


def lowest_supported(rwa: Array, thickness: Array) -> Pool:
    """The legs at the lowest level that 20 m of rock supports, or a tenth of it all if more.

    Hydrocarbon only raises Rwa, so agreement is not enough: two oil legs agree too. Legs near
    that level are one water, each read with its own well's errors, so their geometric mean counts.
    A median would leave a few wells with the lowest of those readings.
    """
    weights = np.minimum(thickness, _SUPPORT)
    total = weights.sum()
    needed = max(min(_SUPPORT, total / 4), _SUPPORTING_SHARE * total)
    (floor,) = weighted_quantiles(rwa, weights, needed / total)
    legs = (rwa <= floor * SAME_WATER) & (rwa >= floor / SAME_WATER)
    mean = np.exp(np.average(np.log(rwa[legs]), weights=weights[legs]))
    return pooled(rwa, thickness, legs)._replace(rwa=float(mean))


def pooled(rwa: Array, thickness: Array, legs: Mask) -> Pool:
    """The median of some legs, with their 10th and 90th percentiles. None counts for over 20 m."""
    weights = np.minimum(thickness[legs], _SUPPORT)
    middle, low, high = weighted_quantiles(rwa[legs], weights, 0.5, 0.1, 0.9)
    return Pool(middle, low, high, legs)


def weighted_quantiles(values: Array, weights: Array, *shares: float) -> list[float]:
    """The least values at or below which these shares of the weight lie."""
    order = np.argsort(values, kind="stable")
    reached = np.cumsum(weights[order])
    places = np.searchsorted(reached, np.array(shares) * reached[-1] * (1 - 1e-9))
    return [float(value) for value in values[order][places]]
