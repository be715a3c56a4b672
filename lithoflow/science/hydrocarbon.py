"""The effect of hydrocarbon on the porosity that the density log gives."""

from collections.abc import Callable

import numpy as np

from lithoflow.science.arrays import Array, Values

GAS_CROSSOVER = 0.08
"""Density less neutron porosity, on the rock's own matrix, that oil does not reach."""

_NOISE = 0.05  # of saturation; correcting for less would only bias the porosity of wet rock
_ITERATIONS = 4  # each cuts the error tenfold for oil, and threefold for gas


def oil_density(tvd: float) -> float:
    """A usual density of oil in place, in g/cm3, at a vertical depth in m.

    Near the surface oil is degraded, and as dense as water. Deeper it is hot, light and holds gas.
    """
    return float(np.interp(tvd, [500, 2500], [1.0, 0.75]))


def fluid_seen(
    porosity: Array,
    water_seen: Callable[[Array], Array],
    *,
    matrix_density: Values,
    water_density: Values,
    hydrocarbon_density: Values,
) -> Array:
    """The density of the pore fluid, solved together with the porosity and saturation.

    `porosity` is what the log gives if the pores hold water, and `water_seen` gives the saturation
    near the hole for a porosity. Where that is missing, the fluid is water.
    """
    deficit, true = porosity * (matrix_density - water_density), porosity
    lighter = water_density - hydrocarbon_density
    lighter = np.where(np.isnan(lighter), 0, lighter)
    for _ in range(_ITERATIONS):
        hydrocarbon = 1 - water_seen(true)
        fluid = water_density - np.where(hydrocarbon > _NOISE, hydrocarbon, 0) * lighter
        true = deficit / (matrix_density - fluid)
    return np.asarray(fluid)
