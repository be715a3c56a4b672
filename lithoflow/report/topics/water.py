"""Plots for the water resistivity and the exponents of saturation."""

from statistics import NormalDist

import numpy as np

from lithoflow.report import colours
from lithoflow.report.blocks import Plot
from lithoflow.report.charts import Chart, Spec, axis, decades, listed, percentiles
from lithoflow.report.published import Values
from lithoflow.report.topics.clouds import histogram, picked, scatter
from lithoflow.report.well import NO_ZONE, Well

_CLEAN_VSH = 0.3
_LEAST_POROSITY = 0.01
_SAMPLES = f"Samples with VSH below {_CLEAN_VSH} and PHIE above {_LEAST_POROSITY}."
_SATURATIONS = {0.5: "dash", 0.25: "dot"}
_PERCENTS = (0.1, 1, 5, 20, 50, 80, 95, 99, 99.9)


def pickett(well: Well) -> Plot | None:
    """Porosity against resistivity in logarithms, with Archie's lines."""
    rt, phie, clean = well.curves["RT"], well.curves["PHIE"], _is_clean(well)
    span = decades(rt[clean], [0.1, 100])
    chart = Chart(
        axis("RT", "ohm.m", span, log=True), axis("PHIE", "fraction", (0.01, 1), log=True)
    )
    chart.layout["yaxis"] |= {"tickmode": "array", "tickvals": [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1]}
    scatter(chart, well, rt, phie, clean)
    ends = np.array([0.01, 1])
    for (a_rw, m, n), where, style in picked(well, *_water_line(well), shown=clean):
        chart.guide(f"Water: a·Rw {a_rw:.3g}, m {m:.3g}{where}", a_rw / ends**m, ends, **style)
        for sw, dash in _SATURATIONS.items():
            x, name = a_rw / ends**m / sw**n, f"Sw {sw:g}, n {n:.3g}"
            chart.guide(name, x, ends, dash=dash, showlegend=False, **style)
    fits = well.tables["water_line"]
    fits = fits.where((fits["METHOD"] == "pickett") & (fits["VERDICT"] != "refused"))
    for (zone, lith), rows in fits.groups("ZONE", "LITH").items():
        fit = dict(rows.rows("PARAMETER", "VALUE"))
        if fit.get("m") and fit.get("a_rw"):
            name = f"Fit: a·Rw {fit['a_rw']:.3g}, m {fit['m']:.3g} ({lith or zone or 'all'})"
            x = fit["a_rw"] / ends ** fit["m"]
            chart.guide(name, x, ends, colours.RED, "dashdot", only=[zone or NO_ZONE])
    caption = f"{_SAMPLES} Archie's lines for the values in force: dashed is Sw 0.5, dotted 0.25."
    return chart.plot("Pickett", caption)


def hingle(well: Well) -> Plot | None:
    """Resistivity to the power -1/m against porosity, in which Archie's lines are straight."""
    rt, phie, clean = well.curves["RT"], well.curves["PHIE"], _is_clean(well)
    line = _water_line(well)
    if not (usable := clean & np.isfinite(line[1])).any():
        return None
    zoned = usable & ~well.zones.get(NO_ZONE, np.zeros_like(usable))
    usable = zoned if zoned.any() else usable
    grid_m = percentiles(line[1][usable], 50)[0]
    heights = np.where(clean, rt, np.nan) ** (-1 / grid_m)
    top, right = 1.25 * percentiles(heights, 99)[0], 1.15 * percentiles(phie[clean], 99.5)[0]
    ticks = _spaced_resistivities(top, grid_m)
    labels = {"tickvals": listed(ticks ** (-1 / grid_m)), "ticktext": [f"{t:g}" for t in ticks]}
    x, y = axis("PHIE", "fraction", (0, right)), axis("RT", "ohm.m", (0, top)) | labels
    chart = Chart(x, y, hovermode=False)
    scatter(chart, well, phie, heights, clean)
    porosity = np.linspace(0, right, 20)
    for (a_rw, m, n), where, style in picked(well, *line, shown=clean):
        for sw, dash in {1: "solid", **_SATURATIONS}.items():
            name = f"Water: a·Rw {a_rw:.3g}, m {m:.3g}{where}" if sw == 1 else ""
            height = (porosity**m * sw**n / a_rw) ** (1 / grid_m)
            chart.guide(name, porosity, height, dash=dash, **style)
    caption = f"The grid is for m {grid_m:.3g}. Samples and lines are those of the Pickett plot."
    return chart.plot("Hingle", caption)


