"""The standard curves: their units, their usual names, and likely values."""

# Russian names and units are in Cyrillic on purpose.
# ruff: noqa: RUF001

import math
import re
from typing import NamedTuple

from lithoflow.formats.units import spelling

Range = tuple[float, float]
ANY: Range = (0.0, math.inf)


class Standard(NamedTuple):
    """A standard curve. Ranges are in its unit, and apply to the typical size of a log's values."""

    unit: str
    description: str
    aliases: str
    """The usual mnemonics, the preferred one first. A curve that is used loses such a name.

    Projects rely on that and on the order, so a new name belongs in `dictionary`.
    """
    with_unit: str = ""
    """Mnemonics that can mean something else, used last and only if their unit fits.

    They also keep their own names.
    """
    other_units: tuple[str, ...] = ()
    """Units besides ours that a file may be in without saying so."""
    possible: Range = ANY
    """A stated unit is believed within this range."""
    usual: Range = ANY
    """A unit is guessed only if it alone puts the log in this range."""
    positive: bool = False


def _resistivity(description: str, aliases: str, conductivities: str = "") -> Standard:
    return Standard("ohm.m", description, aliases, conductivities, positive=True)


def _diameter(description: str, aliases: str, arms: str = "") -> Standard:
    return Standard("in", description, aliases, arms, ("mm",), (1.5, 45), (3, 37), positive=True)


DEPTH = Standard(
    "m",
    "Measured depth",
    "DEPTH DEPT MD DEP TDEP DEPTH_MD MDEPTH DMEA MEASURED_DEPTH PROF PROFUNDIDADE PROF_MD "
    "PROFUNDIDADE_MEDIDA PROFUNDIDADE_MD PROFUNDIDAD PROFONDEUR TEUFE ГЛУБИНА ГЛУБ 深度 井深 测深",
)
VERTICAL_DEPTHS = ("TVD", "TVDSS", "TVDKB", "TVDRT", "TVDMSL", "SSTVD")
TIME_INDEXES = ("TIME", "ETIM", "DATE", "TIM", "DATETIME", "TWT", "OWT", "INDEX")

