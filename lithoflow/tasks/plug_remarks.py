"""Notes about laboratory plugs."""

from typing import Any

from lithoflow.engine.workspace import Field
from lithoflow.errors import Code, Level, Note, listed

_LISTED = 6


class Remarks:
    """Notes about plugs, gathered so that each is said once with the plugs that it concerns."""

    def __init__(self) -> None:
        self._plugs: dict[Note, dict[str, None]] = {}

    def add(self, level: Level, text: str, plug: str, code: Code | None = None) -> None:
        """Remember that ``text`` holds for a plug."""
        self._plugs.setdefault(Note(level, text, code), {})[plug] = None

    def tell(self, field: Field[Any]) -> None:
        """Pass them all on to the user."""
        for note, plugs in self._plugs.items():
            field.note(note.level, f"{listed(list(plugs), _LISTED)}: {note.text}", note.code)
