"""The trend of water-bearing rock in a crossplot of porosity against resistivity.

In water, Archie's law makes porosity a power of resistivity. Hydrocarbon only ever raises the
resistivity, so the trend is the low-resistivity edge of the cloud and not its middle. Samples are
treated as a mixture: water scatters about the trend, hydrocarbon lies anywhere on its resistive
side, and a few outliers lie anywhere at all. The trend and each sample's chance of being water are
refined in turn (expectation-maximisation).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.science.arrays import Array, Mask, Values
from lithoflow.science.estimates import MAD_TO_SD

_BINS = 8
_EDGE = 0.15  # the quantile of resistivity that stands for the edge in a bin of porosity
_REACH = 2.5  # times the resistivity of the edge in the tightest rock
_TRIMMED = 0.07
_TRIAL_SAMPLES = 300  # samples on which the starting trends are compared
_STARTING_NOISES = (0.003, 0.008)  # in porosity
_STARTING_SCATTER = 0.03  # as a share of porosity
_LEAST_VARIANCES = np.array([1e-4, 2e-3]) ** 2
_OUTLIER_SHARE = 0.01
_NEIGHBOURS = 5  # on each side
_ITERATIONS = 40
# With an unknown matrix the curvature is weakly determined, so 1/m is drawn to its usual range.
_USUAL_POWER, _USUAL_POWER_SD = 0.53, 0.15


class Trend(NamedTuple):
    """``porosity = offset + pivot_porosity (Rt / pivot_rt) ** (-1 / m)``."""

    offset: float
    offset_sd: float
    m: float
    m_sd: float
    pivot_rt: float
    pivot_porosity: float
    pivot_sd: float
    """The relative standard deviation of ``pivot_porosity``."""
    water: Mask
    """The samples on the trend."""
    below: float
    """The share of all samples that are clearly less resistive than the trend."""
    r2: float
    """The share of the variance of the water samples' porosity that the trend explains."""

    def a_rw(self) -> tuple[float, float]:
        """The resistivity at a porosity of 1, and its standard deviation."""
        value = self.pivot_rt * self.pivot_porosity**self.m
        spread = np.hypot(self.m_sd * np.log(self.pivot_porosity), self.m * self.pivot_sd)
        return value, float(value * spread)


@np.errstate(all="ignore")
def fit(rt: Array, porosity: Array, *, known_matrix: bool) -> Trend | None:
    """The water trend of samples in depth order, none missing; None if there is no trend.

    With `known_matrix` this is Pickett's line. Without, `porosity` may be off by a constant, which
    is found as the offset: Hingle's plot, with the m that makes it straight.
    """
    log_rt = np.log(rt / (pivot := float(np.median(rt))))
    span = float(np.ptp(np.percentile(porosity, [1, 99])))
    start = _start(log_rt, porosity, span, known_matrix) if span > 0 else None
    if start is None:
        return None
    try:
        return _refine(log_rt, porosity, span, *start, known_matrix=known_matrix, pivot=pivot)
    except np.linalg.LinAlgError:
        return None


def extrapolate(axis: Array, log: Array, *, to: float) -> tuple[float, float]:
    """A least-squares line of `log` on `axis`, read at `to`, with its standard deviation."""
    centred = axis - axis.mean()
    if not (spread := float(centred @ centred)) > 0:
        return np.nan, np.nan
    slope = centred @ log / spread
    residuals = log - log.mean() - slope * centred
    reach = to - axis.mean()
    variance = (
        residuals.var() * _samples_per_independent(residuals) * (1 / len(log) + reach**2 / spread)
    )
    return float(log.mean() + slope * reach), float(np.sqrt(variance))


def outliers(difference: Array) -> Mask:
    """Where two porosities differ by three robust standard deviations more or less than usual."""
    if np.isnan(difference).all():
        return np.zeros(len(difference), bool)
    distance = np.abs(difference - np.nanmedian(difference))
    return np.asarray(distance > max(3 * MAD_TO_SD * float(np.nanmedian(distance)), 0.01))


def sd_of_median(values: Array) -> float:
    """The standard deviation of the median of samples in depth order."""
    if not len(values):
        return np.nan
    return float(1.25 * np.sqrt(values.var() * _samples_per_independent(values) / len(values)))


def a_from_water_zone(ro: Values, porosity: Values, *, rw: Values, m: Values) -> Values:
    """``a = porosity**m Ro / Rw``, in rock that is known to hold only water."""
    return porosity**m * ro / rw


