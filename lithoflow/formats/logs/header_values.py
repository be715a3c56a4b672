"""What a log's header says of the well: temperatures, waters, mud and elevations, as numbers."""

from typing import NamedTuple

from lithoflow.formats.logs.channels import Header
from lithoflow.formats.logs.nulls import to_number
from lithoflow.formats.tables.missing import USUAL_NULLS
from lithoflow.formats.units import convert, converts


class Stated(NamedTuple):
    """A number from a header, in the unit of its `ENTRIES` row."""

    value: float
    source: str
    """The entry as written, such as ``BHT 165 DEGF``."""


class _Entry(NamedTuple):
    mnemonics: str
    unit: str
    low: float
    high: float
    bare_units: tuple[str, ...] = ()
    """The units that an entry without one can be in. Their ranges do not overlap."""


def _resistivity(mnemonics: str) -> _Entry:
    return _Entry(mnemonics, "ohm.m", 0.005, 100, ("ohm.m",))


def _temperature(mnemonics: str) -> _Entry:
    return _Entry(mnemonics, "degC", -30, 350)


def _elevation(mnemonics: str) -> _Entry:
    return _Entry(mnemonics, "m", -300, 6000)


ENTRIES = {
    "bottom_hole_temperature": _temperature("BHT MRT TMAX MRT1 BHTEMP MAXT MXRT MAXRECTEMP"),
    "bottom_hole_depth": _Entry("BHTD BHTDEPTH TDL TDD TD", "m", 10, 16000),
    "surface_temperature": _temperature("SHT SUFT SURFTEMP STEM"),
    "rw": _resistivity("RW RWS"),
    "rw_temperature": _temperature("RWT TRW TWS"),
    "salinity": _Entry("FSAL", "ppm", 50, 400_000),
    "rm": _resistivity("RM RMS"),
    "rm_temperature": _temperature("RMT MST EMT"),
    "rmf": _resistivity("RMF RMFS"),
    "rmf_temperature": _temperature("RMFT MFST MFT"),
    "rmc": _resistivity("RMC RMCS"),
    "rmc_temperature": _temperature("RMCT MCST"),
    "mud_weight": _Entry(
        "DFD MUDD MW MWT MDW MUDW WMUD", "g/cm3", 0.7, 2.8, ("g/cm3", "lb/gal", "kg/m3")
    ),
    "matrix_density": _Entry(
        "MDEN DMAT RHOMA RHOM RHMA MATD DENM", "g/cm3", 2.5, 3.0, ("g/cm3", "kg/m3")
    ),
    "fluid_density": _Entry("FD FDEN RHOF RHOFL DFLU", "g/cm3", 0.8, 1.3, ("g/cm3", "kg/m3")),
    "datum_elevation": _elevation("EREF EKB KB EDF DF ELEV RTE"),
    "ground_elevation": _elevation("EGL GL"),
    "casing_depth": _Entry("CBL CSGL CBD CSGD", "m", 1, 16000),
}


def stated(header: Header, name: str) -> Stated | None:
    """The first believable entry for one of `ENTRIES`. Zero and the nulls stand for unknown."""
    entry = ENTRIES[name]
    for mnemonic in entry.mnemonics.split():
        text, unit = header.get(mnemonic, ("", ""))
        number = to_number(text.replace(",", "."))
        if not number or number in USUAL_NULLS:
            continue
        for possible in (unit,) if converts(unit, entry.unit) else entry.bare_units:
            value = convert(number, possible, entry.unit)
            if entry.low <= value <= entry.high:
                return Stated(value, f"{mnemonic} {text} {unit}".strip())
    return None
