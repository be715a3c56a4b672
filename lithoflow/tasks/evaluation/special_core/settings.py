"""The parameters of the capillary and electrical stages."""

from typing import Annotated, Literal

from pydantic import BeforeValidator

from lithoflow.parameters.files import TableFile
from lithoflow.parameters.sections import Section, as_list
from lithoflow.parameters.values import DEPTH, number, option

Names = Annotated[tuple[str, ...], BeforeValidator(as_list)]


class CurvesFile(TableFile):
    """A table of curves or of plugs, with what it does not say of itself."""

    method: Literal["mercury", "porous_plate", "centrifuge"] | None = option(None, "The test.")
    fluids: Literal["air_brine", "oil_brine", "air_oil", "air_mercury"] | None = option(
        None, "The fluids that the pressures are for."
    )
    sigma_cos_theta: float | None = number(
        None, "mN/m", 1, 500, "Of the laboratory's fluids. By default, the usual value for them."
    )
    holds: Literal["wetting", "non_wetting", "bulk_volume"] | None = option(
        None, "Which phase's saturation the values are, or the bulk volume that was entered."
    )
    saturation_at: Literal["average", "inlet"] | None = option(
        None, "Whether a centrifuge's saturations are the plug's average, or those at its inlet."
    )
    radius_ratio: float | None = number(
        None, "", 0.3, 1, "The inlet's distance from a centrifuge's axis, over the outlet's."
    )
    plug: str | None = option(None, "The plug's name, for a table of one curve.")


class CapillarySettings(Section):
    """The capillary pressure curves, and the reservoir's fluids."""

    section = "capillary"
    zonal = False
    field_keys = {"capillary": "curves"}

    curves: Annotated[tuple[CurvesFile, ...], BeforeValidator(as_list)] = option(
        (), "Tables of curves, and of the plugs' properties, joined by the plug's name."
    )
    sigma_cos_theta: float = number(
        26, "mN/m", 0.1, 100, "Interfacial tension times the contact angle's cosine, in place."
    )
    density_contrast: float = number(
        0.25, "g/cm3", 0.005, 1.3, "Density of water less that of hydrocarbon, in place."
    )
    closure: Literal["auto", "none"] = option(
        "auto", "Whether closure is found on mercury curves that have no closure pressure."
    )
    pore_systems: Literal["auto", "1", "2"] = option("auto", "How many Thomeer's fit has.")
    max_height: float = number(
        500, DEPTH, 1, 1e5, "Leverett's function is fitted up to this height above free water."
    )
    exclude: Names = option((), "Plugs that are left out of Leverett's functions.")


class ElectricalSettings(Section):
    """The plugs that give Archie's a, m and n."""

    section = "electrical"
    zonal = False
    field_keys = {"electrical": "measurements"}

    measurements: Annotated[tuple[TableFile, ...], BeforeValidator(as_list)] = option(
        (), "Tables of formation factor and resistivity index, joined by the plug's name."
    )
    exclude: Names = option((), "Plugs that are left out of the fits by rock type.")
