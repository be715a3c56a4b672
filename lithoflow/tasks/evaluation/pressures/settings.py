"""The parameters of the pressure stages."""

from typing import Annotated, Literal

from pydantic import BeforeValidator

from lithoflow.parameters.files import TableFile
from lithoflow.parameters.sections import Conflict, Entry, Section, as_list
from lithoflow.parameters.values import DEPTH, number, option

Files = Annotated[tuple[TableFile, ...], BeforeValidator(as_list)]
Names = Annotated[tuple[str, ...], BeforeValidator(as_list)]


class Selection(Entry):
    """Some tests: those that meet every key that is given."""

    wells: Names = option((), "Their wells.")
    tests: Names = option((), "Their names, as in the column TEST.")
    top: float | None = number(None, DEPTH, -6000, 15000, "The least TVDSS.")
    base: float | None = number(None, DEPTH, -6000, 15000, "The greatest TVDSS.")


class GroupEntry(Selection):
    """Tests that lie on one line."""

    fluid: Literal["gas", "oil", "water"] | None = option(None, "By default, by the gradient.")


class PressureSettings(Section):
    """Where the formation tests are, and which of them lie on one line."""

    section = "pressures"
    zonal = False
    well_keys = {"pressures": "tables"}
    field_keys = {"pressures": "field_tables"}
    inherits = {"temperature": ("datum_elevation",)}

    tables: Files = option((), "The well's tests.")
    field_tables: Files = option((), "The tests of any wells.")
    files: Files = option((), "From the field's tables: the files that their patterns match.")
    in_project: Names = option((), "From the field's tables: their names for the project's wells.")
    datum_elevation: float | None = number(
        None, DEPTH, -500, 6000, "For tests on TVD in a well without logs. By default, the well's."
    )
    min_mobility: float = number(1, "", 0, 1000, "In mD/cP. A test below it is left out as tight.")
    well_error: float = number(
        0.3,
        "bar",
        0.001,
        100,
        "The standard error that gauge and depth give all of a well's tests.",
    )
    groups: dict[str, GroupEntry] = option({}, "For a name, the tests that are to be one line.")
    exclude: Annotated[tuple[Selection, ...], BeforeValidator(as_list)] = option(
        (), "Tests to leave out."
    )

    def check(self) -> None:
        for key, entries in (("groups", self.groups.values()), ("exclude", self.exclude)):
            if any(e.top is not None and e.base is not None and e.base < e.top for e in entries):
                raise Conflict("the base must be deeper than the top. TVDSS is positive down.", key)
