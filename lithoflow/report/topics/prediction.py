"""Predicted logs and classes: their tracks in a well, and how their models rank in the field."""

import numpy as np

from lithoflow.parameters.plots import Ends
from lithoflow.report import colours
from lithoflow.report.blocks import Cell, Gallery, Grid, Heading, Log, Plot, Section
from lithoflow.report.charts import Chart, axis, names_axis
from lithoflow.report.grids import cell, grid
from lithoflow.report.logs import Scale, Track, round_scale, scale_of
from lithoflow.report.published import Frame, Tables
from lithoflow.report.well import Well

TABLES = (
    *("prediction_models", "prediction_wells", "prediction_validation"),
    *("class_models", "class_confusion"),
)
_CAPTION = (
    "A prediction is blue, in its 80 % interval, and the measured log is black. Beside it, orange "
    "marks inputs unlike those learnt from, and red a log that is far from its prediction."
)
_RARE = 0.02  # of the depths of a curve's commonest model
_HONEST = (
    "Every error is on wells or blocks left out. auto is the choice among the methods, and its "
    "interval, made without the fold on which they are scored. Models for few depths are only in "
    "the CSV file."
)


def log(well: Well) -> Log:
    """The block that shows ``tracks``."""
    return Log(well.stem, "predicted", _CAPTION)


def fill_marks(well: Well) -> list[Track]:
    """For the composite log, where each log is predicted and not measured."""
    names = [name for name in well.curves.columns if name.endswith("_PRED_USED")]
    return [
        _flag(well, f"Filled {name.removesuffix('_PRED_USED')}", name, colours.PURPLE)
        for name in names
    ]


def tracks(well: Well) -> list[Track]:
    """Each prediction beside what was measured, and then its flags."""
    curves, found = well.curves, []
    for flag in (name for name in curves.columns if name.endswith("_PRED_EXTRAPOLATED")):
        name = flag.removesuffix("_EXTRAPOLATED")
        target = name.removesuffix("_PRED")
        found.append(track := Track(curves, f"Predicted {target}", 1.3))
        if curves[name].dtype == object:
            track.classes(name)
        else:
            measured = f"{target}_RAW" if curves.has(f"{name}_USED") else target
            scale = round_scale(curves[f"{name}_LOW"], curves[f"{name}_HIGH"])
            if curves.unit(name) in ("ohm.m", "mD"):
                scale = scale_of(curves[name], Ends(), log=True)
            elif curves.unit(name) == "us/ft":
                scale = Scale(scale.right, scale.left)
            ends = [f"{name}_LOW", f"{name}_HIGH"][:: 1 if scale.left < scale.right else -1]
            track.shade(ends[0], ends[1], [scale] * 2, colours.paler(colours.BLUE))
            track.line(name, scale, colours.BLUE)
            track.line(measured, scale, colours.INK)
        found.append(_flag(well, "Outside", flag, colours.ORANGE))
        found.append(_flag(well, "Mismatch", f"{name}_MISMATCH", colours.RED))
    return found


def _flag(well: Well, title: str, name: str, colour: str) -> Track:
    track = Track(well.curves, title)
    track.flag(name, colour)
    return track


def sections(tables: Tables) -> list[Section]:
    """A section for each predicted log and class."""
    found = []
    for kind in ("prediction", "class"):
        for curve, models in tables[f"{kind}_models"].groups("CURVE").items():
            wells, samples, confusion = (
                tables[name].groups("CURVE").get(curve) for name in (*TABLES[1:3], TABLES[-1])
            )
            fullest = (samples or confusion or models).first("INPUTS")
            is_fullest = models["INPUTS"] == fullest
            shown = models.where(is_fullest | (models["DEPTHS"] >= _RARE * models["DEPTHS"].max()))
            names = [name for name in shown.columns if name not in ("WELL", "STALE", "CURVE")]
            plots = [_errors(models.where(is_fullest)), _against_log(samples) if samples else None]
            left_out = ["WELL", "SAMPLES", "BIAS", "VALIDATION_ERROR", "COVERAGE"]
            found.append(
                Section(
                    curve,
                    Gallery(plots),
                    grid("Each well, left out", wells, left_out) if wells else None,
                    _confusion(confusion) if confusion else None,
                    grid("Ranking", shown, names, _HONEST),
                )
            )
    return found


def _errors(models: Frame) -> Plot | None:
    chart = Chart(axis("Root mean square error, left out"), names_axis())
    rows = models.by("VALIDATION_ERROR")
    names = [f"{name} (chosen)" if own else name for name, own in rows.rows("METHOD", "CHOSEN")]
    bars = {"type": "bar", "orientation": "h", "marker": {"color": colours.BLUE}}
    chart.data("", rows["VALIDATION_ERROR"], names, **bars)
    caption = f"From {models.first('INPUTS')}. Predicting the mean is the error to beat."
    return chart.plot("Error by model", caption)


def _against_log(samples: Frame) -> Plot | None:
    curve = samples.first("CURVE")
    chart = Chart(axis(f"Measured {curve}"), axis(f"Predicted {curve}"))
    wells = list(dict.fromkeys(samples["WELL"]))
    palette = colours.assign(wells, {})
    for well in wells if len(wells) <= 10 else ():
        own = samples.where(samples["WELL"] == well)
        chart.points(well, own["MEASURED"], own["HELD_OUT"], palette[well], 4)
    if len(wells) > 10:
        chart.points("", samples["MEASURED"], samples["HELD_OUT"], colours.BLUE, 4)
    chart.diagonal(samples["MEASURED"])
    caption = "Each sample is predicted by a model that saw neither it nor its well or block."
    return chart.plot("Predicted against measured", caption)


def _confusion(pairs: Frame) -> Grid:
    classes = list(dict.fromkeys(pairs["ACTUAL"]))
    counts = {(a, p): count for a, p, count in pairs.rows("ACTUAL", "PREDICTED", "SAMPLES")}
    table = np.array([[counts[actual, other] for other in classes] for actual in classes])
    rows = [
        [Cell(name, style="name"), *(cell(int(n), "count") for n in row), cell(share, "fraction")]
        for name, row, share in zip(classes, table, table.diagonal() / table.sum(1), strict=True)
    ]
    headings = [Heading(name, "", "", "number") for name in (*classes, "Right")]
    caption = "A row for each actual class, and a column for what it was called when left out."
    return Grid("Confusion", [Heading("Actual"), *headings], rows, caption, pairs.name)
