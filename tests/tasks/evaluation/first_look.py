"""Projects with the parameters that init writes, on beds whose truth is planted."""

import shutil
from pathlib import Path

import numpy as np
import yaml

from lithoflow.project.template_parameters import PARAMETERS
from lithoflow.science import neutron, water
from tests.projects import Project, command

CASES = Path(__file__).parents[2] / "cases"
STEP = 0.5
RW = 0.08  # ohm.m at 20 degC
GRAINS = {"sandstone": 2.65, "limestone": 2.71, "dolomite": 2.87}


def case(name, tmp_path):
    """A copy of a case, after init if it has no project file."""
    folder = Path(shutil.copytree(CASES / name, tmp_path / "case"))
    return opened(folder)


def opened(folder):
    if not (folder / "lithoflow.yaml").exists():
        assert command("init", folder).status == 0
    return Project(folder, yaml.safe_load((folder / "lithoflow.yaml").read_text()))


def first_look(folder):
    return Project(folder, yaml.safe_load(PARAMETERS))


def shale(metres=30, gr=120.0):
    return metres, lambda rw: {"GR": gr, "RHOB": 2.45, "NPHI": 0.35, "DT": 100.0, "RT": 2.0}


def bed(metres, porosity=0.25, sw=1.0, *, matrix="sandstone", gr=25.0, fluid=1.0, fresher=1.0):
    """Clean rock by Archie's and Wyllie's laws. `fluid` is the density that the log sees."""
    logs = {
        "GR": gr,
        "RHOB": GRAINS[matrix] * (1 - porosity) + fluid * porosity,
        "NPHI": float(neutron.to_limestone(np.array(porosity), matrix)),
        "DT": 55.5 + porosity * (189 - 55.5),
    }
    return metres, lambda rw: logs | {"RT": fresher * rw / porosity**2 / sw**2}


def add_well(project, name, beds, *, top=2000.0, without=(), change=None, rw=RW):
    """`beds` by zone, or a list for a well with no tops. `change` edits the curves in place."""
    zones = beds if isinstance(beds, dict) else {None: beds}
    rows, tops, depth = [], {}, top
    for zone, layers in zones.items():
        tops[zone] = depth - STEP / 2
        for metres, logs in layers:
            for _ in range(round(metres / STEP)):
                hot = water.arps(rw, from_temperature=20, to_temperature=20 + 0.03 * depth)
                rows.append({"DEPTH": depth, **logs(float(hot))})
                depth += STEP
    curves = {log: np.array([row[log] for row in rows]) for log in rows[0] if log not in without}
    if change:
        change(curves)
    project.add_curves(name, **curves)
    if None not in tops:
        project.set("wells", name, "tops", tops)


def estimate(project, well, key, zone):
    """One row of the table of parameters, with VALUE as a number."""
    table = project.results.table("parameters")
    rows = table[(table["WELL"] == well) & (table["PARAMETER"] == key) & (table["ZONE"] == zone)]
    row = rows.iloc[0].copy()
    row["VALUE"] = float(row["VALUE"])
    return row


def summary(project, well=None, zone=None):
    """One row of the summary."""
    table = project.results.table("summary")
    table = table[table["WELL"] == well] if well else table
    return (table[table["ZONE"] == zone] if zone else table).iloc[0]
