"""The matrix on which a neutron or a density porosity was delivered, and the neutron's tool."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import cast

import numpy as np

from lithoflow.formats.logs.channels import (
    Channel,
    Floats,
    Header,
    LogOptions,
    Matrix,
    RawLogs,
    Scale,
    setting,
)
from lithoflow.formats.logs.dictionary import AFFIXES
from lithoflow.formats.logs.header_values import stated
from lithoflow.formats.units import spelling

MATRIX_DENSITIES: dict[Matrix, float] = {"sandstone": 2.65, "limestone": 2.71, "dolomite": 2.87}

_UNITS: dict[str, Matrix] = {"lpu": "limestone", "spu": "sandstone", "dpu": "dolomite"}
_NAMES: dict[Matrix, re.Pattern[str]] = {
    "limestone": re.compile(
        r"[ND]PHL|[ND]PRL|[ND]PLS|CNL[SL]|[ND]LIM|[TS]NPL|APLC|NPLI|DPL|NPC?K?LF?[MX]"
        r"|.*_(LS|LIM|LIME)|.*(PHI[ND]?|POR|CNCF?)(LS|LIM)"
    ),
    "sandstone": re.compile(
        r"[ND]PHS|[ND]PRS|[ND]PSS|CNSS|[ND]SAN|[TS]NPS|APSC|NPC?K?SF?[MX]"
        r"|.*_(SS|SAN|SAND)|.*(PHI[ND]?|POR|CNCF?)(SS|SAN)"
    ),
    "dolomite": re.compile(
        r"[ND]PHD|[ND]PRD|[ND]PDL|CNDL|[ND]DOL|TNPD|APDC"
        r"|.*_(DL|DOL|DOLO)|.*(PHI[ND]?|POR)(DL|DOL)"
    ),
}
_WORDS: dict[Matrix, re.Pattern[str]] = {
    "limestone": re.compile(r"\b(lime|limestone|ls|lst|calc[aá]rio|caliza)\b|известняк|灰岩", re.I),
    "sandstone": re.compile(
        r"\b(sand|sandstone|ss|sst|quartz|arenito|arenisca)\b|песчаник|砂岩", re.I
    ),
    "dolomite": re.compile(r"\b(dol|dolo|dolomite|dolomito)\b|доломит|白云岩", re.I),
}
_GRAIN_DENSITY = re.compile(r"(?<![\d.])2[.,]?([6-8]\d)0?(?![\d.,]\d|\d)")
_AFFIXES = re.compile(rf"^(LWD|MWD|WL)_|(?:[_:](?:{AFFIXES}))+$|\d$")
# Schlumberger's later processing, whose matrix conversion is not that of the ratio method.
_TNPH = re.compile(r"TNPH|NPOR|HTNP|HNPO")
_SAME_READING = 1e-4
_FEWEST_TO_COMPARE = 3


def neutron_scale(
    raw: RawLogs, channel: Channel, unit: str, others: Mapping[str, Channel], options: LogOptions
) -> Scale:
    """The neutron's matrix and tool. One that states no matrix is read as limestone."""
    tool = "TNPH" if _TNPH.match(channel.mnemonic) else "NPHI"
    if options.neutron_matrix:
        return Scale(options.neutron_matrix, "the project file", tool)
    if found := _stated_matrix(channel, unit, others):
        return Scale(*found, tool)
    # The header gives the logging unit's setting, which a delivered curve need not have kept.
    in_header = _header_matrix(raw.header)
    text = f"{channel.mnemonic} does not name its matrix, and was read on the limestone scale."
    change = setting("neutron_matrix", in_header or "sandstone")
    if in_header is None:
        raw.note("assumed", f"{text} For another scale, {change} or dolomite.", channel.line)
    elif in_header != "limestone":
        raw.note("warning", f"{text} The header says {in_header}; if so, {change}.", channel.line)
    return Scale(None, "", tool)


