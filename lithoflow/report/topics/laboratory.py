"""Rock physics of laboratory plugs."""

from itertools import cycle

import numpy as np

from lithoflow.report import colours
from lithoflow.report.blocks import Gallery, Plot, Section
from lithoflow.report.charts import Chart, axis, error_bars
from lithoflow.report.grids import grid
from lithoflow.report.published import Frame, Tables

TABLES = (
    "lab_plugs",
    "lab_moduli",
    "lab_models",
    "lab_ranking",
    "lab_fits",
    "lab_n_curves",
    "lab_saturation",
    "lab_picks",
    "lab_traces",
)
_MODELS = {
    "gassmann": ("Gassmann", colours.BLUE, "solid"),
    "biot": ("Biot", colours.ORANGE, "dash"),
    "brown_korringa": ("Brown-Korringa", colours.GREEN, "dot"),
    "muller_sahay": ("Müller-Sahay", colours.PURPLE, "dashdot"),
}
_WAVES = {"VP": "P velocity", "VS": "S velocity"}
_FITTED = "A point is one plug at one pressure. Only Müller-Sahay has a parameter fitted to them."
_PRESSURE = axis("Effective pressure", "MPa")


def sections(tables: Tables) -> list[Section]:
    """The models against all plugs, then plug by plug."""
    models = tables["lab_models"]
    minerals = dict.fromkeys(models.groups("MINERAL"), "")
    overall = Gallery([_against_measured(models, wave) for wave in _WAVES], minerals)
    ranking = tables["lab_ranking"]
    ranking = ranking.where(np.isnan(ranking["PRESSURE"]))
    return [
        Section("Models", overall, grid("Ranking over all pressures", ranking)),
        Section("Plug by plug", _by_plug(tables)),
        Section(
            "Measurements",
            grid("Plugs", tables["lab_plugs"]),
            grid("Velocities and moduli", tables["lab_moduli"]),
            grid("Müller-Sahay's n", tables["lab_fits"]),
            grid("First arrivals", tables["lab_picks"]),
        ),
    ]


def _against_measured(models: Frame, wave: str) -> Plot | None:
    chart = Chart(axis(f"Measured {_WAVES[wave]}", "m/s"), axis(f"Predicted {_WAVES[wave]}", "m/s"))
    for (mineral, model), rows in models.groups("MINERAL", "METHOD").items():
        name, colour, _ = _MODELS[model]
        style = {"only": [mineral], "hovertext": rows["PLUG"]}
        chart.points(name, rows[f"{wave}_MEASURED"], rows[wave], colour, 6, **style)
    if chart.has_data:
        chart.diagonal(models[f"{wave}_MEASURED"], models[wave])
    return chart.plot(f"{_WAVES[wave]}, saturated", _FITTED)


def _by_plug(tables: Tables) -> Gallery:
    waves = {wave: Chart(_PRESSURE, axis(title, "m/s")) for wave, title in _WAVES.items()}
    by_n = Chart(_PRESSURE, axis("P velocity", "m/s"))
    surface = Chart(axis("Water saturation", "fraction"), _PRESSURE)
    mixing = Chart(axis("Water saturation", "fraction"), axis("P velocity", "m/s"))
    traces = Chart(axis("Time", "µs"), axis("Amplitude, offset") | {"showticklabels": False})
    names = ("lab_moduli", "lab_models", "lab_saturation", "lab_traces", "lab_picks")
    moduli, models, grids, signals, picks = (Tables(tables[n].groups("PLUG")) for n in names)
    n_curves = tables["lab_n_curves"].groups("PLUG", "MINERAL")
    choices = {}
    for plug in dict.fromkeys([*models, *moduli, *signals]):
        predicted, grid_of = (Tables(rows[plug].groups("MINERAL")) for rows in (models, grids))
        minerals = dict.fromkeys([*predicted, *grid_of]) or [""]
        for mineral in minerals:
            choice = plug if len(minerals) == 1 else f"{plug}, {mineral}"
            choices[choice] = ""
            for wave, chart in waves.items():
                _add_velocities(chart, wave, moduli[plug], predicted[mineral], choice)
            if curves := n_curves.get((plug, mineral)):
                _add_n_curves(by_n, curves, choice)
                _add_measured(by_n, "VP", moduli[plug], choice)
            gassmann = grid_of[mineral].where(grid_of[mineral]["METHOD"] == "gassmann")
            _add_surface(surface, gassmann.where(gassmann["MIXING"] == "uniform"), choice)
            _add_mixing(mixing, gassmann, choice)
            _add_traces(traces, signals[plug], picks[plug], choice)
    lines = "Lines are the models' predictions for the saturated plug, from the dry one."
    plots = [chart.plot(f"{_WAVES[wave]} against pressure", lines) for wave, chart in waves.items()]
    plots += [
        by_n.plot("P velocity for a range of n", "Müller-Sahay, from the dry plug. 1 is Gassmann."),
        surface.plot("P velocity over pressure and saturation", "Gassmann, with uniform mixing."),
        mixing.plot("P velocity by fluid mixing", "Gassmann, at the plug's highest pressure."),
        traces.plot("Waveforms", "The ticks are the picked first arrivals."),
    ]
    return Gallery(plots, choices)


