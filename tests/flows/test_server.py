import os
import signal
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing

import httpx
import pytest

from lithoflow.errors import ProjectError
from lithoflow.flows import server_process
from lithoflow.flows.server import local_server, prefect_api
from tests.flows import toy_flow

posix_only = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


def answers(url):
    try:
        return httpx.get(f"{url}/health", trust_env=False).is_success
    except httpx.TransportError:
        return False


@pytest.fixture
def unused_port():
    """A loopback port that is held, so that nothing else answers on it."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


def test_importing_the_server_does_not_import_prefect():
    code = "import sys, lithoflow.flows.server; sys.exit('prefect' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@posix_only
def test_first_start_then_ctrl_c_in_a_second_records_every_task_run_silently(tmp_path, unused_port):
    environment = {"PREFECT_HOME": str(tmp_path), "http_proxy": f"http://127.0.0.1:{unused_port}"}
    with subprocess.Popen(
        [sys.executable, toy_flow.__file__, "finish", "wait"],
        env=os.environ | environment | {"no_proxy": "", "NO_PROXY": ""},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        # A test run in the background would pass on its deafness to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as program:
        try:
            *urls, last = (program.stdout.readline().strip() for _ in range(3))
            assert last == "waiting"
            os.killpg(program.pid, signal.SIGINT)  # as a terminal does
            assert (program.stdout.read(), program.wait()) == ("", 130)
        finally:
            program.kill()

    assert not any(answers(url) for url in urls)
    wells = 2 * toy_flow.WELLS
    with closing(sqlite3.connect(tmp_path / "prefect.db")) as database:
        states = "select state_name, count(*) from {} group by 1"
        tasks = dict(database.execute(states.format("task_run")))
        flows = dict(database.execute(states.format("flow_run")))
        logs = database.execute("select id from log where message = 'a doubt'").fetchall()
    assert tasks == {"Completed": 2 * wells, "Cached": wells, "Failed": wells}
    assert flows == {"Completed": 1, "Crashed": 1}
    assert len(logs) == wells


def test_server_ends_when_its_input_closes_as_on_the_death_of_its_parent(tmp_path):
    ended = subprocess.run(
        [sys.executable, "-P", server_process.__file__, "0", "record"],
        env=os.environ | {"PREFECT_HOME": str(tmp_path)},
        input=b"",
        capture_output=True,
        timeout=300,
    )
    assert (ended.returncode, ended.stderr) == (0, b"")


def test_failure_to_start_quotes_the_log(unused_port):
    expected = f"could not start. Its log ends:\n  Port {unused_port} cannot be used"
    with pytest.raises(ProjectError, match=expected), local_server(port=unused_port):
        pass


def test_silent_server_is_named_without_its_credentials(monkeypatch, unused_port):
    address = f"127.0.0.1:{unused_port}/api"
    monkeypatch.setenv("PREFECT_API_URL", f"http://ana:secret@{address}?token=secret")
    with pytest.raises(ProjectError) as raised, prefect_api(print):
        pass
    assert f"http://{address} does not answer" in str(raised.value)
    assert "--direct" in str(raised.value)
    assert "secret" not in str(raised.value)


def test_configured_server_is_used_and_left_running(prefect_server):
    said = []
    with prefect_api(said.append) as api:
        assert api.url == prefect_server
    assert said == []
    assert answers(api.url)


def test_full_server_has_its_ui_scheduler_and_automations_but_no_analytics(prefect_server):
    with httpx.Client(trust_env=False, follow_redirects=True, timeout=60) as client:
        page = client.get(prefect_server.removesuffix("api"), headers={"Accept": "text/html"})
        server = client.get(f"{prefect_server}/admin/settings").json()["server"]
    assert page.is_success
    assert "<html" in page.text
    assert server["services"]["scheduler"]["enabled"]
    assert server["services"]["triggers"]["enabled"]
    assert not server["analytics_enabled"]


def test_shared_server_is_hidden_from_tests_that_do_not_ask_for_it():
    from prefect.settings import get_current_settings

    assert get_current_settings().api.url is None
