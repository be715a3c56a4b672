"""The fits to one rock's samples, each with its verdict."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from lithoflow.science import water, water_line
from lithoflow.science.arrays import Array, Mask
from lithoflow.science.picks import median
from lithoflow.science.water_line import Trend
from lithoflow.storage.columns import Table
from lithoflow.tasks.evaluation.matrix_fit.settings import GomezRivero

_LEAST_SAMPLES = 30
_LEAST_R2 = 0.7
_MOST_BELOW = 0.15
_LEAST_WATER = 0.2
_LEAST_POROSITY = 0.02  # below it, the noise of the log is much of a water zone's porosity
_RESIDUAL_POROSITY = 0.001  # however many samples there are, no log is truer than this
_TEXTBOOK_M = 2.0


class Fit(NamedTuple):
    """A row of a table of fits. Its fields are the columns, in capitals there."""

    parameter: str
    method: str
    value: float = np.nan
    sd: float = np.nan
    samples: int = 0
    verdict: str = "refused"
    reason: str | None = None
    porosity: float = np.nan
    m: float = np.nan
    temp: float = np.nan


class _Limits(NamedTuple):
    unit: str
    low: float
    high: float
    sure: float
    """The standard deviation up to which a fit is accepted; at twice this it is refused."""
    relative: bool = False


LIMITS = {
    "matrix_density": _Limits("g/cm3", 2.0, 3.2, 0.02),
    "matrix_dt": _Limits("us/ft", 38, 70, 1.7),
    "m": _Limits("", 1, 4, 0.1),
    "a_rw": _Limits("ohm.m", 0.002, 100, 0.35, relative=True),
    "a": _Limits("", 0.2, 8, 0.35, relative=True),
}
# The log, its reading in calcite, and the change from there to water: together, a porosity scale.
_SCALES = {"matrix_density": ("RHOB", 2.71, -1.71), "matrix_dt": ("DT", 47.6, 141.4)}


def matrix(samples: Table) -> Iterator[Fit]:
    """Matrix density and transit time, by each extrapolation."""
    rt, _ = _at_one_temperature(samples)
    phid, phis = ((samples[name] - zero) / scale for name, zero, scale in _SCALES.values())
    intact = ~water_line.outliers(phid - phis)  # fractures, vugs and washouts part the two logs
    for parameter, (name, zero, scale) in _SCALES.items():
        known = np.isfinite(samples[name] + rt) & intact
        log = samples[name][known]
        trend, refusal = _trend(rt[known], (log - zero) / scale, name, known_matrix=False)
        if trend is None:
            methods = ("hingle", "log_rt", "inverse_rt")
            yield from (Fit(parameter, m, samples=len(log), reason=refusal) for m in methods)
            continue
        value = zero + scale * trend.offset
        sd = abs(scale) * np.hypot(trend.offset_sd, _RESIDUAL_POROSITY)
        yield (curved := judged(Fit(parameter, "hingle", value, sd, trend.water.sum()), refusal))
        matrix_rt = float(np.median(samples["MATRIX_RT"]))
        for fit in _straight_lines(curved, rt[known][trend.water], log[trend.water], matrix_rt):
            yield judged(fit, refusal)


def archie(samples: Table) -> Iterator[Fit]:
    """m, a Rw and a from Pickett's line, and a from the water zone if there is one."""
    rt, temperature = _at_one_temperature(samples)
    known = np.isfinite(rt) & (samples["PHIE"] > 0)
    trend, refusal = _trend(rt[known], samples["PHIE"][known], "PHIE", known_matrix=True)
    if trend is None:
        fits = [Fit(p, "pickett", samples=known.sum(), reason=refusal) for p in ("m", "a_rw", "a")]
    else:
        rw = (samples["RW"] * rt / samples["RT"])[known][trend.water]
        free = water_line.fit(rt[known], samples["PHIE"][known], known_matrix=False)
        trend, doubt = _allowing_for_matrix(trend, free, any(samples["MATRIX_IS_FITTED"]))
        fits = _pickett(trend, refusal, doubt, median(rw), temperature)
    yield from fits
    if not np.isnan(samples["WET"]).all():
        yield _water_zone(samples, m_in_force(median(samples["M"]), fits[0]))


