"""The published estimates, as the rows of a parameter table that gives the same results."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import floor, inf
from typing import NamedTuple

from lithoflow.engine.steps import Choice, Step
from lithoflow.formats import units
from lithoflow.formats.datasets.parameter_table import PINNED
from lithoflow.formats.tables.grid import as_text
from lithoflow.parameters.precedence import EVERYWHERE, OUTSIDE_ZONES, ZoneLithology
from lithoflow.parameters.values import Auto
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
        columns = list(dict.fromkeys([*self.units, *(c for r in self.cells.values() for c in r)]))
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
        # A row for the whole well would hide what the user has given a zone.
        self.is_uniform = all(len(step.choices) == 1 for step in job.steps)
        self.cells: dict[_Place, dict[str, str]] = defaultdict(dict)

    def pin(self) -> None:
        for step in self.job.steps:
            for key in dict.fromkeys(each["key"] for each in self.estimates.get(step.name, ())):
                if key in step.stage.settings.model_fields:
                    self._pin_key(step, key)
        pinned = {column for cells in self.cells.values() for column in cells}
        for step in self.job.steps if pinned else ():
            for zone, choice in self._choices(step, whole=step.stage.settings.zonal):
                for column, text in step.stage.beside_pins(choice.resolved.settings, pinned):
                    is_own = column.startswith(f"{step.stage.settings.section}.")
                    cells = self.cells[self._place(step, zone)] if is_own else None
                    (self.pins.cells[_Place()] if cells is None else cells)[column] = text
        order = {self._place(None, zone).zone: at for at, zone in enumerate(self.zones)}
        for place in sorted(self.cells, key=lambda p: (order.get(p.zone, -1), *p[2:])):
            self.pins.cells[place] = self.cells[place]

    def _choices(self, step: Step, whole: bool) -> Iterator[tuple[str | None, Choice]]:
        for zone in self.zones if whole and not self.is_uniform else [None]:
            if choice := _choice_at(step, ZoneLithology(zone)):
                yield zone, choice

    def _place(self, step: Step | None, zone: str | None, lithology: str | None = None) -> _Place:
        """Without a step, the place of the zone even where the well's row would do."""
        is_whole = step is not None and (self.is_uniform or not step.stage.settings.zonal)
        outside = OUTSIDE_ZONES if self.job.has_tops and not is_whole else ""
        return _Place(self.name, zone or outside, lithology or "")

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
                if _can_be_pinned(step, key, rock, place):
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
                    self.pins.count += 1
                    if estimate["doubt"]:
                        self.pins.doubts[at][key] = estimate["doubt"].rstrip(".")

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
        for zone in self.zones if step.stage.settings.zonal and not self.is_uniform else [None]:
            for rock in (ZoneLithology(zone, lithology) for lithology in lithologies):
                choice = _choice_at(step, rock)
                if choice and choice.parameters.get(estimate["key"]) == estimate["scope"]:
                    yield rock, self._place(step, *rock), -inf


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
