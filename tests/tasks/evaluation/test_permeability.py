import subprocess
import sys

import numpy as np
import pytest

from tests.projects import Project, planted_project
from tests.tasks.evaluation.cored import add_plugs, cored_project, example


def chosen(project):
    models = project.results.table("permeability_models")
    return models[models["CHOSEN"]].set_index("GROUP")


def coefficients(project, group="all"):
    table = project.results.table("permeability_coefficients")
    return table[table["GROUP"] == group].set_index("TERM")["COEFFICIENT"].to_dict()


def test_the_manuals_example_predicts_an_uncored_well_and_refits_nothing(tmp_path):
    project = cored_project(tmp_path, **example("permeability.md")["parameters"]["permeability"])
    curves, truth = project.curves("B"), project.wells["B"].truth["PERM"]
    assert np.abs(np.log10(curves["PERM"] / truth)).mean() < 0.1
    fresh = truth * 10 ** np.random.default_rng(9).normal(0, 0.25, (20, len(truth)))
    low, high = curves[["PERM_LOW", "PERM_HIGH"]].to_numpy().T
    assert 0.72 < np.mean((fresh >= low) & (fresh <= high)) < 0.88
    ranking = project.results.table("permeability_models").set_index("METHOD")
    assert ranking["VALIDATION_ERROR"]["auto"] == pytest.approx(0.25, abs=0.03)
    assert ranking.dropna(subset="RANK")["VALIDATION_ERROR"].is_monotonic_increasing

    project.add_synthetic("C", 7)
    assert {well for well, _ in project.ran()} == {"C"}

    as_formula = {"formula": chosen(project)["EQUATION"]["all"]}
    again = project.set("parameters", "permeability", as_formula).curves("B")
    assert again["PERM"].to_numpy() == pytest.approx(curves["PERM"], rel=1e-3)


def test_stepwise_recovers_a_planted_interaction(tmp_path):
    project = planted_project(tmp_path, ["A"], samples=800)
    gr, rhob = (project.wells["A"].logs[name] for name in ("GR", "RHOB"))
    add_plugs(
        project, "A", every=1, scatter=0.02, log_k=20 - 0.1 * gr - 8 * rhob + 0.04 * gr * rhob
    )
    project.set("parameters", "permeability", {"method": "stepwise"}).ran()
    planted = {"intercept": 20, "GR": -0.1, "RHOB": -8, "GR * RHOB": 0.04}
    assert coefficients(project) == pytest.approx(planted, rel=0.03)


def test_wells_are_left_out_whole_and_can_be_chosen(tmp_path):
    project = cored_project(tmp_path, "ABC", "", method="porosity_shale")
    add_plugs(project, "C", log_k=np.log10(project.wells["C"].truth["PERM"]) + 1)
    project.ran()
    plugs = project.results.table("permeability_validation")
    bias = np.log10(plugs["MEASURED"] / plugs["HELD_OUT"]).groupby(plugs["WELL"]).mean()
    assert bias.tolist() == pytest.approx([-0.5, -0.5, 1], abs=0.1)

    project.set("parameters", "permeability", "wells", ["a", "B", "Z"]).ran()
    planted = {"intercept": -1, "PHIE": 14, "VSH": -2}
    assert coefficients(project) == pytest.approx(planted, abs=0.9)
    assert chosen(project)["WELLS"]["all"] == 2
    assert "'Z', which gives no plugs" in project.messages("warning")


def test_plugs_that_a_sidetrack_shares_are_not_validated_on_their_copies(tmp_path):
    project = cored_project(tmp_path, "AB", "", method="stepwise")
    project.ran()
    alone = chosen(project)
    project.set("wells", "C", project.data["wells"]["A"]).ran()
    assert chosen(project).equals(alone)
    assert "200 plugs of C have the depth and permeability of plugs of A" in project.messages(
        "warning"
    )


def test_auto_on_noise_is_judged_by_its_choice_and_not_by_the_winner(tmp_path):
    project = cored_project(tmp_path, uncored=(), method="auto")
    add_plugs(project, "A", seed=16, every=10, log_k=np.ones(400))
    project.ran()
    errors = project.results.table("permeability_models").set_index("METHOD")["VALIDATION_ERROR"]
    assert chosen(project)["VALIDATION_ERROR"]["all"] < errors["mean"] < errors["auto"]
    assert "no better than their mean" in project.messages("warning")


@pytest.mark.parametrize("by", ["zone", "lithology"])
def test_a_model_for_each_group(tmp_path, by):
    project = cored_project(tmp_path, method="exponential", by=by)
    well = project.wells["A"]
    lower = well.logs["DEPTH"] >= well.tops["Lower Sand"]
    rules = [{"name": "Lower Sand", "when": "ZONE == 'Lower Sand'"}]
    project.set("parameters", "lithology", {"rules": rules})
    add_plugs(project, "A", scatter=0.01, log_k=10 * well.truth["PHIE"] - lower)
    curves = project.curves("B").query("ZONE == 'Lower Sand'")
    found = coefficients(project, f"{by} Lower Sand")
    assert found == pytest.approx({"intercept": -1, "PHIE": 10}, abs=0.2)
    assert np.log10(curves["PERM"]).to_numpy() == pytest.approx(10 * curves["PHIE"] - 1, abs=0.05)


