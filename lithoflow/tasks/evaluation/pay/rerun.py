"""The stages behind pay, run again in memory on other logs or other estimates."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from lithoflow.engine.execution import execute
from lithoflow.engine.graph import provides
from lithoflow.engine.workspace import Call
from lithoflow.science.arrays import Mask
from lithoflow.storage.columns import Table
from lithoflow.storage.store import Estimated
from lithoflow.tasks.preparation.screening import REJECTED


def leading_to(calls: Sequence[Call], names: Collection[str]) -> list[Call]:
    """Those of ``calls`` that some curves depend on."""
    wanted, found = set(names), []
    for call in reversed(calls):
        if any(provides(call.step.writes, name) for name in wanted):
            found.append(call)
            wanted.update(call.curves)
    return found[::-1]


def rerun(calls: Sequence[Call], logs: Table, estimates: Sequence[Sequence[Estimated]]) -> Table:
    """``logs``, and the curves of every call that they or its ``estimates`` change."""
    changed = dict(logs)
    for call, own in zip(calls, estimates, strict=True):
        curves = {
            name: changed[name]
            for name, values in call.curves.items()
            if name in changed and changed[name].tobytes() != values.tobytes()
        }
        if curves or own != call.estimates:
            changed |= execute(replace(call, curves=call.curves | curves, estimates=own)).curves
    return changed


def resting_on_rejected(calls: Sequence[Call], read: Table) -> dict[str, Mask]:
    """For the curves that pay reads, where each rests on a reading that screening rejected."""
    rejected = {log: read[name] > 0 for log, name in REJECTED.items() if name in read}
    rejected = {log: rows for log, rows in rejected.items() if rows.any()}
    return resting_on(calls, read, rejected) if rejected else {}


def resting_on(calls: Sequence[Call], read: Table, readings: dict[str, Mask]) -> dict[str, Mask]:
    """For each curve of ``read``, where it rests on some readings of some logs.

    That is wherever it changes without those readings. So no method has to say which logs it
    uses, and a sonic porosity stands in a washout.
    """
    known = {name: values for call in calls for name, values in call.curves.items()} | read
    logs = {
        log: np.where(rows, np.nan, known[log]) for log, rows in readings.items() if log in known
    }
    changed = rerun(calls, logs, [call.estimates for call in calls])
    anywhere = np.logical_or.reduce(list(readings.values()))
    found = {
        name: anywhere & ~np.isnan(values) & ~np.isclose(changed[name], values, 1e-6, 1e-9)
        for name, values in read.items()
        if name in changed and values.dtype != object
    }
    return {name: rows for name, rows in found.items() if rows.any()}


def without(curves: Table, spoiled: dict[str, Mask]) -> Table:
    """The curves that ``spoiled`` names, missing at its depths."""
    return {name: np.where(rows, np.nan, curves[name]) for name, rows in spoiled.items()}
