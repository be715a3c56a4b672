"""What a stage's ``compute`` reads from and writes to."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any, Generic, NamedTuple, Protocol, cast

import numpy as np
from numpy.typing import NDArray

from lithoflow.engine.declaration import BEHIND_PAY, S, Stage
from lithoflow.engine.graph import provides
from lithoflow.engine.namespace import OF_WELL, answers, lacking
from lithoflow.engine.registry import matches
from lithoflow.engine.steps import Choice, Step
from lithoflow.errors import Code, InputError, Level, Note
from lithoflow.formats.source import Source
from lithoflow.parameters.files import File
from lithoflow.parameters.formulas import Formula
from lithoflow.parameters.precedence import ZoneLithology
from lithoflow.parameters.values import Auto
from lithoflow.science.arrays import Array, Mask, Values
from lithoflow.science.estimates import Estimate
from lithoflow.storage.columns import TEXT, Column, Table, as_column
from lithoflow.storage.store import Estimated, Output

Adjust = Callable[[str, Values, "Interval[Any]"], Values]
"""Given a numeric key, its value and the interval: the value to use in its place."""


@dataclass
class Call:
    """A step with its inputs in memory."""

    step: Step
    curves: Table
    columns: dict[str, Column]
    tables: dict[str, Table]
    context: Mapping[str, Any]
    read_file: Callable[[File], Source]
    estimates: Sequence[Estimated] = ()
    """Estimates that are taken as made."""
    replays: list["Call"] = field(default_factory=list)
    adjust: Adjust | None = None
    covered: dict[tuple[str, str], Mask] | None = None
    """If given, it is filled with the depths that each estimate is for, by key and scope."""


class Workspace(Generic[S]):
    """What wells and the field have in common: settings, files, tables and notes."""

    def __init__(self, call: Call) -> None:
        self._call = call
        self.output = Output({}, {}, {}, {}, [], [])
        self._noted: set[Note] = set()

    @cached_property
    def settings(self) -> S:
        """The parameters outside any zone that has its own, or else those of the first zone."""
        return cast(S, _used_only(next(filter(None, self._call.step.choices.values()))))

    @property
    def depth_unit(self) -> str:
        """The unit of depths in a table that states none."""
        return str(self._call.context["depth_unit"])

    def open(self, file: File) -> Source:
        """The content of a file that the settings name."""
        return self._call.read_file(file)

    def table(self, name: str) -> Table | None:
        """A table that an earlier stage wrote; None if it is not there or has no rows."""
        self._check_read(name)
        return self._call.tables.get(name)

    def write_table(
        self,
        name: str,
        table: Mapping[str, Any] | Sequence[Mapping[str, Any]],
        columns: Mapping[str, Column] | None = None,
    ) -> None:
        """Write columns, or a list of rows. ``columns`` describes any that are not declared."""
        self._check_write(name)
        declared = {**self._call.step.stage.tables[name].columns, **(columns or {})}
        if not isinstance(table, Mapping):
            keys = dict.fromkeys(key for row in table for key in row)
            keys = keys or dict.fromkeys(key for key in declared if "*" not in key)
            table = {key: [row.get(key) for row in table] for key in keys}
        meanings = {key: _meaning(key, declared) for key in table}
        arrays = {key: as_column(values, meanings[key]) for key, values in table.items()}
        self.output.tables[name] = arrays, meanings

    def note(
        self, level: Level, text: str, code: str | None = None, at_stake: float | None = None
    ) -> None:
        """Tell the user something. It is stored with the result, and shown at every run."""
        if (note := Note(level, text, code, at_stake)) not in self._noted:
            self._noted.add(note)
            self.output.notes.append(note)

    def pass_on(self, notes: Iterable[Note]) -> None:
        """Tell the user what a reader found."""
        for note in notes:
            self.note(*note)

    def _check_read(self, name: str) -> None:
        reads = self._call.step.reads
        if name not in reads and not any(answers(name, wanted) for wanted in reads):
            raise LookupError(f"{self._call.step.name} does not declare that it reads {name}")

    def _check_write(self, name: str) -> None:
        writes = self._call.step.writes
        if name not in writes and "*" not in writes and not provides(writes, name):
            raise LookupError(f"{self._call.step.name} does not declare that it writes {name}")


class Field(Workspace[S]):
    """The whole field, as a field-wide stage sees it."""

    def tables(self, name: str) -> dict[str, Table]:
        """A table from each well that has rows in it, in the order of the wells' names."""
        self._check_read(name)
        prefix = name + OF_WELL
        tables = self._call.tables.items()
        return {key.removeprefix(prefix): table for key, table in tables if key.startswith(prefix)}


