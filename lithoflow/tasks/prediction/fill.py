"""The stage that puts a prediction in a log's gaps and bad hole, where the user asks for it."""

from collections.abc import Iterable

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Well
from lithoflow.errors import counted
from lithoflow.science.arrays import Mask
from lithoflow.storage.columns import FLAG, Column, repeated
from lithoflow.tasks.evaluation.pay.places import depths
from lithoflow.tasks.prediction import readings
from lithoflow.tasks.prediction.settings import PredictionSettings
from lithoflow.tasks.preparation.edits.record import REPLACED
from lithoflow.tasks.preparation.screening import REJECTED, SUSPICIONS


class Fill(WellStage[PredictionSettings]):
    """Fills a log with its prediction, where it is missing or cannot be believed."""

    name = "prediction_fill"
    order = 37
    settings = PredictionSettings
    prepares = True
    claims = ("*_PRED_USED",)
    tables = {"filled": TableKind("The samples that are predicted.", REPLACED.columns, False)}

    def applies(self, settings: PredictionSettings) -> bool:
        return bool(settings.fill)

    def uses(self, settings: PredictionSettings) -> Iterable[str]:
        return ["fill", "fill_where"]

    def optional(self, settings: PredictionSettings) -> Iterable[str]:
        yield from ("SUSPECT", *readings.reads(settings.fill))
        yield from (f"{name}_PRED{end}" for name in settings.fill for end in ("", "_EXTRAPOLATED"))

    def writes(self, settings: PredictionSettings) -> Iterable[str]:
        yield from (*settings.fill, *self.tables, "SUSPECT")
        yield from (f"{name}_PRED_USED" for name in settings.fill)
        yield from (REJECTED[name] for name in settings.fill if name in REJECTED)

    def compute(self, well: Well[PredictionSettings]) -> None:
        (interval,) = well.intervals()
        where = well.settings.fill_where
        allowed = interval.evaluate(where) == 1 if where else np.ones(well.size, bool)
        rows = {name: np.flatnonzero(_fill(well, name, allowed)) for name in well.settings.fill}
        curves = np.concatenate([repeated(name, len(own)) for name, own in rows.items()])
        well.write_table("filled", {"CURVE": curves, "ROW": np.concatenate([*rows.values()])})


def _fill(well: Well[PredictionSettings], name: str, allowed: Mask) -> Mask:
    wanted = allowed & np.isnan(readings.believed(well, name))
    extrapolates = well[f"{name}_PRED_EXTRAPOLATED"]
    if count := np.sum(wanted & (extrapolates == 1)):
        text = f"{name} is not filled at {counted(count, 'depth')} where its model extrapolates."
        well.note("info", text)
    rows: Mask = wanted & (extrapolates == 0)
    if not rows.any():
        return rows
    columns = well.curves()
    column = columns.get(name) or Column(columns[f"{name}_PRED"].unit, f"{name}, all predicted")
    well.write(name, np.where(rows, well[f"{name}_PRED"], well[name]), column)
    well.write(f"{name}_PRED_USED", rows, Column(FLAG, f"{name} is predicted, and not measured"))
    if name in REJECTED and REJECTED[name] in well:
        well.write(REJECTED[name], np.where(rows, 0, well[REJECTED[name]]))
    if name == "RHOB" and (doubted := rows & (well["SUSPECT"] == SUSPICIONS["bad_hole"])).any():
        well.write("SUSPECT", np.where(doubted, 0, well["SUSPECT"]))
    gaps = int(np.sum(rows & np.isnan(well[name])))
    well.note(
        "assumed",
        f"{name} is predicted, not measured, at {counted(rows.sum(), 'depth')} "
        f"({depths(well['DEPTH'], rows)}): {gaps:,} in gaps, and {rows.sum() - gaps:,} in place of "
        "readings that cannot be believed. Fits to core take them as measured.",
    )
    return rows
