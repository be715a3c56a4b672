"""Which well each log file belongs to."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from lithoflow.errors import InputError, ProjectError
from lithoflow.formats.logs.reader import format_of, identify
from lithoflow.formats.names import WellIndex, is_identifier, well_key
from lithoflow.parameters.precedence import Scope, ZoneLithology, resolve
from lithoflow.parameters.project import Project
from lithoflow.project.input_files import Inputs
from lithoflow.tasks.preparation.ingest import IngestSettings, LogFile, LogTable


class WellInFile(NamedTuple):
    """One well's logs in one file."""

    file: LogFile
    name: str
    aliases: list[str]
    key: tuple[str, str]
    """The same however the file's path is written."""
    pattern: str | None
    """The wildcards that matched the file, unless it is listed by itself."""


class LogFiles:
    """Expands the ``logs`` of a project, and reads which wells the files hold."""

    def __init__(self, project: Project, inputs: Inputs) -> None:
        self.project = project
        self.inputs = inputs

    def of_well(self, name: str, scope: Scope) -> list[WellInFile]:
        """The files listed under a well, by priority."""
        return _once_each(
            [
                entry
                for pattern in _patterns(scope)[0]
                for file in self.inputs.matching(pattern) or [pattern]
                for entry in self._wells_in(file, pattern, name, scope)
            ]
        )

    def of_field(self, claimed: set[tuple[str, str]]) -> list[list[WellInFile]]:
        """The field's files that no well lists, by priority, in groups that share a well name."""
        patterns, line = _patterns(self.project.scope)
        found: list[WellInFile] = []
        for pattern in patterns:
            if not (files := self.inputs.matching(pattern)):
                raise ProjectError(f"no file matches {pattern.file}.", self.project.file, line)
            unclaimed = (f for f in files if (self.inputs.identity(f), "") not in claimed)
            found += [entry for file in unclaimed for entry in self._wells_in(file, pattern)]
        groups: dict[str, list[WellInFile]] = {}
        for entry in _named(_once_each([entry for entry in found if entry.key not in claimed])):
            groups.setdefault(well_key(entry.name), []).append(entry)
        return list(groups.values())

    def _wells_in(
        self, file: LogFile, pattern: LogFile, owner: str | None = None, scope: Scope | None = None
    ) -> Iterator[WellInFile]:
        is_table, wells = self._identify(file, scope)
        wildcards = None if file is pattern else pattern.file
        path = self.inputs.identity(file)
        if is_table:
            file = LogTable.model_construct(**vars(file), depth_unit=self.project.depth_unit)
        if len(wells) == 1:
            ((name, aliases),) = wells.items()
            yield WellInFile(file, file.well or name, aliases, (path, ""), wildcards)
            return
        if wanted := file.well or owner:
            try:
                name = WellIndex(wells).match(wanted) or wanted
            except InputError as error:
                raise ProjectError(error.cause, file.file) from None
            wells = {name: wells.get(name, [])}
        for name, aliases in wells.items():
            chosen = file.model_copy(update={"well": name})
            yield WellInFile(chosen, name, aliases, (path, name), wildcards)

    def _identify(self, file: LogFile, scope: Scope | None) -> tuple[bool, dict[str, list[str]]]:
        """Whether a file is a table, and its wells. If it has a fault, ingest shows that."""
        scopes = [self.project.scope, *([scope] if scope else [])]
        layers = [layer for each in scopes for layer in each.layers(ZoneLithology())]
        settings: Any = resolve(IngestSettings, layers, self.project.file, "").settings
        options = replace(settings.options(file), well=None)

        def read() -> list[Any]:
            source = found.read(self.inputs.folder, found.label)
            wells = [[name, [*aliases]] for name, aliases in identify(source, options)]
            return [format_of(source.data) == "table", wells]

        try:
            found = self.inputs.locate(file)
            is_table, wells = self.inputs.memoised(["identity", found.digest, repr(options)], read)
        except InputError:
            return False, {"": []}
        return is_table, dict(wells)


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


def _named(found: Sequence[WellInFile]) -> Iterator[WellInFile]:
    """Give a name to files that have none, and the well's name to those that have only its UWI."""
    names: dict[str, set[str]] = {}
    folders: dict[str, set[PurePosixPath]] = {}
    for entry in found:
        path = PurePosixPath(entry.file.file)
        if not entry.name:
            folders.setdefault(well_key(path.stem), set()).add(path.parent)
        elif not is_identifier(entry.name):
            for alias in filter(is_identifier, entry.aliases):
                names.setdefault(well_key(alias), set()).add(entry.name)
    for entry in found:
        path = PurePosixPath(entry.file.file)
        own = [entry.name] if entry.name else entry.aliases
        known = {well_key(n): n for text in own for n in sorted(names.get(well_key(text), ()))}
        if len(known) == 1:
            yield entry._replace(name=known.popitem()[1], aliases=[*own, *entry.aliases])
        elif entry.name:
            yield entry
        else:
            # A/logs.csv and B/logs.csv are two wells, and so are two sheets of a workbook.
            shared = len(folders[well_key(path.stem)]) > 1
            name = str(path.with_suffix("")) if shared else path.stem
            yield entry._replace(name=f"{name} {entry.file.sheet or ''}".strip())