STANDARDS = {
    "GR": Standard(
        "gAPI",
        "Gamma ray",
        "GR GRC GR_EDTC ECGR ECGR_EDTC GRGC SGR HSGR HGR EHGR GAMMA GAMMA_RAY GAM GAMN GRD GRR "
        "GRS GRTO GR_ARC GRMA GRAX GRCX GRAM SGRC GR_CORR GAMMARAY RAIOS_GAMA RAIO_GAMA "
        "GAMA RG",
    ),
    "SP": Standard(
        "mV",
        "Spontaneous potential",
        "SP SPC SPBR SPCG SPDH PS SPONTANEOUS_POTENTIAL POTENCIAL_ESPONTANEO",
    ),
    "RHOB": Standard(
        "g/cm3",
        "Bulk density",
        "RHOB RHOZ DEN ZDEN ZDNC DENS DENB DENC RHO8 HRHO ROBB BDCX BDCFM SBD2 ALCDLC "
        "DENSITY BULK_DENSITY DENSIDADE RHO RHOM",
        other_units=("kg/m3",),
        possible=(0.8, 5.5),
        usual=(1.2, 3.5),
        positive=True,
    ),
    "DRHO": Standard(
        "g/cm3",
        "Density correction",
        "DRHO HDRA ZCOR DCOR DRH DRHB CORR_DEN SCO2 DENSITY_CORRECTION DENCORR",
        other_units=("kg/m3",),
        possible=(0.0002, 1),
        usual=(0.0005, 0.5),
    ),
    "PEF": Standard(
        "b/e",
        "Photoelectric factor",
        "PEF PEFZ PE PDPE PEF8 PEFL PEB PHOTOELECTRIC_FACTOR FATFOTO FATOR_FOTOELETRICO",
    ),
    "NPHI": Standard(
        "fraction",
        "Neutron porosity, limestone scale",
        # Names that state the limestone scale come first: a plain NPHI may be on any scale.
        "NPHL NPHI_LS NPHI_LIM NPHI TNPH_LIM NPOR_LIM NPRL NPLS CNLS NLIM TNPH NPOR CNC CNCF NEU "
        "CN CNL CNPOR PHIN HTNP HNPO APLC BPHI TNPL SNP NEUT NEUTRON NEUTRON_POROSITY NEUTRAO "
        "NEUTRONICO POROSIDADE_NEUTRAO POROSIDADE_NEUTRONICA NPHS NPHI_SS NPHI_SAN TNPH_SAN "
        "NPOR_SAN NPRS NPSS CNSS APSC NPHD NPHI_DOL TNPH_DOL NPOR_DOL NPRD NPDL APDC",
        other_units=("%",),
        possible=(0.01, 1.5),
        usual=(0.015, 1),
    ),
    "DPHI_LOG": Standard(
        "fraction",
        "Density porosity as delivered",
        "DPHI_LOG",
        other_units=("%",),
        possible=(0.01, 1.5),
        usual=(0.015, 1),
    ),
    "DT": Standard(
        "us/ft",
        "Compressional slowness",
        "DT DTC DTCO AC DT4P DT24 DT35 DTP DTLN DTLF DTL ACL SONIC SONICO",
        "VP VELP PVEL",
        ("us/m",),
        possible=(35, 240),
        usual=(42, 200),
        positive=True,
    ),
    "DTS": Standard(
        "us/ft",
        "Shear slowness",
        "DTS DTSM DT4S ACS DTSH DTSD DTSX",
        "VS VELS SVEL",
        ("us/m",),
        possible=(60, 900),
        usual=(70, 600),
        positive=True,
    ),
    "CALI": _diameter(
        "Caliper", "CALI CAL HCAL CALS CALX CAL1 CLDC CALIPER CALIBRE CALY CAL2", "C1 C13 C2 C24"
    ),
    "BS": _diameter("Bit size", "BS BIT BITSIZE BIT_SIZE BROCA"),
    "RT": _resistivity(
        "Deep resistivity",
        "RT RT_HRLT RDEP RDEEP RESD RD LLD HLLD RLLD RLA5 AT90 AHT90 AF90 AHF90 AO90 RT90 M2R9 "
        "M2RX ILD RILD IDPH HDRS DDLL RTAO R85O P40H RPCEHM RPCELM A40H RACEHM RACELM "
        "RES_DEEP DEEP_RES DEEP_RESISTIVITY RESISTIVITY RESPROF RESISTIVIDADE_PROFUNDA "
        "RESISTIVIDADE",
        "CILD CIDP CT90",
    ),
    "RMED": _resistivity(
        "Medium resistivity",
        "RMED RESM ILM RILM IMPH HMRS RLA3 AT30 AHT30 AF30 AHF30 AO30 RT30 M2R3 R40O P28H "
        "RES_MED MEDIUM_RESISTIVITY RESMED RESISTIVIDADE_MEDIA",
        "CILM",
    ),
    "RSHAL": _resistivity(
        "Shallow resistivity",
        "RSHAL RSHA RESS RS LLS HLLS RLLS DSLL SFLU SFL SFLA RLA1 AT10 AHT10 AF10 AHF10 AO10 RT10 "
        "M2R1 R20O LL8 RLL3 SGRD DFL FEFE P16H SN RES_SHAL SHALLOW_RESISTIVITY RESRASA "
        "RESISTIVIDADE_RASA",
    ),
    "RXO": _resistivity("Flushed-zone resistivity", "RXO RXOZ RXO8 MSFL RMSL MCFL MLL RMLL RMIC"),
    "CGR": Standard("gAPI", "Gamma ray without uranium", "CGR HCGR GRKT KTH"),
    "THOR": Standard("ppm", "Thorium", "THOR HTHO THORIUM TORIO", "TH THO"),
    "URAN": Standard("ppm", "Uranium", "URAN HURA URANIUM URANIO", "U URA"),
    "POTA": Standard(
        "%", "Potassium", "POTA HFK POTASSIUM POTASSIO", "K POT", ("fraction",), (0, 20), (0.07, 7)
    ),
    # In a mud log, C1 and C2 are methane and ethane.
    "C1": _diameter("Caliper of arms 1 and 3", "", "C1 C13 HD1 CALX"),
    "C2": _diameter("Caliper of arms 2 and 4", "", "C2 C24 HD2 CALY"),
    "RB": Standard("deg", "Relative bearing of pad 1", "", "RB RBR"),
    "P1AZ": Standard("deg", "Azimuth of pad 1", "P1AZ", "AZ1 PAZ1 P1NO"),
    "DEVI": Standard("deg", "Deviation of the hole", "DEVI", "DEV SDEV"),
    "HAZI": Standard("deg", "Azimuth of the hole", "HAZI", "HAZ HAZM"),
}
STANDARD_NAMES = ("DEPTH", *STANDARDS)

