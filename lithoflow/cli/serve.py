"""The command ``serve``."""

from pathlib import Path
from typing import Annotated

import typer

from lithoflow.cli import options
from lithoflow.cli.terminal import say


def serve(
    project: options.Project = Path("."),
    cron: Annotated[
        str | None, typer.Option(metavar="TEXT", help="When to run. Default: '0 2 * * *', nightly.")
    ] = None,
    interval: Annotated[
        str | None, typer.Option(metavar="TIME", help="Run this often, such as 90, 15m or 6h.")
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=65535, help="For a server that it has to start."),
    ] = None,
    workers: options.Workers = None,
    dask: options.Dask = None,
) -> None:
    """Run a project on a schedule, with Prefect's UI, until stopped.

    Failures are posted to the address in LITHOFLOW_WEBHOOK, if that is set.
    """
    from lithoflow.flows.serve import serve as serve_project
    from lithoflow.project.jobs import prepare
    from lithoflow.runner.executor import Executor

    serve_project(prepare(project), Executor.checked(workers, dask), cron, interval, port, say)
