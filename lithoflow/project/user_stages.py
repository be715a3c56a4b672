"""Reading the code that ``stages`` names, and making a stage of each marked function."""

import ast
import importlib
import inspect
import os
import re
import sys
from collections.abc import Iterator, Set
from contextlib import suppress
from importlib.util import find_spec
from typing import Any

import numpy as np

from lithoflow.engine.added_stages import AddedSection, FunctionStage, Key, Kind
from lithoflow.engine.decorator import MARK
from lithoflow.engine.user_code import Module, UserCode
from lithoflow.engine.user_digest import imported_by
from lithoflow.errors import ProjectError
from lithoflow.parameters.document import Block
from lithoflow.parameters.files import expand
from lithoflow.parameters.sections import as_list
from lithoflow.storage.columns import Column
from lithoflow.storage.folder import is_url
from lithoflow.storage.watched import Watched

ENTRY_POINTS = "lithoflow.stages"
_LOADS_CODE = re.compile(rb"\b(import_module|__import__|exec_module|run_path|run_module)\(")


def user_stages(
    document: Block, file: str, folder: Watched, unknown: Set[str]
) -> list[FunctionStage]:
    """The stages that a project names, and the installed ones among its ``unknown`` sections."""
    found: dict[tuple[str, int, str], FunctionStage] = {}  # one file may import another's
    line = document.lines.get("stages")
    for entry in as_list(document.get("stages") or []):
        try:
            code = _named(entry, folder)
        except (ValueError, OSError) as error:
            cause = (
                f"cannot read {entry}: {error.strerror}." if isinstance(error, OSError) else error
            )
            raise ProjectError(f"stages: {cause}", file, line) from None
        if not (stages := _stages(code)):
            cause = f"stages: {entry} has no function with @lithoflow.stage(outputs=...)."
            raise ProjectError(cause, file, line)
        found = {(stage.file, stage.line, stage.name): stage for stage in stages} | found
    unknown = unknown - {stage.name for stage in found.values()} - {"lithologies"}
    return [*found.values(), *(_registered(unknown, folder, file) if unknown else ())]


def _registered(names: Set[str], folder: Watched, file: str) -> Iterator[FunctionStage]:
    """Installing a package must change no project, so its stages run only where they are named."""
    from importlib.metadata import entry_points

    points = entry_points(group=ENTRY_POINTS)
    own = [point for point in points if point.name in names]
    for module in sorted({point.module for point in (own if len(own) >= len(names) else points)}):
        try:
            code = _installed(module, folder)
        except (ValueError, OSError) as error:
            raise ProjectError(f"an entry point of {ENTRY_POINTS}: {error}", file) from None
        for stage in _stages(code):
            if stage.name in names:
                stage.default = False
                yield stage


def _named(entry: Any, folder: Watched) -> UserCode:
    if isinstance(entry, str) and entry.endswith(".py") and not is_url(path := expand(entry)):
        root, name = os.path.split(os.path.abspath(folder.path(path)))
        main = _module(os.path.join(root, name), folder)
        return _with_imports(name.removesuffix(".py").replace(".", "_"), main, root, folder)
    if isinstance(entry, str) and all(part.isidentifier() for part in entry.split(".")):
        return _installed(entry, folder)
    raise ValueError("give a .py file on this machine, an installed module, or a list of them.")


def _installed(name: str, folder: Watched) -> UserCode:
    package = name.partition(".")[0]
    importlib.invalidate_caches()
    spec = find_spec(package)
    places = (spec.submodule_search_locations or [spec.origin or ""]) if spec else []
    for root in (os.path.dirname(place) for place in places if place):
        if path := _source_file(root, name, folder):
            folder.doubts.add(name)  # no stamp would show that another copy is now installed
            return _with_imports(name, _module(path, folder), root, folder, only=package)
    raise ValueError(f"no Python module '{name}' is installed. A file's name ends in .py.")


def _with_imports(name: str, main: Module, root: str, folder: Watched, only: str = "") -> UserCode:
    """A module, with all those under ``root`` that it imports; or ``only`` those of one package."""
    modules, waiting = {name: main}, [name]
    while waiting:
        module = modules[importer := waiting.pop()]
        try:
            names = [importer, *imported_by(importer, module)]
        except (SyntaxError, ValueError, ImportError):
            names = [importer]  # running it will say what is wrong, and where
        for parts in (dotted.split(".") for dotted in names):
            if parts[0] == "lithoflow" or (only and parts[0] != only):
                continue
            steps = [".".join(parts[: length + 1]) for length in range(len(parts))]
            paths = [_source_file(root, step, folder) for step in steps]
            while paths and not paths[-1]:
                paths.pop()
            for step, path in zip(steps, paths, strict=False):
                if step not in modules:
                    bare = Module(os.path.join(root, *step.split("."), "__init__.py"), step, b"")
                    modules[step] = _module(path, folder) if path else bare
                    waiting.append(step)
    return UserCode(name, modules)


