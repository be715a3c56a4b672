import numpy as np
import pytest

from lithoflow.demo.carbonate import ROCKS, RW
from tests.carbonates import PLANTED_MATRIX, add_carbonate, carbonate_project
from tests.projects import Project, command

RASMUS = {"rw": RW, "method": "rasmus", "compare": ["archie", "ppw"], "fracture_cutoff": 0.012}
TESTS = [
    {"top": 4212, "base": 4218, "fluid": "oil"},
    {"top": 4398, "base": 4406, "fluid": "water"},
    {"top": 4300, "base": 4310, "fluid": "dry"},
    {"top": 5000, "base": 5010, "fluid": "gas"},
]


def planted(folder, without=(), **saturation):
    project = carbonate_project(folder, saturation=saturation).set("zones", PLANTED_MATRIX)
    return project, add_carbonate(project, "A", without=without)


@pytest.fixture(scope="module")
def compared(tmp_path_factory):
    project, well = planted(tmp_path_factory.mktemp("compared"), **RASMUS)
    return project, well, project.set("wells", "A", "tests", TESTS).curves("A")


def test_rasmus_finds_the_oil_that_archie_misses(compared):
    _, well, curves = compared
    oil, water = (curves[well.fractured & (well.sw == sw)] for sw in (0.3, 1))
    assert oil.SW.median() == pytest.approx(0.3, abs=0.03)
    assert oil.SW_ARCHIE.median() > 0.9
    assert water.SW.median() > 0.9
    assert oil.PHIFRAC.median() == pytest.approx(0.025, abs=0.003)
    assert curves.SW.equals(curves.SW_RASMUS)


def test_matrix_m_replaces_m_for_rasmus_alone(tmp_path, compared):
    curves = planted(tmp_path, **RASMUS, matrix_m=2.5)[0].curves("A")
    assert (compared[2].M_RASMUS.max(), curves.M_RASMUS.max()) == (2, 2.5)
    assert curves.SW_ARCHIE.equals(compared[2].SW_ARCHIE)


def test_each_method_is_scored_against_the_tests(compared):
    project = compared[0]
    scores = project.results.table("well_test_scores").set_index("CURVE")
    assert set(scores.TESTS) == {2}
    assert scores.AGREED.to_dict() == {"SW": 2, "SW_RASMUS": 2, "SW_ARCHIE": 1, "SW_PPW": 1}
    assert "5000.0 to 5010.0 m is not scored" in project.messages("warning")


def test_noise_that_looks_like_fractures_is_warned_of(tmp_path, compared):
    project, _ = planted(tmp_path, rw=RW, method="rasmus")
    project.ran()
    assert "may be only the disagreement of the logs" in project.messages("warning")
    assert "disagreement" not in compared[0].messages("warning")


def test_ppw_needs_no_rw_and_its_break_can_be_overridden(tmp_path):
    project, well = planted(tmp_path, method="ppw", porosity_cutoff=0.04)
    curves = project.set("zones", "Dolomite", "saturation", {"m": ROCKS["Dolomite"].m}).curves("A")
    porous = (curves.PHIE > 0.04) & ~well.fractured & ~well.washed_out
    assert "RW" not in curves
    assert np.median(np.abs(curves.SW - well.sw)[porous]) < 0.03
    curves = project.set("parameters", "saturation", "ppw_break", 1000).curves("A")
    water = curves.PPW_P[(curves.PHIE >= 0.04) & (curves.PHIS > 0.01)].median()
    np.testing.assert_allclose(
        curves.SW[porous], np.minimum((curves.PPW_P[porous] / water) ** -0.5, 1)
    )


def test_ppw_warns_of_bimodal_porosity(tmp_path):
    phi = np.random.default_rng(0).normal(np.repeat([0.04, 0.15], 100), 0.008)
    project = carbonate_project(tmp_path, saturation={"method": "ppw"})
    logs = {"RHOB": 2.65 - 1.65 * phi, "DT": 55.5 + 133.5 * phi, "RT": 0.1 / phi**1.5}
    project.add_curves("A", DEPTH=np.arange(200), **logs)
    project.ran()
    assert "porosity is bimodal" in project.messages("warning")


def test_cut_offs_make_tight_rock_water(tmp_path):
    project, _ = planted(tmp_path, rw=RW)
    before = project.curves("A")
    project.set("parameters", "saturation", {"rw": RW, "porosity_cutoff": "4 %", "rt_cutoff": 250})
    tight = (before.PHIE < 0.04) | (before.RT > 250)
    assert (before.SW[tight] < 1).any()
    np.testing.assert_array_equal(project.curves("A").SW, np.where(tight, 1, before.SW))


def test_a_compared_method_without_its_log_leaves_sw(tmp_path):
    project, _ = planted(tmp_path, ["DT"], rw=RW, compare="rasmus")
    assert project.curves("A").SW.notna().all()
    assert "there is no SW_RASMUS, as there is no PHIS" in project.messages("warning")


@pytest.mark.parametrize("zone", [{"rw": 0.07, "rw_temperature": 20}, {"rw_temperature": 20}])
def test_an_estimated_rw_is_used_at_the_temperature_of_the_estimate(tmp_path, zone):
    project = Project(tmp_path).set("parameters", "temperature", {"value": 100})
    project.add_curves("A", DEPTH=np.arange(200), GR=[15] * 200, RHOB=[2.32] * 200, RT=[1] * 200)
    project.set("parameters", "shale", {"gr_clean": 15, "gr_shale": 120})
    project.set("wells", "A", "tops", {"Thin": 0, "Thick": 50})
    curves = project.set("zones", "Thick", "saturation", zone).curves("A")
    np.testing.assert_allclose(curves.RW[: 50 if "rw" in zone else 200], 0.2**2)


def test_a_gamma_ray_limit_from_a_zone_without_shale_is_doubted(tmp_path):
    project = Project(tmp_path).set("zones", "Sand", "shale", {"gr_shale": "auto"})
    project.add_curves("A", DEPTH=np.arange(200), GR=[*np.linspace(15, 80, 100), *[140] * 100])
    project.set("wells", "A", "tops", {"Sand": 0, "Shale": 100}).ran()
    assert "no true shale here: the whole well gives 140" in project.messages(
        "info"
    )  # no pay rests on it


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (("wells", "A", "tests"), [{"top": 2, "base": 1, "fluid": "oil"}], "deeper than the top"),
        (("wells", "A", "tests"), [{"top": 1, "base": 2, "fluid": "oill"}], "Did you mean 'oil'"),
        (("parameters", "saturation", "compare"), ["waxman_smits"], "needs qv"),
        (("parameters", "saturation"), {"rw": "RW_SP", "rw_temperature": 20}, "already"),
    ],
)
def test_wrong_settings_are_refused(tmp_path, path, value, message):
    planted(tmp_path)[0].set(*path, value)
    finished = command("plan", tmp_path)
    assert finished.status == 2
    assert message in " ".join(finished.err.split())