def gomez_rivero(constants: GomezRivero, given_m: float, fitted: Fit) -> Fit:
    """The a that goes with the user's m, or else with the fitted one."""
    if np.isnan(given_m) and fitted.verdict == "refused":
        return Fit("a", "gomez_rivero", reason="m is neither given nor fitted")
    m, m_sd, count = (given_m, 0.0, 0)
    if np.isnan(given_m):
        m, m_sd, count = fitted.value, fitted.sd, fitted.samples
    a = float(water_line.a_from_gomez_rivero(m, **constants.model_dump()))
    return judged(Fit("a", "gomez_rivero", a, a * np.log(10) * m_sd / constants.slope, count, m=m))


def across_wells(pooled: Fit, of_wells: Iterable[Fit]) -> Fit:
    """A pooled fit, less sure by as much as the wells' own differ from it beyond their errors.

    More samples shrink its deviation, but do not make wells that differ alike.
    """
    alike = (f for f in of_wells if (f.parameter, f.method) == (pooled.parameter, pooled.method))
    own = [(fit.value, fit.sd) for fit in alike if fit.verdict != "refused"]
    # Each well's a Rw holds at its own temperature.
    if len(own) < 2 or pooled.verdict == "refused" or pooled.parameter == "a_rw":
        return pooled
    values, sds = np.array(own).T
    excess = float(np.mean((values - pooled.value) ** 2 - sds**2))
    if excess <= 0:
        return pooled
    reason = f"the wells' own fits run from {values.min():.3g} to {values.max():.3g}"
    return judged(pooled._replace(sd=np.sqrt(pooled.sd**2 + excess), reason=reason))


def m_in_force(given: float, fitted: Fit) -> float:
    """The user's m, or else the fitted one, or else the textbook's."""
    if not np.isnan(given):
        return given
    return _TEXTBOOK_M if fitted.verdict == "refused" else fitted.value


def judged(fit: Fit, refusal: str | None = None) -> Fit:
    """A fit with its verdict. A reason that it already has explains a poor one."""
    limits = LIMITS[fit.parameter]
    sure = limits.sure * (fit.value if limits.relative else 1)
    because = f": {fit.reason}" if fit.reason else ""
    uncertain = f"it is uncertain by {fit.sd:.2g} {limits.unit}".strip() + because
    if refusal is None and not limits.low <= fit.value <= limits.high:
        refusal = f"{fit.value:.3g} is outside {limits.low:g} to {limits.high:g}{because}"
    if refusal or not fit.sd <= 2 * sure:
        return fit._replace(verdict="refused", reason=refusal or uncertain)
    if fit.sd > sure:
        return fit._replace(verdict="doubtful", reason=uncertain)
    return fit._replace(verdict="accepted", reason=None)


def _at_one_temperature(samples: Table) -> tuple[Array, float]:
    """RT as it would be at the median temperature, so that one Rw holds throughout."""
    if np.isnan(middle := median(samples["TEMP"])):
        return samples["RT"], middle
    known = np.where(np.isnan(samples["TEMP"]), middle, samples["TEMP"])
    return np.asarray(
        water.arps(samples["RT"], from_temperature=known, to_temperature=middle)
    ), middle


