"""Greedy insertion with blinks, under a soft capacity."""

import math
from typing import NamedTuple

from llrp_algorithms.core.arrays import Index, Record
from llrp_algorithms.core.compiler import inline, subroutine
from llrp_algorithms.core.rng import below, shuffle, uniform
from llrp_algorithms.search.linked_routes import LinkedRoutes, excess, insert, refresh
from llrp_algorithms.search.ruin_recreate.state import RuinState, touch

# The order of insertion is random, or by a draw above these: heavy first, far first, close first.
_HEAVY, _FAR, _CLOSE = 0.7, 0.9, 0.95
# Each neighbour is overlooked once in this many insertions.
_BLINK = 50
# Random routes whose ends are tried: overload could not otherwise leave a cluster of full ones.
_PROBES = 2


class Place(NamedTuple):
    after: int
    cost: float


@inline
def penalised(fleet: LinkedRoutes, beta: float) -> float:
    return float(fleet.totals.latency + beta * fleet.totals.overload)


@subroutine
def recreate(shop: RuinState, beta: float, limit: float) -> bool:
    """Put the removed customers back. Gives up once F looks bound to pass the limit."""
    fleet = shop.fleet
    _order(shop)
    to_come = 0.0
    for place in range(shop.counts.removed):
        to_come += _least_wait(fleet, shop.removed[place])
    ruined = shop.counts.touched
    for place in range(shop.counts.removed):
        customer = shop.removed[place]
        to_come -= _least_wait(fleet, customer)
        best = _best_place(shop, customer, ruined, beta)
        if penalised(fleet, beta) + best.cost + to_come > limit:
            return False
        number = fleet.stops[best.after].route
        touch(shop, number)
        insert(fleet.stops, customer, best.after)
        shop.is_removed[customer] = False
        refresh(fleet, number)
    return True


@inline
def _direct_trip(fleet: LinkedRoutes, customer: int) -> float:
    return float(fleet.times[Index(fleet.totals.customers), customer])


@inline
def _least_wait(fleet: LinkedRoutes, customer: int) -> float:
    """Nobody waits less than the direct trip takes, unless the last wait showed a short cut."""
    return min(_direct_trip(fleet, customer), float(fleet.stops[customer].time))


@inline
def _urgency(fleet: LinkedRoutes, customer: int, draw: float) -> float:
    if draw < _FAR:
        return float(fleet.stops[customer].demand)
    return _direct_trip(fleet, customer) * (1.0 if draw < _CLOSE else -1.0)


@inline
def _order(shop: RuinState) -> None:
    removed, count = shop.removed, shop.counts.removed
    shuffle(shop.dice, removed, count)
    draw = uniform(shop.dice)
    if draw < _HEAVY:
        return
    for end in range(1, count):
        customer, place = removed[end], end
        urgency = _urgency(shop.fleet, customer, draw)
        while place and _urgency(shop.fleet, removed[Index(place - 1)], draw) < urgency:
            removed[Index(place)] = removed[Index(place - 1)]
            place -= 1
        removed[Index(place)] = customer


@inline
def _penalty(fleet: LinkedRoutes, customer: int, route: Record, beta: float) -> float:
    return float(beta * (excess(fleet, route.load + fleet.stops[customer].demand) - route.overload))


@inline
def _consider(
    fleet: LinkedRoutes, customer: int, first: int, second: int, penalty: float, best: Place
) -> Place:
    """The cheaper of ``best`` and the place between two consecutive stops."""
    before, after = fleet.stops[first], fleet.stops[second]
    leg = fleet.times[before.site, customer]
    delay = leg + fleet.times[customer, after.site] - (after.time - before.time)
    cost = penalty + before.time + leg + after.remaining * delay
    return Place(first if cost < best.cost else best.after, min(cost, best.cost))


@inline
def _best_place(shop: RuinState, customer: int, ruined: int, beta: float) -> Place:
    """At either end of a ruined route, at the end of a random one, or next to a near customer."""
    fleet, stops = shop.fleet, shop.fleet.stops
    best = Place(Index(0), math.inf)
    for place in range(ruined):
        route = fleet.routes[shop.touched[place]]
        penalty = _penalty(fleet, customer, route, beta)
        best = _consider(fleet, customer, route.start, stops[route.start].after, penalty, best)
        best = _consider(fleet, customer, stops[route.end].before, route.end, penalty, best)
    for _ in range(_PROBES):
        route = fleet.routes[Index(below(shop.dice, len(fleet.routes)))]
        penalty = _penalty(fleet, customer, route, beta)
        best = _consider(fleet, customer, stops[route.end].before, route.end, penalty, best)
    blink = below(shop.dice, _BLINK)
    for rank in range(shop.near.shape[1]):
        neighbour = shop.near[customer, rank]
        stop = stops[neighbour]
        penalty = _penalty(fleet, customer, fleet.routes[stop.route], beta)
        penalty = math.inf if shop.is_removed[neighbour] | (rank == blink) else penalty
        best = _consider(fleet, customer, neighbour, stop.after, penalty, best)
        best = _consider(fleet, customer, stop.before, neighbour, penalty, best)
    return best
