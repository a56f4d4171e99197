"""The stops, routes and depots of a solution, with their times and loads."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from llrp_bench.problem.instance import Instance, SiteId
from llrp_bench.problem.solution import Route, Solution
from llrp_bench.problem.verifier import arrival_times, open_depots


class Visit(NamedTuple):
    """Routes and stops count from 1. ``load`` is the route's demand up to and including this."""

    route: int
    depot: SiteId
    stop: int
    customer: SiteId
    arrival: float
    demand: float
    load: float


class Itinerary(NamedTuple):
    """A route, by index, beside its visits."""

    number: int
    route: Route
    visits: tuple[Visit, ...]

    @property
    def depot(self) -> SiteId:
        return self.visits[0].depot

    @property
    def load(self) -> float:
        return self.visits[-1].load

    @property
    def stops(self) -> list[tuple[int, Visit]]:
        """Each customer's index with its visit."""
        return list(zip(self.route.customers, self.visits, strict=True))


class DepotUse(NamedTuple):
    """``stock`` and ``opening_cost`` are None where the depot has none."""

    name: SiteId
    is_open: bool
    must_open: bool
    routes: list[int]
    load: float
    stock: float | None
    opening_cost: float | None

    @property
    def status(self) -> str:
        return "must open" if self.must_open else "open" if self.is_open else "closed"


def itineraries(instance: Instance, solution: Solution) -> Iterator[Itinerary]:
    for number, route in enumerate(solution.routes, 1):
        arrivals = arrival_times(instance, route)
        demands = instance.demands[list(route.customers)]
        loads = demands.cumsum()
        visits = (
            Visit(
                route=number,
                depot=instance.depot_ids[route.depot],
                stop=at + 1,
                customer=instance.customer_ids[customer],
                arrival=float(arrivals[at]),
                demand=float(demands[at]),
                load=float(loads[at]),
            )
            for at, customer in enumerate(route.customers)
        )
        yield Itinerary(number, route, tuple(visits))


def depot_uses(instance: Instance, routes: Sequence[Itinerary]) -> Iterator[DepotUse]:
    opened = set(open_depots(instance, Solution(each.route for each in routes)))
    required, stocks = set(instance.required_depots), instance.depot_capacities
    costs = instance.opening_costs
    for depot, name in enumerate(instance.depot_ids):
        own = [each for each in routes if each.route.depot == depot]
        yield DepotUse(
            name=name,
            is_open=depot in opened,
            must_open=depot in required,
            routes=[each.number for each in own],
            load=math.fsum(each.load for each in own),
            stock=None if stocks is None or math.isinf(stocks[depot]) else float(stocks[depot]),
            opening_cost=None if costs is None else float(costs[depot]),
        )
