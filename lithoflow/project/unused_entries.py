"""Warnings on what the user wrote and nothing uses, which is often a slip."""

import os
from collections.abc import Iterator, Sequence
from typing import Any

from lithoflow.engine.steps import ParameterResolver, Step
from lithoflow.errors import ProjectError, located
from lithoflow.formats.names import zone_key
from lithoflow.parameters.document import suggestion
from lithoflow.parameters.precedence import OUTSIDE_ZONES
from lithoflow.parameters.project import Project
from lithoflow.parameters.zone_groups import is_member
from lithoflow.project.discovery import FoundWell
from lithoflow.storage.publication import Message

Found = Iterator[tuple[int, str]]
"""Lines, each with what to say of it."""


def unused_entries(
    project: Project, wells: Sequence[FoundWell], steps: Sequence[Step], resolver: ParameterResolver
) -> list[Message]:
    """The warnings on lithologies, keys and zones. Raises ProjectError for a zone in two groups."""
    unused = [
        (line, f"{key} has no effect with the method and options in force.")
        for line, key in resolver.unused()
    ]
    unused += [
        (line, f"{key} has no effect where {table} pins it. Clear it there.")
        for key, line, table in resolver.hidden()
    ]
    zones = list(dict.fromkeys(zone for well in wells for zone in well.zones))
    of_zones = [*_zones(project, zones, resolver), *_groups(project, zones)]
    if not any(well.problem for well in wells):  # one whose tops cannot be read may have any zone
        unused += of_zones
    file = os.path.basename(project.file)
    found = [*_lithologies(project, wells, steps), *sorted(unused)]
    texts = dict.fromkeys(located(text, file, line) for line, text in found)
    return [Message(None, None, "warning", text) for text in texts]


def _zones(project: Project, zones: Sequence[str], resolver: ParameterResolver) -> Found:
    parts = [*project.parts(zones), OUTSIDE_ZONES]
    scopes = project.scope.zones.items()
    for line, name, known, effect in (
        *((s.layer.line, name, parts, "its parameters are not used") for name, s in scopes),
        *((line, name, zones, "no depth is in it") for line, name in resolver.quoted_zones()),
    ):
        if zone_key(name) not in map(zone_key, known):
            yield line, f"no well has a zone '{name}', so {effect}.{suggestion(name, zones)}"


def _groups(project: Project, zones: Sequence[str]) -> Found:
    if not project.groups.members:
        return
    line = (project.scope.layer.sections[project.groups.section] or {})["members"].line
    for zone in zones:
        if len(groups := project.groups.of(zone)) > 1:
            cause = f"zone {zone} is in the groups {' and '.join(groups)}, and can be in only one."
            raise ProjectError(cause, project.file, line)
    for group, members in project.groups.members.items():
        for name in (name for name in members if not any(is_member(z, name) for z in zones)):
            hint = suggestion(name, zones)
            yield line, f"no well has a zone '{name}' for the group {group}.{hint}"


def _lithologies(project: Project, wells: Sequence[FoundWell], steps: Sequence[Step]) -> Found:
    choices = (c for step in steps if step.name == "lithology" for c in step.choices.values())
    settings: list[Any] = [choice.resolved.settings for choice in choices if choice]
    if any(each.classes for each in settings):
        return  # their names are not known until the logs are read
    known = list(dict.fromkeys(name for each in settings for name in each.lithologies()))
    scopes = [project.scope, *(well.scope for well in wells)]
    scopes += [zone for scope in scopes for zone in scope.zones.values()]
    named = {(layer.line, name) for scope in scopes for name, layer in scope.lithologies.items()}
    for line, name in sorted(named):
        if name not in known:
            hint = suggestion(name, known) or " Give it a rule in the section lithology."
            text = f"no rule gives the lithology '{name}', so its parameters are not used.{hint}"
            yield line, text
