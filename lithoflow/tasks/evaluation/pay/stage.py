"""The pay stage."""

from collections.abc import Iterable

import numpy as np

from lithoflow.engine.declaration import BEHIND_PAY, Skip, TableKind
from lithoflow.engine.registry import sources_of
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Interval, Well
from lithoflow.errors import Code, listed
from lithoflow.storage.columns import FLAG, Column
from lithoflow.tasks.evaluation.pay import cases, omissions, stakes
from lithoflow.tasks.evaluation.pay.evaluation import Evaluation
from lithoflow.tasks.evaluation.pay.settings import PaySettings
from lithoflow.tasks.evaluation.pay.summary import SUMMARY, summarise
from lithoflow.tasks.preparation import screening


class Pay(WellStage[PaySettings]):
    """Flags net rock and pay, and sums them over each zone, with a low and a high case."""

    name = "pay"
    order = 100
    settings = PaySettings
    default = True
    outputs = {
        "NET": Column(FLAG, "Net rock"),
        "PAY": Column(FLAG, "Net rock that is pay"),
        "REJECTED": Column("", f"Why net or pay is not believed: {screening.LEGEND}; else 0"),
    }
    tables = {"summary": TableKind("Thicknesses and means of each zone in each well.", SUMMARY)}

    def needs(self, settings: PaySettings) -> Iterable[str]:
        return ["tops", *settings.net.needs]

    def optional(self, settings: PaySettings) -> Iterable[str]:
        # Net rock is still worth having where there is no saturation.
        yield from ("TVD", "PHIE", "VSH", "PERM", "PERM_EXPECTED", "SW", "RT", "RXO")
        yield from ("prediction_curves", "filled", "lithology_predicted")
        if _reads_height(settings):
            yield "SW_HEIGHT"
        yield from (name for name in settings.pay.curves if name != "NET")
        yield from (*screening.ROCKS.values(), *screening.REJECTED.values(), "SUSPECT")
        if settings.dip is not None:
            yield "well_path"

    def replays(self, settings: PaySettings) -> Iterable[str]:
        return (*BEHIND_PAY, "saturation_height") if _reads_height(settings) else BEHIND_PAY

    def compute(self, well: Well[PaySettings]) -> None:
        if not well.intervals():
            raise Skip("no zone in which it is on has what it needs")
        evaluation = Evaluation(well)
        for interval in well.intervals():
            _report_absent(evaluation, interval)
        well.write("NET", evaluation.net)
        well.write("PAY", evaluation.pay)
        if evaluation.rejected.any():
            well.write("REJECTED", evaluation.rejected)
        swings = [] if well.is_brief else cases.swings(evaluation)
        well.write_table("summary", summary := summarise(evaluation, swings))
        omissions.report(evaluation, summary)
        stakes.report(evaluation, summary, swings)


def _reads_height(settings: PaySettings) -> bool:
    read = sources_of([settings.saturation, *settings.net.curves, *settings.pay.curves])
    return not read.isdisjoint({"SW_HEIGHT", "FWL_HEIGHT"})


def _report_absent(evaluation: Evaluation, interval: Interval[PaySettings]) -> None:
    """Warn of net rock that has no pay because the well, or its zone, lacks a curve."""
    settings, zones = interval.settings, evaluation.zones
    net = np.zeros(interval.well.size, bool)
    net[interval.rows] = evaluation.net[interval.rows] == 1
    needs = [settings.saturation if name == "SW" else name for name in settings.pay.needs]
    if absent := [name for name in needs if name != "NET" and name not in interval]:
        text = f"pay is unknown: there is no {', '.join(absent)}."
        interval.note("warning", text, Code.NO_DATA, evaluation.metres(net))
    elif "SW_HEIGHT" in needs:
        has_none = zones.sum(~np.isnan(interval.well["SW_HEIGHT"])) == 0
        if (lost := zones.thickness(net) * has_none).any():
            names = listed([zones.names[zone] for zone in np.flatnonzero(lost)])
            text = (
                f"pay is unknown in {names}, for lack of SW_HEIGHT. Give each zone a "
                "`saturation_height`, or have pay use it only in the zones that have one."
            )
            interval.well.note("warning", text, Code.NO_DATA, float(lost.sum()))
