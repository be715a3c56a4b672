"""The command ``workbench``."""

import threading
from pathlib import Path
from typing import Annotated

import typer

from lithoflow.cli import options
from lithoflow.cli.terminal import remark, say
from lithoflow.errors import counted

Port = Annotated[
    int,
    typer.Option(
        "--port", metavar="N", min=0, max=65535, show_default=False, help="Default: a free one."
    ),
]
NoOpen = Annotated[bool, typer.Option("--no-open", help="Only print the address.")]


def workbench(
    project: options.Project = Path("."), port: Port = 0, no_open: NoOpen = False
) -> None:
    """Choose parameters by eye in the browser, see the pay change, and save them."""
    import webbrowser

    from lithoflow.workbench.server import Server
    from lithoflow.workbench.session import Workbench

    bench = Workbench(project)
    server = Server(bench, port, remark)
    say(f"Workbench: {server.address}")
    remark("Whoever has this address on this machine can change the project. Ctrl-C ends it.")
    if not no_open:  # some browsers return only when they are closed
        threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
    server.serve_until_interrupted()
    if bench.pending:
        remark(f"Ended without saving {counted(len(bench.pending), 'change')}:")
        for change in bench.pending:
            remark(f"  {change}")
