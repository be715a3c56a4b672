"""Which files the report writes, keeps and removes."""

import shutil
import webbrowser
from pathlib import Path

import pytest

from lithoflow.cli.report import build_report
from lithoflow.report import site
from tests.projects import command, planted_project
from tests.report.pages import build, log, rows, source

ALL = ["wells/A.html", "wells/B.html", "index.html"]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    project = planted_project(tmp_path_factory.mktemp("field")).set("name", "Field")
    assert build(project).written == ALL
    return project


@pytest.fixture
def project(original, tmp_path):
    return original.copied(tmp_path / "field")


def test_only_the_pages_whose_results_changed_are_written(project):
    assert build(project).written == []
    project.set("wells", "B", "parameters", "saturation", "n", 2.4)
    assert build(project).written == ["wells/B.html", "index.html"]
    project.add_synthetic("C", 5)
    assert build(project).written == ["wells/C.html", "index.html"]


def test_a_plain_run_leaves_the_report_alone(project):
    before = source(project, "wells/A.html")
    project.set("parameters", "saturation", "n", 2.4).ran()
    assert source(project, "wells/A.html") == before


@pytest.mark.parametrize("file", ["templates/page.html", "static/sheet.js", "topics/water.py"])
def test_a_change_to_the_reports_own_code_rebuilds_it(project, tmp_path, monkeypatch, file):
    for package in ("report", "science"):
        shutil.copytree(site._PACKAGE.parent / package, tmp_path / package)
    monkeypatch.setattr(site, "_PACKAGE", tmp_path / "report")
    assert build_report(project.folder).written == []
    with (tmp_path / "report" / file).open("a") as edited:
        edited.write("\n")
    assert build_report(project.folder).written == ALL


def test_lost_and_damaged_files_are_written_again(project):
    report = project.folder / "results/report"
    (report / "wells/A.js").write_text("damaged")
    (report / "assets/report.css").unlink()
    assert build_report(project.folder).written == ["wells/A.html"]
    assert (report / "assets/report.css").exists()
    (report / "built.json").write_text("[")
    assert build_report(project.folder).written == ALL


def test_a_well_that_leaves_takes_its_pages_and_leaves_the_users_copy(project):
    wells = project.folder / "results/report/wells"
    shutil.copy(wells / "B.html", wells / "B last week.html")
    (wells.parent / "built.json").unlink()
    build(project.set("wells", "B", None))
    assert sorted(path.name for path in wells.iterdir()) == ["A.html", "A.js", "B last week.html"]
    assert "wells/B." not in source(project, "index.html")


def test_a_stale_well_is_marked_and_left_out_of_the_totals(project):
    (project.folder / "well2.las").write_text("no longer a log")
    build(project)
    assert "Stale: this page" in source(project, "wells/B.html")
    assert "Stale" not in source(project, "wells/A.html")
    assert log(project, "B")["stale"]
    assert {row[0] for row in rows(project, "index.html", "pay")} == {"A", "B stale"}
    assert rows(project, "index.html", "messages-and-assumptions")[0][:3] == [
        "error",
        "B stale",
        "ingest",
    ]
    net = project.results.summary.query("WELL == 'A'")["NET"].sum()
    assert f"<dt>Net</dt><dd>{net:,.1f} m</dd>" in source(project, "index.html")


def test_a_well_that_never_ran_has_a_page_that_says_why(tmp_path):
    project = planted_project(tmp_path, ["A"])
    (tmp_path / "well1.las").write_text("not a log")
    build(project)
    assert "has no results" in source(project, "wells/A.html")
    assert rows(project, "wells/A.html", "messages")[0][:2] == ["error", "ingest"]


def test_the_command_says_what_it_did_and_opens_the_page(project, monkeypatch):
    opened = []
    monkeypatch.setattr(webbrowser, "open", lambda address: opened.append(address) or True)
    finished = command("report", project.folder, "--open")
    index = Path(project.folder, "results/report/index.html")
    assert finished == (0, f"0 pages written, 3 unchanged.\nReport: {index}\n", "")
    assert opened == [index.as_uri()]


@pytest.mark.parametrize("key", ["n", "misspelt"])
def test_the_command_warns_if_the_project_has_changed_since_the_run(project, key):
    finished = command("report", project.set("parameters", "saturation", key, 2.4).folder)
    assert finished.status == 0
    assert "not up to date with the project" in finished.out


def test_the_command_without_results_says_to_run(tmp_path):
    finished = command("report", planted_project(tmp_path, ["A"]).folder)
    assert finished.status == 1
    assert "Run the project first" in finished.err
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize("file", ["summary.parquet", "curves/A.parquet"])
def test_a_damaged_result_is_refused_by_name(project, file):
    path = project.folder / "results" / file
    path.write_bytes(path.read_bytes()[:100])
    finished = command("report", project.folder)
    assert finished.status == 1
    assert f"{file}: this result is missing or damaged" in finished.err
