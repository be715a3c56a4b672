"""Decide what unit a standard curve is really in."""

import numpy as np
from numpy.typing import NDArray

from lithoflow.formats.logs import mnemonics
from lithoflow.formats.logs.channels import Channel, Floats, RawLogs, setting
from lithoflow.formats.logs.mnemonics import Range, Standard
from lithoflow.formats.units import UnitError, convert, converts, is_unit, spelling

_VELOCITIES = ("m/s", "km/s", "ft/s")


def true_unit(raw: RawLogs, channel: Channel, standard: Standard) -> str:
    """The stated unit if the values allow it, else the only one that they do allow.

    Raises ``UnitError``, with the reason, where there is no safe answer.
    """
    stated = mnemonics.log_unit(channel.unit)
    if standard.possible == mnemonics.ANY and converts(stated, standard.unit):
        return stated
    if standard.unit == "gAPI" and mnemonics.is_uncalibrated(stated):
        raw.note(
            "warning",
            f"{channel.mnemonic} is in {stated}, which has no fixed relation to gAPI. Its values "
            f"are used as they are, so limits such as gr_clean must be auto or in {stated} too. "
            f"To confirm that, {unit_setting(channel, 'gAPI')}.",
            channel.line,
        )
        return standard.unit
    size = typical_size(channel.values, standard)
    blank = spelling(stated) in mnemonics.NO_UNIT
    counts = spelling(stated) in mnemonics.COUNT_UNITS
    if converts(stated, standard.unit):
        if is_possible(size, stated, standard):
            return stated
        doubt = f"is labelled {stated}, which its values contradict"
    elif is_unit(stated) or counts:
        raise UnitError(f"is in {stated}, which cannot be brought to {standard.unit}")
    else:
        doubt = "has no unit" if blank else f"has the unknown unit '{stated}'"
    if size is None:
        return standard.unit
    units = (standard.unit, *standard.other_units)
    fitting = [unit for unit in units if is_usual(size, unit, standard)]
    if len(fitting) != 1:
        options = " or ".join(fitting or units)
        verdict = f"could be in {options}" if fitting else f"do not suit {options}"
        raise UnitError(f"{doubt}, and values near {size:.4g} {verdict}")
    raw.note(
        "assumed" if blank else "warning",
        f"{channel.mnemonic} {doubt}; with values near {size:.4g} it was read as {fitting[0]}. "
        f"To confirm or change that, {unit_setting(channel, fitting[0])}.",
        channel.line,
    )
    return fitting[0]


def with_velocity_units(raw: RawLogs, channels: dict[str, Channel]) -> dict[str, Channel]:
    """Those velocities that have no unit, in the one unit that suits the compressional one."""
    sonic, shear = mnemonics.STANDARDS["DT"], mnemonics.STANDARDS["DTS"]
    bare = {
        name: channel
        for name in f"{sonic.with_unit} {shear.with_unit}".split()
        if (channel := channels.get(name)) and channel.values.dtype != object
        if spelling(channel.unit) in mnemonics.NO_UNIT
    }
    if not bare:
        return {}
    leader = next((bare[name] for name in sonic.with_unit.split() if name in bare), None)
    size = typical_size(leader.values, sonic) if leader else None
    fitting = [unit for unit in _VELOCITIES if size and is_usual(size, unit, sonic)]
    for name, channel in bare.items():
        fix = unit_setting(channel, fitting[0] if fitting else "m/s")
        if len(fitting) == 1:
            text = f"{name} has no unit, and was read in {fitting[0]}."
            raw.note("assumed", f"{text} To confirm or change that, {fix}.")
        else:
            raw.note("warning", f"{name} has no unit, so it gives no slowness; {fix}, or ft/s.")
    return {n: c._replace(unit=fitting[0]) for n, c in bare.items()} if len(fitting) == 1 else {}


def unit_setting(channel: Channel, unit: str) -> str:
    """The setting that gives a channel its unit."""
    # YAML does not allow a bare value to start with a per cent sign.
    return setting("units", f"{{{channel.mnemonic}: {'percent' if unit == '%' else unit}}}")


def typical_size(values: Floats, standard: Standard) -> float | None:
    """The size by which a unit is judged, or None if the log has nothing but zeros and gaps."""
    sizes = values if standard.positive else np.abs(values)
    sizes = sizes[sizes > 0]
    if not len(sizes):
        return None
    # Tight rock reads below 1 in per cent too, so only the high readings tell the two apart.
    rank = int(len(sizes) * (0.9 if standard.unit == "fraction" else 0.5))
    return float(np.partition(sizes, rank)[rank])


def is_possible(size: float | None, unit: str, standard: Standard) -> bool:
    """Whether a log of this typical size can be in this unit."""
    if size is None or _within(size, unit, standard, standard.possible):
        return True
    # A log that can read zero may stay near it; only a smaller unit than ours is then suspect.
    small = size < standard.possible[0] and not standard.positive
    return small and convert(1.0, unit, standard.unit) == 1


def is_usual(size: float, unit: str, standard: Standard) -> bool:
    """Whether most logs of this kind have such a size in this unit."""
    return _within(size, unit, standard, standard.usual)


def impossible(name: str, values: Floats) -> NDArray[np.bool_]:
    """Where a curve, by its standard name and in its standard unit, reads what no rock can."""
    low, high = mnemonics.READINGS.get(name, (-np.inf, np.inf))
    return (values < low) | (values > high)


def contradicts_proportion(values: Floats, unit: str) -> bool:
    """Whether a proportion is in per cent though labelled a fraction, or the reverse."""
    standard = mnemonics.STANDARDS["NPHI"]
    return converts(unit, "fraction") and not is_possible(
        typical_size(values, standard), unit, standard
    )


def _within(size: float, unit: str, standard: Standard, limits: Range) -> bool:
    return limits[0] <= convert(size, unit, standard.unit) <= limits[1]
