"""The tracks, crossplots and histograms of the report: the built-in ones, and a project's own."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self, TypeAlias

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from lithoflow.errors import ProjectError
from lithoflow.parameters import document, formulas
from lithoflow.parameters.document import Block, suggestion, unknown_key
from lithoflow.parameters.formulas import Formula
from lithoflow.parameters.sections import Entry, as_list, validate
from lithoflow.parameters.values import Quantity, Rule
from lithoflow.storage.digests import digest_of

COLOURS = {
    **{"black": "#1d2733", "grey": "#6b7683", "red": "#c62f2f", "blue": "#1f63b5"},
    **{"green": "#23803f", "orange": "#d9791a", "purple": "#8347a8", "brown": "#8a5a2b"},
    **{"yellow": "#e3bb1c", "teal": "#35a8b8", "pink": "#c8557f"},
}
OVERLAYS = {
    "shale_picks": ["GR"],
    "water_resistivity": ["RWA"],
    "ppw": ["sqrt(PPW_P)"],
    "density_neutron": ["NPHI", "RHOB"],
    "sonic_neutron": ["NPHI", "DT"],
    "m_n": ["MN_N", "MN_M"],
    "mid": ["DTMAA", "RHOMAA"],
    "density_fit": ["RT", "RHOB"],
    "sonic_fit": ["RT", "DT"],
    "pickett": ["RT", "PHIE"],
    "hingle": ["PHIE", "RT"],
}
"""The lines that can be drawn over a plot, and the axes on which alone they are true."""
EDGES = ("LEFT", "RIGHT")
_OFF = ("off", "false", "no")


class Ends(NamedTuple):
    """The two ends of a scale, each with its choices from the inside out. None are automatic."""

    first: tuple[float, ...] = ()
    last: tuple[float, ...] = ()


def _ends(given: Any) -> Ends:
    if given == "auto":
        return Ends()
    if not isinstance(given, list) or len(given) != 2 or [] in given:
        raise ValueError("a scale is its two ends, as in [0, 150], or auto.")
    first, last = (tuple(float(str(Quantity().read(v))) for v in as_list(end)) for end in given)
    if not (max(first) < min(last) or min(first) > max(last)):
        raise ValueError("the two ends of a scale must differ, and their choices not overlap.")
    is_rising = first[0] < last[0]
    return Ends(tuple(sorted(first, reverse=is_rising)), tuple(sorted(last, reverse=not is_rising)))


def _check_logarithmic(scale: Ends | None, log: bool | None) -> None:
    if log and scale and any(end <= 0 for ends in scale for end in ends):
        raise ValueError("both ends of a logarithmic scale must be above 0.")


def _colour(given: Any) -> str:
    if not isinstance(given, str):
        raise ValueError('give a name, or a code in quotes, as in "#1f63b5".')
    if re.fullmatch(r"#([0-9a-f]{2}){3,4}", name := given.lower().replace("gray", "grey")):
        return name
    if name not in COLOURS:
        hint = suggestion(name, COLOURS) or f' Choose from {", ".join(COLOURS)}, or as "#1f63b5".'
        raise ValueError(f"'{given}' is not a colour.{hint}")
    return COLOURS[name]


def _name(given: Any) -> str:
    """Logs are named in capitals. A curve that the report makes for drawing has two words."""
    if not isinstance(given, str) or not given.strip():
        raise ValueError("the name of a curve is needed here.")
    if re.search(r"[(/+^]| [*-] ", given):
        raise ValueError("a track takes names. Define a formula under `parameters: curves:`.")
    return given if " " in given else given.upper()


def _expression(given: Any) -> str | Formula:
    if not isinstance(given, str) or re.fullmatch(r"\s*|[\w.:]+", given):
        return _name(given)
    if not (formula := formulas.parse(given)).curves:
        raise ValueError(f"'{given}' has no curve in it.")
    return formula


def _as_entry(given: Any) -> Any:
    return {"curve": given} if isinstance(given, str) else given


Name: TypeAlias = Annotated[str, PlainValidator(_name)]
Colour: TypeAlias = Annotated[str | None, PlainValidator(_colour)]
Span: TypeAlias = Annotated[Ends, PlainValidator(_ends)]
Listed, Short = BeforeValidator(as_list), BeforeValidator(_as_entry)
Overlay: TypeAlias = Literal[tuple(OVERLAYS)]  # type: ignore[valid-type]
TrackOverlay: TypeAlias = Literal[
    "core_porosity", "core_permeability", "delivered_porosity", "saturation_methods", "t2"
]


class TrackCurve(Entry):
    """A curve in a track. Without a scale of its own, it shares the track's."""

    curve: Name
    scale: Span | None = None
    log: bool | None = None
    holds: float = Field(98, ge=50, le=100)
    colour: Colour = None
    line: Literal["solid", "dashed", "none"] = "solid"
    fill: Name | None = None
    fill_colour: Colour = None
    label: str = ""


