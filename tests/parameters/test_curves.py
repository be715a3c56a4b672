"""Curves by formula. Expected values are worked by hand from the formulas."""

import numpy as np
import pytest

import lithoflow
from tests.projects import Project, planted_project


@pytest.fixture
def project(tmp_path):
    project = Project(tmp_path)
    for name in "AB":
        project.add_curves(name, DEPTH=[1, 2, 3, 4], GR=[20, 40, np.nan, 80], ODD=[1, 2, 3, 4])
        project.set("wells", name, "tops", {"Upper": 0, "Lower": 1.5})
    return project


def test_curves_read_each_other_and_are_cached_apart(project):
    curves = {"SHALY": {"formula": "HALF / 100", "unit": "fraction"}, "half": "GR / 2", "K": "7"}
    project.set(
        "parameters", {"curves": curves, "shale": {"method": "formula", "formula": "SHALY"}}
    )
    np.testing.assert_allclose(project.curves("A")["VSH"], [0.1, 0.2, np.nan, 0.4])
    project.set("parameters", "curves", "K", "8")
    assert project.ran() == {("A", "curve_K"), ("B", "curve_K")}
    project.set("wells", "B", "parameters", "curves", "HALF", "GR / 4")
    assert project.ran() == {("B", "curve_HALF"), ("B", "curve_SHALY"), ("B", "shale")}


def test_zones_wells_and_tables_override_a_curve(project):
    project.set("parameters", "curves", "HOT", {"formula": "GR > 30", "unit": "flag"})
    project.set("zones", "Upper", "curves", {"HOT": {"formula": "GR > 10"}, "TOP": "GR"})
    project.set("wells", "A", "zones", "Lower", "curves", "off")
    (project.folder / "values.csv").write_text("WELL,ZONE,curves.HOT\nB,Lower,GR > 50\n")
    project.set("parameter_tables", "values.csv")
    first, second = project.curves("A"), project.curves("B")
    np.testing.assert_array_equal(first["HOT"].astype(float), [1, np.nan, np.nan, np.nan])
    np.testing.assert_array_equal(second["HOT"].astype(float), [1, 0, np.nan, 1])
    np.testing.assert_array_equal(second["TOP"], [20, np.nan, np.nan, np.nan])


def test_an_input_of_the_same_name_is_kept_where_the_curve_is_on(project):
    project.set("wells", "A", "parameters", "curves", "ODD", "2 * ODD_IN")
    assert project.curves("A")[["ODD", "ODD_IN"]].to_numpy()[1].tolist() == [4, 2]
    assert project.curves("B")["ODD"].tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize("formula", ["1.8 + PHIE", "1.8 + GR / 200"])
def test_a_curve_in_a_parameter_acts_as_its_formula_would(tmp_path, formula):
    """The hydrocarbon correction borrows m, but only if that does not follow from porosity."""
    project = planted_project(tmp_path, "A").set("parameters", "saturation", "m", formula)
    direct = project.set("parameters", "porosity", "hydrocarbon_density", 0.7).curves("A")
    project.set("parameters", "curves", {"M_OWN": "INNER", "INNER": formula})
    through = project.set("parameters", "saturation", "m", "M_OWN").curves("A")
    assert through[["PHIE", "SW"]].equals(direct[["PHIE", "SW"]])


def test_depths_are_in_the_projects_unit(project):
    project.set("depth_unit", "ft").set("parameters", "curves", "FEET", "DEPTH")
    assert project.curves("A")["FEET"][0] == pytest.approx(1 / 0.3048)


@pytest.mark.parametrize(
    ("curves", "message"),
    [
        ({"X": "Y + 1", "Y": "X + 1"}, r"yaml:\d+: these stages form a cycle"),
        ({"X": "X + 1"}, "form a cycle"),
        ({"VSH": "GR"}, "already has a curve called VSH"),
        ({"X": "GR", "x": "GR"}, "given twice"),
        ({"X Y": "GR"}, "cannot name a curve"),
        ({"X": {"unit": "m"}}, "formula has no default"),
        ({"X": {"formual": "GR"}}, "Did you mean 'formula'"),
        ({"X": "ZONE"}, "gives numbers"),
        ({"Z": {"formula": "GR", "unit": "%"}}, "already has the unit '%'"),
        (["X"], "curves takes names and formulas"),
    ],
)
def test_wrong_curves_are_refused(project, curves, message):
    project.set("zones", "Upper", "curves", "Z", {"formula": "GR", "unit": "gAPI"})
    with pytest.raises(lithoflow.InputError, match=message):
        project.set("parameters", "curves", curves).run()


def test_a_flag_must_be_0_or_1(project):
    project.set("parameters", "curves", "HOT", {"formula": "GR", "unit": "flag"})
    assert "HOT is a flag, but has values other" in project.run().failed[0].reason
