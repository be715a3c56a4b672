"""The summary: thicknesses and means of each zone."""

import numpy as np

from lithoflow.science import pay
from lithoflow.science.arrays import Array, Mask
from lithoflow.storage.columns import TEXT, Column, Table
from lithoflow.tasks.evaluation.pay.cases import Swing, extremes
from lithoflow.tasks.evaluation.pay.evaluation import Evaluation
from lithoflow.tasks.evaluation.pay.zones import Levels
from lithoflow.tasks.preparation.screening import CAUSES, ROCKS

REASONS = {
    "impossible": "an impossible value",
    "tool_limit": "a resistivity at the tool's limit",
    "padded": "a log padded with a constant or a ramp",
    "bad_hole": "density or neutron in bad hole",
}
"""Each cause for which screening rejects a reading, in words."""

_PARTS = {"GROSS": "the zone", "NET": "net rock", "PAY": "pay"}

SUMMARY = {
    "ZONE": Column(TEXT, "Zone"),
    "TOP": Column("m", "Measured depth of the top"),
    "BASE": Column("m", "Measured depth of the base, or of the end of the logs"),
    "GROSS": Column("m", "Measured thickness of the zone"),
    "NET": Column("m", "Measured thickness of net rock"),
    "PAY": Column("m", "Measured thickness of pay"),
    "NTG": Column("fraction", "NET over the thickness that has data, GROSS less NO_DATA"),
    "PHIE": Column("fraction", "Mean effective porosity of net rock"),
    "VSH": Column("fraction", "Mean shale volume of net rock"),
    "PERM": Column("mD", "Arithmetic mean permeability of net rock; of PERM_EXPECTED if fitted"),
    "SW": Column("fraction", "Water saturation of net rock, weighted by pore volume"),
    "NO_DATA": Column("m", "Measured thickness that the logs cannot class as net or not"),
    "PAY_NO_DATA": Column("m", "Measured thickness that the logs cannot class as pay or not"),
    "GROSS_TVD": Column("m", "Vertical thickness of the zone"),
    "NET_TVD": Column("m", "Vertical thickness of net rock"),
    "PAY_TVD": Column("m", "Vertical thickness of pay"),
    "PERM_GEOMETRIC": Column("mD", "Geometric mean permeability of net rock"),
    "PERM_HARMONIC": Column("mD", "Harmonic mean permeability of net rock"),
    "PAY_PHIE": Column("fraction", "Mean effective porosity of pay"),
    "PAY_SW": Column("fraction", "Water saturation of pay, weighted by pore volume"),
    "HC_COLUMN": Column("m", "Hydrocarbon column: PHIE (1 - SW) times vertical thickness, in pay"),
    **{
        f"{name}_{end.upper()}": Column("m", f"{name} in the {end} case of what was estimated")
        for name in ("PAY", "HC_COLUMN")
        for end in ("low", "high")
    },
    **{rock.upper(): Column("m", f"Measured thickness of {rock}, never net") for rock in ROCKS},
    **{
        cause.upper(): Column("m", f"The part of PAY_NO_DATA that is due to {reason}")
        for cause, reason in REASONS.items()
    },
    "PAY_SCREENED": Column("m", "Measured thickness that passes the cut-offs but is screened out"),
    **{
        f"{part}_{suffix}": Column("m", f"True {kind} thickness of {what}, if a dip is given")
        for suffix, kind in (("TVT", "vertical"), ("TST", "stratigraphic"))
        for part, what in _PARTS.items()
    },
    "PAY_VSH": Column("fraction", "Mean shale volume of pay"),
    "PAY_PREDICTED": Column(
        "m", "The part of PAY that rests on a prediction; only in wells with one"
    ),
}


def summarise(evaluation: Evaluation, swings: list[Swing]) -> Table:
    """A row for each zone."""
    zones, geometry = evaluation.zones, evaluation.geometry
    found = {"ZONE": np.array(zones.names, object), "TOP": zones.top, "BASE": zones.base}
    found |= _thicknesses(evaluation)
    found |= _across(evaluation, geometry.vertical, found, "TVD")
    if geometry.stratigraphic:
        found |= _across(evaluation, geometry.stratigraphic, found, "TST")
        cosine = np.cos(np.radians(geometry.dips))
        found |= {f"{part}_TVT": found[f"{part}_TST"] / cosine for part in _PARTS}
    found["HC_COLUMN"] = (
        zones.sum(evaluation.column_by_sample(evaluation.pay)) + 0 * found["PAY_TVD"]
    )
    found["PAY_LOW"], high = extremes(found["PAY"], [swing.pay for swing in swings])
    found["PAY_HIGH"] = np.minimum(high, np.maximum(zones.gross - found["NO_DATA"], found["PAY"]))
    columns = extremes(found["HC_COLUMN"], [swing.column for swing in swings])
    found["HC_COLUMN_LOW"], found["HC_COLUMN_HIGH"] = columns
    found |= _screened(evaluation) | _means(evaluation)
    blank = np.full(len(zones.names), np.nan)
    summary = {name: found.get(name, blank) for name in SUMMARY if name != "PAY_PREDICTED"}
    if any(map(evaluation.well.table, ("prediction_curves", "lithology_predicted"))):
        summary["PAY_PREDICTED"] = zones.thickness(evaluation.predicted_pay) + 0 * found["PAY"]
    return summary