def apparent_water(well: Well) -> Plot | None:
    """The histogram of Rwa, whose low mode is the water."""
    rwa, rw = well.curves["RWA"], well.curves["RW"]
    clean = _is_clean(well) & (rwa > 0)
    low, high = np.log10(decades(rwa[clean], decades(rw[clean]) if clean.any() else ()))
    powers = np.arange(low, high + 1)
    labels = {"tickvals": listed(powers), "ticktext": [f"{10**power:g}" for power in powers]}
    x = axis("Rwa at formation temperature", "ohm.m", (low, high)) | labels
    chart = Chart(x, axis("Samples"), hovermode=False)
    histogram(chart, well, np.log10(np.where(clean, rwa, np.nan)), np.linspace(low, high, 61))
    for (value,), where, style in picked(well, rw, shown=clean):
        chart.upright(f"Rw {value:.3g}{where}", np.log10(value), dash="solid", **style)
    caption = f"{_SAMPLES} In a water leg Rwa gathers at Rw; hydrocarbon reads higher."
    return chart.plot("Apparent water resistivity", caption)


def probability(well: Well) -> Plot | None:
    """Porter, Pickett and Whitman's sqrt(P) on normal probability paper."""
    if not well.curves.has("PPW_P"):
        return None
    p, deviate = well.curves["PPW_P"], np.vectorize(NormalDist().inv_cdf)
    ticks = deviate(np.array(_PERCENTS) / 100)
    labels = {"tickvals": listed(ticks), "ticktext": [f"{percent:g}" for percent in _PERCENTS]}
    x = axis("Samples below", "%", (-3.3, 3.3)) | labels
    chart = Chart(x, axis("√P, with P in Ω·m") | {"rangemode": "tozero"})
    for zone, inside in well.zones.items():
        if count := np.count_nonzero(rows := inside & (p > 0)):
            shares = (np.unique(np.linspace(0, count - 1, 300).astype(int)) + 0.5) / count
            y = np.sqrt(np.quantile(p[rows], shares, method="inverted_cdf"))
            style: Spec = {"only": [zone], "showlegend": False}
            chart.points(zone, deviate(shares), y, well.colours[zone], 4, **style)
    for key, name, dash in [("ppw_break", "Break", "solid"), ("ppw_water", "Water", "dash")]:
        for (value,), where, style in picked(well, well.parameter("saturation", key), shown=p > 0):
            root = np.sqrt(value)
            chart.guide(f"{name} {root:.3g}{where}", [-3.3, 3.3], [root] * 2, dash=dash, **style)
    caption = "Water-bearing samples fall on a straight line. Hydrocarbon lies above its break."
    return chart.plot("Probability plot of √P", caption)


def _is_clean(well: Well) -> Values:
    curves = well.curves
    return ~(curves["VSH"] >= _CLEAN_VSH) & (curves["PHIE"] > _LEAST_POROSITY) & (curves["RT"] > 0)


def _water_line(well: Well) -> tuple[Values, Values, Values]:
    """a Rw, m and n at each depth."""
    a, m, n = (well.parameter("saturation", key) for key in "amn")
    curves = well.curves
    # Where m is a formula, its values follow from RWA = RT PHIE**m / a.
    with np.errstate(all="ignore"):
        implied = np.log(a * curves["RWA"] / curves["RT"]) / np.log(curves["PHIE"])
    return a * curves["RW"], np.where(np.isnan(m), implied, m), n


def _spaced_resistivities(top: float, m: float) -> Values:
    """Round resistivities whose labels do not collide on a Hingle grid."""
    ticks: list[float] = []
    for value in (times * 10.0**power for power in range(-2, 5) for times in (1, 2, 5)):
        last = ticks[-1] ** (-1 / m) if ticks else 1.05 * top
        if last - value ** (-1 / m) > 0.05 * top:
            ticks.append(value)
    return np.array(ticks)
