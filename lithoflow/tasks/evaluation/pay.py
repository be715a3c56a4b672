"""pay: net and pay flags, and the summary of each zone."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from lithoflow.engine.context import Depths, Interval, Well
from lithoflow.engine.declaration import Skip, TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.parameters.formulas import both
from lithoflow.parameters.sections import Section
from lithoflow.parameters.values import Rule, option, rule
from lithoflow.science import pay
from lithoflow.science.arrays import Array
from lithoflow.storage.columns import FLAG, TEXT, Column, Table

_MARGIN = 12  # samples beyond a zone, which tell a gap at its edge from the usual step
_NOTABLE_GAP = 0.05  # of a zone's thickness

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
    "PERM": Column("mD", "Arithmetic mean permeability of net rock"),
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
}


class PaySettings(Section):
    """The cut-offs. The defaults are those of Purificação (2016)."""

    section = "pay"
    interim = {"pay": ("NET",)}

    net: Rule = option(rule("VSH < 0.3 and PHIE > 0.1"), "What makes rock net.")
    pay: Rule = option(rule("SW < 0.55"), "What makes net rock pay.")


class Pay(WellStage[PaySettings]):
    """Flags net rock and pay, and sums them over each zone."""

    name = "pay"
    order = 100
    settings = PaySettings
    default = True
    outputs = {"NET": Column(FLAG, "Net rock"), "PAY": Column(FLAG, "Net rock that is pay")}
    tables = {"summary": TableKind("Thicknesses and means of each zone in each well.", SUMMARY)}

    def needs(self, settings: PaySettings) -> Iterable[str]:
        return ["tops", *settings.net.needs]

    def optional(self, settings: PaySettings) -> Iterable[str]:
        # Net rock is still worth having where there is no saturation.
        in_rule = [name for name in settings.pay.curves if name != "NET"]
        return ["TVD", "PHIE", "VSH", "PERM", "SW", *in_rule]

    def compute(self, well: Well[PaySettings]) -> None:
        if not well.intervals():
            raise Skip("no zone in which it is on has what it needs")
        for interval in well.intervals():
            settings = interval.settings
            interval.write("NET", net := _net(interval))
            if absent := [n for n in settings.pay.needs if n != "NET" and n not in interval]:
                interval.note("warning", f"pay is unknown: there is no {', '.join(absent)}.")
                interval.write("PAY", np.nan)
            else:
                interval.write("PAY", both(net, interval.evaluate(settings.pay, "pay")))
        tops = well.table("tops") or {}
        zones = dict.fromkeys(tops["ZONE"])
        rows = [_summarise(well, {k: v[tops["ZONE"] == z] for k, v in tops.items()}) for z in zones]
        well.write_table("summary", [{key: row.get(key) for key in SUMMARY} for row in rows])
        _report_omissions(well, tops, rows)


def _net(interval: Interval[PaySettings]) -> Array:
    """Shale is known not to be net even without a porosity log, but sand is not known to be net.

    Counting the one and not the other would lower NTG, so both are left without data.
    """
    net = interval.evaluate(interval.settings.net)
    for name in interval.settings.net.needs:
        if interval[name].dtype != object:
            net[(net == 0) & np.isnan(interval[name])] = np.nan
    return net


def _summarise(well: Well[PaySettings], stretches: Table) -> dict[str, Any]:
    """One zone's row. A zone that the well enters more than once is summed."""
    row = {"ZONE": stretches["ZONE"][0], "TOP": stretches["TOP"][0], "BASE": stretches["BASE"][-1]}
    first, last = np.searchsorted(well["DEPTH"], [row["TOP"], row["BASE"]])
    near = Depths(well, slice(max(first - _MARGIN, 0), last + _MARGIN))
    measured, vertical = _thicknesses(near, stretches)
    if measured is None or vertical is None:
        return row
    row |= {"GROSS": measured.gross, "GROSS_TVD": vertical.gross}
    net, is_pay = (well.output.curves[name][near.rows] for name in ("NET", "PAY"))
    for name, flags, gap in (("NET", net, "NO_DATA"), ("PAY", is_pay, "PAY_NO_DATA")):
        with_data, row[gap] = measured.split(~np.isnan(flags))
        # A zone in which only the non-net rock can be judged has unknown pay, and not none.
        judged = (measured.samples > 0) & (net == 1)
        if with_data > 0 and not (judged.any() and np.isnan(flags[judged]).all()):
            row[name], row[f"{name}_TVD"] = measured.total(flags == 1), vertical.total(flags == 1)
    if "NET" in row:
        row["NTG"] = row["NET"] / (row["GROSS"] - row["NO_DATA"])
    in_net = np.where(net == 1, measured.samples, 0.0)
    in_pay = np.where(is_pay == 1, measured.samples, 0.0)
    row |= _means(near, in_net, in_pay)
    for name in ("PHIE", "VSH", "PERM", "SW"):
        if 0 < (share := in_net[~np.isnan(near[name])].sum() / in_net.sum()) < 1 - _NOTABLE_GAP:
            text = (
                f"the mean {name} of {row['ZONE']} is of the {share:.0%} of net rock that has it."
            )
            well.note("warning", text)
    if "PAY" in row:
        counted = (is_pay == 1) & (measured.samples > 0)
        row["HC_COLUMN"] = np.sum((vertical.samples * near["PHIE"] * (1 - near["SW"]))[counted])
    return row


