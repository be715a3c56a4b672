"""Net and pay at each depth, from any set of curves."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lithoflow.engine.well import Well
from lithoflow.errors import InputError
from lithoflow.parameters.formulas import Formula, both
from lithoflow.science.arrays import Array, Mask
from lithoflow.storage.columns import Table, is_missing
from lithoflow.tasks.evaluation.pay.settings import PaySettings


class Flags(NamedTuple):
    """1, 0, or NaN where the logs cannot tell."""

    net: Array
    pay: Array


class Rules:
    """A well's cut-offs, each with the depths at which it holds."""

    def __init__(self, well: Well[PaySettings]) -> None:
        self.well = well
        intervals = well.intervals()
        self._rows: dict[tuple[Formula, Formula], Mask] = {}
        self._needs_every_curve = np.zeros(well.size, bool)
        self.by_height = np.zeros(well.size, bool)
        """Where SW_HEIGHT stands for SW."""
        for interval in intervals:
            self._needs_every_curve[interval.rows] = interval.settings.incomplete == "no_data"
            self.by_height[interval.rows] = interval.settings.saturation == "SW_HEIGHT"
            rules = interval.settings.net, interval.settings.pay
            if rules not in self._rows:
                self._rows[rules] = np.zeros(well.size, bool)
            self._rows[rules][interval.rows] = True
        self.evaluated: Mask = np.logical_or.reduce(list(self._rows.values()))
        self.curves = {name for rules in self._rows for rule in rules for name in rule.curves}
        self.curves.discard("NET")

    def has(self, name: str) -> bool:
        """Whether the well has a curve, or one that stands for it."""
        stands_in = name == "SW" and self.by_height.any() and "SW_HEIGHT" in self.well
        return bool(stands_in) or name in self.well

    def flags(self, curves: Table, never_net: Mask | None = None) -> Flags:
        """Apply the rules, with ``curves`` in place of the well's own of those names."""
        found = Flags(*np.full((2, self.well.size), np.nan))
        for (net_rule, _), chosen in self._rows.items():
            rows = slice(None) if chosen.all() else chosen
            net = self._evaluate(net_rule, curves, rows)
            if (strict := self._needs_every_curve[rows]).any():
                lacking = self._lacking(net_rule, curves)[rows]
                net = np.where(strict & lacking & (net == 0), np.nan, net)
            if never_net is not None:
                net = np.where(never_net[rows], 0.0, net)
            found.net[rows] = net
        # A window in a pay rule may read NET in another zone.
        for (_, pay_rule), chosen in self._rows.items():
            rows = slice(None) if chosen.all() else chosen
            if all(name == "NET" or self.has(name) for name in pay_rule.needs):
                is_pay = self._evaluate(pay_rule, curves | {"NET": found.net}, rows)
                found.pay[rows] = both(found.net[rows], is_pay)
        return found

    def complete(self) -> Mask:
        """Where there is every curve of the net rule."""
        found = self.evaluated.copy()
        for (rule, _), rows in self._rows.items():
            found &= ~(rows & self._lacking(rule, {}))
        return found

    def _lacking(self, rule: Formula, curves: Table) -> Mask:
        found = np.zeros(self.well.size, bool)
        for name in rule.needs:
            if (values := curves[name] if name in curves else self.well[name]).dtype != object:
                found |= is_missing(values)
        return found

    def _evaluate(self, rule: Formula, curves: Table, rows: Mask | slice) -> Array:
        def curve(name: str) -> NDArray[Any]:
            return curves[name] if name in curves else self.well[name]

        try:
            return np.asarray(rule.evaluate(curve, rows), float)
        except ValueError as error:
            raise InputError(f"in pay, '{rule}': {error}") from None
