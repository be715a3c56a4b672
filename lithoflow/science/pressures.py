"""Lines of formation pressure on depth: their fluids, the steps between them, and their crossings.

Depths are TVDSS in m, positive down. Pressures are absolute, in bar. A connected fluid at rest
has one line, whose gradient is its weight (Dake 1978).
"""

from collections.abc import Sequence
from math import exp, inf, pi, sqrt
from typing import NamedTuple

import numpy as np

from lithoflow.science.arrays import Array

BAR_PER_M = 0.0980665
"""The gradient of a fluid of 1 g/cm3."""
FLUIDS = {"gas": (0.25, 0.18, 0.1), "oil": (0.35, 0.7, 0.1), "water": (0.35, 1.05, 0.06)}
"""What is believed before any test: each fluid's share of lines, and its density and spread."""
USUAL_SCATTER = 0.05
"""In bar. It counts as one more test in a well's scatter, so a few cannot seem exact by chance."""
_NO_FLUID = (0.05, 0.8, 1.5)  # as where depletion differs from bed to bed
_USUAL_OIL = FLUIDS["oil"][1] * BAR_PER_M
_SURE = 0.8
_HEAVIEST_BRINE = 1.3  # g/cm3
_DRAWS = 20_000


class Line(NamedTuple):
    """Some tests of one well. Lines of one ``leg`` share a gradient, and are parted by steps."""

    well: str
    leg: int
    tests: int
    top: float
    base: float
    depth: float
    pressure: float
    """With ``depth``, the mean of its tests."""
    gradient: float
    gradient_error: float
    """Infinite if the tests are at one depth."""
    scatter: float
    freedom: int
    """The degrees of freedom of ``scatter``."""
    choices: int = 0
    """How many breaks and stray tests were chosen in its well, to make the rest fit."""

    def at(self, depth: Array) -> Array:
        """The pressure on the line."""
        return self.pressure + self.gradient * (depth - self.depth)


class Measured(NamedTuple):
    """A value and its standard error."""

    value: float
    error: float


class Crossing(NamedTuple):
    """Where two lines meet, its 80 % interval, and the difference of their gradients."""

    depth: float
    low: float
    high: float
    contrast: float


def fit_lines(well: str, parts: Sequence[tuple[Array, Array]], legs: Sequence[int]) -> list[Line]:
    """Least squares through each part's depths and pressures, with one scatter for them all."""
    centred = [(z - z.mean(), p - p.mean()) for z, p in parts]
    gradients, spreads, squares = {}, {}, 0.0
    for leg in set(legs):
        z, p = np.hstack([part for part, own in zip(centred, legs, strict=True) if own == leg])
        spreads[leg] = float(z @ z) if np.ptp(z) > 0.1 else 0.0
        gradients[leg] = float(z @ p) / spreads[leg] if spreads[leg] else 0.0
        squares += float(np.sum((p - gradients[leg] * z) ** 2))
    freedom = sum(len(z) - 1 for z, _ in parts) - sum(map(bool, spreads.values())) + 1
    scatter = sqrt((squares + USUAL_SCATTER**2) / freedom)
    return [
        Line(
            *(well, leg, len(z), float(z.min()), float(z.max()), float(z.mean()), float(p.mean())),
            *(gradients[leg], scatter / sqrt(spreads[leg]) if spreads[leg] else inf),
            *(scatter, freedom),
        )
        for (z, p), leg in zip(parts, legs, strict=True)
    ]


def likelihoods(gradient: float, error: float) -> list[float]:
    """The probability density of a measured gradient from each of `FLUIDS`, and from no fluid."""
    found = []
    for share, density, spread in (*FLUIDS.values(), _NO_FLUID):
        variance = (spread * BAR_PER_M) ** 2 + error**2
        misfit = (gradient - density * BAR_PER_M) ** 2 / variance
        found.append(share * exp(-misfit / 2) / sqrt(2 * pi * variance))
    return found


def fluid_chances(gradient: Measured) -> dict[str, float]:
    """The probability that a gradient is that of each fluid."""
    each = likelihoods(*gradient)
    return {fluid: chance / (sum(each) or 1) for fluid, chance in zip(FLUIDS, each, strict=False)}


def likely_fluid(gradient: Measured) -> str | None:
    """The fluid that a gradient shows with a probability of 0.8, if any."""
    return next((f for f, chance in fluid_chances(gradient).items() if chance >= _SURE), None)


