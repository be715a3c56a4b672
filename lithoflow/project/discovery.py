"""Which wells a project has, and the log files, tops, survey and plugs of each."""

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from lithoflow.engine.steps import canonical
from lithoflow.errors import Code, InputError, ProjectError, listed, located
from lithoflow.formats.datasets.cores import core_wells
from lithoflow.formats.datasets.pressures import pressure_wells
from lithoflow.formats.datasets.surveys import survey_wells
from lithoflow.formats.datasets.tops import Top, first_unnamed_sheet, read_tops
from lithoflow.formats.names import is_company, is_identifier, well_key, zone_key
from lithoflow.formats.source import Source
from lithoflow.formats.tables import TableOptions
from lithoflow.formats.tables.wells import own_names
from lithoflow.parameters.document import suggestion
from lithoflow.parameters.files import TableFile
from lithoflow.parameters.precedence import Setting
from lithoflow.parameters.project import Project, Tables, Tops
from lithoflow.project import late_files
from lithoflow.project.field_tables import (
    CORES,
    PRESSURES,
    SURVEYS,
    TOPS,
    Kind,
    Names,
    Share,
    Sharing,
    finder_of,
    shares_of,
)
from lithoflow.project.file_names import WellFinder, stem_of
from lithoflow.project.input_files import Inputs
from lithoflow.project.references import add_references
from lithoflow.project.well_matching import FoundWell, find_wells
from lithoflow.storage.publication import Message
from lithoflow.tasks.preparation.condition import supplied_settings

__all__ = ["Discovery", "FoundWell"]

_MOST_NAMES = 8
_ABOUT_ONE_PICK = (
    Code.PICKS_AT_ONE_DEPTH,
    Code.TOP_REPEATED,
    Code.ZONE_REENTERED,
    Code.BASE_WITHOUT_TOP,
)


class _TopsFile:
    """The picks of one file by well, and the reader's remarks."""

    def __init__(self, label: str, picks: list[Any], notes: list[Any]) -> None:
        self.label, self.notes = label, notes
        self.by_name: dict[str | None, list[Top]] = {}
        for pick in picks:
            self.by_name.setdefault(pick[0], []).append(Top(*pick))
        self._wells: dict[str | None, str] = {}
        """The well that has taken the picks under each name."""

    def take(self, names: Sequence[str | None], well: str) -> list[Top]:
        """Give a well the picks under these names."""
        self._wells |= dict.fromkeys(names, well)
        return [pick for name in names for pick in self.by_name.get(name, ())]

    def messages(self, well: str | None) -> list[Message]:
        """A remark on one pick is for that pick's well, and is dropped if no well has taken it."""
        messages = []
        for message in (Message(well, "condition", *note) for note in self.notes):
            name = self._name_in(message.text) if message.code in _ABOUT_ONE_PICK else None
            if name is None:
                messages.append(message._replace(well=well or self._only_well))
            elif name in self._wells:
                messages.append(message._replace(well=self._wells[name]))
        return messages

    @property
    def _only_well(self) -> str | None:
        return self._wells.get(None) if len(self.by_name) == 1 else None

    def _name_in(self, text: str) -> str | None:
        """The well that a remark names. Its line cannot tell, as a base need leave no pick."""
        names = (name for name in self.by_name if name and f" in {name}" in text)
        whole = [name for name in names if re.search(rf" in {re.escape(name)}\W", text)]
        return max(whole, key=len, default=None)


