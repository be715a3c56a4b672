"""One target and one set of inputs: how each method does on wells or blocks left out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lithoflow.science import validation
from lithoflow.science.arrays import Array, Mask
from lithoflow.science.validation import COVERAGE, Folds
from lithoflow.tasks.prediction import models
from lithoflow.tasks.prediction.models import LEARNERS, Model
from lithoflow.tasks.prediction.readings import as_scored
from lithoflow.tasks.prediction.settings import Recipe

FEWEST_SAMPLES = 50
_BLOCKS = 5
_MOST_FOLDS = 8
_OF_BLOCKS = 0.85  # to hold 80 % in another well, which has other tools and another hole


class Samples(NamedTuple):
    """What is learnt from, by well and then by depth."""

    wells: Folds
    depth: Array
    tvd: Array
    x: Array
    y: Array

    def at(self, rows: Mask | Folds) -> "Samples":
        """Some of them."""
        return Samples._make(column[rows] for column in self)


class Study:
    """Every method on the same samples and folds, so that their errors can be compared.

    Samples with the same number in ``wells`` are left out together.
    """

    def __init__(
        self,
        recipe: Recipe,
        inputs: list[str],
        methods: Sequence[str],
        samples: Samples,
        wells: Folds,
    ) -> None:
        self.recipe, self.inputs, self.samples = recipe, inputs, samples
        self.learners = [method for method in methods if method in LEARNERS]
        if "average" in methods and len(self.learners) < 2:
            self.learners = list(LEARNERS)
        usable = {"average", *LEARNERS, *models.laws(recipe, inputs)}
        self.methods = [method for method in methods if method in usable] or ["linear"]
        self.learners = self.learners or [m for m in self.methods if m in LEARNERS]
        y = samples.y
        self.by_wells = len(wells) - np.bincount(wells).max() >= FEWEST_SAMPLES
        self.folds = validation.blocks(len(wells), _BLOCKS)
        if self.by_wells:
            self.folds = validation.whole_groups(wells, _MOST_FOLDS)
        self._stretch = np.empty(len(y))
        self.held_out = validation.by_fold(self._each_method, self.folds)
        """By sample and method, what a model gives that has not seen the sample's fold."""
        misses = as_scored(recipe, self.held_out) - as_scored(recipe, y[:, None])
        self.errors = np.linalg.norm(misses, axis=2)
        self.chosen = self._choose(np.ones(len(y), bool))
        self.mean = validation.by_fold(lambda seen: 0 * y[~seen] + y[seen].mean(0), self.folds)

    @property
    def left_out(self) -> str:
        """What was left out in turn."""
        if not self.by_wells:
            return f"{_BLOCKS} depth blocks"
        wells, folds = (len(np.unique(each)) for each in (self.samples.wells, self.folds))
        return "leaving out one well" if wells == folds else f"{folds} sets of whole wells"

    def misses(self, predicted: Array) -> Array:
        """Measured less predicted, in the unit in which errors are given."""
        return as_scored(self.recipe, self.samples.y) - as_scored(self.recipe, predicted)

    def unseen(self) -> tuple[Array, Array]:
        """Each sample's prediction and half-interval, both chosen on the other folds' errors.

        The least of several errors flatters the winner, and an interval always holds its share of
        the errors that set it. These do neither.
        """

        def answer(seen: Mask) -> Array:
            method = self._choose(seen)
            predicted = self.held_out[~seen, method]
            return np.column_stack([predicted, self._width(method, seen) * self._stretch[~seen]])

        found = validation.by_fold(answer, self.folds)
        return found[:, :-1], found[:, -1]

    def model(self) -> Model:
        """The chosen method, fitted to all the samples."""
        method, (*_, x, y) = self.methods[self.chosen], self.samples
        learners = [name for name in self.learners if method in (name, "average")]
        error, of_mean = (validation.rms(self.misses(p)) for p in (self.unseen()[0], self.mean))
        return models.fit(self.inputs, learners, x, y, self.recipe.seed)._replace(
            method=method,
            top=float(self.samples.tvd.min()),
            width=self._width(self.chosen, np.ones(len(y), bool)),
            is_useful=error < of_mean,
        )

    def _each_method(self, seen: Mask) -> Array:
        known, new = self.samples.at(seen), self.samples.at(~seen)
        model = models.fit(self.inputs, self.learners, known.x, known.y, self.recipe.seed)
        self._stretch[~seen] = model.stretch(new.x)
        return np.stack([model.predict(self.recipe, m, new.x, new.tvd) for m in self.methods], 1)

    def _choose(self, rows: Mask) -> int:
        folds = np.unique(self.folds[rows], return_inverse=True)[1]
        if not folds.any():  # the other one of two wells
            folds = validation.blocks(len(folds), _BLOCKS)
        return validation.choose(list(self.errors[rows].T), folds)

    def _width(self, method: int, rows: Mask) -> float:
        """The interval is even about the prediction: the next well may be off either way."""
        share = COVERAGE if self.by_wells else _OF_BLOCKS
        misses = np.abs(self.held_out[rows, method, 0] - self.samples.y[rows, 0])
        return float(np.quantile(misses / self._stretch[rows], share, method="weibull"))