# What a single sample can read, in the standard unit. These limits are generic, and wide.
READINGS: dict[str, Range] = {
    "GR": (0, 3000),
    "SP": (-1000, 1000),
    "RHOB": (1, 5.3),
    "PEF": (0, 300),
    "NPHI": (-0.15, 1),
    "DT": (35, 240),
    "DTS": (60, 1000),
} | dict.fromkeys(("RT", "RMED", "RSHAL", "RXO"), (0.01, 1e6))

# One arm can serve as CALI, but the shape of the hole needs each arm under its own name.
CALIPER_ARMS = ("CAL1", "CAL2", "CALX", "CALY")

# What files write when they have no unit to give.
NO_UNIT = frozenset(["", "none", "unknown", "unitless", "n/a", "na", "null", "-", "--", "?", "_"])
COUNT_UNITS = frozenset(["cps", "c/s", "1/s", "cpm", "counts", "cnts", "napi", "nu"])
_DOSE_UNITS = frozenset(["ur/h", "ur/hr", "mkr/h", "мкр/ч", "мкр/час", "имп/мин", "imp/min"])
# These are understood for a standard curve only: under its own name a curve keeps such values.
_PROPORTIONS = dict.fromkeys(["percnt", "prcnt", "pcnt", "pc", "percentage"], "%") | dict.fromkeys(
    ["д.ед", "д.ед.", "д.е.", "доли", "долиед.", "小数"], "fraction"
)

_OTHER_UNITS = dict.fromkeys(VERTICAL_DEPTHS, "m") | {"TEMP": "degC", "PERM": "mD"}
_PROPORTION_NAME = re.compile(
    r"PHI|POR|^[DNST]N?PH|^DLIM|^BV[WO]|^S(W|XO|[OGH]($|_|R))|^V(SH|CL|_)"
)
_PROPORTION_WORD = re.compile(r"poros|satura", re.I)


def log_unit(unit: str) -> str:
    """The unit of a standard curve, in a spelling that can be converted if there is one."""
    return _PROPORTIONS.get(spelling(unit), unit)


def is_uncalibrated(unit: str) -> bool:
    """Whether a unit is a count or dose rate, whose relation to gAPI depends on the tool."""
    return spelling(unit) in COUNT_UNITS or spelling(unit) in _DOSE_UNITS


def unit_of_other(name: str, unit: str, description: str) -> str | None:
    """The unit to which a curve that keeps its own name is brought, if there is one."""
    if name in _OTHER_UNITS:
        return _OTHER_UNITS[name]
    porosity_unit = unit in ("pu", "p.u.", "su", "lpu", "spu", "dpu")
    if porosity_unit or _PROPORTION_NAME.search(name) or _PROPORTION_WORD.search(description):
        return "fraction"
    return None
