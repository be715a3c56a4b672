"""A stage with its parameters as resolved for one well."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache, cached_property
from itertools import product
from typing import Any, NamedTuple

from pydantic import BaseModel

from lithoflow.engine.declaration import Stage
from lithoflow.engine.registry import field_sections
from lithoflow.errors import ProjectError, TableLine
from lithoflow.parameters.files import File
from lithoflow.parameters.formulas import Formula
from lithoflow.parameters.precedence import (
    EVERYWHERE,
    Hidden,
    Layer,
    Layers,
    Resolved,
    Scope,
    ZoneLithology,
    is_on,
    resolve,
)
from lithoflow.parameters.sections import Section
from lithoflow.parameters.values import Auto
from lithoflow.parameters.zone_groups import ZoneGroups
from lithoflow.storage.digests import digest_in_order, digest_of

_PLAIN = {type(None), bool, int, float, str}


class Choice(NamedTuple):
    """What a stage does in one zone and lithology."""

    resolved: Resolved
    parameters: dict[str, Any]
    """The keys that it uses, as JSON holds them."""
    files: tuple[File, ...]
    formulas: tuple[tuple[str, Formula], ...]
    """Those within the keys that it uses, each with its key."""
    needs: tuple[str, ...]
    optional: tuple[str, ...]
    writes: tuple[str, ...]
    replays: tuple[str, ...]


@dataclass(eq=False)
class Step:
    """A stage in the wells that share its parameters. Its choice is None where it is off."""

    stage: Stage[Any]
    choices: dict[ZoneLithology, Choice | None]
    level: int = 0
    """How many field-wide stages, one after another, it has to wait for."""
    also_replays: tuple[str, ...] = ()
    """The project's own stages that lie behind it, if it replays any."""
    name: str = field(init=False)
    reads: tuple[str, ...] = field(init=False)
    writes: tuple[str, ...] = field(init=False)
    replays: tuple[str, ...] = field(init=False)
    files: tuple[File, ...] = field(init=False)

    def __post_init__(self) -> None:
        self.name = self.stage.name
        active = [choice for choice in self.choices.values() if choice]
        zones = ["ZONE"] if any(zone_lith.zone is not None for zone_lith in self.choices) else []
        self.reads = _unique([*(n for c in active for n in (*c.needs, *c.optional)), *zones])
        self.reads += tuple(name for name in self.essentials if name not in self.reads)
        self.writes = _unique([name for choice in active for name in choice.writes])
        self.replays = _unique([name for choice in active for name in choice.replays])
        self.replays += self.also_replays
        self.files = tuple(file for choice in active for file in choice.files)

    @cached_property
    def essentials(self) -> list[str]:
        """What it needs in every zone and lithology, whatever the method."""
        names = ["DEPTH"] if self.stage.on_logs else []
        if any(zone_lith.lithology is not None for zone_lith in self.choices):
            names.append("LITH")
        return names

    @cached_property
    def claimed(self) -> list[str]:
        """The names that are its own only in the wells where it is on."""
        return [n for n in self.writes if self.stage.is_added or self.stage.claims_curve(n)]

    @cached_property
    def calls_for(self) -> set[str]:
        """The sections that it turns on."""
        active = filter(None, self.choices.values())
        return {name for each in active for name in self.stage.calls_for(each.resolved.settings)}

    @cached_property
    def parameters(self) -> dict[str, dict[str, Any]]:
        """The parameters in its cache key."""
        return {str(zone_lith): c.parameters if c else {} for zone_lith, c in self.choices.items()}

    @property
    def cells(self) -> dict[str, dict[str, str]]:
        """As ``parameters``, the place of each that comes from a parameter table."""
        return {str(zone_lith): c.resolved.cells for zone_lith, c in self.choices.items() if c}

    @cached_property
    def parameters_digest(self) -> str:
        """Stands for ``parameters``, whatever the order in which they were written."""
        return digest_of(self.parameters)

    @cached_property
    def digest(self) -> str:
        """Stands for its parameters, where each was set, and what its files are called."""
        resolved = (choice.resolved for choice in self.choices.values() if choice)
        origins = [(each.origins, each.cells) for each in resolved]
        return digest_in_order(
            [self.name, self.parameters, origins, [file.file for file in self.files]]
        )