def test_a_well_without_its_own_model_borrows_the_fields_and_is_flagged(tmp_path):
    project = cored_project(tmp_path, method="exponential", by="well")
    assert project.curves("B")["PERM_EXTRAPOLATED"].all()
    assert project.curves("A")["PERM_EXTRAPOLATED"].mean() < 0.05
    assert "too few plugs for a model of this well" in project.messages("warning")


def test_a_raw_fit_is_never_negative_and_is_flagged_beyond_its_plugs(tmp_path):
    project = cored_project(tmp_path, method="porosity_shale", scale="raw", where="PHIE > 0.15")
    curves = project.curves("B")
    assert (curves["PERM_LOW"] > 0).all()
    assert curves["PERM_EXTRAPOLATED"][curves["PHIE"] < 0.15].all()
    assert not curves["PERM_EXTRAPOLATED"].all()


def test_a_well_that_lacks_a_log_gets_the_best_model_that_it_can_use(tmp_path):
    project = cored_project(tmp_path, uncored=(), method="auto", predictors=["PEF"])
    add_plugs(project, "A", scatter=0.001, log_k=project.wells["A"].logs["PEF"])
    project.add_curves("B", DEPTH=[1, 2], GR=[30, 40], RHOB=[2.3, 2.35])
    assert project.curves("B")["PERM"].notna().all()
    assert "multiple needs PEF, which this well lacks, so" in project.messages("warning")


@pytest.mark.parametrize(
    ("every", "settings", "message"),
    [
        (50, {"method": "auto"}, "too few plugs: there are 8, and a fit takes 15"),
        (20, {"method": "multiple"}, "too few plugs: there are 20, and it takes 30"),
        (2, {"method": "power", "validation": "wells"}, "leaving out a well leaves fewer than"),
        (2, {"method": "multiple", "predictors": ["GR", "2 * GR"]}, "follows from the others"),
        (2, {"method": "multiple", "predictors": ["GR", "GRR"]}, "0 of 200 plugs have GRR"),
        (2, {"method": "power", "where": "PHIE > 0.9"}, "no well has plugs to fit"),
    ],
)
def test_refusals_say_why_and_the_rest_goes_on(tmp_path, every, settings, message):
    project = cored_project(tmp_path, uncored=(), **settings)
    add_plugs(project, "A", every=every)
    curves = project.curves("A")
    assert "PERM" not in curves and "PAY" in curves
    assert message in project.messages("skipped")


def test_laws_without_core_by_zone(tmp_path):
    project = Project(tmp_path).set("parameters", "porosity", {"formula": "POR"})
    project.add_curves("A", DEPTH=[1, 2, 3], POR=[0.2] * 3)
    project.set("wells", "A", "tops", {"X": 0.5, "Y": 1.5, "Z": 2.5})
    project.set("parameters", "permeability", {"method": "tixier", "swirr": "0.05 / PHIE"})
    project.set("zones", "Y", "permeability", {"method": "coates"})
    project.set("zones", "Z", "permeability", {"method": "fzi", "fzi": 2.512})
    assert project.curves("A")["PERM"].tolist() == pytest.approx([64, 144, 80])  # by hand


def test_a_formula_loads_no_statistics(tmp_path):
    planted_project(tmp_path, ["A"]).set("parameters", "permeability", {"formula": "100 * PHIE"})
    script = (
        "import sys, lithoflow\n"
        "assert not lithoflow.run(sys.argv[1], direct=True, workers=1).failed\n"
        "assert not {'statsmodels', 'pandas', 'scipy'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path], check=True)


def test_volve_shifts_and_validation(tmp_path, data):
    core = {"file": str(data / "volve/19A_core.csv"), "columns": {"depth": "OrigDepth"}}
    project = Project(tmp_path, {"parameters": {"core": {"shift": "auto"}}})
    project.set("wells", "15/9-19 A", {"logs": str(data / "volve/19A_logs.las"), "core": core})
    project.set("parameters", "permeability", {"method": "auto", "where": "not missing(KLOGH)"})
    project.ran()
    operator = [1.6, 0.2, 0.6, 0.6, -0.2, 0.0, 0.2]
    assert project.results.table("core_shifts")["SHIFT"].tolist() == pytest.approx(
        operator, abs=0.3
    )
    models = project.results.table("permeability_models").set_index("METHOD")
    assert (models["PLUGS"] == 428).all()
    assert models["VALIDATION_ERROR"]["auto"] <= 0.90


def test_costa_by_leaving_out_one_well(tmp_path, data):
    project = Project(tmp_path, {"logs": str(data / "carbonate/costa/*.las")})
    project.set("parameters", {"porosity": {"matrix": "limestone"}, "permeability": "on"}).ran()
    models = project.results.table("permeability_models").set_index("METHOD")
    assert (models["VALIDATION"] == "leaving out one well").all() and (models["WELLS"] == 12).all()
    assert models["VALIDATION_ERROR"]["auto"] < 0.8 * models["VALIDATION_ERROR"]["mean"]
