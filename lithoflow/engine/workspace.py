"""What any stage's ``compute`` reads from and writes to. ``well`` adds a well's curves."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, cast

from lithoflow.engine.declaration import S
from lithoflow.engine.graph import provides
from lithoflow.engine.namespace import OF_WELL, answers
from lithoflow.engine.registry import matches
from lithoflow.engine.steps import Choice, Step
from lithoflow.errors import Level, Note
from lithoflow.formats.source import Source
from lithoflow.parameters.files import File
from lithoflow.science.arrays import Mask, Values
from lithoflow.storage.columns import Column, Table, as_column
from lithoflow.storage.store import Estimated, Output

Adjust = Callable[[str, Values, Any], Values]
"""Given a numeric key, its value and the ``Interval``: the value to use in its place."""


@dataclass
class Call:
    """A step with its inputs in memory."""

    step: Step
    curves: Table
    columns: dict[str, Column]
    tables: dict[str, Table]
    context: Mapping[str, Any]
    read_file: Callable[[File], Source]
    estimates: Sequence[Estimated] = ()
    """Estimates that are taken as made."""
    replays: list["Call"] = field(default_factory=list)
    adjust: Adjust | None = None
    covered: dict[tuple[str, str], Mask] | None = None
    """If given, it is filled with the depths that each estimate is for, by key and scope."""


class Workspace(Generic[S]):
    """What wells and the field have in common: settings, files, tables and notes."""

    def __init__(self, call: Call) -> None:
        self._call = call
        self.output = Output({}, {}, {}, {}, [], [])
        self._noted: set[Note] = set()

    @cached_property
    def settings(self) -> S:
        """The parameters outside any zone that has its own, or else those of the first zone."""
        return cast(S, used_only(next(filter(None, self._call.step.choices.values()))))

    @property
    def depth_unit(self) -> str:
        """The unit of depths in a table that states none."""
        return str(self._call.context["depth_unit"])

    @property
    def is_brief(self) -> bool:
        """Whether this is the workbench's first answer, which can do without low and high cases."""
        return "brief" in self._call.context

    def open(self, file: File) -> Source:
        """The content of a file that the settings name."""
        return self._call.read_file(file)

    def table(self, name: str) -> Table | None:
        """A table that an earlier stage wrote; None if it is not there or has no rows."""
        self._check_read(name)
        return self._call.tables.get(name)

    def write_table(
        self,
        name: str,
        table: Mapping[str, Any] | Sequence[Mapping[str, Any]],
        columns: Mapping[str, Column] | None = None,
    ) -> None:
        """Write columns, or a list of rows. ``columns`` describes any that are not declared."""
        self._check_write(name)
        declared = {**self._call.step.stage.tables[name].columns, **(columns or {})}
        if not isinstance(table, Mapping):
            keys = dict.fromkeys(key for row in table for key in row)
            keys = keys or dict.fromkeys(key for key in declared if "*" not in key)
            table = {key: [row.get(key) for row in table] for key in keys}
        meanings = {key: meaning(key, declared) for key in table}
        arrays = {key: as_column(values, meanings[key]) for key, values in table.items()}
        self.output.tables[name] = arrays, meanings

    def note(
        self, level: Level, text: str, code: str | None = None, at_stake: float | None = None
    ) -> None:
        """Tell the user something. It is stored with the result, and shown at every run."""
        if (note := Note(level, text, code, at_stake)) not in self._noted:
            self._noted.add(note)
            self.output.notes.append(note)

    def pass_on(self, notes: Iterable[Note]) -> None:
        """Tell the user what a reader found."""
        for note in notes:
            self.note(*note)

    def _check_read(self, name: str) -> None:
        reads = self._call.step.reads
        if name not in reads and not any(answers(name, wanted) for wanted in reads):
            raise LookupError(f"{self._call.step.name} does not declare that it reads {name}")

    def _check_write(self, name: str) -> None:
        writes = self._call.step.writes
        if name not in writes and "*" not in writes and not provides(writes, name):
            raise LookupError(f"{self._call.step.name} does not declare that it writes {name}")


class Field(Workspace[S]):
    """The whole field, as a field-wide stage sees it."""

    def tables(self, name: str) -> dict[str, Table]:
        """A table from each well that has rows in it, in the order of the wells' names."""
        self._check_read(name)
        prefix = name + OF_WELL
        tables = self._call.tables.items()
        return {key.removeprefix(prefix): table for key, table in tables if key.startswith(prefix)}


def used_only(choice: Choice) -> Any:
    """The settings without the keys that are not in the cache key: reading one is an error."""
    settings = choice.resolved.settings.model_copy()
    for key in set(vars(settings)) - set(choice.parameters):
        del vars(settings)[key]
    return settings


def meaning(name: str, declared: Mapping[str, Column]) -> Column:
    """The unit and description declared for a name, or for a pattern that it fits."""
    if name in declared:
        return declared[name]
    for pattern, column in declared.items():
        if matches(name, [pattern]):
            return column
    raise LookupError(f"{name} has no declared unit and description")
