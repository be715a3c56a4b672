"""Whether the published results are still what the project would give."""

from lithoflow.project.jobs import PreparedProject, RunContext
from lithoflow.runner.scheduler import Request, Scheduler
from lithoflow.runner.walk import Walk
from lithoflow.storage import publication as publications
from lithoflow.storage.results import UNFINISHED
from lithoflow.storage.versions import installed


def outdated(prepared: PreparedProject) -> set[str | None]:
    """The wells whose results a run would change, with None for the field. Writes nothing."""
    if prepared.context.results.exists(UNFINISHED):  # tables and curves may be of different runs
        return {None, *(job.name for job in prepared.wells)}
    scheduler = Scheduler(prepared, Request())
    scheduler.run()
    found = {report.well for report in scheduler.reports if report.status == "stale"}
    store = prepared.context.store
    # Going back to an earlier value leaves nothing to compute, but other results to publish.
    for assignment in scheduler.last_round:
        well = assignment.job.name
        if well not in found and not scheduler.outcomes[well].recorded:
            walk = Walk(assignment, store, computes=False).run()
            shown = publications.load(store, assignment.state["publication"])
            keys = {origin["key"] for origin in shown["origins"]} if shown else set()
            if keys != {done.key for done in walk.done.values()}:
                found.add(well)
    return found


def other_libraries(context: RunContext) -> list[str]:
    """What to tell if the libraries that are installed are not those that made the results."""
    record = context.store.record("results") or {}
    now = {package: version for package, version in installed() if package != "lithoflow"}
    then: dict[str, list[str]] = {}
    for package, version in record.get("versions", ()):
        if now.get(package, version) != version:
            then.setdefault(package, []).append(version)
    if not then:
        return []
    differences = [f"{name} {' and '.join(old)} (now {now[name]})" for name, old in then.items()]
    return [
        f"The results were computed with other libraries: {', '.join(differences)}.",
        "That reruns nothing. To compute a stage again, use `lithoflow run --force STAGE`.",
    ]
