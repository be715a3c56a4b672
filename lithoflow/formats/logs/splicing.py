"""Several runs of one well on one depth grid: each sample from the first run that has it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lithoflow.errors import InputError, Level, Note, counted, listed, located
from lithoflow.formats.logs.channels import Curve, Floats, Header, Logs, Pass, setting
from lithoflow.formats.logs.mnemonics import READINGS, STANDARDS, is_uncalibrated
from lithoflow.formats.logs.scales import rescaled
from lithoflow.formats.logs.unit_detection import impossible
from lithoflow.formats.names import is_identifier, well_key
from lithoflow.formats.units import convert, converts, spelling
from lithoflow.science import alignment

MAX_GAP = 1.0  # m
MAX_DEPTHS = 5_000_000
_MOST_LEVELS = 50
_FEWEST_SHARED = 20
_MOST_NAMES = 8


@dataclass(frozen=True)
class Grid:
    """The depths on which runs are spliced, in m. Without a step, they are the first run's."""

    step: float | None = None
    max_gap: float = MAX_GAP


def splice(runs: Sequence[Logs], grid: Grid) -> Logs:
    """One set of logs from runs in order of priority. A lone run is returned as it is."""
    first = runs[0]
    if len(runs) == 1 and grid.step is None:
        return first
    spliced = _Splice(first, _depths(runs, grid), grid)
    usual = [spliced.add(run, fallbacks=False) for run in runs]
    header: Header = {}
    for run, used in zip(runs, usual, strict=True):
        spliced.report(run, used + spliced.add(run, fallbacks=True))
        header |= {k: entry for k, entry in run.header.items() if not header.get(k, ("",))[0]}
    order = ["DEPTH", *(name for name in STANDARDS if name in spliced.curves)]
    return Logs(
        next((run.well for run in runs if run.well), ""),
        tuple(dict.fromkeys(alias for run in runs for alias in run.aliases)),
        {name: spliced.curves[name] for name in (*order, *spliced.curves)},
        header,
        [*dict.fromkeys(note for run in runs for note in run.notes), *spliced.notes],
        runs=tuple(Pass(depth_of(run)[0], depth_of(run)[-1], run.header) for run in runs),
    )


def depth_of(run: Logs) -> Floats:
    """A run's depths."""
    return run.curves["DEPTH"].values


def is_logarithmic(curve: Curve) -> bool:
    """Whether a curve is a resistivity, a conductivity or a permeability."""
    return converts(curve.unit, "ohm.m") or spelling(curve.unit) == "md"


def _depths(runs: Sequence[Logs], grid: Grid) -> Floats:
    """Multiples of the step; or the first run's depths, carried on wherever it has none."""
    top = min(depth_of(run)[0] for run in runs)
    base = max(depth_of(run)[-1] for run in runs)
    step = grid.step or next(filter(None, (alignment.usual_step(depth_of(r)) for r in runs)), 0.0)
    if not step:
        return np.unique([depth_of(run)[0] for run in runs])
    if (base - top) / step > MAX_DEPTHS:
        raise InputError(
            f"{top:g} to {base:g} m in steps of {step:g} m is above the limit of {MAX_DEPTHS:,} "
            f"depths; {setting('step', '0.1524 m')}.",
            runs[0].file,
        )

    def steps(distance: float) -> Floats:
        return step * np.arange(1, int(distance / step + 0.05) + 1, dtype=np.float64)

    if grid.step:
        start = np.ceil(top / step - 0.05) * step
        return np.asarray(np.round(start + np.append(0, steps(base - start)), 9))
    own = depth_of(runs[0])
    counts = np.rint(np.diff(own) / step).astype(int)
    gaps = [
        np.linspace(own[i], own[i + 1], counts[i] + 1)[1:-1] for i in np.flatnonzero(counts > 1)
    ]
    ends = own[0] - steps(own[0] - top), own[-1] + steps(base - own[-1])
    return np.sort(np.concatenate([own, *gaps, *ends]))


