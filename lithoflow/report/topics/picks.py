"""The declared crossplots and histograms, on which shale, matrix and water are picked."""

from collections.abc import Callable
from functools import cache

import numpy as np

from lithoflow.parameters.formulas import Formula
from lithoflow.parameters.plots import Axis, Crossplot, Figure, Histogram
from lithoflow.report.blocks import Gallery, Section
from lithoflow.report.charts import Chart, Spec, axis
from lithoflow.report.logs import scale_of
from lithoflow.report.published import Values
from lithoflow.report.topics import clouds, rock, water
from lithoflow.report.topics.clouds import Cloud
from lithoflow.report.well import Well

_OVERLAYS: dict[str, Callable[[Chart, Well, Cloud], None]] = {
    "shale_picks": rock.shale_picks,
    "density_neutron": rock.density_neutron,
    "sonic_neutron": rock.sonic_neutron,
    "m_n": rock.m_n,
    "mid": rock.matrix_identification,
    "density_fit": rock.density_fit,
    "sonic_fit": rock.sonic_fit,
    "pickett": water.pickett,
    "hingle": water.hingle,
    "water_resistivity": water.apparent_water,
    "ppw": water.probability,
}
_HOLDS = 99.5  # percent of the samples


Lookup = Callable[[str | Formula], Values]


def section(well: Well) -> Section:
    """Every plot that the well's curves allow, with a button for each zone."""
    values, plots = lookup(well), []
    for title, plot in [*well.plots.histograms.items(), *well.plots.crossplots.items()]:
        if cloud := cloud_of(well, plot, values):
            chart = draw(well, plot, cloud, values)
            plots.append(chart.plot(title, cloud.caption))
    zones = {zone: well.colours[zone] for zone in well.zones}
    return Section("Crossplots", Gallery(plots, zones, "All zones"))


def lookup(well: Well) -> Lookup:
    """What gives the values of a curve or a formula in a well."""

    @cache
    def values(curve: str | Formula) -> Values:
        """A formula that takes text for a number has no values."""
        try:
            return well.curves[curve] if isinstance(curve, str) else curve.evaluate(values)
        except ValueError:
            return np.full(len(well.curves), np.nan)

    return values


def cloud_of(well: Well, plot: Figure, values: Lookup) -> Cloud | None:
    """The samples of a plot; None if the well has none."""
    if not well.has(plot.required):
        return None
    placing = [values(each.curve) for each in plot.axes()]
    if any(each.dtype == object for each in placing):
        return None
    shown = values(plot.where) == 1 if plot.where else np.ones(len(well.curves), bool)
    for declared, each in zip(plot.axes(), placing, strict=True):
        shown = shown & (each > 0 if declared.log else np.isfinite(each))
    return Cloud(placing[0], placing[-1], shown, plot.caption) if shown.any() else None


def draw(well: Well, plot: Figure, cloud: Cloud, values: Lookup) -> Chart:
    """The samples with the plot's overlay. It completes the cloud's caption."""
    shown = cloud.shown
    x = _axis(well, plot.x, cloud.x[shown])
    y = _axis(well, plot.y, cloud.y[shown]) if isinstance(plot, Crossplot) else axis("Samples")
    chart = Chart(x, y)
    if plot.overlay:
        _OVERLAYS[plot.overlay](chart, well, cloud)
    lines, chart.traces = chart.traces, []
    if plot.colour and well.has(plot.colour.needs()):
        _colour(well, cloud, plot.colour, values(plot.colour.curve))
    if not isinstance(plot, Histogram):
        clouds.scatter(chart, well, cloud)
    elif plot.probability:
        clouds.probability_paper(chart, well, cloud)
    else:
        edges = clouds.edges(chart, plot.bins, [line["x"][0] for line in lines])
        clouds.histogram(chart, well, cloud, edges)
        for name in (name for name in plot.compare if values(name).dtype != object):
            if well.curves.has(name):
                clouds.outline(chart, well, name, np.where(shown, values(name), np.nan), edges)
        if plot.compare:
            cloud.caption += f" The bars are {plot.x.curve}."
    chart.traces += lines
    samples = f"Samples where {plot.where}." if plot.where else ""
    cloud.caption = f"{cloud.caption} {samples}".strip()
    return chart


def _axis(well: Well, declared: Axis, values: Values) -> Spec:
    left, right, log = scale_of(values, declared.scale, declared.log, _HOLDS)
    name = str(declared.curve)
    return axis(declared.label or name, well.curves.unit(name), (left, right), log=log)


def _colour(well: Well, cloud: Cloud, declared: Axis, values: Values) -> None:
    if declared.curve != "ZONE":
        cloud.colour = values
        if values.dtype != object:
            cloud.colour_axis = _axis(well, declared, values[cloud.shown])
