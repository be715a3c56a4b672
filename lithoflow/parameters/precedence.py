"""Which value holds where: default, field, zone, well, the well's zone. Later wins, key by key."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any, NamedTuple

from lithoflow.errors import ProjectError, TableLine
from lithoflow.formats.names import zone_key
from lithoflow.parameters.sections import Conflict, Section
from lithoflow.parameters.values import Auto


class ZoneLithology(NamedTuple):
    """The depths of one zone and one lithology. None is any that the project does not name."""

    zone: str | None = None
    lithology: str | None = None

    def __str__(self) -> str:
        if self == EVERYWHERE:
            return ""
        named = zip(self._fields, self, strict=True)
        return ", ".join([f"{kind} {name}" for kind, name in named if name is not None])


EVERYWHERE = ZoneLithology()
OUTSIDE_ZONES = "Outside zones"
"""What a well's parameters call its depths that are in no zone."""


class Setting(NamedTuple):
    """A value that the user gave."""

    value: Any
    line: int

    @property
    def is_pinned(self) -> bool:
        return isinstance(self.line, TableLine) and self.line.is_pinned

    @property
    def is_chosen(self) -> bool:
        """Whether it is the user's own, and no estimate."""
        return not (self.is_pinned or isinstance(self.value, Auto))


class Hidden(NamedTuple):
    """A value of the user's, and the table whose pin holds in its place."""

    key: str
    line: int
    table: str


@dataclass(eq=False)
class Layer:
    """The sections written at one place in the project file. None is a section turned off."""

    origin: str
    line: int
    sections: dict[str, dict[str, Setting] | None] = field(default_factory=dict)
    only_pinned: set[str] = field(default_factory=set)
    """The sections that are here for their pins alone, and so turn no stage back on."""


@dataclass(eq=False)
class Scope:
    """The parameters of the field, a well or a zone, and of the parts within it."""

    layer: Layer
    zones: dict[str, "Scope"] = field(default_factory=dict)
    lithologies: dict[str, Layer] = field(default_factory=dict)

    def layers(
        self, zone_lith: ZoneLithology, groups: Sequence[str] = ()
    ) -> Iterator[tuple[Layer, ZoneLithology]]:
        """The layers that hold in a zone and lithology, weakest first, each with where it holds.

        ``groups`` are those that the zone is in.
        """
        yield self.layer, EVERYWHERE
        if not (self.zones or self.lithologies):
            return
        names = [*groups, zone_lith.zone or OUTSIDE_ZONES]
        keys = dict.fromkeys(map(zone_key, names))
        zones = [zone for key in keys for zone in self._by_key.get(key, [])]
        yield from ((zone.layer, ZoneLithology(zone_lith.zone)) for zone in zones)
        if zone_lith.lithology in self.lithologies:
            yield self.lithologies[zone_lith.lithology], ZoneLithology(None, zone_lith.lithology)
        for zone in zones:
            if zone_lith.lithology in zone.lithologies:
                yield zone.lithologies[zone_lith.lithology], zone_lith

    def zone(self, name: str, blank: Layer) -> "Scope":
        """The scope of a zone, however it is spelt. If there is none, one is made of ``blank``."""
        if not (found := self._by_key.setdefault(zone_key(name), [])):
            found.append(self.zones.setdefault(name, Scope(blank)))
        return found[0]

    @cached_property
    def _by_key(self) -> dict[str, list["Scope"]]:
        by_key: dict[str, list[Scope]] = {}
        for name, scope in self.zones.items():
            by_key.setdefault(zone_key(name), []).append(scope)
        return by_key

    @cached_property
    def sections(self) -> set[str]:
        """Every section that is mentioned here, or in a part. Ask only once it is complete."""
        layers = [self.layer, *self.lithologies.values()]
        inner = (zone.sections for zone in self.zones.values())
        return {section for layer in layers for section in layer.sections}.union(*inner)

    def lithology_names(self) -> list[str]:
        """Every lithology that has parameters of its own here."""
        inner = [name for zone in self.zones.values() for name in zone.lithologies]
        return [*self.lithologies, *inner]


class Resolved(NamedTuple):
    """A section's values in one zone and lithology, and the origin of each that the user set."""

    settings: Section
    origins: Mapping[str, str]
    lines: Mapping[str, int]
    hidden: Sequence[Hidden] = ()

    @property
    def cells(self) -> dict[str, str]:
        """The place of each value that comes from a parameter table."""
        return {key: at.place for key, at in self.lines.items() if isinstance(at, TableLine)}