class _Splice:
    """The curves so far, and what the user should know of how they came about."""

    def __init__(self, first: Logs, depth: Floats, grid: Grid) -> None:
        self.first, self.depth, self.grid = first, depth, grid
        how = f"in steps of {grid.step:g} m" if grid.step else f"on the grid of {first.file}"
        self.curves = {"DEPTH": first.curves["DEPTH"]._replace(values=depth, how=how)}
        self.notes: list[Note] = []
        self._step = alignment.usual_step(depth)
        self._filled: set[str] = set()

    def add(self, run: Logs, *, fallbacks: bool) -> list[str]:
        """Fill what is still missing from a run, and name the curves that gained by it."""
        used, rows = [], self._rows_near(depth_of(run))
        for name, curve in run.curves.items():
            if name != "DEPTH" and curve.is_fallback == fallbacks:
                sound = self._without_impossible(name, curve, run)
                values = self._resampled(name, sound, depth_of(run), self.depth[rows])
                placed = curve._replace(values=values, how=f"{run.file}, {curve.how}")
                used += self._merge(name, placed, rows, run)
        return used

    def report(self, run: Logs, used: list[str]) -> None:
        """Say what a run gave."""
        if run is not self.first:
            given = f"gives {listed(used, _MOST_NAMES)}" if used else "adds nothing"
            self._note("info", f"spliced after {self.first.file}, it {given}.", run)
            self._compare_wells(run)
        own, step = alignment.usual_step(depth_of(run)), self._step
        if used and not self.grid.step and 0 < own < step / 2.5:
            text = f"its step of {own:.4g} m was thinned to {step:.4g} m. To keep the detail, "
            self._note("warning", f"{text}{setting('step', f'{own:.4g} m')}.", run)
        elif used and own > self.grid.max_gap:
            text = f"its step of {own:.4g} m is above max_gap, so nothing was interpolated."
            self._note("warning", text, run)

    def _rows_near(self, depth: Floats) -> slice:
        """The part of the grid that a run can reach, so that many short runs cost little."""
        top, base = np.searchsorted(self.depth, [depth[0], depth[-1]])
        margin = 2 + int(self.grid.max_gap / self._step) if self._step else len(self.depth)
        return slice(max(top - margin, 0), base + margin)

    def _without_impossible(self, name: str, curve: Curve, run: Logs) -> Curve:
        """Such a sample is no better than a hole, and interpolation could make it look real."""
        if name not in READINGS or (run is self.first and not self.grid.step):
            return curve
        if count := (wrong := impossible(name, curve.values)).sum():
            self._note("info", f"left out {counted(count, 'impossible sample')} of {name}.", run)
        return curve._replace(values=np.where(wrong, np.nan, curve.values))

    def _note(self, level: Level, text: str, run: Logs) -> None:
        self.notes.append(Note(level, located(text, run.file)))

    def _compare_wells(self, run: Logs) -> None:
        def called(name: str, logs: Logs) -> bool:
            return well_key(name) in map(
                well_key, (logs.well, *filter(is_identifier, logs.aliases))
            )

        same = called(run.well, self.first) or called(self.first.well, run)
        if run.well and self.first.well and not same:
            text = f"this is of well {run.well}, but was spliced with logs of {self.first.well}."
            self._note("warning", text, run)

    def _resampled(self, name: str, curve: Curve, depth: Floats, onto: Floats) -> NDArray[Any]:
        if np.array_equal(depth, onto):
            return curve.values
        gap, present = self.grid.max_gap, _present(curve.values)
        if _is_stepwise(name, curve):
            numbers = np.where(present, np.arange(len(depth)), np.nan)
            rows = alignment.resample(depth, numbers, onto, max_gap=gap)
            values: NDArray[Any] = curve.values[np.rint(np.nan_to_num(rows)).astype(int)]
            values[np.isnan(rows)] = None
        else:
            values = alignment.resample(
                depth, curve.values, onto, max_gap=gap, logarithmic=is_logarithmic(curve)
            )
        # A lone sample, such as a core plug, has nothing to be interpolated with.
        joined = present[1:] & present[:-1] & (np.diff(depth) <= gap)
        lone = present & ~np.append(joined, False) & ~np.append(False, joined)
        values[alignment.nearest(onto, depth[lone])] = curve.values[lone]
        return values

    def _merge(self, name: str, new: Curve, rows: slice, run: Logs) -> list[str]:
        """Fill some rows of a curve from another, and return its name if that added anything."""
        has_values = _present(new.values).any()
        if name not in self._filled:
            if has_values or name not in self.curves:
                whole = np.full(len(self.depth), None, new.values.dtype)
                whole[rows] = new.values
                self.curves[name] = new._replace(values=whole)
            if has_values:
                self._filled.add(name)
            return [name] if has_values else []
        if not has_values:
            return []
        old = self.curves[name]._replace(values=self.curves[name].values[rows])
        if new.is_fallback and is_uncalibrated(new.file_unit) != is_uncalibrated(old.file_unit):
            self._note("info", f"{new.mnemonic} is not in the unit of the earlier {name}.", run)
            return []
        if (values := _in_unit_of(old, new)) is None:
            other = next(f"{name}_{n}" for n in range(2, 10**6) if f"{name}_{n}" not in self.curves)
            text = f"{name} is not in the unit of the earlier {name}, so it is called {other}."
            self._note("info", text, run)
            return self._merge(other, new, rows, run)
        if old.scale and new.scale:
            values = rescaled(values, new.scale, old.scale)
        fills = _present(values) & ~_present(old.values)
        if not fills.any():
            return []
        if name in STANDARDS and (offset := offset_between(old, values)):
            self._note(
                "warning",
                f"where the runs overlap, its {name} differs from the earlier one by {offset:+.3g} "
                f"{old.unit}, and it was spliced as it is. To use less of it, set `top` or `base`.",
                run,
            )
        if name == "DPHI_LOG" and old.scale and new.scale and old.scale.matrix != new.scale.matrix:
            self._report_unstated_matrix(old.scale.matrix, new.scale.matrix, run)
        old.values[fills] = values[fills]
        top, base = self.depth[rows][fills][[0, -1]]
        how = f"{old.how}; where that has none ({top:.1f} to {base:.1f} m), {new.how}"
        self.curves[name] = self.curves[name]._replace(how=how)
        return [name]

    def _report_unstated_matrix(self, earlier: str | None, own: str | None, run: Logs) -> None:
        if earlier is None or own is None:
            self._note(
                "warning",
                "its density porosity was spliced as it is with an earlier one, though only one "
                "of them states its matrix. Give the other file its `density_porosity_matrix`.",
                run,
            )


