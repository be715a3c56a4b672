"""Telling the user how much pay rests on each estimate."""

import numpy as np

from lithoflow.engine.graph import provides
from lithoflow.errors import Code, listed
from lithoflow.science import picks
from lithoflow.science.arrays import Array
from lithoflow.storage.columns import Table
from lithoflow.tasks.evaluation.pay.cases import Swing, span
from lithoflow.tasks.evaluation.pay.evaluation import Evaluation
from lithoflow.tasks.evaluation.pay.places import LEAST_STAKE, beds, depths, metres

_NOTABLE = 3.0  # m
_NOTABLE_SHARE = 0.1  # of the well's pay, for rock that fails one cut-off
_WIDE_SHARE = 1 / 3  # of the well's pay, for an estimate that is not in doubt

_BEST_VALUES = {"VSH": 0.0, "PHIE": 1.0, "SW": 0.0}
_CLEAR_HYDROCARBON = 0.3  # SW
_SHALE = 0.7  # VSH

_WET, _CLEAN = 0.8, 0.3  # SW and VSH
_INVADED = 1.5  # RXO over RT, in wet rock
_UNMOVED = 0.7  # of that; in pay it falls by (Sw / Sxo)**2


def report(evaluation: Evaluation, summary: Table, swings: list[Swing]) -> None:
    """Note each estimate's stake, and warn of those that are doubtful or decide much."""
    warned = {swing.key for swing in swings if _report_swing(evaluation, summary, swing)}
    for curve in _BEST_VALUES if swings else ():
        if curve in evaluation.rules.curves:
            _report_single_failure(evaluation, curve, swings, warned)
    if "RXO" in evaluation.well and any(swing.key == "rw" for swing in swings):
        _report_unmoved(evaluation)
    if evaluation.predicted_pay.any() and (pay := evaluation.metres(evaluation.predicted_pay)):
        places = depths(evaluation.zones.depth, evaluation.predicted_pay)
        text = f"{metres(pay)} of pay rests on a prediction, not a measurement ({places})."
        evaluation.well.note("warning", text, Code.PREDICTED_PAY, pay)


def _report_swing(evaluation: Evaluation, summary: Table, swing: Swing) -> bool:
    """Note what rests on a key's doubtful and sound estimates; return whether it warned."""
    stakes = _stakes(evaluation, swing)
    doubted = np.array([bool(each["doubt"]) for each in swing.estimates])
    wide = max(_NOTABLE, _WIDE_SHARE * np.nansum(summary["PAY"]))
    warned = False
    for code, own, least in (
        (Code.DOUBTFUL_ESTIMATE, stakes * doubted, 0),
        (Code.WIDE_ESTIMATE, stakes * ~doubted, wide),
    ):
        if (at_stake := float(own.sum())) >= LEAST_STAKE:
            text = _dependence(evaluation, swing, own)
            evaluation.well.note("warning" if at_stake > least else "info", text, code, at_stake)
            warned |= at_stake > least
    return warned


def _dependence(evaluation: Evaluation, swing: Swing, stakes: Array) -> str:
    """The pay that is at stake, its depths, and the estimate that holds most of it."""
    zones, estimate = evaluation.zones, swing.estimates[stakes.argmax()]
    rows = np.append(stakes > 0, False)[swing.places] & (zones.measured > 0)
    mostly_changed = evaluation.metres(rows & swing.changed) > stakes.sum() / 2
    rows &= swing.changed if mostly_changed else swing.changed | (evaluation.pay == 1)
    value = f"{estimate['value']:.4g}"
    low, high = (f"{end:.0f}" if abs(end) >= 100 else f"{end:.3g}" for end in span(estimate))
    if swing.is_depth:
        value, low, high = (f"{depth:.1f} m" for depth in (estimate["value"], *span(estimate)))
    text = (
        f"{metres(stakes.sum())} of pay depends on {swing.key} ({depths(zones.depth, rows)}): "
        f"{estimate['scope']} gave {value}, and {low} to {high} is plausible."
    )
    if estimate["doubt"]:
        text += f" It is doubtful: {estimate['doubt'].rstrip('.')}."
    return f"{text} If you know it, set `{swing.key}` under `{swing.section}`."


