"""lithoflow replaces and deletes only what it can show that it wrote.

``release-1/`` is a synthetic project with the results, report and export that release 1 wrote of
it, less the store and most of the report's assets. Never run lithoflow in it.
"""

import io
import os
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml

import lithoflow
from lithoflow.project.locations import places
from lithoflow.storage.folder import Folder
from tests.projects import Project, command, planted_project

MINE = b"a week of work"
LEDGER = ".lithoflow-files.json"


def parquet():
    pd.DataFrame({"mine": [1]}).to_parquet(file := io.BytesIO())
    return file.getvalue()


def put(project, name, data=MINE):
    path = project.folder / "results" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    return path


def run(project, *options):
    return command("run", project.folder, "--direct", "--workers", 1, *options)


@pytest.fixture
def project(tmp_path):
    return planted_project(tmp_path / "field", samples=60)


@pytest.fixture
def release_1(tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "release-1", tmp_path / "old")
    return Project(folder, yaml.safe_load((folder / "lithoflow.yaml").read_text()))


@pytest.mark.parametrize("name", ["summary.csv", "wells.parquet", "curves/B.parquet", "UNFINISHED"])
def test_first_run_is_refused_before_it_writes_among_users_files(project, name):
    put(project, name)
    finished = run(project)
    assert (finished.status, name in finished.err) == (2, True)
    assert project.published() == {Path(name): MINE}


@pytest.mark.parametrize(
    "name", ["report/index.html", "report/wells/A.js", "report/assets/report.css"]
)
def test_report_is_not_written_over_users_pages(project, name):
    path = put(project, name)
    finished = run(project, "--report")
    assert (finished.status, name in finished.err, path.read_bytes()) == (1, True, MINE)


def test_failed_well_does_not_renew_a_report_that_is_the_users(project):
    path = put(project, "report/index.html")
    (project.folder / "well1.las").write_text("not a log")
    assert project.run().failed
    assert (list(path.parent.iterdir()), path.read_bytes()) == ([path], MINE)


@pytest.mark.parametrize(("kind", "name"), [("las", "A.las"), ("csv", "curves/B.csv")])
def test_export_is_not_written_over_users_files_or_edits(project, kind, name):
    project.ran()
    path = put(project, f"export/{kind}/{name}")
    for cause in ("is not lithoflow's", "was changed since"):
        finished = command("export", project.folder, "--format", kind)
        assert (finished.status, cause in finished.err, path.read_bytes()) == (1, True, MINE)
        path.unlink()
        assert command("export", project.folder, "--format", kind).status == 0
        path.write_bytes(MINE)


def test_edited_files_stay_when_their_well_leaves(project):
    project.ran()
    command("export", project.folder)
    edited = [put(project, "export/las/B.las"), put(project, "curves/B.parquet", parquet())]
    project.set("wells", "B", None).ran()
    assert command("export", project.folder).status == 0
    assert all(path.exists() for path in edited)


def test_users_file_with_the_name_of_a_later_result_is_safe(project):
    project.set("wells", "A", "tops", None).set("wells", "B", "tops", None).ran()
    theirs = {"curves/C.parquet": parquet(), "uncertainty.csv": MINE}
    paths = {name: put(project, name, data) for name, data in theirs.items()}
    project.set("parameters", "saturation", "n", 2.2).ran()
    project.add_synthetic("C", 3, samples=60)
    project.set("parameters", "uncertainty", {"parameters": {"saturation.m": {"sd": 0.2}}})
    for name in ("uncertainty.csv", "curves/C.parquet"):
        finished = run(project)
        assert (finished.status, name in finished.err) == (2, True)
        assert paths[name].read_bytes() == theirs[name]
        paths[name].unlink()
    project.ran()


def test_name_that_a_failed_well_never_wrote_is_not_ours(project):
    text = (log := project.folder / "well1.las").read_bytes()
    log.write_text("not a log")
    assert project.run().failed
    path = put(project, "curves/A.parquet")
    log.write_bytes(text)
    assert (run(project).status, path.read_bytes()) == (2, MINE)


@pytest.mark.parametrize("name", ["summary.parquet", "curves/A.parquet"])
def test_users_parquet_in_the_place_of_a_result_is_safe(project, name):
    project.ran()
    path = put(project, name, theirs := parquet())
    assert (run(project).status, path.read_bytes()) == (1, theirs)