def offset_between(curve: Curve, values: Floats) -> float | None:
    """By how much another run differs where they overlap, if that leaves a step at the joint."""
    both = _present(curve.values) & _present(values)
    if both.sum() < _FEWEST_SHARED:
        return None
    before, after = curve.values[both], values[both]
    low, level, high = np.percentile(before, [10, 50, 90])
    offset = float(np.median(after - before))
    tolerance = 0.2 * level if is_logarithmic(curve) else max((high - low) / 4, abs(level) / 50)
    if curve.unit in ("fraction", "g/cm3"):
        tolerance = max(tolerance, 0.02)
    return offset if abs(offset) > tolerance else None


def _present(values: NDArray[Any]) -> NDArray[np.bool_]:
    return values.astype(bool) if values.dtype == object else ~np.isnan(values)


def _is_stepwise(name: str, curve: Curve) -> bool:
    """Text, codes and bit sizes have no values in between, and azimuths wrap round."""
    if curve.values.dtype == object or name == "BS" or converts(curve.unit, "deg"):
        return True
    if name in STANDARDS:
        return False
    values = curve.values[_present(curve.values)]
    return bool((values == np.rint(values)).all()) and len(np.unique(values)) <= _MOST_LEVELS


def _in_unit_of(old: Curve, new: Curve) -> NDArray[Any] | None:
    """The values of ``new`` as more of ``old``, or None if they may be another quantity."""
    if old.values.dtype != new.values.dtype:
        return None
    if old.values.dtype == object or spelling(old.unit) == spelling(new.unit):
        return new.values
    if converts(new.unit, old.unit):
        return convert(new.values, new.unit, old.unit)
    both = _present(old.values) & _present(new.values)
    agree = np.isclose(old.values[both], new.values[both], rtol=0.02)
    return new.values if both.any() and agree.mean() > 0.5 else None
