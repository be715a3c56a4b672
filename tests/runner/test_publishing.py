"""What a run publishes, also when wells fail, leave, or are left out."""

import json
import shutil

import pyarrow.parquet as pq
import pytest

import lithoflow
from tests.projects import Project, planted_project


@pytest.fixture
def project(tmp_path):
    return planted_project(tmp_path / "field")


def statuses(project):
    wells = project.results.table("wells")
    return dict(zip(wells["WELL"], wells["STATUS"], strict=True))


def test_every_column_has_a_unit_and_a_description(project):
    project.run()
    files = list(project.folder.glob("results/**/*.parquet"))
    assert len(files) >= 7
    for field in (field for file in files for field in pq.read_schema(file)):
        assert field.metadata[b"description"]
        assert b"unit" in field.metadata


def test_missing_is_null_and_colliding_inputs_get_a_suffix(tmp_path):
    project = Project(tmp_path).set("parameters", "shale", {"gr_clean": 0, "gr_shale": 100})
    project.add_curves(
        "007", DEPTH=[1, 2], GR=[20, None], RHOB=[2.3, 2.3], VSH=[0.7, 0.8], PERM=[5, 6], X=[1, 2]
    )
    project.run()
    table = pq.read_table(tmp_path / "results/curves/007.parquet").to_pydict()
    assert list(table)[:3] == ["WELL", "DEPTH", "ZONE"]
    assert table["WELL"] == ["007", "007"]
    assert (table["VSH"], table["NET"]) == ([0.2, None], [True, None])
    assert (table["VSH_IN"], table["PERM_IN"], table["X"]) == ([0.7, 0.8], [5, 6], [1, 2])
    assert "PERM" not in table


@pytest.mark.parametrize("workers", [1, 2])
def test_one_wells_failure_leaves_the_others_finished(project, workers):
    (project.folder / "well1.las").write_text("not a log")
    run = project.run(workers=workers)
    assert [(r.well, r.stage) for r in run.failed] == [("A", "ingest")]
    assert run.failed[0].reason.startswith("well1.las")
    assert {r.reason for r in run.stages if r.status == "skipped"} == {"ingest failed"}
    assert statuses(project) == {"A": "none", "B": "current"}
    assert set(project.results.summary["WELL"]) == {"B"}


def test_failed_wells_earlier_results_are_marked_stale_until_it_is_mended(project):
    project.run()
    before = project.published()
    (project.folder / "well1.las").rename(project.folder / "away")
    assert "well1.las: there is no such file" in project.run().failed[0].reason
    assert statuses(project) == {"A": "stale", "B": "current"}
    summary = project.results.summary
    assert (summary["STALE"] == (summary["WELL"] == "A")).all()
    assert project.results.curves("A")["STALE"].all()
    (project.folder / "away").rename(project.folder / "well1.las")
    assert project.ran() == set()
    assert project.published() == before


def test_failed_well_keeps_its_results_though_the_record_of_states_is_lost(project):
    project.run()
    (project.folder / ".lithoflow/wells.json").write_text("damaged")
    (project.folder / "well1.las").write_text("not a log")
    project.run()
    assert statuses(project) == {"A": "stale", "B": "current"}


def test_wells_left_out_of_a_run_are_stale_if_they_are_out_of_date(project):
    project.run()
    project.set("parameters", "saturation", "n", 2.2)
    assert {well for well, _ in project.ran(wells="a*")} == {"A"}
    assert statuses(project) == {"A": "current", "B": "stale"}
    with pytest.raises(lithoflow.InputError, match="no well matches 'Z'"):
        project.run(wells="Z")


def test_results_of_a_removed_well_leave_and_users_files_stay(project):
    project.run()
    curves = project.folder / "results/curves"
    shutil.copy(curves / "A.parquet", curves / "my copy.parquet")
    shutil.rmtree(project.folder / ".lithoflow")
    project.set("wells", "A", None).run()
    assert {path.name for path in curves.iterdir()} == {"B.parquet", "my copy.parquet"}
    assert set(project.results.summary["WELL"]) == {"B"}


