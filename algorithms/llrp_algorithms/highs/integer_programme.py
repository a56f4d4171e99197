"""A sparse integer programme, written in blocks of columns and rows."""

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csc_array

from llrp_algorithms.core.arrays import Floats, Indices


class IntegerProgramme:
    """It is minimised. Every column runs up to 1. Numbers and arrays broadcast."""

    def __init__(self) -> None:
        self.column_count = self.row_count = 0
        self._columns: list[tuple[Floats, ...]] = []
        self._rows: list[tuple[Floats, ...]] = []
        self._terms: list[tuple[Indices, ...]] = []

    def columns(self, costs: ArrayLike, *, least: ArrayLike = 0, whole: bool = True) -> Indices:
        """The numbers of new columns, in the shape of their costs."""
        self._columns.append(_flat(costs, least, whole))
        first, self.column_count = self.column_count, self.column_count + np.size(costs)
        return np.arange(first, self.column_count).reshape(np.shape(costs))

    def rows(self, *shape: int, least: ArrayLike = -np.inf, most: ArrayLike = np.inf) -> Indices:
        """The numbers of new rows, in this shape."""
        first, self.row_count = self.row_count, self.row_count + int(np.prod(shape))
        numbers = np.arange(first, self.row_count).reshape(shape)
        self._rows.append(_flat(numbers, least, most)[1:])
        return numbers

    def add(self, rows: ArrayLike, columns: ArrayLike, factors: ArrayLike = 1.0) -> None:
        self._terms.append(_flat(rows, columns, factors))

    def write_to(self, model: highspy.Highs) -> None:
        costs, least, whole = map(np.concatenate, zip(*self._columns, strict=True))
        lower, upper = map(np.concatenate, zip(*self._rows, strict=True))
        rows, columns, factors = map(np.concatenate, zip(*self._terms, strict=True))
        count, none = self.column_count, np.zeros(0, np.int32)
        matrix = csc_array((factors, (rows, columns)), shape=(self.row_count, count))
        matrix.eliminate_zeros()
        model.addRows(self.row_count, lower, upper, 0, none, none, np.zeros(0))
        cells = (matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
        model.addCols(count, costs, least, np.ones(count), *cells)
        model.changeColsIntegrality(count, np.arange(count, dtype=np.int32), whole.astype(np.uint8))


def _flat(*values: ArrayLike) -> tuple[Indices, ...]:
    return tuple(each.ravel() for each in np.broadcast_arrays(*values))
