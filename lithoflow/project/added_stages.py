"""Finding the stages that a project adds, before its parameters can be checked."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from lithoflow.engine.added_stages import AddedStage, FormulaCurve, FunctionStage
from lithoflow.engine.declaration import RESERVED
from lithoflow.engine.registry import is_always_renamed, sections
from lithoflow.engine.steps import Step
from lithoflow.errors import ProjectError
from lithoflow.formats.logs.mnemonics import STANDARDS
from lithoflow.parameters import formulas
from lithoflow.parameters.curves import CURVES, section_of, with_curves_apart
from lithoflow.parameters.document import Block
from lithoflow.storage.columns import TEXT, Column
from lithoflow.storage.store import PUBLISH
from lithoflow.storage.watched import Watched

_OWN_WORDS = (PUBLISH, CURVES, "lithologies", "well", "depth_unit")
_OWN_CURVES = ("DEPTH", "DEPT", "WELL", "STALE", "AND", "OR", "NOT", "IN", "AUTO")


def added_stages(document: Block, file: str, folder: Watched) -> list[AddedStage]:
    """A project's functions and curves by formula. This runs its code. Raises ProjectError."""
    layers = [with_curves_apart(layer, file) for layer in _layers(document)]
    found: list[AddedStage] = [*_curves(layers, file)]
    known = {model.section for model in [*sections(), *(stage.settings for stage in found)]}
    unknown = {name for layer in layers for name in layer} - known
    if unknown or document.get("stages") is not None:
        from lithoflow.project.user_stages import user_stages

        found += user_stages(document, file, folder, unknown)
    _check_names(found)
    for stage in found:
        stage.may_read = frozenset(_may_read(stage, layers))
        # Stored messages hold no path.
        stage.file = os.path.basename(file) if stage.file == file else stage.file
    return found


def check_curves_apart(added: Sequence[AddedStage], wells: Iterable[Sequence[Step]]) -> None:
    """Refuse a project's curve where a built-in stage that computes one of that name is on."""
    own = {name: stage for stage in added for name in stage.outputs}
    for step in {step for steps in wells for step in steps} if own else ():
        for name in () if step.stage.is_added else sorted(own.keys() & step.writes):
            cause = f"the stage {step.name} also computes {name}. Choose another name."
            raise ProjectError(cause, own[name].file, own[name].line)


def _layers(document: Block) -> Iterator[Block]:
    """Every block of sections. One of the wrong shape is passed over, and refused later."""

    def blocks(parent: Block, key: str) -> list[Block]:
        named: Any = parent.get(key)
        values = named.values() if isinstance(named, Block) else ()
        return [value for value in values if isinstance(value, Block)]

    for scope in [document, *blocks(document, "wells")]:
        if isinstance(scope.get("parameters"), Block):
            yield scope["parameters"]
        yield from (zones := blocks(scope, "zones"))
        for parent in [scope, *zones]:
            yield from blocks(parent, "lithologies")


def _curves(layers: Sequence[Block], file: str) -> Iterator[FormulaCurve]:
    prefix = section_of("")
    entries: dict[str, list[tuple[Block, int]]] = {}
    for layer in layers:
        for section, entry in layer.items():
            if section.startswith(prefix) and isinstance(entry, Block):
                entries.setdefault(section, []).append((entry, layer.lines[section]))
    for section, given in entries.items():
        curve, labels = section.removeprefix(prefix), dict[str, str]()
        for key in Column._fields:
            for entry, line in given:
                text = entry.get(key)
                if isinstance(text, str) and labels.setdefault(key, text) != text:
                    cause = f"{curve} already has the {key} '{labels[key]}', and can have only one."
                    raise ProjectError(cause, file, line)
        column = Column(labels.get("unit", ""), labels.get("description", ""))
        yield FormulaCurve(curve, column, file, given[0][1])


def _may_read(stage: AddedStage, layers: Sequence[Block]) -> Iterator[str]:
    yield from stage.curves if isinstance(stage, FunctionStage) else ()
    entries = [entry for layer in layers if isinstance(entry := layer.get(stage.section), Block)]
    keys = [key.name for key in stage.keys if key.kind in ("number", "formula")]
    for text in {str(entry[key]) for entry in entries for key in keys if key in entry}:
        with suppress(ValueError):  # it is refused later, with its line
            yield from formulas.parse(text).curves


def _check_names(added: Sequence[AddedStage]) -> None:
    """Refuse a stage, section or curve whose name is taken."""
    owners = dict.fromkeys([*RESERVED, *_OWN_WORDS], "lithoflow")
    for stage in added:
        # A stage's name is also that of a folder, in which case may not count.
        for name in [stage.name.lower(), *stage.outputs]:
            kind = "curve" if name in stage.outputs else "stage or section"
            if name in {*owners, *STANDARDS, *_OWN_CURVES} or is_always_renamed(name):
                cause = f"{owners.get(name, 'lithoflow')} already has a {kind} called {name}."
                raise ProjectError(f"{cause} Choose another name.", stage.file, stage.line)
            owners[name] = f"{os.path.basename(stage.file)}:{stage.line}"
        for name, column in stage.outputs.items():
            if not re.fullmatch(r"[A-Z][A-Z0-9_]{0,63}", name) or name.endswith(("_IN", "_RAW")):
                cause = f"'{name}' cannot name a curve. Use capitals, digits and _, "
                cause += "start with a letter, and do not end in _IN or _RAW."
                raise ProjectError(cause, stage.file, stage.line)
            if column.unit == TEXT:
                raise ProjectError(f"{name} must hold numbers, not text.", stage.file, stage.line)
