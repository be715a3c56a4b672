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


@dataclass(eq=False)
class Layer:
    """The sections written at one place in the project file. None is a section turned off."""

    origin: str
    line: int
    sections: dict[str, dict[str, Setting] | None] = field(default_factory=dict)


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


@dataclass(frozen=True)
class Resolved:
    """A section's values in one zone and lithology, and the origin of each that the user set."""

    settings: Section
    origins: Mapping[str, str]
    lines: Mapping[str, int]

    @property
    def cells(self) -> dict[str, str]:
        """The place of each value that comes from a parameter table."""
        return {key: at.place for key, at in self.lines.items() if isinstance(at, TableLine)}


Layers = Sequence[tuple[Layer, ZoneLithology]]


def is_on(section: str, layers: Layers) -> bool | None:
    """Whether the last layer that mentions ``section`` has it on; None if none does."""
    said = [layer.sections[section] is not None for layer, _ in layers if section in layer.sections]
    return said[-1] if said else None


def resolve(model: type[Section], layers: Layers, file: str, where: str) -> Resolved:
    """Apply ``layers`` over the defaults of ``model``, and check the outcome."""
    given = _merge(model, layers)
    values = {key: setting.value for key, (setting, _) in given.items()}
    lines = {key: setting.line for key, (setting, _) in given.items()}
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
    return Resolved(settings, {key: origin for key, (_, origin) in given.items()}, lines)


@cache
def _blank(model: type[Section]) -> Section:
    """Copying this is several times as quick as making another."""
    return model.model_construct()


def _merge(model: type[Section], layers: Layers) -> dict[str, tuple[Setting, str]]:
    given: dict[str, tuple[Setting, str]] = {}
    for layer, covers, settings in _entries(model, layers):
        for ways in model.alternatives:
            if any(way[0] in settings for way in ways):
                dropped = {key for way in ways if way[0] not in settings for key in way}
                given = {key: found for key, found in given.items() if key not in dropped}
        for key, setting in settings.items():
            value = Auto(*covers) if isinstance(setting.value, Auto) else setting.value
            given[key] = Setting(value, setting.line), layer.origin
    return given


def _entries(
    model: type[Section], layers: Layers
) -> Iterator[tuple[Layer, ZoneLithology, Mapping[str, Setting]]]:
    """What each layer sets: first the keys that other sections lend, then the section's own."""
    for layer, covers in layers:
        for other, keys in model.inherits.items():
            lent = layer.sections.get(other) or {}
            names = (key.partition(" as ") for key in keys)  # a key may be lent under a new name
            yield layer, covers, {new or key: lent[key] for key, _, new in names if key in lent}
        yield layer, covers, layer.sections.get(model.section) or {}
