import json
import shutil

import pytest

import lithoflow
from lithoflow.engine.registry import stages
from tests.projects import command, planted_project


@pytest.fixture
def project(tmp_path):
    return planted_project(tmp_path)


def test_demo_runs_every_stage_is_labelled_synthetic_and_keeps_edits(tmp_path):
    first = command("demo", tmp_path, "--direct")
    assert first.status == 0
    assert "Wells named SYNTHETIC are generated" in first.err
    assert "0 failed" in first.out
    planned = lithoflow.plan(tmp_path).stages
    assert {report.stage for report in planned if report.status == "cached"} == set(stages())
    file = tmp_path / "lithoflow.yaml"
    file.write_text(edited := file.read_text() + "# mine\n")
    assert "Stages: 0 ran" in command("demo", tmp_path, "--direct").out
    assert file.read_text() == edited


def test_demo_and_init_never_overwrite_a_project(project):
    before = project.file.read_text()
    assert command("demo", project.folder, "--direct").status == 2
    assert command("init", project.folder).status == 2
    assert project.file.read_text() == before


def test_init_then_run_evaluates_the_costa_wells(data, tmp_path):
    for file in (data / "carbonate/costa").iterdir():
        shutil.copyfile(file, tmp_path / file.name)
    assert command("init", tmp_path).status == 0
    assert command("run", tmp_path, "--direct").status == 0
    summary = lithoflow.read_results(tmp_path).summary
    assert summary.dropna(subset=["NET", "PAY", "SW"])["WELL"].nunique() == 12
    # The tops are in feet, and do not say so.
    assert summary.query("WELL == 'HW-10'")["TOP"].item() == pytest.approx(8440 * 0.3048)


def test_exit_status_and_json(project):
    finished = command("run", project.folder, "--direct", "--json")
    assert finished.status == 0
    assert json.loads(finished.out)["stages"][0] == {
        "well": "A",
        "stage": "ingest",
        "status": "ran",
        "reason": "it has not run before",
    }
    assert (
        json.loads(command("plan", project.folder, "--json").out)["stages"][0]["status"] == "cached"
    )
    (project.folder / "well1.las").unlink()
    failed = command("run", project.folder, "--direct")
    assert failed.status == 1
    assert "well1.las: there is no such file" in failed.out
    assert "stale" in failed.out
    assert command("run", project.folder, "--force", "shael").status == 2
    project.set("parameters", "shale", "gr_clean", -5)
    wrong = command("run", project.folder, "--json")
    assert (wrong.status, wrong.out) == (2, "")
    assert wrong.err.startswith(f"{project.file}:")


def test_why_shows_the_chain_down_to_the_file(project):
    project.set("zones", "Main Sand", "saturation", "n", 2.45).run()
    out = command("why", "a", "sw", project.folder).out
    stages = [line.split()[0] for line in out.splitlines() if " gives " in line]
    assert stages == ["saturation", "porosity", "shale", "condition", "ingest"]
    assert "in zone Main Sand:\n    n: 2.45 (set for the zone)" in out
    assert "a: 1.0 (assumed)" in out
    assert "RT: well1.las" in out
    assert command("why", "A", "SWW", project.folder).err.endswith("Did you mean 'SW'?\n")


def test_inspect_goes_on_after_a_bad_file(project):
    finished = command("inspect", project.file, project.folder / "well1.las")
    assert finished.status == 1
    assert "lithoflow.yaml" in finished.err
    assert "well A, 400 depths" in finished.out
    assert "g/cm3" in finished.out
