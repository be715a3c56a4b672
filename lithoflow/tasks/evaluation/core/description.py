"""The stage that puts a description of core at log depth."""

import re
from collections.abc import Iterable

import numpy as np

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Well
from lithoflow.errors import counted
from lithoflow.formats.datasets.core_description import Bed, read_beds
from lithoflow.parameters.files import TableFile
from lithoflow.parameters.sections import Section
from lithoflow.parameters.values import DEPTH, number, option
from lithoflow.storage.columns import TEXT, Column

_BEDS = {
    "TOP": Column("m", "Log depth of the top"),
    "BASE": Column("m", "Log depth of the base"),
    "SHIFT": Column("m", "What was added to core depth"),
    "ROCK": Column(TEXT, "The description up to its first comma, colon or full stop"),
    "DESCRIPTION": Column(TEXT, "As written"),
}
_REACH = 5.0  # m beyond its plugs, within which a bed is taken to be of the same core


class DescriptionSettings(Section):
    """Where a well's core is described."""

    section = "core_description"
    zonal = False
    well_keys = {"core_description": "table"}
    field_keys = {"core_description": "field_table"}
    alternatives = ((("table",), ("field_table",)),)

    table: TableFile | None = option(None, "The well's beds: top, base and description.")
    field_table: TableFile | None = option(None, "The beds of all wells, with a well column.")
    shift: float | None = number(
        None, DEPTH, -100, 100, "Added to core depth. By default, the shift of the nearest plugs."
    )


class CoreDescription(WellStage[DescriptionSettings]):
    """Reads the described beds, and gives each log depth its rock."""

    name = "core_description"
    order = 67
    settings = DescriptionSettings
    named = True
    outputs = {"DESCRIBED_ROCK": Column(TEXT, "Rock as described in core")}
    tables = {"core_description": TableKind("The described beds, at log depth.", _BEDS)}

    def optional(self, settings: DescriptionSettings) -> Iterable[str]:
        return ["core_shifts"] if settings.shift is None else []

    def compute(self, well: Well[DescriptionSettings]) -> None:
        if (file := well.settings.table or well.settings.field_table) is None:
            well.note("warning", "there is no table. Write `core_description:` under the well.")
            return
        place = well.open(file), file.options(), well.depth_unit, well.names
        beds, notes = read_beds(*place, shared=well.settings.table is None)
        if not beds:
            well.note("info", "the table describes no core of this well.")
            return
        well.pass_on(notes)
        depth, rocks, rows = well["DEPTH"], np.full(well.size, None), []
        for bed in beds:
            shift = _shift(well, bed)
            top, base = bed.top + shift, bed.base + shift
            words = re.split(r"[,;:]|\.\s|\.$", bed.description)[0].strip() or bed.description
            rocks[(depth >= top) & (depth < base)] = rock = words.lower()
            rows.append(dict(zip(_BEDS, (top, base, shift, rock, bed.description), strict=True)))
        if outside := sum(row["BASE"] < depth[0] or row["TOP"] > depth[-1] for row in rows):
            text = f"the logs do not reach {counted(outside, 'described bed')} of {len(rows):,}."
            well.note("warning", f"{text} Check the unit of their depths.")
        well.write("DESCRIBED_ROCK", rocks)
        well.write_table("core_description", rows)


def _shift(well: Well[DescriptionSettings], bed: Bed) -> float:
    if well.settings.shift is not None:
        return well.settings.shift
    if (cores := well.table("core_shifts")) is not None:
        middle = (bed.top + bed.base) / 2
        gaps = np.maximum(cores["TOP"] - middle, middle - cores["BASE"])
        if gaps.min() <= _REACH + (bed.base - bed.top) / 2:
            return float(cores["SHIFT"][gaps.argmin()])
    well.note("assumed", "with no shift and no plugs nearby, described depths are log depths.")
    return 0.0
