"""The command ``pin``."""

from pathlib import Path

import typer

from lithoflow.cli import options
from lithoflow.cli.terminal import progress_bar, remark, say
from lithoflow.errors import counted, listed


def pin(project: options.Project = Path(".")) -> None:
    """Write the current estimates to a table of parameters, so that they no longer move."""
    from lithoflow.cli.outcome import nearby
    from lithoflow.flows.api import Observer
    from lithoflow.flows.pinning import pin as pin_estimates

    with progress_bar("Wells") as progress:
        done = pin_estimates(project, Observer(remark, progress))
    pins = done.pins
    if done.table:
        what = f"{counted(pins.count, 'estimate')} of {counted(len(pins.wells), 'well')}"
        say(f"Pinned {what} in {nearby(str(done.table))}, which the project now reads.")
        if not done.moved:
            say("Net, pay, column and the zones' means are the same as before.")
        say("A pinned value counts as known, so it adds nothing to the low and high case.")
        if doubted := sum(map(len, pins.doubts.values())):
            text = f"{doubted:,} of them were doubtful, and runs will no longer say so."
            say(f"{text} The column NOTE has the doubts.", "warning")
    else:
        say("There is nothing to pin.")
    for column, wells in pins.left.items():
        say(f"{column} is still auto in some of {listed(list(dict.fromkeys(wells)))}.")
    if done.fits:
        say(f"Still fitted across the field, and moved by a new well: {', '.join(done.fits)}.")
    if done.moved:
        say(f"Pinning changed the figures of {listed(done.moved, 8)}.", "warning")
        say("`lithoflow diff` shows how. To undo it, take the table out of parameter_tables.")
        raise typer.Exit(1)
