"""What became of a stage."""

from typing import Literal, NamedTuple

Status = Literal["stale", "ran", "cached", "skipped", "failed"]


class StageReport(NamedTuple):
    """What became, or would become, of one stage in one well. Field-wide stages have no well."""

    well: str | None
    stage: str
    status: Status
    reason: str
