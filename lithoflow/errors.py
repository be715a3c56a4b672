"""What lithoflow tells users about their inputs: errors that stop work, and notes that do not."""

from collections.abc import Sequence
from enum import StrEnum, auto
from typing import Literal, NamedTuple, Self, SupportsInt


class InputError(Exception):
    """A file or setting cannot be used. The message gives the place, the cause and the way out."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause = cause
        self.file = file
        self.line = line

    def __str__(self) -> str:
        return located(self.cause, self.file, self.line)


class ProjectError(InputError):
    """The project file or the command is wrong, so nothing was run."""


class TransientError(InputError):
    """An input could not be read just now, and the same attempt may succeed later."""


Level = Literal["info", "assumed", "warning"]


class Code(StrEnum):
    """The kinds of message that code and users can act on, whatever their wording.

    To add one, name it here and describe it in ``docs/results.md``. Users filter on the name in
    lower case, so it never changes.
    """

    BASE_WITHOUT_TOP = auto()
    CUT_SHORT = auto()
    DOUBTFUL_ESTIMATE = auto()
    FAILS_ONE_CUTOFF = auto()
    GAS_CROSSOVER = auto()
    LEVELS_REPEATED = auto()
    NO_DATA = auto()
    NO_DEPTH_UNIT = auto()
    NO_ESTIMATE = auto()
    NO_LAB_PREDICTION = auto()
    NO_WELL_PATH = auto()
    ONE_DEPTH = auto()
    OUTSIDE_OWN_RANGE = auto()
    PARTIAL_MEAN = auto()
    PAY_OUTSIDE_ZONES = auto()
    PICKS_AT_ONE_DEPTH = auto()
    PREDICTED_PAY = auto()
    REJECTED_READINGS = auto()
    SCREENED_ROCK = auto()
    SUSPECT_PAY = auto()
    TOP_REPEATED = auto()
    TOTAL_POROSITY = auto()
    UNDECLARED_NULL = auto()
    WIDE_ESTIMATE = auto()
    ZONE_REENTERED = auto()


class Note(NamedTuple):
    """Something the user should know: a plain fact, a guess made for them, or a doubt."""

    level: Level
    text: str
    code: str | None = None
    """Its kind, if it has a `Code`."""
    at_stake: float | None = None
    """The measured metres of pay that depend on it, where that is known."""


class TableLine(int):
    """A line of a parameter table, wherever one of the project file can stand."""

    file: str
    column: str
    is_pinned: bool

    def __new__(cls, line: int, file: str = "", column: str = "", is_pinned: bool = False) -> Self:
        self = super().__new__(cls, line)
        self.file, self.column, self.is_pinned = file, column, is_pinned
        return self

    @property
    def place(self) -> str:
        """The file, the line and any column."""
        return f"{self.file}:{self}" + (f", column {self.column}" if self.column else "")


def located(text: str, file: str | None, line: int | None = None) -> str:
    """Prefix ``text`` with ``file:line:``, as far as they are known."""
    if isinstance(line, TableLine):
        return f"{line.place}: {text}"
    if file is None:
        return text
    return f"{file}: {text}" if line is None else f"{file}:{line}: {text}"


def counted(count: SupportsInt, noun: str) -> str:
    """``1 well`` or ``1,200 wells``."""
    return f"{int(count):,} {noun}{'' if int(count) == 1 else 's'}"


def listed(names: Sequence[str], most: int = 3) -> str:
    """A few names, or the first of many."""
    if len(names) <= most:
        return ", ".join(names)
    return f"{', '.join(names[: most - 1])} and {len(names) - most + 1} more"
