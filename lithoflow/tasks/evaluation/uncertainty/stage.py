"""The uncertainty stage."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from lithoflow.engine.declaration import Skip
from lithoflow.engine.registry import stages
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Well
from lithoflow.errors import Code, listed
from lithoflow.science.arrays import Array
from lithoflow.storage.columns import Table
from lithoflow.tasks.evaluation.pay.summary import SUMMARY
from lithoflow.tasks.evaluation.permeability.models import FITS
from lithoflow.tasks.evaluation.uncertainty.inputs import Inputs
from lithoflow.tasks.evaluation.uncertainty.replay import Replay
from lithoflow.tasks.evaluation.uncertainty.settings import UncertaintySettings
from lithoflow.tasks.evaluation.uncertainty.simulation import Simulation, quantities, sweep
from lithoflow.tasks.evaluation.uncertainty.tables import (
    BANDS,
    PERCENTILES,
    QUANTITIES,
    SWEPT,
    TABLES,
)

Row = dict[str, Any]

_ENOUGH = 100  # realisations, for ten beyond each of P90 and P10
_NEGLIGIBLE = 0.01  # of a result


class Uncertainty(WellStage[UncertaintySettings]):
    """Repeats the evaluation with sampled parameters and log errors, for ranges of net and pay."""

    name = "uncertainty"
    order = 110
    settings = UncertaintySettings
    claims = ("SW_HEIGHT_P*",)
    outputs = BANDS
    tables = TABLES

    def needs(self, settings: UncertaintySettings) -> Iterable[str]:
        return ["summary"]

    def replays(self, settings: UncertaintySettings) -> Iterable[str]:
        earlier = (stage for stage in stages().values() if stage.order < self.order)
        return [stage.name for stage in earlier if isinstance(stage, WellStage) and stage.on_logs]

    def compute(self, well: Well[UncertaintySettings]) -> None:
        replay, main = Replay(well.replays), well.table("summary") or {}
        inputs = Inputs(well, replay)
        well.write_table("cutoff_sensitivity", list(_cutoff_rows(replay)))
        if not inputs.spreads:
            text = "no parameter, curve or cut-off in use has a spread, so there are no ranges."
            well.note("warning", text)
            return
        simulation = Simulation(inputs)
        try:
            summaries, bands = simulation.sample()
        except Skip as refusal:
            well.note("warning", f"there are no ranges: {refusal}.")
            raise
        for cause, count in simulation.impossible.items():
            text = f"{count:,} of {simulation.size:,} realisations are left out: {cause}."
            well.note("warning", text)
        if simulation.size < _ENOUGH:
            text = f"{simulation.size} realisations give only rough percentiles."
            well.note("warning", f"{text} Use {_ENOUGH} or more.")
        _warn_of_fitted_permeability(well, replay)
        _warn_of_fitted_height(well, replay)
        for curve, band in bands.items():
            for percentile, share in PERCENTILES.items():
                well.write(f"{curve}_{percentile}", band.quantile(share))
        well.write_table("uncertainty", ranges := list(_range_rows(main, summaries)))
        _warn_if_outside(well, ranges)
        well.write_table("sensitivity", list(_sensitivity_rows(well, main, simulation)))


def _warn_if_outside(well: Well[UncertaintySettings], ranges: list[Row]) -> None:
    def beyond(row: Row) -> float:
        return float(max(row["P90"] - row["MAIN"], row["MAIN"] - row["P10"]))

    outside = [row for row in ranges if beyond(row) > _NEGLIGIBLE * row["MAIN"] + 1e-9]
    # The means of a zone without pay are not worth a warning.
    with_pay = {
        row["ZONE"] for row in ranges if row["QUANTITY"] == "PAY" and row["P10"] + row["MAIN"] > 0
    }
    outside = [row for row in outside if row["ZONE"] in with_pay or row["QUANTITY"] == "NET"]
    if not outside:
        return
    results = [
        f"{row['QUANTITY']} of {row['ZONE']} is {row['MAIN']:.3g} "
        f"({row['P90']:.3g} to {row['P10']:.3g})"
        for row in outside
    ]
    cause = "A distribution is not centred on the value in force, or much rock lies at a cut-off."
    if any(error.noise for error in well.settings.curves.values()):
        cause = (
            "Noise that is added to a log takes rock near a cut-off across it in every "
            "realisation, so it shifts the result. The log has its own noise already: "
            "for an error of calibration, give the curve a spread in place of `noise`."
        )
    text = f"the main result lies outside its own range from P90 to P10: {listed(results)}. {cause}"
    at_stake = sum(beyond(row) for row in outside if row["QUANTITY"] == "PAY")
    well.note("warning", text, Code.OUTSIDE_OWN_RANGE, at_stake or None)


def _warn_of_fitted_permeability(well: Well[UncertaintySettings], replay: Replay) -> None:
    fitted = any(FITS in call.tables for call in replay.calls)
    cut = any(cutoff.curve == "PERM" for cutoff in replay.cutoffs())
    if fitted and cut and "PERM" not in well.settings.cutoffs:
        well.note(
            "warning",
            "the ranges leave out the error of the fitted permeability, on which a cut-off rests. "
            "Give that cut-off a spread, as in `cutoffs: {PERM: {sigma: 1}}`.",
        )


def _warn_of_fitted_height(well: Well[UncertaintySettings], replay: Replay) -> None:
    fitted = any("height_fits" in call.tables for call in replay.calls)
    if fitted and not any(n.startswith("saturation_height.") for n in well.settings.parameters):
        well.note(
            "warning",
            "pay rests on a fitted SW_HEIGHT, which no spread of log saturation reaches. Give "
            "`saturation_height.sw_shift` or `saturation_height.free_water_level` a spread.",
        )


def _results(main: Table) -> Iterator[tuple[Row, int, int]]:
    """Each zone's each quantity, with its place in an outcome's summary."""
    for (row, column), value in np.ndenumerate(quantities(main)):
        name = QUANTITIES[column]
        result = {"QUANTITY": name, "UNIT": SUMMARY[name].unit, "MAIN": value}
        yield {"ZONE": main["ZONE"][row], **result}, row, column


def _range_rows(main: Table, summaries: Array) -> Iterator[Row]:
    for result, row, column in _results(main):
        values = summaries[:, row, column]
        values = values[~np.isnan(values)]
        known = values if len(values) else np.array([np.nan])
        result |= {name: np.quantile(known, share) for name, share in PERCENTILES.items()}
        yield result | {"MEAN": known.mean(), "REALISATIONS": len(values)}


def _sensitivity_rows(
    well: Well[UncertaintySettings], main: Table, simulation: Simulation
) -> Iterator[Row]:
    ends = {name: _ends(well, main, simulation, name) for name in simulation.inputs.spreads}
    for result, row, column in _results(main):
        found = []
        for name, summaries in ends.items():
            low, high = summaries[:, row, column]
            values = [value for value in (low, result["MAIN"], high) if not np.isnan(value)]
            swing = np.ptp(values) if len(values) > 1 else np.nan
            found.append({"INPUT": name, "RANK": 0, "AT_LOW": low, "AT_HIGH": high, "SWING": swing})
        found.sort(key=lambda entry: -np.nan_to_num(entry["SWING"], nan=-1))
        yield from (result | entry | {"RANK": rank} for rank, entry in enumerate(found, 1))


def _ends(well: Well[UncertaintySettings], main: Table, simulation: Simulation, name: str) -> Array:
    """The summaries with one input low, then high."""
    low, high = (simulation.alone(name, PERCENTILES[end]) for end in ("P90", "P10"))
    # A stage can read a key for a curve that pay does not depend on, as matrix_dt is for PHIS.
    read = well.settings.parameters.get(name) or well.settings.curves.get(name)
    if low and high and read and read.has_spread():
        pairs = [
            (low.summary, high.summary),
            *((low.curves[n], high.curves[n]) for n in low.curves),
        ]
        if all(np.array_equal(*pair, equal_nan=True) for pair in pairs):
            text = "has no effect on PHIE, SW, net or pay with the methods in force."
            well.note("warning", f"the spread of {name} {text}")
    unknown = np.full_like(quantities(main), np.nan)
    return np.array([end.summary if end else unknown for end in (low, high)])


def _cutoff_rows(replay: Replay) -> Iterator[Row]:
    for cutoff in replay.cutoffs():
        trials = list(sweep(replay, cutoff))
        for row, zone in enumerate(trials[0][1]["ZONE"] if trials else ()):
            if cutoff not in replay.cutoffs(zone):
                continue
            for value, summary in trials:
                yield {
                    **{"ZONE": zone, "CURVE": cutoff.curve, "CONDITION": str(cutoff)},
                    **{"CUTOFF": value, "IN_FORCE": value == cutoff.value},
                    **{name: summary[name][row] for name in SWEPT},
                }
