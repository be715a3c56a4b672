"""Permeability models fitted to plugs, and their error on plugs that they have not seen.

`x` has a row for each plug or depth and a column for each predictor. `log_k` is log10 of mD.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from lithoflow.science import regression
from lithoflow.science.arrays import Array, Mask
from lithoflow.science.regression import Term
from lithoflow.science.validation import COVERAGE, Folds, by_fold, choose

PLUGS_PER_COEFFICIENT = 5


class Form(NamedTuple):
    """What is fitted: which predictors, whether to select among them, and to K or its logarithm."""

    predictors: tuple[int, ...]
    stepwise: bool = False
    logarithmic: bool = True


class Model(NamedTuple):
    """A fitted form."""

    terms: Sequence[Term]
    coefficients: Array
    logarithmic: bool
    limits: tuple[float, float]
    """The lowest and highest log10 K that it may give."""

    def unlimited(self, x: Array) -> Array:
        """log10 K by the equation alone; minus infinity where raw K is not positive."""
        fitted = regression.design(x, self.terms) @ self.coefficients
        with np.errstate(divide="ignore"):
            return fitted if self.logarithmic else np.log10(np.maximum(fitted, 0))

    def predict(self, x: Array) -> Array:
        """log10 K, within the limits."""
        return np.clip(self.unlimited(x), *self.limits)


def fit(form: Form, x: Array, log_k: Array) -> Model:
    """Select terms if the form asks for it, and fit them by least squares.

    A fit to raw K goes negative in tight rock, so it is held at the lowest plug. Any fit is held
    at ten times the highest, since one wild depth would decide a zone's arithmetic mean.
    """
    y = log_k if form.logarithmic else 10**log_k
    terms: list[Term] = [(predictor,) for predictor in form.predictors]
    if form.stepwise:
        most = len(y) // PLUGS_PER_COEFFICIENT - 1
        selected = regression.stepwise(x[:, list(form.predictors)], y, most=most)
        terms = [tuple(form.predictors[index] for index in term) for term in selected]
    coefficients = np.linalg.lstsq(regression.design(x, terms), y, rcond=None)[0].astype(float)
    lowest = -np.inf if form.logarithmic else float(log_k.min())
    return Model(terms, coefficients, form.logarithmic, (lowest, float(log_k.max()) + 1))


def held_out(form: Form, x: Array, log_k: Array, folds: Folds) -> Array:
    """log10 K of each plug, from a model that was selected and fitted without its fold."""
    return by_fold(lambda train: fit(form, x[train], log_k[train]).predict(x[~train]), folds)


def held_out_choice(
    forms: Sequence[Form], x: Array, log_k: Array, folds: Folds, split: Callable[[Mask], Folds]
) -> Array:
    """As `held_out`, where the form too is chosen without the fold, by validation on the rest.

    `split` gives the folds of the plugs that remain. The least of several validation errors
    flatters the winner, and the error of these predictions does not.
    """

    def chosen(train: Mask) -> Model:
        known, inner = (x[train], log_k[train]), split(train)
        errors = [held_out(form, *known, inner) - known[1] for form in forms]
        return fit(forms[choose(errors, inner)], *known)

    return by_fold(lambda train: chosen(train).predict(x[~train]), folds)


def interval(errors: Array) -> tuple[float, float]:
    """What to add to a predicted log10 K for its 80 % interval, from measured less held-out."""
    tail = (1 - COVERAGE) / 2
    # At these plotting positions a new plug falls inside with just the nominal probability.
    low, high = np.quantile(errors, [tail, 1 - tail], method="weibull")
    return min(float(low), 0.0), max(float(high), 0.0)


def mean_ratio(model: Model, x: Array, log_k: Array) -> float:
    """What turns a model's K into a mean: the sum of its plugs over the sum that it gives them.

    A fit in logarithms gives the median of like plugs, which is far below their mean. This ratio
    assumes no shape for the scatter, which is usually widest in tight rock.
    """
    return float(np.sum(10**log_k) / np.sum(10 ** model.predict(x))) if model.logarithmic else 1.0
