"""The thickness that each sample stands for in its zone: along the hole, and across levels."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.science import pay
from lithoflow.science.arrays import Array, Mask
from lithoflow.storage.columns import Table

_MARGIN = 12  # samples beyond a zone, which tell a gap at its edge from the usual step


class Stretch(NamedTuple):
    """One passage of the well through a zone."""

    number: int
    """Its row in the table of tops."""
    top: float
    base: float
    rows: slice
    near: slice
    """Its rows, and a few beyond."""

    def within(self, values: Array) -> Array:
        """Of values for the rows ``near``, those of ``rows``."""
        return values[self.rows.start - self.near.start : self.rows.stop - self.near.start]


class Zones:
    """A well's zones. One that the well enters more than once is summed."""

    def __init__(self, depth: Array, tops: Table) -> None:
        self.depth = depth
        self.names: list[str] = list(dict.fromkeys(tops["ZONE"]))
        count = len(self.names)
        self.top, self.base, self.gross = np.full((3, count), np.nan)
        self.stretches: list[list[Stretch]] = [[] for _ in self.names]
        self.unsampled = np.zeros(count)
        self.index = np.full(len(depth), count)
        """Each sample's zone; one more than the last for a sample in none."""
        self.measured = np.zeros(len(depth))
        """The measured thickness of each sample that is in a zone."""
        self._edges = pay.sample_edges(depth)
        places = {name: place for place, name in enumerate(self.names)}
        for number, name in enumerate(tops["ZONE"]):
            self._add(places[name], number, tops["TOP"][number], tops["BASE"][number])

    def _add(self, zone: int, number: int, top: float, base: float) -> None:
        self.top[zone], self.base[zone] = np.fmin(self.top[zone], top), base
        if np.isnan(base):  # the zone starts below the logs, and has no known base
            return
        first, last = np.searchsorted(self.depth, [top, base]).tolist()
        near = slice(max(first - _MARGIN, 0), last + _MARGIN)
        stretch = Stretch(number, top, base, slice(first, last), near)
        upper, lower = pay.cut_to_zone(*self._edges, stretch.rows, top=top, base=base)
        self.gross[zone] = (base - top) + (self.gross[zone] if self.stretches[zone] else 0)
        self.unsampled[zone] += (np.append(upper, base) - np.append(top, lower)).sum()
        self.index[stretch.rows], self.measured[stretch.rows] = zone, lower - upper
        self.stretches[zone].append(stretch)

    def rows(self, zone: int) -> NDArray[np.intp]:
        """The samples of one zone."""
        parts = [np.arange(each.rows.start, each.rows.stop) for each in self.stretches[zone]]
        return np.concatenate(parts) if parts else np.empty(0, np.intp)

    def sum(self, values: Array | Mask) -> Array:
        """The sum of the samples' values in each zone."""
        return np.asarray(np.bincount(self.index, values, len(self.names) + 1)[:-1], float)

    def thickness(self, chosen: Mask) -> Array:
        """The measured thickness of the chosen samples in each zone."""
        return self.sum(self.measured * chosen)

    def without(self, chosen: Mask) -> Array:
        """The rest of each zone, with what no sample stands for."""
        rest = self.unsampled + self.thickness(~chosen)
        return np.where(self.thickness(chosen) > 0, rest, self.gross)


class Levels:
    """Thickness across levels, such as those of TVD, of each zone and each sample."""

    def __init__(self, zones: Zones) -> None:
        self.zones = zones
        self.gross = np.full(len(zones.names), np.nan)
        self.travelled = np.full(len(zones.depth), np.nan)
        """Each sample's thickness if every pass counts."""
        self._repeated: list[tuple[NDArray[np.intp], Array, Array]] = []

    @classmethod
    def measured(cls, zones: Zones) -> "Levels":
        """The levels of a vertical well."""
        levels = cls(zones)
        levels.gross, levels.travelled = zones.gross, zones.measured
        return levels

    def add(self, zone: int, level: Array, ends: Array, *, once: bool) -> None:
        """Measure a zone, from the level of each sample and of each stretch's top and base."""
        stretches, gross = self.zones.stretches[zone], 0.0
        for each in stretches:
            found = pay.vertical_thickness(
                self.zones.depth[each.near],
                level[each.near],
                top=each.top,
                base=each.base,
                top_tvd=ends[each.number, 0],
                base_tvd=ends[each.number, 1],
            )
            self.travelled[each.rows] = each.within(found.samples)
            gross += found.gross
        self.gross[zone] = gross if stretches else np.nan
        if once and gross > 0:
            self._find_repeats(zone, level, ends)

    def samples(self, judged: Mask) -> Array:
        """Each sample's thickness. Passes over one level share it, if they were ``judged``."""
        shares = self.travelled.copy() if self._repeated else self.travelled
        for rows, shallow, deep in self._repeated:
            known = judged[rows]
            shares[rows[known]] = pay.counted_once(shallow[known], deep[known])
        return shares

    def total(self, flags: Array) -> Array:
        """The thickness of each zone at which a flag is 1."""
        shares = np.where(flags == 1, self.samples(~np.isnan(flags)), 0)
        return np.where(np.isnan(self.gross), np.nan, self.zones.sum(shares))

    def has_repeats(self) -> bool:
        """Whether the well passes any level of a zone twice, and that is counted once."""
        return bool(self._repeated)

    def _find_repeats(self, zone: int, level: Array, ends: Array) -> None:
        stretches = self.zones.stretches[zone]
        paths = [np.r_[ends[s.number, 0], level[s.rows], ends[s.number, 1]] for s in stretches]
        paths = [path[~np.isnan(path)] for path in paths]
        steps = np.diff(np.concatenate(paths))
        if (steps >= 0).all() or (steps <= 0).all():
            return
        spans = np.array([(path.min(), path.max()) for path in paths if len(path)])
        self.gross[zone] = pay.counted_once(spans[:, 0], spans[:, 1]).sum()
        shallow, deep = np.concatenate(list(self._spans(zone, level, ends)), axis=1)
        self._repeated.append((self.zones.rows(zone), shallow, deep))

    def _spans(self, zone: int, level: Array, ends: Array) -> Iterator[Array]:
        """For each stretch, the shallowest and the deepest level of each of its samples."""
        for each in self.zones.stretches[zone]:
            own, reach = level[each.rows], self.travelled[each.rows]
            top, base = ends[each.number]
            edges = np.r_[top, (own[:-1] + own[1:]) / 2, base][: len(own) + 1]
            # A sample beside a gap does not reach halfway across it.
            sides = [np.clip(side, own - reach, own + reach) for side in (edges[:-1], edges[1:])]
            yield np.array([extreme.reduce([own, *sides]) for extreme in (np.fmin, np.fmax)])