@pytest.mark.parametrize("keep_store", [True, False])
def test_damaged_and_deleted_results_are_written_again(project, keep_store):
    project.ran()
    before = project.published()
    for name in ("summary.csv", "wells.parquet", "curves/A.parquet"):
        put(project, name)
    (project.folder / "results/parameters.parquet").unlink()
    if not keep_store:
        shutil.rmtree(project.folder / ".lithoflow")
    assert "summary.csv was changed or damaged" in " ".join(project.run().notices)
    assert project.published() == before
    (copy,) = project.folder.glob(".lithoflow/replaced/*/summary.csv")
    assert command("clean", project.folder).status == 0
    assert copy.read_bytes() == MINE


def test_results_whose_ledger_is_lost_are_still_ours(project):
    project.ran()
    before = project.published()
    put(project, LEDGER)
    assert not project.run().notices
    assert project.published() == before


def test_users_parquet_is_no_table(project):
    project.ran()
    tables = project.results.tables
    put(project, "mine.parquet", parquet())
    put(project, "notes.parquet")
    shutil.copy(project.folder / "results/summary.parquet", project.folder / "results/old.parquet")
    assert project.results.tables == tables
    assert command("export", project.folder, "--format", "xlsx").status == 0


def test_damaged_result_is_named_by_export_and_read_results(project):
    project.ran()
    put(project, "summary.parquet")
    assert "summary.parquet: this result is missing or" in command("export", project.folder).err
    with pytest.raises(lithoflow.InputError, match="missing or damaged"):
        project.results.table("summary")


def test_results_of_release_1_are_reported_before_any_new_run(release_1):
    assert command("report", release_1.folder).status == 0


def test_files_of_release_1_are_ours_without_its_store(release_1):
    release_1.set("wells", {"B": {"logs": "A.las"}}).set("parameters", "saturation", "n", 2)
    finished = run(release_1, "--report")
    assert (finished.status, command("export", release_1.folder).status) == (0, 0)
    assert not (release_1.folder / ".lithoflow/replaced").exists()
    assert release_1.results.summary["SW"].tolist() == pytest.approx([0.25])
    assert not [path for path in release_1.published() if path.stem in ("A", ".written")]


@pytest.mark.parametrize("name", ["summary.parquet", "wells.parquet", "curves/A.parquet"])
@pytest.mark.parametrize("harm", [lambda path: path.write_bytes(b"PAR1"), Path.unlink])
def test_damaged_result_of_release_1_is_written_again(release_1, name, harm):
    harm(release_1.folder / "results" / name)
    assert release_1.curves("A")["SW"].tolist()[0] == pytest.approx(0.5)


def test_users_file_among_those_of_release_1_is_safe(release_1):
    path = put(release_1, "curves/B.parquet", theirs := parquet())
    assert run(release_1.set("wells", "B", {"logs": "A.las"})).status == 2
    assert path.read_bytes() == theirs


def test_second_project_file_needs_results_of_its_own(project):
    project.ran()
    before, second = project.published(), project.folder / "high.yaml"
    shutil.copy(project.file, second)
    for words in (["run", second, "--direct"], ["export", second], ["report", second]):
        finished = command(*words)
        assert (finished.status, "results: results-high" in finished.err) == (2, True)
    second.write_text(second.read_text() + "results: results-high\n")
    assert command("run", second, "--direct").status == 0
    assert project.published() == before


def test_results_of_release_1_belong_to_the_usual_project_file(release_1):
    shutil.copy(release_1.file, second := release_1.folder / "high.yaml")
    assert command("run", second, "--direct").status == 2
    release_1.set("results", "elsewhere")
    assert command("run", second, "--direct").status == 0


def test_projects_in_two_folders_do_not_share_results(project, tmp_path):
    project.set("results", str(tmp_path / "shared")).ran()
    other = shutil.copytree(project.folder, tmp_path / "other")
    assert command("run", other, "--direct").status == 2
    shutil.rmtree(project.folder)
    assert command("run", other, "--direct").status == 0


