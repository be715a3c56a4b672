"""Logs and classes that are withheld from synthetic wells, and then predicted."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest

from lithoflow.demo.parts.prediction import beds, wash_out
from lithoflow.demo.synthetic import synthetic_well
from lithoflow.errors import ProjectError
from lithoflow.science.validation import rms
from lithoflow.tasks.prediction import pool, study
from lithoflow.tasks.prediction.settings import PredictionSettings
from tests.projects import PLANTED, Project, command, planted_project
from tests.tasks.evaluation.first_look import first_look

QUICK = {"methods": ["linear", "gardner", "greenberg_castagna"]}


def field(folder, spoil=None, **keys):
    """Wells A, B and C. Logs are spoiled in C's file, and `wells` keeps them whole."""
    project = Project(folder).set("parameters", PLANTED | {"prediction": QUICK | keys})
    for seed, name in enumerate("ABC", 61):
        project.add_synthetic(name, seed)
    if spoil:
        spoil(well := synthetic_well("C", 63, samples=400))
        well.write_las(project.folder / "well3.las")
    return project


def without(*logs):
    return lambda well: [well.logs.pop(log) for log in logs]


def predicted_share(project):
    project.ran()
    sums = project.results.table("summary").groupby("WELL")[["PAY", "PAY_PREDICTED"]].sum()
    return sums["PAY_PREDICTED"] / sums["PAY"]


def test_withheld_log_is_predicted_within_its_noise_and_interval(tmp_path):
    project = field(tmp_path, without("DTS"), curves=["DTS"])
    curves, truth = project.curves("C"), project.wells["C"].logs["DTS"]
    assert rms(curves["DTS_PRED"] / truth - 1) < 0.02  # the log's own noise is 0.012
    assert 0.7 < np.mean((curves["DTS_PRED_LOW"] < truth) & (truth < curves["DTS_PRED_HIGH"])) < 0.9
    assert "DTS" not in curves and not project.messages("warning")
    ranking = project.results.table("prediction_models").set_index("METHOD")
    assert ranking.loc["linear", "CHOSEN"] and ranking.loc["greenberg_castagna", "RANK"] == 2
    assert set(ranking["VALIDATION"]) == {"leaving out one well"}
    assert ("A", "prediction") not in project.set("parameters", "saturation", "n", 2.1).ran()


def test_inputs_that_are_missing_or_strange(tmp_path):
    def spoil(well):
        without("DTS", "NPHI")(well)
        well.logs["DT"][100:150] = np.nan
        well.logs["GR"][300] = 900
        for log in ("GR", "RHOB", "RT", "DT"):
            well.logs[log][:5] = np.nan

    project = field(tmp_path, spoil, curves="dts")
    curves, truth = project.curves("C"), project.wells["C"].logs["DTS"]
    assert curves["DTS_PRED"].isna().tolist() == [True] * 5 + [False] * 395
    assert rms((curves["DTS_PRED"] / truth - 1).iloc[100:150]) < 0.03
    assert curves["DTS_PRED_EXTRAPOLATED"].iloc[300]
    assert curves["DTS_PRED_EXTRAPOLATED"].sum() < 20
    assert "from GR, RHOB, RT at 50 depths" in project.messages("info")


def test_rock_far_above_what_was_learnt_is_flagged_and_not_filled(tmp_path):
    project = field(tmp_path, curves="DTS", fill="DTS")
    logs = project.wells["A"].logs
    project.add_curves("D", DEPTH=logs["DEPTH"] - 1000, GR=logs["GR"], DT=logs["DT"])
    curves = project.curves("D")
    assert curves["DTS_PRED_EXTRAPOLATED"].all() and "DTS" not in curves


def test_what_cannot_be_believed_is_not_learnt(tmp_path):
    def spoil(well):
        well.logs["DRHO"][50:100], well.logs["RHOB"][50:100] = 0.4, np.linspace(1.5, 2, 50) ** 0.9

    project = field(tmp_path, spoil, curves=["RHOB"])
    depth = project.wells["C"].logs["DEPTH"]
    edit = {"curve": "RHOB", "top": float(depth[200]), "base": float(depth[299])}
    project.set("wells", "C", "edits", [edit | {"set": 3.0, "reason": "a test"}])
    curves = project.curves("C")
    row = project.results.table("prediction_wells").set_index("WELL").loc["C"]
    assert 240 <= row["SAMPLES"] <= 250 and row["VALIDATION_ERROR"] < 0.02
    assert curves["RHOB_PRED_MISMATCH"].iloc[200:300].mean() > 0.95
    assert curves["RHOB"].iloc[50] < 1.5 and "RHOB_PRED_USED" not in curves


