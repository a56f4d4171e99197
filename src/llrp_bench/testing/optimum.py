"""The optimum of a tiny instance, by trying everything."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import permutations, product

import numpy as np

from llrp_bench.problem.instance import Instance
from llrp_bench.problem.solution import Route, Solution
from llrp_bench.problem.verifier import verify


@cache
def optimum(instance: Instance) -> float:
    """The least objective, or infinity if there is no solution. Seven customers take a moment."""
    times, count = instance.travel_times, instance.customer_count
    weights = np.ones(count) if instance.priorities is None else instance.priorities

    @cache
    def best_route(depot: int, customers: tuple[int, ...]) -> tuple[float, Route]:
        orders = np.array(list(permutations(customers)))
        before = np.column_stack([np.full(len(orders), count + depot), orders[:, :-1]])
        with np.errstate(invalid="ignore"):
            costs = (times[before, orders].cumsum(axis=1) * weights[orders]).sum(axis=1)
        costs[np.isnan(costs)] = math.inf
        return costs.min(), Route(depot, tuple(orders[costs.argmin()]))

    plans = [
        list(map(best_route, depots, groups))
        for groups in _partitions(count, instance.vehicles)
        for depots in product(range(instance.depot_count), repeat=len(groups))
    ]
    best = math.inf
    for waits, plan in sorted((sum(cost for cost, _ in plan), plan) for plan in plans):
        if waits >= best:
            break
        if (verdict := verify(instance, Solution(route for _, route in plan))).feasible:
            best = min(best, verdict.objective)
    return best


def _partitions(customers: int, most: int) -> Iterator[list[tuple[int, ...]]]:
    if not customers:
        yield []
        return
    last = customers - 1
    for groups in _partitions(last, most):
        for place, group in enumerate(groups):
            yield [*groups[:place], (*group, last), *groups[place + 1 :]]
        if len(groups) < most:
            yield [*groups, (last,)]
