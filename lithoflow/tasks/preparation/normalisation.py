"""normalisation: each well's gamma ray, rescaled so that the same rock reads the same in all.

Each well measures its range, the field picks a target from those, and each well is then rescaled.
"""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator

from lithoflow.engine.declaration import Skip, TableKind
from lithoflow.engine.stage import FieldStage, WellStage
from lithoflow.engine.well import Well
from lithoflow.engine.workspace import Field
from lithoflow.errors import InputError
from lithoflow.formats.names import match_well
from lithoflow.parameters.document import suggestion
from lithoflow.parameters.sections import Conflict, Section, as_list
from lithoflow.parameters.values import Rule, number, option
from lithoflow.storage.columns import Column, Table

_FEWEST_SAMPLES = 50
_NARROWEST_RANGE = 5.0  # gAPI; stretching less than this would only magnify noise
_USUAL_GAIN = 1.5

_RANGE = {
    "SAMPLES": Column("count", "Samples of GR in the reference rock"),
    "LOW": Column("gAPI", "The well's GR at low_percentile"),
    "HIGH": Column("gAPI", "The well's GR at high_percentile"),
}
_TARGET = {
    "TARGET_LOW": Column("gAPI", "What LOW is to become"),
    "TARGET_HIGH": Column("gAPI", "What HIGH is to become"),
}


class NormalisationSettings(Section):
    """How GR is made comparable across wells."""

    section = "normalisation"
    zonal = False
    alternatives = ((("target_low", "target_high"), ("reference_wells",)),)

    method: Literal["stretch", "shift", "scale"] = option(
        "stretch", "Match both percentiles, or only their mean, by adding or by multiplying."
    )
    where: Rule | None = option(
        None, "The rock that is alike in all wells, such as ZONE == 'Draupne'. By default, all."
    )
    low_percentile: float = number(5, "", 0, 100, "Of GR in the reference rock.")
    high_percentile: float = number(95, "", 0, 100, "Of GR in the reference rock.")
    reference_wells: Annotated[tuple[str, ...], BeforeValidator(as_list)] = option(
        (),
        "The wells whose median percentiles are the target. By default, all. For the field only.",
    )
    target_low: float | None = number(None, "gAPI", 0, 2000, "A fixed target, with target_high.")
    target_high: float | None = number(None, "gAPI", 0, 2000, "A fixed target, with target_low.")

    def check(self) -> None:
        if self.low_percentile >= self.high_percentile:
            cause = "high_percentile must be above low_percentile."
            raise Conflict(cause, "low_percentile", "high_percentile")
        if self.high_percentile <= 1:
            raise Conflict("percentiles run from 0 to 100: write 95, not 0.95.", "high_percentile")
        targets = "target_low", "target_high"
        if self.target_low is None and self.target_high is None:
            return
        if self.target_low is None or self.target_high is None:
            raise Conflict("give both target_low and target_high, or neither.", *targets)
        if self.target_low >= self.target_high:
            raise Conflict("target_high must be above target_low.", *targets)
        if self.reference_wells:
            raise Conflict("give a fixed target or reference_wells, not both.", "reference_wells")


class GammaRayRange(WellStage[NormalisationSettings]):
    """Measures a low and a high percentile of GR in the reference rock."""

    name = "normalisation_range"
    order = 32
    settings = NormalisationSettings
    prepares = True
    tables = {"gr_range": TableKind("One well's range of GR.", _RANGE, published=False)}

    def uses(self, settings: NormalisationSettings) -> Iterable[str]:
        return ["where", "low_percentile", "high_percentile"]

    def needs(self, settings: NormalisationSettings) -> Iterable[str]:
        return ["GR"]

    def compute(self, well: Well[NormalisationSettings]) -> None:
        (interval,) = well.intervals()
        settings, chosen = interval.settings, ~np.isnan(well["GR"])
        if settings.where is not None:
            chosen &= interval.evaluate(settings.where) == 1
        if (count := int(chosen.sum())) < _FEWEST_SAMPLES:
            cause = (
                f"the reference rock has {count} samples of GR, and {_FEWEST_SAMPLES} are needed"
            )
            well.note("warning", f"GR is not normalised: {cause}.")
            raise Skip(cause)
        percentiles = settings.low_percentile, settings.high_percentile
        low, high = np.percentile(well["GR"][chosen], percentiles)
        well.write_table("gr_range", [{"SAMPLES": count, "LOW": low, "HIGH": high}])


