"""Sorting one well's pressure tests into lines, by the most probable account of them.

An account says where a step or a new fluid begins, and which tests are stray. Its probability is
that of the tests with every pressure, gradient and the scatter integrated out, by Laplace's
method, so each line and each stray test has to earn its place. docs/pressures.md has the priors.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise, product
from math import erf, inf, lgamma, log, pi, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.science.arrays import Array
from lithoflow.science.estimates import MAD_TO_SD
from lithoflow.science.pressures import USUAL_SCATTER, likelihoods

_STEP, _NEW_FLUID = "step", "new fluid"
_STRAY_ODDS = 0.1
_STRAY_SIZE, _STEP_SIZE = 1.0, 2.0  # bar; the scales of Cauchy distributions
_HIGH_SHARE = 0.75  # of stray tests, since the mud's pressure is the higher
_CONTACT_SHARE = 0.8  # of changes of fluid; the others are at a barrier
_FEW = 30  # stations, of which a few faulty ones can widen the median
_SAME_DEPTH, _SAME_PRESSURE = 0.1, 0.1  # m, bar


class Sorting(NamedTuple):
    """Each test's line and whether it is stray, and each line's leg."""

    line: NDArray[np.intp]
    """For a stray test, the line that it lies beside."""
    is_stray: NDArray[np.bool_]
    legs: list[int]


class _Account(NamedTuple):
    cuts: tuple[tuple[int, str], ...] = ()
    """The first station of each line but the first, and what begins there."""
    strays: frozenset[int] = frozenset()


class _Sums(NamedTuple):
    """A line's stations: their means, and their sums of squares and products about those."""

    size: int
    first: float
    last: float
    z: float
    p: float
    zz: float
    zp: float
    pp: float
    labels: frozenset[str]


def at_stations(depth: Array, pressure: Array) -> tuple[Array, Array]:
    """Depths and pressures, with repeats that agree as one: they share their errors."""
    station = _stations(depth, pressure)
    counts = np.bincount(station)
    return np.bincount(station, depth) / counts, np.bincount(station, pressure) / counts


def _stations(depth: Array, pressure: Array) -> NDArray[np.intp]:
    moved = np.abs(np.diff(depth)) > _SAME_DEPTH
    return np.cumsum(np.r_[False, moved | (np.abs(np.diff(pressure)) > _SAME_PRESSURE)])


def sort_tests(
    depth: Array, pressure: Array, labels: Sequence[str | None] | None = None
) -> Sorting | None:
    """Sort tests, given in their order along the hole; None if they can form no line.

    Tests whose ``labels`` name different fluids are never given one gradient.
    """
    station = _stations(depth, pressure)
    named = {int(s): label for s, label in zip(station, labels or (), strict=False) if label}
    search = _Search(*at_stations(depth, pressure), named)
    if (best := search.best()) is None:
        return None
    line = np.searchsorted([at for at, _ in best.cuts], station, side="right")
    return Sorting(line, np.isin(station, list(best.strays)), _legs(best))


def _account(cuts: dict[int, str], strays: frozenset[int]) -> _Account:
    return _Account(tuple(sorted(cuts.items())), strays)


def _legs(account: _Account) -> list[int]:
    legs = [0]
    for _, kind in account.cuts:
        legs.append(legs[-1] + (kind == _NEW_FLUID))
    return legs


def _cauchy(value: float, scale: float) -> float:
    return scale / (pi * (scale**2 + value**2))


