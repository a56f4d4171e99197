"""The best solution, the bound and the limits of a run, in the master's unit of cost."""

import math
from collections.abc import Iterable

import psutil

from llrp_bench import Route, Run

# A node this close to the best solution is closed. The harness calls five times as much optimal.
_TOLERANCE = 2e-7


class LimitReachedError(Exception):
    """The run's budget or the memory is used up."""


class Progress:
    """``ceiling`` is above the cost of any solution: a bound that high shows there is none."""

    def __init__(self, run: Run, scale: float, ceiling: float, memory_bytes: float) -> None:
        self.run, self._scale, self._ceiling = run, scale, ceiling
        self._process = psutil.Process()
        self._memory_limit = self._process.memory_info().rss + memory_bytes
        # The least bound of the parts of the tree other than the node at hand.
        self.bound_elsewhere = math.inf

    @property
    def has_solution(self) -> bool:
        return self.run.best is not None

    @property
    def cutoff(self) -> float:
        """Only solutions below this are sought."""
        return min(self._ceiling, self.run.best_objective * self._scale * (1 - _TOLERANCE))

    def report(self, routes: Iterable[Route]) -> None:
        self.run.report(routes)

    def report_bound(self, node_bound: float) -> None:
        bound = min(node_bound, self.bound_elsewhere, self.cutoff)
        self.run.report_bound(bound / self._scale if bound < self._ceiling else math.inf)

    def check(self) -> None:
        if self.run.must_stop():
            raise LimitReachedError

    def next_generation(self) -> None:
        if self._process.memory_info().rss > self._memory_limit:
            self.run.note("out_of_memory", True)
            raise LimitReachedError
        if self.run.should_stop():
            raise LimitReachedError
