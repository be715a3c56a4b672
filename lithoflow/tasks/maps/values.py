"""Which wells speak for a zone, and the surface through them. Maps and volumes share this."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import compress
from typing import NamedTuple, TypeVar

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Well
from lithoflow.engine.workspace import Field
from lithoflow.errors import InputError, counted
from lithoflow.formats.names import zone_key
from lithoflow.parameters.document import suggestion
from lithoflow.science import gridding
from lithoflow.science.arrays import Array, Mask
from lithoflow.storage.columns import TEXT, Column, Table
from lithoflow.tasks.evaluation.pay.summary import SUMMARY
from lithoflow.tasks.maps.locations import WELL, ZONE, zones_and_groups
from lithoflow.tasks.maps.settings import MAPPABLE, GriddingSettings, MapSettings, VolumeSettings
from lithoflow.tasks.maps.system import System

G = TypeVar("G", bound=GriddingSettings)

FEWEST_WELLS = 10
COLUMN_CASES = ("HC_COLUMN", "HC_COLUMN_LOW", "HC_COLUMN_HIGH")
ABSENT = "the zone is absent"
PROPERTY = Column(TEXT, "Column of the summary")
LEFT_OUT = Column(TEXT, "Why the well is not used; null if it is")
WELL_COLUMNS = {"WELL": WELL, "ZONE": ZONE, "LEFT_OUT": LEFT_OUT}
_EXTRACT = TableKind(
    "A well's values, and why any cannot be mapped.",
    {
        "ZONE": ZONE,
        "GROUP": Column(TEXT, "Its group"),
        "PROPERTY": PROPERTY,
        "VALUE": Column("", "Value"),
        "LEFT_OUT": LEFT_OUT,
    },
    published=False,
)
_TWINS = 25.0  # m
_LEAST_BREADTH = 0.03
_LEAST_GAIN = 0.05  # over the plain mean
_UPRIGHT = 30.0  # degrees; the passes of such a well lie above each other, and add up
_WET = 3.0  # m of net rock without pay, at the end of a well, show that it is below the pay


def is_thickness(name: str) -> bool:
    """Whether a column of the summary adds up along the zone, as a mean or a depth does not."""
    return SUMMARY[name].unit == "m" and name not in ("TOP", "BASE")


class _Values(WellStage[G]):
    """Extracts a well's values, and judges whether each stands for its whole zone."""

    def uses(self, settings: G) -> Iterable[str]:
        return ["properties", "min_coverage", "max_inclination"]

    def needs(self, settings: G) -> Iterable[str]:
        return ["tops"]

    def optional(self, settings: G) -> Iterable[str]:
        return ["summary", "group_summary", "NET", "PAY", "SW"]

    def calls_for(self, settings: G) -> Iterable[str]:
        return ["locations"]

    def extract(self, well: Well[G], properties: Sequence[str]) -> None:
        rows = []
        for zone, group, own in zones_and_groups(well):
            table, by = ("group_summary", "GROUP") if zone == group else ("summary", "ZONE")
            summary = well.table(table) or {by: np.empty(0)}
            at = np.flatnonzero(summary[by] == zone)
            sums = dict.fromkeys(MAPPABLE, np.nan)
            sums |= {name: values[at[0]] for name, values in summary.items() if len(at)}
            for name in properties:
                row = {"ZONE": zone, "GROUP": group, "PROPERTY": name, "VALUE": sums[name]}
                rows.append(row | {"LEFT_OUT": _fault(well, own, name, sums)})
        well.write_table(self.name, rows)


class MapValues(_Values[MapSettings]):
    """Extracts a well's values for maps, and judges whether each stands for its whole zone."""

    name = "map_values"
    order = 172
    settings = MapSettings
    tables = {name: _EXTRACT}

    def compute(self, well: Well[MapSettings]) -> None:
        self.extract(well, well.settings.properties)


class VolumeValues(_Values[VolumeSettings]):
    """Extracts a well's hydrocarbon columns, and judges whether each stands for its whole zone."""

    name = "volume_values"
    order = 174
    settings = VolumeSettings
    tables = {name: _EXTRACT}

    def compute(self, well: Well[VolumeSettings]) -> None:
        self.extract(well, COLUMN_CASES)


