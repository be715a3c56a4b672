"""Telling the user what the summary leaves out, and how much pay that may be."""

import numpy as np

from lithoflow.errors import Code, Level, listed
from lithoflow.science import pay
from lithoflow.science.arrays import Array, Mask
from lithoflow.storage.columns import Table
from lithoflow.tasks.evaluation.pay import rerun
from lithoflow.tasks.evaluation.pay.evaluation import Evaluation
from lithoflow.tasks.evaluation.pay.places import LEAST_STAKE, beds, depths, metres
from lithoflow.tasks.evaluation.pay.summary import REASONS
from lithoflow.tasks.preparation.screening import CAUSES, REJECTED, ROCKS, SUSPICIONS

FAR_APART = 0.3
"""The difference between SW and SW_HEIGHT that is no error of either."""

_NOTABLE_GAP = 0.05  # of a zone's thickness
_NOTABLE_REPEAT = 0.01  # of vertical pay
_SUSPECTED = {
    "salt": (
        "reads like salt, but the logs are too few to tell it from clean rock with hydrocarbon",
        "If it is salt, leave it out in the `net` rule",
    ),
    "tool_limit": (
        "rests on a flat resistivity, at a value at which tools stop",
        "If that is the tool's limit, leave it out in the `pay` rule",
    ),
    "bad_hole": (
        "rests on a density that may read too low, since DRHO is high or the hole is wider than "
        "above",
        "To leave it out, lower `max_drho` or give `bit_size` under `screening`",
    ),
}


def report(evaluation: Evaluation, summary: Table) -> None:
    """Note each kind of omission: as a warning if pay is at stake."""
    if evaluation.well.size == 1:
        text = "the logs have only one depth, which has no thickness: net and pay are unknown."
        evaluation.well.note("warning", text, Code.ONE_DEPTH)
        return
    _screened_rock(evaluation)
    _rejected_readings(evaluation, summary)
    _suspect_pay(evaluation)
    _wet_on_logs(evaluation)
    _gaps(evaluation, summary)
    _partial_means(evaluation, summary)
    _pay_outside_zones(evaluation)
    _repeated_levels(evaluation, summary)


def _level(at_stake: float) -> Level:
    return "warning" if at_stake > 0 else "info"


def _screened_rock(evaluation: Evaluation) -> None:
    well = evaluation.well
    for rock, flag in ROCKS.items() if evaluation.never_net.any() else ():
        rows = well[flag] == 1
        if not (thickness := evaluation.metres(rows)):
            continue
        removed = evaluation.metres(rows & (evaluation.unscreened.pay == 1))
        text = (
            f"{metres(thickness)} reads as {rock} and is not net ({depths(well['DEPTH'], rows)})."
        )
        if removed:
            text += f" That takes {metres(removed)} off pay."
        text += f" To count it, set `screening: {{count: [{rock}]}}`."
        well.note(_level(removed), text, Code.SCREENED_ROCK, removed)


def _rejected_readings(evaluation: Evaluation, summary: Table) -> None:
    well, unscreened = evaluation.well, evaluation.unscreened.pay
    has_rt = ~np.isnan(well["RT"])
    for cause, code in CAUSES.items() if evaluation.rejected.any() else ():
        rows = evaluation.rejected == code
        if not (thickness := evaluation.metres(rows)):
            continue
        logs = ", ".join(log for log, name in REJECTED.items() if (well[name][rows] == code).any())
        text = (
            f"{metres(thickness)} is excluded as having no data, since it rests on "
            f"{REASONS[cause]} ({logs}; {depths(well['DEPTH'], rows)})."
        )
        if removed := evaluation.metres(rows & (unscreened == 1)):
            text += f" That takes {metres(removed)} off pay."
        text += f" To count it, set `screening: {{count: [{cause}]}}`."
        # Where a method has refused the reading, nobody knows what it would have given.
        unjudged = evaluation.zones.thickness(rows & np.isnan(unscreened) & has_rt)
        at_stake = removed + float(unjudged @ _share_of_pay(summary))
        if removed or at_stake >= LEAST_STAKE:
            well.note("warning", text, Code.REJECTED_READINGS, at_stake)
        elif (unjudged > _NOTABLE_GAP * summary["GROSS"]).any():
            well.note("warning", text, Code.REJECTED_READINGS)  # the zone's pay may all be there
        else:
            well.note("info", text, Code.REJECTED_READINGS, at_stake)


def _suspect_pay(evaluation: Evaluation) -> None:
    """Beds that count as pay, though screening suspects them."""
    well = evaluation.well
    if "SUSPECT" not in well:
        return
    for kind, code in SUSPICIONS.items():
        rows = beds((well["SUSPECT"] == code) & (evaluation.pay == 1), evaluation.zones.measured)
        if kind == "bad_hole" and rows.any():
            densities = dict.fromkeys(("RHOB", "DPHI_LOG"), rows)
            resting = rerun.resting_on(well.replays, {"PHIE": well["PHIE"]}, densities)
            rows &= resting.get("PHIE", False)
        if thickness := evaluation.metres(rows):
            doubt, advice = _SUSPECTED[kind]
            text = (
                f"{metres(thickness)} of pay {doubt} ({depths(well['DEPTH'], rows)}). {advice}. "
                f"To accept it, set `screening: {{count: [{kind}]}}`."
            )
            well.note("warning", text, Code.SUSPECT_PAY, thickness)


