"""Fitted rock and water properties, fractures, and saturation against well tests."""

from lithoflow.report.blocks import Section
from lithoflow.report.grids import grid
from lithoflow.report.well import Well

TABLES = (
    "matrix_fit",
    "water_line",
    "mineral_model",
    "fracture_intervals",
    "fracture_indicators",
    "well_test_scores",
    "well_tests",
)
_FIT = (
    *("ZONE", "LITH", "PARAMETER", "METHOD", "VALUE", "SD", "UNIT", "TEMP"),
    *("SAMPLES", "SCOPE", "CHOSEN", "VERDICT", "REASON"),
)


def sections(well: Well) -> list[Section]:
    """Those of a well's page."""
    tables = well.tables
    intervals = grid(
        "Intervals", tables["fracture_intervals"], caption="This is evidence, not detection."
    )
    return [
        Section(
            "Fits",
            grid("Matrix", tables["matrix_fit"], _FIT),
            grid("Water line", tables["water_line"], _FIT),
            grid("End points of the mineral model", tables["mineral_model"]),
        ),
        Section("Fractures", intervals, grid("Indicators used", tables["fracture_indicators"])),
        Section(
            "Well tests",
            grid("Each saturation curve's score", tables["well_test_scores"]),
            grid("Test by test", tables["well_tests"]),
        ),
    ]
