"""Judging models on wells or depth blocks that they have not seen, and knowing their reach."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lithoflow.science.arrays import Array, Mask

COVERAGE = 0.8
"""The share of new samples that an interval is to hold."""

Folds: TypeAlias = NDArray[np.intp]
"""The fold of each sample, from 0."""


class Support(NamedTuple):
    """The region that a model's samples cover, in the space of its terms."""

    low: Array
    high: Array
    centre: Array
    whitening: Array
    reach: float

    def excludes(self, terms: Array) -> Mask:
        """Where a term is outside its range, or their combination is beyond every sample."""
        margin = 1e-9 * (self.high - self.low)
        outside = ((terms < self.low - margin) | (terms > self.high + margin)).any(axis=1)
        return np.asarray(outside | (self.distance(terms) > self.reach * (1 + 1e-9)))

    def distance(self, terms: Array) -> Array:
        """From the centre, in proportion to Mahalanobis's distance."""
        return np.asarray(np.linalg.norm((terms - self.centre) @ self.whitening, axis=1))


def support(terms: Array) -> Support:
    """The region covered by the rows of `terms`, which must not be singular."""
    centre = terms.mean(axis=0)
    whitening = np.linalg.inv(np.linalg.qr(terms - centre, mode="r"))
    reach = np.linalg.norm((terms - centre) @ whitening, axis=1).max()
    return Support(terms.min(axis=0), terms.max(axis=0), centre, whitening, float(reach))


def blocks(size: int, count: int) -> Folds:
    """`count` contiguous folds of nearly equal size. Neighbours are too alike to shuffle."""
    parts = np.array_split(np.arange(size), count)
    return np.repeat(np.arange(count), [len(part) for part in parts])


def whole_groups(groups: Folds, most: int) -> Folds:
    """A fold for each group, such as a well; beyond `most` folds, groups share them in turn."""
    return np.unique(groups, return_inverse=True)[1] % most


def choose(errors: Sequence[Array], folds: Folds) -> int:
    """Which model to use, given each one's errors on samples left out, the preferred one first.

    It is the first whose mean square is within one standard error, across folds, of the least.
    A smaller lead than that is mostly luck, and does not carry over to other rock.
    """
    squares = [float(np.mean(error**2)) for error in errors]
    of_folds = np.bincount(folds, errors[int(np.argmin(squares))] ** 2) / np.bincount(folds)
    bar = min(squares) + of_folds.std(ddof=1) / np.sqrt(len(of_folds)) + 1e-18
    return next(index for index, square in enumerate(squares) if square <= bar)


def rms(errors: Array) -> float:
    """The root of the mean square."""
    return float(np.sqrt(np.mean(errors**2)))


def by_fold(answer: Callable[[Mask], Array], folds: Folds) -> Array:
    """Each sample's value, found without its fold.

    `answer` is told which samples it may learn from, and gives a row for each of the others.
    """
    rows = np.concatenate([answer(folds != fold) for fold in np.unique(folds)])
    return rows[np.argsort(np.argsort(folds, kind="stable"))]
