"""The field's samples of one target, and the sets of inputs that are worth a model."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from lithoflow.errors import InputError, listed
from lithoflow.science.arrays import Mask
from lithoflow.science.validation import Folds
from lithoflow.storage.columns import Table
from lithoflow.tasks.prediction.extract import evenly
from lithoflow.tasks.prediction.models import LEARNERS
from lithoflow.tasks.prediction.settings import Recipe
from lithoflow.tasks.prediction.study import FEWEST_SAMPLES, Samples, Study

_MOST_SAMPLES = 6000  # in one fit
_ENOUGH_WELLS = 5
_LEAST_SHARE = 0.1  # of the samples; an input that fewer have would cost all the others
_FULL_STUDIES = 4  # sets of inputs on which trees and networks are tried, which takes seconds
_RARE = 0.01  # of the field's depths
_MOST_CLASSES = 30
_SHARED = 10  # samples; wells with more that are the same have some hole in common

Places = tuple[int, ...]
"""Some of a recipe's inputs."""


class Pool:
    """All that the wells with one recipe have to learn from."""

    def __init__(self, recipe: Recipe, extracts: dict[str, Table]) -> None:
        self.recipe, self.names = recipe, list(extracts)
        shape = len(recipe.inputs), 1 + len(recipe.windows)
        first = next(iter(extracts.values()))

        def column(name: str) -> np.ndarray:
            return np.concatenate([table[name] for table in extracts.values()])

        self.classes: tuple[str, ...] = ()
        if "CLASS" in first:
            self.classes = _classes(recipe, column("CLASS"))
            y = (column("CLASS")[:, None] == np.array(self.classes, object)).astype(float)
        else:
            y = column("VALUE")[:, None]
        x = np.column_stack([column(f"X{place}") for place in range(shape[0] * shape[1])])
        wells = np.repeat(np.arange(len(extracts)), [len(t["TVD"]) for t in extracts.values()])
        self.samples = Samples(wells, column("DEPTH"), column("TVD"), x.reshape(-1, *shape), y)
        self.known = ~np.isnan(self.samples.x[:, :, 0])
        self.families = _families(self.samples)

    def studies(self, needs: Counter[str]) -> Iterator[tuple[Study, int]]:
        """A study for each set of inputs that depths need, and how many do. Commonest first."""
        wanted: Counter[Places] = Counter()
        for digits, count in sorted(needs.items()):
            if places := self._learnable(tuple(at for at, d in enumerate(digits) if d == "1")):
                wanted[places] += count
        # The fullest set comes first, however rare: it is the one in the reservoir.
        fullest = max(wanted, key=lambda places: (len(places), wanted[places]), default=None)
        ranked = sorted(wanted, key=lambda places: (places != fullest, -wanted[places]))
        common = [p for p in ranked if p == fullest or wanted[p] >= _RARE * wanted.total()]
        slow = {"average", *LEARNERS} - {"linear"}
        for places in ranked:
            methods = list(self.recipe.methods)
            if places not in common[:_FULL_STUDIES] and "linear" in methods:
                methods = [method for method in methods if method not in slow]
            inputs = [self.recipe.inputs[place] for place in places]
            drawn = self._drawn(places)
            study = Study(self.recipe, inputs, methods, drawn, self.families[drawn.wells])
            yield study, wanted[places]

    def _having(self, places: Places) -> Mask:
        return np.asarray(self.known[:, list(places)].all(axis=1))

    def _backing(self, places: Places) -> tuple[int, int]:
        """How many wells and samples have these inputs."""
        wells = self.samples.wells[self._having(places)]
        return len(np.unique(wells)), len(wells)

    def _learnable(self, places: Places) -> Places:
        """Those of some inputs that enough wells and samples have, together with the target."""
        wells = min(len(self.names) // 2 + 1, _ENOUGH_WELLS)
        samples = max(FEWEST_SAMPLES, _LEAST_SHARE * len(self.known))
        while places:
            found = self._backing(places)
            if found[0] >= wells and found[1] >= samples:
                break
            fewer = [tuple(other for other in places if other != place) for place in places[::-1]]
            places = max(fewer, key=self._backing)
        return places

    def _drawn(self, places: Places) -> Samples:
        """As many samples from each well as it has, up to an equal share."""
        rows = np.flatnonzero(self._having(places))
        by_well = np.split(rows, np.flatnonzero(np.diff(self.samples.wells[rows])) + 1)
        share = _MOST_SAMPLES // len(by_well) + 1
        drawn = self.samples.at(np.concatenate([evenly(own, share) for own in by_well]))
        return drawn._replace(x=drawn.x[:, list(places)])


def _families(samples: Samples) -> Folds:
    """A number for each well, which a sidetrack shares with the parent whose logs it repeats."""
    readings = np.nansum(samples.x, axis=(1, 2)) + samples.y[:, 0]
    keys = samples.depth.round(2) + 1j * readings
    _, first, same = np.unique(keys, return_index=True, return_inverse=True)
    pairs = np.column_stack([samples.wells[first[same]], samples.wells])
    pairs, counts = np.unique(pairs[pairs[:, 0] != pairs[:, 1]], axis=0, return_counts=True)
    families = np.arange(samples.wells.max() + 1)
    for one, other in pairs[counts > _SHARED]:
        families[families == families[other]] = families[one]
    return families


def _classes(recipe: Recipe, names: np.ndarray) -> tuple[str, ...]:
    classes = sorted(set(names))
    if not 2 <= len(classes) <= _MOST_CLASSES:
        raise InputError(
            f"prediction can learn 2 to {_MOST_CLASSES} classes, and {recipe.target} has "
            f"{len(classes):,}: {listed(classes)}. Group them, or list it under `curves`."
        )
    return tuple(classes)