def _thicknesses(evaluation: Evaluation) -> Table:
    zones, net, is_pay = evaluation.zones, evaluation.net, evaluation.pay
    rejected = evaluation.rejected > 0

    def has(chosen: Mask) -> Mask:
        return zones.thickness(chosen) > 0

    # A zone in which only the non-reservoir can be judged has unknown net or pay, and not none.
    in_doubt = has(np.isnan(net) & evaluation.rules.evaluated)
    net_known = ~in_doubt | has(evaluation.rules.complete() | rejected | (net == 1))
    pay_known = ~has(net == 1) | has((net == 1) & (~np.isnan(is_pay) | rejected))
    found = {"GROSS": zones.gross}
    for name, flags, known, gap in (
        ("NET", net, net_known, "NO_DATA"),
        ("PAY", is_pay, net_known & pay_known, "PAY_NO_DATA"),
    ):
        found[gap] = zones.without(~np.isnan(flags))
        total = zones.gross - zones.without(flags == 1)
        found[name] = np.where(known & has(~np.isnan(flags)), total, np.nan)
    return found | {"NTG": found["NET"] / (zones.gross - found["NO_DATA"])}


def _across(evaluation: Evaluation, levels: Levels, measured: Table, suffix: str) -> Table:
    found = {f"GROSS_{suffix}": levels.gross}
    for name, flags in (("NET", evaluation.net), ("PAY", evaluation.pay)):
        total = measured[name]
        if levels.travelled is not evaluation.zones.measured:
            total = levels.total(flags) + 0 * total
        found[f"{name}_{suffix}"] = total
    return found


def _screened(evaluation: Evaluation) -> Table:
    well, zones = evaluation.well, evaluation.zones
    nothing = 0 * zones.gross
    if not (evaluation.never_net.any() or evaluation.rejected.any()):
        return dict.fromkeys(map(str.upper, [*ROCKS, *CAUSES, "pay_screened"]), nothing)
    chosen = {rock: well[flag] == 1 for rock, flag in ROCKS.items()}
    chosen |= {cause: evaluation.rejected == code for cause, code in CAUSES.items()}
    chosen["pay_screened"] = (evaluation.unscreened.pay == 1) & (evaluation.pay != 1)
    return {name.upper(): zones.thickness(rows) + nothing for name, rows in chosen.items()}


def _means(evaluation: Evaluation) -> Table:
    zones, found = evaluation.zones, dict[str, Array]()
    curves = [evaluation.curve(name) for name in ("PHIE", "VSH", "SW", "PERM", "PERM_EXPECTED")]
    for zone in np.flatnonzero(zones.thickness(evaluation.net == 1)):
        rows = zones.rows(int(zone))
        rows = rows[evaluation.net[rows] == 1]
        phie, vsh, sw, perm, expected = (curve[rows] for curve in curves)
        net = zones.measured[rows]
        in_pay = net * (evaluation.pay[rows] == 1)
        means = {
            "PHIE": pay.arithmetic_mean(phie, net),
            "VSH": pay.arithmetic_mean(vsh, net),
            "SW": pay.arithmetic_mean(sw, net * phie),
            "PAY_PHIE": pay.arithmetic_mean(phie, in_pay),
            "PAY_VSH": pay.arithmetic_mean(vsh, in_pay),
            "PAY_SW": pay.arithmetic_mean(sw, in_pay * phie),
        }
        if "PERM" in evaluation.well:
            means |= {
                "PERM": pay.arithmetic_mean(np.where(np.isnan(expected), perm, expected), net),
                "PERM_GEOMETRIC": pay.geometric_mean(perm, net),
                "PERM_HARMONIC": pay.harmonic_mean(perm, net),
            }
        for name, mean in means.items():
            if name not in found:
                found[name] = np.full(len(zones.names), np.nan)
            found[name][zone] = mean
    return found
