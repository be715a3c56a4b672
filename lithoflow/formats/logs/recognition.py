"""Which standard curves a channel could be, going by its mnemonic, unit and description."""

import re
from collections.abc import Iterator, Mapping
from enum import IntEnum
from functools import cache, lru_cache
from typing import NamedTuple

from lithoflow.errors import listed
from lithoflow.formats.logs import dictionary
from lithoflow.formats.logs.channels import setting
from lithoflow.formats.logs.mnemonics import (
    NO_UNIT,
    STANDARD_NAMES,
    STANDARDS,
    is_uncalibrated,
    log_unit,
)
from lithoflow.formats.units import converts, spelling

REPEATS = ("", "_1", "_2", "_3", ":1", ":2", ":3")
_MOST_NAMES = 5
# Of two standards that a description fits, the first is the narrower meaning.
_NARROWER = (("CGR", "GR"), ("DRHO", "RHOB"), ("RXO", "RSHAL"), ("BS", "CALI"))


class Evidence(IntEnum):
    """Why a channel is taken for a standard curve, the strongest first."""

    USER = 0
    ALIAS = 1
    """One of the standard's own `aliases`."""
    SHORT_ALIAS = 2
    """One of its `with_unit`."""
    DICTIONARY = 3
    STEM = 4
    """A known name with an affix, such as GR_EDIT."""
    DESCRIPTION = 5


class Match(NamedTuple):
    """A standard curve that a channel could be. Matches of one standard sort best first."""

    evidence: Evidence
    rank: int
    standard: str
    needs_unit: bool = False
    contradicted: bool = False
    """Whether the description says that it is something else."""


@lru_cache(maxsize=4096)
def matches(mnemonic: str, unit: str, description: str) -> tuple[Match, ...]:
    """What a channel could be. Its values may still rule that out."""
    found = [
        match._replace(contradicted=_contradicts(description, match.standard))
        for match in _by_name(mnemonic)
        if _unit_allows(match, unit)
    ]
    sound = [match for match in found if not match.contradicted and _fits(unit, match.standard)]
    if any(match.evidence <= Evidence.SHORT_ALIAS for match in sound):
        return tuple(found)
    described = described_as(mnemonic, unit, description)
    if described is None or any(match.standard == described for match in sound):
        return tuple(found)
    # What a file says of a curve outranks what its name means in other files.
    kept = (match for match in found if match.evidence <= Evidence.SHORT_ALIAS)
    return (*kept, Match(Evidence.DESCRIPTION, 0, described))


@lru_cache(maxsize=4096)
def described_as(mnemonic: str, unit: str, description: str) -> str | None:
    """The one standard curve that a unit and a description, or a name in words, both point to."""
    fitting = [name for name in dictionary.DESCRIPTIONS if _fits(unit, name)]
    if not fitting or not _is_reading(mnemonic, description):
        return None
    text = _plain(description) or _plain(mnemonic)
    # Programs that export under a new name often keep the old one as the description.
    former = _index().get(_key(text.upper()), [])
    found = {match.standard for match in former if not match.needs_unit} & {*fitting}
    found |= {
        name
        for name in fitting
        if re.search(dictionary.DESCRIPTIONS[name], text) and not _contradicts(description, name)
    }
    found -= {wider for narrower, wider in _NARROWER if narrower in found}
    return found.pop() if len(found) == 1 else None


def is_interpreted(mnemonic: str) -> bool:
    """Whether a mnemonic is that of a result or a constant of an evaluation."""
    return re.fullmatch(dictionary.INTERPRETED, mnemonic) is not None


def all_names(standard: str) -> list[str]:
    """Every mnemonic that is listed for a standard curve."""
    return [name for name, found in _index().items() if any(m.standard == standard for m in found)]


def is_shared(mnemonic: str) -> bool:
    """Whether a name is listed for two standard curves, which only its values tell apart."""
    return len({match.standard for match in _by_name(mnemonic)}) > 1


def unused_curves_hint(absent: str, curves: Mapping[str, tuple[str, str]]) -> str:
    """A sentence that names the curves which might serve as an absent one, or nothing.

    ``curves`` gives the unit and the description of each curve that the well has.
    """
    if absent not in STANDARDS:
        return ""
    unused = {
        f"{name.removesuffix('_IN')} ({unit or 'no unit'})": name.removesuffix("_IN")
        for name, (unit, description) in curves.items()
        if name not in STANDARD_NAMES and _might_be(absent, name, unit, description)
    }
    if not unused:
        return ""
    # With several, an example would be followed whether or not it is the right one.
    subject, choice = ("it", *unused.values()) if len(unused) == 1 else ("one", "NAME")
    return (
        f" Not used: {listed([*unused], _MOST_NAMES)}. If {subject} is the "
        f"{STANDARDS[absent].description.split(',')[0].lower()}, "
        f"{setting('curves', f'{{{absent}: {choice}}}')} under this well's parameters."
    )


def standards_named(mnemonic: str) -> list[str]:
    """The standard curves that a mnemonic is known to stand for."""
    return [match.standard for match in _by_name(mnemonic)]