Layers = Sequence[tuple[Layer, ZoneLithology]]


def is_on(section: str, layers: Layers) -> bool | None:
    """Whether the last layer that mentions ``section`` has it on; None if none does."""
    said = [layer for layer, _ in layers if section in layer.sections]
    said = [layer for layer in said if section not in layer.only_pinned] or said
    return said[-1].sections[section] is not None if said else None


def resolve(model: type[Section], layers: Layers, file: str, where: str) -> Resolved:
    """Apply ``layers`` over the defaults of ``model``, and check the outcome."""
    given, hidden = _merge(model, layers)
    values = {key: setting.value for key, (setting, *_) in given.items()}
    lines = {key: setting.line for key, (setting, *_) in given.items()}
    settings = _blank(model).model_copy(update=values)
    if implied := {key: value for key, value in settings.defaults().items() if key not in values}:
        settings = settings.model_copy(update=implied)
    try:
        settings.check()
    except Conflict as conflict:
        blamed = [lines[key] for key in conflict.keys if key in lines]
        line = max(blamed, key=lambda at: (isinstance(at, TableLine), at), default=None)
        line = line or max(lines.values(), default=layers[-1][0].line if layers else 1)
        raise ProjectError(f"{model.section}{where}: {conflict}", file, line) from None
    return Resolved(settings, {key: found.origin for key, found in given.items()}, lines, hidden)


@cache
def _blank(model: type[Section]) -> Section:
    """Copying this is several times as quick as making another."""
    return model.model_construct()


class _Given(NamedTuple):
    setting: Setting
    origin: str
    is_lent: bool


def _merge(model: type[Section], layers: Layers) -> tuple[dict[str, _Given], list[Hidden]]:
    given: dict[str, _Given] = {}
    hidden: list[Hidden] = []
    for layer, covers, settings, is_lent in _entries(model, layers):
        if is_lent:  # another section's pin stands for an auto, never for this one's own value
            own = {k for k, old in given.items() if old.setting.is_chosen and not old.is_lent}
            settings = {
                key: setting
                for key, setting in settings.items()
                if not setting.is_pinned or own.isdisjoint(_deciding(model, key))
            }
        hidden += _hidden(model, given, settings)
        for ways in model.alternatives:
            for way in (way for way in ways if way[0] in settings):
                dropped = {key for other in ways if other[0] not in settings for key in other}
                if settings[way[0]].is_chosen:  # a pinned temperature is not that of the user's Rw
                    dropped |= {key for key in way if key in given and given[key].setting.is_pinned}
                given = {key: found for key, found in given.items() if key not in dropped}
        for key, setting in settings.items():
            value = setting.value
            value = type(value)(*covers) if isinstance(value, Auto) else value
            given[key] = _Given(Setting(value, setting.line), layer.origin, is_lent)
    return given, hidden


def _hidden(
    model: type[Section], given: Mapping[str, _Given], settings: Mapping[str, Setting]
) -> Iterator[Hidden]:
    for key, (value, line) in settings.items():
        if isinstance(line, TableLine) and line.is_pinned:
            for other in {key, *model.rivals(key)} & given.keys():
                if (old := given[other].setting).is_chosen and old.value != value:
                    yield Hidden(other, old.line, line.file)


def _deciding(model: type[Section], key: str) -> list[str]:
    """A key, and those that choose among the ways of which it is a part."""
    groups = (ways for ways in model.alternatives if any(key in way for way in ways))
    return [key, *(way[0] for ways in groups for way in ways)]


def _entries(
    model: type[Section], layers: Layers
) -> Iterator[tuple[Layer, ZoneLithology, Mapping[str, Setting], bool]]:
    """What each layer sets: first the keys that other sections lend, then the section's own."""
    for layer, covers in layers:
        for other, keys in model.inherits.items():
            theirs = layer.sections.get(other) or {}
            names = (key.partition(" as ") for key in keys)  # a key may be lent under a new name
            if lent := {new or key: theirs[key] for key, _, new in names if key in theirs}:
                yield layer, covers, lent, True
        yield layer, covers, layer.sections.get(model.section) or {}, False
