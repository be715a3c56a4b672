"""A well's core plugs against its logs."""

import numpy as np

from lithoflow.report import colours
from lithoflow.report.blocks import Gallery, Plot, Section
from lithoflow.report.charts import Chart, axis, decades
from lithoflow.report.grids import grid
from lithoflow.report.published import Frame
from lithoflow.report.topics import permeability
from lithoflow.report.well import NO_ZONE, Well

TABLES = ("core_plugs", "core_comparisons", "core_shifts")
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
    ]
    return Section(
        "Cores",
        Gallery(plots),
        grid("Shifts to log depth", tables["core_shifts"]),
        grid("Regressions", fits),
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


def _add_plugs(chart: Chart, well: Well, plugs: Frame, x: str, y: str) -> None:
    for zone, rows in plugs.groups("ZONE").items():
        name = zone or NO_ZONE
        depths = [f"{depth:.2f} {well.depth_unit}" for depth in rows["DEPTH"]]
        colour = well.colours.get(name, colours.FAINT)
        chart.points(name, rows[x], rows[y], colour, 5, hovertext=depths)