class _Plot(Entry):
    needs: Annotated[tuple[Name, ...], Listed] = ()


class TrackPlot(_Plot):
    """A column of a log."""

    curves: Annotated[tuple[Annotated[TrackCurve, Short], ...], Listed] = Field(min_length=1)
    scale: Span = Ends()
    log: bool = False
    holds: float = Field(98, ge=50, le=100)
    stack: bool = False
    flag: bool = False
    width: float = Field(1, ge=0.5, le=5)
    view: Literal["composite", "detail"] = "composite"
    after: str | None = None
    unless: str | None = None
    overlay: TrackOverlay | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        for curve in self.curves:
            log = self.log if curve.log is None else curve.log
            _check_logarithmic(curve.scale or self.scale, log)
        return self

    @cached_property
    def plain_names(self) -> frozenset[str] | None:
        """The curves of which a well must have one; None if patterns or plugs may fill it."""
        names = frozenset(entry.curve for entry in self.curves)
        return None if self.overlay or "*" in "".join(names) else names

    def names(self) -> list[str]:
        """The curves that it reads."""
        fills = [c.fill for c in self.curves if c.fill and c.fill not in EDGES]
        return [*(c.curve for c in self.curves), *fills]


class Axis(Entry):
    """A curve or a formula, along an axis or as a colour."""

    curve: Annotated[str | Formula, PlainValidator(_expression)]
    scale: Span = Ends()
    log: bool = False
    label: str = ""

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_logarithmic(self.scale, self.log)
        return self

    def needs(self) -> list[str]:
        """The curves that it cannot do without."""
        return [self.curve] if isinstance(self.curve, str) else self.curve.needs


class Figure(_Plot):
    """What crossplots and histograms have in common."""

    x: Annotated[Axis, Short]
    colour: Annotated[Axis | None, Short] = None
    where: Rule | None = None
    overlay: Overlay | None = None
    caption: str = ""

    def axes(self) -> list[Axis]:
        """Those that place a sample."""
        return [self.x]

    @cached_property
    def required(self) -> list[str]:
        """What a well must have for it to be drawn."""
        return [*self.needs, *(name for axis in self.axes() for name in axis.needs())]

    def names(self) -> list[str]:
        """The curves that it reads."""
        names = [name for axis in (*self.axes(), self.colour) if axis for name in axis.needs()]
        return [*names, *(self.where.needs if self.where else ())]

    @model_validator(mode="after")
    def _check(self) -> Self:
        curves = [str(axis.curve) for axis in self.axes()]
        if self.overlay and curves != (wanted := OVERLAYS[self.overlay]):
            axes = " and ".join(f"{key}: {name}" for key, name in zip("xy", wanted, strict=False))
            kind = "crossplot" if len(wanted) == 2 else "histogram"
            raise ValueError(f"the overlay {self.overlay} belongs on a {kind} with {axes}.")
        if texts := {"ZONE", "LITH", "PHI_SOURCE", "DESCRIBED_ROCK"}.intersection(curves):
            raise ValueError(f"{min(texts)} is text, so it can be the colour but not an axis.")
        return self


class Crossplot(Figure):
    """One curve against another."""

    y: Annotated[Axis, Short]

    def axes(self) -> list[Axis]:
        return [self.x, self.y]

    @model_validator(mode="after")
    def _check_grid(self) -> Self:
        if self.overlay == "pickett" and not (self.x.log and self.y.log):
            raise ValueError("Pickett's lines need `log: true` on both axes.")
        return self


class Histogram(Figure):
    """The distribution of a curve, and of others to compare with it."""

    compare: Annotated[tuple[Name, ...], Listed] = ()
    bins: int = Field(60, ge=2, le=500)
    probability: bool = False

    def names(self) -> list[str]:
        return [*super().names(), *self.compare]

    @model_validator(mode="after")
    def _check_style(self) -> Self:
        if self.probability and self.compare:
            raise ValueError("a probability plot is of one curve, so it takes no compare.")
        if self.overlay and self.probability != (self.overlay == "ppw"):
            raise ValueError("the overlay ppw, and no other, goes with probability: true.")
        return self


_KINDS: dict[str, Any] = {"tracks": TrackPlot, "histograms": Histogram, "crossplots": Crossplot}


