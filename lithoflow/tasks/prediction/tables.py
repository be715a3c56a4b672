"""What is published about the models of logs and classes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.science.arrays import Array
from lithoflow.science.validation import rms
from lithoflow.storage.columns import FLAG, TEXT, Column
from lithoflow.tasks.prediction import readings
from lithoflow.tasks.prediction.extract import evenly
from lithoflow.tasks.prediction.pool import Pool
from lithoflow.tasks.prediction.study import Study

Row = dict[str, Any]
_MOST_SHOWN = 1500  # samples of one model

_MODEL = {
    "CURVE": Column(TEXT, "What is predicted"),
    "INPUTS": Column(TEXT, "The logs that the model takes"),
}
_RANKING = {
    **_MODEL,
    "METHOD": Column(TEXT, "Method; mean is no model at all, and auto the choice itself"),
    "RANK": Column("", "1 for the least validation error"),
    "CHOSEN": Column(FLAG, "Whether wells apply it"),
    "SAMPLES": Column("count", "Samples learnt from"),
    "WELLS": Column("count", "Wells that they come from"),
    "VALIDATION": Column(TEXT, "What was left out in turn"),
    "DEPTHS": Column("count", "Depths of the field that call for these inputs"),
}
_ERROR = Column("", "Root mean square error when left out, in the curve's unit or in decades")
_COVERAGE = Column("fraction", "Share inside an 80 % interval that was set on other folds")

MODELS = TableKind(
    "The models that wells apply, those with most inputs first.",
    {
        "RECIPE": Column(TEXT, "The settings that it answers"),
        "UNIT": Column(TEXT, "The unit of the curve"),
        "MODEL": Column(TEXT, "The model, as JSON"),
    },
    published=False,
)
OF_CURVES = {
    "prediction_models": TableKind(
        "The models of each predicted log, ranked by their error on wells left out.",
        {**_RANKING, "VALIDATION_ERROR": _ERROR, "COVERAGE": _COVERAGE},
    ),
    "prediction_wells": TableKind(
        "Each well's log against a prediction that has not seen it, by the fullest model.",
        {
            **_MODEL,
            "WELL": Column(TEXT, "Well"),
            "SAMPLES": Column("count", "Samples compared"),
            "BIAS": Column("", "Median of measured less predicted, in the unit of the error"),
            "VALIDATION_ERROR": _ERROR,
            "COVERAGE": _COVERAGE,
        },
    ),
    "prediction_validation": TableKind(
        "Some samples of each log, beside what the fullest model gives without their fold.",
        {
            **_MODEL,
            "WELL": Column(TEXT, "Well"),
            "DEPTH": Column("m", "Measured depth"),
            "MEASURED": Column("", "The log, in its own unit"),
            "HELD_OUT": Column("", "The prediction"),
        },
    ),
}
OF_CLASSES = {
    "class_models": TableKind(
        "The models of each predicted class, ranked by their error on wells left out.",
        {
            **_RANKING,
            "VALIDATION_ERROR": Column("", "Root mean square error in each class's probability"),
            "ACCURACY": Column("fraction", "Share of the samples left out that it names rightly"),
        },
    ),
    "class_confusion": TableKind(
        "What the fullest model calls the samples of each class, when they are left out.",
        {
            **_MODEL,
            "ACTUAL": Column(TEXT, "The class as given"),
            "PREDICTED": Column(TEXT, "The class as predicted"),
            "SAMPLES": Column("count", "Samples"),
            "SHARE": Column("fraction", "Of the samples of the actual class"),
        },
    ),
}


def ranking(study: Study, depths: int) -> Iterator[Row]:
    """A row for each method, then for the choice among them and for the mean."""
    y, (unseen, width) = study.samples.y, study.unseen()
    wells = len(np.unique(study.samples.wells))
    shared = {"SAMPLES": len(y), "WELLS": wells, "VALIDATION": study.left_out, "DEPTHS": depths}

    def row(method: str, predicted: Array) -> Row:
        right = np.mean(predicted.argmax(axis=1) == y.argmax(axis=1))
        scores = {"VALIDATION_ERROR": rms(study.misses(predicted)), "ACCURACY": right}
        return shared | {"METHOD": method, "CHOSEN": False} | scores

    for rank, place in enumerate(np.argsort((study.errors**2).mean(axis=0), kind="stable"), 1):
        standing = {"RANK": float(rank), "CHOSEN": place == study.chosen}
        yield row(study.methods[place], study.held_out[:, place]) | standing
    yield row("auto", unseen) | {"COVERAGE": np.mean(np.abs(y - unseen)[:, 0] <= width)}
    yield row("mean", study.mean)


def by_well(pool: Pool, study: Study) -> Iterator[Row]:
    """A row for each well. OFFSET, its bias in half-intervals, is not published."""
    unseen, width = study.unseen()
    errors, offsets = study.misses(unseen)[:, 0], (study.samples.y - unseen)[:, 0] / width
    for well in np.unique(study.samples.wells):
        own = study.samples.wells == well
        yield {
            **{"WELL": pool.names[well], "SAMPLES": int(own.sum()), "BIAS": np.median(errors[own])},
            **{"VALIDATION_ERROR": rms(errors[own]), "OFFSET": np.median(offsets[own])},
            "COVERAGE": np.mean(np.abs(offsets[own]) <= 1),
        }


def samples(pool: Pool, study: Study) -> Iterator[Row]:
    """A row for some of the samples."""
    wells, depth, *_, y = study.samples
    measured, unseen = (readings.unscaled(pool.recipe, v[:, 0]) for v in (y, study.unseen()[0]))
    for row in evenly(np.arange(len(y)), _MOST_SHOWN):
        place = {"WELL": pool.names[wells[row]], "DEPTH": depth[row]}
        yield place | {"MEASURED": measured[row], "HELD_OUT": unseen[row]}


def confusion(pool: Pool, study: Study) -> Iterator[Row]:
    """A row for each pair of classes."""
    counts = np.zeros((len(pool.classes),) * 2, int)
    np.add.at(counts, (study.samples.y.argmax(axis=1), study.unseen()[0].argmax(axis=1)), 1)
    shares = counts / counts.sum(axis=1, keepdims=True)
    for (actual, predicted), count in np.ndenumerate(counts):
        pair = {"ACTUAL": pool.classes[actual], "PREDICTED": pool.classes[predicted]}
        yield pair | {"SAMPLES": count, "SHARE": shares[actual, predicted]}
