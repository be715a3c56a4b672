"""When two spellings name the same well or zone, and what a well's files are called."""

import hashlib
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from lithoflow.errors import InputError

# A country is dropped only before a North Sea quadrant and block: elsewhere two letters are more
# likely to be the field, as in NO-1 and UK-1.
_COUNTRY = re.compile(r"^(?:no|nor|uk|gb|dk|nl|de|ie|fo)[\s_-]*(?=\d+ ?[/_-] ?\d+[a-z]?[\s_-]+\w)")
# State, county, well, and then sidetrack and event. A spreadsheet drops the state's leading zero.
_API_NUMBER = re.compile(
    r"(?:(?:api|us)[\s#:_-]*)?(\d\d?)[-_. ]?(\d{3})[-_. ]?(\d{5})(?:[-_. ]?(\d\d))?"
    r"(?:[-_. ]?(\d\d))?(?:\.0)?"
)
# A Canadian UWI is the survey system, the location exception, the location and the event. The
# system may be left out, and so may leading zeros where there are separators.
_EVENT = r"(?:[/-]?(\d\d?))?"
_TOWNSHIP_WIDTHS = (2, 2, 2, 3, 2, 2, 2)
_CANADIAN_UWIS = (
    (
        re.compile(rf"1?([a-z\d]{{2}})/(\d\d?)-(\d\d?)-(\d{{1,3}})-(\d\d?)-?(w\d)m?{_EVENT}"),
        "1",
        _TOWNSHIP_WIDTHS,
    ),
    (
        re.compile(rf"1?([a-z\d]{{2}})[/-]?(\d\d)-?(\d\d)-?(\d{{3}})-?(\d\d)-?(w\d){_EVENT}"),
        "1",
        _TOWNSHIP_WIDTHS,
    ),
    (  # British Columbia's map sheets
        re.compile(
            rf"2?([a-z\d]{{2}})[/-]?([a-d])-?(\d{{1,3}})-?([a-l])[/-]?(\d{{2,3}})-?([a-p])-?(\d\d?){_EVENT}"
        ),
        "2",
        (2, 1, 3, 1, 3, 1, 2, 2),
    ),
)
_GAP = re.compile(r"[ _]+[/-]?[ _]*|[/-][ _]+")
_COMPANY = re.compile(
    r"\b(?:ltd|limited|inc|incorporated|corp|corporation|company|co|llc|plc|gmbh|ltda|asa|s\.a"
    r"|resources|petroleums?|exploration|energy|operating|production|industries|oil (?:&|and) gas)"
    r"\W*$"
)
_PART = re.compile(r"\d+(?:'+$)?|[^\W\d_]+")
_BETWEEN_LETTERS = re.compile(r"(?<!\d) (?!\d)")
_RANK_WORDS = frozenset({"fm", "formation", "formação"})
_RESERVED = re.compile(r"(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³])(?=\.|$)", re.IGNORECASE)
_MAX_STEM_BYTES = 100
_IDENTIFIER_DIGITS = 10


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().strip()


@lru_cache(maxsize=2**17)
def well_key(name: str) -> str:
    """A form of a well's name in which case, spacing, separators and country do not matter.

    The boundaries between numbers are kept, so ``1/23-4`` is not ``12/3-4``, and so are leading
    zeros. A UWI or an API number gets its full form, with the zeros of the original hole.
    """
    text = _COUNTRY.sub("", _folded(name))
    if number := _full_number(text):
        return number
    # Letters are joined, so that 'BT2' is 'B T2'; numbers never are.
    return _BETWEEN_LETTERS.sub("", " ".join(_PART.findall(text))).replace(" ", "-") or text


@lru_cache(maxsize=2**17)
def _full_number(text: str) -> str | None:
    """The 14 digits of an API number, or the 16 characters of a Canadian UWI."""
    if api := _API_NUMBER.fullmatch(text):
        return "".join(part.zfill(2) for part in api.groups(""))
    if " " in text or "_" in text:
        text = _GAP.sub(lambda gap: gap[0].strip(" _") or "-", text)
    for pattern, system, widths in _CANADIAN_UWIS:
        if uwi := pattern.fullmatch(text):
            return system + "".join(map(str.zfill, uwi.groups(""), widths))
    return None


