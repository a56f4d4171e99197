"""Greedy insertion with blinks, under soft capacities."""

import math
from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Index, Record, Records
from llrp_algorithms.core.compiler import inline, subroutine
from llrp_algorithms.core.rng import below, uniform
from llrp_algorithms.search.annealing.depots import choose_depot, nearest_depot, stock_penalty, trip
from llrp_algorithms.search.annealing.draft import (
    Draft,
    arrival,
    behind,
    insert,
    start_from_best,
)
from llrp_algorithms.search.annealing.routing import Routing, added_overload, penalised
from llrp_algorithms.search.annealing.ruin import Ruin

# The order of insertion is random, or by a draw above these: heavy first, far first, early first.
_HEAVY, _FAR, _EARLY = 0.53, 0.68, 0.72
# Each neighbour is overlooked once in this many insertions.
_BLINK = 50
# Random routes whose ends are tried, or overload could not leave a cluster of full ones.
_PROBES = 1
# The ends of at most this many ruined routes are tried.
_MOST_ENDS = 8
# The places beside so many neighbours are tried.
_MOST_NEIGHBOURS = 10
# A customer is expected to wait for its direct trip, and this share of the rest of its last wait.
_EXPECTED_DETOUR = 0.8


class Newcomer(NamedTuple):
    customer: int
    weight: float
    demand: float


class Place(NamedTuple):
    after: int
    cost: float


@subroutine
def recreate(routing: Routing, draft: Draft, ruin: Ruin, limit: float) -> bool:
    """Put the removed customers back. Gives up once the cost looks bound to pass the limit."""
    _order(routing, draft, ruin)
    to_come = 0.0
    for place in range(draft.tally.removed):
        saved = draft.removed[place]
        saved.key = _least_cost(routing, saved)
        to_come += saved.key
    ruined = min(routing.totals.touched, _MOST_ENDS)
    for place in range(draft.tally.removed):
        customer = draft.removed[place].customer
        to_come -= draft.removed[place].key
        new = Newcomer(customer, routing.stops[customer].weight, routing.sums[customer].demand)
        best = _best_end(routing, draft, ruin, new, ruined)
        best = _best_beside_neighbours(routing, draft, ruin, new, best)
        if penalised(routing.totals) + draft.tally.waits + best.cost + to_come > limit:
            return False
        insert(routing, draft, customer, best.after)
        if best.after >= routing.totals.customers:
            start_from_best(routing, draft, routing.stops[customer].route)
    return bool(penalised(routing.totals) + draft.tally.waits <= limit)


@inline
def _direct_trip(routing: Routing, customer: int) -> float:
    return trip(routing, nearest_depot(routing, customer), customer)


@inline
def _least_cost(routing: Routing, saved: Record) -> float:
    """A low guess, not a bound: most steps are refused, and it pays to see that early."""
    direct = min(_direct_trip(routing, saved.customer), saved.time)
    wait = direct + _EXPECTED_DETOUR * (saved.time - direct)
    return float(routing.stops[saved.customer].weight * wait)


@inline
def _order(routing: Routing, draft: Draft, ruin: Ruin) -> None:
    removed, draw = draft.removed, uniform(ruin.rng)
    for end in range(1, draft.tally.removed):
        _swap(removed, Index(end), Index(below(ruin.rng, end + 1)))
    if draw < _HEAVY:
        return
    for end in range(draft.tally.removed):
        removed[end].key, place = _urgency(routing, removed[end], draw), end
        while place and removed[Index(place - 1)].key < removed[Index(place)].key:
            _swap(removed, Index(place), Index(place - 1))
            place -= 1


@inline
def _swap(removed: Records, one: int, other: int) -> None:
    spare = Index(len(removed) - 1)
    removed[spare] = removed[one]
    removed[one] = removed[other]
    removed[other] = removed[spare]


@inline
def _urgency(routing: Routing, saved: Record, draw: float) -> float:
    if draw < _FAR:
        return float(routing.sums[saved.customer].demand)
    return _direct_trip(routing, saved.customer) if draw < _EARLY else float(-saved.time)


@inline
def _penalty(routing: Routing, route: Record, demand: float) -> float:
    penalty = float(routing.totals.beta * added_overload(route, demand))
    if not routing.totals.plain:
        penalty += stock_penalty(routing, routing.depots[route.depot], demand)
    return penalty


@inline
def _cheaper(best: Place, after: int, cost: float) -> Place:
    is_cheaper = cost < best.cost
    return Place(after if is_cheaper else best.after, cost if is_cheaper else best.cost)


@inline
def _at_start(routing: Routing, new: Newcomer, route: Record, best: Place) -> Place:
    """From whichever depot is best then."""
    start = routing.stops[route.start]
    cost = choose_depot(routing, route, new.customer, route.weight + new.weight, new.demand).cost
    onward = np.float64(routing.times[new.customer, routing.stops[start.after].site])
    cost += route.weight * (onward - start.leg_out)
    cost += routing.totals.beta * added_overload(route, new.demand)
    return _cheaper(best, route.start, cost)


@inline
def _best_end(routing: Routing, draft: Draft, ruin: Ruin, new: Newcomer, ruined: int) -> Place:
    """At either end of a ruined route, or at the end of a random one."""
    best = Place(routing.routes[routing.touched[0]].start, math.inf)
    vehicles = routing.totals.vehicles
    for place in range(ruined + _PROBES):
        number = routing.touched[place] if place < ruined else Index(below(ruin.rng, vehicles))
        route = routing.routes[number]
        if place < ruined or route.size == 0:
            best = _at_start(routing, new, route, best)
        if route.size:
            last = routing.stops[route.end].before
            time = arrival(draft, route, routing.stops[last]) + routing.times[last, new.customer]
            best = _cheaper(best, last, _penalty(routing, route, new.demand) + new.weight * time)
    return best


@inline
def _best_beside_neighbours(
    routing: Routing, draft: Draft, ruin: Ruin, new: Newcomer, best: Place
) -> Place:
    times, customers = routing.times, routing.totals.customers
    blink, tried = below(ruin.rng, _BLINK), 0
    for rank in range(ruin.neighbours.shape[1]):
        near = ruin.neighbours[new.customer, rank]
        stop = routing.stops[near.customer]
        if stop.absent or rank == blink:
            continue
        route = routing.routes[stop.route]
        later = behind(draft, route, stop)
        cost = _penalty(routing, route, new.demand) + new.weight * arrival(draft, route, stop)
        detour = np.float64(times[new.customer, min(stop.after, customers)]) - stop.leg_out
        after = cost + new.weight * near.leg_from + later * (near.leg_from + detour)
        best = _cheaper(best, near.customer, after)
        sooner = np.float64(times[stop.origin, new.customer]) - stop.leg_in
        before = cost + new.weight * sooner + (later + stop.weight) * (sooner + near.leg_to)
        best = _cheaper(best, stop.before, before)
        tried += 1
        if tried >= _MOST_NEIGHBOURS:
            break
    return best
