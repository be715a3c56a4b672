"""What a run did."""

from dataclasses import dataclass, field
from pathlib import Path

from lithoflow.engine.status import StageReport
from lithoflow.storage.folder import Folder, is_url


@dataclass(frozen=True)
class Run:
    """What a run did. A stage's status is ``ran``, ``cached``, ``skipped`` or ``failed``."""

    stages: list[StageReport]
    results: Path | str
    """The folder of results, or its URL."""
    notices: list[str] = field(default_factory=list)
    """What became of earlier results, such as those of a well that has left the project."""
    updated: list[str] = field(default_factory=list)
    """The wells whose current results this run published, whether computed or from the cache."""

    @property
    def failed(self) -> list[StageReport]:
        """The stages that failed. All other wells have finished."""
        return [report for report in self.stages if report.status == "failed"]


def place_of(results: Folder) -> Path | str:
    """The folder of results, as a run gives it."""
    return results.root if is_url(results.root) else Path(results.root)
