"""The published maps as ESRI ASCII grids, each with its coordinate system if that is known."""

from collections.abc import Mapping

import numpy as np

from lithoflow.errors import InputError
from lithoflow.formats.names import file_stems
from lithoflow.report.published import Frame
from lithoflow.science.gridding import as_raster
from lithoflow.storage.results import Described

_BLANK = -99999


def grid_files(tables: Mapping[str, Described]) -> dict[str, bytes]:
    """The files by name. A grid has no place for a unit or a remark, so its name holds those."""
    if "map_cells" not in tables or not (cells := Frame(*tables["map_cells"])):
        raise InputError("there are no maps. Add `maps: on` under parameters, and run.")
    maps = Frame(*tables["maps"]).groups("ZONE", "PROPERTY")
    wkt = Frame(*tables["map_system"]).first("WKT")
    stems, files = file_stems({zone for zone, _ in maps}), {}
    for (zone, name), own in cells.groups("ZONE", "PROPERTY").items():
        parts = [stems[zone], name, own.first("UNIT"), "STALE" if own.first("STALE") else ""]
        stem = "_".join(filter(None, parts))
        files[f"{stem}.asc"] = _ascii_grid(own, maps[zone, name].first("CELL"))
        if wkt:
            from pyproj import CRS

            files[f"{stem}.prj"] = CRS(wkt).to_wkt("WKT1_ESRI").encode()
    return files


def _ascii_grid(cells: Frame, cell: float) -> bytes:
    raster = as_raster(cells["X"], cells["Y"], cells["VALUE"], cell)
    header = {
        "ncols": raster.shape[1],
        "nrows": raster.shape[0],
        "xllcorner": cells["X"].min() - cell / 2,
        "yllcorner": cells["Y"].min() - cell / 2,
        "cellsize": cell,
        "NODATA_value": _BLANK,
    }
    lines = [f"{key} {value:.12g}" for key, value in header.items()]
    lines += [" ".join(map("{:.6g}".format, row)) for row in np.nan_to_num(raster, nan=_BLANK)]
    return "\n".join([*lines, ""]).encode()
