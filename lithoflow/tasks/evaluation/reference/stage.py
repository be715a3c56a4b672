"""reference: our results against an earlier interpretation."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from lithoflow.engine.declaration import Skip, TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Well
from lithoflow.engine.workspace import Call
from lithoflow.errors import Code, InputError, TransientError, counted, listed, located
from lithoflow.formats.datasets.interpretation import FLAGS, USUAL_NAMES, read_interpretation
from lithoflow.formats.logs.mnemonics import STANDARD_NAMES
from lithoflow.parameters.formulas import both
from lithoflow.parameters.precedence import OUTSIDE_ZONES
from lithoflow.science import pay
from lithoflow.science.arrays import Array
from lithoflow.storage.columns import FLAG, Column, Table
from lithoflow.tasks.evaluation.pay.geometry import Geometry, geometry_of
from lithoflow.tasks.evaluation.pay.rules import Rules
from lithoflow.tasks.evaluation.pay.settings import PaySettings
from lithoflow.tasks.evaluation.reference import tables
from lithoflow.tasks.evaluation.reference.settings import ReferenceSettings

NOT_COMPARED = "The well is not compared with its reference."

_FEWEST_PAIRS, _CORRELATED, _UNRELATED = 100, 0.8, 0.4
_NOT_INTERPRETED = {*STANDARD_NAMES, "ZONE", "TVD", "TVDSS"}


class Reference(WellStage[ReferenceSettings]):
    """Compares curves, net, pay and hydrocarbon column with an earlier interpretation."""

    name = "reference"
    order = 107
    settings = ReferenceSettings
    outputs = {
        "REFERENCE_PHIT": Column("fraction", "The reference's total porosity"),
        "REFERENCE_PHIE": Column("fraction", "The reference's effective porosity"),
        "REFERENCE_VSH": Column("fraction", "The reference's shale volume"),
        "REFERENCE_SW": Column("fraction", "The reference's water saturation"),
        "REFERENCE_PERM": Column("mD", "The reference's permeability"),
        "REFERENCE_NET": Column(FLAG, "The reference's net rock"),
        "REFERENCE_PAY": Column(FLAG, "The reference's pay"),
    }
    tables = {
        "reference_curves": TableKind(
            "How each curve differs from the reference's, by zone.", tables.DIFFERENCES
        ),
        "reference_summary": TableKind(
            "Net, pay and hydrocarbon column of both sides, by zone.", tables.TOTALS
        ),
    }

    def applies(self, settings: ReferenceSettings) -> bool:
        return settings.of_well is not None

    def uses(self, settings: ReferenceSettings) -> Iterable[str]:
        return ["of_well", "min_porosity"]

    def needs(self, settings: ReferenceSettings) -> Iterable[str]:
        return ["summary"]

    def optional(self, settings: ReferenceSettings) -> Iterable[str]:
        return [*USUAL_NAMES, *FLAGS]

    def replays(self, settings: ReferenceSettings) -> Iterable[str]:
        return ["pay"]

    def compute(self, well: Well[ReferenceSettings]) -> None:
        try:
            given = _on_our_depths(well)
        except TransientError:
            raise
        except InputError as error:
            well.note("warning", f"{error} {NOT_COMPARED}")
            raise Skip("the reference cannot be used") from None
        ours = {name: well[name] for name in (*USUAL_NAMES, *FLAGS)}
        theirs = {name: given.get(name, np.full(well.size, np.nan)) for name in USUAL_NAMES}
        for lacking, other in (("PHIE", "PHIT"), ("PHIT", "PHIE")):
            if lacking not in given and other in given:
                theirs[lacking] = given[other]
                text = f"the reference has no {lacking}, so its {other} serves for net and pay."
                well.note("assumed", text)
        (pay_call,) = well.replays
        flags = _flags(well, pay_call, theirs, given)
        for name, values in (given | flags).items():
            well.write(f"REFERENCE_{name}", values)
        errors = {
            name: np.log10(ours[name] / given[name]) if name == "PERM" else ours[name] - given[name]
            for name in USUAL_NAMES
            if name in given
        }
        geometry = _geometry(pay_call)
        tight = theirs["PHIT"] <= (well.settings.min_porosity or -np.inf)
        well.write_table("reference_curves", tables.differences(geometry.zones, errors, ~tight))
        if (by_height := Rules(Well[PaySettings](pay_call)).by_height).any():
            ours["SW"] = np.where(by_height, pay_call.curves.get("SW_HEIGHT", np.nan), ours["SW"])
        well.write_table("reference_summary", tables.totals(geometry, ours, theirs | flags))


def _geometry(pay_call: Call) -> Geometry:
    """The zones as pay measures them, and one more of all the rock that is in none."""
    tops, depth = pay_call.tables["tops"], pay_call.curves["DEPTH"]
    upper, lower = pay.sample_edges(depth)
    ends = np.array([np.append(upper[0], tops["BASE"]), np.append(tops["TOP"], lower[-1])])
    top, base = ends[:, ends[0] < ends[1]]
    unknown = np.full(len(top), np.nan)
    rest: Table = {"ZONE": np.full(len(top), OUTSIDE_ZONES, object), "TOP": top, "BASE": base}
    rest |= {"TOP_TVD": unknown, "BASE_TVD": unknown}
    every = {name: np.append(tops[name], values) for name, values in rest.items()}
    return geometry_of(
        Well[PaySettings](replace(pay_call, tables=pay_call.tables | {"tops": every}))
    )


def _on_our_depths(well: Well[ReferenceSettings]) -> Table:
    """Each depth takes the reference's nearest sample. Its gaps and ends stay missing."""
    file = well.settings.of_well
    assert file is not None
    source = well.open(file)
    depth, curves, notes = read_interpretation(
        source, file.log_options(well.depth_unit), file.curves
    )
    upper, lower = pay.sample_edges(depth)
    nearest = np.minimum(np.searchsorted(lower, well["DEPTH"]), len(depth) - 1)
    reached = (upper[nearest] <= well["DEPTH"]) & (well["DEPTH"] <= lower[nearest])
    if not reached.any():
        cause = f"its depths, {depth[0]:.1f} to {depth[-1]:.1f} m, are beyond the well's logs. "
        raise InputError(located(f"{cause}Check their unit.", source.name))
    given = {name: np.where(reached, values[nearest], np.nan) for name, values in curves.items()}
    for name in (name for name in given if name not in ("PERM", *FLAGS)):
        if count := np.sum((given[name] < 0) | (given[name] > 1)):
            text = f"the reference's {name} is clipped to 0 to 1, as ours is"
            well.note("assumed", f"{text}, at {counted(count, 'depth')}.")
            given[name] = np.clip(given[name], 0, 1)
    likeness = np.fmax.reduce([_correlation(well[name], given[name]) for name in given])
    if likeness < _UNRELATED:
        text = f"none of its curves follows ours: the best correlation is {likeness:.2f}. "
        text += "Check that it is of this well, and on the same depths."
        well.note("warning", located(text, source.name))
    for note in notes:
        # Curves that follow ours leave no doubt of the unit of depth.
        if note.code == Code.NO_DEPTH_UNIT and likeness > _CORRELATED:
            note = note._replace(level="assumed")
        well.note(*note)
    return given


