"""What is published about fitted permeability models."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.science import regression
from lithoflow.science.validation import rms
from lithoflow.storage.columns import FLAG, TEXT, Column
from lithoflow.tasks.evaluation.permeability.models import Validated
from lithoflow.tasks.evaluation.permeability.recipes import parsed
from lithoflow.tasks.evaluation.permeability.study import Study, Trial

Row = dict[str, Any]

_FIT = {
    "SETTINGS": Column(TEXT, "The settings that asked for the fit"),
    "GROUP": Column(TEXT, "all, or the well, zone or lithology that has its own model"),
}
PUBLISHED = {
    "permeability_models": TableKind(
        "The permeability models, ranked by their error on plugs held out.",
        {
            **_FIT,
            "METHOD": Column(TEXT, "Method; mean is no model at all, and auto the choice itself"),
            "RANK": Column("", "1 for the least validation error"),
            "CHOSEN": Column(FLAG, "Whether wells apply it"),
            "EQUATION": Column(TEXT, "PERM in mD, as a formula"),
            "PLUGS": Column("count", "Plugs fitted"),
            "WELLS": Column("count", "Wells that they come from"),
            "VALIDATION": Column(TEXT, "What was left out in turn"),
            "VALIDATION_ERROR": Column("", "Root mean square error in log10 K, on plugs held out"),
            "FIT_ERROR": Column("", "The same on the plugs that were fitted, which flatters"),
            "R2": Column("", "Coefficient of determination, on the scale of the fit"),
            "ADJUSTED_R2": Column("", "R2, adjusted for the number of terms"),
            "F": Column("", "F statistic"),
            "P": Column("", "p-value of F"),
        },
    ),
    "permeability_coefficients": TableKind(
        "The terms of each permeability model.",
        {
            **_FIT,
            "METHOD": Column(TEXT, "Method"),
            "TERM": Column(TEXT, "intercept, a predictor, or a product of two"),
            "COEFFICIENT": Column("", "In log10 mD, or mD for a raw fit, per unit of the term"),
            "COEFFICIENT_SD": Column("", "Standard error of the coefficient"),
            "T": Column("", "t statistic"),
            "P": Column("", "Two-sided p-value of t"),
            "VIF": Column("", "Variance inflation factor; above 10, other terms say the same"),
        },
    ),
    "permeability_correlations": TableKind(
        "The correlation matrix of the plugs' permeability and the predictors.",
        {
            **_FIT,
            "FIRST": Column(TEXT, "Row of the matrix"),
            "SECOND": Column(TEXT, "Column of the matrix"),
            "CORRELATION": Column("", "Pearson's coefficient"),
        },
    ),
    "permeability_validation": TableKind(
        "Each plug, beside what the chosen permeability model gives for it.",
        {
            **_FIT,
            "WELL": Column(TEXT, "Well"),
            "DEPTH": Column("m", "Log depth"),
            "FOLD": Column("count", "The fold that it was left out with"),
            "MEASURED": Column("mD", "Permeability of the plug, as it entered the fit"),
            "FITTED": Column("mD", "From the model fitted to all plugs"),
            "HELD_OUT": Column("mD", "From the model fitted without its fold"),
        },
    ),
}


def rows_of(study: Study) -> Iterator[tuple[str, Row]]:
    """Each row that a study publishes, with the name of its table."""
    shared = {"PLUGS": len(study.x), "WELLS": study.well_count, "VALIDATION": study.validation}
    for rank, trial in enumerate(study.ranking, 1):
        y = study.log_k if trial.validated.model.logarithmic else study.plugs["PERM"]
        fit = regression.ordinary(trial.terms, y)
        yield "permeability_models", shared | _model(study, trial, fit, rank)
        yield from (("permeability_coefficients", row) for row in _coefficients(trial, fit))
    errors = {"auto": study.choice_error} if study.recipe.method == "auto" else {}
    for method, error in (errors | {"mean": study.mean_error}).items():
        row = {"METHOD": method, "CHOSEN": False, "VALIDATION_ERROR": error}
        yield "permeability_models", shared | row
    yield from (("permeability_correlations", row) for row in _correlations(study))
    yield from (("permeability_validation", row) for row in _plugs(study))


def _model(study: Study, trial: Trial, fit: regression.Regression, rank: int) -> Row:
    return {
        "METHOD": trial.validated.method,
        "RANK": float(rank),
        "CHOSEN": trial is study.chosen,
        "EQUATION": _equation(trial.validated),
        "VALIDATION_ERROR": trial.validated.error,
        "FIT_ERROR": rms(trial.fitted - study.log_k),
        **{"R2": fit.r2, "ADJUSTED_R2": fit.adjusted_r2, "F": fit.f, "P": fit.f_p},
    }


def _coefficients(trial: Trial, fit: regression.Regression) -> Iterator[Row]:
    columns = {
        "TERM": ["intercept", *_term_names(trial.validated)],
        **{"COEFFICIENT": fit.coefficients, "COEFFICIENT_SD": fit.standard_errors},
        **{"T": fit.t, "P": fit.p, "VIF": [np.nan, *regression.variance_inflation(trial.terms)]},
    }
    return ({"METHOD": trial.validated.method, **row} for row in _as_rows(columns))


def _correlations(study: Study) -> Iterator[Row]:
    names = ["K", "log10(K)", *study.predictors]
    matrix = np.corrcoef(np.column_stack([study.plugs["PERM"], study.log_k, study.x]).T)
    for (first, second), value in np.ndenumerate(matrix):
        yield {"FIRST": names[first], "SECOND": names[second], "CORRELATION": value}


def _plugs(study: Study) -> Iterator[Row]:
    best, plugs = study.chosen, study.plugs
    places = {"WELL": plugs["WELL"], "DEPTH": plugs["DEPTH"], "FOLD": study.folds + 1}
    values = {"MEASURED": plugs["PERM"], "FITTED": 10**best.fitted, "HELD_OUT": 10**best.held_out}
    return _as_rows(places | values)


def _as_rows(columns: dict[str, Any]) -> Iterator[Row]:
    return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))


def _term_names(validated: Validated) -> list[str]:
    # A text that parses the same with a factor before it needs no brackets.
    factors = [
        text if parsed(f"2 * {text}") == parsed(f"2 * ({text})") else f"({text})"
        for text in validated.predictors
    ]
    return [" * ".join(factors[index] for index in term) for term in validated.model.terms]


def _equation(validated: Validated) -> str:
    intercept, *slopes = validated.model.coefficients
    text = f"{intercept:.6g}" + "".join(
        f" {'-' if slope < 0 else '+'} {abs(slope):.6g} * {name}"
        for slope, name in zip(slopes, _term_names(validated), strict=True)
    )
    return f"10 ** ({text})" if validated.model.logarithmic else text
