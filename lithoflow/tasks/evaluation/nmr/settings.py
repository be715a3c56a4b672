"""The parameters of the NMR stages."""

from itertools import pairwise
from typing import Annotated, Literal

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field

from lithoflow.engine.registry import is_computed
from lithoflow.formats.logs.choices import tidy
from lithoflow.parameters.sections import Conflict, Section, as_list
from lithoflow.parameters.values import Number, Quantity, number, option
from lithoflow.science import nmr
from lithoflow.science.arrays import Array

Mnemonic = Annotated[str, AfterValidator(tidy)]
Times = Annotated[tuple[Annotated[float, Quantity("ms", 1e-5, 1e5)], ...], BeforeValidator(as_list)]
Role = Literal["total", "effective", "clay", "capillary", "bound", "free", "t2lm"]

SOURCE = "nmr_source"
"""A table that a well has if its NMR log was evaluated."""
USUAL_CUTOFF = 33.0  # ms
LAYOUT = ("bins", "edges", "centres", "t2_range", "count", "cumulative", "curves")
"""The keys that say how the log was delivered."""
_LEAST_LAST_T2 = 20  # ms; no distribution ends sooner, and none in seconds ends later


def _as_input(name: str) -> str:
    """A vendor's NMR_PHI is the well's NMR_PHI_IN."""
    return f"{name}_IN" if is_computed(name) else name


class NmrSettings(Section):
    """How an NMR log is evaluated."""

    section = "nmr"
    alternatives = ((("edges",), ("centres",), ("t2_range", "count")),)

    bins: Annotated[tuple[Mnemonic, ...], BeforeValidator(as_list)] = option(
        (), "The curves of the T2 bins, shortest T2 first; or the name that they share."
    )
    edges: Times = option((), "T2 at the edges of the bins, in ms: one more than there are bins.")
    centres: Times = option((), "In place of edges, T2 at the centre of each bin.")
    t2_range: Times = option(
        (), "In place of edges, T2 of the first and the last bin. The rest are even in log T2."
    )
    count: Annotated[int, Field(ge=2)] | None = option(
        None, "How many bins t2_range is for. By default, as many as the well has."
    )
    cumulative: bool | None = option(
        None, "Whether each bin includes those before it. By default, the values must show it."
    )
    curves: dict[Role, Annotated[Mnemonic, AfterValidator(_as_input)]] = option(
        {}, "The vendor's summary curves, where their mnemonics are not the usual ones."
    )
    cutoff: Number | None = number(
        None, "ms", 1, 5000, "T2 between bound and free fluid. Without it, 33 is assumed."
    )
    clay_cutoff: Number = number(3, "ms", 0.1, 100, "T2 between clay-bound and capillary water.")
    sdr_a: Number = number(4, "", 0, 1e6, "SDR's factor, for mD from fractions and ms.")
    sdr_m: Number = number(4, "", 0, 12, "SDR's exponent of porosity.")
    sdr_n: Number = number(2, "", 0, 6, "SDR's exponent of T2LM.")
    coates_a: Number = number(1e4, "", 0, 1e12, "Timur-Coates factor, for mD from fractions.")
    coates_m: Number = number(4, "", 0, 12, "Timur-Coates exponent of porosity.")
    coates_n: Number = number(2, "", 0, 6, "Timur-Coates exponent of free over bound fluid.")
    least_bound: Number = number(
        0.02, "fraction", 0.0001, 0.2, "Timur-Coates takes the bound fluid as at least this."
    )
    movable_water: Number = number(
        0.02, "fraction", 0, 0.5, "More water than this above the irreducible is flagged."
    )

    def bin_times(self, count: int) -> tuple[Array, Array]:
        """The centres and edges in ms. ``count`` is the number of bins that ``t2_range`` spans."""
        if self.edges:
            edges = np.array(self.edges)
            return np.sqrt(edges[:-1] * edges[1:]), edges
        centres = np.array(self.centres or np.geomspace(self.t2_range[0], self.t2_range[1], count))
        return centres, nmr.edges_around(centres)

    def bin_count(self) -> int | None:
        """How many bins the times are for, if they tell."""
        return len(self.edges) - 1 if self.edges else len(self.centres) or self.count

    def check(self) -> None:
        cutoff = USUAL_CUTOFF if self.cutoff is None else self.cutoff
        clay = self.clay_cutoff
        if isinstance(cutoff, float) and isinstance(clay, float) and clay > cutoff:
            raise Conflict("clay_cutoff cannot be above cutoff.", "clay_cutoff", "cutoff")
        given = [key for key in ("edges", "centres", "t2_range") if getattr(self, key)]
        if given and "bins" not in self.model_fields_set:
            raise Conflict(f"{given[0]} needs bins, the curves that it describes.", *given)
        if not self.bins:
            return
        if len(given) != 1:
            cause = "bins need their T2 in ms, by one of edges, centres and t2_range."
            raise Conflict(cause, "bins", *given)
        self._check_times(given[0])

    def _check_times(self, key: str) -> None:
        times, count = getattr(self, key), self.bin_count()
        if self.count and key != "t2_range":
            raise Conflict(f"count is for t2_range, and {key} tell their own.", "count", key)
        if key == "t2_range" and len(times) != 2:
            raise Conflict("t2_range takes the first and the last T2, as in [0.3, 3000].", key)
        if len(times) < 2 or any(first >= second for first, second in pairwise(times)):
            raise Conflict(f"{key} must rise, from the shortest T2 to the longest.", key)
        if times[-1] < _LEAST_LAST_T2:
            cause = f"{key} is in ms, and ends at {times[-1]:g}. If those are seconds, write"
            raise Conflict(f"{cause} {1000 * times[-1]:g}, and likewise the others.", key)
        if len(set(self.bins)) < len(self.bins):
            raise Conflict("bins names a curve twice.", "bins")
        if len(self.bins) > 1 and count not in (None, len(self.bins)):
            if key == "t2_range":
                raise Conflict(f"bins names {len(self.bins)} curves, not {count}.", "count")
            needed = len(self.bins) + (key == "edges")
            raise Conflict(f"{len(self.bins)} bins take {needed} {key}, not {len(times)}.", key)
