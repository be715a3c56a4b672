"""What the log files say of a well and its curves, for a stage that reads the table ``header``."""

from typing import Any

from lithoflow.engine.context import Well
from lithoflow.formats.logs import header_values, scales
from lithoflow.formats.logs.channels import Header, Scale
from lithoflow.formats.logs.header_values import Stated


def stated(well: Well[Any], name: str) -> Stated | None:
    """One of `header_values.ENTRIES`, such as ``rmf``, if the header has a believable value."""
    return header_values.stated(_header(well), name)


def scale_of(well: Well[Any], curve: str) -> Scale:
    """The matrix on which NPHI or DPHI_LOG was delivered."""
    return scales.in_header(_header(well), curve)


def _header(well: Well[Any]) -> Header:
    if (table := well.table("header")) is None:
        return {}
    rows = zip(table["MNEMONIC"], table["VALUE"], table["UNIT"], strict=True)
    return {mnemonic: (value, unit or "") for mnemonic, value, unit in rows}
