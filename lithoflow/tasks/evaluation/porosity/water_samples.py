"""water_samples: the wettest rock of each zone, from porosity as if the pores held water."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Depths, Interval, Well
from lithoflow.science import water, water_legs
from lithoflow.science.arrays import Array, Mask
from lithoflow.science.estimates import Estimate
from lithoflow.tasks.evaluation import best_logs
from lithoflow.tasks.evaluation.estimates import zones
from lithoflow.tasks.evaluation.estimates.field_water import SAMPLES, WET_TO_SHALE, middle
from lithoflow.tasks.evaluation.estimates.rock_stages import thicknesses
from lithoflow.tasks.evaluation.estimates.water_values import (
    FRESH_TO_SHALE,
    NEAR,
    STANDARD_TEMPERATURE,
)
from lithoflow.tasks.evaluation.estimates.zones import Row
from lithoflow.tasks.evaluation.porosity import hydrocarbon, inputs
from lithoflow.tasks.evaluation.porosity.methods import METHODS, log_porosities
from lithoflow.tasks.evaluation.porosity.settings import PorositySettings
from lithoflow.tasks.preparation import screening
from lithoflow.tasks.preparation.edits.record import is_replaced

_CLEAN_VSH, _SHALE_VSH = 0.3, 0.7
_POROUS, _TIGHT = 0.1, 0.05
_FAIR_POROSITY = 0.15  # tighter rock is resistive even when wet, so it is judged as if at this
_CONTACT = 4.0  # Rwa above a contact over that below it: a saturation of a half
_BRINE_RT = 1.0  # ohm.m
_SEAL = 10.0  # m of shale, which can part two waters


class WaterSamples(WellStage[PorositySettings]):
    """Finds each zone's lowest apparent water resistivity, and judges whether that is water."""

    name = "water_samples"
    order = 57
    settings = PorositySettings
    default = True
    fitted = inputs.FITTED
    tables = {name: TableKind("The wettest rock of each zone.", SAMPLES, published=False)}

    def applies(self, settings: PorositySettings) -> bool:
        return settings.lend_water or hydrocarbon.wants_water_legs(settings)

    def uses(self, settings: PorositySettings) -> Iterable[str]:
        return [*inputs.keys(settings), *(["lend_water"] if settings.lend_water else [])]

    def optional(self, settings: PorositySettings) -> Iterable[str]:
        # It needs nothing, so that a log which is missing is reported once, by porosity.
        yield from (*inputs.needs(settings), *inputs.optional(settings))
        yield from ("rock_samples", "VSH", "TEMP", "TVD", "filled", *best_logs.reads("RT"))
        yield from screening.ROCKS.values()

    def calls_for(self, settings: PorositySettings) -> Iterable[str]:
        return ["estimates", *inputs.sections(settings)]

    def estimate(self, key: str, depths: Depths[PorositySettings]) -> Estimate:
        return inputs.estimate(key, depths)

    def compute(self, well: Well[PorositySettings]) -> None:
        porosity, by_sonic = np.full(well.size, np.nan), np.zeros(well.size, bool)
        for interval in well.intervals() if "RT" in well else ():
            if all(name in interval for name in inputs.needs(interval.settings)):
                logs = log_porosities(interval)
                for name, values in logs.items():
                    well.output.curves.setdefault(name, porosity * np.nan)[interval.rows] = values
                found = METHODS[interval.settings.method].porosities(interval, logs)
                # A lone sonic's correction for shale is rough, and must not lower Rw.
                sonic = by_sonic[interval.rows] = found.source == "sonic"
                values = np.where(sonic, found.total, found.effective)
                if well.table("filled") is not None:
                    values[_is_predicted(interval, found.source)] = np.nan
                porosity[interval.rows] = values
        # The porosity stage gives these itself.
        for given in (well.output.curves, well.output.notes, well.output.estimates):
            given.clear()
        well.write_table(self.name, list(_Wettest(well, porosity, by_sonic).rows()))


