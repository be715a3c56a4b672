"""Which log files are of one well, and what that well is called."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from lithoflow.errors import InputError, Level, ProjectError, located
from lithoflow.formats.names import (
    WellIndex,
    is_company,
    is_identifier,
    is_standard_number,
    well_key,
)
from lithoflow.parameters.precedence import Layer, Scope
from lithoflow.parameters.project import Project, Tops
from lithoflow.project.file_names import stem_of, without_suffix
from lithoflow.project.input_files import Inputs
from lithoflow.project.log_files import LogFiles, WellInFile
from lithoflow.storage.publication import Message
from lithoflow.tasks.preparation.ingest import LogFile
from lithoflow.tasks.preparation.top_edits import edited_zones

_SIDETRACK = re.compile(
    r"(?i)(?<![a-z])(?:[a-z]|st|s/t|side ?track|lat|lateral|leg|pilot|bypass|bp|hz|rd|redrill)"
    r"[\s#-]*\d{0,2}\W*$"
)
_SIDETRACK_IN_PATH = re.compile(r"(?i)(?<![a-z])(?:st[ _-]?0?\d(?!\d)|side.?track|bypass)")


@dataclass
class FoundWell:
    """A well with its inputs."""

    name: str
    scope: Scope
    aliases: list[str] = field(default_factory=list)
    entries: list[WellInFile] = field(default_factory=list)
    tops: Tops = ()
    messages: list[Message] = field(default_factory=list)
    problem: tuple[str, InputError] | None = None
    """A stage, and the fault of an input that stops the well there."""

    @property
    def zones(self) -> list[str]:
        """The zones of its tops, once its edits have added and removed some."""
        return edited_zones(self.tops, self.edits)

    @property
    def edits(self) -> tuple[Any, ...]:
        """Its edits of curves and tops."""
        edits = (self.scope.layer.sections.get("temperature") or {}).get("edits")
        return tuple(edits.value) if edits else ()

    @property
    def logs(self) -> list[LogFile]:
        """Its log files, by priority."""
        return [entry.file for entry in self.entries]

    @property
    def names_in_files(self) -> list[str]:
        """What another file may call it. Sidetracks can share a UWI, so that alone is no match."""
        names = [entry.name for entry in self.entries if not is_company(entry.name)]
        return [*names, *filter(is_identifier, self.aliases)]

    def add(self, entry: WellInFile) -> None:
        """Give it a log file, and the names in that file."""
        self.entries.append(entry)
        self.aliases = [*dict.fromkeys(filter(None, (*self.aliases, entry.name, *entry.aliases)))]
        if entry.fault:
            self.fail("ingest", entry.fault)

    def fail(self, stage: str, error: InputError) -> None:
        """Stop it at a stage, unless it stops already."""
        self.problem = self.problem or (stage, error)

    def say(self, level: Level, text: str, stage: str = "ingest") -> None:
        """Tell the user something about its files."""
        self.messages.append(Message(self.name, stage, level, text))


def find_wells(project: Project, inputs: Inputs) -> dict[str, FoundWell]:
    """The wells of the project file and of the headers of its ``logs``, sorted by name."""
    files = LogFiles(project, inputs)
    wells = {name: FoundWell(name, well.scope) for name, well in project.wells.items()}
    for well in wells.values():
        for entry in files.of_well(well.name, well.scope):
            well.add(entry)
    found = files.of_field({entry.key for well in wells.values() for entry in well.entries})
    # Names are compared again only when a header, a path or a declared well has changed.
    declared = {name: [*map(_heading, well.entries)] for name, well in wells.items()}
    about = ["wells", list(declared.items()), [*map(_heading, found)]]
    places, messages = inputs.memoised(about, lambda: _match(found, wells))
    _place(found, places, wells)
    for well, level, text in messages:
        wells[well].say(level, text)
    return dict(sorted(wells.items()))


def _heading(entry: WellInFile) -> list[Any]:
    """All that the matching of a file depends on."""
    file = entry.file
    return [file.file, file.well, file.sheet, entry.pattern, entry.name, entry.aliases]


def _place(found: list[WellInFile], places: list[Any], wells: dict[str, FoundWell]) -> None:
    """A place is a well's name, then the file's name and aliases if they are not its header's."""
    for entry, (well, *names) in zip(found, places, strict=True):
        if well not in wells:
            wells[well] = FoundWell(well, Scope(Layer("well", 1)))
        wells[well].add(entry._replace(name=names[0], aliases=names[1]) if names else entry)