@lru_cache(maxsize=2**17)
def is_identifier(name: str) -> bool:
    """Whether a name is a UWI or API number. A header's UWI may instead name the parent well."""
    return sum(map(str.isdigit, name)) >= _IDENTIFIER_DIGITS or is_standard_number(name)


def is_standard_number(name: str) -> bool:
    """Whether a name has the very form of an API number or a Canadian UWI."""
    return _full_number(_folded(name)) is not None


def is_company(name: str) -> bool:
    """Whether a name is a company's, as old headers often have in the place of the well's."""
    return not any(map(str.isdigit, name)) and bool(_COMPANY.search(_folded(name)))


class WellIndex:
    """Wells by their names and aliases (UWI, API), for matching many names at a fixed cost each."""

    def __init__(self, wells: Mapping[str, Sequence[str]]) -> None:
        self._names = set(wells)
        self._by_alias: dict[str, set[str]] = defaultdict(set)
        self._by_key: dict[str, set[str]] = defaultdict(set)
        for well, aliases in wells.items():
            for alias in filter(str.strip, (well, *aliases)):
                self._by_alias[alias.strip()].add(well)
                self._by_key[well_key(alias)].add(well)

    def candidates(self, name: str) -> list[str]:
        """The wells that ``name`` may mean: by exact name, then exact alias, then by `well_key`."""
        if name in self._names:
            return [name]
        found = self._by_alias.get(name.strip()) or self._by_key.get(well_key(name), set())
        if len(found) > 1:
            # A sidetrack's UWI can be its parent's name.
            found = {well for well in found if well_key(well) == well_key(name)} or found
        return sorted(found)

    def match(self, name: str) -> str | None:
        """The well that ``name`` means, if any. Raises InputError if it could be several."""
        if len(found := self.candidates(name)) > 1:
            choices = " or ".join(f"'{well}'" for well in found)
            raise InputError(f"well '{name}' could be {choices}. Write the name of one exactly.")
        return next(iter(found), None)


def match_well(name: str, wells: Mapping[str, Sequence[str]]) -> str | None:
    """The well that ``name`` means, if any. For many names, build one `WellIndex`."""
    return WellIndex(wells).match(name)


@lru_cache(maxsize=2**12)
def zone_key(name: str) -> str:
    """A form of a zone's name in which case, spacing, ``Fm.`` and ``Top`` do not matter."""
    text = _folded(name)
    # A prime or a plus tells one sand from the next, and a separator A-1-1 from A-11.
    words = re.findall(r"\d+|[^\W\d_]+|['+]", text)
    words = [word for word in words if word not in _RANK_WORDS] or words
    for end in (0, -1):
        if len(words) > 1 and words[end] in ("top", "topo"):
            words.pop(end)
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(words)) or text


def file_stem(name: str) -> str:
    """A readable file name for a well, without extension, that is safe on Windows and POSIX."""
    stem = re.sub(r"[^\w.+-]", "_", unicodedata.normalize("NFC", name.strip()))
    stem = stem.encode()[:_MAX_STEM_BYTES].decode(errors="ignore")
    stem = re.sub(r"^[.-]|\.$", "_", stem) or "_"
    return f"_{stem}" if _RESERVED.match(stem) else stem


def file_stems(names: Iterable[str]) -> dict[str, str]:
    """A `file_stem` for each name, all distinct even on a file system that ignores case."""
    plain = {name: file_stem(name) for name in names}
    uses = Counter(_folded(stem.upper()) for stem in plain.values())
    # No plain stem holds a tilde, so a suffixed one cannot collide with another well's.
    return {
        name: stem if uses[_folded(stem.upper())] == 1 else f"{stem}~{_short_hash(name)}"
        for name, stem in plain.items()
    }


def _short_hash(name: str) -> str:
    return hashlib.sha256(name.encode(errors="backslashreplace")).hexdigest()[:8]
