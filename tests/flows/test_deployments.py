"""Deployments, run by a real server and worker, and by ``serve``."""

import json
import os
import signal
from subprocess import PIPE, STDOUT

import httpx
import pytest

from lithoflow.demo.synthetic import synthetic_well
from tests.processes import ROOT, eventually, posix_only, started
from tests.projects import PLANTED, Project, command

QUICK = {
    "PREFECT_WORKER_QUERY_SECONDS": "1",
    "PREFECT_WORKER_PREFETCH_SECONDS": "0",
    "PREFECT_RUNNER_POLL_FREQUENCY": "1",
}


@pytest.fixture
def project(tmp_path):
    """A field of one evaluated well, which finds its logs in a folder."""
    project = Project(tmp_path / "field", {"name": "Night", "logs": "*.las"})
    synthetic_well("A", 0, samples=400).write_las(project.folder / "A.las")
    project.set("parameters", PLANTED).ran()
    return project


@posix_only
def test_worker_runs_the_deployments_of_prefect_yaml(api, webhook, project, tmp_path):
    address, received = webhook
    api("POST", "/work_pools/", {"name": "lithoflow", "type": "process"})
    stages = [report.stage for report in project.run().stages]
    # It lands now, so that it has come to rest while the worker starts.
    synthetic_well("B", 1, samples=400).write_las(project.folder / "B.las")
    worker = ["prefect", "worker", "start", "--pool", "lithoflow"]
    with started(*worker, env=QUICK, cwd=tmp_path):
        settings = {"LITHOFLOW_PROJECT": str(project.folder), "LITHOFLOW_WEBHOOK": address}
        with started("prefect", "--no-prompt", "deploy", "--all", env=settings, cwd=ROOT) as deploy:
            assert deploy.wait() == 0
        scheduled = api("GET", "/deployments/name/lithoflow/scheduled")
        reprocess = api("GET", "/deployments/name/lithoflow/reprocess")
        assert "hook-token" not in json.dumps([scheduled, api("POST", "/automations/filter")])
        assert reprocess["parameter_openapi_schema"]["definitions"]["Stage"]["enum"][0] == "ingest"

        (nightly,) = scheduled["schedules"]
        assert nightly["active"]
        schedule = f"/deployments/{scheduled['id']}/schedules/{nightly['id']}"
        api("PATCH", schedule, {"schedule": {"interval": 4}})
        api.first_run(scheduled, "PENDING", "RUNNING", "COMPLETED", "FAILED", "CRASHED")
        api("DELETE", schedule)
        run = api.ended_run(scheduled)
        assert (run["name"], run["state_name"]) == ("Night: new well B", "Completed")
        assert run["auto_scheduled"]
        only_b = [f"B: {stage}" for stage in [*stages, "publish"]]
        assert api.task_states(run, len(only_b)) == dict.fromkeys(only_b, "Completed")
        tables = api.artifacts(run)
        assert [(row["Well"], row["Stages run"]) for row in tables["summary"]] == [
            ("B", len(stages)),
            ("A", 0),
        ]
        pay = project.results.summary.query("WELL == 'B'")["PAY"].sum()
        assert tables["summary"][0]["Pay (m)"] == pytest.approx(pay, abs=0.005)
        (success,) = eventually(lambda: api.events(run, "lithoflow.run.succeeded"))
        assert success["wells"] == ["B"]
        assert received == []

        (project.folder / "C.las").write_text("not a log")
        on_demand = f"/deployments/{reprocess['id']}/create_flow_run"
        wrong = httpx.post(api.url + on_demand, json={"parameters": {"force": ["shael"]}})
        assert wrong.is_client_error
        asked = {"wells": ["A", "C"], "force": ["pay"], "quiet_seconds": 0}
        api("POST", on_demand, {"parameters": asked})
        run = api.ended_run(reprocess)
    assert (run["state_name"], run["state"]["message"]) == ("Failed", "Failed: C")
    assert api.task_states(run, 2 * len(only_b)) == {
        **{f"A: {stage}": "Cached" for stage in stages},
        **{f"C: {stage}": "Skipped" for stage in stages},
        **dict.fromkeys(["A: pay", "A: publish", "C: publish"], "Completed"),
        "C: ingest": "Failed",
    }
    assert api.artifacts(run)["warnings"][0]["Text"].startswith("ingest: C.las")
    assert eventually(lambda: received)[0]["text"].startswith("Night: C failed in ingest: C.las")


@posix_only
def test_serve_runs_on_its_schedule_tells_of_a_wrong_project_and_stops(api, webhook, project):
    address, received = webhook
    serve = ["lithoflow", "serve", project.folder, "--interval", "5s"]
    settings = QUICK | {"LITHOFLOW_WEBHOOK": address}
    with started(*serve, env=settings, stdout=PIPE, stderr=STDOUT) as served:
        _, ui, hint = (served.stdout.readline().strip() for _ in range(3))
        assert ui == f"Prefect's UI: {api.url.removesuffix('/api')}"
        project.set("parameters", "saturation", "nn", 2)
        path = f"/deployments/name/{hint.split()[-1].replace('-reprocess', '-scheduled')}"
        run = api.ended_run(api("GET", path))
        assert "unknown key 'nn'" in run["state"]["message"]
        assert "unknown key 'nn'" in eventually(lambda: received)[0]["text"]
        os.killpg(served.pid, signal.SIGINT)
        said = served.stdout.read()  # ends once every process that shares it has
        assert served.wait() == 0
    logs = [entry["message"] for entry in api.of_run("logs", run)]
    assert not any("FailedRun" in text for text in [*logs, said])
    assert api("GET", path)["paused"]


@pytest.mark.parametrize(
    "options",
    [["--cron", "nightly"], ["--interval", "0"], ["--cron", "0 2 * * *", "--interval", "1h"]],
)
def test_serve_refuses_a_wrong_schedule(project, options):
    finished = command("serve", project.folder, *options)
    assert (finished.status, options[0] in finished.err) == (2, True)
