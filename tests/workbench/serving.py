"""A workbench that is served from a thread of the tests."""

import threading
from contextlib import contextmanager

import httpx

from lithoflow.workbench.server import Server
from lithoflow.workbench.session import Workbench


@contextmanager
def served(project):
    """Yields its address."""
    server = Server(Workbench(project.folder))
    thread = threading.Thread(target=server.serve_until_interrupted)
    thread.start()
    try:
        yield httpx.URL(server.address)
    finally:
        server.should_exit = True
        thread.join()
