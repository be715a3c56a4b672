"""The commands ``plan`` and ``run``."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from lithoflow.cli import options
from lithoflow.cli.report import build_report
from lithoflow.cli.terminal import progress_bar, remark, say, say_json
from lithoflow.errors import ProjectError, counted, listed


def plan(
    project: options.Project = Path("."),
    wells: options.Wells = None,
    force: options.Force = None,
    json: options.Json = False,
    graph: Annotated[
        bool, typer.Option("--graph", help="Print the stages' graph, as a Mermaid diagram.")
    ] = False,
) -> None:
    """Say what would run, and why."""
    from lithoflow.flows.evaluation import plan_run, would_publish
    from lithoflow.project.jobs import prepare
    from lithoflow.results.staleness import other_libraries
    from lithoflow.runner.scheduler import Request

    if json and graph:
        raise ProjectError("give --json or --graph, not both.")
    prepared = prepare(project)
    planned = plan_run(prepared, Request(wells or (), force or ()))
    for message in prepared.field.messages:
        if message.level == "warning":
            remark(f"Warning: {message.text}")
    for line in other_libraries(prepared.context):
        remark(line)
    if graph:
        from lithoflow.flows.stage_graph import mermaid

        print(mermaid(prepared.wells, prepared.field, planned.reports))
        return
    if json:
        say_json({"stages": [report._asdict() for report in planned.reports]})
        return
    lines: dict[str, list[str]] = {}
    for report in planned.reports:
        if report.status != "cached":
            skipped = "skipped, " if report.status == "skipped" else ""
            line = f"  {report.stage}: {skipped}{report.reason}"
            lines.setdefault(report.well or "The field", []).append(line)
    alike: dict[str, list[str]] = {}
    for well, reasons in lines.items():
        alike.setdefault("\n".join(reasons), []).append(well)
    for text, names in alike.items():
        say(listed(names, 6), "heading")
        say(text)
    counts = Counter(report.status for report in planned.reports)
    due = f"{counted(counts['stale'], 'stage')} to run" if counts["stale"] else "Nothing to run"
    say(f"{due}; {counts['cached']:,} cached, {counts['skipped']:,} skipped.")
    if not counts["stale"] and would_publish(planned):
        say("The published results may not be these. A run will publish them again.")


def run(
    project: options.Project = Path("."),
    wells: options.Wells = None,
    force: options.Force = None,
    direct: options.Direct = False,
    workers: options.Workers = None,
    dask: options.Dask = None,
    report: Annotated[bool, typer.Option("--report", help="Also build the HTML report.")] = False,
    json: options.Json = False,
) -> None:
    """Run what is stale, and publish the results."""
    from lithoflow.processes import without_collection

    with without_collection():
        from lithoflow.cli.outcome import nearby, show_run
        from lithoflow.project.locations import places
        from lithoflow.runner.receipt import idle_run

    home = places(project)
    done = None if wells or force or dask else idle_run(home)
    if done is None:
        from lithoflow.flows.server import server_ahead

        with server_ahead(home.store, direct), progress_bar("Wells") as progress:
            with without_collection():
                from lithoflow.flows.api import Observer, run_prepared
                from lithoflow.project.jobs import prepare
                from lithoflow.runner.scheduler import Request

                prepared = prepare(project)
            request, observer = Request(wells or (), force or ()), Observer(remark, progress)
            done = run_prepared(
                prepared,
                request,
                direct=direct,
                workers=workers,
                dask=dask,
                observer=observer,
            )
    if not json:
        show_run(home, done)
    built = {}
    if report:
        from lithoflow.runner.publishing import sole_writer

        with sole_writer(home.store, remark):
            built["report"] = build_report(project).index
    if json:
        stages = [stage._asdict() for stage in done.stages]
        say_json({"stages": stages, "results": str(done.results), **built})
    elif built:
        say(f"Report: {nearby(built['report'])}")
    if done.failed:
        raise typer.Exit(1)
