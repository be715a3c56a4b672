"""locations: where each well cuts each zone, in one coordinate system."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from lithoflow.engine.declaration import Skip, TableKind
from lithoflow.engine.stage import FieldStage, WellStage
from lithoflow.engine.well import Well
from lithoflow.engine.workspace import Field
from lithoflow.errors import InputError, counted, listed, located
from lithoflow.formats.datasets.locations import DEGREES, Position, in_header, read_locations
from lithoflow.formats.names import WellIndex, is_standard_number, zone_key
from lithoflow.formats.units import convert
from lithoflow.science.arrays import Array, Mask
from lithoflow.storage.columns import TEXT, Column, Table
from lithoflow.tasks.maps import system as systems
from lithoflow.tasks.maps.settings import LocationSettings
from lithoflow.tasks.maps.system import System
from lithoflow.tasks.preparation.log_header import header_of

ZONE = Column(TEXT, "Zone, or group of zones")
WELL = Column(TEXT, "Well")
_SOURCE = Column(TEXT, "Where the position is from: table, survey, tie-in or header")
_TIE_IN = "tie-in"
"""The first station of a survey that starts deep. Offsets are from there, so it comes first."""
_METRES_IN_DEGREE = 111_200
_SAME_PLACE = 500.0  # m; datums differ by less
_NEAR = 50_000.0  # m; no well this near the middle of the field is doubted
_FAR = 10  # times the wells' median distance from the middle


class _Claim(NamedTuple):
    """What one source says of a well."""

    well: str
    source: str
    position: Position


class Zone(NamedTuple):
    """A zone or a group of zones, in one well."""

    name: str
    group: str | None
    """The group that it is in, or that it is."""
    rows: Mask
    """Its rows of the tops."""


class WellPosition(WellStage[LocationSettings]):
    """Extracts the positions in a well's own files, and how far it has moved in each zone."""

    name = "well_position"
    order = 170
    settings = LocationSettings
    named = True
    tables = {
        "well_names": TableKind("A well's names.", {"NAME": Column(TEXT, "Name")}, False),
        "well_positions": TableKind(
            "The positions in a well's survey and header.",
            {
                "SOURCE": _SOURCE,
                "X": Column("", "East"),
                "Y": Column("", "North"),
                "UNIT": Column(TEXT, "Their unit"),
            },
            False,
        ),
        "zone_offsets": TableKind(
            "The middle of each zone, from the survey's first station.",
            {
                "ZONE": ZONE,
                "EAST": Column("m", "To the east"),
                "NORTH": Column("m", "To the north"),
            },
            False,
        ),
    }

    def uses(self, settings: LocationSettings) -> Iterable[str]:
        return ()

    def needs(self, settings: LocationSettings) -> Iterable[str]:
        return ["tops"]

    def optional(self, settings: LocationSettings) -> Iterable[str]:
        return ["header", "well_path", "survey_start", "group_summary"]

    def compute(self, well: Well[LocationSettings]) -> None:
        tops, path = well.table("tops") or {}, well.table("well_path")
        start = well.table("survey_start")
        found = [("header", *at) for at in in_header(header_of(well.table("header")))]
        if start and not np.isnan(start["X"][0]):
            source = _TIE_IN if start["TIED_IN"][0] else "survey"
            found.insert(0, (source, start["X"][0], start["Y"][0], start["UNIT"][0]))
        elif start:
            text = "the survey starts below the surface and has no map coordinates, so the well is "
            well.note("warning", f"{text}mapped as if it were vertical down to its first station.")
        columns = self.tables["well_positions"].columns
        well.write_table("well_positions", [dict(zip(columns, row, strict=True)) for row in found])
        well.write_table("well_names", {"NAME": well.names})
        if path is None and np.nanmax([0, *(tops["TOP"] - tops["TOP_TVD"])]) > 5:
            text = "the well is deviated, but has no survey with azimuths, so it is mapped at its "
            well.note("warning", f"{text}surface position.")
        zones = zones_and_groups(well)
        offsets = np.zeros((len(zones), 2))
        for row, zone in enumerate(zones if path else ()):
            offsets[row] = _middle(tops, zone.rows, path or {})
        names = [zone.name for zone in zones]
        well.write_table(
            "zone_offsets", {"ZONE": names, "EAST": offsets[:, 0], "NORTH": offsets[:, 1]}
        )


