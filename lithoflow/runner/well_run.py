"""One well by itself."""

from lithoflow.engine.status import Perform
from lithoflow.runner.batch import WORKER_DIED, Batch, outcome_after_crash
from lithoflow.runner.outcome import Outcome
from lithoflow.runner.walk import Assignment

__all__ = ["WORKER_DIED", "Outcome", "outcome_after_crash", "run_well"]


def run_well(assignment: Assignment, perform: Perform | None) -> Outcome:
    """Compute what is stale."""
    return Batch([assignment]).finish()[0]
