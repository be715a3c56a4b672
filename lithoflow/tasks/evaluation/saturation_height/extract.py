"""The stage that takes from a well what a field-wide fit needs."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from lithoflow.engine.declaration import Skip, TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Well
from lithoflow.formats.names import WellIndex
from lithoflow.parameters.values import Auto
from lithoflow.science.height_fits import Function, Rock, one_for_each_level
from lithoflow.storage.columns import TEXT, Column, Table
from lithoflow.tasks.evaluation.saturation_height import inputs
from lithoflow.tasks.evaluation.saturation_height.settings import PRESSURES, HeightSettings

EXTRACT = "height_extract"
GIVEN = "given"
_MOST = 200  # samples of a zone in a well

_COLUMNS = {
    "GROUP": Column(TEXT, "The zones and wells that share a fit"),
    "FUNCTION": Column(TEXT, "The function that is asked for"),
    "LEAVE_OUT": Column(TEXT, "The names in leave_out that are of other wells, one on each line"),
    "SW": Column("fraction", "Log saturation"),
    "THICKNESS": Column("m", "The vertical thickness that the sample stands for; 0 if left out"),
    **dict.fromkeys(Rock._fields, Column("", "What a function reads")),
    **dict.fromkeys(Function._fields, Column("", "A coefficient of the given function")),
}


class HeightSamples(WellStage[HeightSettings]):
    """Samples log saturation in net rock, evenly in vertical depth."""

    name = "saturation_height_samples"
    order = 82
    settings = HeightSettings
    named = True
    tables = {EXTRACT: TableKind("Log saturation, for the fit.", _COLUMNS, published=False)}

    def applies(self, settings: HeightSettings) -> bool:
        return settings.is_fitted()

    def uses(self, settings: HeightSettings) -> Iterable[str]:
        keys = *settings.keys_of_function(), *settings.keys_of_given()
        return dict.fromkeys([*keys, "net", "where", "leave_out"])

    def needs(self, settings: HeightSettings) -> Iterable[str]:
        return ["SW"]

    def optional(self, settings: HeightSettings) -> Iterable[str]:
        # The stage that writes SW_HEIGHT warns of a curve that the function lacks.
        yield from ("ZONE", "PERM", *inputs.curves_needed(settings), *inputs.SCREENING)
        yield from inputs.tables_read(settings)

    def compute(self, well: Well[HeightSettings]) -> None:
        found = []
        for interval in well.intervals():
            for part in inputs.parts(interval):
                with suppress(Skip):  # the stage that writes SW_HEIGHT says why
                    found.append(_samples(part))
        if found:
            table = {name: np.concatenate([each[name] for each in found]) for name in _COLUMNS}
            well.write_table(EXTRACT, table)


def function_asked(settings: HeightSettings) -> str:
    """The name under which the fit publishes the function that these settings use."""
    return settings.method if settings.function == "logs" else GIVEN


def _samples(part: inputs.Part) -> Table:
    settings, level = part.settings, part.settings.free_water_level
    if level == PRESSURES:
        level = inputs.level_of_pressures(part).value
    rock = inputs.rock_of(part, np.nan if isinstance(level, Auto) else float(level or 0))
    given = inputs.given_function(part) or Function(np.nan, np.nan)
    used = inputs.is_reservoir(part) & (rock.porosity * rock.phie > 0) & ~np.isnan(rock.tvdss)
    if settings.where:
        used &= part.evaluate(settings.where) == 1
    if not used.any() or any(name not in part for name in inputs.curves_needed(settings)):
        raise Skip
    chosen, thickness = one_for_each_level(rock.tvdss[used], _MOST)
    index = WellIndex({part.well.names[0]: part.well.names[1:]})
    unmatched = [name for name in settings.leave_out if not index.match(name)]
    values = {
        "GROUP": part.group,
        "FUNCTION": function_asked(settings),
        "LEAVE_OUT": "\n".join(unmatched),
        "SW": part["SW"],
        "THICKNESS": thickness if len(unmatched) == len(settings.leave_out) else 0.0,
        **rock._asdict(),
        **given._asdict(),
    }
    rows = np.flatnonzero(used)[chosen]
    return {name: np.broadcast_to(value, len(part))[rows] for name, value in values.items()}
