"""The stages that read plugs and put them at log depth."""

from collections.abc import Iterable

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import FieldStage, WellStage
from lithoflow.engine.well import Well
from lithoflow.engine.workspace import Field
from lithoflow.formats.datasets.cores import Plugs
from lithoflow.formats.tables import Measurements
from lithoflow.storage.columns import FLAG, TEXT, Column, Table
from lithoflow.tasks.evaluation.core import shifts, sources
from lithoflow.tasks.evaluation.core.settings import CoreSettings

_MEASURED = {
    "porosity": ("POROSITY", Column("fraction", "Porosity")),
    "permeability": ("PERM", Column("mD", "Horizontal permeability")),
    "vertical_porosity": ("POROSITY_VERTICAL", Column("fraction", "Porosity of a vertical plug")),
    "vertical_permeability": ("PERM_VERTICAL", Column("mD", "Vertical permeability")),
    "grain_density": ("GRAIN_DENSITY", Column("g/cm3", "Grain density")),
}
PLUG_COLUMNS = {
    "CORE": Column(TEXT, "Core"),
    "CORE_DEPTH": Column("m", "Depth as the file gives it"),
    "DEPTH": Column("m", "Log depth"),
    **dict(_MEASURED.values()),
    **{
        f"{name}_{side.upper()}": Column(column.unit, f"{name} is known only to be {side} this")
        for name, column in _MEASURED.values()
        for side in ("below", "above")
    },
}
_CLAIMS = {"NAME": Column(TEXT, "A well in the table"), "OWN": Column(FLAG, "It is this well")}


class Core(WellStage[CoreSettings]):
    """Reads a well's plugs, and shifts each core to log depth."""

    name = "core"
    order = 65
    settings = CoreSettings
    named = True
    tables = {
        "plugs": TableKind("The plugs, by log depth.", PLUG_COLUMNS, published=False),
        "core_shifts": shifts.SHIFTS,
        "core_claims": TableKind("Whose rows the field's table has.", _CLAIMS, published=False),
    }

    def uses(self, settings: CoreSettings) -> Iterable[str]:
        return [key for key in CoreSettings.model_fields if key != "fluid_density"]

    def optional(self, settings: CoreSettings) -> Iterable[str]:
        yield from [settings.shift_curve] if settings.shift_curve else shifts.POROSITY_LOGS
        if not (settings.table or settings.field_table):
            yield from (curve for some in sources.mnemonics(settings).values() for curve in some)

    def compute(self, well: Well[CoreSettings]) -> None:
        read = sources.plugs_of(well)
        if not len(read.depth):
            well.note("info", _without_plugs(well.settings))
            return
        well.pass_on(read.notes)
        if well.settings.field_table:
            names = [*read.listed_as, *read.others]
            claims = {"NAME": names, "OWN": [name in read.listed_as for name in names]}
            well.write_table("core_claims", claims)
        plugs = _as_table(read)
        for name in ("PERM", "PERM_VERTICAL"):
            _keep_limits(well, plugs, name)
        plugs["DEPTH"] = depth = shifts.shift_cores(well, plugs)
        top, base = well["DEPTH"][[0, -1]]
        if outside := int(np.sum((depth < top) | (depth > base))):
            well.note(
                "warning",
                f"{outside:,} of {len(depth):,} plugs ({depth.min():.1f} to {depth.max():.1f} m) "
                f"are beyond the logs ({top:.1f} to {base:.1f} m). Check the unit of their depths.",
            )
        order = np.argsort(depth, kind="stable")
        well.write_table("plugs", {name: plugs[name][order] for name in PLUG_COLUMNS})


class CoreWells(FieldStage[CoreSettings]):
    """Finds rows of the field's core table that belong to no well of the project."""

    name = "core_wells"
    order = 66
    settings = CoreSettings

    def applies(self, settings: CoreSettings) -> bool:
        return settings.field_table is not None

    def uses(self, settings: CoreSettings) -> Iterable[str]:
        return ()

    def optional(self, settings: CoreSettings) -> Iterable[str]:
        return ["core_claims"]

    def compute(self, field: Field[CoreSettings]) -> None:
        claims = field.tables("core_claims").values()
        listed = {name for table in claims for name in table["NAME"]}
        used = {name for table in claims for name in table["NAME"][table["OWN"] == 1]}
        if not used:
            field.note("warning", "no well has plugs in the field's core table. Check its names.")
        elif idle := ", ".join(sorted(listed - used)):
            field.note("warning", f"no well takes the plugs of {idle} from the field's core table.")


def _without_plugs(settings: CoreSettings) -> str:
    if settings.table or settings.field_table:
        return "the core table has no plugs of this well."
    return "there are no plugs: the well has no `core:` table, and no curve such as CORE_POR."


def _as_table(read: Plugs) -> Table:
    table: Table = {"CORE": np.where(read.core == "", "1", read.core), "CORE_DEPTH": read.depth}
    none = np.full(len(read.depth), np.nan)
    for key, (name, _) in _MEASURED.items():
        parts = read.properties.get(key, Measurements(none, none, none))
        table |= dict(zip((name, f"{name}_BELOW", f"{name}_ABOVE"), parts, strict=True))
    return table


def _keep_limits(well: Well[CoreSettings], plugs: Table, name: str) -> None:
    """Laboratories also write 0, or the limit itself, for a plug too tight to measure."""
    values, below = plugs[name], plugs[f"{name}_BELOW"]
    known, limit = np.fmax(values, below), well.settings.permeability_limit
    tight = (known == 0) if limit is None else (known == 0) | (values <= limit)
    if limit is None and tight.any():
        limit = float(known[known > 0].min()) if (known > 0).any() else np.nan
        text = f"{tight.sum():,} plugs have a {name} of 0, which is read as below {limit:g} mD."
        well.note("assumed", f"{text} See permeability_limit.")
    plugs[name] = np.where(tight, np.nan, values)
    plugs[f"{name}_BELOW"] = np.where(tight, limit or np.nan, below)
