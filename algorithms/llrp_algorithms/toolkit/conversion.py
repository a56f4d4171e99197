"""Between solutions and the arrays that the kernels read."""

from collections.abc import Iterable
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike

from llrp_algorithms.core.arrays import Index, Indices
from llrp_algorithms.core.problem import prepare
from llrp_algorithms.core.route_arrays import RouteArrays, to_solution
from llrp_algorithms.toolkit.checks import check_plain, checked_depots, checked_tour
from llrp_bench import InputError, Instance, Solution, check_count


class Converter:
    def __init__(self, instance: Instance, granularity: int) -> None:
        check_plain(instance)
        check_count("granularity", granularity)
        self.instance, self.problem = instance, prepare(instance, granularity)
        self._numbers = np.argsort(self.problem.original).astype(Index)

    def tour(self, customers: ArrayLike) -> Indices:
        return self._numbers[checked_tour(len(self._numbers), customers)]

    def arrays(self, solution: Solution, depots: Iterable[int] | None) -> RouteArrays:
        if not isinstance(solution, Solution):
            raise InputError(f"expected a Solution, not a {type(solution).__name__}")
        routes, vehicles = [route.customers for route in solution.routes], self.problem.vehicles
        tour = self.tour([customer for route in routes for customer in route])
        if len(routes) > vehicles:
            raise InputError(f"there are {len(routes)} routes for {vehicles} vehicles")
        bounds = [0, *accumulate(map(len, routes)), *[len(tour)] * (vehicles - len(routes))]
        opened = checked_depots(self.instance, solution.open_depots if depots is None else depots)
        return RouteArrays(tour, np.array(bounds, Index), self._filled(opened))

    def solution(self, plan: RouteArrays) -> Solution:
        return to_solution(self.problem, plan)

    def _filled(self, depots: list[int]) -> Indices:
        """A depot costs nothing, so those that shorten the direct trips most open too."""
        trips = self.instance.depot_times
        while len(depots) < self.instance.max_depots:
            totals = np.minimum(trips, trips[depots].min(axis=0)).sum(axis=1)
            totals[depots] = np.inf
            depots.append(int(totals.argmin()))
        return np.array(depots, Index)


def first_beta(latency: float, instance: Instance) -> float:
    """The price of a unit of overload that a search starts with. It is never zero."""
    return (latency or 1.0) / (float(instance.demands.sum()) or 1.0)
