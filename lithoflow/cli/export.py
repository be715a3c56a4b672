"""The command ``export``."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from lithoflow.cli import options
from lithoflow.cli.terminal import say
from lithoflow.errors import counted, listed


class Format(StrEnum):
    LAS = "las"
    CSV = "csv"
    XLSX = "xlsx"


def export(
    project: options.Project = Path("."),
    kind: Annotated[
        Format, typer.Option("--format", case_sensitive=False, help="The kind of file.")
    ] = Format.LAS,
    wells: options.Wells = None,
) -> None:
    """Write the results as LAS, CSV or xlsx, in depth_unit."""
    from lithoflow.results import export as exporting

    done = exporting.export(project, kind.value, wells or ())
    say(f"Wrote {counted(len(done.files), 'file')} to {done.folder}.")
    if done.stale:
        text = f"The results of {listed(done.stale, 6)} are not up to date, and are marked STALE."
        say(f"{text} Use `lithoflow run`, then export again.", "warning")
    if done.absent:
        say(f"There are no results of {listed(done.absent, 6)}. Use `lithoflow run`.", "error")
        raise typer.Exit(1)
