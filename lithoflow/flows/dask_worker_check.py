"""What a Dask worker checks of itself before a run. It loads before Prefect does."""

import os
import socket
from urllib.parse import urlsplit

from lithoflow.engine.code_digest import package_digest
from lithoflow.storage.folder import Folder

_CONNECT_SECONDS = 15


def worker_problem(package: str, store: str, api: str) -> str | None:
    """Why this process cannot take wells of a run; None if it can."""
    os.environ.setdefault("DO_NOT_TRACK", "1")
    if package != package_digest():
        return "has another version of lithoflow. Install this one there, and restart the worker."
    try:
        Folder(store).read("store.json")
    except OSError as error:
        return f"cannot read {store}: {error.strerror}. Every machine needs the same paths."
    url = urlsplit(api)
    if url.hostname in ("127.0.0.1", "localhost", "::1"):
        try:
            socket.create_connection((url.hostname, url.port or 80), _CONNECT_SECONDS).close()
        except OSError:
            return "cannot reach a Prefect server on loopback. Set PREFECT_API_URL to a shared one."
    return None
