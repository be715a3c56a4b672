"""Running the main run's own stages again, in memory, on other numbers."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any, NamedTuple, cast

import numpy as np
from pydantic import ValidationError

from lithoflow.engine.execution import execute
from lithoflow.engine.graph import provides
from lithoflow.engine.steps import Choice
from lithoflow.engine.well import Well
from lithoflow.engine.workspace import Call
from lithoflow.errors import InputError
from lithoflow.parameters.formulas import Formula
from lithoflow.parameters.sections import Conflict, Section
from lithoflow.parameters.values import Quantity
from lithoflow.science.arrays import Array, Mask, Values
from lithoflow.storage.columns import Table
from lithoflow.tasks.evaluation.pay import rerun
from lithoflow.tasks.evaluation.uncertainty.cutoffs import Cutoff, cutoffs_in, with_cutoffs
from lithoflow.tasks.evaluation.uncertainty.targets import changed_at, quantity_of, value_at

Change = Callable[[Values], Values]
_built_in_quantity = cache(quantity_of)


class Impossible(Exception):
    """A realisation has no meaning, and must not be counted."""


@dataclass
class Changes:
    """How a realisation differs from the main run."""

    parameters: dict[str, Change] = field(default_factory=dict)
    curves: dict[str, Callable[[Array], Array]] = field(default_factory=dict)
    cutoff: Callable[[Cutoff], float] | None = None


class Realisation(NamedTuple):
    """The curves and tables of the stages that ran again."""

    curves: Table
    tables: dict[str, Table]


class Replay:
    """The stages that pay depends on, in order, ending with pay."""

    def __init__(self, calls: Sequence[Call]) -> None:
        last = [call.step.name for call in calls].index("pay")
        self.pay, self.calls = calls[last], [calls[last]]
        for call in reversed(calls[:last]):
            read = {name for later in self.calls for name in (*later.curves, *later.tables)}
            if any(provides(call.step.writes, name) for name in read):
                self.calls.insert(0, call)
        behind = [call for call in self.calls if call.step.name in self.pay.step.replays]
        self._spoiled = rerun.resting_on_rejected(behind, self.pay.curves)

    def quantity(self, name: str) -> Quantity:
        """The unit and range of a parameter that is in force."""
        section, _, key = name.partition(".")
        stages = (call.step.stage for call in self.calls if call.step.stage.is_added)
        added = (stage.settings.quantity(key) for stage in stages if stage.name == section)
        return next(added, None) or _built_in_quantity(name)

    def values_in_force(self, name: str) -> list[Any]:
        """The distinct values of a parameter, in all the stages and zones that use it."""
        found = [
            value_at(choice.resolved.settings, path)
            for call in self.calls
            for choice in filter(None, call.step.choices.values())
            if (path := _path(name, choice))
        ]
        return list(dict.fromkeys(found))

    @cached_property
    def zones(self) -> dict[str, Mask]:
        """The depths of each zone."""
        tops, depth = self.pay.tables["tops"], self.pay.curves["DEPTH"][:, None]
        inside = (depth >= tops["TOP"]) & (depth < tops["BASE"])
        names = tops["ZONE"]
        return {z: np.asarray(inside[:, names == z].any(axis=1)) for z in dict.fromkeys(names)}

    def unreached(self, name: str) -> Mask:
        """The depths at which the stages that use a parameter elsewhere do without it."""
        evaluated, reached = np.zeros((2, len(self.pay.curves["DEPTH"])), bool)
        for call in self.calls:
            using = [cell for cell, c in call.step.choices.items() if c and _path(name, c)]
            for interval in Well[Any](call).intervals() if using else ():
                evaluated[interval.rows] = True
                reached[interval.rows] |= interval.zone_lith in using
        return np.asarray(evaluated & ~reached)

    def log(self, name: str) -> Array | None:
        """A numeric curve as the evaluation reads it, if it does."""
        readers = (c for c in self.calls if name in c.curves and not c.step.stage.prepares)
        values = next((call.curves[name] for call in readers), None)
        return None if values is None or values.dtype == object else values

    def cutoffs(self, zone: str | None = None) -> list[Cutoff]:
        """The distinct cut-offs in the rules of pay: those of one zone, or all."""
        cells = self.pay.step.choices
        own = zone if any(cell.zone == zone for cell in cells) else None
        choices = [c for cell, c in cells.items() if c and (zone is None or cell.zone == own)]
        rules = [rule for choice in choices for rule in _rules(choice.resolved.settings).values()]
        return list(dict.fromkeys(cutoff for rule in rules for cutoff in cutoffs_in(rule)))

    def run(self, changes: Changes) -> Realisation:
        """Run pay, and before it every stage that the changes reach. Raises Impossible."""
        now, errors = Realisation({}, {}), dict(changes.curves)
        for call in self.calls:
            if not call.step.stage.prepares:
                for name in errors.keys() & call.curves.keys():
                    now.curves[name] = errors.pop(name)(now.curves.get(name, call.curves[name]))
            curves = {name: now.curves[name] for name in call.curves if name in now.curves}
            tables = {name: now.tables[name] for name in call.tables if name in now.tables}
            varied = _varied(call, changes, changes.cutoff if call is self.pay else None)
            if curves or tables or varied is not call or call is self.pay:
                curves = call.curves | curves
                if call is self.pay:
                    curves |= rerun.without(curves, self._spoiled)
                # Estimates are made again, so that an Rw from the logs follows the m that is drawn.
                _run(replace(varied, curves=curves, tables=call.tables | tables, estimates=()), now)
        return now


def _run(call: Call, now: Realisation) -> None:
    try:
        output = execute(call)
    except InputError as error:
        raise Impossible(f"{call.step.name} cannot use the values drawn") from error
    if output.skipped:
        raise Impossible(f"{call.step.name} has no result with the values drawn")
    now.curves.update(output.curves)
    now.tables.update({name: table for name, (table, _) in output.tables.items()})


def _path(name: str, choice: Choice) -> list[str] | None:
    """Where a parameter is in a stage's settings, if the stage uses it or inherits it."""
    settings, (section, *path) = choice.resolved.settings, name.split(".")
    ours = section == settings.section or path[0] in settings.inherits.get(section, ())
    used = ours and path[0] in choice.parameters and value_at(settings, path) is not None
    return path if used else None


