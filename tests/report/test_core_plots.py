"""Described core, vertical plugs and compared permeability models, against what was planted."""

import numpy as np
import pytest

from lithoflow.errors import InputError
from lithoflow.formats.datasets.core_description import read_beds
from lithoflow.formats.source import Source
from lithoflow.formats.tables import TableOptions
from tests.projects import Project
from tests.report.pages import build, log, plots, trace

FOOT = 0.3048


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """In feet. Log10 K is 10 PHIE, a vertical plug has a tenth of it, and the core is 2 ft high."""
    project = Project(tmp_path_factory.mktemp("cored")).set("depth_unit", "ft")
    feet, rng = 3000 + np.arange(200) / 2, np.random.default_rng(0)
    phie = rng.uniform(0.05, 0.3, 200)
    project.add_curves("A", DEPTH=feet * FOOT, RHOB=2.65 - 1.65 * phie, GR=rng.uniform(20, 30, 200))
    rows = [f"{d - 2},{p},{10 ** (10 * p)},{10 ** (10 * p - 1)}" for d, p in np.c_[feet, phie][::2]]
    (project.folder / "plugs.csv").write_text("\n".join(["depth,porosity,kh,kv", *rows]))
    beds = "From;To;Lithology\n3010.25;3020.25;Sandstone, fine\n3030.25;3035.25;Shale. Dark\n"
    (project.folder / "beds.csv").write_text(beds)
    project.data["wells"]["A"] |= {"core": "plugs.csv", "core_description": "beds.csv"}
    permeability = {"method": "auto", "compare": ["exponential", "timur"], "swirr": 0.2}
    parameters = {"porosity": {"formula": "(2.65 - RHOB) / 1.65"}, "core": {"shift": 2}}
    build(project.set("parameters", parameters | {"permeability": permeability}))
    return project


def test_described_beds_move_with_the_plugs_and_gaps_stay_empty(project):
    curves = project.results.curves("A")
    feet = (curves["DEPTH"] / FOOT).groupby(curves["DESCRIBED_ROCK"]).agg(["min", "max"])
    assert list(feet.index) == ["sandstone", "shale"]
    np.testing.assert_allclose(feet, [[3012.5, 3022], [3032.5, 3037]])
    assert "Core" in [track["title"] for track in log(project, "A")["views"]["composite"]]


def test_compared_models_follow_their_laws(project):
    curves = project.results.curves("A")
    phie = curves["PHIE"]
    np.testing.assert_allclose(curves["PERM_BY_EXPONENTIAL"], 10 ** (10 * phie), rtol=0.01)
    timur = 0.136 * (100 * phie) ** 4.4 / 20**2
    np.testing.assert_allclose(curves["PERM_BY_TIMUR"], timur, rtol=0.01)
    (track,) = log(project, "A")["views"]["detail"]
    assert [item["label"] for item in track["items"]][-2:] == ["PERM", "Core K"]


def test_the_line_through_vertical_plugs_is_the_planted_tenth(project):
    figure = plots(project, "wells/A.html")["Vertical and horizontal permeability"]
    line = trace(figure, "Ordinary")
    np.testing.assert_allclose(line["y"], 10 * np.array(line["x"]), rtol=1e-4)


@pytest.mark.parametrize(
    ("row", "cause"),
    [("15,25,shale", "overlaps that of line 2"), ("30,25,shale", "deeper"), (",25,shale", "top")],
)
def test_a_wrong_bed_is_refused_at_its_line(tmp_path, row, cause):
    (file := tmp_path / "beds.csv").write_text(f"top,base,description\n10,20,sand\n{row}\n")
    with pytest.raises(InputError, match=f":3: .*{cause}"):
        read_beds(Source.open(file), TableOptions(), "m", ["A"], shared=False)
