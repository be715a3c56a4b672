"""Saturation's method formula."""

import pytest
from numpy.testing import assert_allclose

from lithoflow.errors import ProjectError
from tests.projects import Project, command, planted_project


def test_formula_of_archies_law_is_archie(tmp_path):
    project = planted_project(tmp_path, names="A")
    given = {"rw": 0.07, "rw_temperature": 20, "compare": "formula", "porosity_cutoff": 0.01}
    project.set("parameters", "saturation", given | {"formula": "sqrt(RW / RT) / PHIE"})
    curves = project.curves("A")
    assert curves["SW"].min() < 0.5
    assert_allclose(curves["SW_FORMULA"], curves["SW_ARCHIE"])


def test_formula_needs_no_resistivity_and_is_clipped(tmp_path):
    project = Project(tmp_path)
    project.add_curves("A", DEPTH=[1000, 1001, 1002], GR=[20] * 3, RHOB=[2.32, 2.485, 2.617])
    project.set("parameters", "shale", {"gr_clean": 20, "gr_shale": 120})
    curves = project.set("parameters", "saturation", {"formula": "0.04 / PHIE"}).curves("A")
    assert_allclose(curves["SW"], [0.2, 0.4, 1])
    assert project.results.table("summary")["PAY"][0] > 0
    assert "SW was clipped" in project.messages("info")
    assert command("report", project.folder).status == 0


@pytest.mark.parametrize(
    ("given", "cause"), [({"method": "formula"}, "needs formula"), ({"formula": 30}, "fraction")]
)
def test_missing_or_impossible_formula_is_refused(tmp_path, given, cause):
    with pytest.raises(ProjectError, match=cause):
        planted_project(tmp_path, names="A").set("parameters", "saturation", given).run()
