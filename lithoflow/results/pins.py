"""The published estimates, as the rows of a parameter table that gives the same results."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import floor, inf
from typing import NamedTuple

from lithoflow.engine.steps import Choice, Step
from lithoflow.formats import units
from lithoflow.formats.datasets.parameter_table import PINNED
from lithoflow.formats.names import zone_key
from lithoflow.formats.tables.grid import as_text
from lithoflow.parameters.precedence import EVERYWHERE, OUTSIDE_ZONES, ZoneLithology
from lithoflow.parameters.sections import Section
from lithoflow.parameters.values import Auto
from lithoflow.parameters.zone_groups import ZoneGroups
from lithoflow.project.jobs import Job, PreparedProject
from lithoflow.storage import publication as publications
from lithoflow.storage.store import Estimated, Store

Parts = dict[str, list[tuple[str | None, float]]]
"""For each part of a well that has estimates of its own, the zone and top of its stretches."""


class _Place(NamedTuple):
    well: str = ""
    zone: str = ""
    lithology: str = ""
    top: float = -inf


@dataclass
class Pins:
    """The cells of the table, by place and column."""

    depth_unit: str
    cells: dict[_Place, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))
    doubts: dict[_Place, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))
    units: dict[str, str] = field(default_factory=dict)
    count: int = 0
    left: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    """For each column, the wells in which some of it is still estimated."""

    @property
    def wells(self) -> set[str]:
        """Those that have rows."""
        return {place.well for place in self.cells} - {""}

    def rows(self, date: str) -> Iterator[list[str]]:
        """The table, with its header."""
        places = {"WELL": 0, "ZONE": 1}
        places |= {"LITH": 2} if any(place.lithology for place in self.cells) else {}
        has_tops = any(place.top > -inf for place in self.cells)
        filled = dict.fromkeys(column for cells in self.cells.values() for column in cells)
        columns = [column for column in {**self.units, **filled} if column in filled]
        heads = [f"{c} ({unit})" if (unit := self.units.get(c)) else c for c in columns]
        tops = [f"TOP ({self.depth_unit})"] if has_tops else []
        yield [*places, *tops, *heads, PINNED, "NOTE"]
        for place, cells in self.cells.items():
            names = [str(place[at]) for at in places.values()]
            top = [self._depth(place.top)] if has_tops else []
            doubts = " ".join(f"{key}: {doubt}." for key, doubt in self.doubts[place].items())
            yield [*names, *top, *(cells.get(column, "") for column in columns), date, doubts]

    def _depth(self, top: float) -> str:
        """Just above a stretch's first sample, so that rounding cannot lose that."""
        if top == -inf:
            return ""
        return as_text(floor(1000 * units.convert(top, "m", self.depth_unit) - 0.01) / 1000)


def pins_of(prepared: PreparedProject) -> Pins:
    """What is estimated in a project whose results are up to date."""
    store, pins = prepared.context.store, Pins(prepared.context.depth_unit)
    shown = {well: name for well, name, _ in (store.record("results") or {})["listing"]}
    for job in prepared.wells:
        if publication := publications.load(store, shown[job.name]):
            _Well(pins, job, store, publication).pin()
    return pins


