"""Pure functions on arrays, one method family a module.

Nothing here reads a file or clips a result, and a missing value (NaN) stays missing.
Parameters are keyword-only, and each is one number or an array with a value for each depth.
Only the names in a module's ``__all__`` are public. Sources are listed in docs/references.md.
"""

import importlib
import importlib.util
import pkgutil
from types import ModuleType


def __dir__() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(__path__)]


def __getattr__(name: str) -> ModuleType:
    # Modules load on first use, so that importing one does not pay for all the others.
    if not (name.isidentifier() and importlib.util.find_spec(f"{__name__}.{name}")):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return importlib.import_module(f"{__name__}.{name}")
