"""Reading and checking ``lithoflow.yaml``."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from lithoflow.errors import ProjectError
from lithoflow.formats.names import well_key, zone_key
from lithoflow.parameters import document
from lithoflow.parameters.curves import CURVES, with_curves_apart
from lithoflow.parameters.document import Block
from lithoflow.parameters.files import File, TableFile
from lithoflow.parameters.formulas import Formula
from lithoflow.parameters.precedence import Layer, Scope, Setting
from lithoflow.parameters.sections import E, Entry, Section, as_list, misplaced_key, validate
from lithoflow.parameters.values import DEPTH, Quantity
from lithoflow.parameters.zone_groups import ZoneGroups

FILE_NAME = "lithoflow.yaml"
VERSION = 1

_ON, _OFF = {"on", "true", "yes"}, {"off", "false", "no"}
_SCOPE_KEYS = ["parameters", "zones", "lithologies"]
TOP = Quantity(DEPTH, -5000, 20000)

Tops = tuple[tuple[str | None, float], ...]
"""Each zone's name and top in metres, downward. A name of None ends the zone above."""


@dataclass(frozen=True)
class WellEntry:
    """What the project file says of one well."""

    name: str
    line: int
    scope: Scope
    tops: Tops | TableFile | None = None


class Tables(NamedTuple):
    """Tables or patterns, by priority, that are shared out among the wells; and their line."""

    files: tuple[TableFile, ...] = ()
    line: int = 1


@dataclass(frozen=True)
class Project:
    """A checked project file."""

    file: str
    name: str
    depth_unit: str
    scope: Scope
    wells: dict[str, WellEntry]
    tops: Tables
    surveys: Tables
    cores: Tables
    """Empty where ``core`` is one table for the field, which is then a setting of its stage."""
    parameter_tables: Tables
    groups: ZoneGroups
    ignored: tuple[File, ...]
    """What wildcards pass over."""
    named: tuple[File, ...]
    """Every file and pattern, wherever it is written."""
    doubts: tuple[tuple[int, str], ...]
    """The line and text of each warning on a formula."""

    def parts(self, zones: Sequence[str]) -> list[str]:
        """Some zones, and their groups."""
        return [*zones, *(group for zone in zones for group in self.groups.of(zone))]


class _Heading(Entry):
    name: str = ""
    depth_unit: Literal["m", "ft"] = "m"


def read_document(text: str, file: str) -> Block:
    """The top level of a project file whose version this lithoflow reads. Raises ProjectError."""
    reader = Reader(file)
    block = reader.block(document.parse(text, file), "the project file", 1)
    reader.check_version(block)
    return block


def read_project(block: Block, file: str, sections: Iterable[type[Section]]) -> Project:
    """Check a project file against the given parameter models. Raises ProjectError."""
    return Reader(file, sections).project(block)


