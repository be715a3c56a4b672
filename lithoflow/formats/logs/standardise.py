"""Bring the channels of any log format to standard names, units, nulls and depth order."""

from collections.abc import Collection, Container, Mapping

import numpy as np

from lithoflow.formats.logs import depths, unit_detection
from lithoflow.formats.logs.channels import (
    Channel,
    Curve,
    Floats,
    LogOptions,
    Logs,
    RawLogs,
    setting,
)
from lithoflow.formats.logs.choices import Choices, tidy
from lithoflow.formats.logs.mnemonics import NO_UNIT, READINGS, STANDARD_NAMES, unit_of_other
from lithoflow.formats.logs.nulls import (
    as_numbers,
    count_numbers,
    first_word,
    to_number,
    without_nulls,
)
from lithoflow.formats.logs.selection import Selection
from lithoflow.formats.units import convert, converts, spelling


def standardise(raw: RawLogs, options: LogOptions, others: Collection[RawLogs] = ()) -> Logs:
    """Standard curves first, then the file's other channels under their own names.

    An option may name a channel that only one of the well's ``others`` runs has.
    """
    channels = _by_unique_name(raw)
    choices = Choices(raw, options, channels, others)
    nulls = (*raw.nulls, *(n for null in options.nulls if (n := to_number(str(null))) is not None))
    chosen = choices.curves.get("DEPTH")
    if options.row_step:
        index = depths.of_rows(raw, options.row_step)
    else:
        aliases = choices.aliases.get("DEPTH", ())
        name = chosen[0] if chosen else depths.find_depth(raw, channels, aliases)
        index = as_numbers(raw, channels.pop(name), is_depth=True)
    depth, order, depth_unit = depths.read_depth(raw, index, choices.unit(index), nulls, options)
    channels = without_nulls(raw, channels, nulls)
    channels |= unit_detection.with_velocity_units(
        raw, {name: channel for name, channel in channels.items() if not choices.unit(channel)}
    )
    depths.report_repeats(raw, order, list(channels.values()), options)
    selection = Selection(raw, channels, choices, order.depth_of_rows(len(index.values)))
    curves = selection.curves
    for name, channel in channels.items():
        if name not in selection.renamed:
            kept = _free(f"{name}_IN", channels) if name in STANDARD_NAMES else name
            curves[kept] = _other_curve(raw, channel, choices, depth_unit)
    ordered = {name: c._replace(values=order.apply(c.values)) for name, c in curves.items()}
    _report_impossible(raw, ordered, depth.values)
    return Logs(raw.well, raw.aliases, {"DEPTH": depth, **ordered}, raw.header, raw.notes, raw.file)


def _report_impossible(raw: RawLogs, curves: Mapping[str, Curve], depth: Floats) -> None:
    found = []
    for name in (name for name in READINGS if name in curves):
        values = curves[name].values
        if len(rows := np.flatnonzero(unit_detection.impossible(name, values))):
            worst = rows[np.abs(values[rows]).argmax()]
            example = f"{values[worst]:.4g} at {depth[worst]:.1f} m"
            found.append(f"{len(rows)} of {name} ({example})")
    if found:
        text = f"some samples are physically impossible: {', '.join(found)}."
        raw.note("info", f"{text} Net and pay do not count them, unless `screening` says so.")


def _free(name: str, *taken: Container[str], number: int = 2) -> str:
    result = name
    while any(result in names for names in taken):
        result, number = f"{name}_{number}", number + 1
    return result


def _by_unique_name(raw: RawLogs) -> dict[str, Channel]:
    names = [tidy(channel.mnemonic) or "UNNAMED" for channel in raw.channels]
    written, seen = set(names), dict.fromkeys(names, 0)
    channels: dict[str, Channel] = {}
    for name, channel in zip(names, raw.channels, strict=True):
        seen[name] += 1
        unique = name
        if name in channels:
            unique = _free(name, written, channels, number=seen[name])
            raw.note("info", f"{name} is repeated; this one is called {unique}.", channel.line)
        channels[unique] = channel._replace(mnemonic=unique)
    return channels


def _other_curve(raw: RawLogs, channel: Channel, choices: Choices, depth_unit: str) -> Curve:
    name, values, how = channel.mnemonic, channel.values, "as in the file"
    given, is_element = choices.unit(channel), bool(choices.array(channel))
    unit = given or ("" if spelling(channel.unit) in NO_UNIT else channel.unit)
    wanted = unit_of_other(name, spelling(unit), channel.description)
    if is_element and converts(unit, "fraction"):
        wanted = "fraction"
    if values.dtype == object:
        how = "text"
        _report_stray_text(raw, channel)
    elif wanted:
        if wanted == "m" and not unit:
            unit = depth_unit
            raw.note("assumed", f"{name} has no unit; that of the depth was used.", channel.line)
        if (
            wanted == "fraction"
            and not (given or is_element)  # one bin of many is too small to judge by
            and unit_detection.contradicts_proportion(values, unit)
        ):
            text = f"{name} is labelled {unit}, which its values contradict, so it has no unit; "
            raw.note(
                "warning", f"{text}{unit_detection.unit_setting(channel, 'UNIT')}.", channel.line
            )
            unit = ""
        if converts(unit, wanted):
            how = how if convert(2.0, unit, wanted) == 2 else f"converted from {unit}"
            values, unit = convert(values, unit, wanted), wanted
    return Curve(values, unit, channel.description, name, channel.unit, how)


def _report_stray_text(raw: RawLogs, channel: Channel) -> None:
    word = first_word(channel)
    if word and 2 * count_numbers(channel) > np.count_nonzero(channel.values):
        row, text = word
        raw.note(
            "warning",
            f"{channel.mnemonic} is mostly numbers, but was kept as text because of '{text[:40]}'. "
            f"If that means missing, {setting('nulls', f'[{text[:40]!r}]')}.",
            raw.line_of(row),
        )
