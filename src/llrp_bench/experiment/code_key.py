"""A digest of the files that decide a solver's results.

A class in a package brings the whole package. One in a single file brings that file and the data
files around it. Either brings the neighbouring modules that it imports, so an unrelated solver in
the same folder can change without making these runs stale. ``llrp_algorithms`` counts as such a
folder: a shipped solver brings its own subpackage, and the others that it imports.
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
    waiting = set(map(_unit, modules)) - sys.stdlib_module_names
    seen = {"llrp_bench"}
    while waiting := waiting - seen:
        seen.add(unit := waiting.pop())
        for root in _roots(unit):
            top = root.parents[unit.count(".")]
            files = list(files_under(root))
            if root.is_file() and root.parent == plug_ins:
                files += _data_files(plug_ins)
            found |= {file.relative_to(top).as_posix(): file for file in files}
            waiting |= _followed_imports(files, top, shipped=_is_shipped(unit))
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


def _is_shipped(module: str) -> bool:
    return module.partition(".")[0] == _SHIPPED_SOLVERS


def _unit(module: str) -> str:
    """The package or file that counts as a whole."""
    return ".".join(module.removesuffix(".*").split(".")[: 2 if _is_shipped(module) else 1])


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


def _followed_imports(files: list[Path], top: Path, *, shipped: bool) -> set[str]:
    units = {_unit(name) for file in files if file.suffix == ".py" for name in _imports(file, top)}
    # Among installed packages the neighbours are libraries, not parts of the solver.
    installed = shipped or top.name in ("site-packages", "dist-packages")
    neighbours = set() if installed else {path.name.partition(".")[0] for path in top.iterdir()}
    return {unit for unit in units if unit in neighbours or _is_shipped(unit)}


def _imports(file: Path, top: Path) -> Iterator[str]:
    """The full dotted name of all that the file imports, inside its functions too."""
    try:
        tree = ast.parse(file.read_bytes())
    except (OSError, SyntaxError, ValueError):
        return
    for node in ast.walk(tree):
        match node:
            case ast.Import(names=aliases):
                yield from (alias.name for alias in aliases)
            case ast.ImportFrom(module=module, names=aliases, level=level):
                package = file.relative_to(top).parts[:-level] if level else ()
                for alias in aliases:
                    yield ".".join(filter(None, (*package, module, alias.name)))
            case ast.Call(func=function, args=[ast.Constant(value=str(module)), *_]):
                if ast.unparse(function).endswith(("import_module", "__import__")):
                    yield module
