"""Which well a file is of, going by its name and folder, where its content does not say."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from lithoflow.formats.names import WellIndex, well_key
from lithoflow.storage.digests import digest_of

_SUFFIX = re.compile(r"(?i)(?<=[^/])(?:\.(?!gz$)[a-z][a-z\d]{0,6})?(?:\.gz|\.zip)?$")
_WORD = re.compile(r"\d+|[^\W\d_]+")
# Words that say what a file holds, and not whose it is. `plan` is not among them.
_KIND_WORDS = re.compile(
    r"(?i)(?:well|dir|dev|deviation|directional|formation)?"
    r"(?:surveys?|surv|srvy?|svy|paths?|tops?|picks?|markers?|logs?|data)"
    r"|dev|devi|deviation|dir|directional|traj|trajectory|actual|final|definitive|def|gyro|mwd"
    r"|direcional|trajet[oó]ria|desvio|topos?|marcos?|formations?|fm|zones?|zonation|strat"
    r"|cores?|plugs?|rcal?|ccal?|analysis|routine|testemunhos?|perfis|composite|computed|input"
    r"|well|wellbore|po[cç]o|report|listing|export|raw|wlc|ft|feet|metres|meters|copy|main|wireline|lwd"
    r"|rev|v|run|pass"
)
_NUMBERED = ("rev", "v", "run", "pass")
# The quadrant and block that start a well's key, before at least two more parts.
_BLOCK = re.compile(r"\d{1,4}-\d{1,2}-(?=\w+-\w)")


def without_suffix(path: str) -> str:
    """``logs/A-1.las.gz`` without ``.las.gz``. The ``.5`` of ``A-1.5`` is no suffix."""
    return _SUFFIX.sub("", path, count=1)


def stem_of(path: str) -> str:
    """A file's name without its folder and suffix."""
    return without_suffix(path.replace("\\", "/").rpartition("/")[2])


class WellFinder:
    """Finds wells by what tables and file names call them."""

    def __init__(
        self, aliases: Mapping[str, Sequence[str]], logs: Mapping[str, Sequence[str]]
    ) -> None:
        self.wells = list(aliases)
        self._aliases = aliases
        self._logs = logs

    def named(self, name: str) -> list[str]:
        """The wells that a name may mean. ``F-12`` is ``15/9-F-12`` if no well is called so."""
        return self._index.candidates(name) or self._without_block.get(well_key(name), [])

    def of_file(self, path: str, *, by_name_only: bool = False) -> str | None:
        """The well that a file is named after or, if it is named after none, whose folder it is in.

        Unless ``by_name_only``, that may also be the only well with logs in a folder.
        """
        *folders, _ = path.split("/")
        stem = unicodedata.normalize("NFC", stem_of(path))
        # Archives of national agencies join a name's parts as STAT__15-9-19_SR__DEV__1.
        for part in dict.fromkeys([stem, *stem.split("__")]):
            for name in _possible_names(part):
                if wells := self.named(name) or self._by_log_name.candidates(name):
                    return wells[0] if len(wells) == 1 else None
        if _may_be_a_well(rest := own_words(stem)):
            return None
        for depth in range(len(folders), -1, -1):
            folder = folders[depth - 1] if depth else ""
            if len(wells := self.named(folder) or self.named(without_suffix(folder))) == 1:
                return wells[0]
            wells = self._by_folder.get("/".join(folders[:depth]), []) if depth else self.wells
            # Where a well's name has no number, any word may be another's.
            if len(wells) == 1 and not by_name_only and (not rest or _has_number(wells[0])):
                return wells[0]
            if _may_be_a_well(own_words(folder)):
                return None
        return None

    @cached_property
    def digest(self) -> str:
        """Stands for all that its answers depend on."""
        return digest_of([self._aliases, self._logs])

    @cached_property
    def _index(self) -> WellIndex:
        return WellIndex(self._aliases)

    @cached_property
    def _without_block(self) -> dict[str, list[str]]:
        wells = defaultdict(list)
        for well in self._logs:
            if block := _BLOCK.match(key := well_key(well)):
                wells[key[block.end() :]].append(well)
        return dict(wells)

    @cached_property
    def _by_log_name(self) -> WellIndex:
        """A survey is often named as the logs are: ``A7_logs.las`` and ``A7_survey.txt``."""
        names = {
            well: [name for file in files if (name := _shortest_name(stem_of(file)))]
            for well, files in self._logs.items()
        }
        return WellIndex(names)

    @cached_property
    def _by_folder(self) -> dict[str, list[str]]:
        wells = defaultdict(list)
        for well, files in self._logs.items():
            for folder in {file.rpartition("/")[0] for file in files}:
                wells[folder].append(well)
        return wells


def is_kind_word(word: str) -> bool:
    """Whether a word says what a file holds, as ``survey`` does."""
    return _KIND_WORDS.fullmatch(word) is not None


def _has_number(name: str) -> bool:
    return any(map(str.isdigit, name))


def _may_be_a_well(words: list[str]) -> bool:
    """Any number or stray letter may be that of another well, or of a sidetrack. A plan is none."""
    return any(word.isdigit() or len(word) < 3 or word.lower().startswith("plan") for word in words)


def own_words(stem: str) -> list[str]:
    """The words of a name, less those for kinds of file and the dates and versions after them."""
    own: list[str] = []
    kind = ""
    for word in _WORD.findall(stem):
        is_serial = bool(own) or word == "1" or len(word) in (4, 8) or kind.lower() in _NUMBERED
        if is_kind_word(word):
            kind = word
        elif not (kind and word.isdigit() and is_serial):
            own.append(word)
            kind = ""
    return own


def _possible_names(stem: str) -> Iterator[str]:
    """A stem, and what is left as words for kinds of file are taken off its ends; longest first."""
    words = list(_WORD.finditer(stem))
    is_kind = [is_kind_word(word[0]) for word in words]
    starts = [at for at in range(len(words)) if all(is_kind[:at])]
    ends = [len(words)]
    for at in reversed(range(len(words))):
        if is_kind[at]:
            ends.append(at)
        elif not words[at][0].isdigit():  # a date or a version may follow such a word
            break
    spans = [(start, end) for start in starts for end in ends if not all(is_kind[start:end])]
    for start, end in sorted(spans, key=lambda span: span[0] - span[1]):
        last = len(stem) if end == len(words) else words[end - 1].end()
        yield stem[words[start].start() : last]


def name_in_path(path: str) -> str:
    """The part of a path that may name a well: ``A-7`` of ``A-7_logs.csv`` or ``A-7/logs.csv``."""
    parts = [stem_of(path), *reversed(path.split("/")[:-1])]
    return next(filter(None, map(_shortest_name, parts)), "")


def _shortest_name(stem: str) -> str:
    return [*_possible_names(stem)][-1] if own_words(stem) else ""
