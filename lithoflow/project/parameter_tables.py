"""Adding the rows of ``parameter_tables`` to the scopes that the project file made."""

import os
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from lithoflow.engine.registry import field_sections, sections
from lithoflow.engine.steps import canonical
from lithoflow.errors import InputError, ProjectError, TableLine, TransientError, listed, located
from lithoflow.formats import units
from lithoflow.formats.datasets.parameter_table import (
    ParameterRow,
    Value,
    read_parameter_table,
    sheet_doubt,
)
from lithoflow.formats.names import zone_key
from lithoflow.parameters import document
from lithoflow.parameters.document import Block, suggestion
from lithoflow.parameters.files import TableFile
from lithoflow.parameters.precedence import OUTSIDE_ZONES, Layer, Setting
from lithoflow.parameters.project import TOP, Project, Reader
from lithoflow.parameters.values import DEPTH, Auto, Quantity
from lithoflow.project.discovery import Discovery
from lithoflow.storage.publication import Message
from lithoflow.tasks.preparation.zones import WHOLE_WELL

Place = tuple[str, str, str]
"""A well, the key of a zone, and a lithology. An empty name stands for all."""


@dataclass
class _Cell:
    """What the rows say of one key in one place: a text from each top down."""

    texts: dict[float, str] = field(default_factory=dict)
    lines: dict[float, TableLine] = field(default_factory=dict)


def add_tables(project: Project, found: Discovery) -> list[Message]:
    """Give the project and its wells the tables' values, and return what to tell the user."""
    tables = _Tables(project, found)
    for file in project.parameter_tables.files:
        for row in tables.read(file):
            tables.add(row)
    tables.apply()
    return list(dict.fromkeys(tables.messages))


