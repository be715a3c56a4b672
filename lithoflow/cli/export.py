"""The command ``export``."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from lithoflow.cli import options
from lithoflow.cli.terminal import say
from lithoflow.errors import ProjectError, counted, listed

_LARGEST_SCALE, _SMALLEST_SCALE = 10, 50_000


class Format(StrEnum):
    LAS = "las"
    CSV = "csv"
    XLSX = "xlsx"
    PDF = "pdf"
    ASC = "asc"


def export(
    project: options.Project = Path("."),
    kind: Annotated[
        Format, typer.Option("--format", case_sensitive=False, help="The kind of file.")
    ] = Format.LAS,
    wells: options.Wells = None,
    scale: Annotated[
        str | None, typer.Option(help="Of a PDF: 200 or 1:200, which is the default.")
    ] = None,
    top: Annotated[float | None, typer.Option(help="Of a PDF: the first measured depth.")] = None,
    base: Annotated[float | None, typer.Option(help="Of a PDF: the last measured depth.")] = None,
    zone: Annotated[str | None, typer.Option(help="Of a PDF: only this zone or group.")] = None,
) -> None:
    """Write the results as LAS, CSV or xlsx, the logs as PDF or the maps as ASC, in depth_unit."""
    from lithoflow.results import export as exporting
    from lithoflow.results.export_pdf import Paper

    if kind != Format.PDF and {scale, top, base, zone} != {None}:
        raise ProjectError("--scale, --top, --base and --zone are for --format pdf.")
    if top is not None and base is not None and not top < base:
        raise ProjectError("--base must be deeper than --top.")
    ratio = (scale or "200").removeprefix("1:")
    if not (ratio.isdecimal() and _LARGEST_SCALE <= int(ratio) <= _SMALLEST_SCALE):
        limits = f"from {_LARGEST_SCALE} to {_SMALLEST_SCALE}"
        raise ProjectError(f"--scale takes a whole number {limits}, as 200 for 1:200.")
    done = exporting.export(project, kind.value, wells or (), Paper(int(ratio), top, base, zone))
    say(f"Wrote {counted(len(done.files), 'file')} to {done.folder}.")
    for warning in done.warnings:
        say(warning, "warning")
    if done.stale:
        text = f"The results of {listed(done.stale, 6)} are not up to date, and are marked STALE."
        say(f"{text} Use `lithoflow run`, then export again.", "warning")
    if done.absent:
        say(f"There are no results of {listed(done.absent, 6)}. Use `lithoflow run`.", "error")
        raise typer.Exit(1)
