"""A well's core plugs against its logs."""

import numpy as np

from lithoflow.formats.units import convert
from lithoflow.report import colours
from lithoflow.report.blocks import Gallery, Plot, Section
from lithoflow.report.charts import Chart, axis, decades
from lithoflow.report.grids import grid
from lithoflow.report.published import Frame
from lithoflow.report.topics import permeability
from lithoflow.report.well import NO_ZONE, Well
from lithoflow.science import cores

TABLES = ("core_plugs", "core_comparisons", "core_shifts", "core_description")
_LAWS = {"exponential_law": "Exponential law", "power_law": "Power law"}


def section(well: Well) -> Section:
    """The plugs' crossplots, each core's shift, and the regressions."""
    tables = well.tables
    plugs, fits = tables["core_plugs"], tables["core_comparisons"]
    validation = tables["permeability_validation"]
    plots = [
        _porosity_permeability(well, plugs, fits),
        _log_against_core(well, plugs),
        permeability.against_core({"": validation}),
        _vertical(well, plugs, fits, "POROSITY"),
        _vertical(well, plugs, fits, "PERM"),
    ]
    return Section(
        "Cores",
        Gallery(plots),
        grid("Shifts to log depth", tables["core_shifts"]),
        grid("Regressions", fits),
        grid("Description", tables["core_description"]),
    )


def _porosity_permeability(well: Well, plugs: Frame, fits: Frame) -> Plot | None:
    values = np.concatenate([plugs[name] for name in ("PERM", "PERM_BELOW", "PERM_ABOVE")])
    low, high = decades(values)
    span = low / 1.5, high * 1.5  # limits of measurement are often whole powers of ten
    x = axis("Core porosity", "fraction") | {"rangemode": "tozero"}
    chart = Chart(x, axis("Core permeability", "mD", span, log=True))
    _add_plugs(chart, well, plugs, "POROSITY", "PERM")
    for side, symbol in {"below": "triangle-down-open", "above": "triangle-up-open"}.items():
        limits, marker = plugs[f"PERM_{side.upper()}"], {"symbol": symbol}
        chart.points(
            f"{side.title()} a limit", plugs["POROSITY"], limits, colours.GREY, marker=marker
        )
    if chart.has_data:
        porosity = np.linspace(0.01, np.nanmax(plugs["POROSITY"]), 40)
        laws = fits.where(fits["REGRESSION"] == "ordinary")
        for law, intercept, slope, r2 in laws.rows("COMPARISON", "INTERCEPT", "SLOPE", "R2"):
            if law in _LAWS and slope is not None:
                term, dash = (
                    (np.log10(porosity), "dash") if law == "power_law" else (porosity, "solid")
                )
                name = _LAWS[law] + ("" if r2 is None else f", R² {r2:.2f}")
                chart.guide(name, porosity, 10 ** (intercept + slope * term), dash=dash)
    return chart.plot("Porosity and permeability", "The laws are fitted to this well's plugs.")


def _log_against_core(well: Well, plugs: Frame) -> Plot | None:
    chart = Chart(axis("Core porosity", "fraction"), axis("PHIE", "fraction"))
    _add_plugs(chart, well, plugs, "POROSITY", "LOG_PHIE")
    if chart.has_data:
        chart.diagonal(plugs["POROSITY"], plugs["LOG_PHIE"])
    return chart.plot("Log against core porosity", "After each core's shift to log depth.")


def _vertical(well: Well, plugs: Frame, fits: Frame, name: str) -> Plot | None:
    """Horizontal against vertical plugs, paired as they are for the regressions."""
    vertical, is_log = f"{name}_VERTICAL", name == "PERM"
    if not plugs.has(name, vertical):
        return None
    depth = np.asarray(convert(plugs["DEPTH"], well.depth_unit, "m"))
    beside = cores.paired(depth, plugs[name], depth, within=cores.NEIGHBOURS)
    x, y = plugs[vertical], np.where(np.isnan(plugs[name]), beside, plugs[name])
    if not (known := np.isfinite(x + y)).any():
        return None
    both, word = np.concatenate([x[known], y[known]]), "permeability" if is_log else "porosity"
    span = decades(both, [both.min(), both.max()]) if is_log else (0, 1.1 * both.max())
    titles = (f"{side} {word}" for side in ("Vertical", "Horizontal"))
    chart = Chart(*(axis(title, plugs.unit(name), span, log=is_log) for title in titles))
    _add_plugs(chart, well, Frame(plugs.columns | {name: y}).where(known), vertical, name)
    chart.diagonal(np.array(span))
    ends = np.array([x[known].min(), x[known].max()])
    lines = fits.where(fits["X"] == (f"log10({vertical})" if is_log else vertical))
    for kind, intercept, slope, r2 in lines.rows("REGRESSION", "INTERCEPT", "SLOPE", "R2"):
        if slope is not None:
            line = 10**intercept * ends**slope if is_log else intercept + slope * ends
            label = f"{kind.title()}, slope {slope:.2f}" + ("" if r2 is None else f", R² {r2:.2f}")
            chart.guide(label, ends, line, colours.RED if kind == "robust" else colours.INK)
    caption = "The lines are fitted to the logarithms." if is_log else ""
    return chart.plot(f"Vertical and horizontal {word}", caption)


def _add_plugs(chart: Chart, well: Well, plugs: Frame, x: str, y: str) -> None:
    for zone, rows in plugs.groups("ZONE").items():
        name = zone or NO_ZONE
        depths = [f"{depth:.2f} {well.depth_unit}" for depth in rows["DEPTH"]]
        colour = well.colours.get(name, colours.FAINT)
        chart.points(name, rows[x], rows[y], colour, 5, hovertext=depths)
