"""Cutting a run to the depths that are wanted of it, and shifting it to match the others."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from lithoflow.errors import InputError, Level, Note, located
from lithoflow.formats.logs.channels import Floats, Logs
from lithoflow.formats.logs.splicing import depth_of, is_logarithmic
from lithoflow.science.alignment import Shift, find_shift

_REFERENCES = ("GR", "RHOB", "NPHI", "DT", "RT")


@dataclass(frozen=True)
class Placement:
    """Where a file's logs go, in m. ``top`` and ``base`` are depths as the file has them."""

    shift: float | Literal["auto"] = 0.0
    top: float | None = None
    base: float | None = None
    shift_curve: str | None = None
    max_shift: float = 5.0


def place(runs: Sequence[tuple[Logs, Placement]]) -> list[Logs]:
    """The runs, shifted and cut. One whose shift is ``auto`` is matched with those settled."""
    shifts = {n: p.shift for n, (_, p) in enumerate(runs) if p.shift != "auto"}
    settled = {n: _shifted(runs[n][0], float(shift), "as set") for n, shift in shifts.items()}
    for number, (run, placement) in enumerate(runs):
        if number not in settled:
            settled[number] = _matched(run, placement, list(settled.values()))
    # The cut comes last, since the overlap that is cut away is what the runs are matched on.
    placed = [_cut(settled[n], depth_of(run), placement) for n, (run, placement) in enumerate(runs)]
    if not (kept := [run for run in placed if len(depth_of(run))]):
        raise InputError("no depth is between `top` and `base`. Correct them.", runs[0][0].file)
    for run in placed:
        if not len(depth_of(run)):
            kept[0].notes.append(_note("warning", "no depth is between `top` and `base`.", run))
    return kept


def _note(level: Level, text: str, run: Logs) -> Note:
    return Note(level, located(text, run.file))


def _shifted(run: Logs, shift: float, why: str, level: Level = "info") -> Logs:
    if not shift and level == "info":
        return run
    depth, moved = run.curves["DEPTH"], f"shifted by {shift:+.4g} m"
    curves = {
        name: curve._replace(how=f"{curve.how}, {moved}") for name, curve in run.curves.items()
    }
    curves["DEPTH"] = curves["DEPTH"]._replace(values=depth.values + shift)
    return replace(run, curves=curves, notes=[*run.notes, _note(level, f"{moved}, {why}.", run)])


def _matched(run: Logs, placement: Placement, settled: list[Logs]) -> Logs:
    names = [placement.shift_curve.upper()] if placement.shift_curve else _REFERENCES
    doubt = f"no other run of this well has {' or '.join(names)} in common with it"
    for name in names:
        found = [
            (_find(name, run, other, placement.max_shift), other.file)
            for other in settled
            if all(name in r.curves and r.curves[name].values.dtype != object for r in (run, other))
        ]
        if not found:
            continue
        shift, file = max(found, key=lambda pair: (not pair[0].doubt, pair[0].samples))
        if not shift.doubt:
            why = f"to match {name} of {file} (correlation {shift.correlation:.2f})"
            return _shifted(run, shift.value, why, "assumed")
        doubt = f"against {name} of {file}, {shift.doubt}"
    text = f"it was not shifted: {doubt}. Give `shift` a number, or set shift_curve or max_shift."
    return replace(run, notes=[*run.notes, _note("warning", text, run)])


def _find(name: str, run: Logs, reference: Logs, max_shift: float) -> Shift:
    def values(logs: Logs) -> Floats:
        curve = logs.curves[name]
        if is_logarithmic(curve):
            return np.log10(np.where(curve.values > 0, curve.values, np.nan))
        return curve.values

    return find_shift(
        depth_of(run), values(run), depth_of(reference), values(reference), max_shift=max_shift
    )


def _cut(run: Logs, recorded: Floats, placement: Placement) -> Logs:
    if placement.top is None and placement.base is None:
        return run
    top = -np.inf if placement.top is None else placement.top
    base = np.inf if placement.base is None else placement.base
    rows = (recorded >= top - 1e-6) & (recorded <= base + 1e-6)
    return replace(
        run, curves={n: c._replace(values=c.values[rows]) for n, c in run.curves.items()}
    )
