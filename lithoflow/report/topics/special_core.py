"""Capillary pressure curves and electrical plugs."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from lithoflow.report import colours
from lithoflow.report.blocks import Gallery, Plot, Section
from lithoflow.report.charts import Chart, Spec, axis, decades
from lithoflow.report.grids import grid
from lithoflow.report.published import Frame, Tables, Values
from lithoflow.science.saturation_height import leverett

TABLES = (
    *("capillary_curves", "capillary_plugs", "leverett_fits"),
    *("electrical_plugs", "electrical_points", "electrical_fits"),
)
_ALL, _NO_TYPE = "all", "no rock type"
_SW = axis("Water saturation", "fraction", (0, 1.02))
_MOST_PLUGS = 150  # that are drawn one by one


def sections(tables: Tables) -> list[Section]:
    """By rock type, then plug by plug, then the electrical plugs."""
    points, plugs, fits = (tables[name] for name in TABLES[:3])
    functions = grid(
        "Leverett's functions", fits, caption="Sw = SWIRR + (1 - SWIRR) min(1, A J^B)."
    )
    return [
        Section("Capillary pressure", _by_rock_type(points, plugs, fits), functions),
        Section("Plug by plug", _by_plug(points), grid("Fits to each plug", plugs)),
        Section(
            "Electrical plugs",
            _electrical(tables),
            grid("Archie's constants", tables["electrical_fits"]),
            grid("Plugs", tables["electrical_plugs"]),
        ),
    ]


def _colours(rows: Frame) -> dict[str, str]:
    names = (name or _NO_TYPE for name in rows.indices("ROCK_TYPE"))
    return dict(zip(names, cycle(colours.SERIES)))


def _types(rows: Frame, pens: dict[str, str]) -> Iterator[tuple[str, Frame, str, Spec]]:
    """Each rock type's name in a legend, rows, colour, and the choice under which it shows."""
    for name, own in rows.groups("ROCK_TYPE").items():
        name = name or _NO_TYPE
        is_told_apart = 1 < len(pens) <= len(colours.SERIES)
        yield name if is_told_apart else "", own, pens[name], {"only": [name]}


def _apart(points: Frame, column: str) -> Values:
    """A column with a gap between one curve and the next."""
    starts = [rows[0] for rows in points.indices("PLUG", "METHOD").values()]
    return np.insert(points[column], starts[1:], np.nan)


def _log_axis(title: str, unit: str, values: Values) -> Spec:
    return axis(title, unit, decades(values), log=True)


def _by_rock_type(points: Frame, plugs: Frame, fits: Frame) -> Gallery | None:
    if not points:
        return None
    used = points.where(points["USED"] == 1)
    top = float(np.max((used or points)["HEIGHT"]))
    heights = Chart(_SW, axis("Height above free water", points.unit("HEIGHT"), (0, top)))
    functions = Chart(_SW, _log_axis("Leverett's J", "", used["J"][used["SW"] < 0.99]))
    both = np.concatenate([plugs["PERM"], plugs["PERM_THOMEER"]])
    perms = Chart(
        *(_log_axis(f"{whose} permeability", "mD", both) for whose in ("Measured", "Thomeer's"))
    )
    pens = _colours(plugs)
    for name, rows, colour, only in _types(points, pens):
        heights.curve(name, _apart(rows, "SW"), _apart(rows, "HEIGHT"), colour, digits=4, **only)
    for name, rows, colour, only in _types(used, pens):
        functions.points(
            name, rows["SW"], rows["J"], colour, 4, hovertext=rows["PLUG"], digits=4, **only
        )
    for name, a, b, swirr, largest in fits.rows("ROCK_TYPE", "A", "B", "SWIRR", "J_MAX"):
        j = np.geomspace(max(a ** (-1 / b), 1e-6 * largest), largest, 40)
        sw = leverett(j, a=a, b=b, swirr=swirr)
        if name == _ALL:
            functions.guide("All plugs", sw, j, dash="dash")
        else:
            functions.guide("", sw, j, pens[name], only=[name])
    for name, rows, colour, only in _types(plugs, pens):
        perms.points(
            name, rows["PERM"], rows["PERM_THOMEER"], colour, hovertext=rows["PLUG"], **only
        )
    if perms.has_data:
        perms.diagonal(both)
    plots = [
        heights.plot("Saturation against height", "Each plug, for the reservoir's fluids."),
        functions.plot("Leverett's J", "The points that were fitted, and the functions."),
        perms.plot("Permeability from mercury", "A plug far from the line has a doubtful J."),
    ]
    return _gallery(plots, pens)


