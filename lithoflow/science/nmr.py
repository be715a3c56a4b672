"""Pore volumes and permeability from the T2 distribution of nuclear magnetic resonance.

A distribution has a row for each depth and a column for each bin, and holds porosities as
fractions. Its ``edges`` are in ms, rise, and are one more than the bins.
"""

import numpy as np

from lithoflow.science.arrays import Array, Values


def edges_around(centres: Array) -> Array:
    """The edges of two or more bins: halfway between their centres on the logarithmic scale."""
    logs = np.pad(np.log(centres), 1, "reflect", reflect_type="odd")
    return np.asarray(np.exp((logs[:-1] + logs[1:]) / 2))


def volume_below(bins: Array, edges: Array, *, cutoff: Values) -> Array:
    """The porosity that relaxes faster than a cut-off in ms.

    The bin that holds the cut-off is shared as if its porosity were even in log T2.
    """
    shares = np.log(np.reshape(cutoff, (-1, 1)) / edges[:-1]) / np.diff(np.log(edges))
    return np.asarray((bins * np.clip(shares, 0, 1)).sum(axis=1))


def log_mean(bins: Array, centres: Array) -> Array:
    """``T2LM = exp(sum(p ln T2) / sum(p))`` in ms, from the T2 of each bin."""
    return np.asarray(np.exp((bins * np.log(centres)).sum(axis=1) / bins.sum(axis=1)))


def sdr(porosity: Array, t2lm: Array, *, a: Values, m: Values, n: Values) -> Array:
    """Permeability in mD: ``a porosity**m T2LM**n`` (Kenyon and others 1988).

    T2LM is in ms. It holds for pores full of water: hydrocarbon has a T2 of its own.
    """
    return a * porosity**m * t2lm**n


def timur_coates(
    porosity: Array, free: Array, bound: Array, *, a: Values, m: Values, n: Values
) -> Array:
    """Permeability in mD: ``a porosity**m (free / bound)**n`` (Coates and Denoo 1981).

    Volumes are fractions of the rock, so Coates's C of 10, for porosity units, is an a of 10,000.
    """
    return a * porosity**m * (free / bound) ** n


def gas_volume(
    density_porosity: Array,
    nmr_porosity: Array,
    *,
    matrix_density: Values,
    fluid_density: Values,
    gas_density: Values,
    gas_signal: Values,
) -> Array:
    """The gas in the flushed zone, as a fraction of the rock (Freedman and others 1998).

    Gas raises the density porosity by ``Vg (fluid - gas) / (matrix - fluid)``, in densities, and
    lowers the NMR's by ``Vg (1 - gas_signal)``. That signal is the gas's hydrogen index times its
    polarisation, and the liquid's is taken as 1.
    """
    excess = (fluid_density - gas_density) / (matrix_density - fluid_density)
    return (density_porosity - nmr_porosity) / (excess + 1 - gas_signal)
