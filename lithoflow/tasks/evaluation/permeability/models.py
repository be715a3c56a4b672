"""A fitted model, as it passes from the field to the wells."""

import json
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.science.permeability_models import Model
from lithoflow.science.validation import Support
from lithoflow.storage.columns import TEXT, Column

FITS = "permeability_fits"
FITS_KIND = TableKind(
    "The models that wells apply, the chosen one first; or why there is none.",
    {
        "RECIPE": Column(TEXT, "The settings that it answers"),
        "GROUP": Column(TEXT, "The well, zone or lithology that it is for"),
        "MODEL": Column(TEXT, "The model, as JSON"),
        "REFUSAL": Column(TEXT, "Why there is no model"),
    },
    published=False,
)


class Validated(NamedTuple):
    """A model, with all that is needed to apply it. Its terms count among ``predictors``."""

    method: str
    predictors: list[str]
    model: Model
    support: Support
    interval: tuple[float, float]
    error: float
    mean_ratio: float

    def to_json(self) -> str:
        """The model as a table holds it."""
        return json.dumps(self, default=np.ndarray.tolist)


@lru_cache(64)  # every realisation of the uncertainty stage applies the same models
def from_json(text: str) -> Validated:
    """The model that ``to_json`` wrote."""
    method, predictors, model, support, interval, error, mean_ratio = json.loads(text)
    terms, coefficients, logarithmic, limits = model
    return Validated(
        method,
        predictors,
        Model([tuple(term) for term in terms], np.array(coefficients), logarithmic, tuple(limits)),
        Support._make([*map(np.array, support[:-1]), support[-1]]),
        tuple(interval),
        error,
        mean_ratio,
    )
