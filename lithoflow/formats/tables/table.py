"""A table and its columns: finding each, and the unit and decimal mark in which it is read."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import Code, InputError, Level, Note, located
from lithoflow.formats.tables.cells import TextCells, take
from lithoflow.formats.tables.grid import Cell, Row, as_text, is_value
from lithoflow.formats.tables.headers import header_key, unit_after
from lithoflow.formats.tables.missing import is_missing_word
from lithoflow.formats.tables.numbers import (
    Reading,
    first_mark,
    is_two_way,
)
from lithoflow.formats.tables.options import Decimal, TableOptions
from lithoflow.formats.tables.statements import Statements
from lithoflow.formats.tables.times import read_times
from lithoflow.formats.tables.values import blank_undeclared_nulls, read_values
from lithoflow.formats.units import UnitError, convert

Array = NDArray[np.float64]


class Measurements(NamedTuple):
    """A laboratory column. ``< 0.1`` is NaN in ``values`` and 0.1 in ``below``; ``>`` likewise."""

    values: Array
    below: Array
    above: Array


@dataclass(eq=False)
class Table:
    """Columns and the file line of each row. Reading a column may add to ``notes``."""

    name: str
    options: TableOptions
    delimiter: str | None
    has_header: bool
    columns: list["Column"] = field(default_factory=list, repr=False)
    lines: list[int] = field(default_factory=list, repr=False)
    remarks: list[Row] = field(default_factory=list, repr=False)
    """Titles, comments and footers."""
    block_titles: list[Row] = field(default_factory=list, repr=False)
    short_lines: list[int] = field(default_factory=list, repr=False)
    """The lines of rows that have fewer cells than the table has columns."""
    notes: list[Note] = field(default_factory=list)
    sheet: str | None = None
    sheet_well: str | None = None
    """The well that the sheet is named after, or that a title names with no label."""
    general: Statements = field(default_factory=Statements, repr=False)
    """What is said of the whole file, as on a cover sheet."""
    shows_formats: bool = True

    @cached_property
    def said(self) -> Statements:
        """What its own titles and comments state."""
        return Statements.of(sorted(self.remarks, key=lambda row: row.line))

    @cached_property
    def _sheet_name(self) -> Statements:
        """A name of one word, such as D, is not a unit."""
        name = (self.sheet or "").replace("_", " ")
        return Statements((name,) if " " in name else ())

    @cached_property
    def mark_of_first_rows(self) -> Decimal | None:
        """The decimal mark, if the first rows show one and no other."""
        marks = {first_mark(column.cells[:3]) for column in self.columns} - {None}
        if len(marks) == 1:
            return marks.pop()
        return "." if self.delimiter == "," else None

    @property
    def well(self) -> tuple[str, ...]:
        """The names of the well that a title, the sheet or a cover sheet gives the table to."""
        return self.said.well or ((self.sheet_well,) if self.sheet_well else self.general.well)

    def stated_unit(self, wanted: str, key: str = "") -> str | None:
        """The unit that a title or a comment gives for a quantity that converts to ``wanted``."""
        sources = (self.said, self._sheet_name, self.general)
        units = next(filter(None, (said.plain.units(wanted, key) for said in sources)), [])
        if len(units) > 1:
            raise InputError(
                f"the titles give both {units[0]} and {units[1]} for {key or 'depth'}. Put the "
                "unit in the header of the column.",
                self.name,
            )
        return units[0] if units else None

    def select(self, rows: Sequence[int], notes: list[Note] | None = None) -> "Table":
        """A table of these rows. It adds to the same notes, unless it is given others."""
        lines = [self.lines[row] for row in rows]
        part = replace(self, lines=lines, notes=self.notes if notes is None else notes)
        whole = len(lines) == len(self.lines)
        part.columns = [
            replace(column, table=part, cells=column.cells if whole else take(column.cells, rows))
            for column in self.columns
        ]
        return part

    def without(self, columns: Iterable["Column"]) -> "Table":
        """This table less some columns, in which to look for the others."""
        numbers = {column.number for column in columns}
        return replace(self, columns=[c for c in self.columns if c.number not in numbers])

    @property
    def headers(self) -> list[str]:
        return [column.header for column in self.columns]

    @property
    def units(self) -> list[str | None]:
        return [column.unit for column in self.columns]

    def note(
        self, level: Level, text: str, line: int | None = None, *, code: str | None = None
    ) -> None:
        """Tell the user something about this file, once."""
        if (note := Note(level, located(text, self.name, line), code)) not in self.notes:
            self.notes.append(note)

    def check_names(self, *names: str) -> None:
        """Refuse a key of ``columns`` or ``units`` that this kind of file has no use for."""
        for option, keys in (("columns", self.options.columns), ("units", self.options.units)):
            if unknown := [key for key in keys if key not in names]:
                raise InputError(
                    f"unknown name '{unknown[0]}' in '{option}'. Use {', '.join(names)}.", self.name
                )

    def find(self, key: str, *aliases: str, position: int | None = None) -> "Column | None":
        """The column that we call ``key``: as the user set it, or by the first alias present.

        ``key`` itself is the last alias. ``position``, from 1, applies where there is no header.
        """
        if key in self.options.columns:
            return self._chosen(key, aliases).known_as(key)
        if not self.has_header and position is not None and position <= len(self.columns):
            column = self.columns[position - 1]
            if column.number in self.options.columns.values():
                return None
            self.note("assumed", f"no header, so {column} is read as {key}. See 'columns'.")
            return column.known_as(key)
        taken = {header_key(str(choice)) for choice in self.options.columns.values()}
        every_key = " ".join(key for column in self.columns for tier in column.keys for key in tier)
        for alias in (alias for alias in (*aliases, key) if header_key(alias) in every_key):
            found = [
                column
                for column in self._named(alias)
                if taken.isdisjoint({header_key(column.header), str(column.number)})
            ]
            if found:
                return self._only(found, key).known_as(key)
        return None

    def require(self, key: str, *aliases: str, position: int | None = None) -> "Column":
        """As `find`, for a column without which the file is of no use."""
        if column := self.find(key, *aliases, position=position):
            return column
        raise InputError(
            f"no column for {key}: {self._describe()}. Name it, by header or number, as in "
            f"'columns: {{{key}: HEADER}}'.",
            self.name,
        )

    def _describe(self) -> str:
        if not self.has_header:
            return f"the table has {len(self.columns)} column(s) and no header"
        return "the headers are " + ", ".join(f"'{header}'" for header in self.headers[:30])

    def _named(self, alias: str) -> list["Column"]:
        key = header_key(alias)
        for tier in range(3 if any(column.group for column in self.columns) else 1):
            if exact := [column for column in self.columns if key in column.keys[tier]]:
                return exact
        alike = [column for column in self.columns if header_key(column.name).startswith(key)]
        suffixed = ((column, unit_after(alias, column.name)) for column in alike)
        return [replace(column, unit=column.unit or unit) for column, unit in suffixed if unit]

    def _chosen(self, key: str, aliases: Sequence[str]) -> "Column":
        choice = str(self.options.columns[key])
        by_number = [column for column in self.columns if str(column.number) == choice]
        found = (
            (by_number if isinstance(self.options.columns[key], int) else [])
            or [column for column in self.columns if column.header == choice]
            or [c for c in self.columns if header_key(c.header) == header_key(choice)]
            or self._named(choice)
            or by_number
        )
        if not found:
            raise InputError(
                f"'columns' gives '{choice}' for {key}, but {self._describe()}.", self.name
            )
        column = self._only(found, key)
        stems = (*aliases, key, column.name.rpartition("_")[0])
        suffix = next(filter(None, (unit_after(stem, column.name) for stem in stems)), None)
        return replace(column, unit=column.unit or suffix)

    def _only(self, found: list["Column"], key: str) -> "Column":
        if len(found) > 1:
            choices = " or ".join(f"{column.number} ('{column.header}')" for column in found)
            raise InputError(
                f"{key} could be column {choices}. Choose one, as in "
                f"'columns: {{{key}: {found[0].number}}}'.",
                self.name,
            )
        return found[0]


@dataclass(frozen=True, eq=False)
class Column:
    """One column. ``name`` is its header without the unit, and ``key`` is our name for it."""

    table: Table = field(repr=False)
    number: int
    header: str
    name: str
    unit: str | None
    cells: Sequence[Cell] = field(repr=False)
    key: str | None = None
    group: str = ""
    """What stands above ``name`` in a header of several rows."""
    below: str = ""
    """Its cell in the row of units, as written."""
    kind_of_depth: str | None = None
    """The part of its header that may say MD or TVD, where the rest is a name."""

    @cached_property
    def keys(self) -> tuple[tuple[str, ...], ...]:
        """What it answers to, the closest first: all of its header, the last row, the first."""
        name, group = header_key(self.name), header_key(self.group)
        return ((group + name, name + group), (name,), (group,)) if group else ((name,), (), ())

    @property
    def is_numeric(self) -> bool:
        """Whether most of its cells that are filled hold numbers."""
        cells = [cell for cell in self.cells if cell != ""]
        return 2 * sum(map(is_value, cells)) > len(cells)

    def __str__(self) -> str:
        return f"column '{self.header}'" if self.header else f"column {self.number}"

    def known_as(self, key: str) -> "Column":
        """This column under our name for it, with the unit that the user gave for that name."""
        return replace(self, key=key, unit=self.table.options.units.get(key, self.unit))

    def error(self, row: int, problem: str) -> InputError:
        """An error about one cell, given its row from 0 and the rest of the sentence."""
        cell = f"'{as_text(self.cells[row])[:60]}'" if self.cells[row] != "" else "the empty cell"
        return InputError(f"{cell} in {self} {problem}", self.table.name, self.table.lines[row])

    def texts(self) -> list[str]:
        """Each cell as text, so that ``007`` and ``NA`` stay names."""
        if isinstance(self.cells, TextCells):
            return self.cells.texts()
        return [" ".join(as_text(cell).split()) for cell in self.cells]

    def numbers(self, unit: str | None = None, assume: str | None = None) -> Array:
        """The values in ``unit`` (as written, if None), with NaN where one is missing.

        Where the file states no unit, ``assume`` is used and reported; without it that is an error.
        """
        values, below, above = self.measurements(unit, assume)
        for row in np.flatnonzero(~np.isnan(below) | ~np.isnan(above))[:1]:
            raise self.error(int(row), "is a limit, but a value is needed. Give one, or clear it.")
        return values

    def measurements(self, unit: str | None = None, assume: str | None = None) -> Measurements:
        """As `numbers`, for a column in which a value may be below or above a limit."""
        return self._measured(*self._read(), unit, assume)

    def as_stated(self) -> tuple[Measurements, str | None]:
        """The measurements and their unit: the column's, or else the first that a cell states."""
        values, marked = self._read()
        own = next((reading.unit for reading in marked.values() if reading.unit), None)
        return self._measured(values, marked, own and (self.unit or own), own), self.unit or own

    def _measured(
        self, values: Array, marked: dict[int, Reading], unit: str | None, assume: str | None
    ) -> Measurements:
        if not marked:
            if unit is not None and not np.isnan(values).all():
                values = self._convert(values, self._unit(unit, assume), unit)
            return Measurements(values, *np.full((2, len(values)), np.nan))
        limits = np.full(len(values), "")
        own_units = np.full(len(values), "", dtype=object)
        for row, reading in marked.items():
            limits[row], own_units[row] = reading.limit, reading.unit
        if unit is not None:
            for own in {"", *(reading.unit for reading in marked.values())}:
                rows = (own_units == own) & ~np.isnan(values)
                if rows.any():
                    values[rows] = self._convert(
                        values[rows], own or self._unit(unit, assume), unit
                    )
        return Measurements(*(np.where(limits == sign, values, np.nan) for sign in ("", "<", ">")))

    def times(self, clock: "Column | None" = None) -> list[datetime | None]:
        """The dates and times, with a time zone only where the file has one.

        ``clock`` is the column with the time of day, where that is apart from the date.
        """
        texts = ["" if is_missing_word(text) else text for text in self.texts()]
        if clock is not None:
            dates = (text.removesuffix("T00:00:00") for text in texts)
            texts = [
                day and f"{day} {hour}" for day, hour in zip(dates, clock.texts(), strict=True)
            ]
        return read_times(texts, self.table.options.date_order, self.error)

    def _unit(self, wanted: str, assume: str | None) -> str:
        if self.unit:
            return self.unit
        if stated := self.table.stated_unit(wanted, self.key or self.name):
            self.table.note("info", f"{self} is in {stated}, as a title says.")
            return stated
        setting = f"'units: {{{self.key or self.name}: {assume or '...'}}}'"
        if assume is None:
            raise InputError(f"{self} states no unit. Give it as {setting}.", self.table.name)
        text = f"{self} states no unit, so {assume} is used"
        for said in (self.table.said, self.table.general):
            for unit in said.with_asides.units(wanted, self.key or self.name):
                if convert(1.0, unit, wanted) != convert(1.0, assume, wanted):
                    text += f", although a remark speaks of {unit}. Put the unit in its header."
                    self.table.note("warning", text)
                    return assume
        self.table.note("assumed", f"{text}. See {setting}.")
        return assume

    def _convert(self, values: Array, given: str, wanted: str) -> Array:
        try:
            return convert(values, given, wanted)
        except UnitError as error:
            raise InputError(
                f"in {self}, {error}. Correct it with 'units: {{{self.key or self.name}: ...}}', "
                "or choose another column with 'columns'.",
                self.table.name,
            ) from error

    def _read(self) -> tuple[Array, dict[int, Reading]]:
        """Every value, and apart from them the rows that have a limit or a unit of their own."""
        nulls = self.table.options.nulls
        values, marked = read_values(self.cells, self.decimal_mark(), nulls, self.error)
        for null in blank_undeclared_nulls(values):
            text = f"{null} is read as a missing value."
            self.table.note("assumed", text, code=Code.UNDECLARED_NULL)
        if not self.table.shows_formats and not marked:
            self._restore_percentages(values)
        return values, marked

    def _restore_percentages(self, values: Array) -> None:
        """A workbook keeps 17% as 0.17, and only xlsx tells us which cells are shown so."""
        known = values[~np.isnan(values)]
        in_doubt = self.unit == "%" and self.key not in self.table.options.units
        if in_doubt and known.any() and known.max() <= 1:
            values *= 100
            text = (
                f"{self} has no value above 1, so its cells are taken to be formatted as "
                f"percentages: {known.max():g} is {100 * known.max():g}%. To be sure, save the "
                "workbook as xlsx."
            )
            self.table.note("warning", text)

    @cached_property
    def _own_mark(self) -> Decimal | None:
        return first_mark(self.cells.telling() if isinstance(self.cells, TextCells) else self.cells)

    def decimal_mark(self) -> Decimal:
        """The mark that this column shows, or else the other columns, or else the delimiter."""
        table = self.table
        if table.options.decimal:
            return table.options.decimal
        if isinstance(self.cells, TextCells):
            signs = self.cells.signs()
            if table.mark_of_first_rows and signs == [table.mark_of_first_rows]:
                return table.mark_of_first_rows
        else:
            written = "".join(cell for cell in self.cells if isinstance(cell, str))
            signs = [sign for sign in ".," if sign in written]
        mark = self._own_mark if signs else None
        if signs in ([], [mark]):
            return mark or "."
        row = next((row for row, cell in enumerate(self.cells) if is_two_way(cell)), None)
        if row is None:
            return mark or "."
        cell = str(self.cells[row])
        if not mark and "." in cell and table.delimiter == ",":
            return "."
        marks = {mark} if mark else {column._own_mark for column in table.columns} - {None}
        if not marks and "." in cell and table.delimiter != ";":
            table.note("assumed", f"the point in '{cell}' is read as decimal. See 'decimal'.")
            return "."
        if len(marks) != 1:
            raise self.error(
                row, "may have a decimal mark or a thousands mark. Set 'decimal' to ',' or '.'."
            )
        mark = marks.pop() or "."
        if mark not in cell:
            table.note(
                "assumed", f"'{cell}' is read as thousands. See 'decimal'.", table.lines[row]
            )
        return mark
