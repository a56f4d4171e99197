"""The decorators of all compiled code."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from llrp_algorithms.core.cache import cache_for

Function = TypeVar("Function", bound=Callable[..., Any])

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
    """An entry point from Python. It cannot allocate: callers pass the arrays to fill.

    It releases the interpreter's lock, so that threads can search side by side.
    """
    with cache_for(function) as cached:
        return cast(Function, numba.njit(cache=cached, nogil=True, **_OPTIONS)(function))
