"""The stages that apply the field's models in a well."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from lithoflow.engine.declaration import Skip, TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Well
from lithoflow.errors import counted
from lithoflow.science.arrays import Array, Mask
from lithoflow.storage.columns import FLAG, TEXT, Column
from lithoflow.tasks.evaluation.pay.places import depths
from lithoflow.tasks.prediction import models, readings
from lithoflow.tasks.prediction.models import Model
from lithoflow.tasks.prediction.settings import LEARNING_KEYS, UNLISTED, PredictionSettings, Recipe

_FAR = 3  # half-intervals; nearly 4 standard deviations of normal errors
_MOST_NAMED = 3  # models, in a message


class _Part(NamedTuple):
    """What one model gives, at the depths that have its inputs."""

    model: Model
    rows: Mask
    values: Array
    stretch: Array
    extrapolates: Mask


class _Applying(WellStage[PredictionSettings]):
    settings = PredictionSettings
    claims = ("*",)
    key: str
    """The key that lists its targets."""
    fits: str
    suffixes: tuple[str, ...]

    def applies(self, settings: PredictionSettings) -> bool:
        return bool(getattr(settings, self.key))

    def uses(self, settings: PredictionSettings) -> Iterable[str]:
        return [self.key, *LEARNING_KEYS]

    def optional(self, settings: PredictionSettings) -> Iterable[str]:
        yield self.fits
        for target in getattr(settings, self.key):
            yield from readings.reads([target, *settings.recipe(target).inputs])

    def writes(self, settings: PredictionSettings) -> Iterable[str]:
        suffixes = ("", "_EXTRAPOLATED", *self.suffixes)
        return [f"{name}_PRED{end}" for name in getattr(settings, self.key) for end in suffixes]

    def write(
        self, well: Well[PredictionSettings], recipe: Recipe, parts: list[_Part], unit: str
    ) -> None:
        """Write a target's curves, but for the flag of extrapolation."""
        raise NotImplementedError

    def compute(self, well: Well[PredictionSettings]) -> None:
        fits = well.table(self.fits)
        for recipe in map(well.settings.recipe, dict.fromkeys(getattr(well.settings, self.key))):
            if fits is None or not (own := fits["RECIPE"] == recipe.to_json()).any():
                continue  # the field's stage has said why
            name = f"{recipe.target}_PRED"
            if not (parts := list(_parts(well, recipe, fits["MODEL"][own]))):
                inputs = ", ".join(recipe.inputs)
                well.note("warning", f"there is no {name}: no model has enough of {inputs} here.")
                continue
            self.write(well, recipe, parts, fits["UNIT"][own][0] or "")
            flags = np.full(well.size, np.nan)
            for part in parts:
                flags[part.rows] = part.extrapolates
            well.note("info", _account(name, parts, flags))
            meaning = "The inputs are unlike those learnt from, or say nothing"
            well.write(f"{name}_EXTRAPOLATED", flags, Column(FLAG, meaning))
        if not well.output.curves:
            raise Skip("there is no model that this well can use")


