"""The stage that sets the water which the logs find against that which NMR shows to be bound."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Depths, Well
from lithoflow.science.arrays import Array
from lithoflow.storage.columns import FLAG, Column
from lithoflow.tasks.evaluation.nmr.settings import NmrSettings


def free_pores(depths: Depths[Any]) -> Array:
    """The part of PHIT that bound water does not fill.

    Porosity that the NMR misses counts as bound, since it relaxes too fast to be seen, unless it
    is known to be gas.
    """
    seen = depths["NMR_FREE"] + np.nan_to_num(depths["NMR_GAS"])
    return np.asarray(np.clip(depths["PHIT"] - depths["NMR_BOUND"], 0, seen))


class NmrWater(WellStage[NmrSettings]):
    """Finds the water above the irreducible, which will flow."""

    name = "nmr_water"
    order = 82
    settings = NmrSettings
    outputs = {
        "NMR_MOVABLE": Column("fraction", "Movable water, as a volume of the rock"),
        "NMR_WET": Column(FLAG, "There is movable water"),
    }

    def uses(self, settings: NmrSettings) -> Iterable[str]:
        return ["movable_water"]

    def needs(self, settings: NmrSettings) -> Iterable[str]:
        return ["NMR_BOUND", "NMR_FREE", "PHIT", "PHIE", "BVW"]

    def optional(self, settings: NmrSettings) -> Iterable[str]:
        return ["NMR_GAS"]

    def compute(self, well: Well[NmrSettings]) -> None:
        for interval in well.intervals():
            # The volume of hydrocarbon is the same whether PHIE is total or effective.
            hydrocarbon = interval["PHIE"] - interval["BVW"]
            movable = np.maximum(free_pores(interval) - hydrocarbon, 0)
            is_wet = movable > interval.value("movable_water")
            interval.write("NMR_MOVABLE", movable)
            interval.write("NMR_WET", np.where(np.isnan(movable), np.nan, is_wet))
