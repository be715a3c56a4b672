"""Realisations of a well: all inputs at once, each input alone, and each cut-off alone."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import numpy as np

from lithoflow.engine.declaration import Skip
from lithoflow.science import sampling
from lithoflow.science.arrays import Array
from lithoflow.storage.columns import Table
from lithoflow.tasks.evaluation.uncertainty.cutoffs import Cutoff
from lithoflow.tasks.evaluation.uncertainty.inputs import Inputs
from lithoflow.tasks.evaluation.uncertainty.replay import Changes, Impossible, Replay
from lithoflow.tasks.evaluation.uncertainty.settings import curve_quantity
from lithoflow.tasks.evaluation.uncertainty.tables import BANDED, QUANTITIES

_PILOT = 32
_MOST_IMPOSSIBLE = 0.05  # of realisations; to leave out more would reshape the distributions
_MOST_LOST = 0.01  # of the depths that have a result in the main run
_MOST_LOST_IN_ZONE = 0.05  # a reservoir can be under 1 % of a well
_SWEEP_STEPS = 20


class Outcome(NamedTuple):
    """What is kept of one realisation."""

    summary: Array
    """A row for each zone, and a column for each of QUANTITIES."""
    curves: Table


class Simulation:
    """A well's uncertain inputs, run through its stages."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.replay = inputs, inputs.replay
        self.size = inputs.settings.realisations
        self.main = {n: values for n, values in self.replay.pay.curves.items() if n in BANDED}
        self.impossible: Counter[str] = Counter()
        """Why realisations were left out, and how many."""

    def sample(self) -> tuple[Array, dict[str, sampling.Bands]]:
        """The summary of every realisation, and the bands of the curves."""
        bands = self._empty_bands()
        summaries = []
        for outcome in self._outcomes():
            summaries.append(outcome.summary)
            for name, band in bands.items():
                band.add(outcome.curves[name])
        return np.array(summaries), bands

    def alone(self, name: str, probability: float) -> Outcome | None:
        """One input at a cumulative probability; None if that is impossible."""
        with suppress(Impossible):
            return self._outcome({name: probability}, round(100 * probability))
        return None

    def _empty_bands(self) -> dict[str, sampling.Bands]:
        ranges = {name: np.full((2, len(values)), np.nan) for name, values in self.main.items()}
        for outcome in islice(self._outcomes(), _PILOT):
            for name, (low, high) in ranges.items():
                np.fmin(low, outcome.curves[name], out=low)
                np.fmax(high, outcome.curves[name], out=high)
        return {name: sampling.Bands(*ends) for name, ends in ranges.items()}

    def _outcomes(self) -> Iterator[Outcome]:
        seed = self.inputs.settings.seed
        draws = {
            name: sampling.latin_hypercube(seed, name, self.size) for name in self.inputs.spreads
        }
        self.impossible.clear()
        for index in range(self.size):
            try:
                yield self._outcome({name: float(p[index]) for name, p in draws.items()}, index)
            except Impossible as cause:
                self.impossible[str(cause)] += 1
            if self.impossible.total() > _MOST_IMPOSSIBLE * self.size:
                raise Skip(
                    f"over {100 * _MOST_IMPOSSIBLE:.0f} % of realisations are impossible: "
                    f"{'; '.join(self.impossible)}. Narrow the spread, or give low and high"
                )

    def _outcome(self, probabilities: Mapping[str, float], index: int) -> Outcome:
        found = self.replay.run(self.inputs.changes(probabilities, index))
        curves = {name: found.curves.get(name, values) for name, values in self.main.items()}
        # Rock without a result counts as no pay, which would pass for a low case.
        for name, main in self.main.items():
            if self._loses_depths(main, curves[name]):
                raise Impossible(f"the values drawn leave depths without {name}")
        return Outcome(quantities(found.tables["summary"]), curves)

    def _loses_depths(self, main: Array, drawn: Array) -> bool:
        known = ~np.isnan(main)
        if not (lost := np.isnan(drawn) & known).any():
            return False
        return bool(lost.sum() > _MOST_LOST * known.sum()) or any(
            lost[rows].sum() > _MOST_LOST_IN_ZONE * known[rows].sum()
            for rows in self.replay.zones.values()
        )


def quantities(summary: Table) -> Array:
    """A summary as an Outcome holds it."""
    return np.column_stack([summary[name] for name in QUANTITIES])


def sweep(replay: Replay, cutoff: Cutoff) -> Iterator[tuple[float, Table]]:
    """Values of a cut-off that span its curve, each with the summary that it gives."""
    if (curve := replay.log(cutoff.curve)) is None:
        return
    for value in sorted({*_trial_values(cutoff.curve, curve), cutoff.value}):

        def moved(other: Cutoff, value: float = value) -> float:
            return value if other == cutoff else other.value

        yield value, replay.run(Changes(cutoff=moved)).tables["summary"]


def _trial_values(name: str, curve: Array) -> list[float]:
    if curve_quantity(name).unit == "fraction":
        top = next(top for top in (0.2, 0.4, 1.0) if top == 1 or np.nanquantile(curve, 0.99) <= top)
        return [round(float(value), 2) for value in np.linspace(0, top, _SWEEP_STEPS + 1)]
    # Quantiles suit permeability and resistivity, which span decades, as well as any other curve.
    values = np.nanquantile(curve, np.linspace(0, 1, _SWEEP_STEPS + 1))
    return [float(f"{value:.4g}") for value in values]
