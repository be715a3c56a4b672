"""Permeability without core, and flow zone indicators.

Permeability is in mD. Porosity and the irreducible water saturation, `swirr`, are fractions.
"""

import numpy as np

from lithoflow.science.arrays import Array, Values

__all__ = [
    "coates",
    "flow_zone_indicator",
    "from_flow_zone_indicator",
    "reservoir_quality_index",
    "timur",
    "tixier",
]

_MICRONS = 0.0314  # the square root of 1 mD, in micrometres


def timur(porosity: Array, *, swirr: Values) -> Array:
    """Permeability by Timur's law.

    Equation::

        K = 8581 porosity**4.4 / swirr**2

    It is for sandstones. In a water or transition zone, Sw is not the irreducible saturation.

    Args:
        porosity: Porosity, as a fraction.
        swirr: Irreducible water saturation, as a fraction.

    Returns:
        Permeability, in mD.

    Source: Timur (1968).
    """
    return 8581 * porosity**4.4 / swirr**2


def tixier(porosity: Array, *, swirr: Values) -> Array:
    """Permeability by Tixier's law.

    Equation::

        K = (250 porosity**3 / swirr)**2

    It is for sandstones with medium oil. In a water or transition zone, Sw is not the irreducible
    saturation.

    Args:
        porosity: Porosity, as a fraction.
        swirr: Irreducible water saturation, as a fraction.

    Returns:
        Permeability, in mD.

    Source: Tixier (1949).
    """
    return (250 * porosity**3 / swirr) ** 2


def coates(porosity: Array, *, swirr: Values) -> Array:
    """Permeability by Coates's free-fluid law.

    Equation::

        K = (100 porosity**2 (1 - swirr) / swirr)**2

    It is for sandstones, and is 0 where no fluid is free to move. In a water or transition zone, Sw
    is not the irreducible saturation.

    Args:
        porosity: Porosity, as a fraction.
        swirr: Irreducible water saturation, as a fraction.

    Returns:
        Permeability, in mD.

    Source: Coates and Denoo (1981).
    """
    return (100 * porosity**2 * (1 - swirr) / swirr) ** 2


def reservoir_quality_index(permeability: Array, porosity: Array) -> Array:
    """The reservoir quality index, a measure of the size of the pores that carry flow.

    Equation::

        RQI = 0.0314 sqrt(permeability / porosity)

    It needs a porosity above 0. The constant is the square root of 1 mD, in micrometres.

    Args:
        permeability: Permeability, in mD.
        porosity: Porosity, as a fraction.

    Returns:
        RQI, in micrometres.

    Source: Amaefule and others (1993).
    """
    return _MICRONS * np.sqrt(permeability / porosity)


def flow_zone_indicator(permeability: Array, porosity: Array) -> Array:
    """The flow zone indicator, which is alike in rocks with like pores.

    Equation::

        FZI = 0.0314 sqrt(permeability / porosity) (1 - porosity) / porosity

    It treats the pores as a bundle of tubes, and needs a porosity above 0.

    Args:
        permeability: Permeability, in mD.
        porosity: Porosity, as a fraction.

    Returns:
        FZI, in micrometres.

    Source: Amaefule and others (1993).
    """
    return reservoir_quality_index(permeability, porosity) * (1 - porosity) / porosity


def from_flow_zone_indicator(porosity: Array, *, fzi: Values) -> Array:
    """The permeability of rock with a known `flow_zone_indicator`.

    Equation::

        K = porosity (fzi / 0.0314 porosity / (1 - porosity))**2

    It holds within one rock type, over which the indicator is constant.

    Args:
        porosity: Porosity, as a fraction.
        fzi: Flow zone indicator, in micrometres.

    Returns:
        Permeability, in mD.

    Source: Amaefule and others (1993).
    """
    return porosity * (fzi / _MICRONS * porosity / (1 - porosity)) ** 2


def flow_unit(fzi: Array) -> Array:
    """The discrete rock type, ``round(2 ln(FZI) + 10.6)``: each class spans a factor of 1.65."""
    return np.asarray(np.round(2 * np.log(fzi) + 10.6))