def zones_and_groups(well: Well[Any]) -> list[Zone]:
    """A well's zones and groups of zones, in order. A group stands for a zone of its own name."""
    names = (well.table("tops") or {})["ZONE"]
    sums = well.table("group_summary") or dict.fromkeys(("GROUP", "ZONES"), np.empty(0))
    groups = {
        group: np.array([f", {name}, " in f", {members}, " for name in names])
        for group, members in zip(sums["GROUP"], sums["ZONES"], strict=True)
    }
    found: dict[str, Zone] = {}
    for row, name in enumerate(names):
        if group := next((group for group, rows in groups.items() if rows[row]), None):
            found.setdefault(zone_key(group), Zone(group, group, groups[group]))
        found.setdefault(zone_key(name), Zone(name, group, names == name))
    return list(found.values())


def _middle(tops: Table, rows: Mask, path: Table) -> list[float]:
    """East and north, half way along the hole that is in a zone."""
    top, base = (tops[end][rows] for end in ("TOP", "BASE"))
    drilled = np.cumsum(np.nan_to_num(base - top))
    stretch = np.searchsorted(drilled, drilled[-1] / 2)
    depth = np.fmax(base[stretch] - (drilled[stretch] - drilled[-1] / 2), top[stretch])
    return [float(np.interp(depth, path["DEPTH"], path[axis])) for axis in ("EAST", "NORTH")]


class Locations(FieldStage[LocationSettings]):
    """Puts every well in one coordinate system, at the point where it cuts each zone."""

    name = "locations"
    order = 171
    settings = LocationSettings
    tables = {
        "locations": TableKind(
            "Where each well is in the middle of each zone.",
            {
                "WELL": WELL,
                "ZONE": ZONE,
                "X": Column("", "Easting, in the unit of map_system"),
                "Y": Column("", "Northing, likewise"),
                "OFFSET": Column("m", "Horizontal distance from the survey's first station"),
                "SOURCE": _SOURCE,
            },
        ),
        "map_system": TableKind("The coordinate system of all maps.", systems.COLUMNS),
    }

    def optional(self, settings: LocationSettings) -> Iterable[str]:
        return WellPosition.tables

    def compute(self, field: Field[LocationSettings]) -> None:
        names = {well: list(table["NAME"]) for well, table in field.tables("well_names").items()}
        claims = _from_table(field, names)
        for well, table in field.tables("well_positions").items():
            rows = zip(*table.values(), strict=True)
            claims += [_Claim(well, source, Position(x, y, u or "")) for source, x, y, u in rows]
        if not claims:
            raise Skip("no header or survey has a position. Give a table, as `locations: FILE`")
        claims.sort(key=lambda claim: claim.source != _TIE_IN)
        system, usable = _system(field, claims, names)
        if lost := [c.well for c in claims if c.source == _TIE_IN and c not in usable]:
            text = f"the survey of {listed(lost)} starts below the surface, and its x and y need a "
            field.note("warning", f"{text}`crs`. The hole above is mapped as if it were vertical.")
        points = system.points([claim.position for claim in usable], field.settings.unit)
        placed = _first_claims(field, usable, points, system)
        _mend_far_wells(field, placed, system)
        offsets = field.tables("zone_offsets")
        if lacking := sorted(names.keys() - {claim.well for claim in usable}):
            text = f"there is no position for {counted(len(lacking), 'well')}, so maps lack "
            text += f"{listed(lacking, 6)}."
            if not {claim.well for claim in claims}.isdisjoint(lacking):
                text += " To mix degrees with x and y, give the `crs` of x and y."
            # A well that shares no zone with those on the map would change no map.
            zones = {zone for well in placed for zone in offsets[well]["ZONE"]}
            matters = any(zones.intersection(offsets[well]["ZONE"]) for well in lacking)
            field.note("warning" if matters else "info", text)
        found = []
        for well, table in offsets.items():
            for zone, *offset in zip(*table.values(), strict=True) if well in placed else ():
                claim, point = placed[well]
                x, y = np.round(point + np.array(offset) / system.metres, 1)
                row = {"WELL": well, "ZONE": zone, "X": x, "Y": y}
                found.append(row | {"OFFSET": round(np.hypot(*offset), 1), "SOURCE": claim.source})
        field.write_table("locations", found, system.lengths(X="Easting", Y="Northing"))
        field.write_table("map_system", [dict(zip(systems.COLUMNS, system, strict=True))])


