"""Non-negative volumes from logs that mix linearly, at all depths together.

`responses` has a row for each log and a column for each component. `readings` has a row for each
log and a column for each depth. Volumes have a row for each component.

All depths share one matrix, so for each set of components that are present, the least-squares
volumes are one small linear map of the readings. Depths move between sets by principal pivoting
until no volume is negative and no absent component would come in with a positive one.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from lithoflow.science.arrays import Array, Mask

__all__ = ["constrained", "nnls"]

MAX_COMPONENTS = 10
"""The maps of all sets are made beforehand, and their number doubles with each component."""

_SINGULAR = 1e-10  # of the largest singular value
_NEGLIGIBLE = 1e-11  # a volume
_BLOCK_PIVOTS = 12  # iterations in which several components may leave a set at once
_BLOCK = 32_768  # depths; a block's arrays stay in the processor's cache


def nnls(responses: Array, readings: Array) -> Array:
    """Volumes by unweighted non-negative least squares, with one more row for their sum.

    Equation::

        V = argmin(sum((responses @ V - readings)**2) + (sum(V) - 1)**2), with V >= 0

    It holds for logs that mix linearly. The log with the largest numbers dominates, so the result
    depends on the units, and the volumes need not sum to 1. Missing logs are treated as in
    `constrained`.

    Args:
        responses: What each log (row) reads in each component (column), in the log's unit. There
            are 10 components at most.
        readings: Each log (row) at each depth (column), in the log's unit.

    Returns:
        The volume of each component (row) at each depth (column), as a fraction.

    Source: Borges and Martins (2012), equation 7.
    """
    return _invert(responses, readings, exact_sum=False)


def constrained(responses: Array, readings: Array, *, uncertainties: Array) -> Array:
    """The non-negative volumes that sum to 1 and best fit each log over its uncertainty.

    Equation::

        V = argmin(sum(((responses @ V - readings) / uncertainties)**2)), with V >= 0, sum(V) = 1

    It holds for logs that mix linearly. Where logs are missing the rest are used, if they determine
    as much as all would; else the volumes are NaN. If even all the logs leave the model
    undetermined, this is one of the equally good answers.

    Args:
        responses: What each log (row) reads in each component (column), in the log's unit. There
            are 10 components at most.
        readings: Each log (row) at each depth (column), in the log's unit.
        uncertainties: The standard deviation of each log, in the log's unit.

    Returns:
        The volume of each component (row) at each depth (column), as a fraction.

    Source: Borges and Martins (2012), with weights and an exact sum added here.
    """
    scale = uncertainties[:, None]
    return _invert(responses / scale, readings / scale, exact_sum=True)


def rank(responses: Array) -> int:
    """How many components these logs determine, with the help of the sum of 1."""
    differences = responses - responses[:, :1]
    size = np.abs(differences).max(axis=1, keepdims=True)
    return 1 + int(_ranks(differences / np.where(size > 0, size, 1))) if len(responses) else 1


def confusions(responses: Array, *, uncertainties: Array, limit: float) -> tuple[Mask, float]:
    """Which components' volumes have a standard deviation above `limit`, and the largest one.

    It is infinite if some trade between components changes no log at all. The bounds of 0 and 1
    are not counted, so this is the doubt in rock that has every component.
    """
    count = responses.shape[1]
    trades = np.linalg.svd(np.ones((1, count)))[2][1:]  # the changes that keep the sum
    _, found, directions = np.linalg.svd(responses / uncertainties[:, None] @ trades.T)
    strengths = np.pad(found, (0, count - 1 - len(found)))
    shares = directions @ trades
    seen = strengths > _SINGULAR * max(strengths.max(), 1.0)
    deviations = np.linalg.norm(shares[seen] / strengths[seen, None], axis=0)
    deviations[np.linalg.norm(shares[~seen], axis=0) > 1e-6] = np.inf
    return deviations > limit, float(deviations.max())


def misfit(readings: Array, reconstructed: Array, *, uncertainties: Array) -> Array:
    """The root mean square of the logs' residuals, each over its uncertainty. Near 1 is noise."""
    squares = ((readings - reconstructed) / uncertainties[:, None]) ** 2
    counts = np.isfinite(squares).sum(axis=0)
    result: Array = np.sqrt(np.nansum(squares, axis=0) / np.where(counts > 0, counts, np.nan))
    return result


def _invert(responses: Array, readings: Array, *, exact_sum: bool) -> Array:
    if responses.shape[1] > MAX_COMPONENTS:
        raise ValueError(f"a model can have {MAX_COMPONENTS} components at most")
    known = np.isfinite(readings)
    if known.all():
        return _solve(responses, readings, exact_sum)
    volumes = np.full((responses.shape[1], readings.shape[1]), np.nan)
    full_rank, waiting = rank(responses), np.asarray(known.any(axis=0))
    while waiting.any():
        logs = known[:, waiting.argmax()]
        depths = np.flatnonzero((known == logs[:, None]).all(axis=0))
        waiting[depths] = False
        if rank(responses[logs]) == full_rank:
            volumes[:, depths] = _solve(responses[logs], readings[logs].take(depths, 1), exact_sum)
    return volumes


