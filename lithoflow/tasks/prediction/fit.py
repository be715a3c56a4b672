"""The field-wide stages that learn logs and classes, and rank their models."""

from collections import Counter
from collections.abc import Iterable, Iterator

from lithoflow.engine.stage import FieldStage
from lithoflow.engine.workspace import Field
from lithoflow.errors import InputError, counted, listed
from lithoflow.formats.logs.mnemonics import STANDARDS
from lithoflow.storage.columns import Table
from lithoflow.tasks.prediction import tables
from lithoflow.tasks.prediction.pool import Pool
from lithoflow.tasks.prediction.settings import PredictionSettings, Recipe, standard_of
from lithoflow.tasks.prediction.study import FEWEST_SAMPLES, Study
from lithoflow.tasks.prediction.tables import Row

_FAR = 2  # half-intervals; a well whose usual error is larger has something wrong
_POOR_COVERAGE = 0.6
_TOO_GOOD = 0.01  # of the error of the mean; no two tools agree so well


class _Fit(FieldStage[PredictionSettings]):
    settings = PredictionSettings
    prefix: str
    """That of its tables."""

    def applies(self, settings: PredictionSettings) -> bool:
        return False  # it runs when a well asks for its models

    def uses(self, settings: PredictionSettings) -> Iterable[str]:
        return ()

    def optional(self, settings: PredictionSettings) -> Iterable[str]:
        return [f"{self.prefix}_samples", f"{self.prefix}_needs"]

    def details(
        self, field: Field[PredictionSettings], pool: Pool, study: Study
    ) -> dict[str, Iterable[Row]]:
        """By table, the rows that only the model with most inputs has."""
        raise NotImplementedError

    def compute(self, field: Field[PredictionSettings]) -> None:
        samples, needs = map(field.tables, self.optional(field.settings))
        rows: dict[str, list[Row]] = {name: [] for name in self.tables}
        for text in sorted({text for table in needs.values() for text in table["RECIPE"]}):
            recipe = Recipe.from_json(text)
            try:
                for name, row in self._rows(field, recipe, _of(samples, text), _of(needs, text)):
                    rows[name].append({key: row.get(key) for key in self.tables[name].columns})
            except InputError as refusal:  # the other curves are still worth having
                field.note("warning", f"{recipe.target} is not predicted: {refusal}")
        for name, found in rows.items():
            field.write_table(name, found)

    def _rows(
        self,
        field: Field[PredictionSettings],
        recipe: Recipe,
        samples: dict[str, Table],
        needs: dict[str, Table],
    ) -> Iterator[tuple[str, Row]]:
        if not samples:
            raise InputError(
                f"no well with these settings has it beside any of {', '.join(recipe.inputs)}. "
                "Check the names, and give all the wells the same keys under `prediction`."
            )
        pool, wanted = Pool(recipe, samples), Counter[str]()
        for table in needs.values():
            wanted.update(dict(zip(table["INPUTS"], table["DEPTHS"].tolist(), strict=True)))
        unit = _unit(recipe, needs)
        if not (studies := list(pool.studies(wanted))):
            raise InputError(
                f"no input is logged beside it in most of its wells, at {FEWEST_SAMPLES} samples "
                "or more. Add other `inputs`."
            )
        fullest = studies[0][0]
        self._report(field, pool, fullest)
        # A depth takes the first model whose inputs it has.
        for study, depths in sorted(studies, key=lambda each: -len(each[0].inputs)):
            model = study.model()._replace(classes=pool.classes)
            row = {"RECIPE": recipe.to_json(), "UNIT": unit, "MODEL": model.to_json()}
            yield f"{self.prefix}_fits", row
            found = self.details(field, pool, study) if study is fullest else {}
            found[f"{self.prefix}_models"] = tables.ranking(study, depths)
            label = {"CURVE": recipe.target, "INPUTS": ", ".join(study.inputs)}
            yield from ((name, label | row) for name, some in found.items() for row in some)

    def _report(self, field: Field[PredictionSettings], pool: Pool, study: Study) -> None:
        recipe, rows = study.recipe, list(tables.ranking(study, 0))
        *methods, auto, mean = rows
        errors = ", ".join(f"{row['METHOD']} {row['VALIDATION_ERROR']:.3g}" for row in methods)
        field.note(
            "info",
            f"the error in {recipe.target} from {', '.join(study.inputs)}, on "
            f"{counted(auto['WELLS'], 'well')} by {study.left_out}, is: {errors}; the mean alone "
            f"{mean['VALIDATION_ERROR']:.3g}. {study.methods[study.chosen]} is used.",
        )
        if auto["VALIDATION_ERROR"] >= mean["VALIDATION_ERROR"]:
            text = f"{recipe.target} is predicted no better than by its mean, where it is left out."
            field.note("warning", f"{text} Add other `inputs`, or check the logs.")
        if auto["VALIDATION_ERROR"] < _TOO_GOOD * mean["VALIDATION_ERROR"] and not pool.classes:
            text = f"{recipe.target} is predicted almost exactly, so it and one of its inputs"
            field.note("warning", f"{text} may be the same reading. If so, remove that input.")
        if not study.by_wells:
            text = f"{recipe.target} is learnt from one well, so its error in others may be larger."
            field.note("assumed", text)
        if {"trees", "networks"} & set(study.learners):
            from importlib.metadata import version

            field.note("info", f"the models are fitted by scikit-learn {version('scikit-learn')}.")
        if unused := [name for name in recipe.inputs if name not in study.inputs]:
            text = f"too few wells or samples have {', '.join(unused)} beside {recipe.target}"
            is_default = set(unused) <= set(PredictionSettings.model_fields["inputs"].default)
            field.note("info" if is_default else "warning", f"{text} to learn from.")