def _thicknesses(
    near: Depths[PaySettings], stretches: Table
) -> tuple[pay.Thickness, pay.Thickness] | tuple[None, None]:
    depth, measured, vertical = near["DEPTH"], [], []
    columns = [stretches[name] for name in ("TOP", "BASE", "TOP_TVD", "BASE_TVD")]
    for top, base, top_tvd, base_tvd in zip(*columns, strict=True):
        if not np.isnan(base):  # else the zone starts below the logs, and has no known base
            measured.append(pay.measured_thickness(depth, top=top, base=base))
            vertical.append(
                pay.vertical_thickness(
                    depth, near["TVD"], top=top, base=base, top_tvd=top_tvd, base_tvd=base_tvd
                )
            )
    return (_sum(measured), _sum(vertical)) if measured else (None, None)


def _sum(parts: list[pay.Thickness]) -> pay.Thickness:
    samples, unsampled, gross = zip(*parts, strict=True)
    return pay.Thickness(np.sum(samples, axis=0), sum(unsampled), sum(gross))


def _means(near: Depths[PaySettings], net: Array, in_pay: Array) -> dict[str, float]:
    phie, perm, sw = near["PHIE"], near["PERM"], near["SW"]
    return {
        "PHIE": pay.arithmetic_mean(phie, net),
        "VSH": pay.arithmetic_mean(near["VSH"], net),
        "PERM": pay.arithmetic_mean(perm, net),
        "PERM_GEOMETRIC": pay.geometric_mean(perm, net),
        "PERM_HARMONIC": pay.harmonic_mean(perm, net),
        "SW": pay.arithmetic_mean(sw, net * phie),
        "PAY_PHIE": pay.arithmetic_mean(phie, in_pay),
        "PAY_SW": pay.arithmetic_mean(sw, in_pay * phie),
    }


def _report_omissions(well: Well[PaySettings], tops: Table, rows: list[dict[str, Any]]) -> None:
    evaluated = np.zeros(well.size, bool)
    for interval in well.intervals():
        evaluated[interval.rows] = True
    zones = {
        zone
        for zone, top, base in zip(tops["ZONE"], tops["TOP"], tops["BASE"], strict=True)
        if evaluated[slice(*np.searchsorted(well["DEPTH"], [top, base]))].any()
    }
    gaps = [
        f"{row['ZONE']} ({gap / row['GROSS']:.0%} of it)"
        for row in rows
        if row["ZONE"] in zones
        and (gap := max(row["NO_DATA"], row["PAY_NO_DATA"])) > _NOTABLE_GAP * row["GROSS"]
    ]
    if gaps:
        well.note("warning", f"net or pay is unknown for lack of data in {', '.join(gaps)}.")
    depths = well["DEPTH"][well.output.curves["PAY"] == 1][:, None]
    if outside := int(np.sum(~((depths >= tops["TOP"]) & (depths < tops["BASE"])).any(axis=1))):
        well.note("info", f"{outside:,} depths flagged as pay are in no zone, so in no summary.")
