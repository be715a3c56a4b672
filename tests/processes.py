"""Programs that tests start, and waiting for what they do."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PATIENCE_SECONDS = 400  # only catches a hang

posix_only = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs forked workers")


@contextmanager
def started(module, *arguments, env=None, cwd=ROOT, **streams):
    """``python -m module`` in a process group of its own, which is killed at the end."""
    with subprocess.Popen(
        [sys.executable, "-m", module, *map(str, arguments)],
        env=os.environ | {"PYTHONPATH": str(ROOT)} | (env or {}),
        cwd=cwd,
        text=True,
        start_new_session=True,
        # A test run in the background would pass on its deafness to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **streams,
    ) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def eventually(look):
    """The first true value that ``look`` returns."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := look()):
        assert time.monotonic() < deadline, "what the test waits for never came"
        time.sleep(0.1)
    return found
