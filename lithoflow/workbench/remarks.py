"""What a change of a parameter does not do, or does besides: hidden, unused or implied values."""

import os
from collections.abc import Iterator
from typing import Any, NamedTuple

from lithoflow.engine.rerun_reasons import shown
from lithoflow.engine.steps import Choice, Step
from lithoflow.errors import TableLine, listed
from lithoflow.formats.names import zone_key
from lithoflow.parameters.precedence import ZoneLithology
from lithoflow.parameters.sections import Section, validate
from lithoflow.parameters.values import Auto
from lithoflow.project.jobs import PreparedProject
from lithoflow.workbench.changes import Parameter


class Remark(NamedTuple):
    """Something to know about a pending change."""

    change: Parameter
    kind: str
    """``hidden`` by a stronger value, ``unused`` by any method, ``restated`` or ``implied``."""
    text: str


def remarks_on(
    change: Parameter, model: type[Section], saved: PreparedProject, now: PreparedProject
) -> Iterator[Remark]:
    """The remarks on a change that ``now`` has, and ``saved`` has not."""
    if change.value is None:
        return
    data, unit = {change.key: change.typed(model)}, now.context.depth_unit
    wanted = getattr(validate(model, data, change.section, now.path, 1, unit), change.key)
    earlier = {job.name: job.steps for job in [*saved.wells, saved.field]}
    sharing: dict[tuple[Step, Step | None], list[str]] = {}
    for job in [*now.wells, now.field]:
        if change.well in (None, job.name) and (job.name or change.zone is None):
            for step in (step for step in job.steps if _reads(step, change)):
                old = next((s for s in earlier.get(job.name, ()) if s.name == step.name), None)
                sharing.setdefault((step, old), []).append(job.name or "the field")
    hidden: dict[str, dict[str, None]] = {}
    implied: dict[str, None] = {}
    restated: dict[str, None] = {}
    is_used = False
    for (step, old), wells in sharing.items():
        for cell, choice in _cells(step, change.zone):
            if line := _stronger(choice, change.key, wanted):
                place = _place(line, now)
                names = [f"{well} ({cell})" if str(cell) else well for well in wells]
                hidden.setdefault(place, {}).update(dict.fromkeys(names))
            elif step.stage.settings is model:
                implied |= dict.fromkeys(_implied(change, choice, old, cell))
                if line := _restated(change, choice, old, cell):
                    restated[_place(line, now)] = None
            is_used |= change.key in choice.parameters
    if hidden:
        names = [name for some in hidden.values() for name in some]
        text = f"{change.key} does not change in {listed(list(dict.fromkeys(names)))}, where the "
        text += f"value at {listed(list(hidden))} is stronger. Change or remove that."
        yield Remark(change, "hidden", text)
    elif not is_used:
        yield Remark(change, "unused", f"no method that is in force there uses {change.key}.")
    if restated:
        text = f"the {change.key.removesuffix('_temperature')} at {listed(list(restated))} has no "
        text += (
            "temperature beside it, so it too is now taken at this one, and its meaning changes."
        )
        yield Remark(change, "restated", text)
    yield from (Remark(change, "implied", text) for text in implied)


def _place(line: int, project: PreparedProject) -> str:
    return line.place if isinstance(line, TableLine) else f"{os.path.basename(project.path)}:{line}"


def _earlier(old: Step | None, cell: ZoneLithology) -> Choice | None:
    return (old.choices.get(cell) or old.choices.get(cell._replace(zone=None))) if old else None


def _restated(
    change: Parameter, choice: Choice, old: Step | None, cell: ZoneLithology
) -> int | None:
    """The line of a value at another scope that a new temperature comes to apply to."""
    key, now = change.key.removesuffix("_temperature"), choice.resolved
    if key == change.key or key not in now.lines or not (before := _earlier(old, cell)):
        return None
    is_moved = getattr(before.resolved.settings, change.key) != getattr(now.settings, change.key)
    is_apart = now.origins[key] != now.origins.get(change.key)
    is_given = not isinstance(getattr(now.settings, key), Auto)
    return now.lines[key] if is_moved and is_apart and is_given else None


def _reads(step: Step, change: Parameter) -> bool:
    model = step.stage.settings
    if change.zone is not None and not model.zonal:
        return False
    return model.section == change.section or change.key in model.inherits.get(change.section, ())


def _cells(step: Step, zone: str | None) -> list[tuple[ZoneLithology, Choice]]:
    """A zone that has no cell of its own has the same values as the rest of the well."""
    cells = list(step.choices.items())
    if zone is not None:
        own = [each for each in cells if zone_key(each[0].zone or "") == zone_key(zone)]
        cells = own or [each for each in cells if each[0].zone is None]
    return [(cell, choice) for cell, choice in cells if choice]


def _stronger(choice: Choice, key: str, wanted: Any) -> int | None:
    """The line of the value that holds in place of the one wanted, if another does."""
    settings, lines = choice.resolved.settings, choice.resolved.lines
    value = getattr(settings, key)
    if choice.parameters.keys().isdisjoint([key, *settings.rivals(key)]):
        return None
    if key not in lines:
        return next((lines[rival] for rival in settings.rivals(key) if rival in lines), None)
    is_same = value == wanted or (isinstance(value, Auto) and isinstance(wanted, Auto))
    return None if is_same else lines[key]


def _implied(
    change: Parameter, choice: Choice, old: Step | None, cell: ZoneLithology
) -> Iterator[str]:
    """Defaults that follow from the change, and the temperature at which a value is taken."""
    settings, lines = choice.resolved.settings, choice.resolved.lines
    partner = f"{change.key}_temperature"
    if partner in vars(settings) and isinstance(getattr(settings, change.key), float):
        if (at := getattr(settings, partner)) is None:
            yield f"without {partner}, this is {change.key} in the formation, at every depth."
        elif isinstance(at, float):
            yield f"this is {change.key} at {at:g} degC, which is {partner}."
    if old is None:
        yield f"this turns {change.section} on."
    elif before := _earlier(old, cell):
        for key in settings.defaults().keys() & choice.parameters.keys() - {*lines, partner}:
            value = getattr(settings, key)
            if value != getattr(before.resolved.settings, key) and not isinstance(value, Auto):
                yield f"{key} is not set, and now becomes {shown(choice.parameters[key])}."
