"""A few wildcards that stand for many files, and for others like them that are added later."""

import glob
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence

from lithoflow.formats.archives import is_archive, is_clutter
from lithoflow.project.file_names import is_kind_word, own_words, stem_of
from lithoflow.project.folder_scan import INVENTORY, Item, is_named_as_logs
from lithoflow.project.listing import Listing
from lithoflow.storage import results

_ANY_LOG = "*.<logs>"  # any suffix of logs; the project file has only the folder
_FEWEST_AT_THE_TOP = 10  # the next table that is put beside the project file may be of any kind
_FEWEST_WITH_A_WORD = 3
_FILES_FOR_EACH_IGNORED = 10
_MOST_IGNORED_BY_NAME = 5


class Patterns:
    """Chooses patterns among the files of one folder, and notes what they must then ignore."""

    def __init__(
        self, items: Collection[Item], used: Collection[Item], is_well: Callable[[str], bool]
    ) -> None:
        self._is_well = is_well
        self._unused = {item.path for item in items if item not in used}
        self._ignored: set[str] = set()
        self._written: list[str] = []
        closed = [item for item in items if item.path.endswith("/")]
        self._closed = {results.FOLDER, *(item.path[:-1] for item in closed)}
        self._can_list_all = not any(item.needs_attention for item in closed)
        paths = (item.path for item in items if not item.path.endswith("/"))
        self._listing = Listing(path for path in paths if not is_clutter(path))

    def cover(
        self, files: Sequence[str], listed: Collection[str], *, of_logs: bool = False
    ) -> list[str]:
        """Patterns that match ``files``, and nothing else that is not ``listed`` or ignored."""
        wanted, left = set(files), set(files).difference(self._ignored, listed)
        patterns: list[str] = []
        reached: set[str] = set()
        for pattern, inside in self._candidates(sorted(files), broad=True):
            is_for_logs = _is_for_logs(pattern)
            if is_for_logs and not of_logs:
                continue
            # Even where each log is listed by itself, the next one must be found.
            if reached.issuperset(inside) or (not is_for_logs and left.isdisjoint(inside)):
                continue
            matched = self._matches(pattern) - self._ignored
            others = matched.difference(wanted, listed)
            if is_for_logs:
                is_taken = bool(matched & wanted - reached)
            else:
                few = len(others) * _FILES_FOR_EACH_IGNORED <= len(matched & left)
                is_taken = bool(matched & left) and few and others <= self._unused
            if is_taken:
                patterns.append(pattern)
                self._ignored |= others
                reached |= matched
                left -= matched
        self._written += patterns
        patterns = [pattern.removesuffix(_ANY_LOG) or "./" for pattern in patterns]
        return [*patterns, *(literal(f) for f in files if f not in reached and f not in listed)]

    def for_ignored(self) -> list[str]:
        """What to write under ``ignore``: many files by a folder or a word that only they have."""
        left, patterns = set(self._ignored), []
        if len(left) > _MOST_IGNORED_BY_NAME:
            folders = {_escaped(path.rpartition("/")[0]) for path in left} - {""}
            words = (pattern for pattern, _ in self._candidates(sorted(left), broad=False))
            for pattern in [*words, *sorted(folders)]:
                matched = set(
                    self._listing.find(f"{pattern}/**" if pattern in folders else pattern)
                )
                if len(matched & left) > 1 and matched <= self._ignored:
                    patterns.append(pattern)
                    left -= matched
        # What lies in a folder that was not entered is not known.
        patterns += map(_escaped, [*sorted(left), *filter(self._is_reached, sorted(self._closed))])
        if any(map(Listing([f"{INVENTORY}.txt"]).find, self._written)):
            patterns.append(f"{INVENTORY}*")
        return patterns

    def _matches(self, pattern: str) -> set[str]:
        """Only a part of a pattern that ends in ``.zip`` leads into an archive."""
        if _is_for_logs(pattern):
            inside = self._matches(pattern.replace(_ANY_LOG, "*"))
            return {path for path in inside if is_named_as_logs(path)}
        return {path for path in self._listing.find(pattern) if _shape(path) == _shape(pattern)}

    def _is_reached(self, folder: str) -> bool:
        """Whether a pattern may match a file in it. The results hold logs only as exports."""
        depth, listing = folder.count("/") + 1, Listing([folder])
        for parts in (pattern.split("/") for pattern in self._written):
            is_harmless = folder == results.FOLDER and len(parts) < 4 and _is_for_logs(parts[-1])
            if parts[depth:] and not is_harmless and listing.find("/".join(parts[:depth])):
                return True
        return False

    def _candidates(self, files: list[str], *, broad: bool) -> Iterator[tuple[str, list[str]]]:
        """Patterns, the widest first, each with those of the files that are in its folders."""
        alike: dict[tuple[bool, ...], dict[str, list[str]]] = defaultdict(dict)
        for file in files:
            alike[_shape(file)].setdefault(file.rpartition("/")[0], []).append(file)
        for by_folder in alike.values():
            places = {_escaped(folder): inside for folder, inside in by_folder.items()}
            every = [file for inside in by_folder.values() for file in inside]
            for start, inside in ({self._generalised(list(by_folder)): every} | places).items():
                for name in _names_for(inside, start, broad=broad):
                    yield f"{start}/{name}".removeprefix("/"), inside

    def _generalised(self, folders: list[str]) -> str:
        """The folders with ``*`` for each part in which they differ, or that is a well's name."""
        if not self._can_list_all:
            return _escaped(folders[0])  # a wildcard would reach the folder that cannot be listed
        parts = []
        for names in zip(*(folder.split("/") for folder in folders), strict=True):
            if len(set(names)) > 1 or (names[0] and self._is_well(names[0])):
                parts.append("*.zip" if is_archive(names[0]) else "*")
            else:
                parts.append(_escaped(names[0]))
        return "/".join(parts)


