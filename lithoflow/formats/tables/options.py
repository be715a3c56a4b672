"""What a user can say about a table where the file leaves it open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

Decimal = Literal[".", ","]
DateOrder = Literal["dmy", "mdy", "ymd"]


@dataclass(frozen=True)
class TableOptions:
    """The keys beside ``file`` in the project file. Sheets and columns are numbered from 1."""

    sheet: str | int | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    columns: Mapping[str, str | int] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    nulls: Sequence[str | float] = ()
    well: str | None = None


NO_OPTIONS = TableOptions()
