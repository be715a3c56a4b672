"""The stages of many wells as one graph, for Prefect and as a Mermaid diagram."""

from collections import Counter
from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from lithoflow.engine import graph
from lithoflow.engine.status import StageReport
from lithoflow.project.jobs import PUBLISH, Job

Upstream = dict[str, list[str]]
"""For each stage, those that it follows. A stage comes after all of them."""

_STYLES = {
    "stale": "fill:#fde7b0,stroke:#a86b00,color:#000",
    "cached": "fill:#d5efd9,stroke:#2e7d3b,color:#000",
    "skipped": "fill:#eee,stroke:#888,color:#555",
}


def sequence(job: Job) -> list[str]:
    """A job's stages in order. One that cannot start has the stage at fault first."""
    names = [step.name for step in job.steps]
    return [job.problem[0], *names] if job.problem and job.problem[0] not in names else names


def common_order(jobs: Iterable[Job]) -> list[str] | None:
    """One order of stages that suits every job; None if formulas lead two jobs opposite ways."""
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for names in dict.fromkeys(tuple(sequence(job)) for job in jobs):
        for name in names:
            sorter.add(name)
        for first, second in pairwise(names):
            sorter.add(second, first)
    try:
        return list(sorter.static_order())
    except CycleError:
        return None


def upstream(jobs: Iterable[Job], field: Job) -> Upstream:
    """The stages that each stage reads from, in any of ``jobs`` or in the field."""
    found: dict[str, dict[str, None]] = {}
    alike = {tuple((s.name, s.reads, s.writes, s.replays) for s in job.steps): job for job in jobs}
    for job in [*alike.values(), field]:
        edges = graph.edges([*job.steps, *field.steps])
        preparing = {step.name for step in job.steps if step.stage.prepares}
        for name, follows in edges.items():
            # Nearly every stage reads the prepared logs, and so many arrows would hide the rest.
            implied = preparing & graph.further_up(edges, follows)
            kept = [other for other in follows if other not in implied]
            found.setdefault(name, {}).update(dict.fromkeys(kept))
    return {name: list(follows) for name, follows in found.items()}


def last_stages(edges: Upstream, names: Sequence[str]) -> list[str]:
    """Those of ``names`` that none of the others follows."""
    followed = {other for name in names for other in edges.get(name, ())}
    return [name for name in names if name not in followed]


def mermaid(wells: Sequence[Job], field: Job, reports: Sequence[StageReport]) -> str:
    """A plan's graph, with the number of wells in which each stage would run."""
    counts: dict[str, Counter[str]] = {}
    for report in reports:
        counts.setdefault(report.stage, Counter())[report.status] += 1
    chosen = {report.well for report in reports}
    edges = upstream([job for job in wells if job.name in chosen], field)
    field_wide = {step.name for step in field.steps}
    lines = ["flowchart LR"]
    for stage, count in counts.items():
        statuses = [status for status in _STYLES if count[status]]
        label = ", ".join(f"{count[status]:,} {status}" for status in statuses)
        label = f"field, {statuses[0]}" if stage in field_wide else label
        lines.append(f'    {stage}["{stage}<br/>{label}"]:::{statuses[0]}')
    edges[PUBLISH] = last_stages(edges, list(counts))
    lines += [
        f"    {other} --> {stage}"
        for stage in [*counts, PUBLISH]
        for other in edges.get(stage, ())
        if other in counts
    ]
    lines += [f"    classDef {status} {style}" for status, style in _STYLES.items()]
    return "\n".join(lines)
