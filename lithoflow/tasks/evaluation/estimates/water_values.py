"""A zone's Rw in one well: from its own water leg, its header, or borrowed."""

from math import isnan, nan
from typing import Any, NamedTuple

import numpy as np

from lithoflow.engine.remembering import remembered
from lithoflow.engine.well import Well
from lithoflow.formats.logs.channels import Header
from lithoflow.formats.logs.header_values import stated
from lithoflow.parameters.sections import Section
from lithoflow.science import water
from lithoflow.science.arrays import Array
from lithoflow.science.estimates import Estimate
from lithoflow.science.water_legs import LEAST_LEG, SAME_WATER, SURELY_WATER
from lithoflow.storage.columns import Table
from lithoflow.tasks.evaluation.estimates import zones
from lithoflow.tasks.evaluation.estimates.rock_values import zone_key
from lithoflow.tasks.evaluation.estimates.settings import is_field_wide
from lithoflow.tasks.evaluation.estimates.zones import Row
from lithoflow.tasks.preparation.log_header import header_of

STANDARD_TEMPERATURE = 20.0  # degC
NEAR = 300.0  # m of vertical depth, within which zones are taken to share their water
FRESH_TO_SHALE = 3.0  # RT of sand with fresh water over that of shale, at most

_OWN_ERROR = 1.25  # a factor, as 12 % of error in porosity gives
_BORROWED_ERROR = 1.4
_FAR_ERROR = 2.5
_FRESHER = 6.0  # the most by which a neighbouring water is taken to differ
_METEORIC = 1000.0  # m of vertical depth, down to which rain water commonly reaches
_SHALE_TO_BRINE = 4.0  # RT of shale over that of sand with brine
_UNKNOWN_ERROR = 10.0


class Water(NamedTuple):
    """Rw at 20 degC, for a = 1 and m = 2."""

    rw: Estimate
    porosity: float = nan
    """Of the rock that it was found in; NaN if it was measured."""

    def factor(self, *, a: float, m: float) -> float:
        """By which Rw changes if that rock is to be wet under another a and m."""
        return 1.0 if isnan(self.porosity) else self.porosity ** (m - 2) / a

    def restated(self, *, a: float, m: float, temperature: float) -> Estimate:
        """The Rw with which that rock is still wet under another a and m, at a temperature."""
        factor = self.factor(a=a, m=m) * float(
            water.arps(1.0, from_temperature=STANDARD_TEMPERATURE, to_temperature=temperature)
        )
        rw = self.rw
        return rw._replace(value=rw.value * factor, low=rw.low * factor, high=rw.high * factor)


def reads(settings: Section) -> list[str]:
    """What a stage must read to ask for a part's water."""
    tables = ["rock_samples", "water_samples", "header"]
    return [*tables, "field_water"] if is_field_wide(settings) else tables


def of_part(well: Well[Any], name: str) -> Water:
    """The water of one part of a well."""
    return _water_of(well).of(name)


def of_parts(well: Well[Any], names: list[str], *, a: float, m: float) -> Array:
    """The Rw of some parts, at the standard temperature."""
    waters = map(_water_of(well).of, names)
    return np.array([each.rw.value * each.factor(a=a, m=m) for each in waters])


