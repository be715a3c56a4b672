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
    """What a pore fluid adds to the stiffness and the mass of rock.

    Attributes:
        bulk: Adiabatic bulk modulus, in GPa.
        density: Density, in g/cm3.
    """

    bulk: Values
    density: Values


def brine(temperature: Values, pressure: Values, *, salinity: Values) -> Fluid:
    """Gas-free NaCl brine at reservoir conditions.

    Equation::

        water = 1 + 1e-6 (T (-80 - 3.3 T + 0.00175 T**2) - P**2 (0.333 + 0.002 T)
                          + P (489 - 2 T + 0.016 T**2 - 1.3e-5 T**3))
        salt = 300 P - 2400 P S + T (80 + 3 T - 3300 S - 13 P + 47 P S)
        rho = water + S (0.668 + 0.44 S + 1e-6 salt)
        V = Vwater + S (1170 - 9.6 T + 0.055 T**2 - 8.5e-5 T**3) - 820 S**2
            + S P (2.6 - 0.0029 T - 0.0476 P) + S**1.5 (780 - 10 P + 0.16 P**2)
        K = rho (V / 1000)**2

    S is ``salinity / 1e6``, and Vwater the source's polynomial in T and P for pure water. The fits
    rest on measurements up to about 100 MPa, and for the velocity up to 100 degC.

    Args:
        temperature: Temperature T, in degC.
        pressure: Pore pressure P, in MPa.
        salinity: NaCl by weight, in ppm.

    Returns:
        The adiabatic bulk modulus, in GPa, and the density, in g/cm3.

    Source: Batzle and Wang (1992).
    """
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
    """Hydrocarbon gas at reservoir conditions.

    Equation::

        p = P / (4.892 - 0.4048 gravity)
        t = (T + 273.15) / (94.72 + 170.75 gravity)
        Z = (0.03 + 0.00527 (3.5 - t)**3) p + 0.642 t - 0.007 t**4 - 0.52
            + 0.109 (3.85 - t)**2 exp(-(0.45 + 8 (0.56 - 1 / t)**2) p**1.2 / t)
        gamma = 0.85 + 5.6 / (p + 2) + 27.1 / (p + 3.5)**2 - 8.7 exp(-0.65 (p + 1))
        rho = 28.8 gravity P / (8.3145 Z (T + 273.15))
        K = gamma P / (1 - p / Z dZ/dp) / 1000

    It holds up to about 100 MPa, and not for CO2 or condensate. NaN below the pseudo-critical
    temperature (t < 1), where the gas would be a liquid.

    Args:
        temperature: Temperature T, in degC.
        pressure: Pore pressure P, in MPa.
        gravity: Density of the gas over that of air at the surface, without unit.

    Returns:
        The adiabatic bulk modulus, in GPa, and the density, in g/cm3.

    Source: Batzle and Wang (1992).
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
    """Dead or live oil at reservoir conditions.

    Equation::

        dead: rho = (density + (0.00277 P - 1.71e-7 P**3) (density - 1.15)**2 + 3.49e-4 P)
                    / (0.972 + 3.81e-4 (T + 17.78)**1.175)
              d = density
        live: B = 0.972 + 3.8e-4 (2.4 R sqrt(gas_gravity / density) + T + 17.8)**1.175
              rho = (density + 0.0012 gas_gravity R) / B
              d = density / B / (1 + 0.001 R)
        V = 2096 sqrt(d / (2.6 - d)) - 3.7 T + 4.64 P + 0.0115 (4.12 sqrt(1.08 / d - 1) - 1) T P
        K = rho (V / 1000)**2

    It holds up to about 100 MPa, with all the gas in solution. Live oil's density has no further
    correction for pressure. The modulus is NaN unless V is positive.

    Args:
        temperature: Temperature T, in degC.
        pressure: Pore pressure P, in MPa.
        density: Density of the oil at the surface, in g/cm3.
        gas_oil_ratio: Gas in solution R, in m3/m3; 0 is dead oil.
        gas_gravity: Density of that gas over that of air, without unit.

    Returns:
        The adiabatic bulk modulus, in GPa, and the density, in g/cm3.

    Source: Batzle and Wang (1992).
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
    """One fluid that stands for two.

    Equation::

        uniform: K = 1 / (sw / Kwater + (1 - sw) / Kother)
        patchy:  K = sw Kwater + (1 - sw) Kother
        brie:    K = (Kwater - Kother) sw**exponent + Kother
        rho = sw rho_water + (1 - sw) rho_other

    Finely mixed fluids share one pressure (uniform). Large patches do not, and the patchy mean is
    their upper bound. Brie's law, for gas, lies between; it is held at the uniform value where it
    would fall below, as it does at low Sw.

    Args:
        water: The water's bulk modulus, in GPa, and density, in g/cm3.
        other: The other fluid's bulk modulus, in GPa, and density, in g/cm3.
        sw: Water saturation, as a fraction of the pores.
        mixing: `uniform`, `patchy` or `brie`.
        exponent: Brie's exponent, without unit.

    Returns:
        The adiabatic bulk modulus, in GPa, and the density, in g/cm3.

    Source: Reuss (1929); Voigt (1928); Brie.
    """
    shares, moduli = (sw, 1 - sw), (water.bulk, other.bulk)
    bulk = (elastic.voigt if mixing == "patchy" else elastic.reuss)(shares, moduli)
    if mixing == "brie":
        bulk = np.maximum(bulk, (water.bulk - other.bulk) * sw**exponent + other.bulk)
    return Fluid(bulk, elastic.voigt(shares, (water.density, other.density)))
