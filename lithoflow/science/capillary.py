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
_GOOD_ENOUGH = 0.01  # rms in saturation
_LEAST_SHARE = 0.1
_LEAST_APART = 0.5  # decades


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

    Without ``count``, a second system must halve a misfit of over 0.01, each must hold a tenth of
    the mercury, and their entry pressures must be half a decade apart. A test of significance
    would nearly always take two, since the errors along a curve are not independent.
    """
    one = _fit_systems(pressure, intruded, 1)
    misfit = rms(intruded_by(one, pressure) - intruded)
    if count == 1 or len(pressure) < _POINTS_FOR_TWO or (not count and misfit < _GOOD_ENOUGH):
        return one
    two = _fit_systems(pressure, intruded, 2)
    held = [float(intruded_by([system], pressure[-1:])[0]) for system in two]
    is_evident = (
        rms(intruded_by(two, pressure) - intruded) < misfit / 2
        and min(held) > _LEAST_SHARE * sum(held)
        and np.log10(two[1].entry / two[0].entry) > _LEAST_APART
    )
    return two if count or is_evident else one


def _fit_systems(pressure: Array, intruded: Array, count: int) -> list[PoreSystem]:
    """The misfit has many minima, so the search starts from the best of a grid."""
    low, high = np.log10(pressure[0]) - 1, np.log10(pressure[-1])
    grid = np.meshgrid(np.linspace(low, high, 42)[1:-1], np.geomspace(0.04, 2.5, 7))
    log_entry, g = (values.ravel() for values in grid)
    shapes = thomeer(pressure, entry=10 ** log_entry[:, None], g=g[:, None], volume=1.0)
    gram, along = shapes @ shapes.T + 1e-9 * np.eye(len(g)), shapes @ intruded
    if count == 1:
        picks = np.arange(len(g))[:, None]
    else:
        picks = np.column_stack(np.triu_indices(len(g), 1))
    volumes = np.linalg.solve(gram[picks[:, :, None], picks[:, None]], along[picks, None])[..., 0]
    is_possible = ((volumes >= 0) & (volumes <= _MOST_VOLUME)).all(axis=1)
    best = np.argmax(np.where(is_possible, (volumes * along[picks]).sum(axis=1), -np.inf))

    def systems(values: Array) -> list[PoreSystem]:
        return sorted(PoreSystem(10**x, g, v) for x, g, v in values.reshape(-1, 3).tolist())

    found = _least_squares(
        lambda values: intruded_by(systems(values), pressure) - intruded,
        np.column_stack([log_entry[picks[best]], g[picks[best]], volumes[best]]).ravel(),
        [low, _G_RANGE[0], 0] * count,
        [high, _G_RANGE[1], _MOST_VOLUME] * count,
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
