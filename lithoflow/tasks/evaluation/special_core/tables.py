"""The tables of the capillary and electrical stages."""

from lithoflow.engine.declaration import TableKind
from lithoflow.storage.columns import FLAG, TEXT, Column

ALL_PLUGS = "all"
"""The rock type of a fit to every plug."""

_PLUG = {"PLUG": Column(TEXT, "The plug"), "ROCK_TYPE": Column(TEXT, "Its rock type")}
_METHOD = {"METHOD": Column(TEXT, "mercury, porous_plate or centrifuge")}
_POROSITY = {"POROSITY": Column("fraction", "Measured porosity")}
_GROUP = {"ROCK_TYPE": Column(TEXT, f"The rock type, or '{ALL_PLUGS}' for every plug")}
_USED = {"USED": Column(FLAG, "Whether it counts in the fits by rock type")}


def _system(number: int) -> dict[str, Column]:
    return {
        f"PD{number}": Column("psi", f"Entry pressure of pore system {number}, for mercury"),
        f"G{number}": Column("", "Its pore geometrical factor"),
        f"BV{number}": Column("fraction", "Its bulk volume at infinite pressure"),
    }


def _with_error(name: str, description: str) -> dict[str, Column]:
    return {name: Column("", description), f"{name}_SD": Column("", f"Standard error of {name}")}


CAPILLARY = {
    "capillary_plugs": TableKind(
        "Each curve's plug, and Thomeer's and Brooks and Corey's fits to it.",
        {
            **_PLUG,
            **_METHOD,
            **_POROSITY,
            "PERM": Column("mD", "Measured permeability"),
            "PERM_THOMEER": Column("mD", "Permeability from the first pore system, of mercury"),
            "CLOSURE": Column("fraction", "Closure that was taken off, of the pore volume"),
            "R35": Column("um", "Throat radius at a non-wetting saturation of 35 %"),
            "PORE_SYSTEMS": Column("", "How many Thomeer's fit has"),
            **_system(1),
            **_system(2),
            "THOMEER_RMS": Column("fraction", "Misfit in saturation"),
            "ENTRY_PRESSURE": Column("bar", "Brooks and Corey's, for the reservoir's fluids"),
            "ENTRY_HEIGHT": Column("m", "The same, as height above the free water level"),
            "LAMBDA": Column("", "Brooks and Corey's pore-size index"),
            "SWIRR": Column("fraction", "Brooks and Corey's irreducible saturation"),
            "BROOKS_COREY_RMS": Column("fraction", "Misfit in saturation"),
        },
    ),
    "capillary_curves": TableKind(
        "Each point of each curve, corrected and converted.",
        {
            **_PLUG,
            **_METHOD,
            "PC_LAB": Column("psi", "Capillary pressure in the laboratory"),
            "PC": Column("bar", "Capillary pressure for the reservoir's fluids"),
            "HEIGHT": Column("m", "Height above the free water level"),
            "RADIUS": Column("um", "Pore-throat radius"),
            "J": Column("", "Leverett's J"),
            "SW_LAB": Column("fraction", "Wetting saturation before any correction"),
            "SW": Column("fraction", "Wetting saturation, after closure or at the inlet"),
            "SW_THOMEER": Column("fraction", "By Thomeer's fit"),
            "SW_BROOKS_COREY": Column("fraction", "By Brooks and Corey's fit"),
            **_USED,
        },
    ),
    "leverett_fits": TableKind(
        "Sw = SWIRR + (1 - SWIRR) min(1, A J^B) for each rock type.",
        {
            **_GROUP,
            "A": Column("", "The factor"),
            "B": Column("", "The exponent"),
            "SWIRR": Column("fraction", "Irreducible water saturation"),
            "PLUGS": Column("", "How many plugs it rests on"),
            "RMS": Column("fraction", "Misfit in saturation, where plug or function is drained"),
            "J_MAX": Column("", "The largest J that was fitted"),
        },
    ),
}
ELECTRICAL = {
    "electrical_plugs": TableKind(
        "Each plug's formation factor and exponents.",
        {
            **_PLUG,
            **_POROSITY,
            "FORMATION_FACTOR": Column("", "Ro / Rw"),
            "M": Column("", "Cementation exponent, for an a of 1"),
            **_with_error("N", "Saturation exponent"),
            **_USED,
        },
    ),
    "electrical_points": TableKind(
        "Each measurement of resistivity index.",
        {
            **_PLUG,
            "SW": Column("fraction", "Water saturation"),
            "RESISTIVITY_INDEX": Column("", "Rt / Ro"),
        },
    ),
    "electrical_fits": TableKind(
        "Archie's constants for each rock type.",
        {
            **_GROUP,
            "M_PLUGS": Column("", "Plugs with a porosity and a formation factor"),
            **_with_error("M", "Cementation exponent, for an a of 1"),
            **_with_error("A_FREE", "Tortuosity factor, fitted together with M_FREE"),
            **_with_error("M_FREE", "Cementation exponent, fitted together with A_FREE"),
            "N_PLUGS": Column("", "Plugs with a resistivity index"),
            **_with_error("N", "Mean of the plugs' saturation exponents"),
        },
    ),
}
