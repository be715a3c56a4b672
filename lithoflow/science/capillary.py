"""Capillary pressure curves of plugs: corrections, pore throats, and the laws fitted to them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from lithoflow.science.arrays import Array, Values

MERCURY = 367.0
"""Sigma cos theta of mercury and air, in mN/m: 480 mN/m at 140 degrees."""

_PASCALS_PER_PSI = 6894.757
_PLATEAU_WIDTH = 0.3  # decades of pressure
_PLATEAU_SLOPE = 0.05  # of the pore volume in a decade
_MOST_CLOSURE = 0.15  # of the pore volume

_G_RANGE = (0.01, 5.0)
_MOST_VOLUME = 2.0  # the hyperbola's asymptote lies beyond the pore volume where G is large
_POINTS_FOR_TWO = 15
_PEAK_WIDTH = 0.4  # decades, over which the throats' distribution is smoothed
_LEAST_PEAK = 0.05  # of the pore volume in a decade, above the valley beside it
_PEAK_OF_NOISE = 20  # how high noise can make one, in standard deviations of the saturation


class PoreSystem(NamedTuple):
    """One of Thomeer's hyperbolas. ``volume`` is its asymptote, as a share of the pore volume."""

    entry: float
    g: float
    volume: float


class PowerLaw(NamedTuple):
    """The parameters of `brooks_corey`."""

    entry: float
    exponent: float
    swirr: float


def throat_radius(pressure: Values, *, sigma_cos_theta: Values) -> Array:
    """``r = 2 sigma cos theta / Pc`` (Washburn 1921), in micrometres from psi and mN/m."""
    return np.asarray(2e3 * sigma_cos_theta / (pressure * _PASCALS_PER_PSI))


def closure(pressure: Array, intruded: Array) -> float:
    """The mercury that only filled a plug's rough surface, as a share of the pore volume.

    It is the level of the flattest stretch before the pores are entered, and 0 if no stretch is
    flat. A curve that stays at 0 for a while has been corrected already, and gives 0.
    """
    x = np.log10(pressure)
    ahead = np.interp(x + _PLATEAU_WIDTH, x, intruded, right=np.inf)
    slope = np.where(ahead <= _MOST_CLOSURE, np.abs(ahead - intruded) / _PLATEAU_WIDTH, np.inf)
    flattest = int(np.argmin(slope))
    return max(float(intruded[flattest]), 0.0) if slope[flattest] < _PLATEAU_SLOPE else 0.0


def inlet_saturation(
    pressure: Array, average: Array, *, radius_ratio: float = 1.0
) -> tuple[Array, Array]:
    """Pressures, and the saturations that go with them, from a centrifuge's average saturations.

    ``pressure`` is the inlet's. Pc falls to 0 at the outlet, and the share of the plug where it is
    below x times the inlet's is ``x (1 + R) / (1 + sqrt(1 - (1 - R**2) x))``. R is the inlet's
    distance from the axis over the outlet's. Each step of pressure gives one saturation, at its
    geometric middle. With R of 1 this is Hassler and Brunner's (1945) ``d(Pc average) / dPc``.
    """
    x = np.minimum(pressure / pressure[:, None], 1)
    below = x * (1 + radius_ratio) / (1 + np.sqrt(1 - (1 - radius_ratio**2) * x))
    by_step = np.linalg.solve(np.diff(below, prepend=0), average)
    return np.sqrt(pressure[1:] * pressure[:-1]), np.asarray(by_step[1:], dtype=float)


def thomeer(pressure: Values, *, entry: Values, g: Values, volume: Values) -> Array:
    """Mercury in one pore system: ``volume exp(-g / log10(Pc / entry))`` (Thomeer 1960).

    It is 0 up to the entry pressure, and in the unit of ``volume`` above it.
    """
    return np.asarray(volume * np.exp(-g / np.maximum(np.log10(pressure / entry), 1e-12)))


def thomeer_permeability(*, entry: Values, g: Values, bulk_volume: Values) -> Array:
    """``k = 3.8068 g**-1.3334 (100 bulk_volume / entry)**2`` in mD (Thomeer 1983).

    The values are those of the system with the largest throats: ``entry`` in psi of mercury, and
    ``bulk_volume`` as a fraction of the rock.
    """
    return np.asarray(3.8068 * g**-1.3334 * (100 * bulk_volume / entry) ** 2)


def brooks_corey(pressure: Values, *, entry: Values, exponent: Values, swirr: Values) -> Array:
    """``Sw = swirr + (1 - swirr) min(1, (entry / Pc)**exponent)`` (Brooks and Corey 1964)."""
    return np.asarray(swirr + (1 - swirr) * np.minimum(1, entry / pressure) ** exponent)


def intruded_by(systems: Sequence[PoreSystem], pressure: Array) -> Array:
    """The non-wetting saturation of all of a plug's pore systems."""
    return np.asarray(sum(thomeer(pressure, **system._asdict()) for system in systems))


def rms(errors: Array) -> float:
    """The root of the mean square."""
    return float(np.sqrt(np.mean(errors**2)))


