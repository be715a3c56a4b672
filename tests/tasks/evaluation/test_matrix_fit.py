import numpy as np
import pytest

from lithoflow.demo.carbonate import ROCKS, RW, A, carbonate_well
from lithoflow.tasks.evaluation.matrix_fit.fits import archie, matrix
from tests.carbonates import PLANTED_MATRIX, TOPS, add_carbonate, carbonate_project
from tests.projects import command

AUTO = {
    "lithology": {
        "rules": [
            {"name": "dolomite", "when": "RHOMAA > 2.77"},
            {"name": "lime", "when": "GR < 35"},
        ]
    },
    "porosity": {"matrix_density": "auto"},
    "saturation": {"rw": RW, "m": "auto", "a": "auto"},
}
ROCK_NAMES = [("Limestone", "lime"), ("Dolomite", "dolomite")]


def estimated(project, well="A"):
    table = project.results.table("parameters").query("ORIGIN == 'estimated' and WELL == @well")
    return table.astype({"VALUE": float}).set_index(["PARAMETER", "ZONE", "LITH"]).sort_index()


def fits(project, table):
    return project.results.table(table).set_index(["PARAMETER", "METHOD", "ZONE"]).sort_index()


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    project = carbonate_project(tmp_path_factory.mktemp("fitted"), **AUTO)
    add_carbonate(project, "A")
    project.ran()
    return project


@pytest.mark.parametrize(("zone", "lithology"), ROCK_NAMES)
def test_auto_recovers_what_was_planted(fitted, zone, lithology):
    found, rock = estimated(fitted).xs((zone, lithology), level=("ZONE", "LITH")), ROCKS[zone]
    assert found.VALUE["matrix_density"] == pytest.approx(rock.matrix_density, abs=0.02)
    assert found.VALUE["matrix_dt"] == pytest.approx(rock.matrix_dt, abs=1)
    assert found.VALUE["m"] == pytest.approx(rock.m, abs=0.1)
    assert found.VALUE["a"] == pytest.approx(A, rel=0.25)
    assert found.SAMPLES.between(300, 560).all()  # two thirds of 800 hold water


def test_errors_over_twenty_wells_are_as_the_manual_says():
    errors, deviations = [], []
    for seed in range(20):
        logs = carbonate_well(seed).logs
        for rock, rows in zip(ROCKS.values(), (slice(800), slice(800, None)), strict=True):
            given = {"MATRIX_RT": 5000, "RW": RW, "MATRIX_IS_FITTED": 1}
            given |= dict.fromkeys(("TEMP", "M", "WET"), np.nan)
            table = {k: np.broadcast_to(v, 1600)[rows] for k, v in (logs | given).items()}
            *densities, dt = (fit.value for fit in list(matrix(table))[:4])
            ms = [
                next(archie(table | {"PHIE": (grain - table["RHOB"]) / (grain - 1)}))
                for grain in (densities[0], rock.matrix_density)
            ]
            planted = [rock.matrix_density] * 3 + [rock.matrix_dt, rock.m, rock.m]
            errors.append(np.subtract([*densities, dt, *(m.value for m in ms)], planted))
            deviations.append(ms[0].sd)
    assert (np.abs(errors).max(axis=0) <= [0.0075, 0.0215, 0.0155, 0.35, 0.155, 0.055]).all()
    assert np.sum(np.abs(errors)[:, 4] < 0.1) >= 38
    in_deviations = np.array(errors)[:, 4] / deviations
    assert np.sqrt(np.mean(in_deviations**2)) == pytest.approx(1, abs=0.1)
    assert np.sum(np.abs(in_deviations) < 2) >= 38


def test_later_stages_use_each_rocks_value(fitted):
    found = estimated(fitted).VALUE
    for names, rock in fitted.results.curves("A").groupby(["ZONE", "LITH"]):
        density, m, a = (found[key, *names] for key in ("matrix_density", "m", "a"))
        np.testing.assert_allclose(rock.PHID, (density - rock.RHOB) / (density - 1), atol=1e-8)
        np.testing.assert_allclose(rock.RWA, rock.RT * rock.PHIE**m / a, rtol=1e-6)


def test_the_studies_straight_lines_recover_the_matrix_of_tight_rock(tmp_path):
    project = carbonate_project(tmp_path, matrix_fit={"method": "inverse_rt"})
    add_carbonate(project, "A")
    project.ran()
    table = fits(project, "matrix_fit").loc["matrix_density"]
    for (method, zone), fit in table.iterrows():
        assert pytest.approx(ROCKS[zone].matrix_density, abs=0.02) == fit.VALUE
        assert (method == "inverse_rt") == fit.CHOSEN


def test_a_refused_fit_falls_back_and_says_so(tmp_path):
    project = carbonate_project(tmp_path, **AUTO).set(
        "parameters", "porosity", "matrix", "limestone"
    )
    add_carbonate(project, "A", RT=np.random.default_rng(0).lognormal(4, 0.5, 1600))
    project.ran()
    assert set(project.results.table("water_line").VERDICT) == {"refused"}
    found = estimated(project)
    assert set(found.VALUE["matrix_density"]) == {2.71}
    assert (found.SAMPLES == 0).all()
    assert found.DOUBT.str.contains("the fit is refused, as .*fell back to the default").all()
    assert "m: auto has no sure fit" in project.messages("warning")


