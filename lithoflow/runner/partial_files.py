"""Telling a file that is still being copied in from one that is complete."""

import time
from collections.abc import Iterator

from lithoflow.engine.status import StageReport
from lithoflow.errors import Code, Note, located
from lithoflow.project.input_files import STILL_ARRIVING, InputFile
from lithoflow.runner.walk import Done, Walk

WATCH_SECONDS = 3.0
"""How long a file that looks cut short must have been at rest, when someone is there to read
the warning."""
STALLED_SECONDS = 3600.0
"""The same in an unattended run. A copy can stall for long, but a wrong header stays for ever."""


def unfinished_copies(walk: Walk) -> Iterator[StageReport]:
    """A failure for each stage that read a file which has not finished arriving."""
    for stage, done in walk.done.items():
        for file in (walk.job.files[file.file] for file in done.step.files):
            if isinstance(file, InputFile) and (cause := _doubt(walk, done, file)):
                yield StageReport(walk.job.name, stage, "failed", located(cause, file.label))
                break


def _doubt(walk: Walk, done: Done, file: InputFile) -> str | None:
    if any(Note(*note).code == Code.CUT_SHORT for note in done.manifest["notes"]):
        if walk.context.unattended and file.age() < STALLED_SECONDS:
            return (
                "this file looks cut short and changed within the hour, so it may still be being "
                "copied. Later runs will try again; `lithoflow run` takes it as it is."
            )
        time.sleep(max(WATCH_SECONDS - file.age(), 0))
    return None if file.is_unchanged(walk.context.folder) else STILL_ARRIVING
