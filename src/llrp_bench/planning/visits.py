"""The stops of a solution, with their times and loads."""

from collections.abc import Iterator
from typing import NamedTuple

from llrp_bench.problem.instance import Instance, SiteId
from llrp_bench.problem.solution import Solution
from llrp_bench.problem.verifier import arrival_times


class Visit(NamedTuple):
    """Routes and stops count from 1. ``load`` is the route's demand up to and including this."""

    route: int
    depot: SiteId
    stop: int
    customer: SiteId
    arrival: float
    demand: float
    load: float


def visits(instance: Instance, solution: Solution) -> Iterator[Visit]:
    for number, route in enumerate(solution.routes, 1):
        arrivals = arrival_times(instance, route)
        demands = instance.demands[list(route.customers)]
        loads = demands.cumsum()
        for at, customer in enumerate(route.customers):
            yield Visit(
                route=number,
                depot=instance.depot_ids[route.depot],
                stop=at + 1,
                customer=instance.customer_ids[customer],
                arrival=float(arrivals[at]),
                demand=float(demands[at]),
                load=float(loads[at]),
            )
