"""Corrections from a user's own charts."""

import numpy as np

from lithoflow.engine.well import Interval
from lithoflow.errors import InputError
from lithoflow.formats.datasets.correction_charts import Chart, read_chart
from lithoflow.parameters.formulas import Formula
from lithoflow.science.arrays import Array
from lithoflow.storage.columns import Column
from lithoflow.tasks.preparation.environment.settings import ChartFile, EnvironmentSettings


def apply(
    interval: Interval[EnvironmentSettings], file: ChartFile, log: Array, known: dict[str, Column]
) -> Array:
    """`log` corrected by one chart. `known` describes the curves that its axes may name."""
    source = interval.well.open(file)
    units = {
        name: known[str(axis)].unit if str(axis) in known else ""
        for name, axis in file.axes.items()
    }
    chart = read_chart(source, file.options(), units, known[file.curve].unit)
    interval.well.pass_on(chart.notes)
    points = [_axis(interval, file, name) for name in file.axes]
    usable = ~np.isnan(log + np.sum(points, axis=0))
    for name, values, ticks in zip(file.axes, points, chart.axes, strict=True):
        if name in file.logarithmic and ticks[0] <= 0:
            raise InputError(f"{name} is logarithmic, so its values must be above 0.", source.name)
        if count := int(np.sum(np.isnan(values) & ~np.isnan(log))):
            text = f"{file.curve} is not corrected at {count:,} depths with no {file.axes[name]}."
            interval.note("warning", f"{source.name}: {text}")
        if count := int(np.sum(usable & ((values < ticks[0]) | (values > ticks[-1])))):
            text = f"{name} is outside {ticks[0]:g} to {ticks[-1]:g} at {count:,} depths"
            interval.note("warning", f"{source.name}: {text}, where the chart's edge is used.")
    found = _look_up(chart, points, [name in file.logarithmic for name in file.axes])
    return np.where(usable, log * found if chart.multiplies else log + found, log)


def _axis(interval: Interval[EnvironmentSettings], file: ChartFile, name: str) -> Array:
    axis = file.axes[name]
    if isinstance(axis, Formula):
        return interval.evaluate(axis, "charts")
    return np.full(len(interval), axis)


def _look_up(chart: Chart, points: list[Array], logarithmic: list[bool]) -> Array:
    from scipy.interpolate import interpn

    axes, inside = [], []
    for ticks, values, is_logarithmic in zip(chart.axes, points, logarithmic, strict=True):
        scale = np.log if is_logarithmic else np.asarray
        axes.append(scale(ticks))
        inside.append(scale(np.clip(values, ticks[0], ticks[-1])))
    return interpn(axes, chart.values, np.transpose(inside), bounds_error=False)
