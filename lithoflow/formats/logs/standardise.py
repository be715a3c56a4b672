"""Bring the channels of any log format to standard names, units, nulls and depth order."""

from collections.abc import Collection, Container, Mapping
from difflib import get_close_matches

import numpy as np

from lithoflow.errors import counted
from lithoflow.formats.logs import depths, scales, unit_detection
from lithoflow.formats.logs.channels import (
    Channel,
    Curve,
    Floats,
    LogOptions,
    Logs,
    RawLogs,
    setting,
)
from lithoflow.formats.logs.mnemonics import (
    CALIPER_ARMS,
    GRAIN_DENSITY,
    NO_UNIT,
    READINGS,
    STANDARD_NAMES,
    STANDARDS,
    unit_of_other,
)
from lithoflow.formats.logs.nulls import to_number, without_nulls
from lithoflow.formats.tables.headers import header_key
from lithoflow.formats.units import UnitError, convert, converts, spelling
from lithoflow.science.neutron import to_limestone

_REPEATS = ("", "_1", "_2", "_3", ":1", ":2", ":3")


def standardise(raw: RawLogs, options: LogOptions, others: Collection[RawLogs] = ()) -> Logs:
    """Standard curves first, then the file's other channels under their own names.

    An option may name a channel that only one of the well's ``others`` runs has.
    """
    channels = _by_unique_name(raw)
    choices = _Choices(raw, options, channels, others)
    nulls = (*raw.nulls, *(n for null in options.nulls if (n := to_number(str(null))) is not None))
    name = choices.curves.get("DEPTH") or depths.find_depth(raw, channels, choices.extra("DEPTH"))
    index = _numeric(raw, channels.pop(name))
    depth, order, depth_unit = depths.read_depth(raw, index, choices.unit(index), nulls, options)
    channels = without_nulls(raw, channels, nulls)
    channels |= unit_detection.with_velocity_units(
        raw, {name: channel for name, channel in channels.items() if not choices.unit(channel)}
    )
    choices.channels = channels
    depths.report_repeats(raw, order, list(channels.values()), options)

    curves: dict[str, Curve] = {}
    for name in STANDARDS:
        if curve := _standard_curve(raw, name, channels, choices):
            curves[name] = curve
    used = {curve.mnemonic for name, curve in curves.items() if not _keeps_own_name(name, curve)}
    for name, channel in channels.items():
        if name not in used:
            kept = _free(f"{name}_IN", channels) if name in STANDARD_NAMES else name
            curves[kept] = _other_curve(raw, channel, choices.unit(channel), depth_unit)
    ordered = {name: c._replace(values=order.apply(c.values)) for name, c in curves.items()}
    _report_impossible(raw, ordered, depth.values)
    return Logs(raw.well, raw.aliases, {"DEPTH": depth, **ordered}, raw.header, raw.notes, raw.file)


def _report_impossible(raw: RawLogs, curves: Mapping[str, Curve], depth: Floats) -> None:
    found = []
    for name in READINGS:
        values = curves[name].values if name in curves else depth[:0]
        if len(rows := np.flatnonzero(unit_detection.impossible(name, values))):
            worst = rows[np.abs(values[rows]).argmax()]
            example = f"{values[worst]:.4g} at {depth[worst]:.1f} m"
            found.append(f"{len(rows)} of {name} ({example})")
    if found:
        text = f"some samples are physically impossible: {', '.join(found)}."
        raw.note("warning", f"{text} With `quality: {{exclude: [impossible]}}` they do not count.")