def _add_velocities(chart: Chart, wave: str, measured: Frame, models: Frame, choice: str) -> None:
    for model, rows in models.by("PRESSURE").groups("METHOD").items():
        name, colour, dash = _MODELS[model]
        mode = "lines" if len(rows) > 1 else "markers"
        chart.curve(name, rows["PRESSURE"], rows[wave], colour, dash, mode=mode, only=[choice])
    _add_measured(chart, wave, measured, choice)


def _add_n_curves(chart: Chart, curves: Frame, choice: str) -> None:
    lines = curves.by("PRESSURE").groups("FITTED", "N")
    for ((fitted, n), rows), colour in zip(lines.items(), cycle(colours.SERIES)):
        name = f"n = {n:.3g}, fitted" if fitted else f"n = {n:g}"
        pen = (colours.INK, "dash") if fitted else (colour, "solid")
        mode = "lines" if len(rows) > 1 else "markers"
        chart.curve(name, rows["PRESSURE"], rows["VP"], *pen, mode=mode, only=[choice])


def _add_measured(chart: Chart, wave: str, measured: Frame, choice: str) -> None:
    for state, rows in measured.groups("STATE").items():
        style = {"marker": {"symbol": "circle-open" if state == "dry" else "circle"}}
        bars = {"error_y": error_bars(rows[f"{wave}_SD"])} if rows.has(f"{wave}_SD") else {}
        name, x = f"Measured {state}", rows["PRESSURE"]
        chart.points(name, x, rows[wave], colours.INK, 8, only=[choice], **style, **bars)


def _add_surface(chart: Chart, rows: Frame, choice: str) -> None:
    if rows.has("VP") and np.ptp(rows["PRESSURE"]) > 0:
        sw, across = np.unique(rows["SW"], return_inverse=True)
        pressure, up = np.unique(rows["PRESSURE"], return_inverse=True)
        vp = np.full((len(pressure), len(sw)), np.nan)
        vp[up, across] = rows["VP"]
        bar = {"title": {"text": "m/s"}, "thickness": 12}
        style = {"type": "contour", "colorscale": "Viridis", "colorbar": bar}
        chart.data("", sw, pressure, z=vp, only=[choice], **style)


def _add_mixing(chart: Chart, rows: Frame, choice: str) -> None:
    highest = rows.where(rows["PRESSURE"] == np.max(rows["PRESSURE"], initial=0)).by("SW")
    for ((mixing, frame), line), colour in zip(
        highest.groups("MIXING", "FRAME").items(), colours.SERIES, strict=False
    ):
        name = f"{mixing}, {frame} frame"
        chart.curve(name, line["SW"], line["VP"], colour, only=[choice])


def _add_traces(chart: Chart, signals: Frame, picks: Frame, choice: str) -> None:
    keys = ("WAVE", "STATE", "PRESSURE")
    times = {tuple(key): time for *key, time in picks.rows(*keys, "TIME")}
    for index, (key, rows) in enumerate(signals.groups(*keys).items()):
        level, colour = -2.0 * index, colours.SERIES[index % len(colours.SERIES)]
        name = "{}, {}, {:g} MPa".format(*key)
        chart.curve(name, rows["TIME"], level + rows["AMPLITUDE"], colour, only=[choice])
        if (time := times.get(key)) is not None:
            chart.guide("", [time, time], [level - 0.8, level + 0.8], only=[choice])
