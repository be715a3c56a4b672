"""The permeability models of the field: how they rank, and how they predict."""

from collections.abc import Mapping

import numpy as np

from lithoflow.report import colours
from lithoflow.report.blocks import Gallery, Plot, Section
from lithoflow.report.charts import Chart, axis, decades, names_axis
from lithoflow.report.grids import grid
from lithoflow.report.published import Frame, Tables

TABLES = (
    "permeability_models",
    "permeability_validation",
    "permeability_correlations",
    "permeability_coefficients",
)
_MOST_PLUGS = 3000  # of one fit, in a plot
_RANKING = (
    *("METHOD", "RANK", "CHOSEN", "VALIDATION_ERROR", "FIT_ERROR", "R2", "ADJUSTED_R2", "F", "P"),
    *("PLUGS", "WELLS", "VALIDATION", "EQUATION"),
)
_COEFFICIENTS = ("METHOD", "TERM", "COEFFICIENT", "COEFFICIENT_SD", "T", "P", "VIF")


def sections(tables: Tables) -> list[Section]:
    """A plot of each kind for each fit, then their tables."""
    names = ("models", "validation", "correlations", "coefficients")
    models, validation, correlations, coefficients = (tables[f"permeability_{n}"] for n in names)
    fits = list(models.groups("SETTINGS", "GROUP"))
    several = len({settings for settings, _ in fits}) > 1
    labels = {fit: f"{fit[1]}: {fit[0]}" if several else fit[1] for fit in fits}

    def by_fit(table: Frame) -> dict[str, Frame]:
        groups = table.groups("SETTINGS", "GROUP")
        return {label: groups[fit] for fit, label in labels.items() if fit in groups}

    plots = [
        _errors(by_fit(models)),
        against_core(by_fit(validation)),
    ]
    choices = dict.fromkeys(labels.values(), "")
    which = ["SETTINGS", "GROUP"] if several else ["GROUP"]
    return [
        Section(
            "Models",
            Gallery(plots, choices),
            grid("Ranking", models, [*which, *_RANKING]),
        ),
        Section("Correlations", Gallery([_correlations(by_fit(correlations))], choices)),
        Section("Coefficients", grid("", coefficients, [*which, *_COEFFICIENTS])),
    ]


def against_core(fits: Mapping[str, Frame]) -> Plot | None:
    """Each fit's predictions for plugs that it saw, and for plugs that it did not."""
    values = np.concatenate([np.empty(0), *(rows["MEASURED"] for rows in fits.values())])
    span = decades(values)
    chart = Chart(
        *(axis(f"{of} permeability", "mD", span, log=True) for of in ("Core", "Predicted"))
    )
    for label, rows in fits.items():
        rows = rows.where(slice(None, None, len(rows) // _MOST_PLUGS + 1))
        only = {"only": [label]}
        chart.points("Fitted", rows["MEASURED"], rows["FITTED"], colours.FAINT, 4, **only)
        chart.points("Held out", rows["MEASURED"], rows["HELD_OUT"], colours.BLUE, 5, **only)
    chart.diagonal(np.array(span))
    caption = "A plug held out is predicted by a fit that saw neither it nor its block or well."
    return chart.plot("Predicted against core permeability", caption)


def _errors(fits: Mapping[str, Frame]) -> Plot | None:
    chart = Chart(axis("Root mean square error in log10 K"), names_axis())
    for label, rows in fits.items():
        rows = rows.by("VALIDATION_ERROR")
        names = [
            f"{name} (chosen)" if chosen else name for name, chosen in rows.rows("METHOD", "CHOSEN")
        ]
        for name, column, colour in [
            ("Held out", "VALIDATION_ERROR", colours.BLUE),
            ("Fitted", "FIT_ERROR", colours.FAINT),
        ]:
            bars = {"type": "bar", "orientation": "h", "marker": {"color": colour}}
            chart.data(name, rows[column], names, only=[label], **bars)
    return chart.plot("Error by model", "Predicting the mean is the error to beat.")


def _correlations(fits: Mapping[str, Frame]) -> Plot | None:
    x = axis("") | {"type": "category", "showgrid": False, "tickangle": -40}
    chart = Chart(x, names_axis(), height=560)
    for label, rows in fits.items():
        chart.data(
            "",
            rows["FIRST"],
            rows["SECOND"],
            z=rows["CORRELATION"],
            only=[label],
            type="heatmap",
            zmin=-1,
            zmax=1,
            colorscale=[[0, colours.BLUE], [0.5, "#ffffff"], [1, colours.RED]],
            colorbar={"thickness": 12, "title": {"text": "r"}},
            texttemplate="%{z:.2f}",
        )
    return chart.plot("Correlation matrix", "Between permeability and the logs, at the plugs.")
