"""The edits stage, which mends curves. Tops are edited where they are placed, in condition."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Well
from lithoflow.errors import counted
from lithoflow.formats.logs.mnemonics import STANDARDS
from lithoflow.formats.logs.recognition import standards_named
from lithoflow.formats.logs.splicing import MAX_GAP
from lithoflow.parameters.document import suggestion
from lithoflow.parameters.formulas import Formula
from lithoflow.science import alignment
from lithoflow.science.arrays import Array, Mask
from lithoflow.tasks.preparation.edits.record import EDITS, REPLACED, doubt_depths, record
from lithoflow.tasks.preparation.edits.settings import (
    INTERPOLATE,
    MISSING,
    EditSettings,
    WrittenEdit,
    limits_of,
    number_for,
    of_curves,
)

_ROUNDING = 1e-6  # m
_LOGARITHMIC = ("ohm.m", "mD")
_NOTABLE_LOSS = 0.1
_DELIVERED = "DPHI_LOG"  # computed from RHOB, and read wherever RHOB is missing


class _Log(NamedTuple):
    values: Array
    replaced: Mask
    """Where the value owes nothing to the tool's reading."""


class Edits(WellStage[EditSettings]):
    """Blanks, fills, shifts and stretches a well's curves, as its edits say."""

    name = "edits"
    order = 15
    settings = EditSettings
    prepares = True
    tables = {"edits": EDITS, "replaced": REPLACED}

    def applies(self, settings: EditSettings) -> bool:
        return bool(of_curves(settings.edits))

    def optional(self, settings: EditSettings) -> Iterable[str]:
        # A curve that it lacked would skip the stage, and leave the logs unmended.
        for edit in of_curves(settings.edits):
            yield from (*edit.curve, *(edit.set.curves if isinstance(edit.set, Formula) else ()))
            yield from (standard for name in edit.curve for standard in standards_named(name))
            if {"RHOB", _DELIVERED} & {*edit.curve}:
                yield from ("RHOB", _DELIVERED)

    def writes(self, settings: EditSettings) -> Iterable[str]:
        names = _edited_curves(settings)
        return [*self.tables, *names, *([_DELIVERED] if "RHOB" in names else [])]

    def compute(self, well: Well[EditSettings]) -> None:
        logs = {name: _Log(well[name], np.zeros(well.size, bool)) for name in well.curves()}
        rows = []
        for edit in of_curves(well.settings.edits):
            _check_curves(well, edit)
            editor = _Editor(well, edit, dict(logs))
            for name in dict.fromkeys(edit.curve):
                old, new = logs[name].values, editor.edited(name)
                changed = (new.values != old) & ~(np.isnan(new.values) & np.isnan(old))
                rows.append(record(well, name, _in_words(edit), edit.reason, changed))
                if not changed.any():
                    doubt_depths(well, edit, f"an edit of {name} changes no sample", rows[-1])
                logs[name] = new
                well.write(name, new.values)
        if _DELIVERED in logs and "RHOB" in logs:
            rows += _match_delivered(well, logs)
        well.write_table("edits", rows)
        places = {name: np.flatnonzero(log.replaced) for name, log in logs.items()}
        names = np.repeat(list(places), [len(each) for each in places.values()])
        well.write_table("replaced", {"CURVE": names, "ROW": np.concatenate([*places.values()])})


def _edited_curves(settings: EditSettings) -> list[str]:
    return [name for edit in settings.edits for name in edit.curve]


def _match_delivered(well: Well[EditSettings], logs: dict[str, _Log]) -> list[dict[str, Any]]:
    """Blank DPHI_LOG where it would bring back a density that an edit removed."""
    density, delivered = logs["RHOB"].values, logs[_DELIVERED].values
    as_read = (delivered == well[_DELIVERED]) | np.isnan(delivered) & np.isnan(well[_DELIVERED])
    edited = _edited_curves(well.settings)
    if "RHOB" not in edited and (hidden := np.sum(~as_read & ~np.isnan(density))):
        text = f"{_DELIVERED} is edited at {counted(hidden, 'depth')} that have RHOB"
        well.note("warning", f"{text}, which the evaluation reads first. Edit RHOB too.")
    spoiled = np.isnan(density) & ~np.isnan(well["RHOB"]) & as_read & ~np.isnan(delivered)
    if not spoiled.any():
        return []
    well.write(_DELIVERED, np.where(spoiled, np.nan, delivered))
    reason = "it was computed from the RHOB that an edit removed"
    return [record(well, _DELIVERED, "made missing", reason, spoiled)]


def _check_curves(well: Well[EditSettings], edit: WrittenEdit) -> None:
    for name in (*edit.curve, *(edit.set.needs if isinstance(edit.set, Formula) else ())):
        if name not in well:
            hint = suggestion(name, [each for each in STANDARDS if each != name])
            if name in edit.curve and (known := [s for s in standards_named(name) if s in well]):
                hint = f" Did you mean '{known[0]}'?"
            elif name == "RHOB" and _DELIVERED in well:
                hint = f" Its density came as a porosity, {_DELIVERED}."
            cause = f"the well has no curve {name}, or it is empty.{hint}"
            raise edit.error(f"{cause} `lithoflow inspect` lists the curves of a file.")
    for name in edit.curve:
        if well[name].dtype == object:
            raise edit.error(f"{name} is text, and only numbers can be edited.")
        read = [] if name in STANDARDS else [s for s in standards_named(name) if s in well]
        if read and not {*read} & {*_edited_curves(well.settings)}:
            text = f"{name} is edited, but the evaluation reads {read[0]}, which is not."
            well.note("warning", f"{text} Add {read[0]} to the edit's curves.")


