"""What evaluates the wells of a run."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lithoflow.errors import ProjectError
from lithoflow.processes import default_workers
from lithoflow.runner import local_pool
from lithoflow.runner.outcome import Outcome
from lithoflow.runner.walk import Assignment


@dataclass(frozen=True)
class Executor:
    """What evaluates the wells: some workers on this machine, or a Dask cluster."""

    workers: int | None
    dask: str | None

    @classmethod
    def checked(cls, workers: int | None, dask: str | None) -> "Executor":
        """The executor that a user asked for. Raises ProjectError."""
        if workers is not None and workers < 1:
            raise ProjectError("workers must be 1 or more.")
        if dask and "@" in dask:
            raise ProjectError("a Dask address cannot hold credentials. Use Dask's TLS settings.")
        return cls(workers, dask or None)

    def locally(self, assignments: Sequence[Assignment]) -> Iterator[Outcome]:
        """Run assignments on this machine, without Prefect."""
        return local_pool.dispatch(assignments, self.workers or default_workers())