class Prediction(_Applying):
    """Predicts logs, each with an 80 % interval, and checks the measured log against it."""

    name = "prediction"
    order = 36
    prepares = True
    key, fits, suffixes = "curves", "prediction_fits", ("_LOW", "_HIGH", "_MISMATCH")
    tables = {
        "prediction_curves": TableKind(
            "The curves that are predictions.", {"CURVE": Column(TEXT, "Curve")}, published=False
        )
    }

    def writes(self, settings: PredictionSettings) -> Iterable[str]:
        return [*super().writes(settings), *self.tables]

    def compute(self, well: Well[PredictionSettings]) -> None:
        super().compute(well)
        well.write_table("prediction_curves", {"CURVE": list(well.output.curves)})

    def write(
        self, well: Well[PredictionSettings], recipe: Recipe, parts: list[_Part], unit: str
    ) -> None:
        curve, (middle, half) = recipe.target, np.full((2, well.size), np.nan)
        is_trusted = np.zeros(well.size, bool)
        for model, rows, values, stretch, extrapolates in parts:
            middle[rows], is_trusted[rows] = values[:, 0], ~extrapolates
            half[rows] = model.width * stretch
        for suffix, values, meaning in (
            ("", middle, f"{curve} as predicted from other logs"),
            ("_LOW", middle - half, f"Low end of the 80 % interval of predicted {curve}"),
            ("_HIGH", middle + half, f"High end of the 80 % interval of predicted {curve}"),
        ):
            values = readings.unscaled(recipe, values)
            well.write(f"{curve}_PRED{suffix}", values, Column(unit, meaning))
        difference = readings.scaled(recipe, curve, readings.believed(well, curve)) - middle
        if (compared := is_trusted & ~np.isnan(difference)).any():
            far = compared & (np.abs(difference) > _FAR * half)
            meaning = f"Measured {curve} is far from its prediction"
            flags = np.where(compared, far, np.nan)
            well.write(f"{curve}_PRED_MISMATCH", flags, Column(FLAG, meaning))
            if far.any():
                text = f"{curve} is far from its prediction at {counted(far.sum(), 'depth')}"
                well.note("info", f"{text} ({depths(well['DEPTH'], far)}). Check the logs there.")


class ClassPrediction(_Applying):
    """Names the likeliest class at each depth."""

    name = "class_prediction"
    order = 44
    key, fits, suffixes = "classes", "class_fits", ("_PROBABILITY",)

    def write(
        self, well: Well[PredictionSettings], recipe: Recipe, parts: list[_Part], unit: str
    ) -> None:
        names, chance = np.full(well.size, None), np.full(well.size, np.nan)
        for model, rows, values, *_ in parts:
            names[rows] = np.array(model.classes, object)[values.argmax(axis=1)]
            chance[rows] = values.max(axis=1) / values.sum(axis=1)
        name = f"{recipe.target}_PRED"
        well.write(name, names, Column(TEXT, f"{recipe.target} as predicted from the logs"))
        meaning = "The model's own probability of that class"
        well.write(f"{name}_PROBABILITY", chance, Column("fraction", meaning))


def _parts(well: Well[PredictionSettings], recipe: Recipe, fits: Iterable[str]) -> Iterator[_Part]:
    logs = {name: readings.believed(well, name) for name in recipe.inputs}
    for name in recipe.inputs:
        if readings.source(well, name) == UNLISTED.get(name):
            well.note("assumed", f"there is no {name}, so {UNLISTED[name]} is the input for it.")
    x, tvd = readings.features(well, recipe, logs), readings.vertical_depth(well)
    waiting = np.ones(well.size, bool)
    for model in map(models.from_json, fits):
        own = x[:, [recipe.inputs.index(name) for name in model.inputs]]
        if (rows := waiting & ~np.isnan(own[:, :, 0]).any(axis=1)).any():
            waiting &= ~rows
            values = model.predict(recipe, model.method, own[rows], tvd[rows])
            extrapolates = model.extrapolates(own[rows], tvd[rows]) | (not model.is_useful)
            yield _Part(model, rows, values, model.stretch(own[rows]), extrapolates)


def _account(name: str, parts: list[_Part], extrapolated: Array) -> str:
    by_size = sorted(parts, key=lambda part: -len(part.values))
    uses = [
        f"by {model.method} from {', '.join(model.inputs)} at {counted(len(values), 'depth')}"
        for model, _, values, *_ in by_size[:_MOST_NAMED]
    ]
    if rest := sum(len(part.values) for part in by_size[_MOST_NAMED:]):
        uses.append(f"from other inputs at {rest:,}")
    return f"{name} is {'; '.join(uses)}. It extrapolates at {np.nansum(extrapolated):,.0f}."
