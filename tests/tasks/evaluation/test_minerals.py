import numpy as np
import pytest
from scipy import optimize

from lithoflow.science.end_points import END_POINTS
from tests.projects import Project, command

# Borges and Martins (2012), equation 4: RHOB, NPHI in percent, GR, DT and unity.
EQUATION_4 = np.array(
    [
        [2.64, 2.52, 2.71, 2.52, 1.10],
        [-1, -2, 0.2, 20, 100],
        [1, 220, 1, 250, 0],
        [56, 69, 49, 86, 185],
        [1, 1, 1, 1, 1],
    ]
)
NAMORADO = ["V_QUARTZ", "V_FELDSPAR", "V_CALCITE", "V_CLAY", "V_FLUID"]
PLANTED = {"calcite": [0.6, 0.1], "dolomite": [0.2, 0.8], "clay": [0.1, 0], "water": [0.1, 0.1]}


def planted(folder, logs=("RHOB", "NPHI", "DT", "GR", "PEF"), **more):
    def mix(log, weight=lambda responses: 1):
        points = [(END_POINTS[name].responses, np.array(v)) for name, v in PLANTED.items()]
        return sum(responses[log] * weight(responses) * volume for responses, volume in points)

    curves = {log: mix(log) for log in logs}
    if "PEF" in logs:  # it mixes by electron density
        curves["PEF"] = mix("PEF", lambda r: r["RHOB"] + 0.1883) / (mix("RHOB") + 0.1883)
    project = Project(folder).set("parameters", "minerals", {"components": list(PLANTED)})
    project.add_curves("A", DEPTH=[1000, 1001], **curves, **more)
    return project


def test_nnls_equals_scipy_on_volve(tmp_path, data):
    project = Project(tmp_path).set("wells", "SR", {"logs": str(data / "volve/19SR_logs.las")})
    project.set("parameters", "minerals", {"preset": "namorado", "method": "nnls"})
    curves = project.curves("SR").dropna(subset=["RHOB", "NPHI", "GR", "DT"])
    rows = curves[["RHOB", "NPHI", "GR", "DT"]].to_numpy() * [1, 100, 1, 1]
    peer = np.array([optimize.nnls(EQUATION_4, [*row, 1])[0] for row in rows])
    assert len(peer) > 5000
    assert np.abs(curves[NAMORADO].to_numpy() - peer).max() < 1e-8
    assert "sum to 0.71 to 1.21" in project.messages("warning")


@pytest.mark.parametrize("logs", [("RHOB", "NPHI", "DT", "GR", "PEF"), ("RHOB", "NPHI", "GR")])
def test_planted_volumes_from_the_logs_that_there_are(tmp_path, logs):
    curves = planted(tmp_path, logs).curves("A")
    for name, volumes in PLANTED.items():
        np.testing.assert_allclose(curves[f"V_{name.upper()}"], volumes, atol=1e-9)
    for log in logs:
        np.testing.assert_allclose(curves[f"{log}_REC"], curves[log], atol=1e-9)
    np.testing.assert_allclose(curves["MISFIT"], 0, atol=1e-7)


def test_porosity_and_clay_feed_saturation(tmp_path):
    project = planted(tmp_path, RT=[20, 20])
    project.set("parameters", "porosity", {"method": "minerals"})
    project.set("parameters", "shale", {"method": "minerals"})
    curves = project.set("parameters", "saturation", {"rw": 0.05}).curves("A")
    np.testing.assert_allclose(curves["VSH"], PLANTED["clay"], atol=1e-9)
    np.testing.assert_allclose(curves["SW"], (0.05 / 0.1**2 / 20) ** 0.5)


def test_too_few_logs_skip_the_stage(tmp_path):
    project = planted(tmp_path, ("RHOB", "GR"))
    assert "V_CALCITE" not in project.curves("A")
    assert "there is no NPHI, DT, PEF" in project.messages("skipped")


def test_own_component_and_own_log(tmp_path):
    project = Project(tmp_path)
    project.add_curves("A", DEPTH=[1, 2], RHOB=[2.71, 2.25], TOCX=[0, 20])
    components = [
        {"name": "calcite", "end_points": {"tocx": 0}},
        {"name": "water", "end_points": {"TOCX": 0}},
        {"name": "Kerogen", "kind": "mineral", "end_points": {"RHOB": "1265 kg/m3", "TOCX": 100}},
    ]
    project.set("parameters", "minerals", {"components": components, "uncertainties": {"TOCX": 1}})
    curves = project.curves("A")
    np.testing.assert_allclose(curves[["V_KEROGEN", "V_WATER"]], [[0, 0], [0.2, 0.1]], atol=1e-9)
    assert "the project file" in set(project.results.table("mineral_model")["SOURCE"])


def test_a_component_of_another_zone_is_zero(tmp_path):
    project = planted(tmp_path).set("wells", "A", "tops", {"Upper": 999, "Lower": 1000.5})
    project.set("zones", "Lower", "minerals", {"components": ["calcite", "dolomite", "water"]})
    np.testing.assert_allclose(project.curves("A")["V_CLAY"], [0.1, 0], atol=1e-9)


def test_twins_are_warned_of(tmp_path):
    twin = {"name": "chalk", "kind": "mineral", "end_points": dict(END_POINTS["calcite"].responses)}
    project = planted(tmp_path).set("parameters", "minerals", "components", [*PLANTED, twin])
    project.ran()
    assert "cannot tell apart calcite, chalk: their volumes are only" in project.messages("warning")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("on", "give a preset, or 2 to 10 components"),
        ({"components": ["calcit", "water"]}, "Did you mean 'calcite'"),
        ({"components": ["water", "water"]}, "listed twice"),
        ({"components": list(END_POINTS)}, "2 to 10"),
        ({"components": ["a b", "water"]}, "cannot name a curve"),
        ({"preset": "namorado", "logs": ["RHOB", "PEF"]}, "PEF has no end point in quartz"),
        ({"preset": "namorado", "uncertainties": {"GR": 0}}, "GR needs an uncertainty above 0"),
        ({"preset": "namorado", "uncertainties": {"RHOBB": 1}}, "Did you mean 'RHOB'"),
        ({"components": [{"name": "clay", "end_points": {"NPHI": 30}}]}, "Did you mean 30 %"),
        ({"components": ["calcite", {"name": "gas", "end_points": {"RHOB": 0.2}}]}, "needs a kind"),
    ],
)
def test_wrong_models_are_refused(tmp_path, settings, message):
    planted(tmp_path).set("parameters", "minerals", settings)
    finished = command("plan", tmp_path)
    assert finished.status == 2
    assert message in " ".join(finished.err.split())
