"""Make each standard curve from the best of a file's channels, joining runs kept side by side."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lithoflow.errors import counted, listed
from lithoflow.formats.logs import recognition, scales, unit_detection
from lithoflow.formats.logs.channels import Channel, Curve, Floats, RawLogs, setting
from lithoflow.formats.logs.choices import Choices
from lithoflow.formats.logs.mnemonics import CALIPER_ARMS, STANDARDS, is_uncalibrated, log_unit
from lithoflow.formats.logs.nulls import as_numbers, count_numbers, level_of_loss
from lithoflow.formats.logs.recognition import Evidence
from lithoflow.formats.logs.splicing import offset_between
from lithoflow.formats.units import UnitError, convert, converts
from lithoflow.science.neutron import to_limestone

_MAIN_LOGS = ("GR", "RHOB", "NPHI", "DT", "RT")
_RESULTS = ("SW", "PHIE", "PHIF", "VSH", "RHOMA")
_MOST_NAMES = 8


class _Candidate(NamedTuple):
    channel: Channel
    evidence: Evidence
    contradicted: bool = False

    @property
    def is_fallback(self) -> bool:
        return self.evidence >= Evidence.DICTIONARY


class Selection:
    """The standard curves of one file, in the order of its rows."""

    def __init__(
        self, raw: RawLogs, channels: Mapping[str, Channel], choices: Choices, depth: Floats
    ) -> None:
        self._raw, self._channels, self._choices, self._depth = raw, channels, choices, depth
        self.curves: dict[str, Curve] = {}
        self.renamed: set[str] = set()
        """The channels that no longer go by their own names."""
        recognised = self._recognised()
        for name in STANDARDS:
            if name in recognised or name in choices.curves or name in choices.aliases:
                self._select(name, self._candidates(name, recognised.get(name, [])))

    def _recognised(self) -> dict[str, list[_Candidate]]:
        ranked = [
            (match, channel)
            for channel in self._channels.values()
            for match in recognition.matches(
                channel.mnemonic, self._choices.unit(channel) or channel.unit, channel.description
            )
        ]
        found: dict[str, list[_Candidate]] = {}
        for match, channel in sorted(ranked, key=lambda pair: pair[0]):
            candidate = _Candidate(channel, match.evidence, match.contradicted)
            if not candidate.is_fallback or self._is_believable(match.standard, candidate):
                found.setdefault(match.standard, []).append(candidate)
        return found

    def _is_believable(self, name: str, candidate: _Candidate) -> bool:
        """Whether the values, and the file's other curves, bear out a name or a description."""
        channel, standard = candidate.channel, STANDARDS[name]
        if channel.values.dtype == object or candidate.contradicted:
            return False
        described = candidate.evidence == Evidence.DESCRIPTION
        # Beside a saturation, a density porosity is a step of that evaluation and not a log.
        evaluated = any(result in self._channels for result in _RESULTS)
        if name == "DPHI_LOG" and evaluated and (described or channel.mnemonic == "PHID"):
            return False
        if described or recognition.is_shared(channel.mnemonic):
            unit = log_unit(self._choices.unit(channel) or channel.unit)
            unit = unit if converts(unit, standard.unit) else standard.unit
            size = unit_detection.typical_size(channel.values, standard)
            return size is not None and unit_detection.is_usual(size, unit, standard)
        return True

    def _candidates(self, name: str, recognised: list[_Candidate]) -> list[_Candidate]:
        """Best first. An empty channel counts only if there is no other."""
        choices, channels = self._choices, self._channels
        if name in choices.curves:
            for mnemonic in choices.curves[name]:
                if mnemonic not in channels:
                    raise self._raw.error(
                        f"ingest takes {name} from {mnemonic}, which is the depth."
                    )
            return [_Candidate(channels[m], Evidence.USER) for m in choices.curves[name]]
        own = [
            mnemonic
            for alias in choices.aliases.get(name, ())
            for suffix in recognition.REPEATS
            if (mnemonic := alias + suffix) in channels
        ]
        taken = {*own, *choices.claimed(name)}
        found = [_Candidate(channels[mnemonic], Evidence.USER) for mnemonic in dict.fromkeys(own)]
        found += [c for c in recognised if c.channel.mnemonic not in taken]
        filled = [c for c in found if count_numbers(c.channel)]
        if filled and filled[0].contradicted:
            self._report_contradiction(name, filled[0].channel)
        empty = (c for c in found if c.channel.values.dtype != object and not c.is_fallback)
        sound = [c for c in filled if not c.contradicted]
        return sound or [c for c in empty if not c.contradicted][:1]

    def _select(self, name: str, candidates: list[_Candidate]) -> None:
        for position, candidate in enumerate(candidates):
            if curve := self._curve(name, candidate, self._raw):
                others = candidates[position + 1 :]
                self._report_source(name, candidate)
                self.curves[name] = self._joined(name, curve, others) if others else curve
                if not _keeps_own_name(name, candidate):
                    self.renamed.add(curve.mnemonic)
                return

    def _curve(self, name: str, candidate: _Candidate, raw: RawLogs) -> Curve | None:
        """A channel as a standard curve; None if its unit cannot be settled."""
        channel = as_numbers(raw, candidate.channel)
        given = self._choices.unit(channel)
        try:
            unit = _unit(raw, name, channel, given)
        except UnitError as error:
            fix = unit_detection.unit_setting(channel, "UNIT")
            text = f"{channel.mnemonic} {error}, so it cannot be used as {name}. Only if it is "
            text += f"that log and you know its true unit, {fix}."
            if name in self._choices.curves or (given and not candidate.is_fallback):
                raise raw.error(text, channel.line) from error
            matters = name in _MAIN_LOGS or not candidate.is_fallback
            raw.note("warning" if matters else "info", text, channel.line)
            return None
        standard = STANDARDS[name]
        how = f"from {channel.mnemonic} in {unit}"
        if unit != log_unit(channel.unit):
            how += " (as set)" if given else " (assumed)"
        curve = Curve(
            _in_standard_unit(raw, name, channel, unit),
            standard.unit,
            standard.description,
            channel.mnemonic,
            channel.unit,
            how,
            is_fallback=candidate.is_fallback,
        )
        if name == "NPHI":
            return self._on_limestone(raw, curve, channel, unit)
        if name == "DPHI_LOG":
            scale = scales.density_scale(raw, channel, unit, self._channels, self._choices.options)
            stated = f"{scale.matrix} matrix by {scale.source}" if scale.matrix else "no matrix"
            return curve._replace(how=f"{how}, {stated}", scale=scale)
        return curve

    def _on_limestone(self, raw: RawLogs, curve: Curve, channel: Channel, unit: str) -> Curve:
        scale = scales.neutron_scale(raw, channel, unit, self._channels, self._choices.options)
        curve = curve._replace(how=f"{curve.how}, {scale.matrix or 'limestone'} scale", scale=scale)
        if scale.matrix is None or scale.matrix == "limestone":
            return curve
        raw.note(
            "info",
            f"{channel.mnemonic} was brought to the limestone scale from that of {scale.matrix}, "
            f"going by {scale.source}.",
            channel.line,
        )
        return curve._replace(
            values=np.asarray(to_limestone(curve.values, scale.matrix, scale.tool))
        )

    def _joined(self, name: str, curve: Curve, others: list[_Candidate]) -> Curve:
        """The curve, continued by those of the other candidates that are other runs."""
        asked, unused, used = name in self._choices.curves, [], [curve.mnemonic]
        for other in others:
            if other.channel.values.dtype == object and not asked:
                continue
            if not (asked or _is_another_run(curve, other.channel)):
                unused.append(other)
                continue
            trial = replace(self._raw, notes=[])
            more = self._curve(name, other, trial)
            if more is None or (not asked and not _in_like_units(curve, more)):
                unused.append(other)
                continue
            self._raw.notes += trial.notes
            curve = self._filled(name, curve, more, asked)
            used.append(more.mnemonic)
        rivals = [c.channel for c in unused if curve.is_fallback or not c.is_fallback]
        self._report_choice(name, curve, used, rivals)
        return curve

    def _filled(self, name: str, curve: Curve, more: Curve, asked: bool) -> Curve:
        values = more.values
        if curve.scale and more.scale:
            values = scales.rescaled(values, more.scale, curve.scale)
        fills = np.isnan(curve.values) & ~np.isnan(values) & ~np.isnan(self._depth)
        if not fills.any():
            return curve
        span = f"{self._depth[fills].min():.1f} to {self._depth[fills].max():.1f} m"
        text = f"{name} is {curve.mnemonic}, joined with {more.mnemonic} where that has none "
        text += f"({counted(fills.sum(), 'sample')}, {span})."
        if offset := offset_between(curve, values):
            text += f" Where they overlap they differ by {offset:+.3g} {curve.unit}."
        if not asked:
            text += f" To use the first alone, {_choice(name, curve.mnemonic)}."
        self._raw.note("warning" if offset else "info" if asked else "assumed", text)
        how = f"{curve.how}; where that has none ({span}), {more.how}"
        return curve._replace(values=np.where(fills, values, curve.values), how=how)

    def _report_choice(
        self, name: str, curve: Curve, used: list[str], unused: list[Channel]
    ) -> None:
        unused = [c for c in unused if _may_serve(name, c)]
        if not unused:
            return
        count, line = np.count_nonzero(~np.isnan(curve.values)), self._channels[used[0]].line
        fullest = max(unused, key=count_numbers)
        names = listed([channel.mnemonic for channel in unused], _MOST_NAMES)
        text = f"{name} was taken from {' and '.join(used)}, not {names}."
        if count_numbers(fullest) > 2 * count:
            text += f" It has {counted(count, 'value')} against {count_numbers(fullest)}."
            fix = _choice(name, *used, fullest.mnemonic)
            self._raw.note("warning", f"{text} To fill it from {fullest.mnemonic}, {fix}.", line)
        else:
            # The curve that is in use stays as the second choice, so that no depth loses its value.
            fix = _choice(name, fullest.mnemonic, *used)
            self._raw.note("assumed", f"{text} To prefer {fullest.mnemonic}, {fix}.", line)

    def _report_source(self, name: str, candidate: _Candidate) -> None:
        channel, raw = candidate.channel, self._raw
        said = f"'{channel.description[:60]}'"
        if not count_numbers(channel):
            raw.note("info", f"{channel.mnemonic} has no values.", channel.line)
        elif candidate.evidence >= Evidence.STEM:
            by_words = candidate.evidence == Evidence.DESCRIPTION and channel.description
            why = f"its unit and its description, {said}" if by_words else "its name"
            text = f"{channel.mnemonic} was taken as {name} for {why}."
            fix = f"For another curve, {_choice(name, 'NAME')}; for none, {_choice(name)}."
            raw.note("assumed", f"{text} {fix}", channel.line)
        elif name == "RT" and candidate.evidence == Evidence.ALIAS:
            other = recognition.described_as(channel.mnemonic, channel.unit, channel.description)
            if other in ("RSHAL", "RXO"):
                text = f"{channel.mnemonic} was taken as the deep resistivity, but is described as"
                fix = f"For another curve, {_choice(name, 'NAME')}."
                raw.note("warning", f"{text} {said}. {fix}", channel.line)

    def _report_contradiction(self, name: str, channel: Channel) -> None:
        self._raw.note(
            "warning" if name in _MAIN_LOGS else "assumed",
            f"{channel.mnemonic} was not taken as {name}, since it is described as "
            f"'{channel.description[:60]}'. If that description is wrong, "
            f"{_choice(name, channel.mnemonic)}.",
            channel.line,
        )


