"""A user's Python modules, run from the very source that is in the cache key.

The source travels with a job, so a worker needs no copy of the files. Its modules are kept apart
from Python's own: each run loads them anew, and no project sees another's.
"""

import builtins
import importlib
import sys
import threading
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from importlib.util import resolve_name
from types import ModuleType
from typing import Any, NamedTuple

from lithoflow.errors import InputError
from lithoflow.storage.digests import digest, digest_of

_PREFIX = "_lithoflow_user_"
_loading = threading.RLock()


class Module(NamedTuple):
    """The source of one module."""

    path: str
    label: str
    """What messages call its file."""
    source: bytes

    @property
    def is_package(self) -> bool:
        """Whether it is a folder's ``__init__.py``."""
        return self.path.endswith("__init__.py")


@dataclass(frozen=True, eq=False)
class UserCode:
    """A module, and its neighbours that it imports, directly or not."""

    main: str
    modules: Mapping[str, Module]
    _loaded: dict[str, ModuleType] = field(default_factory=dict)

    def __reduce__(self) -> Any:
        return UserCode, (self.main, self.modules)

    @cached_property
    def digest(self) -> str:
        """Stands for all the files, as they are written."""
        return digest_of({name: [m.path, digest(m.source)] for name, m in self.modules.items()})

    def load(self, name: str = "") -> ModuleType:
        """One of the modules, by default the main one. It is run the first time only."""
        name = name or self.main
        parent, _, child = name.rpartition(".")
        with _loading:
            package = self.load(parent) if parent else None
            if name in self._loaded:
                return self._loaded[name]
            file, module = self.modules[name], ModuleType(private := _PREFIX + name)
            module.__file__ = file.path
            module.__package__ = private if file.is_package else private.rpartition(".")[0]
            vars(module)["__builtins__"] = {**vars(builtins), "__import__": self._import}
            # Dataclasses look for their module there while they are being made.
            sys.modules[private] = self._loaded[name] = module
            try:
                exec(compile(file.source, file.path, "exec"), vars(module))  # noqa: S102
            except BaseException:
                del self._loaded[name]
                raise
            finally:
                del sys.modules[private]
            if package:
                setattr(package, child, module)
            return module

    @contextmanager
    def blamed(self, kind: type[InputError], file: str, line: int | None = None) -> Iterator[None]:
        """Raise whatever goes wrong as ``kind``, at the last line of this code that was reached."""
        try:
            yield
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # also SystemExit, which would end the run
            labels = {module.path: module.label for module in self.modules.values()}
            for frame, number in traceback.walk_tb(error.__traceback__):
                if frame.f_code.co_filename in labels:
                    file, line = labels[frame.f_code.co_filename], number
            text = " ".join(str(error).split())
            if isinstance(error, SyntaxError) and error.filename in labels:
                file, line, text = labels[error.filename], error.lineno, error.msg
            raise kind(f"{type(error).__name__}: {text}".removesuffix(": "), file, line) from None

    def _import(
        self,
        name: str,
        scope: Any = None,
        _locals: Any = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> ModuleType:
        """What an ``import`` statement does within this code."""
        if level:
            name = resolve_name("." * level + name, scope["__package__"]).removeprefix(_PREFIX)
        if name not in self.modules:
            return builtins.__import__(name, fromlist=fromlist or ())
        module = self.load(name)
        for member in fromlist or ():
            if f"{name}.{member}" in self.modules:
                self.load(f"{name}.{member}")
            elif self.modules[name].is_package and not hasattr(module, member):
                with suppress(ImportError):  # a compiled module of an installed package
                    setattr(module, member, importlib.import_module(f"{name}.{member}"))
        return module if fromlist else self.load(name.partition(".")[0])