def test_project_can_be_moved_copied_and_renamed(project, tmp_path):
    project.ran()
    copy = shutil.copytree(project.folder, tmp_path / "copy")
    moved = project.folder.rename(tmp_path / "moved")
    renamed = (moved / "lithoflow.yaml").rename(moved / "base.yaml")
    for each in (copy, renamed):
        assert {stage.status for stage in lithoflow.run(each, direct=True).stages} == {"cached"}
    shutil.copy(renamed, moved / "lithoflow.yaml")
    assert command("run", moved, "--direct").status == 2


def test_well_that_leaves_is_named_on_screen(project):
    project.ran()
    assert "B is no longer in the project" in run(project.set("wells", "B", None)).out
    assert "no longer" not in run(project).out


def test_export_that_is_stopped_at_any_write_can_be_repeated(project, monkeypatch):
    project.ran()
    for moment in range(4):
        project.set("parameters", "saturation", "n", 2.1 + moment / 10).ran()
        left = iter(range(moment))

        def replace(*paths, left=left, real=os.replace):
            if next(left, None) is None:
                raise KeyboardInterrupt
            real(*paths)

        with monkeypatch.context() as patch:
            patch.setattr(os, "replace", replace)
            assert command("export", project.folder).status == 130
    assert command("export", project.folder).status == 0


@pytest.mark.parametrize("remote", [False, pytest.param(True, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("key", "name"),
    [("results", "curves/A.parquet"), ("results", "summary.csv"), ("store", "runs/000001.json")],
)
def test_chosen_folder_is_guarded_at_any_depth(project, request, tmp_path, remote, key, name):
    folder = Folder(request.getfixturevalue("bucket") if remote else str(tmp_path)) / "mine"
    folder.write(name, MINE)
    finished = run(project.set(key, folder.root))
    assert (finished.status, name in finished.err) == (2, True)
    assert (list(folder.sizes()), folder.read(name)) == ([name], MINE)


def test_second_project_file_has_a_store_of_its_own(project):
    project.ran()
    second = project.folder / "high.yaml"
    second.write_text(project.file.read_text().replace("n: 2.0", "n: 3.5") + "results: high\n")
    assert command("run", second, "--direct").status == 0
    assert "3.5" in command("why", "A", "SW", second).out
    assert "3.5" not in command("why", "A", "SW", project.folder).out
    (project.folder / "well1.las").write_text("not a log")
    assert project.run().failed
    assert set(project.results.table("parameters").query("PARAMETER == 'n'")["VALUE"]) == {"2.0"}


def test_store_stays_with_the_project_file_that_first_used_it(project):
    low = project.file.rename(project.folder / "low.yaml")
    project.file.write_text(low.read_text() + "results: high\n")
    for file in (low, project.file, low):
        assert command("run", file, "--direct", "--workers", 1).status == 0
    assert [places(file).store.folder.root for file in (low, project.file)] == [
        str(project.folder / name) for name in (".lithoflow", ".lithoflow-lithoflow")
    ]


@pytest.mark.parametrize("words", [("run", "--direct"), ("history", "--publish", 1)])
def test_edited_curves_are_copied_before_they_are_written_again(project, words):
    project.ran()
    before = project.published()
    put(project, "curves/A.parquet")
    finished = command(*words, project.folder)
    assert "A.parquet was changed" in finished.out + finished.err
    (copy,) = project.folder.glob(".lithoflow/replaced/*/curves/*")
    assert (finished.status, copy.read_bytes(), project.published()) == (0, MINE, before)


def test_wildcards_pass_over_the_projects_own_exports(project):
    project.set("wells", None).set("logs", "**/*.las").ran()
    assert command("export", project.folder).status == 0
    assert project.ran() == set()
    (project.folder / "well2.las").unlink()
    project.ran()
    assert project.results.table("wells")["WELL"].tolist() == ["A"]


@pytest.mark.slow
def test_results_of_another_field_at_a_url_are_refused(project, bucket, tmp_path):
    project.set("results", url := f"{bucket}/results").ran()
    other = planted_project(tmp_path / "other", "C", samples=60).set("results", url)
    finished = run(other)
    assert (finished.status, "another project" in finished.err) == (2, True)
    assert project.results.table("wells")["WELL"].tolist() == ["A", "B"]
