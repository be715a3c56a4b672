"""The uncertain inputs of one well, and the changes that a draw of each makes."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from lithoflow.engine.well import Well
from lithoflow.parameters.document import suggestion
from lithoflow.parameters.values import Quantity
from lithoflow.science import sampling
from lithoflow.science.arrays import Array, Values
from lithoflow.tasks.evaluation.uncertainty.cutoffs import Cutoff
from lithoflow.tasks.evaluation.uncertainty.distributions import Distribution, Spread
from lithoflow.tasks.evaluation.uncertainty.replay import Changes, Impossible, Replay
from lithoflow.tasks.evaluation.uncertainty.settings import UncertaintySettings, curve_quantity

_CUTOFF = " cut-off"


class Inputs:
    """What varies, by name: ``saturation.rw``, ``RHOB``, ``PHIE cut-off``."""

    def __init__(self, well: Well[UncertaintySettings], replay: Replay) -> None:
        self.well, self.replay, self.settings = well, replay, well.settings
        self.spreads: dict[str, Spread] = dict(self._in_use())

    def changes(self, probabilities: Mapping[str, float], realisation: int) -> Changes:
        """Set each input named at a cumulative probability. The others stay as in the main run."""
        changes, settings = Changes(), self.settings
        for name, probability in probabilities.items():
            if name in settings.parameters:
                draw = (name, settings.parameters[name], self.replay.quantity(name), probability)
                changes.parameters[name] = partial(_draw, *draw)
            elif name in settings.curves:
                changes.curves[name] = partial(self._with_error, name, probability, realisation)
            else:
                changes.cutoff = partial(self._cutoff, probabilities)
        return changes

    def _with_error(self, name: str, probability: float, realisation: int, log: Array) -> Array:
        error = self.settings.curves[name]
        log = np.asarray(error.about(log, probability))
        if not error.noise:
            return log
        rng = sampling.generator(self.settings.seed, name, 1, realisation)
        return log + error.noise * rng.standard_normal(len(log))

    def _cutoff(self, probabilities: Mapping[str, float], cutoff: Cutoff) -> float:
        if (name := cutoff.curve + _CUTOFF) not in probabilities:
            return cutoff.value
        distribution, quantity = self.settings.cutoffs[cutoff.curve], curve_quantity(cutoff.curve)
        return float(_draw(name, distribution, quantity, probabilities[name], cutoff.value))

    def _in_use(self) -> Iterator[tuple[str, Spread]]:
        replay, settings = self.replay, self.settings
        for name, distribution in settings.parameters.items():
            if self._check(name, distribution, replay.values_in_force(name)):
                self._check_reach(name)
                yield name, distribution
        for curve, distribution in settings.cutoffs.items():
            values = [cutoff.value for cutoff in replay.cutoffs() if cutoff.curve == curve]
            if self._check(curve + _CUTOFF, distribution, values):
                yield curve + _CUTOFF, distribution
        for name, error in settings.curves.items():
            if replay.log(name) is not None:
                yield name, error
            else:
                self.well.note(
                    "warning", f"the error of {name} has no effect: {self._unread(name)}"
                )

    def _unread(self, curve: str) -> str:
        read = {name for call in self.replay.calls for name in call.curves}
        if curve in read:
            return "errors are added after the corrections, and no later stage reads it as a log."
        return f"nothing behind pay reads that curve.{suggestion(curve, read)}"

    def _check_reach(self, name: str) -> None:
        """A zone that has its own salinity takes no draw of rw, and would look the more certain."""
        unreached = self.replay.unreached(name)
        places = [
            zone if unreached[rows].all() else f"part of {zone}"
            for zone, rows in self.replay.zones.items()
            if unreached[rows].any()
        ]
        if places:
            text = f"the distribution of {name} has no effect in {', '.join(places)}"
            self.well.note("warning", f"{text}, where the settings in force do not use it.")

    def _check(self, name: str, distribution: Distribution, in_force: Sequence[object]) -> bool:
        """Whether an input is used at all; and a warning if its distribution is at odds with it."""
        subject = f"the distribution of {name}"
        if not in_force:
            self.well.note("warning", f"{subject} has no effect: {_why_unused(name)}")
        elif distribution.is_absolute() and len(in_force) > 1:
            values = " and ".join(map(str, in_force))
            text = f"{subject} replaces its different values, {values}, with one draw."
            self.well.note("warning", f"{text} To vary each, give only sd, relative_sd or sigma.")
        elif distribution.is_absolute() and isinstance(value := in_force[0], float):
            low, high = (distribution.draw(value, p) for p in (0.001, 0.999))
            margin = 0.05 * (high - low)
            if not low - margin <= value <= high + margin:
                self.well.note("warning", f"{subject} leaves out the main run's value, {value:g}.")
        return bool(in_force)


def _why_unused(name: str) -> str:
    if name.endswith(_CUTOFF):
        return "no rule of pay compares that curve with a number."
    if name.startswith("ingest."):
        return "files are read once, and not in each realisation."
    if name.startswith("minerals."):
        return "that number is not written under minerals, or pay does not depend on them."
    return "with the methods in force, no stage that is repeated for pay uses it."


def _draw(
    name: str, distribution: Distribution, quantity: Quantity, probability: float, in_force: Values
) -> Values:
    value = distribution.draw(in_force, probability)
    if np.any(np.isnan(value) & ~np.isnan(in_force)):
        raise Impossible(f"the value in force of {name} is not between its low and high")
    if np.any((value < quantity.low) | (value > quantity.high)):
        raise Impossible(f"{name} is drawn outside its range, {quantity.range}")
    return value if np.ndim(value) else float(value)
