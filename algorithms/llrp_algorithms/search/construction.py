"""The two ways to build a first solution (section 2.2). Both deal customers to routes in turn."""

import numpy as np

from llrp_algorithms.core.arrays import Index, Indices
from llrp_algorithms.core.problem import Problem
from llrp_algorithms.core.route_arrays import RouteArrays


def random_plan(problem: Problem, rng: np.random.Generator) -> RouteArrays:
    return deal(problem, rng.permutation(len(problem.demands)), _random_depots(problem, rng))


def greedy_plan(problem: Problem, rng: np.random.Generator) -> RouteArrays:
    return greedy_routes(problem, _random_depots(problem, rng))


def greedy_routes(problem: Problem, depots: Indices) -> RouteArrays:
    """Each route in turn takes its shortest edge to a waiting customer."""
    customers = len(problem.demands)
    from_depots = problem.depot_times[:, depots].min(axis=1)
    order = np.empty(customers, Index)
    barred = np.zeros(customers)
    for turn in range(customers):
        previous = turn - problem.vehicles
        legs = from_depots if previous < 0 else problem.times[order[previous], :customers]
        order[turn] = (legs + barred).argmin()
        barred[order[turn]] = np.inf
    return deal(problem, order, depots)


def _random_depots(problem: Problem, rng: np.random.Generator) -> Indices:
    return rng.permutation(problem.depot_times.shape[1])[: problem.max_depots]


def deal(problem: Problem, order: Indices, depots: Indices) -> RouteArrays:
    routes = [order[first :: problem.vehicles].tolist() for first in range(problem.vehicles)]
    return RouteArrays.from_routes(problem, routes, depots)
