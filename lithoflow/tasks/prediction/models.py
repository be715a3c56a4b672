"""The candidates, and a fitted model as it passes from the field to the wells."""

import json
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from lithoflow.science import learning, log_laws
from lithoflow.science.arrays import Array, Mask
from lithoflow.science.learning import Weights
from lithoflow.science.validation import Support, support
from lithoflow.tasks.prediction.readings import scaled
from lithoflow.tasks.prediction.settings import Recipe, standard_of

_TAIL = 0.2  # % at each end of a log; what lies beyond may be wild, and is no part of its range
_MARGIN = 0.3  # spreads beyond that range, within which nothing is flagged
_REACH = 2.0  # spreads beyond it, at which inputs and results are held
_ABOVE = 300.0  # m; rock that much shallower is softer, though its GR and RT may be the same
_Z95 = 1.645
_SLOWEST = 200.0  # us/ft; Greenberg-Castagna has no shear velocity in much slower rock


class Learner(NamedTuple):
    """A method that is fitted."""

    fit: Callable[[Array, Array, int], Weights]
    apply: Callable[[Weights, Array], Array]


class Law(NamedTuple):
    """A published law. Its function takes the inputs in this order; TVD is always there."""

    method: str
    target: str
    inputs: tuple[str, ...]
    function: Callable[..., Array]


def _shear(dt: Array, vsh: Array) -> Array:
    return log_laws.shear_slowness(np.minimum(dt, _SLOWEST), vsh)


LEARNERS = {
    "linear": Learner(learning.fit_linear, learning.linear),
    "networks": Learner(learning.fit_networks, learning.networks),
    "trees": Learner(learning.fit_trees, learning.trees),
}
_LAWS = (
    Law("gardner", "RHOB", ("DT",), log_laws.gardner_density),
    Law("gardner", "DT", ("RHOB",), log_laws.gardner_slowness),
    Law("faust", "DT", ("RT", "TVD"), log_laws.faust_slowness),
    Law("greenberg_castagna", "DTS", ("DT", "GR"), _shear),
)


def laws(recipe: Recipe, inputs: list[str]) -> dict[str, Law]:
    """By method, the laws that give the target from these inputs."""
    known = {"TVD", *map(standard_of, inputs)}
    target = standard_of(recipe.target)
    return {law.method: law for law in _LAWS if law.target == target and known >= set(law.inputs)}


class Scale(NamedTuple):
    """For each column, the limits at which it is held, and its robust middle and spread."""

    low: Array
    high: Array
    middle: Array
    spread: Array

    @classmethod
    def of(cls, values: Array) -> "Scale":
        """From percentiles, which wild readings do not move."""
        low, lower, upper, high = np.percentile(values, [_TAIL, 5, 95, 100 - _TAIL], axis=0)
        spread = (upper - lower) / (2 * _Z95)
        ends = low - _REACH * spread, high + _REACH * spread
        return cls(*ends, (lower + upper) / 2, np.where(spread > 0, spread, 1))

    def held(self, values: Array) -> Array:
        """Within the range."""
        return np.clip(values, self.low, self.high)

    def standard(self, values: Array) -> Array:
        """Within the range, and about as a standard normal variable."""
        return (self.held(values) - self.middle) / self.spread


