"""The parameters of the reference stage."""

from typing import Annotated, Literal

from pydantic import BeforeValidator

from lithoflow.formats.logs.reader import LogOptions
from lithoflow.parameters.files import TableFile
from lithoflow.parameters.sections import Section, as_list
from lithoflow.parameters.values import number, option


class ReferenceFile(TableFile):
    """A LAS, DLIS or LIS file, or a table, that holds an earlier interpretation."""

    curves: dict[Literal["PHIT", "PHIE", "VSH", "SW", "PERM", "NET", "PAY"], str] = option(
        {}, "For one of our curves, its name in the file. NET and PAY are read only if named."
    )
    overlap: Literal["first", "last"] | None = option(
        None, "Which rows to keep where the file covers the same depths twice."
    )
    data_section: int | None = option(
        None, "Which LAS data section, or DLIS or LIS frame, to read; counted from 1."
    )

    def log_options(self, depth_unit: str) -> LogOptions:
        """These options, as the log reader takes them."""
        given = self.model_dump(exclude={"file", "curves", "date_order"})
        return LogOptions(**given, depth_unit=depth_unit)


class ReferenceSettings(Section):
    """An earlier interpretation, with which ours is compared. It is never an input to ours."""

    section = "reference"
    zonal = False
    well_keys = {"reference": "of_well"}
    field_keys = {"reference": "of_field"}

    of_well: ReferenceFile | None = option(None, "The well's earlier interpretation.")
    of_field: Annotated[tuple[ReferenceFile, ...], BeforeValidator(as_list)] = option(
        (), "Those of all wells: a table with a well column, or files that name their wells."
    )
    min_porosity: float = number(
        0.02, "fraction", 0, 1, "Bias and rms leave out rock that the reference finds tighter."
    )
