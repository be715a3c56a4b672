"""Porosity from the density, sonic and neutron logs, as a fraction of the rock."""

import numpy as np

from lithoflow.science.arrays import Array, Values

__all__ = [
    "density",
    "gaymard_poupon",
    "mineral_pair",
    "neutron_density",
    "raymer",
    "shale_corrected",
    "wyllie",
]


@np.errstate(all="ignore")
def density(rhob: Array, *, matrix_density: Values, fluid_density: Values) -> Array:
    """Porosity from the density log.

    Equation::

        PHID = (matrix_density - rhob) / (matrix_density - fluid_density)

    It holds for one matrix and one fluid, and reads high in gas and in washouts. NaN unless the
    matrix is denser than the fluid.

    Args:
        rhob: Bulk density, in g/cm3.
        matrix_density: Density of the grains, in g/cm3.
        fluid_density: Density of the pore fluid, in g/cm3.

    Returns:
        Porosity, as a fraction of the rock.

    Source: Purificação (2016), equation 4.13.
    """
    contrast = matrix_density - fluid_density
    return np.where(contrast > 0, (matrix_density - rhob) / contrast, np.nan)


@np.errstate(all="ignore")
def wyllie(dt: Array, *, matrix_dt: Values, fluid_dt: Values, compaction: Values = 1.0) -> Array:
    """Porosity from the sonic log, by the time average.

    Equation::

        PHIS = (dt - matrix_dt) / (fluid_dt - matrix_dt) / compaction

    It holds in clean, liquid-filled rock, and misses vugs and fractures. NaN unless the fluid is
    slower than the matrix.

    Args:
        dt: Compressional transit time, in us/ft.
        matrix_dt: Transit time of the grains, in us/ft.
        fluid_dt: Transit time of the pore fluid, in us/ft.
        compaction: A factor without unit: 1 in consolidated rock, and in loose sand about the
            transit time of nearby shale over 100 us/ft.

    Returns:
        Porosity, as a fraction of the rock.

    Source: Wyllie, Gregory and Gardner (1956).
    """
    contrast = fluid_dt - matrix_dt
    return np.where(contrast > 0, (dt - matrix_dt) / contrast / compaction, np.nan)


@np.errstate(all="ignore")
def raymer(dt: Array, *, matrix_dt: Values, fluid_dt: Values) -> Array:
    """Porosity from the sonic log, as the lower root of Raymer's law.

    Equation::

        1 / dt = (1 - PHIS)**2 / matrix_dt + PHIS / fluid_dt

    It holds below a porosity of 0.37. NaN where there is no root, in rock somewhat slower than the
    fluid, and unless the fluid is slower than the matrix.

    Args:
        dt: Compressional transit time, in us/ft.
        matrix_dt: Transit time of the grains, in us/ft.
        fluid_dt: Transit time of the pore fluid, in us/ft.

    Returns:
        Porosity, as a fraction of the rock.

    Source: Raymer, Hunt and Gardner (1980).
    """
    half = 1 - matrix_dt / (2 * fluid_dt)
    root = half - np.sqrt(half**2 - 1 + matrix_dt / dt)
    return np.where((fluid_dt > matrix_dt) & (dt > 0), root, np.nan)


def shale_corrected(porosity: Array, vsh: Array, *, shale_porosity: Values) -> Array:
    """A log's porosity without the part that is due to shale.

    Equation::

        corrected = porosity - vsh shale_porosity

    It holds if the shale in the rock reads like the shale beds.

    Args:
        porosity: Porosity from one log, as a fraction.
        vsh: Shale volume, as a fraction.
        shale_porosity: What the same log, by the same law, reads in shale, as a fraction.

    Returns:
        Porosity, as a fraction of the rock.

    Source: Purificação (2016), equations 4.14 and 4.15.
    """
    return porosity - vsh * shale_porosity


