"""well_tests: each saturation method, scored against the fluid that tests produced."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from lithoflow.engine.declaration import TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Well
from lithoflow.parameters.sections import Entry, Section, as_list
from lithoflow.parameters.values import DEPTH, number, option
from lithoflow.science import pay
from lithoflow.storage.columns import FLAG, TEXT, Column
from lithoflow.tasks.evaluation.saturation.stage import SIDE_BY_SIDE

_LEAST_COVER = 0.5  # of a tested interval

_TESTS = {
    "TOP": Column("m", "Measured depth of the top of the test"),
    "BASE": Column("m", "Measured depth of its base"),
    "FLUID": Column(TEXT, "What it produced"),
    "CURVE": Column(TEXT, "The saturation that is judged"),
    "SW": Column("fraction", "Its mean, weighted by pore volume"),
    "HC_SHARE": Column("fraction", "The share of the thickness with data that is below sw_cutoff"),
    "PREDICTED": Column(TEXT, "hydrocarbon or water; empty if under half the interval has data"),
    "AGREES": Column(FLAG, "The prediction is what the test found"),
}
_SCORES = {
    "CURVE": _TESTS["CURVE"],
    "TESTS": Column("count", "Tests that it could be judged on"),
    "AGREED": Column("count", "Tests that it predicted"),
}


class WellTest(Entry):
    """A tested interval."""

    top: float = number(..., DEPTH, -1000, 20_000, "Measured depth.")
    base: float = number(..., DEPTH, -1000, 20_000, "Measured depth.")
    fluid: Literal["oil", "gas", "water", "dry"] = option(
        ..., "What it produced. Oil or gas, if any came with water. A dry test judges nothing."
    )

    @model_validator(mode="after")
    def _base_below_top(self) -> Self:
        if self.base <= self.top:
            raise ValueError("the base must be deeper than the top.")
        return self


class WellTestsSettings(Section):
    """When a saturation predicts that a test will produce hydrocarbon."""

    section = "well_tests"
    zonal = False
    well_keys = {"tests": "tests"}

    tests: Annotated[tuple[WellTest, ...], BeforeValidator(as_list)] = option(
        (), "Formation tests, each with top, base and fluid."
    )
    sw_cutoff: float = number(0.55, "fraction", 0, 1, "Rock below this SW produces hydrocarbon.")
    min_share: float = number(0.2, "fraction", 0.001, 1, "Of the interval, for that to show.")


class WellTests(WellStage[WellTestsSettings]):
    """Scores each saturation method against the fluid that formation tests produced."""

    name = "well_tests"
    order = 84
    settings = WellTestsSettings
    tables = {
        "well_tests": TableKind("Each test against each saturation.", _TESTS),
        "well_test_scores": TableKind("How many of a well's tests each saturation meets.", _SCORES),
    }

    def applies(self, settings: WellTestsSettings) -> bool:
        return bool(settings.tests)

    def needs(self, settings: WellTestsSettings) -> Iterable[str]:
        return ["SW", "PHIE"]

    def optional(self, settings: WellTestsSettings) -> Iterable[str]:
        return SIDE_BY_SIDE.values()

    def compute(self, well: Well[WellTestsSettings]) -> None:
        curves = [name for name in ("SW", *SIDE_BY_SIDE.values()) if name in well]
        rows = [_judge(well, test, curve) for test in well.settings.tests for curve in curves]
        well.write_table("well_tests", rows)
        judged = [row for row in rows if row["AGREES"] is not None]
        scores = {c: [row["AGREES"] for row in judged if row["CURVE"] == c] for c in curves}
        well.write_table(
            "well_test_scores",
            [{"CURVE": c, "TESTS": len(s), "AGREED": sum(s)} for c, s in scores.items()],
        )
        for row in (row for row in rows if row["CURVE"] == "SW" and row["FLUID"] != "dry"):
            test = f"the test of {row['TOP']:.1f} to {row['BASE']:.1f} m"
            if row["PREDICTED"] is None:
                well.note("warning", f"{test} is not scored: under half of it has SW.")
            elif not row["AGREES"]:
                text = f"{test} produced {row['FLUID']}, but SW predicts {row['PREDICTED']}."
                well.note("warning", text)


def _judge(well: Well[WellTestsSettings], test: WellTest, curve: str) -> dict[str, Any]:
    sw = well[curve]
    row: dict[str, Any] = dict.fromkeys(_TESTS)
    row |= {"TOP": test.top, "BASE": test.base, "FLUID": test.fluid, "CURVE": curve}
    thickness = pay.measured_thickness(well["DEPTH"], top=test.top, base=test.base)
    covered, _ = thickness.split(~np.isnan(sw))
    if covered < _LEAST_COVER * (test.base - test.top):
        return row
    row["SW"] = pay.arithmetic_mean(sw, thickness.samples * np.nan_to_num(well["PHIE"]))
    row["HC_SHARE"] = thickness.total(sw < well.settings.sw_cutoff) / covered
    hydrocarbon = row["HC_SHARE"] >= well.settings.min_share
    row["PREDICTED"] = "hydrocarbon" if hydrocarbon else "water"
    if test.fluid != "dry":
        row["AGREES"] = bool(hydrocarbon == (test.fluid != "water"))
    return row
