"""The field-wide stage that fits and validates permeability models."""

from collections.abc import Iterable, Iterator

import numpy as np

from lithoflow.engine.stage import FieldStage
from lithoflow.engine.workspace import Field
from lithoflow.errors import Level
from lithoflow.formats.names import WellIndex
from lithoflow.parameters.document import suggestion
from lithoflow.science import regression
from lithoflow.storage.columns import Table
from lithoflow.tasks.evaluation.permeability import tables
from lithoflow.tasks.evaluation.permeability.extract import EXTRACT, PREDICTOR
from lithoflow.tasks.evaluation.permeability.models import FITS, FITS_KIND
from lithoflow.tasks.evaluation.permeability.recipes import ALL, Recipe
from lithoflow.tasks.evaluation.permeability.settings import PermeabilitySettings
from lithoflow.tasks.evaluation.permeability.study import Refusal, Study

_MANY_LIMITS = 0.15  # of the plugs
_COLLINEAR = 10
_MOST_COINCIDENCES = 4  # distinct permeabilities that two wells may share at equal depths by chance


class PermeabilityFit(FieldStage[PermeabilitySettings]):
    """Fits permeability models to the plugs of the field, and ranks them on plugs held out."""

    name = "permeability_fit"
    order = 69
    settings = PermeabilitySettings
    tables = {FITS: FITS_KIND, **tables.PUBLISHED}

    def applies(self, settings: PermeabilitySettings) -> bool:
        return False  # it runs when a well asks for its models

    def uses(self, settings: PermeabilitySettings) -> Iterable[str]:
        return ()

    def optional(self, settings: PermeabilitySettings) -> Iterable[str]:
        return [EXTRACT]

    def compute(self, field: Field[PermeabilitySettings]) -> None:
        wells = field.tables(EXTRACT)
        rows: dict[str, list[tables.Row]] = {name: [] for name in self.tables}
        for text in sorted({text for table in wells.values() for text in table["RECIPE"]}):
            recipe = Recipe.from_json(text)
            plugs = _pooled(field, recipe, wells)
            for group in dict.fromkeys([ALL, *sorted(set(plugs["GROUP"]))]):
                own = (plugs["GROUP"] == group) | (group == ALL)
                fit = {"RECIPE": text, "SETTINGS": str(recipe), "GROUP": group}
                for name, row in _fit(field, recipe, group, {k: v[own] for k, v in plugs.items()}):
                    row |= fit
                    rows[name].append({key: row.get(key) for key in self.tables[name].columns})
        for name, found in rows.items():
            field.write_table(name, found)


def _pooled(field: Field[PermeabilitySettings], recipe: Recipe, wells: dict[str, Table]) -> Table:
    """The plugs of a recipe, by well and then by depth."""
    own = {name: table["RECIPE"] == recipe.to_json() for name, table in wells.items()}
    cored = [name for name in wells if own[name].any()]
    index = WellIndex(dict.fromkeys(cored, ()))
    listed = {name: index.match(name) for name in recipe.wells}
    for name in [name for name, found in listed.items() if found is None]:
        text = f"permeability's wells has '{name}', which gives no plugs."
        field.note("warning", text + suggestion(name, cored))
    for name in cored:
        own[name] &= not listed or name in listed.values()
    columns = ["WELL", "GROUP", "CORE_DEPTH", "DEPTH", "PERM", "LIMIT"]
    columns += [PREDICTOR + text for text in recipe.all_predictors()]
    plugs = {k: np.concatenate([wells[name][k][own[name]] for name in cored]) for k in columns}
    return _without_duplicates(field, plugs)


def _without_duplicates(field: Field[PermeabilitySettings], plugs: Table) -> Table:
    """A sidetrack can carry its parent's plugs, and each would be validated on its own copy."""
    first: dict[tuple[float, float], str] = {}
    keys = zip(plugs["CORE_DEPTH"].round(2).tolist(), plugs["PERM"].tolist(), strict=True)
    owner = np.array([first.setdefault(*pair) for pair in zip(keys, plugs["WELL"], strict=True)])
    kept = np.ones(len(owner), bool)
    for well in dict.fromkeys(plugs["WELL"]):
        copies = (plugs["WELL"] == well) & (owner != well)
        if len(set(plugs["PERM"][copies])) > _MOST_COINCIDENCES:
            kept &= ~copies
            others = ", ".join(sorted(set(owner[copies])))
            text = f"{copies.sum():,} plugs of {well} have the depth and permeability of plugs of"
            field.note("warning", f"{text} {others}, so they are fitted only there.")
    return {key: values[kept] for key, values in plugs.items()}


def _fit(
    field: Field[PermeabilitySettings], recipe: Recipe, group: str, plugs: Table
) -> Iterator[tuple[str, tables.Row]]:
    def note(level: Level, text: str) -> None:
        field.note(level, f"for {{{recipe}}}{'' if group == ALL else f' in {group}'}, {text}")

    try:
        if not len(plugs["PERM"]):
            raise Refusal("too few plugs: there are none")
        study = Study(recipe, plugs, note)
    except Refusal as refusal:
        note("warning", f"no model is fitted: {refusal}.")
        yield FITS, {"REFUSAL": str(refusal)}
        return
    note("info", _outcome(study))
    for level, text in _doubts(study):
        note(level, text)
    for trial in sorted(study.ranking, key=lambda trial: trial is not study.chosen):
        yield FITS, {"MODEL": trial.validated.to_json()}
    yield from tables.rows_of(study)


def _outcome(study: Study) -> str:
    errors = ", ".join(f"{t.validated.method} {t.validated.error:.2f}" for t in study.ranking)
    text = (
        f"the error in log10 K on {len(study.x):,} plugs, by {study.validation}, is: {errors}; "
        f"their mean alone {study.mean_error:.2f}."
    )
    if study.recipe.method != "auto":
        return text
    return (
        f"{text} The simplest within a standard error of the best is used: "
        f"{study.chosen.validated.method}. With that choice made anew in each fold, the error is "
        f"{study.choice_error:.2f}."
    )


def _doubts(study: Study) -> Iterator[tuple[Level, str]]:
    best = study.chosen
    method = best.validated.method
    # The winner among several beats the mean by luck too often, so auto answers for its choice.
    error = study.choice_error if study.recipe.method == "auto" else best.validated.error
    if max(error, best.validated.error) >= study.mean_error - 1e-9:
        subject = study.recipe.method
        yield "warning", f"{subject} predicts plugs that it has not seen no better than their mean."
    if count := int(study.plugs["LIMIT"].sum()):
        yield (
            "warning" if count > _MANY_LIMITS * len(study.x) else "assumed",
            f"{count:,} of {len(study.x):,} plugs are known only by a limit. Those below one are "
            "fitted at half of it and those above one at it, which flattens the fit.",
        )
    mains = [len(term) == 1 for term in best.validated.model.terms]
    if (worst := max(regression.variance_inflation(best.terms[:, mains]), default=1)) > _COLLINEAR:
        text = f"the predictors of {method} are collinear (variance inflation {worst:.0f})"
        yield "info", f"{text}, so single coefficients say little."
