"""What a Python file says, whatever its comments, docstrings and formatting."""

import ast
import hashlib
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple


class Import(NamedTuple):
    """``level`` counts the dots of a relative import."""

    level: int
    name: str


class Syntax(NamedTuple):
    digest: bytes
    imports: tuple[Import, ...]


@lru_cache(maxsize=1000)
def syntax(source: bytes) -> Syntax:
    try:
        nodes: list[ast.AST] = [ast.parse(source)]
    except (SyntaxError, ValueError, RecursionError):
        return Syntax(hashlib.sha256(source).digest(), ())
    # Unlike ast.dump, this leaves out empty fields, in which the versions of Python differ.
    words: list[object] = []
    for node in nodes:
        words.append(type(node).__name__)
        for name, value in ast.iter_fields(node):
            if value is None or name == "kind":
                continue
            for item in value if isinstance(value, list) else [value]:
                if not isinstance(item, ast.AST):
                    words.append((name, item))
                elif not _does_nothing(item):
                    words.append([name])
                    nodes.append(item)
    imports = tuple(each for node in nodes for each in _imports(node))
    return Syntax(hashlib.sha256(ascii(words).encode()).digest(), imports)


def _does_nothing(node: ast.AST) -> bool:
    """A docstring, or what stands in a body that has none."""
    is_constant = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    return is_constant or isinstance(node, ast.Pass)


def _imports(node: ast.AST) -> Iterator[Import]:
    match node:
        case ast.Import(names=aliases):
            yield from (Import(0, alias.name) for alias in aliases)
        case ast.ImportFrom(module=module, names=aliases, level=level):
            for alias in aliases:
                yield Import(level, ".".join(filter(None, (module, alias.name))))
        case ast.Call(func=function, args=[ast.Constant(value=str(module)), *_]):
            if ast.unparse(function).endswith(("import_module", "__import__")):
                yield Import(0, module)
