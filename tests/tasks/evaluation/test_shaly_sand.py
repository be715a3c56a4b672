"""The default stages together, against planted truth and values worked by hand."""

import numpy as np
import pytest

from lithoflow.demo import synthetic
from tests.projects import Project, planted_project


def test_planted_parameters_recover_the_truth(tmp_path):
    project = planted_project(tmp_path, ["A"], noise=0, inclination=35)
    well = project.wells["A"]
    well.write_survey(tmp_path / "survey.csv")
    project.set("wells", "A", "survey", "survey.csv")
    project.set("parameters", "saturation", "rmf", synthetic.RMF)
    project.set("parameters", "saturation", "rmf_temperature", synthetic.RW_TEMPERATURE)
    curves = project.curves("A")
    for name in ("VSH", "PHIE", "SW", "SXO", "TVD", "TVDSS", "TEMP"):
        np.testing.assert_allclose(curves[name], well.truth[name], atol=1e-3, err_msg=name)
    np.testing.assert_allclose(curves["MOVABLE"], well.truth["SXO"] - well.truth["SW"], atol=1e-3)
    np.testing.assert_allclose(curves["BVW"], well.truth["PHIE"] * well.truth["SW"], atol=1e-3)
    sand = project.results.summary.set_index("ZONE").loc["Main Sand"]
    assert sand["PAY_TVD"] == pytest.approx(sand["PAY"] * np.cos(np.radians(35)))


def estimates(project):
    project.ran()
    rows = project.results.table("parameters").query("ORIGIN == 'estimated'")
    return rows.set_index("PARAMETER").astype({"VALUE": float})


def test_auto_finds_planted_values(tmp_path):
    project = planted_project(tmp_path, ["A"], samples=2000)
    project.set("parameters", "shale", None)
    project.set("parameters", "porosity", {"method": "neutron_density"})
    for key in ("rw", "rsh"):
        project.set("parameters", "saturation", key, "auto")
    found = estimates(project)
    planted = {
        "gr_shale": synthetic.GR_SHALE,
        "shale_density": synthetic.SHALE_DENSITY,
        "shale_neutron": synthetic.SHALE_NPHI,
        "rsh": synthetic.RSH,
        "rw": synthetic.RW,
    }
    assert found.loc[list(planted), "VALUE"].to_dict() == pytest.approx(planted, rel=0.1)
    assert found["DOUBT"].isna().all()
    assert (found["SAMPLES"] >= 20).all()


def test_rw_without_a_water_leg_is_doubted(tmp_path):
    project = planted_project(tmp_path, ["A"], samples=2000, oil_fraction=2)
    project.set("parameters", "saturation", {"rw": "auto"})
    assert "water leg" in estimates(project).loc["rw", "DOUBT"]
    assert "of pay depends on rw" in project.messages("warning")


def test_auto_in_a_zone_is_estimated_from_that_zone(tmp_path):
    project = Project(tmp_path).set("zones", "Low", "shale", "gr_shale", "auto")
    project.add_curves("A", DEPTH=range(1, 101), GR=[20, 200] * 25 + [20, 100] * 25)
    project.set("wells", "A", "tops", {"Low": 51}).ran()
    assert estimates(project).loc["gr_shale", "VALUE"].tolist() == [200, 100]


def one_depth(folder, parameters):
    project = Project(folder).set("parameters", "shale", {"gr_clean": 0, "gr_shale": 100})
    logs = {"GR": 25, "RHOB": 2.32, "NPHI": 0.25, "DT": 82.2, "RT": 10}
    project.add_curves("A", DEPTH=[1, 2], **{name: [value] * 2 for name, value in logs.items()})
    project.set("parameters", "saturation", "rw", 0.1)
    for section, keys in parameters.items():
        for key, value in keys.items():
            project.set("parameters", section, key, value)
    return project.curves("A").iloc[0]