class Reader:
    """Checks the blocks of a project file, and the cells that tables add to them."""

    def __init__(self, file: str, sections: Iterable[type[Section]] = ()) -> None:
        self.file = file
        self.sections = {model.section: model for model in sections}
        self.depth_unit = "m"
        self.named_files: list[File] = []
        self.doubts: list[tuple[int, str]] = []

    def project(self, block: Block) -> Project:
        inputs = {name: model.field_keys for name, model in self.sections.items()}
        own = ["version", *_Heading.model_fields, "store", "results", "wells"]
        own += ["tops", "surveys", "ignore", "stages", "plots", "parameter_tables"]
        self.only(block, "the project file", [*own, *_keys(inputs), *_SCOPE_KEYS])
        heading = self.entry(_Heading, _pick(block, _Heading.model_fields), "", 1)
        self.depth_unit = heading.depth_unit
        core = block.get("core")
        path = core.get("file") if isinstance(core, Block) else core
        several = isinstance(core, list) or (isinstance(path, str) and "*" in path)
        settings = _pick(block, [key for key in block if not (several and key == "core")])
        scope = self.scope(settings, "field", 1, inputs)
        groups = scope.layer.sections.get(ZoneGroups.section) or {}
        return Project(
            self.file,
            heading.name,
            heading.depth_unit,
            scope,
            self.wells(self.named(block, "wells", well_key)),
            tops=self.tables(block, "tops"),
            surveys=self.tables(block, "surveys"),
            cores=self.tables(block, "core") if several else Tables(),
            parameter_tables=(tables := self.tables(block, "parameter_tables")),
            groups=ZoneGroups.model_construct(None, **{k: v.value for k, v in groups.items()}),
            ignored=(*self.files(File, block, "ignore"), *tables.files),
            named=tuple(self.named_files),
            doubts=tuple(dict.fromkeys(self.doubts)),
        )

    def tables(self, block: Block, key: str) -> Tables:
        return Tables(self.files(TableFile, block, key), block.lines.get(key, 1))

    def files(self, model: type[E], block: Block, key: str) -> tuple[E, ...]:
        """One file, or a list of them."""
        given = [] if block.get(key) is None else as_list(block[key])
        return tuple(self.entry(model, data, key, block.lines[key]) for data in given)

    def check_version(self, block: Block) -> None:
        version = block.get("version", str(VERSION))
        if version == str(VERSION):
            return
        newer = isinstance(version, str) and version.isdecimal() and int(version) > VERSION
        hint = " Upgrade lithoflow." if newer else ""
        raise self.error(
            f"this is a project file of version {version}, and this lithoflow reads version "
            f"{VERSION}.{hint}",
            block.lines["version"],
        )

    def wells(self, block: Block) -> dict[str, WellEntry]:
        inputs = {name: model.well_keys for name, model in self.sections.items()}
        wells = {}
        for name, line in block.lines.items():
            well = self.block(block[name], f"well {name}", line)
            self.only(well, f"well {name}", [*_keys(inputs), *_SCOPE_KEYS])
            scope = self.scope(well, "well", line, inputs)
            wells[name] = WellEntry(name, line, scope, self.tops(well))
        return wells

    def tops(self, well: Block) -> Tops | TableFile | None:
        if (data := well.get("tops")) is None:
            return None
        if not isinstance(data, Block) or "file" in data:
            return self.entry(TableFile, data, "tops", well.lines["tops"])
        block = self.named(well, "tops", zone_key)
        zones = sorted(self.extent(name, block[name], line) for name, line in block.lines.items())
        tops: list[tuple[str | None, float]] = []
        for (top, base, name), below in zip(zones, [*zones[1:], None], strict=False):
            if below and (below[0] == top or (base > top and base > below[0])):
                raise self.error(f"zones {name} and {below[2]} overlap.", block.lines[below[2]])
            tops.append((name, top))
            if base > top and (below is None or base < below[0]):
                tops.append((None, base))
        return tuple(tops)

    def extent(self, zone: str, data: Any, line: int) -> tuple[float, float, str]:
        """A zone's top and base, from ``top`` or ``[top, base]``; without a base, the top twice."""
        typed = data if isinstance(data, list) else [data]
        try:
            depths = [d for t in typed if isinstance(d := TOP.read(t, self.depth_unit), float)]
        except ValueError as error:
            raise self.error(f"top of {zone}: {error}", line) from None
        if isinstance(data, list) and (len(depths) != 2 or depths[1] <= depths[0]):
            raise self.error(f"{zone} takes a top, or [top, base] with the base deeper.", line)
        return depths[0], depths[-1], zone

    def scope(
        self, block: Block, origin: str, line: int, inputs: Mapping[str, Mapping[str, str]]
    ) -> Scope:
        line = block.lines.get("parameters", line)
        layer = self.layer(self.block(block.get("parameters"), "parameters", line), origin, line)
        for section, keys in inputs.items():
            for key in [key for key in keys if key in block and key != "tops"]:
                self.add_input(layer, section, keys[key], _pick(block, [key]))
        prefix = "well " if origin == "well" else ""
        scope = Scope(layer, lithologies=self.lithologies(block, prefix))
        zones = self.named(block, "zones", zone_key)
        for name, at in zones.lines.items():
            zone = self.block(zones[name], f"zone {name}", at)
            sections = _pick(zone, [key for key in zone if key != "lithologies"])
            scope.zones[name] = Scope(
                self.layer(sections, f"{prefix}zone", at, part=f"zone {name}"),
                lithologies=self.lithologies(zone, f"{prefix}zone "),
            )
        return scope

    def lithologies(self, parent: Block, prefix: str) -> dict[str, Layer]:
        block = self.named(parent, "lithologies", str.casefold)
        return {
            name: self.layer(
                self.block(block[name], name, line), f"{prefix}lithology", line, f"lithology {name}"
            )
            for name, line in block.lines.items()
        }

    def layer(self, block: Block, origin: str, line: int, part: str | None = None) -> Layer:
        block = with_curves_apart(block, self.file, self.sections)
        self.only(block, part or "parameters", [*self.sections, CURVES])
        layer = Layer(origin, line)
        for name, at in block.lines.items():
            model, data = self.sections[name], block[name]
            if part and not model.zonal:
                raise self.error(f"{name} is set for the field or a well, not for a {part}.", at)
            if isinstance(data, str) and data.lower() in _ON | _OFF:
                if model.essential:
                    raise self.error(f"{name} cannot be turned on or off.", at)
                layer.sections[name] = {} if data.lower() in _ON else None
                continue
            data = self.block(data, name, at)
            for key, field in {**model.field_keys, **model.well_keys}.items():
                if field in data:
                    raise self.error(f"write '{key}' directly under the well.", data.lines[field])
            layer.sections[name] = self.settings(model, data, name, at)
        return layer

    def add_input(self, layer: Layer, section: str, field: str, block: Block) -> None:
        ((key, line),) = block.lines.items()
        renamed = Block()
        renamed[field], renamed.lines[field] = block[key], line
        try:
            settings = self.settings(self.sections[section], renamed, "", line)
        except ProjectError as error:
            raise self.error(error.cause.replace(field, key, 1), error.line or line) from None
        if (given := layer.sections.setdefault(section, {})) is not None:
            given |= settings

    def settings(
        self, model: type[Section], data: Block, where: str, line: int
    ) -> dict[str, Setting]:
        checked = self.entry(model, data, where, line)
        for ways in model.alternatives:
            if len(chosen := [way[0] for way in ways if way[0] in data]) > 1:
                cause = f"{where}: give {' or '.join(chosen)}, not both."
                raise self.error(cause, data.lines[chosen[-1]])
        return {key: Setting(getattr(checked, key), at) for key, at in data.lines.items()}

    def entry(self, model: type[E], data: Any, where: str, line: int) -> E:
        checked = validate(model, data, where, self.file, line, self.depth_unit)
        lines = data.lines if isinstance(data, Block) else {}
        for key, value in [("", checked)] if isinstance(checked, File) else checked:
            for part in _parts(value):
                if isinstance(part, File):
                    self.named_files.append(part)
                elif isinstance(part, Formula):
                    self.doubts += [(lines.get(key, line), doubt) for doubt in part.doubts]
        return checked

    def named(self, parent: Block, key: str, identity: Callable[[str], str]) -> Block:
        """A mapping whose keys are users' names, no two of which mean the same."""
        block = self.block(parent.get(key), key, parent.lines.get(key, 1))
        seen: dict[str, str] = {}
        for name, line in block.lines.items():
            if not name.strip():
                raise self.error(f"a name in {key} is empty.", line)
            if (first := seen.setdefault(identity(name), name)) != name:
                cause = f"'{name}' and '{first}' (line {block.lines[first]}) are one name in {key}."
                raise self.error(cause, line)
        return block

    def block(self, data: Any, where: str, line: int) -> Block:
        if data is not None and not isinstance(data, Block):
            raise self.error(f"{where} takes keys and values, as in {{key: value}}.", line)
        return data or Block()

    def only(self, block: Block, where: str, known: Sequence[str]) -> None:
        for key, line in block.lines.items():
            if key in known:
                continue
            if model := self.sections.get(key):
                home = "a well" if key in model.well_keys else "parameters"
                raise self.error(f"unknown key '{key}' in {where}. Put it under {home}.", line)
            raise self.error(misplaced_key(key, where, known), line)

    def error(self, cause: str, line: int) -> ProjectError:
        return ProjectError(cause, self.file, line)


def _parts(value: Any) -> Iterator[Any]:
    """A checked value, and all that is within it."""
    yield value
    inner = vars(value) if isinstance(value, Entry) else value
    if isinstance(inner, dict | list | tuple):
        for item in inner.values() if isinstance(inner, dict) else inner:
            yield from _parts(item)


def _keys(inputs: Mapping[str, Mapping[str, str]]) -> list[str]:
    return list(dict.fromkeys(key for keys in inputs.values() for key in keys))


def _pick(block: Block, keys: Iterable[str]) -> Block:
    picked = Block()
    for key in keys:
        if key in block:
            picked[key], picked.lines[key] = block[key], block.lines[key]
    return picked
