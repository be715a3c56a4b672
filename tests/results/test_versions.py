"""The versions shown are those that computed the results, not those now installed."""

import json
import shutil
from pathlib import Path

import lasio
import numpy as np
import pandas as pd
import pytest
import scipy

import lithoflow
from lithoflow.storage import store
from tests.projects import Project, command, planted_project

EARLIER = [["lithoflow", "0.1.9"], ["numpy", "1.0"]]


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A well that earlier versions computed."""
    project = planted_project(tmp_path, ["A"], samples=60)
    with monkeypatch.context() as patch:
        patch.setattr(store, "installed", lambda: EARLIER)
        project.ran()
    return project


def exported(project, kind):
    assert command("export", project.folder, "--format", kind).status == 0
    return project.folder / "results/export" / kind


def recorded(project):
    runs = json.loads(command("history", project.folder, "--json").out)["runs"]
    return [run["versions"] for run in runs]


def test_history_report_and_exports_name_the_versions_that_computed(project):
    assert project.ran() == set()
    words = "lithoflow 0.1.9, numpy 1.0"
    assert f"Computed with {words}\n" in command("history", project.folder).out
    assert lasio.read(exported(project, "las") / "A.las").other == f"Evaluated with {words}."
    books = exported(project, "xlsx")
    for table in (
        pd.read_csv(exported(project, "csv") / "versions.csv"),
        pd.read_excel(books / "field.xlsx", "versions", engine="openpyxl"),
        pd.read_excel(books / "curves/A.xlsx", "versions", engine="openpyxl"),
    ):
        assert table[["PACKAGE", "VERSION"]].to_numpy().tolist() == EARLIER
    assert command("report", project.folder).status == 0
    for page in ("index.html", "wells/A.html"):
        assert f"{words}</footer>" in (project.folder / "results/report" / page).read_text("utf-8")


def test_a_partial_rerun_has_both_versions_and_publishing_again_restores_the_first(project):
    project.set("parameters", "saturation", "n", 2.2).ran()
    assert ["scipy", scipy.__version__] in recorded(project)[1]
    words = f"lithoflow 0.1.9 and {lithoflow.__version__}, numpy 1.0 and {np.__version__}"
    assert words in command("history", project.folder).out
    assert command("history", project.folder, "--publish", 1).status == 0
    assert recorded(project)[2] == EARLIER
    assert project.results.table("versions")["VERSION"].tolist() == ["0.1.9", "1.0"]


def test_a_run_with_nothing_to_do_does_not_look_for_versions(project, monkeypatch):
    monkeypatch.setattr(store, "installed", lambda: pytest.fail("versions were looked for"))
    before = project.published()
    assert project.ran() == set()
    assert project.published() == before


def test_runs_of_release_1_are_not_given_todays_versions(tmp_path):
    project = Project(
        shutil.copytree(Path(__file__).parents[1] / "stores/version-1", tmp_path / "a")
    )
    assert command("history", project.folder, "--publish", 1).status == 0
    assert recorded(project) == [[["lithoflow", "(version not recorded)"]]] * 3
    assert "(version not recorded)" in lasio.read(exported(project, "las") / "A.las").other