class _Search:
    """Climbs from account to better account, one change at a time."""

    def __init__(self, depth: Array, pressure: Array, labels: dict[int, str]) -> None:
        self.z, self.p, self.labels = depth.tolist(), pressure.tolist(), labels
        self.size = len(depth)
        self._sums = lru_cache(2**14)(self._sum)
        self._score = lru_cache(2**14)(self._log_probability)

    def best(self) -> _Account | None:
        """Several faults can hide each other in a wide scatter, so some climbs hold it narrow."""
        start, scatter = self._labelled(), self._local_scatter()
        if self._score(start, None) == -inf:
            return None
        narrow = [scatter, scatter / 3] if self.size <= _FEW else [scatter]
        starts = [start, *(self._climb(start, held) for held in narrow)]
        return self._likeliest([self._climb(each, None) for each in starts], None)

    def _likeliest(self, accounts: Sequence[_Account], scatter: float | None) -> _Account:
        return max(accounts, key=lambda account: self._score(account, scatter))

    def _labelled(self) -> _Account:
        """The plainest account that keeps the labels apart. A fluid at one depth is no line."""
        changes = [b for a, b in pairwise(self.labels) if self.labels[a] != self.labels[b]]
        runs = [range(a, b) for a, b in pairwise([0, *changes, self.size])]
        lines = [run for run in runs if self._sums(run.start, run.stop, frozenset())]
        strays = frozenset(at for run in runs if run not in lines for at in run)
        return _Account(tuple((run.start, _NEW_FLUID) for run in lines[1:]), strays)

    def _local_scatter(self) -> float:
        """From how far each station is off the line through its neighbours."""
        misses = []
        for (z0, z1, z2), (p0, p1, p2) in (
            (self.z[at : at + 3], self.p[at : at + 3]) for at in range(self.size - 2)
        ):
            share = (z1 - z0) / (z2 - z0) if z2 != z0 else 0.5
            misses.append(abs(p1 - p0 - share * (p2 - p0)) / sqrt(1 + share**2 + (1 - share) ** 2))
        return max(MAD_TO_SD * float(np.median(misses or [0])), USUAL_SCATTER / 2)

    def _climb(self, account: _Account, scatter: float | None) -> _Account:
        while True:
            best = self._likeliest([account, *self._near(account)], scatter)
            if best is account:
                return account
            account = best

    def _near(self, account: _Account) -> Iterator[_Account]:
        """With a test dropped or restored, or a cut added, changed, moved or removed."""
        cuts, strays, kinds = dict(account.cuts), account.strays, (_STEP, _NEW_FLUID)
        for at in range(self.size):
            yield _Account(account.cuts, strays ^ {at})
        for at, kind in product(range(1, self.size), kinds):
            yield _account(cuts | {at: kind}, strays)
            # A run of stray tests may be a line.
            for way in (range(at, self.size), range(at - 1, -1, -1)):
                end = next((other for other in way if other not in strays), way.stop)
                if run := frozenset(range(way.start, end, way.step)):
                    yield _account(cuts | {at: kind}, strays - run)
        edges = [0, *cuts, self.size]
        for before, cut, after in zip(edges, edges[1:], edges[2:], strict=False):
            rest = {at: kind for at, kind in cuts.items() if at != cut}
            # A short line may be no more than stray tests.
            for dropped in ((), range(before, cut), range(cut, after), [cut - 1], [cut]):
                yield _account(rest, strays.union(dropped))
            for at, kind in product(range(before + 1, after), kinds):
                yield _account(rest | {at: kind}, strays)
                if abs(at - cut) <= 2:
                    yield from (_account(rest | {at: kind}, strays ^ {s}) for s in (at - 1, at))
        for first, second in pairwise(cuts):
            rest = {at: kind for at, kind in cuts.items() if at not in (first, second)}
            yield _account(rest, strays.union(range(first, second)))

    def _sum(self, start: int, stop: int, strays: frozenset[int]) -> _Sums | None:
        kept = [at for at in range(start, stop) if at not in strays]
        z, p = [self.z[at] for at in kept], [self.p[at] for at in kept]
        if not kept or max(z) - min(z) <= _SAME_DEPTH:
            return None
        mean_z, mean_p = sum(z) / len(z), sum(p) / len(p)
        zz = zp = pp = 0.0
        for depth, pressure in zip(z, p, strict=True):
            zz += (depth - mean_z) ** 2
            zp += (depth - mean_z) * (pressure - mean_p)
            pp += (pressure - mean_p) ** 2
        labels = frozenset(self.labels[at] for at in kept if at in self.labels)
        return _Sums(len(kept), z[0], z[-1], mean_z, mean_p, zz, zp, pp, labels)

    def _log_probability(self, account: _Account, held: float | None) -> float:
        """Up to a constant. ``held`` is a scatter that is taken as known."""
        lines, strays = [], []
        for start, stop in pairwise([0, *(at for at, _ in account.cuts), self.size]):
            strays.append(own := frozenset(at for at in account.strays if start <= at < stop))
            if (line := self._sums(start, stop, own)) is None:
                return -inf
            lines.append(line)
        legs = _legs(account)
        zz, zp = [0.0] * (legs[-1] + 1), [0.0] * (legs[-1] + 1)
        labels: list[frozenset[str]] = [frozenset()] * len(zz)
        for line, leg in zip(lines, legs, strict=True):
            zz[leg] += line.zz
            zp[leg] += line.zp
            labels[leg] |= line.labels
        if any(len(each) > 1 for each in labels):
            return -inf
        gradients = [b / a for a, b in zip(zz, zp, strict=True)]
        squares = sum(line.pp for line in lines) - sum(map(float.__mul__, gradients, zp))
        freedom = self.size - len(account.strays) - len(lines) - len(zz)
        total, variance = _of_residuals(max(squares, 0), freedom, held)
        for gradient, spread in zip(gradients, zz, strict=True):
            prior = sum(likelihoods(gradient, sqrt(variance / spread)))
            total += log(prior + 1e-9) - log(spread) / 2
        for line, leg, own in zip(lines, legs, strays, strict=True):
            total -= log(line.size) / 2
            for at in own:
                miss = self.p[at] - line.p - gradients[leg] * (self.z[at] - line.z)
                share = _HIGH_SHARE if miss > 0 else 1 - _HIGH_SHARE
                total += log(_STRAY_ODDS * 2 * share * _cauchy(miss, _STRAY_SIZE))
        fitted = [(s, gradients[leg], zz[leg]) for s, leg in zip(lines, legs, strict=True)]
        for (_, kind), (a, b) in zip(account.cuts, pairwise(fitted), strict=True):
            total += log(_of_jump(kind, a, b, variance) / self.size)  # one of each kind is usual
        return total


