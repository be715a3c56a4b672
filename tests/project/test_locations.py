import pytest

from tests.projects import command, planted_project

SECRET_URLS = ["s3://key:hush/hush@bucket/x", "s3://bucket/x?X-Amz-Signature=hush"]


@pytest.fixture
def project(tmp_path):
    return planted_project(tmp_path / "field", "A")


def test_store_and_results_can_be_in_another_folder(project, tmp_path, monkeypatch):
    monkeypatch.setenv("SHARE", str(tmp_path))
    project.set("store", "../cache").set("results", "${SHARE}/out").ran()
    assert (tmp_path / "cache/store.json").exists()
    assert (tmp_path / "out/summary.csv").exists()
    assert set(project.results.summary["WELL"]) == {"A"}
    assert {path.name for path in project.folder.iterdir()} == {"lithoflow.yaml", "well1.las"}


@pytest.mark.parametrize("url", SECRET_URLS)
@pytest.mark.parametrize("key", [["store"], ["results"], ["logs"], ["wells", "A", "survey"]])
def test_url_with_credentials_is_refused_unrepeated(project, key, url, s3):
    finished = command("run", project.set(*key, url).folder, "--direct")
    assert (finished.status, "cannot hold a password" in finished.err) == (2, True)
    assert "hush" not in finished.out + finished.err


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("results", ".", "a folder of their own"),
        ("store", "results/", "a folder of their own"),
        ("store", ["a"], "store takes a folder"),
        ("results", "${NOT_SET_ANYWHERE}", "NOT_SET_ANYWHERE is not set"),
        ("store", "nothing://x/y", "install its fsspec package"),
    ],
)
def test_wrong_place_is_refused(project, key, value, cause):
    finished = command("run", project.set(key, value).folder, "--direct")
    assert (finished.status, cause in finished.err) == (2, True)


def test_results_are_never_written_over_an_input(project):
    (project.folder / "data").mkdir()
    (project.folder / "data/tops.csv").write_text(text := "well,zone,md (m)\nA,Sand,2380\n")
    project.set("tops", "data/tops.csv").set("results", "data")
    assert "over this input" in command("run", project.folder, "--direct").err
    assert (project.folder / "data/tops.csv").read_text() == text


@pytest.mark.parametrize(
    ("key", "file"),
    [("results", "summary.csv"), ("store", "results.json"), ("store", ".gitignore")],
)
def test_folder_is_refused_where_a_users_file_would_be_written_over(project, key, file):
    project.ran()
    (project.folder / "mine").mkdir()
    (theirs := project.folder / "mine" / file).write_text("a week of work")
    finished = command("run", project.set(key, "mine").folder, "--direct")
    assert (finished.status, file in finished.err, f"`{key}:`" in finished.err) == (2, True, True)
    assert command("history", project.folder, "--publish", 1).status == 2
    assert theirs.read_text() == "a week of work"

    theirs.unlink()
    project.ran()
    (project.folder / "mine/notes.txt").write_text("added later")
    assert project.ran() == set()
