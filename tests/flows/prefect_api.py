"""Reading what a real Prefect server has recorded, and hearing what it posts."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import httpx

from tests.processes import eventually

ENDED = ("COMPLETED", "FAILED", "CRASHED")


class Api:
    def __init__(self, url):
        self.url = url
        self.client = httpx.Client(base_url=url, timeout=120)

    def __call__(self, method, path, body=None):
        def unless_busy():  # SQLite is locked, which Prefect's own client also waits out
            answer = self.client.request(method, path, json=body)
            return answer.status_code != 503 and answer

        answer = eventually(unless_busy)
        assert answer.is_success, answer.text
        return answer.json() if answer.content else None

    def of_run(self, kind, run):
        wanted = {"any_": [run["id"]]}
        query = (
            {"logs": {"flow_run_id": wanted}} if kind == "logs" else {"flow_runs": {"id": wanted}}
        )
        return self("POST", f"/{kind}/filter", query)

    def run_named(self, part):
        """The latest flow run with ``part`` in its name."""
        query = {"flow_runs": {"name": {"like_": part}}, "sort": "START_TIME_DESC"}
        return eventually(lambda: self("POST", "/flow_runs/filter", query))[0]

    def first_run(self, deployment, *types):
        runs = {"state": {"type": {"any_": types}}}
        query = {"deployments": {"id": {"any_": [deployment["id"]]}}, "flow_runs": runs}
        query["sort"] = "START_TIME_ASC"
        return eventually(lambda: self("POST", "/flow_runs/filter", query))[0]

    def ended_run(self, deployment):
        return self.first_run(deployment, *ENDED)

    def tasks(self, run, count):
        """A run's task runs by name, once so many have ended."""

        def ended():
            tasks = self.of_run("task_runs", run)
            # The server can show a task run's `state_type` before its `state`.
            states = [task["state"] for task in tasks if task["state"]]
            return sum(state["type"] in ENDED for state in states) >= count and tasks

        tasks = eventually(ended)
        assert len(tasks) == count
        return {task["name"]: task for task in tasks}

    def task_states(self, run, count):
        return {name: task["state_name"] for name, task in self.tasks(run, count).items()}

    def edges(self, run):
        """For each task run, those that the UI draws an arrow from."""
        nodes = dict(self("GET", f"/flow_runs/{run['id']}/graph-v2")["nodes"])
        return {
            node["label"]: {nodes[parent["id"]]["label"] for parent in node["parents"]}
            for node in nodes.values()
        }

    def artifacts(self, run):
        return {
            a["key"].rpartition("-")[2]: json.loads(a["data"])
            if a["type"] == "table"
            else a["data"]
            for a in self.of_run("artifacts", run)
        }

    def events(self, run, name):
        related = {"id": [f"prefect.flow-run.{run['id']}"]}
        query = {"filter": {"event": {"name": [name]}, "any_resource": related}}
        return [event["payload"] for event in self("POST", "/events/filter", query)["events"]]


@contextmanager
def webhook_of(api):
    """The address of a local webhook, and what it has received. Automations end with it."""
    received = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            received.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/hook-token", received
        finally:
            for automation in api("POST", "/automations/filter"):
                api("DELETE", f"/automations/{automation['id']}")
            server.shutdown()
