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
def penalised(linked: LinkedRoutes, beta: float) -> float:
    return float(linked.totals.latency + beta * linked.totals.overload)


@subroutine
def recreate(partial: RuinState, beta: float, limit: float) -> bool:
    """Put the removed customers back. Gives up once F looks bound to pass the limit."""
    linked = partial.linked
    _order(partial)
    to_come = 0.0
    for place in range(partial.counts.removed):
        to_come += _least_wait(linked, partial.removed[place])
    ruined = partial.counts.touched
    for place in range(partial.counts.removed):
        customer = partial.removed[place]
        to_come -= _least_wait(linked, customer)
        best = _best_place(partial, customer, ruined, beta)
        if penalised(linked, beta) + best.cost + to_come > limit:
            return False
        number = linked.stops[best.after].route
        touch(partial, number)
        insert(linked.stops, customer, best.after)
        partial.is_removed[customer] = False
        refresh(linked, number)
    return True


@inline
def _direct_trip(linked: LinkedRoutes, customer: int) -> float:
    return float(linked.times[Index(linked.totals.customers), customer])


@inline
def _least_wait(linked: LinkedRoutes, customer: int) -> float:
    """Nobody waits less than the direct trip takes, unless the last wait showed a short cut."""
    return min(_direct_trip(linked, customer), float(linked.stops[customer].time))


@inline
def _urgency(linked: LinkedRoutes, customer: int, draw: float) -> float:
    if draw < _FAR:
        return float(linked.stops[customer].demand)
    return _direct_trip(linked, customer) * (1.0 if draw < _CLOSE else -1.0)


@inline
def _order(partial: RuinState) -> None:
    removed, count = partial.removed, partial.counts.removed
    shuffle(partial.rng, removed, count)
    draw = uniform(partial.rng)
    if draw < _HEAVY:
        return
    for end in range(1, count):
        customer, place = removed[end], end
        urgency = _urgency(partial.linked, customer, draw)
        while place and _urgency(partial.linked, removed[Index(place - 1)], draw) < urgency:
            removed[Index(place)] = removed[Index(place - 1)]
            place -= 1
        removed[Index(place)] = customer


@inline
def _penalty(linked: LinkedRoutes, customer: int, route: Record, beta: float) -> float:
    return float(
        beta * (excess(linked, route.load + linked.stops[customer].demand) - route.overload)
    )


@inline
def _consider(
    linked: LinkedRoutes, customer: int, first: int, second: int, penalty: float, best: Place
) -> Place:
    """The cheaper of ``best`` and the place between two consecutive stops."""
    before, after = linked.stops[first], linked.stops[second]
    leg = linked.times[before.site, customer]
    delay = leg + linked.times[customer, after.site] - (after.time - before.time)
    cost = penalty + before.time + leg + after.remaining * delay
    return Place(first if cost < best.cost else best.after, min(cost, best.cost))


@inline
def _best_place(partial: RuinState, customer: int, ruined: int, beta: float) -> Place:
    """At either end of a ruined route, at the end of a random one, or next to a near customer."""
    linked, stops = partial.linked, partial.linked.stops
    best = Place(Index(0), math.inf)
    for place in range(ruined):
        route = linked.routes[partial.touched[place]]
        penalty = _penalty(linked, customer, route, beta)
        best = _consider(linked, customer, route.start, stops[route.start].after, penalty, best)
        best = _consider(linked, customer, stops[route.end].before, route.end, penalty, best)
    for _ in range(_PROBES):
        route = linked.routes[Index(below(partial.rng, len(linked.routes)))]
        penalty = _penalty(linked, customer, route, beta)
        best = _consider(linked, customer, stops[route.end].before, route.end, penalty, best)
    blink = below(partial.rng, _BLINK)
    for rank in range(partial.near.shape[1]):
        neighbour = partial.near[customer, rank]
        stop = stops[neighbour]
        penalty = _penalty(linked, customer, linked.routes[stop.route], beta)
        penalty = math.inf if partial.is_removed[neighbour] | (rank == blink) else penalty
        best = _consider(linked, customer, neighbour, stop.after, penalty, best)
        best = _consider(linked, customer, stop.before, neighbour, penalty, best)
    return best
