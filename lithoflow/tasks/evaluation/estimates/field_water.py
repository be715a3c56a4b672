"""field_water: what the wells' water legs agree on."""

from collections.abc import Iterable, Iterator

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import FieldStage
from lithoflow.engine.workspace import Field
from lithoflow.science import water_legs
from lithoflow.science.arrays import Array, Mask
from lithoflow.science.water_legs import SURELY_WATER, Pool
from lithoflow.storage.columns import FLAG, TEXT, Column, Table
from lithoflow.tasks.evaluation.estimates.rock_values import zone_key
from lithoflow.tasks.evaluation.estimates.settings import EstimateSettings
from lithoflow.tasks.evaluation.estimates.water_values import NEAR
from lithoflow.tasks.evaluation.estimates.zones import Row

WET_TO_SHALE = 1.5  # RT of wet rock over that of shale, unless the water is fresh
_SEA_WATER = 0.2  # ohm.m at 20 degC
_MANY_WELLS = 10
_BAND = 100.0  # m
_STEPS_A_DECADE = 24  # 10 %; the field's Rw is no finer, so one more well seldom moves it
_WELLS_NAMED = 3

SAMPLES = {
    "PART": Column(TEXT, "The zone, or some depths of a thick zone or of none"),
    "ZONE": Column(TEXT, "Zone, if the part is all of one"),
    "TVD": Column("m", "Vertical depth of the rock of lowest Rwa"),
    "RWA": Column("ohm.m", "Its Rwa at 20 degC, with a = 1 and m = 2"),
    "POROSITY": Column("fraction", "Its porosity"),
    "THICKNESS": Column("m", "Its measured thickness"),
    "SAMPLES": Column("count", "Its samples"),
    "TO_SHALE": Column("", "Its resistivity over that of the shale nearby"),
    "BY_SONIC": Column(FLAG, "Its porosity is the sonic's, where a density was preferred"),
    "IS_WET": Column(FLAG, "It looks like a water leg, in this well alone"),
    "IS_SURE": Column(FLAG, "It is below a contact, reads as brine, or conducts better than shale"),
    "UPPER_RWA": Column(
        "ohm.m", "Lowest Rwa of the rock that shale seals off above it, in no zone"
    ),
    "UPPER_TO_SHALE": Column("", "That rock's resistivity over that of the shale nearby"),
}
_FIELD = {
    "ZONE": Column(TEXT, "Zone; empty in the rows that pool all zones near a depth"),
    "TVD": Column("m", "That depth"),
    "RW": Column("ohm.m", "Middle of the water legs, at 20 degC, with a = 1 and m = 2"),
    "RW_LOW": Column("ohm.m", "Their 10th percentile"),
    "RW_HIGH": Column("ohm.m", "Their 90th percentile"),
    "POROSITY": Column("fraction", "Their porosity, by which RW is restated for another m"),
    "IS_WET": Column(FLAG, "They look like water legs; otherwise RW is only the lowest Rwa"),
    "IS_SURE": Column(
        FLAG, "One is below a contact, reads as brine, or conducts better than shale"
    ),
    "VARIES": Column(FLAG, "The water is fresh and differs from well to well"),
    "WELLS": Column(TEXT, "The wells that they are in"),
}


class FieldWater(FieldStage[EstimateSettings]):
    """Pools the wells' water legs, by zone and by depth."""

    name = "field_water"
    order = 58
    settings = EstimateSettings
    tables = {name: TableKind("The formation water of each zone and depth in the field.", _FIELD)}

    def applies(self, settings: EstimateSettings) -> bool:
        return False  # it runs when a well reads its table

    def uses(self, settings: EstimateSettings) -> Iterable[str]:
        return ()

    def optional(self, settings: EstimateSettings) -> Iterable[str]:
        return ["water_samples"]

    def compute(self, field: Field[EstimateSettings]) -> None:
        tables = field.tables("water_samples")
        field.write_table(self.name, list(_Legs(tables).rows()) if tables else [])


