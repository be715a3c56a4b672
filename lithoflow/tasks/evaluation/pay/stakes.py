"""Telling the user how much pay rests on each estimate."""

import numpy as np

from lithoflow.engine.graph import provides
from lithoflow.errors import Code, listed
from lithoflow.science import picks
from lithoflow.science.arrays import Array, Mask
from lithoflow.science.screening import runs
from lithoflow.storage.columns import Table
from lithoflow.storage.store import Estimated
from lithoflow.tasks.evaluation.pay.cases import Swing, span
from lithoflow.tasks.evaluation.pay.evaluation import Evaluation
from lithoflow.tasks.evaluation.pay.places import LEAST_STAKE, depths, metres
from lithoflow.tasks.evaluation.pay.zones import Zones

_NOTABLE = 3.0  # m
_NOTABLE_SHARE = 0.1  # of the well's pay, for rock that fails one cut-off
_WIDE_SHARE = 1 / 3  # of the well's pay, for an estimate that is not in doubt
_THINNEST_BED = 2.0  # m

_BEST_VALUES = {"VSH": 0.0, "PHIE": 1.0, "SW": 0.0}
_CLEAR_HYDROCARBON = 0.3  # SW
_SHALE = 0.7  # VSH


def report(evaluation: Evaluation, summary: Table, swings: list[Swing]) -> None:
    """Note each estimate's stake, and warn of those that are doubtful or decide much."""
    warned = {swing.key for swing in swings if _report_swing(evaluation, summary, swing)}
    for curve in _BEST_VALUES if swings else ():
        if curve in evaluation.rules.curves:
            _report_single_failure(evaluation, curve, swings, warned)


def _report_swing(evaluation: Evaluation, summary: Table, swing: Swing) -> bool:
    """Note one key's stake, and return whether that was a warning."""
    zones, changed = evaluation.zones, swing.gained | swing.lost | swing.undecided
    # A change in column counts as the same share of the pay.
    share = np.nan_to_num(np.abs(swing.column).max(axis=0) / summary["HC_COLUMN"], posinf=0)
    by_column = np.minimum(share, 1) * np.nan_to_num(summary["PAY"])
    stakes = np.maximum(zones.thickness(changed), by_column)
    covered = list(zip(swing.estimates, _zones_covered(zones, swing.estimates), strict=True))
    doubted = [pair for pair in covered if pair[0]["doubt"] and stakes[pair[1]].sum() > 0]
    in_doubt = np.zeros(len(stakes), bool)
    for _, where in doubted:
        in_doubt[where] = True
    is_doubt = stakes[in_doubt].sum() >= LEAST_STAKE
    chosen = in_doubt if is_doubt else stakes > 0
    if (at_stake := float(stakes[chosen].sum())) < LEAST_STAKE:
        return False
    estimate = max(doubted if is_doubt else covered, key=lambda pair: stakes[pair[1]].sum())[0]
    rows = np.append(chosen, False)[zones.index]
    rows &= (
        changed
        if evaluation.metres(rows & changed) > at_stake / 2
        else changed | (evaluation.pay == 1)
    )
    low, high = span(estimate)
    text = (
        f"{metres(at_stake)} of pay depends on {swing.key} ({depths(zones.depth, rows)}): "
        f"{estimate['scope']} gave {estimate['value']:.4g}, and {low:.3g} to {high:.3g} "
        "is plausible."
    )
    if is_doubt:
        text += f" It is doubtful: {(estimate['doubt'] or '').rstrip('.')}."
    text += f" If you know it, set `{swing.key}` under `{swing.section}`."
    is_wide = at_stake > max(_NOTABLE, _WIDE_SHARE * np.nansum(summary["PAY"]))
    code = Code.DOUBTFUL_ESTIMATE if is_doubt else Code.WIDE_ESTIMATE
    evaluation.well.note("warning" if is_doubt or is_wide else "info", text, code, at_stake)
    return bool(is_doubt or is_wide)


def _zones_covered(zones: Zones, estimates: list[Estimated]) -> list[list[int]]:
    """The zones that each estimate is for: the one that it names, or those that none names."""
    places = {name: place for place, name in enumerate(zones.names)}
    named = [
        places.get(e["rock"][0] or "" if "rock" in e else e["scope"].removeprefix("auto within "))
        for e in estimates
    ]
    rest = sorted(set(places.values()).difference(named))
    return [rest if place is None else [place] for place in named]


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
    rows = _beds(near & passing, evaluation.zones.measured)
    if (thickness := evaluation.metres(rows)) < least:
        return
    keys = listed([f"`{swing.key}`" for swing in own])
    text = (
        f"{metres(thickness)} passes every cut-off but that on {curve}, which is about "
        f"{picks.median(values[rows]):.2f} there ({depths(well['DEPTH'], rows)}). {curve} rests on "
        f"estimates: check {keys} under `{own[0].section}` for that rock."
    )
    well.note("warning", text, Code.FAILS_ONE_CUTOFF, thickness)


def _beds(chosen: Mask, thickness: Array) -> Mask:
    """The chosen samples that lie in beds, and not at the edges of beds."""
    starts, stops = runs(chosen)
    above = np.append(0, np.cumsum(thickness))
    beds = chosen.copy()
    beds[chosen] = np.repeat(above[stops] - above[starts] >= _THINNEST_BED, stops - starts)
    return beds