class _WellWater:
    """A well's wettest rocks beside the field's table."""

    def __init__(
        self, rocks: Table | None, levels: Table | None, field: Table | None, header: Table | None
    ) -> None:
        self.parts, self.levels = zones.parts_of(rocks), zones.parts_of(levels)
        rows = zones.rows_of(field)
        self.zones = {zone_key(row["ZONE"]): row for row in rows if row["ZONE"]}
        self.bands = [row for row in rows if not row["ZONE"]]
        self.measured = _from_header(header_of(header))
        self._found: dict[str, Water] = {}

    def of(self, name: str) -> Water:
        if name not in self._found:
            self._found[name] = self._find(name)
        return self._found[name]

    def _find(self, name: str) -> Water:
        if (part := self.parts.get(name)) is None:
            return Water(Estimate(nan, 0, "the section estimates is off"))
        own = self.levels.get(name)
        tvd = own["TVD"] if own else part["TVD"]
        field = self._pool(part, tvd)
        nearby = self._nearby(tvd, field)
        if own and self._is_water(own, field, nearby):
            found = _from_leg(own, "this well's water leg", _OWN_ERROR)
            if self._is_unconfirmed(own, field):
                return _or_oil(found, own)
            return found if field and field["VARIES"] else _or_fresher_above(found, own)
        found = self._borrowed(own, tvd, field, nearby)
        return _or_fresher(found, own, field) if own else found

    def _is_unconfirmed(self, own: Row, field: Row | None) -> bool:
        """Whether only its likeness to the shale says that a leg is wet."""
        if field and (field["IS_SURE"] or field["VARIES"]):
            return False
        is_sure = any(level["IS_SURE"] for level in self.levels.values())
        return bool(not is_sure and own["TO_SHALE"] > 1)

    def _pool(self, part: Row, tvd: float) -> Row | None:
        """The field's water in this zone, or else at the nearest depth that has any."""
        if part["ZONE"] == part["PART"] and (row := self.zones.get(zone_key(part["ZONE"]))):
            return row
        return min(self.bands, key=lambda b: (not b["IS_WET"], abs(b["TVD"] - tvd)), default=None)

    def _nearby(self, tvd: float, field: Row | None) -> Row | None:
        """This well's lowest water leg near a depth, if the field does not gainsay it."""
        legs = [
            leg
            for leg in self.levels.values()
            if leg["IS_WET"] and leg["THICKNESS"] >= LEAST_LEG and abs(leg["TVD"] - tvd) <= NEAR
            if _is_far(field, tvd) or leg["RWA"] <= _limit(field)
        ]
        return min(legs, key=lambda leg: leg["RWA"], default=None)

    def _is_water(self, own: Row, field: Row | None, nearby: Row | None) -> bool:
        if field is None or _is_far(field, own["TVD"]):
            lowest = nearby["RWA"] if nearby else own["RWA"]
            return bool(own["IS_WET"] and own["RWA"] <= SAME_WATER * lowest)
        if field["VARIES"]:
            may_be_wet = own["IS_WET"] or own["TO_SHALE"] <= FRESH_TO_SHALE
            return bool(own["RWA"] <= (_limit(field) if may_be_wet else field["RW"]))
        is_sound = own["THICKNESS"] >= LEAST_LEG and not _is_low_by_sonic(own, field["RW"])
        return bool(field["IS_WET"] and is_sound and own["RWA"] <= SURELY_WATER * field["RW"])

    def _borrowed(self, own: Row | None, tvd: float, field: Row | None, near: Row | None) -> Water:
        # No rock has an Rwa below its water's, so a header that says so holds a default.
        lowest = min((level["RWA"] for level in self.levels.values()), default=np.inf)
        if self.measured and self.measured.rw.value <= SAME_WATER * lowest:
            return self.measured
        if near and (field is None or _is_far(field, tvd)):
            return _from_leg(near, f"this well's water leg in {near['PART']}", _BORROWED_ERROR)
        if near and field and field["VARIES"] and near["RWA"] > field["RW"]:
            found = _from_leg(near, f"this well's water leg in {near['PART']}", _FAR_ERROR)
            return _doubted(found, "no water leg in this zone, and the field's water varies")
        if field and field["IS_WET"]:
            return _from_field(field, tvd)
        wet = [level for level in self.levels.values() if level["IS_WET"]]
        if far := min(wet, key=lambda level: abs(level["TVD"] - tvd), default=None):
            found = _from_leg(far, f"this well's water leg in {far['PART']}", _FAR_ERROR)
            return _doubted(found, _too_far(far["TVD"], tvd))
        return self._without_water(tvd, field)

    def _without_water(self, tvd: float, field: Row | None) -> Water:
        """The lowest Rwa, which gives the least pay. Wet rock seldom resists more than shale."""
        levels = sorted(self.levels.values(), key=lambda level: level["RWA"])
        level = next(
            (x for x in levels if abs(x["TVD"] - tvd) <= NEAR), levels[0] if levels else {}
        )
        if field and not level.get("RWA", np.inf) <= field["RW"] * _OWN_ERROR:
            rw, porosity, source = field["RW"], field["POROSITY"], f"lowest Rwa in {field['WELLS']}"
        elif level:
            rw, porosity, source = level["RWA"], level["POROSITY"], "this well's lowest Rwa"
        else:
            return Water(Estimate(nan, 0, "no well has clean, porous rock with a resistivity"))
        to_shale = level.get("TO_SHALE", nan)
        low = (
            rw / _UNKNOWN_ERROR
            if isnan(to_shale)
            else min(level["RWA"] / to_shale, rw) / _SHALE_TO_BRINE
        )
        doubt = "no water leg: the rock of least Rwa may hold hydrocarbon, which is then missed"
        return Water(Estimate(rw, level.get("SAMPLES", 0), doubt, low, rw, source), porosity)


_from_tables = remembered(_WellWater)


def _water_of(well: Well[Any]) -> _WellWater:
    pooled = any(is_field_wide(interval.settings) for interval in well.intervals())
    own = well.table("rock_samples"), well.table("water_samples")
    return _from_tables(*own, well.table("field_water") if pooled else None, well.table("header"))


def _is_far(field: Row | None, tvd: float) -> bool:
    return field is None or abs(field["TVD"] - tvd) > NEAR


def _is_low_by_sonic(leg: Row, rw: float) -> bool:
    """Whether a leg's Rwa is below the field's water, and rests on the weaker log."""
    return bool(leg["BY_SONIC"] and leg["RWA"] * _OWN_ERROR < rw)


