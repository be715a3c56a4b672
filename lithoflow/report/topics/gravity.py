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
    "gravity_samples",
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
_MOST_POINTS = 1500  # of a log, in one plot
_MOST_SERIES = 300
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
        Gallery([_density(well, compared), _porosity(well), _model(well), _change(well)]),
        Gallery([_against_log(well), _against_conductivity(well)]),
        Gallery([*reduction, _settling(tables["gravity_samples"])]),
        grid("Suspect readings", tables["gravity_checks"]),
        grid("The model's fitted values", tables["gravity_fit"]),
        grid("Interval densities", compared),
        grid("Change between the surveys", tables["gravity_change"]),
        grid("The station spacing that a precision needs", tables["gravity_spacing"]),
    )


def _density(well: Well, intervals: Frame) -> Plot | None:
    chart = Chart(axis("Density", "g/cm3"), depth_axis(well.depth_unit), height=_TALL)
    if well.curves.has("RHOB") and intervals:
        logs = _between(well.curves, intervals)
        faint = {"color": "#d3d8de", "width": 1}
        chart.curve("RHOB", logs["RHOB"], logs["DEPTH"], colours.FAINT, line=faint)
    chart.curve("RHOB, averaged", *_steps(intervals, "LOG_DENSITY"), colours.RED)
    _add_measured(chart, "From gravity", intervals, "DENSITY")
    caption = "Bars are one standard error. Stations that nothing ties give no density."
    return chart.plot("Interval density", caption)


def _between(curves: Frame, intervals: Frame) -> Frame:
    """The logs from the first station to the last, thinned for drawing."""
    depth = curves["DEPTH"]
    rows = np.flatnonzero((depth >= intervals["TOP"].min()) & (depth <= intervals["BASE"].max()))
    return curves.where(rows[:: len(rows) // _MOST_POINTS + 1])


def _porosity(well: Well) -> Plot | None:
    compared = well.tables["gravity_comparison"]
    chart = Chart(_signed("Total porosity", "fraction"), depth_axis(well.depth_unit), height=_TALL)
    chart.curve("From RHOB", *_steps(compared, "LOG_POROSITY"), colours.RED)
    _add_measured(chart, "From gravity", compared, "POROSITY")
    caption = "One matrix and fluid for both, and no shale correction. Bars are one standard error."
    return chart.plot("Porosity from gravity", caption)


def _against_log(well: Well) -> Plot | None:
    compared = well.tables["gravity_comparison"]
    chart = Chart(axis("RHOB, averaged", "g/cm3"), axis("Density from gravity", "g/cm3"))
    for name, colour, rows in _by_rock(well, compared):
        style = {"error_y": error_bars(rows["DENSITY_SD"], colour), "hovertext": _depths(rows)}
        chart.points(name, rows["LOG_DENSITY"], rows["DENSITY"], colour, 7, **style)
    if chart.has_data:
        chart.diagonal(compared["LOG_DENSITY"], compared["DENSITY"])
    caption = "Below the line, gravity finds lighter rock than the log: fractures, gas or a body."
    return chart.plot("Gravity against the density log", caption)


def _against_conductivity(well: Well) -> Plot | None:
    compared = well.tables["gravity_comparison"]
    if not compared.has("CONDUCTIVITY"):
        return None
    chart = Chart(_signed("1 / RT", "S/m"), axis("Density", "g/cm3"))
    logs = _between(well.curves, compared)
    for name, colour, rows in _by_rock(well, logs.where(logs["RT"] > 0), "RHOB"):
        chart.points(name, 1 / rows["RT"], rows["RHOB"], colour, 4, marker={"opacity": 0.5})
    rings = {"marker": {"symbol": "circle-open"}, "hovertext": _depths(compared)}
    x, y = compared["CONDUCTIVITY"], compared["DENSITY"]
    chart.points("From gravity", x, y, colours.INK, 8, **rings)
    stated = well.parameter("gravity_comparison", "matrix_density")
    in_use = np.where(np.isnan(stated), well.curves["RHOMA"], stated)
    rocks = Frame({"DEPTH": well.curves["DEPTH"], "LITH": well.curves["LITH"], "MATRIX": in_use})
    for name, colour, rows in _by_rock(well, _between(rocks.where(in_use > 0), compared), ""):
        matrix = np.median(rows["MATRIX"])
        diamond = {"symbol": "diamond", "opacity": 1, "line": {"color": colours.INK, "width": 1}}
        chart.points(
            f"{name} matrix".strip().capitalize(), [0.0], [matrix], colour, 11, marker=diamond
        )
    caption = "Clean rock that holds water should point to its diamond, the matrix density in use."
    return chart.plot("Density against 1 / RT", caption)


def _by_rock(
    well: Well, table: Frame, unnamed: str = "Intervals"
) -> Iterator[tuple[str, str, Frame]]:
    """The name, colour and rows of each lithology."""
    palette = (
        colours.of_rocks(name for name in well.curves.indices("LITH") if name) if table else {}
    )
    for name, rows in table.groups("LITH").items():
        yield name or unnamed, colours.darker(palette[name]) if name else colours.BLUE, rows


def _depths(intervals: Frame) -> list[str]:
    unit = intervals.unit("TOP")
    return [f"{top:g} to {base:g} {unit}" for top, base in intervals.rows("TOP", "BASE")]


def _settling(samples: Frame) -> Plot | None:
    chart = Chart(axis("Time at the station", "min"), _signed("Sample less final reading", "mGal"))
    series = list(samples.indices("SURVEY", "TIME", "STATION").values())
    caption = "A line is one visit. One that ends flat, at zero, has settled."
    if len(series) > _MOST_SERIES:
        series.sort(key=lambda rows: -np.ptp(samples["OFFSET"][rows]))
        caption += f" These are the {_MOST_SERIES} that moved most."
    # A repeat of each series' last row is blanked, to break the line there.
    rows = np.array([row for own in series[:_MOST_SERIES] for row in (*own, own[-1])], int)
    drawn = samples.where(rows)
    offset = np.where(np.diff(rows, prepend=-1) == 0, np.nan, drawn["OFFSET"])
    stations = [f"station {station}" for (station,) in drawn.rows("STATION")]
    style: Spec = {"line": {"color": colours.BLUE, "width": 1}, "opacity": 0.6}
    chart.curve("", drawn["ELAPSED"], offset, colours.BLUE, hovertext=stations, **style)
    return chart.plot("Settling", caption)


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
