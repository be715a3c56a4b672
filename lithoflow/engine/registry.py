"""Every stage, found by looking through ``lithoflow.tasks``.

The stages that a project adds are known here only while it is read, and never to a cached
function. After that, each step carries its stage.
"""

import importlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from fnmatch import fnmatchcase
from functools import cache
from typing import Any

from lithoflow.engine.code_digest import module_names
from lithoflow.engine.declaration import Stage, TableKind
from lithoflow.errors import ProjectError
from lithoflow.parameters.sections import Section

_added: ContextVar[Sequence[Stage[Any]]] = ContextVar("added", default=())


@cache
def stages() -> dict[str, Stage[Any]]:
    """The built-in stages by name, in order."""
    found = [
        value()
        for module in module_names()
        if module.startswith("lithoflow.tasks.")
        for value in vars(importlib.import_module(module)).values()
        if isinstance(value, type)
        and issubclass(value, Stage)
        and value.__module__ == module
        and "name" in vars(value)
    ]
    return by_name(found)


def by_name(found: Iterable[Stage[Any]]) -> dict[str, Stage[Any]]:
    """Stages by name, in order. Raises ProjectError if two have one name."""
    named: dict[str, Stage[Any]] = {}
    for stage in sorted(found, key=lambda stage: stage.order):
        if stage.name in named:
            first, second = (type(each).__module__ for each in (named[stage.name], stage))
            raise ProjectError(
                f"two stages are called '{stage.name}', in {first} and in {second}. Rename one."
            )
        named[stage.name] = stage
    return named


@contextmanager
def adding(added: Sequence[Stage[Any]]) -> Iterator[None]:
    """While a project is read, count its own stages among ``project_stages``."""
    token = _added.set(added)
    try:
        yield
    finally:
        _added.reset(token)


def project_stages() -> list[Stage[Any]]:
    """The built-in stages, and those of the project that is being read.

    One of the project's takes the place of any section or stage of its name. It may be older.
    """
    if not (added := _added.get()):
        return [*stages().values()]
    own = {stage.name for stage in added}
    replaced = own | {s.settings.section for s in stages().values() if s.name in own}
    return [*(s for s in stages().values() if s.settings.section not in replaced), *added]


def sources_of(curves: Iterable[str]) -> set[str]:
    """Some curves, with all that they are made from if they are the project's own."""
    found = set(curves)
    for _ in _added.get():  # once for each link of the longest possible chain
        found = found.union(*(s.may_read for s in _added.get() if not found.isdisjoint(s.outputs)))
    return found


def sections() -> list[type[Section]]:
    """The parameter models, in the order of their stages."""
    return list(dict.fromkeys(stage.settings for stage in project_stages()))


def field_sections() -> frozenset[str]:
    """The sections that only field-wide stages read."""
    return _field_sections().difference(stage.name for stage in _added.get())


@cache
def _field_sections() -> frozenset[str]:
    of_wells = {s.settings.section for s in stages().values() if not s.field_wide}
    return frozenset(stage.settings.section for stage in stages().values()) - of_wells


def published_tables() -> dict[str, TableKind]:
    """The tables that appear in ``results/``."""
    tables = (item for stage in stages().values() for item in stage.tables.items())
    return {name: kind for name, kind in tables if kind.published}


@cache
def is_computed(name: str) -> bool:
    """Whether a built-in stage computes a curve of this name."""
    declared = (pattern for stage in stages().values() for pattern in stage.outputs)
    return not name.endswith("_IN") and matches(name, declared)


@cache
def is_always_renamed(name: str) -> bool:
    """Whether an input curve of this name is renamed whichever stages are on."""
    owners = (stage for stage in stages().values() if matches(name, stage.outputs))
    return is_computed(name) and any(not stage.claims_curve(name) for stage in owners)


def is_table(name: str) -> bool:
    """Whether ``name`` is that of a table and not of a curve."""
    return name[:1].islower()


def matches(name: str, patterns: Iterable[str]) -> bool:
    """Whether ``name`` is one of ``patterns``, or fits one that has a ``*``."""
    return any(name == p or ("*" in p and fnmatchcase(name, p)) for p in patterns)
