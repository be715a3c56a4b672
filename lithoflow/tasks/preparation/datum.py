"""The height of a well's depth datum above sea level, from whichever file states it."""

import numpy as np

from lithoflow.engine.well import Well
from lithoflow.formats import units
from lithoflow.formats.datasets.surveys import Survey
from lithoflow.tasks.preparation.condition_settings import ConditionSettings, supplied
from lithoflow.tasks.preparation.log_header import stated

_SAME_DATUM = 1.0  # m; the kelly bushing stands a little above the drill floor


def datum_elevation(well: Well[ConditionSettings], survey: Survey | None) -> float:
    """The project's, or else the log file's, the survey's or that of the tops; NaN if none."""
    header = stated(well, "datum_elevation")
    heights = {
        "the project file": well.settings.datum_elevation,
        f"the log file ({header.source if header else ''})": header.value if header else None,
        "the survey": survey.datum if survey else None,
        "the table of tops": supplied(well, "tops_datum", None),
    }
    known = [(source, height) for source, height in heights.items() if height is not None]
    if not known:
        text = "there is no datum_elevation, nor an elevation with a unit in the log file"
        well.note("info", f"{text}, so TVDSS is missing.")
        return np.nan
    (source, used), *others = known
    if well.settings.datum_elevation is None:
        well.note("assumed", f"datum_elevation is {used:g} m, from {source}.")
    for other, height in others:
        if abs(height - used) > _SAME_DATUM:
            well.note(
                "warning",
                f"the datum is {used:g} m above sea level in {source}, which is used, but "
                f"{height:g} m in {other}. {_advice(used, height)}",
            )
    return float(used)


def _advice(used: float, other: float) -> str:
    low, high = sorted((used, other))
    if abs(units.convert(high, "ft", "m") - low) < _SAME_DATUM:
        return f"One of them is in the wrong unit: {high:g} ft is {low:g} m."
    return "Check that the logs, the tops and the survey are measured from one datum."
