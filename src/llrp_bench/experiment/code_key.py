"""A digest of the files that decide a solver's results.

A class in a package brings the whole package. One in a single file brings that file and the data
files around it. Either brings the neighbouring modules that it imports, so an unrelated solver in
the same folder can change without making these runs stale.
"""

import ast
import hashlib
import os
import sys
from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from pathlib import Path

from llrp_bench.errors import InputError

_SHIPPED_SOLVERS = "llrp_algorithms"
_LEFTOVERS = ("~", ".pyc", ".nbi", ".nbc", ".log", ".swp", ".egg-info", "__pycache__")


def source_files(modules: Iterable[str], plug_ins: Path) -> dict[str, Path]:
    """The files behind the modules, under names that do not depend on where they are installed."""
    found: dict[str, Path] = {}
    waiting = {module.partition(".")[0] for module in modules} - sys.stdlib_module_names
    seen = {"llrp_bench"}
    while waiting := waiting - seen:
        seen.add(name := waiting.pop())
        for root in _roots(name):
            files = list(files_under(root))
            if root.is_file() and root.parent == plug_ins:
                files += _data_files(plug_ins)
            found |= {file.relative_to(root.parent).as_posix(): file for file in files}
            if name != _SHIPPED_SOLVERS:
                waiting |= _followed_imports(files, root.parent)
    return found


def code_key(sources: dict[str, Path], dependencies: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    named = sorted(sources.items())
    further = [("", file) for path in dependencies for file in files_under(path)]
    for name, file in named + further:
        try:
            content = file.read_bytes()
        except OSError as error:
            raise InputError(f"cannot read the solver's file {file}: {error.strerror}") from None
        if file.suffix == ".py":
            content = content.replace(b"\r\n", b"\n")
        digest.update(os.fsencode(name) + hashlib.sha256(content).digest())
    return digest.hexdigest()[:16]


def files_under(path: Path) -> Iterator[Path]:
    if not path.is_dir():
        yield path
        return
    for child in sorted(path.iterdir()):
        if _counts(child):
            yield from files_under(child)


def _counts(path: Path) -> bool:
    leftover = path.name.startswith((".", "#")) or path.name.endswith(_LEFTOVERS)
    return not leftover and (path.is_file() or path.is_dir())


def _roots(name: str) -> list[Path]:
    try:
        spec = find_spec(name)
    except ValueError:  # A module that was made in memory, as in a notebook.
        return []
    if spec is None:
        return []
    places = spec.submodule_search_locations or [spec.origin or ""]
    return [Path(place) for place in places if place and Path(place).exists()]


def _data_files(folder: Path) -> Iterator[Path]:
    for child in sorted(folder.iterdir()):
        if _counts(child) and not (child / "__init__.py").exists():
            yield from (file for file in files_under(child) if file.suffix != ".py")


def _followed_imports(files: list[Path], folder: Path) -> set[str]:
    names = {name for file in files if file.suffix == ".py" for name in _named_modules(file)}
    # Among installed packages the neighbours are libraries, not parts of the solver.
    installed = folder.name in ("site-packages", "dist-packages")
    neighbours = set() if installed else {path.name.partition(".")[0] for path in folder.iterdir()}
    return names & {*neighbours, _SHIPPED_SOLVERS}


def _named_modules(file: Path) -> Iterator[str]:
    try:
        tree = ast.parse(file.read_bytes())
    except (SyntaxError, ValueError):
        return
    for node in ast.walk(tree):
        match node:
            case ast.Import(names=aliases):
                yield from (alias.name.partition(".")[0] for alias in aliases)
            case ast.ImportFrom(module=str(module), level=0):
                yield module.partition(".")[0]
            case ast.Call(func=function, args=[ast.Constant(value=str(module)), *_]):
                if ast.unparse(function).endswith(("import_module", "__import__")):
                    yield module.partition(".")[0]
