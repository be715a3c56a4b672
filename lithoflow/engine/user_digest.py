"""A digest of the code that a user's function runs.

Names are followed as in lithoflow's own code. But a user's module may do anything as it is loaded,
so what cannot be shown to be harmless counts too. A needless rerun is better than a stale result.
"""

import ast
from collections.abc import Collection, Iterator, Mapping

from lithoflow.engine.code_digest import (
    LOOSE,
    SOURCES,
    WHOLE,
    Index,
    Scope,
    Symbol,
    defined_by,
    imports_of,
    statements_in,
)
from lithoflow.engine.user_code import Module
from lithoflow.storage.digests import digest, digest_of

# With these, code can reach what it does not name.
_REFLECTING_CALLS = {"globals", "locals", "vars", "eval", "exec"}
_REFLECTING_ATTRIBUTES = {"modules", "__dict__", "__doc__", "__globals__", "__annotations__"}


def user_digest(root: Symbol, modules: Mapping[str, Module]) -> str:
    """A digest of what a user's function reaches, in its own modules and in lithoflow."""
    index = _UserIndex(modules)
    if any(_reflects(index.module(name).tree) for name in modules):
        written = {name: digest(module.source) for name, module in modules.items()}
        return digest_of([written, index.reach((name, WHOLE) for name in modules)])
    # Importing a module is enough to run its loose statements.
    reached = index.reach([root, *((name, LOOSE) for name in modules)])
    return digest_of([reached, [step for name in modules for step in index.order(name, reached)]])


def imported_by(name: str, module: Module) -> Iterator[str]:
    """The dotted names that a module imports, anywhere in it."""
    for node in statements_in(ast.parse(module.source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        else:
            yield from (target for _, target in imports_of(node, _package(name, module)))


def _package(name: str, module: Module) -> str:
    return name if module.is_package else name.rpartition(".")[0]


class _UserIndex(Index):
    def __init__(self, modules: Mapping[str, Module]) -> None:
        super().__init__({name: module.source for name, module in modules.items()} | SOURCES)
        self.users = modules

    def package(self, name: str) -> str | None:
        return _package(name, self.users[name]) if name in self.users else None

    def locate(self, dotted: str) -> list[Symbol]:
        """A package may give the name of one of its modules to something else, so both count."""
        parts = dotted.split(".")
        steps = [(".".join(parts[:place]), part) for place, part in enumerate(parts)]
        return [*super().locate(dotted), *(step for step in steps if step[0] in self.users)]

    def order(self, name: str, reached: Collection[str]) -> list[str]:
        """What a module binds, in order, if a name is bound twice or may be changed."""
        scope = self.module(name)
        steps = [
            (f"{name}:{member}", target)
            for statement in scope.tree.body
            for member, target in [
                *imports_of(statement, self.package(name)),
                *((member, "") for member in defined_by(statement)),
            ]
            if f"{name}:{member}" in reached or len(scope.imports.get(member, ())) > 1
        ]
        if f"{name}:{LOOSE}" in reached or len(dict(steps)) < len(steps):
            return ["=".join(step) for step in steps]
        return []

    def _module(self, name: str) -> Scope:
        scope = super()._module(name)
        if name in self.users:
            own = set(scope.definitions)
            for local, targets in scope.imports.items():
                if any(target.partition(".")[0] in self.users for target in targets):
                    own.add(local)
            acting = [statement for statement in scope.tree.body if _acts(statement, own, scope)]
            scope.definitions.setdefault(LOOSE, []).extend(acting)
        return scope


def _reflects(tree: ast.Module) -> bool:
    if any(defined_by(statement) == ["__getattr__"] for statement in tree.body):
        return True
    return any(
        (isinstance(node, ast.Name) and node.id in _REFLECTING_CALLS)
        or (isinstance(node, ast.Attribute) and node.attr in _REFLECTING_ATTRIBUTES)
        for node in ast.walk(tree)
    )


def _acts(statement: ast.stmt, own: Collection[str], scope: Scope) -> bool:
    """Whether a definition may change more than its name: it runs or hands on the user's code.

    So it is with ``ready = set_up(2)``, a decorator that lists functions, and a subclass.
    """
    if defined_by(statement) in ([], [LOOSE]):
        return False
    for node in _run_on_loading(statement):
        if isinstance(node, ast.NamedExpr):
            return True
        used: list[ast.AST] = [node] if isinstance(node, ast.Call) else []
        if isinstance(node, ast.ClassDef):
            used += [*node.bases, *node.keywords]
        for decorator in getattr(node, "decorator_list", ()):
            used.append(decorator.func if isinstance(decorator, ast.Call) else decorator)
        names = {each.id for part in used for each in ast.walk(part) if isinstance(each, ast.Name)}
        may_be_starred = names - scope.imports.keys() if LOOSE in scope.imports else ()
        if may_be_starred or not names.isdisjoint(own):
            return True
    return False


def _run_on_loading(node: ast.AST) -> Iterator[ast.AST]:
    """A node and those within it, but of a function only its defaults."""
    yield node
    is_function = isinstance(node, ast.FunctionDef | ast.Lambda)
    for child in ast.iter_child_nodes(node):
        if not is_function or isinstance(child, ast.arguments):
            yield from _run_on_loading(child)
