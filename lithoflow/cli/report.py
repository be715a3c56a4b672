"""The command ``report``."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lithoflow.cli import options
from lithoflow.cli.terminal import progress_bar, remark, say
from lithoflow.errors import InputError, counted

if TYPE_CHECKING:
    from lithoflow.report.site import Report


def report(
    project: options.Project = Path("."),
    open_it: Annotated[bool, typer.Option("--open", help="Show it in the browser.")] = False,
) -> None:
    """Build the HTML report of the results that the last run published."""
    built = build_report(project)
    say(f"{counted(len(built.written), 'page')} written, {len(built.kept):,} unchanged.")
    say(f"Report: {built.index}")
    if _has_changed(project):
        text = "The report shows the last run, which is not up to date with the project."
        say(f"{text} `lithoflow run --report` renews both.", "warning")
    if open_it:
        import webbrowser

        if not (os.path.isfile(built.index) and webbrowser.open(Path(built.index).as_uri())):
            remark("It could not be opened from here. Open that file in a browser.")


def build_report(project: Path) -> "Report":
    """Bring a project's report up to date."""
    from lithoflow.parameters.plots import read_plots
    from lithoflow.project.locations import places
    from lithoflow.report.site import build
    from lithoflow.storage.ownership import REPLACED

    where = places(project)
    spare = where.store.folder / REPLACED
    plots = read_plots(where.document, str(where.file))
    with progress_bar("Pages") as progress:
        built = build(where.results, where.name, where.depth_unit, spare, progress, plots)
    for notice in built.notices:
        remark(notice)
    for warning in built.warnings:
        say(warning, "warning", file=sys.stderr)
    return built


def _has_changed(project: Path) -> bool:
    from lithoflow.project.locations import places
    from lithoflow.runner.receipt import idle_run

    if idle_run(places(project)):
        return False
    from lithoflow.project.jobs import prepare
    from lithoflow.results.staleness import outdated

    try:
        return bool(outdated(prepare(project)))
    except InputError:  # it was right when it was run
        return True
