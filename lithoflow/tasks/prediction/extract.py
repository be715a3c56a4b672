"""The stages that take from a well what the field's models need."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Well
from lithoflow.science.arrays import Array, Mask
from lithoflow.storage.columns import TEXT, Column, Table, is_missing, repeated
from lithoflow.tasks.prediction import readings
from lithoflow.tasks.prediction.settings import LEARNING_KEYS, PredictionSettings, Recipe
from lithoflow.tasks.preparation.edits.record import is_replaced

_MOST_SAMPLES = 5000  # of one target in one well
_ALL_TAKEN = 300  # beyond this, every third sample will do: neighbours say the same

_RECIPE = {"RECIPE": Column(TEXT, "The settings that it is for")}
_SAMPLES = TableKind(
    "Samples to learn from.",
    {
        **_RECIPE,
        "DEPTH": Column("m", "Measured depth"),
        "TVD": Column("m", "Vertical depth"),
        "VALUE": Column("", "The curve, on the scale on which it is learnt"),
        "CLASS": Column(TEXT, "The class"),
        "X*": Column("", "An input, or one of its running means"),
    },
    published=False,
)
_NEEDS = TableKind(
    "The sets of inputs that occur in a well.",
    {
        **_RECIPE,
        "INPUTS": Column(TEXT, "For each input, 1 if it is there and else 0"),
        "DEPTHS": Column("count", "Depths that have just those"),
        "UNIT": Column(TEXT, "The unit of the curve, if the well has it"),
    },
    published=False,
)


class _Samples(WellStage[PredictionSettings]):
    settings = PredictionSettings
    key: str
    """The key that lists its targets."""

    def applies(self, settings: PredictionSettings) -> bool:
        return bool(getattr(settings, self.key))

    def uses(self, settings: PredictionSettings) -> Iterable[str]:
        return [self.key, *LEARNING_KEYS]

    def optional(self, settings: PredictionSettings) -> Iterable[str]:
        for target in getattr(settings, self.key):
            yield from readings.reads([target, *settings.recipe(target).inputs])

    def measured(self, well: Well[PredictionSettings], name: str) -> Array:
        """A log, where it is believed and is the tool's own."""
        return readings.believed(well, name, is_replaced(well, readings.source(well, name)))

    def answers(self, well: Well[PredictionSettings], recipe: Recipe) -> Table:
        """The column that holds what is to be learnt."""
        return {"VALUE": readings.scaled(recipe, recipe.target, self.measured(well, recipe.target))}

    def compute(self, well: Well[PredictionSettings]) -> None:
        parts, needs = [], []
        for recipe in map(well.settings.recipe, dict.fromkeys(getattr(well.settings, self.key))):
            logs = {name: self.measured(well, name) for name in recipe.inputs}
            x = readings.features(well, recipe, logs)
            ((column, y),) = self.answers(well, recipe).items()
            rows = _spread(~is_missing(y) & ~np.isnan(x).all(axis=(1, 2)))
            flat = x.reshape(well.size, -1)[rows]
            parts.append(
                {
                    "RECIPE": repeated(recipe.to_json(), len(rows)),
                    "DEPTH": well["DEPTH"][rows],
                    "TVD": readings.vertical_depth(well)[rows],
                    column: y[rows],
                    **{f"X{place}": values for place, values in enumerate(flat.T)},
                }
            )
            needs += _needs(well, recipe)
        samples = {
            name: np.concatenate([p.get(name, np.full(len(p["TVD"]), np.nan)) for p in parts])
            for name in dict.fromkeys(name for part in parts for name in part)
        }
        of_samples, of_needs = self.tables
        well.write_table(of_samples, samples)
        well.write_table(of_needs, needs)


class CurveSamples(_Samples):
    """Takes samples of the logs to be predicted, with their inputs."""

    name = "prediction_samples"
    order = 35
    key = "curves"
    prepares = True
    tables = {"prediction_samples": _SAMPLES, "prediction_needs": _NEEDS}


class ClassSamples(_Samples):
    """Takes samples of the classes to be predicted, with their inputs."""

    name = "class_samples"
    order = 42
    key = "classes"
    tables = {"class_samples": _SAMPLES, "class_needs": _NEEDS}

    def optional(self, settings: PredictionSettings) -> Iterable[str]:
        return [*super().optional(settings), "filled"]

    def measured(self, well: Well[PredictionSettings], name: str) -> Array:
        is_filled = is_replaced(well, readings.source(well, name), "filled")
        return np.where(is_filled, np.nan, super().measured(well, name))

    def answers(self, well: Well[PredictionSettings], recipe: Recipe) -> Table:
        names = well[recipe.target]
        if names.dtype != object:
            names = np.array([None if np.isnan(code) else f"{code:.10g}" for code in names], object)
        return {"CLASS": names}


def evenly(rows: NDArray[np.intp], most: int) -> NDArray[np.intp]:
    """At most so many of some rows, evenly spaced."""
    return np.asarray(rows[np.linspace(0, len(rows) - 1, min(most, len(rows))).astype(int)])


def _spread(usable: Mask) -> NDArray[np.intp]:
    rows = np.flatnonzero(usable)
    return evenly(rows, min(max(len(rows) // 3, _ALL_TAKEN), _MOST_SAMPLES))


def _needs(well: Well[PredictionSettings], recipe: Recipe) -> list[dict[str, Any]]:
    logs = (readings.scaled(recipe, name, readings.believed(well, name)) for name in recipe.inputs)
    digits = np.column_stack([np.where(np.isnan(log), b"0", b"1") for log in logs])
    counts = Counter(digits.view(f"S{len(recipe.inputs)}")[:, 0].tolist())
    column = well.curves().get(readings.source(well, recipe.target))
    shared = {"RECIPE": recipe.to_json(), "UNIT": column.unit if column else None}
    return [shared | {"INPUTS": key.decode(), "DEPTHS": n} for key, n in sorted(counts.items())]
