"""HiGHS, given dense arrays, and its simplex held to the run's clock and to Ctrl-C."""

import highspy
import numpy as np

from llrp_algorithms.core.arrays import Floats, Indices
from llrp_algorithms.exact.progress import Progress

ModelStatus = highspy.HighsModelStatus

# Python looks at the clock after so many simplex iterations.
_ITERATIONS_PER_SLICE = 2500


def add_rows(model: highspy.Highs, lower: Floats, upper: Floats, matrix: Floats) -> None:
    model.addRows(len(lower), lower, upper, *_sparse(matrix))


def add_columns(model: highspy.Highs, costs: Floats, matrix: Floats) -> None:
    count = len(costs)
    model.addCols(count, costs, np.zeros(count), np.full(count, np.inf), *_sparse(matrix))


def run_simplex(model: highspy.Highs, progress: Progress) -> bool:
    """Whether the LP is solved."""
    model.setOptionValue("simplex_iteration_limit", _ITERATIONS_PER_SLICE)
    while True:
        progress.check()
        model.run()
        if (status := model.getModelStatus()) != ModelStatus.kIterationLimit:
            return bool(status == ModelStatus.kOptimal)


def _sparse(matrix: Floats) -> tuple[int, Indices, Indices, Floats]:
    cells = np.flatnonzero(matrix != 0)
    width = max(1, matrix.shape[1])
    starts = np.searchsorted(cells, np.arange(len(matrix)) * width)
    values = matrix.ravel()[cells].astype(np.float64)
    return len(cells), starts.astype(np.int32), (cells % width).astype(np.int32), values
