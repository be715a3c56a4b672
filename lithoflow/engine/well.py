"""One well as a stage sees it: its curves, its intervals and its estimates."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, Generic, Protocol, cast

import numpy as np
from numpy.typing import NDArray

from lithoflow.engine.declaration import BEHIND_PAY, S, Stage
from lithoflow.engine.namespace import lacking
from lithoflow.engine.registry import matches
from lithoflow.engine.rocks import Rocks, occurring
from lithoflow.engine.steps import Choice
from lithoflow.engine.workspace import Call, Workspace, meaning, used_only
from lithoflow.errors import Code, InputError, Level
from lithoflow.parameters.formulas import Formula
from lithoflow.parameters.precedence import EVERYWHERE, ZoneLithology
from lithoflow.parameters.values import Auto
from lithoflow.science.arrays import Array, Mask, Values
from lithoflow.science.estimates import Estimate
from lithoflow.storage.columns import TEXT, Column, as_column
from lithoflow.storage.store import Estimated


class Depths(Generic[S]):
    """Some of a well's depths. Curves and parameters come cut to them."""

    def __init__(
        self, well: "Well[S]", rows: Mask | slice, auto: Auto | None = None, key: str = ""
    ) -> None:
        self.well = well
        self.rows = rows
        self.auto = auto
        """The ``auto`` that is being estimated from these depths, if any."""
        self.key = key
        """The key that it is for."""

    def __len__(self) -> int:
        rows = self.rows
        return len(range(self.well.size)[rows]) if isinstance(rows, slice) else int(rows.sum())

    def __contains__(self, name: str) -> bool:
        return name in self.well

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.well[name][self.rows]

    def value(self, key: str) -> Values:
        """A numeric parameter at each depth; NaN where the method in force does not use it."""
        values = np.full(self.well.size, np.nan)
        for interval in self.well.intervals_at(self.rows):
            if key in vars(interval.settings) and getattr(interval.settings, key) is not None:
                values[interval.rows] = interval.value(key)
        return values[self.rows]


class Interval(Depths[S]):
    """Depths that share their settings: a zone or lithology that has its own, or all the rest."""

    def __init__(
        self, well: "Well[S]", rows: Mask | slice, zone_lith: ZoneLithology, settings: S
    ) -> None:
        super().__init__(well, rows)
        self.zone_lith = zone_lith
        self.settings = settings

    def value(self, key: str) -> Values:
        """A numeric parameter, with any formula evaluated and any ``auto`` estimated."""
        value = getattr(self.settings, key)
        if isinstance(value, Auto) and key in self.well.stage.fitted:
            kind, value = type(value), np.full(len(self), np.nan)
            for zone_lith in self.well.rocks_at(self.rows):
                rows = self.well.rocks[zone_lith]
                value[rows[self.rows]] = self.well.estimated(key, kind(*zone_lith), rows)
        elif isinstance(value, Auto):
            value = self.well.estimated(key, value)
        elif isinstance(value, Formula):
            value = self._possible(key, self.evaluate(value, key))
        return self.well.adjusted(key, value, self)

    def evaluate(self, formula: Formula, key: str = "") -> Array:
        """A formula at each depth. A condition is 1, 0 or NaN."""
        own = self.settings.interim.get(key, ())

        def curve(name: str) -> NDArray[Any]:
            if name not in own:
                return self.well[name]
            return self.well.output.curves.get(name, np.full(self.well.size, np.nan))

        try:
            values = formula.evaluate(curve, self.rows)
            return np.array(np.broadcast_to(values, len(self)), dtype=float)
        except ValueError as error:
            raise InputError(f"in {self.settings.section}, '{formula}': {error}") from None

    def write(self, name: str, values: Any, column: Column | None = None) -> None:
        """Write a curve at these depths. It stays missing wherever no interval writes it."""
        self.well.curve_to_write(name, column)[self.rows] = values

    def note(
        self, level: Level, text: str, code: str | None = None, at_stake: float | None = None
    ) -> None:
        """Tell the user something about these depths."""
        self.well.note(
            level, f"in {self.zone_lith}, {text}" if str(self.zone_lith) else text, code, at_stake
        )

    def clip(self, name: str, values: Values, low: Values, high: Values) -> Array:
        """Limit values to their physical range, and say how many were outside it."""
        values = np.asarray(values) if np.ndim(values) else np.full(len(self), values)
        counts = {
            "low": np.count_nonzero(values < low - 1e-9),
            "high": np.count_nonzero(values > high + 1e-9),
        }
        if outside := " and ".join(f"{n:,} too {side}" for side, n in counts.items() if n):
            total = np.count_nonzero(~np.isnan(values))
            self.note("info", f"{name} was clipped to its range: of {total:,} samples, {outside}.")
        return np.clip(values, low, high)

    def _possible(self, key: str, values: Array) -> Array:
        if (quantity := self.settings.quantity(key)) is None:
            return values
        impossible = (values < quantity.low) | (values > quantity.high)
        if count := int(impossible.sum()):
            what = "the formula" if key == "formula" else f"the formula for {key}"
            self.note(
                "warning",
                f"{what} is outside {quantity.range} at {count:,} depths, "
                "which are left without a result.",
            )
        return np.where(impossible, np.nan, values)