class _Well:
    def __init__(
        self, pins: Pins, job: Job, store: Store, publication: publications.Publication
    ) -> None:
        self.pins, self.job, self.name = pins, job, str(job.name)
        self.estimates = {
            origin["stage"]: manifest["estimates"]
            for origin in publication["origins"]
            if (manifest := store.manifest(origin["stage"], origin["key"]))
        }
        tables = publications.tables_of(publication)
        self.parts: Parts = defaultdict(list)
        if "rock_samples" in tables:
            table = store.table(tables["rock_samples"])[0]
            for part, zone, top in zip(table["PART"], table["ZONE"], table["TOP"], strict=True):
                self.parts[part].append((zone, float(top)))
        zones = store.table(tables["tops"])[0]["ZONE"].tolist() if job.has_tops else []
        self.zones: list[str | None] = [None, *dict.fromkeys(zones)]
        self.groups = _groups(job, zones)
        # A row for the whole well would lose to the well's own auto, or hide a zone's value.
        has_auto = any(map(_has_wells_auto, job.steps))
        self.is_uniform = not has_auto and all(len(step.choices) == 1 for step in job.steps)
        self.outside = OUTSIDE_ZONES if job.has_tops or has_auto else ""
        self.cells: dict[_Place, dict[str, str]] = defaultdict(dict)

    def pin(self) -> None:
        for step in self.job.steps:
            estimated = {each["key"] for each in self.estimates.get(step.name, ())}
            for key in filter(estimated.__contains__, step.stage.settings.model_fields):
                self._pin_key(step, key)
        for step in self.job.steps:
            self._drop_repeats(step.stage.settings)
        self.pins.count += sum(map(len, self.cells.values()))
        for place in (place for place in self.cells if place.top == -inf):
            pinned = set(self.cells[place])
            for step in self.job.steps:
                self._keep_the_same(step, place, pinned)
        order = {self._place(None, zone).zone: at for at, zone in enumerate(self.zones)}
        for place in sorted(self.cells, key=lambda p: (order.get(p.zone, -1), *p[2:])):
            self.pins.cells[place] = self.cells[place]

    def _keep_the_same(self, step: Step, place: _Place, pinned: set[str]) -> None:
        """Add what a stage asks for beside a row's pins. Another section's key is for the field."""
        zone = place.zone if place.zone in self.zones else None
        if choice := _choice_at(step, ZoneLithology(zone, place.lithology or None)):
            for column, text in step.stage.beside_pins(choice.resolved.settings, pinned):
                if column.startswith(f"{step.stage.settings.section}."):
                    self.cells[place][column] = text
                else:
                    self.pins.cells[_Place()][column] = text

    def _drop_repeats(self, model: type[Section]) -> None:
        """A key that two sections share needs one column, so that one edit changes both."""

        def values(column: str) -> dict[tuple[str, str], list[tuple[float, str]]]:
            found = defaultdict(list)
            for place in (place for place, cells in self.cells.items() if column in cells):
                found[place.zone, place.lithology].append((place.top, self.cells[place][column]))
            return found

        for other, key in ((other, key) for other, keys in model.inherits.items() for key in keys):
            own, lent = values(column := f"{model.section}.{key}"), values(f"{other}.{key}")
            for rock in (rock for rock in own if own[rock] == lent[rock]):
                for top, _ in own[rock]:
                    del self.cells[_Place(self.name, *rock, top)][column]

    def _zones_of(self, step: Step) -> list[str | None]:
        """The zones that need rows of their own; None alone if the well's row will do."""
        return self.zones if step.stage.settings.zonal and not self.is_uniform else [None]

    def _place(self, step: Step | None, zone: str | None, lithology: str | None = None) -> _Place:
        """Without a step, the place of the zone even where the well's row would do."""
        is_whole = step is not None and (self.is_uniform or not step.stage.settings.zonal)
        return _Place(self.name, zone or ("" if is_whole else self.outside), lithology or "")

    def _pin_key(self, step: Step, key: str) -> None:
        column = f"{step.stage.settings.section}.{key}"
        quantity = step.stage.settings.quantity(key)
        stretches: dict[_Place, list[tuple[float, Estimated]]] = defaultdict(list)
        for estimate in (each for each in self.estimates[step.name] if each["key"] == key):
            found = list(self._places(step, estimate))
            if estimate["value"] is None or not found:
                self.pins.left[column].append(self.name)
                continue
            for rock, place, top in found:
                if all(_can_be_pinned(step, key, each, place) for each in self._reached(rock)):
                    stretches[place].append((top, estimate))
                else:
                    self.pins.left[column].append(self.name)
        for place, found_there in stretches.items():
            self.pins.units[column] = quantity.held_unit if quantity else ""
            above = None
            for top, estimate in sorted(found_there, key=lambda each: each[0]):
                at = place if above is None else place._replace(top=top)
                if (text := as_text(estimate["value"] or 0.0)) != above:
                    self.cells[at][column] = above = text
                    if estimate["doubt"]:
                        self.pins.doubts[at][key] = estimate["doubt"].rstrip(".")

    def _reached(self, rock: ZoneLithology) -> list[ZoneLithology]:
        """Where a row for some rock holds. One for a zone with its group's name is the group's."""
        name = zone_key(rock.zone or "")
        members = [zone for zone, group in self.groups.items() if zone_key(group) == name]
        return [rock, *(rock._replace(zone=zone) for zone in members)]

    def _places(
        self, step: Step, estimate: Estimated
    ) -> Iterator[tuple[ZoneLithology, _Place, float]]:
        """Where an estimate holds, and from which depth."""
        if "rock" in estimate:
            name, lithology = estimate["rock"]
            is_part = lithology is None and name in self.parts
            for zone, top in self.parts[str(name)] if is_part else [(name, -inf)]:
                yield ZoneLithology(zone, lithology), self._place(None, zone, lithology), top
            return
        lithologies = dict.fromkeys(rock.lithology for rock in step.choices)
        for zone in self._zones_of(step):
            for rock in (ZoneLithology(zone, lithology) for lithology in lithologies):
                choice = _choice_at(step, rock)
                if choice and choice.parameters.get(estimate["key"]) == estimate["scope"]:
                    yield rock, self._place(step, *rock), -inf


def _groups(job: Job, zones: list[str]) -> dict[str, str]:
    """The group of each zone that has one."""
    choices = (step.choices.get(EVERYWHERE) for step in job.steps)
    for settings in (choice.resolved.settings for choice in choices if choice):
        if isinstance(settings, ZoneGroups):
            return {zone: group for zone in zones for group in settings.of(zone)}
    return {}


def _has_wells_auto(step: Step) -> bool:
    return any(
        origin == "well" and isinstance(getattr(choice.resolved.settings, key), Auto)
        for choice in filter(None, step.choices.values())
        for key, origin in choice.resolved.origins.items()
    )


def _choice_at(step: Step, rock: ZoneLithology) -> Choice | None:
    wider = (rock, ZoneLithology(rock.zone), ZoneLithology(None, rock.lithology), EVERYWHERE)
    return next(step.choices[each] for each in wider if each in step.choices)


def _can_be_pinned(step: Step, key: str, rock: ZoneLithology, place: _Place) -> bool:
    """Whether a row would take the place of ``auto``, and of nothing that the user gave."""
    lithologies = {rock.lithology} if rock.lithology else {c.lithology for c in step.choices}
    choices = [_choice_at(step, ZoneLithology(rock.zone, each)) for each in lithologies]
    level = ["well", *(["zone"] if place.zone else []), *(["lithology"] if rock.lithology else [])]
    return all(
        choice
        and isinstance(getattr(choice.resolved.settings, key), Auto)
        and not choice.resolved.origins.get(key, "").startswith(" ".join(level))
        for choice in choices
    )