def _solve(responses: Array, readings: Array, exact_sum: bool) -> Array:
    """Volumes from readings of which none is missing."""
    maps, start = _pivot_maps(responses, exact_sum)
    volumes = np.empty((responses.shape[1], readings.shape[1]))
    block = _BLOCK * max(1, len(maps) // 64)  # many sets need many depths to be worth a visit
    for first in range(0, readings.shape[1], block):
        part = readings[:, first : first + block]
        with_unity = np.vstack([part, np.ones(part.shape[1])])
        volumes[:, first : first + block] = _pivot(maps, start, with_unity)
    return volumes


def _pivot_maps(responses: Array, exact_sum: bool) -> tuple[Array, int]:
    """For each set, numbered by its bits, a map whose results are all positive at the optimum.

    A member's row gives its volume. Any other's gives minus the volume that it would have if it
    joined, or 0 if it adds nothing to the members. So sets stay independent even in a
    rank-deficient model, given an independent one to start from, which is returned too.
    """
    components = np.arange(responses.shape[1])
    sets = np.arange(2 ** len(components))
    members = (sets[:, None] >> components) & 1 == 1
    solve = _maps_with_exact_sum if exact_sum else _maps_with_unity_row
    maps, ranks = solve(responses, members)
    independent = ranks == members.sum(axis=1)
    joined = sets[:, None] | 1 << components
    signs = np.where(independent[joined], np.where(members, 1.0, -1.0), 0.0)
    return maps[joined, components] * signs[..., None], int(
        np.argmax(np.where(independent, ranks, 0))
    )


def _maps_with_unity_row(responses: Array, members: Mask) -> tuple[Array, NDArray[np.intp]]:
    matrices = np.vstack([responses, np.ones(members.shape[1])]) * members[:, None, :]
    return np.linalg.pinv(matrices, _SINGULAR), _ranks(matrices)


def _maps_with_exact_sum(responses: Array, members: Mask) -> tuple[Array, NDArray[np.intp]]:
    """The first member takes whatever the others leave, so the rest is unconstrained."""
    first = members.argmax(axis=1)
    origin = responses.T[first][..., None]
    matrices = (responses - origin) * members[:, None, :]
    inverses = np.linalg.pinv(matrices, _SINGULAR)
    maps = np.concatenate([inverses, -inverses @ origin], axis=2)
    unity = np.eye(maps.shape[2])[-1]
    maps[np.arange(len(maps)), first] += unity - maps.sum(axis=1)
    return maps, _ranks(matrices) + 1


def _ranks(matrices: Array) -> NDArray[np.intp]:
    strengths = np.linalg.svd(matrices, compute_uv=False)
    return np.asarray(np.sum(strengths > _SINGULAR * strengths[..., :1], axis=-1))


def _pivot(maps: Array, start: int, readings: Array) -> Array:
    """Move each depth from set to set until it is solved. `readings` end in a row of ones."""
    count, size = maps.shape[1], readings.shape[1]
    bits = (1 << np.arange(count, dtype=np.uint16))[:, None]
    depths, sets = np.arange(size), np.full(size, start, np.uint16)
    # Every iteration's results are kept, and each depth remembers where its final one is.
    history, offset, final = [np.full((count, 1), np.nan)], 1, np.zeros(size, np.intp)
    final_sets = sets.copy()
    while len(depths) and len(history) < _BLOCK_PIVOTS + len(maps):
        history.append(results := _apply(maps, sets, readings))
        # Here and below, a product with a mask is faster than np.where.
        wrong = np.bitwise_or.reduce((results < -_NEGLIGIBLE) * bits, axis=0)
        solved = np.flatnonzero(wrong == 0)
        final[depths[solved]], final_sets[depths[solved]] = offset + solved, sets[solved]
        offset += len(depths)
        sets = sets ^ _flips(sets, wrong, several=len(history) < _BLOCK_PIVOTS)
        going = np.flatnonzero(wrong)
        going = going[np.argsort(sets[going], kind="stable")]
        depths, sets, readings = depths[going], sets[going], readings.take(going, axis=1)
    volumes: Array = np.hstack(history).take(final, axis=1)
    np.maximum(volumes, 0, out=volumes)
    volumes *= (final_sets & bits) != 0
    return volumes


def _apply(maps: Array, sets: NDArray[np.uint16], readings: Array) -> Array:
    """Each depth's own map of its readings. `sets` are sorted."""
    results = np.empty((maps.shape[1], len(sets)))
    edges = [0, *(np.flatnonzero(sets[1:] != sets[:-1]) + 1).tolist(), len(sets)]
    for first, last in pairwise(edges):
        np.matmul(maps[sets[first]], readings[:, first:last], out=results[:, first:last])
    return results


def _flips(
    sets: NDArray[np.uint16], wrong: NDArray[np.uint16], several: bool
) -> NDArray[np.uint16]:
    """The components that leave or join each set.

    Dropping every negative volume at once is fast but can cycle. Flipping only the first wrong
    component (Murty's rule) cannot.
    """
    first, negative = wrong & -wrong, wrong & sets
    return np.where(negative == 0, first, negative) if several else first