class Model(NamedTuple):
    """What gives a curve, or the chance of each class, from one set of inputs.

    Its ``x`` is by sample and input, as ``readings.features`` gives it for those inputs alone.
    """

    inputs: list[str]
    x_scale: Scale
    y_scale: Scale
    region: Support
    weights: dict[str, Weights]
    method: str = ""
    classes: tuple[str, ...] = ()
    width: float = np.nan
    """Times ``stretch``, half of the 80 % interval, on the scale on which the target is learnt."""
    is_useful: bool = True
    """Whether it did better than the mean, on samples left out."""
    top: float = 0.0
    """The least vertical depth that it learnt from."""

    def predict(self, recipe: Recipe, method: str, x: Array, tvd: Array) -> Array:
        """What one method gives, on the scale on which the target is learnt."""
        if method == "average":
            return np.asarray(np.mean([self.predict(recipe, m, x, tvd) for m in self.weights], 0))
        if method in LEARNERS:
            flat = self.x_scale.standard(x).reshape(len(x), -1)
            y = LEARNERS[method].apply(self.weights[method], flat)
            return self.y_scale.held(y * self.y_scale.spread + self.y_scale.middle)
        logs = {"TVD": np.maximum(tvd, 1)}
        for place, name in reversed(list(enumerate(self.inputs))):
            log = self.x_scale.held(x)[:, place, 0]
            logs[standard_of(name)] = 10**log if name in recipe.logarithmic else log
            if standard_of(name) == "GR":  # as shale volume, from its 5th to its 95th percentile
                logs["GR"] = np.clip(self.x_scale.standard(x)[:, place, 0] / _Z95 + 1, 0, 2) / 2
        law = laws(recipe, self.inputs)[method]
        y = law.function(*(logs[name] for name in law.inputs))
        return self.y_scale.held(scaled(recipe, recipe.target, y)[:, None])

    def extrapolates(self, x: Array, tvd: Array) -> Mask:
        """Where an input, or their combination, is outside what was learnt, or far above it."""
        return self.region.excludes(x[:, :, 0]) | (tvd < self.top - _ABOVE)

    def stretch(self, x: Array) -> Array:
        """What errors are taken to grow with: 1 in the usual rock, 3 at the edge of the region."""
        return 1 + 2 * self.region.distance(self.x_scale.held(x)[:, :, 0]) / self.region.reach

    def to_json(self) -> str:
        """The model as a table holds it, with its numbers to seven digits."""
        text = json.dumps(self, default=np.ndarray.tolist)
        rounded = json.loads(text, parse_float=lambda number: float(f"{float(number):.7g}"))
        return json.dumps(rounded, separators=(",", ":"))


def fit(inputs: list[str], learners: list[str], x: Array, y: Array, seed: int) -> Model:
    """Fit each of ``learners``."""
    x_scale, y_scale = Scale.of(x), Scale.of(y)
    if y.shape[1] > 1:
        y_scale = Scale(*np.outer([0.0, 1.0, 0.0, 1.0], np.ones(y.shape[1])))
    flat, target = x_scale.standard(x).reshape(len(x), -1), y_scale.standard(y)
    weights = {name: LEARNERS[name].fit(flat, target, seed) for name in learners}
    return Model(inputs, x_scale, y_scale, _region(x, x_scale), weights)


@lru_cache(64)  # every well applies the same models
def from_json(text: str) -> Model:
    """The model that ``to_json`` wrote."""
    inputs, x_scale, y_scale, region, weights, method, classes, *rest = json.loads(text)
    arrays: Any = {name: {k: np.array(v) for k, v in own.items()} for name, own in weights.items()}
    scales = (Scale._make(map(np.array, scale)) for scale in (x_scale, y_scale))
    region = Support._make([*map(np.array, region[:-1]), region[-1]])
    return Model._make([inputs, *scales, region, arrays, method, tuple(classes), *rest])


def _region(x: Array, scale: Scale) -> Support:
    logs, spread = x[:, :, 0], scale.spread[:, 0]
    low, high = np.percentile(logs, [_TAIL, 100 - _TAIL], axis=0)
    # A little noise keeps a constant log, or one given twice, from making this singular.
    noise = 1e-3 * spread * np.random.default_rng(0).normal(size=logs.shape)
    found = support(logs := np.clip(logs, low, high) + noise)
    reach = float(np.percentile(found.distance(logs), 100 - _TAIL))
    return found._replace(low=low - _MARGIN * spread, high=high + _MARGIN * spread, reach=reach)
