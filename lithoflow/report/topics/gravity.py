"""Borehole gravity: the reduction, the densities and the model."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from lithoflow.report import colours
from lithoflow.report.blocks import Gallery, Plot, Section
from lithoflow.report.charts import Chart, Spec, axis, depth_axis, error_bars
from lithoflow.report.grids import grid
from lithoflow.report.published import Frame, Values
from lithoflow.report.well import Well

TABLES = (
    "gravity_readings",
    "gravity_checks",
    "gravity_stations",
    "gravity_intervals",
    "gravity_comparison",
    "gravity_anomalies",
    "gravity_profile",
    "gravity_fit",
    "gravity_change",
    "gravity_spacing",
)
_TALL = 560
_TIME = axis("Time, UTC") | {"type": "date"}


def section(well: Well) -> Section:
    """Results first, then how the readings were reduced."""
    tables = well.tables
    compared = tables["gravity_comparison"] or tables["gravity_intervals"]
    surveys = tables["gravity_readings"].groups("SURVEY")
    reduction = [
        plot
        for number, readings in surveys.items()
        for plot in _reduction(readings, f", survey {number:g}" if len(surveys) > 1 else "")
    ]
    return Section(
        "Gravity",
        Gallery([_density(well, compared), _model(well), _change(well)]),
        Gallery(reduction),
        grid("Suspect readings", tables["gravity_checks"]),
        grid("The model's fitted values", tables["gravity_fit"]),
        grid("Interval densities", compared),
        grid("Change between the surveys", tables["gravity_change"]),
        grid("The station spacing that a precision needs", tables["gravity_spacing"]),
    )


def _density(well: Well, intervals: Frame) -> Plot | None:
    chart = Chart(axis("Density", "g/cm3"), depth_axis(well.depth_unit), height=_TALL)
    if well.curves.has("RHOB") and intervals:
        depth, rhob = well.curves["DEPTH"], well.curves["RHOB"]
        rows = np.flatnonzero(
            (depth >= intervals["TOP"].min()) & (depth <= intervals["BASE"].max())
        )
        rows = rows[:: len(rows) // 1500 + 1]
        faint = {"color": "#d3d8de", "width": 1}
        chart.curve("RHOB", rhob[rows], depth[rows], colours.FAINT, line=faint)
    chart.curve("RHOB, averaged", *_steps(intervals, "LOG_DENSITY"), colours.RED)
    _add_measured(chart, "From gravity", intervals, "DENSITY")
    caption = "Bars are one standard error. Stations that nothing ties give no density."
    return chart.plot("Interval density", caption)


def _model(well: Well) -> Plot | None:
    anomalies = well.tables["gravity_anomalies"]
    chart = Chart(_signed("Density anomaly", "g/cm3"), depth_axis(well.depth_unit), height=_TALL)
    _add_measured(chart, "Observed", anomalies, "ANOMALY")
    chart.curve("Model", *_steps(anomalies, "FITTED"), colours.RED)
    if not anomalies.has("FITTED"):
        profile = well.tables["gravity_profile"]
        chart.curve("Model", profile["DENSITY_ANOMALY"], profile["DEPTH"], colours.RED)
    return chart.plot("The model's fit", "What is left of the density after the background.")


def _change(well: Well) -> Plot | None:
    chart = Chart(_signed("Change in density", "g/cm3"), depth_axis(well.depth_unit), height=_TALL)
    _add_measured(chart, "Repeat less first", well.tables["gravity_change"], "DENSITY_CHANGE")
    return chart.plot("Between the surveys", "Bars are one standard error.")


def _reduction(readings: Frame, survey: str) -> Iterator[Plot | None]:
    drift, residuals = (
        Chart(_TIME, axis("Drift", "mGal")),
        Chart(_TIME, _signed("Residual", "mGal")),
    )
    for (run, rows), colour in zip(
        readings.by("TIME").groups("RUN").items(), cycle(colours.SERIES)
    ):
        stations = {"hovertext": [f"station {station}" for (station,) in rows.rows("STATION")]}
        observed = rows["DRIFT"] + rows["RESIDUAL"]
        drift.points(f"Run {run}", rows["TIME"], observed, colour, 6, **stations)
        drift.curve("", rows["TIME"], rows["DRIFT"], colour)
        residuals.points(f"Run {run}", rows["TIME"], rows["RESIDUAL"], colour, 6, **stations)
    yield drift.plot(f"Drift{survey}", "Readings less their station's gravity, and the fit.")
    yield residuals.plot(f"Residuals{survey}", "What the adjustment leaves of each reading.")
    passes = Chart(axis("Reduced gravity", "mGal"), depth_axis(readings.unit("DEPTH")))
    visits = readings.by("DEPTH").groups("OCCUPATION")
    for (visit, rows), colour in zip(sorted(visits.items()), cycle(colours.SERIES)):
        # Later passes skip stations, so lines through them would part where the readings do not.
        rings = {"symbol": "circle-open", "size": min(3 + 3 * visit, 18), "color": colour}
        first = {"mode": "lines+markers", "marker": {"size": 5}}
        style: Spec = first if visit == 1 else {"mode": "markers", "marker": rings}
        passes.curve(f"Pass {visit:g}", rows["REDUCED"], rows["DEPTH"], colour, **style)
    caption = "A ring off its dot points to a tare, a counter skip or a misreading."
    yield passes.plot(f"Reduced gravity by pass{survey}", caption)


def _signed(title: str, unit: str) -> Spec:
    return axis(title, unit) | {"zeroline": True, "zerolinecolor": colours.GREY}


def _add_measured(chart: Chart, name: str, intervals: Frame, column: str) -> None:
    chart.curve(name, *_steps(intervals, column), colours.BLUE)
    bars = error_bars(intervals[f"{column}_SD"], colours.BLUE)
    middle = (intervals["TOP"] + intervals["BASE"]) / 2
    chart.points("", intervals[column], middle, colours.BLUE, 4, error_x=bars)


def _steps(intervals: Frame, column: str) -> tuple[Values, Values]:
    """A blocked curve, broken where one interval does not meet the next."""
    intervals = intervals.by("TOP")
    values = np.repeat(intervals[column], 2)
    depths = np.column_stack([intervals["TOP"], intervals["BASE"]]).ravel()
    gaps = 2 * (1 + np.flatnonzero(~np.isclose(intervals["TOP"][1:], intervals["BASE"][:-1])))
    return np.insert(values, gaps, np.nan), np.insert(depths, gaps, np.nan)
