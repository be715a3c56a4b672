"""What a real server tells a webhook when nobody is left to say anything."""

import os
import signal
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta

import pytest

from lithoflow.errors import ProjectError
from lithoflow.flows import monitoring
from tests.processes import eventually, linux_only, started
from tests.projects import planted_project

SHORTEST = timedelta(seconds=10)  # that Prefect allows


def deployment(api, name, **options):
    flow = api("POST", "/flows/", {"name": "lithoflow"})
    return api("POST", "/deployments/", {"name": name, "flow_id": flow["id"], **options})


def due_run(api, deployment, minutes_ago=0):
    due = datetime.now(UTC) - timedelta(minutes=minutes_ago)
    state = {"type": "SCHEDULED", "state_details": {"scheduled_time": due.isoformat()}}
    return api("POST", f"/deployments/{deployment['id']}/create_flow_run", {"state": state})


def take_up(api, run):
    """As a worker does."""
    api("POST", f"/flow_runs/{run['id']}/set_state", {"state": {"type": "PENDING"}})


def state(api, run):
    return api("GET", f"/flow_runs/{run['id']}")["state_name"]


@linux_only
def test_dead_late_and_cancelled_runs_are_told_of_and_sound_ones_are_not(
    api, webhook, tmp_path, monkeypatch
):
    """One test, so that the server's shortest wait is sat out once."""
    address, received = webhook
    monkeypatch.setattr(monitoring, "LONGEST_SILENCE", SHORTEST)
    monkeypatch.setattr(monitoring, "LONGEST_DELAY", SHORTEST)
    monitoring.install_automations(address)
    with ExitStack() as stack:
        programs = {}
        for name in ("slow", "doomed"):
            folder = planted_project(tmp_path / name, "A").set("name", f"the {name} one").folder
            programs[name] = stack.enter_context(started("tests.flows.held_run", "run", cwd=folder))
        finished = planted_project(tmp_path / "finished", "A").set("name", "the finished one")
        finished.ran(direct=False)

        due_run(api, deployment(api, "unserved"), minutes_ago=1)
        tardy = due_run(api, deployment(api, "busy"), minutes_ago=1)
        eventually(lambda: state(api, tardy) == "Late")
        take_up(api, tardy)
        options = {"concurrency_options": {"collision_strategy": "CANCEL_NEW"}}
        for name, runs in (("blocked", 4), ("overlapped once", 2)):
            limited = deployment(api, name, concurrency_limit=1, **options)
            for _ in range(runs):
                take_up(api, due_run(api, limited))

        doomed, slow = api.run_named("the doomed one"), api.run_named("the slow one")
        eventually(lambda: api.events(doomed, "lithoflow.run.heartbeat"))
        os.killpg(programs["doomed"].pid, signal.SIGKILL)
        monitoring.install_automations(address)  # as `serve` does when its machine is back
        eventually(lambda: len(received) >= 3)
        eventually(lambda: len(api.events(slow, "lithoflow.run.heartbeat")) > SHORTEST.seconds + 1)
        assert (state(api, doomed), state(api, slow)) == ("Crashed", "Running")
    assert sorted(post["text"].partition(".")[0] for post in received) == [
        "A run of unserved is late",
        "Runs of blocked keep being cancelled",
        "The run the doomed one: new well A crashed",
    ]
    assert state(api, api.run_named("the finished one")) == "Completed"


def test_silent_runs_are_watched_without_a_webhook_and_installing_again_changes_nothing(
    api, webhook
):
    monitoring.install_automations()
    (watcher,) = api("POST", "/automations/filter")
    assert watcher["actions"][0]["state"] == "CRASHED"
    monitoring.install_automations(webhook[0])
    installed = api("POST", "/automations/filter")
    monitoring.install_automations(webhook[0])
    assert watcher in installed
    assert api("POST", "/automations/filter") == installed


def test_wrong_webhook_is_refused_and_not_repeated():
    with pytest.raises(ProjectError, match="must be an http") as raised:
        monitoring.install_automations("hooks/secret-token")
    assert "secret" not in str(raised.value)