def test_miscalibrated_well_is_named(tmp_path):
    project = field(
        tmp_path, lambda well: well.logs.update(DTS=well.logs["DTS"] + 30), curves="DTS"
    )
    for seed in range(4):
        project.add_synthetic(f"D{seed}", seed)
    project.ran()
    assert "DTS in C is far from" in project.messages("warning")


def test_filling_feeds_porosity_and_is_told(tmp_path):
    washed = []
    project = field(tmp_path, lambda well: washed.append(wash_out(well)), curves=["RHOB"])
    (rows,), truth = washed, project.wells["C"].truth
    before = project.curves("C")
    assert before["PAY"][rows].isna().any()
    curves = project.set("parameters", "prediction", "fill", "RHOB").curves("C")
    assert curves["RHOB_PRED_USED"].tolist() == rows.tolist()
    assert curves["RHOB"][~rows].equals(before["RHOB"][~rows])
    assert curves["RHOB_RAW"].equals(before["RHOB"])
    assert rms(curves["PHIE"][rows] - truth["PHIE"][rows]) < 0.015
    summary = project.results.table("summary").groupby("WELL")["PAY_PREDICTED"].sum()
    assert summary.tolist() == pytest.approx([0, 0, 0.1524 * curves["PAY"][rows].sum()])
    assert summary["C"] > 3
    (warning,) = project.messages("warning").splitlines()
    assert "of pay rests on a prediction" in warning
    assert "RHOB is predicted, not measured" in command("why", "C", "PHIE", tmp_path).out
    assert command("report", tmp_path).status == 0
    assert "Filled RHOB" in (tmp_path / "results/report/wells/C.js").read_text(encoding="utf-8")
    assert "gardner" in (tmp_path / "results/report/prediction.html").read_text(encoding="utf-8")
    # A sonic porosity owes nothing to the density.
    project.set("parameters", "porosity", {"method": "sonic"}).ran()
    assert project.results.table("summary")["PAY_PREDICTED"].sum() == 0
    project.set("parameters", "prediction", "fill_where", "ZONE == 'Lower Sand'")
    assert "RHOB_PRED_USED" not in project.curves("C")


def test_filled_shear_log_feeds_fluid_substitution(tmp_path):
    project = field(tmp_path, without("DTS"), curves=["DTS"], fill=["DTS"])
    project.set("parameters", "fluid_substitution", {"pressure": "25 MPa"})
    curves = project.curves("C")
    filled = curves[curves["DTS_PRED_USED"] == 1].dropna(subset="FS_VS")
    assert len(filled) > 100
    assert filled["FS_VS"].tolist() == pytest.approx((304_800 / filled["DTS_PRED"]).tolist())


def test_described_rock_becomes_lithology(tmp_path):
    project = field(tmp_path, classes="DESCRIBED_ROCK")
    for name in "AB":
        (tmp_path / f"{name}.csv").write_text(beds(project.wells[name]))
        project.set("wells", name, "core_description", f"{name}.csv")
    project.set("parameters", "lithology", {"classes": ["DESCRIBED_ROCK", "DESCRIBED_ROCK_PRED"]})
    curves = project.set("lithologies", "shale", {"saturation": {"n": 2.2}}).curves("C")
    planted = np.array(["sandstone", "siltstone", "shale"])
    vsh = project.wells["C"].truth["VSH"]
    is_clear = np.abs(vsh[:, None] - [0.2, 0.55]).min(axis=1) > 0.06  # beyond the noise of GR
    assert np.mean((curves["LITH"] == planted[np.digitize(vsh, [0.2, 0.55])])[is_clear]) > 0.97
    cored = project.curves("A").dropna(subset="DESCRIBED_ROCK")
    assert cored["LITH"].equals(cored["DESCRIBED_ROCK"])
    pairs = project.results.table("class_confusion")
    assert pairs["SAMPLES"].sum() == 600
    assert pairs.query("ACTUAL == PREDICTED")["SAMPLES"].sum() > 540
    assert "pay rests on a prediction" in project.messages("warning")  # n is set by lithology
    assert predicted_share(project).to_dict() == {"A": 0, "B": 0, "C": 1}


