"""Fitting a saturation-height function, and the free water level, to log saturation."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.science import saturation_height
from lithoflow.science.arrays import Array, Mask

HYDROCARBON = 0.65
"""The log saturation below which rock is taken to hold hydrocarbon."""
SEARCHED = 300.0
"""How far below the deepest sample a level is looked for, in m."""
NOISE = 0.05
"""That of log saturation. A larger misfit counts by its size and not by its square."""

_REACH = 10.0  # m below the deepest sample, within which the wells can place a level
_BED = 3.0  # m of rock that count as one independent reading
_CHI_SQUARE = 1.64  # of an 80 % interval
# Of log10(a) at the median sample, b and swirr.
_LOWEST, _HIGHEST = np.array([-4.0, -3.0, 0.0]), np.array([1.0, -0.01, 0.8])


class Function(NamedTuple):
    """The coefficients of a function. Cuddy's has no ``swirr``."""

    a: float | Array
    b: float | Array
    swirr: float | Array = np.nan


class Rock(NamedTuple):
    """All that a function reads, at each of some depths."""

    tvdss: Array
    level: Array
    """The TVDSS of free water; NaN where it has yet to be fitted."""
    porosity: Array
    """The porosity that the function is written for."""
    phie: Array
    j_per_metre: Array
    """Leverett's J one metre above the level; NaN for Cuddy's function."""

    def at(self, rows: Mask) -> "Rock":
        """Some of the depths."""
        return Rock(*(values[rows] for values in self))

    def with_level(self, level: float) -> "Rock":
        """The same, with a level wherever there was none."""
        return self._replace(level=np.where(np.isnan(self.level), level, self.level))

    def saturation(self, function: Function) -> Array:
        """Sw of the effective porosity, which holds all the hydrocarbon. It can be negative."""
        height, (a, b, swirr) = self.level - self.tvdss, function
        sw = saturation_height.leverett(height * self.j_per_metre, a=a, b=b, swirr=swirr)
        if np.any(is_cuddy := np.isnan(swirr)):
            sw = np.where(is_cuddy, saturation_height.cuddy(height, self.porosity, a=a, b=b), sw)
        return np.where(self.phie <= 0, 1 + 0 * height, 1 - (1 - sw) * self.porosity / self.phie)


class Level(NamedTuple):
    """A fitted free water level, and its 80 % interval. An end that is not known is NaN."""

    value: float = np.nan
    low: float = np.nan
    high: float = np.nan

    @property
    def is_bound(self) -> bool:
        """Whether the samples limit it from one side only."""
        return bool(np.isnan(self.low) != np.isnan(self.high))


def one_for_each_level(
    tvdss: Array, most: int, finest: float = 0.25
) -> tuple[NDArray[np.intp], float]:
    """The indices of one sample in each slice of vertical depth, and the slices' thickness.

    A horizontal well thus counts by the height that it crosses, and not by its length.
    """
    step = float(np.median(np.abs(np.diff(tvdss)))) if len(tvdss) > 1 else 0.0
    thickness = max(finest, step, float(np.ptp(tvdss)) / most)
    slices = np.floor(tvdss / thickness)
    _, first, counts = np.unique(np.sort(slices), return_index=True, return_counts=True)
    return np.argsort(slices, kind="stable")[first + counts // 2], thickness


def fit(
    rock: Rock, sw: Array, thickness: Array, method: str | Function, *, interval: bool = False
) -> tuple[Function, Level]:
    """Fit "leverett" or "cuddy", or keep a given function; and fit any level that is missing.

    Where the samples do not place the level, it is put at its bound: the deepest hydrocarbon or,
    if there is none, the shallowest sample. The other end of its interval is then NaN.
    """

    @cache
    def at(level: float) -> tuple[float, Function]:
        placed = rock.with_level(level)
        found = _coefficients(placed, sw, thickness, method) if isinstance(method, str) else method
        return float(np.sum(_residuals(placed, sw, thickness, found) ** 2)), found

    level = Level()
    if (free := np.isnan(rock.level)).any():
        beds = max(thickness[free].sum() / _BED, 1.0)
        share = thickness[free].sum() / thickness.sum()
        slack = 1 + share * _CHI_SQUARE / beds
        level = _level(lambda level: at(level)[0], rock.tvdss[free], sw[free], slack, interval)
    return at(level.value)[1], level


def _level(
    misfit: Callable[[float], float], tvdss: Array, sw: Array, slack: float, interval: bool
) -> Level:
    from scipy.optimize import brentq, minimize_scalar

    top, base = float(tvdss.min()), float(tvdss.max())
    if not len(held := tvdss[sw < HYDROCARBON]):
        return Level(round(top, 1), high=round(top, 1))
    trials = np.append(np.linspace(top, base, 12), base + np.array([_REACH, 30, 100, SEARCHED]))
    best = int(np.argmin([misfit(level) for level in trials]))
    around = trials[max(best - 1, 0)], trials[min(best + 1, len(trials) - 1)]
    closer = minimize_scalar(misfit, bounds=around, method="bounded", options={"xatol": 0.1}).x
    value = round(float(min(closer, trials[best], key=misfit)), 1)
    most = slack * misfit(value)
    if value > base + _REACH or misfit(trials[-1]) <= most:
        bound = round(float(held.max()), 1)
        return Level(bound, low=bound)
    if not interval:
        return Level(value)
    ends = []
    for side in (trials[trials < value][::-1], trials[trials > value]):
        inside = [level for level in side if misfit(level) <= most]
        last = inside[-1] if inside else value
        beyond = side[np.abs(side - value) > abs(last - value)]
        if len(beyond):
            last = brentq(lambda level: misfit(level) - most, last, beyond[0], xtol=0.1)
        ends.append(round(float(last), 1))
    return Level(value, *ends)


def _coefficients(rock: Rock, sw: Array, thickness: Array, method: str) -> Function:
    from scipy.optimize import least_squares

    is_cuddy = method == "cuddy"
    x = (rock.level - rock.tvdss) * (1 if is_cuddy else rock.j_per_metre)
    used, count = x > 0, 2 if is_cuddy else 3
    if used.sum() < count:
        return Function(1.0, -1.0, np.nan if is_cuddy else 0.0)
    rock, sw, thickness, middle = rock.at(used), sw[used], thickness[used], np.median(x[used])
    lowest, span = _LOWEST[:count], (_HIGHEST - _LOWEST)[:count]

    def function(angles: Array) -> Function:
        # The sine keeps each within its range, for a solver that is far quicker without bounds.
        log_a, b, *swirr = lowest + span * (1 + np.sin(angles)) / 2
        return Function(10**log_a / middle**b, b, *swirr)

    def residuals(angles: Array) -> Array:
        return _residuals(rock, sw, thickness, function(angles))

    typical = max(float(np.median(sw * rock.porosity if is_cuddy else sw)), 0.01)
    start = np.array([np.log10(0.7 * typical), -0.5, 0.2 * typical])[:count]
    angles = least_squares(
        residuals,
        np.arcsin(2 * (start - lowest) / span - 1),
        method="lm",
        x_scale="jac",
        ftol=1e-5,
        max_nfev=100,
    ).x
    a, b, swirr = map(float, function(angles))
    return Function(float(f"{a:.4g}"), round(b, 4), round(swirr, 3))


def _residuals(rock: Rock, sw: Array, thickness: Array, function: Function) -> Array:
    """Their squares add up to the pseudo-Huber loss, which a swept bed does not dominate."""
    error = (np.maximum(rock.saturation(function), 0) - sw) / NOISE
    return np.asarray(error * np.sqrt(thickness / (1 + np.sqrt(1 + error**2))))