class _Choices:
    """The user's options, by this file's mnemonics and checked against it."""

    def __init__(
        self,
        raw: RawLogs,
        options: LogOptions,
        channels: Mapping[str, Channel],
        others: Collection[RawLogs],
    ) -> None:
        self.channels = channels
        self.options = options
        self._aliases = {_tidy(name): given for name, given in options.mnemonics.items()}
        self._units = {_meant(given, channels): unit for given, unit in options.units.items()}
        self.curves: dict[str, str] = {}
        self.elsewhere: set[str] = set()
        """Standard curves that the user takes from a channel of another run."""
        theirs = {_tidy(c.mnemonic): c for other in others for c in other.channels}
        named = {
            n.upper(): n for n in options.columns if raw.is_table and n.upper() in STANDARD_NAMES
        }
        for name, given in {**named, **options.curves}.items():
            if (mnemonic := _meant(given, channels)) in channels:
                self.curves[_tidy(name)] = mnemonic
            elif _meant(given, theirs) in theirs:
                self.elsewhere.add(_tidy(name))
            else:
                close = get_close_matches(mnemonic, {**channels, **theirs}, n=12, cutoff=0)
                raise raw.error(
                    f"ingest takes {name} from {mnemonic}, which this file does not have. "
                    f"The nearest names are {', '.join(close)}."
                )
        for mnemonic in self._units:
            if mnemonic not in channels and _meant(mnemonic, theirs) not in theirs:
                raw.note(
                    "warning" if mnemonic in STANDARD_NAMES else "info",
                    f"ingest gives a unit for {mnemonic}, which is not in this file. "
                    "Units go by the file's own mnemonics.",
                )

    def extra(self, name: str) -> list[str]:
        return [_meant(alias, self.channels) for alias in self._aliases.get(name, ())]

    def unit(self, channel: Channel) -> str | None:
        return self._units.get(channel.mnemonic)

    def claimed(self, name: str) -> set[str]:
        """Mnemonics that the user has given to other standard curves."""
        others = [other for other in STANDARD_NAMES if other != name]
        extras = {alias for other in others for alias in self.extra(other)}
        return extras | {self.curves[other] for other in others if other in self.curves}


def _meant(given: str, channels: Mapping[str, Channel]) -> str:
    """The mnemonic that a user means, who may have written a table's header as it stands."""
    if _tidy(given) in channels:
        return _tidy(given)
    titled = (name for name, c in channels.items() if header_key(given) in c.titles)
    return next(titled, _tidy(given))


def _tidy(mnemonic: str) -> str:
    return "_".join(mnemonic.upper().split())


def _free(name: str, *taken: Container[str], number: int = 2) -> str:
    result = name
    while any(result in names for names in taken):
        result, number = f"{name}_{number}", number + 1
    return result


def _by_unique_name(raw: RawLogs) -> dict[str, Channel]:
    names = [_tidy(channel.mnemonic) or "UNNAMED" for channel in raw.channels]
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


def _first_word(channel: Channel) -> tuple[int, str] | None:
    texts = enumerate(channel.values)
    return next(((row, text) for row, text in texts if text and to_number(text) is None), None)


def _numeric(raw: RawLogs, channel: Channel) -> Channel:
    if channel.values.dtype != object:
        return channel
    if word := _first_word(channel):
        row, text = word
        raise raw.error(
            f"{channel.mnemonic} has '{text[:40]}', which is not a number. Correct it or, if it "
            f"means missing, {setting('nulls', f'[{text[:40]!r}]')}.",
            raw.line_of(row),
        )
    numbers = [to_number(text) if text else None for text in channel.values]
    return channel._replace(values=np.array(numbers, dtype=np.float64))


def _count_numbers(channel: Channel) -> int:
    if channel.values.dtype == object:
        return sum(to_number(text) is not None for text in channel.values if text)
    return int(np.count_nonzero(~np.isnan(channel.values)))


def _keeps_own_name(name: str, curve: Curve) -> bool:
    also = (*STANDARDS[name].with_unit.split(), *CALIPER_ARMS)
    return (curve.mnemonic in also or name == "DPHI_LOG") and curve.mnemonic != name


def _candidates(
    raw: RawLogs, name: str, channels: Mapping[str, Channel], choices: _Choices
) -> list[Channel]:
    """The channels that could be a standard curve: best first, and empty ones last."""
    if name in choices.elsewhere:
        return []
    if name in choices.curves:
        if choices.curves[name] not in channels:
            raise raw.error(f"ingest takes {name} from {choices.curves[name]}, which is the depth.")
        return [channels[choices.curves[name]]]
    standard, claimed = STANDARDS[name], choices.claimed(name)
    aliases = [*choices.extra(name), *(a for a in standard.aliases.split() if a not in claimed)]
    aliases += [
        alias
        for alias in standard.with_unit.split()
        if alias in channels
        and alias not in claimed
        and converts(choices.unit(channels[alias]) or channels[alias].unit, standard.unit)
    ]
    found = [
        channels[mnemonic]
        for alias in dict.fromkeys(aliases)
        for suffix in _REPEATS
        if (mnemonic := alias + suffix) in channels
        and not (alias == "RHOM" and GRAIN_DENSITY.search(channels[mnemonic].description))
    ]
    filled = [channel for channel in found if _count_numbers(channel)]
    return filled or [channel for channel in found if channel.values.dtype != object][:1]


