"""The stage that compares log saturation with that from height."""

from collections.abc import Iterable

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Well
from lithoflow.science import pay
from lithoflow.science.arrays import Array, Mask
from lithoflow.science.height_fits import one_for_each_level
from lithoflow.storage.columns import TEXT, Column
from lithoflow.tasks.evaluation.pay.omissions import FAR_APART
from lithoflow.tasks.evaluation.pay.places import beds, depths, metres
from lithoflow.tasks.evaluation.saturation_height import inputs
from lithoflow.tasks.evaluation.saturation_height.settings import HeightSettings
from lithoflow.tasks.preparation.zones import WHOLE_WELL

_NOTABLE, _NOTABLE_SHARE = 3.0, 0.1  # vertical metres, and of the net rock
_MOST_POINTS = 100  # of a zone
_MEANINGS = {
    "WETTER": "It may be swept, or the free water level may be shallower",
    "DRIER": "The free water level may be deeper, or the function may not suit the rock",
}

_ZONE = {"ZONE": Column(TEXT, "Zone")}
_SATURATIONS = {
    "SW": Column("fraction", "Log saturation"),
    "SW_HEIGHT": Column("fraction", "Saturation from height"),
}
_DIFFERENCES = {
    **_ZONE,
    "LEVEL": Column("m", "TVDSS of the free water level"),
    "COMPARED": Column("m", "Vertical thickness of net rock above the level, with both curves"),
    "SW": Column("fraction", "Its mean log saturation"),
    "SW_HEIGHT": Column("fraction", "Its mean saturation from height"),
    "BIAS": Column("fraction", "Mean of SW less SW_HEIGHT there"),
    "RMS": Column("fraction", "Rms of that difference"),
    "WETTER": Column("m", f"Vertical net rock in which SW is over {FAR_APART} above SW_HEIGHT"),
    "DRIER": Column("m", f"Vertical net rock in which SW is over {FAR_APART} below SW_HEIGHT"),
}
_POINTS = {**_ZONE, "HEIGHT": Column("m", "Height above the free water level"), **_SATURATIONS}


class HeightComparison(WellStage[HeightSettings]):
    """Compares log saturation with that from height, to show swept rock and wrong contacts."""

    name = "saturation_height_comparison"
    order = 86
    settings = HeightSettings
    outputs = {"SW_HEIGHT_DIFF": Column("fraction", "SW less SW_HEIGHT, in net rock")}
    tables = {
        "height_differences": TableKind("Log saturation against that from height.", _DIFFERENCES),
        "height_points": TableKind("Both in net rock, evenly in height, for plots.", _POINTS),
    }

    def applies(self, settings: HeightSettings) -> bool:
        return settings.free_water_level is not None

    def uses(self, settings: HeightSettings) -> Iterable[str]:
        return ["net"]

    def needs(self, settings: HeightSettings) -> Iterable[str]:
        return ["SW", "SW_HEIGHT", "FWL_HEIGHT", "TVDSS"]

    def optional(self, settings: HeightSettings) -> Iterable[str]:
        return ["ZONE", *inputs.SCREENING]

    def compute(self, well: Well[HeightSettings]) -> None:
        difference = np.full(well.size, np.nan)
        for interval in well.intervals():
            apart = interval["SW"] - interval["SW_HEIGHT"]
            difference[interval.rows] = np.where(inputs.is_reservoir(interval), apart, np.nan)
        well.write("SW_HEIGHT_DIFF", difference)
        known, height = ~np.isnan(difference), well["FWL_HEIGHT"]
        upper, lower = pay.sample_edges(well["DEPTH"])
        edges = (np.interp(edge, well["DEPTH"], well["TVDSS"]) for edge in (upper, lower))
        vertical = np.nan_to_num(np.abs(np.subtract(*edges)))
        rows, points = [], []
        for zone in dict.fromkeys(well["ZONE"][known].tolist()):
            own, name = known & (well["ZONE"] == zone), zone or WHOLE_WELL
            rows.append({"ZONE": name} | _compared(well, name, difference, own, vertical))
            for at in np.flatnonzero(own)[one_for_each_level(height[own], _MOST_POINTS)[0]]:
                values = {curve: well[curve][at] for curve in _SATURATIONS}
                points.append({"ZONE": name, "HEIGHT": height[at], **values})
        well.write_table("height_differences", rows)
        well.write_table("height_points", points)


def _compared(
    well: Well[HeightSettings], zone: str, difference: Array, rows: Mask, vertical: Array
) -> dict[str, float]:
    weights = vertical * (rows & (well["FWL_HEIGHT"] > 0))
    found = {
        "LEVEL": float(np.median((well["TVDSS"] + well["FWL_HEIGHT"])[rows])),
        "COMPARED": weights.sum(),
        **{name: pay.arithmetic_mean(well[name], weights) for name in _SATURATIONS},
        "BIAS": pay.arithmetic_mean(difference, weights),
        "RMS": np.sqrt(pay.arithmetic_mean(difference**2, weights)),
    }
    for name, sign in (("WETTER", 1), ("DRIER", -1)):
        apart = rows & (sign * difference > FAR_APART)
        found[name] = vertical[apart].sum()
        thick = beds(apart, vertical)
        if vertical[thick].sum() > max(_NOTABLE, _NOTABLE_SHARE * found["COMPARED"]):
            text = (
                f"in {zone}, {metres(found[name])} of vertical net rock is much {name.lower()} on "
                f"the logs than SW_HEIGHT ({depths(well['DEPTH'], thick)}). {_MEANINGS[name]}."
            )
            well.note("warning", text)
    return found
