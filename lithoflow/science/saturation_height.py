"""Water saturation from the height above the free water level."""

import numpy as np

from lithoflow.science.arrays import Array, Values

_BAR_PER_METRE = 0.0980665  # of a fluid of 1 g/cm3, under standard gravity
_MILLIDARCY = 9.869233e-16  # m2
_PASCALS_PER_BAR = 1e5


def capillary_pressure(height: Values, *, density_contrast: Values) -> Array:
    """Capillary pressure in bar: ``Pc = density_contrast g height``.

    ``height`` is in metres above the free water level, and Pc is negative below it.
    ``density_contrast`` is that of water less that of hydrocarbon in the reservoir, in g/cm3.
    """
    return np.asarray(_BAR_PER_METRE * density_contrast * height)


def height_of_pressure(pressure: Values, *, density_contrast: Values) -> Array:
    """The inverse of `capillary_pressure`: metres above the free water level, from Pc in bar."""
    return np.asarray(pressure / (_BAR_PER_METRE * density_contrast))


def leverett_j(
    pressure: Values, permeability: Values, porosity: Values, *, sigma_cos_theta: Values
) -> Array:
    """``J = Pc sqrt(k / porosity) / (sigma cos theta)``, without dimension (Leverett 1941).

    Pc is in bar, permeability in mD and porosity a fraction. ``sigma_cos_theta`` is the interfacial
    tension times the cosine of the contact angle, in mN/m, of the fluids that Pc is for.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        radius = np.sqrt(np.divide(permeability * _MILLIDARCY, porosity))
    return np.asarray(pressure * _PASCALS_PER_BAR * radius / (sigma_cos_theta * 1e-3))


def leverett(j: Values, *, a: Values, b: Values, swirr: Values) -> Array:
    """Water saturation from Leverett's J: ``Sw = swirr + (1 - swirr) min(1, a J**b)``.

    ``b`` is negative. Sw is 1 where J is not positive: at and below the free water level.
    It describes primary drainage, so it does not hold where water has come back.
    """
    return np.asarray(swirr + (1 - swirr) * np.minimum(1, _power_law(j, a, b)))


def cuddy(height: Values, porosity: Values, *, a: Values, b: Values) -> Array:
    """Water saturation from the bulk volume of water: ``Sw = min(1, a height**b / porosity)``.

    ``height`` is in metres above the free water level, at and below which Sw is 1, and ``b`` is
    negative (Cuddy, Allinson and Steele 1993). It holds in net rock, and needs no permeability.
    """
    with np.errstate(divide="ignore"):
        return np.asarray(np.minimum(1, _power_law(height, a, b) / porosity))


def _power_law(x: Values, a: Values, b: Values) -> Array:
    with np.errstate(divide="ignore", over="ignore"):
        return np.asarray(a * np.maximum(x, 0.0) ** b)
