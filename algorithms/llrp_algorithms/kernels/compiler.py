"""The decorators of all compiled code, and their cache."""

import hashlib
import inspect
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

_KERNELS = Path(__file__).parent

# No check for division by zero. Without the runtime (NRT) there is no reference counting, which
# would cost more than a move's price, and no allocation either.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def inline(function: Function) -> Function:
    """A small helper that melts into its compiled callers. In Python it stays a plain function."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def subroutine(function: Function) -> Function:
    """A larger helper, which its compiled callers share."""
    return cast(Function, register_jitable(forceinline=False, **_OPTIONS)(function))


def kernel(function: Function) -> Function:
    """An entry point from Python. It cannot allocate: callers pass the arrays to fill."""
    with cache_for(function) as cached:
        return cast(Function, numba.njit(cache=cached, **_OPTIONS)(function))


@contextmanager
def cache_for(function: Callable[..., Any]) -> Iterator[bool]:
    """Point Numba at the function's cache, and say whether it has one.

    Numba misses an edit to a helper in another file, so the folder is named after all the sources
    that compiled code may use: those of its own package and of this one.
    """
    package = Path(inspect.getfile(function)).parent
    folder = _cache_folder(package) if package.is_relative_to(_KERNELS.parent) else None
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or previous)
    try:
        yield folder is not None
    finally:
        numba.config.CACHE_DIR = previous


@cache
def _cache_folder(package: Path) -> Path | None:
    digest = hashlib.sha256()
    for source in sorted({*package.glob("*.py"), *_KERNELS.glob("*.py")}):
        digest.update(source.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_path("llrp-bench")
    for base in (Path(root) / "kernels", package / "__pycache__"):
        folder = base / digest.hexdigest()[:16]
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None
