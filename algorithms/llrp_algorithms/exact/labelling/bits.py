"""Sets of small numbers in 64-bit words."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from llrp_algorithms.core.arrays import Indices

WORD = 64
ONE = np.uint64(1)


def words_for(count: int) -> int:
    return -(-count // WORD)


def pack(marks: Indices) -> Indices:
    """Each row of marks as words."""
    padded = np.zeros((len(marks), words_for(marks.shape[1]) * WORD), bool)
    padded[:, : marks.shape[1]] = marks
    return np.packbits(padded, axis=1, bitorder="little").view("<u8")


def _lowest_bit(_typing: Any, _word: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], ir.Constant(ir.IntType(1), 1))

    return types.uint64(types.uint64), generate


# The place of the lowest bit of a word that is not zero.
lowest_bit: Any = intrinsic(_lowest_bit)