def _choice(name: str, *mnemonics: str) -> str:
    quoted = [m if m.replace("_", "").isalnum() else f"'{m}'" for m in mnemonics]
    value = quoted[0] if len(quoted) == 1 else f"[{', '.join(quoted)}]"
    return setting("curves", f"{{{name}: {value}}}")


def _keeps_own_name(name: str, candidate: _Candidate) -> bool:
    mnemonic = candidate.channel.mnemonic
    also = (*STANDARDS[name].with_unit.split(), *CALIPER_ARMS)
    return mnemonic != name and (candidate.is_fallback or name == "DPHI_LOG" or mnemonic in also)


def _is_another_run(curve: Curve, other: Channel) -> bool:
    """Runs cover different depths. Two tools of one run, or a log and its edit, share most."""
    ours, theirs = ~np.isnan(curve.values), ~np.isnan(other.values)
    return bool(2 * (ours & theirs).sum() < min(ours.sum(), theirs.sum()))


def _in_like_units(curve: Curve, other: Curve) -> bool:
    uncalibrated = is_uncalibrated(curve.file_unit) or is_uncalibrated(other.file_unit)
    return not uncalibrated or curve.file_unit == other.file_unit


def _may_serve(name: str, channel: Channel) -> bool:
    """Whether a channel can be offered in place of the chosen one."""
    try:
        unit_detection.true_unit(RawLogs("", "", (), []), channel, STANDARDS[name])
    except UnitError:
        return False
    return True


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


def _in_standard_unit(raw: RawLogs, name: str, channel: Channel, unit: str) -> Floats:
    standard, values = STANDARDS[name], channel.values
    if standard.positive and (impossible := values <= 0).any():
        raw.note(
            level_of_loss(impossible),
            f"{channel.mnemonic} has {counted(impossible.sum(), 'value')} of zero or less, which "
            f"{name} cannot be; read as missing.",
            raw.line_of(int(impossible.argmax())),
        )
        values = np.where(impossible, np.nan, values)
    converted = convert(values, unit, standard.unit)
    return values if converted is values else np.where(np.isinf(converted), np.nan, converted)
