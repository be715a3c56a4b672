"""Shear velocity where none was logged (Greenberg and Castagna 1992). Velocities are in m/s."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from lithoflow.science import elastic, substitution
from lithoflow.science.arrays import Array, Values
from lithoflow.science.fluids import Fluid
from lithoflow.science.substitution import Pores

__all__ = ["greenberg_castagna"]

Trend = Literal["sandstone", "limestone", "dolomite", "shale"]

# Vs of brine-filled rock as a polynomial in Vp, both in km/s, from the highest power down.
_TRENDS: dict[Trend, tuple[float, ...]] = {
    "sandstone": (0.80416, -0.85588),
    "limestone": (-0.05508, 1.01677, -1.03049),
    "dolomite": (0.58321, -0.07775),
    "shale": (0.76969, -0.86735),
}
_TOLERANCE = 1e-4  # m/s


def greenberg_castagna(vp: Values, fractions: Mapping[Trend, Values]) -> Array:
    """The shear velocity of brine-filled rock, from its compressional velocity.

    Equation::

        sandstone = 0.80416 Vp - 0.85588
        limestone = -0.05508 Vp**2 + 1.01677 Vp - 1.03049
        dolomite = 0.58321 Vp - 0.07775
        shale = 0.76969 Vp - 0.86735
        Vs = (sum(fractions[i] trend[i]) + 1 / sum(fractions[i] / trend[i])) / 2

    The trends are in km/s, and hold for consolidated rock without hydrocarbon. NaN where Vp is too
    low for a trend that is in use, as it can be below about 1,130 m/s.

    Args:
        vp: Compressional velocity, in m/s.
        fractions: Each lithology by name, as a fraction of the solid. They sum to 1.

    Returns:
        Shear velocity, in m/s.

    Source: Greenberg and Castagna (1992).
    """
    speeds = []
    for trend, share in fractions.items():
        vs = 1000 * np.polyval(_TRENDS[trend], vp / 1000)
        speeds.append(np.where(share == 0, 1.0, np.where(vs > 0, vs, np.nan)))
    return elastic.hill(list(fractions.values()), speeds)


def with_hydrocarbon(
    vp: Array,
    density: Array,
    fractions: Mapping[Trend, Values],
    *,
    fluid: Fluid,
    brine: Fluid,
    pores: Pores,
) -> Array:
    """Vs of rock that holds ``fluid``, such that with brine it would lie on the trends.

    Gassmann's equation links the two. It is NaN where the iteration finds no such rock.
    """
    wet_density = density + pores.porosity * (brine.density - fluid.density)
    vs = greenberg_castagna(vp, fractions)
    for _ in range(60):
        rock = substitution.Rock(vp, vs, density)
        frame = substitution.drain("gassmann", rock, fluid, pores)
        # A trial may stray outside the bounds on its way, but the last one may not.
        bulk = np.clip(frame.bulk, 1e-9, (1 - pores.porosity) * pores.mineral)
        wet = substitution.saturate("gassmann", frame._replace(bulk=bulk), brine, pores)
        step = greenberg_castagna(wet.vp, fractions) * np.sqrt(wet_density / density) - vs
        vs = vs + step
        if not (np.abs(step) > _TOLERANCE).any():
            break
    found = (np.abs(step) <= _TOLERANCE) & substitution.is_possible(frame, pores)
    return np.where(found, vs, np.nan)
