"""Saturation against height: the functions, their scores, and where the logs differ from them."""

from itertools import cycle

from lithoflow.report import colours
from lithoflow.report.blocks import Gallery, Plot, Section
from lithoflow.report.charts import Chart, axis, names_axis
from lithoflow.report.grids import grid
from lithoflow.report.published import Frame, Tables
from lithoflow.report.well import Well

TABLES = ("height_fits", "height_scores", "height_differences", "height_points")
_MOST_POINTS = 4000
_MOST_WELLS = 8  # with a colour each
_MOST_SCORED = 40
_WELLS = (
    *(colours.BLUE, colours.ORANGE, colours.GREEN, colours.PURPLE),
    *(colours.BROWN, colours.RED, colours.INK, colours.GREY),
)
_FUNCTIONS = {
    **{"given": colours.ORANGE, "leverett": colours.BLUE},
    **{"cuddy": colours.GREEN, "mean": colours.FAINT},
}
_OF_DIFFERENCES = (
    "Rock that is wetter on the logs may be swept. Rock that is drier may have a deeper contact."
)
_OF_FITS = "A level without both ends of its interval is only a bound."


def sections(tables: Tables) -> list[Section]:
    """The page of the field."""
    fits, scores, differences, points = (tables[name] for name in TABLES)
    columns = [name for name in differences.columns if name != "STALE"]
    groups = dict.fromkeys(scores.indices("GROUP"), "")
    return [
        Section("Against height", _by_zone(points)),
        Section(
            "Fits",
            grid("", fits, caption=_OF_FITS),
            Gallery([_scores(scores, "RMS"), _scores(scores, "BIAS")], groups),
        ),
        Section("Differences", grid("", differences, columns, _OF_DIFFERENCES)),
    ]


def section(well: Well) -> Section:
    """The part of a well's page."""
    differences = grid("", well.tables["height_differences"], caption=_OF_DIFFERENCES)
    return Section("Saturation-height", _by_zone(well.tables["height_points"]), differences)


def _by_zone(points: Frame) -> Gallery:
    height = axis("Height above the free water level", points.unit("HEIGHT"))
    both = Chart(axis("Water saturation", "fraction", (0, 1.02)), height)
    apart = Chart(axis("SW less SW_HEIGHT", "fraction", (-1, 1)), dict(height))
    zones = points.groups("ZONE")
    for zone, rows in zones.items():
        rows = rows.where(slice(None, None, len(rows) // _MOST_POINTS + 1))
        for name, colour in (("SW", colours.BLUE), ("SW_HEIGHT", colours.ORANGE)):
            both.points(name, rows[name], rows["HEIGHT"], colour, 4, only=[zone])
        wells = rows.groups("WELL")
        wells = wells if len(wells) <= _MOST_WELLS else {"All wells": rows}
        for (well, own), colour in zip(wells.items(), cycle(_WELLS)):
            style = {"only": [zone], "hovertext": own["WELL"]}
            apart.points(well, own["SW"] - own["SW_HEIGHT"], own["HEIGHT"], colour, 4, **style)
    apart.upright("", 0)
    plots = [
        both.plot("Saturation against height", "Net rock, sampled evenly in height."),
        apart.plot("Difference against height", "To the right, the logs are the wetter."),
    ]
    return Gallery(plots, dict.fromkeys(zones, ""))


def _scores(scores: Frame, column: str) -> Plot | None:
    title = {"RMS": "Rms error", "BIAS": "Bias"}[column]
    chart = Chart(axis(f"{title} in saturation", "fraction"), names_axis())
    for (group, function), rows in scores.groups("GROUP", "FUNCTION").items():
        rows = rows.where(slice(_MOST_SCORED))
        bars = {"type": "bar", "orientation": "h", "marker": {"color": _FUNCTIONS[function]}}
        chart.data(function, rows[column], rows["LEFT_OUT"], only=[group], **bars)
    caption = f"Each well is predicted by a fit that has not seen it. At most {_MOST_SCORED} show."
    return chart.plot(f"{title} on wells left out", caption)
