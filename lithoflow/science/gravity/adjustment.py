"""Station values and drift from repeated readings, by weighted least squares.

``reading = station's gravity + run's offset + run's drift(time)``, where a run is an unbroken
series of readings. Runs are joined through the stations that they share.

A station's gravity is the weighted mean of its corrected readings. So the stations are eliminated
first, and only the offsets and drift terms are solved for: the cost is linear in the readings.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lithoflow.science.arrays import Array, Mask
from lithoflow.science.estimates import MAD_TO_SD

Labels: TypeAlias = NDArray[np.int64]
"""Whole numbers from 0, with none left out."""

FEW_REPEATS = 3
"""With fewer degrees of freedom than this, the scatter says too little about the error."""

_FINEST = 0.001  # mGal; no borehole meter repeats better, however well a few readings agree
_OUTLYING = 3.0  # robust standard deviations, beyond which a reading loses weight


class Design(NamedTuple):
    """The unknowns on which each reading depends."""

    station: Labels
    terms: Array
    """A row for each reading, and a column for each unknown but the stations."""

    @property
    def freedom(self) -> int:
        """The readings less the unknowns."""
        return len(self.station) - int(self.station.max()) - 1 - int(self.terms.shape[1])

    def plus(self, terms: Array) -> "Design":
        """With more unknowns."""
        return Design(self.station, np.c_[self.terms, terms])


class Solver:
    """Weighted least squares for one design and one set of errors."""

    def __init__(self, design: Design, errors: Array) -> None:
        from scipy.sparse import csr_array

        self.design, self.errors = design, errors
        self.station_weight = np.bincount(design.station, errors**-2)
        self.share = errors**-2 / self.station_weight[design.station]
        self._mean = csr_array((self.share, (design.station, np.arange(len(errors)))))
        self.basis, self._triangle = np.linalg.qr(self.within(design.terms) / errors[:, None])

    def within(self, values: Array) -> Array:
        """Values less the weighted mean of their station's."""
        return np.asarray(values - np.asarray(self._mean @ values)[self.design.station])

    def solve(self, readings: Array) -> tuple[Array, Array, Array]:
        """The stations' gravity, the terms' coefficients, and the residuals."""
        projected = self.basis.T @ (self.within(readings) / self.errors)
        coefficients = np.asarray(np.linalg.solve(self._triangle, projected), float)
        corrected = readings - self.design.terms @ coefficients
        return self._mean @ corrected, coefficients, self.within(corrected)

    def redundancy(self) -> Array:
        """The share of an error in each reading that shows in its own residual."""
        return np.asarray(1 - self.share - np.sum(self.basis**2, axis=1))

    def covariance(self) -> tuple[Array, Array]:
        """The stations' covariance and the coefficients' variances, if the errors are right."""
        inverse = np.linalg.inv(self._triangle)
        shared = self._mean @ self.design.terms @ inverse
        return np.diag(1 / self.station_weight) + shared @ shared.T, np.sum(inverse**2, axis=1)


class Network(NamedTuple):
    """The equations of a survey."""

    design: Design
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
    coefficients: Array
    """Of the design's terms."""
    coefficients_sd: Array


def network(
    station: Labels, run: Labels, hours: Array, *, degree: int = 1, piece: float | None = None
) -> Network:
    """Equations with a drift of ``degree`` in each run, or one that bends every ``piece`` hours."""
    group = _groups(station, run)
    runs = range(run.max() + 1)
    datums = {run[group[station] == number].min() for number in np.unique(group)}
    offsets = [(number, run == number) for number in runs if number not in datums]
    drifts = [
        (order, number, np.where(run == number, term, 0.0))
        for number in runs
        for order, term in enumerate(_drift_terms(hours, hours[run == number], degree, piece))
    ]
    ordered = [*offsets, *(entry[1:] for entry in sorted(drifts, key=lambda entry: entry[:2]))]
    terms = np.array([term for _, term in ordered], float).reshape(-1, len(run)).T
    kept = determined(Design(station, terms))
    unresolved = {number for (number, _), known in zip(ordered, kept, strict=True) if not known}
    return Network(Design(station, terms[:, kept]), group, sorted(unresolved))


def determined(design: Design) -> Mask:
    """Which terms the readings can tell from the stations, and from the terms before them."""
    stations_only = Solver(design._replace(terms=design.terms[:, :0]), np.ones(len(design.station)))
    basis = stations_only.within(design.terms).T.copy()
    for number, term in enumerate(basis):
        term -= basis[:number] @ term @ basis[:number]
        length = np.linalg.norm(term)
        term *= 1 / length if length > 1e-6 else 0
    return np.asarray(basis.any(axis=1))


def adjust(net: Network, readings: Array, errors: Array, *, robust: bool = False) -> Adjustment:
    """Solve a network. ``errors`` are the readings' expected standard deviations.

    They set the relative weights. Their common size comes from the residuals, and is widened by
    Student's t so that 1.96 standard errors make a 95 % interval however few the repeats.
    """
    level, freedom = readings.mean(), net.design.freedom
    weight = (
        _robust_weights(net.design, readings - level, errors) if robust else np.ones_like(errors)
    )
    spread = errors / np.sqrt(weight)
    solver = Solver(net.design, spread)
    gravity, coefficients, residual = solver.solve(readings - level)
    ratio = float(np.sqrt(np.sum((residual / spread) ** 2) / freedom)) if freedom else np.nan
    covariance, variances = solver.covariance()
    for rows in (net.group == number for number in np.unique(net.group)):
        covariance[rows] -= covariance[rows].mean(axis=0)
        covariance[:, rows] -= covariance[:, rows].mean(axis=1, keepdims=True)
    scale = _error_scale(ratio, freedom, errors)
    return Adjustment(
        gravity=gravity + level,
        covariance=covariance * scale**2,
        drift=-net.design.terms @ coefficients,
        residual=residual,
        weight=weight,
        scatter=ratio * float(np.median(errors)),
        freedom=freedom,
        coefficients=coefficients,
        coefficients_sd=np.sqrt(variances) * scale,
    )


def running_totals(station: Labels, values: Array) -> Array:
    """For each reading, the sum of its station's values up to and including its own."""
    order = np.argsort(station, kind="stable")
    parts = np.split(values[order], np.cumsum(np.bincount(station))[:-1])
    totals = np.empty_like(values)
    totals[order] = np.concatenate([np.cumsum(part) for part in parts])
    return totals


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


def _robust_weights(design: Design, readings: Array, errors: Array) -> Array:
    """Weights that fall as the inverse square of a residual beyond three robust deviations."""
    redundancy = Solver(design, errors).redundancy()
    checked, weight = redundancy > 1e-6, np.ones(len(readings))
    if not checked.any():
        return weight
    for _ in range(50):
        *_, residual = Solver(design, errors / np.sqrt(weight)).solve(readings)
        size = np.abs(residual / errors)[checked] / redundancy[checked] ** 0.5
        limit = _OUTLYING * max(MAD_TO_SD * float(np.median(size)), least_scatter(errors))
        previous = weight.copy()
        weight[checked] = (limit / np.maximum(size, limit)) ** 2
        if np.allclose(weight, previous, rtol=1e-4, atol=0):
            break
    return weight
