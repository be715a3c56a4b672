"""A well's logs as the models take them: only what can be believed, with running means."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from lithoflow.engine.well import Well
from lithoflow.errors import InputError
from lithoflow.formats.logs.mnemonics import READINGS
from lithoflow.science.arrays import Array, Mask
from lithoflow.science.windows import running_mean
from lithoflow.tasks.evaluation import best_logs
from lithoflow.tasks.prediction.settings import Recipe, standard_of
from lithoflow.tasks.preparation.edits.record import is_replaced

_NEAR_WALL = ("RHOB", "NPHI", "PEF")
_USUAL_STEP = 0.1524  # m; in a finer log, a window covers as much rock as it would at this step


def reads(names: Iterable[str]) -> Iterator[str]:
    """What a stage must read to take these curves from here."""
    for name in names:
        yield from (name, *best_logs.reads(standard_of(name)))
    yield from ("BAD_HOLE", "TVD", "replaced")


def source(well: Well[Any], name: str) -> str:
    """The curve that a name means in this well: a file's ZDEN has become RHOB."""
    return name if name in well else standard_of(name)


def believed(well: Well[Any], name: str, unknown: Mask | bool = False) -> Array:
    """A log, missing where it is rejected, impossible, in bad hole or ``unknown``."""
    name = source(well, name)
    if well[name].dtype == object:
        raise InputError(f"in prediction, {name} is text. It can only be one of `classes`.")
    log, standard = best_logs.reading(well, name), standard_of(name)
    low, high = READINGS.get(standard, (-np.inf, np.inf))
    spoiled = (log < low) | (log > high) | unknown
    if standard in _NEAR_WALL:
        spoiled |= (well["BAD_HOLE"] == 1) & ~is_replaced(well, name)
    return np.where(spoiled, np.nan, log)


def scaled(recipe: Recipe, name: str, log: Array) -> Array:
    """A log on the scale on which it is learnt."""
    return np.log10(np.where(log > 0, log, np.nan)) if name in recipe.logarithmic else log


def unscaled(recipe: Recipe, values: Array) -> Array:
    """Values of the target, back in its own unit."""
    return 10**values if recipe.target in recipe.logarithmic else values


def as_scored(recipe: Recipe, values: Array) -> Array:
    """Values of the target as errors are given: slowness in us/ft, other logarithms in decades."""
    return unscaled(recipe, values) if standard_of(recipe.target) in ("DT", "DTS") else values


def features(well: Well[Any], recipe: Recipe, logs: dict[str, Array]) -> Array:
    """By depth and input: the log, and then each of its running means."""
    depth = well["DEPTH"]
    step = max(float(np.median(np.diff(depth))) if well.size > 1 else 0, _USUAL_STEP)
    found = np.empty((well.size, len(recipe.inputs), 1 + len(recipe.windows)))
    for place, name in enumerate(recipe.inputs):
        log = scaled(recipe, name, logs[name])
        means = (running_mean(log, depth, length=count * step) for count in recipe.windows)
        found[:, place] = np.column_stack([log, *means])
    return found


def vertical_depth(well: Well[Any]) -> Array:
    """TVD, or measured depth where that is not known."""
    return np.where(np.isnan(well["TVD"]), well["DEPTH"], well["TVD"])
