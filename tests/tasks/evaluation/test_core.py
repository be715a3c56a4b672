import numpy as np
import pandas as pd
import pytest

from lithoflow.demo.parts.cores import SHIFTS, core_table
from tests.projects import Project, planted_project
from tests.tasks.evaluation.cored import add_plugs, example


@pytest.fixture
def shifted(tmp_path):
    project = planted_project(tmp_path, ["A"], samples=800)
    (tmp_path / "plugs.csv").write_text(core_table(project.wells["A"], 0))
    return project.set("wells", "A", "core", "plugs.csv")


def test_the_manuals_example_finds_what_was_planted(shifted):
    manual = example("cores.md")
    shifted.set("wells", "A", "core", manual["wells"]["A"]["core"])
    shifted.set("parameters", "core", manual["parameters"]["core"]).ran()
    shifts = shifted.results.table("core_shifts")
    assert shifts["SHIFT"].tolist() == pytest.approx(list(SHIFTS.values()), abs=0.1)
    assert shifts["ORIGIN"].tolist() == ["correlation", "given"]
    lines = shifted.results.table("core_comparisons").set_index(["COMPARISON", "REGRESSION"])
    assert lines.loc[("effective_porosity", "robust"), "SLOPE"] == pytest.approx(1, abs=0.05)
    assert lines.loc[("grain_density", "robust"), "X_MEDIAN"] == 2.65
    anisotropy = lines.loc[("vertical_log_permeability", "ordinary")]
    assert anisotropy[["INTERCEPT", "SLOPE"]].tolist() == pytest.approx([0.3, 1], abs=0.05)

    ran = shifted.set("parameters", "porosity", "matrix_density", 2.8).ran()
    assert ("A", "core_comparison") in ran and ("A", "core") not in ran
    assert "log porosity is typically" in shifted.messages("warning")


def test_an_unshifted_core_is_left_but_reported(shifted):
    shifted.set("parameters", "core", {"shifts": {"7": 1}}).ran()
    plugs = shifted.results.table("core_plugs")
    assert plugs["DEPTH"].equals(plugs["CORE_DEPTH"])
    assert "core 1 would match the logs best if shifted by +1." in shifted.messages("warning")
    assert "there is no core '7'" in shifted.messages("warning")


@pytest.mark.parametrize(
    ("limit", "below"), [(None, [0.05, 0.05, np.nan, np.nan]), (0.1, [0.05, 0.1, 0.1, np.nan])]
)
def test_limits_are_kept_as_limits(tmp_path, limit, below):
    project = Project(tmp_path)
    project.add_curves("A", DEPTH=[1, 2, 3, 4])
    (tmp_path / "plugs.csv").write_text("depth,k\n1,<0.05\n2,0\n3,0.1\n4,7\n")
    project.set("wells", "A", "core", "plugs.csv")
    project.set("parameters", "core", "permeability_limit", limit).ran()
    plugs = project.results.table("core_plugs")
    np.testing.assert_equal(plugs["PERM_BELOW"].to_numpy(), below)
    assert plugs["PERM"].isna().equals(plugs["PERM_BELOW"].notna())


def test_one_table_for_the_field(tmp_path):
    project = planted_project(tmp_path, ["A", "B", "C"])
    own = {name: add_plugs(project, name, every=20) for name in "AB"}
    rows = [own["A"].assign(well="a"), own["B"].assign(well="Bee")]
    pd.concat(rows).to_csv(tmp_path / "field.csv", index=False)
    project.set("wells", "A", "core", None).set("core", "field.csv").ran()
    plugs = project.results.table("core_plugs")
    assert plugs.groupby("WELL").size().to_dict() == {"A": 20, "B": 20}
    assert "no well takes the plugs of Bee" in project.messages("warning")


def test_plugs_from_curves(tmp_path):
    project = Project(tmp_path)
    gap = np.nan
    project.add_curves("A", DEPTH=[1, 2, 3], CPOR=[20, gap, 10], KAIR=[80, gap, gap])
    project.set("parameters", "core", {"curves": {"permeability": "kair"}}).ran()
    plugs = project.results.table("core_plugs")
    assert plugs["DEPTH"].tolist() == [1, 3] and plugs["POROSITY"].tolist() == [0.2, 0.1]
    assert plugs["FZI"][0] == pytest.approx(2.512)  # by hand