def gaymard_poupon(nphi: Array, phid: Array) -> Array:
    """Porosity of rock that holds light hydrocarbon.

    Equation::

        porosity = sqrt((nphi**2 + phid**2) / 2)

    It is for clean or shale-corrected readings, with the neutron below the density porosity. A
    negative reading counts as zero, because squaring would turn it into pore space.

    Args:
        nphi: Neutron porosity, as a fraction.
        phid: Density porosity, as a fraction.

    Returns:
        Porosity, as a fraction of the rock.

    Source: Gaymard and Poupon (1968); Purificação (2016), equation 4.16.
    """
    squares: Array = np.maximum(nphi, 0) ** 2 + np.maximum(phid, 0) ** 2
    return np.sqrt(squares / 2)


@np.errstate(all="ignore")
def shaly_crossplot(nphi: Array, phid: Array, *, nphi_shale: Values, phid_shale: Values) -> Array:
    """Effective porosity of liquid-filled shaly rock (Purificação 2016, equation 4.17).

    ``(PHID NPHIshale - NPHI PHIDshale) / (NPHIshale - PHIDshale)``, from uncorrected porosities.
    NaN unless the neutron reads above the density porosity in shale.
    """
    porosity = (phid * nphi_shale - nphi * phid_shale) / (nphi_shale - phid_shale)
    return np.where(nphi_shale > phid_shale, porosity, np.nan)


def neutron_density(
    nphi: Array, phid: Array, vsh: Array, *, nphi_shale: Values, phid_shale: Values
) -> Array:
    """Effective porosity of shaly rock, from the neutron and density logs.

    Equation::

        PHIE = (phid nphi_shale - nphi phid_shale) / (nphi_shale - phid_shale)

    That holds in liquid-filled rock, and is NaN unless the neutron reads above the density porosity
    in shale. Where the `shale_corrected` neutron is below the shale-corrected density porosity, the
    result is `gaymard_poupon` of those two instead. All four porosities are on the scale of the
    same matrix, so convert the neutron and its shale point first.

    Args:
        nphi: Neutron porosity, as a fraction.
        phid: Density porosity, as a fraction.
        vsh: Shale volume, as a fraction.
        nphi_shale: Neutron porosity of shale, as a fraction.
        phid_shale: Density porosity of shale, as a fraction.

    Returns:
        Effective porosity, as a fraction of the rock.

    Source: Purificação (2016), section 4.6.2.
    """
    nphi_clean = shale_corrected(nphi, vsh, shale_porosity=nphi_shale)
    phid_clean = shale_corrected(phid, vsh, shale_porosity=phid_shale)
    liquid = shaly_crossplot(nphi, phid, nphi_shale=nphi_shale, phid_shale=phid_shale)
    return np.where(nphi_clean >= phid_clean, liquid, gaymard_poupon(nphi_clean, phid_clean))


def mineral_pair(
    rhob: Array,
    nphi: Array,
    *,
    densities: tuple[Values, Values],
    neutrons: tuple[Values, Values],
    fluid_density: Values,
) -> Array:
    """The mean of the density and neutron porosities for each of two minerals.

    Equation::

        porosity = (PHID1 + PHID2 + (nphi - neutrons[0]) + (nphi - neutrons[1])) / 4

    PHID1 and PHID2 are the `density` porosities for the two minerals. It holds for an even mixture
    without shale, so it is biased in rock that is nearly all one of them.

    Args:
        rhob: Bulk density, in g/cm3.
        nphi: Neutron porosity on the limestone scale, as a fraction.
        densities: The densities of the two minerals, in g/cm3.
        neutrons: What the neutron reads in each on the limestone scale, as a fraction.
        fluid_density: Density of the pore fluid, in g/cm3.

    Returns:
        Porosity, as a fraction of the rock.

    Source: Laranjeira (1991), section 3.3, C1 to C4.
    """
    first, second = (
        density(rhob, matrix_density=matrix, fluid_density=fluid_density) for matrix in densities
    )
    return (first + second + (nphi - neutrons[0]) + (nphi - neutrons[1])) / 4
