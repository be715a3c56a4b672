"""The stage that gives a well its permeability."""

from collections.abc import Iterable

import numpy as np

from lithoflow.engine.declaration import Skip
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Interval, Well
from lithoflow.science import regression
from lithoflow.science.arrays import Array, Mask
from lithoflow.storage.columns import Column, Table
from lithoflow.tasks.evaluation.method_record import outputs_of, sections_of
from lithoflow.tasks.evaluation.permeability import models, recipes
from lithoflow.tasks.evaluation.permeability.extract import EXTRACT
from lithoflow.tasks.evaluation.permeability.methods import COMPARED, METHODS, Unfitted
from lithoflow.tasks.evaluation.permeability.models import FITS, Validated
from lithoflow.tasks.evaluation.permeability.settings import PermeabilitySettings


class Permeability(WellStage[PermeabilitySettings]):
    """Computes permeability from a formula, a published law, or a model fitted to plugs."""

    name = "permeability"
    order = 70
    settings = PermeabilitySettings
    claims = ("PERM_BY_SDR", "PERM_BY_TIMUR_COATES", "PERM_BY_NMR_*")
    outputs = {
        "PERM": Column("mD", "Permeability"),
        **outputs_of(METHODS.values()),
        **{curve: Column("mD", f"PERM by {name}") for name, curve in COMPARED.items()},
    }

    def uses(self, settings: PermeabilitySettings) -> Iterable[str]:
        own = recipes.keys(settings) if settings.is_fitted() else METHODS[settings.method].keys
        others = (key for name in settings.compare for key in METHODS[name].keys)
        return dict.fromkeys(["method", *own, "compare", *others])

    def needs(self, settings: PermeabilitySettings) -> Iterable[str]:
        yield from METHODS[settings.method].needs
        if settings.is_fitted() and "lithology" in settings.by:
            yield "LITH"

    def optional(self, settings: PermeabilitySettings) -> Iterable[str]:
        yield from METHODS[settings.method].optional
        yield from (curve for name in settings.compare for curve in METHODS[name].needs)
        if settings.is_fitted():
            yield from (FITS, *recipes.curves_read(settings))
            if "well" in settings.by:
                yield EXTRACT

    def calls_for(self, settings: PermeabilitySettings) -> Iterable[str]:
        return sections_of(METHODS[name] for name in (settings.method, *settings.compare))

    def writes(self, settings: PermeabilitySettings) -> Iterable[str]:
        return [
            "PERM",
            *METHODS[settings.method].outputs,
            *map(COMPARED.__getitem__, settings.compare),
        ]

    def compute(self, well: Well[PermeabilitySettings]) -> None:
        refusals = []
        for interval in well.intervals():
            for name in interval.settings.compare:
                if isinstance(other := METHODS[name], Unfitted):
                    interval.write(COMPARED[name], other.permeability(interval))
            method = METHODS[interval.settings.method]
            if isinstance(method, Unfitted):
                interval.write("PERM", method.permeability(interval))
                continue
            try:
                _apply_fits(interval)
            except Skip as refusal:
                refusals.append(str(refusal))
                interval.note("warning", f"there is no PERM: {refusal}.")
        if refusals and not well.output.curves:
            raise Skip(refusals[0])