def _trend(
    rt: Array, porosity: Array, log: str, *, known_matrix: bool
) -> tuple[Trend | None, str | None]:
    """The water trend, and why it is not to be believed, if it is not."""
    if len(rt) < _LEAST_SAMPLES:
        return None, f"it takes {_LEAST_SAMPLES} clean samples with RT and {log}, not {len(rt)}"
    if (trend := water_line.fit(rt, porosity, known_matrix=known_matrix)) is None:
        return None, f"RT does not fall as the porosity by {log} rises"
    if trend.water.sum() < max(_LEAST_SAMPLES, _LEAST_WATER * len(rt)):
        return trend, f"only {trend.water.sum()} of {len(rt)} samples lie on a water line"
    if trend.r2 < _LEAST_R2:
        cause = "porosity varies too little, or there is no water"
        return trend, f"RT explains only {trend.r2:.0%} of the variance of {log}: {cause}"
    if trend.below > _MOST_BELOW:
        cause = "the line may be hydrocarbon, or there are two rocks"
        return trend, f"{trend.below:.0%} of the samples are less resistive than the line: {cause}"
    return trend, None


def _straight_lines(curved: Fit, rt: Array, log: Array, matrix_rt: float) -> Iterator[Fit]:
    """The studies' lines, through the tightest third of the water, which is nearest the matrix."""
    tight: Mask = rt >= np.quantile(rt, 2 / 3)
    axes = {"log_rt": (np.log(rt), np.log(matrix_rt)), "inverse_rt": (1 / rt, 0.0)}
    for method, (axis, to) in axes.items():
        value, sd = water_line.extrapolate(axis[tight], log[tight], to=to)
        # Archie's law is straight on neither axis, and the error that causes is no noise.
        bend = abs(value - curved.value)
        reason = f"the trend is curved, and hingle gives {curved.value:.3f}" if bend > sd else None
        yield Fit(curved.parameter, method, value, np.hypot(sd, bend), tight.sum(), reason=reason)


def _allowing_for_matrix(
    trend: Trend, free: Trend | None, is_fitted: bool
) -> tuple[Trend, str | None]:
    """Widen the uncertainty of m by that of the matrix, to which it is sensitive in tight rock.

    ``free`` is the trend of the same samples if their porosity may be off by a constant.
    """
    if free and abs(free.offset) > 2 * free.offset_sd:
        doubt = (
            f"the line is curved, as if porosity were off by {free.offset:+.3f}; check the matrix"
        )
        return trend._replace(m_sd=np.hypot(trend.m_sd, free.m - trend.m)), doubt
    if free and is_fitted:
        return trend._replace(m_sd=max(trend.m_sd, free.m_sd)), None
    return trend, None


def _pickett(
    trend: Trend, refusal: str | None, doubt: str | None, rw: float, temperature: float
) -> list[Fit]:
    line = Fit(
        "m", "pickett", trend.m, trend.m_sd, trend.water.sum(), porosity=trend.pivot_porosity
    )
    m = judged(line._replace(reason=doubt), refusal)
    if m.verdict == "refused":
        refusal = refusal or f"so is m ({m.reason})"
    a_rw, sd = trend.a_rw()
    line = line._replace(m=trend.m)
    product = line._replace(parameter="a_rw", value=a_rw, sd=sd, temp=temperature)
    a = line._replace(parameter="a", value=a_rw / rw, sd=sd / rw)
    return [m, judged(product, refusal), judged(a, refusal or _no_rw(rw))]


def _water_zone(samples: Table, m: float) -> Fit:
    wet = (samples["WET"] == 1) & (samples["PHIE"] > _LEAST_POROSITY)
    if not wet.any():
        return Fit("a", "water_zone", reason="no clean, porous sample is in the water zone")
    phie, rt, rw = (samples[name][wet] for name in ("PHIE", "RT", "RW"))
    each = np.log(water_line.a_from_water_zone(rt, phie, rw=rw, m=m))
    a, sd = np.exp(median(each)), water_line.sd_of_median(each[np.isfinite(each)])
    fit = Fit("a", "water_zone", a, a * sd, wet.sum(), porosity=median(phie), m=m)
    few = f"only {wet.sum()} samples are in the water zone" if wet.sum() < 5 else None
    return judged(fit, _no_rw(median(rw)) or few)


def _no_rw(rw: float) -> str | None:
    return "a cannot be told from Rw: give rw or salinity" if np.isnan(rw) else None
