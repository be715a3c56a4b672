"""Noticing that a project file, its inputs or its results were changed by someone else."""

import time
from pathlib import Path

from lithoflow.errors import InputError
from lithoflow.project.jobs import PreparedProject, prepare
from lithoflow.storage.disk import Stamp
from lithoflow.storage.watched import Seen, is_as_seen

_REST = 20
"""Times as long as a look at the inputs took, before the next. They may be many, or at a URL."""


class Watch:
    """Reads a project, and can then tell whether reading it again would give something else."""

    def __init__(self, file: Path) -> None:
        self.file = file
        self._data: bytes | None = None
        self._seen: tuple[PreparedProject, Seen, Stamp | None] | None = None
        self._next_look = 0.0

    def content(self) -> bytes | None:
        """The project file as it is now; None if it cannot be read."""
        try:
            return self.file.read_bytes()
        except OSError:
            return None

    def read(self) -> tuple[bytes, PreparedProject]:
        """The project file's content, and the project of that very content. Raises InputError."""
        self._seen = None
        while True:
            self._data = self.content()
            prepared = prepare(self.file)
            if self._data is not None and self._data == self.content():
                break
        seen = prepared.watched.seen
        inputs = Seen(stamps=dict(seen["stamps"]), listings=dict(seen["listings"]))
        self._seen = prepared, inputs, _last_run(prepared)
        return self._data, prepared

    def look_again(self) -> None:
        """Have the next ``has_changed`` look at everything, whatever that costs."""
        self._next_look = 0.0

    def has_changed(self) -> bool:
        """The project file is read each time, and the rest as often as that is cheap."""
        if self.content() != self._data:
            return True
        if (start := time.monotonic()) < self._next_look:
            return False
        has_changed = self._rest_has_changed()
        self._next_look = start + _REST * (time.monotonic() - start)
        return has_changed

    def _rest_has_changed(self) -> bool:
        if self._seen:
            prepared, inputs, last_run = self._seen
            return last_run != _last_run(prepared) or not is_as_seen(
                prepared.context.folder, inputs
            )
        try:  # it was refused, perhaps for a file that it names
            prepare(self.file)
        except InputError:
            return False
        return True


def _last_run(prepared: PreparedProject) -> Stamp | None:
    try:
        return prepared.context.store.folder.stamp("results.json")
    except OSError:
        return None
