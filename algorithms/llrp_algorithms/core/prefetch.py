"""A hint to the processor to load a record that will soon be read."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_READ, _KEEP_NEAR, _DATA = 0, 3, 1


def _prefetch(_typing: Any, record: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        flags = [cgutils.int32_t(flag) for flag in (_READ, _KEEP_NEAR, _DATA)]
        arguments = [builder.bitcast(values[0], cgutils.voidptr_t), *flags]
        shape = ir.FunctionType(ir.VoidType(), [argument.type for argument in arguments])
        function = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        builder.call(function, arguments)
        return context.get_dummy_value()

    return types.none(record), generate


prefetch = intrinsic(_prefetch)