def _might_be(standard: str, name: str, unit: str, description: str) -> bool:
    if name == f"{standard}_IN":
        return not _contradicts(description, standard)
    if not _is_reading(name, description) or _contradicts(description, standard):
        return False
    known = {match.standard for match in matches(name, unit, description)}
    if known:
        return standard in known or (standard == "RT" and "RMED" in known)
    bare = spelling(unit) in NO_UNIT
    # Too many things are fractions, lengths and angles for such a unit to be a sign by itself.
    if _fits(unit, standard) and STANDARDS[standard].unit not in ("fraction", "%", "in", "deg"):
        return not converts(unit, "m/s") and spelling(unit) not in ("ppg", "lb/gal")
    text = _plain(f"{name} {description}")
    named = any(match.standard == standard for match in _by_name(name)) or standard in name
    worded = re.search(dictionary.DESCRIPTIONS.get(standard, "$^"), text) is not None
    return (bare or _fits(unit, standard)) and (named or worded)


@cache
def _index() -> dict[str, list[Match]]:
    index: dict[str, list[Match]] = {}
    for rank, (name, standard, evidence) in enumerate(_listed()):
        needs_unit = name.endswith("?") or evidence == Evidence.SHORT_ALIAS
        found = index.setdefault(name.removesuffix("?"), [])
        if all(match.standard != standard for match in found):
            found.append(Match(evidence, rank * len(REPEATS), standard, needs_unit))
    return index


def _listed() -> Iterator[tuple[str, str, Evidence]]:
    for standard, own in STANDARDS.items():
        yield from ((name, standard, Evidence.ALIAS) for name in own.aliases.split())
        yield from ((name, standard, Evidence.SHORT_ALIAS) for name in own.with_unit.split())
    for rows in dictionary.NAMES.values():
        for standard, names in rows.items():
            yield from ((name, standard, Evidence.DICTIONARY) for name in names.split())


def _by_name(mnemonic: str) -> list[Match]:
    index = _index()
    for later, suffix in enumerate(REPEATS):
        if mnemonic.endswith(suffix) and (found := index.get(mnemonic.removesuffix(suffix))):
            return [match._replace(rank=match.rank + later) for match in found]
    if "[" in mnemonic or is_interpreted(mnemonic):
        return []  # GR[3] is a part of an image
    for stem in _stems(mnemonic):
        if found := index.get(stem):
            evidence = Evidence.DICTIONARY if stem == _key(mnemonic) else Evidence.STEM
            return [match._replace(evidence=evidence) for match in found]
    return []


def _stems(mnemonic: str) -> Iterator[str]:
    """A mnemonic with plain punctuation, and then with less and less of its affixes."""
    words = _key(mnemonic).split("_")
    yield "_".join(words)
    while len(words) > 1:
        if words[0] in ("LWD", "MWD", "WL"):
            words = words[1:]
        # After two letters a number is seldom a run: RT_20 and DT_2 are other measurements.
        elif re.fullmatch(dictionary.AFFIXES, words[-1]) and not (
            words[-1].isdigit() and words[-2] in ("RT", "RD", "RS", "DT")
        ):
            words = words[:-1]
        else:
            return
        yield "_".join(words)
    if numbered := re.fullmatch(r"(GR|[A-Z]{3,})\d", words[0]):
        yield numbered[1]


def _key(mnemonic: str) -> str:
    return re.sub(r"[\W_]+", "_", mnemonic).strip("_")


def _plain(description: str) -> str:
    """A description in lower case, without a LAS 3.0 format."""
    return re.sub(r"\{.*", "", description[:200]).replace("_", " ").strip().lower()


def _fits(unit: str, standard: str) -> bool:
    return converts(log_unit(unit), STANDARDS[standard].unit)


def _unit_allows(match: Match, unit: str) -> bool:
    if match.evidence == Evidence.ALIAS or _fits(unit, match.standard):
        return True
    if match.standard == "GR" and is_uncalibrated(unit):
        return not match.needs_unit
    return not match.needs_unit and spelling(unit) in NO_UNIT


def _contradicts(description: str, standard: str) -> bool:
    """``Deep resistivity, corrected for mud resistivity`` says what it is before what it is not."""
    if not description or standard not in dictionary.CONTRADICTIONS:
        return False
    text = re.split(r"\b(?:for|from|with|using|incl\w*|at|not)\b", _plain(description))[0]
    if not (against := re.search(dictionary.CONTRADICTIONS[standard], text)):
        return False
    if standard == "DT":
        return re.search(r"compression|\bp.?wave", text) is None
    in_favour = re.search(dictionary.DESCRIPTIONS.get(standard, "$^"), text)
    if in_favour is None or in_favour.start() >= against.start():
        return True
    # These words change the meaning of what comes before them, as in "Caliper, differential".
    return re.search("corr|differential|effective|cross|total", against[0]) is not None


def _is_reading(mnemonic: str, description: str) -> bool:
    text = _plain(f"{mnemonic} {description}")
    return not (
        is_interpreted(mnemonic) or "[" in mnemonic or re.search(dictionary.NOT_A_READING, text)
    )