def _match(found: list[WellInFile], listed: dict[str, FoundWell]) -> list[Any]:
    """The place of each of the field's files, and what to tell the user, as JSON holds them."""
    declared, named = _Declared(listed), list(_named(found))
    groups = defaultdict(list)
    for at, entry in enumerate(named):
        groups[well_key(entry.name)].append(at)
    places: list[Any] = [None] * len(found)
    namesakes = []
    for group in groups.values():
        for at, name in zip(group, _told_apart([named[at] for at in group]), strict=True):
            entry = named[at]
            places[at] = [declared.name_for(entry, name)]
            if entry is not found[at]:
                places[at] += [entry.name, entry.aliases]
            if name != named[group[0]].name:
                namesakes.append(at)
    wells = {n: replace(well, entries=[*well.entries], messages=[]) for n, well in listed.items()}
    _place(found, places, wells)
    for at in namesakes:
        _report_namesake(wells[places[at][0]], named[at])
    owners: dict[str, FoundWell] = {}
    for well in wells.values():
        _report_priority(well)
        _report_file_names(well)
        _report_sidetracks(well)
        for alias in dict.fromkeys(alias for entry in well.entries for alias in entry.aliases):
            other = owners.setdefault(well_key(alias), well)
            if other is not well and well.name not in listed:
                text = f"{other.name} has the same UWI, {alias}, but another name, so they are "
                well.say("warning", f"{text}kept apart. To join them, give a file `well:`.")
                break
    return [places, [[m.well, m.level, m.text] for well in wells.values() for m in well.messages]]


class _Declared:
    """The wells that the project file names."""

    def __init__(self, wells: dict[str, FoundWell]) -> None:
        self._by_name = WellIndex({name: well.names_in_files for name, well in wells.items()})
        self._by_number = WellIndex({name: [] for name in wells if is_identifier(name)})
        self._numbers = {name: _numbers(well.aliases) for name, well in wells.items()}

    def name_for(self, entry: WellInFile, name: str) -> str:
        """The declared well that a file of the field is of; if none is, a name for its own."""
        if not self._numbers:
            return name
        try:
            matches = [self._by_name.match(name), *map(self._by_number.match, entry.aliases)]
        except InputError as error:
            raise ProjectError(error.cause, entry.file.file) from None
        if (well := next(filter(None, matches), None)) is None:
            return name
        ours, theirs = _numbers(entry.aliases), self._numbers[well]
        if ours and theirs and ours.isdisjoint(theirs) and not entry.file.well:
            return f"{entry.name} ({entry.aliases[0]})"
        return well


def _numbers(names: Sequence[str]) -> set[str]:
    return {well_key(name) for name in names if is_identifier(name)}


def _named(found: Sequence[WellInFile]) -> Iterator[WellInFile]:
    """Name files that have no name, and give files that have one UWI their well's best name."""
    folders = defaultdict(set)
    by_number = defaultdict(list)
    for entry in found:
        if not entry.name:
            folders[well_key(stem_of(entry.file.file))].add(entry.file.file.rpartition("/")[0])
        for number in _own_numbers(entry):
            by_number[number].append(entry)

    def own_name(entry: WellInFile) -> str:
        # A/logs.csv and B/logs.csv are two wells, and so are two sheets of a workbook.
        stem = stem_of(entry.file.file)
        name = without_suffix(entry.file.file) if len(folders[well_key(stem)]) > 1 else stem
        return f"{name} {entry.file.sheet or ''}".strip()

    shared = {number: entries for number, entries in by_number.items() if len(entries) > 1}
    for entry in found:
        numbers = _own_numbers(entry) if shared else ()
        others = [other for number in numbers for other in shared.get(number, ())]
        best = _best_named(entry, others)
        if best is entry and entry.name:
            yield entry
        else:
            aliases = [*entry.aliases, *filter(is_identifier, [entry.name])]
            yield entry._replace(name=best.name or own_name(best), aliases=aliases)


def _own_numbers(entry: WellInFile) -> list[str]:
    """The keys of a file's UWI and API number. It has none if its own name contradicts them."""
    if is_standard_number(entry.name):
        return [well_key(entry.name)]
    if not (entry.name or entry.aliases):
        return [*_numbers([stem_of(entry.file.file)])]
    return [] if _contradiction(entry) else sorted(_numbers([entry.name, *entry.aliases]))


