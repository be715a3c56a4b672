"""The commands ``demo`` and ``init``."""

from pathlib import Path
from typing import Annotated

import typer

from lithoflow.cli import evaluate, options
from lithoflow.cli.terminal import remark, say


def demo(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write it.")] = Path(
        "lithoflow-demo"
    ),
    wells: options.Wells = None,
    force: options.Force = None,
    direct: options.Direct = False,
    workers: options.Workers = None,
    dask: options.Dask = None,
    json: options.Json = False,
) -> None:
    """Write an example project, run it, and build its report."""
    from lithoflow.demo.project import write_demo

    if write_demo(folder):
        remark(f"Wrote the demo to {folder}. Wells named SYNTHETIC are generated, not measured.")
    else:
        remark(f"The demo is in {folder} already; running it as it now stands.")
    evaluate.run(folder, wells, force, direct, workers, dask, report=True, json=json)


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder of logs.")] = Path("."),
) -> None:
    """Write a project file for the logs in a folder, and an inventory of its files."""
    from lithoflow.project.starter.inventory import write_starter

    started = write_starter(folder)
    for line in started.summary:
        say(line)
    say(f"{started.inventory} says what became of every file.")
    say(f"Wrote {started.project}. Check it, then use `lithoflow run`.")
