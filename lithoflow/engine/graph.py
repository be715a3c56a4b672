"""The order of steps, from what each reads and writes."""

from collections import ChainMap
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any, NamedTuple

from lithoflow.engine.registry import is_always_renamed, is_table, matches
from lithoflow.engine.steps import Step
from lithoflow.errors import ProjectError

ANY_LOG = "*"
"""In ``writes``: any curve of the input files, whose names are not known beforehand."""

Edges = dict[str, dict[str, str]]
"""For each step, the steps that it follows and one name that it reads from each, if any."""


class _Node(NamedTuple):
    order: int
    name: str
    prepares: bool
    field_wide: bool
    reads: tuple[str, ...]
    writes: tuple[str, ...]
    replays: tuple[str, ...]


@cache
def provides(writes: tuple[str, ...], name: str) -> bool:
    """Whether a step that ``writes`` these names may write ``name``; either can be a pattern."""
    return any(
        not (is_table(name) or is_always_renamed(name))
        if written == ANY_LOG
        else is_table(written) == is_table(name)
        and (matches(name, [written]) or matches(written, [name]))
        for written in writes
    )


def arrange(wells: Sequence[list[Step]], field: list[Step], file: str) -> None:
    """Sort each well's steps and the field's so that inputs come first, and set their levels."""
    _replay_added(wells)
    alike: dict[tuple[_Node, ...], list[list[Step]]] = {}
    for steps in [*wells, field]:
        alike.setdefault(_nodes([*steps, *field]), []).append(steps)
    for nodes, (steps, *_) in alike.items():
        try:
            _order(nodes)
        except CycleError as error:
            raise _cycle(error.args[1], _edges(nodes), [*steps, *field], file) from None
    # Wells whose graphs are alike have the same levels, and all share those of the field.
    of_field = {step.name: 0 for step in field}
    levels = {nodes: ChainMap(of_field, {n.name: 0 for n in nodes}) for nodes in alike}
    for _ in range(len({node.name for nodes in alike for node in nodes}) + 2):
        if not sum(_raise_levels(_order(nodes), _edges(nodes), levels[nodes]) for nodes in alike):
            break
    else:
        names = " and ".join(of_field)
        raise ProjectError(f"{names} depend on each other through different wells.", file)
    at_level = cache(lambda step, level: replace(step, level=level) if level else step)
    for nodes, lists in alike.items():
        order = [(name, levels[nodes][name]) for name in _order(nodes)]
        for steps in lists:
            by_name = {step.name: step for step in steps}
            steps[:] = [at_level(by_name[name], level) for name, level in order if name in by_name]


def edges(steps: Iterable[Step]) -> Edges:
    """What each of ``steps`` follows."""
    return _edges(_nodes(steps))


def upstream(steps: Sequence[Step], field: Sequence[Step]) -> set[str]:
    """The names of a well's steps that field-wide steps depend on."""
    return further_up(edges([*steps, *field]), [step.name for step in field])


def further_up(edges: Edges, names: Iterable[str]) -> set[str]:
    """All that some steps depend on, directly or not."""
    found: set[str] = set()
    waiting = [other for name in names for other in edges[name]]
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting += edges[name]
    return found


def _replay_added(wells: Sequence[list[Step]]) -> None:
    """Have each step that replays others also replay the project's own stages behind it."""
    replaying = cache(lambda step, names: replace(step, also_replays=names) if names else step)
    for steps in wells:
        if added := {step.name for step in steps if step.stage.is_added}:
            follows = edges(steps)
            for place, step in enumerate(steps):
                if step.replays:
                    behind = added & further_up(follows, [step.name])
                    steps[place] = replaying(step, tuple(sorted(behind - {step.name})))


def _nodes(steps: Iterable[Step]) -> tuple[_Node, ...]:
    return _in_order(
        tuple(
            (
                s.stage.order,
                s.name,
                s.stage.prepares,
                s.stage.field_wide,
                s.reads,
                s.writes,
                s.replays,
            )
            for s in steps
        )
    )


@cache
def _in_order(declared: tuple[Any, ...]) -> tuple[_Node, ...]:
    return tuple(sorted(map(_Node._make, set(declared))))


@cache
def _edges(nodes: tuple[_Node, ...]) -> Edges:
    edges: Edges = {}
    for node in nodes:
        edges[node.name] = follows = {}
        for other in nodes:
            earlier = other.prepares and (not node.prepares or other.order < node.order)
            if (earlier and not node.field_wide) or other.name in node.replays:
                follows[other.name] = ""
            if node.prepares and other.prepares and not earlier:
                continue  # it reads the curve as it is before this or a later correction
            # A pattern such as V_* means other stages' curves, not the reader's own.
            reads = [name for name in node.reads if other is not node or "*" not in name]
            if shared := [name for name in reads if provides(other.writes, name)]:
                follows[other.name] = shared[0]
    return edges


@cache
def _order(nodes: tuple[_Node, ...]) -> list[str]:
    sorter = TopologicalSorter(_edges(nodes))
    sorter.prepare()
    places = {node.name: place for place, node in enumerate(nodes)}
    order: list[str] = []
    ready: list[str] = []
    while sorter.is_active():
        ready = sorted([*ready, *sorter.get_ready()], key=places.__getitem__)
        order.append(ready.pop(0))
        sorter.done(order[-1])
    return order


def _raise_levels(order: list[str], edges: Edges, levels: ChainMap[str, int]) -> bool:
    """A field-wide step runs after the wells' steps that it reads, and before its readers."""
    of_field, of_well = levels.maps
    raised = False
    for name in order:
        for other in edges[name]:
            waits = name in of_field and other not in of_field
            level = levels[other] + 1 if waits else levels[other]
            if levels[name] < level:
                (of_field if name in of_field else of_well)[name] = level
                raised = True
    return raised


def _cycle(names: list[str], edges: Edges, steps: Sequence[Step], file: str) -> ProjectError:
    names = names[::-1]
    links = list(pairwise(names))
    lines = [
        line
        for step in steps
        for reader, writer in links
        for choice in step.choices.values()
        if step.name == reader and choice and edges[reader][writer]
        for key, line in choice.resolved.lines.items()
        if edges[reader][writer] in str(choice.parameters.get(key, ""))
    ]
    chain = ", which ".join(
        f"reads {edges[reader][writer]} from {writer}"
        if edges[reader][writer]
        else f"runs after {writer}"
        for reader, writer in links
    )
    cause = f"these stages form a cycle, {' -> '.join(names)}: {names[0]} {chain}."
    prepares = {step.name for step in steps if step.stage.prepares}
    for reader, writer in links:
        if reader in prepares and writer not in prepares and edges[reader][writer].isupper():
            cause += f" {reader} runs before the evaluation, so it can read logs but not results."
            cause += f" Use a log in place of {edges[reader][writer]}."
    return ProjectError(cause, file, max(lines, default=None))
