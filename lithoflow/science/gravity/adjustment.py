"""Station values and drift from repeated readings, by weighted least squares.

``reading = station's gravity + run's offset + run's drift(time)``, where a run is an unbroken
series of readings. Runs are joined through the stations that they share.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lithoflow.science.arrays import Array
from lithoflow.science.estimates import MAD_TO_SD

Labels: TypeAlias = NDArray[np.int64]
"""Whole numbers from 0, with none left out."""

FEW_REPEATS = 3
"""With fewer degrees of freedom than this, the scatter says too little about the error."""

_FINEST = 0.001  # mGal; no borehole meter repeats better, however well a few readings agree
_OUTLYING = 3.0  # robust standard deviations, beyond which a reading loses weight


class Network(NamedTuple):
    """The equations of a survey."""

    design: Array
    """A row for each reading. The columns are the stations, then offsets and drift terms."""
    group: Labels
    """For each station. Gravity differences are known only within a group."""
    unresolved: list[int]
    """The runs that have too few repeats for some term of their drift, which is taken as zero."""


class Adjustment(NamedTuple):
    """A solved network."""

    gravity: Array
    covariance: Array
    """Of the stations, each relative to the mean of its group."""
    drift: Array
    """The correction to add to each reading, the run's offset included."""
    residual: Array
    weight: Array
    """1, or less for a reading that the robust fit distrusts."""
    scatter: float
    """The standard deviation of a typical reading, from the residuals; NaN without repeats."""
    freedom: int


def network(
    station: Labels, run: Labels, hours: Array, *, degree: int = 1, piece: float | None = None
) -> Network:
    """Equations with a drift of ``degree`` in each run, or one that bends every ``piece`` hours."""
    group = _groups(station, run)
    runs = range(run.max() + 1)
    datums = {run[group[station] == number].min() for number in np.unique(group)}
    columns = [station == number for number in range(len(group))]
    columns += [run == number for number in runs if number not in datums]
    design = np.column_stack(columns).astype(float)
    basis, unresolved = np.linalg.qr(design)[0], set()
    terms = [
        (order, number, np.where(run == number, term, 0.0))
        for number in runs
        for order, term in enumerate(_drift_terms(hours, hours[run == number], degree, piece))
    ]
    for _, number, term in sorted(terms, key=lambda entry: entry[:2]):
        new = term - basis @ (basis.T @ term)
        if (length := np.linalg.norm(new)) > 1e-6:
            design, basis = np.c_[design, term], np.c_[basis, new / length]
        else:
            unresolved.add(number)
    return Network(design, group, sorted(unresolved))


def adjust(net: Network, readings: Array, errors: Array, *, robust: bool = False) -> Adjustment:
    """Solve a network. ``errors`` are the readings' expected standard deviations.

    They set the relative weights. Their common size comes from the residuals, and is widened by
    Student's t so that 1.96 standard errors make a 95 % interval however few the repeats.
    """
    level, count = readings.mean(), len(net.group)
    weight = (
        _robust_weights(net.design, readings - level, errors) if robust else np.ones_like(errors)
    )
    spread = errors / np.sqrt(weight)
    inverse = np.linalg.pinv(net.design / spread[:, None])
    solution = inverse @ ((readings - level) / spread)
    residual = readings - level - net.design @ solution
    freedom = net.design.shape[0] - net.design.shape[1]
    ratio = float(np.sqrt(np.sum((residual / spread) ** 2) / freedom)) if freedom else np.nan
    together = net.group[:, None] == net.group
    centred = inverse[:count] - together / together.sum(axis=1, keepdims=True) @ inverse[:count]
    return Adjustment(
        gravity=solution[:count] + level,
        covariance=centred @ centred.T * _error_scale(ratio, freedom, errors) ** 2,
        drift=-net.design[:, count:] @ solution[count:],
        residual=residual,
        weight=weight,
        scatter=ratio * float(np.median(errors)),
        freedom=freedom,
    )


def residual_maker(design: Array, errors: Array) -> Array:
    """The projection that turns ``readings / errors`` into ``residuals / errors``."""
    basis = np.linalg.qr(design / errors[:, None])[0]
    return np.asarray(np.eye(len(errors)) - basis @ basis.T)


def least_scatter(errors: Array) -> float:
    """The smallest scatter that is believed, as a multiple of ``errors``."""
    return min(1.0, _FINEST / float(np.median(errors)))


def _groups(station: Labels, run: Labels) -> Labels:
    group = np.arange(station.max() + 1)
    for number in np.unique(run):
        joined = group[station[run == number]]
        group[np.isin(group, joined)] = joined.min()
    return np.unique(group, return_inverse=True)[1]


def _drift_terms(hours: Array, own: Array, degree: int, piece: float | None) -> Iterator[Array]:
    length = float(np.ptp(own)) or 1.0
    elapsed = (hours - own.min()) / length
    yield from (elapsed**power for power in range(1, degree + 1))
    pieces = round(length / piece) if piece else 1
    yield from (np.maximum(elapsed - knot / pieces, 0) for knot in range(1, pieces))


def _error_scale(ratio: float, freedom: int, errors: Array) -> float:
    from scipy.special import ndtri, stdtrit

    if freedom < FEW_REPEATS:
        return float(np.fmax(ratio, 1.0))
    return max(ratio, least_scatter(errors)) * float(stdtrit(freedom, 0.975) / ndtri(0.975))


def _robust_weights(design: Array, readings: Array, errors: Array) -> Array:
    """Weights that fall as the inverse square of a residual beyond three robust deviations."""
    redundancy = np.diag(residual_maker(design, errors))
    checked, weight = redundancy > 1e-6, np.ones(len(readings))
    if not checked.any():
        return weight
    for _ in range(50):
        spread = errors / np.sqrt(weight)
        solution = np.linalg.lstsq(design / spread[:, None], readings / spread)[0]
        size = np.abs((readings - design @ solution) / errors)[checked] / redundancy[checked] ** 0.5
        limit = _OUTLYING * max(MAD_TO_SD * float(np.median(size)), least_scatter(errors))
        previous = weight.copy()
        weight[checked] = (limit / np.maximum(size, limit)) ** 2
        if np.allclose(weight, previous, rtol=1e-4, atol=0):
            break
    return weight
