"""The sections ``locations``, ``maps`` and ``volumes``."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, field_validator, model_validator

from lithoflow.formats.names import zone_key
from lithoflow.parameters.document import suggestion
from lithoflow.parameters.files import TableFile
from lithoflow.parameters.sections import Conflict, Entry, Section, as_list
from lithoflow.parameters.values import DEPTH, number, option
from lithoflow.tasks.evaluation.pay.summary import SUMMARY

Names = Annotated[tuple[str, ...], BeforeValidator(as_list)]

MAPPABLE = [name for name in SUMMARY if name != "ZONE"]
_POSSIBLE_FVF = {"oil": (0.95, 5.0), "gas": (0.002, 0.2)}


class LocationSettings(Section):
    """Where the wells are."""

    section = "locations"
    zonal = False
    field_keys = {"locations": "table"}

    table: TableFile | None = option(
        None, "Each well's x and y, or longitude and latitude, at the surface."
    )
    crs: str | None = option(None, "The coordinates' system, such as EPSG:23031.")
    unit: Literal["m", "ft"] | None = option(None, "The unit of an x and y that state none.")
    longitudes: Literal["signed", "west"] | None = option(
        None, "Whether longitudes are as signed, or all west. By default that is inferred."
    )
    max_distance: float | None = number(
        None, DEPTH, 1, 2e7, "From the middle of the field; a well further off is left out."
    )


class GriddingSettings(Section):
    """What maps and volumes have in common."""

    zonal = False

    reach: float | None = number(
        None, DEPTH, 1, 1e6, "A map is blank further from a well. By default two well spacings."
    )
    min_coverage: float = number(
        0.9, "fraction", 0, 1, "A well counts if its logs can judge this much of the zone."
    )
    max_inclination: float = number(
        70, "deg", 0, 90, "A well that crosses the zone at a higher angle gives no thickness."
    )
    absent: Literal["unknown", "zero"] = option(
        "unknown", "The thickness in a well that has zones above and below, but not this one."
    )


class MapSettings(GriddingSettings):
    """Which results are gridded."""

    section = "maps"

    properties: Names = option(("HC_COLUMN",), "Columns of the summary.")
    zones: Names = option((), "The zones to map. By default every one that has enough wells.")
    cell: float | None = number(
        None, DEPTH, 1, 1e5, "The side of a cell. By default about a third of the well spacing."
    )

    @field_validator("properties")
    @classmethod
    def _are_in_summary(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        for name in names:
            if name not in MAPPABLE:
                raise ValueError(f"the summary has no column '{name}'.{suggestion(name, MAPPABLE)}")
        return tuple(dict.fromkeys(names))


class ZoneVolume(Entry):
    """A zone's hydrocarbon."""

    fluid: Literal["oil", "gas"] = option("oil", "What the pay holds.")
    fvf: float = number(..., "", 0, 1000, "Bo or Bg: reservoir volume over standard volume.")
    boundary: TableFile | None = option(None, "The zone's own boundary.")

    @model_validator(mode="after")
    def _fits_the_fluid(self) -> "ZoneVolume":
        low, high = _POSSIBLE_FVF[self.fluid]
        if not low <= self.fvf <= high:
            raise ValueError(
                f"an fvf of {self.fvf:g} is impossible for {self.fluid}: the range is {low:g} to "
                f"{high:g}. Give reservoir volume over standard volume, both in one unit."
            )
        return self


class VolumeSettings(GriddingSettings):
    """Hydrocarbon in place. Keys that ``maps`` has too are taken from there, unless set here."""

    section = "volumes"
    inherits = {"maps": tuple(GriddingSettings.model_fields)}

    zones: dict[str, ZoneVolume] = option({}, "Each zone's fluid and formation volume factor.")
    boundary: TableFile | None = option(
        None, "The corners of a polygon, in order. By default the outline of the wells."
    )

    def check(self) -> None:
        if not self.zones:
            raise Conflict("name the zones, as in zones: {Brent: {fvf: 1.3}}.", "zones", "boundary")
        if len(set(map(zone_key, self.zones))) < len(self.zones):
            raise Conflict("a zone is named twice, so its pay would count twice.", "zones")
