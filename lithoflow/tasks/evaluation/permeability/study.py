"""One group of plugs: which models it can support, and how each does on plugs held out."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lithoflow.errors import Level
from lithoflow.science import permeability_models as models
from lithoflow.science import regression, validation
from lithoflow.science.arrays import Array, Mask
from lithoflow.science.permeability_models import Form
from lithoflow.science.validation import Folds
from lithoflow.storage.columns import Table
from lithoflow.tasks.evaluation.permeability.extract import PREDICTOR
from lithoflow.tasks.evaluation.permeability.methods import REGRESSIONS
from lithoflow.tasks.evaluation.permeability.models import Validated
from lithoflow.tasks.evaluation.permeability.recipes import Recipe

_FEWEST_PLUGS = 15
_BLOCKS = 5
_MOST_WELL_FOLDS = 20
_COMMON = 0.9  # a predictor that fewer of the plugs have would cost the other models too many


class Refusal(Exception):
    """The plugs cannot support a model."""


class Trial(NamedTuple):
    """A method, fitted to all the plugs and validated."""

    validated: Validated
    terms: Array
    """The value of each term at each plug."""
    fitted: Array
    held_out: Array


class Study:
    """The methods of a recipe, all on the same plugs so that their errors can be compared."""

    def __init__(self, recipe: Recipe, plugs: Table, note: Callable[[Level, str], None]) -> None:
        self.recipe, self.note = recipe, note
        candidates = self._with_predictors(plugs)
        self.predictors = list(dict.fromkeys(p for some in candidates.values() for p in some))
        x = np.column_stack([plugs[PREDICTOR + text] for text in self.predictors])
        complete = ~np.isnan(x).any(axis=1)
        if not complete.all():
            gaps = np.array(self.predictors)[np.isnan(x).any(axis=0)]
            text = f"{np.sum(~complete):,} of {len(x):,} plugs are left out"
            note("info", f"{text}, since they lack {' or '.join(gaps)}.")
        self.plugs = {name: values[complete] for name, values in plugs.items()}
        self.x, self.log_k = x[complete], np.log10(self.plugs["PERM"])
        self.wells = np.unique(self.plugs["WELL"].astype(str), return_inverse=True)[1]
        self.well_count = len(np.unique(self.wells))
        self.forms = self._supported(candidates)
        self.by_wells = self._leaves_out_wells()
        self.folds = self._split(np.ones(len(self.x), bool), _MOST_WELL_FOLDS)

    @property
    def validation(self) -> str:
        """What was left out in turn."""
        if not self.by_wells:
            return f"{_BLOCKS} depth blocks"
        one_each = self.well_count <= _MOST_WELL_FOLDS
        return "leaving out one well" if one_each else f"{_MOST_WELL_FOLDS} sets of whole wells"

    @cached_property
    def trials(self) -> list[Trial]:
        """Each method, the simplest first."""
        return [self._trial(method, form) for method, form in self.forms.items()]

    @cached_property
    def ranking(self) -> list[Trial]:
        """The trials, the least validation error first."""
        return sorted(self.trials, key=lambda trial: round(trial.validated.error, 9))

    @cached_property
    def chosen(self) -> Trial:
        """The trial whose model wells apply."""
        errors = [trial.held_out - self.log_k for trial in self.trials]
        return self.trials[validation.choose(errors, self.folds)]

    @cached_property
    def mean_error(self) -> float:
        """The validation error of predicting the mean, which a model has to beat."""
        return validation.rms(
            models.held_out(Form(()), self.x, self.log_k, self.folds) - self.log_k
        )

    @cached_property
    def choice_error(self) -> float:
        """The validation error of choosing among the methods, repeated inside each fold."""
        forms, x, log_k = list(self.forms.values()), self.x, self.log_k
        return validation.rms(
            models.held_out_choice(forms, x, log_k, self.folds, self._split) - log_k
        )

    def _with_predictors(self, plugs: Table) -> dict[str, tuple[str, ...]]:
        recipe = self.recipe
        counts = {p: int(np.sum(~np.isnan(plugs[PREDICTOR + p]))) for p in recipe.all_predictors()}
        # PHIE is what most methods need, so logs that reach further must not push it out.
        usual = counts.get("PHIE") or max(counts.values())
        rare = {p for p, count in counts.items() if count < max(_COMMON * usual, 1)}
        found = {}
        for method, wanted in recipe.candidates().items():
            lacking = [p for p in wanted if p in rare]
            if recipe.may_omit_logs(method) and len(lacking) < len(wanted):
                found[method] = tuple(p for p in wanted if p not in rare)
                if lacking:
                    self.note("info", f"too few plugs have {', '.join(lacking)} to use it.")
            elif not lacking or (recipe.method != "auto" and all(counts[p] for p in wanted)):
                found[method] = wanted
            elif recipe.method != "auto" or counts[wanted[0]] or not REGRESSIONS[method].is_nmr:
                scarcest = min(lacking, key=counts.__getitem__)
                cause = f"{counts[scarcest]:,} of {len(plugs['PERM']):,} plugs have {scarcest}"
                self._set_aside(method, cause)
        if not found:
            raise Refusal(f"none of the {len(plugs['PERM']):,} plugs has the logs that are needed")
        return found

    def _supported(self, candidates: dict[str, tuple[str, ...]]) -> dict[str, Form]:
        size, forms = len(self.x), {}
        if size < _FEWEST_PLUGS:
            raise Refusal(f"too few plugs: there are {size}, and a fit takes {_FEWEST_PLUGS}")
        if np.ptp(self.log_k) == 0:
            raise Refusal("every plug has the same permeability")
        for method, predictors in candidates.items():
            record = REGRESSIONS[method]
            raw = "scale" in record.keys and self.recipe.scale == "raw"
            form = Form(tuple(map(self.predictors.index, predictors)), record.stepwise, not raw)
            needed = models.PLUGS_PER_COEFFICIENT * (len(predictors) + 1)
            if not form.stepwise and size < needed:
                self._set_aside(method, f"too few plugs: there are {size}, and it takes {needed}")
            elif not form.stepwise and regression.is_singular(self.x[:, list(form.predictors)]):
                cause = f"one of {', '.join(predictors)} is constant, or follows from the others"
                self._set_aside(method, cause)
            else:
                forms[method] = form
        if not forms:
            raise Refusal("the plugs support none of the methods")
        return forms

    def _set_aside(self, method: str, cause: str) -> None:
        if self.recipe.method != "auto":
            raise Refusal(cause)
        self.note(
            "warning" if self.recipe.predictors else "info", f"{method} is not tried: {cause}."
        )

    def _leaves_out_wells(self) -> bool:
        asked = self.recipe.validation
        enough = len(self.x) - np.bincount(self.wells).max() >= _FEWEST_PLUGS
        if asked == "wells" and not enough:
            cause = f"leaving out a well leaves fewer than {_FEWEST_PLUGS}"
            raise Refusal(f"too few plugs: {cause}. Validate by blocks")
        return asked == "wells" or (asked == "auto" and self.well_count >= 3 and bool(enough))

    def _split(self, rows: Mask, most: int = _BLOCKS) -> Folds:
        wells = self.wells[rows]
        if self.by_wells and np.ptp(wells) > 0:
            return validation.whole_groups(wells, most)
        return validation.blocks(len(wells), _BLOCKS)

    def _trial(self, method: str, form: Form) -> Trial:
        model = models.fit(form, self.x, self.log_k)
        held_out = models.held_out(form, self.x, self.log_k, self.folds)
        terms, errors = regression.design(self.x, model.terms)[:, 1:], self.log_k - held_out
        used = sorted({index for term in model.terms for index in term})
        validated = Validated(
            method,
            [self.predictors[index] for index in used],
            model._replace(terms=[tuple(map(used.index, term)) for term in model.terms]),
            validation.support(terms),
            models.interval(errors),
            validation.rms(errors),
            models.mean_ratio(model, self.x, self.log_k),
        )
        return Trial(validated, terms, model.predict(self.x), held_out)
