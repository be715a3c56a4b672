"""Rasmus's variable m and the statistics of Porter, Pickett and Whitman, over an interval."""

from typing import Any

import numpy as np

from lithoflow.engine.well import Depths, Interval
from lithoflow.science import fractured
from lithoflow.science.arrays import Array, Mask, Values
from lithoflow.science.estimates import MAD_TO_SD, Estimate

_CLEAN_VSH = 0.3
_LEAST_PHIS = 0.01
_NOTABLE_SHARE = 0.1
_MOST_FRACTURED = 1 / 3


def rasmus_m(depths: Depths[Any]) -> Array:
    """The m of each depth: the matrix's own where the logs show no fracture."""
    phit, matrix_m = depths["PHIT"], _if_set(depths, "matrix_m")
    matrix_m = np.where(np.isnan(matrix_m), depths.value("m"), matrix_m)
    phifrac = fractured.fracture_porosity(phit, depths["PHIS"])
    m = fractured.rasmus_m(phit, phifrac, matrix_m=matrix_m)
    m = np.where(phifrac > depths.value("fracture_cutoff"), m, matrix_m)
    return np.where(np.isnan(phit + depths["PHIS"]), np.nan, m)


def write_rasmus(interval: Interval[Any]) -> None:
    """Write the fracture porosity and m, and say how far they can be trusted."""
    phit, phis = interval["PHIT"], interval["PHIS"]
    phifrac = fractured.fracture_porosity(phit, phis)
    interval.write("PHIFRAC", phifrac)
    interval.write("M_RASMUS", np.where(np.isnan(phifrac), np.nan, rasmus_m(interval)))
    known = ~np.isnan(phit + phis)
    if count := int(np.sum(known & np.isnan(phifrac))):
        text = f"PHIS is above PHIT at {count:,} of {known.sum():,} depths"
        interval.note("assumed", f"{text}, so Rasmus's m is undefined there and matrix_m is used.")
    if doubt := _doubt_of_fractures(interval, phifrac, known & _clean(interval)):
        interval.note("warning", doubt)


def _doubt_of_fractures(interval: Interval[Any], phifrac: Array, clean: Mask) -> str | None:
    """Whatever else parts the two porosities passes for fractures, and so for hydrocarbon."""
    cutoff, undefined = interval.value("fracture_cutoff"), clean & np.isnan(phifrac)
    if undefined.sum() > _NOTABLE_SHARE * clean.sum():
        # Noise makes either porosity the larger equally often.
        noise = 2 * MAD_TO_SD * np.median((interval["PHIS"] - interval["PHIT"])[undefined])
        if np.any(cutoff < noise / 2):
            return (
                f"PHIFRAC up to {noise:.3f} may be only the disagreement of the logs, and lowers "
                "Rasmus's saturation. Check matrix_dt, or set fracture_cutoff."
            )
    if (fractures := clean & (phifrac > cutoff)).sum() > _MOST_FRACTURED * clean.sum():
        return (
            f"Rasmus takes {fractures.sum() / clean.sum():.0%} of the clean rock as fractured, "
            f"with a median PHIFRAC of {np.median(phifrac[fractures]):.3f}. A wrong matrix or vugs "
            "do that too, and show oil in water. Check porosity's matrix and matrix_dt."
        )
    return None


def ppw_parameter(depths: Depths[Any]) -> Array:
    """P at each depth."""
    return fractured.ppw_parameter(
        depths["RT"], depths["PHIS"], a=depths.value("a"), m=depths.value("m")
    )


def estimate_ppw(key: str, depths: Depths[Any]) -> Estimate:
    """``ppw_break`` or ``ppw_water``, from the clean, porous depths at which PPW is in use."""
    limits = depths.value("ppw_break") if key == "ppw_water" else np.inf
    p, plotted = ppw_parameter(depths), _plotted(depths)
    if key == "ppw_break":
        return fractured.ppw_break(p[plotted])
    water = p[plotted & (p <= limits)]
    if not len(water):
        return Estimate(np.nan, 0, "no clean, porous sample has a P below ppw_break")
    return Estimate(float(np.median(water)), len(water))


def write_ppw(interval: Interval[Any]) -> None:
    """Write P, with a warning if the break in its plot may only be one of porosity."""
    interval.write("PPW_P", ppw_parameter(interval))
    phis = interval["PHIS"][_clean(interval) & ~np.isnan(interval["PHIS"])]
    if (count := int(np.sum(phis < -_LEAST_PHIS))) > _NOTABLE_SHARE * len(phis):
        interval.note(
            "warning",
            f"PHIS is negative at {count:,} of {len(phis):,} clean depths, which PPW reads as "
            "water. Check porosity's matrix and matrix_dt.",
        )
    if modes := fractured.two_populations(interval["PHIS"][_plotted(interval)]):
        interval.note(
            "warning",
            f"porosity is bimodal, about {modes[0]:.3f} and {modes[1]:.3f}. That alone can break "
            "the plot of P, so check PPW's hydrocarbon against the other logs.",
        )


def cut_off(depths: Depths[Any]) -> Mask:
    """Where the rock is too tight for any saturation equation, by the user's cut-offs."""
    too_tight = depths["PHIE"] < _if_set(depths, "porosity_cutoff")
    return np.asarray(too_tight | (depths["RT"] > _if_set(depths, "rt_cutoff")))


def _if_set(depths: Depths[Any], key: str) -> Values:
    """A parameter that is NaN where it is not set, as an interval's own is not."""
    return Depths(depths.well, depths.rows).value(key)


def _clean(depths: Depths[Any]) -> Mask:
    return np.asarray(~(depths["VSH"] >= _CLEAN_VSH))


def _plotted(depths: Depths[Any]) -> Mask:
    in_use = np.zeros(depths.well.size, bool)
    for interval in depths.well.intervals():
        in_use[interval.rows] = "ppw" in interval.settings.methods()
    clean = (depths["PHIS"] > _LEAST_PHIS) & _clean(depths)
    return np.asarray(in_use[depths.rows] & clean & ~cut_off(depths))
