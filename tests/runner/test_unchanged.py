"""Seeing quickly that a well, or the whole project, has not changed; and never wrongly."""

import os
import shutil

import pytest

from lithoflow.project.locations import places
from lithoflow.runner import batch, field_tables, walk
from lithoflow.runner.receipt import idle_run
from lithoflow.storage import digests, disk
from tests.projects import Project, command, planted_project


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.setattr(digests, "_SETTLED_NS", 0)
    monkeypatch.setenv("DELIVERY", "logs")
    project = planted_project(tmp_path / "field", "ABC", samples=60)
    (project.folder / "logs").mkdir()
    (project.folder / "well3.las").rename(project.folder / "logs/C.las")
    project.set("wells", "C", None).set("logs", "${DELIVERY}/*.las").ran()
    return project


@pytest.fixture
def walked(monkeypatch):
    """The wells that are walked from now on."""
    wells, advance = set(), walk.Walk.advance
    monkeypatch.setattr(walk.Walk, "advance", lambda it: (wells.add(it.job.name), advance(it)))
    return wells


def test_idle_run_reports_what_a_full_look_does(project):
    assert idle_run(places(project.folder)) == project.run()


def first(project, pattern):
    return min(project.folder.glob(pattern))


def flip(path):
    """Change a bit, and keep the size and the time."""
    status, data = path.stat(), bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    with path.open("r+b") as file:
        file.write(data)
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


CHANGES = {
    "parameter": lambda p: p.set("parameters", "saturation", "n", 2.2),
    "sample": lambda p: flip(p.folder / "well1.las"),
    "new log": lambda p: shutil.copy(p.folder / "well1.las", p.folder / "logs/D.las"),
    "lost log": lambda p: (p.folder / "well2.las").unlink(),
    "variable": lambda p: os.environ.update(DELIVERY="elsewhere"),
    "damaged artifact": lambda p: flip(first(p, ".lithoflow/artifacts/shale/*.parquet")),
    "lost artifact": lambda p: first(p, ".lithoflow/artifacts/pay/*.jsonl").unlink(),
    "damaged curves": lambda p: flip(p.folder / "results/curves/A.parquet"),
    "lost table": lambda p: (p.folder / "results/summary.csv").unlink(),
    "stopped run": lambda p: (p.folder / "results/UNFINISHED").touch(),
    "published again": lambda p: command("history", p.folder, "--publish", 1),
}


@pytest.mark.parametrize("change", CHANGES)
def test_any_change_voids_the_receipt(project, change):
    home = places(project.folder)
    assert idle_run(home)
    CHANGES[change](project)
    assert idle_run(home) is None


def test_run_that_leaves_work_leaves_no_receipt(project):
    project.set("parameters", "saturation", "n", 2.2).ran(wells="A")
    assert idle_run(places(project.folder)) is None
    (project.folder / "well1.las").write_text("not a log")
    assert project.run().failed
    assert idle_run(places(project.folder)) is None


def test_edit_of_an_input_too_new_for_its_stamp_to_show_it_voids_the_receipt(project, monkeypatch):
    monkeypatch.setattr(digests, "_SETTLED_NS", 3600 * 10**9)
    log = project.folder / "logs/C.las"
    log.write_text(log.read_text() + "\n")
    project.ran()
    assert idle_run(places(project.folder)) is None  # the other logs are new too, but were not read
    shutil.rmtree(project.folder / ".lithoflow")
    project.ran()
    assert idle_run(places(project.folder))
    stamp, real = disk.stamp(str(log)), disk.stamp
    flip(log)
    monkeypatch.setattr(disk, "stamp", lambda path: stamp if path == str(log) else real(path))
    assert idle_run(places(project.folder)) is None


def test_only_the_well_that_changed_is_walked(project, walked):
    project.ran()
    assert walked == set()
    project.set("wells", "A", "parameters", "saturation", "n", 2.2).ran()
    assert walked == {"A"}


def test_same_value_set_elsewhere_is_published_with_its_new_origin(project):
    assert project.set("wells", "A", "parameters", "saturation", "m", 2).ran() == set()
    rows = project.results.table("parameters").query("PARAMETER == 'm'")
    assert rows["ORIGIN"].tolist() == ["well", "default", "default"]


def test_many_wells_share_few_files_and_join_as_one_section_would(tmp_path, monkeypatch):
    def field(name):
        project = Project(tmp_path / name).set(
            "parameters", "shale", {"gr_clean": 20, "gr_shale": 120}
        )
        project.set("parameters", "saturation", "rw", 0.05)
        for number in range(24):
            curves = {"DEPTH": [1, 2], "GR": [20 + number] * 2, "RT": [10, 10]}
            project.add_curves(
                f"W{number:02}", **curves, **{"RHOB": [2.3] * 2} if number % 3 else {}
            )
        project.ran()
        return project

    monkeypatch.setattr(field_tables, "_MEAN_WELLS", 10**9)
    whole = field("whole")
    assert len(list(whole.folder.glob(".lithoflow/artifacts/ingest/*.jsonl"))) == 2
    monkeypatch.setattr(field_tables, "_MEAN_WELLS", 3)
    monkeypatch.setattr(batch, "MOST_WELLS", 5)
    parted = field("parted")
    assert parted.published() == whole.published()

    read, load = [], field_tables.publications.load
    monkeypatch.setattr(
        field_tables.publications, "load", lambda s, n: read.append(n) or load(s, n)
    )
    parted.set("wells", "W10", "parameters", "saturation", "rw", 0.06).ran()
    assert len(set(read)) < 12
    monkeypatch.setattr(field_tables, "_MEAN_WELLS", 10**9)
    whole.set("wells", "W10", "parameters", "saturation", "rw", 0.06).ran()
    assert parted.published() == whole.published()
