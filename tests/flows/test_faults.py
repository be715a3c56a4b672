"""Runs that are killed, interrupted, doubled, or short of disk; and files that misbehave."""

import errno
import json
import os
import random
import shutil
import threading
from subprocess import PIPE

import pyarrow.parquet as pq
import pytest

import lithoflow
from lithoflow.flows.api import run_prepared
from lithoflow.project.jobs import prepare
from lithoflow.runner import partial_files
from lithoflow.runner.scheduler import Request
from lithoflow.storage import disk, folder
from lithoflow.storage.folder import Folder
from lithoflow.storage.lock import locked
from tests.processes import PATIENCE_SECONDS, posix_only, started
from tests.projects import Project, command, planted_project


def copy_of(project, path):
    shutil.copytree(project.folder, path)
    return Project(path, json.loads(json.dumps(project.data)))


def artifacts(project):
    """Each finished stage, with what shows whether it is written again."""
    return {
        (path.parent.name, key): path.stat().st_mtime_ns
        for path in project.folder.glob(".lithoflow/artifacts/*/*.jsonl")
        for key in json.loads(path.read_bytes().partition(b"\n")[0])["keys"]
        if path.parent.name != "publish"
    }


@pytest.fixture(scope="module")
def rollout(tmp_path_factory):
    """An evaluated field with a changed parameter and a new well, and the same run cleanly."""
    pending = planted_project(tmp_path_factory.mktemp("pending"), "ABC")
    pending.ran()
    pending.set("parameters", "shale", "gr_clean", 24).add_synthetic("D", 4)
    clean = copy_of(pending, tmp_path_factory.mktemp("clean") / "field")
    shutil.rmtree(clean.folder / ".lithoflow")
    shutil.rmtree(clean.folder / "results")
    clean.ran()
    return pending, clean.published()


@pytest.fixture(scope="module")
def sabotage():
    with started("tests.flows.saboteur", stdin=PIPE, stdout=PIPE) as program:

        def run(project, moment, harm):
            print(json.dumps([str(project.folder), moment, harm]), file=program.stdin, flush=True)
            watchdog = threading.Timer(PATIENCE_SECONDS, program.kill)
            watchdog.start()
            answer = program.stdout.readline()
            watchdog.cancel()
            return json.loads(answer)

        yield run


def assert_recovers(project, expected):
    """The results can be read, and the next run ends as a clean one without redoing anything."""
    results = project.folder / "results"
    assert all(pq.read_table(file).num_columns for file in results.rglob("*.parquet"))
    listed = pq.read_table(results / "wells.parquet")["FILE"].drop_null().to_pylist()
    assert len(listed) >= 3
    assert all((results / file).is_file() for file in listed)
    finished = artifacts(project)
    ran = project.ran()
    assert project.published() == expected
    assert finished.items() <= artifacts(project).items()
    assert len(ran) == len(artifacts(project)) - len(finished)


@posix_only
def test_sigkill_at_twenty_seeded_moments(rollout, sabotage, tmp_path):
    pending, expected = rollout
    status, moments = sabotage(copy_of(pending, tmp_path / "whole"), 0, "none")
    assert status == 0
    for moment in random.Random(9).sample(range(1, moments + 1), 20):
        project = copy_of(pending, tmp_path / str(moment))
        assert sabotage(project, moment, "kill")[0] == -9
        assert_recovers(project, expected)


@posix_only
def test_ctrl_c_ends_workers_that_are_in_a_long_stage(rollout, sabotage, tmp_path):
    project = copy_of(rollout[0], tmp_path / "field")
    assert sabotage(project, 20, "ctrl-c")[0] == 130
    with pytest.warns(UserWarning, match="under way or was stopped"):
        lithoflow.read_results(project.folder)
    assert_recovers(project, rollout[1])


@posix_only
def test_run_outlives_the_death_of_a_worker(rollout, sabotage, tmp_path):
    project = copy_of(rollout[0], tmp_path / "field")
    assert sabotage(project, 20, "kill a worker")[0] == 0
    assert project.published() == rollout[1]


@posix_only
def test_well_that_kills_every_worker_fails_alone(rollout, sabotage, tmp_path):
    project = copy_of(rollout[0], tmp_path / "field")
    assert sabotage(project, 0, "well4.las")[0] == 1
    assert project.results.table("wells")["STATUS"].tolist() == ["current"] * 3 + ["none"]
    assert "died" in project.messages("error")


@posix_only
def test_two_runs_started_at_once_take_turns(rollout, tmp_path):
    project = copy_of(rollout[0], tmp_path / "field")
    before = artifacts(project)
    run = ["lithoflow", "run", project.folder, "--direct", "--json"]
    streams = {"stdout": PIPE, "stderr": PIPE}
    with started(*run, **streams) as first, started(*run, **streams) as second:
        outputs = [json.loads(program.communicate()[0]) for program in (first, second)]
    ran = sorted(sum(s["status"] == "ran" for s in output["stages"]) for output in outputs)
    assert ran == [0, len(artifacts(project)) - len(before)]
    assert project.published() == rollout[1]