def middle(values: Array) -> float:
    """A median that is one of the values, which is several times quicker for a few of them."""
    return float(np.sort(values)[len(values) // 2]) if len(values) else np.nan


class _Legs:
    """The wettest rock of every zone in every well."""

    def __init__(self, tables: dict[str, Table]) -> None:
        self.wells = np.array(list(tables), object)
        self.well = np.repeat(np.arange(len(tables)), [len(t["RWA"]) for t in tables.values()])
        self.legs = {name: np.concatenate([t[name] for t in tables.values()]) for name in SAMPLES}
        self.rwa, self.thickness = self.legs["RWA"], self.legs["THICKNESS"]
        self.wet = self.legs["IS_WET"] == 1

    def rows(self) -> Iterator[Row]:
        """The pool near each depth, then that of each zone that has water of its own."""
        tvd, agreed = self.legs["TVD"], np.zeros(len(self.rwa), bool)
        bands = np.rint(tvd / _BAND)
        for band in np.unique(bands[~np.isnan(bands)]):
            near = np.abs(tvd - band * _BAND) <= NEAR
            legs = self._best_of(near)
            pool = self._fresh(legs) or self._lowest(legs)
            agreed |= (bands == band) & (self.rwa <= SURELY_WATER * pool.rwa)
            yield {"ZONE": None, "TVD": band * _BAND, **self._row(pool)}
        keys = np.array([zone and zone_key(zone) for zone in self.legs["ZONE"]], object)
        for key in dict.fromkeys(filter(None, keys)):
            legs = self._best_of(keys == key) & self.wet
            if fresh := self._fresh(legs):
                pool = fresh
            elif self.thickness[legs & agreed].sum() >= water_legs.LEAST_LEG:
                pool = water_legs.pooled(self.rwa, self.thickness, legs & agreed)
            else:
                continue
            yield {"ZONE": self.legs["ZONE"][legs][0], "TVD": np.nan, **self._row(pool)}

    def _best_of(self, legs: Mask) -> Mask:
        """Those that look wet if any do, and of them those with a density if any have."""
        for better in (self.wet, self.legs["BY_SONIC"] == 0):
            legs = legs & better if (legs & better).any() else legs
        return legs

    def _lowest(self, legs: Mask) -> Pool:
        pool = water_legs.lowest_supported(self.rwa[legs], self.thickness[legs])
        chosen = legs.copy()
        chosen[legs] = pool.legs
        return pool._replace(legs=chosen)

    def _fresh(self, legs: Mask) -> Pool | None:
        """Water from the surface differs from place to place, so its lowest is no guide.

        It is believed only where many wells have rock that conducts as well as shale.
        """
        if not self._is_fresh(legs):
            return None
        return water_legs.pooled(self.rwa, self.thickness, legs)

    def _is_fresh(self, legs: Mask) -> bool:
        legs = legs & (self.legs["TO_SHALE"] <= WET_TO_SHALE)
        is_many = len(np.unique(self.well[legs])) >= _MANY_WELLS
        return is_many and middle(self.rwa[legs]) > _SEA_WATER

    def _row(self, pool: Pool) -> Row:
        metres = np.bincount(self.well[pool.legs], self.thickness[pool.legs])
        thickest = np.argsort(-metres, kind="stable")[: min(np.count_nonzero(metres), _WELLS_NAMED)]
        others = " and others" if np.count_nonzero(metres) > _WELLS_NAMED else ""
        return {
            "RW": _rounded(pool.rwa),
            "RW_LOW": _rounded(pool.low),
            "RW_HIGH": _rounded(pool.high),
            "POROSITY": round(middle(self.legs["POROSITY"][pool.legs]) * 50) / 50,
            "IS_WET": bool(self.wet[pool.legs].all()),
            "IS_SURE": bool(self.legs["IS_SURE"][pool.legs].any()),
            "VARIES": self._is_fresh(pool.legs),
            "WELLS": ", ".join(sorted(self.wells[thickest])) + others,
        }


def _rounded(rw: float) -> float:
    return float(f"{10 ** (round(np.log10(rw) * _STEPS_A_DECADE) / _STEPS_A_DECADE):.2g}")
