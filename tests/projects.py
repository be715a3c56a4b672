"""Small projects for tests, built from synthetic wells."""

import contextlib
import copy
import io
import shutil
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pytest
import yaml

import lithoflow
from lithoflow.cli import main
from lithoflow.demo import synthetic
from lithoflow.demo.synthetic import synthetic_well

PLANTED = {
    "temperature": {
        "value": synthetic.SEA_LEVEL_TEMPERATURE,
        "at_tvdss": 0,
        "gradient": f"{synthetic.TEMPERATURE_GRADIENT} degC/km",
    },
    "shale": {"gr_clean": synthetic.GR_CLEAN, "gr_shale": synthetic.GR_SHALE},
    "porosity": {"shale_density": synthetic.SHALE_DENSITY},
    "saturation": {
        "method": "modified_simandoux",
        "rw": synthetic.RW,
        "rw_temperature": synthetic.RW_TEMPERATURE,
        "rsh": synthetic.RSH,
        "n": synthetic.N,
    },
}


class Project:
    """A project folder whose file is edited through ``data``."""

    def __init__(self, folder, data=None):
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.file = self.folder / "lithoflow.yaml"
        self.data = {"version": 1, **(data or {})}
        self.wells = {}

    def add_synthetic(self, name, seed, **options):
        """Add a synthetic well with its tops, and return it."""
        well = self.wells[name] = synthetic_well(name, seed, **{"samples": 400, **options})
        file = f"well{len(self.wells)}.las"
        well.write_las(self.folder / file)
        self.set("wells", name, {"logs": file, "tops": {z: float(d) for z, d in well.tops.items()}})
        return well

    def add_curves(self, name, **curves):
        """Add a well from lists in standard units, DEPTH first."""
        units = {"DEPTH": "m", "GR": "gAPI", "RHOB": "g/cm3", "NPHI": "v/v", "DT": "us/ft"}
        units |= {"RT": "ohm.m", "RXO": "ohm.m", "TVD": "m"}
        rows = pd.DataFrame(curves).to_csv(sep=" ", header=False, index=False, na_rep="-999.25")
        file = f"curves{len(self.data.get('wells', {}))}.las"
        (self.folder / file).write_text(
            f"~V\nVERS. 2.0 :\nWRAP. NO :\n~W\nNULL. -999.25 :\nWELL. {name} :\n~C\n"
            + "".join(f"{curve}.{units.get(curve, '')} :\n" for curve in curves)
            + f"~A\n{rows}"
        )
        self.set("wells", name, {"logs": file})

    def set(self, *path):
        """``set("parameters", "saturation", "n", 2.2)``. A last value of None removes the key."""
        *parents, key, value = path
        block = self.data
        for parent in parents:
            block = block.setdefault(parent, {})
        if value is None:
            block.pop(key, None)
        else:
            block[key] = yaml.safe_load(yaml.safe_dump(value))
        self.save()
        return self

    def copied(self, folder):
        """The same project, with its store and results, in another folder."""
        other = copy.deepcopy(self)
        other.folder = shutil.copytree(self.folder, folder)
        other.file = other.folder / self.file.name
        return other

    def save(self):
        self.file.write_text(yaml.safe_dump(self.data, sort_keys=False), encoding="utf-8")

    def run(self, **options):
        return lithoflow.run(self.folder, **{"direct": True, "workers": 1, **options})

    def ran(self, **options):
        """Run, and return the (well, stage) pairs that were computed."""
        run = self.run(**options)
        assert not run.failed
        return {(report.well, report.stage) for report in run.stages if report.status == "ran"}

    @property
    def results(self):
        return lithoflow.read_results(self.folder)

    def curves(self, well):
        """Run, and return a well's curves."""
        self.ran()
        return self.results.curves(well)

    def messages(self, level):
        table = self.results.table("messages")
        return "\n".join(table.loc[table["LEVEL"] == level, "TEXT"])

    def published(self):
        """The bytes of every result file."""
        folder = self.folder / "results"
        return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def planted_project(folder, names=("A", "B"), **options):
    """Synthetic wells, with the parameters that made them."""
    project = Project(folder).set("parameters", PLANTED)
    for seed, name in enumerate(names):
        project.add_synthetic(name, seed, **options)
    return project


class Finished(NamedTuple):
    status: int
    out: str
    err: str


def command(*arguments):
    """Run the command line in this process."""
    out, err = io.StringIO(), io.StringIO()
    with (
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        pytest.raises(SystemExit) as ended,
    ):
        main([str(argument) for argument in arguments])
    return Finished(ended.value.code, out.getvalue(), err.getvalue())
