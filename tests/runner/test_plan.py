import subprocess
import sys

import pytest

import lithoflow
from tests.projects import planted_project


@pytest.fixture
def project(tmp_path):
    return planted_project(tmp_path, ["A"])


def reasons(project):
    return {report.stage: report.reason for report in lithoflow.plan(project.folder).stale}


def test_first_plan_lists_every_stage_and_writes_nothing(project):
    before = set(project.folder.iterdir())
    stages = ["ingest", "condition", "screening", "shale", "porosity", "saturation", "pay"]
    assert reasons(project) == dict.fromkeys(stages, "it has not run before")
    assert set(project.folder.iterdir()) == before


def test_reasons_give_old_and_new_values(project):
    project.run()
    assert reasons(project) == {}
    project.set("zones", "Main Sand", "saturation", "n", 2.45)
    assert reasons(project) == {
        "saturation": "n 2.0 -> 2.45 in zone Main Sand",
        "pay": "saturation may change SW",
    }
    assert project.run().stages[-1].reason == "SW changed"
    project.set("parameters", "saturation", "n", 1.9)
    assert reasons(project)["saturation"] == "n 2.0 -> 1.9 outside zone Main Sand"


def test_reasons_name_files_tops_and_damage(project):
    project.run()
    for path in project.folder.glob(".lithoflow/artifacts/pay/*.parquet"):
        path.unlink()
    assert reasons(project) == {"pay": "its stored result is missing or damaged"}
    project.set("wells", "A", "tops", "Extra", 2400)
    assert reasons(project)["condition"] == "tops.Extra none -> 2400.0"
    with (project.folder / "well1.las").open("a") as file:
        file.write("\n")
    assert reasons(project)["ingest"] == "the content of well1.las changed"


@pytest.mark.parametrize("arguments", [["plan"], ["run"], ["--help"]])
def test_plan_help_and_an_idle_run_import_nothing_heavy(project, arguments):
    project.run()
    call = [sys.executable, "-X", "importtime", "-m", "lithoflow"]
    folder = [project.folder] if arguments != ["--help"] else []
    log = subprocess.run([*call, *arguments, *folder], capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in log.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"prefect", "pandas", "scipy", "pyarrow", "lasio", "statsmodels"}
