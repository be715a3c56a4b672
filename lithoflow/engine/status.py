"""What became of a stage."""

from collections.abc import Callable
from typing import Literal, NamedTuple

Status = Literal["stale", "ran", "cached", "skipped", "failed"]


class StageReport(NamedTuple):
    """What became, or would become, of one stage in one well. Field-wide stages have no well."""

    well: str | None
    stage: str
    status: Status
    reason: str


Perform = Callable[[str | None, str, Callable[[], StageReport]], StageReport]
"""Calls the function that settles a well's stage: directly, or as a Prefect task."""
