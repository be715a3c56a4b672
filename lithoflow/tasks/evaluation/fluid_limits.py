"""fluid_limits: how far down a well's logs show hydrocarbon, and how far up they show water."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Well
from lithoflow.parameters.sections import Section
from lithoflow.parameters.values import DEPTH, Rule, number, option, rule
from lithoflow.science import pay
from lithoflow.science.arrays import Mask
from lithoflow.storage.columns import FLAG, TEXT, Column
from lithoflow.tasks.preparation import screening
from lithoflow.tasks.preparation.zones import WHOLE_WELL

_REJECTED = ("REJECTED", screening.REJECTED["RT"])
_LIMITS = {
    "ZONE": Column(TEXT, "Zone"),
    "OIL_DOWN_TO": Column("m", "TVDSS of the lowest hydrocarbon, oil or gas"),
    "WATER_UP_TO": Column("m", "TVDSS of the highest water below that"),
    "OIL_DOWN_TO_MD": Column("m", "Measured depth of the lowest hydrocarbon"),
    "WATER_UP_TO_MD": Column("m", "Measured depth of that water"),
    "WATER_ABOVE": Column(FLAG, "There is water above hydrocarbon too, so it is not one column"),
}


class FluidLimitSettings(Section):
    """What counts as hydrocarbon and as water."""

    section = "fluid_limits"

    # Not PAY, which may rest on SW_HEIGHT, and so on the very level that these limits check.
    hydrocarbon: Rule = option(rule("NET and SW < 0.55"), "What holds hydrocarbon.")
    water: Rule = option(rule("NET and SW > 0.8"), "What holds water, if not hydrocarbon.")
    min_thickness: float = number(1, DEPTH, 0, 100, "Along the hole. Thinner beds do not count.")


class FluidLimits(WellStage[FluidLimitSettings]):
    """Finds each zone's oil-down-to and water-up-to in the logs."""

    name = "fluid_limits"
    order = 110
    settings = FluidLimitSettings
    tables = {"fluid_limits": TableKind("Oil-down-to and water-up-to in each zone.", _LIMITS)}

    def optional(self, settings: FluidLimitSettings) -> Iterable[str]:
        return ["ZONE", "TVD", "TVDSS", *_REJECTED]

    def compute(self, well: Well[FluidLimitSettings]) -> None:
        oil, water = np.zeros((2, well.size), bool)
        least = np.zeros(well.size)
        for interval in well.intervals():
            oil[interval.rows] = interval.evaluate(interval.settings.hydrocarbon) == 1
            water[interval.rows] = interval.evaluate(interval.settings.water) == 1
            least[interval.rows] = interval.settings.min_thickness
        thickness = pay.measured_thickness(well["DEPTH"], top=-np.inf, base=np.inf).samples

        rejected = np.any([well[name] > 0 for name in _REJECTED], axis=0)

        def in_beds(flag: Mask) -> Mask:
            bed = np.cumsum(np.r_[False, flag[1:] != flag[:-1]])
            is_thick = np.bincount(bed, thickness)[bed] >= least - 1e-6
            return np.asarray(flag & is_thick & ~rejected & ~np.isnan(well["TVD"]))

        oil, water, zones = in_beds(oil), in_beds(water & ~oil), well["ZONE"]
        rows = [
            {
                "ZONE": zone or WHOLE_WELL,
                **_limits(well, oil & (zones == zone), water & (zones == zone)),
            }
            for zone in dict.fromkeys(zones[oil | water])
            if zone or "ZONE" not in well
        ]
        well.write_table("fluid_limits", rows)


def _limits(well: Well[FluidLimitSettings], oil: Mask, water: Mask) -> dict[str, Any]:
    tvd = well["TVD"]
    below = water & (tvd > tvd[oil].max(initial=-np.inf))
    ends = {
        "OIL_DOWN_TO": np.where(oil, tvd, -np.inf).argmax() if oil.any() else None,
        "WATER_UP_TO": np.where(below, tvd, np.inf).argmin() if below.any() else None,
    }
    return {
        name + suffix: None if at is None else well[curve][at]
        for suffix, curve in (("", "TVDSS"), ("_MD", "DEPTH"))
        for name, at in ends.items()
    } | {"WATER_ABOVE": bool((water & ~below).any())}