def _varied(call: Call, changes: Changes, cutoff: Callable[[Cutoff], float] | None) -> Call:
    """The call with drawn values; itself if it uses none.

    A number is replaced in the settings, so it counts however the stage reads it. A formula or
    ``auto`` has no value until the stage asks for one, and is changed then.
    """
    choices = dict(call.step.choices)
    late: dict[Any, Change] = {}
    for cell, choice in ((cell, choice) for cell, choice in choices.items() if choice):
        settings = choice.resolved.settings
        for path, change in _reaching(choice, changes.parameters):
            if isinstance(value_at(settings, path), float):
                settings = _changed(settings, path, change)
            else:
                late[cell, ".".join(path)] = change
        if cutoff:
            rules = {key: with_cutoffs(rule, cutoff) for key, rule in _rules(settings).items()}
            settings = settings.model_copy(update=rules)
        if settings is not choice.resolved.settings:
            _check(settings)
            choices[cell] = choice._replace(resolved=choice.resolved._replace(settings=settings))
    if not late and all(choices[cell] is choice for cell, choice in call.step.choices.items()):
        return call

    def adjust(key: str, value: Values, interval: Any) -> Values:
        change = late.get((interval.zone_lith, key))
        return change(value) if change else value

    return replace(call, step=replace(call.step, choices=choices), adjust=adjust)


def _reaching(choice: Choice, changes: Mapping[str, Change]) -> Iterator[tuple[list[str], Change]]:
    own = choice.resolved.settings.section
    for name, change in changes.items():
        path = _path(name, choice)
        # An inherited key follows the other section's draw, unless it has a distribution here.
        if path and (name.startswith(f"{own}.") or ".".join([own, *path]) not in changes):
            yield path, change


def _changed(settings: Section, path: list[str], change: Change) -> Section:
    try:
        return cast(Section, changed_at(settings, path, change))
    except ValidationError:
        raise Impossible(f"{'.'.join(path)} is drawn outside its range") from None


def _rules(settings: Section) -> dict[str, Formula]:
    return {key: value for key, value in settings if isinstance(value, Formula)}


def _check(settings: Section) -> None:
    try:
        settings.check()
    except Conflict as conflict:
        keys = " and ".join(conflict.keys)
        raise Impossible(f"the draw does not fit {keys} of {settings.section}") from None