def _shape(path: str) -> tuple[bool, ...]:
    """Which of a path's folders are archives."""
    return tuple(map(is_archive, path.split("/")[:-1]))


def _is_for_logs(pattern: str) -> bool:
    return pattern.endswith(_ANY_LOG)


def _names_for(files: list[str], folder: str, *, broad: bool) -> Iterator[str]:
    """Wildcards for the last part of these paths, the widest first."""
    names = [file.rpartition("/")[2] for file in files]
    suffixes = Counter(name[len(stem_of(name)) :].lower() for name in names)
    if broad:
        if any(map(is_named_as_logs, names)):
            yield _ANY_LOG
        is_dedicated = is_kind_word(folder.rpartition("/")[2])
        fewest = 1 if is_dedicated else 2 if folder else _FEWEST_AT_THE_TOP
        if folder and "" in suffixes and len(names) >= fewest:
            yield "*"
        yield from (f"*{end}" for end, count in suffixes.items() if end and count >= fewest)
    marks: Counter[tuple[str, str]] = Counter()
    for name in names:
        stem = stem_of(name)
        suffix = _escaped(name[len(stem) :])
        if own_words(stem) and (last := re.search(r"[\W_]([^\W\d_]{3,})\d?$", stem)):
            marks[f"*{_escaped(last[0])}{suffix}", last[1]] += 1
        first = re.match(r"([^\W\d_]{3,})[\W_]", stem)
        if own_words(stem) and first and is_kind_word(first[1]):
            marks[f"{_escaped(first[0])}*{suffix}", first[1]] += 1
        for word in re.findall(r"(?<=[\W_])[^\W\d_]{3,}(?=[\W_])", stem):
            if is_kind_word(word) or word.lower() in ("cpi", "output"):
                marks[f"*{word}*{suffix}", ""] += 1
        if "*" in folder:
            marks[_escaped(name), "" if own_words(stem) else "logs"] += 1
    for (mark, word), count in marks.most_common(20):
        if count >= _FEWEST_WITH_A_WORD or (broad and is_kind_word(word)):
            yield mark


def literal(path: str) -> str:
    """A path as the project file must have it. Brackets need no care in that of a file."""
    return _escaped(path) if re.search(r"^~|\$\{|\\", path) else path


def _escaped(path: str) -> str:
    """A path as part of a pattern, where nothing in it is a wildcard, a variable or a home."""
    return re.sub(r"^~|\$(?=\{)", r"[\g<0>]", glob.escape(path)).replace("\\", "?")
