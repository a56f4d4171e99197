"""Our stand-in for LKH-3, which is licensed for research only."""

import numpy as np

from llrp_algorithms.toolkit import Annealing, Descent, score
from llrp_bench import Instance, Route, Run, Solution

_ROUNDS, _HOT, _COLD = 2000, 0.1, 0.01


def improve_each_depot(instance: Instance, solution: Solution, run: Run) -> Solution:
    """Search each open depot's cumulative CVRP: its own customers, with its own vehicles."""
    if score(instance, solution).overload:
        return solution
    improved: list[Route] = []
    for depot in solution.open_depots:
        routes = [route for route in solution.routes if route.depot == depot]
        improved += routes if run.must_stop() else _improve(instance, routes, run)
    return Solution(improved)


def _improve(instance: Instance, routes: list[Route], run: Run) -> list[Route]:
    depot, customers = routes[0].depot, [c for route in routes for c in route.customers]
    sites = [*customers, instance.customer_count + depot]
    part = Instance(
        travel_times=instance.travel_times[np.ix_(sites, sites)],
        demands=instance.demands[customers],
        capacity=instance.capacity,
        vehicles=len(routes),
        max_depots=1,
    )
    numbers = {customer: number for number, customer in enumerate(customers)}
    start = Solution((0, [numbers[c] for c in route.customers]) for route in routes)
    annealed = Annealing(part, run=run).improve(start, _ROUNDS, _HOT, _COLD)
    found = Descent(part, run=run).improve(annealed)
    return [Route(depot, tuple(customers[c] for c in route.customers)) for route in found.routes]