def _from_table(field: Field[LocationSettings], names: dict[str, list[str]]) -> list[_Claim]:
    if (file := field.settings.table) is None:
        return []
    source = field.open(file)
    rows, notes = read_locations(source, file.options())
    field.pass_on(notes)
    index, strangers = WellIndex(names), []
    claims: dict[tuple[str, bool], _Claim] = {}
    for name, line, at in rows:
        if len(wells := index.candidates(name)) != 1:
            strangers.append(name)
            continue
        first = claims.setdefault((wells[0], at.unit == DEGREES), _Claim(wells[0], "table", at))
        apart = np.hypot(at.x - first.position.x, at.y - first.position.y)
        if apart * (_METRES_IN_DEGREE if at.unit == DEGREES else 1) > 10:
            text = f"{name} has another position in an earlier row, which is used. Remove one."
            field.note("warning", located(text, source.name, line))
    if strangers:
        text = f"the rows of {listed(list(dict.fromkeys(strangers)), 8)} match no one well."
        field.note("info" if claims else "warning", located(text, source.name))
    return list(claims.values())


def _system(
    field: Field[LocationSettings], claims: list[_Claim], names: dict[str, list[str]]
) -> tuple[System, list[_Claim]]:
    """The system, and the claims that can be put in it, by priority."""
    settings = field.settings
    crs = systems.read_crs(settings.crs) if settings.crs else None
    claims = _with_sound_degrees(field, claims, names, crs)
    if crs and crs.is_projected:
        return System.projected(crs), claims
    angular = [claim for claim in claims if claim.position.unit == DEGREES]
    flat = [claim for claim in claims if claim.position.unit != DEGREES]

    def merit(some: list[_Claim]) -> tuple[int, int]:
        return sum(claim.source == "table" for claim in some), len({claim.well for claim in some})

    if angular and (crs or merit(angular) > merit(flat)):
        longitude, latitude = _middle_of(np.array([claim.position[:2] for claim in angular]))
        system = systems.utm(longitude, latitude, crs)
        if crs is None:
            field.note("assumed", f"there is no crs, so degrees are mapped in {system.name}.")
        return system, angular
    if crs or not flat:
        raise InputError("the positions are not longitudes and latitudes. Check them, and `crs`.")
    main = [claim for claim in flat if claim.source == "table"] or flat
    stated = [claim.position.unit for claim in main if claim.position.unit]
    unit = settings.unit or (stated[0] if stated else "")
    if not unit:
        field.note("assumed", "x and y state no unit, and are taken as metres. See `unit`.")
    metres = convert(1.0, unit or "m", "m")
    is_stated = bool(unit)
    return System(None, None, metres if 0.3 < metres < 0.31 else 1.0, is_stated), flat