def _fault(well: Well[G], rows: Mask, name: str, sums: Mapping[str, float]) -> str | None:
    settings, tops = well.settings, well.table("tops") or {}
    is_of_pay = name.startswith(("PAY", "HC_"))
    if np.isnan(sums[name]):
        return "there is no value"
    if name == "TOP":
        return None
    gap = sums["PAY_NO_DATA" if is_of_pay or name == "SW" else "NO_DATA"] / sums["GROSS"]
    if not name.startswith(("GROSS", "BASE")) and 1 - gap < settings.min_coverage - 1e-9:
        return "the zone is partly logged"
    if not is_thickness(name) and name != "BASE":
        return None
    inclination = np.degrees(np.arccos(np.minimum(sums["GROSS_TVD"] / sums["GROSS"], 1)))
    if inclination > settings.max_inclination:
        return "the hole is nearly horizontal"
    if inclination > _UPRIGHT and rows.sum() > len(set(tops["ZONE"][rows])):
        return "the hole enters the zone again"
    depth = well["DEPTH"]
    is_open = rows[-1] and abs(sums["BASE"] - depth[-1]) <= np.ptp(depth[-2:])
    if is_open and not (is_of_pay and _ends_in_water(well, sums["TOP"])):
        return "the logs end within the zone"
    return None


def _ends_in_water(well: Well[G], top: float) -> bool:
    """Leaving such wells out would drop the dry flanks, where drilling stops early."""
    depth = well["DEPTH"]
    last_pay = depth[well["PAY"] == 1].max(initial=top)
    is_wet = (depth > last_pay) & (well["NET"] == 1) & (well["PAY"] == 0) & (well["SW"] > 0.5)
    return bool(np.diff(depth) @ is_wet[1:] >= _WET)


class Refusal(Exception):
    """The wells cannot support a map."""


class Sample(NamedTuple):
    """The wells of one zone and property. Those that are used have no reason in ``left_out``."""

    wells: list[str]
    points: Array
    values: Array
    left_out: list[str | None]

    def counting_absent(self) -> "Sample":
        """With the wells that lack the zone as zero."""
        values = np.where([reason == ABSENT for reason in self.left_out], 0, self.values)
        reasons = [None if reason == ABSENT else reason for reason in self.left_out]
        return self._replace(values=values, left_out=reasons)

    def where(self, rows: Mask) -> "Sample":
        """Some of the wells."""
        wells, reasons = list(compress(self.wells, rows)), list(compress(self.left_out, rows))
        return Sample(wells, self.points[rows], self.values[rows], reasons)

    @property
    def used(self) -> Mask:
        return np.array([reason is None for reason in self.left_out], bool)

    def omissions(self) -> str:
        """How many wells are left out for each reason, in words."""
        reasons = [reason for reason in self.left_out if reason]
        return ", ".join(f"{reasons.count(r):,} where {r}" for r in dict.fromkeys(reasons))


