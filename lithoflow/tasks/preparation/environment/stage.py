"""The environment stage."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from lithoflow.engine.declaration import Skip, TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Depths, Well
from lithoflow.parameters.values import Auto
from lithoflow.science import water
from lithoflow.science.estimates import Estimate
from lithoflow.storage.columns import TEXT, Column
from lithoflow.tasks.preparation import borehole_inputs
from lithoflow.tasks.preparation.environment import charts, corrections
from lithoflow.tasks.preparation.environment.conditions import Conditions
from lithoflow.tasks.preparation.environment.settings import (
    MUD_CURVES,
    MUD_RESISTIVITIES,
    EnvironmentSettings,
)

_CORRECTIONS = {
    "CURVE": Column(TEXT, "Log"),
    "UNIT": Column(TEXT, "Unit of the changes"),
    "SAMPLES": Column("count", "Samples that were changed"),
    "MEDIAN_CHANGE": Column("", "Median of corrected less uncorrected, over those samples"),
    "LARGEST_CHANGE": Column("", "The change furthest from zero"),
}


class Environment(WellStage[EnvironmentSettings]):
    """Gives mud and water properties at depth, and corrects logs for the borehole and invasion."""

    name = "environment"
    order = 28
    settings = EnvironmentSettings
    prepares = True
    outputs = {
        "MUD_WEIGHT": Column("lb/gal", "Mud weight"),
        "MUDCAKE": Column("in", "Mudcake thickness"),
        "RM": Column("ohm.m", "Mud resistivity at formation temperature"),
        "RMF": Column("ohm.m", "Mud filtrate resistivity at formation temperature"),
        "RMC": Column("ohm.m", "Mudcake resistivity at formation temperature"),
        "SALINITY": Column("ppm", "NaCl-equivalent salinity of the formation water"),
        "RW_SP": Column("ohm.m", "Water resistivity from the SP, at formation temperature"),
    }
    tables = {
        "corrections": TableKind(
            "How much environmental correction changed each log.", _CORRECTIONS
        )
    }

    def uses(self, settings: EnvironmentSettings) -> Iterable[str]:
        yield from ("bit_size", "mud_weight", "filtrate_factor", "ssp", "charts", "ions")
        yield from (key + suffix for key in MUD_RESISTIVITIES for suffix in ("", "_temperature"))
        yield "multipliers" if settings.ions else "salinity"
        yield from corrections.keys(settings)

    def optional(self, settings: EnvironmentSettings) -> Iterable[str]:
        yield from ("CALI", "TEMP", *borehole_inputs.BIT_SIZE_SOURCES, *corrections.read(settings))
        if "pressure" in settings.neutron:
            yield "TVD"
        if isinstance(settings.ssp, Auto):
            yield from ("SP", "GR")
        for chart in settings.charts:
            yield from (name for name in (chart.curve, *chart.curves()) if name not in MUD_CURVES)

    def writes(self, settings: EnvironmentSettings) -> Iterable[str]:
        charted = [chart.curve for chart in settings.charts]
        return [*self.outputs, *self.tables, *corrections.written(settings), *charted]

    def estimate(self, key: str, depths: Depths[EnvironmentSettings]) -> Estimate:
        return water.static_sp(depths["SP"], depths["GR"])

    def compute(self, well: Well[EnvironmentSettings]) -> None:
        for interval in well.intervals():
            _write_conditions(conditions := Conditions(interval))
            logs = corrections.correct(conditions)
            for chart in interval.settings.charts:
                if (name := chart.curve) not in interval:
                    well.note("info", f"there is no {name} for its chart to correct.")
                    continue
                log = logs.get(name, interval[name])
                logs[name] = charts.apply(interval, chart, log, {**well.curves(), **self.outputs})
            for log_name, values in logs.items():
                interval.write(log_name, values)
        if not well.output.curves:
            raise Skip("there are no mud data, and no log to correct")
        well.write_table("corrections", list(_changes(well)))


def _write_conditions(conditions: Conditions) -> None:
    curves = {
        "MUD_WEIGHT": conditions.mud_weight,
        "RM": conditions.rm,
        "RMF": conditions.rmf,
        "RMC": conditions.rmc,
    }
    curves["SALINITY"] = conditions.formation_salinity
    if "CALI" in conditions.interval:
        curves["MUDCAKE"] = conditions.mudcake
    if conditions.settings.ssp is not None:
        curves["RW_SP"] = conditions.rw_from_sp()
    for name, values in curves.items():
        if not np.isnan(values).all():
            conditions.interval.write(name, values)


def _changes(well: Well[EnvironmentSettings]) -> Iterator[dict[str, Any]]:
    for name, column in well.curves().items():
        if name in well.output.curves:
            after, before = well.output.curves[name], well[name]
            change = (after - before)[~np.isclose(after, before, 1e-12, 0) & ~np.isnan(after)]
            sizes = (
                (np.median(change), change[np.abs(change).argmax()]) if len(change) else (0.0, 0.0)
            )
            yield dict(zip(_CORRECTIONS, (name, column.unit, len(change), *sizes), strict=True))
