"""Which depths of a well lie in each zone and lithology."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lithoflow.parameters.precedence import ZoneLithology
from lithoflow.science.arrays import Mask


class Rocks:
    """The pairings of zone and lithology in a well, and each depth's place among them."""

    def __init__(self, zone: NDArray[Any], lithology: NDArray[Any]) -> None:
        changes = (zone[1:] != zone[:-1]) | (lithology[1:] != lithology[:-1])
        starts = np.flatnonzero(np.append(True, changes)[: len(zone)])
        seen: dict[tuple[Any, Any], int] = {}
        pairs = zip(zone[starts].tolist(), lithology[starts].tolist(), strict=True)
        codes = np.array([seen.setdefault(pair, len(seen)) for pair in pairs], np.intp)
        self._names = [ZoneLithology(*pair) for pair in seen]
        self._codes = np.repeat(codes, np.diff(starts, append=len(zone)))

    def masks(self) -> dict[ZoneLithology, Mask]:
        """The depths of each pairing."""
        return {rock: self._codes == code for code, rock in enumerate(self._names)}

    def at(self, rows: Mask | slice) -> list[ZoneLithology]:
        """The pairings that occur at some depths."""
        return [self._names[code] for code in occurring(self._codes[rows])]

    def rows(self, zone_lith: ZoneLithology) -> Mask:
        """The depths of a zone, a lithology or both."""
        chosen = np.zeros(len(self._names), bool)
        chosen[self._within.get(zone_lith, [])] = True
        return chosen[self._codes]

    def shared_among(
        self, claims: Iterable[ZoneLithology]
    ) -> Iterator[tuple[ZoneLithology, Mask | slice]]:
        """Each claim that gets any depths, with them. A depth goes to its narrowest claim."""
        narrowest_first = sorted(claims, key=lambda zone_lith: zone_lith.count(None))
        places = {zone_lith: place for place, zone_lith in enumerate(narrowest_first)}
        by_rock = np.full(len(self._names), len(places))
        for zone_lith, place in reversed(places.items()):
            by_rock[self._within.get(zone_lith, [])] = place
        at_depth = by_rock[self._codes]
        order = np.argsort(at_depth, kind="stable")
        bounds = np.searchsorted(at_depth[order], np.arange(len(places) + 1))
        for zone_lith, place in places.items():
            rows = order[bounds[place] : bounds[place + 1]]
            if not len(rows):
                continue
            # With slices, the work for a zone does not grow with the length of the well.
            if rows[-1] - rows[0] == len(rows) - 1:
                yield zone_lith, slice(int(rows[0]), int(rows[-1]) + 1)
            else:
                yield zone_lith, at_depth == place

    @cached_property
    def _within(self) -> dict[ZoneLithology, list[int]]:
        """For a zone, a lithology, both or neither, the codes of the pairings that it covers."""
        found: dict[ZoneLithology, list[int]] = {}
        for code, rock in enumerate(self._names):
            for pair in product({rock.zone, None}, {rock.lithology, None}):
                found.setdefault(ZoneLithology(*pair), []).append(code)
        return found


def occurring(codes: NDArray[np.intp]) -> list[int]:
    """The distinct codes, in order."""
    return list(np.flatnonzero(np.bincount(codes)).tolist())