def _limit(field: Any) -> float:
    """The highest Rwa that is still this water."""
    return float(SAME_WATER * field["RW_HIGH" if field["VARIES"] else "RW"])


def _from_leg(leg: Row, source: str, error: float) -> Water:
    rw = leg["RWA"]
    found = Estimate(rw, leg["SAMPLES"], None, rw / error, rw * error, source)
    return Water(found, leg["POROSITY"])


def _from_field(field: Row, tvd: float) -> Water:
    rw, is_far = field["RW"], _is_far(field, tvd)
    error = _FAR_ERROR if is_far else _BORROWED_ERROR
    low, high = min(field["RW_LOW"], rw / error), max(field["RW_HIGH"], rw * error)
    place = f"in {field['ZONE']}" if field["ZONE"] else f"near {field['TVD']:.0f} m TVD"
    source = f"borrowed from the water legs {place} of {field['WELLS']}"
    doubt = _too_far(field["TVD"], tvd) if is_far else None
    if field["VARIES"]:
        doubt = f"no water leg here, and in other wells Rw varies by a factor of {high / low:.0f}"
    return Water(Estimate(rw, 0, doubt, low, high, source), field["POROSITY"])


def _or_fresher(found: Water, own: Row, field: Row | None) -> Water:
    """Hold a borrowed Rw to what the part's own rock allows, and allow that this may be water."""
    rw, rwa = found.rw, own["RWA"]
    if own["THICKNESS"] < LEAST_LEG or isnan(found.porosity) or _is_low_by_sonic(own, rw.value):
        return found
    if rwa * _OWN_ERROR < rw.value:
        return _doubted(_from_leg(own, "this well's lowest Rwa", _BORROWED_ERROR), rw.doubt)
    is_of_this_zone = field is not None and field["ZONE"] is not None
    may_be_water = (
        rwa <= _FRESHER * rw.value
        or _may_be_fresh(own["TVD"], own["TO_SHALE"])
        or (rw.doubt is not None and _is_far(field, own["TVD"]))
    )
    if is_of_this_zone or rwa <= rw.high or not may_be_water:
        return found
    doubt = rw.doubt
    if rwa > SAME_WATER * rw.value:
        doubt = doubt or (
            f"no well has water in this zone. Its wettest rock has {rwa / rw.value:.1f} times the "
            "Rwa of the water nearby: hydrocarbon, as is taken, or fresher water, or a higher m"
        )
    return found._replace(rw=rw._replace(high=rwa, doubt=doubt))


def _or_fresher_above(found: Water, own: Row) -> Water:
    """Without tops, one part may hold two aquifers, and the upper is often the fresher."""
    rw, rwa = found.rw, own["UPPER_RWA"]
    if not (rwa > SAME_WATER * rw.value and _may_be_fresh(own["TVD"], own["UPPER_TO_SHALE"])):
        return found
    doubt = (
        f"rock above a shale has {rwa / rw.value:.1f} times the Rwa of the water below: "
        "hydrocarbon, as is taken, or fresher water. If so, give that rock a top"
    )
    return found._replace(rw=rw._replace(high=rwa, doubt=doubt))


def _or_oil(found: Water, own: Row) -> Water:
    """Allow that a leg is pay of low resistivity, in a saltier water."""
    doubt = "the rock taken for wet resists more than the shale, and no contact shows it is water"
    low = own["RWA"] / own["TO_SHALE"] / _SHALE_TO_BRINE
    return found._replace(rw=found.rw._replace(low=low, doubt=doubt))


def _may_be_fresh(tvd: float, to_shale: float) -> bool:
    """Whether resistive rock could hold fresh water, however salty the water nearby."""
    return tvd < _METEORIC or to_shale <= FRESH_TO_SHALE


def _doubted(found: Water, doubt: str | None) -> Water:
    return found._replace(rw=found.rw._replace(doubt=doubt))


def _too_far(there: float, here: float) -> str:
    side = "higher" if there < here else "deeper"
    return f"the nearest water leg is {abs(there - here):.0f} m {side}, and may be another water"


def _from_header(header: Header) -> Water | None:
    """A salinity, or an Rw with its temperature. One without is most often a program's default."""
    if (rw := stated(header, "rw")) and (at := stated(header, "rw_temperature")):
        found = water.arps(rw.value, from_temperature=at.value, to_temperature=STANDARD_TEMPERATURE)
        source = f"the header's {rw.source} at {at.source}"
    elif salinity := stated(header, "salinity"):
        found = water.rw_from_salinity(salinity.value, temperature=STANDARD_TEMPERATURE)
        source = f"the header's {salinity.source}"
    else:
        return None
    value = float(found)
    return Water(Estimate(value, 0, None, value / _OWN_ERROR, value * _OWN_ERROR, source))
