"""Greedy insertion with blinks, under a soft capacity."""

import math
from typing import NamedTuple

import numpy as np

from llrp_algorithms.hybrid.workshop import Workshop, touch
from llrp_algorithms.kernels.arrays import Index, Record
from llrp_algorithms.kernels.compiler import inline, subroutine
from llrp_algorithms.kernels.dice import below, shuffle, uniform
from llrp_algorithms.kernels.fleet import Fleet, excess, insert, refresh

_RANDOM, _HEAVY, _FAR, _CLOSE = range(4)


class Place(NamedTuple):
    after: int
    cost: float


@inline
def penalised(fleet: Fleet, beta: float) -> float:
    return float(fleet.totals.latency + beta * fleet.totals.overload)


@inline
def _from_depot(fleet: Fleet, customer: int) -> float:
    return float(fleet.times[Index(fleet.totals.customers), customer])


@subroutine
def recreate(shop: Workshop, style: Record, beta: float, limit: float) -> bool:
    """Put the removed customers back. Gives up once F is bound to pass the limit."""
    fleet = shop.fleet
    _order(shop, style)
    # No customer waits less than the direct trip takes, unless there are short cuts.
    to_come = 0.0
    for place in range(shop.counts.removed):
        to_come += _from_depot(fleet, shop.removed[place]) * style.optimism
    ruined = shop.counts.touched
    for place in range(shop.counts.removed):
        customer = shop.removed[place]
        to_come -= _from_depot(fleet, customer) * style.optimism
        best = _best_place(shop, customer, ruined, beta, style)
        if penalised(fleet, beta) + best.cost + to_come > limit:
            return False
        number = fleet.stops[best.after].route
        touch(shop, number)
        insert(fleet.stops, customer, best.after)
        shop.is_removed[customer] = False
        refresh(fleet, number)
    return True


@inline
def _urgency(fleet: Fleet, customer: int, order: int) -> float:
    if order == _HEAVY:
        return float(fleet.stops[customer].demand)
    return _from_depot(fleet, customer) if order == _FAR else -_from_depot(fleet, customer)


@inline
def _order(shop: Workshop, style: Record) -> None:
    removed, count = shop.removed, shop.counts.removed
    shuffle(shop.dice, removed, count)
    draw = uniform(shop.dice)
    order = 0
    while draw > style.orders[order]:
        order += 1
    for end in range(1, count if order != _RANDOM else 0):
        customer, place = removed[end], end
        urgency = _urgency(shop.fleet, customer, order)
        while place and _urgency(shop.fleet, removed[Index(place - 1)], order) < urgency:
            removed[Index(place)] = removed[Index(place - 1)]
            place -= 1
        removed[Index(place)] = customer


@inline
def _insertion(fleet: Fleet, customer: int, before: Record, after: Record) -> float:
    leg = fleet.times[before.site, customer]
    delay = leg + fleet.times[customer, after.site] - (after.time - before.time)
    return float(before.time + leg + after.remaining * delay)


@inline
def _penalty(fleet: Fleet, customer: int, route: Record, beta: float) -> float:
    return float(beta * (excess(fleet, route.load + fleet.stops[customer].demand) - route.overload))


@inline
def _cheaper(best: Place, after: int, cost: float) -> Place:
    return Place(after if cost < best.cost else best.after, min(cost, best.cost))


@inline
def _best_place(shop: Workshop, customer: int, ruined: int, beta: float, style: Record) -> Place:
    """Next to a near customer, or at either end of a ruined route."""
    fleet, stops = shop.fleet, shop.fleet.stops
    best = Place(Index(0), math.inf)
    for place in range(ruined):
        route = fleet.routes[shop.touched[place]]
        penalty = _penalty(fleet, customer, route, beta)
        start, end = stops[route.start], stops[route.end]
        best = _cheaper(best, route.start, penalty + _insertion(fleet, customer, start, stops[start.after]))
        best = _cheaper(best, end.before, penalty + _insertion(fleet, customer, stops[end.before], end))
    blink = below(shop.dice, style.blink)
    for rank in range(min(style.width, shop.near.shape[1])):
        neighbour = shop.near[customer, rank]
        stop = stops[neighbour]
        penalty = _penalty(fleet, customer, fleet.routes[stop.route], beta)
        penalty = math.inf if shop.is_removed[neighbour] | (rank == blink) else penalty
        best = _cheaper(best, neighbour, penalty + _insertion(fleet, customer, stop, stops[stop.after]))
        best = _cheaper(best, stop.before, penalty + _insertion(fleet, customer, stops[stop.before], stop))
    return best
