"""The models' errors, compared on equal terms."""

from collections.abc import Iterator

import numpy as np

from lithoflow.science.arrays import Array
from lithoflow.storage.columns import Table
from lithoflow.tasks.rock_physics.lab.models import MODELS
from lithoflow.tasks.rock_physics.lab.velocities import Block


def rank(predictions: Table) -> Iterator[Block]:
    """The rows of ``lab_ranking``, from those of ``lab_models``."""
    was_measured = ~np.isnan(predictions["VP_MEASURED"])
    for mineral in dict.fromkeys(predictions["MINERAL"][was_measured]):
        rows = was_measured & (predictions["MINERAL"] == mineral)
        for pressure in [np.nan, *np.unique(predictions["PRESSURE"][rows])]:
            chosen = rows & (np.isnan(pressure) | (predictions["PRESSURE"] == pressure))
            # Every model has a row for each measurement, in the same order.
            vp, vs = (
                np.array([predictions[key][chosen & (predictions["METHOD"] == m)] for m in MODELS])
                for key in ("VP_ERROR", "VS_ERROR")
            )
            yield from ({"MINERAL": mineral, "PRESSURE": pressure, **row} for row in _rows(vp, vs))


def _rows(vp: Array, vs: Array) -> Iterator[Block]:
    """Errors have a row for each model. A model must not gain by leaving out hard cases."""
    predicted = ~np.isnan(vp)
    ranked = np.asarray(predicted.any(axis=1))
    common = predicted[ranked].all(axis=0)
    scores = np.array([_rms(np.r_[p[common], s[common]]) for p, s in zip(vp, vs, strict=True)])
    for i in np.argsort(scores, kind="stable"):
        yield {
            "METHOD": MODELS[i],
            "RANK": np.nan if np.isnan(scores[i]) else 1.0 + np.sum(scores < scores[i] - 1e-9),
            "SCORE": scores[i],
            "COMPARED": int(common.sum() * ranked[i]),
            "SAMPLES": int(predicted[i].sum()),
            "FLAGGED": int((~predicted[i]).sum()),
            "VP_RMS": _rms(vp[i]),
            "VP_BIAS": _mean(vp[i]),
            "VS_RMS": _rms(vs[i]),
            "VS_BIAS": _mean(vs[i]),
        }


def _mean(errors: Array) -> float:
    known = errors[~np.isnan(errors)]
    return float(known.mean()) if len(known) else np.nan


def _rms(errors: Array) -> float:
    return float(np.sqrt(_mean(errors**2)))
