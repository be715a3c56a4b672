"""A matrix that does not suit the rock, and logs that a rule can do without."""

import pytest

from tests.carbonates import PLANTED_MATRIX, add_carbonate, carbonate_project


def warnings_of(project):
    add_carbonate(project, "A")
    project.ran()
    return project.messages("warning")


@pytest.mark.parametrize(
    ("key", "value", "is_doubted"),
    [("matrix_density", 2.65, True), ("matrix_dt", 55.5, True), ("matrix_density", 2.82, False)],
)
def test_a_fields_number_under_a_zones_matrix(tmp_path, key, value, is_doubted):
    project = carbonate_project(tmp_path, porosity={key: value})
    project.set("zones", "Dolomite", "porosity", "matrix", "dolomite")
    assert (f"{key} in use, {value}, is nearer" in warnings_of(project)) == is_doubted


@pytest.mark.parametrize(
    ("method", "text"), [("rasmus", "of the clean rock as fractured"), ("ppw", "PHIS is negative")]
)
def test_sandstones_transit_time_in_a_carbonate(tmp_path, method, text):
    saturation = {"method": method, "rw": 0.2, "fracture_cutoff": 0.012}
    project = carbonate_project(tmp_path, saturation=saturation)
    assert text in warnings_of(project.set("parameters", "porosity", "method", "mineral_pair"))
    project.set("parameters", "porosity", None).set("zones", PLANTED_MATRIX)
    assert text not in warnings_of(project)


def test_a_log_that_is_tested_with_missing_is_not_needed(tmp_path):
    rules = [{"name": "lime", "when": "(missing(PEF) or PEF > 4) and missing(UMAA)"}]
    porosity = {"formula": "where(missing(PHIS), PHID, PHIS)", "matrix_density": 2.9}
    project = carbonate_project(tmp_path, lithology={"rules": rules}, porosity=porosity)
    add_carbonate(project, "A", without=["PEF", "DT"])
    curves = project.curves("A")
    assert set(curves.LITH) == {"lime"}
    assert curves.PHIE.tolist() == curves.PHID.tolist()
