"""A batch of wells that stays in one worker from stage to stage, and what is asked of it there."""

import pickle
import zlib
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from lithoflow.engine.code_digest import package_digest
from lithoflow.engine.status import StageReport
from lithoflow.errors import InputError
from lithoflow.runner.batch import Batch
from lithoflow.runner.outcome import Outcome
from lithoflow.runner.walk import Assignment


@dataclass(eq=False)
class Handle:
    """The run's side of a batch."""

    assignments: Sequence[Assignment]
    suspect: bool = False
    """Whether it is what is left of a batch that killed its worker."""
    place: Any = None
    """Where the workers keep it. With None, the next call starts it afresh."""

    def packed(self) -> tuple[str, bytes]:
        """The assignments as bytes, which Dask neither searches nor unpacks on its scheduler."""
        return self.assignments[0].context.package, zlib.compress(pickle.dumps(self.assignments), 1)


class StageResult(NamedTuple):
    """What became of one stage in a batch."""

    reports: list[StageReport]
    may_pass: bool
    """Whether a well failed in a way that another attempt may not."""


class Resident:
    """The worker's side of a batch."""

    def __init__(self, package: str, packed: bytes) -> None:
        if package != package_digest():  # a worker that joined after the run began
            raise InputError("it was sent to a worker that has another version of lithoflow.")
        self._batch = Batch(pickle.loads(zlib.decompress(packed)))  # noqa: S301 (the run's own)
        self._results: dict[str, StageResult] = {}

    def advance(self, stages: Sequence[str]) -> StageResult:
        """Settle the last of ``stages``. A batch that was started afresh first catches up."""
        for stage in stages:
            if stage not in self._results:
                self._results[stage] = StageResult(
                    self._batch.run_stage(stage), self._batch.passing
                )
        return self._results[stages[-1]]

    def finish(self, stages: Sequence[str]) -> list[Outcome]:
        """Write the wells' results, after ``stages``."""
        if stages:
            self.advance(stages)
        return self._batch.finish()


Call = Callable[[Resident, Sequence[str]], Any]


class Workers(Protocol):
    """Processes on this machine, or a Dask cluster."""

    count: int

    def submit(self, batch: Handle, call: Call, stages: Sequence[str]) -> Future[Any]:
        """Call a method where the batch is. A worker's death is an InputError in the future."""

    def release(self, batch: Handle) -> None:
        """Let the workers forget a batch."""

    def check(self) -> None:
        """Raise if nothing more will come back."""
