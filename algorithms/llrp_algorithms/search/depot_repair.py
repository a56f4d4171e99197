"""Brings a child's number of open depots to the limit (section 2.4)."""

import numpy as np

from llrp_algorithms.core.arrays import Index
from llrp_algorithms.core.problem import Problem
from llrp_algorithms.core.route_arrays import RouteArrays


class DepotRepair:
    """Keeps the depots that local optima opened most often, or, as likely, any at random."""

    def __init__(self, problem: Problem) -> None:
        self._limit = problem.max_depots
        self._frequency = [0] * problem.depot_times.shape[1]

    def count(self, optimum: RouteArrays) -> None:
        for depot in optimum.depots.tolist():
            self._frequency[depot] += 1

    def __call__(self, plan: RouteArrays, rng: np.random.Generator) -> RouteArrays:
        if len(plan.depots) == self._limit:
            return plan
        depots = plan.depots.tolist()
        if len(depots) < self._limit:
            # A depot costs nothing, so one more can only help.
            closed = set(range(len(self._frequency))).difference(depots)
            depots += self._ranked(sorted(closed), rng)
        else:
            depots = self._ranked(depots, rng)
        return RouteArrays(plan.tour, plan.bounds, np.array(depots[: self._limit], Index))

    def _ranked(self, depots: list[int], rng: np.random.Generator) -> list[int]:
        rng.shuffle(depots)
        if rng.random() < 0.5:
            depots.sort(key=self._frequency.__getitem__, reverse=True)
        return depots
