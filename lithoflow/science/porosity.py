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
    """``(matrix - RHOB) / (matrix - fluid)``, densities in g/cm3. It reads high in gas.

    NaN unless the matrix is denser than the fluid.
    """
    contrast = matrix_density - fluid_density
    return np.where(contrast > 0, (matrix_density - rhob) / contrast, np.nan)


@np.errstate(all="ignore")
def wyllie(dt: Array, *, matrix_dt: Values, fluid_dt: Values, compaction: Values = 1.0) -> Array:
    """The time average: ``(DT - matrix) / (fluid - matrix) / compaction`` (Wyllie et al. 1956).

    Transit times are in us/ft. `compaction` is 1 in consolidated rock; in loose sand it is about
    the transit time of nearby shale over 100. NaN unless the fluid is slower than the matrix.
    """
    contrast = fluid_dt - matrix_dt
    return np.where(contrast > 0, (dt - matrix_dt) / contrast / compaction, np.nan)


@np.errstate(all="ignore")
def raymer(dt: Array, *, matrix_dt: Values, fluid_dt: Values) -> Array:
    """The root of ``1/DT = (1 - porosity)**2 / matrix + porosity / fluid`` (Raymer et al. 1980).

    Transit times are in us/ft. The law holds below a porosity of 0.37. NaN where it has no root,
    in rock somewhat slower than the fluid.
    """
    half = 1 - matrix_dt / (2 * fluid_dt)
    root = half - np.sqrt(half**2 - 1 + matrix_dt / dt)
    return np.where((fluid_dt > matrix_dt) & (dt > 0), root, np.nan)


def shale_corrected(porosity: Array, vsh: Array, *, shale_porosity: Values) -> Array:
    """``porosity - VSH shale_porosity`` (Purificação 2016, equations 4.14 and 4.15).

    `shale_porosity` is what the same log, by the same law, reads in shale.
    """
    return porosity - vsh * shale_porosity


def gaymard_poupon(nphi: Array, phid: Array) -> Array:
    """Porosity with light hydrocarbon: ``sqrt((NPHI**2 + PHID**2) / 2)`` (Gaymard and Poupon 1968).

    A negative reading counts as zero, because squaring would turn it into pore space.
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
    """Effective porosity from both logs (Purificação 2016, section 4.6.2).

    Where the shale-corrected neutron is below the shale-corrected density porosity, this is
    `gaymard_poupon` of the two; elsewhere `shaly_crossplot`. All four porosities are on the scale
    of the same matrix, so convert the neutron and its shale point first.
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

    These are C1 to C4 of Laranjeira (1991), section 3.3. `densities` and `neutrons` are what the
    logs read in the two minerals, the neutron on the limestone scale. It is the porosity of an
    even mixture, so it is biased in rock that is nearly all one of them.
    """
    first, second = (
        density(rhob, matrix_density=matrix, fluid_density=fluid_density) for matrix in densities
    )
    return (first + second + (nphi - neutrons[0]) + (nphi - neutrons[1])) / 4
