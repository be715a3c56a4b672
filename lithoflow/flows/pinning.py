"""``pin``: write the estimates to a table, point the project at it, and check the results."""

import os
from dataclasses import dataclass, field
from datetime import date
from itertools import count
from pathlib import Path

import numpy as np

from lithoflow.engine.registry import adding
from lithoflow.errors import InputError, ProjectError, listed
from lithoflow.flows.api import Observer, Project, run_prepared
from lithoflow.formats.tables.writer import to_csv
from lithoflow.parameters.editing import decoded, with_item
from lithoflow.project.jobs import PreparedProject, prepare
from lithoflow.results.pins import Pins, pins_of
from lithoflow.runner.scheduler import Request
from lithoflow.storage import disk
from lithoflow.storage.columns import from_parquet

_FIGURES = ("NET", "PAY", "HC_COLUMN", "PHIE", "SW", "VSH", "PERM")
_CURVES = ("VSH", "PHIT", "PHIE", "SW", "PERM")
_ONLY_FOR_ESTIMATES = ("field_rock", "field_water")

Figures = dict[tuple[str, ...], list[float]]
"""Numbers that must not change, under a well's name and what they are of."""


@dataclass
class Pinned:
    """What ``pin`` did. There is no table if there was nothing to pin."""

    pins: Pins
    table: Path | None = None
    moved: list[str] = field(default_factory=list)
    """The wells whose figures are not what they were."""
    fits: list[str] = field(default_factory=list)
    """The field-wide stages on which wells still depend."""


def pin(project: Project, observer: Observer) -> Pinned:
    """Bring a project up to date, pin its estimates, and run it again. Raises InputError."""
    before = _up_to_date(project, observer)
    with adding(before.added):
        figures, pins = _figures(before), pins_of(before)
    if not pins.count:
        return Pinned(pins)
    file = Path(os.path.realpath(before.path))
    names = (f"pinned{f'-{number}' if number > 1 else ''}.csv" for number in count(1))
    folder = Path(before.path).parent
    table = next(folder / name for name in names if not os.path.lexists(folder / name))
    original = file.read_bytes()
    edited = _pointing_at(table.name, original, before.path)
    if prepare(project).digest != before.digest:
        raise ProjectError("it changed while the estimates were being made. Pin again.", str(file))
    disk.write(str(table), to_csv(pins.rows(date.today().isoformat())))
    disk.rewrite(str(file), edited)
    try:
        after = _up_to_date(project, observer)
    except InputError as error:
        disk.rewrite(str(file), original)
        table.unlink()
        cause = f"Nothing was pinned, as the project would then be refused: {error}"
        raise ProjectError(cause) from None
    now = _figures(after)
    moved = (key for key in {**figures, **now} if not _are_same(figures.get(key), now.get(key)))
    read = {name for job in after.wells for step in job.steps for name in step.reads}
    fits = [step.name for step in after.field.steps if read.intersection(step.writes)]
    fits = [name for name in fits if name not in _ONLY_FOR_ESTIMATES]
    return Pinned(pins, table, list(dict.fromkeys(well for well, *_ in moved)), fits)


def _up_to_date(project: Project, observer: Observer) -> PreparedProject:
    prepared = prepare(project)
    run = run_prepared(prepared, Request(), direct=True, observer=observer)
    if failed := list(dict.fromkeys(report.well or "the field" for report in run.failed)):
        first = run.failed[0]
        raise InputError(
            f"{listed(failed)} failed ({first.stage}: {first.reason}) Estimates that leave out a "
            "well are not pinned. Mend it, or take it out of the project."
        )
    return prepared


def _pointing_at(table: str, data: bytes, file: str) -> bytes:
    """The project file with one more table, in its own encoding."""
    text, encoding = decoded(data, file)
    return encoding.encode(with_item(text, "parameter_tables", table, file))


def _figures(prepared: PreparedProject) -> Figures:
    """The zones' figures, and sums of the curves for the rock that is not net."""
    results, figures = prepared.context.results, Figures()
    if results.exists("summary.parquet"):
        summary = from_parquet(results.read("summary.parquet"))[0]
        rows = zip(*(summary[name].tolist() for name in ("WELL", "ZONE", *_FIGURES)), strict=True)
        figures |= {(well, zone): numbers for well, zone, *numbers in rows}
    for job in prepared.wells:
        if job.curves_file and results.exists(job.curves_file):
            curves = from_parquet(results.read(job.curves_file))[0]
            figures[(str(job.name),)] = [float(np.nansum(curves.get(n, 0.0))) for n in _CURVES]
    return figures


def _are_same(before: list[float] | None, after: list[float] | None) -> bool:
    return bool(before and after and np.allclose(before, after, 1e-9, 1e-9, equal_nan=True))
