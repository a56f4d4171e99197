"""Calls from a kernel into a component, which is compiled apart from it.

The kernel holds only the addresses of the component's functions and of its state. It is therefore
compiled and cached once, whichever components are plugged in.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from llrp_algorithms.core.arrays import Record, Records, layout, records
from llrp_algorithms.core.cache import cache_for

CALLBACK = layout(function=np.uintp, state=np.uintp)


def pack_state(values: dict[str, Any]) -> Records:
    """One record with a field for each number or array."""
    arrays = {name: np.asarray(value) for name, value in (values or {"unused": 0}).items()}
    state = records(layout(**{name: (a.dtype, a.shape) for name, a in arrays.items()}), 1)
    for name, array in arrays.items():
        state[name] = array
    return state


def bind(function: Callable[..., Any], state: Records, result: Any, *arguments: Any) -> Record:
    """A ``CALLBACK`` for ``function(state, *arguments)``. The caller keeps the state alive."""
    signature = result(numba.from_dtype(state.dtype), *arguments)
    compiled = _compile(getattr(function, "py_func", function), signature)
    return compiled.address, state.ctypes.data


@cache
def _compile(function: Callable[..., Any], signature: Any) -> Any:
    with cache_for(function) as cached:
        return numba.cfunc(signature, cache=cached, error_model="numpy")(function)


def _caller(result: Any) -> Any:
    """An intrinsic ``call(function, state, arguments)`` for functions that return ``result``."""

    def call(_typing: Any, function: Any, state: Any, arguments: Any) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            address, state_address, packed = values
            passed = [builder.inttoptr(state_address, ir.IntType(8).as_pointer())]
            for place, kind in enumerate(arguments):
                value = builder.extract_value(packed, place)
                passed.append(context.get_value_as_argument(builder, kind, value))
            shape = ir.FunctionType(context.get_value_type(result), [v.type for v in passed])
            return builder.call(builder.inttoptr(address, shape.as_pointer()), passed)

        return result(function, state, arguments), generate

    return intrinsic(call)


call_for_int = _caller(types.int64)
call_for_float = _caller(types.float64)
call_for_none = _caller(types.none)
