"""The lines that are drawn over plots of the water resistivity and the exponents of saturation."""

import numpy as np

from lithoflow.report import colours
from lithoflow.report.charts import Chart, axis, listed, percentiles
from lithoflow.report.published import Values
from lithoflow.report.topics.clouds import DEVIATES, Cloud, picked
from lithoflow.report.well import NO_ZONE, Well

_SATURATIONS = {0.5: "dash", 0.25: "dot"}


def pickett(chart: Chart, well: Well, cloud: Cloud) -> None:
    """Archie's lines, which are straight in logarithms."""
    clean = cloud.shown
    chart.layout["yaxis"] |= {"tickmode": "array", "tickvals": [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1]}
    ends = np.array([0.01, 1])
    for (a_rw, m, n), where, style in picked(well, *line_in_force(well), shown=clean):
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


def hingle(chart: Chart, well: Well, cloud: Cloud) -> None:
    """A grid of resistivity to the power -1/m, on which Archie's lines are straight."""
    phie, rt, clean = cloud.x, cloud.y, cloud.shown & (cloud.y > 0)
    line = line_in_force(well)
    if not (usable := clean & np.isfinite(line[1])).any():
        cloud.shown = usable
        return
    zoned = usable & ~well.zones.get(NO_ZONE, np.zeros_like(usable))
    usable = zoned if zoned.any() else usable
    grid_m = percentiles(line[1][usable], 50)[0]
    heights = np.where(clean, rt, np.nan) ** (-1 / grid_m)
    top, right = 1.25 * percentiles(heights, 99)[0], 1.15 * percentiles(phie[clean], 99.5)[0]
    ticks = _spaced_resistivities(top, grid_m)
    labels = {"tickvals": listed(ticks ** (-1 / grid_m)), "ticktext": [f"{t:g}" for t in ticks]}
    x, y = axis("PHIE", "fraction", (0, right)), axis("RT", "ohm.m", (0, top)) | labels
    chart.layout |= {"xaxis": x, "yaxis": y, "hovermode": False}
    cloud.y, cloud.shown = heights, clean
    porosity = np.linspace(0, right, 20)
    for (a_rw, m, n), where, style in picked(well, *line, shown=clean):
        for sw, dash in {1: "solid", **_SATURATIONS}.items():
            name = f"Water: a·Rw {a_rw:.3g}, m {m:.3g}{where}" if sw == 1 else ""
            height = (porosity**m * sw**n / a_rw) ** (1 / grid_m)
            chart.guide(name, porosity, height, dash=dash, **style)
    cloud.caption += f" The grid is for m {grid_m:.3g}. The lines are those of the Pickett plot."


def apparent_water(chart: Chart, well: Well, cloud: Cloud) -> None:
    """The Rw in force."""
    for (value,), where, style in picked(well, well.curves["RW"], shown=cloud.shown):
        chart.upright(f"Rw {value:.3g}{where}", value, dash="solid", **style)


def probability(chart: Chart, well: Well, cloud: Cloud) -> None:
    """The break and the water's level in Porter, Pickett and Whitman's sqrt(P)."""
    for key, name, dash in [("ppw_break", "Break", "solid"), ("ppw_water", "Water", "dash")]:
        for (value,), where, style in picked(
            well, well.parameter("saturation", key), shown=cloud.shown
        ):
            root = np.sqrt(value)
            chart.guide(f"{name} {root:.3g}{where}", DEVIATES, [root] * 2, dash=dash, **style)


def line_in_force(well: Well) -> tuple[Values, Values, Values]:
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
