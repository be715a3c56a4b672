"""Formation evaluation from well logs, cores, borehole gravity and laboratory velocities.

The names in ``__all__`` are the whole public interface. They load on first use, so that the
command line starts quickly.
"""

import importlib
from typing import TYPE_CHECKING, Any

from lithoflow.errors import InputError

if TYPE_CHECKING:
    from lithoflow import science
    from lithoflow.engine.decorator import stage
    from lithoflow.flows.api import plan, run
    from lithoflow.results.dataframes import read_logs, read_results

__version__ = "0.4.0"

__all__ = ["InputError", "plan", "read_logs", "read_results", "run", "science", "stage"]

_MODULES = {
    "stage": "lithoflow.engine.decorator",
    "plan": "lithoflow.flows.api",
    "run": "lithoflow.flows.api",
    "read_logs": "lithoflow.results.dataframes",
    "read_results": "lithoflow.results.dataframes",
}


def __getattr__(name: str) -> Any:
    if name == "science":
        return importlib.import_module("lithoflow.science")
    if name in _MODULES:
        return getattr(importlib.import_module(_MODULES[name]), name)
    raise AttributeError(f"module 'lithoflow' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