def test_a_thin_zone_takes_its_lithologys_fit_from_another(tmp_path):
    project = carbonate_project(tmp_path, **AUTO)
    add_carbonate(project, "A")
    project.set("wells", "A", "tops", TOPS | {"Thin": 4438}).ran()
    found = estimated(project).loc["matrix_density"]
    assert found.VALUE["Thin", "dolomite"] == found.VALUE["Dolomite", "dolomite"]
    assert "fell back to this lithology in Dolomite" in found.DOUBT["Thin", "dolomite"]


def test_a_rare_lithology_falls_back_to_the_matrix_of_its_zone(tmp_path):
    rules = [{"name": "streak", "when": "DEPTH > 4439"}, *AUTO["lithology"]["rules"]]
    project = carbonate_project(tmp_path, **AUTO | {"lithology": {"rules": rules}})
    add_carbonate(project, "A")
    project.ran()
    assert estimated(project).VALUE["matrix_density", "Dolomite", "streak"] == 2.87


def test_a_pooled_fit_serves_a_well_without_resistivity(tmp_path):
    project = carbonate_project(tmp_path, **AUTO, matrix_fit={"scope": "field"})
    add_carbonate(project, "A", 2)
    add_carbonate(project, "B", 3)
    add_carbonate(project, "C", 4, without=["RT"])
    project.ran()
    for zone, lithology in ROCK_NAMES:
        density = estimated(project, "C").loc["matrix_density", zone, lithology]
        assert pytest.approx(ROCKS[zone].matrix_density, abs=0.02) == density.VALUE
        assert density.SAMPLES > 800
        m = estimated(project, "A").VALUE["m", zone, lithology]
        assert m == estimated(project, "B").VALUE["m", zone, lithology]
        assert m == pytest.approx(ROCKS[zone].m, abs=0.1)
    project.set("parameters", "saturation", "n", 2.2)
    assert {stage for _, stage in project.ran()} == {"saturation"}


def test_three_estimates_of_a(tmp_path):
    relation = {"intercept": 2.5, "slope": 1}
    settings = {"water_zone": "DEPTH > 4410", "gomez_rivero": relation, "a_method": "gomez_rivero"}
    saturation = {"rw": RW / 3, "m": 2.2, "a": "auto"}
    project = carbonate_project(tmp_path, matrix_fit=settings, saturation=saturation)
    add_carbonate(project, "A")
    project.set("zones", PLANTED_MATRIX).ran()
    a = fits(project, "water_line").loc["a"].xs("Dolomite", level="ZONE").VALUE
    assert a[["pickett", "water_zone"]].tolist() == pytest.approx([3, 3], rel=0.1)
    assert a["gomez_rivero"] == pytest.approx(10**0.3)
    assert estimated(project).VALUE["a"].tolist() == pytest.approx([10**0.3] * 2)


@pytest.mark.parametrize("saturation", [{"m": 1.9, "a": "auto"}, {"m": "auto", "a": 1}])
def test_a_and_m_are_kept_consistent_or_doubted(tmp_path, saturation):
    project = carbonate_project(tmp_path, saturation={"rw": RW / 3, **saturation})
    well = add_carbonate(project, "A")
    curves = project.set("zones", PLANTED_MATRIX).curves("A")
    if saturation["a"] == "auto":  # restated for this m, so that water is still water
        wet = curves[(well.sw == 1) & ~well.fractured & curves.PHIE.between(0.015, 0.05)]
        assert (wet.RWA / wet.RW).median() == pytest.approx(1, abs=0.2)
    else:
        assert "set a to auto too" in project.messages("warning")


def test_a_wrong_matrix_does_not_give_a_sure_m(tmp_path):
    project = carbonate_project(tmp_path, matrix_fit="on", porosity={"matrix_density": 2.87})
    add_carbonate(project, "A")
    project.ran()
    m = fits(project, "water_line").loc["m", "pickett"]
    assert set(m.VERDICT) == {"refused"}
    assert "check the matrix" in m.REASON["Dolomite"]


def test_bad_hole_is_left_out(tmp_path):
    rhob = carbonate_well(1).logs["RHOB"] - np.where(np.arange(1600) > 1200, 0.1, 0)
    drho = np.where(np.arange(1600) > 1200, 0.3, 0)
    project = carbonate_project(tmp_path, matrix_fit="on", quality="on")
    add_carbonate(project, "A", RHOB=rhob, DRHO=drho)
    project.ran()
    assert fits(project, "matrix_fit").SAMPLES["matrix_dt", "hingle", "Dolomite"] < 140


def test_an_a_method_without_its_key_is_refused(tmp_path):
    add_carbonate(carbonate_project(tmp_path, matrix_fit={"a_method": "water_zone"}), "A")
    finished = command("plan", tmp_path)
    assert finished.status == 2
    assert "needs the key 'water_zone'" in " ".join(finished.err.split())


def test_a_pooled_fit_is_not_sure_of_wells_that_differ(tmp_path):
    project = carbonate_project(tmp_path, matrix_fit={"scope": "field"})
    add_carbonate(project, "A", 2)
    add_carbonate(project, "B", 3, RHOB=carbonate_well(3).logs["RHOB"] - 0.06)
    project.ran()
    table = fits(project, "matrix_fit").query("CHOSEN == 1")
    assert "accepted" not in set(table.VERDICT["matrix_density"])
    assert set(table.VERDICT["matrix_dt"]) == {"accepted"}
