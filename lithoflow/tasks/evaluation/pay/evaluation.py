"""Net and pay in one well, after screening."""

from collections.abc import Callable

import numpy as np

from lithoflow.engine.well import Well
from lithoflow.science.arrays import Array, Mask
from lithoflow.storage.columns import Table
from lithoflow.tasks.evaluation.pay import rerun
from lithoflow.tasks.evaluation.pay.geometry import geometry_of
from lithoflow.tasks.evaluation.pay.rules import Flags, Rules
from lithoflow.tasks.evaluation.pay.settings import PaySettings
from lithoflow.tasks.preparation.edits.record import is_replaced
from lithoflow.tasks.preparation.screening import REJECTED, is_screened_rock

_POROSITY_LOGS = ("RHOB", "DPHI_LOG", "DT")


class Evaluation:
    """A well's flags, with what is needed to find them again from other curves."""

    def __init__(self, well: Well[PaySettings]) -> None:
        self.well, self.rules, self.geometry = well, Rules(well), geometry_of(well)
        self.zones = self.geometry.zones
        read = {name: well[name] for name in well.curves()}
        self._spoiled = rerun.resting_on_rejected(well.replays, read)
        self._believed = rerun.without(read, self._spoiled)
        self.never_net = is_screened_rock(well)
        self.net, self.pay = self.flags({})
        screened = self._spoiled or self.never_net.any()
        as_read = {"SW": self._saturation(well.__getitem__)}
        self.unscreened = self.rules.flags(as_read) if screened else Flags(self.net, self.pay)
        """What the cut-offs alone would give."""
        self.rejected = self._causes()
        """Why a rejected reading leaves net or pay unknown, as screening numbers it; else 0."""
        self.predicted_pay = self._resting_on_predicted(read) & (self.pay == 1)

    def curve(self, name: str, changed: Table | None = None) -> Array:
        """A curve, missing where it rests on a rejected reading. SW is whatever stands for it."""
        if name == "SW":
            return self._saturation(lambda each: self._curve(each, changed))
        return self._curve(name, changed)

    def _saturation(self, curve: Callable[[str], Array]) -> Array:
        by_height = self.rules.by_height
        return (
            np.where(by_height, curve("SW_HEIGHT"), curve("SW")) if by_height.any() else curve("SW")
        )

    def _curve(self, name: str, changed: Table | None) -> Array:
        if changed and name in changed:
            spoiled = self._spoiled.get(name)
            return changed[name] if spoiled is None else np.where(spoiled, np.nan, changed[name])
        return self._believed[name] if name in self._believed else self.well[name]

    def flags(self, changed: Table) -> Flags:
        """Net and pay, if some curves were different."""
        curves = {name: self.curve(name, changed) for name in self.rules.curves}
        return self.rules.flags(curves, self.never_net)

    def column_by_sample(self, is_pay: Array, changed: Table | None = None) -> Array:
        """What each sample adds to the hydrocarbon column of its zone."""
        hydrocarbon = self.curve("PHIE", changed) * (1 - self.curve("SW", changed))
        vertical = self.geometry.vertical.samples(~np.isnan(is_pay))
        return np.where((is_pay == 1) & (self.zones.measured > 0), vertical * hydrocarbon, 0)

    def metres(self, chosen: Mask) -> float:
        """The measured thickness of some samples, as far as they are in zones."""
        return float(self.zones.measured[chosen].sum())

    def _resting_on_predicted(self, read: Table) -> Mask:
        """Where a curve of the cut-offs would be different without the predicted readings.

        A predicted LITH counts wherever pay, or a stage behind it, reads LITH.
        """
        found = is_replaced(self.well, "LITH", "lithology_predicted")
        found &= "LITH" in read or any("LITH" in call.curves for call in self.well.replays)
        if (predicted := self.well.table("prediction_curves")) is None:
            return found
        logs = dict.fromkeys(predicted["CURVE"], np.ones(self.well.size, bool))
        if (filled := self.well.table("filled")) is not None:
            logs |= {log: is_replaced(self.well, log, "filled") for log in set(filled["CURVE"])}
        for name, rows in rerun.resting_on(self.well.replays, read, logs).items():
            found |= rows & (name in self.rules.curves)
        return found

    def _causes(self) -> Array:
        well, causes = self.well, np.zeros(self.well.size)
        codes = {log: well[name] for log, name in REJECTED.items() if name in well}
        if not (codes := {log: code for log, code in codes.items() if (code > 0).any()}):
            return causes
        no_net = np.isnan(self.net) & self.rules.evaluated
        lost_net = no_net & ~np.isnan(self.unscreened.net)
        lost_pay = np.isnan(self.pay) & ~np.isnan(self.unscreened.pay)
        # A method that chooses among logs gives nothing where all of them are rejected.
        no_porosity, no_shale = np.isnan(self.curve("PHIE")), np.isnan(self.curve("VSH"))
        blamed = [
            *((log, no_net & no_porosity) for log in _POROSITY_LOGS),
            ("GR", no_net & no_shale),
            ("RT", (lost_pay | (self.net == 1)) & np.isnan(self.pay)),
            *((log, lost_net | lost_pay) for log in codes),
        ]
        for log, rows in reversed(blamed):
            if log in codes:
                causes = np.where(rows & (codes[log] > 0), codes[log], causes)
        return causes