def _gallery(plots: list[Plot | None], pens: dict[str, str]) -> Gallery:
    return Gallery(plots, pens, "All") if len(pens) > 1 else Gallery(plots)


def _by_plug(points: Frame) -> Gallery:
    curves = Chart(_SW, axis("Laboratory pressure", "psi", log=True))
    throats = Chart(
        axis("Pore-throat radius", "µm", log=True), axis("Pore volume in a decade", "fraction")
    )
    groups = points.groups("PLUG", "METHOD")
    several_methods = len(points.indices("METHOD")) > 1
    choices = {}
    for (plug, method), rows in list(groups.items())[:_MOST_PLUGS]:
        choice = f"{plug}, {method.replace('_', ' ')}" if several_methods else plug
        choices[choice] = ""
        pc = rows["PC_LAB"]
        only: Spec = {"only": [choice], "digits": 4}
        if np.any(np.abs(rows["SW_LAB"] - rows["SW"]) > 1e-3):
            curves.curve("Uncorrected", rows["SW_LAB"], pc, colours.GREY, "dot", **only)
        curves.points("Measured", rows["SW"], pc, colours.INK, 5, **only)
        curves.curve("Thomeer", rows["SW_THOMEER"], pc, colours.ORANGE, **only)
        curves.curve("Brooks-Corey", rows["SW_BROOKS_COREY"], pc, colours.BLUE, "dash", **only)
        radius, steps = np.sqrt(rows["RADIUS"][1:] * rows["RADIUS"][:-1]), np.diff(np.log10(pc))
        for name, column, colour in (
            ("Measured", "SW", colours.INK),
            ("Thomeer", "SW_THOMEER", colours.ORANGE),
        ):
            throats.curve(name, radius, -np.diff(rows[column]) / steps, colour, **only)
    cut = f" The first {_MOST_PLUGS} curves are drawn." if len(groups) > _MOST_PLUGS else ""
    plots = [
        curves.plot("The curve and its fits", f"After closure, or at a centrifuge's inlet.{cut}"),
        throats.plot("Pore throats", "A second peak is a second pore system."),
    ]
    return Gallery(plots, choices)


def _electrical(tables: Tables) -> Gallery | None:
    plugs, points = tables["electrical_plugs"], tables["electrical_points"]
    if not plugs:
        return None
    factors = Chart(
        _log_axis("Porosity", "fraction", plugs["POROSITY"]),
        axis("Formation factor", "", decades(plugs["FORMATION_FACTOR"], [1]), log=True),
    )
    indices = Chart(
        _log_axis("Water saturation", "fraction", points["SW"]),
        _log_axis("Resistivity index", "", points["RESISTIVITY_INDEX"]),
    )
    pens, ends = _colours(plugs), np.array([0.001, 1])
    for chart, table, x, y, exponent in (
        (factors, plugs, "POROSITY", "FORMATION_FACTOR", "M"),
        (indices, points, "SW", "RESISTIVITY_INDEX", "N"),
    ):
        for name, rows, colour, only in _types(table, pens):
            chart.points(name, rows[x], rows[y], colour, hovertext=rows["PLUG"], **only)
        for name, value in tables["electrical_fits"].rows("ROCK_TYPE", exponent):
            if value is not None:
                label = f"{exponent.lower()} = {value:.2f}, {name}"
                pen = (colours.INK, "dash", None) if name == _ALL else (pens[name], "solid", [name])
                chart.guide(label, ends, ends**-value, *pen[:2], only=pen[2])
    plots = [
        factors.plot("Formation factor", "The lines have an a of 1."),
        indices.plot("Resistivity index", "The lines have the mean of the plugs' exponents."),
    ]
    return _gallery(plots, pens)
