"""The one wrapper that makes a stage a Prefect task.

Prefect records the run; the store decides what is cached. So Prefect's own cache is off, and a
reused stage ends in a state that is only named ``Cached``.
"""

import logging
from collections.abc import Callable
from functools import cache
from typing import Any

from prefect import Task
from prefect.cache_policies import NO_CACHE
from prefect.states import Completed
from prefect.transactions import transaction

from lithoflow.engine.status import StageReport
from lithoflow.errors import TransientError
from lithoflow.storage.folder import is_passing

FIELD = "field"
RETRY_SECONDS = [5.0, 20.0]
"""For an outage that outlasts the quick retries of each read and write."""
_STATE_NAMES = {"ran": "Completed", "cached": "Cached", "skipped": "Skipped", "stale": "Skipped"}


def as_task_run(well: str | None, stage: str, settle: Callable[[], StageReport]) -> StageReport:
    """Settle a stage within a task run that is named for its well and stage."""
    reports: list[StageReport] = []

    def final_state() -> Any:
        reports.append(report := settle())
        return Completed(name=_STATE_NAMES[report.status], message=report.reason)

    # Without a transaction of its own, a failure would mark the well's finished stages RolledBack.
    with transaction() as own_transaction:
        own_transaction.commit()
        state = _task(stage)(f"{well or FIELD}: {stage}", final_state, return_state=True)
    if not state.is_completed():
        state.result()
    return reports[-1]


def _settle(name: str, final_state: Callable[[], Any]) -> Any:
    return final_state()


@cache
def _task(stage: str) -> Task[Any, Any]:
    def says_more_than_its_state(record: logging.LogRecord) -> bool:
        return record.levelno > logging.INFO or getattr(record, "task_name", None) != stage

    # A line to say that each stage has finished costs a tenth of a run.
    logging.getLogger("prefect.task_runs").addFilter(says_more_than_its_state)
    return Task(
        _settle,
        name=stage,
        task_run_name="{name}",
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=len(RETRY_SECONDS),
        retry_delay_seconds=RETRY_SECONDS,
        retry_condition_fn=_may_pass,
    )


def _may_pass(task: Any, task_run: Any, state: Any) -> bool:
    return isinstance(state.data, TransientError) or is_passing(state.data)
