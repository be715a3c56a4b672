"""From a folder to a first project file, and an account of every file in it."""

import os
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple

from lithoflow.engine.registry import sections
from lithoflow.errors import ProjectError
from lithoflow.parameters.project import FILE_NAME, read_document, read_project
from lithoflow.project.discovery import Discovery
from lithoflow.project.field_tables import finder_of
from lithoflow.project.file_names import without_suffix
from lithoflow.project.folder_scan import INVENTORY, Item, scan
from lithoflow.project.input_files import Inputs
from lithoflow.project.starter import log_choice
from lithoflow.project.starter.account import Account
from lithoflow.project.starter.log_choice import MOST_LISTED, Ranking
from lithoflow.project.starter.patterns import Patterns, literal
from lithoflow.project.starter.table_choice import Choice, Tables
from lithoflow.project.starter.template import Draft, Line
from lithoflow.project.well_matching import FoundWell
from lithoflow.storage import store
from lithoflow.storage.folder import Folder


class Started(NamedTuple):
    """The files that were written, and a few lines on what was found."""

    project: Path
    inventory: Path
    summary: list[str]


def write_starter(folder: Path) -> Started:
    """Write a commented project file that runs as it is, and the inventory beside it."""
    if not folder.is_dir():
        raise ProjectError("there is no such folder.", str(folder))
    if (project := folder / FILE_NAME).exists():
        raise ProjectError("there is a project file already. Edit it, or remove it.", str(project))
    drafting = _Drafting(folder)
    account = Account(list(drafting.items.values()), drafting.complete())
    try:
        inventory = _write_new(folder, account.text())
        with project.open("x", encoding="utf-8") as file:
            file.write(drafting.draft.text())
    except OSError as error:
        raise ProjectError(f"cannot write here: {error.strerror}.", str(folder)) from None
    return Started(project, inventory, account.summary(inventory.name))


def _write_new(folder: Path, text: str) -> Path:
    """Write the inventory under a name that no file has."""
    names = (f"{INVENTORY}{f'-{number}' if number > 1 else ''}.txt" for number in count(1))
    path = next(folder / name for name in names if not os.path.lexists(folder / name))
    with path.open("x", encoding="utf-8", errors="backslashreplace") as file:
        file.write(text)
    return path


class _Drafting:
    """Fills in a project file. Which wells it has is always asked of the code that a run uses."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.items = {item.path: item for item in scan(folder)}
        self.draft = Draft(folder.resolve().name)
        home = Folder(str(folder.absolute()))
        self._inputs = Inputs(home, store.Store(home / store.FOLDER))
        self._found: dict[str, Discovery] = {}

    def complete(self) -> Discovery:
        """Choose the inputs, and return what a run will find."""
        log_choice.leave_out_duplicates(list(self.items.values()))
        wells = self._discover().wells
        log_choice.join_unnamed(self.items, wells)
        log_choice.leave_out_vertical(self.items, self._discover().wells)
        log_choice.leave_out_interpretations(self.items, self._discover().wells)
        wells = self._discover().wells
        logs = {name: log_choice.logs_of(well, self.items) for name, well in wells.items()}
        spans = {
            name: (min(t.span[0] for _, t in files), max(t.span[1] for _, t in files))
            for name, files in logs.items()
            if files
        }
        feet = sum(max(f, key=lambda x: len(x[1].curves))[1].in_feet for f in logs.values() if f)
        self.draft.depth_unit = "ft" if 2 * feet > len(spans) else "m"
        tables = Tables(list(self.items.values()), finder_of(wells), spans, self.draft.depth_unit)
        chosen = {"tops": tables.tops(), "surveys": tables.surveys(), "core": tables.cores()}
        chosen["pressures"] = tables.pressures()
        tables.point_out_special_core()
        if places := tables.locations():
            self.draft.locations = [Line(places.path)]
        return self._discover(wells, chosen)

    def _discover(
        self,
        wells: Mapping[str, FoundWell] | None = None,
        tables: Mapping[str, list[Choice]] | None = None,
    ) -> Discovery:
        wells, tables = wells or {}, tables or {}
        logs = [item for item in self.items.values() if item.is_logs]
        if not logs:
            raise self._no_logs()
        used = {*logs, *(choice.item for choices in tables.values() for choice in choices)}
        finder = finder_of(wells)
        patterns = Patterns(
            self.items.values(), used, lambda folder: bool(finder.named(without_suffix(folder)))
        )
        self.draft.logs = _log_lines(logs, log_choice.rankings(self.items, wells), patterns)
        self.draft.tops = _table_lines(tables.get("tops", []), patterns)
        self.draft.surveys = _table_lines(tables.get("surveys", []), patterns, always=True)
        self.draft.core = _table_lines(tables.get("core", []), patterns)
        self.draft.pressures = _table_lines(tables.get("pressures", []), patterns)
        self.draft.ignore = [*map(Line, patterns.for_ignored())]
        if (text := self.draft.text()) not in self._found:
            project = read_project(read_document(text, FILE_NAME), FILE_NAME, sections())
            self._found[text] = Discovery(project, self._inputs)
        return self._found[text]

    def _no_logs(self) -> ProjectError:
        items = sorted(
            self.items.values(), key=lambda item: not (item.needs_attention or item.logs)
        )
        reasons = [f" {item.path}: {item.reason}." for item in items[:3]]
        cause = f"there are no log files in this folder, or below it.{''.join(reasons)}"
        return ProjectError(cause, str(self.folder))


def _log_lines(logs: list[Item], rankings: list[Ranking], patterns: Patterns) -> list[Line]:
    """What must have priority, then patterns for all, then the files that need a well's name."""
    wrong = [ranking.files for ranking in rankings if ranking.differs]
    every = [item for ranking in rankings for item in ranking.files]
    needed = [item for files in wrong for item in files[:-1]]
    first = next((files for files in (every, needed) if len(set(files)) <= MOST_LISTED), [])
    lines = [Line(literal(item.path), item.well) for item in dict.fromkeys(first)]
    if wrong and not first:
        # Too many to list, but the main files may have a word or a folder in common.
        others = {item.path for item in logs} - {i.path for r in rankings for i in r.files[1:]}
        leaders = {files[0].path for files in wrong}
        main = patterns.cover(sorted(leaders), others - leaders)
        lines = [*map(Line, main)] if len(main) <= MOST_LISTED else []
    named = [item for item in logs if item.well and item not in first]
    listed = {item.path for item in (*first, *named)}
    rest = patterns.cover([item.path for item in logs], listed, of_logs=True)
    return [
        *dict.fromkeys([*lines, *map(Line, rest)]),
        *(Line(literal(i.path), i.well) for i in named),
    ]


def _table_lines(
    choices: Sequence[Choice], patterns: Patterns, *, always: bool = False
) -> list[Line]:
    """Tables whose order matters; then patterns, unless one table is for the whole field."""
    is_by_well = always or all(len(choice.wells) == 1 for choice in choices)
    listed = {choice.item.path: choice for choice in choices if choice.is_contested}
    lines = [Line(literal(path), guessed_unit=c.guessed_unit) for path, c in listed.items()]
    for unit in dict.fromkeys(choice.guessed_unit for choice in choices):
        files = [choice.item.path for choice in choices if choice.guessed_unit == unit]
        rest = [literal(file) for file in files if file not in listed]
        if is_by_well or len(files) > 1:
            rest = patterns.cover(files, listed)
        lines += [Line(pattern, guessed_unit=unit) for pattern in rest]
    return lines
