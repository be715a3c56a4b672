"""The program that runs a Prefect server for ``lithoflow.flows.server``, as its child.

It prints the address of its API once that answers, and everything else on standard error. It stops
when its standard input yields a byte or closes, so it ends even if its parent is killed.

Its arguments are a port and a mode: ``full``, ``record``, or ``spare``, which is as ``record`` but
ends at once if the user's settings name a server.
"""

import asyncio
import contextlib
import gc
import os
import socket
import sys
import threading
import traceback
from typing import TYPE_CHECKING

from lithoflow.flows.prefect_private import server_app

if TYPE_CHECKING:
    import uvicorn

ALWAYS = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    # These two services write when a batch is full, once a second, and one last batch as they stop.
    # With a batch that never fills, no backlog waits behind a write, and the last holds the rest.
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "1000000",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "1",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_BATCH_SIZE": "1000000",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_FLUSH_INTERVAL": "1",
    # Servers may share one SQLite file, and a write that gives up loses task runs.
    "PREFECT_SERVER_DATABASE_TIMEOUT": "120",
}

# Prefect's "ephemeral" mode leaves out the UI and the scheduler, but would still fire automations.
RECORD_ONLY = {
    "PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED": "false",
    "PREFECT_SERVER_EVENTS_STREAM_OUT_ENABLED": "false",
    # Task runs are recorded without this copy of the raw events, which costs more than the run.
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_ENABLED": "false",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    # Otherwise the skipped registration is remembered as done, and no later server does it.
    "PREFECT_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
    # A queue shared with a standing server would hand this one its work.
    "PREFECT_SERVER_DOCKET_URL": "memory://",
    "PREFECT_SERVER_EVENTS_MESSAGING_BROKER": "prefect.server.utilities.messaging.memory",
    "PREFECT_SERVER_EVENTS_MESSAGING_CACHE": "prefect.server.utilities.messaging.memory",
}


class Lifeline:
    """Watches standard input for the parent's request to stop, or its death."""

    def __init__(self) -> None:
        self.server: uvicorn.Server | None = None
        # On Windows, loading a DLL hangs while a thread is reading descriptor 0.
        self._pipe = os.dup(0)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        threading.Thread(target=self._watch, daemon=True).start()

    def _watch(self) -> None:
        with contextlib.suppress(OSError):
            os.read(self._pipe, 1)
        if self.server is None:
            os._exit(0)  # the database has not been touched
        self.server.should_exit = True


def listen(port: int) -> socket.socket:
    """Take a loopback port, any free one if ``port`` is 0."""
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        print(f"Port {port} cannot be used: {error.strerror}", file=sys.stderr, flush=True)
        os._exit(1)
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def configure(port: int, mode: str) -> str:
    """Put the server's settings in force, and return the address of its API."""
    os.environ.update(ALWAYS if mode == "full" else ALWAYS | RECORD_ONLY)
    from prefect.context import refresh_global_settings_context
    from prefect.settings import get_current_settings

    settings = get_current_settings()
    if mode == "spare" and settings.api.url:
        os._exit(0)
    settings.home.mkdir(parents=True, exist_ok=True)
    url = f"http://127.0.0.1:{port}{settings.server.api.base_path or '/api'}"
    os.environ.update(PREFECT_API_URL=url, PREFECT_SERVER_UI_API_URL=url)
    if not settings.server.ui.static_directory:
        # The default is inside the installed package, which may be read-only.
        os.environ["PREFECT_SERVER_UI_STATIC_DIRECTORY"] = str(settings.home / "lithoflow-ui")
    refresh_global_settings_context()
    return url


async def serve(listener: socket.socket, url: str, full: bool, lifeline: Lifeline) -> None:
    """Serve until told to stop. Only one server at a time creates or migrates the database."""
    import uvicorn
    from filelock import FileLock
    from prefect.settings import get_current_settings

    app = server_app(full)
    config = uvicorn.Config(app, log_level="warning", lifespan="on", timeout_graceful_shutdown=30)
    server = uvicorn.Server(config)
    with FileLock(get_current_settings().home / "lithoflow-server.lock"):
        lifeline.server = server
        serving = asyncio.create_task(server.serve([listener]))
        while not (server.started or serving.done()):
            await asyncio.sleep(0.02)
    gc.freeze()
    gc.enable()
    if server.started:
        with contextlib.suppress(OSError):  # the parent may have died meanwhile
            print(url, file=sys.__stdout__, flush=True)
    await serving


def main(port: int, mode: str) -> None:
    sys.stdout = sys.stderr
    gc.disable()  # starting builds many objects, and nearly all of them stay
    lifeline = Lifeline()
    listener = listen(port)
    url = configure(listener.getsockname()[1], mode)
    status = 0
    try:
        asyncio.run(serve(listener, url, mode == "full", lifeline))
    except SystemExit:  # uvicorn has logged why it could not start
        status = 1
    except Exception:
        traceback.print_exc()
        status = 1
    sys.stderr.flush()
    os._exit(status)  # the database driver's idle threads would keep the process alive


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2])