def _of_residuals(squares: float, freedom: int, held: float | None) -> tuple[float, float]:
    """The log probability of the residuals, and their variance."""
    if held:
        return -freedom / 2 * log(2 * pi * held**2) - squares / (2 * held**2), held**2
    squares, half = squares + USUAL_SCATTER**2, (freedom + 1) / 2
    return lgamma(half) - half * log(pi * squares), squares / (freedom + 1)


def _of_jump(
    kind: str,
    first: tuple[_Sums, float, float],
    second: tuple[_Sums, float, float],
    variance: float,
) -> float:
    """The probability density of a line's pressure, given the line before it."""
    (a, slope_a, zz_a), (b, slope_b, zz_b) = first, second
    jumps = [b.p + slope_b * (z - b.z) - a.p - slope_a * (z - a.z) for z in (a.last, b.first)]
    barrier = _cauchy(sum(jumps) / 2, _STEP_SIZE)
    if kind == _STEP:
        return barrier
    contact = 0.0
    if jumps[1] - jumps[0] > 1e-9:  # the heavier fluid is the lower one
        z = (a.last + b.first) / 2
        leverage = 1 / a.size + 1 / b.size + (z - a.z) ** 2 / zz_a + (z - b.z) ** 2 / zz_b
        before, after = (erf(jump / sqrt(2 * variance * leverage)) for jump in jumps)
        contact = (after - before) / 2 / (jumps[1] - jumps[0])
    return _CONTACT_SHARE * contact + (1 - _CONTACT_SHARE) * barrier