@posix_only
def test_run_that_had_to_wait_follows_the_project_as_it_then_stands(tmp_path):
    project = planted_project(tmp_path, "A")
    store = locked(Folder(str(tmp_path / ".lithoflow")), print)
    store.__enter__()
    with started("lithoflow", "run", tmp_path, "--direct", stdout=PIPE, stderr=PIPE) as run:
        assert "Waiting for another run" in run.stderr.readline()
        project.add_synthetic("B", 1)
        store.__exit__(None, None, None)
        run.communicate()
    assert set(project.results.summary["WELL"]) == {"A", "B"}


@pytest.mark.parametrize("share", [0, 0.02, 0.3, 0.7, 0.97])
def test_full_disk(rollout, tmp_path, monkeypatch, share):
    room = [10**9]

    def replace(temporary, path, replace=os.replace):
        room[0] -= os.path.getsize(temporary)
        if room[0] < 0:
            room[0] += os.path.getsize(temporary)
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        replace(temporary, path)

    project = copy_of(rollout[0], tmp_path / "field")
    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", replace)
        copy_of(rollout[0], tmp_path / "roomy").ran()
        room[0] = (10**9 - room[0]) * share
        finished = command("run", project.folder, "--direct", "--workers", 1)
    assert finished.status == 1
    assert "No space left on device" in finished.out + finished.err
    assert not list(project.folder.rglob("*.partial"))
    assert_recovers(project, rollout[1])


def failing(monkeypatch, action, ending, code, times):
    """Make a file fail some times, and return the attempts on it and the pauses between."""
    attempts, pauses, real = [], [], getattr(disk, action)

    def attempt(path, *data):
        if path.endswith(ending):
            attempts.append(path)
            if len(attempts) <= times:
                raise OSError(code, os.strerror(code), path)
        return real(path, *data)

    monkeypatch.setattr(disk, action, attempt)
    monkeypatch.setattr(folder, "time", type("Clock", (), {"sleep": pauses.append}))
    return attempts, pauses


def test_passing_fault_is_retried_with_backoff(tmp_path, monkeypatch):
    project = planted_project(tmp_path, "A")
    _, pauses = failing(monkeypatch, "read", "well1.las", errno.EIO, times=3)
    project.ran()
    assert len(pauses) == 3
    assert pauses[0] < pauses[1] < pauses[2]


def test_lasting_fault_is_not_retried(tmp_path, monkeypatch):
    project = planted_project(tmp_path, "A")
    _, pauses = failing(monkeypatch, "read", "well1.las", errno.EACCES, times=99)
    assert "Permission denied" in project.run().failed[0].reason
    assert pauses == []


def test_well_whose_curves_cannot_be_written_stays_and_is_stale(tmp_path, monkeypatch):
    project = planted_project(tmp_path)
    project.ran()
    before = project.results.summary
    failing(monkeypatch, "write", "A.parquet", errno.EACCES, times=99)
    run = project.set("parameters", "saturation", "n", 2.4).run()
    assert [(report.well, report.stage) for report in run.failed] == [("A", "publish")]
    after = project.results.summary
    assert (after["STALE"] == (after["WELL"] == "A")).all()
    assert after.query("WELL == 'A'")["SW"].equals(before.query("WELL == 'A'")["SW"])
    assert project.results.curves("A")["STALE"].all()


@pytest.fixture
def arriving(tmp_path):
    """A project whose well A has half arrived, cut between two rows; and the other half."""
    project = planted_project(tmp_path)
    lines = (tmp_path / "well1.las").read_bytes().splitlines(keepends=True)
    (tmp_path / "well1.las").write_bytes(b"".join(lines[:-200]))
    return project, b"".join(lines[-200:])


def append(project, data):
    with (project.folder / "well1.las").open("ab") as file:
        file.write(data)


def test_file_that_grows_after_it_was_read_is_not_published(arriving, monkeypatch):
    project, rest = arriving
    clock = type("Clock", (), {"sleep": lambda seconds: append(project, rest)})
    with monkeypatch.context() as patch:
        patch.setattr(partial_files, "time", clock)
        (failure,) = project.run().failed
    assert failure[:2] == ("A", "ingest")
    assert failure.reason.startswith("well1.las: this file changed during the run")
    assert set(project.results.summary["WELL"]) == {"B"}
    assert len(project.curves("A")) == 400


def test_file_that_grows_before_it_is_read_is_not_published(arriving):
    project, rest = arriving
    prepared = prepare(project.folder)
    append(project, rest)
    assert not prepared.inputs.stay_unchanged(0.5)
    assert [r.well for r in run_prepared(prepared, Request(), direct=True, workers=1).failed] == [
        "A"
    ]


def test_stalled_copy_is_held_back_unattended_and_warned_of_otherwise(arriving, monkeypatch):
    project, _ = arriving
    monkeypatch.setattr(partial_files, "WATCH_SECONDS", 0)
    for _ in range(2):  # the second time, its stages are cached
        run = run_prepared(
            prepare(project.folder, unattended=True), Request(), direct=True, workers=1
        )
        assert "may still be being copied" in run.failed[0].reason
        assert set(project.results.summary["WELL"]) == {"B"}
    project.ran()
    assert "cut short" in project.messages("warning")
