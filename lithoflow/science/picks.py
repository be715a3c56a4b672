"""Parameters picked from the logs, as a petrophysicist would from histograms and crossplots."""

import numpy as np

from lithoflow.science.arrays import Array, Mask, Values
from lithoflow.science.estimates import MAD_TO_SD, Estimate
from lithoflow.science.rock_types import LEAST_CONTRAST, SHALY_GR, USUAL_CLEAN, USUAL_SHALE
from lithoflow.science.saturation import apparent_water_resistivity

_CLEAN_ERROR, _SHALE_ERROR = 0.06, 0.15  # of the span between clean rock and shale
_RW_ERROR = 1.25  # a factor, as 12 % of error in porosity gives
_HIDDEN_RWA = 10.0  # over Rw, in rock with a saturation of a third
_FEW_SAMPLES = 20
_SHALE_VSH = 0.7
_CLEAN_VSH = 0.15
_SHALY_SAND_VSH = 0.5
_LEAST_POROSITY = 0.1
_SPIKE_WINDOW = 11  # samples; a running median this long removes spikes up to five wide
_LEAST_BAND = 0.1  # in ln Rwa; a water leg varies this much even on noiseless logs
_WET_TO_SHALE_RT = 1.5
_FRESH_RW = 1.0  # ohm.m


def median(values: Values) -> float:
    """The median of the values that are not missing; NaN if all are."""
    known = np.asarray(values)[np.isfinite(values)]
    return float(np.median(known)) if len(known) else np.nan


def gr_clean(gr: Array) -> Estimate:
    """The gamma ray of clean rock, in gAPI: the 5th percentile."""
    clean, shale, samples = _gr_range(gr)
    doubt = _gr_doubt(clean, shale, samples)
    if doubt is None and clean > SHALY_GR:
        doubt = f"no clean rock: the lowest GR is about {clean:.0f} gAPI"
    if doubt:
        return Estimate(clean, samples, doubt, min(clean / 2, USUAL_CLEAN), clean)
    error = _CLEAN_ERROR * (shale - clean)
    return Estimate(clean, samples, None, max(clean - error, 0), clean + error)


def gr_shale(gr: Array) -> Estimate:
    """The gamma ray of shale, in gAPI: the 95th percentile."""
    clean, shale, samples = _gr_range(gr)
    doubt = _gr_doubt(clean, shale, samples)
    if samples >= _FEW_SAMPLES and shale < SHALY_GR:
        doubt = f"no shale: the highest GR is about {shale:.0f} gAPI"
    if doubt:
        return Estimate(shale, samples, doubt, shale, max(1.5 * shale, USUAL_SHALE))
    error = _SHALE_ERROR * (shale - clean)
    return Estimate(shale, samples, None, shale - error, shale + error)


def sp_limits(sp: Array, gr: Array) -> tuple[Estimate, Estimate]:
    """The SP of clean rock and of shale, in mV: the 5th and 95th percentiles.

    Sand reads the lower, unless the gamma ray shows that fresh water has reversed the SP.
    """
    if not len(readings := sp[np.isfinite(sp)]):
        return Estimate(np.nan, 0, "there is no SP"), Estimate(np.nan, 0, "there is no SP")
    ends = np.percentile(readings, [5, 95]).tolist()
    error, both = _SHALE_ERROR * (ends[1] - ends[0]), np.isfinite(sp + gr)
    if both.sum() >= _FEW_SAMPLES and np.corrcoef(sp[both], gr[both])[0, 1] < 0:
        ends.reverse()
    samples, doubt = len(readings), _too_few(len(readings))
    clean, shale = (Estimate(end, samples, doubt, end - error, end + error) for end in ends)
    return clean, shale


def shale_point(log: Array, vsh: Array) -> Estimate:
    """What a log reads in shale: its median over the shaliest tenth of the samples.

    `vsh` is any shale indicator scaled from 0 to 1, such as the gamma-ray index. Where shale is
    scarcer than a tenth, only samples above 0.7 count. An index between picked limits reaches 1
    even without shale, so heed the doubt of `gr_shale` too.
    """
    known = np.isfinite(log) & np.isfinite(vsh)
    log, vsh = log[known], vsh[known]
    if not len(log):
        return Estimate(np.nan, 0, "no sample has both this log and a shale volume")
    shaliest = vsh >= np.percentile(vsh, 90)
    shale = shaliest & (vsh >= _SHALE_VSH)
    if shale.any() and shale.sum() >= min(_FEW_SAMPLES, shaliest.sum() / 2):
        low, high = np.percentile(log[shale], [10, 90]).tolist()
        samples = int(shale.sum())
        return Estimate(float(np.median(log[shale])), samples, _too_few(samples), low, high)
    doubt = f"no shale: the shaliest samples have a shale volume of {np.median(vsh[shaliest]):.2f}"
    return Estimate(float(np.median(log[shaliest])), int(shaliest.sum()), doubt)