LIMESTONE = {"matrix": "limestone", "matrix_density": 2.65}
POINTS = {"shale_density": 2.485, "shale_neutron": 0.5}  # shale's PHID is 0.1


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"method": "linear"}, 0.25),
        ({"method": "clavier"}, 1.7 - (3.38 - 0.95**2) ** 0.5),
        ({"method": "larionov_older"}, 0.33 * (2**0.5 - 1)),
        ({"method": "larionov_tertiary"}, 0.083 * (2**0.925 - 1)),
        ({"method": "stieber"}, 0.1),
        ({"method": "neutron_density", **LIMESTONE, **POINTS}, 0.125),
        ({"method": "minimum", **LIMESTONE, **POINTS}, 0.125),
        ({"method": "minimum", "methods": ["linear", "stieber"]}, 0.1),
        ({"formula": "GR / 50"}, 0.5),
    ],
)
def test_shale_methods(tmp_path, keys, expected):
    assert one_depth(tmp_path, {"shale": keys})["VSH"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, 0.2),
        ({"matrix": "limestone"}, 0.39 / 1.71),
        ({"shale_density": 2.485}, 0.175),
        ({"method": "sonic"}, 0.2),
        ({"method": "sonic", "compaction": 1.25}, 0.16),
        ({"method": "sonic", "shale_dt": 108.9}, 0.1),
        ({"method": "sonic", "sonic": "raymer", "matrix_dt": 0.64 / (1 / 82.2 - 0.2 / 189)}, 0.2),
        (
            {"method": "neutron_density", **LIMESTONE, **POINTS},
            (0.125**2 + 0.175**2) ** 0.5 / 2**0.5,
        ),
        ({"method": "neutron_density", **LIMESTONE, "shale_correction": False}, 0.225),
        ({"formula": "PHIN"}, 0.222 * 0.25**2 + 1.021 * 0.25 + 0.039),
    ],
)
def test_porosity_methods(tmp_path, keys, expected):
    assert one_depth(tmp_path, {"porosity": keys})["PHIE"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("keys", "conductivity"),
    [
        ({"method": "archie"}, lambda s: 0.175**2 * s**2 / 0.1),
        ({"method": "simandoux", "rsh": 5, "n": 2.5}, lambda s: 0.175**2 * s**2.5 / 0.1 + 0.05),
        ({"method": "modified_simandoux", "rsh": 5}, lambda s: 0.175**2 * s**2 / 0.1 + 0.05 * s),
        (
            {"method": "indonesia", "rsh": 5},
            lambda s: ((0.25**0.875 / 5**0.5 + 0.175 / 0.1**0.5) * s) ** 2,
        ),
        (
            {"method": "waxman_smits", "qv": 0.3, "b": 10},
            lambda s: 0.04 * (t := 1 - (1 - s) * 0.875) ** 2 * (10 + 3 / t),
        ),
        (
            {"method": "dual_water", "rwb": 0.05},
            lambda s: 0.04 * (t := 1 - (1 - s) * 0.875) ** 2 * (10 + 0.125 / t * 10),
        ),
    ],
)
def test_saturation_satisfies_its_forward_equation(tmp_path, keys, conductivity):
    row = one_depth(tmp_path, {"porosity": {"shale_density": 2.485}, "saturation": keys})
    assert conductivity(row["SW"]) == pytest.approx(1 / 10)


def test_salinity_replaces_the_fields_rw_at_formation_temperature(tmp_path):
    project = planted_project(tmp_path, ["A"]).set(
        "parameters", "temperature", {"value": "210 degF"}
    )
    project.set("wells", "A", "parameters", "saturation", "salinity", "10000 ppm")
    # Laranjeira (1991): 10,000 ppm at 210 F.
    np.testing.assert_allclose(project.curves("A")["RW"], 0.213, atol=0.001)


def test_stage_without_its_curve_is_skipped_and_pay_is_unknown_not_zero(tmp_path):
    project = Project(tmp_path).set("parameters", "shale", {"gr_clean": 0, "gr_shale": 100})
    project.add_curves("A", DEPTH=[1, 2], GR=[10, 90], RHOB=[2.3, 2.3], RT=[None, None])
    skipped = [(r.stage, r.reason) for r in project.run().stages if r.status == "skipped"]
    assert skipped == [("saturation", "RT has no values")]
    row = project.results.summary.iloc[0]
    assert row["NET"] == 1
    assert row[["PAY", "SW", "HC_COLUMN"]].isna().all()


def test_summary_under_irregular_sampling_with_missing_data(tmp_path):
    project = Project(tmp_path)
    project.add_curves(
        "A",
        DEPTH=[10, 11, 13, 14, 16, 17],  # stand for 0.5, 1.5, 1.5, 1.5, 1.5 and 0.5 m of the zone
        V=[0.1, 0.1, 0.9, None, 0.1, 0.9],
        P=[0.2, 0.1, 0.2, 0.2, 0.3, 0.2],
        K=[100, 10, 1, 1, 1000, 1],
        RT=[10, 10 / 0.64, 1, 1, 1 / 0.036, 1],  # SW 0.5, 0.8 and 0.2 in the net samples
    )
    project.set("wells", "A", "tops", {"Sand": [10, 17.0001], "Below": 30})
    sections = {"shale": "V", "porosity": "P", "permeability": "K"}
    project.set("parameters", {name: {"formula": curve} for name, curve in sections.items()})
    project.set("parameters", "saturation", "rw", 0.1)
    project.set("parameters", "pay", {"net": "VSH < 0.5", "pay": "SW < 0.6"}).ran()
    sand, below = (row for _, row in project.results.summary.iterrows())
    expected = {
        "GROSS": 7,
        "NET": 3.5,
        "PAY": 2,
        "NO_DATA": 1.5,
        "NTG": 3.5 / 5.5,
        "PHIE": 0.7 / 3.5,
        "SW": (0.05 + 0.12 + 0.09) / 0.7,
        "PERM": 1565 / 3.5,
        "PERM_GEOMETRIC": 10 ** (7 / 3.5),
        "PERM_HARMONIC": 3.5 / 0.1565,
        "HC_COLUMN": 0.05 + 0.36,
    }
    assert sand[list(expected)].to_dict() == pytest.approx(expected, rel=1e-4)
    assert below[["GROSS", "NET", "PAY"]].isna().all()
    assert "lack of data in Sand (21% of it)" in project.messages("warning")
