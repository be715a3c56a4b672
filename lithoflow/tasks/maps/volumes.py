"""volumes: hydrocarbon in place, from the mapped column within a boundary."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import FieldStage
from lithoflow.engine.workspace import Field
from lithoflow.errors import InputError, counted, listed, located
from lithoflow.formats.datasets.locations import DEGREES, read_boundary
from lithoflow.parameters.files import TableFile
from lithoflow.science import gridding
from lithoflow.science.arrays import Array
from lithoflow.storage.columns import TEXT, Column
from lithoflow.tasks.maps.locations import ZONE
from lithoflow.tasks.maps.settings import VolumeSettings, ZoneVolume
from lithoflow.tasks.maps.values import (
    ABSENT,
    COLUMN_CASES,
    WELL_COLUMNS,
    Refusal,
    Sample,
    Wells,
    is_no_better,
)

_CASES = {"": "", "_LOW": ", low case", "_HIGH": ", high case"}
_OILFIELD = {"oil": ("OIL", "MMstb", 0.158987294928e6), "gas": ("GAS", "Bscf", 0.028316846592e9)}
"""Each fluid's column and oilfield unit, and the cubic metres in that unit."""
_ACRE = 4046.8564224  # m2
_ACROSS = 120  # points at which the boundary is sampled, in each direction
_FEWEST_INSIDE = 3
_Z_OF_80_PERCENT = 1.2816
_PLACES = {"X": "Easting", "Y": "Northing"}

_VOLUMES = {
    "ZONE": ZONE,
    "FLUID": Column(TEXT, "oil or gas"),
    "FVF": Column("", "Formation volume factor"),
    **{f"IN_PLACE{k}": Column("million Sm3", f"In place{text}") for k, text in _CASES.items()},
    **{
        f"{name}{case}": Column(unit, f"{name.capitalize()} in place{text}")
        for name, unit, _ in _OILFIELD.values()
        for case, text in _CASES.items()
    },
    "HCPV": Column("million m3", "Hydrocarbon pore volume, at reservoir conditions"),
    "AREA": Column("km2", "Area of the boundary"),
    "ACRES": Column("acre", "Area of the boundary"),
    "NOT_COVERED": Column("fraction", "Of that area, what is too far from wells, and not counted"),
    "EXTRAPOLATED": Column("fraction", "Of the volume, what is outside the outline of the wells"),
    "HC_COLUMN": Column("m", "Mean mapped column in the covered area"),
    "ERROR_OF_MAP": Column("m", "Root mean square error of the column, in blocks left out"),
    "ERROR_OF_MEAN": Column("m", "That of the plain mean of the other wells"),
    "WELLS": Column("count", "Wells used, in the boundary or outside it"),
    "WELLS_LEFT_OUT": Column("count", "Wells not used; volume_wells says why"),
    "REMARK": Column(TEXT, "Why there is no volume, or why it is doubted"),
}


class Volumes(FieldStage[VolumeSettings]):
    """Sums the mapped hydrocarbon column within a boundary: a screening figure, not a geomodel."""

    name = "volumes"
    order = 175
    settings = VolumeSettings
    tables = {
        "volumes": TableKind("Hydrocarbon in place in each zone.", _VOLUMES),
        "volume_wells": TableKind(
            "The wells behind each volume.",
            {**WELL_COLUMNS, "HC_COLUMN": Column("m", "The well's hydrocarbon column")},
        ),
        "boundaries": TableKind(
            "The corners of each volume's boundary.",
            {"ZONE": ZONE, **{name: Column("", text) for name, text in _PLACES.items()}},
        ),
    }

    def needs(self, settings: VolumeSettings) -> Iterable[str]:
        return ["locations", "map_system", "volume_values"]

    def compute(self, field: Field[VolumeSettings]) -> None:
        wells = Wells(field, "volume_values")
        volumes, behind, corners = [], [], []
        for name, own in field.settings.zones.items():
            zone = wells.zone(name)
            samples = [wells.sample(zone, case) for case in COLUMN_CASES]
            main = samples[0]
            row = dict.fromkeys(_VOLUMES) | {"ZONE": zone, "FLUID": own.fluid, "FVF": own.fvf}
            row |= {"WELLS": main.used.sum(), "WELLS_LEFT_OUT": (~main.used).sum()}
            try:
                if file := own.boundary or field.settings.boundary:
                    polygon = _read(field, file, wells)
                else:
                    polygon = gridding.hull(wells.sites(main)[0])
                    field.note("assumed", f"{zone} has no boundary, so the wells' outline is used.")
                corners += [{"ZONE": zone, "X": x, "Y": y} for x, y in polygon]
                row |= _volume(wells, samples, polygon, own)
            except Refusal as refusal:
                row["REMARK"] = f"there is no volume, as {refusal}"
            if row["REMARK"]:
                field.note("warning", f"in {zone}, {row['REMARK']}.")
            volumes.append(row)
            for well, value, reason in zip(main.wells, main.values, main.left_out, strict=True):
                behind.append({"WELL": well, "ZONE": zone, "HC_COLUMN": value, "LEFT_OUT": reason})
        field.write_table("volumes", volumes)
        field.write_table("volume_wells", behind)
        field.write_table("boundaries", corners, wells.system.lengths(**_PLACES))


