"""A zone's matrix and gamma-ray limits, as a petrophysicist reads them at a first look."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.science.arrays import Array

MATRICES = ("sandstone", "limestone", "dolomite")
UNKNOWN = -1
"""In place of an index into MATRICES."""

SHALY_GR = 60.0  # gAPI; few shales read less, and few clean rocks more
LEAST_CONTRAST = 30.0  # gAPI
USUAL_CLEAN, USUAL_SHALE = 20.0, 110.0  # gAPI
SHALE_SEPARATION = 0.2
"""The usual neutron less density porosity of shale."""

_ORGANIC_GR = 200.0  # gAPI; clay alone does not reach this, so it is uranium
_SAND_CROSSOVER = -0.035  # clean sand is near -0.06 on the limestone scale, and limestone at 0
_DOLOMITE_SEPARATION = 0.05
_SHALE_NEUTRON = 0.3
_BARREN_GR = 15.0  # gAPI; whole beds of sand seldom read less
_CARBONATE_GR = 25.0
_MARLY_GR = 45.0
_LOOSE_DENSITY = 2.25  # g/cm3; only the purest carbonate, chalk, is so porous
_DENSE = 2.5
_QUARTZ_PEF = 2.4  # b/e; barite in the mud raises PEF, and nothing lowers it
_CALCITE_PEF = (4.0, 5.3)
# From the nearer end of what dolomite reads, porous or tight, to the other mineral.
_MIXING_PEF = {"sandstone": (2.85, 1.8), "limestone": (3.3, 5.1)}


class CleanestRock(NamedTuple):
    """For each group of samples, the medians of the quarter with the lowest gamma ray."""

    gr: Array
    separation: Array
    """Neutron less density porosity, both on the limestone scale."""
    rhob: Array
    pef: Array


def quantiles(values: Array, groups: NDArray[np.intp], count: int, *shares: float) -> Array:
    """For each share, the quantile of each of `count` groups; NaN where a group has no value."""
    known = ~np.isnan(values)
    values, groups = values[known], groups[known]
    if not len(values):
        return np.full((len(shares), count), np.nan)
    sizes = np.bincount(groups, minlength=count)
    ordered = values[np.lexsort((values, groups))]
    places = np.cumsum(sizes) - sizes + np.rint(np.outer(shares, sizes - 1)).astype(int)
    return np.where(sizes > 0, ordered.take(places, mode="clip"), np.nan)


def cleanest_rock(
    groups: NDArray[np.intp], count: int, *, gr: Array, rhob: Array, nphi: Array, pef: Array
) -> CleanestRock:
    """What the cleanest quarter of each group reads, of the samples with neutron and density."""
    separation = nphi - (2.71 - rhob) / 1.71
    gr = np.where(np.isnan(separation), np.nan, gr)
    clean = gr <= quantiles(gr, groups, count, 0.25)[0][groups]
    logs = (gr, separation, rhob, pef)
    return CleanestRock(*(quantiles(log[clean], groups[clean], count, 0.5)[0] for log in logs))


def matrix(rock: CleanestRock, *, has_shale: bool) -> NDArray[np.intp]:
    """Each group's place in MATRICES, or UNKNOWN.

    On the limestone scale, neutron and density cross over in sand, agree in limestone and part in
    dolomite. Shale parts them too, so only very clean rock is taken for a carbonate. Light
    hydrocarbon crosses them over, so barren rock in a well without shale is not taken for sand.
    """
    gr, separation, rhob, pef = rock
    agree = (separation > _SAND_CROSSOVER) & (separation < _DOLOMITE_SEPARATION)
    clean = gr < _CARBONATE_GR
    calcite = (pef > _CALCITE_PEF[0]) & (pef < _CALCITE_PEF[1]) & (gr < _MARLY_GR)
    calcite &= rhob > _DENSE  # in porous rock, mudcake with barite gives sand such a PEF
    crossed = _without_shale(rock) <= _SAND_CROSSOVER
    rules = [
        (pef < _QUARTZ_PEF, "sandstone"),
        ((rhob < _LOOSE_DENSITY) & (gr >= _BARREN_GR) & (gr < SHALY_GR), "sandstone"),
        (agree & (clean | calcite), "limestone"),
        (crossed & (gr < _BARREN_GR) & (not has_shale), "limestone"),
        (crossed & (gr < SHALY_GR), "sandstone"),
        (clean & (separation >= _DOLOMITE_SEPARATION), "dolomite"),
    ]
    places = [MATRICES.index(name) for _, name in rules]
    return np.select([rule for rule, _ in rules], places, UNKNOWN)


def like_dolomite(rock: CleanestRock) -> NDArray[np.bool_]:
    """Whether dense rock parts neutron and density by more than its gamma ray explains.

    Dolomite often holds uranium, so it need not look clean. Some marls read alike.
    """
    parted = _without_shale(rock) >= _DOLOMITE_SEPARATION
    return np.asarray(parted & (rock.rhob > _DENSE) & (rock.gr < _MARLY_GR))


def is_dense(groups: NDArray[np.intp], count: int, *, gr: Array, rhob: Array) -> NDArray[np.bool_]:
    """Whether each group's rock of low gamma ray is tight sand, or else porous dolomite."""
    clean = gr < _MARLY_GR
    return np.asarray(quantiles(rhob[clean], groups[clean], count, 0.5)[0] > _DENSE)


