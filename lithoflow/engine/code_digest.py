"""A digest of the source code that a stage runs.

From a starting point, names are followed through the package's modules to the functions,
classes and constants that they reach. Comments, docstrings, type annotations and layout do not
count, and neither does a neighbour in the same file that is never named. The fields of a
parameter model keep their annotations, which say how a value is read.
"""

import ast
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

from lithoflow.storage.digests import digest, digest_of

Symbol = tuple[str, str]
"""A module, and a top-level name in it or ``WHOLE``."""

WHOLE = "*"
LOOSE = ""  # a module's statements that define no name: they count for every name in it


def _read_sources(folder: str, package: str) -> Iterator[tuple[str, bytes]]:
    """Each module's dotted name and source."""
    for entry in sorted(os.scandir(folder), key=lambda entry: entry.name):
        stem = entry.name.removesuffix(".py")
        if not stem.isidentifier() or stem == "__pycache__":
            continue
        if entry.is_dir():
            yield from _read_sources(entry.path, f"{package}.{stem}")
        elif stem != entry.name:
            with open(entry.path, "rb") as file:
                yield f"{package}.{stem}".removesuffix(".__init__"), file.read()


# Read on import, so that a long-lived process keeps the digests of the code that it loaded.
SOURCES = dict(_read_sources(str(Path(__file__).parents[1]), "lithoflow"))


def module_names() -> list[str]:
    """The dotted name of every module of the package."""
    return list(SOURCES)


@cache
def package_digest() -> str:
    """A digest of all the source, as it is written."""
    return digest_of({name: digest(source) for name, source in SOURCES.items()})


def code_digests(
    roots: Mapping[str, Iterable[Symbol]], sources: Mapping[str, bytes] | None = None
) -> dict[str, str]:
    """For each name in ``roots``, a digest of all the code that its symbols reach."""
    index = _own_index() if sources is None else Index(sources)
    digests = {name: digest_of(index.reach(symbols)) for name, symbols in roots.items()}
    index.module.cache_clear()  # the syntax trees hold 40 MB
    return digests


@dataclass
class Scope:
    """A module's top-level names, each with its statements or what it is imported from."""

    tree: ast.Module
    definitions: dict[str, list[ast.stmt]] = field(default_factory=dict)
    imports: dict[str, set[str]] = field(default_factory=dict)


class Index:
    """Follows names through the source of some modules."""

    def __init__(self, sources: Mapping[str, bytes]) -> None:
        self.sources = sources
        self.module = cache(self._module)
        self.follow = cache(self._follow)

    def package(self, name: str) -> str | None:
        """What a module's relative imports start from. Ours may have none."""
        return None

    def reach(self, roots: Iterable[Symbol]) -> dict[str, str]:
        """The digest of each symbol that ``roots`` lead to, by ``module:name``."""
        reached: dict[Symbol, str] = {}
        waiting = list(roots)
        while waiting:
            if (symbol := waiting.pop()) not in reached:
                reached[symbol], onward = self.follow(symbol)
                waiting += onward
        return {":".join(symbol): code for symbol, code in reached.items() if code}

    def _follow(self, symbol: Symbol) -> tuple[str, list[Symbol]]:
        """A symbol's own code, and the symbols that it names."""
        name, member = symbol
        module = self.module(name)
        if member == WHOLE:
            return "", [(name, other) for other in [*module.definitions, *module.imports]]
        statements = module.definitions.get(member, [])
        targets = sorted(module.imports.get(member, ()))
        onward = [(name, LOOSE), *(s for target in targets for s in self.locate(target))]
        outside = set()
        words: list[str] = []
        named: set[str] = set()
        for statement in statements:
            _spell(statement, words, named)
        for dotted in named:
            first, dot, rest = dotted.partition(".")
            if first in module.definitions:
                onward.append((name, first))
            for target in module.imports.get(first, ()):
                onward += self.locate(target + dot + rest)
                outside.add(f"{first}={target}")
        code = [*words, *sorted(outside), *targets]
        return digest(" ".join(code).encode()) if code else "", onward

    def locate(self, dotted: str) -> list[Symbol]:
        """The symbol of the package that a dotted name leads to, if any."""
        parts = dotted.split(".")
        for length in range(len(parts), 0, -1):
            if (module := ".".join(parts[:length])) in self.sources:
                return [(module, parts[length] if length < len(parts) else WHOLE)]
        return []

    def _module(self, name: str) -> Scope:
        module = Scope(tree := ast.parse(self.sources[name]))
        for node in statements_in(tree):
            for local, target in imports_of(node, self.package(name)):
                module.imports.setdefault(local, set()).add(target)
            if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
                node.body = [part for part in node.body if not _is_docstring(part)]
            _drop_annotations(node)
        for statement in tree.body:
            for member in defined_by(statement):
                module.definitions.setdefault(member, []).append(statement)
        return module


