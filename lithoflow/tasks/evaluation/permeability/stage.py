"""The stage that gives a well its permeability."""

from collections.abc import Iterable

import numpy as np

from lithoflow.engine.context import Interval, Well
from lithoflow.engine.declaration import Skip
from lithoflow.engine.stage import WellStage
from lithoflow.science import permeability, regression
from lithoflow.science.arrays import Mask, Values
from lithoflow.storage.columns import FLAG, Column, Table
from lithoflow.tasks.evaluation.permeability import models, recipes
from lithoflow.tasks.evaluation.permeability.extract import EXTRACT
from lithoflow.tasks.evaluation.permeability.models import FITS, Validated
from lithoflow.tasks.evaluation.permeability.settings import UNFITTED, PermeabilitySettings

_LAWS = {"timur": permeability.timur, "tixier": permeability.tixier, "coates": permeability.coates}


class Permeability(WellStage[PermeabilitySettings]):
    """Computes permeability from a formula, a published law, or a model fitted to plugs."""

    name = "permeability"
    order = 70
    settings = PermeabilitySettings
    outputs = {
        "PERM": Column("mD", "Permeability"),
        "PERM_LOW": Column("mD", "Low end of the 80 % interval of a plug's permeability"),
        "PERM_HIGH": Column("mD", "High end of the 80 % interval of a plug's permeability"),
        "PERM_EXTRAPOLATED": Column(FLAG, "The rock is unlike the plugs behind the model"),
    }

    def uses(self, settings: PermeabilitySettings) -> Iterable[str]:
        key = UNFITTED.get(settings.method)
        return ["method", key] if key else recipes.keys(settings)

    def needs(self, settings: PermeabilitySettings) -> Iterable[str]:
        if settings.method in UNFITTED:
            return ["PHIE"] * (settings.method != "formula")
        return ["LITH"] * ("lithology" in settings.by)

    def optional(self, settings: PermeabilitySettings) -> Iterable[str]:
        if settings.method in UNFITTED:
            return ()
        return [FITS, *recipes.curves_read(settings), *[EXTRACT] * ("well" in settings.by)]

    def writes(self, settings: PermeabilitySettings) -> Iterable[str]:
        return ["PERM"] if settings.method in UNFITTED else self.outputs

    def compute(self, well: Well[PermeabilitySettings]) -> None:
        refusals = []
        for interval in well.intervals():
            if interval.settings.method in UNFITTED:
                interval.write("PERM", _without_core(interval))
                continue
            try:
                _apply_fits(interval)
            except Skip as refusal:
                refusals.append(str(refusal))
                interval.note("warning", f"there is no PERM: {refusal}.")
        if refusals and not well.output.curves:
            raise Skip(refusals[0])


def _without_core(interval: Interval[PermeabilitySettings]) -> Values:
    method = interval.settings.method
    if method == "formula":
        return interval.value("formula")
    if method == "fzi":
        return permeability.from_flow_zone_indicator(interval["PHIE"], fzi=interval.value("fzi"))
    interval.note("assumed", f"{method} is not calibrated to this rock, and can be tenfold out.")
    return _LAWS[method](interval["PHIE"], swirr=interval.value("swirr"))


def _apply_fits(interval: Interval[PermeabilitySettings]) -> None:
    recipe = recipes.recipe_of(interval.settings)
    fits = interval.well.table(FITS)
    if fits is None or not (own := fits["RECIPE"] == recipe.to_json()).any():
        raise Skip(
            f"no well has plugs to fit with the settings {{{recipe}}}. Give a cored well `core:` "
            "and the same settings, or use a method that needs no core"
        )
    fits = {name: values[own] for name, values in fits.items()}
    curves = {name: np.full(len(interval), np.nan) for name in Permeability.outputs}
    borrowed = []
    for group, rows in _groups(interval, recipe).items():
        has_own = any(fits["MODEL"][fits["GROUP"] == group])
        model = _best_usable(interval, fits, group if has_own else recipes.ALL)
        for name, values in _predict(interval, model, rows, foreign=not has_own).items():
            curves[name][rows] = values
        borrowed += [] if has_own else [group]
    for name, values in curves.items():
        interval.write(name, values)
    if borrowed:
        whose = "this well" if recipe.by == ("well",) else "; ".join(borrowed)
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


def _predict(
    interval: Interval[PermeabilitySettings], validated: Validated, rows: Mask, *, foreign: bool
) -> Table:
    model = validated.model
    columns = [interval.evaluate(recipes.parsed(text))[rows] for text in validated.predictors]
    x = np.column_stack([np.empty((rows.sum(), 0)), *columns])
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
        "PERM_LOW": 10 ** (log_k + validated.interval[0]),
        "PERM_HIGH": 10 ** (log_k + validated.interval[1]),
        "PERM_EXTRAPOLATED": np.where(np.isnan(log_k), np.nan, outside | limited | foreign),
    }