class _Estimator(Protocol):
    """What a well asks of its stage."""

    def estimate(self, key: str, depths: Depths[Any]) -> Estimate: ...


class Well(Workspace[S]):
    """One well, as a stage sees it."""

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        self.size = len(call.curves.get("DEPTH", ()))
        self._estimates = {(e["key"], e["scope"]): e for e in call.estimates}

    @property
    def stage(self) -> Stage[S]:
        """The stage that is running."""
        return cast(Stage[S], self._call.step.stage)

    @cached_property
    def rocks(self) -> dict[ZoneLithology, Mask]:
        """The depths of each pairing of zone and lithology that occurs. None is no name."""
        self._check_read("ZONE")
        self._check_read("LITH")
        return self._rocks.masks()

    def rocks_at(self, rows: Mask | slice) -> list[ZoneLithology]:
        """Those of ``rocks`` that occur at some depths."""
        return self._rocks.at(rows)

    @property
    def names(self) -> list[str]:
        """The well's name, then its aliases. Only for a stage that is ``named``."""
        return list(self._call.context["well"])

    @property
    def replays(self) -> list[Call]:
        """The steps that the stage ``replays`` and that ran, in order, ready for ``execute``."""
        return self._call.replays

    def __contains__(self, name: str) -> bool:
        self._check_read(name)
        return name in self._call.curves

    def __getitem__(self, name: str) -> NDArray[Any]:
        """A curve. An optional one that is not there is missing at every depth."""
        if name in self:
            return self._call.curves[name]
        return np.full(self.size, None if name in ("ZONE", "LITH") else np.nan)

    def curves(self, pattern: str = "*") -> dict[str, Column]:
        """The names and meanings of the curves that were read and fit a pattern."""
        return {n: column for n, column in self._call.columns.items() if matches(n, [pattern])}

    def intervals(self) -> list[Interval[S]]:
        """The depths at which the stage is on and has what it needs, by their settings."""
        return self._intervals

    def intervals_at(self, rows: Mask | slice) -> list[Interval[S]]:
        """Those of ``intervals`` that hold any of some depths."""
        if len(self._call.step.choices) == 1:
            return self._intervals
        found = occurring(self._interval_numbers[rows])
        return [self._intervals[number - 1] for number in found if number]

    def write(
        self, name: str, values: Any, column: Column | None = None, source: str | None = None
    ) -> None:
        """Write a curve at every depth. ``source`` says where in a file it came from."""
        self._check_write(name)
        column = column or self._column(name)
        self.output.curves[name], self.output.columns[name] = as_column(values, column), column
        if source:
            self.output.sources[name] = source

    def curve_to_write(self, name: str, column: Column | None = None) -> NDArray[Any]:
        """The array that intervals fill in: missing at first, or for a correction the original."""
        if name not in self.output.curves:
            column = column or self._column(name)
            if name in self._call.curves:
                self.write(name, self._call.curves[name].copy(), column)
            else:
                blank = np.full(self.size, None if column.unit == TEXT else np.nan)
                self.write(name, blank, column)
        return self.output.curves[name]

    def estimated(self, key: str, auto: Auto, rock: Mask | None = None) -> float:
        """What ``auto`` comes to; NaN, with a warning, if the logs cannot tell."""
        scope = str(auto)
        if (key, scope) not in self._estimates:
            rows = self._covered_by(auto, rock)
            found = cast(_Estimator, self.stage).estimate(key, Depths(self, rows, auto, key))
            value, doubt = float(found.value), found.doubt
            quantity = self._call.step.stage.settings.quantity(key)
            if quantity and not np.isnan(value) and not quantity.low <= value <= quantity.high:
                value, doubt = np.nan, f"the logs give {value:.4g}, outside {quantity.range}"
            estimate = Estimated(
                key=key,
                scope=scope,
                value=None if np.isnan(value) else value,
                samples=int(found.samples),
                doubt=doubt,
                low=None if np.isnan(found.low) else float(found.low),
                high=None if np.isnan(found.high) else float(found.high),
                source=found.source,
            )
            self._estimates[key, scope] = estimate
            self.output.estimates.append(estimate)
            if rock is None:
                self._report(estimate)
            else:
                estimate["rock"] = [auto.zone, auto.lithology]
        if (covered := self._call.covered) is not None and (key, scope) not in covered:
            covered[key, scope] = self._covered_by(auto, rock)
        known = self._estimates[key, scope]["value"]
        return np.nan if known is None else known

    def adjusted(self, key: str, value: Values, interval: Interval[S]) -> Values:
        """``value``, or what a replay puts in its place."""
        return self._call.adjust(key, value, interval) if self._call.adjust else value

    def _report(self, estimate: Estimated) -> None:
        what = f"{estimate['key']}: {estimate['scope']}"
        doubt = (estimate["doubt"] or "too few samples").rstrip(".")
        if estimate["value"] is None:
            text = f"{what} found no value, so there is no result: {doubt}."
            self.note("warning", text, Code.NO_ESTIMATE)
        elif estimate["doubt"]:
            level: Level = "info" if self.stage.name in BEHIND_PAY else "warning"
            text = f"{what} gave {estimate['value']:.4g}, which is doubtful: {doubt}."
            self.note(level, text, Code.DOUBTFUL_ESTIMATE)

    def _column(self, name: str) -> Column:
        return meaning(name, {**self._call.step.stage.outputs, **self._call.columns})

    def _covered_by(self, auto: Auto, rock: Mask | None) -> Mask:
        if rock is not None:
            return rock
        zone_lith = ZoneLithology(auto.zone, auto.lithology)
        return np.ones(self.size, bool) if zone_lith == EVERYWHERE else self._rocks.rows(zone_lith)

    @cached_property
    def _rocks(self) -> Rocks:
        blank = np.full(self.size, None)
        return Rocks(*(self._call.curves.get(name, blank) for name in ("ZONE", "LITH")))

    @cached_property
    def _interval_numbers(self) -> NDArray[np.intp]:
        """Each depth's place in ``intervals``, from 1; 0 where it is in none."""
        numbers = np.zeros(self.size, np.intp)
        for number, interval in enumerate(self._intervals, 1):
            numbers[interval.rows] = number
        return numbers

    @cached_property
    def _intervals(self) -> list[Interval[S]]:
        intervals, inputs = [], {**self._call.curves, **self._call.tables}
        for zone_lith, rows, choice in self._choices_by_rows():
            interval = Interval(self, rows, zone_lith, cast(S, used_only(choice)))
            if absent := lacking(choice.needs, inputs):
                interval.note("warning", f"nothing is computed: there is no {', '.join(absent)}.")
            else:
                intervals.append(interval)
        return intervals

    def _choices_by_rows(self) -> Iterator[tuple[ZoneLithology, Mask | slice, Choice]]:
        choices = self._call.step.choices
        if len(choices) == 1:
            yield from (
                (zone_lith, slice(None), choice) for zone_lith, choice in choices.items() if choice
            )
            return
        for zone_lith, rows in self._rocks.shared_among(choices):
            if choice := choices[zone_lith]:
                yield zone_lith, rows, choice
