"""A run whose Prefect server goes away. A relay stands between the run and the shared server."""

import socket
import threading
from contextlib import contextmanager, suppress
from subprocess import PIPE
from urllib.parse import urlsplit

import pytest

from lithoflow.flows import watch
from tests.processes import eventually, linux_only, started
from tests.projects import planted_project


class Relay:
    def __init__(self, url, last_words):
        self.last_words = last_words
        self.target = ("127.0.0.1", urlsplit(url).port)
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self.listener.getsockname()[1]}/api"
        self.sockets, self.frozen = [self.listener], False
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self):
        with suppress(OSError):
            while True:
                ends = [self.listener.accept()[0], socket.create_connection(self.target)]
                self.sockets += ends
                for pair in (ends, ends[::-1]):
                    threading.Thread(target=self.copy, args=pair, daemon=True).start()

    def copy(self, source, sink):
        with suppress(OSError):
            while (data := source.recv(65536)) and not self.frozen:
                if self.last_words and self.last_words in data:
                    self.close()
                if data.startswith(b"GET /api/health"):  # a busy server must not seem lost
                    source.sendall(b"HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n")
                else:
                    sink.sendall(data)

    def freeze(self):
        """As when the server's machine dies: nothing is refused, and nothing is answered."""
        self.frozen = True

    def close(self):
        """As when the server's process dies."""
        for each in self.sockets:
            with suppress(OSError), each:
                each.shutdown(socket.SHUT_RDWR)


@contextmanager
def held_run(project, server, last_words=None):
    relay = Relay(server, last_words)
    env = {"PREFECT_API_URL": relay.url, "SILENT_SECONDS": "3"}
    with started("tests.flows.held_run", "run", env=env, cwd=project.folder, stderr=PIPE) as run:
        try:
            eventually((project.folder / "held").exists)
            yield run, relay
        finally:
            relay.close()


@linux_only
def test_run_stops_with_a_message_when_the_server_falls_silent(prefect_server, tmp_path):
    project = planted_project(tmp_path)
    with held_run(project, prefect_server) as (run, relay):
        relay.freeze()
        _, said = run.communicate(timeout=60)
    assert run.returncode == 1
    assert len(said.splitlines()) == 1, said
    assert f"The Prefect server at {relay.url} has stopped answering. The next run goes" in said
    assert len({well for well, _ in project.ran()}) == 2  # so the lock is free


@linux_only
def test_run_that_gets_to_its_end_without_the_server_keeps_its_results(prefect_server, tmp_path):
    project = planted_project(tmp_path)
    with held_run(project, prefect_server, last_words=b"POST /api/artifacts") as (run, _):
        (tmp_path / "go").touch()
        said = run.communicate(timeout=60)[1]
    assert run.returncode == 0
    assert len(said.splitlines()) == 1, said
    assert "has stopped answering. The results are published" in said
    assert project.ran() == set()


def test_server_that_misses_a_few_answers_is_not_lost(monkeypatch):
    monkeypatch.setattr(watch, "SILENT_SECONDS", 0.3)
    answers = iter([False, False, False, True] * 4)
    asked_all = threading.Event()

    def ask():
        if not (answer := next(answers, None)):
            if answer is None:
                asked_all.set()
            raise ConnectionError

    with (server := watch.Watch("It")).asking(ask):
        eventually(lambda: asked_all.is_set() or server.lost)
        assert asked_all.is_set()
        eventually(lambda: server.lost)
        with pytest.raises(watch.ServerLost, match="It has stopped answering"):
            server.check()
