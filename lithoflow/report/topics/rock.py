"""The lines and points that are drawn over plots of shale and matrix."""

from functools import cache

import numpy as np

from lithoflow.report import colours
from lithoflow.report.charts import Chart, Spec
from lithoflow.report.topics.clouds import Cloud, picked
from lithoflow.report.well import NO_ZONE, Well
from lithoflow.science import lithology, neutron
from lithoflow.science.end_points import END_POINTS

_WATER = {"RHOB": 1.0, "DT": 189.0}
_MATRIX_MINERALS = {"sandstone": "quartz", "limestone": "calcite", "dolomite": "dolomite"}
_MINERALS = {
    **{"quartz": "top right", "calcite": "top right"},
    **{"dolomite": "bottom left", "anhydrite": "bottom right"},
}
_LINE_COLOURS = {"sandstone": "#a8860b", "limestone": colours.BLUE, "dolomite": colours.PURPLE}


def shale_picks(chart: Chart, well: Well, cloud: Cloud) -> None:
    """The clean and shale values of GR."""
    for key, dash in {"gr_clean": "dash", "gr_shale": "solid"}.items():
        for (value,), where, style in picked(well, well.parameter("shale", key)):
            chart.upright(f"{key} {value:g}{where}", value, dash=dash, **style)
    if chart.traces:
        cloud.caption += " The lines are the values in force for clean rock and shale."


@cache
def _rock_lines(log: str) -> list[Spec]:
    """A log against the neutron in water-filled rocks. They are the same in every well."""
    chart, porosity = Chart({}, {}), np.linspace(0, 0.4, 9)
    for matrix, mineral in _MATRIX_MINERALS.items():
        y = END_POINTS[mineral].responses[log] * (1 - porosity) + _WATER[log] * porosity
        ticks = [f"{100 * p:.0f}" if i % 2 == 0 else "" for i, p in enumerate(porosity)]
        side = "bottom right" if matrix == "dolomite" else "top left"
        labels = {"text": ticks, "textposition": side} if matrix != "limestone" else {}
        drawn: Spec = {"mode": "lines+markers+text", "marker": {"size": 4}, **labels}
        x = neutron.to_limestone(porosity, matrix)
        chart.guide(matrix, x, y, _LINE_COLOURS[matrix], **drawn)
    return chart.traces


def sonic_neutron(chart: Chart, well: Well, cloud: Cloud) -> None:
    """The lines of water-filled rocks, by Wyllie's time average."""
    chart.traces += _rock_lines("DT")


def density_neutron(chart: Chart, well: Well, cloud: Cloud) -> None:
    """The lines of water-filled rocks, and the matrix and shale points."""
    chart.traces += _rock_lines("RHOB")
    for (value,), where, style in picked(well, well.parameter("porosity", "matrix_density")):
        name = f"matrix_density {value:g}{where}"
        chart.guide(name, [-0.08, 0.6], [value, value], dash="dash", **style)
    density, nphi = (shale_point(well, key) for key in ("shale_density", "shale_neutron"))
    for (x0, y0), where, style in picked(well, nphi, density):
        marker = {"size": 11, "symbol": "x", "color": style["colour"]}
        name = f"shale {x0:g}, {y0:g}{where}"
        chart.guide(name, [x0], [y0], mode="markers", marker=marker, **style)
    for (value,), where, style in picked(well, density, shown=np.isnan(nphi)):
        chart.guide(f"shale_density {value:g}{where}", [0.2, 0.6], [value] * 2, dash="dot", **style)


def m_n(chart: Chart, well: Well, cloud: Cloud) -> None:
    """The minerals' points, for the fluid in force."""
    rhob, nphi, dt = (_responses(log) for log in ("RHOB", "NPHI", "DT"))
    fluids = (well.parameter("lithology", key) for key in ("fluid_density", "fluid_dt"))
    for (density, fluid_dt), _, style in picked(well, *fluids):
        m = lithology.m_value(rhob, dt, fluid_density=density, fluid_dt=fluid_dt)
        n = lithology.n_value(rhob, nphi, fluid_density=density)
        chart.marks(list(_MINERALS), n, m, list(_MINERALS.values()), meta=style["meta"])


def matrix_identification(chart: Chart, well: Well, cloud: Cloud) -> None:
    """The minerals' points, and the matrix in force."""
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


def density_fit(chart: Chart, well: Well, cloud: Cloud) -> None:
    """The fitted matrix density of each rock."""
    _fits(chart, well, cloud, "matrix_density")


def sonic_fit(chart: Chart, well: Well, cloud: Cloud) -> None:
    """The fitted matrix transit time of each rock."""
    _fits(chart, well, cloud, "matrix_dt")


def _fits(chart: Chart, well: Well, cloud: Cloud, parameter: str) -> None:
    fits, x = well.tables["matrix_fit"], chart.layout["xaxis"]
    fits = fits.where((fits["PARAMETER"] == parameter) & (fits["VERDICT"] != "refused"))
    ends = 10 ** np.array(x["range"]) if x.get("type") == "log" else x["range"]
    read_at = well.parameter("matrix_fit", "matrix_rt")
    read_at = np.where(np.isnan(read_at), well.parameter("matrix_samples", "matrix_rt"), read_at)
    columns = ("ZONE", "LITH", "METHOD", "VALUE", "VERDICT", "CHOSEN")
    for named, lith, method, value, verdict, chosen in fits.rows(*columns):
        zone = named or NO_ZONE
        colour = colours.darker(well.colours.get(zone, colours.FAINT))
        name = f"{method} {value:.4g} ({', '.join(filter(None, [zone, lith]))}), {verdict}"
        if chosen:
            chart.guide(name, ends, [value] * 2, colour, "dash", only=[zone])
        if method == "log_rt":
            marker = {"size": 10, "symbol": "x", "color": colour}
            rt = read_at[well.zones.get(zone, slice(0))][:1]
            chart.guide(name, rt, [value], mode="markers", marker=marker, only=[zone])
    if not fits:
        cloud.caption = "Every fit was refused. The section Fits says why."


def _responses(log: str) -> np.ndarray:
    return np.array([END_POINTS[mineral].responses[log] for mineral in _MINERALS])


def shale_point(well: Well, key: str) -> np.ndarray:
    """A reading in shale at each depth, as porosity uses it, or else as the shale stage does."""
    for_porosity = well.parameter("porosity", key)
    return np.where(np.isnan(for_porosity), well.parameter("shale", key), for_porosity)
