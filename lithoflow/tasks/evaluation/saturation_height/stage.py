"""The stage that gives a well its saturation from height."""

from collections.abc import Iterable
from typing import Any, cast

import numpy as np

from lithoflow.engine.declaration import Skip
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Depths, Well
from lithoflow.errors import Code, InputError
from lithoflow.formats.names import zone_key
from lithoflow.parameters.values import Auto
from lithoflow.science.arrays import Array
from lithoflow.science.estimates import Estimate
from lithoflow.science.height_fits import SEARCHED, Function
from lithoflow.storage.columns import Column
from lithoflow.tasks.evaluation.estimates.zones import rows_of
from lithoflow.tasks.evaluation.saturation_height import inputs
from lithoflow.tasks.evaluation.saturation_height.extract import function_asked
from lithoflow.tasks.evaluation.saturation_height.fit import FITS
from lithoflow.tasks.evaluation.saturation_height.settings import PRESSURES, HeightSettings

_FAR = 1500.0  # m; few columns are taller
_POOR_FIT = 0.15  # rms in saturation, of a function to its plugs
_NOTABLE_SHARE = 0.1
_LEVEL = "free_water_level"


class SaturationHeight(WellStage[HeightSettings]):
    """Computes water saturation from the height above the free water level."""

    name = "saturation_height"
    order = 85
    settings = HeightSettings
    outputs = {
        "SW_HEIGHT": Column("fraction", "Water saturation of the effective porosity, from height"),
        "FWL_HEIGHT": Column("m", "Height above the free water level"),
    }

    def uses(self, settings: HeightSettings) -> Iterable[str]:
        return [*settings.keys_of_function(), "sw_shift", "vertical"]

    def optional(self, settings: HeightSettings) -> Iterable[str]:
        # The curves that it needs are among these, so that the lack of one is a warning.
        yield from ("ZONE", "TVD", "PERM", "well_path", *inputs.curves_needed(settings))
        yield from inputs.tables_read(settings)
        if settings.is_fitted():
            yield FITS

    def estimate(self, key: str, depths: Depths[HeightSettings]) -> Estimate:
        (interval,) = depths.well.intervals_at(depths.rows)
        part = inputs.Part(interval, np.asarray(depths.rows))
        if key == _LEVEL and part.settings.free_water_level == PRESSURES:
            return inputs.level_of_pressures(part)
        if key == _LEVEL:
            return _fitted_level(_fit(part))
        if not part.settings.is_fitted():
            return Estimate(0.0, 0)
        fit = _fit(part)
        error = fit["FIT_RMS" if np.isnan(fit["WELL_ERROR"]) else "WELL_ERROR"]
        return Estimate(0.0, fit["SAMPLES"], None, -error, error, "the fit's error in a well")

    def compute(self, well: Well[HeightSettings]) -> None:
        intervals = [i for i in well.intervals() if i.settings.free_water_level is not None]
        if not intervals:
            text = "there is no SW_HEIGHT, as no zone of this well has a `free_water_level`."
            well.note("warning", f"{text} Give a TVDSS, auto or pressures.")
        for interval in intervals:
            if absent := [c for c in inputs.curves_needed(interval.settings) if c not in well]:
                ways = {"TVDSS": "Give the well its `datum_elevation`."}
                ways["PERM"] = "Set `permeability`, or use `method: cuddy`."
                text = f"there is no SW_HEIGHT, as there is no {absent[0]}."
                interval.note("warning", f"{text} {ways.get(absent[0], '')}".strip())
                continue
            for part in inputs.parts(interval):
                try:
                    _write(part)
                except Skip as refusal:
                    part.note("warning", f"there is no SW_HEIGHT: {refusal}.")
        is_assumed = well.table("well_path") is None and np.array_equal(well["TVD"], well["DEPTH"])
        if well.output.curves and is_assumed and not intervals[0].settings.vertical:
            text = (
                "there is no survey, so SW_HEIGHT takes the well as vertical. If it is not, its "
                "heights are too small. Give it a `survey`, or set `vertical: true`."
            )
            well.note("warning", text, Code.NO_WELL_PATH)