def _stakes(evaluation: Evaluation, swing: Swing) -> Array:
    """The pay at stake on each estimate. A change in column counts as that share of the pay."""

    def total(values: Array) -> Array:
        sums = np.bincount(swing.places, np.nan_to_num(values), len(swing.estimates) + 1)
        return np.asarray(sums[:-1], float)

    measured, column = evaluation.zones.measured, total(evaluation.column_by_sample(evaluation.pay))
    moved = np.maximum(*(np.abs(total(change)) for change in swing.hydrocarbon))
    share = np.minimum(moved / np.where(column > 0, column, np.inf), 1)
    return np.asarray(
        np.maximum(total(measured * swing.changed), share * total(measured * (evaluation.pay == 1)))
    )


def _report_single_failure(
    evaluation: Evaluation, curve: str, swings: list[Swing], warned: set[str]
) -> None:
    """Beds that would be pay but for one cut-off, on a curve that rests on an estimate."""
    well, values = evaluation.well, evaluation.curve(curve)
    writers = (call for call in well.replays if provides(call.step.writes, curve))
    estimated = {each["key"] for call in writers for each in call.estimates}
    if not (own := [swing for swing in swings if swing.key in estimated]):
        return
    near = np.zeros(well.size, bool)
    for swing in (swing for swing in own if swing.key not in warned):
        near |= swing.gained
    if curve == "VSH":
        # Feldspar, mica or a cleaner rock elsewhere can put a sand beyond any plausible limits.
        near |= (evaluation.curve("SW") < _CLEAR_HYDROCARBON) & (values < _SHALE)
    near &= evaluation.pay == 0
    least = max(_NOTABLE, _NOTABLE_SHARE * evaluation.metres(evaluation.pay == 1))
    if evaluation.metres(near) < least:
        return
    passing = evaluation.flags({curve: 0 * values + _BEST_VALUES[curve]}).pay == 1
    rows = beds(near & passing, evaluation.zones.measured)
    if (thickness := evaluation.metres(rows)) < least:
        return
    keys = listed([f"`{swing.key}`" for swing in own])
    text = (
        f"{metres(thickness)} passes every cut-off but that on {curve}, which is about "
        f"{picks.median(values[rows]):.2f} there ({depths(well['DEPTH'], rows)}). {curve} rests on "
        f"estimates: check {keys} under `{own[0].section}` for that rock."
    )
    well.note("warning", text, Code.FAILS_ONE_CUTOFF, thickness)


def _report_unmoved(evaluation: Evaluation) -> None:
    """Pay that the filtrate invades just as it does the zone's wet rock.

    The ratio of the two resistivities depends on neither porosity nor m.
    """
    well, zones = evaluation.well, evaluation.zones
    ratio = well["RXO"] / well["RT"]
    is_pay = (evaluation.pay == 1) & (ratio > 0)
    is_wet = (evaluation.curve("SW") > _WET) & (evaluation.curve("VSH") < _CLEAN) & (ratio > 0)
    rows = np.zeros(well.size, bool)
    for zone in np.flatnonzero(np.minimum(*map(zones.thickness, (is_pay, is_wet))) >= _NOTABLE):
        inside = zones.index == zone
        in_pay, in_water = (picks.median(ratio[inside & each]) for each in (is_pay, is_wet))
        if in_water > _INVADED and in_pay > _UNMOVED * in_water:
            rows |= inside & is_pay
    if thickness := evaluation.metres(rows):
        text = (
            f"{metres(thickness)} of pay has the RXO / RT of wet rock, so the filtrate moved no "
            f"hydrocarbon ({depths(zones.depth, rows)}). It may be water in vugs, or oil that "
            "does not flow. For vugs, set a higher `m` under `saturation`."
        )
        well.note("warning", text, Code.SUSPECT_PAY, thickness)
