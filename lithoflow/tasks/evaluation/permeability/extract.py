"""The stage that takes from a well what a field-wide fit needs."""

from collections.abc import Iterable

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Interval, Well
from lithoflow.errors import InputError
from lithoflow.science import alignment, cores
from lithoflow.science.arrays import Array
from lithoflow.storage.columns import FLAG, TEXT, Column, Table
from lithoflow.tasks.evaluation.nmr.settings import SOURCE
from lithoflow.tasks.evaluation.permeability import recipes
from lithoflow.tasks.evaluation.permeability.settings import PermeabilitySettings

EXTRACT = "permeability_samples"
PREDICTOR = "X "
"""A predictor's column is named by this, then its formula."""

_COLUMNS = {
    "RECIPE": Column(TEXT, "The settings in force at the plug"),
    "WELL": Column(TEXT, "Well"),
    "GROUP": Column(TEXT, "The well, zone or lithology that has a model of its own"),
    "CORE_DEPTH": Column("m", "Depth as the file gives it"),
    "DEPTH": Column("m", "Log depth"),
    "PERM": Column("mD", "Permeability; half of a lower limit, or an upper limit itself"),
    "LIMIT": Column(FLAG, "Only a limit is known"),
    f"{PREDICTOR}*": Column("", "A predictor at the plug"),
}


class PermeabilitySamples(WellStage[PermeabilitySettings]):
    """Reads the logs at each plug that has a permeability."""

    name = "permeability_samples"
    order = 68
    settings = PermeabilitySettings
    named = True
    tables = {EXTRACT: TableKind("Plugs and their predictors.", _COLUMNS, published=False)}

    def applies(self, settings: PermeabilitySettings) -> bool:
        return settings.is_fitted()

    def calls_for(self, settings: PermeabilitySettings) -> Iterable[str]:
        return ["core"]

    def uses(self, settings: PermeabilitySettings) -> Iterable[str]:
        return recipes.keys(settings)

    def optional(self, settings: PermeabilitySettings) -> Iterable[str]:
        return ["plugs", SOURCE, *recipes.curves_read(settings)]

    def compute(self, well: Well[PermeabilitySettings]) -> None:
        if (plugs := well.table("plugs")) is None:
            return
        parts = [_samples(interval, plugs) for interval in well.intervals()]
        if not sum(len(part["DEPTH"]) for part in parts):
            well.note("warning", "no plug with a permeability lies where a model is to be fitted.")
            return
        table = {
            name: np.concatenate([p.get(name, np.full(len(p["DEPTH"]), np.nan)) for p in parts])
            for name in dict.fromkeys(name for part in parts for name in part)
        }
        order = np.argsort(table["DEPTH"], kind="stable")
        well.write_table(EXTRACT, {name: values[order] for name, values in table.items()})


def _samples(interval: Interval[PermeabilitySettings], plugs: Table) -> Table:
    well, recipe = interval.well, recipes.recipe_of(interval.settings)
    depth = well["DEPTH"]
    k = np.fmax.reduce([plugs["PERM"], plugs["PERM_BELOW"] / 2, plugs["PERM_ABOVE"]])
    nearest = alignment.nearest(depth, plugs["DEPTH"])
    logged = (plugs["DEPTH"] >= depth[0]) & (plugs["DEPTH"] <= depth[-1])
    used = (k > 0) & logged & (_wanted(interval)[nearest] == 1)
    at, nearest = plugs["DEPTH"][used], nearest[used]
    zone, lithology = (
        well[curve][nearest] if key in recipe.by else np.full(len(at), None)
        for key, curve in (("zone", "ZONE"), ("lithology", "LITH"))
    )
    # Inputs may have the names of the NMR stage's curves, and mean something else.
    unknown = () if well.table(SOURCE) is not None else recipe.nmr_predictors()
    return {
        "RECIPE": np.full(len(at), recipe.to_json(), object),
        "WELL": np.full(len(at), well.names[0], object),
        "GROUP": recipe.groups(well.names[0], zone, lithology),
        "CORE_DEPTH": plugs["CORE_DEPTH"][used],
        "DEPTH": at,
        "PERM": k[used],
        "LIMIT": np.isnan(plugs["PERM"][used]),
        **{
            PREDICTOR + text: cores.log_at(depth, _evaluate(well, text), at)
            for text in recipe.all_predictors()
        },
        **{PREDICTOR + text: np.full(len(at), np.nan) for text in unknown},
    }


def _wanted(interval: Interval[PermeabilitySettings]) -> Array:
    """1 at the depths whose plugs are to be fitted."""
    wanted, where = np.zeros(interval.well.size), interval.settings.where
    if where and (absent := [curve for curve in where.curves if curve not in interval]):
        interval.note("warning", f"'{where}' selects the plugs, but there is no {absent[0]}.")
    wanted[interval.rows] = np.sign(np.abs(interval.evaluate(where))) if where else 1
    return wanted


def _evaluate(well: Well[PermeabilitySettings], text: str) -> Array:
    """Over the whole well, since a plug at a zone's edge is read between two zones' samples."""
    try:
        return np.asarray(recipes.parsed(text).evaluate(well.__getitem__), float)
    except ValueError as error:
        raise InputError(f"in permeability, '{text}': {error}") from None
