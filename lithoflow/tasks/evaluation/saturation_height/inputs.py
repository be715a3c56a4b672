"""What a function reads along a well, and the coefficients and levels that are not fitted."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lithoflow.engine.declaration import Skip
from lithoflow.engine.well import Interval
from lithoflow.errors import Level, counted, listed
from lithoflow.formats import units
from lithoflow.formats.names import zone_key
from lithoflow.parameters.formulas import Formula
from lithoflow.science import saturation_height
from lithoflow.science.arrays import Mask
from lithoflow.science.estimates import Estimate
from lithoflow.science.height_fits import Function, Rock
from lithoflow.tasks.evaluation.estimates.zones import rows_of
from lithoflow.tasks.evaluation.saturation_height.settings import PRESSURES, HeightSettings
from lithoflow.tasks.preparation import screening
from lithoflow.tasks.preparation.zones import WHOLE_WELL

_REJECTED = [screening.REJECTED[log] for log in ("RT", "RHOB", "DPHI_LOG")]
SCREENING = (*screening.ROCKS.values(), *_REJECTED)


class Part(Interval[HeightSettings]):
    """The depths of an interval that are in one zone."""

    def __init__(self, interval: Interval[HeightSettings], rows: Mask) -> None:
        super().__init__(interval.well, rows, interval.zone_lith, interval.settings)
        self.mask = rows
        self.zone: str | None = self["ZONE"][0]

    @property
    def group(self) -> str:
        """The name of the fit that it takes part in."""
        return self.settings.group or self.zone or WHOLE_WELL

    def note(
        self, level: Level, text: str, code: str | None = None, at_stake: float | None = None
    ) -> None:
        self.well.note(level, f"in {self.zone}, {text}" if self.zone else text, code, at_stake)


def curves_needed(settings: HeightSettings) -> Iterator[str]:
    """Those without which there is no function."""
    yield from ("TVDSS", "PHIE")
    if settings.porosity == "total":
        yield "PHIT"
    if settings.method == "leverett":
        yield "PERM"


def tables_read(settings: HeightSettings) -> Iterator[str]:
    """Those of the pressures and the plugs."""
    if settings.free_water_level == PRESSURES:
        yield from ("contacts", "pressure_groups")
    if settings.function == "plugs":
        yield "leverett_fits"


def parts(interval: Interval[HeightSettings]) -> Iterator[Part]:
    """An interval, zone by zone."""
    well, inside = interval.well, np.zeros(interval.well.size, bool)
    inside[interval.rows] = True
    for zone in dict.fromkeys(interval["ZONE"].tolist()):
        yield Part(interval, inside & (well["ZONE"] == zone))


def is_reservoir(part: Interval[HeightSettings]) -> Mask:
    """Net rock whose log saturation can be believed."""
    rejected = np.any([part[name] > 0 for name in _REJECTED], axis=0)
    believed = ~(rejected | screening.is_screened_rock(part) | np.isnan(part["SW"]))
    return np.asarray(believed & (part.evaluate(part.settings.net) == 1))


def rock_of(interval: Part, level: float) -> Rock:
    """The curves that a function reads."""
    settings, blank = interval.settings, np.full(len(interval), np.nan)
    porosity = interval["PHIT" if settings.porosity == "total" else "PHIE"]
    j = blank
    if vars(settings).get("sigma_cos_theta") and vars(settings).get("density_contrast"):
        contrast, tension = interval.value("density_contrast"), interval.value("sigma_cos_theta")
        pressure = saturation_height.capillary_pressure(1.0, density_contrast=contrast)
        j = saturation_height.leverett_j(
            pressure, interval["PERM"], porosity, sigma_cos_theta=tension
        )
    return Rock(interval["TVDSS"], np.full(len(interval), level), porosity, interval["PHIE"], j)


def given_function(interval: Part) -> Function | None:
    """That of the project file or of the plugs, for heights in metres. Raises Skip."""
    settings = interval.settings
    if settings.function == "plugs":
        return function_of(fit_to_plugs(interval))
    if settings.a is None:
        return None
    a, b = interval.value("a"), interval.value("b")
    if settings.method == "cuddy":
        return Function(a * units.convert(1.0, "m", settings.height_unit or "m") ** b, b)
    if not isinstance(settings.swirr, Formula):
        return Function(a, b, interval.value("swirr"))
    # A formula in log10(PERM) passes 0 in the best rock and 1 in the worst.
    swirr = interval.well.adjusted("swirr", interval.evaluate(settings.swirr), interval)
    if 2 < np.fmin.reduce(swirr) < np.inf:  # in percent
        raise Skip("the formula for swirr is over 1 at every depth. It must give a fraction")
    return Function(np.where(np.isnan(swirr), np.nan, a), b, interval.clip("swirr", swirr, 0, 1))


def level_of_pressures(part: Part) -> Estimate:
    """The free water level that the pressures give a zone. Raises Skip."""
    found = [r for r in rows_of(part.well.table("contacts")) if r["KIND"] == "free_water_level"]
    zone = zone_key(part.zone or "")
    own = [row for row in found if zone_key(row["ZONE"] or "") == zone]
    if len(own or found) != 1:
        cause = f"the pressures give {counted(len(own or found), 'free water level')}"
        raise Skip(f"{cause}. See the table contacts, and set `free_water_level` to a TVDSS")
    (row,) = own or found
    doubt = row["DOUBT"] or ("it is an extrapolation" if row["EXTRAPOLATED"] == 1 else None)
    if not own and row["ZONE"] not in (None, WHOLE_WELL):
        doubt = doubt or f"the tests are of {row['ZONE']}, which may be another reservoir"
    groups = rows_of(part.well.table("pressure_groups"))
    placed = {each["UPPER_GROUP"] for each in found}
    if others := [g for g in groups if g["FLUID"] == row["FLUID"] and g["GROUP"] not in placed]:
        wells = listed(list(dict.fromkeys(group["WELLS"] for group in others)))
        doubt = doubt or f"the {row['FLUID']} of {wells} is in another compartment, with no level"
    return Estimate(row["TVDSS"], 0, doubt, row["TVDSS_LOW"], row["TVDSS_HIGH"], "the pressures")


def function_of(fit: dict[str, Any]) -> Function:
    """The coefficients in a row of height_fits or leverett_fits."""
    return Function(fit["A"], fit["B"], fit["SWIRR"])


def fit_to_plugs(interval: Part) -> dict[str, Any]:
    """The row of leverett_fits that is asked for. Raises Skip."""
    rows = rows_of(interval.well.table("leverett_fits"))
    fits = {row["ROCK_TYPE"]: row for row in rows if not np.isnan(row["A"])}
    if not fits:
        raise Skip("no Leverett function was fitted to plugs. Give the project `capillary:`")
    name = interval.settings.rock_type or (next(iter(fits)) if len(fits) == 1 else None)
    if name not in fits:
        raise Skip(f"set `rock_type` to one of the plugs': {listed(list(map(str, fits)), 12)}")
    return fits[name]
