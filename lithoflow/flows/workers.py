"""Choosing the workers of a run through Prefect."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

from lithoflow.errors import ProjectError
from lithoflow.flows.batches import Workers
from lithoflow.flows.local_workers import local_workers
from lithoflow.processes import default_workers
from lithoflow.runner.executor import Executor
from lithoflow.runner.scheduler import Scheduler


@contextmanager
def workers_for(planned: Scheduler, executor: Executor) -> Iterator[Callable[[], Workers]]:
    """Yield a function that gives the workers, and end them afterwards.

    Processes start at once. Dask is reached on first use, when there is a store for it to check.
    """
    stale = {report.well for report in planned.reports if report.status == "stale"}
    with ExitStack() as stack:

        @cache
        def workers() -> Workers:
            if executor.dask is None:
                count = min(executor.workers or default_workers(), max(len(stale), 1))
                return stack.enter_context(local_workers(count))
            try:
                from lithoflow.flows.dask_cluster import cluster
            except ModuleNotFoundError:
                raise ProjectError("--dask needs the dask extra: pip install distributed") from None
            return stack.enter_context(cluster(executor.dask, planned.prepared.context))

        if stale and executor.dask is None:
            workers()
        yield workers
