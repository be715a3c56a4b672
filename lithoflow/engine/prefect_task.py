"""The one wrapper that makes a stage a Prefect task.

Prefect records the run; the store decides what is cached. So Prefect's own cache is off, and a
reused stage ends in a state that is only named ``Cached``.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

from prefect import State, Task, allow_failure
from prefect.cache_policies import NO_CACHE
from prefect.runtime import task_run
from prefect.states import Completed, Failed

from lithoflow.engine.status import StageReport
from lithoflow.errors import counted, listed

FIELD = "field"
RETRY_SECONDS = [5.0, 20.0]
"""For an outage that outlasts the quick retries of each read and write."""
_INTERRUPTED = "Interrupted"

Work = Callable[[], State[Any]]


def as_task_run(label: str, stage: str, work: Work, after: Iterable[State[Any]]) -> State[Any]:
    """Do a stage's work in a task run called ``label: stage``, with an edge from each ``after``."""
    upstream = [allow_failure(state) for state in after]
    state: State[Any] = _task(stage)(
        f"{label}: {stage}", work, wait_for=upstream, return_state=True
    )
    return state


def state_of(reports: Sequence[StageReport]) -> State[Any]:
    """How a stage ended in some wells. It has failed only if it did in every one."""
    counts = Counter(report.status for report in reports)
    failed = [report.well or FIELD for report in reports if report.status == "failed"]
    if len(reports) == 1:
        message = reports[0].reason
    else:
        parts = ", ".join(f"{count:,} {status}" for status, count in counts.most_common())
        message = f"{counted(len(reports), 'well')}: {parts}."
        message += f" Failed: {listed(failed, 10)}." if failed else ""
    if failed and len(failed) == len(reports):
        return Failed(message=message)
    if counts["ran"] or failed:
        return Completed(message=message)
    return Completed(name="Cached" if counts["cached"] else "Skipped", message=message)


def may_retry() -> bool:
    """Whether the current task run has an attempt left."""
    return bool(task_run.run_count <= len(RETRY_SECONDS))


def interrupted(message: str) -> State[Any]:
    """The state that asks for another attempt."""
    return Failed(name=_INTERRUPTED, message=message)


def _do(name: str, work: Work) -> Any:
    return work()


@cache
def _task(stage: str) -> Any:
    return Task(
        _do,
        name=stage,
        task_run_name="{name}",
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=len(RETRY_SECONDS),
        retry_delay_seconds=RETRY_SECONDS,
        retry_condition_fn=lambda task, run, state: state.name == _INTERRUPTED,
    )
