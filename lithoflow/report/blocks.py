"""The parts of which pages are made. ``templates/blocks.html`` has a macro for each kind."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple
from urllib.parse import quote


class Cell(NamedTuple):
    """A cell of a table. ``order`` sorts it, ``style`` is its class, ``tag`` a label beside it."""

    text: str
    order: float | None = None
    style: str = ""
    link: str = ""
    tag: str = ""
    hint: str = ""


class Heading(NamedTuple):
    """The head of a column."""

    text: str
    unit: str = ""
    hint: str = ""
    style: str = ""


@dataclass(frozen=True)
class Grid:
    """A table that can be sorted and filtered."""

    kind: ClassVar[str] = "grid"
    title: str
    headings: Sequence[Heading]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""
    file: str = ""
    """The table in ``results/`` that has every row and column."""
    fold: int = 25
    """The rows shown until the reader asks for all."""

    def __bool__(self) -> bool:
        return bool(self.rows)


@dataclass(frozen=True)
class Plot:
    """A figure, as the plotting library takes it."""

    title: str
    caption: str
    figure: Mapping[str, Any]


@dataclass(frozen=True)
class Gallery:
    """Plots side by side. With ``choices``, buttons show the traces of one choice at a time."""

    kind: ClassVar[str] = "gallery"
    plots: Sequence[Plot | None]
    choices: Mapping[str, str] = field(default_factory=dict)
    """The colour of each choice, if it has one."""
    all_choices: str = ""
    """The name of a first button that shows every choice together."""

    def __bool__(self) -> bool:
        return any(self.plots)


@dataclass(frozen=True)
class Log:
    """One of the sets of tracks in a well's data file."""

    kind: ClassVar[str] = "log"
    stem: str
    view: str
    caption: str = ""


@dataclass(frozen=True)
class Correlation:
    """Wells side by side."""

    kind: ClassVar[str] = "correlation"
    wells: Sequence[Mapping[str, Any]]
    zones: Mapping[str, str]

    def __bool__(self) -> bool:
        return bool(self.wells)


@dataclass(frozen=True)
class Map:
    """Wells and grids on a map. The data goes to a file of its own, so the page stays small."""

    kind: ClassVar[str] = "map"
    data: Mapping[str, Any]
    caption: str


class Bar(NamedTuple):
    """A figure with its low and high case. Lengths are in percent of the longest."""

    label: Cell
    text: str
    span: str
    length: float
    low: float
    high: float


@dataclass(frozen=True)
class Bars:
    """Sets of bars side by side, by title. They are drawn without a script, so at once."""

    kind: ClassVar[str] = "bars"
    sets: Mapping[str, Sequence[Bar]]
    caption: str = ""

    def __bool__(self) -> bool:
        return any(self.sets.values())


Block = Grid | Gallery | Log | Correlation | Bars | Map


class Section:
    """A titled part of a page. Empty blocks are left out, and so is a section without any."""

    def __init__(self, title: str, *blocks: Block | None) -> None:
        self.title = title
        self.anchor = title.lower().replace(" ", "-")
        self.blocks = [block for block in blocks if block]

    def __bool__(self) -> bool:
        return bool(self.blocks)


@dataclass(frozen=True)
class Page:
    """A page of the report."""

    title: str
    sections: Iterable[Section]
    facts: Sequence[tuple[str, str]] = ()
    alert: str = ""


def well_link(stem: str, suffix: str = ".html") -> str:
    """The address of a well's page or data, from the report's folder."""
    return f"wells/{quote(stem)}{suffix}"
