"""maps: a grid of each chosen property in each zone, with its error."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import FieldStage
from lithoflow.engine.workspace import Field
from lithoflow.errors import InputError
from lithoflow.science import gridding
from lithoflow.science.arrays import Array
from lithoflow.storage.columns import TEXT, Column
from lithoflow.tasks.evaluation.pay.summary import SUMMARY
from lithoflow.tasks.maps.locations import ZONE
from lithoflow.tasks.maps.settings import MapSettings
from lithoflow.tasks.maps.values import (
    PROPERTY,
    WELL_COLUMNS,
    Refusal,
    Sample,
    Wells,
    is_no_better,
)

_UNIT = Column(TEXT, "Unit of the property")
_MAP = {"ZONE": ZONE, "PROPERTY": PROPERTY}
_LENGTHS = {
    "CELL": "Side of a cell",
    "REACH": "The map is blank further than this from a well",
    "BLOCK": "Side of the blocks that validation leaves out",
}
_PLACES = {"X": "Easting of the cell's centre", "Y": "Northing of the cell's centre"}
_FEWEST_ACROSS, _MOST_ACROSS, _MOST_CELLS = 60, 250, 1_000_000
_ALONG_HOLE = ("TOP", "BASE", "GROSS", "NET", "PAY", "PAY_LOW", "PAY_HIGH")

Rows = dict[str, list[dict[str, Any]]]


class Maps(FieldStage[MapSettings]):
    """Grids columns of the summary, and validates each map on blocks of wells left out."""

    name = "maps"
    order = 173
    settings = MapSettings
    tables = {
        "maps": TableKind(
            "Each map, and how well it predicts wells that it has not seen.",
            {
                **_MAP,
                "WELLS": Column("count", "Wells used"),
                "WELLS_LEFT_OUT": Column("count", "Wells not used; map_wells says why"),
                "MEAN": Column("", "Plain mean of the wells, with twins as one"),
                "ERROR_OF_MAP": Column("", "Root mean square error of the map, in blocks left out"),
                "ERROR_OF_MEAN": Column("", "That of the plain mean of the other wells"),
                "UNIT": _UNIT,
                **{name: Column("", text) for name, text in _LENGTHS.items()},
                "REMARK": Column(TEXT, "Why there is no map, or why it is doubted"),
            },
        ),
        "map_wells": TableKind(
            "The wells behind each map.",
            {
                **WELL_COLUMNS,
                "PROPERTY": PROPERTY,
                "VALUE": Column("", "The well's value"),
                "MAP_VALUE": Column("", "What the map gives there when its block is left out"),
                "UNIT": _UNIT,
            },
        ),
        "map_cells": TableKind(
            "The cells of each map that are not blank.",
            {
                **_MAP,
                **{name: Column("", text) for name, text in _PLACES.items()},
                "VALUE": Column("", "Value"),
                "UNIT": _UNIT,
            },
        ),
    }

    def needs(self, settings: MapSettings) -> Iterable[str]:
        return ["locations", "map_system", "map_values"]

    def compute(self, field: Field[MapSettings]) -> None:
        settings, wells = field.settings, Wells(field, "map_values")
        rows: Rows = {name: [] for name in self.tables}
        for zone in dict.fromkeys(map(wells.zone, settings.zones or wells.zones)):
            for name in settings.properties:
                _add_map(field, wells, zone, name, rows)
        # Of zones that nobody named, many are in too few wells, which is no fault. If all are,
        # the one that comes nearest speaks for them.
        best = max(rows["maps"], key=lambda row: row["WELLS"], default=None)
        for row in rows["maps"]:
            is_wanted = settings.zones or "CELL" in row or (row is best and not rows["map_cells"])
            if row["REMARK"]:
                text = f"{row['PROPERTY']} in {row['ZONE']}: {row['REMARK']}."
                field.note("warning" if is_wanted else "info", text)
        offsets = (field.table("locations") or {})["OFFSET"]
        for name in (name for name in settings.properties if name in _ALONG_HOLE):
            if offsets.max() > 100:
                text = f"{name} is measured along the hole, and some wells are deviated."
                field.note("warning", f"{text} Map a vertical thickness, such as PAY_TVD.")
        for name, table in rows.items():
            field.write_table(name, table, wells.system.lengths(**_LENGTHS, **_PLACES))


def _add_map(field: Field[MapSettings], wells: Wells, zone: str, name: str, rows: Rows) -> None:
    sample = wells.sample(zone, name)
    which, unit = {"ZONE": zone, "PROPERTY": name}, {"UNIT": SUMMARY[name].unit}
    predicted = np.full(len(sample.wells), np.nan)
    row: dict[str, Any] = {"WELLS": sample.used.sum(), "WELLS_LEFT_OUT": (~sample.used).sum()}
    try:
        points, values, site = wells.sites(sample)
    except Refusal as refusal:
        row |= unit | {"REMARK": f"there is no map, as {refusal}"}
    else:
        spline, reach = gridding.fit(points, values), wells.reach(points)
        validation = gridding.validate(spline)
        predicted[sample.used] = validation.predicted[site]
        cell = _cell(field.settings, points, wells.system.metres, reach)
        centres = gridding.cell_centres(points.min(0) - reach, points.max(0) + reach, cell)
        centres = centres[gridding.nearest(points, centres)[0] <= max(reach, 0.71 * cell)]
        for (x, y), value in zip(centres.tolist(), spline.at(centres).tolist(), strict=True):
            rows["map_cells"].append(
                which | {"X": x, "Y": y, "VALUE": float(f"{value:.5g}")} | unit
            )
        row |= {"MEAN": values.mean(), "ERROR_OF_MAP": validation.error}
        row |= {"ERROR_OF_MEAN": validation.error_of_mean, **unit, "CELL": cell}
        row |= {"REACH": round(reach), "BLOCK": round(validation.block)}
        row["REMARK"] = _doubt(sample, validation)
    rows["maps"].append(which | row)
    for well, value, guess, reason in zip(
        sample.wells, sample.values, predicted, sample.left_out, strict=True
    ):
        found = {"VALUE": value, "MAP_VALUE": guess, **unit, "LEFT_OUT": reason}
        rows["map_wells"].append({"WELL": well} | which | found)


def _doubt(sample: Sample, validation: gridding.Validation) -> str | None:
    doubts = []
    if is_no_better(validation):
        doubts.append("the map is no better than the wells' mean, so its shapes mean little")
    if sample.used.mean() < 0.5:
        doubts.append(f"most wells are left out: {sample.omissions()}")
    return "; ".join(doubts) or None


def _cell(settings: MapSettings, points: Array, metres: float, reach: float) -> float:
    """The side of a cell in the map's unit: as given, or 1, 2 or 5 times a power of ten."""
    extent = np.ptp(points, axis=0) + 2 * reach
    if settings.cell:
        cell = float(f"{settings.cell / metres:.5g}")
        if np.prod(extent / cell) > _MOST_CELLS:
            raise InputError(f"a map would have over {_MOST_CELLS:,} cells. Give a larger `cell`.")
        return cell
    ideal = np.clip(gridding.spacing(points) / 3, *extent.max() / [_MOST_ACROSS, _FEWEST_ACROSS])
    sizes = 10 ** np.floor(np.log10(ideal)) * np.array([1, 2, 5, 10])
    return float(sizes[np.abs(np.log(sizes / ideal)).argmin()])
