"""Which depots are open, and which of them a route should start from."""

import math
from typing import NamedTuple

from llrp_algorithms.core.arrays import Index, Record
from llrp_algorithms.core.compiler import inline, subroutine
from llrp_algorithms.search.annealing.routing import Routing, is_customer, positive


class DepotChoice(NamedTuple):
    depot: int
    cost: float


@inline
def trip(routing: Routing, depot: int, customer: int) -> float:
    return float(routing.times[Index(routing.totals.customers + depot), customer])


@subroutine
def list_open_depots(routing: Routing) -> None:
    """Call after opening or closing one."""
    totals = routing.totals
    totals.opened = 0
    for depot in range(len(routing.depots)):
        if routing.depots[depot].is_open:
            routing.opened[totals.opened] = depot
            totals.opened += 1
    totals.versions += 1
    totals.version = totals.versions


@inline
def nearest_depot(routing: Routing, customer: int) -> int:
    nearest = routing.nearest[customer]
    if nearest.version != routing.totals.version:
        nearest.version, least = routing.totals.version, math.inf
        for slot in range(routing.totals.opened):
            time = trip(routing, routing.opened[slot], customer)
            if time < least:
                nearest.depot, least = routing.opened[slot], time
    depot: int = nearest.depot
    return depot


@inline
def stock_penalty(routing: Routing, depot: Record, load: float) -> float:
    """For shipping so much more."""
    over = depot.load - depot.stock
    return float(routing.totals.beta * (positive(over + load) - positive(over)))


@inline
def _price_of_depot(routing: Routing, route: Record, number: int, demand: float) -> float:
    """The change in penalties and opening costs if the route starts there, with more demand."""
    old, new = routing.depots[route.depot], routing.depots[number]
    price = new.cost if new.size == 0 and not new.required else 0.0
    if number == route.depot:
        return price + stock_penalty(routing, new, demand)
    if 0 < route.size == old.size and not old.required:
        price -= old.cost
    price += stock_penalty(routing, old, -route.load)
    return price + stock_penalty(routing, new, route.load + demand)


@subroutine
def _cheapest_depot(
    routing: Routing, route: Record, first: int, weight: float, demand: float
) -> DepotChoice:
    best = DepotChoice(routing.opened[0], math.inf)
    for slot in range(routing.totals.opened):
        depot = routing.opened[slot]
        cost = weight * trip(routing, depot, first) + _price_of_depot(routing, route, depot, demand)
        if cost < best.cost:
            best = DepotChoice(depot, cost)
    return best


@inline
def choose_depot(
    routing: Routing, route: Record, first: int, weight: float, demand: float
) -> DepotChoice:
    """For the route with this first customer and total weight, and with so much more demand.

    The cost is that of the first leg, plus the change in what the depots cost.
    """
    if not routing.totals.plain:
        return _cheapest_depot(routing, route, first, weight, demand)
    depot = nearest_depot(routing, first)
    return DepotChoice(depot, weight * trip(routing, depot, first))


@inline
def best_depot(routing: Routing, route: Record) -> int:
    """For the route as it is."""
    first = routing.stops[route.start].after
    if is_customer(routing, first):
        return choose_depot(routing, route, first, route.weight, 0.0).depot
    depot: int = route.depot if routing.depots[route.depot].is_open else routing.opened[0]
    return depot
