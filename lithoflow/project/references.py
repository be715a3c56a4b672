"""Which earlier interpretation each well has. A fault in one is a warning, and fails no well."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from lithoflow.engine.steps import canonical
from lithoflow.errors import InputError, listed, located
from lithoflow.formats.logs.reader import identify
from lithoflow.formats.names import well_key
from lithoflow.parameters.precedence import Scope, Setting
from lithoflow.parameters.project import Project, Tables
from lithoflow.project.field_tables import Kind, Names, Share, Sharing, finder_of, shares_of
from lithoflow.project.input_files import Inputs
from lithoflow.project.well_matching import FoundWell
from lithoflow.storage.publication import Message
from lithoflow.tasks.evaluation.reference.settings import ReferenceSettings
from lithoflow.tasks.evaluation.reference.stage import NOT_COMPARED

_SECTION = ReferenceSettings.section
_KIND = Kind(_SECTION, "curves", _SECTION)


def add_references(
    project: Project, inputs: Inputs, wells: Mapping[str, FoundWell]
) -> list[Message]:
    """Settle each well's reference, and return what there is to say of the field's files."""
    own = {name: given for name, well in wells.items() if (given := _given(well.scope, "of_well"))}
    of_field = _given(project.scope, "of_field")
    if not (own or of_field):
        return []

    def names_in(file: Any) -> Names:
        found, options = inputs.locate(file), file.log_options(project.depth_unit)
        if file.well:
            return {None: None}
        about = [_SECTION, found.digest, canonical(file)]
        held = inputs.memoised(about, lambda: [n for n, _ in identify(inputs.read(found), options)])
        return dict.fromkeys([name or None for name in held] or [None])

    for name, (file, line) in own.items():
        try:
            _set(wells[name], _own_share(wells[name], file, names_in(file)), line, inputs)
        except InputError as error:
            _set(wells[name], Share(file, fault=error), line, inputs)
    if not of_field:
        return []
    on = (n for n, well in wells.items() if well.scope.layer.sections.get(_SECTION, {}) is not None)
    lacking = [name for name in on if name not in own]
    sharing = Sharing(_KIND, project, inputs, finder_of(wells), lacking)
    inputs.ignore(())  # `init` lists earlier interpretations there, to keep them out of the logs
    try:
        sharing.share_out(Tables(of_field.value, of_field.line), names_in)
    except InputError as error:
        return [Message(None, _SECTION, "warning", f"{error} No well is compared with it.")]
    finally:
        inputs.ignore(project.ignored)
    for name in lacking:
        if name in sharing.shares:
            _set(wells[name], sharing.shares[name], of_field.line, inputs)
        else:
            wells[name].say("info", "the reference does not have this well.", _SECTION)
    return sharing.messages


def _given(scope: Scope, key: str) -> Setting | None:
    setting = (scope.layer.sections.get(_SECTION) or {}).get(key)
    return setting if setting and setting.value else None


def _own_share(well: FoundWell, file: Any, names: Names) -> Share:
    """A file under a well is that well's, unless it names only others."""
    if share := shares_of(file, names, finder_of({well.name: well})).get(well.name):
        return share
    named = [name for name in names if name]
    if short := [
        name for name in named if f"-{well_key(name)}".endswith(f"-{well_key(well.name)}")
    ]:
        return Share(file, short)
    if not named:
        return Share(file)
    cause = f"it is of {listed(named)}, not of {well.name}. If that is this well, add "
    raise InputError(f"{cause}`well: {named[0]}` beside `file`.", file.file)


def _set(well: FoundWell, share: Share, line: int, inputs: Inputs) -> None:
    file, names, fault = share
    if len(names) > 1:
        cause = (
            f"{listed([str(name) for name in names])} could all be this well. Choose with `well`."
        )
        fault = fault or InputError(cause, file.file)
    if fault:
        well.say("warning", f"{fault} {NOT_COMPARED}", _SECTION)
    elif names and names[0]:
        file = file.model_copy(update={"well": names[0]})
    layer = well.scope.layer
    settings = (layer.sections.get(_SECTION) or {}) | {
        "of_well": Setting(None if fault else file, line)
    }
    sections = {**layer.sections, _SECTION: settings}
    well.scope = replace(well.scope, layer=replace(layer, sections=sections))
    _keep_out_of_logs(well, inputs.identity(file))


def _keep_out_of_logs(well: FoundWell, path: str) -> None:
    """Wildcards in ``logs`` pass over the reference, unless it is all that the well has."""
    caught = [entry for entry in well.entries if entry.pattern and entry.key[0] == path]
    if not caught or len(caught) == len(well.entries):
        return
    label = caught[0].file.file
    well.entries = [entry for entry in well.entries if entry not in caught]
    well.messages = [m for m in well.messages if m.stage == _SECTION or label not in m.text]
    if well.problem and well.problem[1] is caught[0].fault:
        well.problem = None
    text = (
        "this is the reference, so it is not read as logs. For both, list it in `logs` by itself."
    )
    well.say("assumed", located(text, label))
