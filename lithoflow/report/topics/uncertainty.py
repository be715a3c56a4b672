"""How sure a well's pay is, and what it depends on."""

from collections.abc import Iterator

import numpy as np

from lithoflow.report import colours
from lithoflow.report.blocks import Gallery, Plot, Section
from lithoflow.report.charts import Chart, Spec, axis, listed, names_axis
from lithoflow.report.grids import grid
from lithoflow.report.published import Frame
from lithoflow.report.well import Well

TABLES = ("uncertainty", "sensitivity", "cutoff_sensitivity")
CONVENTION = "P90 is the low value: it is exceeded with a probability of 90 %."
_RANKED = {"PAY": "pay", "HC_COLUMN": "hydrocarbon column"}
_MOST_INPUTS = 12
_LEAST_SWING = 1e-6


def section(well: Well) -> Section:
    """The plots of one zone at a time, the zone with most pay first."""
    ranking, cutoffs = well.tables["sensitivity"], well.tables["cutoff_sensitivity"]
    pay = dict(well.tables["summary"].rows("ZONE", "PAY"))
    zones = dict.fromkeys([*ranking.groups("ZONE"), *cutoffs.groups("ZONE")])
    choices = {z: well.colours.get(z, "") for z in sorted(zones, key=lambda z: -(pay.get(z) or 0))}
    plots = [_tornado(ranking.where(ranking["QUANTITY"] == name), name, well) for name in _RANKED]
    return Section(
        "Uncertainty",
        Gallery([*plots, *_cutoffs(cutoffs, well)], choices),
        grid("Ranges", well.tables["uncertainty"], caption=CONVENTION),
    )


def _tornado(ranking: Frame, quantity: str, well: Well) -> Plot | None:
    x = axis(_RANKED[quantity].capitalize(), well.depth_unit)
    chart = Chart(x, names_axis(), barmode="overlay")
    moving = ranking.where(ranking["SWING"] > _LEAST_SWING)
    for zone, rows in moving.by("RANK").groups("ZONE").items():
        rows = rows.where(slice(_MOST_INPUTS))
        for name, column, colour in [
            ("Input low", "AT_LOW", colours.BLUE),
            ("Input high", "AT_HIGH", colours.ORANGE),
        ]:
            bars: Spec = {
                "type": "bar",
                "orientation": "h",
                "marker": {"color": colour, "opacity": 0.85},
            }
            bars["width"] = min(0.8, 0.2 * len(rows))
            change = rows[column] - rows["MAIN"]
            chart.data(
                name, change, rows["INPUT"], base=listed(rows["MAIN"], 7), only=[zone], **bars
            )
        if not np.isnan(main := rows["MAIN"][0]):
            chart.upright(f"Main run {main:.1f}", main, dash="solid", only=[zone])
    caption = "Each input is moved alone to its low and high value. Idle ones are left out."
    return chart.plot(f"What moves the {_RANKED[quantity]}", caption)


def _cutoffs(cutoffs: Frame, well: Well) -> Iterator[Plot | None]:
    for curve, table in cutoffs.by("CUTOFF").groups("CURVE").items():
        unit = well.curves.unit(curve)
        converted = unit == well.depth_unit != "m"  # the condition is still in metres
        x = axis(f"Cut-off on {curve}", unit)
        chart = Chart(x, axis("Thickness", well.depth_unit) | {"rangemode": "tozero"})
        for (zone, condition), rows in table.groups("ZONE", "CONDITION").items():
            tried = rows["CUTOFF"]
            chart.curve("Net", tried, rows["NET"], "#c9a20e", only=[zone])
            chart.curve("Pay", tried, rows["PAY"], colours.GREEN, only=[zone])
            for value in tried[rows["IN_FORCE"] == 1]:
                name = f"{condition} m ({value:,.1f} {unit})" if converted else condition
                chart.upright(name, value, only=[zone])
        yield chart.plot(f"Sensitivity to the {curve} cut-off", "The other cut-offs stay in force.")