class Depths(Generic[S]):
    """Some of a well's depths. Curves and parameters come cut to them."""

    def __init__(self, well: "Well[S]", rows: Mask | slice, auto: Auto | None = None) -> None:
        self.well = well
        self.rows = rows
        self.auto = auto
        """The ``auto`` that is being estimated from these depths, if any."""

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
            value = np.full(len(self), np.nan)
            for zone_lith in self.well.rocks_at(self.rows):
                rows = self.well.rocks[zone_lith]
                value[rows[self.rows]] = self.well.estimated(key, Auto(*zone_lith), rows)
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
                return self[name]
            return self.well.output.curves.get(name, np.full(self.well.size, np.nan))[self.rows]

        try:
            return np.array(np.broadcast_to(formula.evaluate(curve), len(self)), dtype=float)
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
        return {rock: self._rocks.codes == code for code, rock in enumerate(self._rocks.names)}

    def rocks_at(self, rows: Mask | slice) -> list[ZoneLithology]:
        """Those of ``rocks`` that occur at some depths."""
        return [self._rocks.names[code] for code in _occurring(self._rocks.codes[rows])]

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
        found = _occurring(self._interval_numbers[rows])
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
            found = cast(_Estimator, self.stage).estimate(key, Depths(self, rows, auto))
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
        return _meaning(name, {**self._call.step.stage.outputs, **self._call.columns})

    def _covered_by(self, auto: Auto, rock: Mask | None) -> Mask:
        return self._rows(ZoneLithology(auto.zone, auto.lithology)) if rock is None else rock

    def _rows(self, zone_lith: ZoneLithology) -> Mask:
        if zone_lith == ZoneLithology():
            return np.ones(self.size, bool)
        chosen = np.zeros(len(self._rocks.names), bool)
        chosen[self._rocks_within.get(zone_lith, [])] = True
        return chosen[self._rocks.codes]

    @cached_property
    def _rocks(self) -> "_Rocks":
        blank = np.full(self.size, None)
        return _rocks_of(*(self._call.curves.get(name, blank) for name in ("ZONE", "LITH")))

    @cached_property
    def _rocks_within(self) -> dict[ZoneLithology, list[int]]:
        """For a zone, a lithology, both or neither, the places in ``rocks`` of what it covers."""
        found: dict[ZoneLithology, list[int]] = {}
        for code, rock in enumerate(self._rocks.names):
            for pair in product({rock.zone, None}, {rock.lithology, None}):
                found.setdefault(ZoneLithology(*pair), []).append(code)
        return found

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
            interval = Interval(self, rows, zone_lith, cast(S, _used_only(choice)))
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
        narrowest_first = sorted(choices, key=lambda zone_lith: zone_lith.count(None))
        places = {zone_lith: place for place, zone_lith in enumerate(narrowest_first)}
        by_rock = np.full(len(self._rocks.names), len(places))
        for zone_lith, place in reversed(places.items()):
            by_rock[self._rocks_within.get(zone_lith, [])] = place
        at_depth = by_rock[self._rocks.codes]
        order = np.argsort(at_depth, kind="stable")
        bounds = np.searchsorted(at_depth[order], np.arange(len(places) + 1))
        for zone_lith, place in places.items():
            rows = order[bounds[place] : bounds[place + 1]]
            if (choice := choices[zone_lith]) and len(rows):
                # With slices, the work for a zone does not grow with the length of the well.
                unbroken = rows[-1] - rows[0] == len(rows) - 1
                yield (
                    zone_lith,
                    slice(int(rows[0]), int(rows[-1]) + 1) if unbroken else at_depth == place,
                    choice,
                )


class _Rocks(NamedTuple):
    """The pairings of zone and lithology in a well, and each depth's place among them."""

    names: list[ZoneLithology]
    codes: NDArray[np.intp]


def _rocks_of(zone: NDArray[Any], lithology: NDArray[Any]) -> _Rocks:
    changes = (zone[1:] != zone[:-1]) | (lithology[1:] != lithology[:-1])
    starts = np.flatnonzero(np.append(True, changes)[: len(zone)])
    seen: dict[tuple[Any, Any], int] = {}
    pairs = zip(zone[starts].tolist(), lithology[starts].tolist(), strict=True)
    codes = np.array([seen.setdefault(pair, len(seen)) for pair in pairs], np.intp)
    lengths = np.diff(starts, append=len(zone))
    return _Rocks([ZoneLithology(*pair) for pair in seen], np.repeat(codes, lengths))


def _occurring(codes: NDArray[np.intp]) -> list[int]:
    return list(np.flatnonzero(np.bincount(codes)).tolist())


def _used_only(choice: Choice) -> Any:
    """The settings without the keys that are not in the cache key: reading one is an error."""
    settings = choice.resolved.settings.model_copy()
    for key in set(vars(settings)) - set(choice.parameters):
        del vars(settings)[key]
    return settings


def _meaning(name: str, declared: Mapping[str, Column]) -> Column:
    if name in declared:
        return declared[name]
    for pattern, column in declared.items():
        if matches(name, [pattern]):
            return column
    raise LookupError(f"{name} has no declared unit and description")
