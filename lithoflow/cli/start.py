"""The commands ``demo`` and ``init``."""

from pathlib import Path
from typing import Annotated

import typer

from lithoflow.cli import evaluate, options
from lithoflow.cli.terminal import remark, say
from lithoflow.errors import counted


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
    """Write a project file for the logs in a folder."""
    from lithoflow.parameters.project import FILE_NAME
    from lithoflow.project.template import write_starter

    found = write_starter(folder)
    say(f"Found {counted(len(found.logs), 'log file')} of {counted(len(found.spans), 'well')}.")
    for text in found.remarks:
        say(text)
    say(f"Wrote {folder / FILE_NAME}. Check the matrix and Rw in it, then use `lithoflow run`.")
