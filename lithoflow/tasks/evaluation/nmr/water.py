"""The stage that sets the water which the logs find against that which NMR shows to be bound."""

from collections.abc import Iterable

import numpy as np

from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Well
from lithoflow.storage.columns import FLAG, Column
from lithoflow.tasks.evaluation.nmr.settings import NmrSettings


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

    def compute(self, well: Well[NmrSettings]) -> None:
        for interval in well.intervals():
            # NMR_BOUND includes the water of clay, which BVW leaves out with PHIE.
            water = interval["BVW"] + interval["PHIT"] - interval["PHIE"]
            movable = np.clip(water - interval["NMR_BOUND"], 0, interval["NMR_FREE"])
            is_wet = movable > interval.value("movable_water")
            interval.write("NMR_MOVABLE", movable)
            interval.write("NMR_WET", np.where(np.isnan(movable), np.nan, is_wet))