class ParameterResolver:
    """Resolves stages' parameters, once for all the wells that share them."""

    def __init__(self, file: str, groups: ZoneGroups | None = None) -> None:
        self.file = file
        self._groups_of = cache(lambda zone: groups.of(zone) if groups and zone else [])
        self._concerned = cache(_concerned)
        self._choices: dict[Any, Choice | None] = {}
        self._shared: dict[Any, Step | None] = {}

    def well_steps(
        self, candidates: Sequence[Stage[Any]], scopes: Sequence[Scope], zones: Sequence[str]
    ) -> list[Step]:
        """Those of ``candidates`` that are on in a well, or that one which is on calls for."""
        for layer in (scope.layer for scope in scopes if scope.layer.origin == "well"):
            for section in field_sections() & layer.sections.keys():
                cause = f"{section} is set for the field, not for a well."
                raise ProjectError(cause, self.file, layer.line)
        steps = self._steps(candidates, scopes, zones)
        called = {section for step in steps for section in step.calls_for}
        if not called:
            return steps
        return self._steps(candidates, [_turning_on(frozenset(called)), *scopes], zones)

    def _steps(
        self, candidates: Sequence[Stage[Any]], scopes: Sequence[Scope], zones: Sequence[str]
    ) -> list[Step]:
        mentioned = tuple(frozenset(scope.sections) for scope in scopes)
        steps = []
        for stage, places in self._concerned(tuple(candidates), mentioned):
            # Only the scopes that mention a stage matter to it, so most wells share its step.
            some = [scopes[place] for place in places]
            key = (stage.name, *some, *(zones if any(scope.zones for scope in some) else ()))
            if key not in self._shared:
                self._shared[key] = self.step(stage, some, zones)
            steps.append(self._shared[key])
        return [step for step in steps if step]

    def step(
        self,
        stage: Stage[Any],
        scopes: Sequence[Scope],
        zones: Sequence[str] = (),
        *,
        wanted: bool = False,
    ) -> Step | None:
        """``stage`` under ``scopes``; None if it is off everywhere and not ``wanted``."""
        pairs = [EVERYWHERE]
        # Depths can differ only where some zone or lithology has parameters of its own.
        has_parts = any(scope.zones or scope.lithologies for scope in scopes)
        if has_parts and stage.settings.zonal and not stage.field_wide:
            named = {name for scope in scopes for name in scope.lithology_names()}
            zones = zones if any(scope.zones for scope in scopes) else ()
            pairs = _pairs(sorted(set(zones)), sorted(named))
        choices = {}
        for zone_lith in pairs:
            groups = self._groups_of(zone_lith.zone)
            layers = [layer for scope in scopes for layer in scope.layers(zone_lith, groups)]
            choices[zone_lith] = self._choice(stage, layers, zone_lith, wanted)
        if not any(choices.values()):
            return None
        if len(choices) > 1:
            choices = {zone_lith: choices[zone_lith] for zone_lith in _distinct_pairs(choices)}
        return Step(stage, choices)

    def unused(self) -> list[tuple[int, str]]:
        """The line and name of each key that the user set and no stage uses anywhere."""
        given: dict[tuple[str, str], tuple[int, str]] = {}
        used: dict[tuple[str, str], tuple[int, str]] = {}
        for choice in filter(None, self._choices.values()):
            inputs = _never_unused(type(choice.resolved.settings))
            for key, line in choice.resolved.lines.items():
                # A table's column often has a value for every row, and is one entry.
                entry = (
                    (line.file, line.column) if isinstance(line, TableLine) else (str(line), key)
                )
                is_used = key in choice.parameters or key in inputs
                is_used |= isinstance(line, TableLine) and line.is_pinned  # not the user's slip
                (used if is_used else given).setdefault(entry, (line, key))
        return sorted(found for entry, found in given.items() if entry not in used)

    def hidden(self) -> list[Hidden]:
        """The user's values in whose place a pin holds somewhere."""
        choices = filter(None, self._choices.values())
        return [each for choice in choices for each in choice.resolved.hidden]

    def quoted_zones(self) -> set[tuple[int, str]]:
        """The line and name of each zone that a formula compares ZONE with."""
        return {
            (choice.resolved.lines[key], zone)
            for choice in filter(None, self._choices.values())
            for key, formula in choice.formulas
            if key in choice.resolved.lines
            for zone in formula.zones
        }

    def _choice(
        self, stage: Stage[Any], layers: Layers, zone_lith: ZoneLithology, wanted: bool
    ) -> Choice | None:
        model = stage.settings
        on = is_on(model.section, layers)
        if not (wanted or (stage.default if on is None else on)):
            return None
        sections = model.sections_read()
        layers = [entry for entry in layers if not sections.isdisjoint(entry[0].sections)]
        key = (stage.name, wanted, *layers)
        if key not in self._choices:
            where = "" if zone_lith == EVERYWHERE else f" in {zone_lith}"
            resolved = resolve(model, layers, self.file, where)
            applies = wanted or stage.applies(resolved.settings)
            self._choices[key] = _choose(stage, resolved) if applies else None
        return self._choices[key]


