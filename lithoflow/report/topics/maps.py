"""The map of the field, with its grids, and the volumes in place."""

from typing import Any

import numpy as np

from lithoflow.report.blocks import Map, Section, well_link
from lithoflow.report.field import Field
from lithoflow.report.grids import figure, grid, symbol
from lithoflow.report.published import Frame, Values
from lithoflow.science.gridding import as_raster

TABLES = (
    *("locations", "map_system", "maps", "map_wells", "map_cells"),
    *("volumes", "volume_wells", "boundaries", "group_summary"),
)
_PROPERTIES = ("HC_COLUMN", "PAY_TVD", "NET_TVD", "GROSS_TVD", "NTG", "PHIE", "VSH", "SW", "PERM")
_MAP_COLUMNS = ("ZONE", "PROPERTY", "WELLS", "WELLS_LEFT_OUT", "UNITS", "MEAN", "ERROR_OF_MAP")
_AMOUNTS = [
    f"{name}{case}" for name in ("IN_PLACE", "OIL", "GAS") for case in ("_LOW", "", "_HIGH")
]


def sections(field: Field) -> list[Section]:
    """The map and the volumes, if the wells have locations."""
    if not field.tables["locations"]:
        return []
    volumes = field.tables["volumes"]
    validation = grid(
        "How well each map predicts wells that it has not seen",
        _with_all_digits(field.tables["maps"]),
        [*_MAP_COLUMNS, "ERROR_OF_MEAN", "REMARK"],
        "Errors are root mean squares, with whole blocks of wells left out. A map is worth having "
        "if its error is well below that of the plain mean.",
    )
    amounts = grid(
        "Hydrocarbon in place",
        volumes,
        ["ZONE", "FLUID", "FVF", *_AMOUNTS, "REMARK"],
        "A screening figure, and no geomodel: the mapped column knows no faults, structure or "
        "contacts between the wells. The low and high case are not P90 and P10.",
    )
    basis = ["HCPV", "HC_COLUMN", "AREA", "ACRES", "NOT_COVERED", "EXTRAPOLATED", "ERROR_OF_MAP"]
    basis = ["ZONE", *basis, "ERROR_OF_MEAN", "WELLS", "WELLS_LEFT_OUT"]
    return [
        Section("Map", _map(field), validation),
        Section("Volumes", amounts, grid("What they rest on", volumes, basis)),
    ]


def _with_all_digits(maps: Frame) -> Frame:
    """A table with the column UNIT has its lengths shown to 0.1, which would hide these errors."""
    names = {name: "UNITS" if name == "UNIT" else name for name in maps.columns}
    columns = {new: maps[name] for name, new in names.items()}
    return Frame(columns, {new: maps.meanings[name] for name, new in names.items()}, maps.name)


def _map(field: Field) -> Map:
    tables, summary = field.tables, field.tables["summary"]
    names = dict.fromkeys([*(name for (name,) in tables["maps"].rows("PROPERTY")), *_PROPERTIES])
    properties = [name for name in names if summary.has(name)]
    wells = {well: number for number, well in enumerate(field.stems)}
    places = tables["locations"]
    # The field's table is an earlier run's if its stage has failed since.
    places = places.where(np.array([well in wells for well in places["WELL"]], bool))
    by_zone, sums = places.groups("ZONE"), summary.groups("ZONE")
    if groups := tables["group_summary"]:
        sums |= groups.groups("GROUP")
    order = dict.fromkeys([*(zone.name for zone in field.overview.zones), *by_zone])
    zones = {
        zone: _wells(by_zone[zone], sums.get(zone, Frame()), wells, properties)
        for zone in order
        if zone in by_zone
    }
    for zone, corners in tables["boundaries"].groups("ZONE").items():
        zones.get(zone, {})["boundary"] = list(corners.rows("X", "Y"))
    cells, used = (tables[name].groups("ZONE", "PROPERTY") for name in ("map_cells", "map_wells"))
    for (zone, name), row in tables["maps"].groups("ZONE", "PROPERTY").items():
        if zone in zones and (zone, name) in cells:
            zones[zone]["grids"][name] = _grid(row, cells[zone, name], used[zone, name], wells)
    system = tables["map_system"]
    data = {
        "wells": [[w, well_link(stem), field.statuses[w]] for w, stem in field.stems.items()],
        "properties": {n: [symbol(summary.unit(n)), summary.meanings[n][1]] for n in properties},
        "zones": sorted(zones.items(), key=lambda item: not item[1]["grids"]),
        "metres": system.first("METRES"),
    }
    caption = (
        f"{system.first('NAME') or 'The coordinate system is not stated'}; north is up. Each well "
        "is where it cuts the middle of the zone. A cross has no value, or a stale one; a ring is "
        "left out of the grid. A black line is a volume's boundary."
    )
    return Map(data, caption)


def _wells(
    places: Frame, summary: Frame, numbers: dict[str, int], properties: list[str]
) -> dict[str, Any]:
    """One zone's wells, as columns. Stale values are left out, as they are from the totals."""
    current = {w: row for row, (w, stale) in enumerate(summary.rows("WELL", "STALE")) if not stale}
    rows = np.array([current.get(well, -1) for well in places["WELL"]])
    return {
        "well": [numbers[well] for well in places["WELL"]],
        "x": np.rint(places["X"]).astype(int).tolist(),
        "y": np.rint(places["Y"]).astype(int).tolist(),
        "values": {name: _short(np.append(summary[name], np.nan)[rows]) for name in properties},
        "grids": {},
    }


def _grid(row: Frame, cells: Frame, used: Frame, numbers: dict[str, int]) -> dict[str, Any]:
    cell, unit = row.first("CELL"), symbol(row.first("UNIT") or "")
    raster = as_raster(cells["X"], cells["Y"], cells["VALUE"], cell)
    own, plain = (
        f"{figure(row.first(n))} {unit}".strip() for n in ("ERROR_OF_MAP", "ERROR_OF_MEAN")
    )
    text = f"Gridded from {row.first('WELLS'):,.0f} wells. Its error in blocks left out is {own}, "
    text += f"and that of the plain mean {plain}."
    if remark := row.first("REMARK"):
        text += f" But {remark}."
    return {
        "west": cells["X"].min() - cell / 2,
        "north": cells["Y"].max() + cell / 2,
        "cell": cell,
        "width": raster.shape[1],
        "values": _short(raster.ravel()),
        "leftOut": {str(numbers.get(w)): why for w, why in used.rows("WELL", "LEFT_OUT") if why},
        "text": f"Stale. {text}" if row.first("STALE") else text,
    }


def _short(values: Values) -> list[float | None]:
    return [float(f"{value:.4g}") if value == value else None for value in values.tolist()]
