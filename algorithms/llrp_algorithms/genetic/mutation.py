"""The depot swap and the ejection chain (section 2.5)."""

import numpy as np

from llrp_algorithms.core.problem import Problem
from llrp_algorithms.core.route_arrays import RouteArrays

_CHAIN = 3


def mutate(
    problem: Problem, plan: RouteArrays, length: int, rng: np.random.Generator
) -> RouteArrays:
    for _ in range(length):
        plan = swap_depot(problem, plan, rng) if rng.random() < 0.5 else eject_chain(plan, rng)
    return plan


def swap_depot(problem: Problem, plan: RouteArrays, rng: np.random.Generator) -> RouteArrays:
    """A closed depot replaces an open one."""
    closed = sorted(set(range(problem.depot_times.shape[1])).difference(plan.depots.tolist()))
    if not closed:
        return plan
    depots = plan.depots.copy()
    depots[rng.integers(len(depots))] = closed[rng.integers(len(closed))]
    return plan._replace(depots=depots)


def eject_chain(plan: RouteArrays, rng: np.random.Generator) -> RouteArrays:
    """Customers of three different routes, or of two if there are no more, move round a circle."""
    routes = rng.permutation(np.flatnonzero(np.diff(plan.bounds)))[:_CHAIN]
    places = rng.integers(plan.bounds[routes], plan.bounds[routes + 1])
    tour = plan.tour.copy()
    tour[places] = tour[np.roll(places, 1)]
    return plan._replace(tour=tour)
