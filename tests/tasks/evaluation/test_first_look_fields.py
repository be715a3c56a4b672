"""Real fields after init, against an operator's evaluation and against core."""

import shutil

import numpy as np
import pandas as pd
import pytest

from tests.tasks.evaluation.first_look import opened
from tests.tasks.evaluation.volve_score import score

pytestmark = pytest.mark.slow

LIMITS = {
    "hc error": 0.07,
    "pay error": 0.03,
    "net error": 0.07,
    "PHIT rms": 0.019,
    "SW rms": 0.09,
    "pay elsewhere, m": 500,
    "range width": 0.5,
}


def copied(source, tmp_path):
    folder = shutil.copytree(source, tmp_path / "field", copy_function=shutil.copyfile)
    folder.chmod(0o755)
    return opened(folder)


def test_volve_against_the_operator(data, tmp_path):
    project = copied(data / "volve_field/delivery", tmp_path)
    project.set("parameters", "pay", {"net": "VSH < 0.5 and PHIE > 0.1", "pay": "SW < 0.55"}).ran()
    figures, _ = score(project.folder, pd.read_csv(data / "volve_field/operator.csv"))
    assert figures["wells"] == 8
    assert figures["range holds"] >= 0.83  # five of the six oil wells
    assert {name: figures[name] for name, most in LIMITS.items() if not figures[name] <= most} == {}


def test_costa_is_no_further_from_core_than_plain_limestone(data, tmp_path):
    project = copied(data / "carbonate/costa", tmp_path)
    project.ran()
    wells = project.results.table("wells").WELL
    curves = pd.concat(project.results.curves(well) for well in wells)
    curves["CORE_POR"] /= 100
    cored = curves.dropna(subset=["CORE_POR", "RHOB", "PHIT"])
    assert len(cored) > 0.98 * len(curves.dropna(subset=["CORE_POR", "RHOB"]))
    plain = ((2.71 - cored.RHOB) / 1.71).clip(0)
    ours, theirs = (np.sqrt(np.mean((log - cored.CORE_POR) ** 2)) for log in (cored.PHIT, plain))
    assert ours <= theirs