class Discovery:
    """Finds wells in the project file and in the headers of its ``logs``, and then their tables."""

    def __init__(self, project: Project, inputs: Inputs) -> None:
        self.project = project
        self.inputs = inputs
        file = os.path.basename(project.file)
        self.messages = [
            Message(None, None, "warning", located(text, file, line))
            for line, text in project.doubts
        ]
        self.shares: dict[Kind, dict[str, Share]] = {}
        """The wells that each kind of the field's tables serves."""
        self.choices: list[Message] = []
        """Those of the messages that are on which table serves which well."""
        self.pressure_files: list[str] = []
        inputs.ignore(project.ignored)
        self.wells = find_wells(project, inputs)
        self.messages += add_references(project, inputs, self.wells)
        self._add_files(SURVEYS, project.surveys, survey_wells, "temperature", "survey")
        self._add_files(CORES, project.cores, core_wells, "core", "table")
        self._add_pressures()
        self._add_tops()
        self.messages += late_files.report(inputs, self.wells, project.named)

    @cached_property
    def finder(self) -> WellFinder:
        """Finds the wells by what tables call them."""
        return finder_of(self.wells)

    def _share_out(
        self, kind: Kind, tables: Tables, wells: list[str], names_in: Callable[[TableFile], Names]
    ) -> dict[str, Share]:
        if not tables.files:
            return {}
        sharing = Sharing(kind, self.project, self.inputs, self.finder, wells)
        sharing.share_out(tables, names_in)
        self.messages += sharing.messages
        self.choices += sharing.messages
        shares = {well: sharing.shares[well] for well in wells if well in sharing.shares}
        self.shares[kind] = shares
        for well, (file, names, fault) in shares.items():
            if fault:
                self.wells[well].fail(kind.stage, fault)
            elif None in names and not file.well and len(self.wells) > 1:
                text = f"these {kind.noun} name no well, and are this one's by the file's path."
                self.wells[well].say("assumed", located(text, file.file), kind.stage)
        return shares

    def _add_files(
        self,
        kind: Kind,
        tables: Tables,
        wells_in: Callable[[Source, TableOptions], list[str]],
        section: str,
        key: str,
    ) -> None:
        """Set a table for each well that has none of its own, as if it were listed under it."""
        if not tables.files:
            return
        lacking = [name for name, well in self.wells.items() if _takes(well, section, key)]
        names_in = partial(self._names_in, kind, wells_in)
        for name, (file, names, fault) in self._share_out(kind, tables, lacking, names_in).items():
            if not fault:
                chosen = {"well": names[0]} if len(names) == 1 and names[0] else {}
                _set(self.wells[name], section, {key: file.model_copy(update=chosen)}, tables.line)

    def _names_in(
        self, kind: Kind, wells_in: Callable[[Source, TableOptions], list[str]], file: TableFile
    ) -> Names:
        if file.well:
            return {None: None}
        found = self.inputs.locate(file)
        about = [kind.key, found.label, found.digest, canonical(file)]
        read = partial(self.inputs.read, found)
        names = self.inputs.memoised(about, lambda: wells_in(read(), file.options()))
        return dict.fromkeys(names or [None])

    def _add_pressures(self) -> None:
        """Pressures under any well, or for the field, turn on the field's stage."""
        sections = self.project.scope.layer.sections
        if any(well.scope.layer.sections.get("pressures") for well in self.wells.values()):
            sections.setdefault("pressures", {})
        if (settings := sections.get("pressures")) and (given := settings.get("field_tables")):
            sections.setdefault("fluid_limits", {})
            found = self._share_pressures(Tables(given.value, given.line))
            settings |= {key: Setting(tuple(value), given.line) for key, value in found.items()}

    def _share_pressures(self, tables: Tables) -> dict[str, list[Any]]:
        """A well takes its rows of every table. The field's stage reads those of other wells."""
        files: list[TableFile] = []
        in_project: list[str] = []
        of_well: dict[str, list[TableFile]] = {}
        matches = (file for each in tables.files for file in self.inputs.matching(each) or [each])
        for file in {file.model_dump_json(): file for file in matches}.values():
            self.pressure_files.append(file.file)
            try:
                names = self._names_in(PRESSURES, pressure_wells, file)
            except InputError:
                files.append(file)  # the field's stage then fails, and says why
                continue
            shares = shares_of(file, names, self.finder)
            if not shares and None in names and not file.well and len(self.wells) == 1:
                shares = {name: Share(file, [None]) for name in self.wells}
            for owner, share in shares.items():
                in_project += filter(None, share.names)
                if share.fault:
                    self.wells[owner].fail(PRESSURES.stage, share.fault)
                spellings = {well_key(name or ""): name or file.well for name in share.names}
                own = (file.model_copy(update={"well": name}) for name in spellings.values())
                of_well.setdefault(owner, []).extend(own)
            if None not in names:
                files.append(file)
            elif not shares:
                files.append(file.model_copy(update={"well": file.well or stem_of(file.file)}))
        for name, own_files in of_well.items():
            if _takes(well := self.wells[name], "pressures", "tables"):
                _set(well, "pressures", {"tables": tuple(own_files)}, tables.line)
            else:
                text = (
                    "its tests in the field's `pressures` are not used, as it has its own setting."
                )
                well.say("assumed", text, PRESSURES.stage)
        return {"files": files, "in_project": sorted(set(in_project))}

    def _add_tops(self) -> None:
        files: dict[int, _TopsFile] = {}

        def names_in(file: TableFile) -> Names:
            tops = files[id(file)] = self._read_tops(file)
            return {name: picks[0].line for name, picks in tops.by_name.items()}

        entries = self.project.wells
        lacking = [n for n in self.wells if n not in entries or entries[n].tops is None]
        shares = self._share_out(TOPS, self.project.tops, lacking, names_in)
        for name, well in self.wells.items():
            own, share = entries[name].tops if name in entries else None, shares.get(name)
            picks: list[Top] = []
            if isinstance(own, TableFile):
                picks = self._own_tops(own, well)
            elif share and not share.fault:
                picks = files[id(share.file)].take(share.names, name)
            well.tops = own if isinstance(own, tuple) else _in_order(picks)
            has_survey = not _takes(well, "temperature", "survey")
            try:
                supplied = supplied_settings(picks, (name, *well.aliases), has_survey)
                _set(well, "temperature", supplied, well.scope.layer.line)
            except InputError as error:
                well.fail("condition", error)
            if name in entries:
                _check_headers(well, picks)
            if self.project.tops.files and well.logs and not (well.zones or well.problem):
                source = listed([file.file for file in self.project.tops.files])
                well.say(
                    "warning", located("there are no tops for this well.", source), "condition"
                )
        for tops in files.values():
            for message in tops.messages(None):
                (self.wells[message.well] if message.well else self).messages.append(message)
        for well in self.wells.values():
            if any(edit.add_top for edit in well.edits):  # pay warns of what is still in no zone
                well.messages = [
                    message._replace(level="info")
                    if message.code == Code.BASE_WITHOUT_TOP
                    else message
                    for message in well.messages
                ]

    def _own_tops(self, file: TableFile, well: FoundWell) -> list[Top]:
        try:
            tops = self._read_tops(file)
        except ProjectError:
            raise
        except InputError as error:
            well.fail("condition", error)
            return []
        names = [name for name in tops.by_name if name is not None]
        ours = own_names(names, (well.name, *well.aliases))
        if names and not ours:
            ours = self._first_sheet(file, names, well)
        if names and not ours:
            hint = suggestion(well.name, names).replace("Did you mean", "Is it")
            cause = (
                f"none of these tops are of well {well.name}.{hint} The file has "
                f"{listed(names, _MOST_NAMES)}. If one of them is this well, add `well: NAME` "
                "beside `file`."
            )
            well.fail("condition", InputError(cause, file.file))
            return []
        picks = tops.take([None, *ours], well.name)
        well.messages += tops.messages(well.name)
        return picks

    def _first_sheet(self, file: TableFile, names: list[str], well: FoundWell) -> list[str]:
        source = self.inputs.read(self.inputs.locate(file))
        if not (sheet := first_unnamed_sheet(source, file.options(), names, [well.name])):
            return []
        text = f"no sheet is named after {well.name}, so the first of {listed(names)} is read. "
        well.say("warning", located(f"{text}Set 'sheet' to choose.", file.file), "condition")
        return [sheet]

    def _read_tops(self, file: TableFile) -> _TopsFile:
        found, unit = self.inputs.locate(file), self.project.depth_unit
        picks, notes = self.inputs.memoised(
            ["tops", found.label, found.digest, canonical(file), unit],
            lambda: _as_lists(read_tops(self.inputs.read(found), file.options(), unit)),
        )
        return _TopsFile(file.file, picks, notes)


