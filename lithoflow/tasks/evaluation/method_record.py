"""What every record of a method holds. Each stage's ``methods.py`` adds the function."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from lithoflow.parameters.sections import Conflict, Section
from lithoflow.storage.columns import Column


@dataclass(frozen=True, kw_only=True)
class Method:
    """What a method reads and writes, besides what its stage does for every method."""

    keys: tuple[str, ...] = ()
    """The keys that affect its result."""
    required: tuple[str, ...] = ()
    """Those of its keys that the user must set."""
    needs: tuple[str, ...] = ()
    """The curves that it cannot do without."""
    optional: tuple[str, ...] = ()
    """The curves that it reads if they are there."""
    outputs: Mapping[str, Column] = field(default_factory=dict)
    """The curves of its own that it writes."""
    is_nmr: bool = False
    """Whether it rests on NMR, so that choosing it turns on the section nmr."""


def outputs_of(methods: Iterable[Method]) -> dict[str, Column]:
    """The curves of their own that these methods write."""
    return {name: column for method in methods for name, column in method.outputs.items()}


def sections_of(methods: Iterable[Method]) -> list[str]:
    """The sections that these methods turn on."""
    return ["nmr"] if any(method.is_nmr for method in methods) else []


def check_required(settings: Section, name: str, method: Method) -> None:
    """Refuse settings that lack a key which the method requires."""
    for key in method.required:
        if getattr(settings, key) is None:
            raise Conflict(f"the method {name} needs the key '{key}'.", "method")
