"""What a flow run leaves for those who watch: artifacts, events and heartbeats."""

import json
import re
import threading
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from prefect.client.schemas.actions import ArtifactCreate
from prefect.context import get_run_context
from prefect.events import emit_event
from prefect.runtime import flow_run

from lithoflow.engine.prefect_task import FIELD
from lithoflow.errors import counted, listed
from lithoflow.flows.evaluation import Run
from lithoflow.flows.watch import in_background
from lithoflow.project.jobs import PreparedProject
from lithoflow.report.overview import Overview, evaluated
from lithoflow.runner.run_summary import published_overview
from lithoflow.runner.walk import describe
from lithoflow.storage.digests import digest_of

FLOW = "lithoflow"
WELL_FAILED = "lithoflow.well.failed"
RUN_FAILED = "lithoflow.run.failed"
RUN_SUCCEEDED = "lithoflow.run.succeeded"
WELLS_UPDATED = "lithoflow.wells.updated"
HEARTBEAT = "lithoflow.run.heartbeat"
HEARTBEAT_SECONDS = 30.0

_REPORT = "report/index.html"
_MOST_ROWS = 2000
_MOST_CHARACTERS = 400
_MOST_NAMES = 20_000  # the server refuses an event of over 1.5 MB


def handle(name: str, path: str) -> str:
    """What Prefect calls a project. Two projects of one name differ by their paths."""
    words = re.findall(r"[a-z0-9]+", name.lower())
    return "-".join([*words[:6], digest_of(path)[:6]])


def announce(prepared: PreparedProject, run: Run) -> None:
    """Emit an event for each failed well, one for the updated wells, and one if none failed."""
    project = handle(prepared.name, prepared.path)
    for well, failure in {r.well or FIELD: r for r in reversed(run.failed)}.items():
        text = f"{prepared.name}: {well} failed in {failure.stage}: {failure.reason}"
        details = {"well": well, "stage": failure.stage, "reason": failure.reason}
        _emit(WELL_FAILED, f"lithoflow.well.{project}.{well}", well, text, details)
    text = f"{prepared.name}: {_updated(run.updated)}. The results are in {run.results}"
    payload = {
        "project": prepared.path,
        "results": str(run.results),
        "wells": run.updated[:_MOST_NAMES],
        "count": len(run.updated),
    }
    resource = _project_resource(prepared.path)
    if run.updated:
        _emit(WELLS_UPDATED, resource, prepared.name, text, payload)
    if not run.failed:
        _emit(RUN_SUCCEEDED, resource, prepared.name, text, payload)


def leave_artifacts(prepared: PreparedProject, run: Run) -> None:
    """Say where the results are, and leave each well's totals and the warnings as tables."""
    project, overview = handle(prepared.name, prepared.path), published_overview(prepared.context)
    results = prepared.context.results
    report = _code(results.path(_REPORT))
    if not (prepared.context.unattended and results.exists(_REPORT)):
        report += ", once `lithoflow report` or `run --report` has built it from these results"
    lines = [
        f"{evaluated(overview)}; {counted(len(run.updated), 'well')} updated.",
        f"Results: {_code(str(run.results))}",
        f"Report: {report}",
    ]
    _artifact("markdown", f"{project}-results", "\n\n".join(lines), "Where the results are.")
    description = "Net and pay of each well, in measured thickness."
    _table(f"{project}-summary", _wells(overview, run), description)
    _table(f"{project}-warnings", _warnings(overview, run), "Failures, and what to check first.")


@contextmanager
def failure_announced(project: str) -> Iterator[None]:
    """Emit an event if a run fails as a whole, as it does on a wrong project file."""
    try:
        yield
    except Exception as error:
        text = f"The run of {project} failed: {describe(error)}"
        _emit(RUN_FAILED, _project_resource(project), project, text, {})
        raise


@contextmanager
def heartbeats() -> Iterator[None]:
    """Keep telling the server that the current flow run is alive.

    Prefect's own heartbeats are as each machine's settings have them, or off, so an automation
    could not know how long to wait for one.
    """
    ended = threading.Event()
    resource = {"prefect.resource.id": f"prefect.flow-run.{flow_run.id}"}

    def beat() -> None:
        while not ended.wait(HEARTBEAT_SECONDS):
            emit_event(HEARTBEAT, resource)

    emit_event(HEARTBEAT, resource)
    thread = in_background(beat)
    try:
        yield
    finally:
        ended.set()
        thread.join()


def _wells(overview: Overview, run: Run) -> list[dict[str, Any]]:
    """Those that failed come first, then those that ran."""
    ran = Counter(report.well for report in run.stages if report.status == "ran")
    sums, statuses = {well.name: well.sums for well in overview.wells}, overview.statuses
    return [
        {
            "Well": name,
            "Status": statuses[name],
            "Net (m)": _metres(sums.get(name, {}).get("NET")),
            "Pay (m)": _metres(sums.get(name, {}).get("PAY")),
            "Stages run": ran[name],
            "Warnings": overview.warnings.get(name, 0),
        }
        for name in sorted(statuses, key=lambda name: (statuses[name] == "current", not ran[name]))
    ]


def _warnings(overview: Overview, run: Run) -> list[dict[str, Any]]:
    failures = [("error", r.well or FIELD, r.stage, r.reason) for r in run.failed]
    failed = {report.well for report in run.failed}
    remarks = [
        ("warning", ", ".join(remark.wells)[:_MOST_CHARACTERS], remark.stage, remark.text)
        for remark in [*overview.unevaluated, *overview.ranked, *overview.unranked]
        if remark not in overview.unevaluated or not failed.issuperset(remark.wells)
    ]
    return [
        {"Level": level, "Wells": wells, "Text": f"{stage}: {text}" if stage else text}
        for level, wells, stage, text in [*failures, *remarks]
    ]


def _updated(wells: Sequence[str]) -> str:
    return f"updated {listed(wells)}" if wells else "no well changed"


def _project_resource(project: str) -> str:
    return f"lithoflow.project.{digest_of(project)}"


def _emit(event: str, identifier: str, name: str, text: str, details: dict[str, Any]) -> None:
    resource = {"prefect.resource.id": identifier, "prefect.resource.name": name}
    emit_event(event, resource, payload={"text": text, **details})


def _table(key: str, rows: list[Any], description: str) -> None:
    if len(rows) > _MOST_ROWS:
        description += f" The first {_MOST_ROWS:,} of {len(rows):,} rows."
    _artifact("table", key, json.dumps(rows[:_MOST_ROWS]), description)


def _artifact(kind: str, key: str, data: str, description: str) -> None:
    """Through the flow run's own client. Prefect's functions would each take 50 ms to make one."""
    artifact = ArtifactCreate(
        type=kind, key=key, data=data, description=description, flow_run_id=flow_run.id
    )
    get_run_context().client.create_artifact(artifact)


def _code(text: str) -> str:
    """Markdown that shows a path as it is."""
    fence = "`" * (text.count("`") + 1)
    return f"{fence} {' '.join(text.splitlines())} {fence}"


def _metres(length: float | None) -> float | None:
    return None if length is None or length != length else round(length, 2)
