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
    """``K = 8581 porosity**4.4 / swirr**2`` (Timur 1968), for sandstones."""
    return 8581 * porosity**4.4 / swirr**2


def tixier(porosity: Array, *, swirr: Values) -> Array:
    """``K = (250 porosity**3 / swirr)**2`` (Tixier 1949), for sandstones with medium oil."""
    return (250 * porosity**3 / swirr) ** 2


def coates(porosity: Array, *, swirr: Values) -> Array:
    """``K = (100 porosity**2 (1 - swirr) / swirr)**2`` (Coates and Denoo 1981).

    It is 0 where no fluid is free to move.
    """
    return (100 * porosity**2 * (1 - swirr) / swirr) ** 2


def reservoir_quality_index(permeability: Array, porosity: Array) -> Array:
    """``RQI = 0.0314 sqrt(K / porosity)``, in micrometres (Amaefule and others 1993)."""
    return _MICRONS * np.sqrt(permeability / porosity)


def flow_zone_indicator(permeability: Array, porosity: Array) -> Array:
    """``FZI = RQI (1 - porosity) / porosity``, in micrometres. Like pores give a like FZI."""
    return reservoir_quality_index(permeability, porosity) * (1 - porosity) / porosity


def from_flow_zone_indicator(porosity: Array, *, fzi: Values) -> Array:
    """The permeability of rock with this flow zone indicator."""
    return porosity * (fzi / _MICRONS * porosity / (1 - porosity)) ** 2


def flow_unit(fzi: Array) -> Array:
    """The discrete rock type, ``round(2 ln(FZI) + 10.6)``: each class spans a factor of 1.65."""
    return np.asarray(np.round(2 * np.log(fzi) + 10.6))
