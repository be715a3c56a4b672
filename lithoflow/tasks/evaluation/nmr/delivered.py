"""An NMR log as it was delivered, brought to fractions and ms: its bins and its summary curves."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from lithoflow.engine.well import Well
from lithoflow.errors import InputError, counted, listed
from lithoflow.formats.logs import arrays
from lithoflow.formats.units import convert, converts, is_unit
from lithoflow.science.arrays import Array
from lithoflow.tasks.evaluation.nmr.settings import NmrSettings, Role

_USUAL: dict[Role, tuple[str, ...]] = {
    "total": ("TCMR", "MSIG", "MPHS", "MRP"),
    "effective": ("CMRP_3MS", "MPHI", "MPHE", "CMRP"),
    "clay": ("MCBW", "CBW"),
    "capillary": ("MBVI", "BVI"),
    "bound": ("BFV",),
    "free": ("CMFF", "MFFI", "MBVM", "FFI", "FFV"),
    "t2lm": ("T2LM", "T2GM", "T2ML"),
}
AGREEMENT = 0.01
"""Two porosities within this are the same."""
_MOSTLY = 0.95
_LEAST_POROSITY, _MOST_POROSITY = 0.006, 0.6  # of a log's higher readings
_MOST_SECONDS = 2  # of the higher readings of T2LM; even shale has more in ms


def telltales(names: Collection[str]) -> list[str]:
    """Those mnemonics that show a file to hold an NMR log."""
    return [n for role in ("total", "effective", "t2lm") for n in _USUAL[role] if n in names]


class Unusable(Exception):
    """Why the well's bins cannot be used."""


class Bins(NamedTuple):
    """A T2 distribution."""

    names: list[str]
    porosities: Array
    centres: Array
    edges: Array
    was_cumulative: bool


def reads(settings: NmrSettings) -> Iterator[str]:
    """Every curve that may be of use."""
    yield from arrays.patterns(settings.bins[0]) if len(settings.bins) == 1 else settings.bins
    yield from ("empty_elements", *settings.curves.values())
    yield from (name for names in _USUAL.values() for name in names)


def summary_names(well: Well[NmrSettings]) -> dict[Role, str]:
    """The vendor's summary curves that the well has."""
    given, found = well.settings.curves, {}
    for role, usual in _USUAL.items():
        names = [given[role]] if role in given else [n for n in usual if n not in given.values()]
        if present := [name for name in names if name in well and well[name].dtype != object]:
            found[role] = present[0]
    return found


def summary(well: Well[NmrSettings]) -> dict[Role, Array]:
    """Those curves. Volumes without a unit are judged together, as a small one cannot tell."""
    names = summary_names(well)
    if names and (absent := [n for role, n in well.settings.curves.items() if role not in names]):
        well.note("warning", f"nmr's curves names {listed(absent)}, which this well lacks.")
    found = {"t2lm": _in_ms(well, names.pop("t2lm"))} if "t2lm" in names else {}
    for is_bare in (False, True):
        own = {r: n for r, n in names.items() if converts(_unit(well, n), "fraction") != is_bare}
        if own:
            values = _stacked(well, [*own.values()])
            scale = _scale(well, [*own.values()], np.fmax.reduce(values, axis=1))
            found |= zip(own, scale * values.T, strict=True)
    return found  # type: ignore[return-value]


def bins(well: Well[NmrSettings], porosity: Array) -> Bins:
    """The distribution. ``porosity`` is the vendor's, and missing where there is none."""
    names = _bin_names(well)
    for name in names:
        unit = _unit(well, name)
        if well[name].dtype == object or (is_unit(unit) and not converts(unit, "fraction")):
            raise Unusable(f"{name} is in {unit}, so it is not the porosity of a bin")
    if len({converts(_unit(well, name), "fraction") for name in names}) > 1:
        raise Unusable("only some of the bins have a unit. Give the others theirs, under `ingest`")
    values = _stacked(well, names)
    if cumulative := _is_cumulative(well, values, porosity):
        values = np.diff(values, axis=1, prepend=0)
    values = values * _scale(well, names, values.sum(axis=1))
    if well.settings.t2_range and len(well.settings.bins) == 1 and not well.settings.count:
        text = f"t2_range spans {len(names)} bins, {names[0]} to {names[-1]}. To be told if a well"
        well.note("assumed", f"{text} has another number, set nmr's count.")
    holes = np.isnan(values)
    if partial := np.count_nonzero(holes.any(axis=1) & ~holes.all(axis=1)):
        text = (
            f"some of the bins are missing at {counted(partial, 'depth')}, left without a result."
        )
        well.note("warning", text)
    if _high(values.sum(axis=1)) < _LEAST_POROSITY:
        text = f"the bins add up to under {_LEAST_POROSITY}. If they are fractions that the file"
        well.note("warning", f"{text} labels p.u., {_unit_setting(well, 'fraction')}.")
    return Bins(names, values, *well.settings.bin_times(len(names)), cumulative)


