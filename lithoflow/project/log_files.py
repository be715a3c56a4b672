"""The files that ``logs`` names, and what their headers call the wells in them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from lithoflow.errors import InputError, ProjectError, TransientError, listed
from lithoflow.formats.logs.reader import LogOptions, format_of, identify, read_each_well
from lithoflow.formats.names import WellIndex
from lithoflow.formats.source import Source
from lithoflow.parameters.precedence import Scope, ZoneLithology, resolve
from lithoflow.parameters.project import Project
from lithoflow.project.input_files import InputFile, Inputs
from lithoflow.project.memory import LOGS
from lithoflow.tasks.preparation.ingest import IngestSettings, LogFile, LogTable

LOG_SUFFIXES = (".las", ".dlis", ".lis", ".las.gz", ".dlis.gz", ".lis.gz")
_DATA_TITLE = re.compile(rb"~(?:A|a|L[Oo][Gg]_D[Aa])[^\n]*\n")


class WellInFile(NamedTuple):
    """One well's logs in one file."""

    file: LogFile
    name: str
    aliases: list[str]
    key: tuple[str, str]
    """The same however the file's path is written."""
    pattern: str | None
    """The wildcards that matched the file, unless it is listed by itself."""
    fault: InputError | None = None
    """Why the well must fail, even if the file can be read by the time that its turn comes."""


class _Contents(NamedTuple):
    is_table: bool
    wells: list[Any]
    """Each well's name and aliases."""
    state: str
    """whole; unreadable; or open, for a text table whose last line has no end."""


class LogFiles:
    """Expands the ``logs`` of a project, and reads which wells the files hold."""

    def __init__(self, project: Project, inputs: Inputs) -> None:
        self.project = project
        self.inputs = inputs

    def of_well(self, name: str, scope: Scope) -> list[WellInFile]:
        """The files listed under a well, by priority."""
        found: list[WellInFile] = []
        for pattern in _patterns(scope)[0]:
            files = self.inputs.matching(pattern, LOG_SUFFIXES) or [pattern]
            found += self._wells_in(files, pattern, name, scope)
        return _once_each(found)

    def of_field(self, claimed: set[tuple[str, str]]) -> list[WellInFile]:
        """The field's files that no well lists, by priority."""
        patterns, line = _patterns(self.project.scope)
        found: list[WellInFile] = []
        for pattern in patterns:
            if not (files := self.inputs.matching(pattern, LOG_SUFFIXES)):
                raise ProjectError(f"no file matches {pattern.file}.", self.project.file, line)
            if claimed:
                files = [file for file in files if (self.inputs.identity(file), "") not in claimed]
            found += self._wells_in(files, pattern)
        return _once_each([entry for entry in found if entry.key not in claimed])

    def _wells_in(
        self,
        files: list[LogFile],
        pattern: LogFile,
        owner: str | None = None,
        scope: Scope | None = None,
    ) -> Iterator[WellInFile]:
        options = self._options(pattern, scope)
        question = f"wells, read with {options!r}"
        for file in files:
            is_table, wells, fault = self._identify(file, options, question)
            wildcards = None if file is pattern else pattern.file
            path = self.inputs.identity(file)
            if is_table:
                file = LogTable.model_construct(**vars(file), depth_unit=self.project.depth_unit)
            if len(wells) == 1:
                ((name, aliases),) = wells.items()
                yield WellInFile(file, file.well or name, aliases, (path, ""), wildcards, fault)
                continue
            if wanted := file.well or owner:
                try:
                    name = WellIndex(wells).match(wanted) or wanted
                except InputError as error:
                    raise ProjectError(error.cause, file.file) from None
                wells = {name: wells.get(name, [])}
            for name, aliases in wells.items():
                chosen = file.model_copy(update={"well": name})
                yield WellInFile(chosen, name, aliases, (path, name), wildcards, fault)

    def _options(self, pattern: LogFile, scope: Scope | None) -> LogOptions:
        scopes = [self.project.scope, *([scope] if scope else [])]
        layers = [(each.layer, ZoneLithology()) for each in scopes]
        settings: Any = resolve(IngestSettings, layers, self.project.file, "").settings
        options: LogOptions = settings.options(pattern)
        return replace(options, well=None)

    def _identify(
        self, file: LogFile, options: LogOptions, question: str
    ) -> tuple[bool, dict[str, list[str]], InputError | None]:
        """Whether a file is a table, and its wells: if it cannot be read, those that it had."""
        memory, path = self.inputs.memory, f"{file.file}#{file.sheet}" if file.sheet else file.file
        found = fault = None
        try:
            found = self.inputs.locate(file)
            contents = self._contents(found, options, question)
        except ProjectError:
            raise
        except InputError as error:
            contents = _Contents(False, [["", []]], "unreadable")
            fault = error if found else None  # what cannot be located fails its stage by itself
        if contents.state != "whole":
            before = dict(memory.recall(LOGS, path) or memory.recall(LOGS, file.file) or ())
            if contents.state == "unreadable":
                return contents.is_table, before or dict(contents.wells), fault
            now = dict(contents.wells)
            if len(now) < len(before):
                lost = listed([name for name in before if name not in now])
                cause = f"this table no longer has {lost}, and its last line has no end, so it may "
                cause += "be cut short. Copy it again or, if it is whole, end that line."
                return True, before, InputError(cause, file.file)
        memory.keep(LOGS, path, contents.wells)
        return contents.is_table, dict(contents.wells), None

    def _contents(self, file: InputFile, options: LogOptions, question: str) -> _Contents:
        def read() -> list[Any]:
            return list(_read_contents(self.inputs.read(file), options))

        return _Contents(*self.inputs.fact(file.digest, question, read))


def _read_contents(source: Source, options: LogOptions) -> _Contents:
    """Any fault of the content is left for ingest to show."""
    kind, data = format_of(source.data), source.data
    wells: list[Any] = [["", []]]
    try:
        wells = [[name, [*aliases]] for name, aliases in identify(source, options)]
        if kind == "LAS" and not _DATA_TITLE.search(data):
            read_each_well(source, options)  # a header that is cut short can cut a name
    except TransientError:
        raise
    except InputError:
        return _Contents(False, wells, "unreadable")
    is_open = kind == "table" and b"\0" not in data[:4096] and not data.endswith((b"\n", b"\r"))
    return _Contents(kind == "table", wells, "open" if is_open else "whole")


def _patterns(scope: Scope) -> tuple[tuple[LogFile, ...], int]:
    """The ``logs`` written at one place, and their line."""
    setting = (scope.layer.sections.get(IngestSettings.section) or {}).get("logs")
    return setting or ((), 1)


def _once_each(found: Sequence[WellInFile]) -> list[WellInFile]:
    """Wildcards leave out what is listed by itself, where it may have options or be repeated."""
    taken = {entry.key for entry in found if entry.pattern is None}
    kept: dict[tuple[Any, ...], WellInFile] = {}
    for entry in found:
        if entry.pattern is None:
            kept.setdefault((entry.key, repr({**vars(entry.file), "file": ""})), entry)
        elif entry.key not in taken:
            kept.setdefault((entry.key,), entry)
    return list(kept.values())