def _is_predicted(interval: Interval[PorositySettings], source: Any) -> Mask:
    """Where Rwa is no measurement, and so must not set the Rw of other wells."""
    rt, dt, rhob, dphi, nphi = (
        is_replaced(interval.well, log, "filled")[interval.rows]
        for log in ("RT", "DT", "RHOB", "DPHI_LOG", "NPHI")
    )
    method = interval.settings.method if source is None else source
    nphi &= method == "neutron_density"
    return rt | np.where(method == "sonic", dt, rhob | dphi | nphi)


class _Wettest:
    """A well's clean, porous rock."""

    def __init__(self, well: Well[Any], porosity: Array, by_sonic: Mask) -> None:
        self.by_sonic = by_sonic
        self.well, self.porosity, self.thickness = well, porosity, thicknesses(well)
        self.rt = np.where(screening.is_screened_rock(well), np.nan, best_logs.believed(well, "RT"))
        self.rwa = water.arps(
            self.rt * porosity**2,
            from_temperature=well["TEMP"],
            to_temperature=STANDARD_TEMPERATURE,
        )
        self.clean = (self.rwa > 0) & (well["VSH"] < _CLEAN_VSH) & (porosity > _TIGHT)
        self.shale = np.flatnonzero((well["VSH"] > _SHALE_VSH) & (self.rt > 0))

    def rows(self) -> Iterator[Row]:
        names, places = zones.located(self.well)
        parts = zones.parts_of(self.well.table("rock_samples"))
        for place, name in enumerate(names):
            rows = np.flatnonzero(self.clean & (places == place))
            porous = rows[self.porosity[rows] > _POROUS]
            rows = porous if self.thickness[porous].sum() >= water_legs.LEAST_LEG else rows
            if level := water_legs.lowest_level(self.rwa[rows], self.thickness[rows]):
                zone = name if parts and parts[name]["ZONE"] == name else None
                upper = rows[:0] if zone else self._sealed_above(rows, rows[level.samples])
                judged = self._judged(level, rows) | self._judged_upper(upper)
                yield {"PART": name, "ZONE": zone, **judged}

    def _sealed_above(self, rows: Any, leg: Any) -> Any:
        """Those of some rows that have a seal between them and a leg below."""
        shale = self.shale[self.shale < leg[len(leg) // 2]][::-1]
        sealing = shale[np.cumsum(self.thickness[shale]) >= _SEAL]
        return rows[rows < sealing[0]] if len(sealing) else rows[:0]

    def _judged_upper(self, rows: Any) -> Row:
        level = water_legs.lowest_level(self.rwa[rows], self.thickness[rows])
        if level is None or level.thickness < water_legs.LEAST_LEG:
            return {"UPPER_RWA": np.nan, "UPPER_TO_SHALE": np.nan}
        return {"UPPER_RWA": level.rwa, "UPPER_TO_SHALE": self._judged(level, rows)["TO_SHALE"]}

    def _judged(self, level: water_legs.Level, rows: Any) -> Row:
        leg, tvd = rows[level.samples], self.well["TVD"]
        depth, porosity, rt = (middle(log[leg]) for log in (tvd, self.porosity, self.rt))
        rt *= min(porosity / _FAIR_POROSITY, 1) ** 2
        near = self.shale[np.abs(tvd[self.shale] - depth) < NEAR]
        to_shale = rt / middle(self.rt[near if len(near) else self.shale])
        above = rows[(tvd[rows] < depth) & (self.rwa[rows] > _CONTACT * level.rwa)]
        has_contact = level.is_flat and self.thickness[above].sum() >= water_legs.LEAST_LEG
        is_wet = (
            to_shale <= WET_TO_SHALE
            or rt <= _BRINE_RT
            or (has_contact and not to_shale > FRESH_TO_SHALE)
        )
        return {
            "TVD": depth,
            "RWA": level.rwa,
            "POROSITY": porosity,
            "THICKNESS": level.thickness,
            "SAMPLES": len(leg),
            "TO_SHALE": to_shale,
            "BY_SONIC": self.by_sonic[leg].mean() > 0.5,
            "IS_WET": is_wet,
            "IS_SURE": is_wet and (to_shale <= 1 or rt <= _BRINE_RT or has_contact),
        }
