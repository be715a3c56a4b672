"""gravity_comparison: density and porosity from gravity, against the density log's."""

from collections import Counter
from collections.abc import Iterable
from typing import Any, Literal

import numpy as np

from lithoflow.engine.declaration import Skip, TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Well
from lithoflow.parameters.sections import Section
from lithoflow.parameters.values import AUTO, Auto, Number, number, option
from lithoflow.science import porosity
from lithoflow.science.arrays import Array
from lithoflow.science.gravity import logs
from lithoflow.storage.columns import FLAG, TEXT, Column
from lithoflow.tasks.evaluation.rock_settings import MATRICES, Matrix
from lithoflow.tasks.gravity.density import INTERVALS

_COMPARISON = {
    **INTERVALS,
    "COVERAGE": Column("fraction", "Share of the interval that has a density log"),
    "LOG_DENSITY": Column("g/cm3", "Mean RHOB; missing below a coverage of 0.8"),
    "DIFFERENCE": Column("g/cm3", "DENSITY less LOG_DENSITY"),
    "DIFFERENCE_SD": Column("g/cm3", "Its standard error, with log_sd"),
    "SIGNIFICANT": Column(FLAG, "The difference is more than 1.96 standard errors"),
    "LITH": Column(TEXT, "The commonest lithology"),
    "MATRIX_DENSITY": Column("g/cm3", "Mean matrix density"),
    "POROSITY": Column("fraction", "Total porosity from gravity, not clipped"),
    "POROSITY_SD": Column("fraction", "Its standard error, from DENSITY_SD alone"),
    "LOG_POROSITY": Column("fraction", "Total porosity from LOG_DENSITY, not clipped"),
    "CONDUCTIVITY": Column("S/m", "Mean of 1 / RT; missing below a coverage of 0.8"),
}


class ComparisonSettings(Section):
    """Gravity against the density log."""

    section = "gravity_comparison"
    well_keys = {"gravity": "readings"}
    inherits = dict.fromkeys(("shale", "porosity"), ("matrix", "matrix_density", "fluid_density"))

    readings: Any = option(None, "A well with a gravity survey and a density log is compared.")
    matrix: Matrix | Literal["auto"] = option("sandstone", "Gives the default of matrix_density.")
    matrix_density: Number = number(2.65, "g/cm3", 1.8, 5.5, "Grain density.")
    fluid_density: Number = number(1.0, "g/cm3", 0, 1.6, "Density of the pore fluid.")
    log_sd: Number = number(0.015, "g/cm3", 0, 0.5, "Standard error of the log's mean.")

    def defaults(self) -> dict[str, Any]:
        return {"matrix_density": AUTO if self.matrix == "auto" else MATRICES[self.matrix][0]}


class GravityComparison(WellStage[ComparisonSettings]):
    """Averages the density log between gravity stations, and gives porosity from both."""

    name = "gravity_comparison"
    order = 144
    settings = ComparisonSettings
    tables = {"gravity_comparison": TableKind("Gravity against the density log.", _COMPARISON)}

    def applies(self, settings: ComparisonSettings) -> bool:
        return settings.readings is not None

    def uses(self, settings: ComparisonSettings) -> Iterable[str]:
        return ["matrix", "matrix_density", "fluid_density", "log_sd"]

    def needs(self, settings: ComparisonSettings) -> Iterable[str]:
        names = ["gravity_intervals", "RHOB"]
        if isinstance(settings.matrix_density, Auto):
            names.append("RHOMA")
        return names

    def optional(self, settings: ComparisonSettings) -> Iterable[str]:
        return ["LITH", "RT", "TVD", "gravity_stations"]

    def compute(self, well: Well[ComparisonSettings]) -> None:
        table = dict(well.table("gravity_intervals") or {})
        shares = logs.shares(well["DEPTH"], table["TOP"], table["BASE"])
        log = logs.interval_means(well["RHOB"], shares)
        if np.isnan(log).all():
            raise Skip("the density log covers none of the gravity intervals")
        _check_path(well)
        matrix, fluid, log_sd = (
            logs.interval_means(_at_each_depth(well, key), shares)
            for key in ("matrix_density", "fluid_density", "log_sd")
        )
        rock = {"matrix_density": matrix, "fluid_density": fluid}
        difference, sd = table["DENSITY"] - log, np.hypot(table["DENSITY_SD"], log_sd)
        significant = np.where(np.isnan(difference + sd), np.nan, np.abs(difference) > 1.96 * sd)
        rt = well["RT"]
        table |= {
            "COVERAGE": logs.coverage(well["RHOB"], shares),
            "LOG_DENSITY": log,
            "DIFFERENCE": difference,
            "DIFFERENCE_SD": sd,
            "SIGNIFICANT": significant,
            "LITH": np.array([_commonest(well["LITH"][share.rows]) for share in shares]),
            "MATRIX_DENSITY": matrix,
            "POROSITY": porosity.density(table["DENSITY"], **rock),
            "POROSITY_SD": table["DENSITY_SD"] / (matrix - fluid),
            "LOG_POROSITY": porosity.density(log, **rock),
            "CONDUCTIVITY": logs.interval_means(1 / np.where(rt > 0, rt, np.nan), shares),
        }
        well.write_table("gravity_comparison", table)
        well.note(
            "info",
            f"gravity and the density log differ significantly in {np.nansum(significant):.0f} of "
            f"{np.sum(~np.isnan(significant))} intervals; the median difference is "
            f"{np.nanmedian(difference):+.3f} g/cm3.",
        )


def _at_each_depth(well: Well[ComparisonSettings], key: str) -> Array:
    values = np.full(well.size, np.nan)
    for interval in well.intervals():
        estimated = isinstance(getattr(interval.settings, key), Auto)  # by the porosity stage
        values[interval.rows] = interval["RHOMA"] if estimated else interval.value(key)
    return values


def _commonest(names: Array) -> Any:
    return next((name for name, _ in Counter(names).most_common(1)), None)


def _check_path(well: Well[ComparisonSettings]) -> None:
    """Warn if the logs know of a deviation that the gravity stations do not."""
    stations = well.table("gravity_stations") or {}
    tvd = np.interp(stations["DEPTH"], well["DEPTH"], well["TVD"], left=np.nan, right=np.nan)
    if (np.abs(np.diff(tvd - stations["TVD"])) > 0.1 + 0.005 * np.abs(np.diff(tvd))).any():
        text = "the logs' TVD is not that of the gravity stations, so densities may be wrong."
        well.note("warning", f"{text} Give the well's survey.")