class _Tables:
    def __init__(self, project: Project, found: Discovery) -> None:
        self.project, self.found = project, found
        self.reader = Reader(project.file, sections())
        self.reader.depth_unit = project.depth_unit
        self.messages: list[Message] = []
        self.cells: dict[Place, dict[str, _Cell]] = defaultdict(dict)
        self.zone_names: dict[str, str] = {}
        self.unknown: dict[str, TableLine] = {}
        self.zones = {zone_key(z): z for w in found.wells.values() for z in project.parts(w.zones)}

    def read(self, file: TableFile) -> list[ParameterRow]:
        inputs = self.found.inputs
        try:
            stored = inputs.locate(file)
            rows, notes = inputs.memoised(
                ["parameters", stored.label, stored.digest, canonical(file)],
                lambda: canonical(read_parameter_table(inputs.read(stored), file.options())),
            )
        except TransientError:
            raise
        except InputError as error:  # no well may run without its parameters
            raise ProjectError(error.cause, error.file, error.line) from None
        self.messages += [Message(None, None, *note) for note in notes]
        return [ParameterRow(*row) for row in rows]

    def add(self, row: ParameterRow) -> None:
        self._check_sheet(row)
        if (place := self._place(row)) is None:
            return
        top = self._top(row)
        for value in map(Value._make, row.values):
            line = TableLine(row.line, row.table, value.column, row.is_pinned)
            cell = self.cells[place].setdefault(value.column, _Cell())
            if cell.texts.setdefault(top, value.text) != value.text:
                other = cell.lines[top]
                cause = f"{other.file}:{other} gives another value for the same place. Remove one."
                raise ProjectError(cause, row.table, line)
            cell.lines.setdefault(top, line)
            self._check_unit(value, line)

    def apply(self) -> None:
        for place, cells in self.cells.items():
            block = Block()
            for column, cell in cells.items():
                section, key = column.split(".")
                line = cell.lines[min(cell.lines)]
                if place[0] and section in field_sections():
                    cause = f"{section} is set for the field, not for a well."
                    raise ProjectError(cause, line.file, line)
                settings = block.setdefault(section, Block())
                settings[key], settings.lines[key] = self._data(cell), line
                block.lines.setdefault(section, line)
            layer = self._layer(place, line)
            part = "zone" if place[1] else "lithology" if place[2] else None
            for section, settings in self.reader.layer(block, "", line, part).sections.items():
                self._merge(layer, section, settings or {})
        for at, doubt in self.reader.doubts:
            self._warn(doubt, at)
        if self.unknown:
            name, line = next(iter(self.unknown.items()))
            text = f"the project has no well {listed(list(self.unknown))}, so those rows are "
            self._warn(f"{text}not used.{suggestion(name, self.found.wells)}", line)

    def _check_sheet(self, row: ParameterRow) -> None:
        if not row.sheet:
            return
        is_named = {
            "WELL": bool(self.found.finder.named(row.sheet)),
            "ZONE": zone_key(row.sheet) in self.zones,
        }
        for column in filter(is_named.get, row.absent):
            raise ProjectError(sheet_doubt(row.sheet, column), row.table)

    def _place(self, row: ParameterRow) -> Place | None:
        line, well, zone = TableLine(row.line, row.table), "", zone_key(row.zone)
        if row.well:
            wells = self.found.finder.named(row.well)
            if len(wells) > 1:
                cause = f"well '{row.well}' could be {' or '.join(wells)}. Write one's whole name."
                raise ProjectError(cause, row.table, line)
            if not wells:
                self.unknown.setdefault(row.well, line)
                return None
            well = wells[0]
        if zone == zone_key(WHOLE_WELL) and zone not in self.zones:
            zone = ""
        if well and zone and zone != zone_key(OUTSIDE_ZONES):
            if self.found.wells[well].problem:  # its tops may not be known
                return None
            if zone not in map(zone_key, own := self.project.parts(self.found.wells[well].zones)):
                # A table often has a row for every well and zone, though some wells miss some.
                level = "info" if zone in self.zones and not row.is_pinned else "warning"
                text = f"well {well} has no zone '{row.zone}', so this row is not used."
                hint = suggestion(row.zone, own) if level == "warning" else ""
                self.messages.append(Message(well, None, level, located(text + hint, "", line)))
                return None
        self.zone_names.setdefault(zone, row.zone)
        return well, zone, row.lithology

    def _top(self, row: ParameterRow) -> float:
        """In the project's unit of depth, as formulas have it."""
        try:
            metres = TOP.read(row.top, self.project.depth_unit) if row.top else float("-inf")
        except ValueError as error:
            raise ProjectError(str(error), "", TableLine(row.line, row.table, "TOP")) from None
        assert isinstance(metres, float)
        return float(f"{units.convert(metres, 'm', self.project.depth_unit):.12g}")

    def _quantity(self, column: str) -> Quantity | None:
        section, key = column.split(".")
        model = self.reader.sections.get(section)
        return model.quantity(key) if model and key in model.model_fields else None

    def _check_unit(self, value: Value, line: TableLine) -> None:
        quantity = self._quantity(value.column)
        if not (value.unit and quantity) or value.text.lower() == "auto":
            return
        own = self.project.depth_unit if quantity.unit == DEPTH else quantity.unit
        try:
            is_same = units.convert(1.0, value.unit, own) == 1
        except units.UnitError:
            is_same = False
        if not is_same:
            cause = f"'{value.text}' is no number, and a formula cannot be in the column's "
            raise ProjectError(f"{cause}{value.unit}. Put the unit in each cell.", "", line)

    def _data(self, cell: _Cell) -> Any:
        """A cell as the project file would hold it."""
        first, *deeper = sorted(cell.texts)
        text, line = cell.texts[first], cell.lines[first]
        if first > float("-inf"):
            cause = "this holds from its TOP down. Add a row without a TOP, for the depths above."
            raise ProjectError(cause, "", line)
        if deeper:
            terms = [
                (top, self._term(cell.texts[top], cell.lines[top])) for top in [first, *deeper]
            ]
            return _by_depth(terms)
        if not text.startswith(("[", "{")):
            return text
        try:
            return _without_lines(document.parse(text, ""))
        except ProjectError as error:
            raise ProjectError(error.cause, "", line) from None

    def _term(self, text: str, line: TableLine) -> str:
        """A value as part of a formula."""
        try:
            quantity = self._quantity(line.column)
            value = quantity and quantity.read(text, self.project.depth_unit, varies=True)
        except ValueError as error:
            raise ProjectError(str(error), "", line) from None
        if value is None or isinstance(value, Auto):
            raise ProjectError("only a number or a formula can change at a TOP.", "", line)
        return repr(value) if isinstance(value, float) else f"({text})"

    def _layer(self, place: Place, line: TableLine) -> Layer:
        """The project file's layer for a place, which is made if there is none."""
        well, zone, lithology = place
        scope = self.found.wells[well].scope if well else self.project.scope
        origin = ["well"] if well else []
        if zone:
            origin.append("zone")
            scope = scope.zone(self.zone_names[zone], Layer(" ".join(origin), line))
        if lithology:
            layer = Layer(" ".join([*origin, "lithology"]), line)
            return scope.lithologies.setdefault(lithology, layer)
        return scope.layer

    def _merge(self, layer: Layer, section: str, settings: dict[str, Setting]) -> None:
        """Add a place's cells to what the project file has there, which wins."""
        if section not in layer.sections and all(each.is_pinned for each in settings.values()):
            layer.only_pinned.add(section)
        model, given = self.reader.sections[section], layer.sections.setdefault(section, {})
        file = os.path.basename(self.project.file)
        if given is None:
            for setting in settings.values():
                self._warn(f"this is not used: {file} turns {section} off here.", setting.line)
            return
        winners = {
            key: given[rival]
            for key, setting in settings.items()
            for rival in {key, *model.rivals(key)} & given.keys()
            if given[rival].value != setting.value
        }
        # An Rw that loses takes its temperature with it.
        for first, *rest in (way for ways in model.alternatives for way in ways):
            if first in winners:
                winners = dict.fromkeys(rest, winners[first]) | winners
        for key, setting in settings.items():
            if winner := winners.get(key):
                text = f"this is not used: {file}:{winner.line} is for the same place, and wins."
                self._warn(text, setting.line)
            else:
                given.setdefault(key, setting)

    def _warn(self, text: str, line: int) -> None:
        file = os.path.basename(self.project.file)
        self.messages.append(Message(None, None, "warning", located(text, file, line)))


def _by_depth(terms: list[tuple[float, str]]) -> str:
    """The formula that has each term from its top down."""
    if len(terms) == 1:
        return terms[0][1]
    upper, lower = terms[: len(terms) // 2], terms[len(terms) // 2 :]
    return f"where(DEPTH < {lower[0][0]!r}, {_by_depth(upper)}, {_by_depth(lower)})"


def _without_lines(data: Any) -> Any:
    """A list or mapping within a cell has no lines of its own."""
    if isinstance(data, dict):
        return {key: _without_lines(item) for key, item in data.items()}
    return [*map(_without_lines, data)] if isinstance(data, list) else data