def _without_shale(rock: CleanestRock) -> Array:
    """The separation, less that of as much shale as the gamma ray allows."""
    shale = np.clip((rock.gr - _BARREN_GR) / (USUAL_SHALE - _BARREN_GR), 0, 1)
    return np.asarray(rock.separation - shale * SHALE_SEPARATION)


def is_clean(rock: CleanestRock, matrices: NDArray[np.intp]) -> NDArray[np.bool_]:
    """Whether neutron and density show that a group's cleanest rock is free of shale."""
    return np.asarray((matrices > 0) | ((matrices == 0) & (rock.separation <= _SAND_CROSSOVER)))


def gamma_ray_range(gr: Array) -> tuple[float, float]:
    """The 5th and 95th percentiles, without organic shale, which would make all else look clean."""
    ordered = np.sort(gr[gr >= 0])
    if not len(ordered):
        return np.nan, np.nan
    organic = max(_ORGANIC_GR, 2 * ordered[len(ordered) // 2])
    last = int(np.searchsorted(ordered, organic, side="right")) - 1
    return float(ordered[round(0.05 * last)]), float(ordered[round(0.95 * last)])


def gamma_ray_scale(gr: Array, high: float, *, rhob: Array, nphi: Array) -> float:
    """What one gAPI reads on this log: 1, unless its shale reads as no shale does in gAPI.

    Old tools count in other units. `high` is the log's 95th percentile, and the rock there is
    known for shale by a high neutron, well above the density porosity.
    """
    if not (0 < high < SHALY_GR or high > 1.5 * _ORGANIC_GR):
        return 1.0
    top = (gr >= high) & ~np.isnan(rhob + nphi)
    is_shale = (nphi > _SHALE_NEUTRON) & (nphi - (2.71 - rhob) / 1.71 > SHALE_SEPARATION / 2)
    is_another_unit = high > SHALY_GR or 2 * np.count_nonzero(top & is_shale) > top.sum()
    return high / USUAL_SHALE if is_another_unit else 1.0


def has_shale(low: float, high: float) -> bool:
    """Whether the upper end of a well's range of gamma ray is that of shale."""
    return high >= SHALY_GR and (
        high - low >= LEAST_CONTRAST or low >= USUAL_SHALE - LEAST_CONTRAST
    )


def share_in_dolomite(pef: Array, matrix: str) -> Array:
    """The share of chert (`sandstone`) or `limestone` in a dolomite, by its photoelectric factor.

    It is 0 where the factor is missing, or is so high that barite has raised it.
    """
    dolomite, other = _MIXING_PEF[matrix]
    share = np.clip((pef - dolomite) / (other - dolomite), 0, 1)
    return np.where(pef < _CALCITE_PEF[1], share, 0.0)