def _read(field: Field[VolumeSettings], file: TableFile, wells: Wells) -> Array:
    source, system = field.open(file), wells.system
    corners, notes = read_boundary(source, file.options())
    field.pass_on(notes)
    if corners[0].unit == DEGREES and system.wkt is None:
        cause = "this boundary is in degrees, and the wells are not. Give `crs` under locations."
        raise InputError(cause, source.name)
    polygon = system.points(corners)
    if corners[0].unit == DEGREES and not wells.are_near(polygon):
        polygon = system.points([corner._replace(x=-abs(corner.x)) for corner in corners])
        if not wells.are_near(polygon):
            cause = "this boundary is far from the wells. Check which column is the longitude."
            raise InputError(cause, source.name)
        text = "the longitudes have no sign, and are taken as west, where the wells are."
        field.note("assumed", located(text, source.name))
    if gridding.crosses_itself(polygon) or not len(_sampled(polygon)):
        cause = "this boundary crosses itself, or has no area. List its corners in order around it."
        raise InputError(cause, source.name)
    return polygon


def _sampled(polygon: Array) -> Array:
    """Evenly spread points within a polygon."""
    step = np.ptp(polygon, axis=0).clip(1) / _ACROSS
    places = gridding.cell_centres(polygon.min(axis=0), polygon.max(axis=0), step)
    return places[gridding.inside(polygon, places)]


def _volume(wells: Wells, samples: list[Sample], polygon: Array, own: ZoneVolume) -> dict[str, Any]:
    main, low, high = samples
    points, values, _ = wells.sites(main)
    if not wells.system.unit_stated:
        raise Refusal("x and y state no unit. Give `unit` or `crs` under locations")
    places, reach = _sampled(polygon), wells.reach(points)
    distance, closest = gridding.nearest(points, places)
    is_covered = distance <= reach
    if (count := len(np.unique(closest[is_covered]))) < _FEWEST_INSIDE:
        raise Refusal(
            f"the boundary is near {counted(count, 'usable well')}, and needs {_FEWEST_INSIDE}. "
            "Check that it is in the system and unit of the wells"
        )
    places, area = places[is_covered], gridding.area(polygon) * wells.system.metres**2
    spline = gridding.fit(points, values)
    validation, mapped = gridding.validate(spline), spline.at(places)

    def mean_of(case: Sample) -> float:
        if np.array_equal(case.values[case.used], main.values[main.used]):
            return float(mapped.mean())
        return float(gridding.Spline(*wells.sites(case)[:2], spline.smoothing).at(places).mean())

    # Each well's error weighs as the share of the area to which it is the nearest.
    shares = np.bincount(closest[is_covered]) / len(places)
    spread = _Z_OF_80_PERCENT * validation.error * np.sqrt(shares @ shares)
    column = mapped.mean()
    lowest = max(min(mean_of(low.counting_absent()), column) - spread, 0)
    highest = max(mean_of(high), column) + spread
    is_beyond = ~gridding.inside(gridding.hull(points), places)
    covered = area * is_covered.mean()
    row = {"HCPV": column * covered / 1e6, "AREA": area / 1e6, "ACRES": area / _ACRE}
    row |= {"NOT_COVERED": 1 - is_covered.mean(), "HC_COLUMN": column}
    row |= {"EXTRAPOLATED": mapped @ is_beyond / (mapped.sum() or 1)}
    row |= {"ERROR_OF_MAP": validation.error, "ERROR_OF_MEAN": validation.error_of_mean}
    name, _, size = _OILFIELD[own.fluid]
    for case, mean in zip(_CASES, (column, lowest, highest), strict=True):
        standard = mean * covered / own.fvf
        row |= {f"IN_PLACE{case}": standard / 1e6, f"{name}{case}": standard / size}
    within = main.where(gridding.inside(polygon, main.points) | np.isnan(main.points[:, 0]))
    return row | {"REMARK": "; ".join(_doubts(row, within, validation)) or None}


def _doubts(row: dict[str, Any], sample: Sample, validation: gridding.Validation) -> Iterator[str]:
    if row["NOT_COVERED"] > 0.02:
        yield f"{row['NOT_COVERED']:.0%} of the boundary is too far from wells, and is not counted"
    if row["EXTRAPOLATED"] > 0.25:
        yield f"{row['EXTRAPOLATED']:.0%} of the volume is beyond the outermost wells"
    if is_no_better(validation):
        yield "the map is no better than the wells' mean, which says little of any one place"
    reasons = zip(sample.wells, sample.left_out, strict=True)
    if absent := [well for well, reason in reasons if reason == ABSENT]:
        text = f"the zone is absent in {listed(absent)}, which only the low case counts as zero"
        yield f"{text} (if it pinches out, set `absent: zero`)"
    if np.sum(~sample.used) > 0.1 * len(sample.wells):
        yield f"of its {counted(len(sample.wells), 'well')}, it leaves out {sample.omissions()}"