def has_bins(well: Well[NmrSettings]) -> bool:
    """Whether the well has any of the bins that the settings name."""
    return any(arrays.array_of(name, well.settings.bins) for name in well.curves())


def _bin_names(well: Well[NmrSettings]) -> list[str]:
    given, count = well.settings.bins, well.settings.bin_count()
    if len(given) > 1:
        if absent := [name for name in given if name not in well]:
            raise Unusable(f"the well lacks {listed(absent)} of the bins")
        return list(given)
    empty = well.table("empty_elements")
    if empty is not None and (absent := [*arrays.elements(given[0], empty["CURVE"])]):
        raise Unusable(f"there are no values in {listed(absent)}")
    found = arrays.elements(given[0], well.curves())
    names, numbers = list(found), list(found.values())
    if len(found) < 2:
        raise Unusable(f"the well has {counted(len(found), 'element')} of {given[0]}")
    if len(set(numbers)) < len(numbers):
        raise Unusable(f"two elements of {given[0]} have one number. List the bins by name")
    if absent := [str(n) for n in range(min(numbers[0], 1), numbers[-1]) if n not in numbers]:
        raise Unusable(f"{given[0]} lacks element {listed(absent)}")
    if count not in (None, len(found)):
        raise Unusable(f"{given[0]} has {len(found)} elements, but the T2 given are for {count}")
    return names


def _is_cumulative(well: Well[NmrSettings], values: Array, porosity: Array) -> bool:
    """Bins that never fall may be plain ones, so it takes a second sign."""
    rows = values.sum(axis=1) > 0
    rising = (np.diff(values[rows]) >= -1e-4).all(axis=1) & (values[rows, -1] > values[rows, 0])
    rises = rows.any() and rising.mean() > _MOSTLY
    if well.settings.cumulative is not None:
        if well.settings.cumulative and not rises:
            raise Unusable("cumulative is true, but the bins do not rise from first to last")
        return well.settings.cumulative
    if not rises:
        return False
    scale = 0.01 if _high(values[:, -1]) > 1 else 1
    last, total = scale * values[:, -1], scale * values.sum(axis=1)
    is_porosity = np.sum(abs(last - porosity) < AGREEMENT) > np.sum(
        abs(total - porosity) < AGREEMENT
    )
    found = bool(is_porosity or _high(total) > _MOST_POROSITY)
    text = "the bins never fall from first to last, "
    text += "so they were read as cumulative." if found else "as if cumulative, but were added up."
    well.note("warning", f"{text} Set nmr's cumulative to true or false.")
    return found


def _scale(well: Well[NmrSettings], names: list[str], porosity: Array) -> float:
    """What brings some curves to fractions, going by the porosity that they give."""
    size, what = _high(porosity), listed(names)
    if size > 100:
        raise InputError(f"nmr reads {what} as porosity, but the values come to {size:.4g}.")
    unit = "percent" if size > 1 else "fraction"
    if not converts(_unit(well, names[0]), "fraction"):
        text = (
            f"with no unit, and a porosity of up to about {size:.3g}, {what} were read as {unit}."
        )
        well.note("assumed", text)
    elif size > 1:
        text = f"{what} are labelled as fractions, but give a porosity of {size:.3g}, so they"
        well.note("warning", f"{text} were read as percent. To confirm it, set their `units`.")
    if _MOST_POROSITY < size <= 1:
        text = (
            f"{what} give a porosity of {size:.2f}. If the rock is tight and they are in percent,"
        )
        well.note("warning", f"{text} set their `units` under `ingest`.")
    return 0.01 if size > 1 else 1.0


def _in_ms(well: Well[NmrSettings], name: str) -> Array:
    values, unit = np.where(well[name] > 0, well[name], np.nan), _unit(well, name)
    if not converts(unit, "ms"):
        unit = "s" if _high(values) < _MOST_SECONDS else "ms"
        text = f"{name} has no unit of time, and was read in {unit}. To confirm or change that,"
        well.note("warning", f"{text} set `ingest: {{units: {{{name}: {unit}}}}}`.")
    return convert(values, unit, "ms")


def _stacked(well: Well[NmrSettings], names: list[str]) -> Array:
    units = [u if converts(u := _unit(well, name), "fraction") else "fraction" for name in names]
    return np.column_stack(
        [convert(well[name], unit, "fraction") for name, unit in zip(names, units, strict=True)]
    )


def _unit(well: Well[NmrSettings], name: str) -> str:
    return well.curves(name)[name].unit


def _unit_setting(well: Well[NmrSettings], unit: str) -> str:
    first, *others = well.settings.bins
    return f"set `ingest: {{units: {{{first}: {unit}{', ...' if others else ''}}}}}`"


def _high(values: Array) -> float:
    """Tight rock reads below 1 in per cent too, so only the high readings tell the two apart."""
    return float(np.percentile(values[values > 0], 90)) if np.any(values > 0) else 0.0