def _correlation(ours: Array, theirs: Array) -> float:
    """Missing if the curves share too few depths, or one is constant."""
    pairs = np.array([ours, theirs])[:, ~np.isnan(ours + theirs)]
    if pairs.shape[1] < _FEWEST_PAIRS or not np.ptp(pairs, axis=1).all():
        return np.nan
    return float(np.corrcoef(pairs)[0, 1])


def _flags(well: Well[ReferenceSettings], pay_call: Call, theirs: Table, given: Table) -> Table:
    """The reference's own flags, or else those that our cut-offs give on its curves."""
    if all(flag in given for flag in FLAGS):
        return {flag: given[flag] for flag in FLAGS}
    judged = Well[PaySettings](replace(pay_call, curves=pay_call.curves | theirs))
    rules = Rules(judged)
    net, is_pay = rules.flags({})
    if "NET" in given:
        net = given["NET"]
        for interval in judged.intervals():
            passes = interval.settings.pay.evaluate(lambda n: net if n == "NET" else judged[n])
            is_pay[interval.rows] = both(net, np.asarray(passes, float))[interval.rows]
    if borrowed := sorted(rules.curves - {*theirs, *_NOT_INTERPRETED}):
        text = f"the cut-offs read {listed(borrowed)}, so the reference's net and pay rest on ours."
        well.note("warning", f"{text} Name its own flags, with `curves: {{NET: ..., PAY: ...}}`.")
    if lacking := [
        name for name in theirs if name in rules.curves and np.isnan(theirs[name]).all()
    ]:
        text = f"the reference has no {listed(lacking)}, which the cut-offs read. If the file has "
        well.note("warning", f"{text}it under another name, give that in `curves`.")
    # A cut-off on depth or on a log can fail rock of which the reference says nothing.
    silent = np.isnan([*given.values()]).all(axis=0)
    net[silent] = is_pay[silent] = np.nan
    if "PAY" in given:  # what it calls pay is net, whatever our cut-offs say
        return {"NET": np.where(given["PAY"] == 1, 1, net), "PAY": given["PAY"]}
    return {"NET": net, "PAY": is_pay}
