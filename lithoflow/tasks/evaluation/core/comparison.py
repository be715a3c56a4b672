"""The stage that sets plugs against logs, and against each other."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Depths, Well
from lithoflow.science import alignment, cores, permeability, regression
from lithoflow.science.arrays import Array
from lithoflow.storage.columns import TEXT, Column, Table
from lithoflow.tasks.evaluation.core.settings import CoreSettings
from lithoflow.tasks.evaluation.core.stage import PLUG_COLUMNS

_PLUGS = {
    **PLUG_COLUMNS,
    "RQI": Column("um", "Reservoir quality index"),
    "FZI": Column("um", "Flow zone indicator"),
    "FLOW_UNIT": Column("", "Class of FZI: 2 ln(FZI) + 10.6, rounded"),
    "ZONE": Column(TEXT, "Zone"),
    "LOG_PHIE": Column("fraction", "PHIE at the plug"),
    "LOG_PHIT": Column("fraction", "PHIT at the plug"),
    "LOG_RHOB": Column("g/cm3", "RHOB at the plug"),
    "LOG_GRAIN_DENSITY": Column("g/cm3", "Grain density from RHOB and the plug's porosity"),
}
_LINES = {
    "COMPARISON": Column(TEXT, "What is compared"),
    "REGRESSION": Column(TEXT, "ordinary least squares, or robust (bisquare)"),
    "X": Column(TEXT, "The column of core_plugs that is x"),
    "Y": Column(TEXT, "The column of core_plugs that is y"),
    "PLUGS": Column("count", "Plugs, or pairs of them, that have both"),
    "INTERCEPT": Column("", "y where x is 0"),
    "SLOPE": Column("", "Change in y with x"),
    "INTERCEPT_SD": Column("", "Standard error of the intercept"),
    "SLOPE_SD": Column("", "Standard error of the slope"),
    "R2": Column("", "Coefficient of determination; weighted, for the robust line"),
    "X_MEDIAN": Column("", "Median of x"),
    "Y_MEDIAN": Column("", "Median of y"),
}
# Horizontal is y and vertical x, as in Purificação (2016).
_COMPARISONS = {
    "effective_porosity": ("POROSITY", "LOG_PHIE"),
    "total_porosity": ("POROSITY", "LOG_PHIT"),
    "bulk_density": ("POROSITY", "LOG_RHOB"),
    "grain_density": ("GRAIN_DENSITY", "LOG_GRAIN_DENSITY"),
    "vertical_porosity": ("POROSITY_VERTICAL", "POROSITY"),
    "vertical_permeability": ("PERM_VERTICAL", "PERM"),
    "vertical_log_permeability": ("log10(PERM_VERTICAL)", "log10(PERM)"),
    "exponential_law": ("POROSITY", "log10(PERM)"),
    "power_law": ("log10(POROSITY)", "log10(PERM)"),
}
_FEWEST_PAIRS = 5
_NOTABLE_BIAS = 0.03


class CoreComparison(WellStage[CoreSettings]):
    """Compares plugs with logs and with each other, and gives their flow zone indicators."""

    name = "core_comparison"
    order = 67
    settings = CoreSettings
    tables = {
        "core_plugs": TableKind("Each plug, with the logs at its depth.", _PLUGS),
        "core_comparisons": TableKind("Straight lines through each well's plugs.", _LINES),
    }

    def uses(self, settings: CoreSettings) -> Iterable[str]:
        return ["fluid_density"]

    def optional(self, settings: CoreSettings) -> Iterable[str]:
        return ["plugs", "ZONE", "PHIE", "PHIT", "RHOB"]

    def compute(self, well: Well[CoreSettings]) -> None:
        if (measured := well.table("plugs")) is None:
            return
        plugs = measured | _flow_zones(measured) | _logs(well, measured)
        well.write_table("core_plugs", plugs)
        rows = [row for name in _COMPARISONS for row in _lines(well, plugs, name)]
        well.write_table("core_comparisons", rows)
        _check_porosity(well, plugs)


def _flow_zones(plugs: Table) -> Table:
    both = plugs["PERM"], np.where(plugs["POROSITY"] > 0, plugs["POROSITY"], np.nan)
    fzi = permeability.flow_zone_indicator(*both)
    rqi = permeability.reservoir_quality_index(*both)
    return {"RQI": rqi, "FZI": fzi, "FLOW_UNIT": permeability.flow_unit(fzi)}


def _logs(well: Well[CoreSettings], plugs: Table) -> Table:
    depth, at = well["DEPTH"], plugs["DEPTH"]
    nearest, logged = alignment.nearest(depth, at), (at >= depth[0]) & (at <= depth[-1])
    logs = {f"LOG_{n}": cores.log_at(depth, well[n], at) for n in ("PHIE", "PHIT", "RHOB")}
    fluid = np.asarray(Depths(well, slice(None)).value("fluid_density"))[nearest]
    grains = cores.grain_density(logs["LOG_RHOB"], plugs["POROSITY"], fluid_density=fluid)
    zones = np.where(logged, well["ZONE"][nearest], np.array(None))
    return {"ZONE": zones, **logs, "LOG_GRAIN_DENSITY": grains}


def _lines(well: Well[CoreSettings], plugs: Table, name: str) -> Iterator[dict[str, Any]]:
    labels = _COMPARISONS[name]
    x, y = (_axis(plugs, label) for label in labels)
    if name.startswith("vertical"):
        beside = cores.paired(plugs["DEPTH"], y, plugs["DEPTH"], within=cores.NEIGHBOURS)
        y = np.where(np.isnan(y), beside, y)
    x, y = x[known := np.isfinite(x + y)], y[known]
    if not len(x):
        return
    row = dict.fromkeys(_LINES) | {"COMPARISON": name, "X": labels[0], "Y": labels[1]}
    row |= {"PLUGS": len(x), "X_MEDIAN": np.median(x), "Y_MEDIAN": np.median(y)}
    if len(x) < _FEWEST_PAIRS or regression.is_singular(x[:, None]):
        text = f"{name} has no line: that takes {_FEWEST_PAIRS} plugs that differ in {labels[0]}."
        well.note("info", text)
        yield row
        return
    for method in (regression.ordinary, regression.robust):
        fit = method(x[:, None], y)
        numbers = [*fit.coefficients, *fit.standard_errors, fit.r2]
        keys = ("INTERCEPT", "SLOPE", "INTERCEPT_SD", "SLOPE_SD", "R2")
        yield row | {"REGRESSION": method.__name__} | dict(zip(keys, numbers, strict=True))


def _axis(plugs: Table, label: str) -> Array:
    column = label.removeprefix("log10(").removesuffix(")")
    return plugs[column] if column == label else np.log10(plugs[column])


def _check_porosity(well: Well[CoreSettings], plugs: Table) -> None:
    """Drying drives off some of the clay's water, so plugs should lie between PHIE and PHIT."""
    core = plugs["POROSITY"]
    excess = np.clip(core, plugs["LOG_PHIE"], plugs["LOG_PHIT"]) - core
    excess = excess[~np.isnan(excess)]
    if len(excess) >= _FEWEST_PAIRS and abs(bias := np.median(excess)) > _NOTABLE_BIAS:
        well.note(
            "warning",
            f"log porosity is typically {abs(bias):.3f} {'above' if bias > 0 else 'below'} that of "
            "the plugs. Check matrix_density, fluid_density, and the unit and shift of the plugs.",
        )