def _in_words(edit: WrittenEdit) -> str:
    if edit.ties:
        return "tied " + ", ".join(" to ".join(map(edit.length, tie)) for tie in edit.ties)
    if edit.shift is not None:
        done = f"shifted {'up' if edit.shift < 0 else 'down'} {edit.length(abs(edit.shift))}"
    else:
        named = {MISSING: "made missing", INTERPOLATE: "interpolated"}
        done = named.get(str(edit.set), f"set to {edit.set}")
    if edit.top is not None:
        done += f" from {edit.length(edit.top)}"
    if edit.base is not None:
        done += f" {'down ' if edit.top is None else ''}to {edit.length(edit.base)}"
    return done


class _Editor:
    """Makes one edit to the logs, as the edits before it left them."""

    def __init__(self, well: Well[EditSettings], edit: WrittenEdit, logs: dict[str, _Log]) -> None:
        self.well, self.edit, self.logs = well, edit, logs
        self.depth = well["DEPTH"]
        self.rows = self._within(self.depth)
        self.max_gap = max(MAX_GAP, 1.5 * alignment.usual_step(self.depth))

    def edited(self, name: str) -> _Log:
        edit, old = self.edit, self.logs[name]
        if edit.set is None:
            return self._moved(name)
        if isinstance(edit.set, Formula):
            new = self._by_formula(name, edit.set)
        else:
            values = self._filled(name, edit.set)
            new = _Log(values, ~np.isnan(values))
        return _Log(*(np.where(self.rows, *pair) for pair in zip(new, old, strict=True)))

    def _within(self, depth: Array) -> Mask:
        top = -np.inf if self.edit.top is None else self.edit.top
        base = np.inf if self.edit.base is None else self.edit.base
        return (depth >= top - _ROUNDING) & (depth <= base + _ROUNDING)

    def _unit(self, name: str) -> str:
        return self.well.curves()[name].unit

    def _filled(self, name: str, text: str) -> Array:
        if text == MISSING or not self.rows.any():
            return np.full(len(self.depth), np.nan)
        if text == INTERPOLATE:
            return self._interpolated(name)
        try:
            return np.full(len(self.depth), number_for(name, self._unit(name), text))
        except ValueError as error:
            raise self.edit.error(f"for {name}, {error}") from None

    def _interpolated(self, name: str) -> Array:
        """A straight line, on the log's usual scale, between the readings on either side."""
        values, inside = self.logs[name].values, np.flatnonzero(self.rows)[[0, -1]]
        known = np.flatnonzero(~np.isnan(values) & ~self.rows)
        if not 0 < (below := int(np.searchsorted(known, inside[0]))) < len(known):
            side = "below" if below else "above"
            raise self.edit.error(f"{name} has no reading {side} the interval to interpolate from.")
        ends = known[below - 1 : below + 1]
        depth, values = self.depth[ends], values[ends]
        if np.abs(depth - self.depth[inside]).max() > self.max_gap:
            where = " and ".join(map(self.edit.length, depth))
            text = f"{name} is interpolated between its readings at {where}, as it has none nearer."
            self.well.note("warning", text)
        if self._unit(name) in _LOGARITHMIC and values.min() > 0:
            return np.asarray(np.exp(np.interp(self.depth, depth, np.log(values))))
        return np.asarray(np.interp(self.depth, depth, values))

    def _by_formula(self, name: str, formula: Formula) -> _Log:
        curves = {curve: log.values for curve, log in self.logs.items()}
        old, blank = self.logs[name], np.full(len(self.depth), np.nan)
        try:
            values = formula.evaluate(lambda curve: curves.get(curve, blank))
            without = formula.evaluate(lambda curve: (curves | {name: blank}).get(curve, blank))
        except ValueError as error:
            raise self.edit.error(str(error)) from None
        low, high = limits_of(name)
        faults = {
            "has no value": np.isnan(values) & ~np.isnan(old.values),
            f"is outside {low:g} to {high:g}": ((values < low) | (values > high))
            & (values != old.values),
        }
        for fault, rows in faults.items():
            if count := int(np.sum(rows & self.rows)):
                text = f"{name} is set to {formula}, which {fault} at {counted(count, 'depth')}."
                self.well.note("warning", text)
        return _Log(values, (values == without) | old.replaced)

    def _moved(self, name: str) -> _Log:
        """Each depth takes the value from where its rock was recorded."""
        depth, old, shift = self.depth, self.logs[name], self.edit.shift
        if self.edit.ties:
            recorded, true = np.array(self.edit.ties).T
            source = depth - np.interp(depth, true, true - recorded)
            if recorded[0] > depth[-1] or recorded[-1] < depth[0]:
                raise self.edit.error("all its ties are outside the logs. Check their depths.")
        else:
            source = depth - (shift or 0)
        is_logarithmic = self._unit(name) in _LOGARITHMIC
        values = alignment.resample(
            depth, old.values, source, max_gap=self.max_gap, logarithmic=is_logarithmic
        )
        nearest, readings = alignment.nearest(depth, source), old.values[~np.isnan(old.values)]
        if name not in STANDARDS and np.all(readings % 1 == 0):  # codes, with nothing between two
            values = np.where(np.isnan(values), np.nan, old.values[nearest])
        arrived = self._within(source) & self.rows.any()
        values = np.where(arrived, values, np.where(self.rows, np.nan, old.values))
        moved = np.count_nonzero(self.rows & ~np.isnan(old.values))
        lost = moved - np.count_nonzero(arrived & ~np.isnan(values))
        if lost > max(_NOTABLE_LOSS * moved, 1):  # a move by part of a step can cost one
            text = f"{name} loses {lost:,} of its {moved:,} readings by being moved"
            self.well.note("warning", f"{text}: they pass the end of the logs, or lie beside gaps.")
        return _Log(values, np.where(arrived, old.replaced[nearest], old.replaced))
