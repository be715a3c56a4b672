"""The tables of the pressure stages."""

from lithoflow.engine.declaration import TableKind
from lithoflow.storage.columns import FLAG, TEXT, Column

AS_READ = {
    "TEST": Column(TEXT, "The test's name, or else its line in the file"),
    "MD": Column("m", "Measured depth"),
    "TVDSS": Column("m", "True vertical depth below sea level"),
    "PRESSURE": Column("bar", "Formation pressure, absolute"),
    "MOBILITY": Column("mD/cP", "Drawdown mobility"),
    "ZONE": Column(TEXT, "Zone, from the well's tops or else from the table"),
    "LABEL": Column(TEXT, "The fluid that the table gives"),
    "GROUP": Column(TEXT, "The tests, of any wells, that are of one fluid at one pressure"),
    "REASON": Column(TEXT, "Why the test is left out; empty if it is used"),
}
_WELL = Column(TEXT, "Well")
_WELLS = Column(TEXT, "The wells whose tests it rests on")
_FLUID = Column(TEXT, "gas, oil or water; empty if the gradient cannot tell")
_DOUBT = Column(TEXT, "Why it may be wrong")
_LINE = {
    "GROUP": AS_READ["GROUP"],
    "FLUID": _FLUID,
    "TESTS": Column("count", "Tests used. Repeats that agree count as one"),
    "TOP": Column("m", "TVDSS of the highest test"),
    "BASE": Column("m", "TVDSS of the lowest test"),
    "PRESSURE": Column("bar", "Pressure on the line at TOP"),
    "GRADIENT": Column("bar/m", "Pressure gradient"),
    "GRADIENT_ERROR": Column("bar/m", "Its standard error"),
    "DENSITY": Column("g/cm3", "The fluid's density in the reservoir"),
    "DENSITY_ERROR": Column("g/cm3", "Its standard error"),
}
TABLES = {
    "pressure_tests": TableKind(
        "Each formation test, and what became of it.",
        {
            "WELL": _WELL,
            **AS_READ,
            "FLUID": _FLUID,
            "RESIDUAL": Column("bar", "Pressure less that of the well's line"),
            "EXCESS": Column("bar", "Pressure less that of the line of the first group"),
        },
    ),
    "pressure_lines": TableKind(
        "Each straight line of pressure on TVDSS in each well.",
        {
            "WELL": _WELL,
            **_LINE,
            "SCATTER": Column("bar", "Standard deviation of the well's tests about their lines"),
            "DOUBT": _DOUBT,
        },
    ),
    "pressure_groups": TableKind(
        "Lines joined across wells, those with the most tests first.",
        {**_LINE, "WELLS": _WELLS, "DOUBT": _DOUBT},
    ),
    "pressure_steps": TableKind(
        "Differences of pressure in one fluid, within a well or between wells.",
        {
            "WELL": Column(TEXT, "The well that the step is in; empty if it is between wells"),
            "FROM_GROUP": Column(TEXT, "The group before it along the hole, or the larger one"),
            "TO_GROUP": Column(TEXT, "The other group"),
            "TOP": Column("m", "TVDSS of the test above a step in a well"),
            "BASE": Column("m", "TVDSS of the test below it"),
            "STEP": Column("bar", "Pressure of TO_GROUP less that of FROM_GROUP, at one depth"),
            "STEP_ERROR": Column("bar", "Its standard error"),
        },
    ),
    "contacts": TableKind(
        "Where the lines of two fluids cross.",
        {
            "KIND": Column(TEXT, "free_water_level or gas_oil"),
            "ZONE": Column(TEXT, "The zone of the lowest test of the upper fluid"),
            "TVDSS": Column("m", "True vertical depth below sea level"),
            "TVDSS_LOW": Column("m", "The shallow end of its 80 % interval"),
            "TVDSS_HIGH": Column("m", "The deep end of its 80 % interval"),
            "EXTRAPOLATED": Column(FLAG, "No well has tests of the two fluids on either side"),
            "FLUID": Column(TEXT, "The upper fluid"),
            "DENSITY_CONTRAST": Column("g/cm3", "The lower fluid's density less the upper's"),
            "UPPER_GROUP": Column(TEXT, "The group of the upper fluid"),
            "LOWER_GROUP": Column(TEXT, "The group of the lower fluid"),
            "WELLS": _WELLS,
            "DOUBT": _DOUBT,
        },
    ),
}