def test_pay_is_marked_by_whichever_way_a_prediction_reaches_it(tmp_path):
    project = field(tmp_path, without("RHOB"), curves="RHOB")
    project.set("parameters", "porosity", {"method": "sonic"}).set("zone_groups", {"All": "*"})
    assert predicted_share(project).tolist() == [0, 0, 0]
    formula = {"method": "formula", "formula": "(2.65 - RHOB_PRED) / 1.65"}
    project.set("wells", "A", "parameters", {"porosity": formula})
    project.set("parameters", "prediction", "fill", "RHOB")
    project.set("parameters", "lithology", {"rules": [{"name": "sand", "when": "RHOB < 2.4"}]})
    project.set("parameters", "pay", {"net": "LITH == 'sand' and PHIE > 0.1"})
    assert predicted_share(project).tolist() == [1, 0, 1]
    groups = project.results.table("group_summary").set_index("WELL")
    assert groups.loc["C", "PAY_PREDICTED"] == groups.loc["C", "PAY"] > 5


def test_filling_one_well_leaves_the_estimates_of_the_others(tmp_path):
    def spoil(well):
        without("RHOB", "DT")(well)
        well.logs["RT"] *= 0.7

    project = field(tmp_path, spoil)
    project.set("parameters", first_look(tmp_path).data["parameters"])
    keys = QUICK | {"curves": "RHOB", "inputs": ["GR", "NPHI"]}
    before = {name: project.set("parameters", "prediction", keys).curves(name) for name in "AB"}
    assert project.set("parameters", "prediction", "fill", "RHOB").curves("C")["SW"].count() > 300
    for name, curves in before.items():
        assert project.results.curves(name)["SW"].equals(curves["SW"])


def test_project_that_predicts_nothing_has_no_trace_of_it(tmp_path):
    project = planted_project(tmp_path, "A")
    logs = project.wells["A"].logs
    project.add_curves("D", DEPTH=logs["DEPTH"], GR=logs["GR"], HRD=logs["RT"], HRM=logs["RT"])
    assert {"HRD", "HRM", "RT", "RMED"} & set(project.curves("D")) == {"HRD", "HRM"}
    assert "PAY_PREDICTED" not in project.results.table("summary")
    assert "scikit-learn" not in set(project.results.table("versions")["PACKAGE"])


def test_a_reading_does_not_predict_itself(tmp_path):
    """By another name it is left out, or else warned of. A file's own name is still screened."""
    assert PredictionSettings(inputs=["GR", "RHOB"]).recipe("DPHI").inputs == ("GR",)
    assert PredictionSettings(inputs=["GR", "DPHI_LOG"]).recipe("RHOB").inputs == ("GR",)
    keys = {"curves": ["DT", "BDEN"], "inputs": ["GR", "DERIVED"], "methods": "linear"}
    project = Project(tmp_path).set("parameters", "prediction", keys)
    for seed, name in enumerate("AB"):
        logs = synthetic_well(name, seed, samples=300).logs
        logs["RHOB"][100:150] = 2.2  # padding, which screening finds in RHOB
        own = {"BDEN": logs["RHOB"], "DERIVED": np.log(logs["DT"])}
        project.add_curves(name, **{log: logs[log] for log in ("DEPTH", "GR", "DT")}, **own)
    project.ran()
    assert "DT is predicted almost exactly" in project.messages("warning")
    assert "BDEN is predicted almost exactly" not in project.messages("warning")
    wells = project.results.table("prediction_wells").query("CURVE == 'BDEN'")
    assert wells["SAMPLES"].tolist() == [250, 250]


def test_sidetrack_is_left_out_with_the_parent_whose_logs_it_repeats():
    random, depth = np.random.default_rng(0), np.arange(200.0)
    wells = {name: {"DEPTH": depth, "TVD": depth, "X0": random.normal(size=200)} for name in "ABC"}
    wells["C"]["X0"][:80] = wells["A"]["X0"][:80]
    wells = {name: table | {"VALUE": table["X0"] ** 2} for name, table in wells.items()}
    recipe = PredictionSettings(inputs="X", running_means=[], methods="linear").recipe("Y")
    ((found, _),) = pool.Pool(recipe, wells).studies(Counter({"1": 1}))
    assert found.folds[::200].tolist() == [0, 1, 0] and found.left_out == "2 sets of whole wells"


