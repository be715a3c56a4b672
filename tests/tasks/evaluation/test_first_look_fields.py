"""Real fields after init, against an operator's evaluation and against core."""

import shutil

import numpy as np
import pandas as pd
import pytest

from tests.tasks.evaluation.first_look import opened
from tests.tasks.evaluation.volve_score import key, one_well, score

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


@pytest.fixture(scope="module")
def volve(data, tmp_path_factory):
    project = copied(data / "volve_field/delivery", tmp_path_factory.mktemp("volve"))
    project.set("parameters", "pay", {"net": "VSH < 0.5 and PHIE > 0.1", "pay": "SW < 0.55"})
    project.set("reference", str(data / "volve_field/operator.csv")).ran()
    return project


def test_volve_against_the_operator(volve, data):
    figures, _ = score(volve.folder, pd.read_csv(data / "volve_field/operator.csv"))
    assert figures["wells"] == 8
    assert figures["range holds"] >= 0.83  # five of the six oil wells
    assert {name: figures[name] for name, most in LIMITS.items() if not figures[name] <= most} == {}


def test_volve_comparison_agrees_with_the_independent_score(volve, data):
    """The score is on the operator's depths and thicknesses, and the stage is on ours."""
    project = volve
    operator = pd.read_csv(data / "volve_field/operator.csv")
    totals, curves = map(project.results.table, ("reference_summary", "reference_curves"))
    assert totals.WELL.nunique() == 8
    for well, found in totals.groupby("WELL").sum(numeric_only=True).iterrows():
        ours, theirs = project.results.curves(well), operator[operator.WELL.map(key) == key(well)]
        errors, expected = one_well(ours, theirs)
        # The score counts the operator's pay even where we cannot judge.
        judged = np.interp(theirs.DEPTH, ours.DEPTH, ours.PAY.notna()) > 0.5
        within = one_well(ours, theirs[judged])[1]
        expected |= {name: within[name] for name in ("pay_op", "hc_op")}
        for column, name in {"NET": "net", "PAY": "pay", "HC_COLUMN": "hc"}.items():
            both = found[[column, f"REFERENCE_{column}"]].tolist()
            wanted = [expected[name], expected[f"{name}_op"]]
            assert both == pytest.approx(wanted, rel=0.005, abs=0.1), (well, column)
        for name, error in errors.items():
            rows = curves[(well == curves.WELL) & (name == curves.CURVE)]
            bias, square = np.average([rows.BIAS, rows.RMS**2], axis=1, weights=rows.COMPARED)
            wanted = [error.mean(), (error**2).mean() ** 0.5]
            assert [bias, square**0.5] == pytest.approx(wanted, abs=0.002), (well, name)
    assert "operator.csv" not in project.messages("warning")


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
