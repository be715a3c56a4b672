"""Formation pressures, contacts, and the limits of oil and water in the logs."""

from dataclasses import replace
from itertools import cycle

import numpy as np

from lithoflow.errors import listed
from lithoflow.formats.units import convert
from lithoflow.report import colours
from lithoflow.report.blocks import Gallery, Grid, Plot, Section
from lithoflow.report.charts import Chart, Spec, axis
from lithoflow.report.grids import grid
from lithoflow.report.published import Frame, Tables
from lithoflow.report.well import Well
from lithoflow.storage.columns import is_missing

_TITLES = {
    "contacts": "Contacts",
    "pressure_groups": "Groups",
    "pressure_steps": "Steps",
    "pressure_lines": "Lines in each well",
    "fluid_limits": "Limits in the logs",
    "pressure_tests": "Tests",
}
TABLES = tuple(_TITLES)
_FLUIDS = {"gas": colours.RED, "oil": colours.GREEN, "water": colours.BLUE}
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "star", "hexagon")
_KINDS = {"free_water_level": "Free water level", "gas_oil": "Gas-oil contact"}
_WITH_FEET = {"bar": "psi", "bar/m": "psi/ft"}


def sections(tables: Tables) -> list[Section]:
    """The field's page."""
    tables = _in_usual_units(tables)
    return [
        Section("Pressure and depth", _plots(tables)),
        *(Section(_TITLES[name], _grid(tables, name, "")) for name in TABLES),
    ]


def section(well: Well) -> Section:
    """A well's tests, and the limits in its logs."""
    tables = _in_usual_units(well.tables.only(TABLES))
    grids = (_grid(tables, name, title, "WELL") for name, title in _TITLES.items())
    return Section("Fluids", _plots(tables), *grids)


def _in_usual_units(tables: Tables) -> Tables:
    """Those who work in feet work in psi."""
    if tables["pressure_tests"].unit("TVDSS") != "ft":
        return tables
    converted = Tables()
    for name, frame in tables.items():
        columns, meanings = dict(frame.columns), dict(frame.meanings)
        for key, meaning in frame.meanings.items():
            if unit := _WITH_FEET.get(meaning.unit):
                columns[key] = convert(columns[key], meaning.unit, unit)
                meanings[key] = meaning._replace(unit=unit)
        converted[name] = replace(frame, columns=columns, meanings=meanings)
    return converted


def _grid(tables: Tables, name: str, title: str, *hidden: str) -> Grid | None:
    names = [key for key in tables[name].columns if key not in ("STALE", *hidden)]
    return grid(title, tables[name], names)


def _plots(tables: Tables) -> Gallery | None:
    if not (tests := tables["pressure_tests"]):
        return None
    reference = "the field's largest group"
    if groups := tables["pressure_groups"]:
        reference = f"'{groups.first('GROUP')}'"
    captions = {
        "PRESSURE": "Gas is red, oil green and water blue. Crosses are tests that are left out. "
        "A band is a contact's 80 % interval.",
        "EXCESS": f"Pressure less that of the line of {reference}. The same fluid stands upright, "
        "a lighter one leans right going up, and a step is an offset.",
    }
    titles = {"PRESSURE": "Formation pressure", "EXCESS": "Excess pressure"}
    return Gallery([_plot(tables, tests, key, titles[key], captions[key]) for key in titles])


def _plot(tables: Tables, tests: Frame, key: str, title: str, caption: str) -> Plot | None:
    depth = axis("TVDSS", tests.unit("TVDSS")) | {"autorange": "reversed", "tickformat": ",~f"}
    chart = Chart(axis(title, tests.unit(key)), depth)
    is_used = is_missing(tests["REASON"])
    groups = tests.where(is_used).groups("GROUP")
    for (name, group), symbol in zip(groups.items(), cycle(_SYMBOLS)):
        colour = _FLUIDS.get(group.first("FLUID"), colours.PURPLE)
        wells = group.groups("WELL")
        _points(chart, f"{name} ({listed(list(wells))})", group, key, colour, symbol)
        for own in wells.values():
            own = own.by("TVDSS")
            chart.guide("", own[key] - own["RESIDUAL"], own["TVDSS"], colour, hoverinfo="skip")
    _points(chart, "Left out", tests.where(~is_used), key, colours.GREY, "x")
    if chart.has_data:
        _contacts(chart, tables["contacts"], np.nanmin(tests[key]), np.nanmax(tests[key]))
    return chart.plot(title, caption)


def _points(chart: Chart, name: str, tests: Frame, key: str, colour: str, symbol: str) -> None:
    labels = [", ".join(filter(None, row)) for row in tests.rows("WELL", "TEST", "REASON")]
    marker = {"symbol": symbol}
    chart.points(name, tests[key], tests["TVDSS"], colour, 8, marker=marker, hovertext=labels)


def _contacts(chart: Chart, contacts: Frame, left: float, right: float) -> None:
    names = ("KIND", "UPPER_GROUP", "TVDSS", "TVDSS_LOW", "TVDSS_HIGH", "EXTRAPOLATED")
    for kind, group, depth, low, high, is_extrapolated in contacts.rows(*names):
        name = f"{_KINDS[kind]} of {group}{', extrapolated' if is_extrapolated else ''}"
        band: Spec = {"fill": "toself", "fillcolor": "rgba(120,130,140,0.2)", "mode": "none"}
        chart.add(
            "", x=[left, right, right, left], y=[low, low, high, high], hoverinfo="skip", **band
        )
        dash = "dot" if is_extrapolated else "dash"
        chart.guide(name, [left, right], [depth, depth], colours.INK, dash)