def _wet_on_logs(evaluation: Evaluation) -> None:
    """Pay by SW_HEIGHT that the logs' own saturation contradicts."""
    well, by_height = evaluation.well, evaluation.rules.by_height
    if not by_height.any():
        return
    wetter = well["SW"] - well["SW_HEIGHT"] > FAR_APART
    by_logs = evaluation.flags({"SW_HEIGHT": well["SW"]}).pay
    rows = beds(
        by_height & wetter & (evaluation.pay == 1) & (by_logs == 0), evaluation.zones.measured
    )
    if thickness := evaluation.metres(rows):
        text = (
            f"{metres(thickness)} of pay by SW_HEIGHT is wet on the logs "
            f"({depths(well['DEPTH'], rows)}). Unless that rock is swept, give the well its own "
            "`free_water_level`."
        )
        well.note("warning", text, Code.SUSPECT_PAY, thickness)


def _share_of_pay(summary: Table) -> Array:
    """How much of each zone's judged rock is pay."""
    judged = summary["GROSS"] - summary["PAY_NO_DATA"]
    return np.asarray(np.nan_to_num(summary["PAY"] / np.where(judged > 0, judged, np.nan)))


def _gaps(evaluation: Evaluation, summary: Table) -> None:
    """Net rock of unknown pay is all at stake; other gaps, by the share of pay in their zone."""
    well, zones = evaluation.well, evaluation.zones
    rejected = evaluation.rejected > 0
    unknown = np.isnan(evaluation.pay) & ~rejected
    gap = np.maximum(summary["NO_DATA"], summary["PAY_NO_DATA"]) - zones.thickness(rejected)
    is_on = zones.sum(evaluation.rules.evaluated) > 0
    if not (notable := is_on & (gap > _NOTABLE_GAP * zones.gross)).any():
        return
    in_net = zones.thickness(unknown & (evaluation.net == 1))
    stakes = in_net + _share_of_pay(summary) * (gap - in_net)
    # Logs seldom cover the overburden, but a zone inside the logged interval should have them.
    complete = well["DEPTH"][evaluation.rules.complete()]
    inside = np.ones(len(gap), bool)
    if len(complete):
        inside = (zones.top >= complete[0]) & (zones.base <= complete[-1])
    least = min(LEAST_STAKE, _NOTABLE_GAP * np.nansum(summary["PAY"]))
    matters = (stakes > least) | (inside & (gap > zones.gross / 2))
    by_level: dict[Level, Mask] = {"warning": notable & matters, "info": notable & ~matters}
    for level, chosen in by_level.items():
        places = [
            f"{zones.names[zone]} ({gap[zone] / zones.gross[zone]:.0%} of it)"
            for zone in sorted(np.flatnonzero(chosen), key=lambda zone: -stakes[zone])
        ]
        if places:
            text = f"net or pay is unknown for lack of data in {listed(places, 6)}."
            at_stake = float(stakes[chosen].sum())
            well.note(level, text, Code.NO_DATA, at_stake or None)


def _partial_means(evaluation: Evaluation, summary: Table) -> None:
    zones, is_net = evaluation.zones, evaluation.net == 1
    for name in ("PHIE", "VSH", "PERM", "SW"):
        lacking = is_net & np.isnan(evaluation.curve(name))
        if not evaluation.rules.has(name) or not lacking.any():
            continue
        shares = zones.thickness(is_net & ~lacking) / zones.thickness(is_net)
        in_pay = zones.thickness(lacking & (evaluation.pay == 1))
        for zone in np.flatnonzero((shares > 0) & (shares < 1 - _NOTABLE_GAP)):
            text = f"the mean {name} of {zones.names[zone]} is of the {shares[zone]:.0%} of net"
            text += " rock that has it."
            evaluation.well.note(_level(in_pay[zone]), text, Code.PARTIAL_MEAN)


def _pay_outside_zones(evaluation: Evaluation) -> None:
    zones, depth = evaluation.zones, evaluation.well["DEPTH"]
    if not (rows := (evaluation.pay == 1) & (zones.index == len(zones.names))).any():
        return
    whole = pay.measured_thickness(
        depth, top=2 * depth[0] - depth[1], base=2 * depth[-1] - depth[-2]
    )
    thickness = whole.total(rows)
    text = (
        f"{metres(thickness)} of pay is in no zone, so in no total ({depths(depth, rows)}). "
        "Give that rock a top."
    )
    evaluation.well.note("warning", text, Code.PAY_OUTSIDE_ZONES, thickness)


def _repeated_levels(evaluation: Evaluation, summary: Table) -> None:
    vertical = evaluation.geometry.vertical
    if not vertical.has_repeats():
        return
    travelled = evaluation.zones.sum(np.where(evaluation.pay == 1, vertical.travelled, 0))
    repeated = travelled > (1 + _NOTABLE_REPEAT) * summary["PAY_TVD"]
    if repeated.any():
        once, each_time = summary["PAY_TVD"][repeated].sum(), travelled[repeated].sum()
        names = listed(summary["ZONE"][repeated].tolist())
        text = (
            f"the well passes the same levels more than once in {names}. Each counts once, so "
            f"vertical pay there is {metres(once)} and not {metres(each_time)}. "
            "To count every pass, set `pay: {vertical: travelled}`."
        )
        evaluation.well.note("warning", text, Code.LEVELS_REPEATED, float(each_time - once))
