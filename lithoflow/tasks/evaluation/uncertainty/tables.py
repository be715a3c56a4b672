"""What the uncertainty stage publishes."""

from lithoflow.engine.declaration import TableKind
from lithoflow.storage.columns import FLAG, TEXT, Column
from lithoflow.tasks.evaluation.pay.summary import SUMMARY

QUANTITIES = ("NET", "PAY", "PHIE", "SW", "HC_COLUMN")
BANDED = ("PHIE", "SW", "SW_HEIGHT")
SWEPT = ("NET", "PAY", "HC_COLUMN")
PERCENTILES = {"P90": 0.1, "P50": 0.5, "P10": 0.9}
"""Each with the share of realisations below it: P90 is the low value, as reserves are booked."""


def _exceeded(percentile: str) -> str:
    side = {"P90": "Low", "P50": "Median", "P10": "High"}[percentile]
    return f"{side} value, which {percentile[1:]} % of realisations exceed"


BANDS = {
    f"{curve}_{percentile}": Column("fraction", f"{curve}: {_exceeded(percentile).lower()}")
    for curve in BANDED
    for percentile in PERCENTILES
}

_RESULT = {
    "ZONE": SUMMARY["ZONE"],
    "QUANTITY": Column(TEXT, f"The column of the summary: {', '.join(QUANTITIES)}"),
    "UNIT": Column(TEXT, "Its unit"),
    "MAIN": Column("", "Its value in the main run"),
}
TABLES = {
    "uncertainty": TableKind(
        "The range of each zone's results.",
        {
            **_RESULT,
            **{percentile: Column("", _exceeded(percentile)) for percentile in PERCENTILES},
            "MEAN": Column("", "Mean of the realisations"),
            "REALISATIONS": Column("count", "Those that have a value; PHIE and SW need net rock"),
        },
    ),
    "sensitivity": TableKind(
        "How far each uncertain input moves each result, with the others as in the main run.",
        {
            **_RESULT,
            "INPUT": Column(TEXT, "The parameter, curve or cut-off"),
            "RANK": Column("", "1 for the widest swing"),
            "AT_LOW": Column("", "The result with the input at its low value, P90"),
            "AT_HIGH": Column("", "The result with the input at its high value, P10"),
            "SWING": Column("", "The range of AT_LOW, MAIN and AT_HIGH"),
        },
    ),
    "cutoff_sensitivity": TableKind(
        "Net and pay against each cut-off, with all else as in the main run.",
        {
            "ZONE": SUMMARY["ZONE"],
            "CURVE": Column(TEXT, "The curve that is cut off"),
            "CONDITION": Column(TEXT, "The comparison, as it is in force"),
            "CUTOFF": Column("", "The value tried, in the curve's unit"),
            "IN_FORCE": Column(FLAG, "It is the value of the main run"),
            **{name: SUMMARY[name] for name in SWEPT},
        },
    ),
}
