"""Arrays and records as the kernels take them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Indices are stored unsigned, which spares every access Numba's test for a negative index.
Index: Any = np.uint32
Indices = NDArray[Any]
Floats = NDArray[np.float64]
Records = NDArray[Any]
Record = Any

_CACHE_LINE = 64


def layout(**fields: Any) -> np.dtype[Any]:
    """A record type with these named fields."""
    return np.dtype(list(fields.items()), align=True)


def records(dtype: np.dtype[Any], *shape: int) -> Records:
    """Zeroed records, starting on a cache line."""
    size = int(np.prod(shape)) * dtype.itemsize
    raw = np.zeros(size + _CACHE_LINE, np.uint8)
    skip = -raw.ctypes.data % _CACHE_LINE
    return raw[skip : skip + size].view(dtype).reshape(shape)


def record(dtype: np.dtype[Any], **values: Any) -> Record:
    """One record, which kernels change in place. Fields not given are zero."""
    single = records(dtype, 1)[0]
    for name, value in values.items():
        single[name] = value
    return single