def water_resistivity(rt: Array, porosity: Array, vsh: Array, *, a: Values, m: Values) -> Estimate:
    """Rw by minimum Rwa, in rock with VSH under 0.15 and porosity over 0.1 (Purificação 2016).

    The least single Rwa is noise or a spike, so this finds the lowest level that Rwa holds and
    takes the median there. Samples are in depth order. Rw comes at the temperature of `rt`: over
    a long interval, first bring `rt` to one temperature with `water.arps`.

    If clean rock shows no water leg, but rock with VSH up to 0.5 has under half its Rwa, more
    than shale usually explains, the estimate comes from that rock and is doubted.
    """
    rwa = apparent_water_resistivity(rt, porosity, a=a, m=m)
    porous = np.isfinite(rwa) & (porosity > _LEAST_POROSITY)
    shale_rt = shale_point(rt, vsh)
    clean = _water_leg(rwa, rt, porous & (vsh < _CLEAN_VSH), shale_rt)
    if clean.doubt is None:
        return clean
    shaly = _water_leg(rwa, rt, porous & (vsh < _SHALY_SAND_VSH), shale_rt)
    if not shaly.samples or shaly.value > clean.value / 2:
        return clean
    doubt = "no water leg in clean rock: taken from shaly rock, where clay and hydrocarbon bias it"
    return shaly._replace(
        doubt=doubt, low=shaly.value / 2, high=clean.value if clean.samples else shaly.value * 2
    )


def _water_leg(rwa: Array, rt: Array, clean: Mask, shale_rt: Estimate) -> Estimate:
    if not clean.any():
        return Estimate(np.nan, 0, "no clean rock with porosity above 0.1 and a resistivity")
    log_rwa = np.log(rwa[clean])
    smooth = _running_median(log_rwa)
    level, band = _lowest_level(log_rwa, smooth)
    wet = np.abs(smooth - level) <= band
    rw, samples = float(np.exp(np.median(log_rwa[wet]))), int(wet.sum())
    if samples < _FEW_SAMPLES:
        doubt: str | None = f"no sure water leg: too few samples, only {samples}"
        return Estimate(rw, samples, doubt, rw / 2, rw * 2)
    wet_rt = float(np.median(rt[clean][wet]))
    resistive = _too_resistive(wet_rt, shale_rt, smooth - level)
    doubt = _no_plateau(smooth - level, band) or resistive
    if doubt is None and rw > _FRESH_RW:
        doubt = f"no sure water leg: {rw:.2g} ohm.m is either very fresh water or hydrocarbon"
    if doubt is None:
        return Estimate(rw, samples, None, rw / _RW_ERROR, rw * _RW_ERROR)
    # With hydrocarbon in all of it, the wet rock would conduct at least as well as shale.
    hidden = _HIDDEN_RWA if shale_rt.doubt else 2 * max(wet_rt / shale_rt.value, 1)
    return Estimate(rw, samples, doubt, rw / (hidden if resistive else 2), rw * _RW_ERROR)


def _too_few(samples: int) -> str | None:
    return f"too few samples: only {samples}" if samples < _FEW_SAMPLES else None


def _gr_range(gr: Array) -> tuple[float, float, int]:
    readings = gr[np.isfinite(gr) & (gr >= 0)]
    if not len(readings):
        return np.nan, np.nan, 0
    clean, shale = np.percentile(readings, [5, 95])
    return float(clean), float(shale), len(readings)


def _gr_doubt(clean: float, shale: float, samples: int) -> str | None:
    if samples >= _FEW_SAMPLES and shale - clean < LEAST_CONTRAST:
        return f"no contrast between clean rock and shale: GR spans {clean:.0f} to {shale:.0f} gAPI"
    return _too_few(samples)


def _running_median(values: Array) -> Array:
    padded = np.pad(values, _SPIKE_WINDOW // 2, mode="reflect")
    windows = np.lib.stride_tricks.sliding_window_view(padded, _SPIKE_WINDOW)
    return np.sort(windows)[:, _SPIKE_WINDOW // 2]


def _lowest_level(log_rwa: Array, smooth: Array) -> tuple[float, float]:
    """The middle and half-width of the lowest cluster of smoothed ln Rwa."""
    noise = MAD_TO_SD * float(np.median(np.abs(log_rwa - smooth)))
    band = max(_LEAST_BAND, 1.5 * noise)
    ordered = np.sort(smooth)
    level = ordered[min(_FEW_SAMPLES // 2, len(ordered) // 2)]
    # Climb from the cluster's lower edge to its middle, where noise biases neither way.
    for _ in range(50):
        near = ordered[np.abs(ordered - level) <= band]
        level, previous = near[len(near) // 2], level
        if level == previous:
            break
    return float(level), band


def _no_plateau(above_level: Array, band: float) -> str | None:
    """In water, Rwa piles up at its minimum; in hydrocarbon it only tails off."""
    at_level = np.count_nonzero(np.abs(above_level) <= band)
    just_above = np.count_nonzero((above_level > band) & (above_level <= 3 * band))
    if at_level < 1.5 * just_above:
        return "no clear water leg: Rwa does not level off at its minimum"
    return None


def _too_resistive(wet_rt: float, shale_rt: Estimate, above_level: Array) -> str | None:
    """Rock at a steady hydrocarbon saturation has a level Rwa too, so water needs more evidence."""
    if shale_rt.doubt is not None:
        if np.count_nonzero(above_level > np.log(3)) < _FEW_SAMPLES:
            return "no sure water leg: Rwa is much the same throughout, with no shale to compare"
    elif wet_rt > _WET_TO_SHALE_RT * shale_rt.value:
        return (
            f"no sure water leg: the rock of least Rwa is {wet_rt / shale_rt.value:.1f} times as "
            "resistive as shale, so it holds hydrocarbon or fresh water"
        )
    return None
