"""A real Dask cluster and an S3-compatible server give what a local run gives."""

import json
import os
import shutil
import signal
import socket
import sys
import time
from contextlib import ExitStack
from subprocess import PIPE

import cloudpickle
import httpx
import pytest

import lithoflow
from lithoflow.project.locations import places
from tests.processes import ROOT, eventually, posix_only, started
from tests.project.test_user_stages import edit, with_stages
from tests.projects import command, planted_project

ON_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
# The tests' machine may be too busy for the usual heartbeats.
PATIENT = {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "120s"}


class Cluster:
    def __init__(self, stack, folder):
        from distributed import Client

        self.stack, self.folder = stack, folder
        file = folder / "scheduler.json"
        self.scheduler = self.start("scheduler", "--port", 0, "--scheduler-file", file)
        eventually(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = stack.enter_context(Client(self.address, set_as_default=False))

    def start(self, *arguments, code=ROOT):
        env = PATIENT | {"PYTHONPATH": os.pathsep.join(map(str, [code, ROOT]))}
        program = started("dask", *arguments, *ON_LOOPBACK, env=env, cwd=self.folder)
        return self.stack.enter_context(program)

    def add_worker(self, code=ROOT):
        return self.start("worker", self.address, "--no-nanny", "--nthreads", 1, code=code)

    def workers(self, count):
        return eventually(lambda: len(found := list(self.client.nthreads())) == count and found)


@pytest.fixture(scope="module")
def running(tmp_path_factory, s3):
    with ExitStack() as stack:
        yield Cluster(stack, tmp_path_factory.mktemp("dask"))


@pytest.fixture
def cluster(running, prefect_server):
    """A scheduler with two worker processes."""
    for _ in range(2 - len(running.client.nthreads())):
        running.add_worker()
    running.workers(2)
    return running


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    project = planted_project(tmp_path_factory.mktemp("local"), "ABCD")
    project.ran()
    return published(project)


def published(project):
    results = places(project.folder).results
    return {name: results.read(name) for name in results.sizes()}


def in_bucket(project, bucket, s3):
    """Move a project's logs, store and results to S3. Its messages keep the files' names."""
    for well in project.data["wells"].values():
        file = project.folder / well["logs"]
        s3.upload_file(str(file), bucket.removeprefix("s3://"), f"logs/{file.name}")
        file.unlink()
        well["logs"] = f"{bucket}/logs/{file.name}"
    return project.set("store", f"{bucket}/store").set("results", f"{bucket}/results")


def assert_same(project, expected, prefix=""):
    found = published(project)
    assert found.keys() == expected.keys()
    for name in found.keys() - {"messages.parquet"} if prefix else found:
        assert found[name].replace(prefix.encode(), b"") == expected[name], name


def die_within_the_first_well():
    """Run on a worker: it is killed as it finishes its third file."""
    renames = []

    def watch(event, arguments):
        if event == "os.rename" or (event == "open" and str(arguments[0]).endswith(".partial")):
            renames.append(event)
            if len(renames) == 6:
                os.kill(os.getpid(), signal.SIGKILL)

    from lithoflow.storage import remote

    write = remote.write
    remote.write = lambda path, data: (write(path, data), watch("os.rename", ()))[0]
    sys.addaudithook(watch)


def run_with_a_worker_killed(cluster, project):
    cloudpickle.register_pickle_by_value(sys.modules[__name__])
    cluster.client.run(die_within_the_first_well, workers=cluster.workers(2)[:1])
    project.ran(direct=False, dask=cluster.address)
    assert len(cluster.client.nthreads()) == 1


@posix_only
def test_workers_run_a_users_stage_as_it_now_stands(cluster, tmp_path):
    project = with_stages(planted_project(tmp_path, "A"))
    project.ran()
    for old, new, power in [("POWER = 1", "POWER = 2", 2), ("** POWER", "** (POWER + 1)", 3)]:
        edit(project, "rock/laws.py", old, new)
        ran = project.ran(direct=False, dask=cluster.address)
        assert ran == {("A", "brittleness"), ("A", "curve_FRAC"), ("A", "pay")}
        curves = project.results.curves("A")
        assert list(curves["BRIT"]) == pytest.approx(list(1 - (curves["DT"] / 200) ** power))


@posix_only
def test_cluster_gives_the_results_of_a_local_run(cluster, expected, tmp_path, api):
    project = planted_project(tmp_path, "ABCD").set("name", "on dask")
    ran = project.ran(direct=False, dask=cluster.address)
    assert_same(project, expected)
    states = api.task_states(api.run_named("on dask"), len(project.run().stages) + 4)
    assert {states[f"{well}: {stage}"] for well, stage in ran} == {"Completed"}
    assert not any(cluster.client.run(lambda: "prefect" in sys.modules).values())

    (tmp_path / "well1.las").write_text("not a log")
    finished = command("run", tmp_path, "--dask", cluster.address)
    assert (finished.status, "A, ingest: well1.las" in finished.out) == (1, True)


@posix_only
def test_worker_of_another_version_is_refused(cluster, tmp_path):
    shutil.copytree(ROOT / "lithoflow", tmp_path / "other/lithoflow")
    with (tmp_path / "other/lithoflow/science/saturation.py").open("a") as file:
        file.write("\narchie = None\n")
    stranger = cluster.add_worker(code=tmp_path / "other")
    cluster.workers(3)
    project = planted_project(tmp_path / "field")
    finished = command("run", project.folder, "--dask", cluster.address)
    stranger.kill()
    cluster.workers(2)
    assert finished.status == 2
    assert "1 of 3 Dask workers cannot be used" in finished.err
    assert "another version of lithoflow" in finished.err
    assert not (project.folder / ".lithoflow/artifacts").exists()


@posix_only
def test_worker_killed_on_a_shared_folder(cluster, expected, tmp_path):
    project = planted_project(tmp_path, "ABCD")
    run_with_a_worker_killed(cluster, project)
    assert_same(project, expected)


@posix_only
def test_worker_killed_on_s3_and_no_credentials_are_kept(
    cluster, expected, tmp_path, bucket, s3, prefect_server
):
    project = in_bucket(planted_project(tmp_path, "ABCD"), bucket, s3)
    run_with_a_worker_killed(cluster, project)
    assert_same(project, expected, f"{bucket}/logs/")
    store = places(tmp_path).store.folder
    kept = [store.read(name) for name in store.sizes()] + list(published(project).values())
    for kind in ("flow_runs", "task_runs", "logs", "artifacts"):
        kept.append(httpx.post(f"{prefect_server}/{kind}/filter").raise_for_status().content)
    assert not any(b"dummy-secret" in data or b"dummy-key" in data for data in kept)


def test_every_command_works_on_s3(expected, tmp_path, bucket, s3):
    project = in_bucket(planted_project(tmp_path, "ABCD"), bucket, s3)
    assert project.run(workers=2).results == f"{bucket}/results"
    assert_same(project, expected, f"{bucket}/logs/")
    assert project.ran() == set()
    for well in project.data["wells"].values():
        del well["logs"]
    assert project.set("logs", f"{bucket}/logs/*.LAS").ran() == set()
    assert len(project.set("wells", "A", "parameters", "saturation", "n", 2.4).ran()) == 2
    assert "n 2.0 -> 2.4 (A)" in command("diff", tmp_path).out
    assert "n: 2.4" in command("why", "A", "SW", tmp_path).out
    assert command("history", tmp_path, "--publish", 1).status == 0
    assert_same(project, expected, f"{bucket}/logs/")
    assert "Deleted" in command("clean", tmp_path, "--keep", 1).out
    assert len(lithoflow.read_results(tmp_path).curves("A")) == 400
    assert command("report", tmp_path).status == 0
    assert [path.name for path in tmp_path.iterdir()] == ["lithoflow.yaml"]


def test_silent_scheduler_and_wrong_options(prefect_server, tmp_path):
    import dask

    project = planted_project(tmp_path, "A")
    with socket.socket() as held, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        silent = command("run", project.folder, "--dask", address)
        assert (silent.status, "no Dask scheduler answers" in silent.err) == (2, True)
        assert command("run", project.folder, "--dask", address, "--direct").status == 2


@posix_only
def test_group_of_wells_on_the_cluster_gives_the_results_of_a_local_run(cluster, tmp_path):
    local, sent = (planted_project(tmp_path / name, "ABCDEFGHIJ") for name in ("local", "sent"))
    assert local.ran() == sent.ran(direct=False, dask=cluster.address)
    assert_same(sent, published(local))


def hold_at_the_first_log(marker):
    """Run on a worker."""

    def hold(event, arguments):
        if event == "open" and str(arguments[0]).endswith(".las"):
            marker.touch()
            time.sleep(3600)

    sys.addaudithook(hold)


@posix_only
def test_death_of_the_scheduler_ends_the_run_with_a_message(cluster, tmp_path, api):
    """The last to use the cluster."""
    cloudpickle.register_pickle_by_value(sys.modules[__name__])
    project = planted_project(tmp_path, "AB").set("name", "orphaned")
    cluster.client.run(hold_at_the_first_log, tmp_path / "held")
    with started("lithoflow", "run", tmp_path, "--dask", cluster.address, stderr=PIPE) as run:
        eventually((tmp_path / "held").exists)
        cluster.client.close()
        cluster.scheduler.kill()
        _, said = run.communicate(timeout=60)
    assert run.returncode == 1
    assert len(said.splitlines()) == 1, said
    assert f"The Dask scheduler at {cluster.address} has stopped answering" in said
    assert api.run_named("orphaned")["state_name"] == "Failed"
    assert {well for well, _ in project.ran()} == {"A", "B"}  # so the lock is free