def fit_thomeer(pressure: Array, intruded: Array, count: int | None = None) -> list[PoreSystem]:
    """One or two pore systems by least squares in saturation, the largest throats first.

    Without ``count``, there are two if the distribution of throats has two peaks. The misfit is
    no guide: a second hyperbola nearly always lowers it, by mending the shape of the first.
    """
    if count == 1 or len(pressure) < _POINTS_FOR_TWO:
        count, between = 1, None
    else:
        between = _between_peaks(np.log10(pressure), intruded)
    low, high = np.log10(pressure[0]) - 1, np.log10(pressure[-1])
    ranges = [(low, high)] * (count or 1) if between is None else [(low, between), (between, high)]
    return _fit_systems(pressure, intruded, ranges)


def _between_peaks(x: Array, intruded: Array) -> float | None:
    """Midway between the two chief peaks of ``d intruded / dx``, if there is a second."""
    at, half = np.arange(x[0], x[-1], 0.05), _PEAK_WIDTH / 2
    slope = (np.interp(at + half, x, intruded) - np.interp(at - half, x, intruded)) / _PEAK_WIDTH
    noise = np.median(np.abs(np.diff(intruded, 3))) / 3  # 0.67 sqrt(20), for third differences
    first = int(np.argmax(slope))
    lowest_to_left = np.minimum.accumulate(slope)
    lowest_to_right = np.minimum.accumulate(slope[::-1])[::-1]
    outer = np.concatenate([lowest_to_left[:first], lowest_to_right[first:]])
    valleys = np.minimum.accumulate(slope[first::-1])[:0:-1], np.minimum.accumulate(slope[first:])
    # This is scipy.signal's prominence, which is slow to import.
    prominence = slope - np.maximum(outer, np.concatenate(valleys))
    if prominence.max() < max(_LEAST_PEAK, _PEAK_OF_NOISE * noise):
        return None
    return float(at[first] + at[np.argmax(prominence)]) / 2


def _fit_systems(
    pressure: Array, intruded: Array, ranges: list[tuple[float, float]]
) -> list[PoreSystem]:
    """One for each range of log10 entry pressure. With many minima, it starts from a grid."""
    low, high = ranges[0][0], ranges[-1][1]
    grid = np.meshgrid(np.linspace(low, high, 42)[1:], np.geomspace(0.04, 2.5, 7))
    log_entry, g = (values.ravel() for values in grid)
    shapes = thomeer(pressure, entry=10 ** log_entry[:, None], g=g[:, None], volume=1.0)
    gram, along = shapes @ shapes.T + 1e-9 * np.eye(len(g)), shapes @ intruded
    choices = (np.flatnonzero((first <= log_entry) & (log_entry <= last)) for first, last in ranges)
    picks = np.column_stack([each.ravel() for each in np.meshgrid(*choices)])
    picks = picks[(np.diff(picks) != 0).all(axis=1)]
    volumes = np.linalg.solve(gram[picks[:, :, None], picks[:, None]], along[picks, None])[..., 0]
    is_possible = ((volumes >= 0) & (volumes <= _MOST_VOLUME)).all(axis=1)
    best = np.argmax(np.where(is_possible, (volumes * along[picks]).sum(axis=1), -np.inf))

    def systems(values: Array) -> list[PoreSystem]:
        return sorted(PoreSystem(10**x, g, v) for x, g, v in values.reshape(-1, 3).tolist())

    found = _least_squares(
        lambda values: intruded_by(systems(values), pressure) - intruded,
        np.column_stack([log_entry[picks[best]], g[picks[best]], volumes[best]]).ravel(),
        [bound for first, _ in ranges for bound in (first, _G_RANGE[0], 0)],
        [bound for _, last in ranges for bound in (last, _G_RANGE[1], _MOST_VOLUME)],
    )
    return systems(found)


def fit_brooks_corey(pressure: Array, sw: Array, weights: Values = 1.0) -> PowerLaw:
    """The law by least squares in saturation. With J as the pressure, it is Leverett's function."""
    low, high = np.log10(pressure.min()) - 2, np.log10(pressure.max())

    def errors(values: Array) -> Array:
        law = brooks_corey(pressure, entry=10 ** values[0], exponent=values[1], swirr=values[2])
        return np.asarray(np.sqrt(weights) * (law - sw))

    starts = (
        np.array([x, exponent, 0.8 * sw.min()])
        for x in np.linspace(low, high, 30)
        for exponent in (0.3, 1.0)
    )
    start = min(starts, key=lambda values: rms(errors(values)))
    x, exponent, swirr = _least_squares(errors, start, [low, 0.02, 0], [high, 10, 1]).tolist()
    return PowerLaw(10**x, exponent, round(swirr, 6))


def _least_squares(
    errors: Callable[[Array], Array], start: Array, low: list[float], high: list[float]
) -> Array:
    from scipy.optimize import least_squares

    return np.asarray(least_squares(errors, np.clip(start, low, high), bounds=(low, high)).x)
