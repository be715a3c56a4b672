"""A zone's matrix and gamma-ray limits in one well, from its own evidence and the field's."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache
from math import isnan, nan
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from lithoflow.engine.well import Depths, Well
from lithoflow.formats import names
from lithoflow.science import rock_types
from lithoflow.science.estimates import Estimate
from lithoflow.tasks.evaluation.estimates import zones
from lithoflow.tasks.evaluation.estimates.settings import is_field_wide
from lithoflow.tasks.evaluation.estimates.zones import Row

_LEAST_THICKNESS = 3.0  # m
_AS_CLEAN = 0.1  # of the span from clean rock to shale
_SHALIER = 0.25  # likewise
_CLEAN_ERROR = 0.06  # likewise
_SHALE_ERROR = 0.15  # of gr_shale
_GR_ROUNDING = 1.25  # gAPI; the pull that the rounding of the field's value alone can give
_NOTHING: Row = {"MATRIX": None, "AGREED": 0, "GR_CLEAN": nan, "GR_SHALE": nan}
_NO_SAMPLES: Row = _NOTHING | {"ZONE": None, "SAMPLES": 0}
_NO_SAMPLES |= {"HAS_DENSITY": True, "IS_DENSE": False, "LIKE_DOLOMITE": False}

zone_key = cache(names.zone_key)


class Verdict(NamedTuple):
    """A part's matrix."""

    matrix: str
    other: str
    """The matrix that it could be instead; the same if that is sure."""
    source: str
    samples: int
    doubt: str | None = None
    has_density: bool = True
    """Whether most of the part has a density log."""


def clean_parts(parts: list[Row], matrix_of: Callable[[Row], str | None]) -> list[Row]:
    """The parts of a well whose lowest gamma ray is that of clean rock.

    Either neutron and density say so, or it is as low as any of its kind: sand, or carbonate.
    """
    logged = [part for part in parts if part["THICKNESS"] >= _LEAST_THICKNESS]
    kinds = [matrix_of(part) in ("limestone", "dolomite") for part in logged]
    clean = []
    for part, kind in zip(logged, kinds, strict=True):
        lowest = min(p["GR_LOW"] for p, other in zip(logged, kinds, strict=True) if other == kind)
        span = max(part["WELL_HIGH"], rock_types.USUAL_SHALE) - lowest
        as_low = part["GR_LOW"] <= lowest + _AS_CLEAN * span
        if part["IS_CLEAN"] or (as_low and lowest < rock_types.SHALY_GR):
            clean.append(part)
    return clean


def thickest_matrix(parts: list[Row]) -> str | None:
    """The matrix of most of the rock that shows one."""
    metres: dict[str, float] = defaultdict(float)
    for part in parts:
        if part["MATRIX"]:
            metres[part["MATRIX"]] += part["THICKNESS"]
    return max(metres, key=lambda matrix: metres[matrix], default=None)


def matrix(depths: Depths[Any]) -> Verdict:
    """The matrix of one part."""
    rock = _rock_of(depths.well)
    part = rock.parts.get(zones.part_name(depths), _NO_SAMPLES)
    verdict = rock.matrix(part)._replace(has_density=bool(part["HAS_DENSITY"]))
    # Shaly, cemented sand reads like dolomite too, and other wells may show that it is that.
    if part["LIKE_DOLOMITE"] and verdict.matrix != "dolomite" and not rock.is_sand_elsewhere(part):
        doubt = "neutron and density part as in dolomite, which would be far more porous"
        return verdict._replace(other="dolomite", doubt=f"{doubt}, or as in marl")
    return verdict


def gamma_ray_limit(key: str, depths: Depths[Any]) -> Estimate:
    """``gr_clean`` or ``gr_shale`` of one part."""
    rock = _rock_of(depths.well)
    if (part := rock.parts.get(zones.part_name(depths))) is None:
        return Estimate(nan, 0, "the section estimates is off")
    found = rock.gr_clean(part) if key == "gr_clean" else rock.gr_shale(part)
    value, low, high = (part["SCALE"] * each for each in (found.value, found.low, found.high))
    return found._replace(value=value, low=low, high=high)


