"""Pore fluids at reservoir conditions (Batzle and Wang 1992), and their mixtures.

Temperature is in degC, pressure in MPa, moduli in GPa and densities in g/cm3. The fits rest on
measurements up to about 100 MPa, and for brine's velocity up to 100 degC.
"""

from typing import Literal, NamedTuple

import numpy as np

from lithoflow.science import elastic
from lithoflow.science.arrays import Array, Values

__all__ = ["Fluid", "brine", "gas", "mix", "oil"]

Mixing = Literal["uniform", "patchy", "brie"]

# Water's velocity in m/s: a row for each power of temperature, a column for each of pressure.
_WATER_VELOCITY = (
    (1402.85, 1.524, 3.437e-3, -1.197e-5),
    (4.871, -0.0111, 1.739e-4, -1.628e-6),
    (-0.04783, 2.747e-4, -2.135e-6, 1.237e-8),
    (1.487e-4, -6.503e-7, -1.455e-8, 1.327e-10),
    (-2.197e-7, 7.987e-10, 5.23e-11, -4.614e-13),
)
_GAS_CONSTANT = 8.3145  # J/(mol K)
_AIR = 28.8  # g/mol


class Fluid(NamedTuple):
    """A fluid's adiabatic bulk modulus and its density."""

    bulk: Values
    density: Values


def brine(temperature: Values, pressure: Values, *, salinity: Values) -> Fluid:
    """Gas-free water with ``salinity`` ppm of NaCl by weight."""
    t, p, s = temperature, pressure, salinity / 1e6
    water = 1 + 1e-6 * (
        t * (-80 - 3.3 * t + 0.00175 * t**2)
        + p * (489 - 2 * t + 0.016 * t**2 - 1.3e-5 * t**3)
        - p**2 * (0.333 + 0.002 * t)
    )
    salt = 300 * p - 2400 * p * s + t * (80 + 3 * t - 3300 * s - 13 * p + 47 * p * s)
    density = water + s * (0.668 + 0.44 * s + 1e-6 * salt)
    speed: Values = 0.0
    for a, b, c, d in reversed(_WATER_VELOCITY):
        speed = speed * t + a + p * (b + p * (c + p * d))
    speed = (
        speed
        + s * (1170 - 9.6 * t + 0.055 * t**2 - 8.5e-5 * t**3)
        + s * p * (2.6 - 0.0029 * t - 0.0476 * p)
        + s**1.5 * (780 - 10 * p + 0.16 * p**2)
        - 820 * s**2
    )
    return Fluid(elastic.modulus(speed, density), density)


def gas(temperature: Values, pressure: Values, *, gravity: Values) -> Fluid:
    """Hydrocarbon gas whose density is ``gravity`` times that of air at the surface.

    It is NaN below the pseudo-critical temperature, where it would be a liquid.
    """
    kelvin = temperature + 273.15
    p, t = pressure / (4.892 - 0.4048 * gravity), kelvin / (94.72 + 170.75 * gravity)
    t = np.where(t >= 1, t, np.nan)
    decay = (0.45 + 8 * (0.56 - 1 / t) ** 2) / t
    dip = 0.109 * (3.85 - t) ** 2 * np.exp(-decay * p**1.2)
    slope = 0.03 + 0.00527 * (3.5 - t) ** 3
    z = slope * p + 0.642 * t - 0.007 * t**4 - 0.52 + dip
    dz_dp = slope - 1.2 * decay * p**0.2 * dip
    adiabatic = 0.85 + 5.6 / (p + 2) + 27.1 / (p + 3.5) ** 2 - 8.7 * np.exp(-0.65 * (p + 1))
    density = _AIR * gravity * pressure / (z * _GAS_CONSTANT * kelvin)
    return Fluid(pressure * adiabatic / (1 - p / z * dz_dp) / 1000, density)


def oil(
    temperature: Values,
    pressure: Values,
    *,
    density: Values,
    gas_oil_ratio: Values,
    gas_gravity: Values,
) -> Fluid:
    """Oil of this ``density`` at the surface, with ``gas_oil_ratio`` m3/m3 of gas in solution.

    A ratio of 0 is dead oil, which has equations of its own.
    """
    t, p, ratio = temperature, pressure, gas_oil_ratio
    compressed = density + (0.00277 * p - 1.71e-7 * p**3) * (density - 1.15) ** 2 + 3.49e-4 * p
    dead = compressed / (0.972 + 3.81e-4 * (t + 17.78) ** 1.175)
    swelling = 0.972 + 3.8e-4 * (2.4 * ratio * np.sqrt(gas_gravity / density) + t + 17.8) ** 1.175
    in_place = np.where(ratio == 0, dead, (density + 0.0012 * gas_gravity * ratio) / swelling)
    pseudo = np.where(ratio == 0, density, density / swelling / (1 + 0.001 * ratio))
    speed = (
        2096 * np.sqrt(pseudo / (2.6 - pseudo))
        - 3.7 * t
        + 4.64 * p
        + 0.0115 * (4.12 * np.sqrt(1.08 / pseudo - 1) - 1) * t * p
    )
    return Fluid(elastic.modulus(np.where(speed > 0, speed, np.nan), in_place), in_place)


def soluble_gas(
    temperature: Values, pressure: Values, *, density: Values, gas_gravity: Values
) -> Array:
    """The largest gas-oil ratio that the oil can hold, in m3/m3."""
    solvency = pressure * np.exp(4.072 / density - 0.00377 * temperature)
    return np.asarray(0.02123 * gas_gravity * solvency**1.205)


def mix(
    water: Fluid, other: Fluid, sw: Values, *, mixing: Mixing = "uniform", exponent: Values = 3.0
) -> Fluid:
    """One fluid that stands for two, of which ``water`` fills the share ``sw`` of the pores.

    Finely mixed fluids share one pressure (uniform: the Reuss mean). Large patches do not
    (patchy: the Voigt mean, their upper bound). Brie's ``(Kw - Kg) Sw**exponent + Kg`` lies
    between; it is held at the Reuss bound where it would fall below, as it does at low Sw.
    """
    shares, moduli = (sw, 1 - sw), (water.bulk, other.bulk)
    bulk = (elastic.voigt if mixing == "patchy" else elastic.reuss)(shares, moduli)
    if mixing == "brie":
        bulk = np.maximum(bulk, (water.bulk - other.bulk) * sw**exponent + other.bulk)
    return Fluid(bulk, elastic.voigt(shares, (water.density, other.density)))