def _takes(well: FoundWell, section: str, key: str) -> bool:
    """Whether a well neither has this setting of its own, nor has turned its section off."""
    settings = well.scope.layer.sections.get(section, {})
    return settings is not None and key not in settings and "curves" not in settings


def _set(well: FoundWell, section: str, values: dict[str, Any], line: int) -> None:
    if values:
        layer = well.scope.layer
        settings = {key: Setting(value, line) for key, value in values.items()}
        sections = {**layer.sections, section: (layer.sections.get(section) or {}) | settings}
        well.scope = replace(well.scope, layer=replace(layer, sections=sections))


def _check_headers(well: FoundWell, picks: list[Top]) -> None:
    """Warn of a file that is listed under one well, and says that it is of another."""
    for entry in well.entries:
        names = [name for name in (entry.name, *entry.aliases) if name]
        if entry.file.well or not entry.name or is_company(entry.name):
            continue
        if is_identifier(well.name) != is_identifier(entry.name) and len(names) == 1:
            continue  # a number cannot contradict a name
        if any(_is_part(well.name, name) or _is_part(name, well.name) for name in names):
            continue
        text = f"its header says that it is of {entry.name}, but it is listed under {well.name}"
        if any(pick.well and well_key(pick.well) != well_key(well.name) for pick in picks):
            text += f", so {well.name} is given the tops of {picks[0].well}"
        text += f". If that is right, add `well: {well.name}` beside `file`."
        well.say("warning", located(text, entry.file.file))


def _is_part(short: str, full: str) -> bool:
    """``F-12`` is short for ``15/9-F-12``, but not for ``F-12 A``."""
    return f"-{well_key(full)}".endswith(f"-{well_key(short)}") or full.startswith(f"{short} (")


def _as_lists(value: Any) -> Any:
    return [_as_lists(item) for item in value] if isinstance(value, list | tuple) else value


def _in_order(picks: list[Top]) -> Tops:
    """Tops downward. At one depth a zone beats a base, and the last listed beats the first.

    Spellings of one zone become the first.
    """
    spelling: dict[str, str] = {}
    at_depth: dict[float, str | None] = {}
    for _, zone, depth, *_ in sorted(picks, key=lambda pick: (pick.depth, pick.zone is not None)):
        at_depth[depth] = None if zone is None else spelling.setdefault(zone_key(zone), zone)
    return tuple((zone, depth) for depth, zone in at_depth.items())
