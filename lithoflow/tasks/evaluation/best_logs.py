"""The logs as a first look takes them: only readings that are believed, from whichever tool."""

from typing import Any

import numpy as np

from lithoflow.engine.well import Depths, Well
from lithoflow.science.arrays import Array
from lithoflow.tasks.preparation import screening
from lithoflow.tasks.preparation.log_header import scale_of

DELIVERED = "DPHI_LOG"
_ASSUMED_MATRIX = 2.68  # g/cm3; within 0.02 of porosity of both sandstone and limestone


def reads(*logs: str) -> list[str]:
    """What a stage must read to take these logs from here."""
    names = [*logs, DELIVERED] if "RHOB" in logs else list(logs)
    flags = [screening.REJECTED[log] for log in names if log in screening.REJECTED]
    return [*names, *flags, *(["header"] if "RHOB" in logs else [])]


def reading(depths: Depths[Any] | Well[Any], log: str) -> Array:
    """A log, missing where it is rejected. A delivered density porosity fills the gaps in RHOB."""
    values = believed(depths, log)
    if log != "RHOB" or DELIVERED not in depths:
        return values
    scale = scale_of(depths.well if isinstance(depths, Depths) else depths, DELIVERED)
    matrix = scale.matrix_density or _ASSUMED_MATRIX
    delivered = matrix - believed(depths, DELIVERED) * (matrix - scale.fluid_density)
    if "RHOB" in depths:  # it was computed from RHOB, and is no better where that is rejected
        return np.where(np.isnan(depths["RHOB"]), delivered, values)
    return delivered


def believed(depths: Depths[Any] | Well[Any], log: str) -> Array:
    """One tool's log, missing where it is rejected."""
    is_screened = log in screening.REJECTED and log in depths
    return screening.believed(depths, log) if is_screened else depths[log]


def remark_on_delivered(well: Well[Any]) -> None:
    """Say on which matrix the delivered density porosity was taken."""
    scale = scale_of(well, DELIVERED)
    if scale.matrix_density:
        text = f"the delivered density porosity is on {scale.matrix_density:g} g/cm3"
        well.note("assumed", f"{text}, by {scale.source}.")
    else:
        well.note(
            "warning",
            f"nothing states the matrix of the delivered density porosity, so {_ASSUMED_MATRIX} "
            "g/cm3 is assumed, which may cost 0.02. Set ingest's density_porosity_matrix.",
        )
