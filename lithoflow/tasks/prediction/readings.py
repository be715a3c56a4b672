"""A well's logs as the models take them: only what can be believed, with running means."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from lithoflow.engine.registry import is_computed
from lithoflow.engine.well import Well
from lithoflow.errors import InputError
from lithoflow.formats.logs.mnemonics import READINGS
from lithoflow.formats.units import converts
from lithoflow.science.arrays import Array, Mask
from lithoflow.science.windows import running_mean
from lithoflow.tasks.evaluation import best_logs
from lithoflow.tasks.prediction.settings import UNLISTED, Recipe, standard_of
from lithoflow.tasks.preparation.edits.record import is_replaced

_NEAR_WALL = ("RHOB", "DPHI_LOG", "NPHI", "PEF")
_USUAL_STEP = 0.1524  # m; in a finer log, a window covers as much rock as it would at this step


def reads(names: Iterable[str]) -> Iterator[str]:
    """What a stage must read to take these curves from here."""
    for name in names:
        standard = standard_of(name)
        yield from best_logs.reads(standard)
        yield UNLISTED.get(standard, standard)
        if _is_own_curve(name):
            yield from (name, f"{standard}_RAW")
    yield from ("BAD_HOLE", "TVD", "replaced")


def source(well: Well[Any], name: str) -> str:
    """The curve that a name means in this well: a file's ZDEN has become RHOB."""
    standard = standard_of(name)
    if _is_own_curve(name) and name in well and not _became(well, name, standard):
        return name
    other = UNLISTED.get(standard, standard)
    if standard not in well and other in well:
        unit = well.curves()[other].unit
        return other if not unit or converts(unit, "ohm.m") else standard
    return standard


def _is_own_curve(name: str) -> bool:
    """Whether a name is a file's own for some standard curve, and not also that of a result."""
    return name != standard_of(name) and not is_computed(name)


def _became(well: Well[Any], name: str, standard: str) -> bool:
    """Whether a standard curve, which is edited and screened, was read from this one."""
    if well[name].dtype == object:
        return False
    ratio = well[name] / well[f"{standard}_RAW" if f"{standard}_RAW" in well else standard]
    ratio = ratio[np.isfinite(ratio)]
    return len(ratio) > 0 and np.allclose(ratio, ratio[0])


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
