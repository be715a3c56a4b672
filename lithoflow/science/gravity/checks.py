"""Finding what went wrong in a survey: steps and blunders, and Caton's reduced gravity."""

from typing import Literal, NamedTuple

import numpy as np

from lithoflow.science.arrays import Array
from lithoflow.science.gravity.adjustment import (
    FEW_REPEATS,
    Design,
    Labels,
    Solver,
    least_scatter,
    running_totals,
)

ROCK_DENSITIES = (1.0, 3.5)
"""From water to the densest common rock."""
WELL_DENSITIES = (1.5, 3.1)
"""A generic range for the median of a well. Feet taken for metres put any rock above it."""

_FALSE_ALARM = 0.02  # the chance of any finding in a faultless survey, at most
_AS_LIKELY = 9.0  # a rise in chi-squared within which another place explains the fault as well
_MOST_FAULTS = 6


class Fault(NamedTuple):
    """One value that is off by ``size`` mGal, or a step of that size from one value on."""

    kind: Literal["blunder", "step"]
    place: int
    size: float
    size_sd: float = np.nan


class _Trial(NamedTuple):
    """Each shape of fault, as one more unknown of an adjustment."""

    size: Array
    size_sd: Array
    rivals: list[int]
    """The best shape, and any that explain the residuals about as well."""
    significant: bool


def faults_in_repeats(design: Design, readings: Array, errors: Array) -> list[list[Fault]]:
    """The faults that repeats reveal, in readings that are in order of time.

    A blunder in each reading and a step before each are tried as one more unknown. The best is
    kept if its t statistic is significant, allowing for the number tried, and the search goes on.
    Repeats often cannot tell one fault from another, so each is a list of rivals, best first.
    """
    count = len(readings)
    rows = np.arange(count)[:, None]
    found: list[int] = []

    def trial(known: list[int]) -> _Trial:
        n = np.array(known, int)  # the blunders are numbered first, and then the steps
        shapes = np.where(n < count, rows == n, rows >= n - count)
        return _try_shapes(design.plus(shapes), readings, errors)

    most = min(_MOST_FAULTS, design.freedom - FEW_REPEATS)
    while len(found) < most and (latest := trial(found)).significant:
        found.append(latest.rivals[0])
    with_the_others = (trial([other for other in found if other != shape]) for shape in found)
    return [
        [Fault("blunder" if n < count else "step", n % count, size[n], sd[n]) for n in rivals]
        for size, sd, rivals, _ in with_the_others
    ]


def _try_shapes(design: Design, readings: Array, errors: Array) -> _Trial:
    from scipy.special import stdtrit

    solver = Solver(design, errors)
    residual = solver.solve(readings - readings.mean())[2] / errors
    pull = np.r_[residual / errors, _onward(residual / errors)]
    power = np.r_[solver.redundancy() / errors**2, _power_of_steps(solver)]
    power = np.where(testable := power > 1e-9 * power.max(), power, np.inf)
    size = pull / power
    gain = size * pull
    freedom = design.freedom - 1
    variance = max((residual @ residual - gain.max()) / freedom, least_scatter(errors) ** 2)
    loss = np.round((gain.max() - gain) / variance, 3)  # so that equals keep their order
    rivals = [n for n in np.argsort(loss, kind="stable").tolist() if loss[n] < _AS_LIKELY]
    limit = stdtrit(freedom, _FALSE_ALARM / 2 / testable.sum()) ** 2
    return _Trial(size, np.sqrt(variance / power), rivals, bool(gain.max() / variance > limit))


def _power_of_steps(solver: Solver) -> Array:
    """The chi-squared that a unit step before each reading would leave in the residuals.

    A station with the weight ``a`` before the step and ``b`` after it leaves ``a b / (a + b)``.
    Each reading changes that for its own station only, so a running sum gives every step's.
    """
    station, weight = solver.design.station, solver.errors**-2
    total, so_far = solver.station_weight[station], running_totals(station, weight)
    change = weight * (2 * so_far - weight - total) / total
    absorbed = np.sum(_onward(solver.basis / solver.errors[:, None]) ** 2, axis=1)
    return np.asarray(_onward(change) - absorbed)


def _onward(values: Array) -> Array:
    """The sum from each row to the last."""
    return np.cumsum(values[::-1], axis=0)[::-1]


def faults_in_densities(density: Array, density_sd: Array, sensitivity: Array) -> list[Fault]:
    """Stations that give densities no rock has. Interval ``i`` is from station ``i`` to the next.

    This finds what was read only once. A wrong station spoils the intervals on its two sides in
    opposite senses, and a step spoils one. Intervals that are not tied are NaN.
    """
    low, high = ROCK_DENSITIES
    impossible = (density < low - 3 * density_sd) | (density > high + 3 * density_sd)
    faults: dict[tuple[str, int], Fault] = {}
    for i in np.flatnonzero(impossible).tolist():
        near = density[max(i - 3, 0) : i + 4]
        possible = near[(near >= low) & (near <= high)]
        usual = np.median(possible) if len(possible) else (low + high) / 2
        excess = np.r_[0, np.nan_to_num((usual - density) * sensitivity), 0]
        above, own, below = excess[i : i + 3].tolist()
        _, fault = min(
            (abs(above) + abs(below), Fault("step", i + 1, own)),
            (abs(above + own) + abs(below), Fault("blunder", i, -own)),
            (abs(above) + abs(own + below), Fault("blunder", i + 1, own)),
        )
        faults.setdefault((fault.kind, fault.place), fault)
    return list(faults.values())


def reduced_gravity(depth: Array, gravity: Array, group: Labels) -> Array:
    """Caton's (1981) reduced gravity: what is left of each group after a straight line in depth.

    Against depth, the first, second and later visits to the stations give parallel curves if the
    meter only drifts. A skip or a misreading breaks the pattern.
    """
    reduced = np.empty(len(depth))
    for rows in (group == number for number in np.unique(group)):
        line = np.c_[np.ones(rows.sum()), depth[rows] - depth[rows].mean()]
        reduced[rows] = gravity[rows] - line @ np.linalg.lstsq(line, gravity[rows])[0]
    return reduced
