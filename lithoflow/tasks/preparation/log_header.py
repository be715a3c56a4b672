"""What the log files say of a well and its curves, for a stage that reads the table ``header``."""

from typing import Any

from lithoflow.engine.remembering import remembered
from lithoflow.engine.well import Well
from lithoflow.formats.logs import header_values, scales
from lithoflow.formats.logs.channels import Header, Scale
from lithoflow.formats.logs.header_values import Stated
from lithoflow.storage.columns import Table


def stated(well: Well[Any], name: str) -> Stated | None:
    """One of `header_values.ENTRIES`, such as ``rmf``, if the header has a believable value."""
    return header_values.stated(header_of(well.table("header")), name)


def scale_of(well: Well[Any], curve: str) -> Scale:
    """The matrix on which NPHI or DPHI_LOG was delivered."""
    return _scale_in(well.table("header"), curve)


@remembered
def _scale_in(table: Table | None, curve: str) -> Scale:
    return scales.in_header(header_of(table), curve)


def header_of(table: Table | None) -> Header:
    """The entries of the table ``header``."""
    if table is None:
        return {}
    rows = zip(table["MNEMONIC"], table["VALUE"], table["UNIT"], strict=True)
    return {mnemonic: (value, unit or "") for mnemonic, value, unit in rows}
