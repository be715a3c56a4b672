"""history, diff, publishing a run again, and clean."""

import json
import shutil
import threading
from pathlib import Path

import pytest

from lithoflow.project.jobs import prepare
from lithoflow.project.locations import places
from lithoflow.results.clean import clean
from lithoflow.results.staleness import outdated
from lithoflow.storage.folder import Folder
from lithoflow.storage.lock import locked
from lithoflow.storage.packs import shelf_of
from tests.projects import Project, command, planted_project

STORES = Path(__file__).parent.parent / "stores"


@pytest.fixture
def project(tmp_path):
    project = planted_project(tmp_path / "field")
    project.ran()
    return project


def as_json(*arguments):
    finished = command(*arguments, "--json")
    assert finished.status == 0, finished
    return json.loads(finished.out)


def changes(project):
    return [run["changes"] for run in as_json("history", project.folder)["runs"]]


def stored(project):
    """Each artifact and publication that the store holds, as often as it does."""
    packs = places(project.folder).store.packs.index.entries
    return sorted((shelf_of(pack), key) for pack, entry in packs.items() for key in entry["keys"])


def test_history_says_what_each_run_changed_and_leaves_out_idle_ones(project):
    project.ran()
    project.set("zones", "Main Sand", "saturation", "n", 2.45).ran()
    assert project.set("zones", None).ran() == set()
    project.ran(force="pay")
    (project.folder / "well1.las").write_text("not a log")
    project.run()
    project.run()
    project.set("wells", "A", None).ran()
    assert changes(project) == [
        {"added": ["A", "B"]},
        {"saturation: n 2.0 -> 2.45 in zone Main Sand": ["A", "B"]},
        {"saturation: n 2.45 -> 2.0 in zone Main Sand": ["A", "B"]},
        {"pay: forced": [""]},
        {"now stale": ["A"]},
        {"removed": ["A"]},
    ]
    assert "  now stale (A)\n  Failed: A\nRun 6" in command("history", project.folder).out


def test_diff_gives_a_change_worked_by_hand_largest_first(tmp_path):
    """With porosity 0.2, Rw 0.04 and m = 2, Archie gives Sw = Rt ** (-1 / n)."""
    project = Project(tmp_path).set("parameters", "shale", {"gr_clean": 20, "gr_shale": 120})
    project.set("parameters", "porosity", {"method": "formula", "formula": "0.2 + 0 * GR"})
    project.set("parameters", "saturation", {"method": "archie", "rw": 0.04, "n": 2})
    for name, rt in {"RICH": 256, "MARGINAL": 4, "SAME": 1}.items():
        project.add_curves(name, DEPTH=list(range(100, 111)), GR=[20] * 11, RT=[rt] * 11)
    project.ran()
    gross = project.results.summary["GROSS"][0]
    project.set("parameters", "saturation", "n", 4).ran()
    found = as_json("diff", tmp_path)
    assert found["changes"] == {"saturation: n 2.0 -> 4.0": ["MARGINAL", "RICH", "SAME"]}
    assert [
        (zone["well"], *(zone[side][key] for key in ("PAY", "SW") for side in ("before", "after")))
        for zone in found["zones"]
    ] == [
        ("MARGINAL", pytest.approx(gross), 0, pytest.approx(0.5), pytest.approx(0.5**0.5)),
        ("RICH", *map(pytest.approx, (gross, gross, 1 / 16, 1 / 4))),
    ]
    assert f"Pay changes by +{gross:.1f} m over 2 zones" in command("diff", 2, 1, tmp_path).out
    project.set("depth_unit", "ft")
    assert f"by -{gross / 0.3048:.1f} ft" in command("diff", 1, tmp_path).out


def test_diff_names_files_estimates_and_stale_wells(project):
    project.set("parameters", "shale", "gr_clean", "auto").ran()
    shutil.copy(project.folder / "well2.las", project.folder / "well1.las")
    project.ran()
    texts = list(as_json("diff", project.folder)["changes"])
    assert "ingest: the content of well1.las changed" in texts
    assert any(text.startswith("shale: estimate of gr_clean ") for text in texts)
    (project.folder / "well1.las").unlink()
    project.run()
    zones = as_json("diff", 1, project.folder)["zones"]
    assert {(zone["well"], zone["stale"]) for zone in zones} == {("A", True), ("B", False)}


