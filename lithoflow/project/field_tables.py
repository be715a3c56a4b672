"""Sharing out the field's tables of tops, surveys and cores among its wells."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from lithoflow.errors import InputError, Level, ProjectError, listed, located
from lithoflow.formats.names import is_identifier, well_key
from lithoflow.parameters.files import TableFile
from lithoflow.parameters.project import Project, Tables
from lithoflow.project.file_names import WellFinder, name_in_path, stem_of, without_suffix
from lithoflow.project.input_files import Inputs
from lithoflow.project.well_matching import FoundWell
from lithoflow.storage.publication import Message

_MOST_NAMES = 8

Names = Mapping[str | None, int | None]
"""The wells that a table names, each with its first line. None stands for rows that name none."""


class Kind(NamedTuple):
    """A kind of table: its key in the project file, what it holds, and the stage that uses it."""

    key: str
    noun: str
    stage: str


TOPS = Kind("tops", "tops", "condition")
SURVEYS = Kind("surveys", "stations", "condition")
CORES = Kind("core", "plugs", "core")
PRESSURES = Kind("pressures", "tests", "pressure_depths")


class Share(NamedTuple):
    """A well's part of a table."""

    file: TableFile
    names: Sequence[str | None] = ()
    """What the table calls the well. None stands for rows that are its by the file's name."""
    fault: InputError | None = None


def finder_of(wells: Mapping[str, FoundWell]) -> WellFinder:
    """What finds these wells by their names, their aliases and their log files."""
    logs = {name: [entry.file.file for entry in well.entries] for name, well in wells.items()}
    aliases = {name: well.aliases for name, well in wells.items()}
    for name, files in logs.items():
        # A well that is named after its file, as A-7_logs, is A-7 in other files.
        if files and name in files[0] and name in (stem_of(files[0]), without_suffix(files[0])):
            aliases[name] = [*aliases[name], name_in_path(files[0])]
    return WellFinder(aliases, logs)


def shares_of(file: TableFile, names: Names, finder: WellFinder) -> dict[str, Share]:
    """The wells that a table is of."""
    return _shares(file, names, _candidates(file, names, finder))


def _candidates(file: TableFile, names: Names, finder: WellFinder) -> list[list[str]]:
    """For each name in a table, the wells that it may mean."""

    def unnamed() -> list[str]:
        if file.well:
            return finder.named(file.well)
        return [well] if (well := finder.of_file(file.file)) else []

    return [unnamed() if name is None else finder.named(name) for name in names]


def _shares(file: TableFile, names: Names, candidates: list[list[str]]) -> dict[str, Share]:
    spellings: dict[str, list[str | None]] = {}
    faults = {}
    for (name, line), wells in zip(names.items(), candidates, strict=True):
        for well in wells:
            if len(wells) == 1:
                spellings.setdefault(well, []).append(name)
            else:
                choices = " or ".join(f"'{well}'" for well in wells)
                cause = f"well '{name or file.well}' could be {choices}. Write the name of one "
                faults[well] = Share(file, [name], InputError(f"{cause}exactly.", file.file, line))
    return faults | {well: Share(file, _own(well, names)) for well, names in spellings.items()}


def _own(well: str, names: list[str | None]) -> list[str | None]:
    """A header's UWI can be the parent's name, whose rows are not the sidetrack's."""
    if len(names) == 1 or well_key(well) not in (well_key(name or "") for name in names):
        return names
    return [n for n in names if n is None or is_identifier(n) or well_key(n) == well_key(well)]


