"""What a finished walk has to show: its products, parameters and messages."""

from collections.abc import Iterator
from functools import lru_cache

from lithoflow.engine.rerun_reasons import shown
from lithoflow.engine.steps import Step
from lithoflow.parameters.files import File
from lithoflow.parameters.values import Auto
from lithoflow.runner.walk import Done, Walk
from lithoflow.storage.publication import Message, Origin, Parameter, Publication
from lithoflow.storage.versions import NOT_RECORDED, merged


def publication_of(walk: Walk, earlier: Publication | None) -> Publication:
    """The results of a walk. If it did not finish, the earlier ones stay, marked as stale."""
    name = walk.job.name
    unfinished = [
        Message(name, r.stage, "error", r.reason)
        for r in walk.reports.values()
        if r.status == "failed"
    ]
    if walk.open and not unfinished:
        cause = next(iter(walk.open.values()))
        text = f"the results are not up to date: {cause.stage} "
        text += "failed." if cause.failed else "has yet to run."
        unfinished = [Message(name, None, "warning", text)]
    if unfinished:
        messages = [list(message) for message in [*unfinished, *walk.job.messages]]
        if earlier and earlier["products"]:
            return {**earlier, "status": "stale", "messages": messages}
        return Publication(
            well=name, status="none", products=[], origins=[], parameters=[], messages=messages
        )
    own = {n: p for n, p in walk.names.products.items() if n not in walk.assignment.given}
    return Publication(
        well=name,
        status="current",
        products=[[name, *product] for name, product in own.items()],
        origins=[_origin(walk, done) for done in walk.done.values()],
        parameters=[list(row) for done in walk.done.values() for row in _parameters(done)],
        messages=[list(message) for message in _messages(walk)],
        versions=merged(done.manifest.get("versions", NOT_RECORDED) for done in walk.done.values()),
    )


def _origin(walk: Walk, done: Done) -> Origin:
    return Origin(
        stage=done.step.name,
        key=done.key,
        reads={name: product.stage for name, product in done.inputs.items()},
        files=[file.file for file in done.step.files],
        sources={n: walk.named(done.step, text) for n, text in done.manifest["sources"].items()},
    )


def _parameters(done: Done) -> Iterator[Parameter]:
    estimates = {(e["key"], e["scope"]): e for e in done.manifest["estimates"]}
    for row, scope in _in_force(done.step):
        if scope is None:
            yield row
            continue
        key = row.parameter
        rocks = [e for e in estimates.values() if e["key"] == key and "rock" in e]
        for estimate in rocks or filter(None, [estimates.get((key, scope))]):
            if rocks:  # each once, however many cells share it
                del estimates[key, estimate["scope"]]
                row = row._replace(zone=estimate["rock"][0], lithology=estimate["rock"][1])
            yield row._replace(
                value=None if estimate["value"] is None else shown(estimate["value"]),
                origin="estimated",
                samples=estimate["samples"],
                doubt=estimate["doubt"],
                low=estimate["low"],
                high=estimate["high"],
                source=estimate["source"],
            )


@lru_cache(maxsize=64)  # most wells share their steps
def _in_force(step: Step) -> list[tuple[Parameter, str | None]]:
    """A step's parameters, each with its scope if it is ``auto``."""
    rows = []
    for cell, choice in step.choices.items():
        if choice is None:
            continue
        settings = choice.resolved.settings
        cells = choice.resolved.cells
        inputs = {*settings.well_keys.values(), *settings.field_keys.values()}
        for key, value in choice.parameters.items():
            quantity = settings.quantity(key)
            if value in (None, [], {}) or (key in inputs and quantity is None):
                continue
            unit = quantity.held_unit if quantity else ""
            origin = choice.resolved.origins.get(key, "default")
            if isinstance(file := getattr(settings, key), File):
                value = file.file
            place = (step.name, settings.section, *cell)
            row = Parameter(
                *place, key, shown(value), unit, origin, None, None, source=cells.get(key)
            )
            rows.append((row, value if isinstance(getattr(settings, key), Auto) else None))
    return rows


def _messages(walk: Walk) -> Iterator[Message]:
    yield from walk.job.messages
    for stage, report in walk.reports.items():
        if report.status == "skipped":
            yield Message(report.well, stage, "skipped", report.reason)
        if done := walk.done.get(stage):
            for level, text, code, at_stake in done.manifest["notes"]:
                yield Message(
                    report.well, stage, level, walk.named(done.step, text), code, at_stake
                )
