"""A Dask cluster as the task runner, once its workers have shown that they are fit for it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from prefect.settings import get_current_settings
from prefect.task_runners import TaskRunner
from prefect_dask.task_runners import DaskTaskRunner

from lithoflow.errors import ProjectError
from lithoflow.flows.dask_worker_check import worker_problem
from lithoflow.flows.server import flush_client
from lithoflow.project.jobs import RunContext

WAIT_SECONDS = 60
_MOST_WORKERS = 5


@contextmanager
def cluster(address: str, context: RunContext) -> Iterator[TaskRunner[Any]]:
    """Connect to a scheduler. Raises ProjectError if its workers could not run the wells."""
    with DaskTaskRunner(address=address) as runner:
        try:
            client: Any = runner.client
        except (OSError, ValueError):
            raise ProjectError(f"no Dask scheduler answers at {address}.") from None
        try:
            client.wait_for_workers(1, timeout=WAIT_SECONDS)
        except TimeoutError:
            raise ProjectError(f"the Dask scheduler at {address} has no workers.") from None
        _check_workers(client, context)
        yield runner
        # Workers send their task runs in the background, and a temporary server is about to stop.
        with suppress(OSError):
            client.run(flush_client, on_error="ignore")


def _check_workers(client: Any, context: RunContext) -> None:
    api = str(get_current_settings().api.url)
    answers = client.run(
        worker_problem, context.package, context.store.folder.root, api, on_error="return"
    )
    refused = [
        f"\n  {worker} " + (cause if isinstance(cause, str) else _foreign(cause))
        for worker, cause in sorted(answers.items())
        if cause is not None
    ]
    if refused:
        count = f"{len(refused)} of {len(answers)} Dask workers cannot be used"
        raise ProjectError(f"{count}:{''.join(refused[:_MOST_WORKERS])}")


def _foreign(error: BaseException) -> str:
    return f"has no lithoflow, or another version ({type(error).__name__}). Install this one there."