class _WellRock:
    """A well's parts beside the field's table."""

    def __init__(self, well: Well[Any]) -> None:
        self.parts = zones.parts_of(well.table("rock_samples"))
        pooled = any(is_field_wide(interval.settings) for interval in well.intervals())
        rows = zones.rows_of(well.table("field_rock")) if pooled else []
        self.field = {row["ZONE"] and zone_key(row["ZONE"]): row for row in rows}
        self.clean = clean_parts(list(self.parts.values()), lambda part: self.matrix(part).matrix)

    def matrix(self, part: Row) -> Verdict:
        own, samples = part["MATRIX"], part["SAMPLES"]
        field = self._in_field(part)
        is_same_kind = (own == "sandstone") == (field["MATRIX"] == "sandstone")
        if own and (is_same_kind or not field["AGREED"]):
            other = own if is_same_kind else field["MATRIX"] or own
            return Verdict(own, other, f"{own}, by this well's neutron and density", samples)
        if theirs := field["MATRIX"]:
            doubt = own and f"this well's logs read as {own}, and the others' as {theirs}"
            if own == "sandstone":
                doubt = f"{doubt}. Gas, or a density that reads too low, would do that"
            if theirs == "dolomite":  # shaly limestone reads alike, and is far less porous
                source = "limestone, though other wells show dolomite"
                return Verdict("limestone", own or theirs, source, samples, doubt)
            return Verdict(theirs, own or theirs, f"{theirs}, as in other wells", samples, doubt)
        shown = {each["MATRIX"] for each in (*self.parts.values(), *self.field.values())} - {None}
        if shown and "sandstone" not in shown and not self._is_like_sand(part):
            return Verdict("limestone", "sandstone", "limestone, as no zone shows sand", samples)
        if shown:
            other = thickest_matrix(list(self.parts.values())) or "sandstone"
            other = other if other == "sandstone" else "limestone"
            return Verdict("sandstone", other, "sandstone, as it shows no carbonate", samples)
        doubt = "neutron and density do not show the matrix, so sandstone is assumed"
        other = "dolomite" if part["IS_DENSE"] else "limestone"
        return Verdict("sandstone", other, "sandstone, assumed", samples, doubt)

    def gr_shale(self, part: Row) -> Estimate:
        """Between the well's shale and the field's. A tool or mud can shift a whole well."""
        own, field, doubt = part["WELL_HIGH"], self._of_field(part, "GR_SHALE"), None
        if rock_types.has_shale(part["WELL_LOW"], own):
            reach = _SHALE_ERROR * own
            pull = 0 if isnan(field) else min(max((field - own) / 2, -reach), reach)
            value, source = own, "this well's shale"
            if abs(pull) > _GR_ROUNDING:
                value, source = own + pull, "this well's shale, drawn towards the field's"
        elif field > own:
            value, source = field, "other wells' shale, as this one has none"
        else:
            value = max(rock_types.USUAL_SHALE, own + rock_types.LEAST_CONTRAST)
            source, doubt = "a usual shale", f"no shale: the highest GR is about {own:.0f} gAPI"
        error = _SHALE_ERROR * value * (2 if doubt else 1)
        return Estimate(value, part["SAMPLES"], doubt, value - error, value + error, source)

    def gr_clean(self, part: Row) -> Estimate:
        """The part's own clean rock; else the nearest of its kind in the well; else the field's."""
        is_sand = self.matrix(part).matrix == "sandstone"
        alike = [p for p in self.clean if (self.matrix(p).matrix == "sandstone") == is_sand]
        nearest = min(alike or self.clean, key=lambda p: abs(p["TVD"] - part["TVD"]), default=None)
        field, shale, doubt = self._of_field(part, "GR_CLEAN"), self.gr_shale(part).value, None
        if nearest and (
            nearest["IS_CLEAN"] or not nearest["GR_LOW"] > field + _SHALIER * (shale - field)
        ):
            value, source = nearest["GR_LOW"], f"this well's clean rock in {nearest['PART']}"
        elif not isnan(field):
            value, source = field, "other wells' clean rock, as this one has none"
        else:
            lowest = part["WELL_LOW"]
            has_sand = shale - lowest >= 2 * rock_types.LEAST_CONTRAST
            value = lowest if has_sand else min(lowest, rock_types.USUAL_CLEAN)
            source = "this well's lowest GR" if has_sand else "a usual clean rock"
            doubt = f"no clean rock: the lowest GR is about {lowest:.0f} gAPI"
        span = shale - value
        error = _CLEAN_ERROR * span * (4 if doubt else 1)
        # The part's own cleanest rock may be a clean sand with feldspar or mica.
        high = max(value + error, min(part["GR_LOW"], value + _SHALIER * span))
        return Estimate(value, part["SAMPLES"], doubt, max(value - error, 0), high, source)

    def is_sand_elsewhere(self, part: Row) -> bool:
        """Whether the wells that show a matrix in this zone agree on sandstone."""
        field = self._in_field(part)
        return bool(field["AGREED"] and field["MATRIX"] == "sandstone")

    def _in_field(self, part: Row) -> Row:
        return self.field.get(zone_key(part["ZONE"]), _NOTHING) if part["ZONE"] else _NOTHING

    def _of_field(self, part: Row, column: str) -> float:
        zone = self._in_field(part)
        return float(
            self.field.get(None, _NOTHING)[column] if isnan(zone[column]) else zone[column]
        )

    def _is_like_sand(self, part: Row) -> bool:
        """Beside shale, rock that shows no matrix may as well be shaly sand as marl."""
        return rock_types.has_shale(part["WELL_LOW"], part["WELL_HIGH"])


_ROCKS: WeakKeyDictionary[Well[Any], _WellRock] = WeakKeyDictionary()


def _rock_of(well: Well[Any]) -> _WellRock:
    if well not in _ROCKS:
        _ROCKS[well] = _WellRock(well)
    return _ROCKS[well]