def test_wrong_runs_are_refused(project):
    assert "only one run" in command("diff", project.folder).err
    for arguments in (["diff", 1, 7], ["history", "--publish", 7], ["diff", 1, 1, 1]):
        assert command(*arguments, project.folder).status == 2
    assert command("clean", project.folder, "--keep", 0).status == 2


def test_earlier_run_is_published_again_and_the_next_run_follows_the_project(project):
    first = project.published()
    project.set("parameters", "saturation", "n", 2.4).set("wells", "A", None)
    project.add_synthetic("C", 5)
    project.ran()
    second = project.published()
    assert command("history", project.folder, "--publish", 1).status == 0
    assert project.published() == first != second
    assert "published run 1 again" in changes(project)[-1]
    assert "n: 2.0" in command("why", "A", "SW", project.folder).out
    assert "A run will publish them again" in command("plan", project.folder).out
    assert "B" in outdated(prepare(project.folder))
    assert project.ran() == set()
    assert project.published() == second
    assert "publish" not in command("plan", project.folder).out


def test_run_with_a_lost_artifact_is_not_published_in_part(project):
    (lost, *_) = project.folder.glob(".lithoflow/artifacts/saturation/*.parquet")
    project.set("parameters", "saturation", "n", 2.4).ran()
    before = project.published()
    lost.write_bytes(b"damaged")
    finished = command("history", project.folder, "--publish", 1)
    assert (finished.status, "missing or damaged" in finished.err) == (1, True)
    assert project.published() == before


def test_clean_leaves_just_what_the_kept_runs_need(project, tmp_path):
    project.set("wells", "A", None).set("parameters", "saturation", "n", 2.2).ran()
    second = project.published()
    project.set("parameters", "saturation", "n", 2.4).ran()
    before = stored(project)
    assert "Would delete 2 runs" in command("clean", project.folder, "--keep", 1, "--dry-run").out
    assert stored(project) == before

    command("clean", project.folder, "--keep", 2)
    assert command("history", project.folder, "--publish", 1).status == 2
    command("history", project.folder, "--publish", 2)
    assert project.published() == second
    assert project.ran() == set()

    command("clean", project.folder, "--keep", 1)
    fresh = planted_project(tmp_path / "fresh").set("wells", "A", None)
    fresh.set("parameters", "saturation", "n", 2.4).ran()
    assert stored(project) == stored(fresh)


def test_clean_keeps_the_stale_results_of_a_failed_well(project):
    (project.folder / "well1.las").rename(project.folder / "away")
    project.run()
    command("clean", project.folder, "--keep", 1)
    (project.folder / "away").rename(project.folder / "well1.las")
    assert project.ran() == set()


def test_clean_deletes_only_what_lithoflow_wrote(project, tmp_path):
    store, key = project.folder / ".lithoflow", "0" * 32
    (tmp_path / "elsewhere").mkdir()
    (store / "artifacts/linked").symlink_to(tmp_path / "elsewhere")
    theirs = ["notes.txt", "runs/1.json", "publications/mine.json", "artifacts/pay/x.partial"]
    theirs += [f"artifacts/pay/{key}.curves_copy.parquet", f"artifacts/linked/{key}.json"]
    abandoned = [f"artifacts/pay/.{key}.partial", f"artifacts/pay/{key}.summary.parquet"]
    for name in theirs + abandoned:
        (store / name).write_text("x")
    before = project.published()
    assert "and 2 files" in command("clean", project.folder, "--keep", 1).out
    assert [name for name in theirs + abandoned if (store / name).exists()] == theirs
    assert project.published() == before