@dataclass(frozen=True)
class Plots:
    """Every plot by its title, in the order in which they are drawn."""

    tracks: Mapping[str, TrackPlot]
    histograms: Mapping[str, Histogram]
    crossplots: Mapping[str, Crossplot]
    hidden: tuple[str, ...] = ()
    """Curves that the project defines, and that get no track by themselves."""
    lines: Mapping[tuple[str, str], int] = field(default_factory=dict, repr=False)
    """The line of each that the project declares, by kind and title."""
    file: str = field(default="", repr=False)

    @cached_property
    def digest(self) -> str:
        """Stands for what is drawn, and not for where it is written."""
        return digest_of([repr(self), bool(self.lines)])

    def declared(self) -> Iterator[tuple[str, TrackPlot | Figure, int]]:
        """The project's own, each with its title and line."""
        for (kind, title), line in self.lines.items():
            yield title, getattr(self, kind)[title], line


@cache
def _built_in_document() -> Block:
    path = Path(__file__).with_name("plots.yaml")
    block: Block = document.parse(path.read_text(encoding="utf-8"), path.name)
    return block


@cache
def built_in() -> Plots:
    """The plots of a project that declares none."""
    plots: dict[str, Any] = {
        kind: {title: _KINDS[kind].model_validate(data) for title, data in entries.items()}
        for kind, entries in _built_in_document().items()
    }
    return Plots(**plots)


def read_plots(project: Block, file: str) -> Plots:
    """The built-in plots, as a project file changes and adds to them. Raises ProjectError."""
    block = _block(project, "plots", file)
    plots: dict[str, Any] = {kind: dict(getattr(built_in(), kind)) for kind in _KINDS}
    lines, hidden = {}, []
    for kind, at in block.lines.items():
        if kind not in _KINDS:
            raise ProjectError(unknown_key(kind, "plots", list(_KINDS)), file, at)
        entries, usual = _block(block, kind, file), _built_in_document()[kind]
        for typed, line in entries.lines.items():
            title, data = _title(typed, usual), entries[typed]
            if isinstance(data, str) and data.lower() in _OFF:
                if kind == "tracks" and title not in usual and title.isupper():
                    hidden.append(title)
                    continue
                _check_title(title, list(plots[kind]), "to turn off", file, line)
                del plots[kind][title]
                continue
            data = _completed(data, usual.get(title, {}), kind)
            plots[kind][title] = validate(_KINDS[kind], data, f"{kind}.{title}", file, line, "m")
            lines[kind, title] = line
    for (kind, title), line in lines.items():
        if kind == "tracks":
            plots[kind] = _placed(plots[kind], title, file, line)
    lines = {(kind, title): line for (kind, title), line in lines.items() if title in plots[kind]}
    return Plots(**plots, hidden=tuple(hidden), lines=lines, file=file)


def _block(parent: Block, key: str, file: str) -> Block:
    if not isinstance(data := parent.get(key) or Block(), Block):
        cause = f"{key} takes keys and values, as in plots: {{tracks: {{Title: {{curves: GR}}}}}}."
        raise ProjectError(cause, file, parent.lines[key])
    return data


def _title(typed: str, known: Mapping[str, Any]) -> str:
    return next((title for title in known if title.casefold() == typed.casefold()), typed)


def _completed(data: Any, usual: Mapping[str, Any], kind: str) -> Any:
    """An entry that names no curves changes some keys of the built-in plot of its title."""
    if kind != "crossplots" and isinstance(data, str | list):
        return {"curves" if kind == "tracks" else "x": data}
    if not isinstance(data, Block) or "curves" in data or "x" in data:
        return data
    merged = Block()
    merged.update({key: value for key, value in usual.items() if key not in data} | data)
    merged.lines = dict.fromkeys(merged, min(data.lines.values(), default=0)) | data.lines
    return merged


def _check_title(title: str, known: Sequence[str], role: str, file: str, line: int) -> None:
    if title not in known:
        hint = suggestion(title, known) or f" There are: {'; '.join(known)}."
        raise ProjectError(f"there is no plot '{title}' {role}.{hint}", file, line)


def _placed(tracks: dict[str, TrackPlot], title: str, file: str, line: int) -> dict[str, TrackPlot]:
    """The tracks, with one of them where its ``after`` puts it."""
    if (track := tracks.get(title)) is None:
        return tracks
    others = [other for other in tracks if other != title]
    if track.unless:
        _check_title(track.unless, [*others, *built_in().tracks], "for unless", file, line)
    if not track.after:
        return tracks
    _check_title(after := _title(track.after, tracks), others, "to put this after", file, line)
    others.insert(others.index(after) + 1, title)
    return {other: tracks[other] for other in others}