def _contradiction(entry: WellInFile) -> str | None:
    """The UWI that a file is named after, if its header gives another."""
    stem = stem_of(entry.file.file)
    if not is_standard_number(stem) or entry.file.well:
        return None
    numbers = {well_key(name) for name in (entry.name, *entry.aliases) if is_standard_number(name)}
    return stem if numbers and well_key(stem) not in numbers else None


def _vagueness(name: str) -> int:
    """0 for a well's own name. Headers also hold a field's, a number, a company's, or none."""
    if not name:
        return 4
    if is_company(name):
        return 3
    if is_identifier(name):
        return 2
    return 0 if any(map(str.isdigit, name)) else 1


def _best_named(entry: WellInFile, others: list[WellInFile]) -> WellInFile:
    """Of the files that have one UWI, that whose name a vaguely named one takes."""
    if (
        not others
        or not _vagueness(entry.name)
        or (entry.file.well and _vagueness(entry.name) != 2)
    ):
        return entry
    names = {well_key(other.name) for other in others if not _vagueness(other.name)}
    # A sidetrack often has its parent's UWI.
    sidetracks = any(_SIDETRACK.search(o.name) for o in others if _vagueness(o.name) < 2)
    if len(names) > 1 or (sidetracks and _vagueness(entry.name) in (1, 3)):
        return entry
    return min(others, key=lambda other: _vagueness(other.name))


def _told_apart(group: list[WellInFile]) -> list[str]:
    """A well's name for each of the files whose headers have one name.

    They are one well unless their identifiers differ, or the name is a company's.
    """
    name = group[0].name
    if len(group) == 1:
        return [name]
    identifiers = [{*map(well_key, entry.aliases)} - {well_key(name)} for entry in group]
    labels: dict[str, str] = {}
    # A file with both a UWI and an API number ties together those that have one each.
    for entry, keys in sorted(zip(group, identifiers, strict=True), key=lambda x: -len(x[1])):
        if keys:
            label = next((labels[key] for key in sorted(keys) if key in labels), entry.aliases[0])
            labels = labels | dict.fromkeys(keys - labels.keys(), label)
    own = [labels[min(keys)] if keys else None for keys in identifiers]
    free = {label for entry, label in zip(group, own, strict=True) if not entry.file.well}
    if len(free - {None}) < 2 and not (None in free and is_company(name)):
        return [name] * len(group)
    return [
        f"{name} ({label or stem_of(entry.file.file)})"
        for entry, label in zip(group, own, strict=True)
    ]


def _report_namesake(well: FoundWell, entry: WellInFile) -> None:
    """Many wells are called after one company or lease, but one numbered name suggests a slip."""
    if _numbers(entry.aliases) or not is_company(entry.name):
        text = f"files of a well called {entry.name} have different UWIs, so are kept apart."
    else:
        text = f"{entry.name} is a company, and there is no UWI, so this file is kept apart."
    is_sure = _numbers(entry.aliases) and not entry.name[-1].isdigit()
    well.say("assumed" if is_sure else "warning", located(text, entry.file.file))


def _report_priority(well: FoundWell) -> None:
    for pattern in dict.fromkeys(entry.pattern for entry in well.entries if entry.pattern):
        files = [entry.file.file for entry in well.entries if entry.pattern == pattern]
        if len(files) > 1:
            text = f"{', '.join(files)} are spliced in that order, which is that of their names."
            well.say("assumed", f"{text} To set their priority, list them in `logs`.")


def _report_sidetracks(well: FoundWell) -> None:
    """A sidetrack's header is often copied from its parent's, and only its path tells."""
    if len(well.entries) < 2 or _SIDETRACK_IN_PATH.search(well.name):
        return
    marks = [_SIDETRACK_IN_PATH.findall(entry.file.file)[-1:] for entry in well.entries]
    if len({well_key("".join(mark)) for mark in marks}) == 1:
        return
    for entry, mark in zip(well.entries, marks, strict=True):
        if mark and not entry.file.well:
            text = f"its path says {mark[0]}, but it is spliced into {well.name}. If it is another "
            text += (
                f"hole, list it with `well: {well.name} {mark[0]}`; if not, `well: {well.name}`."
            )
            well.say("warning", located(text, entry.file.file))


def _report_file_names(well: FoundWell) -> None:
    for entry in filter(_contradiction, well.entries):
        number = next(filter(is_standard_number, [*entry.aliases, entry.name]))
        text = f"this file is named after one UWI, but its header has another, {number}, which is "
        text += "used. If that is wrong, list the file under its own UWI in `wells`."
        if well_key(well.name) != well_key(stem_of(entry.file.file)):
            well.say("warning", located(text, entry.file.file))