def _standard_curve(
    raw: RawLogs, name: str, channels: Mapping[str, Channel], choices: _Choices
) -> Curve | None:
    candidates = _candidates(raw, name, channels, choices)
    for position, candidate in enumerate(candidates):
        channel = _numeric(raw, candidate)
        try:
            unit = _unit(raw, name, channel, choices.unit(channel))
        except UnitError as error:
            fix = unit_detection.unit_setting(channel, "UNIT")
            text = f"{channel.mnemonic} {error}, so it cannot be used as {name}; {fix}."
            if name in choices.curves or choices.unit(channel):
                raise raw.error(text, channel.line) from error
            raw.note("warning", text, channel.line)
            continue
        _report_choice(raw, name, channel, candidates[position + 1 :])
        return _converted(raw, name, channel, unit, choices)
    return None


def _unit(raw: RawLogs, name: str, channel: Channel, given: str | None) -> str:
    standard = STANDARDS[name]
    if given is None:
        return unit_detection.true_unit(raw, channel, standard)
    if not converts(given, standard.unit):
        raise UnitError(f"is set to '{given}', which cannot be brought to {standard.unit}")
    size = unit_detection.typical_size(channel.values, standard)
    if not unit_detection.is_possible(size, given, standard):
        text = f"{channel.mnemonic} was read in {given} as set, but is near {size:.4g}."
        raw.note("warning", f"{text} That is unlikely for {name}.", channel.line)
    return given


def _report_choice(raw: RawLogs, name: str, chosen: Channel, others: list[Channel]) -> None:
    count = _count_numbers(chosen)
    if not count:
        raw.note("info", f"{chosen.mnemonic} has no values.", chosen.line)
    if not others:
        return
    fullest = max(others, key=_count_numbers)
    text = f"{name} was taken from {chosen.mnemonic}, not {', '.join(c.mnemonic for c in others)}."
    change = setting("curves", f"{{{name}: {fullest.mnemonic}}}")
    if _count_numbers(fullest) > 2 * count:
        text += f" It has {counted(count, 'value')} against {_count_numbers(fullest)}."
        raw.note("warning", f"{text} To change that, {change}.", chosen.line)
    else:
        raw.note("assumed", f"{text} To change that, {change}.", chosen.line)


def _converted(raw: RawLogs, name: str, channel: Channel, unit: str, choices: _Choices) -> Curve:
    standard, values = STANDARDS[name], channel.values
    if standard.positive and (impossible := values <= 0).any():
        raw.note(
            "warning",
            f"{channel.mnemonic} has {counted(impossible.sum(), 'value')} of zero or less, which "
            f"{name} cannot be; read as missing.",
            raw.line_of(int(impossible.argmax())),
        )
        values = np.where(impossible, np.nan, values)
    values = convert(values, unit, standard.unit)
    values = np.where(np.isinf(values), np.nan, values)
    how = f"from {channel.mnemonic} in {unit}"
    if unit != channel.unit:
        how += " (as set)" if choices.unit(channel) else " (assumed)"
    scale = None
    if name == "DPHI_LOG":
        scale = scales.density_scale(raw, channel, unit, choices.channels, choices.options)
        how += f", {scale.matrix} matrix by {scale.source}" if scale.matrix else ", matrix unstated"
    if name == "NPHI":
        scale = scales.neutron_scale(raw, channel, unit, choices.channels, choices.options)
        how += f", {scale.matrix or 'limestone'} scale"
        if scale.matrix not in (None, "limestone"):
            values = np.asarray(to_limestone(values, str(scale.matrix)))
            text = f"{channel.mnemonic} was brought from the {scale.matrix} to the limestone scale."
            raw.note("info", text, channel.line)
    description = standard.description
    return Curve(values, standard.unit, description, channel.mnemonic, channel.unit, how, scale)


def _other_curve(raw: RawLogs, channel: Channel, given: str | None, depth_unit: str) -> Curve:
    name, values, how = channel.mnemonic, channel.values, "as in the file"
    unit = given or ("" if spelling(channel.unit) in NO_UNIT else channel.unit)
    wanted = unit_of_other(name, spelling(unit), channel.description)
    if values.dtype == object:
        how = "text"
        _report_stray_text(raw, channel)
    elif wanted:
        if wanted == "m" and not unit:
            unit = depth_unit
            raw.note("assumed", f"{name} has no unit; that of the depth was used.", channel.line)
        if (
            wanted == "fraction"
            and not given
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
    word = _first_word(channel)
    if word and 2 * _count_numbers(channel) > np.count_nonzero(channel.values):
        row, text = word
        raw.note(
            "warning",
            f"{channel.mnemonic} is mostly numbers, but was kept as text because of '{text[:40]}'. "
            f"If that means missing, {setting('nulls', f'[{text[:40]!r}]')}.",
            raw.line_of(row),
        )
