"""Which wells a project has, and the log files and tops of each."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any

from lithoflow.engine.steps import canonical
from lithoflow.errors import Code, InputError, Level, ProjectError, listed, located
from lithoflow.formats.datasets.tops import read_tops
from lithoflow.formats.names import WellIndex, is_identifier, well_key, zone_key
from lithoflow.parameters.document import suggestion
from lithoflow.parameters.files import TableFile
from lithoflow.parameters.precedence import Layer, Scope
from lithoflow.parameters.project import Project, Tops
from lithoflow.project.input_files import Inputs
from lithoflow.project.well_matching import LogFiles, WellInFile
from lithoflow.storage.publication import Message
from lithoflow.tasks.preparation.ingest import LogFile

_MOST_NAMES = 8
_ABOUT_ONE_PICK = (Code.PICKS_AT_ONE_DEPTH, Code.TOP_REPEATED, Code.ZONE_REENTERED)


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
    def logs(self) -> list[LogFile]:
        """Its log files, by priority."""
        return [entry.file for entry in self.entries]

    @property
    def names_in_files(self) -> list[str]:
        """What another file may call it. Sidetracks can share a UWI, so that alone is no match."""
        return [*(entry.name for entry in self.entries), *filter(is_identifier, self.aliases)]

    def add(self, entry: WellInFile) -> None:
        """Give it a log file, and the names in that file."""
        self.entries.append(entry)
        self.aliases = [*dict.fromkeys(filter(None, (*self.aliases, entry.name, *entry.aliases)))]

    def say(self, level: Level, text: str) -> None:
        """Tell the user something about its log files."""
        self.messages.append(Message(self.name, "ingest", level, text))


class Discovery:
    """Finds wells in the project file and in the headers of its ``logs``."""

    def __init__(self, project: Project, inputs: Inputs) -> None:
        self.project = project
        self.inputs = inputs
        self.messages: list[Message] = []
        self.wells = {name: FoundWell(name, well.scope) for name, well in project.wells.items()}
        self._add_logs()
        self.wells = dict(sorted(self.wells.items()))
        self._add_tops()

    def _add_logs(self) -> None:
        files = LogFiles(self.project, self.inputs)
        for well in self.wells.values():
            for entry in files.of_well(well.name, well.scope):
                well.add(entry)
        claimed = {entry.key for well in self.wells.values() for entry in well.entries}
        declared = WellIndex({name: well.names_in_files for name, well in self.wells.items()})
        by_number = WellIndex({name: [] for name in self.wells if is_identifier(name)})
        for group in files.of_field(claimed):
            self._add_namesakes(group, declared, by_number)
        owners: dict[str, FoundWell] = {}
        for well in self.wells.values():
            _report_priority(well)
            for alias in dict.fromkeys(alias for entry in well.entries for alias in entry.aliases):
                other = owners.setdefault(well_key(alias), well)
                if other is not well and well.name not in self.project.wells:
                    text = f"{other.name} has the same UWI, {alias}, but another name, so they are "
                    well.say("warning", f"{text}kept apart. To join them, give a file `well:`.")
                    break

    def _add_namesakes(
        self, group: list[WellInFile], declared: WellIndex, by_number: WellIndex
    ) -> None:
        """Files whose headers have one well name are one well, unless their identifiers differ."""
        own = well_key(group[0].name)
        identifiers = [{*map(well_key, h.aliases)} - {own} for h in group if not h.file.well]
        differ = any(a and b and not a & b for a in identifiers for b in identifiers)
        for entry in group:
            name, file = group[0].name, entry.file.file
            if differ:
                name = f"{name} ({entry.aliases[0] if entry.aliases else PurePosixPath(file).stem})"
            try:
                matches = [declared.match(name), *map(by_number.match, entry.aliases)]
                name = next(filter(None, matches), name)
            except InputError as error:
                raise ProjectError(error.cause, file) from None
            well = self.wells.setdefault(name, FoundWell(name, Scope(Layer("well", 1))))
            well.add(entry)
            if differ:
                text = (
                    f"files of a well called {entry.name} have different UWIs, so are kept apart."
                )
                well.say("warning", located(text, file))

    def _add_tops(self) -> None:
        index = WellIndex({name: well.aliases for name, well in self.wells.items()})
        shared: dict[str, list[Any]] = {}
        failure = None
        if self.project.tops:
            try:
                shared = self._field_tops(self.project.tops, index)
            except InputError as error:
                failure = error
        for name, well in self.wells.items():
            own = self.project.wells[name].tops if name in self.project.wells else None
            try:
                if isinstance(own, TableFile):
                    well.tops = _in_order(self._own_tops(own, well))
                elif own is not None:
                    well.tops = own
                elif failure:
                    raise failure
                else:
                    well.tops = _in_order(shared.get(name, []))
            except InputError as error:
                well.problem = "condition", error
            if self.project.tops and well.logs and not (well.tops or well.problem):
                text = located("there are no tops for this well.", self.project.tops.file)
                well.messages.append(Message(name, "condition", "warning", text))

    def _field_tops(self, file: TableFile, index: WellIndex) -> dict[str, list[Any]]:
        by_name: dict[str | None, list[Any]] = {}
        messages: list[Message] = []
        for top in self._read_tops(file, None, messages):
            by_name.setdefault(top[0], []).append(top)
        if None in by_name and len(self.wells) > 1:
            cause = "these tops name no well. Add a well column, or put the file under one well."
            raise InputError(cause, file.file)
        tops: dict[str, list[Any]] = {}
        unmatched = []
        for name, picks in by_name.items():
            if name is None:
                well = next(iter(self.wells), None)
            else:
                try:
                    well = index.match(name)
                except InputError as error:
                    raise InputError(error.cause, file.file, picks[0][3]) from None
            if well is None:
                unmatched.append(f"{name} (line {picks[0][3]})")
            else:
                tops.setdefault(well, []).extend(picks)
        self.messages += _of_wells_in_use(messages, file, by_name.values(), tops.values())
        if unmatched:
            names = listed(unmatched, _MOST_NAMES)
            text = located(f"the tops of {names} match no well of the project.", file.file)
            self.messages.append(Message(None, "condition", "warning", text))
        return tops

    def _own_tops(self, file: TableFile, well: FoundWell) -> list[Any]:
        messages: list[Message] = []
        tops = self._read_tops(file, well.name, messages)
        names = {top[0] for top in tops if top[0] is not None}
        ours = {n for n in names if WellIndex({well.name: []}).match(n)}
        ours = ours or {n for n in names if WellIndex({well.name: well.aliases}).match(n)}
        if names and not ours:
            hint = suggestion(well.name, names).replace("Did you mean", "Is it")
            raise InputError(f"none of these tops are of well {well.name}.{hint}", file.file)
        used = [top for top in tops if top[0] is None or top[0] in ours]
        well.messages += _of_wells_in_use(messages, file, [tops], [used])
        return used

    def _read_tops(self, file: TableFile, well: str | None, messages: list[Message]) -> list[Any]:
        found, unit = self.inputs.locate(file), self.project.depth_unit
        tops, notes = self.inputs.memoised(
            ["tops", found.label, found.digest, canonical(file), unit],
            lambda: _as_lists(
                read_tops(found.read(self.inputs.folder, found.label), file.options(), unit)
            ),
        )
        messages += [Message(well, "condition", *note) for note in notes]
        return list(tops)


def _report_priority(well: FoundWell) -> None:
    for pattern in dict.fromkeys(entry.pattern for entry in well.entries if entry.pattern):
        files = [entry.file.file for entry in well.entries if entry.pattern == pattern]
        if len(files) > 1:
            text = f"{', '.join(files)} are spliced in that order, which is that of their names."
            well.say("assumed", f"{text} To set their priority, list them in `logs`.")


def _of_wells_in_use(
    messages: list[Message], file: TableFile, every: Iterable[list[Any]], used: Iterable[list[Any]]
) -> list[Message]:
    """Without the remarks on the picks of wells that are not evaluated."""
    every_line, used_line = ({top[3] for tops in wells for top in tops} for wells in (every, used))
    unused = tuple(located("", file.file, line) for line in every_line - used_line)
    return [m for m in messages if not (m.code in _ABOUT_ONE_PICK and m.text.startswith(unused))]


def _as_lists(value: Any) -> Any:
    return [_as_lists(item) for item in value] if isinstance(value, list | tuple) else value


def _in_order(picks: list[Any]) -> Tops:
    """Tops downward. At one depth a zone beats a base, and the last listed beats the first.

    Spellings of one zone become the first.
    """
    spelling: dict[str, str] = {}
    at_depth: dict[float, str | None] = {}
    for _, zone, depth, *_ in sorted(picks, key=lambda pick: (pick[2], pick[1] is not None)):
        at_depth[depth] = None if zone is None else spelling.setdefault(zone_key(zone), zone)
    return tuple((zone, depth) for depth, zone in at_depth.items())