class GammaRayTarget(FieldStage[NormalisationSettings]):
    """Takes the median of the reference wells' percentiles as the target for all."""

    name = "normalisation_target"
    order = 33
    settings = NormalisationSettings
    tables = {
        "gr_target": TableKind("The range that each well's GR is given.", _TARGET, published=False)
    }

    def applies(self, settings: NormalisationSettings) -> bool:
        return settings.target_low is None

    def uses(self, settings: NormalisationSettings) -> Iterable[str]:
        return ["reference_wells"]

    def needs(self, settings: NormalisationSettings) -> Iterable[str]:
        return ["gr_range"]

    def compute(self, field: Field[NormalisationSettings]) -> None:
        ranges = field.tables("gr_range")
        names = {_reference_well(name, ranges) for name in field.settings.reference_wells} or ranges
        target = {
            f"TARGET_{end}": np.median([ranges[name][end][0] for name in names])
            for end in ("LOW", "HIGH")
        }
        if len(ranges) == 1:
            field.note("warning", f"only {next(iter(ranges))} has a range, so no GR is changed.")
        field.write_table("gr_target", [target])


class Normalisation(WellStage[NormalisationSettings]):
    """Rescales GR so that its percentiles meet the target."""

    name = "normalisation"
    order = 34
    settings = NormalisationSettings
    prepares = True
    tables = {
        "normalisation": TableKind(
            "How each well's GR was rescaled: GR becomes GAIN times GR, plus OFFSET.",
            _RANGE | _TARGET | {"GAIN": Column("", "Factor"), "OFFSET": Column("gAPI", "Shift")},
        )
    }

    def uses(self, settings: NormalisationSettings) -> Iterable[str]:
        return ["method", "target_low", "target_high"]

    def needs(self, settings: NormalisationSettings) -> Iterable[str]:
        names = ["GR", "gr_range"]
        if settings.target_low is None:
            names.append("gr_target")
        return names

    def writes(self, settings: NormalisationSettings) -> Iterable[str]:
        return ["GR", *self.tables]

    def compute(self, well: Well[NormalisationSettings]) -> None:
        settings = well.settings
        target = {"TARGET_LOW": settings.target_low, "TARGET_HIGH": settings.target_high}
        row = _only_row(well.table("gr_range"))
        row |= _only_row(well.table("gr_target")) if settings.target_low is None else target
        gain, offset = _line(well, row)
        well.write("GR", gain * well["GR"] + offset)
        well.write_table("normalisation", [row | {"GAIN": gain, "OFFSET": offset}])
        if not 1 / _USUAL_GAIN <= gain <= _USUAL_GAIN:
            text = f"GR is multiplied by {gain:.2f}. Check that the reference rock is alike here."
            well.note("warning", text)


def _reference_well(name: str, ranges: Mapping[str, Table]) -> str:
    if found := match_well(name, dict.fromkeys(ranges, ())):
        return found
    raise InputError(
        f"the reference well '{name}' has no range of GR: it is not in the project, has failed, "
        f"or lacks GR in the reference rock.{suggestion(name, ranges)}"
    )


def _only_row(table: Table | None) -> dict[str, Any]:
    return {key: column[0] for key, column in (table or {}).items()}


def _line(well: Well[NormalisationSettings], row: Mapping[str, float]) -> tuple[float, float]:
    """The gain and offset that take the well's range to the target."""
    low, high, target_low, target_high = (row[key] for key in ("LOW", "HIGH", *_TARGET))
    middle, target_middle = (low + high) / 2, (target_low + target_high) / 2
    if well.settings.method == "shift":
        return 1.0, target_middle - middle
    scales = well.settings.method == "scale"
    size, target_size = (
        (middle, target_middle) if scales else (high - low, target_high - target_low)
    )
    if min(size, target_size) < _NARROWEST_RANGE:
        cause = (
            f"{low:.1f} to {high:.1f} gAPI cannot be rescaled to {target_low:.1f} to "
            f"{target_high:.1f}. Use the method shift, or other reference rock"
        )
        well.note("warning", f"GR is not normalised: {cause}.")
        raise Skip(cause)
    gain = target_size / size
    return gain, 0.0 if scales else target_low - gain * low