def _with_sound_degrees(
    field: Field[LocationSettings], claims: list[_Claim], names: dict[str, list[str]], crs: Any
) -> list[_Claim]:
    """The claims, with latitudes that can only be longitudes swapped, and the west negative."""
    angles = {row: c.position[:2] for row, c in enumerate(claims) if c.position.unit == DEGREES}
    if not angles:
        return claims
    if swapped := [row for row, (x, y) in angles.items() if abs(y) > 90 >= abs(x)]:
        wells = listed([claims[row].well for row in swapped])
        field.note("warning", f"the latitude of {wells} is over 90, so it is taken as longitude.")
        angles |= {row: angles[row][::-1] for row in swapped}
    x, y = np.array(list(angles.values())).T
    x = np.where(x > 180, x - 360, x)
    if field.settings.longitudes == "west":
        x = -np.abs(x)
    elif field.settings.longitudes is None and (sign := _why_west(x, y, names, crs)):
        text = f"{counted(np.sum(x > 0), 'longitude')} without a sign are taken as west, as {sign}."
        firsts = {claim.well: row for row, claim in reversed(list(enumerate(claims)))}
        is_used = np.isin(list(angles), list(firsts.values()))
        text += " Set `longitudes` to west or signed."
        field.note("warning" if (x[is_used] > 0).any() else "info", text)
        x = -np.abs(x)
    mended = dict(zip(angles, zip(x.tolist(), y.tolist(), strict=True), strict=True))
    return [
        claim._replace(position=Position(*mended[row], DEGREES)) if row in mended else claim
        for row, claim in enumerate(claims)
        if row not in mended or abs(mended[row][1]) <= 90
    ]


def _why_west(x: Array, y: Array, names: dict[str, list[str]], crs: Any) -> str | None:
    if not (x > 0).any():
        return None
    east, north = float(np.median(np.abs(x))), float(np.median(y))
    if crs and systems.covers(crs, -east, north) and not systems.covers(crs, east, north):
        return f"{crs.name} is there"
    numbered = sum(any(map(is_standard_number, each)) for each in names.values())
    if 50 < east < 170 and north > 24 and 2 * numbered > len(names):
        return "the wells have North American numbers"
    return "others are" if 10 < east < 170 and np.mean(x < 0) >= 0.25 else None


def _middle_of(points: Array) -> Array:
    return np.asarray(np.quantile(points, 0.5, axis=0, method="lower"))


def _first_claims(
    field: Field[LocationSettings], claims: list[_Claim], points: Array, system: System
) -> dict[str, tuple[_Claim, Array]]:
    """Each well's first position, with a warning where another source is far from it."""
    placed: dict[str, tuple[_Claim, Array]] = {}
    doubts: dict[str, str] = {}
    for claim, point in zip(claims, points, strict=True):
        first, at = placed.setdefault(claim.well, (claim, point))
        apart = np.hypot(*(point - at)) * system.metres
        if apart > (_NEAR if first.source == _TIE_IN else _SAME_PLACE):
            sources = f"{first.source}, which is used, and {claim.source}"
            doubts.setdefault(claim.well, f"{claim.well} ({sources}: {apart / 1000:,.1f} km)")
    if doubts:
        field.note("warning", f"the positions of {listed(list(doubts.values()))} disagree.")
    return placed


def _mend_far_wells(
    field: Field[LocationSettings], placed: dict[str, tuple[_Claim, Array]], system: System
) -> None:
    """Move a far well that a common slip explains, and take the others out of ``placed``."""
    points = np.array([point for _, point in placed.values()])
    system.check(middle := _middle_of(points))
    distances = np.nan_to_num(np.hypot(*(points - middle).T), nan=np.inf) * system.metres
    usual = np.quantile(distances, 0.5, method="lower")
    limit = field.settings.max_distance or max(_NEAR, _FAR * usual)
    is_near = distances <= limit
    far = []
    for well in [well for well, near in zip(placed, is_near, strict=True) if not near]:
        claim, _ = placed.pop(well)
        x, y, unit = claim.position
        slips = {"x and y swapped": (y, x), "x negated": (-x, y), "y negated": (x, -y)}
        for slip, pair in slips.items():
            (point,) = system.points([Position(*pair, unit)], field.settings.unit)
            if np.hypot(*(point - middle)) * system.metres <= 2 * distances[is_near].max(initial=0):
                placed[well] = claim, point
                text = f"{well} is far from the others, but among them with {slip}"
                field.note("warning", f"{text}, and is mapped so. Correct its {claim.source}.")
                break
        else:
            far.append(well)
    if far:
        field.note(
            "warning",
            f"maps lack {listed(far, 6)}, over {limit / 1000:,.0f} km from the field's middle. "
            "Check the unit and system of the coordinates, or raise `max_distance`.",
        )