class CurveFit(_Fit):
    """Learns each log from the wells that have it, and ranks the models on wells left out."""

    name = "prediction_fit"
    order = 35
    prefix = "prediction"
    tables = {"prediction_fits": tables.MODELS, **tables.OF_CURVES}

    def details(
        self, field: Field[PredictionSettings], pool: Pool, study: Study
    ) -> dict[str, Iterable[Row]]:
        wells, curve = list(tables.by_well(pool, study)), pool.recipe.target
        if odd := [row["WELL"] for row in wells if abs(row["OFFSET"]) > _FAR]:
            field.note(
                "warning",
                f"{curve} in {listed(odd)} is far from what the other wells predict. Check that "
                "log and its inputs there; prediction_wells.csv has the differences.",
            )
        held = sum(row["COVERAGE"] * row["SAMPLES"] for row in wells) / len(study.folds)
        if held < _POOR_COVERAGE:
            text = f"the 80 % interval of {curve} holds only {held:.0%} of the samples left out."
            field.note("warning", f"{text} The wells differ too much for it to be trusted.")
        return {"prediction_wells": wells, "prediction_validation": tables.samples(pool, study)}


class ClassFit(_Fit):
    """Learns each class from the wells that have it, and ranks the models on wells left out."""

    name = "class_fit"
    order = 43
    prefix = "class"
    tables = {"class_fits": tables.MODELS, **tables.OF_CLASSES}

    def details(
        self, field: Field[PredictionSettings], pool: Pool, study: Study
    ) -> dict[str, Iterable[Row]]:
        return {"class_confusion": tables.confusion(pool, study)}


def _of(wells: dict[str, Table], recipe: str) -> dict[str, Table]:
    """Each well's rows of one recipe."""
    own = {name: table["RECIPE"] == recipe for name, table in wells.items()}
    return {
        name: {key: values[rows] for key, values in wells[name].items()}
        for name, rows in own.items()
        if rows.any()
    }


def _unit(recipe: Recipe, needs: dict[str, Table]) -> str:
    units = sorted({table["UNIT"][0] for table in needs.values()} - {None, ""})
    if len({unit.casefold() for unit in units}) > 1:
        raise InputError(f"the wells have it in {' and '.join(units)}. Give it one unit.")
    standard = STANDARDS.get(standard_of(recipe.target))
    return units[0] if units else standard.unit if standard else ""
