"""Where compiled code is kept.

Numba misses an edit to a helper in another file, and numbers its files without a lock. So a
module's folder is named after all that decides its machine code: its source, the sources that it
imports, the processor and Numba's version. Neither paths nor dates count, so installs share it.
"""

import hashlib
import inspect
import os
import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, Self

import numba
import platformdirs
from llvmlite import binding as llvm

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^from llrp_algorithms\.([\w.]+) import (\([^)]*|.*)", re.MULTILINE)


@contextmanager
def cache_for(function: Callable[..., Any]) -> Iterator[bool]:
    """Point Numba at the function's cache, and say whether it has one."""
    source = Path(inspect.getfile(function))
    previous = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{CacheLocator.__name__}"
    try:
        yield source.is_relative_to(_PACKAGE) and cache_folder(source) is not None
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = previous


class CacheLocator:
    """Numba's protocol for finding a function's cache."""

    def __init__(self, source: str, line: int) -> None:
        self._py_file, self._line = source, line

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> Self:
        return cls(source, function.__code__.co_firstlineno)

    def get_cache_path(self) -> str:
        return str(cache_folder(Path(self._py_file)))

    def ensure_cache_path(self) -> None:
        Path(self.get_cache_path()).mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> None:
        """The folder's name already covers the source."""

    def get_disambiguator(self) -> str:
        return str(self._line)


@cache
def cache_folder(source: Path) -> Path | None:
    digest = hashlib.sha256(_target().encode())
    for file in sorted(_with_imports(source)):
        digest.update(_text(file).encode())
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_path("llrp-bench")
    for base in (Path(root) / "kernels", source.parent / "__pycache__"):
        folder = base / f"{source.stem}-{digest.hexdigest()[:16]}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


@cache
def _target() -> str:
    name = numba.config.CPU_NAME or llvm.get_host_cpu_name()
    features = numba.config.CPU_FEATURES
    if features is None:
        features = llvm.get_host_cpu_features().flatten()
    return f"{numba.__version__} {name} {features} {numba.config.BOUNDSCHECK}"


def _with_imports(source: Path) -> set[Path]:
    found, waiting = set(), {source}
    while waiting:
        found |= waiting
        waiting = {imported for file in waiting for imported in _imports(file)} - found
    return found


@cache
def _imports(source: Path) -> list[Path]:
    places = []
    for module, names in _IMPORT.findall(_text(source)):
        path = _PACKAGE.joinpath(*module.split("."))
        places += [path, *(path / name for name in re.findall(r"\w+", names))]
    return [file for place in places if (file := place.with_suffix(".py")).is_file()]


@cache
def _text(source: Path) -> str:
    return source.read_text(encoding="utf-8")
