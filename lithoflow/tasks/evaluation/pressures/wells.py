"""A well's part in pressures: placing its tests, and checking their fluids against its logs."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Well
from lithoflow.errors import counted
from lithoflow.formats.datasets.pressures import pressure_tables, read_tests
from lithoflow.formats.tables.wells import other_wells_error, rows_of_well
from lithoflow.science.arrays import Array
from lithoflow.tasks.evaluation.pressures.settings import PressureSettings
from lithoflow.tasks.evaluation.pressures.tables import AS_READ
from lithoflow.tasks.preparation.zones import WHOLE_WELL

_SAME_DEPTH = 2.0  # m
_CLEARLY_HYDROCARBON, _CLEARLY_WATER = 0.5, 0.9  # SW


class PressureDepths(WellStage[PressureSettings]):
    """Reads a well's formation tests, and gives each its TVDSS and zone."""

    name = "pressure_depths"
    order = 24
    settings = PressureSettings
    on_logs = False
    named = True
    tables = {"placed_tests": TableKind("A well's formation tests.", AS_READ, published=False)}

    def applies(self, settings: PressureSettings) -> bool:
        return bool(settings.tables)

    def uses(self, settings: PressureSettings) -> Iterable[str]:
        return ["tables", "datum_elevation"]

    def optional(self, settings: PressureSettings) -> Iterable[str]:
        return ["DEPTH", "TVD", "TVDSS", "ZONE"]

    def calls_for(self, settings: PressureSettings) -> Iterable[str]:
        return ["fluid_limits"]

    def compute(self, well: Well[PressureSettings]) -> None:
        tests = []
        for file in well.settings.tables:
            tables = pressure_tables(well.open(file), file.options())
            parts, _ = rows_of_well(tables, well.names)
            if not parts:
                raise other_wells_error(tables, well.names)
            tests += [test for part in parts for test in read_tests(part, well.depth_unit)]
            well.pass_on(tables[0].notes)
        table: dict[str, Any] = {key: [test[key] for test in tests] for key in (*AS_READ, "TVD")}
        md, tvd, tvdss = (np.array(table[key], float) for key in ("MD", "TVD", "TVDSS"))
        table["TVDSS"] = tvdss = _subsea(well, md, tvd, tvdss)
        if "ZONE" in well:
            md = np.where(np.isnan(md), _along_hole(well, tvdss), md)
            zones = zip(_nearest(well, "ZONE", md), table["ZONE"], strict=True)
            table["ZONE"] = [ours or theirs for ours, theirs in zones]
        well.write_table("placed_tests", {key: table[key] for key in AS_READ})


class PressureCheck(WellStage[PressureSettings]):
    """Warns where a well's logs contradict the fluids or the level that its pressures imply."""

    name = "pressure_check"
    order = 112
    settings = PressureSettings
    named = True

    def applies(self, settings: PressureSettings) -> bool:
        return bool(settings.tables)

    def uses(self, settings: PressureSettings) -> Iterable[str]:
        return ()

    def optional(self, settings: PressureSettings) -> Iterable[str]:
        return ["pressure_tests", "contacts", "fluid_limits", "SW", "TVDSS"]

    def compute(self, well: Well[PressureSettings]) -> None:
        if (tests := well.table("pressure_tests")) is None:
            return
        md = np.where(np.isnan(tests["MD"]), _along_hole(well, tests["TVDSS"]), tests["MD"])
        sw = np.array(_nearest(well, "SW", md), float)
        ours = (tests["WELL"] == well.names[0]) & ~np.isnan(sw)
        for group, fluid in dict(
            zip(tests["GROUP"][ours], tests["FLUID"][ours], strict=True)
        ).items():
            if not fluid:
                continue
            typical = np.median(sw[rows := ours & (tests["GROUP"] == group)])
            if typical < _CLEARLY_HYDROCARBON if fluid == "water" else typical > _CLEARLY_WATER:
                well.note(
                    "warning",
                    f"the pressures of '{group}' imply {fluid}, but SW is {typical:.2f} at its "
                    f"{counted(rows.sum(), 'test')}. The line may span a step, or SW is wrong.",
                )
        _check_levels(well, set(tests["GROUP"][tests["WELL"] == well.names[0]]))


def _check_levels(well: Well[PressureSettings], groups: set[str]) -> None:
    """One column of hydrocarbon cannot reach below its free water level."""
    contacts, limits = well.table("contacts"), well.table("fluid_limits")
    if contacts is None or limits is None:
        return
    keys = ("KIND", "UPPER_GROUP", "ZONE", "TVDSS", "TVDSS_HIGH")
    for kind, group, zone, level, deepest in zip(*(contacts[key] for key in keys), strict=True):
        column = (limits["ZONE"] == (zone or WHOLE_WELL)) & (limits["WATER_ABOVE"] == 0)
        lowest = limits["OIL_DOWN_TO"][column].max(initial=-np.inf)
        if kind == "free_water_level" and group in groups and lowest > deepest + _SAME_DEPTH:
            well.note(
                "warning",
                f"the logs show hydrocarbon down to {lowest:.1f} m TVDSS, below the free water "
                f"level of '{group}' at {level:.1f} m. Suspect depletion, an oil rim, or SW.",
            )


def _subsea(well: Well[PressureSettings], md: Array, tvd: Array, stated: Array) -> Array:
    """The table's own TVDSS; or else its TVD less the datum; or else that of the well's path."""
    datum, of_path = well.settings.datum_elevation, np.full(len(md), np.nan)
    if "TVDSS" in well:
        datum = float(np.nanmedian(well["TVD"] - well["TVDSS"]))
        of_path = np.interp(md, well["DEPTH"], well["TVDSS"], np.nan, np.nan)
    stated = np.where(np.isnan(stated), tvd - (np.nan if datum is None else datum), stated)
    if (apart := np.nan_to_num(np.abs(stated - of_path))).max(initial=0) > _SAME_DEPTH:
        well.note(
            "warning",
            f"the tests' own vertical depths, which are used, are up to {apart.max():.1f} m from "
            "those of the logs, so contacts do not match the logs. Check the survey and the datum.",
        )
    if (np.isnan(stated) & ~np.isnan(of_path)).any() and np.allclose(well["TVD"], well["DEPTH"]):
        text = "the tests are on measured depth, and the well is taken as vertical"
        well.note("assumed", f"{text}. If it is not, densities are too low and contacts too deep.")
    return np.where(np.isnan(stated), of_path, stated)


def _along_hole(well: Well[PressureSettings], tvdss: Array) -> Array:
    """Measured depth, unless the well climbs and so may pass a level twice."""
    if "TVDSS" not in well or not (np.diff(well["TVDSS"]) >= 0).all():
        return np.full(len(tvdss), np.nan)
    return np.asarray(np.interp(tvdss, well["TVDSS"], well["DEPTH"], np.nan, np.nan))


def _nearest(well: Well[PressureSettings], curve: str, md: Array) -> list[Any]:
    rows = np.interp(md, well["DEPTH"], np.arange(well.size), np.nan, np.nan)
    return [None if np.isnan(row) else well[curve][round(row)] for row in rows]