class Wells:
    """The wells' extracts, with their locations."""

    def __init__(self, field: Field[G], extract: str) -> None:
        self.system = System.of(field.table("map_system") or {})
        self._settings: GriddingSettings = field.settings
        self._tables = field.tables(extract)
        self._zones = {
            well: dict(zip(table["ZONE"], table["GROUP"], strict=True))
            for well, table in self._tables.items()
        }
        """Each well's zones and groups, in order, with the group of each."""
        self.zones = list(dict.fromkeys(z for zones in self._zones.values() for z in zones))
        places: Table = field.table("locations") or {}
        rows = zip(*(places[name] for name in ("WELL", "ZONE", "X", "Y")), strict=True)
        self._places = {(well, zone_key(zone)): (x, y) for well, zone, x, y in rows}

    def zone(self, name: str) -> str:
        """A zone that the user names, as the wells spell it."""
        for zone in self.zones:
            if zone_key(zone) == zone_key(name):
                return str(zone)
        raise InputError(f"no well has a zone '{name}'.{suggestion(name, self.zones)}")

    def sample(self, zone: str, name: str) -> Sample:
        """Every well that has a zone, or has passed where it would be."""
        key, rows = zone_key(zone), []
        # Of a group and its zones, the order has the group if that is asked for, else the zones.
        names = {
            well: [z for z, group in zones.items() if (z == group) == (group == zone)]
            for well, zones in self._zones.items()
        }
        keys = {well: list(map(zone_key, zones)) for well, zones in names.items()}
        late, undivided = self._starting_within(zone), self._undivided(zone)
        having = [each for each in keys.values() if key in each]
        over = Counter(k for each in having for k in each[: each.index(key)])
        under = Counter(k for each in having for k in each[each.index(key) + 1 :])
        # A fault or a climbing hole can reverse two zones, so most wells decide.
        above, below = set(over - under), set(under - over)
        for well, table in self._tables.items():
            own = keys[well]
            if key in own:
                is_zone = table["ZONE"] == names[well][own.index(key)]
                row = np.flatnonzero(is_zone & (table["PROPERTY"] == name))[0]
                at, value, reason = key, table["VALUE"][row], table["LEFT_OUT"][row]
                reason = reason or ("the tops start within the group" if well in late else None)
            elif well in undivided:
                continue
            elif is_thickness(name) and above.intersection(own) and below.intersection(own):
                at, value, reason = next(k for k in own if k in below), np.nan, ABSENT
            else:
                continue
            point = self._places.get((well, at))
            reason = reason if point else "there is no location"
            rows.append((well, point or (np.nan, np.nan), value, reason))
        wells, points, values, reasons = map(list, zip(*rows, strict=True))
        sample = Sample(wells, np.array(points), np.array(values), reasons)
        return sample.counting_absent() if self._settings.absent == "zero" else sample

    def _undivided(self, zone: str) -> set[str]:
        """The wells that have a zone's group as one zone. That is no sign that it is absent."""
        group = next((zones[zone] for zones in self._zones.values() if zone in zones), None)
        return {w for w, z in self._zones.items() if group and [*z.values()].count(group) == 1}

    def _starting_within(self, group: str) -> set[str]:
        """The wells whose first zone is in a group, and follows another of it in some well."""
        members = {
            well: [zone_key(zone) for zone, own in zones.items() if own == group != zone]
            for well, zones in self._zones.items()
            if group in zones.values()
        }
        later = {zone for zones in members.values() for zone in zones[1:]}
        return {
            well
            for well, zones in members.items()
            if next(iter(self._zones[well])) == group and later.intersection(zones[:1])
        }

    def sites(self, sample: Sample) -> tuple[Array, Array, gridding.Indices]:
        """The points and values with twin wells averaged, and each used well's site."""
        points, values = sample.points[sample.used], sample.values[sample.used]
        site = gridding.merge_twins(points, _TWINS / self.system.metres)
        if len(twins := np.bincount(site)) < FEWEST_WELLS:
            text = f"{counted(len(twins), 'well')} can be used, counting twins once, and a map "
            omissions = sample.omissions()
            raise Refusal(
                f"{text}needs {FEWEST_WELLS}" + (omissions and f"; left out: {omissions}")
            )
        x, y, means = (np.bincount(site, each) / twins for each in (*points.T, values))
        if gridding.breadth(points := np.column_stack([x, y])) < _LEAST_BREADTH:
            raise Refusal("the wells are in one line, and say nothing of either side")
        return points, means, site

    def are_near(self, polygon: Array) -> bool:
        """Whether any well is within 50 km of the box around a polygon."""
        points, margin = np.array(list(self._places.values())), 50_000 / self.system.metres
        is_near = (points > polygon.min(axis=0) - margin) & (points < polygon.max(axis=0) + margin)
        return bool(np.isfinite(polygon).all() and is_near.all(axis=1).any())

    def reach(self, points: Array) -> float:
        """How far from a well a map goes, in the unit of the map."""
        given = self._settings.reach
        return given / self.system.metres if given else 2 * gridding.spacing(points)


def is_no_better(validation: gridding.Validation) -> bool:
    """Whether a map predicts wells about as badly as their plain mean does."""
    return validation.error > max((1 - _LEAST_GAIN) * validation.error_of_mean, 1e-9)
