"""From a project file to a job for each well: small, checked, and free of arrays."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from lithoflow.engine import graph
from lithoflow.engine.added_stages import AddedStage
from lithoflow.engine.code_digest import package_digest
from lithoflow.engine.registry import adding, project_stages, published_tables, sections, stages
from lithoflow.engine.stage import FieldStage
from lithoflow.engine.steps import ParameterResolver, Step
from lithoflow.errors import InputError, ProjectError
from lithoflow.formats.names import file_stems, zone_key
from lithoflow.parameters.document import Block, suggestion
from lithoflow.parameters.precedence import OUTSIDE_ZONES, Layer, Scope, Setting
from lithoflow.parameters.project import Project, read_project
from lithoflow.project.added_stages import added_stages, check_curves_apart
from lithoflow.project.discovery import Discovery, FoundWell
from lithoflow.project.input_files import InputFile, Inputs
from lithoflow.project.locations import Places, places, project_file
from lithoflow.project.parameter_tables import add_tables
from lithoflow.project.project_digest import project_digest
from lithoflow.project.stage_code import added_code, code_ahead
from lithoflow.project.unused_entries import unused_entries
from lithoflow.storage import results
from lithoflow.storage.folder import Folder
from lithoflow.storage.publication import Message
from lithoflow.storage.store import PUBLISH as PUBLISH
from lithoflow.storage.store import Store
from lithoflow.storage.watched import Watched


@dataclass(frozen=True)
class RunContext:
    """Where a project is, and what all its jobs have in common."""

    folder: Folder
    store: Store
    results: Folder
    depth_unit: str
    code: dict[str, str]
    unattended: bool = False
    """Whether nobody is there to read a warning before the results are used."""
    package: str = field(default_factory=package_digest)
    """Stands for the lithoflow that made the plan, which every worker must also have."""


@dataclass
class Job:
    """The steps of one well, or, without a name, those of the field."""

    name: str | None
    steps: list[Step]
    aliases: list[str] = field(default_factory=list)
    curves_file: str | None = None
    files: dict[str, InputFile | InputError] = field(default_factory=dict)
    messages: list[Message] = field(default_factory=list)
    problem: tuple[str, InputError] | None = None
    has_tops: bool = False


@dataclass
class PreparedProject:
    """A whole project, ready to be planned or run."""

    path: str
    name: str
    context: RunContext
    inputs: Inputs
    wells: list[Job]
    field: Job
    home: Places
    watched: Watched
    """What was seen of the inputs."""
    digest: str
    """Stands for everything else that it was made from."""
    added: Sequence[AddedStage]
    """Its own stages."""


def prepare(project: str | os.PathLike[str], *, unattended: bool = False) -> PreparedProject:
    """Read and check a project, and find its inputs. Writes nothing. Raises ProjectError."""
    digest = _digest(project_file(project))  # first, so that an edit meanwhile shows next time
    home = places(project)
    if "plots" in home.document:
        from lithoflow.parameters.plots import read_plots

        read_plots(home.document, str(home.file))  # only to check them: no stage reads them
    watched = Watched(home.folder.root)
    added = added_stages(home.document, str(home.file), watched)
    with adding(added):
        return _prepared(home, watched, added, digest, unattended)


def revised(prepared: PreparedProject, document: Block) -> PreparedProject:
    """A project with other parameters, and the inputs as they were found. Raises ProjectError."""
    home = replace(prepared.home, document=document)
    added = added_stages(document, str(home.file), prepared.watched)
    with adding(added):
        return _prepared(home, prepared.watched, added, "", False, prepared.inputs)


def _prepared(
    home: Places,
    watched: Watched,
    added: Sequence[AddedStage],
    digest: str,
    unattended: bool,
    inputs: Inputs | None = None,
) -> PreparedProject:
    parsed = read_project(home.document, str(home.file), sections())
    inputs = inputs or Inputs(watched, home.store, home.results / "export")
    with code_ahead(parsed.scope.layer.sections, inputs) as current_code:
        wells, field_job = _jobs(parsed, inputs, added)
        _check_apart(inputs, home.results)
        names = sorted({s.name for job in [*wells, field_job] for s in job.steps} & stages().keys())
        code = inputs.memoised(["code", names], lambda: current_code(names))
    code = code | {stage.name: added_code(stage, inputs) for stage in added}
    context = RunContext(home.folder, home.store, home.results, parsed.depth_unit, code, unattended)
    path = str(home.file.absolute())
    return PreparedProject(
        path, home.name, context, inputs, wells, field_job, home, watched, digest, added
    )


def _jobs(parsed: Project, inputs: Inputs, added: Sequence[AddedStage]) -> tuple[list[Job], Job]:
    """Each well's job, and the field's."""
    found = Discovery(parsed, inputs)
    if parsed.parameter_tables.files:
        found.messages += add_tables(parsed, found)
    warnings = dict.fromkeys(text for stage in added for text in stage.warnings)
    found.messages += [Message(None, None, "warning", text) for text in warnings]
    resolver = ParameterResolver(parsed.file, parsed.groups)
    stems = file_stems(found.wells)
    wells = [_well_job(parsed, well, resolver, stems[name]) for name, well in found.wells.items()]
    field_job = Job(None, _field_steps(parsed, wells, resolver), messages=found.messages)
    if not wells and not field_job.steps:
        raise ProjectError("there are no wells. Add `logs: logs/*.las`, or `wells:`.", parsed.file)
    check_curves_apart(added, (job.steps for job in wells))
    graph.arrange([job.steps for job in wells], field_job.steps, parsed.file)
    steps = [step for job in wells for step in job.steps]
    field_job.messages += unused_entries(parsed, list(found.wells.values()), steps, resolver)
    for job in [*wells, field_job]:
        job.files = {f.file: _locate(inputs, f) for step in job.steps for f in step.files}
    return wells, field_job


def _digest(file: Path) -> str:
    try:
        return project_digest(file)
    except OSError:
        return ""  # `places` says what is wrong


def _well_job(project: Project, well: FoundWell, resolver: ParameterResolver, stem: str) -> Job:
    line = well.scope.layer.line
    supplied = Layer("well", line)
    supplied.sections["ingest"] = {"logs": Setting(logs := tuple(well.logs), line)}
    supplied.sections["temperature"] = {"tops": Setting(well.tops, line)}
    scopes = [project.scope, well.scope, Scope(supplied)]
    zones = well.zones
    wanted = [s for s in project_stages() if not s.field_wide and (logs or not s.on_logs)]
    steps = resolver.well_steps(wanted, scopes, zones)
    problem = well.problem
    if not steps:
        cause = f"well {well.name} has no logs: give it `logs:`, or the name in a file's header."
        problem = "ingest", InputError(cause, project.file, project.wells[well.name].line)
    for zone, scope in well.scope.zones.items() if not problem else ():
        if zone_key(zone) not in map(zone_key, [*project.parts(zones), OUTSIDE_ZONES]):
            cause = f"well {well.name} has no zone '{zone}' in its tops.{suggestion(zone, zones)}"
            raise ProjectError(cause, project.file, scope.layer.line)
    file = results.curves_file(stem) if logs else None
    return Job(well.name, steps, well.aliases, file, {}, well.messages, problem, bool(zones))


def _field_steps(project: Project, wells: Sequence[Job], resolver: ParameterResolver) -> list[Step]:
    read = {name for job in wells for step in job.steps for name in step.reads}
    steps: list[Step] = []
    for stage in reversed(project_stages()):
        if isinstance(stage, FieldStage):
            wanted = not read.isdisjoint(stage.tables)
            if step := resolver.step(stage, [project.scope], wanted=wanted):
                steps.insert(0, step)
                read.update(step.reads)
    return steps


def _check_apart(inputs: Inputs, published: Folder) -> None:
    """Refuse a results folder in which a table would be written over an input."""
    ours = {published.path(file) for file in _table_files()}
    if clashes := inputs.among(ours):
        cause = "a run would write its results over this input. Move it, or change `results:`."
        raise ProjectError(cause, clashes[0])


def _table_files() -> set[str]:
    names = [*published_tables(), *results.RECORD_TABLES]
    return {f"{name}.{kind}" for name in names for kind in ("csv", "parquet")}


def _locate(inputs: Inputs, file: Any) -> InputFile | InputError:
    try:
        return inputs.locate(file)
    except ProjectError:
        raise
    except InputError as error:
        return error