def _concerned(
    candidates: tuple[Stage[Any], ...], mentioned: tuple[frozenset[str], ...]
) -> list[tuple[Stage[Any], list[int]]]:
    """The stages that may be on, each with the places of the scopes that mention what it reads."""
    return [
        (stage, [at for at, own in enumerate(mentioned) if own & stage.settings.sections_read()])
        for stage in candidates
        if stage.default or any(stage.settings.section in own for own in mentioned)
    ]


@cache
def _never_unused(model: type[Section]) -> set[str]:
    """Its inputs, and the keys that are lent under a new name, which are reported by their own."""
    lent = (key.partition(" as ")[2] for keys in model.inherits.values() for key in keys)
    return {*model.well_keys.values(), *model.field_keys.values(), *lent}


@cache
def _turning_on(sections: frozenset[str]) -> Scope:
    return Scope(Layer("default", 1, {section: {} for section in sections}))


def _pairs(zones: Sequence[str], lithologies: Sequence[str]) -> list[ZoneLithology]:
    return [ZoneLithology(*names) for names in product([None, *zones], [None, *lithologies])]


def _distinct_pairs(choices: dict[ZoneLithology, Choice | None]) -> list[ZoneLithology]:
    """The pairs of only those zones and lithologies that make a difference."""

    def differ(zone_lith: ZoneLithology, other: ZoneLithology) -> bool:
        first, second = choices[zone_lith], choices[other]
        if first is None or second is None:
            return first is not second
        return (first.parameters, first.files) != (second.parameters, second.files)

    zones = [c.zone for c in choices if c.zone and differ(c, ZoneLithology(None, c.lithology))]
    lithologies = [c.lithology for c in choices if c.lithology and differ(c, ZoneLithology(c.zone))]
    return _pairs(_unique(zones), _unique(lithologies))


def _choose(stage: Stage[Any], resolved: Resolved) -> Choice:
    settings = resolved.settings
    uses, values = set(stage.uses(settings)), vars(settings)
    parameters = {key: values[key] for key in _keys(type(settings)) if key in uses}
    formulas: list[tuple[str, Formula]] = []
    files: list[File] = []
    for key, value in parameters.items():
        if type(value) not in _PLAIN:
            found: list[Formula | File] = []
            parameters[key] = canonical(value, found)
            formulas += [(key, each) for each in found if isinstance(each, Formula)]
            files += [each for each in found if not isinstance(each, Formula)]
    optional = _unique(list(stage.optional(settings)))
    named = [
        (curve, curve in formula.needs and curve not in optional)
        for key, formula in formulas
        for curve in formula.curves
        if curve not in settings.interim.get(key, ())
    ]
    return Choice(
        resolved,
        parameters,
        tuple(files),
        tuple(formulas),
        _unique([*stage.needs(settings), *(curve for curve, needed in named if needed)]),
        _unique([*optional, *(curve for curve, needed in named if not needed)]),
        tuple(stage.writes(settings)),
        tuple(stage.replays(settings)),
    )


def canonical(value: Any, found: list[Formula | File] | None = None) -> Any:
    """A parameter as JSON holds it, without paths. Its formulas and files go to ``found``."""
    if type(value) in _PLAIN:
        return value
    found = [] if found is None else found
    if isinstance(value, (list, tuple)):
        return [item if type(item) in _PLAIN else canonical(item, found) for item in value]
    if isinstance(value, dict):
        return {str(key): canonical(item, found) for key, item in value.items()}
    if isinstance(value, (Formula, File)):
        found.append(value)
    if isinstance(value, BaseModel):
        fields = {key: vars(value)[key] for key in _keys(type(value))}
        if isinstance(value, File):
            del fields["file"]
        return {k: v if type(v) in _PLAIN else canonical(v, found) for k, v in fields.items()}
    return str(value) if isinstance(value, (Formula, Auto, date)) else value


@cache
def _keys(model: type[BaseModel]) -> tuple[str, ...]:
    return tuple(model.model_fields)


def _unique(names: Sequence[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names))