def test_clean_waits_for_a_running_job(project):
    unlisted = project.folder / f".lithoflow/artifacts/pay/{'0' * 32}.curves.parquet"
    unlisted.write_text("what the job has just written")
    waiting = threading.Event()
    arguments = places(project.folder).store, 1, False, lambda text: waiting.set()
    with locked(Folder(str(project.folder / ".lithoflow")), print):
        (cleaner := threading.Thread(target=clean, args=arguments)).start()
        assert waiting.wait(60)
        assert unlisted.exists()
    cleaner.join()
    assert not unlisted.exists()


@pytest.mark.parametrize("name", ["history", "diff", "clean", "plan"])
def test_newer_store_is_refused_by_every_command(project, name):
    (project.folder / ".lithoflow/store.json").write_text(json.dumps({"format": 3}))
    finished = command(name, project.folder)
    assert (finished.status, "format version 3" in finished.err) == (2, True)


@pytest.mark.parametrize("name", ["history", "clean", "run"])
def test_newer_project_file_is_refused(project, name):
    finished = command(name, project.set("version", 2).folder)
    assert (finished.status, "project file of version 2" in finished.err) == (2, True)


def test_report_follows_a_failure_and_a_run_published_again(project):
    command("report", project.folder)
    index = project.folder / "results/report/index.html"
    before = index.read_text().lower().count("stale")
    (project.folder / "well1.las").unlink()
    project.run()
    assert index.read_text().lower().count("stale") > before
    command("history", project.folder, "--publish", 1)
    assert index.read_text().lower().count("stale") == before


@pytest.mark.parametrize("version", [1, 2])
def test_store_of_each_version_opens_whole(tmp_path, version):
    """The numbers are worked by hand in tests/stores/README.md."""
    project = Project(shutil.copytree(STORES / f"version-{version}", tmp_path / "field"))
    assert changes(project) == [{"added": ["A"]}, {"saturation: n 2.0 -> 4.0": ["A"]}]
    (zone,) = as_json("diff", project.folder)["zones"]
    assert (zone["before"]["SW"], zone["after"]["SW"]) == pytest.approx((0.25, 0.5))
    assert "The store keeps 2 runs" in command("clean", project.folder).out
    assert command("history", project.folder, "--publish", 1).status == 0
    assert project.results.curves("A")["SW"].tolist() == pytest.approx([0.25] * 3)
    assert project.results.summary["PHIE"].item() == pytest.approx(0.2)
    assert "n: 2.0" in command("why", "A", "SW", project.folder).out
    assert project.curves("A")["SW"].tolist() == pytest.approx([0.5] * 3)


def test_files_of_format_1_serve_a_failed_well_until_clean_frees_them(tmp_path):
    project = Project(shutil.copytree(STORES / "version-1", tmp_path / "field"))
    (project.folder / "A.las").rename(project.folder / "away")
    assert project.run().failed
    command("clean", project.folder, "--keep", 1)
    shutil.rmtree(project.folder / "results")
    project.run()
    assert project.results.curves("A")[["SW", "STALE"]].mean().tolist() == pytest.approx([0.5, 1])
    (project.folder / "away").rename(project.folder / "A.las")
    project.ran()
    command("clean", project.folder, "--keep", 1)
    assert not list(project.folder.glob("store/[apw]*/**/*.json"))
    assert project.ran() == set()


def test_clean_repacks_what_is_still_needed_of_a_group(tmp_path):
    project = planted_project(tmp_path, "ABCD", samples=60)
    project.ran()
    project.set("wells", "A", "parameters", "saturation", "n", 2.2).ran()
    before = project.published()
    command("clean", project.folder, "--keep", 1)
    assert [shelf for shelf, _ in stored(project)].count("artifacts/saturation") == 4
    shutil.rmtree(project.folder / "results")
    assert project.ran() == set()
    assert project.published() == before


def test_latest_run_is_not_compared_with_itself(tmp_path):
    project = planted_project(tmp_path, ["A"])
    project.ran()
    project.set("parameters", "saturation", "n", 2.2).ran()
    finished = command("diff", 2, tmp_path)
    assert finished.status == 2
    assert "run 2 would be compared with itself" in finished.err
