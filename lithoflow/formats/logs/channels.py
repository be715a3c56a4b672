"""Logs as a file gives them (channels) and as lithoflow uses them (curves)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import InputError, Level, Note, located

Floats = NDArray[np.float64]
Header = dict[str, tuple[str, str]]
Matrix = Literal["sandstone", "limestone", "dolomite"]


@dataclass(frozen=True)
class LogOptions:
    """What a user can say about a log file: the keys of ``ingest`` in the project file."""

    curves: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    """Standard name to the mnemonic that holds it in this file, or to several to be joined."""
    mnemonics: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Standard name to more aliases, which are tried before the built-in ones."""
    units: Mapping[str, str] = field(default_factory=dict)
    """Mnemonic to its true unit."""
    nulls: Sequence[float | str] = ()
    """More numbers or words that mean missing."""
    encoding: str | None = None
    neutron_matrix: Matrix | None = None
    """The scale on which the neutron was recorded."""
    density_porosity_matrix: Matrix | None = None
    """The matrix with which a delivered density porosity was computed."""
    decimal: Literal[".", ","] | None = None
    """Whether ``1,250`` is above a thousand (``.``) or below two (``,``)."""
    overlap: Literal["first", "last"] | None = None
    """Which rows to keep where the file covers the same depths twice."""
    column_order: Literal["curves", "titles"] | None = None
    """Which to believe where the titles of a LAS file's columns contradict its ~Curve."""
    data_section: int | None = None
    """Which set of logs to read from a file with several, counted from 1."""
    well: str | None = None
    """Which well to read from a file with several."""
    sheet: str | None = None
    delimiter: str | None = None
    columns: Mapping[str, str | int] = field(default_factory=dict)
    """A name for a table's column, and its header or number."""
    row_step: float | None = None
    """For logs without depths: the metres from one row to the next."""
    depth_unit: str = "m"
    """What is assumed, with a warning, for a table that states no unit of depth."""
    arrays: Sequence[str] = ()
    """The arrays that are wanted, by their names or those of their elements, in upper case."""


class Channel(NamedTuple):
    """A column as written: float64, or an object array if any of it is text."""

    mnemonic: str
    unit: str
    description: str
    values: NDArray[Any]
    line: int | None = None
    titles: tuple[str, ...] = ()
    """The keys of a table's header for it, with and without the unit."""


@dataclass
class RawLogs:
    """One file's channels, in its own names, units, null values and row order."""

    file: str
    well: str
    aliases: tuple[str, ...]
    channels: list[Channel]
    header: Header = field(default_factory=dict)
    nulls: tuple[float, ...] = ()
    row_lines: NDArray[np.intp] | None = None
    notes: list[Note] = field(default_factory=list)
    is_table: bool = False

    def line_of(self, row: int) -> int | None:
        """The line on which a row starts, if the format has lines."""
        return None if self.row_lines is None else int(self.row_lines[row])

    def note(
        self, level: Level, text: str, line: int | None = None, *, code: str | None = None
    ) -> None:
        """Record something that the user should know about this file."""
        self.notes.append(Note(level, located(text, self.file, line), code))

    def error(self, cause: str, line: int | None = None) -> InputError:
        """An error placed in this file."""
        return InputError(cause, self.file, line)


class Scale(NamedTuple):
    """What a delivered porosity refers to."""

    matrix: Matrix | None
    """None if nothing states it."""
    source: str
    """What states it, such as ``its description``."""
    tool: str = ""
    """Of a neutron: TNPH for Schlumberger's later processing, and otherwise NPHI."""
    matrix_density: float | None = None
    """Of a density porosity, in g/cm3."""
    fluid_density: float = 1.0


class Curve(NamedTuple):
    """A log in use: float64 with NaN for missing, or text in an object array with None."""

    values: NDArray[Any]
    unit: str
    description: str
    mnemonic: str
    file_unit: str
    how: str
    scale: Scale | None = None
    is_fallback: bool = False
    """Whether it gives way, in a splice, to a curve that has one of the standard's own aliases."""
    is_vertical: bool = False
    """Whether it is a depth that the file calls vertical."""


class Pass(NamedTuple):
    """One of the runs that were spliced: the depths that it covers, in m, and its header."""

    top: float
    base: float
    header: Header


@dataclass(frozen=True)
class Logs:
    """A well's curves in standard names and units. DEPTH is first, in m, strictly increasing."""

    well: str
    aliases: tuple[str, ...]
    curves: dict[str, Curve]
    header: Header
    notes: list[Note]
    file: str = ""
    """Empty once spliced: each curve's ``how`` then names its files."""
    runs: tuple[Pass, ...] = ()
    """What was spliced, by priority."""


def setting(key: str, value: str) -> str:
    """How a message names the setting that resolves a problem."""
    return f"set `ingest: {{{key}: {value}}}`"