class Sharing:
    """Gives each well its part of the first table, of one kind, that has any."""

    def __init__(
        self, kind: Kind, project: Project, inputs: Inputs, finder: WellFinder, wells: list[str]
    ) -> None:
        self.kind = kind
        self.shares: dict[str, Share] = {}
        self.messages: list[Message] = []
        self._project, self._inputs, self._finder, self._wells = project, inputs, finder, wells
        self._suspects: dict[str, Share] = {}
        """Faulty files that may be a well's, which fail it unless another file serves it."""
        self._unmatched: list[str] = []
        self._unreadable: list[InputError] = []
        self._patterns: dict[str, TableFile] = {}

    def share_out(self, tables: Tables, names_in: Callable[[TableFile], Names]) -> None:
        """Fill ``shares`` and ``messages``."""
        seen = set()
        for pattern in tables.files:
            files = self._inputs.matching(pattern)
            if not files and any(mark in pattern.file for mark in "*?"):
                cause = f"no file matches {pattern.file}."
                raise ProjectError(cause, self._project.file, tables.line)
            for file in files or [pattern]:
                if file is pattern or file.file not in seen:
                    self._add(file, pattern, names_in)
                seen.add(file.file)
        self.shares = self._suspects | self.shares
        # Rows for wells that are not in the project matter only if they may be a misspelling.
        level: Level = "info" if self.shares.keys() >= set(self._wells) else "warning"
        for text in self._unmatched:
            self._say(level, text)
        shown = {self.shares[well].fault for well in self._wells if well in self.shares}
        for error in self._unreadable:
            if error not in shown:
                self._say("warning", f"{error} That file is not used.")

    def _add(
        self, file: TableFile, pattern: TableFile, names_in: Callable[[TableFile], Names]
    ) -> None:
        try:
            names = names_in(file)
        except ProjectError:
            raise
        except InputError as error:
            self._add_unreadable(file, error, is_listed=file is pattern)
            return
        self._inputs.memory.keep(self.kind.key, file.file, list(names))
        about = ["candidates", self._finder.digest, file.file, file.well, list(names)]
        candidates = self._inputs.memoised(about, lambda: _candidates(file, names, self._finder))
        shares = _shares(file, names, candidates)
        if not shares and [*names] == [None] and file is pattern and not file.well:
            shares = self._of_only_well(file)
        for well, share in shares.items():
            self._give(well, share, pattern)
        if outranked := [well for well in shares if self._patterns.get(well) is not pattern]:
            text = f"its {self.kind.noun} of {listed(outranked)} are not used, as an earlier file "
            self._say("assumed", located(f"{text}of `{self.kind.key}` has some.", file.file))
        used = {name for share in shares.values() for name in share.names}
        if others := [_placed(name, names[name]) for name in names if name and name not in used]:
            text = f"the {self.kind.noun} of {listed(others, _MOST_NAMES)} match no well of the "
            self._unmatched.append(located(f"{text}project.", file.file))
        if None in names and None not in used:
            text = f"these {self.kind.noun} are not used: neither they nor the file's name say "
            text += "which of the project's wells they are of. Put the file under its well."
            self._unmatched.append(located(text, file.file))

    def _of_only_well(self, file: TableFile) -> dict[str, Share]:
        if len(self._finder.wells) == 1:
            return {self._finder.wells[0]: Share(file, [None])}
        cause = f"these {self.kind.noun} name no well. Add a well column, or put the file under "
        self._suspect(self._wells, file, InputError(f"{cause}one well.", file.file))
        return {}

    def _give(self, well: str, share: Share, pattern: TableFile) -> None:
        first = self.shares.setdefault(well, share)
        if self._patterns.setdefault(well, pattern) is pattern and first is not share:
            text = f"{well} has {self.kind.noun} here too, but those of {first.file.file} are "
            text += "used, as its name sorts first. To choose, list one of the files by itself."
            self._say("warning", located(text, share.file.file))

    def _add_unreadable(self, file: TableFile, error: InputError, *, is_listed: bool) -> None:
        """The wells that the file had fail, and are never run without it or from another."""
        before = self._inputs.memory.recall(self.kind.key, file.file)
        wells = list(shares_of(file, dict.fromkeys(before or [None]), self._finder))
        if before or is_listed:
            for well in wells:
                self.shares.setdefault(well, Share(file, fault=error))
        self._suspect(self._wells if is_listed and not wells else wells, file, error)
        self._unreadable.append(error)

    def _suspect(self, wells: list[str], file: TableFile, error: InputError) -> None:
        for well in wells:
            self._suspects.setdefault(well, Share(file, fault=error))

    def _say(self, level: Level, text: str) -> None:
        self.messages.append(Message(None, self.kind.stage, level, text))


def _placed(name: str, line: int | None) -> str:
    return name if line is None else f"{name} (line {line})"