def a_from_gomez_rivero(m: Values, *, slope: float, intercept: float) -> Values:
    """The a for which ``m = intercept - slope log10(a)`` (through Laranjeira 1991, section 4.3)."""
    return 10.0 ** ((intercept - m) / slope)


def _start(
    log_rt: Array, porosity: Array, span: float, known_matrix: bool
) -> tuple[Array, float] | None:
    """The likeliest trend through two points of the cloud's edge, and the noise about it."""
    bins = np.array_split(np.argsort(porosity), _BINS)
    x = np.array([np.sort(log_rt[rows])[int(_EDGE * len(rows))] for rows in bins])
    y = np.array([porosity[rows[len(rows) // 2]] for rows in bins])
    low, high = np.triu_indices(_BINS, 1)
    if known_matrix:
        power = np.log(y[high] / y[low]) / (x[low] - x[high])
    else:
        power = np.repeat([1 / 1.4, 1 / 2, 1 / 2.8], len(low))
        low, high = np.tile(low, 3), np.tile(high, 3)
    scale = (y[high] - y[low]) / (np.exp(-power * x[high]) - np.exp(-power * x[low]))
    offset = np.zeros(len(low)) if known_matrix else y[low] - scale * np.exp(-power * x[low])
    trends = np.array([offset, scale, power]).T
    trends = trends[np.isfinite(trends).all(axis=1) & (scale > 0) & (power > 0.1) & (power < 2)]
    if not len(trends):
        return None
    trial_rows = slice(None, None, -(-len(porosity) // _TRIAL_SAMPLES))
    pores = trends[:, 1:2] * np.exp(-trends[:, 2:] * log_rt[trial_rows])
    residuals = porosity[trial_rows] - trends[:, :1] - pores
    sd = np.hypot(np.array(_STARTING_NOISES)[:, None, None], _STARTING_SCATTER * pores)
    likelihoods = np.log(np.add(*_densities(residuals, sd, span, 0.6))).sum(axis=-1)
    noise, best = np.unravel_index(np.argmax(likelihoods), likelihoods.shape)
    return trends[best], _STARTING_NOISES[noise]


def _densities(residuals: Array, sd: Array, span: float, wet: Values) -> tuple[Array, Array]:
    """The probability densities of the residuals: as water, and as anything else."""
    z = residuals / sd
    water = wet * np.exp(-(z**2) / 2) / (sd * np.sqrt(2 * np.pi))
    resistive_side = 1 / (1 + np.exp(-1.7 * (z - 1)))
    return water, ((1 - wet) * resistive_side + _OUTLIER_SHARE) / span


def _refine(
    log_rt: Array,
    porosity: Array,
    span: float,
    trend: Array,
    noise: float,
    *,
    known_matrix: bool,
    pivot: float,
) -> Trend | None:
    variances, wet = np.array([noise, _STARTING_SCATTER]) ** 2, np.full(len(porosity), 0.6)
    by_rt = np.argsort(log_rt)
    in_reach = _in_reach(log_rt, porosity, trend, known_matrix)
    for done in range(_ITERATIONS):
        pores = trend[1] * np.exp(-trend[2] * log_rt)
        residuals = porosity - trend[0] - pores
        sd = np.sqrt(variances[0] + variances[1] * pores**2)
        as_water, as_other = _densities(residuals, sd, span, wet)
        chance = np.where(in_reach, as_water, 0) / (as_water + as_other)
        step, covariance = _step(trend, log_rt, residuals, chance / sd**2, known_matrix)
        trend = trend + step
        if not (trend[1] > 0 and trend[2] > 0):
            return None
        # The conductive side is free of hydrocarbon, so it says most of the noise.
        variances = _variances(residuals, pores, chance / sd**4 * np.where(residuals < 0, 1, 0.25))
        wet = _expected_wet(chance, by_rt)
        if (
            done == _ITERATIONS // 2
        ):  # tight beds within a water leg are safe, and pin the matrix best
            in_reach |= (log_rt > 0) & _in_water_leg(chance, in_reach)
    if (water := chance > 0.5).sum() < 3:
        return None
    offset_sd, scale_sd, power_sd = np.sqrt(
        np.diag(covariance) * _samples_per_independent(residuals[water])
    )
    r2 = float(np.clip(1 - residuals[water].var() / porosity[water].var(), 0, 1))
    m = 1 / trend[2]
    # Scatter that is in Rt, and not in porosity, biases the fit by up to a factor of r2.
    offset_sd = np.hypot(offset_sd, trend[1] * (1 - r2))
    m_sd = np.hypot(power_sd * m**2, m * (1 - r2) / 3)
    below = float(np.mean(residuals < -3 * sd))
    return Trend(
        trend[0], offset_sd, m, m_sd, pivot, trend[1], scale_sd / trend[1], water, below, r2
    )


def _in_reach(log_rt: Array, porosity: Array, start: Array, known_matrix: bool) -> Mask:
    """The samples within the range of resistivity over which the water can be followed."""
    pores = start[1] * np.exp(-start[2] * log_rt)
    unfractured = np.flatnonzero(porosity - start[0] > pores / 2 - max(_STARTING_NOISES))
    tightest = unfractured[np.argsort(porosity[unfractured])[: 1 + len(porosity) // _BINS]]
    # Beyond the reach of the tightest wet rock there is only hydrocarbon, to bend the trend.
    highest = np.quantile(log_rt[tightest], _EDGE) + np.log(_REACH)
    # The least resistive samples are so partly by chance, which flattens a curve there.
    lowest = np.quantile(log_rt, 0 if known_matrix else _TRIMMED)
    return np.asarray((log_rt >= lowest) & (log_rt <= highest))


def _in_water_leg(chance: Array, judged: Mask) -> Mask:
    """Where nearly all the neighbouring samples that could be judged are water."""
    wet, seen = (_mean_of_neighbours(v, 4 * _NEIGHBOURS) for v in (chance, judged.astype(float)))
    return (wet > 0.95 * seen) & (seen > 0.25)


def _step(
    trend: Array, log_rt: Array, residuals: Array, weights: Array, known_matrix: bool
) -> tuple[Array, Array]:
    """A Gauss-Newton step of offset, scale and power, and their covariance."""
    shape = np.exp(-trend[2] * log_rt)
    slopes = np.array(
        [np.full(len(shape), 0.0 if known_matrix else 1.0), shape, -trend[1] * log_rt * shape]
    )
    normal, pull = slopes * weights @ slopes.T, slopes * weights @ residuals
    if known_matrix:
        normal[0, 0] = 1e30  # the offset stays 0
    else:
        normal[2, 2] += _USUAL_POWER_SD**-2
        pull[2] += (_USUAL_POWER - trend[2]) * _USUAL_POWER_SD**-2
    covariance = np.asarray(np.linalg.inv(normal), float)
    step = covariance @ pull
    return step / max(1.0, 4 * np.abs(step[1:] / trend[1:]).max()), covariance


def _variances(residuals: Array, pores: Array, weights: Array) -> Array:
    """The noise of the porosity log, and the scatter that grows with porosity, as Rt's does."""
    terms = np.array([np.ones(len(pores)), pores**2])
    normal, pull = terms * weights @ terms.T, terms * weights @ residuals**2
    variances = np.asarray(np.linalg.solve(normal, pull), float)
    if (variances < 0).any():
        variances = np.where(variances > 0, pull, 0) / np.diag(normal)
    return np.asarray(np.maximum(variances, _LEAST_VARIANCES))


def _expected_wet(chance: Array, by_rt: NDArray[np.intp]) -> Array:
    """Each sample's prior chance of water, from its neighbours in depth and in resistivity."""
    centred = chance - chance.mean()
    nearby = np.array([_mean_of_neighbours(centred, _NEIGHBOURS), centred])
    nearby[1, by_rt] = _mean_of_neighbours(centred[by_rt], max(_NEIGHBOURS, len(chance) // 20))
    weights = np.linalg.solve(nearby @ nearby.T + 1e-9 * np.eye(2), nearby @ centred)
    prior: Array = np.clip(chance.mean() + np.clip(weights, 0, 1) @ nearby, 0.01, 0.99)
    return prior


def _mean_of_neighbours(values: Array, each_side: int) -> Array:
    sums, rows = np.concatenate([[0], np.cumsum(values)]), np.arange(len(values))
    first, last = np.maximum(rows - each_side, 0), np.minimum(rows + each_side + 1, len(values))
    means: Array = (sums[last] - sums[first] - values) / (last - first - 1)
    return means


def _samples_per_independent(residuals: Array) -> float:
    """How many neighbouring samples are worth one independent one."""
    centred = residuals - residuals.mean()
    likeness = np.clip(centred[1:] @ centred[:-1] / (centred @ centred + 1e-30), 0, 0.98)
    return float((1 + likeness) / (1 - likeness))
