"""An earlier interpretation: porosity, shale, saturation and flags, from any file of logs."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from lithoflow.errors import InputError, Note, counted, listed, located
from lithoflow.formats import units
from lithoflow.formats.logs.choices import tidy
from lithoflow.formats.logs.mnemonics import log_unit
from lithoflow.formats.logs.reader import Curve, LogOptions, read_log_file
from lithoflow.formats.source import Source
from lithoflow.science.arrays import Array

USUAL_NAMES = {
    "PHIT": "PHIT PHIF PHI_T TPOR PORT POR_T PHI POR PORO POROSITY TOTAL_POROSITY",
    "PHIE": "PHIE PHI_E PIGN PIGE EPOR PORE POR_E PHIEFF EFFECTIVE_POROSITY",
    "VSH": "VSH VSHALE V_SH VSH_GR VSHGR VCL VCLAY VWCL SHALE_VOLUME",
    "SW": "SW SWE SWT SUWI SW_E SW_T WATER_SATURATION",
    "PERM": "PERM KLOGH KLOG KINT PERMEABILITY",
}
"""For each of our curves, what others call it, the preferred name first."""
FLAGS = ("NET", "PAY")
"""These are read only if the user names them, since a flag's name does not tell its meaning."""

_MOST_NAMES = 12
_MOST_BETWEEN = 0.1  # of a flag's samples: resampling blurs the edges of its beds
_HIGHEST_FRACTION = 1.5  # a saturation that was not clipped passes 1


class Interpretation(NamedTuple):
    """Curves under our names and in our units, against depth in metres."""

    depth: Array
    curves: dict[str, Array]
    notes: list[Note]


def read_interpretation(
    source: Source, options: LogOptions, named: Mapping[Any, str]
) -> Interpretation:
    """The curves of one well. ``named`` gives, for one of ours, its name in the file."""
    try:
        logs = read_log_file(source, options)
    except InputError as error:
        raise type(error)(_for_reference(error.cause), error.file, error.line) from None
    notes = [note._replace(text=_for_reference(note.text)) for note in logs.notes]
    has = f"The file has {listed([*logs.curves], _MOST_NAMES)}."
    chosen = {ours: tidy(theirs) for ours, theirs in named.items()}
    if absent := [name for name in chosen.values() if name not in logs.curves]:
        raise InputError(f"`curves` names {absent[0]}, which is not here. {has}", source.name)
    free = {n for n, curve in logs.curves.items() if _has_numbers(curve)} - {*chosen.values()}
    for ours, usual in USUAL_NAMES.items():
        if ours not in chosen and (found := [name for name in usual.split() if name in free]):
            chosen[ours] = found[0]
    if not chosen:
        cause = f"no curve has a usual name. {has} Name them, as in `curves: {{PHIE: POR_EFF}}`."
        raise InputError(cause, source.name)
    curves = {}
    for ours, theirs in chosen.items():
        curve, said = logs.curves[theirs], list[Note]()
        if curve.values.dtype == object:
            cause = f"{theirs} holds text. List any word that means missing under `nulls`."
            raise InputError(cause, source.name)
        try:
            curves[ours] = _flag(curve, said) if ours in FLAGS else _measure(ours, curve, said)
        except ValueError as error:
            raise InputError(f"{theirs} {error}", source.name) from None
        if theirs != ours:
            said.append(Note("info" if ours in named else "assumed", f"is taken as {ours}."))
        notes += [n._replace(text=located(f"{theirs} {n.text}", source.name)) for n in said]
    return Interpretation(logs.curves["DEPTH"].values, curves, notes)


def _for_reference(text: str) -> str:
    """The log reader's way out is a key of ``ingest``. Here the same key goes beside ``file``."""
    return re.sub(r"`ingest: \{(.*?)\}`", r"`\1` beside the reference's `file`", text)


def _has_numbers(curve: Curve) -> bool:
    return curve.values.dtype == object or not np.isnan(curve.values).all()


def _flag(curve: Curve, notes: list[Note]) -> Array:
    known = curve.values[~np.isnan(curve.values)]
    other = known[(known != 0) & (known != 1)]
    if len(other) > _MOST_BETWEEN * len(known) or ((other < 0) | (other > 1)).any():
        raise ValueError(
            f"is no flag: it holds {other[np.abs(other).argmax()]:g}, and a flag is 0 or 1."
        )
    if len(other):
        notes.append(Note("assumed", f"is rounded to 0 or 1 at {counted(len(other), 'depth')}."))
    if known.all() and len(known) < len(curve.values):
        notes.append(Note("warning", "is never 0, and where it is missing nothing is compared."))
    return np.round(curve.values)


def _measure(name: str, curve: Curve, notes: list[Note]) -> Array:
    values, unit = curve.values, log_unit(curve.unit)
    wanted = "mD" if name == "PERM" else "fraction"
    known = values[values > 0]
    is_large = name != "PERM" and len(known) > 0 and np.median(known) > _HIGHEST_FRACTION
    if not unit:
        unit = "%" if is_large else wanted
        notes.append(Note("assumed", f"has no unit, so {unit} is used."))
    if not units.converts(unit, wanted) or (is_large and units.convert(1.0, unit, wanted) == 1):
        raise ValueError(f"cannot be {name} in {unit}. Give its true unit under `units`.")
    values = np.asarray(units.convert(values, unit, wanted))
    low, high = (0, np.inf) if name == "PERM" else (1 - _HIGHEST_FRACTION, _HIGHEST_FRACTION)
    if (wrong := (values < low) | (values > high)).any():
        count, first = counted(wrong.sum(), "impossible value"), curve.values[wrong][0]
        notes.append(Note("warning", f"has {count}, such as {first:g}, read as missing."))
    return np.where(wrong, np.nan, values)
