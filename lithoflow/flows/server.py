"""The Prefect API that a run reports to: the user's own, or a server started for the occasion."""

import logging
import os
import re
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import IO, NamedTuple

from lithoflow.errors import ProjectError
from lithoflow.flows.prefect_private import BACKGROUND_LOGGER, Queues
from lithoflow.flows.watch import Watch, in_background
from lithoflow.storage.store import Store

# These only catch a hang. A first start on a busy machine can take minutes, and so can storing
# the task runs of a large field.
START_SECONDS = 600
STOP_SECONDS = 1800
ANSWER_SECONDS = 15
REQUEST_SECONDS = 20  # a request to a dead server must not hold the run for a minute
LOG_LINES = 8
USUAL_PORT = 4200
WAY_OUT = "use --direct to run without Prefect."


_early: ContextVar["_Child | None"] = ContextVar("early", default=None)


class Api(NamedTuple):
    """A Prefect server that answered at first."""

    url: str
    watch: Watch


def in_users_flow() -> bool:
    """Whether lithoflow is being called from a Prefect flow or task."""
    if "prefect.context" not in sys.modules:
        return False
    from prefect.context import get_run_context
    from prefect.exceptions import MissingContextError

    try:
        return get_run_context() is not None
    except MissingContextError:
        return False


def server_ahead(store: Store, direct: bool) -> AbstractContextManager[None]:
    """A first run is sure to need Prefect, so its server starts while the project is read."""
    if direct or in_users_flow() or store.record("store") is not None:
        return nullcontext()
    return starting_early()


@contextmanager
def starting_early() -> Iterator[None]:
    """Let a temporary server start now, in case ``prefect_api`` wants one within this context.

    Only Prefect can tell whether a profile names a server, and loading it takes a while. If one
    does, the child finds that out too, and ends without touching the database.
    """
    if _early.get() or os.environ.get("PREFECT_API_URL"):
        yield
        return
    with _child(None, "spare") as child:
        token = _early.set(child)
        try:
            yield
        finally:
            _early.reset(token)


@contextmanager
def prefect_api(
    say: Callable[[str], None], *, standing: bool = False, port: int | None = None
) -> Iterator[Api]:
    """Yield a working Prefect API, with Prefect's client pointed at it.

    Without a configured server it starts one, which is a full one if it is to be ``standing``.
    Import Prefect only inside this context: on import it sends analytics, unless told not to.
    The settings belong to the whole process, so two threads must not enter at once.
    """
    with ExitStack() as stack:
        stack.enter_context(_environment({"DO_NOT_TRACK": "1"}))
        child = None
        if url := _configured_url():
            stack.enter_context(_quiet_console())
            _check_answers(url)
        else:
            if standing:
                say("Starting a Prefect server on this machine")
                child = stack.enter_context(_child(port or _if_free(USUAL_PORT), "full"))
            else:
                say("Starting a temporary Prefect server (--direct runs without one)")
                child = _early.get() or stack.enter_context(_child(None, "record"))
            stack.enter_context(_quiet_console())  # loads Prefect's client while the server starts
            url = child.wait_until_ready()
            stack.enter_context(_client_pointed_at(url))
            stack.callback(_stop_aloud, child, say)
        watch = stack.enter_context(_watching(url))
        try:
            yield Api(url, watch)
        finally:
            if child and not watch.lost:
                say("Saving the run's record and stopping the Prefect server")
            _flush_client(watch)
            if child and watch.lost:
                child.kill()


@contextmanager
def local_server(port: int | None = None, full: bool = False) -> Iterator[str]:
    """Run a Prefect server on loopback, on Prefect's own database, and yield its API's address.

    It only records runs, unless ``full`` adds the UI, the scheduler and automations. It stores all
    that it has received before it stops. The settings of Prefect's client are left alone.
    """
    with _child(port, "full" if full else "record") as child:
        yield child.wait_until_ready()