@cache
def _own_index() -> Index:
    return Index(SOURCES)


def statements_in(node: ast.AST) -> Iterator[ast.AST]:
    """A block and all the blocks within it. Expressions, most of a tree, are passed by."""
    yield node
    for part in ("body", "orelse", "finalbody", "handlers", "cases"):
        for child in getattr(node, part, ()):
            yield from statements_in(child)


def imports_of(node: ast.AST, package: str | None) -> Iterator[tuple[str, str]]:
    """Each name that is bound, and what to. A star counts for every name in the module."""
    if isinstance(node, ast.Import):
        for alias in node.names:
            top = alias.name.partition(".")[0]
            yield (alias.asname, alias.name) if alias.asname else (top, top)
    elif isinstance(node, ast.ImportFrom):
        if package is None and (node.level or node.names[0].name == "*"):
            raise ImportError("relative and star imports would hide code from the cache key")
        source = node.module or ""
        with suppress(ImportError):  # it fails when it is run, too
            source = resolve_name("." * node.level + source, package)
        for alias in node.names:
            local = LOOSE if alias.name == "*" else alias.asname or alias.name
            yield local, f"{source}.{alias.name}"


def _is_docstring(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


def _drop_annotations(node: ast.AST) -> None:
    """Remove the annotations of a function, and of the variables directly within a block."""
    if isinstance(node, ast.FunctionDef):
        node.returns = None
        for argument in ast.iter_child_nodes(node.args):
            if isinstance(argument, ast.arg):
                argument.annotation = None
    for part in ("body", "orelse", "finalbody"):
        statements = getattr(node, part, [])
        for index, statement in enumerate(statements):
            if not isinstance(statement, ast.AnnAssign):
                continue
            if not isinstance(node, ast.ClassDef) and statement.value is not None:
                statements[index] = ast.Assign([statement.target], statement.value, lineno=0)
            elif not _is_model_field(node, statement):
                statement.annotation = ast.Constant(None)


def _is_model_field(block: ast.AST, variable: ast.AnnAssign) -> bool:
    """Whether pydantic may act on an annotation: in any class that is not plainly a record."""
    if not isinstance(block, ast.ClassDef) or "ClassVar" in _names(variable.annotation):
        return False
    kinds = {name for part in [*block.bases, *block.decorator_list] for name in _names(part)}
    return bool(block.bases) and kinds.isdisjoint({"dataclass", "NamedTuple", "TypedDict"})


def defined_by(statement: ast.stmt) -> list[str]:
    """The name that a top-level statement defines, or ``LOOSE``; none if it is not code to run."""
    match statement:
        case ast.Import() | ast.ImportFrom() | ast.If(ast.Name("TYPE_CHECKING"), _, []):
            return []
        case ast.If(
            ast.Compare(ast.Name("__name__"), [ast.Eq()], [ast.Constant("__main__")]), _, []
        ):
            return []
        case ast.FunctionDef(name) | ast.ClassDef(name):
            return [name]
        case ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name)):
            return [name]
    return [LOOSE]


def _names(node: ast.AST) -> set[str]:
    _spell(node, [], named := set[str]())
    return named


def _spell(node: ast.AST, words: list[str], named: set[str]) -> None:
    """Add the words that stand for a node's code, and each name in it with its attributes."""
    attributes = ""
    while isinstance(node, ast.Attribute):
        attributes, node = f".{node.attr}{attributes}", node.value
    if isinstance(node, ast.Name):
        words.append(node.id + attributes)
        named.add(words[-1])
        return
    words.append(f"({type(node).__name__}")
    for part in node._fields:
        value = getattr(node, part, None)
        if value is None or part == "ctx" or value == []:  # later Pythons add parts that are empty
            continue
        words.append(part)
        for item in value if isinstance(value, list) else (value,):
            if isinstance(item, ast.AST):
                _spell(item, words, named)
            else:
                words.append(repr(item))
    words.append(f"){attributes}")