def density_scale(
    raw: RawLogs, channel: Channel, unit: str, others: Mapping[str, Channel], options: LogOptions
) -> Scale:
    """The densities of grain and fluid with which a density porosity was computed."""
    fluid = stated(raw.header, "fluid_density")

    def scale(matrix: Matrix | None, source: str, density: float | None = None) -> Scale:
        density = density or (MATRIX_DENSITIES[matrix] if matrix else None)
        return Scale(matrix, source, "", density, fluid.value if fluid else 1.0)

    if options.density_porosity_matrix:
        return scale(options.density_porosity_matrix, "the project file")
    if number := _GRAIN_DENSITY.search(channel.description):
        density = float(f"2.{number[1]}")
        return scale(_nearest_matrix(density), "its description", density)
    if found := _stated_matrix(channel, unit, others):
        return scale(*found)
    if in_header := stated(raw.header, "matrix_density"):
        source = f"the header ({in_header.source})"
        return scale(_nearest_matrix(in_header.value), source, in_header.value)
    if matrix := _header_matrix(raw.header):
        return scale(matrix, "the header (MATR)")
    return scale(None, "")


def rescaled(porosity: Floats, given: Scale, wanted: Scale) -> Floats:
    """A density porosity as it would be with other densities of grain and fluid."""
    grain, other_grain = given.matrix_density, wanted.matrix_density
    if grain is None or other_grain is None:
        return porosity
    bulk = grain - porosity * (grain - given.fluid_density)
    return (other_grain - bulk) / (other_grain - wanted.fluid_density)


def as_header(curve: str, scale: Scale) -> Header:
    """A curve's scale as entries of a header. No file's own mnemonic holds a space."""
    return {f"{curve} {key}": (str(value), "") for key, value in scale._asdict().items() if value}


def in_header(header: Header, curve: str) -> Scale:
    """The scale that `as_header` wrote."""
    matrix, source, tool, grain, fluid = (
        header.get(f"{curve} {key}", ("", ""))[0] for key in Scale._fields
    )
    density = float(grain) if grain else None
    return Scale(cast(Matrix, matrix) or None, source, tool, density, float(fluid or 1))


@lru_cache(maxsize=4096)
def _own_matrix(mnemonic: str, unit: str, description: str) -> tuple[Matrix, str] | None:
    if matrix := _UNITS.get(spelling(unit)):
        return matrix, "its unit"
    name = _AFFIXES.sub("", mnemonic)
    for matrix, names in _NAMES.items():
        if names.fullmatch(name):
            return matrix, "its name"
    matrix = _matrix_in(description)
    return (matrix, "its description") if matrix else None


def _stated_matrix(
    channel: Channel, unit: str, others: Mapping[str, Channel]
) -> tuple[Matrix, str] | None:
    own = _own_matrix(channel.mnemonic, unit, channel.description)
    return own or _matrix_of_twin(channel, others)


def _matrix_of_twin(channel: Channel, others: Mapping[str, Channel]) -> tuple[Matrix, str] | None:
    """The matrix of a curve such as NPOR_SAN that has the same values as NPOR."""
    twins = []
    for other in others.values():
        alike = other.unit == channel.unit and other.values.dtype != object
        if alike and (found := _own_matrix(other.mnemonic, other.unit, other.description)):
            apart = np.abs(other.values - channel.values)
            apart = apart[~np.isnan(apart) & (channel.values != 0)]
            if len(apart) >= _FEWEST_TO_COMPARE and apart.max() <= _SAME_READING:
                twins.append((found[0], f"{other.mnemonic}, which has the same values"))
    return twins[0] if len({matrix for matrix, _ in twins}) == 1 else None


def _header_matrix(header: Header) -> Matrix | None:
    return _matrix_in(" ".join(header.get(key, ("", ""))[0] for key in ("MATR", "NMAT")))


def _matrix_in(text: str) -> Matrix | None:
    found = [matrix for matrix, words in _WORDS.items() if words.search(text)]
    return found[0] if len(found) == 1 else None


def _nearest_matrix(density: float) -> Matrix:
    # 2.68 is the usual density of a limy sand, and is nearer to neither.
    return "sandstone" if density < 2.695 else "limestone" if density < 2.79 else "dolomite"