def test_coverage_is_not_measured_on_the_errors_that_set_it():
    """Of two wells, the quiet one's interval is far too narrow for the noisy one."""
    random, wells = np.random.default_rng(0), np.repeat([0, 1], 500)
    x = random.normal(size=(1000, 1, 1))
    y = x[:, 0] + (np.where(wells, 1.0, 0.01) * random.normal(size=1000))[:, None]
    recipe = PredictionSettings(inputs=["X"], running_means=[]).recipe("Y")
    samples = study.Samples(wells, wells, wells, x, y)
    predicted, width = study.Study(recipe, ["X"], ["linear"], samples, wells).unseen()
    inside = np.abs(predicted - y)[:, 0] <= width
    assert inside[:500].all() and inside[500:].mean() < 0.2


@pytest.mark.slow
def test_rows_without_depths_and_with_wild_values_in_any_number_of_workers(tmp_path):
    names = {"CNC": "NPHI", "GR": "GR", "HRD": "RT", "ZDEN": "RHOB", "DTC": "DT"}
    *known, blind = (
        pd.DataFrame(
            {name: synthetic_well("", seed, samples=300).logs[log] for name, log in names.items()}
        )
        for seed in range(4)
    )
    known = pd.concat(known, ignore_index=True)
    known.loc[[5, 400], "CNC"], known.loc[77, "GR"], known.loc[600:620] = 3490, 1400, -999
    project = Project(tmp_path / "one")
    for name, table in {"known": known, "blind": blind.drop(columns="DTC")}.items():
        table.to_csv(project.folder / f"{name}.csv", index=False)
        project.set("wells", name, {"logs": f"{name}.csv"})
    project.set("parameters", {"ingest": {"row_step": 0.1524}, "prediction": {"curves": "DTC"}})
    other = project.copied(tmp_path / "two")
    curves = project.curves("blind")
    assert rms(curves["DTC_PRED"] - blind["DTC"]) < 1.2  # the log's own noise is 0.75
    chosen = project.results.table("prediction_models").query("CHOSEN").iloc[0]
    assert (chosen["INPUTS"], chosen["VALIDATION"]) == ("GR, RHOB, NPHI, RT", "5 depth blocks")
    other.ran(workers=2)
    assert other.results.curves("blind").equals(curves)


def test_a_log_called_dt_pred_is_renamed_only_when_dt_is_predicted(tmp_path):
    project = field(tmp_path, curves="DTS")
    logs = project.wells["A"].logs
    project.add_curves("D", DEPTH=logs["DEPTH"], GR=logs["GR"], DT_PRED=logs["DT"])
    assert project.curves("D")["DT_PRED"].tolist() == pytest.approx(logs["DT"])
    curves = project.set("parameters", "prediction", "curves", "DT").curves("D")
    assert curves["DT_PRED_IN"].tolist() == pytest.approx(logs["DT"])
    assert 1 < rms(curves["DT_PRED"] - logs["DT"]) < 8


def test_mistakes(tmp_path):
    project = field(tmp_path, curves=["DTS", "DTX"], inputs=["GR", "RHBO"])
    assert "DTS_PRED" in project.curves("A")
    assert "DTX is not predicted: no well" in project.messages("warning")
    assert "too few wells or samples have RHBO" in project.messages("warning")
    with pytest.raises(ProjectError, match="RHOB is to be filled, so add it to curves"):
        project.set("parameters", "prediction", "fill", "RHOB").run()
    with pytest.raises(ProjectError, match="Use a log in place of VSH"):
        project.set("parameters", "prediction", {"curves": "DT", "inputs": "VSH"}).run()


@pytest.mark.slow
def test_volve_sonic_logs_with_each_well_left_out(data, tmp_path, monkeypatch):
    studies = pool.Pool.studies  # the first, with the fullest inputs, is the one that is scored
    monkeypatch.setattr(pool.Pool, "studies", lambda *given: [next(studies(*given))])
    source = data / "volve_field" / "delivery"
    files = {"logs": f"{source}/15_9*/", "surveys": f"{source}/wellpaths/*"}
    keys = {"curves": ["DT", "DTS"], "inputs": ["GR", "RHOB", "NPHI", "RT"]}
    off = dict.fromkeys(["shale", "porosity", "saturation", "pay"], "off")
    project = Project(tmp_path, files).set("parameters", {"prediction": keys, **off})
    project.ran()
    table = project.results.table("prediction_models")
    for curve, rival, most in (("DT", "linear", 7.8), ("DTS", "greenberg_castagna", 14.5)):
        rows = table[table["CURVE"] == curve].drop_duplicates("METHOD").set_index("METHOD")
        error = rows["VALIDATION_ERROR"]
        assert error["auto"] < min(error[rival], most)
        assert 0.7 < rows.loc["auto", "COVERAGE"] < 0.9
