"""Plots for the shale and matrix parameters."""

import numpy as np

from lithoflow.report import colours
from lithoflow.report.blocks import Plot
from lithoflow.report.charts import Chart, Spec, axis
from lithoflow.report.logs import round_scale
from lithoflow.report.topics.clouds import histogram, picked, scatter
from lithoflow.report.well import Well
from lithoflow.science import lithology, neutron
from lithoflow.science.end_points import END_POINTS

_MATRIX_MINERALS = {"sandstone": "quartz", "limestone": "calcite", "dolomite": "dolomite"}
_MINERALS = {
    **{"quartz": "top right", "calcite": "top right"},
    **{"dolomite": "bottom left", "anhydrite": "bottom right"},
}
_LINE_COLOURS = {"sandstone": "#a8860b", "limestone": colours.BLUE, "dolomite": colours.PURPLE}


def gamma_ray(well: Well) -> Plot | None:
    """The histogram of GR, with the clean and shale values."""
    if not well.curves.has("GR"):
        return None
    gr, limits = well.curves["GR"], {"gr_clean": "dash", "gr_shale": "solid"}
    picks = {key: well.parameter("shale", key) for key in limits}
    high = max(100, round_scale(gr).right, *(1.1 * np.nanmax(p, initial=0) for p in picks.values()))
    chart = Chart(axis("GR", "gAPI", (0, high)), axis("Samples"))
    histogram(chart, well, gr, np.linspace(0, high, 61))
    for key, dash in limits.items():
        for (value,), where, style in picked(well, picks[key]):
            chart.upright(f"{key} {value:g}{where}", value, dash=dash, **style)
    caption = "The lines are the values in force for clean rock and shale."
    return chart.plot("Gamma ray", caption if np.isfinite(picks["gr_clean"]).any() else "")


def density_neutron(well: Well) -> Plot | None:
    """RHOB against NPHI, with the lines of water-filled rocks and the matrix and shale points."""
    if not well.curves.has("NPHI", "RHOB"):
        return None
    chart = Chart(
        axis("NPHI, limestone scale", "fraction", (-0.08, 0.6)), axis("RHOB", "g/cm3", (3.05, 1.8))
    )
    scatter(chart, well, well.curves["NPHI"], well.curves["RHOB"])
    porosity = np.linspace(0, 0.4, 9)
    for matrix, mineral in _MATRIX_MINERALS.items():
        density = END_POINTS[mineral].responses["RHOB"] * (1 - porosity) + porosity
        ticks = [f"{100 * p:.0f}" if i % 2 == 0 else "" for i, p in enumerate(porosity)]
        side = "bottom right" if matrix == "dolomite" else "top left"
        labels = {"text": ticks, "textposition": side} if matrix != "limestone" else {}
        drawn: Spec = {"mode": "lines+markers+text", "marker": {"size": 4}, **labels}
        x = neutron.to_limestone(porosity, matrix)
        chart.guide(matrix, x, density, _LINE_COLOURS[matrix], **drawn)
    for (value,), where, style in picked(well, well.parameter("porosity", "matrix_density")):
        name = f"matrix_density {value:g}{where}"
        chart.guide(name, [-0.08, 0.6], [value, value], dash="dash", **style)
    density, nphi = (_shale(well, key) for key in ("shale_density", "shale_neutron"))
    for (x0, y0), where, style in picked(well, nphi, density):
        marker = {"size": 11, "symbol": "x", "color": style["colour"]}
        name = f"shale {x0:g}, {y0:g}{where}"
        chart.guide(name, [x0], [y0], mode="markers", marker=marker, **style)
    for (value,), where, style in picked(well, density, shown=np.isnan(nphi)):
        chart.guide(f"shale_density {value:g}{where}", [0.2, 0.6], [value] * 2, dash="dot", **style)
    caption = "Lines are for fresh water and a generic neutron tool, marked in percent porosity."
    return chart.plot("Density and neutron", caption)


def m_n(well: Well) -> Plot | None:
    """M against N, with the minerals' points for the fluid in force."""
    if not well.curves.has("MN_N", "MN_M"):
        return None
    chart = Chart(axis("N", span=(0.35, 0.8)), axis("M", span=(0.5, 1.0)))
    scatter(chart, well, well.curves["MN_N"], well.curves["MN_M"])
    rhob, nphi, dt = (_responses(log) for log in ("RHOB", "NPHI", "DT"))
    fluids = (well.parameter("lithology", key) for key in ("fluid_density", "fluid_dt"))
    for (density, fluid_dt), _, style in picked(well, *fluids):
        m = lithology.m_value(rhob, dt, fluid_density=density, fluid_dt=fluid_dt)
        n = lithology.n_value(rhob, nphi, fluid_density=density)
        chart.marks(list(_MINERALS), n, m, list(_MINERALS.values()), meta=style["meta"])
    caption = "Secondary porosity moves points up, gas up and to the right, and shale down."
    return chart.plot("M-N", caption)


def matrix_identification(well: Well) -> Plot | None:
    """Apparent matrix density against transit time, with the minerals and the matrix in force."""
    if not well.curves.has("DTMAA", "RHOMAA"):
        return None
    chart = Chart(
        axis("Apparent matrix transit time", "us/ft", (35, 70)),
        axis("Apparent matrix density", "g/cm3", (3.1, 2.5)),
    )
    scatter(chart, well, well.curves["DTMAA"], well.curves["RHOMAA"])
    chart.marks(list(_MINERALS), _responses("DT"), _responses("RHOB"), list(_MINERALS.values()))
    matrix = (well.parameter("porosity", key) for key in ("matrix_dt", "matrix_density"))
    for (dt, density), where, style in picked(well, *matrix):
        marker = {
            "size": 15,
            "symbol": "circle-open",
            "color": style["colour"],
            "line": {"width": 2},
        }
        name = f"matrix {dt:g}, {density:g}{where}"
        chart.guide(name, [dt], [density], mode="markers", marker=marker, **style)
    return chart.plot("Matrix identification (MID)", "The ring is the matrix used for porosity.")


def _responses(log: str) -> np.ndarray:
    return np.array([END_POINTS[mineral].responses[log] for mineral in _MINERALS])


def _shale(well: Well, key: str) -> np.ndarray:
    for_porosity = well.parameter("porosity", key)
    return np.where(np.isnan(for_porosity), well.parameter("shale", key), for_porosity)