def _write(part: inputs.Part) -> None:
    function = _function(part)
    level = _value(part, _LEVEL)
    rock = inputs.rock_of(part, level)
    _check_level(part, level)
    sw = np.where(rock.tvdss >= level, 1.0, rock.saturation(function))
    if part.settings.porosity == "total":
        _check_room(part, sw)
    sw += np.where(sw < 1, _value(part, "sw_shift"), 0)
    part.write("SW_HEIGHT", part.clip("SW_HEIGHT", sw, 0, 1))
    part.write("FWL_HEIGHT", level - rock.tvdss)


def _function(part: inputs.Part) -> Function:
    """The function in force. One that is fitted is noted, since the parameters do not show it."""
    source = part.settings.function
    if source == "given":
        return cast(Function, inputs.given_function(part))
    fit = _fit(part) if source == "logs" else inputs.fit_to_plugs(part)
    function = inputs.function_of(fit)
    known = (f"{key} {value:g}" for key, value in function._asdict().items() if not np.isnan(value))
    part.note("assumed", f"the function fitted to the {source} has {', '.join(known)}.")
    if source == "plugs" and fit["RMS"] > _POOR_FIT:
        text = (
            f"SW_HEIGHT is from a function that misses its own plugs by {fit['RMS']:.2f} rms, "
            "which the low and the high case leave out. Set `rock_type` by zone or lithology."
        )
        part.note("warning", text)
    return function


def _value(part: inputs.Part, key: str) -> float:
    """A number as given, or as an estimate, whose span then enters the low and the high case."""
    well, value = part.well, getattr(part.settings, key)
    if not isinstance(value, float):
        value = well.estimated(key, Auto(part.zone, part.zone_lith.lithology), part.mask)
        if np.isnan(value):
            raise Skip(f"{key} could not be found")
        if key == _LEVEL and well.output.estimates:  # a replay makes none
            made = well.output.estimates[-1]
            text = f"the free water level is {value:.1f} m TVDSS, from {made['source']}"
            if made["doubt"]:
                part.note(
                    "warning", f"{text}, but {made['doubt'].rstrip('.')}.", Code.DOUBTFUL_ESTIMATE
                )
            else:
                part.note("assumed", f"{text}.")
    return float(well.adjusted(key, value, part))


def _fit(part: inputs.Part) -> dict[str, Any]:
    wanted = zone_key(part.group), function_asked(part.settings)
    for row in rows_of(part.well.table(FITS)):
        if (zone_key(row["GROUP"]), row["FUNCTION"]) == wanted:
            return row
    raise Skip(
        "the wells have too little net rock with hydrocarbon above the level for a fit. Check "
        "`where` and `leave_out`, or give the zone the `group` of one that has some"
    )


def _fitted_level(fit: dict[str, Any]) -> Estimate:
    level, low, high, doubt = fit["LEVEL"], fit["LEVEL_LOW"], fit["LEVEL_HIGH"], None
    if np.isnan(high):
        high = level + SEARCHED
        doubt = "the wells do not constrain it, and show only that it is at least that deep"
    elif np.isnan(low):
        low = level - SEARCHED
        doubt = "the wells do not constrain it, as all are wet: it is at most that deep"
    return Estimate(level, fit["SAMPLES"], doubt, low, high, "a fit to the logs")


def _check_room(part: inputs.Part, sw: Array) -> None:
    """Catch a function of total porosity that leaves less water than the shale holds."""
    reservoir = (part["PHIE"] > part["PHIT"] / 2) & (sw < 1)
    if (overfull := np.sum(reservoir & (sw < 0))) > _NOTABLE_SHARE * reservoir.sum():
        text = (
            f"SW_HEIGHT is 0 at {overfull:,} depths, where the function gives more hydrocarbon "
            "than PHIE can hold. If it has no clay-bound water, as with mercury, set "
            "`porosity: effective`."
        )
        part.note("warning", text)


def _check_level(part: inputs.Part, level: float) -> None:
    """Catch a level of the wrong sign or unit."""
    depth = part["TVDSS"]
    away, mirrored = (np.fmin.reduce(np.abs(depth - each)) for each in (level, -level))
    where = f"the free water level, {level:g} m TVDSS, is {away:,.0f} m from this rock"
    if away > _FAR / 10 and mirrored < away / 3:
        text = f"{where}. Depths below sea level are positive: did you mean the other sign?"
        if away > _FAR:
            raise InputError(text)
        part.note("warning", text)
    elif away > _FAR:
        part.note("warning", f"{where}. Check its unit, and the zones that it is set for.")
