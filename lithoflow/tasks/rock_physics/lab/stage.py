"""The lab stage."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict

import numpy as np

from lithoflow.engine.stage import FieldStage
from lithoflow.engine.workspace import Field
from lithoflow.errors import Code, InputError
from lithoflow.formats.datasets.lab import Plug, read_plugs
from lithoflow.science import elastic
from lithoflow.storage.columns import Table, as_column
from lithoflow.tasks.plug_remarks import Remarks
from lithoflow.tasks.rock_physics.elastic_settings import no_moduli
from lithoflow.tasks.rock_physics.lab import velocities
from lithoflow.tasks.rock_physics.lab.models import TOO_STIFF, Candidate
from lithoflow.tasks.rock_physics.lab.plugs import derive
from lithoflow.tasks.rock_physics.lab.ranking import rank
from lithoflow.tasks.rock_physics.lab.settings import LabSettings
from lithoflow.tasks.rock_physics.lab.tables import TABLES
from lithoflow.tasks.rock_physics.lab.velocities import Block, Series

_SOFTENING = 0.95  # a liquid stiffens a rock, but for a little weakening of its frame


class Lab(FieldStage[LabSettings]):
    """Derives plugs' properties and moduli, and ranks four models of substitution against them."""

    name = "lab"
    order = 130
    settings = LabSettings
    tables = TABLES

    def compute(self, field: Field[LabSettings]) -> None:
        plugs: dict[str, Plug] = {}
        blocks: dict[str, list[Block]] = {name: [] for name in TABLES}
        remarks = Remarks()
        for file in field.settings.plugs:
            field.pass_on(read_plugs(field.open(file), file.options(), plugs))
        for waveform in field.settings.waveforms:
            pick, trace = velocities.pick(field, waveform, plugs, remarks)
            blocks["lab_picks"].append(pick)
            blocks["lab_traces"].append(trace)
        for plug in plugs.values():
            for name, rows in _evaluate(plug, field.settings, remarks):
                blocks[name] += rows
        tables = {name: _joined(name, parts) for name, parts in blocks.items()}
        tables["lab_ranking"] = _joined("lab_ranking", list(rank(tables["lab_models"])))
        for name, table in tables.items():
            field.write_table(name, table)
        _remark_on_models(tables, remarks)
        remarks.tell(field)


def _evaluate(
    plug: Plug, settings: LabSettings, remarks: Remarks
) -> Iterator[tuple[str, Iterable[Block]]]:
    """One plug's rows of each table."""
    properties = derive(plug, settings, remarks)
    row = {key.upper(): value for key, value in asdict(properties).items()}
    yield "lab_plugs", [{"PLUG": plug.name, **row}]
    if not plug.readings:
        remarks.add("info", "there are no velocities, times or waveforms.", plug.name)
        return
    series = velocities.measured(plug, properties, settings, remarks)
    yield "lab_moduli", velocities.moduli(plug.name, *series)
    if np.isnan(properties.porosity + properties.dry_density):
        remarks.add("warning", "the models need a porosity and a density.", plug.name)
        return
    _remark_on_pairs(plug.name, *series, remarks)
    for mineral in plug.minerals or dict.fromkeys(name.lower() for name in settings.minerals):
        if mineral not in settings.known_minerals():
            raise InputError(f"for plug {plug.name}, {no_moduli(mineral)}")
        candidate = Candidate(plug.name, mineral, properties, series, settings)
        yield "lab_fits", candidate.fit()
        yield "lab_models", candidate.predictions()
        yield "lab_n_curves", candidate.n_curves()
        yield "lab_saturation", candidate.surfaces()


def _remark_on_pairs(name: str, dry: Series, wet: Series, remarks: Remarks) -> None:
    has_frame, has_wet = ~np.isnan(dry.vp + dry.vs), ~np.isnan(wet.vp)
    if not has_frame.any():
        remarks.add("info", "with no dry Vp and Vs, no model can be tested.", name)
    elif unpaired := ", ".join(f"{at:g}" for at in wet.pressure[has_wet & ~has_frame]):
        text = f"at {unpaired} MPa there is no dry Vp and Vs to compare the saturated with."
        remarks.add("warning", text, name)
    if np.any(
        elastic.modulus(wet.vp, wet.density) < _SOFTENING * elastic.modulus(dry.vp, dry.density)
    ):
        text = "the P wave finds it softer saturated than dry, as no model does. Are they swapped?"
        remarks.add("warning", text, name)


def _remark_on_models(tables: dict[str, Table], remarks: Remarks) -> None:
    models, fits = tables["lab_models"], tables["lab_fits"]
    rows = zip(*(models[key] for key in ("PLUG", "MINERAL", "METHOD", "FLAG")), strict=True)
    for plug, mineral, model, flag in rows:
        if flag:
            which = "any model" if flag == TOO_STIFF else model
            text = f"as {mineral}, some pressures have no prediction by {which}: {flag}."
            remarks.add("info", text, plug, Code.NO_LAB_PREDICTION)
    predicted = set(models["PLUG"][~np.isnan(models["VP"])])
    for plug in (plug for plug in models["PLUG"] if plug not in predicted):
        text = "no candidate mineral gives a prediction. Check minerals, porosity and velocities."
        remarks.add("warning", text, plug, Code.NO_LAB_PREDICTION)
    for plug, mineral, at_bound in zip(
        fits["PLUG"], fits["MINERAL"], fits["AT_BOUND"], strict=True
    ):
        if at_bound:
            remarks.add("info", f"as {mineral}, the best n is one of its bounds.", plug)


def _joined(name: str, blocks: list[Block]) -> Table:
    """One table, with its declared columns, from blocks of rows."""
    sizes = [np.broadcast(*block.values()).size for block in blocks]
    table = {}
    for key, column in TABLES[name].columns.items():
        parts = [
            np.broadcast_to(as_column(block.get(key, np.nan), column), size)
            for block, size in zip(blocks, sizes, strict=True)
        ]
        table[key] = np.concatenate(parts) if parts else as_column([], column)
    return table
