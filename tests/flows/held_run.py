"""A program that runs the command line, with its clocks sped up and its workers held at a gate.

A worker that opens a log says so with the file ``held``, and then waits for the file ``go``. Both
are in the current folder. If a log has a twin that ends in ``.poison``, its worker dies instead.
With one that ends in ``.outage``, reading it times out once.
"""

import errno
import os
import signal
import sys
import time
from pathlib import Path

from lithoflow.cli import main
from lithoflow.flows import watch
from lithoflow.storage import folder

PARENT = os.getpid()


def gate(event, arguments):
    if event == "open" and str(arguments[0]).endswith(".las") and os.getpid() != PARENT:
        if Path(f"{arguments[0]}.poison").exists():
            os.kill(os.getpid(), signal.SIGKILL)
        if (outage := Path(f"{arguments[0]}.outage")).exists():
            outage.unlink()
            raise OSError(errno.ETIMEDOUT, "Timed out")
        Path("held").touch()
        while not Path("go").exists():
            time.sleep(0.05)


def quicken_heartbeats(event, arguments):
    """Importing the module now would load Prefect, after which workers are no longer forked."""
    module = sys.modules.get("lithoflow.flows.notifications")
    if event == "socket.connect" and module:
        module.HEARTBEAT_SECONDS = 1


if __name__ == "__main__":
    watch.SILENT_SECONDS = float(os.environ.get("SILENT_SECONDS", watch.SILENT_SECONDS))
    folder.RETRY_SECONDS = ()
    sys.addaudithook(gate)
    sys.addaudithook(quicken_heartbeats)
    main(sys.argv[1:])