def _source_file(root: str, name: str, folder: Watched) -> str | None:
    stem = os.path.join(root, *name.split("."))
    for path in (os.path.join(stem, "__init__.py"), f"{stem}.py"):
        if os.path.isfile(path):
            return path
        folder.seen["stamps"].setdefault(path, None)  # a new file there would be imported
    return None


def _module(path: str, folder: Watched) -> Module:
    folder.stamp(path)
    return Module(path, path.removeprefix(folder.root + os.sep), folder.read(path))


def _stages(code: UserCode) -> list[FunctionStage]:
    main = code.modules[code.main]
    with code.blamed(ProjectError, main.label):
        members = vars(code.load())
    marked = {
        id(value): (member, value)
        for member, value in reversed(members.items())
        if isinstance(inspect.getattr_static(value, MARK, None), dict)
    }
    seen: dict[str, int] = {}
    for node in ast.parse(main.source).body:
        if isinstance(node, ast.FunctionDef):
            if node.name in seen:
                cause = f"line {seen[node.name]} already has a stage called {node.name}."
                raise ProjectError(f"{cause} Choose another name.", main.label, node.lineno)
            if any(re.match(r"(\w+\.)?stage\(", ast.unparse(d)) for d in node.decorator_list):
                seen[node.name] = node.lineno
    return [_stage(code, *pair) for pair in reversed(marked.values())]


def _stage(code: UserCode, member: str, function: Any) -> FunctionStage:
    labels = {module.path: module.label for module in code.modules.values()}
    body = getattr(inspect.unwrap(function), "__code__", None)
    file, line = code.modules[code.main].label, 1
    if body and body.co_filename in labels:
        file, line = labels[body.co_filename], body.co_firstlineno
    name = getattr(function, "__name__", member)
    if not re.fullmatch(r"[a-z][a-z0-9_]*", name):
        cause = f"'{name}' cannot name a stage. Use small letters, digits and _."
        raise ProjectError(cause, file, line)
    curves, keys = {}, []
    for argument in inspect.signature(function).parameters.values():
        if argument.kind == argument.POSITIONAL_OR_KEYWORD and argument.name.isupper():
            curves[argument.name] = argument.default is argument.empty
        elif argument.kind == argument.KEYWORD_ONLY:
            keys.append(_key(argument, file, line))
        else:
            cause = f"{name} cannot take '{argument.name}'. Write curves in capitals, and "
            raise ProjectError(f"{cause}parameters after a star: (DT, *, slowest=100).", file, line)
    return FunctionStage(
        name=name,
        section=name,
        keys=tuple(keys),
        outputs={
            curve: Column(unit, f"From {name}") for curve, unit in getattr(function, MARK).items()
        },
        file=file,
        line=line,
        code=code,
        member=member,
        curves=curves,
        warnings=tuple(_unseen(code)),
    )


def _unseen(code: UserCode) -> Iterator[str]:
    """Warnings on imports that are neither in the key nor installed, as after a change of path."""
    for name, module in code.modules.items():
        with suppress(SyntaxError, ValueError):  # in a module that has yet to be run
            tops = {dotted.partition(".")[0] for dotted in imported_by(name, module)}
            for top in sorted(tops - {*code.modules, "lithoflow", *sys.stdlib_module_names}):
                spec = find_spec(top)
                if spec and spec.origin and not re.search("(site|dist)-packages", spec.origin):
                    yield (
                        f"{module.label}: an edit to the module {top} would rerun nothing. "
                        "Keep it beside the file that imports it, or use --force after an edit."
                    )
        if call := _LOADS_CODE.search(module.source):
            yield (
                f"{module.label}: an edit to a module that {call[1].decode()} loads would rerun "
                "nothing. Use an import statement, or --force after an edit."
            )


def _key(argument: inspect.Parameter, file: str, line: int) -> Key:
    name, is_required = argument.name, argument.default is argument.empty
    default = None if is_required else argument.default
    default = default.item() if isinstance(default, np.generic) else default
    if hasattr(AddedSection, name) or name in ("section", "declared") or name.startswith("_"):
        raise ProjectError(f"'{name}' cannot name a parameter. Choose another name.", file, line)
    if not isinstance(default, float | int | str | None):
        cause = f"the default of {name} must be a number, text, True, False or None."
        raise ProjectError(cause, file, line)
    stated = str(getattr(argument.annotation, "__name__", argument.annotation))
    stated = type(default).__name__ if isinstance(default, bool | str) else stated
    kinds: dict[str, Kind] = {"int": "int", "bool": "bool", "str": "str"}
    return Key(name, kinds.get(stated.removesuffix(" | None"), "number"), default, is_required)
