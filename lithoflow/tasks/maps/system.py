"""The one coordinate system in which all wells and boundaries are put."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from lithoflow.errors import InputError
from lithoflow.formats.datasets.locations import DEGREES, Position
from lithoflow.formats.units import convert
from lithoflow.science.arrays import Array
from lithoflow.storage.columns import FLAG, TEXT, Column, Table

if TYPE_CHECKING:
    from pyproj import CRS

COLUMNS = {
    "NAME": Column(TEXT, "The coordinate system, if it is known"),
    "WKT": Column(TEXT, "Its definition"),
    "METRES": Column("", "Metres in one unit of X and Y"),
    "UNIT_STATED": Column(FLAG, "False if that unit is assumed"),
}
_MOST_DISTORTION = 0.03  # of areas
_MARGIN = 5.0  # degrees; a system is often used a little beyond its zone


class System(NamedTuple):
    """A projected system. One that is not known has only a unit."""

    name: str | None
    wkt: str | None
    metres: float
    unit_stated: bool = True

    @classmethod
    def of(cls, table: Table) -> "System":
        """As the table ``map_system`` has it."""
        name, wkt, metres, stated = (table[column][0] for column in COLUMNS)
        return cls(name, wkt, float(metres), bool(stated))

    @classmethod
    def projected(cls, crs: "CRS") -> "System":
        """A known system."""
        return cls(crs.name, crs.to_wkt(), crs.axis_info[0].unit_conversion_factor)

    def lengths(self, **descriptions: str) -> dict[str, Column]:
        """Columns in its unit, named so that they are never converted to the unit of depth."""
        unit = "map m" if self.metres == 1 else "map ft"
        return {name: Column(unit, text) for name, text in descriptions.items()}

    def points(self, positions: Sequence[Position], unit: str | None = None) -> Array:
        """Rows of x and y. Degrees are taken to be on the system's own datum."""
        points = np.array([(at.x, at.y) for at in positions], float).reshape(-1, 2)
        units = np.array([at.unit or unit or "" for at in positions])
        for each in set(units.tolist()) - {""}:
            rows = units == each
            if each == DEGREES:
                points[rows] = np.column_stack(self._projection()(*points[rows].T))
            elif abs((ratio := convert(1.0, each, "m") / self.metres) - 1) > 1e-4:
                points[rows] *= ratio  # but a foot is the system's own kind of foot
        return points

    def check(self, middle: Array) -> None:
        """Refuse a system that the field is not in, or that distorts its area."""
        if self.wkt is None:
            return
        projection = self._projection()
        longitude, latitude = projection(*middle, inverse=True)
        if not covers(read_crs(self.wkt), longitude, latitude):
            raise InputError(
                f"the wells, around x {middle[0]:,.0f} and y {middle[1]:,.0f}, are outside the "
                f"region of {self.name}. Check `crs`, the unit, and that x is east and y north."
            )
        scale = projection.get_factors(longitude, latitude).areal_scale
        if not abs(scale - 1) < _MOST_DISTORTION:
            raise InputError(
                f"{self.name} shows areas here at {scale:.2f} times their size. Give the wells "
                "in a local system such as UTM, or in degrees."
            )

    def _projection(self) -> Any:
        from pyproj import Proj

        return Proj(self.wkt)


def read_crs(text: str) -> "CRS":
    """A geographic or projected system, by its code or definition."""
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        crs = CRS(text)
    except CRSError:
        crs = None
    if crs is None or not (crs.is_projected or crs.is_geographic):
        raise InputError(f"crs '{text}' is not a known system of maps. Write it as EPSG:23031.")
    return crs


def covers(crs: "CRS", longitude: float, latitude: float) -> bool:
    """Whether a place is in or near the region that a system is meant for."""
    if (region := crs.area_of_use) is None:
        return bool(np.isfinite(longitude))
    width = (region.east - region.west) % 360 or 360
    is_across = (longitude - region.west + _MARGIN) % 360 <= width + 2 * _MARGIN
    return is_across and region.south - _MARGIN <= latitude <= region.north + _MARGIN


def utm(longitude: float, latitude: float, datum: "CRS | None") -> System:
    """The UTM zone of a place, on WGS 84 unless another geographic system is given."""
    from pyproj.crs import ProjectedCRS
    from pyproj.crs.coordinate_operation import UTMConversion

    zone, side = int((longitude + 180) % 360 // 6) + 1, "N" if latitude >= 0 else "S"
    if datum is None:
        return System.projected(read_crs(f"EPSG:{(32600 if side == 'N' else 32700) + zone}"))
    name = f"{datum.name} / UTM zone {zone}{side}"
    return System.projected(ProjectedCRS(UTMConversion(str(zone), side), name, geodetic_crs=datum))