def _apply_fits(interval: Interval[PermeabilitySettings]) -> None:
    recipe = recipes.recipe_of(interval.settings)
    fits = interval.well.table(FITS)
    if fits is None or not (own := fits["RECIPE"] == recipe.to_json()).any():
        raise Skip(
            f"no well has plugs to fit with the settings {{{recipe}}}. Give a cored well `core:` "
            "and the same settings, or use a method that needs no core"
        )
    fits = {name: values[own] for name, values in fits.items()}
    names = ["PERM", *METHODS[recipe.method].outputs]
    compared = [name for name in interval.settings.compare if name in recipe.candidates()]
    names += [COMPARED[name] for name in compared]
    curves = {name: np.full(len(interval), np.nan) for name in names}
    without_model = []
    for group, rows in _groups(interval, recipe).items():
        has_own = any(fits["MODEL"][fits["GROUP"] == group])
        model = _best_usable(interval, fits, group if has_own else recipes.ALL)
        for name, values in _predict(interval, model, rows, of_other_group=not has_own).items():
            curves[name][rows] = values
        texts = fits["MODEL"][fits["GROUP"] == (group if has_own else recipes.ALL)]
        for other in map(models.from_json, texts if compared else ()):
            if other.method in compared:
                log_k = other.model.unlimited(_predictors(interval, other, rows))
                curves[COMPARED[other.method]][rows] = 10 ** np.clip(log_k, *other.model.limits)
        if not has_own:
            without_model.append(group)
    for name in (name for name in compared if np.isnan(curves[COMPARED[name]]).all()):
        interval.note("warning", f"{name} is not compared: it was not fitted, or lacks a curve.")
    for name, values in curves.items():
        interval.write(name, values)
    if without_model:
        whose = "this well" if recipe.by == ("well",) else "; ".join(without_model)
        text = "so the model of all plugs is used, and flagged as extrapolating."
        interval.note("warning", f"there are too few plugs for a model of {whose}, {text}")
    flags = curves["PERM_EXTRAPOLATED"]
    if count := int(np.nansum(flags)):
        total = np.count_nonzero(~np.isnan(flags))
        interval.note("info", f"PERM extrapolates at {count:,} of {total:,} depths.")


def _groups(interval: Interval[PermeabilitySettings], recipe: recipes.Recipe) -> dict[str, Mask]:
    if not recipe.by:
        return {recipes.ALL: np.ones(len(interval), bool)}
    # Only a well with plugs has a model of its own, and those tell its name.
    samples = interval.well.table(EXTRACT) if "well" in recipe.by else None
    zone, lithology = (
        interval[curve] if key in recipe.by else np.full(len(interval), None)
        for key, curve in (("zone", "ZONE"), ("lithology", "LITH"))
    )
    groups = recipe.groups(samples["WELL"][0] if samples else "without core", zone, lithology)
    return {group: groups == group for group in dict.fromkeys(groups)}


def _best_usable(interval: Interval[PermeabilitySettings], fits: Table, group: str) -> Validated:
    """The best model whose curves the well has."""
    rows = fits["GROUP"] == group
    if refusal := fits["REFUSAL"][rows][0]:
        raise Skip(f"no model was fitted: {refusal}")
    ranking = [models.from_json(text) for text in fits["MODEL"][rows]]
    absent = [
        sorted({c for p in model.predictors for c in recipes.parsed(p).curves if c not in interval})
        for model in ranking
    ]
    lack = f"the model {ranking[0].method} needs {', '.join(absent[0])}, which this well lacks"
    usable = [m for m, lacking in zip(ranking, absent, strict=True) if m.predictors and not lacking]
    if not absent[0]:
        return ranking[0]
    if not usable:
        raise Skip(lack)
    text = f"so {usable[0].method} is used, with a validation error of {usable[0].error:.2f}."
    interval.note("warning", f"{lack}, {text}")
    return usable[0]


def _predictors(interval: Interval[PermeabilitySettings], model: Validated, rows: Mask) -> Array:
    columns = [interval.evaluate(recipes.parsed(text))[rows] for text in model.predictors]
    return np.column_stack([np.empty((rows.sum(), 0)), *columns])


def _predict(
    interval: Interval[PermeabilitySettings],
    validated: Validated,
    rows: Mask,
    *,
    of_other_group: bool,
) -> Table:
    model, x = validated.model, _predictors(interval, validated, rows)
    unlimited = model.unlimited(x)
    log_k = np.clip(unlimited, *model.limits)
    limited = (unlimited < log_k) | (unlimited > log_k)
    if limited.any():
        low, high = 10 ** np.array(model.limits)
        text = f"PERM is held within {low:.3g} to {high:.3g} mD at {limited.sum():,} depths"
        interval.note("info", f"{text}, where the equation gives what no plug supports.")
    outside = validated.support.excludes(regression.design(x, model.terms)[:, 1:])
    return {
        "PERM": 10**log_k,
        "PERM_EXPECTED": 10**log_k * validated.mean_ratio,
        "PERM_LOW": 10 ** (log_k + validated.interval[0]),
        "PERM_HIGH": 10 ** (log_k + validated.interval[1]),
        "PERM_EXTRAPOLATED": np.where(np.isnan(log_k), np.nan, outside | limited | of_other_group),
    }