def test_names_stay_text_in_paths_and_spreadsheets(tmp_path):
    names = ["../x", "=1+1", "{file 1}"]
    project = planted_project(tmp_path / "field", names)
    project.ran()
    assert [path.name for path in tmp_path.iterdir()] == ["field"]
    assert [project.results.curves(name)["WELL"][0] for name in names] == names
    assert "\n'=1+1," in (project.folder / "results/summary.csv").read_text()


def test_parameters_say_where_each_came_from(project):
    project.set("zones", "Main Sand", "saturation", {"n": 2.1, "m": 2.1})
    project.set("wells", "A", "parameters", "saturation", {"m": 2.2, "rsh": "auto"})
    project.set("wells", "A", "zones", "main sand", "saturation", "a", 0.8).run()
    table = project.results.table("parameters").query("WELL == 'A' and ZONE == 'Main Sand'")
    rows = table.set_index("PARAMETER")
    assert rows["ORIGIN"].to_dict() == {
        **dict.fromkeys(["method", "rw", "rw_temperature"], "field"),
        **{"n": "zone", "m": "well", "a": "well zone", "rsh": "estimated"},
    }
    assert rows.loc[["n", "m", "a"], "VALUE"].tolist() == ["2.1", "2.2", "0.8"]
    assert rows.loc["rsh", "SAMPLES"] >= 20


def test_slips_in_the_project_file_are_reported(project):
    project.set("zones", "Main Snad", "saturation", "n", 3)
    project.set("parameters", "saturation", "qv", 0.3).run()
    assert "no well has a zone 'Main Snad'" in project.messages("warning")
    assert "Did you mean 'Main Sand'?" in project.messages("warning")
    assert "qv has no effect" in project.messages("warning")
    project.set("parameters", "pay", "net", "ZONE == 'Mian Sand'").run()
    assert "no well has a zone 'Mian Sand', so no depth" in project.messages("warning")
    project.set("wells", "A", "tops", "missing.csv").run()
    assert "no well has a zone" not in project.messages("warning")


@pytest.mark.parametrize(
    ("formula", "curve", "advice"),
    [
        ("DPHI", "NPHI", ""),  # another measurement, however alike the names
        ("DPHI", "PHID", ". Did you mean 'DPHI_LOG'?"),
        ("MY_POROSTY", "MY_POROSITY", ". Did you mean 'MY_POROSITY'?"),
    ],
)
def test_a_missing_curve_is_not_taken_for_a_slip_if_its_name_is_known(
    tmp_path, formula, curve, advice
):
    project = Project(tmp_path).set("parameters", "porosity", "formula", formula)
    project.add_curves("A", DEPTH=[1, 2, 3], **{curve: [0.2, 0.25, 0.3]})
    project.run()
    assert f"there is no {formula}{advice}" in project.messages("skipped").splitlines()


def test_logs_and_tops_find_their_wells(project):
    (project.folder / "tops.csv").write_text("well,zone,md (m)\na,Sand,2380\nZ-9,Sand,1\n")
    project.set("wells", {"b": {"datum_elevation": 10}}).set("logs", "*.LAS")
    project.set("tops", "tops.csv").ran()
    summary = project.results.summary
    assert summary[["WELL", "ZONE"]].to_numpy().tolist() == [["A", "Sand"], ["b", "All"]]
    assert "Z-9 (line 3) match no well" in project.messages("warning")


def test_namesakes_with_different_identifiers_never_merge(project):
    for number in (1, 2):
        text = (project.folder / "well1.las").read_text()
        (project.folder / f"{number}.log").write_text(
            text.replace("FLD .", f"UWI. U{number} :\nFLD .")
        )
    project.set("wells", None).set("logs", "*.log").ran()
    assert statuses(project) == {"A (U1)": "current", "A (U2)": "current"}


def test_newer_store_is_refused_by_name(project):
    project.run()
    (project.folder / ".lithoflow/store.json").write_text(json.dumps({"format": 99}))
    with pytest.raises(lithoflow.InputError, match="format version 99"):
        project.run()
