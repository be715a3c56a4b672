import os
import shutil
import socket
import sys
import tempfile
import threading
import uuid
import warnings
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).parent.parent
QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]

settings.register_profile(
    "lithoflow",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("lithoflow")


def pytest_configure(config):
    """Hide the user's Prefect settings now, because collecting a test may import Prefect."""
    home = tempfile.mkdtemp(prefix="lithoflow-prefect-")
    patch = pytest.MonkeyPatch()
    config.add_cleanup(lambda: shutil.rmtree(home, ignore_errors=True))
    config.add_cleanup(patch.undo)
    for name in [name for name in os.environ if name.upper().startswith("PREFECT_")]:
        patch.delenv(name)
    patch.setenv("PREFECT_HOME", home)
    patch.setenv("DO_NOT_TRACK", "1")
    patch.setenv("PREFECT_SERVER_ANALYTICS_ENABLED", "false")
    # A flow called without a server fails, where Prefect would slowly start one of its own.
    patch.setenv("PREFECT_SERVER_EPHEMERAL_ENABLED", "false")
    # No test may use the user's own cloud account, or ask a metadata service for one.
    for name in [name for name in os.environ if name.startswith(("AWS_", "FSSPEC_", "DASK_"))]:
        patch.delenv(name)
    patch.delenv("LITHOFLOW_WEBHOOK", raising=False)
    for name, value in {
        "AWS_ACCESS_KEY_ID": "dummy-key-id",
        "AWS_SECRET_ACCESS_KEY": "dummy-secret-key",
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_CONFIG_FILE": os.devnull,
        "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
        "FSSPEC_CONFIG_DIR": home,
    }.items():
        patch.setenv(name, value)


@pytest.hookimpl(tryfirst=True)  # before xdist reads the groups
def pytest_collection_modifyitems(items):
    for item in items:
        if "prefect_server" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("prefect"))
        if not {"prefect_server", "s3", "browser"}.isdisjoint(item.fixturenames):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def data():
    """The folder of third-party test data."""
    folder = Path(os.environ.get("LITHOFLOW_DATA", ROOT.parent / "shared" / "data")).resolve()
    if not folder.is_dir():
        pytest.skip(f"no test data in {folder}; set LITHOFLOW_DATA")
    return folder


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is missing; on Debian: apt-get install chromium")
    from playwright.sync_api import sync_playwright

    with (
        sync_playwright() as playwright,
        closing(playwright.chromium.launch(executable_path=chromium, args=QUIET)) as it,
    ):
        yield it


@pytest.fixture(scope="session")
def prefect_server():
    """The API address of one full Prefect server. Tests that use it get it as PREFECT_API_URL."""
    from lithoflow.flows.server import local_server

    with ExitStack() as stack:
        with pytest.MonkeyPatch.context() as patch:  # its services need not keep tests waiting
            patch.setenv("PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS", "2")
            patch.setenv("PREFECT_SERVER_SERVICES_LATE_RUNS_LOOP_SECONDS", "1")
            patch.setenv("PREFECT_SERVER_EVENTS_PROACTIVE_GRANULARITY", "PT1S")
            url = stack.enter_context(local_server(full=True))
        yield url


@pytest.fixture(scope="session")
def s3():
    """A client of an S3-compatible server on loopback, to which s3:// URLs then lead."""
    import boto3
    import uvicorn
    from moto.server import create_backend_app

    # Moto's own server takes a new connection, and looks for the service, at every request.
    config = uvicorn.Config(
        create_backend_app("s3"), interface="wsgi", log_config=None, timeout_keep_alive=3600
    )
    with warnings.catch_warnings(action="ignore"):  # uvicorn recommends another WSGI adapter
        config.load()
    server = uvicorn.Server(config)
    with socket.create_server(("127.0.0.1", 0)) as listener, pytest.MonkeyPatch.context() as patch:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        thread = threading.Thread(target=server.run, args=[[listener]], daemon=True)
        thread.start()
        patch.setenv("AWS_ENDPOINT_URL", f"http://127.0.0.1:{listener.getsockname()[1]}")
        patch.setenv("no_proxy", "127.0.0.1")
        yield boto3.client("s3")
        server.should_exit = server.force_exit = True
        thread.join()


@pytest.fixture
def bucket(s3):
    """The URL of an empty bucket."""
    s3.create_bucket(Bucket=(name := f"field-{uuid.uuid4().hex}"))
    return f"s3://{name}"


@pytest.fixture(autouse=True)
def _prefect_settings(request):
    """Show the shared server only to the tests that ask for it."""
    with pytest.MonkeyPatch.context() as patch:
        if "prefect_server" in request.fixturenames:
            patch.setenv("PREFECT_API_URL", request.getfixturevalue("prefect_server"))
        # Prefect reads the environment once, so it may still hold an earlier test's address.
        context = sys.modules.get("prefect.context")
        if context and _loaded_api_url(context) != os.environ.get("PREFECT_API_URL"):
            context.refresh_global_settings_context()
        yield


def _loaded_api_url(context):
    return context.get_settings_context().settings.api.url
