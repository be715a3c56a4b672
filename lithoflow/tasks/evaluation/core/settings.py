"""The parameters of the core stages."""

from typing import Annotated, Literal

from lithoflow.parameters.files import TableFile
from lithoflow.parameters.sections import Section
from lithoflow.parameters.values import DEPTH, Auto, Number, Quantity, number, option

Measured = Literal[
    "porosity", "permeability", "vertical_porosity", "vertical_permeability", "grain_density"
]


class CoreSettings(Section):
    """Where a well's plugs are, and how they are brought to log depth."""

    section = "core"
    zonal = False
    well_keys = {"core": "table"}
    field_keys = {"core": "field_table"}
    alternatives = ((("table",), ("field_table",), ("curves",)),)
    inherits = {"porosity": ("fluid_density",)}

    table: TableFile | None = option(None, "The well's plugs.")
    field_table: TableFile | None = option(None, "The plugs of all wells, with a well column.")
    curves: dict[Measured, str] = option(
        {},
        "Without a table, the curve that holds each property. By default, CORE_POR and the like.",
    )
    shift: float | Auto | None = number(
        None, DEPTH, -100, 100, "Added to core depth to give log depth.", auto=True
    )
    shifts: dict[str, Annotated[float | Auto, Quantity(DEPTH, -100, 100, auto=True)]] = option(
        {}, "For a core's number or name, its own shift or auto."
    )
    max_shift: float = number(3, DEPTH, 0.1, 30, "How far auto looks, up and down.")
    shift_curve: Literal["RHOB", "NPHI", "DT"] | None = option(
        None, "The log with which plug porosity is correlated. By default, the first that is there."
    )
    permeability_limit: float | None = number(
        None, "mD", 1e-9, 100, "The laboratory's limit: a value at or under it is read as below it."
    )
    fluid_density: Number = number(
        1.0, "g/cm3", 0, 1.6, "For the grain density that RHOB implies. By default, porosity's."
    )