class _Child:
    """A running ``server_process.py``, and the file that takes its output."""

    def __init__(self, port: int | None, mode: str, log: IO[bytes]) -> None:
        program = Path(__file__).with_name("server_process.py")
        self.log, self.killed = log, False
        # In a group of its own it is spared Ctrl-C, and can still record the interrupted run.
        self.process = subprocess.Popen(
            [sys.executable, "-P", str(program), str(port or 0), mode],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            bufsize=0,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def wait_until_ready(self) -> str:
        pipe = self.process.stdout
        assert pipe is not None
        lines: list[bytes] = []

        def read() -> None:
            with suppress(OSError, ValueError):  # closed after an interruption
                lines.append(pipe.readline())

        if not _finishes(in_background(read), START_SECONDS):
            self.process.kill()
            raise self._failure(f"did not start within {START_SECONDS} s")
        if not any(lines):
            raise self._failure("could not start")
        return lines[0].decode().strip()

    def stop(self) -> None:
        assert self.process.stdin is not None
        if self.process.stdin.closed:
            return
        with self.process:
            try:
                # Closing the pipe is not enough: a forked worker may hold a copy.
                with suppress(OSError):
                    self.process.stdin.write(b"\n")
                with suppress(subprocess.TimeoutExpired):
                    self.process.wait(STOP_SECONDS)
            finally:
                self.process.kill()  # if it hangs, or on a second Ctrl-C
                self.process.wait()

    def kill(self) -> None:
        self.killed = True
        self.process.kill()

    def _failure(self, what: str) -> ProjectError:
        self.log.seek(0)
        text = self.log.read().decode(errors="replace")
        # Indented lines are a traceback's frames, which would crowd out its causes.
        lines = [line for line in text.splitlines() if line and not line.startswith(" ")]
        tail = "".join(f"  {line}\n" for line in lines[-LOG_LINES:]) or "  (nothing)\n"
        return ProjectError(
            f"The Prefect server {what}. Its log ends:\n{tail}"
            f"If its database is at fault, set PREFECT_HOME to a new folder; or {WAY_OUT}"
        )


@contextmanager
def _child(port: int | None, mode: str) -> Iterator[_Child]:
    with tempfile.TemporaryFile() as log:
        child = _Child(port, mode, log)
        try:
            yield child
        finally:
            child.stop()


def _if_free(port: int) -> int | None:
    with suppress(OSError), socket.create_server(("127.0.0.1", port)):
        return port
    return None


def _stop_aloud(child: _Child, say: Callable[[str], None]) -> None:
    child.stop()
    if child.process.returncode and not child.killed:
        say("The Prefect server did not stop cleanly, so its record of this run may have gaps")


def _finishes(
    thread: threading.Thread, seconds: float, hopeless: Callable[[], bool] = lambda: False
) -> bool:
    """Wait for a thread, in short steps so that Ctrl-C is heard on Windows too."""
    deadline = time.monotonic() + seconds
    while thread.is_alive() and time.monotonic() < deadline and not hopeless():
        thread.join(0.1)
    return not thread.is_alive()


@contextmanager
def _environment(values: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ.get(name) for name in values}
    os.environ.update(values)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value


def _configured_url() -> str | None:
    loaded_before = "prefect.context" in sys.modules  # and so perhaps under another environment
    from prefect.context import refresh_global_settings_context
    from prefect.settings import get_current_settings

    if loaded_before:
        refresh_global_settings_context()
    return get_current_settings().api.url


def _check_answers(url: str) -> None:
    """Ask for something that needs the user's credentials, as the health check does not."""
    import httpx
    from prefect.client.orchestration import get_client
    from prefect.settings import temporary_settings

    try:
        with temporary_settings(
            {"client.max_retries": 0, "client.server_version_check_enabled": False}
        ):
            client = get_client(httpx_settings={"timeout": ANSWER_SECONDS}, sync_client=True)
            with client:
                client.request("POST", "/flows/filter", json={"limit": 1}).json()
    # The errors' own texts can repeat the address with its password.
    except httpx.HTTPStatusError as error:
        status = error.response.status_code
        problem = f"answers with HTTP status {status}"
        if status in (401, 403):
            problem += ", so it needs a valid PREFECT_API_AUTH_STRING or PREFECT_API_KEY"
    except (httpx.HTTPError, httpx.InvalidURL, ValueError) as error:
        problem = f"does not answer ({type(error).__name__})"
    else:
        return
    raise ProjectError(
        f"The Prefect server at {without_credentials(url)} {problem}. Start it, correct "
        f"PREFECT_API_URL in the environment or your Prefect profile, or {WAY_OUT}"
    )


def without_credentials(url: str) -> str:
    """An address that is fit to show."""
    return re.sub(r"^(\w+://)?.*@", r"\1", url).partition("?")[0]


@contextmanager
def _client_pointed_at(url: str) -> Iterator[None]:
    """Point this context, every other thread and any new process at a server on loopback."""
    from prefect.context import refresh_global_settings_context
    from prefect.settings import get_current_settings, temporary_settings

    unproxied = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
    if unproxied != "*":
        unproxied = f"{unproxied},127.0.0.1" if unproxied else "127.0.0.1"
    values = {
        "PREFECT_API_URL": url,
        "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
        "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
        "PREFECT_CLIENT_SERVER_VERSION_CHECK_ENABLED": "false",  # it is this same installation
        "no_proxy": unproxied,
    }
    with ExitStack() as stack:
        stack.callback(refresh_global_settings_context)
        stack.enter_context(_environment(values))
        refresh_global_settings_context()
        if get_current_settings().api.url != url:  # the caller has temporary settings
            stack.enter_context(temporary_settings({"api.url": url}))
        yield


@contextmanager
def _quiet_console() -> Iterator[None]:
    """Mute Prefect's console handlers unless the user chose a level. The API still gets logs."""
    import prefect.main  # noqa: F401 (installs the handlers)
    from prefect.logging.handlers import PrefectConsoleHandler
    from prefect.settings import get_current_settings

    def mute(_: logging.LogRecord) -> bool:
        return False

    with ExitStack() as stack:
        if "level" not in get_current_settings().logging.model_fields_set:
            console = [h for h in logging.root.handlers if isinstance(h, PrefectConsoleHandler)]
            for handler in [*console, *logging.getLogger(BACKGROUND_LOGGER).handlers]:
                handler.addFilter(mute)
                stack.callback(handler.removeFilter, mute)
            # Or each batch of logs that a lost server does not take is reported by itself.
            stack.callback(setattr, logging, "raiseExceptions", logging.raiseExceptions)
            logging.raiseExceptions = False
        yield


@contextmanager
def _watching(url: str) -> Iterator[Watch]:
    """Once the server is lost, every call to it in this context fails at once."""
    from prefect.context import SyncClientContext

    def ask() -> None:
        context.client.request("GET", "/health")

    watch = Watch(f"The Prefect server at {without_credentials(url)}")
    context = SyncClientContext(
        {"timeout": REQUEST_SECONDS, "event_hooks": {"request": [watch.check]}}
    )
    with context, watch.asking(ask):
        yield watch


def _flush_client(watch: Watch) -> None:
    """Send the queued events and logs, for as long as the server answers."""
    queues = Queues()
    # In a thread with an event loop, as in a notebook, this would return without waiting.
    flush = in_background(queues.flush)
    if not _finishes(flush, STOP_SECONDS, hopeless=lambda: watch.lost):
        queues.discard()
        _finishes(flush, ANSWER_SECONDS)  # the senders complain as they end, which is still muted