def is_possible(gradient: Measured, pressure: float) -> bool:
    """Whether a gradient is within two errors of what lies between hot methane and brine."""
    lightest = min(0.0003 * pressure, 0.2)
    density, margin = gradient.value / BAR_PER_M, 2 * gradient.error / BAR_PER_M
    return lightest - margin <= density <= _HEAVIEST_BRINE + margin


def hidden_rim(level: float, gas: Line, water: Line, tolerance: float) -> tuple[float, float]:
    """The top and base of the thickest oil rim that fits between gas and water.

    Their lines cross at ``level``. Oil from ``top`` to ``base`` joins the two lines if
    ``(level - top) (G_oil - G_gas) = (base - level) (G_water - G_oil)``. The rim may take
    in tests of either fluid, as long as it moves them by less than ``tolerance``, in bar.
    """
    lighter, heavier = _USUAL_OIL - gas.gradient, water.gradient - _USUAL_OIL
    if min(lighter, heavier) <= 0:
        return level, level
    excess = max(min((level - gas.base) * lighter, (water.top - level) * heavier) + tolerance, 0)
    return level - excess / lighter, level + excess / heavier


def joint_fit(
    groups: Sequence[Sequence[Line]], depth: float, well_error: float, *, parallel: bool = False
) -> tuple[Array, Array]:
    """Each group's pressure at ``depth``, then each one's gradient; and their covariance.

    This is generalised least squares on the lines' means and gradients. All pressures of one
    well share an unknown offset of about ``well_error``, which cancels within that well.
    """
    lines = [(number, line) for number, group in enumerate(groups) for line in group]
    unit = np.eye(len(groups) + (1 if parallel else len(groups)))
    slope = [unit[len(groups) + (0 if parallel else number)] for number in range(len(groups))]
    rows = [
        (unit[n] + slope[n] * (line.depth - depth), line.pressure, line.scatter**2 / line.tests)
        for n, line in lines
    ]
    legs = {(line.well, line.leg, 0 if parallel else n): (n, line) for n, line in lines}
    rows += [
        (slope[n], line.gradient, line.gradient_error**2)
        for n, line in legs.values()
        if line.gradient_error < inf
    ]
    design, values, variances = map(np.array, zip(*rows, strict=True))
    wells = np.array([line.well for _, line in lines])
    noise = np.diag(variances)
    noise[: len(lines), : len(lines)] += well_error**2 * (wells[:, None] == wells)
    weights = np.linalg.inv(noise)
    covariance = np.linalg.inv(design.T @ weights @ design)
    found = covariance @ design.T @ weights @ values
    misfit = values - design @ found
    # Wells that disagree by more than their errors widen a line. In a step, that would hide it.
    excess = misfit @ weights @ misfit / max(len(values) - len(found), 1)
    return found, covariance * (1 if parallel else max(excess, 1))


def step(first: Sequence[Line], second: Sequence[Line], well_error: float) -> Measured:
    """How far the pressure of ``second`` is above that of ``first``, if they are of one fluid."""
    found, covariance = joint_fit([first, second], first[0].base, well_error, parallel=True)
    difference = np.array([-1, 1, 0])
    return Measured(float(difference @ found), sqrt(difference @ covariance @ difference))


def crossing(light: Sequence[Line], heavy: Sequence[Line], well_error: float) -> Crossing | None:
    """Where two fluids have one pressure; None unless their gradients clearly differ.

    The interval is from seeded draws of the two lines, which follow Student's distribution.
    """
    depth = max(line.base for line in light)
    found, covariance = joint_fit([light, heavy], depth, well_error)
    differences = np.array([[1, -1, 0, 0], [0, 0, -1, 1]])
    excess, contrast = mean = differences @ found
    freedom = sum({line.well: line.freedom for line in (*light, *heavy)}.values())
    random = np.random.default_rng(0)
    root = np.linalg.cholesky(differences @ covariance @ differences.T)
    errors = root @ random.standard_normal((2, _DRAWS))
    excesses, contrasts = mean[:, None] + errors / np.sqrt(
        random.chisquare(freedom, _DRAWS) / freedom
    )
    if np.mean(contrasts > 0) < 0.9:
        return None
    low, high = depth + np.quantile((excesses / contrasts)[contrasts > 0], [0.1, 0.9])
    return Crossing(float(depth + excess / contrast), float(low), float(high), float(contrast))
