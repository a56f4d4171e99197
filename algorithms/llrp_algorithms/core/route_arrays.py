"""A solution in flat arrays, as it passes between operators."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Index, Indices
from llrp_algorithms.core.problem import Problem
from llrp_bench import Solution


class RoutesError(ValueError):
    """Routes that the kernels, which do not check their indices, must not be given."""


class RouteArrays(NamedTuple):
    """Route ``r`` is ``tour[bounds[r]:bounds[r + 1]]``, and may be empty.

    Each route starts from the nearest of the open ``depots``.
    """

    tour: Indices
    bounds: Indices
    depots: Indices

    @classmethod
    def from_routes(
        cls, problem: Problem, routes: Sequence[Sequence[int]], depots: Iterable[int]
    ) -> "RouteArrays":
        """From at most one list of customers per vehicle, and any number of open depots."""
        tour = [customer for route in routes for customer in route]
        opened = list(dict.fromkeys(map(int, depots)))
        check_routes(problem, routes, opened)
        sizes = [0, *map(len, routes), *[0] * (problem.vehicles - len(routes))]
        return cls(np.array(tour, Index), np.cumsum(sizes).astype(Index), np.array(opened, Index))

    @property
    def routes(self) -> list[list[int]]:
        """The customers of each route that has any."""
        tour = self.tour.tolist()
        return [tour[start:end] for start, end in pairwise(self.bounds.tolist()) if start < end]


def check_routes(problem: Problem, routes: Sequence[Sequence[int]], depots: list[int]) -> None:
    tour, customers = [customer for route in routes for customer in route], len(problem.demands)
    if sorted(tour) != list(range(customers)):
        visits = Counter(tour)
        if unknown := [customer for customer in visits if customer not in range(customers)]:
            raise RoutesError(f"there is no customer {unknown[0]}")
        wrong = min(range(customers), key=lambda each: (visits[each] == 1, visits[each]))
        how = f"visited {visits[wrong]} times" if visits[wrong] else "not visited"
        raise RoutesError(
            f"customer {wrong} (index {problem.original[wrong]} in the instance) is {how}, "
            "and the routes must visit each customer exactly once"
        )
    if len(routes) > problem.vehicles:
        raise RoutesError(f"there are {len(routes)} routes for {problem.vehicles} vehicles")
    if not depots or min(depots) < 0 or max(depots) >= problem.depot_times.shape[1]:
        raise RoutesError(f"the depots must be one or more of the candidates, not {depots}")


def blank_plan(problem: Problem) -> RouteArrays:
    """Arrays for a kernel to fill."""
    return RouteArrays(
        np.empty(len(problem.demands), Index),
        np.empty(problem.vehicles + 1, Index),
        np.empty(problem.max_depots, Index),
    )


def to_solution(problem: Problem, plan: RouteArrays) -> Solution:
    first = [route[0] for route in plan.routes]
    depots = plan.depots[problem.depot_times[first][:, plan.depots].argmin(axis=1)]
    visits = plan._replace(tour=problem.original[plan.tour]).routes
    return Solution(zip(depots.tolist(), visits, strict=True))


def from_solution(problem: Problem, solution: Solution) -> RouteArrays:
    numbers = np.argsort(problem.original).tolist()
    routes = [[numbers[customer] for customer in route.customers] for route in solution.routes]
    return RouteArrays.from_routes(
        problem, [route for route in routes if route], solution.open_depots
    )
