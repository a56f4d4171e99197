"""A digest of the code that decides a solver's results.

A class in a package brings the whole package. One in a single file brings that file and the data
files around it. Either brings the neighbouring modules that it imports, so an unrelated solver in
the same folder can change without making these runs stale. ``llrp_algorithms`` counts as such a
folder: a shipped solver brings its own subpackage, and the others that it imports.

Python counts by its syntax tree, without docstrings. An installed library counts by its version.
"""

import hashlib
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

from llrp_bench.errors import InputError
from llrp_bench.experiment.syntax import syntax

_SHIPPED_SOLVERS = "llrp_algorithms"
_LEFTOVERS = ("~", ".pyc", ".nbi", ".nbc", ".log", ".swp", ".egg-info", "__pycache__")
_INSTALLED = ("site-packages", "dist-packages")
# These solve nothing, and an upgrade of one should not make weeks of runs stale.
_GENERAL_TOOLS = (
    *("llrp_bench", _SHIPPED_SOLVERS, "numpy", "numba", "llvmlite", "scipy", "pandas", "psutil"),
    *("platformdirs", "matplotlib", "rich", "tqdm", "typing_extensions", "IPython"),
)
_SOLVING_PARTS_OF_TOOLS = ("scipy.optimize",)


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
            named = {file.relative_to(top).as_posix(): file for file in files}
            found |= named
            waiting |= _followed(imported_names(named), top, shipped=_is_shipped(unit))
    return found


def imported_names(sources: dict[str, Path]) -> Iterator[str]:
    """The full dotted name of all that the files import, inside their functions too."""
    for name, file in sources.items():
        for level, imported in syntax(_content(file)).imports if file.suffix == ".py" else ():
            package = name.split("/")[:-level] if level else []
            yield ".".join([*package, imported])


def library_versions(names: Iterable[str]) -> dict[str, str]:
    """Of the installed libraries behind these dotted names, other than general tools."""
    tops = {
        top
        for name in names
        if (top := name.partition(".")[0]) not in _GENERAL_TOOLS
        or name.startswith(_SOLVING_PARTS_OF_TOOLS)
    }
    libraries = [top for top in sorted(tops - sys.stdlib_module_names) if _roots(top)]
    return {top: version for top in libraries if (version := _version(top))}


def is_library(module: str) -> bool:
    """Whether it is installed, and neither the user's own work nor a shipped solver."""
    roots = () if _is_shipped(module) else _roots(_unit(module))
    return any(root.parent.name in _INSTALLED for root in roots)


def code_key(sources: dict[str, Path], dependencies: Iterable[Path], *further: object) -> str:
    digest = hashlib.sha256(repr(further).encode())
    unnamed = [("", file) for path in dependencies for file in files_under(path)]
    for name, file in sorted(sources.items()) + unnamed:
        content = _content(file)
        part = syntax(content).digest if file.suffix == ".py" else hashlib.sha256(content).digest()
        digest.update(os.fsencode(name) + part)
    return digest.hexdigest()[:16]


def files_under(path: Path) -> Iterator[Path]:
    if not path.is_dir():
        yield path
        return
    for child in sorted(path.iterdir()):
        if _counts(child):
            yield from files_under(child)


def _content(file: Path) -> bytes:
    try:
        return file.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read the solver's file {file}: {error.strerror}") from None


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


def _followed(names: Iterable[str], top: Path, *, shipped: bool) -> set[str]:
    # Among installed packages the neighbours are libraries, not parts of the solver.
    installed = shipped or top.name in _INSTALLED
    neighbours = set() if installed else {path.name.partition(".")[0] for path in top.iterdir()}
    return {unit for unit in map(_unit, names) if unit in neighbours or _is_shipped(unit)}


def _version(module: str) -> str | None:
    with suppress(metadata.PackageNotFoundError):
        return metadata.version(module)
    # Its distribution has another name, which takes long to find.
    names = _distributions().get(module, ()) if is_library(module) else ()
    return " ".join(metadata.version(name) for name in sorted(set(names))) or None


_distributions = cache(metadata.packages_distributions)
